//! Walking and running at any speed and turning rate, blended from a few examples
//! (event-driven crowds, section 4.2). A style is its own clip's difference from that blend.

use glam::{FloatExt, Vec3, Vec4};

use super::cardinal::Cardinal;
use super::posture::{Posture, Reference};
use super::{Clip, Kind};

const MOST_EXAMPLES: usize = 24;
/// The least distance between two examples' parameters.
const APART: f32 = 0.42;
/// The table of times has this many speeds for each gait, this far apart.
const SPEEDS: usize = 48;
const SPEED_STEP: f32 = 0.2;
/// Seconds. Negative weights could otherwise make a quarter take none, and turn time back.
const SHORTEST_QUARTER: f32 = 0.05;

/// How someone is going.
#[derive(Clone, Copy)]
pub struct Going {
    /// From 0 for walking to 1 for running.
    pub running: f32,
    pub speed: f32,
    pub turn: f32,
}

impl Going {
    fn of(clip: &Clip) -> Self {
        let turn = if clip.is_turning() { clip.turn } else { 0.0 };
        Self { running: f32::from(clip.kind == Kind::Run), speed: clip.speed, turn }
    }

    /// Scaled so that a step of 1 makes about the same difference along each axis.
    fn parameters(self) -> Vec3 {
        Vec3::new(2.0 * self.running, 1.6 * self.speed.max(0.1).ln() + 0.3 * self.speed, self.turn)
    }
}

struct Example {
    frames: Vec<Posture>,
    quarters: Vec4,
    stride: f32,
}

/// What a style adds to the blend, and multiplies its times by.
pub struct Accent {
    pub frames: Vec<Posture>,
    pub stride: f32,
    pub tempo: Vec4,
}

pub struct Locomotion {
    examples: Vec<Example>,
    cardinal: Cardinal,
    /// For walking and running: the slowest and the fastest example, and the sharpest turn.
    ranges: [Vec3; 2],
    quarters: [[Vec4; SPEEDS]; 2],
}

impl Locomotion {
    /// `tiers` are gaits of equal length in frames, and hold a walk and a run between them. A later
    /// tier only fills the gaps of an earlier one, and within each the plainest clips go first.
    pub fn new(tiers: [&[&Clip]; 2], reference: &Reference) -> Self {
        let mut chosen: Vec<(&Clip, Vec<Posture>)> = Vec::new();
        for kind in [Kind::Walk, Kind::Run] {
            let room = chosen.len() + MOST_EXAMPLES / 2;
            for (clip, frames) in
                tiers.into_iter().flat_map(|tier| plainest_first(tier, kind, reference))
            {
                let at = Going::of(clip).parameters();
                let is_new =
                    chosen.iter().all(|old| Going::of(old.0).parameters().distance(at) > APART);
                chosen.extend((is_new && chosen.len() < room).then_some((clip, frames)));
            }
        }
        let range = |kind: Kind| {
            let own = chosen.iter().filter(|own| own.0.kind == kind).map(|own| Going::of(own.0));
            own.fold(Vec3::new(f32::MAX, 0.0, 0.0), |range, going| {
                Vec3::new(
                    range.x.min(going.speed),
                    range.y.max(going.speed),
                    range.z.max(going.turn.abs()),
                )
            })
        };
        let parameters: Vec<Vec3> =
            chosen.iter().map(|own| Going::of(own.0).parameters()).collect();
        let example = |(clip, frames): (&Clip, _)| Example {
            frames,
            quarters: clip.quarters.into(),
            stride: clip.stride(),
        };
        let mut locomotion = Self {
            cardinal: Cardinal::new(&parameters),
            ranges: [Kind::Walk, Kind::Run].map(range),
            examples: chosen.into_iter().map(example).collect(),
            quarters: [[Vec4::ONE; SPEEDS]; 2],
        };
        locomotion.quarters = [0.0, 1.0].map(|running| {
            std::array::from_fn(|step| {
                locomotion.blend_quarters(Going {
                    running,
                    speed: step as f32 * SPEED_STEP,
                    turn: 0.0,
                })
            })
        });
        locomotion
    }

