//! Styles mode: a finger on the palette blends the crowd's style, and one on the ground draws its way.

mod palette;

pub use palette::{Collection, Corner, MOST_CORNERS, PaletteView};

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::Vec2;

use self::palette::Palette;
use super::Stage;
use throng_methods::geometry::{Rect, centroid};
use throng_methods::morph::{Ground, Model, Path};
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::World;

/// Metres: between the points of a drawn path, from the scene's edge to any path, and of the path
/// that is kept ready ahead of the crowd.
const PITCH: f32 = 0.6;
const BORDER: f32 = 3.0;
const AHEAD: f32 = 45.0;
const MOST_POINTS: usize = 600;
/// Metres a second at which even a crowd that stands goes along a drawn path.
const URGE: f32 = 0.8;

/// A blend that is wanted. Making it takes too long for a tick.
pub struct Mixture {
    pub styles: Collection,
    pub weights: Vec<f32>,
}

impl Mixture {
    pub fn model(&self) -> Option<Arc<Model>> {
        let parts =
            self.styles.iter().map(|style| &style.1.style).zip(self.weights.iter().copied());
        throng_methods::morph::blend(parts).map(|style| Arc::new(Model::new(style)))
    }
}

pub struct StylesMode {
    palette: Palette,
    /// The fingers that landed on the palette. The last has the puck.
    mixers: Vec<TouchId>,
    /// The puck's place in the last blend that was asked for, and whether that is still being made.
    asked: (Vec2, bool),
    /// The fingers on the ground, and what each has drawn.
    drawings: Vec<(TouchId, Vec<Vec2>)>,
    /// Metres of path beyond the end of what a visitor drew.
    undrawn: Option<f32>,
    /// What the crowd goes round when it has nowhere else to go.
    circuit: Vec<Vec2>,
}

impl StylesMode {
    /// `styles` must not be empty.
    pub fn new(styles: Collection, along: Vec2, stage: &Stage, world: &mut World) -> Self {
        let circuit = circuit(stage, world);
        let first = Arc::clone(&styles[0].1);
        world.start_flow(
            first,
            Ground::Along(Path::new(&[&circuit[..], &circuit].concat(), 0.0)),
            world.ticks,
        );
        let palette = Palette::new(styles, along);
        Self {
            asked: (palette.puck, false),
            palette,
            mixers: Vec::new(),
            drawings: Vec::new(),
            undrawn: None,
            circuit,
        }
    }

    pub fn touch(&mut self, touch: &Touch, stage: &Stage, world: &mut World) {
        let (at, (centre, radius)) =
            (stage.world_from_screen(touch.position), Palette::disc(stage));
        match touch.phase {
            Phase::Down if at.distance(centre) < radius => self.mixers.push(touch.id),
            Phase::Down => self.drawings.push((touch.id, Vec::new())),
            _ => {}
        }
        if self.mixers.last() == Some(&touch.id) && touch.phase != Phase::Cancel {
            self.palette.aim_at(at, stage);
        }
        self.mixers.retain(|&finger| finger != touch.id || !touch.phase.is_end());
        let Some(index) = self.drawings.iter().position(|drawing| drawing.0 == touch.id) else {
            return;
        };
        let (points, at) = (&mut self.drawings[index].1, walkable(at, stage, world));
        if points.len() < MOST_POINTS && points.last().is_none_or(|last| last.distance(at) > PITCH)
        {
            points.push(at);
        }
        if touch.phase.is_end() {
            let points = self.drawings.remove(index).1;
            if touch.phase == Phase::Up {
                self.follow(points, stage, world);
            }
        }
    }

    /// A path that ends where it began is gone round until another is drawn.
    fn follow(&mut self, mut points: Vec<Vec2>, stage: &Stage, world: &mut World) {
        let is_loop = points.len() > 25 && points[0].distance(points[points.len() - 1]) < 3.0;
        self.circuit = if is_loop { points.clone() } else { circuit(stage, world) };
        let middle = centroid(world.agents.position.iter().copied());
        // Whoever draws from the crowd's edge does not mean its middle to go there first.
        let near = points.iter().take_while(|point| point.distance(middle) < 5.0).count();
        points.splice(..near.min(points.len() - 1), [middle]);
        if let Some(flow) = &mut world.flow {
            flow.synthesis.follow(Path::new(&points, URGE), &world.agents.position);
            self.undrawn = Some(0.0);
        }
    }

