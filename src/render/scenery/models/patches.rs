//! Patches of ground that are not simply walked over, such as pools, nets and belts, and the
//! checkpoints of a course.

use glam::{Vec2, Vec3};
use throng_methods::geometry::{Area, hash_direction, hash_fraction};
use throng_methods::motion::Action;
use throng_world::scene::{Checkpoint, GroundSurface, Patch};

use super::ground::surface_paint;
use super::nature::foliage;
use super::paints::{BARK, DEEP_WATER, PALE_STONE, SHALLOW_WATER, TIMBER};
use crate::render::scenery::mesh::{SceneryMesh, at};
use crate::render::scenery::outline::{
    OrientedBox, hatching, offset, points_along, points_inside, sides,
};
use crate::render::scenery::paint::{Material, Paint};

/// Adds the model that suits the way a patch is crossed. `ground` is the surface round the patch.
pub fn patch(mesh: &mut SceneryMesh, patch: &Patch, ground: GroundSurface) {
    let footprint = OrientedBox::around(&patch.area);
    let outline = patch.area.outline();
    match (patch.footing.action, &patch.area) {
        (Some(Action::Swim), _) => pool(mesh, &outline, footprint, ground),
        (Some(Action::Crawl), _) => net(mesh, &outline, footprint),
        (Some(Action::Duck), &Area::Circle { centre, radius }) => {
            low_branches(mesh, centre, radius)
        }
        (Some(Action::Duck), _) => bars(mesh, &outline, footprint, 1.35, 1.3),
        (Some(Action::Jump), _) => bars(mesh, &outline, footprint, 0.4, 3.0),
        (Some(Action::ClimbUp), _) => platform(mesh, &outline),
        (Some(Action::ClimbDown), _) => pit(mesh, &outline, footprint),
        (None, _) if patch.footing.ground_velocity != Vec2::ZERO => belt(mesh, &outline),
        (None | Some(Action::Fight), _) => {
            mesh.polygon(&outline, 0.0, Material::Grain.coloured(0xa9bcc0))
        }
    }
    if patch.footing.one_way != Vec2::ZERO && patch.footing.ground_velocity == Vec2::ZERO {
        one_way_arrows(mesh, &outline, footprint, patch.footing.one_way);
    }
}

/// A conveyor belt. Its moving chevrons are drawn as marks.
fn belt(mesh: &mut SceneryMesh, outline: &[Vec2]) {
    mesh.polygon(outline, 0.0, Material::Grain.coloured(0x6c6f78));
    mesh.sweep(
        outline,
        &[at(0.18, 0.0), at(0.18, 0.05), at(0.0, 0.05)],
        Material::Plain.coloured(0xd5d6d2),
    );
    mesh.band(outline, [at(0.0, 0.0), at(-0.08, 0.0)], [Material::Plain.coloured(0xd9c07a); 2]);
}

fn one_way_arrows(
    mesh: &mut SceneryMesh,
    outline: &[Vec2],
    footprint: OrientedBox,
    direction: Vec2,
) {
    let size = footprint.half_size.y.min(1.0).max(footprint.half_size.y / 10.0);
    mesh.band(outline, [at(0.0, 0.0), at(-0.08, 0.0)], [PALE_STONE; 2]);
    for centre in points_inside(outline, direction, 2.4 * size) {
        let corners = [
            (-0.7, -0.14),
            (0.1, -0.14),
            (0.1, -0.45),
            (0.7, 0.0),
            (0.1, 0.45),
            (0.1, 0.14),
            (-0.7, 0.14),
        ];
        mesh.polygon(
            &corners.map(|corner| centre + direction.rotate(corner.into()) * size),
            0.01,
            PALE_STONE,
        );
    }
}

