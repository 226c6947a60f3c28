//! Grips: fingers that landed together, and the handles that follow their history.
//!
//! The handles of one grip share a clock. The fastest goes at the crowd's pace and the others
//! keep step with it, so the shape that the hand drew is replayed without shear.

use std::collections::VecDeque;

use glam::Vec2;

use crate::touch::TouchId;

/// Ticks after a grip's first finger within which others join it.
const TOGETHER: u64 = 12;
/// Metres that some finger must move before the trail gets a new point.
const TRAIL_STEP: f32 = 0.02;
const MOST_POINTS: usize = 4096;

#[derive(Clone)]
pub struct Handle {
    pub finger: TouchId,
    pub at: Vec2,
    /// The places still to pass. All trails of a grip are equally long.
    pub trail: VecDeque<Vec2>,
    /// Metres of trail used up.
    pub travelled: f32,
    /// Where it was when the mesh was last pinned to it, and the point that it holds on the
    /// lattice as that was built.
    pub(super) pinned_at: Vec2,
    pub(super) built_at: Vec2,
    /// Where the finger is, or was last.
    latest: Vec2,
    lifted: Option<u64>,
}

impl Handle {
    pub fn end(&self) -> Vec2 {
        self.latest
    }

    pub fn is_held(&self) -> bool {
        self.lifted.is_none()
    }
}

#[derive(Clone)]
pub(super) struct Grip {
    pub handles: Vec<Handle>,
    landed: u64,
    /// The tick at which each point of the trails was recorded.
    stamps: VecDeque<u64>,
    /// A call from empty ground takes no more fingers.
    is_call: bool,
}

#[derive(Clone, Default)]
pub struct Grips {
    pub(super) grips: Vec<Grip>,
    now: u64,
    changed: bool,
}

impl Grips {
    /// A finger lands on the crowd. It takes over from trails whose fingers have all gone.
    pub fn grab(&mut self, finger: TouchId, at: Vec2) {
        let now = self.now;
        self.grips.retain(|grip| grip.handles.iter().any(Handle::is_held));
        let mut handle = Handle {
            finger,
            at,
            trail: VecDeque::new(),
            travelled: 0.0,
            pinned_at: at,
            built_at: at,
            latest: at,
            lifted: None,
        };
        match self.grips.iter_mut().find(|grip| !grip.is_call && now - grip.landed <= TOGETHER) {
            Some(grip) => {
                handle.trail.resize(grip.stamps.len(), at);
                grip.handles.push(handle);
            }
            None => self.grips.push(Grip {
                handles: vec![handle],
                landed: now,
                stamps: VecDeque::new(),
                is_call: false,
            }),
        }
        self.changed = true;
    }

    /// A finger on empty ground: the point `from` is to come along `route`, then follow it.
    pub fn call(&mut self, finger: TouchId, from: Vec2, route: Vec<Vec2>) {
        let stamps = vec![self.now; route.len()].into();
        let latest = route.last().copied().unwrap_or(from);
        let handle = Handle {
            finger,
            at: from,
            trail: route.into(),
            travelled: 0.0,
            pinned_at: from,
            built_at: from,
            latest,
            lifted: None,
        };
        self.grips = vec![Grip { handles: vec![handle], landed: self.now, stamps, is_call: true }];
        self.changed = true;
    }

    pub fn drag(&mut self, finger: TouchId, to: Vec2) {
        if let Some(handle) = self.held_by(finger) {
            handle.latest = to;
        }
    }

    /// The handle stays until the crowd has followed the history up to this moment.
    pub fn lift(&mut self, finger: TouchId) {
        let now = self.now + 1;
        if let Some(handle) = self.held_by(finger) {
            handle.lifted = Some(now);
        }
    }

    /// Forgets a contact that was no finger, and the rest of its trail.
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

    pub fn is_held(&self) -> bool {
        self.handles().any(Handle::is_held)
    }

    pub fn holds(&self, finger: TouchId) -> bool {
        self.handles().any(|handle| handle.finger == finger && handle.is_held())
    }

    /// The same grips with only some of their handles, for one piece of a torn mesh.
    pub(super) fn part(&self, keeps: impl Fn(&Handle) -> bool) -> Self {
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

    /// Adds this tick's finger positions to the trails. History beyond `longest` metres is
    /// forgotten from its start, so that a minute of scribbling does not bind the crowd for ten.
    pub(super) fn record(&mut self, longest: f32) {
        self.now += 1;
        for grip in &mut self.grips {
            let has_moved = |handle: &Handle| {
                handle.latest.distance(*handle.trail.back().unwrap_or(&handle.at)) > TRAIL_STEP
            };
            if !grip.handles.iter().any(has_moved) {
                continue;
            }
            grip.stamps.push_back(self.now);
            grip.handles.iter_mut().for_each(|handle| handle.trail.push_back(handle.latest));
            let trail = &grip.handles[0].trail;
            let length: f32 =
                trail.iter().zip(trail.iter().skip(1)).map(|(a, b)| a.distance(*b)).sum();
            if length > longest || trail.len() > MOST_POINTS {
                grip.drop_point();
                grip.drop_point();
            }
        }
    }

    /// Moves each grip's fastest handle up to `stride` metres. True if any moved.
    pub(super) fn advance(&mut self, stride: f32) -> bool {
        // Handles that finished in the last tick go now, with their last move on the mesh.
        let reached = self.grips.iter().filter_map(|grip| grip.stamps.front()).min().copied();
        self.release(|handle| {
            handle.lifted.is_some_and(|lifted| reached.is_none_or(|reached| lifted < reached))
        });
        !self.changed
            && self.grips.iter_mut().fold(false, |moved, grip| grip.advance(stride) | moved)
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
        while left > 0.0 && !self.stamps.is_empty() {
            let furthest = self
                .handles
                .iter()
                .map(|handle| handle.at.distance(handle.trail[0]))
                .fold(1e-9, f32::max);
            let share = (left / furthest).min(1.0);
            for handle in &mut self.handles {
                handle.travelled += handle.at.distance(handle.trail[0]) * share;
                handle.at = handle.at.lerp(handle.trail[0], share);
            }
            if furthest <= left {
                self.drop_point();
            }
            left -= furthest;
        }
        left < stride
    }

    fn drop_point(&mut self) {
        self.stamps.pop_front();
        for handle in &mut self.handles {
            handle.trail.pop_front();
        }
    }
}
