//! Trees, hedges, flower beds and rocks.

use glam::{Vec2, Vec3};

use super::ground::KERB;
use super::model::{Material, Model, Paint, at};
use super::outline::{Plot, all_over, offset, round_about};
use throng_methods::geometry::{Area, any_direction, scatter};

pub const BARK: Paint = Material::Grain.of(0x7d6148);
const CROWNS: [Paint; 3] =
    [Material::Leaves.of(0x7fa05c), Material::Leaves.of(0x8fa95f), Material::Leaves.of(0x70975f)];
const BLOSSOMS: [u32; 4] = [0xf6efe2, 0xe3b7bf, 0xbfaed6, 0xefd9a0];
/// The angle that never repeats, for spreading things evenly round a centre.
const GOLDEN: f32 = 2.399_963;

pub fn leaves(seed: u32) -> Paint {
    CROWNS[seed as usize % CROWNS.len()]
}

pub fn tree(model: &mut Model, area: &Area, height: f32, seed: u32) {
    let (plot, outline) = (Plot::of(area), area.outline());
    model.flat(&outline, 0.0, Material::Grain.of(0xa78d6c));
    model.moulding(
        &outline,
        &[at(0.0, 0.0), at(0.0, 0.05), at(-0.08, 0.05)],
        Material::Grain.of(0xbfa885),
    );
    trunk_and_crown(model, plot.centre, height * (0.9 + 0.2 * scatter(seed)), seed);
}

fn trunk_and_crown(model: &mut Model, foot: Vec2, height: f32, seed: u32) {
    const CLUMPS: u32 = 46;
    let (spread, girth) = (0.33 * height, 0.036 * height);
    let heart = foot.extend(height - 0.85 * spread);
    model.lathe(foot, &[(1.6 * girth, 0.0), (girth, 0.3), (0.75 * girth, heart.z)], BARK);
    for bough in 0..3 {
        let out = any_direction(seed + bough) * 0.6 * spread;
        model.rod(foot.extend(0.45 * heart.z), heart + out.extend(0.0), 0.45 * girth, BARK);
    }
    model.blob(heart, Vec3::new(0.8, 0.8, 0.62) * spread, leaves(seed).toned(0.72));
    for clump in 0..CLUMPS {
        let up = 1.0 - 1.45 * (clump as f32 + 0.5) / CLUMPS as f32;
        let out = (Vec2::from_angle(GOLDEN * clump as f32 + scatter(seed) * 6.0)
            * (1.0 - up * up).sqrt())
        .extend(0.78 * up);
        let luck = |which: u32| scatter(seed ^ (clump * 8 + which));
        // Clumps on the sunny side are lighter and yellower.
        let sun = out.dot(Vec3::new(-0.55, -0.1, 0.75)) + 0.3 * (luck(0) - 0.5);
        let colour = leaves(seed).colour * (0.93 + Vec3::new(0.3, 0.22, 0.08) * sun);
        let radii = Vec3::new(1.0, 1.0, 0.85) * spread * (0.22 + 0.13 * luck(1));
        model.blob(
            heart + out * spread * (0.68 + 0.14 * luck(2)),
            radii,
            Paint { colour, ..leaves(seed) },
        );
    }
}

pub fn pine(model: &mut Model, area: &Area, height: f32, seed: u32) {
    const TIERS: u32 = 6;
    let (foot, height) = (Plot::of(area).centre, height * (0.85 + 0.3 * scatter(seed)));
    model.flat(&area.outline(), 0.0, Material::Grain.of(0x9c8a62));
    model.lathe(foot, &[(0.24, 0.0), (0.14, 0.3), (0.1, 0.5 * height)], BARK);
    for tier in 0..TIERS {
        let share = tier as f32 / TIERS as f32;
        let (z, radius) = (height * (0.27 + 0.68 * share), 0.27 * height * (1.0 - 0.88 * share));
        let needles = Material::Leaves.of(0x57805f).toned(0.88 + 0.28 * share);
        let hem = |point: u32| {
            let out = Vec2::from_angle(
                std::f32::consts::TAU * point as f32 / 18.0 + scatter(seed + tier) * 6.0,
            );
            (foot + out * radius * if point.is_multiple_of(2) { 1.0 } else { 0.78 })
                .extend(z + 0.1 * (point % 2) as f32)
        };
        (0..18).for_each(|point| {
            model.face(
                &[
                    hem(point),
                    hem(point + 1),
                    foot.extend(z + 0.26 * height * (1.0 - 0.35 * share)),
                ],
                needles,
            )
        });
    }
}

