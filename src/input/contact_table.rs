//! Numbers the contacts of all sources in one series, and limits how many are down at once.

use glam::Vec2;
use throng_methods::touch::{MAX_CONTACTS, PalmShape, Phase, Touch, TouchId};

/// Tells apart the devices whose contacts may have the same ids.
pub type SourceId = u64;

/// The contacts that are down, from all sources.
#[derive(Default)]
pub struct ContactTable {
    down: Vec<ContactEntry>,
    next_id: TouchId,
}

struct ContactEntry {
    source: SourceId,
    id_in_source: TouchId,
    /// The id under which the rest of the program knows the contact.
    id: TouchId,
    position: Vec2,
    palm: Option<PalmShape>,
}

impl ContactTable {
    /// Returns the touch under its final id. Returns `None` for a contact past the limit, and for
    /// a move that changes nothing.
    pub fn admit(&mut self, source: SourceId, touch: Touch) -> Option<Touch> {
        if touch.phase == Phase::Down {
            if self.down.len() == MAX_CONTACTS {
                return None;
            }
            let id = self.next_id;
            self.next_id += 1;
            let Touch { position, palm, .. } = touch;
            self.down.push(ContactEntry { source, id_in_source: touch.id, id, position, palm });
            return Some(Touch { id, ..touch });
        }
        let is_same =
            |entry: &ContactEntry| entry.source == source && entry.id_in_source == touch.id;
        let index = self.down.iter().position(is_same)?;
        let entry = &mut self.down[index];
        let touch = Touch { id: entry.id, ..touch };
        if touch.phase.is_end() {
            self.down.remove(index);
        } else if touch.position == entry.position && touch.palm == entry.palm {
            return None;
        } else {
            entry.position = touch.position;
            entry.palm = touch.palm;
        }
        Some(touch)
    }

    /// Where the fingers are. Palms are left out.
    pub fn positions(&self) -> impl Iterator<Item = (TouchId, Vec2)> + '_ {
        self.down
            .iter()
            .filter(|entry| entry.palm.is_none())
            .map(|entry| (entry.id, entry.position))
    }
}
