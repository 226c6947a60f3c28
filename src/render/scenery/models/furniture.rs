//! Street furniture: fountains, benches and lamps.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2};
use throng_methods::geometry::Area;

use super::paints::{DEEP_WATER, IRON, PALE_STONE, SHALLOW_WATER, TIMBER};
use crate::render::scenery::mesh::{ProfilePoint, SceneryMesh, at};
use crate::render::scenery::outline::{OrientedBox, offset};
use crate::render::scenery::paint::Material;

/// A stone basin of water with a tiered fountain in the middle.
pub fn fountain(mesh: &mut SceneryMesh, area: &Area) {
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    let centre = footprint.centre;
    let size = footprint.half_size.y.min(4.0);
    let rim = 0.13 * size;
    let shallows = 0.25 * size;
    mesh.sweep(&outline, &[at(-0.05, 0.0), at(-0.05, 0.36)], Material::Masonry.coloured(0xe0cdac));
    mesh.sweep(
        &outline,
        &[at(0.0, 0.36), at(0.0, 0.46), at(-rim, 0.46), at(-rim, 0.3)],
        PALE_STONE,
    );
    mesh.band(
        &outline,
        [at(-rim, 0.3), at(-rim - shallows, 0.3)],
        [DEEP_WATER.with_brightness(0.94), SHALLOW_WATER],
    );
    mesh.polygon(&offset(&outline, -rim - shallows), 0.3, SHALLOW_WATER);

    fountain_bowls(mesh, centre, size);
    fountain_jets(mesh, centre, size);
}

/// The pillar in the middle of a fountain, with a large bowl of water and a small one above it.
fn fountain_bowls(mesh: &mut SceneryMesh, centre: Vec2, size: f32) {
    let scaled = |profile: &[ProfilePoint]| {
        profile
            .iter()
            .map(|point| at(point.offset * size, 0.3 + point.z * size))
            .collect::<Vec<_>>()
    };
    mesh.lathe(
        centre,
        &scaled(&[
            at(0.17, 0.0),
            at(0.15, 0.06),
            at(0.07, 0.12),
            at(0.06, 0.3),
            at(0.33, 0.42),
            at(0.35, 0.46),
            at(0.31, 0.46),
        ]),
        PALE_STONE,
    );
    mesh.lathe(centre, &scaled(&[at(0.31, 0.455), at(0.0, 0.455)]), SHALLOW_WATER);
    mesh.lathe(
        centre,
        &scaled(&[
            at(0.06, 0.45),
            at(0.03, 0.52),
            at(0.03, 0.68),
            at(0.13, 0.74),
            at(0.14, 0.77),
            at(0.03, 0.77),
            at(0.0, 0.9),
        ]),
        PALE_STONE,
    );
}

/// The arcs of water that fall from a fountain's large bowl.
fn fountain_jets(mesh: &mut SceneryMesh, centre: Vec2, size: f32) {
    let spray = Material::Water.coloured(0xe4f4f2);
    for jet in 0..10 {
        let out = Vec2::from_angle(TAU * (jet as f32 + 0.5) / 10.0) * size;
        let arc = |t: f32| {
            (centre + out * (0.34 + 0.24 * t)).extend(0.3 + size * (0.45 + 0.15 * t - 0.6 * t * t))
        };
        for step in 0..6 {
            mesh.cylinder(
                arc(step as f32 / 6.0),
                arc((step + 1) as f32 / 6.0),
                0.009 * size,
                spray,
            );
        }
        mesh.ellipsoid(arc(1.0), Vec3::new(0.055, 0.055, 0.015) * size, spray);
    }
}

/// A wooden bench on iron legs.
pub fn bench(mesh: &mut SceneryMesh, area: &Area) {
    let footprint = OrientedBox::around(area);
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    for end in [-0.85 * half_length, 0.85 * half_length] {
        mesh.cylinder(
            footprint.point(end, 0.7 * half_width, 0.0),
            footprint.point(end, 0.7 * half_width, 0.42),
            0.04,
            IRON,
        );
        mesh.cylinder(
            footprint.point(end, -0.8 * half_width, 0.0),
            footprint.point(end, -half_width, 0.9),
            0.04,
            IRON,
        );
    }
    mesh.prism(
        &footprint.rectangle(vec2(-half_length, -0.8 * half_width), vec2(half_length, half_width)),
        0.39..0.45,
        TIMBER.with_brightness(0.8),
        TIMBER,
    );
    for z in [0.62, 0.8] {
        mesh.prism(
            &footprint
                .rectangle(vec2(-half_length, -half_width), vec2(half_length, 0.06 - half_width)),
            z..z + 0.12,
            TIMBER,
            TIMBER,
        );
    }
}

/// An iron lamp post with a lantern.
pub fn lamp(mesh: &mut SceneryMesh, area: &Area, height: f32) {
    let footprint = OrientedBox::around(area);
    let top = height - 0.55;
    mesh.lathe(
        footprint.centre,
        &[
            at(footprint.half_size.y, 0.0),
            at(0.09, 0.12),
            at(0.07, 0.7),
            at(0.04, 0.8),
            at(0.035, top),
            at(0.1, top),
        ],
        IRON,
    );
    mesh.lathe(
        footprint.centre,
        &[at(0.08, top), at(0.15, top + 0.5)],
        Material::Plain.coloured(0xfff6d8),
    );
    mesh.lathe(
        footprint.centre,
        &[at(0.16, top + 0.5), at(0.04, top + 0.62), at(0.0, height + 0.3)],
        IRON,
    );
}
