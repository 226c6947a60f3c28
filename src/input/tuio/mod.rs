//! Receives TUIO 1.1 over UDP, as optical tables send it. Cursors are fingers, and objects and wide
//! blobs are palms.

mod frame;

use std::collections::BTreeMap;
use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::os::fd::{AsFd, BorrowedFd};

use glam::Vec2;
use throng_methods::geometry::Capsule;
use throng_methods::touch::{MAX_CONTACTS, PalmShape, PanelSize, Phase, Touch, TouchId};

use self::frame::{Profile, TuioFrame, TuioUpdate};
use super::contact_report::ContactReport;

/// A tracker that is silent for this long has gone. Trackers repeat their state about once a
/// second.
const TRACKER_TIMEOUT_SECONDS: f64 = 3.0;
/// A frame whose number is at least this far behind is not late: the tracker has restarted.
const RESTART_FRAME_GAP: i64 = 100;
/// The limit keeps a flood of packets from starving the other sources.
const MAX_PACKETS_PER_READ: usize = 64;
/// After this long a silence no frame counts as late, whatever its number.
const REORDER_WINDOW_SECONDS: f64 = 0.5;

/// A non-blocking UDP socket that a tracker sends to.
pub struct TuioSocket {
    socket: UdpSocket,
    buffer: Vec<u8>,
    decoder: TuioDecoder,
}

impl TuioSocket {
    pub fn bind(address: SocketAddr, decoder: TuioDecoder) -> io::Result<Self> {
        let socket = UdpSocket::bind(address)?;
        socket.set_nonblocking(true)?;
        Ok(Self { socket, buffer: vec![0; 1 << 16], decoder })
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }

    /// Whether a tracker has sent messages of late.
    pub fn is_tracker_alive(&self, now: f64) -> bool {
        self.decoder.last_message_at.is_some_and(|time| now - time < TRACKER_TIMEOUT_SECONDS)
    }

    /// Returns one frame of reports for each waiting packet. If the tracker has gone, a last frame
    /// cancels its contacts.
    pub fn read(&mut self, now: f64) -> Vec<Vec<ContactReport>> {
        let mut frames = Vec::new();
        while frames.len() < MAX_PACKETS_PER_READ
            && let Ok(length) = self.socket.recv(&mut self.buffer)
        {
            frames.push(self.decoder.process_packet(&self.buffer[..length], now));
        }
        if !self.is_tracker_alive(now) {
            frames.push(self.decoder.end_contacts(|_| true, Phase::Cancel, now).collect());
        }
        frames
    }
}

/// Identifies a contact among those of a tracker.
type SessionKey = (Profile, i32);

struct TuioContact {
    latest: ContactReport,
    /// It is a cursor that turned out to be part of a blob, and has been cancelled.
    is_cancelled: bool,
}

/// Follows a tracker's contacts from packet to packet, and reports their changes.
pub struct TuioDecoder {
    /// A blob that is no longer than this is a finger, which has a cursor of its own.
    palm_mm: f32,
    /// The size of the table, along the tracker's own axes.
    panel: PanelSize,
    down: BTreeMap<SessionKey, TuioContact>,
    last_id: TouchId,
    last_frame_numbers: [i64; 3],
    last_message_at: Option<f64>,
}

impl TuioDecoder {
    pub fn new(palm_mm: f32, panel: PanelSize) -> Self {
        Self {
            palm_mm,
            panel,
            down: BTreeMap::new(),
            last_id: 0,
            last_frame_numbers: [0; 3],
            last_message_at: None,
        }
    }

