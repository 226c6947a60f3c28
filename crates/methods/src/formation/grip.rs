//! Grips and handles. A handle is a point of the mesh that follows the trail of one finger, and a
//! grip is the handles of fingers that landed together.
//!
//! The handles of one grip advance in step. The fastest moves at the crowd's speed and the others
//! keep time with it, so that the shape which the hand drew is replayed without shear.

use std::collections::VecDeque;

use glam::Vec2;

use crate::touch::TouchId;

/// A finger joins a grip if it lands within this many ticks of the grip's first finger.
const JOIN_WINDOW_TICKS: u64 = 12;
/// The metres that some finger of a grip must move before its trails get a new point.
const TRAIL_STEP: f32 = 0.02;
const MAX_TRAIL_POINTS: usize = 4096;

/// A point of the mesh that follows one finger's trail.
#[derive(Clone)]
pub struct Handle {
    pub finger: TouchId,
    /// The handle's present position.
    pub position: Vec2,
    /// The points that it has still to pass. All trails of a grip have the same number of points.
    pub trail: VecDeque<Vec2>,
    /// The metres of trail that it has covered.
    pub travelled: f32,
    /// Its position when the mesh was last pinned to it.
    pub(super) pinned_at: Vec2,
    /// The point that it holds, on the undeformed lattice.
    pub(super) built_at: Vec2,
    /// Where the finger is, or where it lifted.
    latest: Vec2,
    /// The tick at which the finger lifted.
    lifted: Option<u64>,
}

impl Handle {
    fn new(finger: TouchId, at: Vec2, trail: VecDeque<Vec2>) -> Self {
        let latest = trail.back().copied().unwrap_or(at);
        Self {
            finger,
            position: at,
            trail,
            travelled: 0.0,
            pinned_at: at,
            built_at: at,
            latest,
            lifted: None,
        }
    }

    /// The end of the trail: where the finger is, or where it lifted.
    pub fn end(&self) -> Vec2 {
        self.latest
    }

    /// Whether the finger is still down.
    pub fn is_held(&self) -> bool {
        self.lifted.is_none()
    }
}

/// The handles of fingers that landed together.
#[derive(Clone)]
pub(super) struct Grip {
    pub(crate) handles: Vec<Handle>,
    /// The tick at which the first finger landed.
    landed: u64,
    /// The tick at which each point of the trails was recorded.
    recorded_at: VecDeque<u64>,
    /// Whether it was made by [`Grips::call`]. No other finger can join such a grip.
    is_call: bool,
}

/// All the grips on one formation.
#[derive(Clone, Default)]
pub struct Grips {
    pub(super) grips: Vec<Grip>,
    now: u64,
    /// Whether handles have come or gone, so that the mesh must be pinned anew.
    changed: bool,
}

impl Grips {
    /// Adds a handle for a finger that has landed on the crowd. Grips whose fingers have all lifted
    /// are dropped, with the rest of their trails.
    pub fn grab(&mut self, finger: TouchId, at: Vec2) {
        let now = self.now;
        self.grips.retain(|grip| grip.handles.iter().any(Handle::is_held));
        let mut handle = Handle::new(finger, at, VecDeque::new());
        match self
            .grips
            .iter_mut()
            .find(|grip| !grip.is_call && now - grip.landed <= JOIN_WINDOW_TICKS)
        {
            Some(grip) => {
                handle.trail.resize(grip.recorded_at.len(), at);
                grip.handles.push(handle);
            }
            None => self.grips.push(Grip {
                handles: vec![handle],
                landed: now,
                recorded_at: VecDeque::new(),
                is_call: false,
            }),
        }
        self.changed = true;
    }

    /// Replaces all grips with one for a finger that has landed on empty ground. Its handle starts
    /// at `from`, goes along `route`, and then follows the finger.
    pub fn call(&mut self, finger: TouchId, from: Vec2, route: Vec<Vec2>) {
        let recorded_at = vec![self.now; route.len()].into();
        let handle = Handle::new(finger, from, route.into());
        self.grips =
            vec![Grip { handles: vec![handle], landed: self.now, recorded_at, is_call: true }];
        self.changed = true;
    }

    /// Notes that a finger has moved.
    pub fn drag(&mut self, finger: TouchId, to: Vec2) {
        if let Some(handle) = self.held_by(finger) {
            handle.latest = to;
        }
    }