/// A medallion in the ground, with studs in the shape of the figure that the crowd must form there.
pub fn checkpoint(mesh: &mut SceneryMesh, checkpoint: &Checkpoint) {
    let footprint = OrientedBox::around(&checkpoint.area);
    let outline = checkpoint.area.outline();
    let inlay = Material::Plain.coloured(0xa5794e);
    mesh.polygon(&outline, 0.0, PALE_STONE);
    mesh.band(&outline, [at(0.0, 0.0), at(-0.12, 0.0)], [inlay; 2]);
    mesh.band(&outline, [at(-0.22, 0.0), at(-0.26, 0.0)], [inlay; 2]);
    let studs = checkpoint.figure.lay_out(121, 1.0, 1.0, Vec2::X, Vec2::MAX).slots;
    let scale =
        0.74 * footprint.half_size.y / studs.iter().map(|stud| stud.length()).fold(1.0, f32::max);
    for stud in studs {
        mesh.lathe(footprint.centre + stud * scale, &[at(0.44 * scale, 0.0), at(0.0, 0.0)], inlay);
    }
}

/// Water that is shallow at its edge. It has a natural shore in grass or earth, and a kerb
/// elsewhere.
fn pool(mesh: &mut SceneryMesh, outline: &[Vec2], footprint: OrientedBox, ground: GroundSurface) {
    let perimeter: f32 = sides(outline).map(|(a, b)| a.distance(b)).sum();
    let area: f32 = sides(outline)
        .map(|(a, b)| (a - footprint.centre).perp_dot(b - footprint.centre) / 2.0)
        .sum();
    let shallows = (0.7 * area / perimeter).min(1.1);
    mesh.polygon(outline, 0.0, DEEP_WATER);
    mesh.band(outline, [at(0.0, 0.0), at(-shallows, 0.0)], [SHALLOW_WATER, DEEP_WATER]);
    if matches!(ground, GroundSurface::Grass | GroundSurface::Earth) {
        pebble_shore(mesh, outline, ground);
    } else {
        mesh.sweep(
            outline,
            &[at(0.28, 0.0), at(0.28, 0.1), at(0.0, 0.1), at(0.0, 0.0)],
            PALE_STONE,
        );
    }
}

fn pebble_shore(mesh: &mut SceneryMesh, outline: &[Vec2], ground: GroundSurface) {
    let shingle =
        Paint { colour: surface_paint(GroundSurface::Sand).colour * 0.92, ..surface_paint(ground) };
    mesh.band(outline, [at(0.55, 0.0), at(0.0, 0.0)], [surface_paint(ground), shingle]);
    for (position, pebble) in
        points_along(&offset(outline, 0.1), 0.45_f32.max(6.0 * mesh.metres_per_pixel))
            .into_iter()
            .zip(0..)
    {
        let size = 0.22 * hash_fraction(pebble).powi(3) + 0.05;
        let stone =
            Material::Grain.coloured(0xc9c0b0).with_brightness(0.85 + 0.2 * hash_fraction(!pebble));
        mesh.ellipsoid(
            (position + hash_direction(pebble) * 0.18).extend(0.0),
            Vec3::new(1.2, 1.0, 0.6) * size,
            stone,
        );
    }
}

/// A sagging rope net on posts, to crawl under.
fn net(mesh: &mut SceneryMesh, outline: &[Vec2], footprint: OrientedBox) {
    const HEIGHT: f32 = 0.85;
    let rope = Material::Plain.coloured(0x6e6248);
    mesh.polygon(outline, 0.0, surface_paint(GroundSurface::Earth));
    let spacing = 0.5_f32.max(7.0 * mesh.metres_per_pixel);
    for along in [Vec2::ONE, Vec2::new(1.0, -1.0)]
        .map(|diagonal| footprint.axis.rotate(diagonal.normalize()))
    {
        for [a, b] in hatching(outline, along, spacing) {
            let sagging = |step: u32| {
                let t = step as f32 / 6.0;
                a.lerp(b, t).extend(HEIGHT - (0.04 * a.distance(b)).min(0.16) * 4.0 * t * (1.0 - t))
            };
            for step in 0..6 {
                mesh.cylinder(sagging(step), sagging(step + 1), 0.018, rope);
            }
        }
    }
    for (a, b) in sides(outline) {
        mesh.cylinder(a.extend(HEIGHT), b.extend(HEIGHT), 0.035, rope);
    }
    for foot in points_along(outline, 2.4) {
        post(mesh, foot, HEIGHT + 0.15);
    }
}

