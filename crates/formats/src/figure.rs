//! Formations as scenes and settings name them: built in, an outline, a word or a logo.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::{UVec2, Vec2};
use serde::Deserialize;

use super::notation::Point;
use super::picture::Picture;
use super::text::quoted;
use throng_methods::formation::{Figure, Stencil};

const LONGEST_TEXT: usize = 60;
/// Pixels of a line of text.
const TYPE_SIZE: f32 = 160.0;
/// Extra room between letters, in line heights. People are wider than ink.
const TRACKING: f32 = 0.08;

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(rename = "Formation")]
pub enum FigureName {
    #[default]
    Square,
    Disc,
    Arrow,
    L,
    Star,
    Mouth,
    Outline(Vec<Point>),
    Word(String),
    Logo(PathBuf),
}

impl FigureName {
    /// A logo's path starts from `folder`.
    pub fn load(&self, folder: &Path) -> Result<Figure, String> {
        self.load_in(folder, None)
    }

    pub fn label(&self) -> String {
        match self {
            Self::Word(text) => text.replace('\n', " "),
            Self::Outline(_) => "Outline".into(),
            Self::Logo(_) => "Logo".into(),
            plain => format!("{plain:?}"),
        }
    }

    /// A word is set in `font`, or else in the built-in one.
    pub fn load_in(&self, folder: &Path, font: Option<&[u8]>) -> Result<Figure, String> {
        let stencil = match self {
            Self::Square => return Ok(Figure::Square),
            Self::Disc => return Ok(Figure::disc()),
            Self::Arrow => return Ok(Figure::arrow()),
            Self::L => return Ok(Figure::letter_l()),
            Self::Star => return Ok(Figure::star()),
            Self::Mouth => return Ok(Figure::mouth()),
            Self::Outline(corners) => {
                let corners: Vec<Vec2> = corners.iter().map(|corner| corner.0).collect();
                Stencil::of_outline(&corners).ok_or("the formation's outline encloses nothing")?
            }
            Self::Word(text) => font
                .and_then(|font| word(text, font).ok())
                .map_or_else(|| word(text, dejavu::sans::bold()), Ok)?,
            Self::Logo(path) => {
                let path = folder.join(path);
                let picture = Picture::load(&path).map_err(|error| error.to_string())?;
                logo(&picture)
                    .ok_or_else(|| format!("{}: the logo is all one colour", path.display()))?
            }
        };
        Ok(Figure::Upright(Arc::new(stencil)))
    }
}

/// With each line centred.
fn word(text: &str, font: &[u8]) -> Result<Stencil, String> {
    if text.chars().count() > LONGEST_TEXT {
        return Err(format!("a formation's word may have at most {LONGEST_TEXT} characters"));
    }
    let font = FontRef::try_from_slice(font).map_err(|error| error.to_string())?;
    let scaled = font.as_scaled(TYPE_SIZE);
    let advance = |letter: char| scaled.h_advance(font.glyph_id(letter)) + TRACKING * TYPE_SIZE;
    let width = |line: &str| line.chars().map(advance).sum::<f32>();
    let widest = text.lines().map(width).fold(0.0, f32::max);
    let size =
        Vec2::new(widest + TYPE_SIZE, (text.lines().count() + 1) as f32 * TYPE_SIZE).as_uvec2();
    let mut inked = vec![false; size.element_product() as usize];
    for (row, line) in text.lines().enumerate() {
        let mut pen =
            ab_glyph::point((size.x as f32 - width(line)) / 2.0, (row as f32 + 1.2) * TYPE_SIZE);
        for letter in line.chars() {
            let id = Some(font.glyph_id(letter)).filter(|id| id.0 != 0);
            let id = id.ok_or_else(|| {
                format!(
                    "the built-in font has no {}; use a Logo picture instead",
                    quoted(&letter.to_string())
                )
            })?;
            if let Some(glyph) = font.outline_glyph(id.with_scale_and_position(TYPE_SIZE, pen)) {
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

/// The ink is whatever is opaque, or where all is, whatever differs from the colour of the border.
fn logo(picture: &Picture) -> Option<Stencil> {
    let size = picture.size;
    let pixel = |at: UVec2| &picture.pixels[4 * (at.y * size.x + at.x) as usize..][..4];
    if picture.pixels.chunks_exact(4).any(|pixel| pixel[3] < 128) {
        return Stencil::of_pixels(size, |at| pixel(at)[3] >= 128);
    }
    let rows = (0..size.x).flat_map(|x| [UVec2::new(x, 0), UVec2::new(x, size.y - 1)]);
    let mut border: Vec<&[u8]> = rows
        .chain((0..size.y).flat_map(|y| [UVec2::new(0, y), UVec2::new(size.x - 1, y)]))
        .map(pixel)
        .collect();
    border.sort_unstable();
    let paper = border[border.len() / 2];
    let contrast =
        |pixel: &[u8]| pixel.iter().zip(paper).map(|(a, b)| a.abs_diff(*b)).max().unwrap_or(0);
    let strongest = picture.pixels.chunks_exact(4).map(contrast).max().unwrap_or(0);
    Stencil::of_pixels(size, |at| contrast(pixel(at)) > (strongest / 3).max(8))
}
