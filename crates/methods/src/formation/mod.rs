//! A crowd's formation (Henry 2016, chapter 3): a mesh that fingers deform, with a slot on it for
//! each person.
//!
//! In each tick the handles advance along the fingers' trails, the mesh follows them as rigidly as
//! it can, and the obstacles' velocity field bends it. The slots then move with the mesh and are
//! kept apart.

mod band_matrix;
mod controls;
mod deformation;
mod figure;
mod flick;
mod grip;
mod loose_layout;
mod mesh;
mod mouth_animation;
mod pace;
mod placement;
mod playback;
mod slots;
mod stencil;
mod surroundings;
mod tearing;
mod trail;

pub use deformation::{Deformer, Pin};
pub use figure::Figure;
use glam::Vec2;
pub use grip::{Grips, Handle};
pub use mesh::Mesh;
pub use pace::Pace;
pub use placement::{Footprint, NoRoom, Packing, SlotLayout, find_free_places, square_layout};
pub use playback::FormationMotion;
pub use slots::Slots;
pub use stencil::Stencil;
pub use surroundings::Surroundings;
pub use tearing::TornPiece;

use self::controls::Controls;
use self::mesh::Wireframe;
use self::mouth_animation::MouthAnimation;
use self::playback::MotionPlayback;
use self::tearing::StretchedMesh;
use crate::geometry::{Rect, centroid};

/// The share of its size by which a formation may be squashed against the edge of the scene.
const MAX_OVERHANG: f32 = 0.08;
/// In each tick, a vertex's bend moves this share of the way to the obstacles' push.
const BEND_RATE: f32 = 0.15;
/// The far side of a turning mesh may move at this multiple of the pace's limit.
const MAX_VERTEX_SPEED: f32 = 1.25;

/// A motion is played at no more than this multiple of the pace's limit. People can keep up with it
/// because they hurry.
const MAX_PLAYBACK_SPEED: f32 = 1.3;

/// A motion that leaves no slot further from the mesh than this many metres has not reshaped it.
const NEGLIGIBLE_OFFSET: f32 = 0.1;

/// A mesh, the grips that deform it, and the slots that it carries.
pub struct Formation {
    pub grips: Grips,
    pub slots: Slots,
    mesh: Mesh,
    wireframe: Wireframe,
    mouth: Option<MouthAnimation>,
    playback: Option<MotionPlayback>,
    deformer: Deformer,
    controls: Controls,
    /// The vertices as the handles or the playback have put them.
    shape: Vec<Vec2>,
    /// How far the obstacles have pushed each vertex from `shape`.
    bends: Vec<Vec2>,
    /// The final vertices: `shape` plus `bends`.
    bent: Vec<Vec2>,
    /// A factor of up to 1 on the handles' speed. It falls while they swing the mesh faster than
    /// people can follow.
    speed_factor: f32,
    /// The smoothed velocity of the mesh, as a share of the cruising speed.
    travel: Vec2,
    /// The metres that the mesh moved in the latest tick.
    latest_step: f32,
    spacing: f32,
}

impl Formation {
    /// A formation with a slot at each of `places`, for bodies of `radius`, about `spacing` apart.
    pub fn new(places: &[Vec2], spacing: f32, radius: f32) -> Self {
        let mesh = Mesh::over(places, spacing);
        Self {
            grips: Grips::default(),
            slots: Slots::new(
                places.iter().map(|&place| (mesh.anchor_as_built(place), place)),
                spacing,
                radius,
            ),
            wireframe: mesh.wireframe(places, spacing),
            mouth: None,
            playback: None,
            deformer: Deformer::default(),
            controls: Controls::default(),
            shape: mesh.rest.clone(),
            bends: vec![Vec2::ZERO; mesh.rest.len()],
            bent: mesh.rest.clone(),
            mesh,
            speed_factor: 1.0,
            travel: Vec2::ZERO,
            latest_step: 0.0,
            spacing,
        }
    }

    /// Replaces the mesh and the slots with new ones, and keeps the grips.
    pub fn replace(&mut self, places: &[Vec2], spacing: f32, radius: f32) {
        let grips = std::mem::take(&mut self.grips);
        *self = Self { grips, travel: self.travel, ..Self::new(places, spacing, radius) };
        self.grips.mark_changed();
    }

    /// Starts to animate a mouth figure that has just been laid out, opening towards `heading`.
    pub fn animate_mouth(&mut self, heading: Vec2) {
        self.mouth = Some(MouthAnimation::new(
            &self.slots.places,
            self.wireframe.node_positions(&self.shape),
            heading,
        ));
    }

