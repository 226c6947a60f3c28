//! How people get out of the way of someone who holds a claim.

use glam::Vec2;

use super::claims::{Claim, is_queuing};
use super::traffic::{CrossSection, Pedestrian, Traffic};
use super::{Duty, RightOfWay};

/// How many metres ahead the holder of a claim has the way cleared.
const CLEARED_AHEAD: f32 = 0.8;
/// The metres that people leave beside the holder.
const SIDE_GAP: f32 = 0.06;
/// Bodies that are less than this many metres apart are in each other's way.
const CLOSE_GAP: f32 = 0.15;
/// The speed of giving way, as a share of the cruising speed.
const YIELDING_PACE: f32 = 0.75;
/// Giving way goes on for this many seconds after its reason has gone.
const YIELDING_SECONDS: f32 = 0.2;
/// Someone in their own lane stays there, unless they have been blocked for this many seconds.
const LANE_PATIENCE: f32 = 3.0;
/// Giving way is passed on from one person to the next at most this many times.
const MAX_CHAIN: u8 = 48;
/// Someone who merely waits counts as this many in that chain.
const WAITING_LINKS: u8 = 12;

/// Someone who has been told to give way.
#[derive(Clone, Copy)]
pub(super) struct Yielder {
    index: usize,
    /// The unit direction in which they move, or zero if they wait.
    direction: Vec2,
    /// How far down the chain from the holder they are.
    links: u8,
}

/// On whose behalf people are told to give way.
#[derive(Clone, Copy)]
struct Order {
    claim: Claim,
    /// Whether the holder is blocked at the front, so that those who share the claim give way too.
    insists: bool,
    /// The holder's heading.
    heading: Vec2,
}

impl RightOfWay {
    /// Tells those in a holder's way to move, and then those in the way of these, and so on.
    pub(super) fn clear_the_way(&mut self, traffic: &impl Traffic, index: usize) {
        let state = &mut self.people[index];
        let Some(claim) = state.claim.filter(|_| state.yielded_in != self.round) else { return };
        let holder = traffic.pedestrian(index);
        let insists = state.progress.blocked_seconds > 0.0 && !is_queuing(traffic, index, &holder);
        if insists {
            state.insisted_in = self.round;
        }
        let order = Order { claim, insists, heading: holder.heading };
        let is_in_single_file = CrossSection::of(traffic, &holder, 0.0)
            .is_some_and(|section| !section.fits_two(holder.radius));
        self.yielders.clear();
        for other in traffic.neighbours(index) {
            let person = traffic.pedestrian(other);
            let is_follower = person.goes_along_with(&holder)
                && (person.is_on_the_side_of(&holder) || !person.is_ahead_of(&holder));
            let direction = if is_follower {
                out_of_an_arch(&holder, &person).filter(|_| insists)
            } else if self.must_obey(other, &person, order) {
                let must_wait = is_in_single_file
                    && person.heading.dot(holder.heading) < 0.0
                    && (person.position - holder.position).dot(holder.heading) > 0.0;
                let may_walk_on = person.goes_along_with(&holder)
                    && self.people[other].progress.free_seconds > 0.0;
                out_of_the_lane(traffic, &holder, &person)
                    .filter(|_| !may_walk_on)
                    .or(must_wait.then_some(Vec2::ZERO))
            } else {
                None
            };
            if let Some(direction) = direction
                && traffic.is_in_sight(holder.position, person.position)
            {
                self.people[index].progress.free_seconds = 0.0;
                if is_in_single_file && person.heading.dot(holder.heading) < -0.5 {
                    self.people[other].faced_holder_in = self.round;
                }
                self.tell(Yielder { index: other, direction, links: 0 }, &person, claim);
            }
        }
        let mut next = 0;
        while let Some(&yielder) = self.yielders.get(next) {
            self.pass_on(traffic, yielder, order, index);
            next += 1;
        }
    }

