//! The text that visitors see, in one file for each language.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::library::{Library, Shelf};
use super::notation::{self, Version};
use super::text::{FileError, Text};
use crate::exhibit::Phrase;

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Words {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    phrases: BTreeMap<Phrase, String>,
}

impl Words {
    /// English stands in for whatever the language lacks.
    pub fn load(library: &Library, language: &str) -> Result<Self, FileError> {
        let mut words = Self::parse(&Library::default().find(Shelf::Languages, "en")?)?;
        words.phrases.extend(Self::parse(&library.find(Shelf::Languages, language)?)?.phrases);
        Ok(words)
    }

    pub fn parse(text: &Text) -> Result<Self, FileError> {
        notation::parse(text)
    }

    pub fn get(&self, phrase: Phrase) -> &str {
        self.phrases.get(&phrase).map_or("", String::as_str)
    }
}
