//! Ghost hands, which show what to do without a word.

use glam::Vec2;
use throng_methods::geometry::{Rect, centroid, smoothstep};
use throng_world::World;

/// Seconds that a hand takes to appear and come down.
const LANDING_SECONDS: f32 = 0.7;
/// Seconds that it takes to lift and vanish.
const LIFTING_SECONDS: f32 = 0.7;

/// A pointing hand, at one instant.
#[derive(Clone, Copy)]
pub struct GhostHand {
    /// Where its fingertip is, in metres on the ground.
    pub tip: Vec2,
    pub is_left: bool,
    pub opacity: f32,
    /// From 0, in the air, to 1, on the glass.
    pub contact: f32,
}

/// The way of one fingertip, as points at even times, in metres on the ground.
type GhostStroke = Vec<Vec2>;

/// A quadratic Bézier curve.
fn curve(start: Vec2, control: Vec2, end: Vec2) -> GhostStroke {
    let shares = (0..=32_u8).map(|step| f32::from(step) / 32.0);
    shares.map(|share| start.lerp(control, share).lerp(control.lerp(end, share), share)).collect()
}

/// What one ghost hand does, or two together.
#[derive(Clone)]
pub struct GhostGesture {
    strokes: Vec<GhostStroke>,
    /// How long the fingertips are on the glass.
    seconds: f32,
}

impl GhostGesture {
    pub fn tap(at: Vec2) -> Self {
        Self { strokes: vec![vec![at]], seconds: 0.3 }
    }

    /// One hand, along a gentle curve.
    pub fn drag(start: Vec2, end: Vec2) -> Self {
        let control = start.midpoint(end) + 0.18 * (start - end).perp();
        Self { strokes: vec![curve(start, control, end)], seconds: 1.8 }
    }

    /// One hand, through at least one point.
    pub(crate) fn draw(points: Vec<Vec2>) -> Self {
        Self { strokes: vec![points], seconds: 2.8 }
    }

    /// Two hands that start `reach` to either side of `centre`. They turn about it by `angle`,
    /// and their distance grows by `factor`.
    pub fn twist(centre: Vec2, reach: f32, angle: f32, factor: f32) -> Self {
        let at = |side: f32, share: f32, bulge: f32| {
            centre + Vec2::from_angle(angle * share) * side * reach * factor.powf(share) * bulge
        };
        let stroke = |side: f32| {
            curve(
                at(side, 0.0, 1.0),
                at(side, 0.5, (angle / 2.0).cos().recip()),
                at(side, 1.0, 1.0),
            )
        };
        Self { strokes: vec![stroke(-1.0), stroke(1.0)], seconds: 2.2 }
    }

    /// Shifts each stroke so that it starts at `new_start` of its present start.
    pub(crate) fn shift_starts(&mut self, new_start: impl Fn(Vec2) -> Vec2) {
        for stroke in &mut self.strokes {
            let shift = new_start(stroke[0]) - stroke[0];
            for point in stroke {
                *point += shift;
            }
        }
    }

    /// Seconds from the hands' appearing to their vanishing.
    pub(crate) fn duration(&self) -> f32 {
        LANDING_SECONDS + self.seconds + LIFTING_SECONDS
    }

    /// The hands that can be seen `time` seconds after the start.
    pub(crate) fn hands(&self, time: f32) -> impl Iterator<Item = GhostHand> {
        let lift = LANDING_SECONDS + self.seconds;
        let share = smoothstep(LANDING_SECONDS, lift, time);
        let opacity = smoothstep(0.0, 0.6 * LANDING_SECONDS, time)
            * smoothstep(lift + LIFTING_SECONDS, lift + 0.3 * LIFTING_SECONDS, time);
        let contact = smoothstep(0.4 * LANDING_SECONDS, 0.85 * LANDING_SECONDS, time)
            * smoothstep(lift + 0.5 * LIFTING_SECONDS, lift + 0.1, time);
        let hand = move |(index, stroke): (usize, &GhostStroke)| {
            let along = share * (stroke.len() - 1) as f32;
            let tip = stroke[along as usize].lerp(stroke[along.ceil() as usize], along.fract());
            GhostHand { tip, is_left: index == 0 && self.strokes.len() > 1, opacity, contact }
        };
        self.strokes.iter().enumerate().map(hand).filter(|hand| hand.opacity > 0.0)
    }
}

/// The largest crowd, as the subject of a hint.
pub(crate) struct HintedCrowd {
    pub(crate) middle: Vec2,
    /// How far to either side of the middle two hands would hold it.
    pub(crate) reach: f32,
    /// Where to drag it, so that it has room.
    destination: Vec2,
}

impl HintedCrowd {
    pub(crate) fn largest(world: &World) -> Option<Self> {
        let crowd = world.crowds.iter().max_by_key(|crowd| crowd.members.len())?;
        let middle = centroid(crowd.positions(&world.agents));
        let scene = world.scene.rect();
        let inwards = (scene.centre() - middle).normalize_or(Vec2::X);
        Some(Self {
            middle,
            reach: 0.3 * Rect::bounding(crowd.positions(&world.agents)).size().x,
            destination: middle + inwards * 0.4 * scene.size().min_element(),
        })
    }

    pub(crate) fn drag(&self) -> GhostGesture {
        GhostGesture::drag(self.middle, self.destination)
    }

    pub(crate) fn twist(&self, angle: f32, factor: f32) -> GhostGesture {
        GhostGesture::twist(self.middle, self.reach, angle, factor)
    }
}