    fn must_obey(&self, index: usize, person: &Pedestrian, order: Order) -> bool {
        let state = &self.people[index];
        let is_in_other_lane = state.is_in_lane
            && person.heading.dot(order.heading) < -0.8
            && state.progress.blocked_seconds < LANE_PATIENCE;
        !is_in_other_lane
            && state.claim.is_none_or(|own| {
                own > order.claim
                    || own == order.claim && order.insists && state.insisted_in != self.round
            })
    }

    fn pass_on(&mut self, traffic: &impl Traffic, from: Yielder, order: Order, holder: usize) {
        let (yielder, claim) = (traffic.pedestrian(from.index), order.claim);
        for index in traffic.neighbours(from.index).filter(|_| from.links < MAX_CHAIN) {
            let person = traffic.pedestrian(index);
            if index == holder
                || !self.must_obey(index, &person, order)
                || person.gap_to(&yielder) > CLOSE_GAP
            {
                continue;
            }
            let away = (person.position - yielder.position).normalize_or_zero();
            if away.dot(from.direction) > 0.3 {
                let direction = (away + backwards(&person, from.direction)).normalize_or(away);
                self.tell(Yielder { index, direction, links: from.links + 1 }, &person, claim);
            } else if away.dot(person.heading) < -0.5 && self.people[index].claim != Some(claim) {
                let links = from.links + WAITING_LINKS;
                self.tell(Yielder { index, direction: Vec2::ZERO, links }, &person, claim);
            }
        }
    }

    /// The first to tell a person in a round has the strongest claim, and is obeyed. Only an order to
    /// wait can be replaced by one to move.
    fn tell(&mut self, yielder: Yielder, person: &Pedestrian, claim: Claim) {
        let state = &mut self.people[yielder.index];
        let is_more_urgent =
            state.duty == Duty::GiveWay(Vec2::ZERO) && yielder.direction != Vec2::ZERO;
        if state.yielded_in == self.round && !is_more_urgent {
            return;
        }
        state.yielded_in = self.round;
        state.yielding_seconds = YIELDING_SECONDS;
        state.duty = Duty::GiveWay(yielder.direction * YIELDING_PACE * person.cruising_speed);
        state.claim.take_if(|own| *own > claim);
        self.yielders.push(yielder);
    }
}

/// The direction in which someone steps back who is wedged beside the holder, if they are.
fn out_of_an_arch(holder: &Pedestrian, person: &Pedestrian) -> Option<Vec2> {
    let away = (person.position - holder.position).normalize_or_zero();
    let is_wedged = holder.is_ahead_of(person)
        && person.gap_to(holder) < 0.5 * CLOSE_GAP
        && away.dot(holder.heading) > -0.6;
    is_wedged.then(|| (away - person.heading).normalize_or(away))
}

/// The direction in which someone leaves the strip of ground ahead of the holder, if they are in it:
/// to the side if there is room, and otherwise back.
fn out_of_the_lane(
    traffic: &impl Traffic,
    holder: &Pedestrian,
    person: &Pedestrian,
) -> Option<Vec2> {
    let (offset, reach) = (person.position - holder.position, person.radius + holder.radius);
    let (ahead, aside) = (offset.dot(holder.heading), holder.heading.perp_dot(offset));
    let half_width = reach + SIDE_GAP;
    if ahead < 0.0 || ahead > reach + CLEARED_AHEAD || aside.abs() > half_width {
        return None;
    }
    // In a tie they go to the holder's left, so that both keep right.
    let nearer = (aside - 0.2 * reach).signum();
    let has_room = |&side: &f32| {
        let step = holder.heading.perp() * (side * half_width - aside);
        [0.5, 1.0]
            .into_iter()
            .all(|share| traffic.clearance(person.position + step * share) > 0.9 * person.radius)
    };
    let back = backwards(person, holder.heading);
    Some(match [nearer, -nearer].into_iter().find(has_room) {
        Some(side) => (holder.heading.perp() * side + 0.4 * back).normalize_or(back),
        None => back,
    })
}

/// Someone who is pressed against their heading goes back the way that they came, which follows the
/// bends of a passage. Anyone else goes as they are `pressed`.
fn backwards(person: &Pedestrian, pressed: Vec2) -> Vec2 {
    if person.heading.dot(pressed) < -0.3 { -person.heading } else { pressed }
}
