//! Reads the messages of one TUIO 1.1 packet.

use glam::Vec2;
use rosc::{OscPacket, OscType};

/// The OSC decoder recurses into bundles, so a packet with more than this many is ignored.
const MAX_BUNDLES: usize = 8;

/// What a tracker reports. Each kind has its own list of who is alive, and its own frame numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Profile {
    /// A finger.
    Cursor,
    /// A thing with a marker on its underside.
    Object,
    /// Any shape that the tracker sees.
    Blob,
}

impl Profile {
    pub const ALL: [Self; 3] = [Self::Cursor, Self::Object, Self::Blob];

    fn address(self) -> &'static str {
        ["/tuio/2Dcur", "/tuio/2Dobj", "/tuio/2Dblb"][self as usize]
    }
}

/// One `set` message. Positions and sizes run from 0 to 1 across the table.
pub struct TuioUpdate {
    pub session_id: i32,
    pub position: Vec2,
    /// A blob's angle in radians, and its width and height before it is turned by that.
    pub angle: f32,
    pub size: Vec2,
}

/// The messages of one profile in one packet.
#[derive(Default)]
pub struct TuioFrame {
    /// The session ids of all that are down, if the packet has an `alive` message.
    pub alive: Option<Vec<i32>>,
    pub updates: Vec<TuioUpdate>,
    /// The number from the `fseq` message, if it is positive. Trackers give repeated frames -1.
    pub number: Option<i64>,
}

impl TuioFrame {
    /// One frame for each of [`Profile::ALL`]. Whatever is malformed is left out.
    pub fn parse(bytes: &[u8]) -> [Self; 3] {
        let mut frames: [Self; 3] = Default::default();
        if bytes.windows(7).filter(|part| part == b"#bundle").count() > MAX_BUNDLES {
            return frames;
        }
        let Ok((_, packet)) = rosc::decoder::decode_udp(bytes) else { return frames };
        let mut packets = vec![packet];
        while let Some(packet) = packets.pop() {
            match packet {
                OscPacket::Message(message) => {
                    let is_addressed = |profile: &Profile| profile.address() == message.addr;
                    if let Some(profile) = Profile::ALL.into_iter().find(is_addressed) {
                        frames[profile as usize].add_message(profile, &message.args);
                    }
                }
                OscPacket::Bundle(bundle) => packets.extend(bundle.content.into_iter().rev()),
            }
        }
        frames
    }

    pub fn has_lifted(&self, session_id: i32) -> bool {
        self.alive.as_ref().is_some_and(|alive| !alive.contains(&session_id))
    }

    fn add_message(&mut self, profile: Profile, arguments: &[OscType]) {
        let Some((OscType::String(command), values)) = arguments.split_first() else { return };
        match (command.as_str(), values) {
            ("alive", ids) => {
                self.alive = Some(ids.iter().filter_map(|id| id.clone().int()).collect());
            }
            ("set", [OscType::Int(id), values @ ..]) => {
                self.updates.extend(parse_update(profile, *id, values));
            }
            ("fseq", [OscType::Int(number)]) => {
                self.number = (*number > 0).then_some(i64::from(*number));
            }
            _ => {}
        }
    }
}

fn parse_update(profile: Profile, session_id: i32, values: &[OscType]) -> Option<TuioUpdate> {
    // An object's first value is the number of its marker.
    let values = values.get(usize::from(profile == Profile::Object)..)?;
    let number =
        |index: usize| values.get(index)?.clone().float().filter(|value| value.is_finite());
    let pair = |first: usize| {
        Some(Vec2::new(number(first)?, number(first + 1)?).clamp(Vec2::ZERO, Vec2::ONE))
    };
    let (angle, size) =
        if profile == Profile::Blob { (number(2)?, pair(3)?) } else { (0.0, Vec2::ZERO) };
    Some(TuioUpdate { session_id, position: pair(0)?, angle, size })
}
