//! The ground itself.

use glam::Vec2;

use super::model::{Material, Model, Paint, at};
use super::outline::{Plot, all_over, hatching};
use throng_methods::geometry::{Area, Rect};
use throng_world::scene::{Decor, Scene, Surface};

pub const KERB: Paint = Material::Grain.of(0xf5ecd9);
const ROAD_PAINT: Paint = Material::Grain.of(0xf1ebdd);

pub fn paint(surface: Surface) -> Paint {
    match surface {
        Surface::Paving => Material::Paving.of(0xe9d9bb),
        Surface::Cobbles => Material::Cobbles.of(0xdfc9a8),
        Surface::Grass => Material::Grass.of(0xadba80),
        Surface::Earth => Material::Grain.of(0xcdb48e),
        Surface::Sand => Material::Grain.of(0xecd9ae),
        Surface::Boards => Material::Boards.of(0xcfae85),
        Surface::Track => Material::Grain.of(0xcf9a80),
        Surface::Road | Surface::Crossing => Material::Grain.of(0x9a9693),
    }
}

pub fn lay(model: &mut Model, scene: &Scene, view: Rect) {
    model.flat(&view.grown(1.0).corners(), 0.0, paint(scene.ground));
    for decor in &scene.decor {
        edge(model, decor, scene.ground);
    }
    scene.decor.iter().for_each(|decor| fill(model, decor));
    // Where the screen shows more than the scene, a kerb marks how far people go.
    if view.size().element_product() > 1.03 * scene.size.element_product() {
        let outline = scene.rect().corners();
        model.band(
            &outline,
            [at(view.size().max_element(), 0.0), at(0.3, 0.0)],
            [paint(Surface::Grass); 2],
        );
        model.moulding(&outline, &[at(0.3, 0.0), at(0.3, 0.1), at(0.0, 0.1), at(0.0, 0.0)], KERB);
    }
}

/// All edges go down before any fill, so that pieces which touch become one.
fn edge(model: &mut Model, decor: &Decor, ground: Surface) {
    let outline = decor.area.outline();
    match decor.look {
        Surface::Crossing => {}
        Surface::Earth | Surface::Sand => {
            let own = paint(decor.look);
            model.band(
                &outline,
                [at(0.5, 0.0), at(0.0, 0.0)],
                [paint(ground), Paint { colour: own.colour, ..paint(ground) }],
            );
        }
        _ => {
            model.band(&outline, [at(0.27, 0.0), at(0.22, 0.0)], [KERB.toned(0.84); 2]);
            model.band(&outline, [at(0.22, 0.0), at(0.0, 0.0)], [KERB; 2]);
        }
    }
}

fn fill(model: &mut Model, decor: &Decor) {
    let (outline, plot) = (decor.area.outline(), Plot::of(&decor.area));
    let mut surface = paint(decor.look);
    if matches!((decor.look, &decor.area), (Surface::Cobbles, Area::Circle { .. })) {
        surface.material = Material::Fan;
    }
    model.floor(&outline, 0.0, surface, (plot.centre, plot.along));
    for lane in (1..=3).filter(|_| decor.look == Surface::Track) {
        let inset = -1.25 * lane as f32;
        model.band(&outline, [at(inset + 0.035, 0.0), at(inset - 0.035, 0.0)], [ROAD_PAINT; 2]);
    }
    let mut stripe = |[a, b]: [Vec2; 2], width: f32| {
        let side = (b - a).normalize_or_zero().perp() * width / 2.0;
        model.flat(&[a - side, b - side, b + side, a + side], 0.0, ROAD_PAINT);
    };
    match decor.look {
        Surface::Road if plot.half.y > 2.0 => {
            let middle = plot.rectangle((-plot.half.x, -0.5), (plot.half.x, 0.5));
            all_over(&middle, plot.along, 3.0)
                .for_each(|dash| stripe([dash - plot.along * 0.7, dash + plot.along * 0.7], 0.14));
        }
        Surface::Crossing => hatching(&outline, plot.along.perp(), 1.0)
            .into_iter()
            .for_each(|line| stripe(line, 0.52)),
        _ => {}
    }
}
