//! Street furniture and fairground pieces.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::ground::KERB;
use super::model::{Material, Model, Paint, at};
use super::outline::{Plot, all_over, offset};
use throng_methods::geometry::{Area, scatter};

pub const TIMBER: Paint = Material::Boards.of(0xbf9668);
pub const IRON: Paint = Material::Plain.of(0x4d5359);
pub const DEEP_WATER: Paint = Material::Water.of(0x68aeb8);
pub const SHALLOW_WATER: Paint = Material::Water.of(0x9ccfc9);
const CANVASES: [u32; 4] = [0xc98f7c, 0x8fae9f, 0xd9b877, 0x93a3bd];

pub fn fountain(model: &mut Model, area: &Area) {
    let (plot, outline) = (Plot::of(area), area.outline());
    let (centre, size) = (plot.centre, plot.half.y.min(4.0));
    let (rim, shelf) = (0.13 * size, 0.25 * size);
    model.moulding(&outline, &[at(-0.05, 0.0), at(-0.05, 0.36)], Material::Masonry.of(0xe0cdac));
    model.moulding(&outline, &[at(0.0, 0.36), at(0.0, 0.46), at(-rim, 0.46), at(-rim, 0.3)], KERB);
    model.band(
        &outline,
        [at(-rim, 0.3), at(-rim - shelf, 0.3)],
        [DEEP_WATER.toned(0.94), SHALLOW_WATER],
    );
    model.flat(&offset(&outline, -rim - shelf), 0.3, SHALLOW_WATER);

    let scaled = |profile: &[(f32, f32)]| {
        profile.iter().map(|(radius, z)| (radius * size, 0.3 + z * size)).collect::<Vec<_>>()
    };
    model.lathe(
        centre,
        &scaled(&[
            (0.17, 0.0),
            (0.15, 0.06),
            (0.07, 0.12),
            (0.06, 0.3),
            (0.33, 0.42),
            (0.35, 0.46),
            (0.31, 0.46),
        ]),
        KERB,
    );
    model.lathe(centre, &scaled(&[(0.31, 0.455), (0.0, 0.455)]), SHALLOW_WATER);
    model.lathe(
        centre,
        &scaled(&[
            (0.06, 0.45),
            (0.03, 0.52),
            (0.03, 0.68),
            (0.13, 0.74),
            (0.14, 0.77),
            (0.03, 0.77),
            (0.0, 0.9),
        ]),
        KERB,
    );
    let spray = Material::Water.of(0xe4f4f2);
    for jet in 0..10 {
        let out = Vec2::from_angle(TAU * (jet as f32 + 0.5) / 10.0) * size;
        let arc = |t: f32| {
            (centre + out * (0.34 + 0.24 * t)).extend(0.3 + size * (0.45 + 0.15 * t - 0.6 * t * t))
        };
        (0..6).for_each(|step| {
            model.rod(arc(step as f32 / 6.0), arc((step + 1) as f32 / 6.0), 0.009 * size, spray)
        });
        model.blob(arc(1.0), Vec3::new(0.055, 0.055, 0.015) * size, spray);
    }
}

pub fn bench(model: &mut Model, area: &Area) {
    let plot = Plot::of(area);
    let (length, width) = (plot.half.x, plot.half.y);
    for end in [-0.85 * length, 0.85 * length] {
        model.rod(
            plot.point(end, 0.7 * width, 0.0),
            plot.point(end, 0.7 * width, 0.42),
            0.04,
            IRON,
        );
        model.rod(plot.point(end, -0.8 * width, 0.0), plot.point(end, -width, 0.9), 0.04, IRON);
    }
    model.prism(
        &plot.rectangle((-length, -0.8 * width), (length, width)),
        (0.39, 0.45),
        TIMBER.toned(0.8),
        TIMBER,
    );
    for z in [0.62, 0.8] {
        model.prism(
            &plot.rectangle((-length, -width), (length, 0.06 - width)),
            (z, z + 0.12),
            TIMBER,
            TIMBER,
        );
    }
}

pub fn lamp(model: &mut Model, area: &Area, height: f32) {
    let plot = Plot::of(area);
    let top = height - 0.55;
    model.lathe(
        plot.centre,
        &[(plot.half.y, 0.0), (0.09, 0.12), (0.07, 0.7), (0.04, 0.8), (0.035, top), (0.1, top)],
        IRON,
    );
    model.lathe(plot.centre, &[(0.08, top), (0.15, top + 0.5)], Material::Plain.of(0xfff6d8));
    model.lathe(plot.centre, &[(0.16, top + 0.5), (0.04, top + 0.62), (0.0, height + 0.3)], IRON);
}

