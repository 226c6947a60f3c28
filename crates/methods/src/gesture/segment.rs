//! Cuts the stream of touches into gestures, keeping apart people who gesture at the same time.

use glam::Vec2;

use super::Stroke;
use crate::touch::{PanelSize, Phase, Touch, TouchId};

/// Millimetres.
const REACH: f32 = 450.0;
/// Seconds from the last lift until a gesture closes.
const GRACE: f64 = 0.12;
/// Seconds within which fingers count as landing at once.
const AT_ONCE: f64 = 0.05;
/// A gesture keeps at most this many strokes, and thins out a stroke with more points than this.
const MOST_STROKES: usize = 64;
const MOST_POINTS: usize = 1024;

/// `Owner` says whose gesture it is: the crowd that it goes to.
pub struct Live<Owner> {
    /// The id of its first finger.
    pub id: TouchId,
    pub owner: Owner,
    pub strokes: Vec<Stroke>,
    /// The first touch's own time.
    pub start: f64,
    /// The fingers that are down, each with its stroke if that is kept.
    fingers: Vec<(TouchId, Option<usize>)>,
    lifted: f64,
}

impl<Owner> Live<Owner> {
    pub fn fingers(&self) -> impl Iterator<Item = TouchId> + '_ {
        self.fingers.iter().map(|finger| finger.0)
    }

    fn take_in(&mut self, other: Self) {
        let (first, delay) = (self.strokes.len(), (other.start - self.start) as f32);
        let kept = |stroke: Option<usize>| {
            stroke.map(|stroke| first + stroke).filter(|&stroke| stroke < MOST_STROKES)
        };
        self.fingers
            .extend(other.fingers.into_iter().map(|(finger, stroke)| (finger, kept(stroke))));
        let delayed = |stroke: Stroke| {
            stroke.into_iter().map(|(time, place)| (time + delay, place)).collect()
        };
        self.strokes.extend(other.strokes.into_iter().map(delayed).take(MOST_STROKES - first));
    }

    /// A late hand may land where the gesture began, or where it has got to.
    fn distance(&self, point: Vec2) -> f32 {
        let ends = self.strokes.iter().flat_map(|stroke| [stroke.first(), stroke.last()]).flatten();
        ends.map(|end| end.1.distance(point)).fold(f32::MAX, f32::min)
    }
}

pub struct Segmenter<Owner> {
    pub live: Vec<Live<Owner>>,
    /// Millimetres within which a finger joins a live gesture.
    pub reach: f32,
}

impl<Owner> Default for Segmenter<Owner> {
    fn default() -> Self {
        Self { live: Vec::new(), reach: REACH }
    }
}

impl<Owner: PartialEq> Segmenter<Owner> {
    /// `at` is in millimetres. For a finger that lands, `owner` gives the nearest owner, and
    /// whether the finger is on it.
    pub fn touch(
        &mut self,
        touch: &Touch,
        at: Vec2,
        now: f64,
        owner: impl FnOnce() -> (Owner, bool),
    ) {
        if touch.phase == Phase::Down {
            self.land(touch, at, owner());
        }
        for gesture in &mut self.live {
            let Some(index) = gesture.fingers.iter().position(|finger| finger.0 == touch.id) else {
                continue;
            };
            if let Some(stroke) =
                gesture.fingers[index].1.map(|stroke| &mut gesture.strokes[stroke])
            {
                if stroke.len() == MOST_POINTS {
                    *stroke = stroke.iter().copied().step_by(2).collect();
                }
                let time = ((touch.time - gesture.start) as f32)
                    .max(stroke.last().map_or(f32::MIN, |last| last.0));
                // What was cancelled was no finger, and leaves no stroke.
                if touch.phase == Phase::Cancel { stroke.clear() } else { stroke.push((time, at)) }
            }
            if touch.phase.is_end() {
                gesture.fingers.remove(index);
                gesture.lifted = now;
            }
        }
    }

    /// The gestures whose last finger has been up for long enough.
    pub fn close(&mut self, now: f64) -> Vec<Live<Owner>> {
        let mut closed: Vec<_> = self
            .live
            .extract_if(.., |gesture| gesture.fingers.is_empty() && now - gesture.lifted > GRACE)
            .collect();
        closed.iter_mut().for_each(|gesture| gesture.strokes.retain(|stroke| !stroke.is_empty()));
        closed.retain(|gesture| !gesture.strokes.is_empty());
        closed
    }

    fn land(&mut self, touch: &Touch, at: Vec2, (owner, is_on_it): (Owner, bool)) {
        let open =
            self.live.iter().enumerate().filter(|(_, gesture)| !is_on_it || gesture.owner == owner);
        let nearest = open
            .map(|(index, gesture)| (index, gesture.distance(at)))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let index = nearest
            .filter(|nearest| nearest.1 <= self.reach)
            .map_or(self.live.len(), |nearest| nearest.0);
        if index == self.live.len() {
            self.live.push(Live {
                id: touch.id,
                owner,
                strokes: Vec::new(),
                start: touch.time,
                fingers: Vec::new(),
                lifted: 0.0,
            });
        }
        let gesture = &mut self.live[index];
        let stroke = Some(gesture.strokes.len()).filter(|&stroke| stroke < MOST_STROKES);
        gesture.strokes.extend(stroke.map(|_| Stroke::new()));
        gesture.fingers.push((touch.id, stroke));

        // The fingers of a wide grasp land in no order, and a middle one may be what links the ends.
        let is_same_grasp = |(other, gesture): &(usize, &Live<Owner>)| {
            *other != index
                && gesture.owner == self.live[index].owner
                && touch.time - gesture.start.max(self.live[index].start) < AT_ONCE
                && gesture.distance(at) <= self.reach
        };
        if let Some((other, _)) = self.live.iter().enumerate().find(is_same_grasp) {
            let later = self.live.remove(index.max(other));
            self.live[index.min(other)].take_in(later);
        }
    }
}

/// The gestures of a whole recording, in the order in which they began.
pub fn segment(touches: &[Touch], panel: PanelSize) -> Vec<Live<()>> {
    let (mut segmenter, mut closed) = (Segmenter::default(), Vec::new());
    for touch in touches {
        closed.extend(segmenter.close(touch.time));
        segmenter.touch(touch, touch.position * panel.millimetres(), touch.time, || ((), false));
    }
    closed.extend(segmenter.close(f64::INFINITY));
    closed.sort_by(|a, b| a.start.total_cmp(&b.start));
    closed
}
