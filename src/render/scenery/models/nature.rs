//! Trees, hedges, flower beds and rocks.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};
use throng_methods::geometry::{Area, hash_direction, hash_fraction};

use super::paints::{BARK, PALE_STONE};
use crate::render::scenery::mesh::{SceneryMesh, at};
use crate::render::scenery::outline::{OrientedBox, offset, points_along, points_inside};
use crate::render::scenery::paint::{Material, Paint};

const FOLIAGE: [Paint; 3] = [
    Material::Leaves.coloured(0x7fa05c),
    Material::Leaves.coloured(0x8fa95f),
    Material::Leaves.coloured(0x70975f),
];
const BLOSSOM_COLOURS: [u32; 4] = [0xf6efe2, 0xe3b7bf, 0xbfaed6, 0xefd9a0];
/// In radians. Steps of this angle spread points evenly round a centre.
const GOLDEN_ANGLE: f32 = 2.399_963;

/// Chooses one of a few greens.
pub fn foliage(seed: u32) -> Paint {
    FOLIAGE[seed as usize % FOLIAGE.len()]
}

/// A broad-leaved tree in a ring of bare earth.
pub fn tree(mesh: &mut SceneryMesh, area: &Area, height: f32, seed: u32) {
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    mesh.polygon(&outline, 0.0, Material::Grain.coloured(0xa78d6c));
    mesh.sweep(
        &outline,
        &[at(0.0, 0.0), at(0.0, 0.05), at(-0.08, 0.05)],
        Material::Grain.coloured(0xbfa885),
    );
    trunk_and_crown(mesh, footprint.centre, height * (0.9 + 0.2 * hash_fraction(seed)), seed);
}

fn trunk_and_crown(mesh: &mut SceneryMesh, foot: Vec2, height: f32, seed: u32) {
    const CLUMPS: u32 = 46;
    let crown_radius = 0.33 * height;
    let trunk_radius = 0.036 * height;
    let crown_centre = foot.extend(height - 0.85 * crown_radius);
    mesh.lathe(
        foot,
        &[
            at(1.6 * trunk_radius, 0.0),
            at(trunk_radius, 0.3),
            at(0.75 * trunk_radius, crown_centre.z),
        ],
        BARK,
    );
    for branch in 0..3 {
        let out = hash_direction(seed + branch) * 0.6 * crown_radius;
        mesh.cylinder(
            foot.extend(0.45 * crown_centre.z),
            crown_centre + out.extend(0.0),
            0.45 * trunk_radius,
            BARK,
        );
    }
    mesh.ellipsoid(
        crown_centre,
        Vec3::new(0.8, 0.8, 0.62) * crown_radius,
        foliage(seed).with_brightness(0.72),
    );
    for clump in 0..CLUMPS {
        let up = 1.0 - 1.45 * (clump as f32 + 0.5) / CLUMPS as f32;
        let out = (Vec2::from_angle(GOLDEN_ANGLE * clump as f32 + hash_fraction(seed) * 6.0)
            * (1.0 - up * up).sqrt())
        .extend(0.78 * up);
        let random = |which: u32| hash_fraction(seed ^ (clump * 8 + which));
        // Clumps on the sunny side are lighter and yellower.
        let sun = out.dot(Vec3::new(-0.55, -0.1, 0.75)) + 0.3 * (random(0) - 0.5);
        let colour = foliage(seed).colour * (0.93 + Vec3::new(0.3, 0.22, 0.08) * sun);
        let radii = Vec3::new(1.0, 1.0, 0.85) * crown_radius * (0.22 + 0.13 * random(1));
        mesh.ellipsoid(
            crown_centre + out * crown_radius * (0.68 + 0.14 * random(2)),
            radii,
            Paint { colour, ..foliage(seed) },
        );
    }
}

/// A conifer made of tiers of cones with ragged edges.
pub fn pine(mesh: &mut SceneryMesh, area: &Area, height: f32, seed: u32) {
    const TIERS: u32 = 6;
    let foot = OrientedBox::around(area).centre;
    let height = height * (0.85 + 0.3 * hash_fraction(seed));
    mesh.polygon(&area.outline(), 0.0, Material::Grain.coloured(0x9c8a62));
    mesh.lathe(foot, &[at(0.24, 0.0), at(0.14, 0.3), at(0.1, 0.5 * height)], BARK);
    for tier in 0..TIERS {
        let fraction = tier as f32 / TIERS as f32;
        let z = height * (0.27 + 0.68 * fraction);
        let radius = 0.27 * height * (1.0 - 0.88 * fraction);
        let needles = Material::Leaves.coloured(0x57805f).with_brightness(0.88 + 0.28 * fraction);
        let hem = |point: u32| {
            let out =
                Vec2::from_angle(TAU * point as f32 / 18.0 + hash_fraction(seed + tier) * 6.0);
            (foot + out * radius * if point.is_multiple_of(2) { 1.0 } else { 0.78 })
                .extend(z + 0.1 * (point % 2) as f32)
        };
        for point in 0..18 {
            mesh.face(
                &[
                    hem(point),
                    hem(point + 1),
                    foot.extend(z + 0.26 * height * (1.0 - 0.35 * fraction)),
                ],
                needles,
            );
        }
    }
}