    /// Returns the reports that a packet causes. A frame that arrives out of order causes none.
    pub fn process_packet(&mut self, bytes: &[u8], time: f64) -> Vec<ContactReport> {
        let mut reports = Vec::new();
        for (profile, frame) in Profile::ALL.into_iter().zip(TuioFrame::parse(bytes)) {
            if let Some(number) = frame.number {
                if self.is_late(profile, number, time) {
                    continue;
                }
                self.last_frame_numbers[profile as usize] = number;
            }
            if frame.alive.is_some() || !frame.updates.is_empty() {
                self.last_message_at = Some(time);
            }
            let has_lifted =
                |(own, session_id): SessionKey| own == profile && frame.has_lifted(session_id);
            reports.extend(self.end_contacts(has_lifted, Phase::Up, time));
            for update in frame.updates.iter().filter(|update| !frame.has_lifted(update.session_id))
            {
                reports.extend(self.place_contact(profile, update, time));
            }
        }
        self.cancel_cursors_in_blobs(time, &mut reports);
        reports
    }

    fn is_late(&self, profile: Profile, frame_number: i64, time: f64) -> bool {
        (1..RESTART_FRAME_GAP).contains(&(self.last_frame_numbers[profile as usize] - frame_number))
            && self.last_message_at.is_some_and(|last| time - last < REORDER_WINDOW_SECONDS)
    }

    /// Moves a contact, or lands it if it is new. Returns `None` if there is nothing to report.
    fn place_contact(
        &mut self,
        profile: Profile,
        update: &TuioUpdate,
        time: f64,
    ) -> Option<ContactReport> {
        let sides_mm = update.size * self.panel.millimetres();
        let (width_mm, outline) = match profile {
            Profile::Cursor => (0.0, None),
            Profile::Object => (f32::INFINITY, None),
            Profile::Blob => {
                let outline =
                    PalmShape::oblong(sides_mm, Vec2::from_angle(update.angle), self.panel);
                (sides_mm.max_element(), Some(outline))
            }
        };
        let report = |id, phase| {
            let touch = Touch { time, id, phase, position: update.position, palm: None };
            ContactReport { touch, has_position: true, width_mm, outline }
        };
        let key = (profile, update.session_id);
        if let Some(contact) = self.down.get_mut(&key) {
            contact.latest = report(contact.latest.touch.id, Phase::Move);
            return (!contact.is_cancelled).then_some(contact.latest);
        }
        if self.down.len() >= MAX_CONTACTS || (profile == Profile::Blob && width_mm <= self.palm_mm)
        {
            return None;
        }
        self.last_id += 1;
        let latest = report(self.last_id, Phase::Down);
        self.down.insert(key, TuioContact { latest, is_cancelled: false });
        Some(latest)
    }

    /// Some trackers give every blob a cursor too, and a palm must grip nothing.
    fn cancel_cursors_in_blobs(&mut self, time: f64, reports: &mut Vec<ContactReport>) {
        let size = self.panel.millimetres();
        let on_glass = |contact: &TuioContact| {
            let (centre, shape) = (contact.latest.touch.position, contact.latest.outline?);
            let ends = [centre - shape.half_axis, centre + shape.half_axis].map(|end| end * size);
            Some(Capsule { ends, radius: shape.width_mm / 2.0 })
        };
        let blobs: Vec<Capsule> = self.down.values().filter_map(on_glass).collect();
        for (_, cursor) in
            self.down.iter_mut().filter(|((profile, _), _)| *profile == Profile::Cursor)
        {
            let at = cursor.latest.touch.position * size;
            if !cursor.is_cancelled && blobs.iter().any(|blob| blob.distance_and_normal(at).0 < 0.0)
            {
                cursor.is_cancelled = true;
                reports.push(Touch { time, phase: Phase::Cancel, ..cursor.latest.touch }.into());
            }
        }
    }

    /// Ends the contacts that `is_gone` accepts.
    fn end_contacts(
        &mut self,
        is_gone: impl Fn(SessionKey) -> bool,
        phase: Phase,
        time: f64,
    ) -> impl Iterator<Item = ContactReport> {
        let gone = self.down.extract_if(.., move |&key, _| is_gone(key));
        gone.filter(|(_, contact)| !contact.is_cancelled).map(
            move |(_, TuioContact { latest, .. })| ContactReport {
                touch: Touch { time, phase, ..latest.touch },
                ..latest
            },
        )
    }
}

#[cfg(test)]
mod tests;
