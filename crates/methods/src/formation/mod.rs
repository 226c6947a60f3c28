//! A crowd's formation (Henry 2016, chapter 3): a mesh that fingers deform, with a slot on it for
//! each person.
//!
//! Each tick the handles advance along the fingers' trails, the mesh follows as rigidly as it can,
//! the obstacles' velocity field bends it, and the slots are read off and kept apart.

mod band;
mod control;
mod deform;
mod figure;
mod grip;
mod jaw;
mod mesh;
mod performance;
mod seating;
mod slots;
mod tear;

pub use deform::{Deformer, Pin};
pub use figure::{Figure, Layout, Stencil};
pub use grip::{Grips, Handle};
pub use mesh::Mesh;
pub use seating::{NoRoom, block, seat};
pub use slots::Slots;
pub use tear::Piece;

use glam::{Affine2, Vec2};

use self::control::Controls;
use self::jaw::Jaw;
use self::mesh::Net;
use self::performance::Performance;
use crate::geometry::{Rect, centroid};

/// The share of its size by which a formation may be squashed against the scene's edge.
const SQUASH: f32 = 0.08;
/// The share of the way to the obstacles' push that the mesh goes in a tick.
const BENDING: f32 = 0.15;
/// The far side of a turning mesh may go this many times as fast as the handles are allowed.
const SWING: f32 = 1.25;

/// The ground as a formation meets it.
pub trait Surroundings {
    /// Where people's centres may be.
    fn bounds(&self) -> Rect;
    /// How far the obstacles push a vertex. `travel` is at most 1 long.
    fn push(&self, point: Vec2, travel: Vec2) -> Vec2;
    /// The nearest place to stand.
    fn place(&self, point: Vec2) -> Vec2;
    fn admits(&self, point: Vec2) -> bool;
    /// Whether something that moves is near.
    fn stirs(&self, area: Rect) -> bool;
}

