//! Whether anybody is there. A panel's faults are not: a stuck contact never moves, and a phantom
//! comes back to one spot again and again.

use glam::Vec2;

use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

/// Millimetres that a contact must move, and seconds for which a tap lasts.
const MOVED: f32 = 12.0;
const TAP: std::ops::Range<f64> = 0.04..4.0;
/// A spot that has had this many brief contacts, with no real movement between, is a phantom.
const PHANTOM: u32 = 6;
const MOST_SPOTS: usize = 64;

struct Contact {
    id: TouchId,
    landed: f64,
    /// Where it was when it last counted as moving, and seconds since then.
    anchor: Vec2,
    still: f32,
    has_moved: bool,
}

#[derive(Default)]
pub struct Presence {
    /// Seconds since a visitor last did anything.
    pub idle: f32,
    /// Seconds since the present visit began.
    visit: Option<f32>,
    /// Whether a finger has moved in it, where its last tap was, and whether another was elsewhere.
    has_dragged: bool,
    tapped: Option<Vec2>,
    has_roamed: bool,
    contacts: Vec<Contact>,
    spots: Vec<(Vec2, u32)>,
}

impl Presence {
    /// `at` is in millimetres. False for a contact that lands on a phantom's spot.
    pub fn touch(&mut self, touch: &Touch, at: Vec2) -> bool {
        let spot = |spots: &[(Vec2, u32)], at: Vec2| {
            spots.iter().position(|spot| spot.0.distance(at) < MOVED)
        };
        if touch.phase == Phase::Down {
            self.contacts.push(Contact {
                id: touch.id,
                landed: touch.time,
                anchor: at,
                still: 0.0,
                has_moved: false,
            });
            let is_phantom =
                spot(&self.spots, at).is_some_and(|spot| self.spots[spot].1 >= PHANTOM);
            self.contacts
                .last_mut()
                .into_iter()
                .filter(|_| is_phantom)
                .for_each(|contact| contact.still = f32::MAX);
            return !is_phantom;
        }
        let Some(index) = self.contacts.iter().position(|contact| contact.id == touch.id) else {
            return true;
        };
        let contact = &mut self.contacts[index];
        if contact.anchor.distance(at) > MOVED {
            (contact.anchor, contact.still, contact.has_moved) = (at, 0.0, true);
            self.spots.clear();
            self.has_dragged = true;
            self.notice();
        }
        if touch.phase.is_end()
            && let Contact { has_moved: false, landed, anchor, .. } = self.contacts.remove(index)
        {
            let index = spot(&self.spots, anchor).unwrap_or_else(|| {
                self.spots.drain(..(self.spots.len() + 1).saturating_sub(MOST_SPOTS));
                self.spots.push((anchor, 0));
                self.spots.len() - 1
            });
            self.spots[index].1 = self.spots[index].1.saturating_add(1);
            if touch.phase == Phase::Up
                && TAP.contains(&(touch.time - landed))
                && self.spots[index].1 <= PHANTOM
            {
                self.has_roamed |=
                    self.tapped.replace(anchor).is_some_and(|last| last.distance(anchor) > MOVED);
                self.notice();
            }
        }
        true
    }

    pub fn notice(&mut self) {
        self.idle = 0.0;
        self.visit.get_or_insert(0.0);
    }

    /// Those taps were the operator's.
    pub fn disown(&mut self) {
        self.has_roamed = false;
    }

    /// Whether a finger has just landed, which may yet prove to be someone's.
    pub fn is_unsure(&self) -> bool {
        self.contacts.iter().any(|contact| contact.still < TAP.end as f32)
    }

    pub fn is_visited(&self) -> bool {
        self.visit.is_some()
    }

    /// The seconds of a visit that has ended, by being idle for `limit`. Taps on one spot are none.
    pub fn tick(&mut self, limit: f32) -> Option<f32> {
        self.idle += TICK;
        self.contacts.iter_mut().for_each(|contact| contact.still += TICK);
        self.visit = self.visit.map(|seconds| seconds + TICK);
        let seconds = self.visit.take_if(|_| self.idle >= limit)? - self.idle;
        let is_sure = self.has_dragged || self.has_roamed;
        (self.has_dragged, self.tapped, self.has_roamed) = (false, None, false);
        is_sure.then_some(seconds.max(0.0))
    }
}
