//! Pieces for a market or a festival: stalls, tents and stages.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2};
use throng_methods::geometry::{Area, hash_fraction};

use super::paints::{IRON, PALE_STONE, TIMBER};
use crate::render::scenery::mesh::{SceneryMesh, at};
use crate::render::scenery::outline::{OrientedBox, offset, points_inside};
use crate::render::scenery::paint::{Material, Paint};

const CANVAS_COLOURS: [u32; 4] = [0xc98f7c, 0x8fae9f, 0xd9b877, 0x93a3bd];
/// Where a stage's lighting truss stands, from -1 at the back of the stage to 1 at its front.
const TRUSS_FRONT: f32 = 0.2;
/// The radius of the truss's tubes, as a fraction of the stage's height.
const TRUSS_RADIUS: f32 = 0.025;

/// A counter heaped with wares, under a striped awning.
pub fn stall(mesh: &mut SceneryMesh, area: &Area, seed: u32) {
    const WARE_COLOURS: [u32; 4] = [0xd9a05b, 0xa9b86a, 0xc9776a, 0xe6d08a];
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let canvas = Material::Stripes.coloured(CANVAS_COLOURS[seed as usize % CANVAS_COLOURS.len()]);
    mesh.prism(&outline, 0.0..0.8, TIMBER, TIMBER.with_brightness(0.85));
    for ware in
        points_inside(&offset(&outline, -0.1), footprint.axis, 0.24_f32.max(half_width / 5.0))
    {
        let heap = hash_fraction(seed ^ (ware.dot(footprint.axis) * 1.2) as u32);
        mesh.ellipsoid(
            ware.extend(0.86),
            Vec3::splat(0.12),
            Material::Plain.coloured(WARE_COLOURS[(heap * 4.0) as usize]),
        );
    }
    for side in [-1.0, 1.0] {
        let eave = |end: f32, z: f32| {
            footprint.point(end * (half_length + 0.1), side * (half_width + 0.05), z)
        };
        let ridge =
            |end: f32| footprint.point(end * (half_length + 0.1), 0.0, 2.3 + 0.4 * half_width);
        mesh.face(&[eave(-1.0, 2.3), eave(1.0, 2.3), ridge(1.0), ridge(-1.0)], canvas);
        mesh.face(&[eave(-1.0, 2.3), eave(1.0, 2.3), eave(1.0, 2.05), eave(-1.0, 2.05)], canvas);
        for end in [-1.0, 1.0] {
            mesh.cylinder(
                footprint.point(end * half_length, side * half_width, 0.0),
                footprint.point(end * half_length, side * half_width, 2.3),
                0.045,
                TIMBER.with_brightness(0.8),
            );
        }
    }
}

/// A round circus tent with a flag.
pub fn tent(mesh: &mut SceneryMesh, area: &Area, height: f32, seed: u32) {
    let footprint = OrientedBox::around(area);
    let radius = footprint.half_size.y;
    let eaves = 0.42 * height;
    let canvas = Material::Stripes.coloured(CANVAS_COLOURS[seed as usize % CANVAS_COLOURS.len()]);
    mesh.sweep(
        &area.outline(),
        &[at(0.0, 0.0), at(0.0, eaves)],
        Material::Stripes.coloured(0xeadfc8),
    );
    mesh.polygon(&area.outline(), eaves, canvas);
    let panels = 16;
    for panel in 0..panels {
        let paint =
            if panel % 2 == 0 { Paint { material: Material::Plain, ..canvas } } else { PALE_STONE };
        let seam = |side: u32, out: f32, z: f32| {
            (footprint.centre
                + Vec2::from_angle(TAU * (panel + side) as f32 / panels as f32) * radius * out)
                .extend(z)
        };
        let waist = 0.68 * height;
        mesh.face(
            &[seam(0, 1.07, eaves), seam(1, 1.07, eaves), seam(1, 0.4, waist), seam(0, 0.4, waist)],
            paint,
        );
        mesh.face(
            &[seam(0, 0.4, waist), seam(1, 0.4, waist), footprint.centre.extend(height)],
            paint,
        );
        mesh.face(
            &[
                seam(0, 1.07, eaves),
                seam(1, 1.07, eaves),
                seam(1, 1.07, 0.85 * eaves),
                seam(0, 1.07, 0.85 * eaves),
            ],
            paint,
        );
    }
    mesh.cylinder(
        footprint.centre.extend(height - 0.1),
        footprint.centre.extend(1.25 * height),
        0.01 * height,
        IRON,
    );
    let flag = [(0.0, 1.25), (0.22, 1.19), (0.0, 1.12)]
        .map(|(out, z)| footprint.point(out * height, 0.1 * out, z * height));
    mesh.face(&flag, Paint { material: Material::Plain, ..canvas });
}

