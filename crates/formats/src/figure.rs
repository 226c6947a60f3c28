//! The figures that a crowd can form, as scenes and settings describe them: a built-in shape, an
//! outline, a word or a logo.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec2;
use serde::Deserialize;
use throng_methods::formation::{Figure, Stencil};

use crate::picture::Picture;
use crate::ranges::ScenePoint;
use crate::stencil;

/// A figure as it is written in a file. Loading it gives the [`Figure`] itself.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(rename = "Formation")]
pub enum FigureSpec {
    #[default]
    Square,
    Disc,
    Arrow,
    L,
    Star,
    Mouth,
    /// The corners of a polygon.
    Outline(Vec<ScenePoint>),
    /// Text, which may have several lines.
    Word(String),
    /// The path of a PNG picture.
    Logo(PathBuf),
}

impl FigureSpec {
    /// Builds the figure. A logo's path is relative to `folder`.
    pub fn load(&self, folder: &Path) -> Result<Figure, String> {
        self.load_with_font(folder, None)
    }

    /// The name under which the figure is offered to visitors, before translation.
    pub fn label(&self) -> String {
        match self {
            Self::Word(text) => text.replace('\n', " "),
            Self::Outline(_) => "Outline".into(),
            Self::Logo(_) => "Logo".into(),
            built_in => format!("{built_in:?}"),
        }
    }

    /// Like [`Self::load`], but sets a word in `font`. The built-in font is used if there is none,
    /// or if the word cannot be set in it.
    pub fn load_with_font(&self, folder: &Path, font: Option<&[u8]>) -> Result<Figure, String> {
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
            Self::Word(text) => match font.map(|font| stencil::from_text(text, font)) {
                Some(Ok(stencil)) => stencil,
                _ => stencil::from_text(text, dejavu::sans::bold())?,
            },
            Self::Logo(path) => {
                let path = folder.join(path);
                let picture = Picture::load(&path).map_err(|error| error.to_string())?;
                stencil::from_logo(&picture)
                    .ok_or_else(|| format!("{}: the logo is all one colour", path.display()))?
            }
        };
        Ok(Figure::Upright(Arc::new(stencil)))
    }
}
