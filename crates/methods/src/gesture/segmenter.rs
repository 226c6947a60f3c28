//! Cuts the stream of touches into gestures, keeping apart people who gesture at the same time.

use glam::Vec2;

use super::stroke::{Stroke, StrokePoint};
use crate::touch::{PanelSize, Phase, Touch, TouchId};

const DEFAULT_JOIN_DISTANCE_MM: f32 = 450.0;
/// A gesture closes this long after its last finger lifts.
pub const CLOSE_DELAY_SECONDS: f64 = 0.12;
/// One that seems unfinished waits this long for a further stroke.
const NEXT_STROKE_SECONDS: f64 = 0.9;
/// Fingers that land within this time count as landing together.
const SIMULTANEOUS_SECONDS: f64 = 0.05;
/// Further fingers keep a gesture open, but their strokes are not recorded.
const MAX_STROKES: usize = 64;
/// A stroke that reaches this many points loses every other one.
const MAX_POINTS: usize = 1024;

/// A finger that is down.
struct GestureFinger {
    id: TouchId,
    /// The index of its stroke, or `None` if the gesture had too many to record it.
    stroke: Option<usize>,
}

/// A gesture that is being made, or has just closed. `Owner` identifies what it is aimed at,
/// usually a crowd.
pub struct LiveGesture<Owner> {
    /// The id of its first finger.
    pub id: TouchId,
    pub owner: Owner,
    /// Their times are counted from `start`.
    pub strokes: Vec<Stroke>,
    /// The time of its first touch, in seconds on the touches' clock.
    pub start: f64,
    fingers: Vec<GestureFinger>,
    /// When a finger last lifted, in seconds on the caller's clock.
    last_lift: f64,
    /// Whether it has seemed unfinished since its last finger lifted.
    awaits_stroke: bool,
}

impl<Owner> LiveGesture<Owner> {
    /// The fingers that are down.
    pub fn fingers(&self) -> impl Iterator<Item = TouchId> + '_ {
        self.fingers.iter().map(|finger| finger.id)
    }

    fn add_finger(&mut self, id: TouchId) {
        let stroke = Some(self.strokes.len()).filter(|&stroke| stroke < MAX_STROKES);
        if stroke.is_some() {
            self.strokes.push(Stroke::new());
        }
        self.fingers.push(GestureFinger { id, stroke });
        self.awaits_stroke = false;
    }

    /// Adds a touch to its finger's stroke, if that finger belongs to this gesture.
    fn record(&mut self, touch: &Touch, position: Vec2, now: f64) {
        let Some(finger) = self.fingers().position(|id| id == touch.id) else { return };
        if let Some(index) = self.fingers[finger].stroke {
            let stroke = &mut self.strokes[index];
            if stroke.len() == MAX_POINTS {
                *stroke = stroke.iter().copied().step_by(2).collect();
            }
            if touch.phase == Phase::Cancel {
                // A cancelled contact was not a finger, so it leaves no stroke.
                stroke.clear();
            } else {
                let previous_time = stroke.last().map_or(f32::MIN, |point| point.seconds);
                let seconds = ((touch.time - self.start) as f32).max(previous_time);
                stroke.push(StrokePoint { seconds, position });
            }
        }
        if touch.phase.is_end() {
            self.fingers.remove(finger);
            self.last_lift = now;
        }
    }

    /// Takes over the fingers and strokes of a gesture that began later.
    fn merge(&mut self, later: Self) {
        let first_new = self.strokes.len();
        let delay = (later.start - self.start) as f32;
        for GestureFinger { id, stroke } in later.fingers {
            let stroke =
                stroke.map(|stroke| first_new + stroke).filter(|&stroke| stroke < MAX_STROKES);
            self.fingers.push(GestureFinger { id, stroke });
        }
        let delayed = |stroke: Stroke| {
            stroke
                .into_iter()
                .map(|point| StrokePoint { seconds: point.seconds + delay, ..point })
                .collect()
        };
        self.strokes.extend(later.strokes.into_iter().map(delayed).take(MAX_STROKES - first_new));
    }

    /// The millimetres to the nearest end of any stroke. A late hand may land where the gesture
    /// began, or where it has got to.
    fn distance(&self, point: Vec2) -> f32 {
        let ends = self.strokes.iter().flat_map(|stroke| [stroke.first(), stroke.last()]).flatten();
        ends.map(|end| end.position.distance(point)).fold(f32::MAX, f32::min)
    }
}

/// The owner that is nearest to a landing finger. The default suits a caller that has no owners.
#[derive(Default)]
pub struct NearestOwner<Owner> {
    pub owner: Owner,
    /// Whether the finger is directly on it. Such a finger never joins another owner's gesture.
    pub is_under_finger: bool,
}

/// Groups touches into gestures as they arrive.
pub struct Segmenter<Owner> {
    /// The gestures that are still open, oldest first.
    pub live: Vec<LiveGesture<Owner>>,
    /// A finger that lands within this many millimetres of a live gesture joins it.
    pub join_distance_mm: f32,
    /// A gesture closes this many seconds after its last finger lifts.
    pub close_delay: f64,
}