/// A small tree with low, spreading branches to duck under.
fn low_branches(mesh: &mut SceneryMesh, centre: Vec2, radius: f32) {
    let seed = centre.x.to_bits() ^ centre.y.to_bits().rotate_left(9);
    mesh.lathe(centre, &[at(0.1, 0.0), at(0.08, 1.8), at(0.0, 1.85)], BARK);
    for branch in 0..7 {
        let random = |which: u32| hash_fraction(seed ^ (branch * 16 + which));
        let out = Vec2::from_angle(0.9 * branch as f32 + 0.5 * random(0))
            * radius
            * (0.8 + 0.15 * random(1));
        let along = |t: f32| (centre + out * t).extend(1.75 - 0.35 * t * t);
        mesh.cylinder(along(0.0), along(1.0), 0.04, BARK);
        for tuft in 0..9 {
            let aside =
                (out.perp() * (0.2 + 0.05 * tuft as f32) * (random(tuft + 2) - 0.5)).extend(0.05);
            let size = radius.min(3.0) * (0.09 + 0.06 * random(tuft + 8));
            mesh.ellipsoid(
                along(0.3 + 0.085 * tuft as f32) + aside,
                Vec3::new(size, size, 0.55 * size),
                foliage(seed).with_brightness(0.98 + 0.2 * random(tuft + 3)),
            );
        }
    }
}

/// Striped poles on posts: low ones to jump, high ones to duck under.
fn bars(
    mesh: &mut SceneryMesh,
    outline: &[Vec2],
    footprint: OrientedBox,
    height: f32,
    spacing: f32,
) {
    mesh.polygon(outline, 0.0, surface_paint(GroundSurface::Sand));
    mesh.band(outline, [at(0.0, 0.0), at(-0.07, 0.0)], [PALE_STONE; 2]);
    let pole = Material::Stripes.coloured(if height < 1.0 { 0xbf6f5c } else { 0x6f8aa8 });
    for [a, b] in hatching(outline, footprint.axis, spacing) {
        mesh.cylinder(a.extend(height), b.extend(height), 0.075, pole);
        let spans = (a.distance(b) / 4.0).ceil();
        for span in 0..=spans as u32 {
            post(mesh, a.lerp(b, span as f32 / spans), height + 0.15);
        }
    }
}

/// A wooden platform to climb onto.
fn platform(mesh: &mut SceneryMesh, outline: &[Vec2]) {
    let top = Action::ClimbUp.elevation();
    mesh.prism(outline, 0.0..top, TIMBER.with_brightness(0.92), TIMBER.with_brightness(1.1));
    mesh.sweep(
        outline,
        &[at(0.03, top - 0.14), at(0.03, top + 0.02), at(-0.16, top + 0.02)],
        Material::Grain.coloured(0x9c7650),
    );
    for foot in points_along(outline, 1.6) {
        post(mesh, foot, top + 0.03);
    }
}

/// A pit to climb into. It is modelled flat, and its material tells the shaders how deep it is.
fn pit(mesh: &mut SceneryMesh, outline: &[Vec2], footprint: OrientedBox) {
    let floor = Material::Sunken.coloured(0xd9bf92);
    mesh.polygon(outline, 0.0, floor);
    mesh.band(
        outline,
        [at(0.0, 0.0), at(-0.6_f32.min(0.6 * footprint.half_size.y), 0.0)],
        [Material::Sunken.coloured(0x8f7459), floor],
    );
    for (a, b) in sides(&offset(outline, 0.08)) {
        mesh.cylinder(a.extend(0.02), b.extend(0.02), 0.11, Material::Grain.coloured(0x9c7650));
    }
}

fn post(mesh: &mut SceneryMesh, foot: Vec2, height: f32) {
    mesh.lathe(
        foot,
        &[at(0.085, 0.0), at(0.085, height), at(0.0, height + 0.02)],
        Material::Grain.coloured(0xa07c55),
    );
}
