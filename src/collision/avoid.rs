//! Anticipation: step aside for a collision that is coming, and never lean hard on anyone.

use glam::Vec2;

use crate::geometry::smoothstep;

/// Metres of air that people like to leave as they pass.
const COMFORT: f32 = 0.08;
/// Seconds added to the time to a collision, which bounds the reaction to an imminent one.
const REACTION: f32 = 0.3;
/// Metres by which a dead-ahead meeting is read as off-centre, so that both keep to the right.
const KEEP_RIGHT: f32 = 0.15;
/// The gain of a sidestep, which must hold its own against the pull of the goal.
const SWERVE: f32 = 7.0;
/// Seconds in which a gap may be closed.
const CLOSING_TIME: f32 = 0.2;
/// Metres a second with which someone who is blocked still presses, to be let through.
const NUDGE: f32 = 0.3;
/// The share of a blocked velocity that goes into sliding round, and the metres a second by which
/// a tie is broken to the right.
const SLIDE: f32 = 0.7;
const TIE: f32 = 0.06;

/// Another body, as one walker sees it.
pub struct Encounter {
    /// From the walker to the other.
    pub offset: Vec2,
    /// The walker's velocity less the other's.
    pub closing: Vec2,
    /// The sum of the radii.
    pub reach: f32,
}

impl Encounter {
    /// The acceleration that avoids a collision due within `horizon` seconds. People in close
    /// order have no closing speed, so it leaves them alone.
    pub fn dodge(&self, horizon: f32) -> Vec2 {
        let approach = self.offset.dot(self.closing);
        let speed_squared = self.closing.length_squared();
        let reach = self.reach + COMFORT;
        let aside = self.closing.perp_dot(self.offset);
        if approach <= 0.0 || aside * aside >= reach * reach * speed_squared || speed_squared < 1e-4
        {
            return Vec2::ZERO;
        }
        let speed = speed_squared.sqrt();
        let miss = aside / speed;
        let time =
            ((approach / speed - (reach * reach - miss * miss).max(0.0).sqrt()) / speed).max(0.0);
        if time >= horizon {
            return Vec2::ZERO;
        }
        let ahead = self.closing / speed;
        let urgency = (1.0 - time / horizon) / (time + REACTION);
        let needed = reach - miss.abs();
        // At a crawl there is nothing to swerve for, and doing so would keep a packed crowd stirring.
        let sidestep = -(miss - KEEP_RIGHT).signum() * SWERVE * needed / (time + REACTION)
            * smoothstep(0.2, 1.0, speed);
        let brake = 0.5 * speed * needed / reach * (1.0 - time / 0.8).max(0.0);
        (ahead.perp() * sidestep - ahead * brake) * urgency
    }
}

/// Takes from a wanted velocity the part that would press into a body at `offset`. Where the
/// body is not `going_along`, waiting is no use, and some of that part goes into sliding round it.
pub fn keep_off(
    wanted: Vec2,
    offset: Vec2,
    reach: f32,
    its_velocity: Vec2,
    going_along: bool,
) -> Vec2 {
    if wanted.dot(offset) <= 0.0 {
        return wanted;
    }
    let distance = offset.length();
    let towards = offset / distance;
    let allowed =
        (distance - reach).max(0.0) / CLOSING_TIME + its_velocity.dot(towards).max(0.0) + NUDGE;
    let excess = (wanted.dot(towards) - allowed).max(0.0);
    let side = (towards.perp_dot(wanted) + TIE).signum();
    wanted - towards * excess
        + towards.perp() * if going_along { 0.0 } else { side * SLIDE * excess }
}