/// A raised flower bed. A large one has a tree in the middle.
pub fn planter(mesh: &mut SceneryMesh, area: &Area, seed: u32) {
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    let rim = 0.25_f32.min(0.4 * footprint.half_size.y);
    mesh.sweep(&outline, &[at(-0.03, 0.0), at(-0.03, 0.34)], Material::Masonry.coloured(0xdcc8a6));
    mesh.sweep(
        &outline,
        &[at(0.0, 0.34), at(0.0, 0.42), at(-rim, 0.42), at(-rim, 0.3)],
        PALE_STONE,
    );
    mesh.polygon(&offset(&outline, -rim), 0.33, Material::Grass.coloured(0x8fa468));
    let spacing = 0.5_f32.max(footprint.half_size.y / 14.0).max(5.0 * mesh.metres_per_pixel);
    let bed = offset(&outline, -rim - 0.2 * footprint.half_size.y.min(1.0));
    for (position, plant) in points_inside(&bed, footprint.axis, spacing).zip(seed >> 4..) {
        let position = position + hash_direction(plant) * 0.25 * spacing;
        let radius = spacing * (0.45 + 0.25 * hash_fraction(plant));
        mesh.ellipsoid(
            position.extend(0.42),
            Vec3::splat(radius),
            foliage(plant).with_brightness(0.9 + 0.2 * hash_fraction(!plant)),
        );
        // Plants in the same square of the bed have flowers of the same colour.
        let square = ((position.x * 0.7) as u32 * 31) ^ (position.y * 0.7) as u32;
        let blossom =
            Material::Plain.coloured(BLOSSOM_COLOURS[(hash_fraction(square) * 4.0) as usize]);
        let flowers = if hash_fraction(plant ^ 5) < 0.6 { 4 } else { 0 };
        for flower in 0..flowers {
            let spot = position + hash_direction(plant.wrapping_mul(5) ^ flower) * 0.5 * radius;
            mesh.ellipsoid(spot.extend(0.42 + 0.88 * radius), Vec3::splat(0.13 * spacing), blossom);
        }
    }
    if footprint.half_size.y > 1.5 && area.contains(footprint.centre) {
        trunk_and_crown(mesh, footprint.centre, (3.0 + 0.6 * footprint.half_size.y).min(6.0), seed);
    }
}

/// A block of foliage with tufts on top.
pub fn hedge(mesh: &mut SceneryMesh, area: &Area, height: f32, seed: u32) {
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    let green = Material::Leaves.coloured(0x74955a);
    let radius = 0.3_f32.min(footprint.half_size.y);
    let core = offset(&outline, -0.8 * radius);
    mesh.prism(
        &offset(&outline, -0.3 * radius),
        0.0..height - 0.1,
        green.with_brightness(0.8),
        green,
    );
    let spacing = 0.4_f32.max(5.0 * mesh.metres_per_pixel).max(footprint.half_size.y / 10.0);
    let tops = points_along(&core, spacing).into_iter().chain(points_inside(
        &core,
        footprint.axis,
        1.2 * spacing,
    ));
    for (position, tuft) in tops.zip(seed >> 4..) {
        let centre = (position + hash_direction(tuft) * 0.05)
            .extend(height - 0.35 + 0.08 * hash_fraction(!tuft));
        mesh.ellipsoid(
            centre,
            Vec3::new(radius, radius, 0.36),
            green.with_brightness(0.96 + 0.16 * hash_fraction(tuft)),
        );
    }
}

/// A boulder made of uneven rings that narrow towards a peak.
pub fn rock(mesh: &mut SceneryMesh, area: &Area, height: f32, seed: u32) {
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    let foot = points_along(&outline, (0.75 * footprint.half_size.y).max(0.1));
    let stone = Material::Grain.coloured(0xbcb2a4);
    mesh.polygon(&outline, 0.0, Material::Grain.coloured(0xa9a184));
    let ring = |shrink: f32, z: f32| -> Vec<Vec3> {
        let lumpy = |(&position, corner): (&Vec2, u32)| {
            let random = hash_fraction(seed ^ corner ^ z.to_bits());
            position
                .lerp(footprint.centre, shrink * (0.6 + 0.8 * random))
                .extend(z * height * (0.8 + 0.4 * hash_fraction(random.to_bits())))
        };
        foot.iter().zip(0..).map(lumpy).collect()
    };
    let rings = [
        ring(0.0, 0.0),
        ring(0.12, 0.5),
        ring(0.45, 0.9),
        vec![footprint.centre.extend(1.05 * height); foot.len()],
    ];
    for pair in rings.windows(2) {
        for this in 0..foot.len() {
            let next = (this + 1) % foot.len();
            mesh.face(&[pair[0][this], pair[0][next], pair[1][next]], stone);
            mesh.face(&[pair[0][this], pair[1][next], pair[1][this]], stone);
        }
    }
}
