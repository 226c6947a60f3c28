//! Grips and handles. A handle is a point of the mesh that follows the trail of one finger, and a
//! grip is the handles of fingers that landed together.
//!
//! The handles of one grip advance in step. The fastest moves at the crowd's pace and the others
//! keep time with it, so that the shape which the hand drew is replayed without shear. The further
//! they are behind the hand, the faster they go.

use std::collections::VecDeque;

use glam::Vec2;

use super::flick::LatestStroke;
use super::pace::Pace;
use super::trail;
use crate::geometry::Rect;
use crate::touch::TouchId;

/// A finger joins a grip if it lands within this many ticks of the grip's first finger.
const JOIN_WINDOW_TICKS: u64 = 12;
/// The metres that some finger of a grip must move before its trails get a new point.
const TRAIL_STEP: f32 = 0.02;
const MAX_TRAIL_POINTS: usize = 4096;
/// The most times in one tick that a scribbled trail is tightened.
const MAX_TIGHTENINGS: usize = 6;
/// The weight of each new point of the trails in the hand's mean speed.
const HAND_SPEED_SMOOTHING: f32 = 0.08;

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
    /// Where the finger is, where it lifted, or where its flick has sent the crowd.
    latest: Vec2,
    stroke: LatestStroke,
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
            stroke: LatestStroke::default(),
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
    /// The recent speed of its fastest finger while that moved, in metres per tick.
    hand_speed: f32,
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
    /// Whether a trail had to be tightened in the latest tick.
    is_scribbled: bool,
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
                hand_speed: 0.0,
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
        self.grips = vec![Grip {
            handles: vec![handle],
            landed: self.now,
            recorded_at,
            hand_speed: 0.0,
            is_call: true,
        }];
        self.changed = true;
    }

    /// Notes that a finger has moved.
    pub fn drag(&mut self, finger: TouchId, to: Vec2) {
        let now = self.now;
        if let Some(handle) = self.held_by(finger).filter(|handle| handle.latest != to) {
            handle.stroke.add(to - handle.latest, now);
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

    /// Whether a hand is scribbling faster than the crowd could ever follow.
    pub fn is_scribbled(&self) -> bool {
        self.is_scribbled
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

    /// The metres of trail that the furthest handle has still to cover.
    pub(super) fn backlog(&self) -> f32 {
        self.grips.iter().map(Grip::backlog).fold(0.0, f32::max)
    }

    /// Adds this tick's finger positions to the trails, and takes any scribble out of them. A flick
    /// sends the crowd no further than `bounds`.
    pub(super) fn record(&mut self, pace: Pace, bounds: Rect) {
        self.now += 1;
        self.is_scribbled = false;
        for grip in &mut self.grips {
            grip.extend_flicks(self.now, pace.dash, bounds);
            grip.record(self.now);
            self.is_scribbled |= grip.tighten_scribble(pace.dash);
        }
    }

    /// Moves each grip along its trails. Returns whether any handle moved.
    pub(super) fn advance(&mut self, pace: Pace) -> bool {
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
            moved |= grip.advance(pace.stride(grip.backlog()));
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
    fn backlog(&self) -> f32 {
        let lengths =
            self.handles.iter().map(|handle| trail::length(handle.position, &handle.trail));
        lengths.fold(0.0, f32::max)
    }

    /// Sends on the handles whose fingers have just lifted from a flick. A quick pinch or twist is
    /// no flick, because its fingers go different ways.
    fn extend_flicks(&mut self, now: u64, dash: f32, bounds: Rect) {
        let way = self.handles[0].stroke.travel.normalize_or_zero();
        let goes_along = |handle: &Handle| handle.stroke.travel.normalize_or_zero().dot(way) > 0.8;
        if !self.handles.iter().all(goes_along) {
            return;
        }
        for handle in self.handles.iter_mut().filter(|handle| handle.lifted == Some(now)) {
            let throw = handle.stroke.throw(now, dash);
            handle.latest += bounds.clamp(handle.latest + throw) - bounds.clamp(handle.latest);
        }
    }

    /// Adds a point to every trail, if any finger has moved.
    fn record(&mut self, now: u64) {
        let step = |handle: &Handle| {
            handle.latest.distance(*handle.trail.back().unwrap_or(&handle.position))
        };
        let longest = self.handles.iter().map(step).fold(0.0, f32::max);
        if longest <= TRAIL_STEP {
            return;
        }
        let ticks = now - self.recorded_at.back().unwrap_or(&(now - 1));
        self.hand_speed += (longest / ticks.max(1) as f32 - self.hand_speed) * HAND_SPEED_SMOOTHING;
        if self.recorded_at.len() == MAX_TRAIL_POINTS {
            self.drop_point();
        }
        self.recorded_at.push_back(now);
        for handle in &mut self.handles {
            handle.trail.push_back(handle.latest);
        }
    }

    /// All trails are tightened alike, so that the fingers' shape is kept. Returns whether they were.
    fn tighten_scribble(&mut self, dash: f32) -> bool {
        for done in 0..MAX_TIGHTENINGS {
            let is_scribbled = |handle: &Handle| {
                trail::is_scribble(handle.position, &handle.trail, self.hand_speed, dash)
            };
            if !self.handles.iter().any(is_scribbled) {
                return done > 0;
            }
            for handle in &mut self.handles {
                trail::tighten(handle.position, &mut handle.trail);
            }
        }
        true
    }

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