    /// Notes that a finger has lifted. Its handle stays until every grip has followed its trails up
    /// to this moment.
    pub fn lift(&mut self, finger: TouchId) {
        let now = self.now + 1;
        if let Some(handle) = self.held_by(finger) {
            handle.lifted = Some(now);
        }
    }

    /// Removes a finger's handle at once, with the rest of its trail.
    pub fn cancel(&mut self, finger: TouchId) {
        self.release(|handle| handle.finger == finger);
    }

    pub fn clear(&mut self) {
        self.release(|_| true);
    }

    pub fn handles(&self) -> impl Iterator<Item = &Handle> + Clone {
        self.grips.iter().flat_map(|grip| &grip.handles)
    }

    pub fn is_empty(&self) -> bool {
        self.grips.is_empty()
    }

    /// Whether any finger is still down.
    pub fn is_held(&self) -> bool {
        self.handles().any(Handle::is_held)
    }

    /// Whether this finger is down and has a handle here.
    pub fn holds(&self, finger: TouchId) -> bool {
        self.handles().any(|handle| handle.finger == finger && handle.is_held())
    }

    /// The same grips with only some of their handles, for one piece of a torn mesh.
    pub(super) fn subset(&self, keeps: impl Fn(&Handle) -> bool) -> Self {
        let mut part = self.clone();
        part.release(|handle| !keeps(handle));
        part.changed = true;
        part
    }

    pub(super) fn mark_changed(&mut self) {
        self.changed = true;
    }

    pub(super) fn take_changed(&mut self) -> bool {
        std::mem::take(&mut self.changed)
    }

    /// Adds this tick's finger positions to the trails. A trail longer than `max_length` metres is
    /// shortened from its start, so that a minute of scribbling does not occupy the crowd for ten.
    pub(super) fn record(&mut self, max_length: f32) {
        self.now += 1;
        for grip in &mut self.grips {
            let has_moved = |handle: &Handle| {
                handle.latest.distance(*handle.trail.back().unwrap_or(&handle.position))
                    > TRAIL_STEP
            };
            if !grip.handles.iter().any(has_moved) {
                continue;
            }
            grip.recorded_at.push_back(self.now);
            for handle in &mut grip.handles {
                handle.trail.push_back(handle.latest);
            }
            let trail = &grip.handles[0].trail;
            let length: f32 =
                trail.iter().zip(trail.iter().skip(1)).map(|(a, b)| a.distance(*b)).sum();
            if length > max_length || trail.len() > MAX_TRAIL_POINTS {
                grip.drop_point();
                grip.drop_point();
            }
        }
    }

    /// Moves each grip's fastest handle up to `stride` metres. Returns whether any handle moved.
    pub(super) fn advance(&mut self, stride: f32) -> bool {
        // Handles that finished in the last tick are removed only now, so that their last move has
        // reached the mesh.
        let reached = self.grips.iter().filter_map(|grip| grip.recorded_at.front()).min().copied();
        self.release(|handle| {
            handle.lifted.is_some_and(|lifted| reached.is_none_or(|reached| lifted < reached))
        });
        if self.changed {
            return false;
        }
        let mut moved = false;
        for grip in &mut self.grips {
            moved |= grip.advance(stride);
        }
        moved
    }

    fn held_by(&mut self, finger: TouchId) -> Option<&mut Handle> {
        let mut handles = self.grips.iter_mut().flat_map(|grip| &mut grip.handles);
        handles.find(|handle| handle.finger == finger && handle.is_held())
    }

    fn release(&mut self, which: impl Fn(&Handle) -> bool) {
        for grip in &mut self.grips {
            self.changed |= grip.handles.extract_if(.., |handle| which(handle)).count() > 0;
        }
        self.grips.retain(|grip| !grip.handles.is_empty());
    }
}

impl Grip {
    fn advance(&mut self, stride: f32) -> bool {
        let mut left = stride;
        while left > 0.0 && !self.recorded_at.is_empty() {
            let furthest = self
                .handles
                .iter()
                .map(|handle| handle.position.distance(handle.trail[0]))
                .fold(1e-9, f32::max);
            let share = (left / furthest).min(1.0);
            for handle in &mut self.handles {
                handle.travelled += handle.position.distance(handle.trail[0]) * share;
                handle.position = handle.position.lerp(handle.trail[0], share);
            }
            if furthest <= left {
                self.drop_point();
            }
            left -= furthest;
        }
        left < stride
    }

    fn drop_point(&mut self) {
        self.recorded_at.pop_front();
        for handle in &mut self.handles {
            handle.trail.pop_front();
        }
    }
}
