//! Chooses the model for each thing in a scene.

use throng_methods::geometry::{Area, Rect, hash_bits};
use throng_methods::motion::Action;
use throng_world::Prop;
use throng_world::scene::{GroundSurface, Obstacle, ObstacleLook, Scene};

use super::{buildings, car, fairground, furniture, ground, mouse, museum, nature, patches};
use crate::render::scenery::mesh::SceneryMesh;

/// Adds everything in a scene that never moves. `view` is the ground that the screen shows.
pub fn add_static_scenery(mesh: &mut SceneryMesh, scene: &Scene, view: Rect) {
    ground::add_ground(mesh, scene, view);
    for checkpoint in &scene.checkpoints {
        patches::checkpoint(mesh, checkpoint);
    }
    for patch in scene.patches.iter().filter(|patch| patch.route.is_none()) {
        let outline = patch.area.outline();
        let beneath = scene
            .decor
            .iter()
            .rfind(|decor| outline.iter().all(|&corner| decor.area.contains(corner)));
        patches::patch(mesh, patch, beneath.map_or(scene.ground, |decor| decor.look));
    }
    for (obstacle, index) in
        scene.obstacles.iter().zip(0..).filter(|(obstacle, _)| obstacle.is_static())
    {
        add_obstacle(
            mesh,
            obstacle,
            obstacle.look.unwrap_or_else(|| default_look(&obstacle.area)),
            hash_bits(index),
        );
    }
}

/// Adds a moving prop in its own coordinates. A patch that people jump over is shown as a mouse.
pub fn add_moving_prop(mesh: &mut SceneryMesh, prop: &Prop, seed: u32) {
    match prop {
        Prop::Patch(patch) if patch.footing.action == Some(Action::Jump) => {
            mouse::mouse(mesh, &patch.area)
        }
        Prop::Patch(patch) => patches::patch(mesh, patch, GroundSurface::Paving),
        Prop::Obstacle(obstacle) => {
            let is_boxy =
                matches!(&obstacle.area, Area::Polygon(polygon) if polygon.corners().len() == 4);
            let default_look = if obstacle.movable {
                ObstacleLook::Planter
            } else if is_boxy {
                ObstacleLook::Car
            } else {
                ObstacleLook::Rock
            };
            add_obstacle(mesh, obstacle, obstacle.look.unwrap_or(default_look), seed);
        }
    }
}

fn add_obstacle(mesh: &mut SceneryMesh, obstacle: &Obstacle, look: ObstacleLook, seed: u32) {
    let area = &obstacle.area;
    let height = |default: f32| obstacle.height.unwrap_or(default);
    match look {
        ObstacleLook::Tree => nature::tree(mesh, area, height(4.4), seed),
        ObstacleLook::Pine => nature::pine(mesh, area, height(5.0), seed),
        ObstacleLook::Planter => nature::planter(mesh, area, seed),
        ObstacleLook::Hedge => nature::hedge(mesh, area, height(1.15), seed),
        ObstacleLook::Rock => nature::rock(mesh, area, height(1.1), seed),
        ObstacleLook::Fountain => furniture::fountain(mesh, area),
        ObstacleLook::Bench => furniture::bench(mesh, area),
        ObstacleLook::Lamp => furniture::lamp(mesh, area, height(3.2)),
        ObstacleLook::Stall => fairground::stall(mesh, area, seed),
        ObstacleLook::Tent => fairground::tent(mesh, area, height(4.5), seed),
        ObstacleLook::Stage => fairground::stage(mesh, area, height(6.0)),
        ObstacleLook::Wall => buildings::wall(mesh, area, height(1.1)),
        ObstacleLook::Tower => buildings::tower(mesh, area, height(3.6)),
        ObstacleLook::Building => buildings::building(mesh, area, height(2.5), seed),
        ObstacleLook::Car => car::car(mesh, area, seed),
        ObstacleLook::Column => museum::column(mesh, area, height(6.5)),
        ObstacleLook::Partition => museum::partition(mesh, area, height(1.3)),
        ObstacleLook::Picture => museum::painting(mesh, area, seed),
        ObstacleLook::Signpost => museum::signpost(mesh, area),
    }
}

/// Chooses a look from an obstacle's shape, so that a scene which names none still looks like a
/// place.
fn default_look(area: &Area) -> ObstacleLook {
    match area {
        Area::Circle { radius: ..0.7, .. } => ObstacleLook::Tree,
        Area::Circle { .. } => ObstacleLook::Planter,
        Area::Polygon(polygon) => {
            let perimeter: f32 = polygon.sides().map(|(a, b)| a.distance(b)).sum();
            // For a long, thin shape the ratio is about half its thickness in metres.
            if polygon.signed_area() / perimeter < 1.0 {
                ObstacleLook::Wall
            } else {
                ObstacleLook::Building
            }
        }
    }
}