    pub fn tick(&mut self, world: &mut World) {
        self.palette.tick();
        let Some((path, progress)) = world.flow.as_mut().and_then(|flow| flow.synthesis.path_mut())
        else {
            return;
        };
        if self.undrawn.is_some_and(|undrawn| progress > path.end() - undrawn) {
            (self.undrawn, path.urge) = (None, 0.0);
        }
        if path.end() < progress + AHEAD {
            let (before, end) = (path.end(), path.at(path.end()));
            let nearest = (0..self.circuit.len()).min_by(|&a, &b| {
                self.circuit[a].distance(end).total_cmp(&self.circuit[b].distance(end))
            });
            // It joins a little further on, so that it need not turn sharply there.
            let onward = self.circuit.iter().cycle().skip(nearest.unwrap_or(0) + 4);
            path.extend(&onward.take(self.circuit.len()).copied().collect::<Vec<_>>());
            self.undrawn = self.undrawn.map(|undrawn| undrawn + path.end() - before);
        }
    }

    /// One at a time, so that a quick hand never has a queue of blends behind it.
    pub fn take_mixture(&mut self) -> Option<Mixture> {
        (!self.asked.1 && self.asked.0 != self.palette.puck).then(|| {
            self.asked = (self.palette.puck, true);
            Mixture { styles: Arc::clone(&self.palette.styles), weights: self.palette.weights() }
        })
    }

    pub fn restyle(&mut self, model: Option<Arc<Model>>, world: &mut World) {
        let is_awaited = std::mem::take(&mut self.asked.1);
        if let (Some(flow), Some(model)) = (&mut world.flow, model.filter(|_| is_awaited)) {
            flow.synthesis.restyle(model);
        }
    }

    pub fn palette(&self, stage: &Stage) -> PaletteView {
        self.palette.view(stage, !self.mixers.is_empty())
    }

    /// The dots of what is being drawn and of what is left to walk, each with its metres from the crowd.
    pub fn dots(&self, world: &World) -> Vec<(Vec2, f32)> {
        let mut dots: Vec<_> = self
            .drawings
            .iter()
            .flat_map(|drawing| &drawing.1)
            .map(|&point| (point, f32::MAX))
            .collect();
        if let (Some(undrawn), Some(flow)) = (self.undrawn, &world.flow)
            && let Ground::Along(path) = flow.synthesis.ground()
        {
            let (progress, end) = (flow.synthesis.progress(), path.end() - undrawn);
            let places =
                (0..).map(|dot| end - dot as f32 * PITCH).take_while(|&place| place > progress);
            dots.extend(places.map(|place| (path.at(place), place - progress)));
        }
        dots
    }
}

/// Clear of the scene's edge, and of the palette.
fn walkable(point: Vec2, stage: &Stage, world: &World) -> Vec2 {
    let (centre, radius) = Palette::disc(stage);
    let inner = world.scene.rect().grown(-BORDER.min(0.25 * world.scene.size.min_element()));
    let (away, distance) = (inner.clamp(point) - centre).normalize_and_length();
    inner.clamp(centre + away * distance.max(radius + BORDER))
}

/// An oval in the ground that the palette leaves free, starting on the near side.
fn circuit(stage: &Stage, world: &World) -> Vec<Vec2> {
    let (clear, (centre, radius)) = (crate::clear_ground(stage).grown(0.8), Palette::disc(stage));
    let scene = Rect::around(world.scene.rect().corners().map(|corner| clear.clamp(corner)));
    let right = if centre.x > scene.centre().x + 1.0 {
        (centre.x - radius).clamp(scene.centre().x, scene.max.x)
    } else {
        scene.max.x
    };
    let free = Rect { max: scene.max.with_x(right), ..scene };
    let radii = (free.size() / 2.0 - 4.8).max(free.size() / 5.0);
    (0..80_u8)
        .map(|step| free.centre() + Vec2::from_angle(TAU * (0.25 - f32::from(step) / 80.0)) * radii)
        .collect()
}