pub fn planter(model: &mut Model, area: &Area, seed: u32) {
    let (plot, outline) = (Plot::of(area), area.outline());
    let rim = 0.25_f32.min(0.4 * plot.half.y);
    model.moulding(&outline, &[at(-0.03, 0.0), at(-0.03, 0.34)], Material::Masonry.of(0xdcc8a6));
    model.moulding(&outline, &[at(0.0, 0.34), at(0.0, 0.42), at(-rim, 0.42), at(-rim, 0.3)], KERB);
    model.flat(&offset(&outline, -rim), 0.33, Material::Grass.of(0x8fa468));
    let pitch = 0.5_f32.max(plot.half.y / 14.0).max(5.0 * model.pixel);
    for (place, plant) in
        all_over(&offset(&outline, -rim - 0.2 * plot.half.y.min(1.0)), plot.along, pitch)
            .zip(seed >> 4..)
    {
        let place = place + any_direction(plant) * 0.25 * pitch;
        let radius = pitch * (0.45 + 0.25 * scatter(plant));
        model.blob(
            place.extend(0.42),
            Vec3::splat(radius),
            leaves(plant).toned(0.9 + 0.2 * scatter(!plant)),
        );
        let blossom = Material::Plain.of(BLOSSOMS
            [(scatter(((place.x * 0.7) as u32 * 31) ^ (place.y * 0.7) as u32) * 4.0) as usize]);
        for flower in (0..4).filter(|_| scatter(plant ^ 5) < 0.6) {
            let spot = place + any_direction(plant.wrapping_mul(5) ^ flower) * 0.5 * radius;
            model.blob(spot.extend(0.42 + 0.88 * radius), Vec3::splat(0.13 * pitch), blossom);
        }
    }
    if plot.half.y > 1.5 && area.contains(plot.centre) {
        trunk_and_crown(model, plot.centre, (3.0 + 0.6 * plot.half.y).min(6.0), seed);
    }
}

pub fn hedge(model: &mut Model, area: &Area, height: f32, seed: u32) {
    let (plot, outline) = (Plot::of(area), area.outline());
    let green = Material::Leaves.of(0x74955a);
    let radius = 0.3_f32.min(plot.half.y);
    let core = offset(&outline, -0.8 * radius);
    model.prism(&offset(&outline, -0.3 * radius), (0.0, height - 0.1), green.toned(0.8), green);
    let pitch = 0.4_f32.max(5.0 * model.pixel).max(plot.half.y / 10.0);
    let tops =
        round_about(&core, pitch).into_iter().chain(all_over(&core, plot.along, 1.2 * pitch));
    for (place, tuft) in tops.zip(seed >> 4..) {
        let centre =
            (place + any_direction(tuft) * 0.05).extend(height - 0.35 + 0.08 * scatter(!tuft));
        model.blob(
            centre,
            Vec3::new(radius, radius, 0.36),
            green.toned(0.96 + 0.16 * scatter(tuft)),
        );
    }
}

pub fn rock(model: &mut Model, area: &Area, height: f32, seed: u32) {
    let plot = Plot::of(area);
    let outline = area.outline();
    let foot = round_about(&outline, (0.75 * plot.half.y).max(0.1));
    let stone = Material::Grain.of(0xbcb2a4);
    model.flat(&outline, 0.0, Material::Grain.of(0xa9a184));
    let ring = |shrink: f32, z: f32| -> Vec<Vec3> {
        let lumpy = |(&place, corner): (&Vec2, u32)| {
            let luck = scatter(seed ^ corner ^ z.to_bits());
            place
                .lerp(plot.centre, shrink * (0.6 + 0.8 * luck))
                .extend(z * height * (0.8 + 0.4 * scatter(luck.to_bits())))
        };
        foot.iter().zip(0..).map(lumpy).collect()
    };
    let rings = [
        ring(0.0, 0.0),
        ring(0.12, 0.5),
        ring(0.45, 0.9),
        vec![plot.centre.extend(1.05 * height); foot.len()],
    ];
    for (pair, this) in
        rings.windows(2).flat_map(|pair| (0..foot.len()).map(move |this| (pair, this)))
    {
        let next = (this + 1) % foot.len();
        model.face(&[pair[0][this], pair[0][next], pair[1][next]], stone);
        model.face(&[pair[0][this], pair[1][next], pair[1][this]], stone);
    }
}
