//! Kernel events to contacts, for protocol B, protocol A and single-touch devices.
//!
//! All three fill the same slots; each `SYN_REPORT` then compares the slots with what was last
//! reported. A slot's position outlives its contact, because the kernel sends only changes.

use glam::Vec2;

use super::Report;
use super::codes::*;
use super::device::{Protocol, Surface};
use throng_formats::evemu::Event;
use throng_methods::touch::{MAX_CONTACTS, Phase, Touch, TouchId};
use throng_methods::transport::assign_exactly;

/// In protocol A, a point further than this from every contact is a new one. A share of the panel.
const LONGEST_STEP: f32 = 0.25;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The device's id for the contact here.
    tracking: Option<i32>,
    place: [Option<i32>; 2],
    major: i32,
    palm: bool,
    /// The contact was ended without a word from the device; movement shows that it is still there.
    doubtful: bool,
    /// The reported contact is over, even if the slot is in use again.
    ended: bool,
    reported: Option<Report>,
}

impl Slot {
    fn set(&mut self, code: u16, value: i32) {
        match code {
            MT_ID => self.track(Some(value).filter(|&id| id >= 0)),
            MT_X | MT_Y => {
                self.place[usize::from(code == MT_Y)] = Some(value);
                if self.doubtful {
                    self.track(Some(i32::MIN));
                }
            }
            MT_MAJOR => self.major = value,
            MT_TOOL => self.palm = value == TOOL_PALM,
            _ => {}
        }
    }

    fn track(&mut self, tracking: Option<i32>) {
        self.ended |= self.tracking != tracking;
        self.tracking = tracking;
        self.doubtful = false;
    }

    fn doubt(&mut self) {
        if self.tracking.is_some() {
            self.track(None);
            self.doubtful = true;
        }
    }
}

pub struct Decoder {
    surface: Surface,
    slots: Vec<Slot>,
    /// May point past the slots, and then its events are ignored.
    current: usize,
    /// Protocol A: the points of this frame, the one being read, and whether any list was sent.
    listed: Vec<Slot>,
    point: Slot,
    has_list: bool,
    /// The touch key's state, and whether it was released in this frame.
    touching: bool,
    released: bool,
    /// The single-touch position, the best guess for a slot that has none.
    pointer: [Option<i32>; 2],
    /// After `SYN_DROPPED`, the rest of the frame is unusable.
    dropping: bool,
    landed: TouchId,
}

impl Decoder {
    pub fn new(surface: Surface) -> Self {
        let slots = match surface.protocol {
            Protocol::Slots(count) => count,
            Protocol::Lists => 0,
            Protocol::Single => 1,
        };
        Self {
            surface,
            slots: vec![Slot::default(); slots],
            current: 0,
            listed: Vec::new(),
            point: Slot::default(),
            has_list: false,
            touching: false,
            released: false,
            pointer: [None; 2],
            dropping: false,
            landed: 0,
        }
    }

    /// Adds to `frame` when the event completes one.
    pub fn event(&mut self, event: Event, frame: &mut Vec<Report>) {
        match (event.kind, event.code) {
            (SYN, SYN_REPORT) if self.dropping => self.dropping = false,
            _ if self.dropping => {}
            // A live panel restores its slots instead; a recording has no device to ask.
            (SYN, SYN_DROPPED) => {
                self.cancel_all(event.time, frame);
                self.dropping = true;
            }
            (SYN, SYN_REPORT) => self.end_frame(event.time, frame),
            (SYN, SYN_MT_REPORT) => self.end_point(),
            (KEY, key) if Some(key) == self.surface.touch_key => {
                self.released = event.value == 0 && (self.touching || self.released);
                self.touching = event.value != 0;
                if self.surface.protocol == Protocol::Single {
                    self.slots[0].track(self.touching.then_some(0));
                }
            }
            (ABS, code) => self.axis(code, event.value),
            _ => {}
        }
    }

    pub fn cancel_all(&mut self, time: f64, frame: &mut Vec<Report>) {
        for slot in &mut self.slots {
            frame.extend(slot.reported.take().map(|last| ending(last, time, Phase::Cancel)));
            slot.doubt();
        }
        self.listed.clear();
        self.point = Slot::default();
    }

