//! Turns a word or a logo into a stencil: the mask of pixels that a crowd fills.

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::{UVec2, Vec2};
use throng_methods::formation::Stencil;

use crate::picture::Picture;
use crate::text::quoted;

const MAX_TEXT_CHARS: usize = 60;
const LINE_HEIGHT_PX: f32 = 160.0;
/// Extra room between letters, in line heights, because people take more room than ink does.
const LETTER_SPACING: f32 = 0.08;
/// The alpha from which a pixel of a logo counts as opaque.
const MIN_OPAQUE_ALPHA: u8 = 128;

/// Rasterises `text` in a TrueType or OpenType `font`, with each line centred.
pub(crate) fn from_text(text: &str, font: &[u8]) -> Result<Stencil, String> {
    if text.chars().count() > MAX_TEXT_CHARS {
        return Err(format!("a formation's word may have at most {MAX_TEXT_CHARS} characters"));
    }
    let font = FontRef::try_from_slice(font).map_err(|error| error.to_string())?;
    let scaled = font.as_scaled(LINE_HEIGHT_PX);
    let advance =
        |letter: char| scaled.h_advance(font.glyph_id(letter)) + LETTER_SPACING * LINE_HEIGHT_PX;
    let width = |line: &str| line.chars().map(advance).sum::<f32>();
    let widest = text.lines().map(width).fold(0.0, f32::max);
    let height = (text.lines().count() + 1) as f32 * LINE_HEIGHT_PX;
    let size = Vec2::new(widest + LINE_HEIGHT_PX, height).as_uvec2();
    let mut inked = vec![false; size.element_product() as usize];
    for (row, line) in text.lines().enumerate() {
        let baseline = (row as f32 + 1.2) * LINE_HEIGHT_PX;
        let mut pen = ab_glyph::point((size.x as f32 - width(line)) / 2.0, baseline);
        for letter in line.chars() {
            let id = font.glyph_id(letter);
            // Glyph 0 is the font's placeholder for a missing character.
            if id == ab_glyph::GlyphId(0) {
                return Err(format!(
                    "the built-in font has no {}; use a Logo picture instead",
                    quoted(&letter.to_string())
                ));
            }
            if let Some(glyph) = font.outline_glyph(id.with_scale_and_position(LINE_HEIGHT_PX, pen))
            {
                let corner = Vec2::new(glyph.px_bounds().min.x, glyph.px_bounds().min.y).as_uvec2();
                glyph.draw(|x, y, coverage| {
                    let pixel = (corner + UVec2::new(x, y)).min(size - 1);
                    inked[(pixel.y * size.x + pixel.x) as usize] |= coverage > 0.5;
                });
            }
            pen.x += advance(letter);
        }
    }
    Stencil::of_pixels(size, |pixel| inked[(pixel.y * size.x + pixel.x) as usize])
        .ok_or("the formation's word is blank".into())
}

/// Separates a logo from its background, or returns `None` if no pixel stands out.
///
/// In a picture with transparency, the logo is the opaque pixels. Otherwise it is the pixels that
/// differ from the median colour of the border.
pub(crate) fn from_logo(picture: &Picture) -> Option<Stencil> {
    let size = picture.size;
    let pixel = |at: UVec2| &picture.pixels[4 * (at.y * size.x + at.x) as usize..][..4];
    if picture.pixels.chunks_exact(4).any(|pixel| pixel[3] < MIN_OPAQUE_ALPHA) {
        return Stencil::of_pixels(size, |at| pixel(at)[3] >= MIN_OPAQUE_ALPHA);
    }
    let top_and_bottom = (0..size.x).flat_map(|x| [UVec2::new(x, 0), UVec2::new(x, size.y - 1)]);
    let left_and_right = (0..size.y).flat_map(|y| [UVec2::new(0, y), UVec2::new(size.x - 1, y)]);
    let mut border: Vec<&[u8]> = top_and_bottom.chain(left_and_right).map(pixel).collect();
    border.sort_unstable();
    let background = border[border.len() / 2];
    let contrast =
        |pixel: &[u8]| pixel.iter().zip(background).map(|(a, b)| a.abs_diff(*b)).max().unwrap_or(0);
    let strongest = picture.pixels.chunks_exact(4).map(contrast).max().unwrap_or(0);
    Stencil::of_pixels(size, |at| contrast(pixel(at)) > (strongest / 3).max(8))
}
