//! Blends a few example gaits into a walk or a run at any speed and turning rate (the event-driven
//! paper, section 4.2). Each style of gait is stored as its clip's difference from that blend.

use glam::{FloatExt, Vec3, Vec4};

use super::cardinal_basis::CardinalBasis;
use super::clip::Clip;
use super::kind::MotionKind;
use super::pose_vector::{PoseVector, ReferenceRotations};

/// Half of these may be walks, and half runs.
const MAX_EXAMPLES: usize = 24;
/// Any two examples are further apart than this in parameter space.
const MIN_EXAMPLE_DISTANCE: f32 = 0.42;
/// The number of speeds in each timing table.
const TABLE_SPEEDS: usize = 160;
/// The metres a second between the entries of a timing table.
const TABLE_SPEED_STEP: f32 = 0.2;
/// Without this limit, negative weights could give a quarter of a cycle a negative duration.
const MIN_QUARTER_SECONDS: f32 = 0.05;

/// The values that select a blend of the example gaits.
#[derive(Clone, Copy)]
pub(super) struct LocomotionParameters {
    /// From 0 for walking to 1 for running.
    pub(crate) running: f32,
    /// Metres a second.
    pub(crate) speed: f32,
    /// Radians a second, to the right.
    pub(crate) turn_rate: f32,
}

impl LocomotionParameters {
    fn of(clip: &Clip) -> Self {
        let turn_rate = if clip.is_turning() { clip.turn_rate } else { 0.0 };
        Self { running: f32::from(clip.kind == MotionKind::Run), speed: clip.speed, turn_rate }
    }

    /// A point in parameter space, where a step of 1 makes about the same difference on each axis.
    fn to_point(self) -> Vec3 {
        Vec3::new(
            2.0 * self.running,
            1.6 * self.speed.max(0.1).ln() + 0.3 * self.speed,
            self.turn_rate,
        )
    }
}

/// A clip that takes part in the blend.
struct ExampleGait {
    kind: MotionKind,
    parameters: LocomotionParameters,
    frames: Vec<PoseVector>,
    /// The seconds that each quarter of the cycle takes.
    quarters: Vec4,
    /// The metres covered in one cycle.
    stride: f32,
}

/// The speeds and turning rates that the examples of walking, or of running, cover.
struct GaitRange {
    min_speed: f32,
    max_speed: f32,
    max_turn_rate: f32,
}

impl GaitRange {
    fn of(examples: &[ExampleGait], kind: MotionKind) -> Self {
        let mut range = Self { min_speed: f32::MAX, max_speed: 0.0, max_turn_rate: 0.0 };
        for ExampleGait { parameters, .. } in examples.iter().filter(|example| example.kind == kind)
        {
            range.min_speed = range.min_speed.min(parameters.speed);
            range.max_speed = range.max_speed.max(parameters.speed);
            range.max_turn_rate = range.max_turn_rate.max(parameters.turn_rate.abs());
        }
        range
    }
}

/// A style's own part of a person's motion. For a gait it is a difference, which is added to the
/// locomotion blend. For any other kind it is the whole motion.
pub(super) struct StyleLayer {
    pub(crate) frames: Vec<PoseVector>,
    /// The metres covered in one cycle.
    pub(crate) stride: f32,
    /// The factors by which a gait multiplies the duration of each quarter of the blend's cycle.
    pub(crate) time_scales: Vec4,
}

/// For each tabulated speed, the seconds that each quarter of a straight cycle takes.
type TimingTable = [Vec4; TABLE_SPEEDS];

/// The example gaits, and the means to blend them.
pub(super) struct Locomotion {
    examples: Vec<ExampleGait>,
    basis: CardinalBasis,
    walk_range: GaitRange,
    run_range: GaitRange,
    walk_timing: TimingTable,
    run_timing: TimingTable,
}

impl Locomotion {
    /// The clips must include a walk and a run, and all their gaits must have the same number of
    /// frames. The `starters` only fill the gaps that a venue's `own` clips leave.
    pub(crate) fn new(own: &[Clip], starters: &[Clip], reference: &ReferenceRotations) -> Self {
        let examples = select_examples([own, starters], reference);
        let points: Vec<Vec3> =
            examples.iter().map(|example| example.parameters.to_point()).collect();
        let mut locomotion = Self {
            basis: CardinalBasis::new(&points),
            walk_range: GaitRange::of(&examples, MotionKind::Walk),
            run_range: GaitRange::of(&examples, MotionKind::Run),
            examples,
            walk_timing: [Vec4::ONE; TABLE_SPEEDS],
            run_timing: [Vec4::ONE; TABLE_SPEEDS],
        };
        locomotion.walk_timing = locomotion.timing_table(0.0);
        locomotion.run_timing = locomotion.timing_table(1.0);
        locomotion
    }

    /// The difference between a gait and the blend at that gait's own parameters.
    pub(crate) fn style_layer(&self, clip: &Clip, reference: &ReferenceRotations) -> StyleLayer {
        let parameters = LocomotionParameters::of(clip);
        let last = (clip.frames.len() - 1) as f32;
        let mut frames = reference.encode_clip(clip);
        let mut blend_stride = 0.0;
        for (index, frame) in frames.iter_mut().enumerate() {
            blend_stride = self.add_blend(frame, parameters, index as f32 / last, -1.0);
        }
        let time_scales =
            Vec4::from(clip.quarters) / self.quarters(parameters.running, parameters.speed);
        StyleLayer { frames, stride: clip.stride() - blend_stride, time_scales }
    }