/// A concert stage with a backdrop, loudspeakers, a lighting truss and drums.
pub fn stage(mesh: &mut SceneryMesh, area: &Area, height: f32) {
    let footprint = OrientedBox::around(area);
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let deck = 0.18 * height;
    let cloth = Material::Plain.coloured(0x4a4763);
    mesh.prism(&area.outline(), 0.0..deck, cloth, TIMBER);
    mesh.prism(
        &footprint.rectangle(
            vec2(-0.8 * half_length, -half_width),
            vec2(0.8 * half_length, 0.3 - half_width),
        ),
        deck..height,
        Material::Stripes.coloured(0xb7798a),
        cloth,
    );
    for end in [-1.0, 1.0] {
        loudspeaker(mesh, footprint, end, deck, height);
        truss_leg(mesh, footprint, end, deck, height);
    }
    lighting_bar(mesh, footprint, height);
    drums(mesh, footprint, deck, height);
}

/// `end` is -1 or 1 for the two ends of the stage, and `deck` is the height of the stage's floor.
fn loudspeaker(mesh: &mut SceneryMesh, footprint: OrientedBox, end: f32, deck: f32, height: f32) {
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let cabinet = footprint.rectangle(
        vec2(end * 0.86 * half_length, 0.45 * half_width),
        vec2(end * 0.98 * half_length, 0.85 * half_width),
    );
    mesh.prism(&cabinet, deck..0.7 * height, Material::Plain.coloured(0x3b3b45), IRON);
    for cone in [0.32, 0.54] {
        mesh.ellipsoid(
            footprint.point(end * 0.92 * half_length, 0.85 * half_width, cone * height),
            Vec3::new(0.04 * half_length, 0.05, 0.08 * height),
            Material::Plain.coloured(0x8a8d96),
        );
    }
}

/// One end of the lighting truss: a post, and a beam from it to the backdrop.
fn truss_leg(mesh: &mut SceneryMesh, footprint: OrientedBox, end: f32, deck: f32, height: f32) {
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let front = TRUSS_FRONT * half_width;
    let truss = TRUSS_RADIUS * height;
    mesh.cylinder(
        footprint.point(end * 0.8 * half_length, front, deck),
        footprint.point(end * 0.8 * half_length, front, height),
        truss,
        IRON.with_brightness(1.6),
    );
    mesh.cylinder(
        footprint.point(end * 0.8 * half_length, front, height),
        footprint.point(end * 0.8 * half_length, -half_width, height),
        truss,
        IRON.with_brightness(1.6),
    );
}

fn lighting_bar(mesh: &mut SceneryMesh, footprint: OrientedBox, height: f32) {
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let front = TRUSS_FRONT * half_width;
    let truss = TRUSS_RADIUS * height;
    mesh.cylinder(
        footprint.point(-0.8 * half_length, front, height),
        footprint.point(0.8 * half_length, front, height),
        truss,
        IRON.with_brightness(1.6),
    );
    for light in -4..=4 {
        mesh.ellipsoid(
            footprint.point(0.17 * half_length * light as f32, front + truss, 0.93 * height),
            Vec3::splat(2.0 * truss),
            Material::Plain.coloured(0xfff0bf),
        );
    }
}

fn drums(mesh: &mut SceneryMesh, footprint: OrientedBox, deck: f32, height: f32) {
    let half_length = footprint.half_size.x;
    let half_width = footprint.half_size.y;
    let mut add_drum = |along: f32, across: f32, radius: f32| {
        let drum = footprint.point(along * half_length, across * half_width, 0.0).truncate();
        mesh.lathe(
            drum,
            &[
                at(radius * height, deck),
                at(radius * height, deck + 0.1 * height),
                at(0.0, deck + 0.1 * height),
            ],
            PALE_STONE,
        );
    };
    add_drum(0.0, 0.3, 0.09);
    add_drum(-0.07, 0.42, 0.06);
    add_drum(0.07, 0.42, 0.06);
}
