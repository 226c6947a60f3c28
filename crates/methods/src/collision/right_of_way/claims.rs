//! When a person makes a claim to go first, shares another's, and gives it up.

use super::RightOfWay;
use super::traffic::{CrossSection, Pedestrian, Traffic};

/// The seconds over which a person's speed towards their goal is averaged.
const AVERAGING_SECONDS: f32 = 0.35;
/// Someone is blocked below this share of their cruising speed.
const BLOCKED_SHARE: f32 = 0.08;
/// They walk freely above this share.
const FREE_SHARE: f32 = 0.3;
/// The seconds for which someone beside a wall must be blocked to make a claim.
const PATIENCE_BY_WALL: f32 = 0.4;
/// The patience of someone who is trapped among people who have nowhere to go.
const PATIENCE_AMONG_STANDERS: f32 = 2.0;
/// A dash presses through most jams by itself, and stepping back would look like ignoring the hand.
const PATIENCE_IN_A_DASH: f32 = 2.0;
/// Anywhere else, a jam clears sooner by itself than if people stepped back.
const PATIENCE_IN_THE_OPEN: f32 = 10.0;
/// A wall is beside someone if it is within this many of their radii.
const WALL_RADII: f32 = 4.0;
/// A claim is over after this many seconds of walking freely, with nobody in the way.
const CLAIM_OVER_SECONDS: f32 = 1.2;
/// A wait is over after this many. Someone who has been sent back walks for less before they are
/// stopped again.
const WAIT_OVER_SECONDS: f32 = 4.0;
/// A claim that has got its holder nowhere for this many seconds is given up.
const FUTILE_SECONDS: f32 = 6.0;
/// For this many seconds after a claim is made, those who follow may share it.
const TURN_SECONDS: f32 = 15.0;
/// Someone queues behind a person who is less than this many metres ahead.
const QUEUE_GAP: f32 = 0.4;

/// A right to go first. Of two claims, the lesser is the stronger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    /// The round in which its maker's wait began.
    waiting_since: u32,
    maker: u32,
    /// The round in which it was made.
    made: u32,
}

/// How well a person has been getting on.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// The share of their cruising speed that they have lately fallen short of it.
    shortfall: f32,
    pub(super) blocked_seconds: f32,
    pub(super) free_seconds: f32,
    /// The seconds for which they have held their claim without walking freely.
    fruitless_seconds: f32,
    /// The round in which they were first blocked, until they have walked freely again.
    waiting_since: Option<u32>,
}

impl Progress {
    fn update(&mut self, person: &Pedestrian, seconds: f32, round: u32) {
        let share = (person.velocity.dot(person.heading) / person.cruising_speed).clamp(-0.2, 1.0);
        self.shortfall += (1.0 - share - self.shortfall) * (seconds / AVERAGING_SECONDS).min(1.0);
        let (is_blocked, is_free) =
            (self.shortfall > 1.0 - BLOCKED_SHARE, self.shortfall < 1.0 - FREE_SHARE);
        self.blocked_seconds = if is_blocked { self.blocked_seconds + seconds } else { 0.0 };
        self.free_seconds = if is_free { self.free_seconds + seconds } else { 0.0 };
        self.fruitless_seconds = if is_free { 0.0 } else { self.fruitless_seconds + seconds };
        if is_blocked {
            self.waiting_since.get_or_insert(round);
        }
    }
}

