//! Works out everyone's reaction to fingers and palms, and how far they trail behind their slot.

use glam::Vec2;
use rayon::prelude::*;
use smallvec::SmallVec;
use throng_methods::collision::BroadPhase;
use throng_methods::geometry::{Capsule, hash_fraction};
use throng_methods::motion::{AnimationState, MotionKind};
use throng_methods::touch::TouchId;

use super::exhaustion::STOPPING_SECONDS;
use crate::agents::{Agents, MIN_PARALLEL_BATCH, SteeringState};
use crate::crowd::Crowd;
use crate::event::WorldEvent;
use crate::reaction::{Hands, Influence, Interest, Ranks, ReactionState};
use crate::terrain::{Palm, Terrain};
use crate::time::TICK;
use crate::world::World;

/// Within this many millimetres of a landing, people start back. Further out, they hop.
const STARTLE_MM: f32 = 62.0;
/// At this distance, half of the grown-ups still hop.
const HOP_MM: f32 = 170.0;
/// Within this distance of a finger that is held, nearly everyone greets it.
const GREETING_MM: f32 = 125.0;
/// The seconds for which people keep looking at where a hand was.
const INTEREST_SECONDS: f32 = 1.6;
/// Someone who is on their way faster than this, in metres per second, has no time for a clip.
const BUSY_SPEED: f32 = 2.0;
/// Someone who is within this many body radii of where they should stand aside may stay there.
const NEAR_ENOUGH_RADII: f32 = 6.0;

/// People within this many metres of a palm look at it, and the curious come closer.
const CURIOSITY_RANGE: f32 = 11.0;
const CURIOUS_SHARE: f32 = 0.5;
/// Nobody comes any closer once a palm has lain still for this many seconds.
const CURIOSITY_SECONDS: f32 = 7.0;
/// The curious set off after a palm has lain still for between these two times, in seconds.
const HESITATION: [f32; 2] = [0.6, 2.2];
/// The least metres per second at which they come, and at which they go back.
const APPROACH_SPEED: f32 = 1.9;
const RETURN_SPEED: f32 = 4.2;
/// They stop with this many metres between them and the palm, or the person in front.
const ONLOOKER_GAP: f32 = 0.3;

/// Everything that reactions read. It is shared between threads.
struct ReactionContext<'a> {
    agents: &'a Agents,
    crowds: &'a [Crowd],
    /// For each crowd, its ranks if its people trail behind their slots.
    ranks: SmallVec<[Option<Ranks>; 32]>,
    hands: &'a Hands,
    /// Whether everyone moves in a learnt style.
    is_styled: bool,
    terrain: &'a Terrain,
    broad_phase: &'a BroadPhase<Vec2>,
}

impl World {
    /// A finger has landed, and those near it start back.
    pub fn startle(&mut self, at: Vec2) {
        self.hands.start_wave(at, 0.0);
        self.commotion.add();
        self.events.push(WorldEvent::Landed { at, radius: 0.0 });
    }

    /// Takes the palms that lie on the glass in this tick.
    pub fn follow_palms(&mut self, lying: &[(TouchId, Capsule)]) {
        self.terrain.palms.lift(|own| lying.iter().all(|&(id, _)| id != own));
        for &(id, outline) in lying {
            if self.terrain.place_palm(id, outline) {
                self.hands.start_wave(outline.centre(), outline.radius);
                self.events
                    .push(WorldEvent::Landed { at: outline.centre(), radius: outline.radius });
            }
        }
    }

    pub(super) fn react(&mut self) {
        self.hands.tick();
        let trails =
            |crowd: &Crowd| crowd.params.figure.is_loose() && crowd.formation.slots.is_awake();
        let is_quiet = self.hands.is_quiet() && self.terrain.palms.is_empty();
        if is_quiet && !self.is_anyone_reacting && !self.crowds.iter().any(trails) {
            return;
        }
        // The arrays to be written are taken out, so that the rest can be shared between threads.
        let mut reactions = std::mem::take(&mut self.agents.reaction);
        let mut steering = std::mem::take(&mut self.agents.steering);
        let mut animations = std::mem::take(&mut self.agents.animation);
        let ranks = |crowd: &Crowd| {
            crowd.params.figure.is_loose().then(|| Ranks::of(&crowd.formation.slots.places))
        };
        let context = ReactionContext {
            agents: &self.agents,
            crowds: &self.crowds,
            ranks: self.crowds.iter().map(ranks).collect(),
            hands: &self.hands,
            is_styled: self.styled_flow.is_some(),
            terrain: &self.terrain,
            broad_phase: &self.broad_phase,
        };
        let people = reactions.par_iter_mut().zip(&mut steering).zip(&mut animations).enumerate();
        self.is_anyone_reacting = people
            .with_min_len(MIN_PARALLEL_BATCH)
            .map(|(agent, ((reaction, steering), animation))| {
                context.react(agent, reaction, steering, animation);
                reaction.is_active()
                    || steering.offset != Vec2::ZERO
                    || steering.offset_velocity != Vec2::ZERO
            })
            .reduce(|| false, |a, b| a | b);
        self.agents.reaction = reactions;
        self.agents.steering = steering;
        self.agents.animation = animations;
    }
}

