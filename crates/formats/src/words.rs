//! The text that visitors see, in one file for each language.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

use super::library::{Library, Shelf};
use super::notation::{self, Version};
use super::settings::Settings;
use super::text::{FileError, Limit, Text, read_bytes};
use throng_exhibit::Phrase;

/// What the settings fill in. A notice without one of them would not inform.
const BLANKS: [&str; 5] = ["{venue}", "{contact}", "{purpose}", "{children}", "{days}"];

#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    phrases: BTreeMap<Phrase, String>,
    #[serde(default)]
    names: BTreeMap<String, String>,
    #[serde(skip)]
    pub notice_language: String,
    #[serde(skip)]
    pub font: Option<Arc<[u8]>>,
}

impl Words {
    /// English stands in for whatever the language lacks.
    pub fn load(library: &Library, settings: &Settings) -> Result<Self, FileError> {
        let (language, teach) = (settings.language.as_str(), &settings.teach);
        let mut words = Self::parse(&Library::default().find(Shelf::Languages, "en")?)?;
        let own = Self::parse(&library.find(Shelf::Languages, language)?)?;
        words.notice_language =
            if own.phrases.contains_key(&Phrase::Notice) { language } else { "en" }.into();
        words.font =
            settings.font.as_ref().map(|path| font(&settings.folder.join(path))).transpose()?;
        words.phrases.extend(own.phrases);
        words.names.extend(own.names);

        let or = |set: &str, phrase| {
            if set.trim().is_empty() { words.get(phrase) } else { set }.to_owned()
        };
        let values = [
            or(&teach.venue, Phrase::AnyVenue),
            or(&teach.contact, Phrase::AnyContact),
            or(&teach.purpose, Phrase::AnyPurpose),
            or(&teach.children, Phrase::AnyChildren),
            teach.retention_days.to_string(),
        ];
        words.phrases.values_mut().for_each(|phrase| *phrase = filled(phrase, &values));
        Ok(words)
    }

    pub fn parse(text: &Text) -> Result<Self, FileError> {
        let words: Self = notation::parse(text)?;
        for phrase in [Phrase::Notice, Phrase::StudyNotice] {
            let notice = words.phrases.get(&phrase);
            if let Some(blank) =
                BLANKS.iter().find(|blank| notice.is_some_and(|notice| !notice.contains(**blank)))
            {
                let line = text.line_at(text.body.find(&format!("{phrase:?}:")).unwrap_or(0));
                return Err(text.error(line, format!("the notice must have {blank} in it")));
            }
        }
        Ok(words)
    }

    /// Of a style, a scene or a formation. Without one it goes by its file's.
    pub fn name<'a>(&'a self, name: &'a str) -> &'a str {
        let stem = || name.rsplit('/').next().unwrap_or(name).trim_end_matches(".ron");
        self.names.get(name).map_or_else(stem, String::as_str)
    }

    pub fn get(&self, phrase: Phrase) -> &str {
        self.phrases.get(&phrase).map_or("", String::as_str)
    }
}

/// In one pass, so that braces in a venue's own text stay as they are.
fn filled(phrase: &str, values: &[String; 5]) -> String {
    let fill = |piece: &str| {
        let mut blanks = BLANKS.iter().zip(values);
        let found =
            blanks.find_map(|(blank, value)| Some(piece.strip_suffix(blank)?.to_owned() + value));
        found.unwrap_or_else(|| piece.into())
    };
    phrase.split_inclusive('}').map(fill).collect()
}

fn font(path: &Path) -> Result<Arc<[u8]>, FileError> {
    let bytes = read_bytes(path, Limit::PICTURE)?;
    let refusal = || FileError::whole(path.display(), "it is no TrueType or OpenType font");
    ab_glyph::FontRef::try_from_slice(&bytes).map_err(|_| refusal())?;
    Ok(bytes.into())
}