impl<Owner> Default for Segmenter<Owner> {
    fn default() -> Self {
        Self {
            live: Vec::new(),
            join_distance_mm: DEFAULT_JOIN_DISTANCE_MM,
            close_delay: CLOSE_DELAY_SECONDS,
        }
    }
}

impl<Owner: PartialEq> Segmenter<Owner> {
    /// Takes in a touch at a `position` in millimetres. `now` is on the clock that `close` is
    /// given.
    ///
    /// `find_owner` is called only when a finger lands.
    pub fn touch(
        &mut self,
        touch: &Touch,
        position: Vec2,
        now: f64,
        find_owner: impl FnOnce() -> NearestOwner<Owner>,
    ) {
        if touch.phase == Phase::Down {
            let gesture = self.join_or_start(touch, position, find_owner());
            self.live[gesture].add_finger(touch.id);
            self.merge_same_grasp(gesture, touch.time, position);
        }
        for gesture in &mut self.live {
            gesture.record(touch, position, now);
        }
    }

    /// Removes and returns the gestures whose last finger has been up for long enough. Any whose
    /// strokes `may_go_on` is given longer. That is asked once for each lift.
    pub fn close(
        &mut self,
        now: f64,
        may_go_on: impl Fn(&[Stroke]) -> bool,
    ) -> Vec<LiveGesture<Owner>> {
        let is_over = |gesture: &mut LiveGesture<Owner>| {
            let pause = now - gesture.last_lift;
            if !gesture.fingers.is_empty() || pause <= self.close_delay {
                return false;
            }
            gesture.awaits_stroke = pause <= NEXT_STROKE_SECONDS
                && (gesture.awaits_stroke || may_go_on(&gesture.strokes));
            !gesture.awaits_stroke
        };
        let mut closed: Vec<_> = self.live.extract_if(.., is_over).collect();
        for gesture in &mut closed {
            gesture.strokes.retain(|stroke| !stroke.is_empty());
        }
        closed.retain(|gesture| !gesture.strokes.is_empty());
        closed
    }

    /// The index of the gesture that a landing finger belongs to, which is a new one if none is
    /// near.
    fn join_or_start(
        &mut self,
        touch: &Touch,
        position: Vec2,
        nearest_owner: NearestOwner<Owner>,
    ) -> usize {
        let NearestOwner { owner, is_under_finger } = nearest_owner;
        let nearest = self
            .live
            .iter()
            .enumerate()
            .filter(|(_, gesture)| !is_under_finger || gesture.owner == owner)
            .map(|(index, gesture)| (index, gesture.distance(position)))
            .min_by(|(_, a), (_, b)| a.total_cmp(b));
        if let Some((index, distance)) = nearest
            && distance <= self.join_distance_mm
        {
            return index;
        }
        self.live.push(LiveGesture {
            id: touch.id,
            owner,
            strokes: Vec::new(),
            start: touch.time,
            fingers: Vec::new(),
            last_lift: 0.0,
            awaits_stroke: false,
        });
        self.live.len() - 1
    }

    /// The fingers of a wide grasp land in any order, so its two ends may begin as two gestures.
    /// They are merged when a finger lands between them, having just joined the one at `index`.
    fn merge_same_grasp(&mut self, index: usize, time: f64, position: Vec2) {
        let joined = &self.live[index];
        let is_same_grasp = |&other: &usize| {
            let gesture = &self.live[other];
            other != index
                && gesture.owner == joined.owner
                && time - gesture.start.max(joined.start) < SIMULTANEOUS_SECONDS
                && gesture.distance(position) <= self.join_distance_mm
        };
        if let Some(other) = (0..self.live.len()).find(is_same_grasp) {
            let later = self.live.remove(index.max(other));
            self.live[index.min(other)].merge(later);
        }
    }
}

/// The gestures of a whole recording, in the order in which they began.
pub fn split_into_gestures(touches: &[Touch], panel: PanelSize) -> Vec<LiveGesture<()>> {
    split_with(touches, panel, CLOSE_DELAY_SECONDS, |_| false)
}

/// The same, with the `close_delay` and `may_go_on` of a [`Segmenter`].
pub fn split_with(
    touches: &[Touch],
    panel: PanelSize,
    close_delay: f64,
    may_go_on: impl Fn(&[Stroke]) -> bool,
) -> Vec<LiveGesture<()>> {
    let mut segmenter = Segmenter { close_delay, ..Segmenter::default() };
    let mut closed = Vec::new();
    for touch in touches.iter().filter(|touch| touch.is_finger()) {
        closed.extend(segmenter.close(touch.time, &may_go_on));
        segmenter.touch(
            touch,
            touch.position * panel.millimetres(),
            touch.time,
            NearestOwner::default,
        );
    }
    closed.extend(segmenter.close(f64::INFINITY, &may_go_on));
    closed.sort_by(|a, b| a.start.total_cmp(&b.start));
    closed
}
