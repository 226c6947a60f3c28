//! Cars and mice.

use glam::{Vec2, Vec3};

use super::model::{Material, Model, at};
use super::outline::{Plot, offset};
use throng_methods::geometry::Area;

const PAINTWORK: [u32; 6] = [0xe9e2d0, 0x8fa9b8, 0xc9927f, 0x9db39a, 0xdcc488, 0x7f8598];

/// It faces along its plot. One longer than 7 m is a bus.
pub fn car(model: &mut Model, area: &Area, seed: u32) {
    let plot = Plot::of(area);
    let (length, width) = (plot.half.x, plot.half.y);
    let is_bus = length > 3.5;
    let paint = Material::Plain.of(if is_bus {
        0xdcb56f
    } else {
        PAINTWORK[seed as usize % PAINTWORK.len()]
    });
    let glass = Material::Plain.of(0x53677c);
    let (sill, roof) = if is_bus { (1.25, 2.2) } else { (0.78, 1.32) };

    for (along, side) in [-0.62, 0.62].into_iter().flat_map(|along| [(along, -1.0), (along, 1.0)]) {
        let hub = |out: f32| plot.point(along * length, side * (width + out), 0.33);
        model.rod(hub(-0.25), hub(0.02), 0.33, Material::Plain.of(0x35353b));
        model.blob(hub(0.02), Vec3::new(0.33, 0.02, 0.33), Material::Plain.of(0x35353b));
        model.blob(hub(0.035), Vec3::new(0.17, 0.02, 0.17), Material::Plain.of(0xd4d4d0));
    }
    let body = rounded(plot, (-length, length), width - 0.03, 0.5 * width);
    model.moulding(
        &body,
        &[
            at(-0.06, 0.24),
            at(0.0, 0.36),
            at(0.0, sill - 0.14),
            at(-0.05, sill - 0.04),
            at(-0.16, sill),
        ],
        paint,
    );
    model.flat(&offset(&body, -0.16), sill, paint);

    let (back, front, rake) = if is_bus { (-0.98, 0.98, 0.05) } else { (-0.72, 0.45, 0.3) };
    let foot = plot.rectangle((back * length, -0.9 * width), (front * length, 0.9 * width));
    let top = plot.rectangle(
        (back * length + rake, -0.76 * width),
        (front * length - 1.7 * rake, 0.76 * width),
    );
    for (this, next) in (0..4).map(|this| (this, (this + 1) % 4)) {
        model.face(
            &[
                foot[this].extend(sill),
                foot[next].extend(sill),
                top[next].extend(roof),
                top[this].extend(roof),
            ],
            glass,
        );
        let panes = if this % 2 == 0 {
            (foot[this].distance(foot[next]) / 1.2).round().max(1.0)
        } else {
            1.0
        };
        for share in (0..panes as u32).map(|pane| pane as f32 / panes) {
            model.rod(
                foot[this].lerp(foot[next], share).extend(sill),
                top[this].lerp(top[next], share).extend(roof),
                0.045,
                paint,
            );
        }
    }
    model.moulding(&top, &[at(0.05, roof - 0.02), at(-0.08, roof + 0.05)], paint);
    model.flat(&offset(&top, -0.08), roof + 0.05, paint.toned(1.04));
    for side in [-1.0, 1.0] {
        let lamp = |end: f32| plot.point(end * (length - 0.13), side * 0.62 * width, 0.68);
        model.blob(lamp(1.0), Vec3::new(0.13, 0.19, 0.1), Material::Plain.of(0xfff8dc));
        model.blob(lamp(-1.0), Vec3::new(0.12, 0.19, 0.09), Material::Plain.of(0xb8504a));
        model.blob(
            plot.point(front * length - 0.15, side * (width + 0.05), sill + 0.08),
            Vec3::new(0.06, 0.1, 0.06),
            paint,
        );
    }
}

fn rounded(plot: Plot, (back, front): (f32, f32), width: f32, radius: f32) -> Vec<Vec2> {
    let corners = [
        (front - radius, radius - width),
        (front - radius, width - radius),
        (back + radius, width - radius),
        (back + radius, radius - width),
    ];
    let arcs = corners.into_iter().zip(0..).flat_map(|(centre, quarter)| {
        (0..=4).map(move |step| {
            Vec2::from(centre)
                + Vec2::from_angle(
                    (quarter as f32 - 1.0 + step as f32 / 4.0) * std::f32::consts::FRAC_PI_2,
                ) * radius
        })
    });
    arcs.map(|local| plot.point(local.x, local.y, 0.0).truncate()).collect()
}

/// About the origin, facing along x, and filling most of its patch so that it can be seen.
pub fn mouse(model: &mut Model, area: &Area) {
    let size = Plot::of(area).half.x;
    let (fur, pink) = (Material::Grain.of(0x9a9391), Material::Plain.of(0xe5a9a4));
    let mut part = |centre: [f32; 3], radii: [f32; 3], paint| {
        model.blob(Vec3::from(centre) * size, Vec3::from(radii) * size, paint)
    };
    part([-0.08, 0.0, 0.2], [0.42, 0.26, 0.2], fur);
    part([0.36, 0.0, 0.2], [0.26, 0.15, 0.13], fur);
    part([0.63, 0.0, 0.18], [0.045; 3], pink);
    for side in [-1.0, 1.0] {
        part([0.24, 0.17 * side, 0.36], [0.1, 0.12, 0.08], fur.toned(0.88));
        part([0.26, 0.17 * side, 0.4], [0.07, 0.085, 0.05], pink);
        part([0.45, 0.075 * side, 0.3], [0.03; 3], Material::Plain.of(0x2a2528));
        part([0.2, 0.22 * side, 0.03], [0.08, 0.04, 0.03], pink);
        part([-0.25, 0.27 * side, 0.03], [0.1, 0.045, 0.03], pink);
    }
    let tail = |step: u32| {
        Vec3::new(-0.45 - 0.09 * step as f32, 0.09 * (0.9 * step as f32).sin(), 0.08) * size
    };
    (0..8).for_each(|step| {
        model.rod(tail(step), tail(step + 1), size * (0.03 - 0.002 * step as f32), pink)
    });
}
