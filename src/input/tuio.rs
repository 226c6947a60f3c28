//! TUIO 1.1 cursors over UDP, as optical tables send them.

use std::collections::BTreeMap;
use std::io;
use std::net::{SocketAddr, UdpSocket};
use std::os::fd::{AsFd, BorrowedFd};

use glam::Vec2;
use rosc::{OscPacket, OscType};

use throng_methods::touch::{MAX_CONTACTS, Phase, Touch, TouchId};

/// Seconds of silence after which a tracker has gone. They repeat themselves about once a second.
const SILENCE: f64 = 3.0;
/// A frame this far behind the last is from a tracker that has started again, and is not late.
const RESTARTED: i64 = 100;
/// The decoder recurses into each bundle, so there is a limit to those in a packet.
const MOST_BUNDLES: usize = 8;
const PACKETS_AT_ONCE: usize = 64;

pub struct Receiver {
    socket: UdpSocket,
    buffer: Vec<u8>,
    cursors: Cursors,
}

impl Receiver {
    pub fn bind(address: SocketAddr) -> io::Result<Self> {
        let socket = UdpSocket::bind(address)?;
        socket.set_nonblocking(true)?;
        Ok(Self { socket, buffer: vec![0; 1 << 16], cursors: Cursors::default() })
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }

    pub fn is_heard(&self, now: f64) -> bool {
        self.cursors.heard.is_some_and(|heard| now - heard < SILENCE)
    }

    /// The touches of each packet that has come.
    pub fn read(&mut self, now: f64) -> Vec<Vec<Touch>> {
        let mut frames = Vec::new();
        while frames.len() < PACKETS_AT_ONCE
            && let Ok(length) = self.socket.recv(&mut self.buffer)
        {
            frames.push(self.cursors.packet(&self.buffer[..length], now));
        }
        if !self.is_heard(now) {
            frames.push(self.cursors.end(|_| true, Phase::Cancel, now));
        }
        frames
    }
}

#[derive(Default)]
pub struct Cursors {
    down: BTreeMap<i32, (TouchId, Vec2)>,
    landed: TouchId,
    frame: i64,
    heard: Option<f64>,
}

impl Cursors {
    /// Whatever is malformed, late or of another profile is left out.
    pub fn packet(&mut self, bytes: &[u8], time: f64) -> Vec<Touch> {
        let is_shallow = bytes.windows(7).filter(|part| part == b"#bundle").count() <= MOST_BUNDLES;
        let packet = is_shallow.then(|| rosc::decoder::decode_udp(bytes).ok()).flatten();
        let mut packets: Vec<OscPacket> = packet.into_iter().map(|packet| packet.1).collect();
        let (mut alive, mut places, mut frame) = (None, Vec::new(), -1);
        while let Some(packet) = packets.pop() {
            let message = match packet {
                OscPacket::Message(message) if message.addr == "/tuio/2Dcur" => message,
                OscPacket::Message(_) => continue,
                OscPacket::Bundle(bundle) => {
                    packets.extend(bundle.content.into_iter().rev());
                    continue;
                }
            };
            let Some((OscType::String(command), values)) = message.args.split_first() else {
                continue;
            };
            match (command.as_str(), values) {
                ("alive", ids) => {
                    alive = Some(ids.iter().filter_map(|id| id.clone().int()).collect::<Vec<_>>())
                }
                ("set", [OscType::Int(id), OscType::Float(x), OscType::Float(y), ..]) => {
                    places.push((*id, Vec2::new(*x, *y)))
                }
                ("fseq", [OscType::Int(number)]) => frame = i64::from(*number),
                _ => {}
            }
        }
        if frame > 0
            && (1..RESTARTED).contains(&(self.frame - frame))
            && self.heard.is_some_and(|heard| time - heard < 0.5)
        {
            return Vec::new();
        }
        self.frame = if frame > 0 { frame } else { self.frame };
        self.heard = (alive.is_some() || !places.is_empty()).then_some(time).or(self.heard);
        let is_gone = |id: &i32| alive.as_ref().is_some_and(|alive| !alive.contains(id));
        let mut touches = self.end(is_gone, Phase::Up, time);
        for (id, position) in places.into_iter().filter(|(id, at)| at.is_finite() && !is_gone(id)) {
            let is_new = !self.down.contains_key(&id);
            if !is_new || self.down.len() < MAX_CONTACTS {
                self.landed += TouchId::from(is_new);
                let cursor = self.down.entry(id).or_insert((self.landed, position));
                cursor.1 = position.clamp(Vec2::ZERO, Vec2::ONE);
                touches.push(Touch {
                    time,
                    id: cursor.0,
                    phase: if is_new { Phase::Down } else { Phase::Move },
                    position: cursor.1,
                });
            }
        }
        touches
    }

    fn end(&mut self, is_gone: impl Fn(&i32) -> bool, phase: Phase, time: f64) -> Vec<Touch> {
        let gone = self.down.extract_if(.., |id, _| is_gone(id));
        gone.map(|(_, (id, position))| Touch { time, id, phase, position }).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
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
        let mut cursors = Cursors::default();
        let mut phases = |number, ids: &[i32]| {
            cursors
                .packet(&frame(number, ids), 0.0)
                .iter()
                .map(|touch| touch.phase)
                .collect::<Vec<_>>()
        };
        assert_eq!(phases(500, &[7]), [Phase::Down]);
        assert_eq!(phases(499, &[]), []);
        assert_eq!(phases(1, &[8]), [Phase::Up, Phase::Down]);
    }

    #[test]
    fn whatever_comes_every_contact_lands_once_on_the_panel() {
        let (mut cursors, mut random) = (Cursors::default(), rand_pcg::Pcg32::seed_from_u64(0));
        let mut down = std::collections::BTreeSet::new();
        for number in 0..5000 {
            let mut bytes = frame(number, &[number / 7, -number / 3]);
            for _ in 0..number % 4 {
                let place = random.random_range(0..bytes.len());
                bytes[place] = random.random();
            }
            for touch in cursors.packet(&bytes, 0.0) {
                assert_eq!(down.insert(touch.id), touch.phase == Phase::Down);
                down.retain(|&id| id != touch.id || !touch.phase.is_end());
                assert_eq!(touch.position, touch.position.clamp(Vec2::ZERO, Vec2::ONE));
            }
        }
        let wrap = |inner: Vec<u8>, _| {
            [b"#bundle\0\0\0\0\0\0\0\0\0", &(inner.len() as u32).to_be_bytes()[..], &inner].concat()
        };
        assert!(cursors.packet(&(0..3000).fold(frame(9000, &[1]), wrap), 0.0).is_empty());
    }
}