impl ReactionContext<'_> {
    fn react(
        &self,
        agent: usize,
        reaction: &mut ReactionState,
        steering: &mut SteeringState,
        animation: &mut AnimationState,
    ) {
        let (position, seed) = (self.agents.position[agent], self.agents.appearance[agent].seed);
        let index = self.agents.crowd_index[agent] as usize;
        let crowd = self.crowds.get(index);
        let (slot_place, slot_step) =
            crowd.map_or((position - steering.offset, Vec2::ZERO), |crowd| {
                let (slots, slot) = (&crowd.formation.slots, self.agents.slot[agent] as usize);
                (slots.places[slot], slots.steps[slot])
            });
        reaction.resting_place = match crowd.and_then(|crowd| crowd.exhausted_seconds) {
            Some(..STOPPING_SECONDS) => Some(position),
            Some(_) => reaction.resting_place,
            None => None,
        };
        let (place, step) =
            reaction.resting_place.map_or((slot_place, slot_step), |place| (place, Vec2::ZERO));
        let trailed = reaction.trailing;
        reaction.trailing = match self.ranks.get(index) {
            Some(Some(ranks)) if reaction.resting_place.is_none() => {
                ranks.trail(trailed, place, step, seed)
            }
            _ => Vec2::ZERO,
        };
        let home = place + reaction.trailing;
        let influence = self.hands.influence(home, seed);
        let palm = self.palm_in_sight(position);
        self.attend(agent, &influence, palm, reaction);
        let own_velocity = match crowd {
            Some(_) => (step + reaction.trailing - trailed) / TICK,
            None => steering.chosen_velocity,
        };
        if own_velocity.length() > BUSY_SPEED {
            animation.stop_reflex();
        } else if let Some(reflex) = self.reflex(agent, &influence) {
            animation.start_reflex(reflex);
        }

        let offset = match crowd {
            Some(crowd) => {
                let is_at_rest = step == Vec2::ZERO && reaction.trailing == Vec2::ZERO;
                self.update_approach(agent, crowd, palm.filter(|_| is_at_rest), reaction);
                self.offset_from_slot(agent, crowd, place, influence.displacement, reaction)
            }
            None if self.is_styled => influence.by_waves,
            None => influence.displacement,
        };
        let has_settled = reaction.has_settled();
        steering.is_alert = offset.distance(reaction.trailing) > 0.01 && !has_settled;
        steering.offset_velocity = match reaction.resting_place {
            Some(_) => -slot_step / TICK,
            None if has_settled => Vec2::ZERO,
            None => (offset - steering.offset) / TICK,
        };
        steering.offset = offset + (place - slot_place);
    }

    /// Where a member of a formation should be, relative to their slot at `place`.
    fn offset_from_slot(
        &self,
        agent: usize,
        crowd: &Crowd,
        place: Vec2,
        by_fingers: Vec2,
        reaction: &mut ReactionState,
    ) -> Vec2 {
        let (position, radius) = (self.agents.position[agent], self.agents.radius[agent]);
        let (palms, region) = (&self.terrain.palms, &crowd.params.region);
        let home = place + reaction.trailing;
        let asked = by_fingers + palms.displacement(home + by_fingers, radius) + reaction.approach;
        if asked == Vec2::ZERO && reaction.trailing == Vec2::ZERO {
            return reaction.settle_for(asked, asked, false);
        }
        // Nobody makes room by going to the other side of a wall.
        let is_reachable = |goal: &Vec2| {
            self.terrain.distance.at(place) > goal.distance(place) + radius
                || region.can_walk_straight(place, *goal)
        };
        let goals = [1.0, 0.6, 0.3].map(|share| place + (reaction.trailing + asked) * share);
        let goal =
            goals.into_iter().map(|goal| region.nearest_standing_point(goal)).find(is_reachable);
        let offset = goal.unwrap_or(place) - place;
        let may_stay = (reaction.resting_place.is_some() || !crowd.formation.slots.is_awake())
            && reaction.trailing == Vec2::ZERO
            && position.distance(place + offset)
                < NEAR_ENOUGH_RADII * radius + 0.3 * offset.length()
            && palms.clearance(position) > radius
            && self.agents.velocity[agent].length() < 0.6 * self.agents.cruising_speed[agent];
        reaction.settle_for(offset, position - place, may_stay)
    }

    /// The nearest palm, if it is near enough to be of interest.
    fn palm_in_sight(&self, position: Vec2) -> Option<&Palm> {
        let gap = |palm: &&Palm| palm.outline.distance_and_normal(position).0;
        let nearest = self.terrain.palms.lying().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        nearest.filter(|palm| gap(palm) < CURIOSITY_RANGE)
    }

    /// Decides what a person looks at, and what they do meanwhile.
    fn attend(
        &self,
        agent: usize,
        influence: &Influence,
        palm: Option<&Palm>,
        reaction: &mut ReactionState,
    ) {
        let (position, looks) = (self.agents.position[agent], &self.agents.appearance[agent]);
        let draw = hash_fraction(looks.seed ^ 13);
        let of_finger = influence.finger.map(|finger| {
            let eagerness = if !finger.is_held {
                0.08
            } else if finger.distance_mm < GREETING_MM {
                0.92
            } else {
                0.25
            };
            let greeting = match draw / eagerness {
                1.0.. => None,
                _ if looks.is_child() => Some(MotionKind::Cheer),
                0.85.. => Some(MotionKind::Cheer),
                0.68.. => Some(MotionKind::Peer),
                _ => Some(MotionKind::Wave),
            };
            (finger.at, greeting)
        });
        let of_palm = || {
            let (gap, away) = palm?.outline.distance_and_normal(position);
            let is_close = gap < 1.0 + 2.0 * self.agents.radius[agent];
            let kind =
                if looks.is_child() && draw < 0.5 { MotionKind::Wave } else { MotionKind::Peer };
            Some((position - away * gap.max(1.0), (is_close && draw < 0.8).then_some(kind)))
        };
        let of_wave = influence.wave.map(|(centre, _)| (centre, None));
        let noticed = of_finger.or_else(of_palm).or(of_wave);
        reaction.stance = noticed.and_then(|(_, stance)| stance);
        reaction.interest = match noticed {
            Some((at, _)) => Some(Interest { at, seconds_left: INTEREST_SECONDS + draw }),
            None => (reaction.interest)
                .map(|interest| Interest { seconds_left: interest.seconds_left - TICK, ..interest })
                .filter(|interest| interest.seconds_left > 0.0),
        };
    }

    /// The clip with which a person answers a wave that has just reached them, if any.
    fn reflex(&self, agent: usize, influence: &Influence) -> Option<MotionKind> {
        let (centre, distance_mm) = influence.wave?;
        let looks = &self.agents.appearance[agent];
        let draw = hash_fraction(looks.seed ^ centre.x.to_bits());
        let hops = looks.is_child() || distance_mm < HOP_MM * (0.65 + 0.7 * draw);
        if distance_mm < STARTLE_MM {
            Some(MotionKind::Startle)
        } else {
            hops.then_some(MotionKind::Hop)
        }
    }

    /// Takes a curious person a step towards a palm if nobody is in the way, or a step back if there
    /// is no palm to look at.
    fn update_approach(
        &self,
        agent: usize,
        crowd: &Crowd,
        palm: Option<&Palm>,
        reaction: &mut ReactionState,
    ) {
        let agents = self.agents;
        let (position, radius, looks) =
            (agents.position[agent], agents.radius[agent], &agents.appearance[agent]);
        let Some(palm) = palm else {
            reaction.approach = reaction.approach.move_towards(Vec2::ZERO, RETURN_SPEED * TICK);
            return;
        };
        let boldness =
            hash_fraction(looks.seed ^ 17) / if looks.is_child() { 1.0 } else { CURIOUS_SHARE };
        let [soonest, latest] = HESITATION;
        let is_on_the_way = reaction.approach != Vec2::ZERO;
        let has_decided = palm.resting_seconds > soonest + (latest - soonest) * boldness;
        if boldness >= 1.0
            || palm.resting_seconds > CURIOSITY_SECONDS
            || looks.marches
            || !(has_decided || is_on_the_way)
        {
            return;
        }
        let (gap, away) = palm.outline.distance_and_normal(position);
        let blocks = |&other: &u32| {
            let (offset, reach) = (
                agents.position[other as usize] - position,
                radius + agents.radius[other as usize],
            );
            (0.0..reach + ONLOOKER_GAP).contains(&-offset.dot(away))
                && offset.perp_dot(away).abs() < reach
        };
        let ahead = position - away * (radius + ONLOOKER_GAP);
        let is_open =
            crowd.params.region.admits(ahead) && self.terrain.footing(ahead).action.is_none();
        let is_within_reach = reaction.approach.length() < CURIOSITY_RANGE;
        if gap > radius + ONLOOKER_GAP
            && is_open
            && is_within_reach
            && !self.broad_phase.neighbours(agent).iter().any(blocks)
        {
            // The further off they are, the more they hurry.
            reaction.approach -= away * (APPROACH_SPEED + 0.25 * gap) * TICK;
        }
    }
}
