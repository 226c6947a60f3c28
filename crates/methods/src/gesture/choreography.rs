//! Makes a real crowd perform the blend of a gesture's nearest examples.
//!
//! The hand warps the blend: it stretches the travel, parting, turn and growth to its own, and gives
//! the heading and the handedness. It cannot add what the examples lack, so if they stand still, so
//! does the crowd. Everyone's path starts where they stand.

use glam::{Affine2, Mat2, Vec2};

use super::blend::{DecomposedMotion, MotionMeasures, STEPS, WeightedMotion};
use super::built_in_class::BuiltInClass;
use super::crowd_motion::{CrowdMotion, centre_and_radius};
use super::measurements::HandMeasurements;
use super::retargeting::{retarget, share_among_tracks};
use super::track_analysis::{deformation, final_parts};
use crate::formation::FormationMotion;
use crate::geometry::{Rect, smoothstep};

/// A measure that changes by less than this in the examples is stretched by less than the hand
/// asks, and one that does not change is not stretched at all.
const MIN_MEASURE: f32 = 0.1;
/// A motion is shrunk to no less than this share of its size to fit it on the ground.
const MIN_FITTING_SCALE: f32 = 0.55;
/// The area that each person takes, over the square of the spacing, is about 1. So the
/// root-mean-square radius of a round crowd is this times the spacing and the root of its number.
const RADIUS_PER_ROOT_PERSON: f32 = 0.4;

/// People who move together.
pub struct MovingGroup {
    /// Indices into the list of people that the motion was planned for.
    pub members: Vec<usize>,
    /// Its offsets are in the order of `members`.
    pub motion: FormationMotion,
}

/// A gesture of a built-in class, or of one that borrows its motion.
pub struct Choreography<'a> {
    class: BuiltInClass,
    blend: DecomposedMotion,
    hand: &'a HandMeasurements,
    /// Metres of ground per millimetre of panel, on each axis.
    scale: Vec2,
    /// From the frame of the examples to that of the ground. It may mirror.
    orientation: Mat2,
}

