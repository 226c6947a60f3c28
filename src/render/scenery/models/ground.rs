//! The ground, with the roads, lawns and other decorative areas that are laid on it.

use glam::{Vec2, vec2};
use throng_methods::geometry::{Area, Rect};
use throng_world::scene::{Decor, GroundSurface, Scene};

use super::paints::PALE_STONE;
use crate::render::scenery::mesh::{SceneryMesh, at};
use crate::render::scenery::outline::{OrientedBox, hatching, points_inside};
use crate::render::scenery::paint::{Material, Paint};

const ROAD_PAINT: Paint = Material::Grain.coloured(0xf1ebdd);

pub fn surface_paint(surface: GroundSurface) -> Paint {
    match surface {
        GroundSurface::Paving => Material::Paving.coloured(0xe9d9bb),
        GroundSurface::Cobbles => Material::Cobbles.coloured(0xdfc9a8),
        GroundSurface::Grass => Material::Grass.coloured(0xadba80),
        GroundSurface::Earth => Material::Grain.coloured(0xcdb48e),
        GroundSurface::Sand => Material::Grain.coloured(0xecd9ae),
        GroundSurface::Boards => Material::Boards.coloured(0xcfae85),
        GroundSurface::Track => Material::Grain.coloured(0xcf9a80),
        GroundSurface::Road | GroundSurface::Crossing => Material::Grain.coloured(0x9a9693),
    }
}

/// Covers all of `view`, which is the ground that the screen shows.
pub fn add_ground(mesh: &mut SceneryMesh, scene: &Scene, view: Rect) {
    mesh.polygon(&view.grown(1.0).corners(), 0.0, surface_paint(scene.ground));
    // All borders go down before any surface, so that areas which touch merge into one.
    for decor in &scene.decor {
        add_border(mesh, decor, scene.ground);
    }
    for decor in &scene.decor {
        add_surface(mesh, decor);
    }
    // Where the screen shows more than the scene, a kerb marks how far people go.
    if view.size().element_product() > 1.03 * scene.size.element_product() {
        let outline = scene.rect().corners();
        mesh.band(
            &outline,
            [at(view.size().max_element(), 0.0), at(0.3, 0.0)],
            [surface_paint(GroundSurface::Grass); 2],
        );
        mesh.sweep(&outline, &[at(0.3, 0.0), at(0.3, 0.1), at(0.0, 0.1), at(0.0, 0.0)], PALE_STONE);
    }
}

/// Earth and sand blend into the ground round them, and most other surfaces have a kerb.
fn add_border(mesh: &mut SceneryMesh, decor: &Decor, ground: GroundSurface) {
    let outline = decor.area.outline();
    match decor.look {
        GroundSurface::Crossing => {}
        GroundSurface::Earth | GroundSurface::Sand => {
            let own = surface_paint(decor.look);
            mesh.band(
                &outline,
                [at(0.5, 0.0), at(0.0, 0.0)],
                [surface_paint(ground), Paint { colour: own.colour, ..surface_paint(ground) }],
            );
        }
        _ => {
            mesh.band(
                &outline,
                [at(0.27, 0.0), at(0.22, 0.0)],
                [PALE_STONE.with_brightness(0.84); 2],
            );
            mesh.band(&outline, [at(0.22, 0.0), at(0.0, 0.0)], [PALE_STONE; 2]);
        }
    }
}

fn add_surface(mesh: &mut SceneryMesh, decor: &Decor) {
    let outline = decor.area.outline();
    let footprint = OrientedBox::around(&decor.area);
    let mut paint = surface_paint(decor.look);
    if matches!((decor.look, &decor.area), (GroundSurface::Cobbles, Area::Circle { .. })) {
        paint.material = Material::CobbleRings;
    }
    mesh.aligned_polygon(&outline, 0.0, paint, footprint.centre, footprint.axis);
    add_markings(mesh, decor.look, &outline, footprint);
}

/// Paints the lanes of a running track, the centre line of a road or the stripes of a crossing.
fn add_markings(
    mesh: &mut SceneryMesh,
    surface: GroundSurface,
    outline: &[Vec2],
    footprint: OrientedBox,
) {
    let mut stripe = |[a, b]: [Vec2; 2], width: f32| {
        let side = (b - a).normalize_or_zero().perp() * width / 2.0;
        mesh.polygon(&[a - side, b - side, b + side, a + side], 0.0, ROAD_PAINT);
    };
    match surface {
        GroundSurface::Track => {
            for lane in 1..=3 {
                let inset = -1.25 * lane as f32;
                mesh.band(
                    outline,
                    [at(inset + 0.035, 0.0), at(inset - 0.035, 0.0)],
                    [ROAD_PAINT; 2],
                );
            }
        }
        GroundSurface::Road if footprint.half_size.y > 2.0 => {
            let middle = footprint
                .rectangle(vec2(-footprint.half_size.x, -0.5), vec2(footprint.half_size.x, 0.5));
            for dash in points_inside(&middle, footprint.axis, 3.0) {
                stripe([dash - footprint.axis * 0.7, dash + footprint.axis * 0.7], 0.14);
            }
        }
        GroundSurface::Crossing => {
            for line in hatching(outline, footprint.axis.perp(), 1.0) {
                stripe(line, 0.52);
            }
        }
        _ => {}
    }
}