impl RightOfWay {
    pub(super) fn update_claim(
        &mut self,
        traffic: &impl Traffic,
        index: usize,
        person: &Pedestrian,
        seconds: f32,
    ) {
        let state = &mut self.people[index];
        if !person.is_going() {
            (state.progress, state.claim) = (Progress::default(), None);
            return;
        }
        state.progress.update(person, seconds, self.round);
        if state.claim.is_some() && CrossSection::of(traffic, person, 0.0).is_some() {
            state.progress.free_seconds = 0.0;
        }
        // Whoever gives up a futile claim goes to the back of the queue, so that others can try.
        let is_futile = state.claim.is_some() && state.progress.fruitless_seconds > FUTILE_SECONDS;
        if is_futile {
            state.given_up = state.claim;
        }
        let needed = if state.claim.is_some() { CLAIM_OVER_SECONDS } else { WAIT_OVER_SECONDS };
        if is_futile || state.progress.free_seconds > needed {
            (state.progress.waiting_since, state.claim) = (None, None);
            state.progress.blocked_seconds = 0.0;
        }
        if state.yielding_seconds > 0.0 {
            state.progress.blocked_seconds = 0.0;
        }
        // The other side may make one claim after another, so nobody gives way for longer than a turn.
        let is_overdue = |since: u32| {
            state.faced_holder_in.wrapping_add(1) == self.round
                && self.round.wrapping_sub(since) as f32 * seconds > TURN_SECONDS
        };
        if let Some(claim) = state.claim {
            self.share(traffic, index, person, claim, seconds);
        } else if let Some(waiting_since) = state.progress.waiting_since
            && (is_overdue(waiting_since)
                || is_out_of_patience(traffic, index, person, state.progress.blocked_seconds)
                    && !is_queuing(traffic, index, person))
        {
            state.claim = Some(Claim { waiting_since, maker: index as u32, made: self.round });
            state.claimed_in = self.round;
            state.progress.fruitless_seconds = 0.0;
        }
    }

    /// Passes a claim to those who go along with its holder in a passage: always to those ahead, who
    /// must get out of it, and to those behind until the turn is over.
    fn share(
        &mut self,
        traffic: &impl Traffic,
        index: usize,
        holder: &Pedestrian,
        claim: Claim,
        seconds: f32,
    ) {
        let is_turn_over = self.round.wrapping_sub(claim.made) as f32 * seconds > TURN_SECONDS;
        for other in traffic.neighbours(index) {
            let (state, person) = (&mut self.people[other], traffic.pedestrian(other));
            if state.claim.is_none() && !is_turn_over && person.is_on_the_side_of(holder) {
                // Their side is having its turn, so the other has now waited longer.
                state.progress.waiting_since = None;
            }
            if state.claim.is_none_or(|own| claim < own)
                && state.given_up != Some(claim)
                && person.goes_along_with(holder)
                && person.is_on_the_side_of(holder)
                && (!is_turn_over || person.is_ahead_of(holder))
                && CrossSection::of(traffic, &person, 0.0).is_some()
                && traffic.is_in_sight(holder.position, person.position)
            {
                (state.claim, state.claimed_in) = (Some(claim), self.round);
                state.progress.fruitless_seconds = 0.0;
                state.progress.free_seconds = 0.0;
            }
        }
    }
}

fn is_out_of_patience(
    traffic: &impl Traffic,
    index: usize,
    person: &Pedestrian,
    blocked_seconds: f32,
) -> bool {
    let is_by_wall = || traffic.clearance(person.position) < WALL_RADII * person.radius;
    let is_among_standers = || {
        let mut others = traffic.neighbours(index).map(|other| traffic.pedestrian(other));
        others.any(|other| !other.is_going() && other.gap_to(person) < QUEUE_GAP)
    };
    let least = if person.is_dashing { PATIENCE_IN_A_DASH } else { 0.0 };
    blocked_seconds > least
        && (blocked_seconds > PATIENCE_IN_THE_OPEN
            || blocked_seconds > PATIENCE_BY_WALL && is_by_wall()
            || blocked_seconds > PATIENCE_AMONG_STANDERS && is_among_standers())
}

/// Whether a person is close behind someone who goes the same way, and so is not at the front.
pub(super) fn is_queuing(traffic: &impl Traffic, index: usize, person: &Pedestrian) -> bool {
    traffic.neighbours(index).map(|other| traffic.pedestrian(other)).any(|other| {
        other.goes_along_with(person)
            && other.is_ahead_of(person)
            && other.gap_to(person) < QUEUE_GAP
            && (other.position - person.position).dot(person.heading) > person.radius
    })
}
