//! Receives TUIO 1.1 cursors over UDP, as optical tables send them.

use std::collections::BTreeMap;
use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::os::fd::{AsFd, BorrowedFd};

use glam::Vec2;
use rosc::{OscPacket, OscType};
use throng_methods::touch::{MAX_CONTACTS, Phase, Touch, TouchId};

/// A tracker that is silent for this long has gone. Trackers repeat their state about once a
/// second.
const TRACKER_TIMEOUT_SECONDS: f64 = 3.0;
/// A frame whose number is at least this far behind is not late: the tracker has restarted.
const RESTART_FRAME_GAP: i64 = 100;
/// The OSC decoder recurses into bundles, so a packet with more than this many is ignored.
const MAX_BUNDLES: usize = 8;
/// The limit keeps a flood of packets from starving the other sources.
const MAX_PACKETS_PER_READ: usize = 64;
/// After this long a silence no frame counts as late, whatever its number.
const REORDER_WINDOW_SECONDS: f64 = 0.5;

/// A non-blocking UDP socket that a tracker sends to.
pub struct TuioSocket {
    socket: UdpSocket,
    buffer: Vec<u8>,
    cursors: TuioDecoder,
}

impl TuioSocket {
    pub fn bind(address: SocketAddr) -> io::Result<Self> {
        let socket = UdpSocket::bind(address)?;
        socket.set_nonblocking(true)?;
        Ok(Self { socket, buffer: vec![0; 1 << 16], cursors: TuioDecoder::default() })
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }

    /// Whether a tracker has sent cursor messages of late.
    pub fn is_tracker_alive(&self, now: f64) -> bool {
        self.cursors.last_message_at.is_some_and(|time| now - time < TRACKER_TIMEOUT_SECONDS)
    }

    /// Returns one frame of touches for each waiting packet. If the tracker has gone, a last frame
    /// cancels its cursors.
    pub fn read(&mut self, now: f64) -> Vec<Vec<Touch>> {
        let mut frames = Vec::new();
        while frames.len() < MAX_PACKETS_PER_READ
            && let Ok(length) = self.socket.recv(&mut self.buffer)
        {
            frames.push(self.cursors.process_packet(&self.buffer[..length], now));
        }
        if !self.is_tracker_alive(now) {
            frames.push(self.cursors.end_cursors(|_| true, Phase::Cancel, now));
        }
        frames
    }
}

/// The cursor messages of one packet. Ids are the tracker's session ids.
#[derive(Default)]
struct TuioFrame {
    /// The ids of all cursors that are down, if the packet has an `alive` message.
    alive: Option<Vec<i32>>,
    /// The id and position from each `set` message.
    positions: Vec<(i32, Vec2)>,
    /// The number from the `fseq` message, if it is positive. Trackers give repeated frames -1.
    number: Option<i64>,
}

impl TuioFrame {
    /// Leaves out whatever is malformed or belongs to a profile other than `2Dcur`.
    fn parse(bytes: &[u8]) -> Self {
        let mut frame = Self::default();
        if bytes.windows(7).filter(|part| part == b"#bundle").count() > MAX_BUNDLES {
            return frame;
        }
        let Ok((_, packet)) = rosc::decoder::decode_udp(bytes) else { return frame };
        let mut packets = vec![packet];
        while let Some(packet) = packets.pop() {
            match packet {
                OscPacket::Message(message) if message.addr == "/tuio/2Dcur" => {
                    frame.add_message(&message.args)
                }
                OscPacket::Message(_) => {}
                OscPacket::Bundle(bundle) => packets.extend(bundle.content.into_iter().rev()),
            }
        }
        frame
    }

    fn add_message(&mut self, arguments: &[OscType]) {
        let Some((OscType::String(command), values)) = arguments.split_first() else { return };
        match (command.as_str(), values) {
            ("alive", ids) => {
                self.alive = Some(ids.iter().filter_map(|id| id.clone().int()).collect());
            }
            ("set", [OscType::Int(id), OscType::Float(x), OscType::Float(y), ..]) => {
                self.positions.push((*id, Vec2::new(*x, *y)));
            }
            ("fseq", [OscType::Int(number)]) => {
                self.number = (*number > 0).then_some(i64::from(*number));
            }
            _ => {}
        }
    }

    fn has_lifted(&self, session_id: i32) -> bool {
        self.alive.as_ref().is_some_and(|alive| !alive.contains(&session_id))
    }
}

struct TuioCursor {
    id: TouchId,
    position: Vec2,
}

/// Follows a tracker's cursors from packet to packet, and turns their changes into touches.
#[derive(Default)]
pub struct TuioDecoder {
    /// The cursors that are down, by the tracker's session id.
    down: BTreeMap<i32, TuioCursor>,
    last_id: TouchId,
    last_frame_number: i64,
    last_message_at: Option<f64>,
}

