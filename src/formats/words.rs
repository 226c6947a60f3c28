//! The text that visitors see, in one file for each language.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::library::{Library, Shelf};
use super::notation::{self, Version};
use super::settings::Teach;
use super::text::{FileError, Text};
use crate::exhibit::Phrase;

/// What the settings fill in. A notice without one of them would not inform.
const BLANKS: [&str; 5] = ["{venue}", "{contact}", "{purpose}", "{children}", "{days}"];

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    phrases: BTreeMap<Phrase, String>,
    #[serde(default)]
    styles: BTreeMap<String, String>,
    #[serde(skip)]
    pub notice_language: String,
}

impl Words {
    /// English stands in for whatever the language lacks.
    pub fn load(library: &Library, language: &str, teach: &Teach) -> Result<Self, FileError> {
        let mut words = Self::parse(&Library::default().find(Shelf::Languages, "en")?)?;
        let own = Self::parse(&library.find(Shelf::Languages, language)?)?;
        words.notice_language =
            if own.phrases.contains_key(&Phrase::Notice) { language } else { "en" }.into();
        words.phrases.extend(own.phrases);
        words.styles.extend(own.styles);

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
        let notice = words.phrases.get(&Phrase::Notice);
        match BLANKS.iter().find(|blank| notice.is_some_and(|notice| !notice.contains(**blank))) {
            Some(blank) => {
                let line = text.line_at(text.body.find("Notice:").unwrap_or(0));
                Err(text.error(line, format!("the notice must have {blank} in it")))
            }
            None => Ok(words),
        }
    }

    pub fn style<'a>(&'a self, name: &'a str) -> &'a str {
        self.styles.get(name).map_or(name, String::as_str)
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