    /// Releases all grips and starts to play a motion. `pace` is a share of the cruising speed.
    pub fn play(&mut self, motion: FormationMotion, pace: f32) {
        self.grips.clear();
        self.grips.take_changed();
        self.stop_playback();
        self.commit_rest_shape();
        let starts: Vec<Vec2> = self.unbent_slots().collect();
        self.playback = Some(MotionPlayback::new(motion, &starts, pace));
    }

    /// Where the centre will be when the motion that is playing ends.
    pub fn playback_destination(&self) -> Option<Vec2> {
        let centre =
            centroid(self.slots.anchors.iter().map(|anchor| anchor.position_on(&self.mesh.rest)));
        self.playback.as_ref().map(|playback| playback.final_transform().transform_point2(centre))
    }

    pub fn is_playing(&self) -> bool {
        self.playback.is_some()
    }

    /// Whether no grip holds the formation and no motion is playing.
    pub fn is_free(&self) -> bool {
        self.grips.is_empty() && !self.is_playing()
    }

    /// Stops the motion that is playing, if any. If it has changed the crowd's size or shape, the
    /// mesh is rebuilt to suit.
    pub fn stop_playback(&mut self) {
        if let Some(mut playback) = self.playback.take() {
            let growth = playback.advance(0.0).matrix2.determinant().abs().sqrt();
            if (growth - 1.0).abs() > 0.01 || playback.largest_offset() > NEGLIGIBLE_OFFSET {
                let places = self.unbent_slots().enumerate();
                self.replace(
                    &places.map(|(slot, place)| place + playback.offset(slot)).collect::<Vec<_>>(),
                    self.spacing * growth,
                    self.slots.radius(),
                );
            }
            self.grips.mark_changed();
        }
    }

    /// The metres per tick at which it would like to move, to keep up with the hand or with the
    /// motion that is playing. `cruise` is the crowd's usual speed in the same unit.
    pub fn wanted_speed(&self, cruise: f32) -> f32 {
        match &self.playback {
            Some(playback) => playback.pace * cruise,
            None => pace::catch_up_speed(self.grips.backlog()),
        }
    }

    /// Advances by one tick.
    pub fn step(&mut self, pace: Pace, surroundings: &impl Surroundings) {
        let moved = self.follow_grips(pace, surroundings.bounds());
        let is_disturbed = moved
            || surroundings.has_moving_obstacle_near(Rect::bounding(self.bent.iter().copied()));
        if is_disturbed {
            self.slots.wake();
        }
        if let Some(mouth) = self.mouth.as_mut().filter(|_| moved) {
            let anchors = self.slots.anchors.iter_mut().chain(&mut self.wireframe.nodes);
            mouth.advance(self.latest_step, &self.mesh, anchors);
        }
        if self.slots.is_awake() {
            for ((bent, bend), &vertex) in
                self.bent.iter_mut().zip(&mut self.bends).zip(&self.shape)
            {
                *bend = bend.lerp(surroundings.obstacle_push(vertex, self.travel), BEND_RATE);
                *bent = vertex + *bend;
            }
            let offset =
                |slot| self.playback.as_ref().map_or(Vec2::ZERO, |playback| playback.offset(slot));
            self.slots.follow(&self.bent, offset, pace, surroundings);
        }
    }

    /// The mean of the slots before obstacles have displaced them.
    pub fn centre(&self) -> Vec2 {
        centroid(self.unbent_slots())
    }

    /// The smoothed velocity of the mesh, as a share of the cruising speed.
    pub fn travel(&self) -> Vec2 {
        self.travel
    }

    pub fn spacing(&self) -> f32 {
        self.spacing
    }

    /// Whether a point lies on a part of the mesh that carries slots.
    pub fn covers(&self, point: Vec2) -> bool {
        self.mesh.locate(&self.bent, point).is_some_and(|(_, inside)| inside)
    }

    pub fn translate(&mut self, offset: Vec2) {
        self.stop_playback();
        for vertex in self.shape.iter_mut().chain(&mut self.bent) {
            *vertex += offset;
        }
        self.grips.mark_changed();
        self.slots.wake();
    }

