//! Cars and buses.

use glam::{Vec2, Vec3, vec2};
use throng_methods::geometry::Area;

use crate::render::scenery::mesh::{SceneryMesh, at};
use crate::render::scenery::outline::{OrientedBox, offset};
use crate::render::scenery::paint::{Material, Paint};

const CAR_COLOURS: [u32; 6] = [0xe9e2d0, 0x8fa9b8, 0xc9927f, 0x9db39a, 0xdcc488, 0x7f8598];

/// The shape of the glazed upper part of a vehicle.
struct Cabin {
    /// The height at which the windows begin.
    sill: f32,
    /// The height at which they end.
    roof: f32,
    /// Where the cabin begins, from -1 at the vehicle's tail to 1 at its nose.
    back: f32,
    /// Where the cabin ends, on the same scale.
    front: f32,
    /// How many metres the top of the rear window leans in. The windscreen leans further.
    rake: f32,
}

const CAR_CABIN: Cabin = Cabin { sill: 0.78, roof: 1.32, back: -0.72, front: 0.45, rake: 0.3 };
const BUS_CABIN: Cabin = Cabin { sill: 1.25, roof: 2.2, back: -0.98, front: 0.98, rake: 0.05 };

/// A car that faces along the longest side of its area. One that is longer than 7 m is a bus.
pub fn car(mesh: &mut SceneryMesh, area: &Area, seed: u32) {
    let footprint = OrientedBox::around(area);
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let is_bus = half_length > 3.5;
    let paint = Material::Plain.coloured(if is_bus {
        0xdcb56f
    } else {
        CAR_COLOURS[seed as usize % CAR_COLOURS.len()]
    });
    let cabin = if is_bus { BUS_CABIN } else { CAR_CABIN };
    let sill = cabin.sill;

    wheels(mesh, footprint);
    let body = rounded_rectangle(footprint, half_width - 0.03, 0.5 * half_width);
    mesh.sweep(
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
    mesh.polygon(&offset(&body, -0.16), sill, paint);

    windows_and_roof(mesh, footprint, &cabin, paint);
    lamps_and_mirrors(mesh, footprint, &cabin, paint);
}

fn windows_and_roof(mesh: &mut SceneryMesh, footprint: OrientedBox, cabin: &Cabin, paint: Paint) {
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let Cabin { sill, roof, back, front, rake } = *cabin;
    let glass = Material::Plain.coloured(0x53677c);
    let foot = footprint.rectangle(
        vec2(back * half_length, -0.9 * half_width),
        vec2(front * half_length, 0.9 * half_width),
    );
    let top = footprint.rectangle(
        vec2(back * half_length + rake, -0.76 * half_width),
        vec2(front * half_length - 1.7 * rake, 0.76 * half_width),
    );
    for this in 0..4 {
        let next = (this + 1) % 4;
        mesh.face(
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
        for pane in 0..panes as u32 {
            let fraction = pane as f32 / panes;
            mesh.cylinder(
                foot[this].lerp(foot[next], fraction).extend(sill),
                top[this].lerp(top[next], fraction).extend(roof),
                0.045,
                paint,
            );
        }
    }
    mesh.sweep(&top, &[at(0.05, roof - 0.02), at(-0.08, roof + 0.05)], paint);
    mesh.polygon(&offset(&top, -0.08), roof + 0.05, paint.with_brightness(1.04));
}

fn lamps_and_mirrors(mesh: &mut SceneryMesh, footprint: OrientedBox, cabin: &Cabin, paint: Paint) {
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let Cabin { sill, front, .. } = *cabin;
    for side in [-1.0, 1.0] {
        let lamp =
            |end: f32| footprint.point(end * (half_length - 0.13), side * 0.62 * half_width, 0.68);
        mesh.ellipsoid(lamp(1.0), Vec3::new(0.13, 0.19, 0.1), Material::Plain.coloured(0xfff8dc));
        mesh.ellipsoid(lamp(-1.0), Vec3::new(0.12, 0.19, 0.09), Material::Plain.coloured(0xb8504a));
        mesh.ellipsoid(
            footprint.point(front * half_length - 0.15, side * (half_width + 0.05), sill + 0.08),
            Vec3::new(0.06, 0.1, 0.06),
            paint,
        );
    }
}

fn wheels(mesh: &mut SceneryMesh, footprint: OrientedBox) {
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    for along in [-0.62, 0.62] {
        for side in [-1.0, 1.0] {
            let hub =
                |out: f32| footprint.point(along * half_length, side * (half_width + out), 0.33);
            mesh.cylinder(hub(-0.25), hub(0.02), 0.33, Material::Plain.coloured(0x35353b));
            mesh.ellipsoid(
                hub(0.02),
                Vec3::new(0.33, 0.02, 0.33),
                Material::Plain.coloured(0x35353b),
            );
            mesh.ellipsoid(
                hub(0.035),
                Vec3::new(0.17, 0.02, 0.17),
                Material::Plain.coloured(0xd4d4d0),
            );
        }
    }
}

/// Returns an outline as long as the footprint, with corners of this radius.
fn rounded_rectangle(footprint: OrientedBox, half_width: f32, radius: f32) -> Vec<Vec2> {
    let front = footprint.half_size.x;
    let back = -front;
    let corners = [
        (front - radius, radius - half_width),
        (front - radius, half_width - radius),
        (back + radius, half_width - radius),
        (back + radius, radius - half_width),
    ];
    let arcs = corners.into_iter().zip(0..).flat_map(|(centre, quarter)| {
        (0..=4).map(move |step| {
            Vec2::from(centre)
                + Vec2::from_angle(
                    (quarter as f32 - 1.0 + step as f32 / 4.0) * std::f32::consts::FRAC_PI_2,
                ) * radius
        })
    });
    arcs.map(|local| footprint.point(local.x, local.y, 0.0).truncate()).collect()
}
