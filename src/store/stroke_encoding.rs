//! Encodes a gesture's strokes as the bytes of one blob.
//!
//! Each stroke is a 32-bit count of points, then three 32-bit floats for each point: seconds, x and
//! y. A CRC-32 of all that comes last, since SQLite does not check a blob's content. Everything is
//! little-endian.

use glam::Vec2;
use throng_methods::gesture::{Stroke, StrokePoint, are_valid_strokes};

const BYTES_PER_POINT: usize = 12;

pub fn encode(strokes: &[Stroke]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for stroke in strokes {
        bytes.extend((stroke.len() as u32).to_le_bytes());
        let values =
            stroke.iter().flat_map(|point| [point.seconds, point.position.x, point.position.y]);
        bytes.extend(values.flat_map(f32::to_le_bytes));
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// Returns `None` if the checksum, the lengths or the strokes themselves are wrong.
pub fn decode(bytes: &[u8]) -> Option<Vec<Stroke>> {
    let (mut rest, checksum) = bytes.split_last_chunk()?;
    if crc32fast::hash(rest) != u32::from_le_bytes(*checksum) {
        return None;
    }
    let mut strokes = Vec::new();
    while let Some((count, after_count)) = rest.split_first_chunk() {
        let length = (u32::from_le_bytes(*count) as usize).checked_mul(BYTES_PER_POINT)?;
        let (point_bytes, after_points) = after_count.split_at_checked(length)?;
        let (floats, _) = point_bytes.as_chunks::<4>();
        let (points, _) = floats.as_chunks::<3>();
        let point = |point: &[[u8; 4]; 3]| {
            let [seconds, x, y] = point.map(f32::from_le_bytes);
            StrokePoint { seconds, position: Vec2::new(x, y) }
        };
        strokes.push(points.iter().map(point).collect());
        rest = after_points;
    }
    (rest.is_empty() && are_valid_strokes(&strokes)).then_some(strokes)
}
