//! Fingerprints: one-way hashes that tell whether strokes have been seen before.
//!
//! They keep a recording from being stored twice, and from coming back once it has been withdrawn.
//! They are stored and exchanged, so the way in which they are computed must never change.

use glam::Vec2;
use rusqlite::Connection;
use sha2::{Digest, Sha256};
use throng_methods::gesture::Stroke;
use throng_methods::touch::Touch;

use super::error::StoreErrorKind;
use super::record::Record;
use super::stroke_encoding;

/// Times and places are rounded before they are hashed, so that a file which has been saved again
/// gives the same result. The numbers of steps are prime, so round values do not fall on a boundary.
const STEPS_PER_SECOND: f64 = 251.0;
const STEPS_PER_PANEL_SIDE: f64 = 1021.0;

impl Record {
    /// The fingerprint of its strokes, such as `strokes:9f86d081884c7d659a2feaa0c55ad015`.
    pub fn fingerprint(&self) -> String {
        of_strokes(&self.strokes, self.setup.panel.millimetres())
    }
}

fn of_strokes(strokes: &[Stroke], panel_mm: Vec2) -> String {
    let mut hash = Sha256::new();
    for stroke in strokes {
        hash.update((stroke.len() as u64).to_le_bytes());
        for point in stroke {
            add_point(&mut hash, point.seconds.into(), point.position / panel_mm);
        }
    }
    format!("strokes:{}", to_hex(hash))
}

/// `position` is from 0 to 1 across the panel.
fn add_point(hash: &mut Sha256, seconds: f64, position: Vec2) {
    let place = position.as_dvec2() * STEPS_PER_PANEL_SIDE;
    for steps in [seconds * STEPS_PER_SECOND, place.x, place.y] {
        hash.update(((steps + 0.382).floor() as i64).to_le_bytes());
    }
}

/// The first 128 bits.
fn to_hex(hash: Sha256) -> String {
    hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A hash of any text, as 32 hexadecimal digits.
pub(super) fn of_text(text: &str) -> String {
    to_hex(Sha256::new_with_prefix(text))
}

/// Identifies a whole recording, and the gestures that it was cut into. Other options for an import,
/// such as another panel size, give the same recording other gestures with other fingerprints.
pub struct RecordingKey {
    touches: String,
    gestures: String,
}

impl RecordingKey {
    /// `touches` are those of the file, before calibration and clean-up.
    pub fn new(touches: &[Touch], records: &[Record]) -> Self {
        let start = touches.first().map_or(0.0, |touch| touch.time);
        let mut hash = Sha256::new();
        for touch in touches {
            add_point(&mut hash, touch.time - start, touch.position);
        }
        let gestures = of_text(&records.iter().map(Record::fingerprint).collect::<String>());
        Self { touches: to_hex(hash), gestures }
    }

    /// What the key's text starts with, however the recording was cut.
    pub(super) fn prefix(&self) -> String {
        format!("recording:{}:", self.touches)
    }

    pub(super) fn text(&self) -> String {
        self.prefix() + &self.gestures[..8]
    }
}

/// Gives a fingerprint to each gesture that was stored by version 1.
pub(super) fn fill_in_missing(connection: &Connection) -> Result<(), StoreErrorKind> {
    let mut select = connection.prepare("SELECT number FROM gestures WHERE fingerprint IS NULL")?;
    let numbers = select.query_map([], |row| row.get(0))?.collect::<Result<Vec<i64>, _>>()?;
    let mut read = connection
        .prepare("SELECT strokes, panel_width, panel_height FROM gestures WHERE number = ?")?;
    let mut update = connection.prepare("UPDATE gestures SET fingerprint = ? WHERE number = ?")?;
    for number in numbers {
        let (bytes, width, height): (Vec<u8>, f32, f32) =
            read.query_row([number], |row| row.try_into())?;
        if let Some(strokes) = stroke_encoding::decode(&bytes) {
            update.execute((of_strokes(&strokes, Vec2::new(width, height)), number))?;
        }
    }
    Ok(())
}