pub struct Formation {
    pub grips: Grips,
    pub slots: Slots,
    mesh: Mesh,
    net: Net,
    jaw: Option<Jaw>,
    performance: Option<Performance>,
    deformer: Deformer,
    controls: Controls,
    /// The mesh as the hands have it, and how far the surroundings move each vertex from there.
    shape: Vec<Vec2>,
    bends: Vec<Vec2>,
    bent: Vec<Vec2>,
    /// Slows the handles while they swing the mesh faster than people can follow.
    gearing: f32,
    /// How the mesh has moved lately, as a share of full pace.
    travel: Vec2,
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
            net: mesh.net(places, spacing),
            jaw: None,
            performance: None,
            deformer: Deformer::default(),
            controls: Controls::default(),
            shape: mesh.rest.clone(),
            bends: vec![Vec2::ZERO; mesh.rest.len()],
            bent: mesh.rest.clone(),
            mesh,
            gearing: 1.0,
            travel: Vec2::ZERO,
            spacing,
        }
    }

    /// Lays the slots out anew. The grips hold on.
    pub fn replace(&mut self, places: &[Vec2], spacing: f32, radius: f32) {
        let grips = std::mem::take(&mut self.grips);
        *self = Self { grips, travel: self.travel, ..Self::new(places, spacing, radius) };
        self.grips.mark_changed();
    }

    /// Makes a freshly laid mouth, which opens towards `heading`, bite as it moves.
    pub fn hinge(&mut self, heading: Vec2) {
        self.jaw = Some(Jaw::new(&self.slots.places, self.net.knots(&self.shape), heading));
    }

    /// Plays a motion, at a share of full pace, in place of whatever the hands had begun.
    pub fn perform(&mut self, maps: Vec<Affine2>, pace: f32) {
        self.grips.clear();
        self.grips.take_changed();
        self.interrupt();
        self.commit();
        self.performance = Some(Performance::new(maps, Rect::around(self.unbent_slots()), pace));
    }

    /// Where the motion that is playing will leave the centre.
    pub fn performing_towards(&self) -> Option<Vec2> {
        let centre = centroid(self.slots.anchors.iter().map(|anchor| anchor.on(&self.mesh.rest)));
        self.performance.as_ref().map(|performance| performance.last().transform_point2(centre))
    }

    pub fn is_performing(&self) -> bool {
        self.performance.is_some()
    }

    /// Whether neither hands nor a motion have anything left for it to do.
    pub fn is_free(&self) -> bool {
        self.grips.is_empty() && !self.is_performing()
    }

    /// Ends a motion where it has got to. A crowd whose size has changed gets a mesh to suit.
    pub fn interrupt(&mut self) {
        if let Some(mut performance) = self.performance.take() {
            let growth = performance.advance(0.0).matrix2.determinant().abs().sqrt();
            if (growth - 1.0).abs() > 0.01 {
                self.replace(
                    &self.unbent_slots().collect::<Vec<_>>(),
                    self.spacing * growth,
                    self.slots.radius(),
                );
            }
            self.grips.mark_changed();
        }
    }

    /// One tick. The fastest handle of each grip may go `stride` metres.
    pub fn step(&mut self, stride: f32, full_stride: f32, around: &impl Surroundings) {
        let moved = self.follow_grips(stride, full_stride, around.bounds());
        let stirred = moved || around.stirs(Rect::around(self.bent.iter().copied()));
        if stirred {
            self.slots.wake();
        }
        if let Some(jaw) = self.jaw.as_mut().filter(|_| moved) {
            let anchors = self.slots.anchors.iter_mut().chain(&mut self.net.knots);
            jaw.swing(self.travel.length() * full_stride, &self.mesh, anchors);
        }
        if self.slots.is_awake() {
            for ((bent, bend), &vertex) in
                self.bent.iter_mut().zip(&mut self.bends).zip(&self.shape)
            {
                *bend = bend.lerp(around.push(vertex, self.travel), BENDING);
                *bent = vertex + *bend;
            }
            self.slots.follow(&self.bent, full_stride, around);
        }
    }

    /// The centre of the slots as the hands have them.
    pub fn centre(&self) -> Vec2 {
        centroid(self.unbent_slots())
    }

    pub fn travel(&self) -> Vec2 {
        self.travel
    }

    pub fn spacing(&self) -> f32 {
        self.spacing
    }

    pub fn covers(&self, point: Vec2) -> bool {
        self.mesh.locate(&self.bent, point).is_some_and(|(_, inside)| inside)
    }

    pub fn translate(&mut self, offset: Vec2) {
        self.interrupt();
        for vertex in self.shape.iter_mut().chain(&mut self.bent) {
            *vertex += offset;
        }
        self.grips.mark_changed();
        self.slots.wake();
    }

    /// The strings of the net, for drawing.
    pub fn strings(&self) -> impl Iterator<Item = [Vec2; 2]> + '_ {
        self.net.strings(&self.bent)
    }

    fn unbent_slots(&self) -> impl Iterator<Item = Vec2> + '_ {
        self.slots.anchors.iter().map(|anchor| anchor.on(&self.shape))
    }

    /// True if the shape has changed.
    fn follow_grips(&mut self, stride: f32, full_stride: f32, bounds: Rect) -> bool {
        if !self.grips.is_empty() || self.performance.as_ref().is_some_and(Performance::is_over) {
            self.interrupt();
        }
        self.grips.record(3.0 * bounds.size().length());
        let rebound = self.grips.take_changed();
        if rebound {
            self.commit();
        }
        let advanced = self.grips.advance(stride * self.gearing);
        let mut drift = Vec2::ZERO;
        // A bend needs a few ticks more than the handles do to find its balance.
        let deforming = self.controls.is_unsettled(advanced) || self.is_performing();
        if deforming || rebound {
            // `bent` is rebuilt from the shape before anything reads it.
            self.bent.copy_from_slice(&self.shape);
            if let Some(performance) = &mut self.performance {
                let map = performance.advance(stride);
                self.shape
                    .iter_mut()
                    .zip(&self.mesh.rest)
                    .for_each(|(vertex, rest)| *vertex = map.transform_point2(*rest));
            } else if deforming {
                let targets = self.controls.targets(&self.grips);
                self.deformer.solve(&self.mesh, targets, &mut self.shape);
            }
            self.keep_within(bounds);
            let steps =
                self.mesh.solid_vertices().map(|vertex| self.shape[vertex] - self.bent[vertex]);
            let fastest = steps.clone().map(Vec2::length).fold(1e-6, f32::max);
            self.gearing =
                (self.gearing * (SWING * full_stride / fastest).clamp(0.5, 1.1)).clamp(0.05, 1.0);
            drift = (centroid(steps) / full_stride).clamp_length_max(1.0);
        }
        self.travel = self.travel.lerp(drift, 0.1);
        if self.travel.length_squared() < 1e-8 {
            self.travel = Vec2::ZERO;
        }
        deforming || rebound
    }

    /// Makes the present shape the one to spring back to, and pins it to the present handles.
    fn commit(&mut self) {
        if self.mesh.is_worn(&self.shape) {
            let places: Vec<Vec2> = self
                .unbent_slots()
                .zip(self.slots.jostles())
                .map(|(place, jostle)| place + jostle)
                .collect();
            self.replace(&places, self.spacing, self.slots.radius());
            self.grips.take_changed();
        }
        self.mesh.rest.copy_from_slice(&self.shape);
        self.gearing = 1.0;
        self.controls = Controls::bind(&mut self.grips, &self.mesh);
        self.deformer.prepare(&self.mesh, self.controls.pins());
    }

    fn keep_within(&mut self, bounds: Rect) {
        let taken = Rect::around(self.net.knots(&self.shape)).grown(-self.spacing / 2.0);
        let give = taken.size() * SQUASH;
        let (low, high) = (bounds.min - taken.min, taken.max - bounds.max);
        // A shape that is too large for the scene overhangs both edges alike.
        let over = ((low + high) / 2.0).max(give);
        let shift = (low - over).max(Vec2::ZERO) - (high - over).max(Vec2::ZERO);
        self.shape.iter_mut().for_each(|vertex| *vertex += shift);
    }
}
