//! Which model stands for each thing in a scene.

use super::model::Model;
use super::{buildings, furniture, gallery, ground, nature, patches, traffic};
use throng_methods::geometry::{Area, Rect, scramble};
use throng_methods::motion::Action;
use throng_world::Prop;
use throng_world::scene::{Look, Obstacle, Scene, Surface};

/// Everything that stands still.
pub fn still(model: &mut Model, scene: &Scene, view: Rect) {
    ground::lay(model, scene, view);
    scene.checkpoints.iter().for_each(|checkpoint| patches::checkpoint(model, checkpoint));
    for patch in scene.patches.iter().filter(|patch| patch.route.is_none()) {
        let outline = patch.area.outline();
        let beneath = scene
            .decor
            .iter()
            .rfind(|decor| outline.iter().all(|&corner| decor.area.contains(corner)));
        patches::build(model, patch, beneath.map_or(scene.ground, |decor| decor.look));
    }
    for (obstacle, index) in
        scene.obstacles.iter().zip(0..).filter(|(obstacle, _)| obstacle.is_still())
    {
        build(
            model,
            obstacle,
            obstacle.look.unwrap_or_else(|| usual_look(&obstacle.area)),
            scramble(index),
        );
    }
}

pub fn moving(model: &mut Model, prop: &Prop, index: u32) {
    match prop {
        Prop::Patch(patch) if patch.footing.action == Some(Action::Jump) => {
            traffic::mouse(model, &patch.area)
        }
        Prop::Patch(patch) => patches::build(model, patch, Surface::Paving),
        Prop::Obstacle(obstacle) => {
            let is_boxy =
                matches!(&obstacle.area, Area::Polygon(polygon) if polygon.corners().len() == 4);
            let usual = if obstacle.movable {
                Look::Planter
            } else if is_boxy {
                Look::Car
            } else {
                Look::Rock
            };
            build(model, obstacle, obstacle.look.unwrap_or(usual), index);
        }
    }
}

fn build(model: &mut Model, obstacle: &Obstacle, look: Look, seed: u32) {
    let area = &obstacle.area;
    let height = |usual: f32| obstacle.height.unwrap_or(usual);
    match look {
        Look::Tree => nature::tree(model, area, height(4.4), seed),
        Look::Pine => nature::pine(model, area, height(5.0), seed),
        Look::Planter => nature::planter(model, area, seed),
        Look::Hedge => nature::hedge(model, area, height(1.15), seed),
        Look::Rock => nature::rock(model, area, height(1.1), seed),
        Look::Fountain => furniture::fountain(model, area),
        Look::Bench => furniture::bench(model, area),
        Look::Lamp => furniture::lamp(model, area, height(3.2)),
        Look::Stall => furniture::stall(model, area, seed),
        Look::Tent => furniture::tent(model, area, height(4.5), seed),
        Look::Stage => furniture::stage(model, area, height(6.0)),
        Look::Wall => buildings::wall(model, area, height(1.1)),
        Look::Tower => buildings::tower(model, area, height(3.6)),
        Look::Building => buildings::building(model, area, height(2.5), seed),
        Look::Car => traffic::car(model, area, seed),
        Look::Column => gallery::column(model, area, height(6.5)),
        Look::Partition => gallery::partition(model, area, height(1.3)),
        Look::Picture => gallery::picture(model, area, seed),
        Look::Signpost => gallery::signpost(model, area),
    }
}

/// A plain scene still looks like a place.
fn usual_look(area: &Area) -> Look {
    match area {
        Area::Circle { radius: ..0.7, .. } => Look::Tree,
        Area::Circle { .. } => Look::Planter,
        Area::Polygon(polygon) => {
            let perimeter: f32 = polygon.sides().map(|(a, b)| a.distance(b)).sum();
            if polygon.signed_area() / perimeter < 1.0 { Look::Wall } else { Look::Building }
        }
    }
}
