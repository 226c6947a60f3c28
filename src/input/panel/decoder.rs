//! Decodes kernel events into contact reports, for protocol B, protocol A and single-touch devices.
//!
//! All three fill the same slots; each `SYN_REPORT` then compares the slots with what was last
//! reported. A slot's position outlives its contact, because the kernel sends only changes.

use glam::Vec2;
use throng_formats::evemu::KernelEvent;
use throng_methods::touch::{MAX_CONTACTS, Phase, Touch, TouchId};
use throng_methods::transport::assign_exactly;

use super::capabilities::{Protocol, TouchCapabilities};
use super::codes::*;
use crate::input::contact_report::ContactReport;

/// In protocol A, a point at least this far from every contact is a new contact. Positions run
/// from 0 to 1 across the panel.
const MAX_STEP: f32 = 0.25;
/// The tracking id of a contact for which the device has given none. Real ids are never negative.
const PLACEHOLDER_TRACKING_ID: i32 = i32::MIN;

/// The values that the device has sent for one contact.
#[derive(Clone, Copy, Default)]
struct ContactSlot {
    /// The device's id for the contact, or `None` while the slot is empty.
    tracking_id: Option<i32>,
    /// The raw x and y. Each is `None` until the device has sent it.
    position: [Option<i32>; 2],
    touch_major: i32,
    touch_minor: i32,
    orientation: i32,
    is_palm: bool,
    /// The contact was ended although the device reported no lift. If the slot's position changes,
    /// the finger is still there and lands again.
    is_presumed_lifted: bool,
    /// The contact that was last reported is over, even if the slot is in use again.
    has_ended: bool,
    /// The latest report of the slot's contact, until its end has been reported.
    reported: Option<ContactReport>,
}

impl ContactSlot {
    fn has_position(&self) -> bool {
        self.position.iter().all(Option::is_some)
    }

    fn set(&mut self, code: u16, value: i32) {
        match code {
            MT_ID => self.set_tracking_id(Some(value).filter(|&id| id >= 0)),
            MT_X | MT_Y => {
                self.position[usize::from(code == MT_Y)] = Some(value);
                if self.is_presumed_lifted {
                    self.set_tracking_id(Some(PLACEHOLDER_TRACKING_ID));
                }
            }
            MT_MAJOR => self.touch_major = value,
            MT_MINOR => self.touch_minor = value,
            MT_ORIENTATION => self.orientation = value,
            MT_TOOL => self.is_palm = value == TOOL_PALM,
            _ => {}
        }
    }

    fn set_tracking_id(&mut self, tracking_id: Option<i32>) {
        self.has_ended |= self.tracking_id != tracking_id;
        self.tracking_id = tracking_id;
        self.is_presumed_lifted = false;
    }

    /// Ends the contact that was last reported from this slot, if there is one.
    fn report_end(&mut self, time: f64, phase: Phase, frame: &mut Vec<ContactReport>) {
        if let Some(last) = self.reported.take() {
            frame.push(ContactReport { touch: Touch { time, phase, ..last.touch }, ..last });
        }
    }

    fn presume_lifted(&mut self) {
        if self.tracking_id.is_some() {
            self.set_tracking_id(None);
            self.is_presumed_lifted = true;
        }
    }
}

/// Turns the events of one device into frames of contact reports.
pub struct Decoder {
    capabilities: TouchCapabilities,
    slots: Vec<ContactSlot>,
    /// The slot that protocol B's events apply to. If it is out of range, they are ignored.
    current_slot: usize,
    /// The complete points of protocol A's current frame.
    listed_points: Vec<ContactSlot>,
    /// The point of protocol A that is being read.
    partial_point: ContactSlot,
    /// Whether the current frame has had a `SYN_MT_REPORT`, and so lists the contacts.
    has_list: bool,
    /// Whether the touch key is down.
    is_touching: bool,
    /// Whether the touch key was released in the current frame.
    was_released: bool,
    /// The latest `ABS_X` and `ABS_Y`, which are the best guess for a slot that has no position.
    single_touch_position: [Option<i32>; 2],
    /// Set by `SYN_DROPPED`, after which the rest of the frame is unusable.
    is_skipping_frame: bool,
    next_id: TouchId,
}

impl Decoder {
    pub fn new(capabilities: TouchCapabilities) -> Self {
        let slots = match capabilities.protocol {
            Protocol::B { slots } => slots,
            Protocol::A => 0,
            Protocol::SingleTouch => 1,
        };
        Self {
            capabilities,
            slots: vec![ContactSlot::default(); slots],
            current_slot: 0,
            listed_points: Vec::new(),
            partial_point: ContactSlot::default(),
            has_list: false,
            is_touching: false,
            was_released: false,
            single_touch_position: [None; 2],
            is_skipping_frame: false,
            next_id: 0,
        }
    }

    /// Takes one event. If it completes a frame, the frame's reports are appended to `frame`.
    pub fn process_event(&mut self, event: KernelEvent, frame: &mut Vec<ContactReport>) {
        match (event.kind, event.code) {
            (SYN, SYN_REPORT) if self.is_skipping_frame => self.is_skipping_frame = false,
            _ if self.is_skipping_frame => {}
            // Only recordings get here. A live panel reads its slots from the device instead.
            (SYN, SYN_DROPPED) => {
                self.cancel_all(event.time, frame);
                self.is_skipping_frame = true;
            }
            (SYN, SYN_REPORT) => self.end_frame(event.time, frame),
            (SYN, SYN_MT_REPORT) => self.end_point(),
            (KEY, key) if Some(key) == self.capabilities.touch_key => {
                self.was_released = event.value == 0 && (self.is_touching || self.was_released);
                self.is_touching = event.value != 0;
                if self.capabilities.protocol == Protocol::SingleTouch {
                    self.slots[0].set_tracking_id(self.is_touching.then_some(0));
                }
            }
            (ABS, code) => self.set_axis(code, event.value),
            _ => {}
        }
    }