pub fn stall(model: &mut Model, area: &Area, seed: u32) {
    const WARES: [u32; 4] = [0xd9a05b, 0xa9b86a, 0xc9776a, 0xe6d08a];
    let (plot, outline) = (Plot::of(area), area.outline());
    let (length, width) = (plot.half.x, plot.half.y);
    let canvas = Material::Stripes.of(CANVASES[seed as usize % CANVASES.len()]);
    model.prism(&outline, (0.0, 0.8), TIMBER, TIMBER.toned(0.85));
    for ware in all_over(&offset(&outline, -0.1), plot.along, 0.24_f32.max(width / 5.0)) {
        let heap = scatter(seed ^ (ware.dot(plot.along) * 1.2) as u32);
        model.blob(
            ware.extend(0.86),
            Vec3::splat(0.12),
            Material::Plain.of(WARES[(heap * 4.0) as usize]),
        );
    }
    for side in [-1.0, 1.0] {
        let eave = |end: f32, z: f32| plot.point(end * (length + 0.1), side * (width + 0.05), z);
        let ridge = |end: f32| plot.point(end * (length + 0.1), 0.0, 2.3 + 0.4 * width);
        model.face(&[eave(-1.0, 2.3), eave(1.0, 2.3), ridge(1.0), ridge(-1.0)], canvas);
        model.face(&[eave(-1.0, 2.3), eave(1.0, 2.3), eave(1.0, 2.05), eave(-1.0, 2.05)], canvas);
        for end in [-1.0, 1.0] {
            model.rod(
                plot.point(end * length, side * width, 0.0),
                plot.point(end * length, side * width, 2.3),
                0.045,
                TIMBER.toned(0.8),
            );
        }
    }
}

pub fn tent(model: &mut Model, area: &Area, height: f32, seed: u32) {
    let plot = Plot::of(area);
    let (radius, eaves) = (plot.half.y, 0.42 * height);
    let canvas = Material::Stripes.of(CANVASES[seed as usize % CANVASES.len()]);
    model.moulding(
        &area.outline(),
        &[at(0.0, 0.0), at(0.0, eaves)],
        Material::Stripes.of(0xeadfc8),
    );
    model.flat(&area.outline(), eaves, canvas);
    let gores = 16;
    for gore in 0..gores {
        let paint =
            if gore % 2 == 0 { Paint { material: Material::Plain, ..canvas } } else { KERB };
        let seam = |side: u32, out: f32, z: f32| {
            (plot.centre
                + Vec2::from_angle(TAU * (gore + side) as f32 / gores as f32) * radius * out)
                .extend(z)
        };
        let waist = 0.68 * height;
        model.face(
            &[seam(0, 1.07, eaves), seam(1, 1.07, eaves), seam(1, 0.4, waist), seam(0, 0.4, waist)],
            paint,
        );
        model.face(&[seam(0, 0.4, waist), seam(1, 0.4, waist), plot.centre.extend(height)], paint);
        model.face(
            &[
                seam(0, 1.07, eaves),
                seam(1, 1.07, eaves),
                seam(1, 1.07, 0.85 * eaves),
                seam(0, 1.07, 0.85 * eaves),
            ],
            paint,
        );
    }
    model.rod(
        plot.centre.extend(height - 0.1),
        plot.centre.extend(1.25 * height),
        0.01 * height,
        IRON,
    );
    let flag = [(0.0, 1.25), (0.22, 1.19), (0.0, 1.12)]
        .map(|(out, z)| plot.point(out * height, 0.1 * out, z * height));
    model.face(&flag, Paint { material: Material::Plain, ..canvas });
}

pub fn stage(model: &mut Model, area: &Area, height: f32) {
    let plot = Plot::of(area);
    let (length, width) = (plot.half.x, plot.half.y);
    let (deck, cloth) = (0.18 * height, Material::Plain.of(0x4a4763));
    model.prism(&area.outline(), (0.0, deck), cloth, TIMBER);
    model.prism(
        &plot.rectangle((-0.8 * length, -width), (0.8 * length, 0.3 - width)),
        (deck, height),
        Material::Stripes.of(0xb7798a),
        cloth,
    );
    let (front, truss) = (0.2 * width, 0.025 * height);
    for end in [-1.0, 1.0] {
        let tower = plot
            .rectangle((end * 0.86 * length, 0.45 * width), (end * 0.98 * length, 0.85 * width));
        model.prism(&tower, (deck, 0.7 * height), Material::Plain.of(0x3b3b45), IRON);
        for cone in [0.32, 0.54] {
            model.blob(
                plot.point(end * 0.92 * length, 0.85 * width, cone * height),
                Vec3::new(0.04 * length, 0.05, 0.08 * height),
                Material::Plain.of(0x8a8d96),
            );
        }
        model.rod(
            plot.point(end * 0.8 * length, front, deck),
            plot.point(end * 0.8 * length, front, height),
            truss,
            IRON.toned(1.6),
        );
        model.rod(
            plot.point(end * 0.8 * length, front, height),
            plot.point(end * 0.8 * length, -width, height),
            truss,
            IRON.toned(1.6),
        );
    }
    model.rod(
        plot.point(-0.8 * length, front, height),
        plot.point(0.8 * length, front, height),
        truss,
        IRON.toned(1.6),
    );
    for light in -4..=4 {
        model.blob(
            plot.point(0.17 * length * light as f32, front + truss, 0.93 * height),
            Vec3::splat(2.0 * truss),
            Material::Plain.of(0xfff0bf),
        );
    }
    for (along, across, radius) in [(0.0, 0.3, 0.09), (-0.07, 0.42, 0.06), (0.07, 0.42, 0.06)] {
        let drum = plot.point(along * length, across * width, 0.0).truncate();
        model.lathe(
            drum,
            &[
                (radius * height, deck),
                (radius * height, deck + 0.1 * height),
                (0.0, deck + 0.1 * height),
            ],
            KERB,
        );
    }
}
