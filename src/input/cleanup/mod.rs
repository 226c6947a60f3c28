//! Repairs what real panels get wrong: flicker, dropouts, swapped identities, jitter, palms and
//! stuck contacts. Silence from a panel is never taken for a lift.
//!
//! A touch keeps the time at which it happened, although a down is held back until it has
//! outlasted a flicker, and an up until it has outlasted a dropout.

mod contact;

use std::collections::VecDeque;

use glam::Vec2;

use self::contact::{Contact, Rules};
use super::Report;
use throng_formats::settings::Cleanup;
use throng_methods::touch::{MAX_CONTACTS, PanelSize, Phase, Touch, TouchId};
use throng_methods::transport::assign_exactly;

/// A storm is this many brief contacts within this many seconds.
const STORM_CONTACTS: usize = 6;
const STORM_WINDOW: f64 = 2.0;
/// Seconds: what counts as brief, and how long a contact must last during a storm.
const BRIEF: f64 = 0.07;
const STORM_HOLD: f64 = 0.12;
/// Millimetres: a contact that moves this far in one frame may have swapped with another.
const SUSPECT_STEP: f32 = 25.0;

pub struct Cleaner {
    rules: Rules,
    contacts: Vec<Contact>,
    /// When the latest brief contacts ended.
    brief: VecDeque<f64>,
    landed: TouchId,
}

impl Cleaner {
    pub fn new(settings: &Cleanup, size: PanelSize) -> Self {
        let rules = Rules::new(settings, size);
        Self { rules, contacts: Vec::new(), brief: VecDeque::new(), landed: 0 }
    }

    /// Takes the reports of one instant.
    pub fn frame(&mut self, reports: &[Report], out: &mut Vec<Touch>) {
        let Some(first) = reports.first() else { return };
        self.advance(first.touch.time, out);
        self.undo_swaps(reports);
        for report in reports {
            let Touch { time, id, phase, position } = report.touch;
            let known = self.contacts.iter().position(|contact| contact.follows(id));
            match (phase, known) {
                (Phase::Down, _) => self.land(report, out),
                (_, None) => {}
                (Phase::Move, Some(index))
                    if self.contacts[index].is_leap(time, position, &self.rules) =>
                {
                    self.contacts[index].lift(time);
                    self.land(report, out);
                }
                (_, Some(index)) => {
                    let contact = &mut self.contacts[index];
                    contact.update(report, &self.rules, &mut self.landed, out);
                    match phase {
                        Phase::Up => contact.lift(time),
                        Phase::Cancel => self.contacts.remove(index).end(time, phase, out),
                        _ => {}
                    }
                }
            }
        }
    }

    /// Releases whatever the passing of time has decided.
    pub fn advance(&mut self, now: f64, out: &mut Vec<Touch>) {
        let hold = self.hold(now);
        self.contacts.retain_mut(|contact| {
            contact.age(now, hold, &self.rules, out);
            let Some(lifted) = contact.lifted().filter(|time| now - time > self.rules.dropout)
            else {
                return true;
            };
            if lifted - contact.landed() < BRIEF {
                self.brief.push_back(lifted);
            }
            contact.end(lifted, Phase::Up, out);
            false
        });
        self.brief.drain(..self.brief.len().saturating_sub(STORM_CONTACTS));
    }

    /// Ends everything, as when the source goes away.
    pub fn finish(&mut self, now: f64, out: &mut Vec<Touch>) {
        self.advance(now, out);
        for mut contact in self.contacts.drain(..) {
            match contact.lifted() {
                Some(time) => contact.end(time, Phase::Up, out),
                None => contact.end(now, Phase::Cancel, out),
            }
        }
    }

    /// Whether a down or an up is being held back, so that `advance` is due soon.
    pub fn is_deciding(&self) -> bool {
        self.contacts
            .iter()
            .any(|contact| contact.lifted().is_some() || contact.on_trial().is_some())
    }

    /// Contacts that have landed but are still held back. A ring may show them at once.
    pub fn arrivals(&self, now: f64) -> impl Iterator<Item = Vec2> + '_ {
        let calm = self.hold(now) == self.rules.flicker;
        self.contacts.iter().filter(move |_| calm).filter_map(Contact::on_trial)
    }

    fn hold(&self, now: f64) -> f64 {
        let ended = self.brief.iter().copied();
        let lifted = (self.contacts.iter())
            .filter_map(|contact| contact.lifted().filter(|time| time - contact.landed() < BRIEF));
        let storm =
            ended.chain(lifted).filter(|time| now - time < STORM_WINDOW).count() >= STORM_CONTACTS;
        if storm && self.rules.flicker > 0.0 {
            self.rules.flicker.max(STORM_HOLD)
        } else {
            self.rules.flicker
        }
    }

    /// A contact that lands where another has just vanished is that one, back from a dropout.
    fn land(&mut self, report: &Report, out: &mut Vec<Touch>) {
        let Touch { time, id, position, .. } = report.touch;
        let returning = (self.contacts.iter_mut().filter(|_| report.placed))
            .filter_map(|contact| {
                Some((contact.return_miss(time, position, &self.rules)?, contact))
            })
            .min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, contact)) = returning {
            contact.follow(id);
            contact.update(report, &self.rules, &mut self.landed, out);
        } else if self.contacts.len() < 2 * MAX_CONTACTS {
            let mut contact = Contact::new(report, self.landed);
            self.landed += 1;
            contact.update(report, &self.rules, &mut self.landed, out);
            self.contacts.push(contact);
        }
    }

    /// Where contacts jump to each other's places, each keeps to the finger that it was on.
    fn undo_swaps(&mut self, reports: &[Report]) {
        let miss = |contact: usize, report: &Report| {
            self.contacts[contact].miss(report.touch.time, report.touch.position, &self.rules)
        };
        let suspects: Vec<(usize, &Report)> = (reports.iter())
            .filter(|report| report.touch.phase == Phase::Move)
            .filter_map(|report| {
                Some((
                    self.contacts.iter().position(|contact| contact.follows(report.touch.id))?,
                    report,
                ))
            })
            .filter(|&(contact, report)| miss(contact, report) > SUSPECT_STEP)
            .collect();
        if suspects.len() < 2 {
            return;
        }
        let cost = |contact: usize, report: usize| miss(suspects[contact].0, suspects[report].1);
        let best: Vec<usize> = assign_exactly(suspects.len(), suspects.len(), cost)
            .into_iter()
            .flatten()
            .map(|report| report as usize)
            .collect();
        let changed =
            || best.iter().copied().enumerate().filter(|(contact, report)| contact != report);
        let before: f32 = changed().map(|(contact, _)| cost(contact, contact)).sum();
        let after: f32 = changed().map(|(contact, report)| cost(contact, report)).sum();
        if after < 0.35 * before {
            for (contact, report) in changed() {
                self.contacts[suspects[contact].0].follow(suspects[report].1.touch.id);
            }
        }
    }
}
