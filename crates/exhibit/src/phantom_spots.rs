//! Finds the spots at which a faulty panel reports contacts that nobody makes, so that they press no
//! buttons, and above all give no consent.
//!
//! Two standards apply. A spot that is firing fast presses nothing at all. A spot that had merely
//! looked odd by the time that a notice appeared cannot press any of that notice's buttons: a visitor
//! who happens to tap there can tap a little to one side, and nothing is lost.

use glam::Vec2;
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::TICK;

/// Contacts that land this close are on one spot, and one that goes further has moved.
const SPOT_RADIUS_MM: f32 = 12.0;
const MAX_SPOTS: usize = 256;
/// A spot is firing if it has had this many contacts, with no pause of [`MAX_FIRING_PAUSE`] seconds.
const FIRING_CONTACTS: u32 = 8;
const MAX_FIRING_PAUSE: f64 = 1.0;
/// A spot is odd if it has had this many contacts while nothing moved anywhere on the glass, or
/// this many that pressed no button.
const ODD_CONTACTS: u32 = 4;
/// It stays odd for this many seconds for each of those, so that a child who hammers a button does
/// not bar the spot for long.
const ODD_SECONDS_PER_CONTACT: f64 = 15.0;
const MAX_ODD_SECONDS: f64 = 600.0;
/// Seconds for which a single contact that pressed no button makes it odd.
const RECENT_SECONDS: f64 = 10.0;

/// A place where contacts have come and gone without moving. Times are seconds since the start.
struct Spot {
    at: Vec2,
    last_time: f64,
    /// How many contacts it has had since its last pause.
    run: u32,
    /// How many since anything moved.
    since_movement: u32,
    /// How many have pressed no button.
    misses: u32,
    odd_until: f64,
}

/// A contact that is down, and has not moved.
struct StillContact {
    id: TouchId,
    at: Vec2,
    is_on_button: bool,
}

/// Places are millimetres on the glass.
#[derive(Default)]
pub(crate) struct PhantomSpots {
    now: f64,
    /// The one that was touched last comes last.
    spots: Vec<Spot>,
    contacts: Vec<StillContact>,
    /// While a notice is shown, the places that were odd when it appeared.
    barred: Option<Vec<Vec2>>,
    /// Whether one of those has been touched since.
    has_barred_a_press: bool,
}

fn is_near(one: Vec2, other: Vec2) -> bool {
    one.distance(other) < SPOT_RADIUS_MM
}

impl PhantomSpots {
    /// `asks_for_consent` says whether a button that gives consent is on the screen.
    pub(crate) fn tick(&mut self, asks_for_consent: bool) {
        self.now += f64::from(TICK);
        if !asks_for_consent {
            self.barred = None;
            self.has_barred_a_press = false;
        } else if self.barred.is_none() {
            let odd =
                self.spots.iter().filter(|spot| spot.odd_until > self.now).map(|spot| spot.at);
            self.barred = Some(odd.chain(self.contacts.iter().map(|contact| contact.at)).collect());
        }
    }

    /// Whether a contact that lands here, on a button, may press it.
    pub(crate) fn allows_press(&mut self, at: Vec2) -> bool {
        let is_barred = self.barred.iter().flatten().any(|&barred| is_near(barred, at));
        self.has_barred_a_press |= is_barred;
        !is_barred && !self.is_firing(at)
    }

    pub(crate) fn has_barred_a_press(&self) -> bool {
        self.has_barred_a_press
    }

    pub(crate) fn is_firing(&self, at: Vec2) -> bool {
        self.spots.iter().any(|spot| {
            is_near(spot.at, at)
                && spot.run >= FIRING_CONTACTS
                && self.now - spot.last_time < MAX_FIRING_PAUSE
        })
    }

    /// `is_on_button` says whether the dock took the touch.
    pub(crate) fn touch(&mut self, touch: &Touch, at: Vec2, is_on_button: bool) {
        if touch.phase == Phase::Down {
            return self.contacts.push(StillContact { id: touch.id, at, is_on_button });
        }
        let Some(index) = self.contacts.iter().position(|contact| contact.id == touch.id) else {
            return;
        };
        if !is_near(self.contacts[index].at, at) {
            self.contacts.swap_remove(index);
            self.spots.iter_mut().for_each(|spot| spot.since_movement = 0);
        } else if touch.phase.is_end() {
            let contact = self.contacts.swap_remove(index);
            self.count(&contact);
        }
    }

    /// The ends of the contacts that are down will not be reported.
    pub(crate) fn forget_contacts(&mut self) {
        self.contacts.clear();
    }

    fn count(&mut self, contact: &StillContact) {
        let (at, now) = (contact.at, self.now);
        let index = self.spots.iter().position(|spot| is_near(spot.at, at));
        let old = index.map(|index| self.spots.remove(index));
        let mut spot = old.filter(|spot| now - spot.last_time < MAX_ODD_SECONDS).unwrap_or(Spot {
            at,
            last_time: now,
            run: 0,
            since_movement: 0,
            misses: 0,
            odd_until: 0.0,
        });
        spot.run =
            if now - spot.last_time < MAX_FIRING_PAUSE { spot.run.saturating_add(1) } else { 1 };
        spot.last_time = now;
        spot.since_movement = spot.since_movement.saturating_add(1);
        spot.misses = spot.misses.saturating_add(u32::from(!contact.is_on_button));
        let suspect = spot.since_movement.max(if contact.is_on_button { 0 } else { spot.misses });
        if suspect >= ODD_CONTACTS {
            let seconds = (ODD_SECONDS_PER_CONTACT * f64::from(suspect)).min(MAX_ODD_SECONDS);
            spot.odd_until = spot.odd_until.max(now + seconds);
        } else if !contact.is_on_button {
            spot.odd_until = spot.odd_until.max(now + RECENT_SECONDS);
        }
        self.spots.drain(..(self.spots.len() + 1).saturating_sub(MAX_SPOTS));
        self.spots.push(spot);
    }
}