impl<'a> Choreography<'a> {
    /// Returns `None` if there are no motions.
    pub fn new(
        class: BuiltInClass,
        motions: &[WeightedMotion<'_>],
        hand: &'a HandMeasurements,
        scale: Vec2,
    ) -> Option<Self> {
        // The examples travel along y, part along x, and turn clockwise.
        let ahead = (hand.displacement_at(0.5) * scale).normalize_or(Vec2::Y);
        let orientation = if class.splits() || class.joins() {
            let across = (hand.axis * scale).normalize_or(Vec2::X);
            Mat2::from_cols(across, across.perp() * across.perp_dot(ahead).signum())
        } else if class.travels() {
            Mat2::from_cols(-ahead.perp(), ahead)
        } else {
            Mat2::from_diagonal(Vec2::new(
                if class.turns() { hand.angle().signum() } else { 1.0 },
                1.0,
            ))
        };
        let blend = DecomposedMotion::blend(motions, class)?;
        Some(Self { class, blend, hand, scale, orientation })
    }

    /// The motion of a crowd that stays in one piece. Its size changes by a factor from
    /// `min_factor` to `max_factor`, or not at all.
    pub fn plan_whole(&self, people: &[Vec2], min_factor: f32, max_factor: f32) -> FormationMotion {
        let factor = ((self.hand.end_spread() + 1.0) / (self.hand.start_spread() + 1.0))
            .max(min_factor.min(1.0))
            .min(max_factor.max(1.0));
        // One crowd that is told to join contracts instead.
        let growths =
            self.progress(
                |measures| if self.class.joins() { measures.parting } else { measures.growth },
            );
        let turns = self.progress(|measures| measures.angle);
        let (centre, _) = centre_and_radius(people);
        let map = |(step, travel): (usize, Vec2)| {
            let growth = Vec2::splat(factor.powf(growths[step]));
            let matrix = Mat2::from_scale_angle(growth, self.hand.angle() * turns[step]);
            Affine2::from_mat2_translation(matrix, centre + travel - matrix * centre)
        };
        self.with_detail(self.travel().enumerate().map(map).collect(), people, None)
    }

    /// The two halves of a crowd that splits along the hands' axis. Returns `None` if the examples
    /// do not part.
    pub fn plan_split(&self, people: &[Vec2]) -> Option<[MovingGroup; 2]> {
        if self.blend.measures[STEPS].parting < MIN_MEASURE {
            return None;
        }
        let across = self.orientation.x_axis;
        let mut order: Vec<usize> = (0..people.len()).collect();
        order.sort_by(|&a, &b| people[a].dot(across).total_cmp(&people[b].dot(across)));
        let (left, right) = order.split_at(people.len() / 2);
        let spreading = self.hand.end_spread() - self.hand.start_spread();
        let distance = (spreading * (self.hand.axis * self.scale).length()).max(1.0);
        Some([(left, -1.0), (right, 1.0)].map(|(members, side)| {
            let half: Vec<Vec2> = members.iter().map(|&member| people[member]).collect();
            let motion = self.plan_half(&half, side, across * side * distance);
            MovingGroup { members: members.to_vec(), motion }
        }))
    }

    /// Whether the examples bring their two halves together.
    pub fn closes(&self) -> bool {
        self.blend.measures[STEPS].parting < -MIN_MEASURE
    }

    /// The motion of one of two groups that split or join. `side` is -1 or 1 along the hands' axis.
    /// It moves by `offset`, in metres, as well as travelling with the hand.
    pub fn plan_half(&self, people: &[Vec2], side: f32, offset: Vec2) -> FormationMotion {
        let shifts = self.travel().zip(self.progress(|measures| measures.parting));
        let maps = shifts.map(|(travel, share)| Affine2::from_translation(travel + offset * share));
        self.with_detail(maps.collect(), people, Some(side))
    }

    /// For each step, the share of its final value that a measure has reached.
    fn progress(&self, measure: impl Fn(&MotionMeasures) -> f32) -> Vec<f32> {
        let last = measure(&self.blend.measures[STEPS]);
        let whole = last.abs().max(MIN_MEASURE).copysign(last);
        let share = |measures| (measure(measures) / whole).clamp(-0.5, 1.5);
        self.blend.measures.iter().map(share).collect()
    }

    /// For each step, the metres from the start. It is the hand's own path at the examples' timing.
    fn travel(&self) -> impl Iterator<Item = Vec2> {
        let shares = self.progress(|measures| measures.distance).into_iter();
        shares.map(|share| self.hand.displacement_at(share) * self.scale)
    }

    /// Adds the blend's detail to the maps. With a `side`, it is that of one half of the tracks.
    fn with_detail(
        &self,
        maps: Vec<Affine2>,
        people: &[Vec2],
        side: Option<f32>,
    ) -> FormationMotion {
        let mut tracks = self.blend.detail.clone();
        if let Some(side) = side {
            tracks.sort_by(|a, b| (side * b[0].x).total_cmp(&(side * a[0].x)));
            tracks.truncate(tracks.len().div_ceil(2));
        }
        let starts: Vec<Vec2> = tracks.iter().map(|track| track[0]).collect();
        let (origin, unit) = centre_and_radius(&starts);
        let (centre, radius) = centre_and_radius(people);
        let ground_from_example = self.orientation * (radius.max(1e-3) / unit.max(0.1));
        let inverse = ground_from_example.inverse();
        let local: Vec<Vec2> =
            people.iter().map(|person| inverse * (person - centre) + origin).collect();
        let mut offsets = retarget(&tracks, &local, &share_among_tracks(&local, &starts), 0.0);
        for (path, start) in offsets.iter_mut().zip(local) {
            for (point, map) in path.iter_mut().zip(&maps) {
                *point = map.matrix2 * (ground_from_example * (*point - start));
            }
        }
        FormationMotion { maps, offsets }
    }
}

/// A crowd that is to perform the motion of a class that has its own.
pub struct Performer<'a> {
    pub people: &'a [Vec2],
    /// The metres between neighbours when it stands at ease.
    pub spacing: f32,
    /// The ground on which the motion must end.
    pub ground: Rect,
    /// The unit direction that is "to the right" for the visitor.
    pub rightwards: Vec2,
}