    fn axis(&mut self, code: u16, value: i32) {
        match (self.surface.protocol, code) {
            (Protocol::Single, X) => self.slots[0].set(MT_X, value),
            (Protocol::Single, Y) => self.slots[0].set(MT_Y, value),
            (Protocol::Single, _) => {}
            (_, X | Y) => self.pointer[usize::from(code == Y)] = Some(value),
            (Protocol::Lists, _) => self.point.set(code, value),
            (_, MT_SLOT) => self.current = usize::try_from(value).unwrap_or(usize::MAX),
            _ => {
                self.slots.get_mut(self.current).into_iter().for_each(|slot| slot.set(code, value))
            }
        }
    }

    fn end_point(&mut self) {
        let point = std::mem::take(&mut self.point);
        if point.place.iter().all(Option::is_some) && self.listed.len() < MAX_CONTACTS {
            self.listed.push(point);
        }
        self.has_list = true;
    }

    fn end_frame(&mut self, time: f64, frame: &mut Vec<Report>) {
        if self.surface.protocol == Protocol::Lists {
            self.follow_list();
        } else if self.released {
            // Nothing touches, so a slot that is still in use has lost its lift.
            self.slots.iter_mut().for_each(Slot::doubt);
        }
        self.released = false;
        for slot in &mut self.slots {
            if std::mem::take(&mut slot.ended) {
                frame.extend(slot.reported.take().map(|last| ending(last, time, Phase::Up)));
            }
        }
        for index in 0..self.slots.len() {
            if self.slots[index].tracking.is_some() {
                frame.extend(self.report(index, time));
            }
        }
    }

    /// Nothing if the contact is as it was.
    fn report(&mut self, index: usize, time: f64) -> Option<Report> {
        let slot = self.slots[index];
        let id = slot.reported.map_or(self.landed, |last| last.touch.id);
        let phase = if slot.reported.is_some() { Phase::Move } else { Phase::Down };
        self.landed += u64::from(phase == Phase::Down);
        let report = Report {
            touch: Touch { time, id, phase, position: self.position(&slot) },
            placed: slot.place.iter().all(Option::is_some),
            width: if slot.palm {
                f32::INFINITY
            } else {
                slot.major as f32 * self.surface.width_scale()
            },
        };
        self.slots[index].reported = Some(report);
        let state = |report: Report| (report.touch.position, report.placed, report.width);
        (slot.reported.map(state) != Some(state(report))).then_some(report)
    }

    fn position(&self, slot: &Slot) -> Vec2 {
        Vec2::from([0, 1].map(|axis| {
            let value = slot.place[axis].or(self.pointer[axis]);
            value.map_or(0.0, |value| self.surface.fraction(axis, value))
        }))
    }

    /// Protocol A: finds the contact that each listed point continues.
    fn follow_list(&mut self) {
        // Some drivers leave out the last separator.
        if self.point.place.iter().all(Option::is_some) {
            self.end_point();
        }
        if !std::mem::take(&mut self.has_list) && self.touching {
            return;
        }
        let mut points = std::mem::take(&mut self.listed);
        if self.released {
            points.clear();
        }
        self.slots.retain(|slot| slot.reported.is_some());
        let step = |point: &Slot, slot: &Slot| match point.tracking {
            Some(_) if point.tracking == slot.tracking => 0.0,
            Some(_) => LONGEST_STEP,
            None => self.position(point).distance(self.position(slot)).min(LONGEST_STEP),
        };
        let matches = assign_exactly(points.len(), self.slots.len(), |point, slot| {
            step(&points[point], &self.slots[slot]).powi(2)
        });
        let mut next: Vec<Slot> =
            self.slots.iter().map(|slot| Slot { tracking: None, ended: true, ..*slot }).collect();
        for (point, slot) in points.iter().zip(matches) {
            let new = Slot { tracking: point.tracking.or(Some(i32::MIN)), ended: false, ..*point };
            match slot
                .map(|slot| slot as usize)
                .filter(|&slot| step(point, &self.slots[slot]) < LONGEST_STEP)
            {
                Some(slot) => next[slot] = Slot { reported: next[slot].reported, ..new },
                None => next.push(new),
            }
        }
        self.slots = next;
    }
}

fn ending(last: Report, time: f64, phase: Phase) -> Report {
    Report { touch: Touch { time, phase, ..last.touch }, ..last }
}