    /// Cancels every contact. In protocol B or single touch, one that moves afterwards lands again.
    pub fn cancel_all(&mut self, time: f64, frame: &mut Vec<ContactReport>) {
        for slot in &mut self.slots {
            slot.report_end(time, Phase::Cancel, frame);
            slot.presume_lifted();
        }
        self.listed_points.clear();
        self.partial_point = ContactSlot::default();
    }

    fn set_axis(&mut self, code: u16, value: i32) {
        match (self.capabilities.protocol, code) {
            (Protocol::SingleTouch, X) => self.slots[0].set(MT_X, value),
            (Protocol::SingleTouch, Y) => self.slots[0].set(MT_Y, value),
            (Protocol::SingleTouch, _) => {}
            (_, X | Y) => self.single_touch_position[usize::from(code == Y)] = Some(value),
            (Protocol::A, _) => self.partial_point.set(code, value),
            (_, MT_SLOT) => self.current_slot = usize::try_from(value).unwrap_or(usize::MAX),
            _ => {
                if let Some(slot) = self.slots.get_mut(self.current_slot) {
                    slot.set(code, value);
                }
            }
        }
    }

    fn end_point(&mut self) {
        let point = std::mem::take(&mut self.partial_point);
        if point.has_position() && self.listed_points.len() < MAX_CONTACTS {
            self.listed_points.push(point);
        }
        self.has_list = true;
    }

    fn end_frame(&mut self, time: f64, frame: &mut Vec<ContactReport>) {
        if self.capabilities.protocol == Protocol::A {
            self.match_listed_points();
        } else if self.was_released {
            // Nothing touches, so the lift of any slot that is still in use was lost.
            for slot in &mut self.slots {
                slot.presume_lifted();
            }
        }
        self.was_released = false;
        for slot in &mut self.slots {
            if std::mem::take(&mut slot.has_ended) {
                slot.report_end(time, Phase::Up, frame);
            }
        }
        for index in 0..self.slots.len() {
            if self.slots[index].tracking_id.is_some() {
                frame.extend(self.report_if_changed(index, time));
            }
        }
    }

    /// Reports the contact in a slot, unless it is as it was last reported.
    fn report_if_changed(&mut self, index: usize, time: f64) -> Option<ContactReport> {
        let slot = self.slots[index];
        let (id, phase) = match slot.reported {
            Some(last) => (last.touch.id, Phase::Move),
            None => {
                let id = self.next_id;
                self.next_id += 1;
                (id, Phase::Down)
            }
        };
        let scale = self.capabilities.width_scale();
        let angle = self.capabilities.contact_angle(slot.orientation);
        let report = ContactReport {
            touch: Touch { time, id, phase, position: self.position(&slot), palm: None },
            outline: Some(scale.outline(slot.touch_major, slot.touch_minor, angle)),
            has_position: slot.has_position(),
            width_mm: scale.width_mm(slot.touch_major, slot.is_palm),
        };
        self.slots[index].reported = Some(report);
        let is_unchanged = slot.reported.is_some_and(|last| {
            last.touch.position == report.touch.position
                && last.has_position == report.has_position
                && last.width_mm == report.width_mm
        });
        if is_unchanged { None } else { Some(report) }
    }

    fn position(&self, slot: &ContactSlot) -> Vec2 {
        Vec2::from([0, 1].map(|axis| {
            let value = slot.position[axis].or(self.single_touch_position[axis]);
            value.map_or(0.0, |value| self.capabilities.normalise(axis, value))
        }))
    }

    /// Finds the contact that each point of a protocol A frame continues: by tracking id if the
    /// device gives one, and otherwise by the assignment of least squared distance.
    fn match_listed_points(&mut self) {
        // Some drivers leave out the last separator.
        if self.partial_point.has_position() {
            self.end_point();
        }
        // A frame without a list changes nothing while the touch key says that a finger is down.
        if !std::mem::take(&mut self.has_list) && self.is_touching {
            return;
        }
        let mut points = std::mem::take(&mut self.listed_points);
        if self.was_released {
            points.clear();
        }
        self.slots.retain(|slot| slot.reported.is_some());
        let step = |point: &ContactSlot, slot: &ContactSlot| match point.tracking_id {
            Some(_) if point.tracking_id == slot.tracking_id => 0.0,
            Some(_) => MAX_STEP,
            None => self.position(point).distance(self.position(slot)).min(MAX_STEP),
        };
        let matches = assign_exactly(points.len(), self.slots.len(), |point, slot| {
            step(&points[point], &self.slots[slot]).powi(2)
        });
        let mut next: Vec<ContactSlot> = self
            .slots
            .iter()
            .map(|slot| ContactSlot { tracking_id: None, has_ended: true, ..*slot })
            .collect();
        for (point, slot) in points.iter().zip(matches) {
            let new = ContactSlot {
                tracking_id: point.tracking_id.or(Some(PLACEHOLDER_TRACKING_ID)),
                has_ended: false,
                ..*point
            };
            match slot
                .map(|slot| slot as usize)
                .filter(|&slot| step(point, &self.slots[slot]) < MAX_STEP)
            {
                Some(slot) => next[slot] = ContactSlot { reported: next[slot].reported, ..new },
                None => next.push(new),
            }
        }
        self.slots = next;
    }
}
