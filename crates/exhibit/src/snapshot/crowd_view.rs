//! What is drawn of a formation: its mesh, its handles and their trails, and its fields.

use std::sync::Arc;

use glam::Vec2;
use throng_methods::formation::Handle;
use throng_methods::geometry::{Rect, smoothstep};
use throng_methods::touch::TouchId;
use throng_world::scene::Hue;
use throng_world::{Contours, Crowd, World};

use crate::hud::TrailDot;

/// The distance between the dots of a trail, in viewport units.
const DOT_PITCH: f32 = 2.1;
/// The distance between the samples of the obstacles' field, in viewport units.
const SAMPLE_PITCH: f32 = 2.0;
/// Metres from the mesh at which the samples of the obstacles' field have faded away.
const FIELD_FADE: f32 = 2.5;

/// Places are metres on the ground.
#[derive(Clone, Default)]
pub struct CrowdView {
    pub hue: Hue,
    /// Eases from 0 to 1 while the crowd is on the move.
    pub activity: f32,
    /// Eases from 0 to 1 while a finger holds it.
    pub grasp: f32,
    pub mesh_edges: Vec<[Vec2; 2]>,
    /// The fingers that hold it.
    pub fingers: Vec<TouchId>,
    pub handles: Vec<HandleView>,
    pub trail: Vec<TrailDot>,
    /// The velocity field with which obstacles push the mesh aside, sampled near the mesh.
    pub obstacle_field: Vec<FieldSample>,
    pub destination: Vec2,
    pub contours: Option<Arc<Contours>>,
}

/// A point of the mesh that follows a finger's trail.
#[derive(Clone, Copy)]
pub struct HandleView {
    pub at: Vec2,
    /// Where its finger lifted. `None` while the finger is down.
    pub lifted_at: Option<Vec2>,
}

#[derive(Clone, Copy)]
pub struct FieldSample {
    pub at: Vec2,
    pub push: Vec2,
}

impl CrowdView {
    /// `unit` is the viewport's.
    pub(super) fn update(&mut self, crowd: &Crowd, world: &World, unit: f32) {
        self.hue = crowd.hue;
        self.activity = crowd.activity;
        self.grasp = crowd.grasp;
        self.destination = crowd.destination;
        self.contours = crowd.contours().cloned();
        self.mesh_edges.clear();
        self.mesh_edges.extend(crowd.formation.wireframe_lines());
        self.fingers.clear();
        self.handles.clear();
        self.trail.clear();
        for handle in crowd.formation.grips.handles() {
            if handle.is_held() {
                self.fingers.push(handle.finger);
            }
            let lifted_at = (!handle.is_held()).then(|| handle.end());
            self.handles.push(HandleView { at: handle.position, lifted_at });
            self.add_trail(handle, DOT_PITCH * unit);
        }
        self.obstacle_field.clear();
        if crowd.activity > 0.0 {
            self.sample_obstacle_field(crowd, world, SAMPLE_PITCH * unit);
        }
    }

    /// Dots are counted from the trail's very start, so they lie still while the crowd uses it up.
    fn add_trail(&mut self, handle: &Handle, pitch: f32) {
        let (mut from, mut along) = (handle.position, 0.0);
        let mut distance = pitch - handle.travelled % pitch;
        for &to in &handle.trail {
            let length = from.distance(to);
            while distance <= along + length {
                self.trail
                    .push(TrailDot { at: from.lerp(to, (distance - along) / length), distance });
                distance += pitch;
            }
            from = to;
            along += length;
        }
    }

    /// Samples on a staggered grid that is fixed to the ground, and leaves out what is too weak to see.
    fn sample_obstacle_field(&mut self, crowd: &Crowd, world: &World, pitch: f32) {
        let mesh = Rect::bounding(self.mesh_edges.iter().flatten().copied());
        let around = mesh.grown(FIELD_FADE);
        let (first, last) = ((around.min / pitch).as_ivec2(), (around.max / pitch).as_ivec2());
        for y in first.y..=last.y {
            for x in first.x..=last.x {
                let at = Vec2::new(x as f32 + 0.5 * (y & 1) as f32, y as f32) * pitch;
                let push = world.terrain.obstacle_field(at, crowd.formation.travel())
                    * smoothstep(FIELD_FADE, 0.0, mesh.clamp(at).distance(at));
                if push.length() > 0.08 && world.terrain.distance.at(at) > 0.1 {
                    self.obstacle_field.push(FieldSample { at, push });
                }
            }
        }
    }
}