    pub fn accent(&self, clip: &Clip, reference: &Reference) -> Accent {
        let (going, last) = (Going::of(clip), (clip.frames.len() - 1) as f32);
        let mut frames: Vec<Posture> =
            clip.frames.iter().map(|frame| reference.encode(frame)).collect();
        let mut stride = 0.0;
        for (index, frame) in frames.iter_mut().enumerate() {
            stride = self.add_to(frame, going, index as f32 / last, -1.0);
        }
        let tempo = Vec4::from(clip.quarters) / self.quarters(going.running, going.speed);
        Accent { frames, stride: clip.stride() - stride, tempo }
    }

    /// Adds the blend at a generic time, and returns the metres of its cycle.
    pub fn add_to(&self, posture: &mut Posture, going: Going, phase: f32, share: f32) -> f32 {
        let mut stride = 0.0;
        for (example, weight) in self.examples.iter().zip(self.weights(going)) {
            posture.add_from(&example.frames, phase, share * weight);
            stride += example.stride * weight;
        }
        stride
    }

    /// The seconds that each quarter of a cycle takes: the rate of actual time against generic time.
    #[inline]
    pub fn quarters(&self, running: f32, speed: f32) -> Vec4 {
        let place = (speed * SPEED_STEP.recip()).clamp(0.0, SPEEDS as f32 - 1.001);
        let step = usize::from(place as u8);
        let between =
            |table: &[Vec4; SPEEDS]| table[step].lerp(table[step + 1], place - step as f32);
        let (walk, run) = (between(&self.quarters[0]), between(&self.quarters[1]));
        walk.lerp(run, running)
    }

    /// Beyond the examples, speed goes partly into the cadence and partly into the stride.
    fn blend_quarters(&self, going: Going) -> Vec4 {
        let weighted = self.examples.iter().zip(self.weights(going));
        let sum: Vec4 = weighted.map(|(example, weight)| example.quarters * weight).sum();
        let slowness = self.within(going).speed / going.speed.max(0.3);
        (sum * slowness.powf(if slowness > 1.0 { 0.1 } else { 0.6 }))
            .max(Vec4::splat(SHORTEST_QUARTER))
    }

    fn within(&self, going: Going) -> Going {
        let [slowest, fastest, sharpest] =
            [0, 1, 2].map(|part| self.ranges[0][part].lerp(self.ranges[1][part], going.running));
        Going {
            speed: going.speed.max(0.85 * slowest).min(1.1 * fastest),
            turn: going.turn.max(-sharpest).min(sharpest),
            ..going
        }
    }

    fn weights(&self, going: Going) -> [f32; MOST_EXAMPLES] {
        let mut weights = [0.0; MOST_EXAMPLES];
        self.cardinal.weigh(self.within(going).parameters(), &mut weights[..self.examples.len()]);
        weights
    }
}

/// By the median distance from the others of the kind, which one odd clip does not sway.
fn plainest_first<'a>(
    tier: &[&'a Clip],
    kind: Kind,
    reference: &Reference,
) -> Vec<(&'a Clip, Vec<Posture>)> {
    let encoded = |clip: &&'a Clip| {
        (*clip, clip.frames.iter().map(|frame| reference.encode(frame)).collect())
    };
    let clips: Vec<(&Clip, Vec<Posture>)> =
        tier.iter().filter(|clip| clip.kind == kind && !clip.is_march()).map(encoded).collect();
    let oddity = |own: &[Posture]| {
        let gap =
            |other: &[Posture]| own.iter().zip(other).map(|(a, b)| a.distance_squared(b)).sum();
        let mut gaps: Vec<f32> = clips.iter().map(|other| gap(&other.1)).collect();
        gaps.sort_by(f32::total_cmp);
        gaps[gaps.len() / 2]
    };
    let oddities: Vec<f32> = clips.iter().map(|clip| oddity(&clip.1)).collect();
    let mut ranked: Vec<_> = oddities.into_iter().zip(clips).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.into_iter().map(|ranked| ranked.1).collect()
}