    /// The lines of the wireframe, for drawing. There are none while a motion has taken the slots
    /// off the mesh.
    pub fn wireframe_lines(&self) -> impl Iterator<Item = [Vec2; 2]> + '_ {
        let is_left_behind =
            |playback: &MotionPlayback| playback.largest_offset() > 2.0 * self.spacing;
        let is_shown = !self.playback.as_ref().is_some_and(is_left_behind);
        self.wireframe.line_positions(&self.bent).filter(move |_| is_shown)
    }

    /// If the handles have stretched the mesh too far, returns the two pieces into which it tears,
    /// the larger first.
    pub fn tear(&self, scene_size: Vec2) -> Option<[TornPiece; 2]> {
        let mesh = StretchedMesh {
            grips: &self.grips,
            slot_count: self.slots.places.len(),
            slot_as_built: |slot: usize| self.mesh.as_built(&self.slots.anchors[slot]),
            spacing: self.spacing,
        };
        mesh.tear(scene_size)
    }

    fn unbent_slots(&self) -> impl Iterator<Item = Vec2> + '_ {
        self.slots.anchors.iter().map(|anchor| anchor.position_on(&self.shape))
    }

    /// Advances the handles or the playback, and updates `shape`. Returns whether it has changed.
    fn follow_grips(&mut self, pace: Pace, bounds: Rect) -> bool {
        if !self.grips.is_empty() || self.playback.as_ref().is_some_and(MotionPlayback::is_over) {
            self.stop_playback();
        }
        self.grips.record(pace, bounds);
        let grips_changed = self.grips.take_changed();
        if grips_changed {
            self.commit_rest_shape();
        }
        let advanced =
            self.grips.advance(Pace { feedback: pace.feedback * self.speed_factor, ..pace });
        let mut drift = Vec2::ZERO;
        // A bend needs a few ticks more than the handles do to find its balance.
        let deforming = self.controls.is_unsettled(advanced) || self.is_playing();
        if deforming || grips_changed {
            // `bent` holds the previous shape for a moment. It is rebuilt before anything else
            // reads it.
            self.bent.copy_from_slice(&self.shape);
            if let Some(playback) = &mut self.playback {
                let map = playback.advance(
                    pace.feedback
                        * (playback.pace * pace.cruise).min(MAX_PLAYBACK_SPEED * pace.limit),
                );
                for (vertex, rest) in self.shape.iter_mut().zip(&self.mesh.rest) {
                    *vertex = map.transform_point2(*rest);
                }
            } else if deforming {
                let targets = self.controls.targets(&self.grips);
                self.deformer.solve(&self.mesh, targets, &mut self.shape);
            }
            self.keep_within(bounds);
            let steps =
                self.mesh.solid_vertices().map(|vertex| self.shape[vertex] - self.bent[vertex]);
            let fastest = steps.clone().map(Vec2::length).fold(1e-6, f32::max);
            self.speed_factor = (self.speed_factor
                * (MAX_VERTEX_SPEED * pace.limit / fastest).clamp(0.5, 1.1))
            .clamp(0.05, 1.0);
            drift = centroid(steps);
        }
        self.latest_step = drift.length();
        self.travel = self.travel.lerp((drift / pace.cruise).clamp_length_max(1.0), 0.1);
        if self.travel.length_squared() < 1e-8 {
            self.travel = Vec2::ZERO;
        }
        deforming || grips_changed
    }

    /// Makes the present shape the rest shape, and pins it to the present handles. A mesh that is
    /// too distorted is rebuilt first.
    fn commit_rest_shape(&mut self) {
        if self.mesh.is_distorted(&self.shape) {
            let places: Vec<Vec2> = self
                .unbent_slots()
                .zip(self.slots.separation_offsets())
                .map(|(place, offset)| place + offset)
                .collect();
            self.replace(&places, self.spacing, self.slots.radius());
            self.grips.take_changed();
        }
        self.mesh.rest.copy_from_slice(&self.shape);
        self.speed_factor = 1.0;
        self.controls = Controls::bind(&mut self.grips, &self.mesh);
        self.deformer.prepare(&self.mesh, self.controls.pins());
    }

    /// Shifts the shape back if it overhangs `bounds` too far.
    fn keep_within(&mut self, bounds: Rect) {
        let taken =
            Rect::bounding(self.wireframe.node_positions(&self.shape)).grown(-self.spacing / 2.0);
        let max_overhang = taken.size() * MAX_OVERHANG;
        let (low, high) = (bounds.min - taken.min, taken.max - bounds.max);
        // A shape that is too large for the scene overhangs both edges alike.
        let over = ((low + high) / 2.0).max(max_overhang);
        let shift = (low - over).max(Vec2::ZERO) - (high - over).max(Vec2::ZERO);
        for vertex in &mut self.shape {
            *vertex += shift;
        }
    }
}

#[cfg(test)]
mod tests;