impl Performer<'_> {
    /// The metres in a unit of the motion: the radius that the crowd has when it stands at ease, or
    /// less if the motion would not fit on the ground.
    pub fn scale(&self, motion: &CrowdMotion) -> f32 {
        let natural = RADIUS_PER_ROOT_PERSON * self.spacing * (self.people.len() as f32).sqrt();
        let ends = motion.tracks.iter().map(|track| self.rightwards.rotate(track[track.len() - 1]));
        let fitting =
            (self.ground.size() / Rect::bounding(ends).size().max(Vec2::splat(1e-3))).min_element();
        fitting.min(natural).max(MIN_FITTING_SCALE * natural)
    }

    /// One group for each part that the motion ends in, if `may_split`, and otherwise one for all.
    pub fn plan(&self, motion: &CrowdMotion, may_split: bool) -> Vec<MovingGroup> {
        let tracks = motion.resampled(STEPS);
        let (centre, _) = centre_and_radius(self.people);
        let ground_from_example =
            Mat2::from_cols(self.rightwards, self.rightwards.perp()) * self.scale(motion);
        let inverse = ground_from_example.inverse();
        let local: Vec<Vec2> =
            self.people.iter().map(|person| inverse * (person - centre)).collect();
        let followed =
            share_among_tracks(&local, &tracks.iter().map(|track| track[0]).collect::<Vec<_>>());
        // A motion that ends in a new shape is about that shape. Any other leaves the crowd its own.
        let mut paths =
            retarget(&tracks, &local, &followed, smoothstep(0.05, 0.2, deformation(&tracks)));
        paths.iter_mut().flatten().for_each(|point| *point = centre + ground_from_example * *point);
        self.keep_on_ground(&mut paths, motion.size());

        let parts = if may_split { final_parts(&tracks) } else { vec![0; tracks.len()] };
        let group = |part: usize| {
            let members: Vec<usize> =
                (0..paths.len()).filter(|&person| parts[followed[person]] == part).collect();
            let own: Vec<&[Vec2]> = members.iter().map(|&member| &paths[member][..]).collect();
            (!members.is_empty())
                .then(|| MovingGroup { motion: FormationMotion::along(&own), members })
        };
        (0..=parts.iter().copied().max().unwrap_or(0)).filter_map(group).collect()
    }

    /// Shifts the paths little by little, so that they end on the ground.
    fn keep_on_ground(&self, paths: &mut [Vec<Vec2>], motion_size: f32) {
        let end = Rect::bounding(paths.iter().map(|path| path[STEPS]));
        let slack = (self.ground.size() - end.size()).max(Vec2::ZERO);
        let shift = (Rect::centred(self.ground.centre(), slack).clamp(end.centre()) - end.centre())
            * (motion_size / MIN_MEASURE).min(1.0);
        // A journey is shortened evenly, so that the crowd does not first back away. A shape is
        // moved early, so that it has room to form.
        let start = Rect::bounding(paths.iter().map(|path| path[0]));
        let is_journey = (end.centre() - start.centre()).dot(-shift) > 0.5 * shift.length_squared();
        for (step, point) in paths.iter_mut().flat_map(|path| path.iter_mut().enumerate()) {
            let share = step as f32 / STEPS as f32;
            *point += shift * if is_journey { share } else { smoothstep(0.0, 0.6, share) };
        }
    }
}