    /// Adds `scale` times the blend at a phase to `pose`. Returns the metres that the blend covers
    /// in one cycle.
    pub(crate) fn add_blend(
        &self,
        pose: &mut PoseVector,
        parameters: LocomotionParameters,
        phase: f32,
        scale: f32,
    ) -> f32 {
        let mut stride = 0.0;
        for (example, weight) in self.examples.iter().zip(self.weights(parameters)) {
            pose.add_sample(&example.frames, phase, scale * weight);
            stride += example.stride * weight;
        }
        stride
    }

    /// The seconds that each quarter of a cycle takes, interpolated from the timing tables.
    #[inline]
    pub(crate) fn quarters(&self, running: f32, speed: f32) -> Vec4 {
        let position = (speed * TABLE_SPEED_STEP.recip()).clamp(0.0, TABLE_SPEEDS as f32 - 1.001);
        let index = usize::from(position as u8);
        let look_up =
            |table: &TimingTable| table[index].lerp(table[index + 1], position - index as f32);
        look_up(&self.walk_timing).lerp(look_up(&self.run_timing), running)
    }

    fn timing_table(&self, running: f32) -> TimingTable {
        std::array::from_fn(|index| {
            let speed = index as f32 * TABLE_SPEED_STEP;
            self.blend_quarters(LocomotionParameters { running, speed, turn_rate: 0.0 })
        })
    }

    /// Outside the examples' range, a change of speed is shared between the cadence and the stride.
    fn blend_quarters(&self, parameters: LocomotionParameters) -> Vec4 {
        let weighted = self.examples.iter().zip(self.weights(parameters));
        let sum: Vec4 = weighted.map(|(example, weight)| example.quarters * weight).sum();
        let slowness = self.clamped(parameters).speed / parameters.speed.max(0.3);
        (sum * slowness.powf(if slowness > 1.0 { 0.1 } else { 0.6 }))
            .max(Vec4::splat(MIN_QUARTER_SECONDS))
    }

    /// Limits the parameters to a little beyond the examples' range.
    fn clamped(&self, parameters: LocomotionParameters) -> LocomotionParameters {
        let LocomotionParameters { running, speed, turn_rate } = parameters;
        let (walk, run) = (&self.walk_range, &self.run_range);
        let min_speed = walk.min_speed.lerp(run.min_speed, running);
        let max_speed = walk.max_speed.lerp(run.max_speed, running);
        let max_turn_rate = walk.max_turn_rate.lerp(run.max_turn_rate, running);
        LocomotionParameters {
            running,
            speed: speed.max(0.85 * min_speed).min(1.1 * max_speed),
            turn_rate: turn_rate.max(-max_turn_rate).min(max_turn_rate),
        }
    }

    fn weights(&self, parameters: LocomotionParameters) -> [f32; MAX_EXAMPLES] {
        let mut weights = [0.0; MAX_EXAMPLES];
        self.basis.weigh(self.clamped(parameters).to_point(), &mut weights[..self.examples.len()]);
        weights
    }
}

/// Picks gaits that are well spread in parameter space. The first source is preferred, and within a
/// source the most typical clips are.
fn select_examples(sources: [&[Clip]; 2], reference: &ReferenceRotations) -> Vec<ExampleGait> {
    let mut examples: Vec<ExampleGait> = Vec::new();
    for kind in [MotionKind::Walk, MotionKind::Run] {
        let limit = examples.len() + MAX_EXAMPLES / 2;
        for candidate in
            sources.into_iter().flat_map(|clips| most_typical_first(clips, kind, reference))
        {
            let point = candidate.parameters.to_point();
            let is_apart = |example: &ExampleGait| {
                example.parameters.to_point().distance(point) > MIN_EXAMPLE_DISTANCE
            };
            if examples.len() < limit && examples.iter().all(is_apart) {
                examples.push(candidate);
            }
        }
    }
    examples
}

/// The clips of one kind, without marches, sorted by their median distance from each other. A
/// median is not swayed by one odd clip.
fn most_typical_first(
    clips: &[Clip],
    kind: MotionKind,
    reference: &ReferenceRotations,
) -> Vec<ExampleGait> {
    let examples: Vec<ExampleGait> = clips
        .iter()
        .filter(|clip| clip.kind == kind && !clip.is_march())
        .map(|clip| ExampleGait {
            kind,
            parameters: LocomotionParameters::of(clip),
            frames: reference.encode_clip(clip),
            quarters: clip.quarters.into(),
            stride: clip.stride(),
        })
        .collect();
    let median_distance = |own: &ExampleGait| {
        let distance = |other: &ExampleGait| {
            own.frames.iter().zip(&other.frames).map(|(a, b)| a.distance_squared(b)).sum()
        };
        let mut distances: Vec<f32> = examples.iter().map(distance).collect();
        distances.sort_by(f32::total_cmp);
        distances[distances.len() / 2]
    };
    let medians: Vec<f32> = examples.iter().map(median_distance).collect();
    let mut ranked: Vec<_> = medians.into_iter().zip(examples).collect();
    ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    ranked.into_iter().map(|(_, example)| example).collect()
}