impl TuioDecoder {
    /// Returns the touches that a packet causes. A frame that arrives out of order causes none.
    pub fn process_packet(&mut self, bytes: &[u8], time: f64) -> Vec<Touch> {
        let frame = TuioFrame::parse(bytes);
        if let Some(number) = frame.number {
            if self.is_late(number, time) {
                return Vec::new();
            }
            self.last_frame_number = number;
        }
        if frame.alive.is_some() || !frame.positions.is_empty() {
            self.last_message_at = Some(time);
        }
        let mut touches =
            self.end_cursors(|session_id| frame.has_lifted(session_id), Phase::Up, time);
        for &(session_id, position) in &frame.positions {
            if position.is_finite() && !frame.has_lifted(session_id) {
                touches.extend(self.place_cursor(session_id, position, time));
            }
        }
        touches
    }

    fn is_late(&self, frame_number: i64, time: f64) -> bool {
        (1..RESTART_FRAME_GAP).contains(&(self.last_frame_number - frame_number))
            && self.last_message_at.is_some_and(|last| time - last < REORDER_WINDOW_SECONDS)
    }

    /// Moves a cursor, or lands it if it is new. Returns `None` for a new one past the limit.
    fn place_cursor(&mut self, session_id: i32, position: Vec2, time: f64) -> Option<Touch> {
        let position = position.clamp(Vec2::ZERO, Vec2::ONE);
        if let Some(cursor) = self.down.get_mut(&session_id) {
            cursor.position = position;
            return Some(Touch { time, id: cursor.id, phase: Phase::Move, position });
        }
        if self.down.len() >= MAX_CONTACTS {
            return None;
        }
        self.last_id += 1;
        self.down.insert(session_id, TuioCursor { id: self.last_id, position });
        Some(Touch { time, id: self.last_id, phase: Phase::Down, position })
    }

    /// Ends the cursors whose session ids `is_gone` accepts.
    fn end_cursors(
        &mut self,
        is_gone: impl Fn(i32) -> bool,
        phase: Phase,
        time: f64,
    ) -> Vec<Touch> {
        let gone = self.down.extract_if(.., |&session_id, _| is_gone(session_id));
        gone.map(|(_, TuioCursor { id, position })| Touch { time, id, phase, position }).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::Index;
    use proptest::test_runner::RngSeed;
    use rosc::{OscBundle, OscMessage};

    use super::*;

    fn bundle(content: Vec<OscPacket>) -> OscPacket {
        OscPacket::Bundle(OscBundle { timetag: (0, 1).into(), content })
    }

    fn frame(number: i32, ids: &[i32]) -> Vec<u8> {
        let message = |args| OscPacket::Message(OscMessage { addr: "/tuio/2Dcur".into(), args });
        let alive = ["alive".into()].into_iter().chain(ids.iter().map(|&id| id.into())).collect();
        let sets =
            ids.iter().map(|&id| vec!["set".into(), id.into(), 0.25_f32.into(), 0.5_f32.into()]);
        let all = [alive].into_iter().chain(sets).chain([vec!["fseq".into(), number.into()]]);
        rosc::encoder::encode(&bundle(all.map(message).collect())).unwrap()
    }

    #[test]
    fn a_late_frame_lifts_nobody_and_a_restarted_tracker_is_followed() {
        let mut cursors = TuioDecoder::default();
        let mut phases = |number, ids: &[i32]| {
            cursors
                .process_packet(&frame(number, ids), 0.0)
                .iter()
                .map(|touch| touch.phase)
                .collect::<Vec<_>>()
        };
        assert_eq!(phases(500, &[7]), [Phase::Down]);
        assert_eq!(phases(499, &[]), []);
        assert_eq!(phases(1, &[8]), [Phase::Up, Phase::Down]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 50,
            rng_seed: RngSeed::Fixed(0),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn despite_corrupt_packets_every_contact_lands_once_and_on_the_panel(
            corruptions in vec(vec(any::<(Index, u8)>(), 0..4), 100),
        ) {
            let mut cursors = TuioDecoder::default();
            let mut down = std::collections::BTreeSet::new();
            for (number, corruption) in (0..).zip(corruptions) {
                let mut bytes = frame(number, &[number / 7, -number / 3]);
                for (index, byte) in corruption {
                    *index.get_mut(&mut bytes) = byte;
                }
                for touch in cursors.process_packet(&bytes, 0.0) {
                    prop_assert_eq!(down.insert(touch.id), touch.phase == Phase::Down);
                    if touch.phase.is_end() {
                        down.remove(&touch.id);
                    }
                    prop_assert_eq!(touch.position, touch.position.clamp(Vec2::ZERO, Vec2::ONE));
                }
            }
        }
    }

    #[test]
    fn deeply_nested_bundles_are_ignored() {
        let mut cursors = TuioDecoder::default();
        let wrap = |inner: Vec<u8>, _| {
            [b"#bundle\0\0\0\0\0\0\0\0\0", &(inner.len() as u32).to_be_bytes()[..], &inner].concat()
        };
        assert!(cursors.process_packet(&(0..3000).fold(frame(9000, &[1]), wrap), 0.0).is_empty());
    }
}
