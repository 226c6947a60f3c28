//! What people do when no hand is near: they cheer a finished figure, puzzle over a gesture, catch
//! their breath after a dash, and look about.

use glam::Vec2;
use throng_methods::geometry::{Rect, hash_bits, hash_direction, hash_fraction, sunflower};
use throng_methods::motion::MotionKind;

use crate::appearance::Appearance;
use crate::crowd::Crowd;
use crate::event::WorldEvent;
use crate::reaction::ReactionState;
use crate::time::TICK;
use crate::world::World;

/// A figure is complete when its people's mean lag is under this share of their spacing.
const COMPLETE_LAG: f32 = 0.1;
/// People start to cheer within the first of these times, and stop between the other two.
const CHEER_TIMES: [f32; 3] = [0.35, 1.7, 2.6];
/// The seconds for which a crowd is puzzled, and how many of its people show a question mark.
const PUZZLED_SECONDS: f32 = 2.2;
const QUESTIONERS: usize = 7;
/// A speed above this share of the crowd's dash is tiring, and raises dust.
const TIRING_SPEED: f32 = 0.55;
/// How many people of each crowd are looked at in a tick, for a footfall to report.
const FOOTFALL_SAMPLES: u32 = 2;
/// Exertion never exceeds this, and falls by this much in a second of rest.
const MAX_EXERTION: f32 = 1.6;
const RECOVERY_RATE: f32 = 0.28;
/// The least fit pant at the first exertion, and the fittest would at the second.
const PANTING_EXERTION: [f32; 2] = [0.15, 2.0];
/// People look in one direction for between this many ticks and twice as many.
const MIN_GAZE_TICKS: u32 = 170;
/// Someone within this many body radii is a friend.
const FRIEND_RADII: f32 = 3.1;

impl World {
    /// Makes every crowd cheer.
    pub fn celebrate(&mut self) {
        for index in 0..self.crowds.len() {
            self.cheer(index);
        }
    }

    /// Makes a crowd show that it has not understood a gesture, whose maker's right is `rightwards`.
    pub fn puzzle(&mut self, index: usize, rightwards: Vec2) {
        let crowd = &mut self.crowds[index];
        crowd.puzzled = Some(0.0);
        let bounds = Rect::bounding(crowd.positions(&self.agents));
        for spot in sunflower(QUESTIONERS.min(crowd.members.len())) {
            let spot = bounds.centre() + spot * 0.42 * bounds.size();
            let people = crowd.positions(&self.agents);
            let nearest = people.min_by(|a, b| a.distance(spot).total_cmp(&b.distance(spot)));
            self.events.extend(nearest.map(|at| WorldEvent::Puzzled { at, rightwards }));
        }
    }

    /// Starts and ends each crowd's cheering, and reports a sample of the footfalls of a dash.
    pub(super) fn update_moods(&mut self) {
        for index in 0..self.crowds.len() {
            let crowd = &mut self.crowds[index];
            let seconds = crowd.cheering.map(|seconds| seconds + TICK);
            crowd.cheering = seconds.filter(|&seconds| seconds < CHEER_TIMES[2]);
            crowd.puzzled = crowd
                .puzzled
                .map(|seconds| seconds + TICK)
                .filter(|&seconds| seconds < PUZZLED_SECONDS);
            let is_complete = crowd.formation.is_free()
                && !crowd.formation.slots.is_awake()
                && crowd.lag < COMPLETE_LAG * crowd.formation.spacing();
            if is_complete && std::mem::take(&mut crowd.cheers_on_arrival) {
                self.cheer(index);
            }
            for sample in 0..FOOTFALL_SAMPLES {
                self.report_footfall(index, sample);
            }
        }
    }

    fn cheer(&mut self, index: usize) {
        let crowd = &mut self.crowds[index];
        crowd.cheering = Some(0.0);
        let bounds = Rect::bounding(crowd.positions(&self.agents));
        let (at, radius) = (bounds.centre(), bounds.size().max_element() / 2.0);
        self.events.push(WorldEvent::Cheered { crowd: crowd.id, at, radius });
    }

    fn report_footfall(&mut self, index: usize, sample: u32) {
        let crowd = &self.crowds[index];
        let draw = hash_bits(self.ticks as u32 ^ crowd.id << 20 ^ sample << 30) as usize;
        // A small crowd skips some ticks, so that it raises less dust.
        let Some(&agent) = crowd.members.get(draw % crowd.members.len().max(120)) else { return };
        let (at, velocity) =
            (self.agents.position[agent as usize], self.agents.velocity[agent as usize]);
        if is_dashing(crowd, velocity) && self.agents.animation[agent as usize].action().is_none() {
            self.events.push(WorldEvent::Footfall { at, velocity });
        }
    }
}

fn is_dashing(crowd: &Crowd, velocity: Vec2) -> bool {
    crowd.tempo.is_raised() && velocity.length() > TIRING_SPEED * crowd.tempo.dash_speed()
}

/// Updates the exertion of a crowd's member, and returns the clip that their mood asks for, if any.
#[inline]
pub(super) fn mood_stance(
    crowd: &Crowd,
    looks: &Appearance,
    velocity: Vec2,
    reaction: &mut ReactionState,
) -> Option<MotionKind> {
    let change = if is_dashing(crowd, velocity) { 1.0 } else { -RECOVERY_RATE };
    reaction.exertion = (reaction.exertion + change * TICK).clamp(0.0, MAX_EXERTION);
    if let Some(seconds) = crowd.cheering {
        let ([start, first_end, last_end], draw) = (CHEER_TIMES, hash_fraction(looks.seed ^ 19));
        let is_cheering =
            (start * draw..first_end + (last_end - first_end) * draw).contains(&seconds);
        return is_cheering.then_some(MotionKind::Cheer);
    }
    if crowd.puzzled.is_some() && hash_fraction(looks.seed ^ 31) < 0.8 {
        return Some(MotionKind::Peer);
    }
    let [unfit, fit] = PANTING_EXERTION;
    let pants = reaction.exertion > unfit
        && reaction.exertion > unfit + (fit - unfit) * hash_fraction(looks.seed ^ 23).powi(2)
        && !looks.is_child();
    pants.then_some(MotionKind::Pant)
}

/// Where someone in a loose crowd looks while nothing is happening: in turns at a friend, at the
/// visitor, and anywhere. `others` gives the offset to each neighbour.
#[inline]
pub(super) fn gaze(
    reaction: &mut ReactionState,
    seed: u32,
    radius: f32,
    tick: u64,
    others: impl Iterator<Item = Vec2>,
) -> Vec2 {
    let period = u64::from(MIN_GAZE_TICKS + hash_bits(seed ^ 29) % MIN_GAZE_TICKS);
    let clock = tick + u64::from(seed);
    if clock.is_multiple_of(period) || reaction.gaze == Vec2::ZERO {
        let draw = seed ^ hash_bits((clock / period) as u32);
        let friends: Vec2 = others.filter(|offset| offset.length() < FRIEND_RADII * radius).sum();
        reaction.gaze = match hash_fraction(draw) {
            ..0.5 if friends != Vec2::ZERO => friends.normalize() + 0.35 * Vec2::Y,
            ..0.8 => Vec2::Y + 0.9 * hash_direction(!draw),
            _ => hash_direction(!draw),
        };
    }
    reaction.gaze
}
