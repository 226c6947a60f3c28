//! Numbers the contacts of all sources in one series, and holds them to the limit.

use glam::Vec2;

use throng_methods::touch::{MAX_CONTACTS, Phase, Touch, TouchId};

/// Tells apart the devices whose contacts may have the same ids.
pub type SourceId = u64;

#[derive(Default)]
pub struct Roster {
    down: Vec<((SourceId, TouchId), Touch)>,
    landed: TouchId,
}

impl Roster {
    /// The touch under its final id. Nothing for a contact past the limit or a move to the same place.
    pub fn admit(&mut self, source: SourceId, touch: Touch) -> Option<Touch> {
        let key = (source, touch.id);
        if touch.phase == Phase::Down {
            if self.down.len() == MAX_CONTACTS {
                return None;
            }
            let touch = Touch { id: self.landed, ..touch };
            self.landed += 1;
            self.down.push((key, touch));
            return Some(touch);
        }
        let place = self.down.iter().position(|entry| entry.0 == key)?;
        let last = self.down[place].1;
        let touch = Touch { id: last.id, ..touch };
        if touch.phase.is_end() {
            self.down.remove(place);
        } else if touch.position == last.position {
            return None;
        } else {
            self.down[place].1 = touch;
        }
        Some(touch)
    }

    pub fn positions(&self) -> impl Iterator<Item = (TouchId, Vec2)> + '_ {
        self.down.iter().map(|(_, touch)| (touch.id, touch.position))
    }
}
