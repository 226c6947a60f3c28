//! What a button or a sign shows: a word and a picture.

use std::sync::Arc;

use glam::Vec3;

use crate::icon::Icon;
use crate::text_key::TextKey;

/// A small picture of a scene or a figure, and its name.
#[derive(Debug, PartialEq)]
pub struct Thumbnail {
    pub name: Arc<str>,
    /// The x, y and radius of each dot of the picture, within the square from -1 to 1.
    pub dots: Vec<Vec3>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Label {
    /// A text that every translation has.
    Text { key: TextKey, icon: Icon },
    /// A name that is shown as it is, unless the translation lists it under `names`.
    Name { name: &'static str, icon: Option<Icon> },
    /// Words of the venue's own, which are shown as they are and have no picture.
    Words(Arc<str>),
    /// A scene or a figure. Its name is translated like any other.
    Thumbnail(Arc<Thumbnail>),
}

impl Label {
    pub(crate) const fn new(key: TextKey, icon: Icon) -> Self {
        Self::Text { key, icon }
    }

    pub fn key(&self) -> Option<TextKey> {
        match self {
            Self::Text { key, .. } => Some(*key),
            Self::Name { .. } | Self::Words(_) | Self::Thumbnail(_) => None,
        }
    }

    /// The untranslated name, for a label that has no [`TextKey`].
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Text { .. } => None,
            Self::Name { name, .. } => Some(name),
            Self::Words(words) => Some(words),
            Self::Thumbnail(thumbnail) => Some(&thumbnail.name),
        }
    }

    pub fn has_picture(&self) -> bool {
        !matches!(self, Self::Name { icon: None, .. } | Self::Words(_))
    }

    /// Whether it is a bare name, such as a digit, which needs no more room than a picture.
    pub fn is_short(&self) -> bool {
        matches!(self, Self::Name { icon: None, .. })
    }
}
