//! Strokes as bytes, all little-endian: for each stroke a 32-bit count, then that many points of
//! three 32-bit floats (seconds, x, y). A CRC-32 of those comes last, since SQLite checks no content.

use glam::Vec2;

use throng_methods::gesture::{Stroke, are_sound};

pub fn pack(strokes: &[Stroke]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for stroke in strokes {
        bytes.extend((stroke.len() as u32).to_le_bytes());
        let values = stroke.iter().flat_map(|&(time, place)| [time, place.x, place.y]);
        bytes.extend(values.flat_map(f32::to_le_bytes));
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub fn unpack(bytes: &[u8]) -> Option<Vec<Stroke>> {
    let (mut rest, sum) = bytes.split_last_chunk()?;
    if crc32fast::hash(rest) != u32::from_le_bytes(*sum) {
        return None;
    }
    let mut strokes = Vec::new();
    while let Some((count, more)) = rest.split_first_chunk() {
        let points;
        (points, rest) =
            more.split_at_checked((u32::from_le_bytes(*count) as usize).checked_mul(12)?)?;
        let point = |point: &[[u8; 4]; 3]| {
            let [time, x, y] = point.map(f32::from_le_bytes);
            (time, Vec2::new(x, y))
        };
        strokes.push(points.as_chunks().0.as_chunks().0.iter().map(point).collect());
    }
    Some(strokes).filter(|strokes| rest.is_empty() && are_sound(strokes))
}
