//! The text that visitors see, which is kept in one file for each language.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use throng_exhibit::TextKey;

use crate::library::{Library, ResourceKind};
use crate::ron_file::{self, Version};
use crate::settings::Settings;
use crate::text::{FileError, SizeLimit, TextFile, read_bytes};

/// The placeholders that are filled in from the settings. A consent notice must have them all, or
/// it would leave out something that donors need to know.
const PLACEHOLDERS: [&str; 5] = ["{venue}", "{contact}", "{purpose}", "{children}", "{days}"];

/// All the text for visitors, in one language.
#[derive(Clone, Default, Deserialize)]
#[serde(rename = "Words", deny_unknown_fields)]
pub struct Translations {
    #[serde(default, rename = "version")]
    _version: Version<1>,
    phrases: BTreeMap<TextKey, String>,
    /// What to call styles, scenes and figures, by their internal names.
    #[serde(default)]
    names: BTreeMap<String, String>,
    /// The language of the consent notice, which is English if the chosen language has no notice.
    #[serde(skip)]
    pub notice_language: String,
    /// The contents of the font file that the settings name, if any.
    #[serde(skip)]
    pub font: Option<Arc<[u8]>>,
}

impl Translations {
    /// Loads the language that the settings name, and fills in its placeholders. English stands in
    /// for whatever that language lacks.
    pub fn load(library: &Library, settings: &Settings) -> Result<Self, FileError> {
        let language = settings.language.as_str();
        let teach = &settings.teach;
        let mut translations =
            Self::parse(&Library::default().find(ResourceKind::Language, "en")?)?;
        let chosen = library
            .find(ResourceKind::Language, language)
            .and_then(|text| Self::parse(&text))
            .map_err(|error| settings.error_at("language", error))?;
        translations.notice_language =
            if chosen.phrases.contains_key(&TextKey::Notice) { language } else { "en" }.into();
        translations.font = settings
            .font
            .as_ref()
            .map(|path| read_font(&settings.folder.join(path)))
            .transpose()
            .map_err(|error| settings.error_at("font", error))?;
        translations.phrases.extend(chosen.phrases);
        translations.names.extend(chosen.names);

        let or_default = |set: &str, key| {
            if set.trim().is_empty() { translations.get(key) } else { set }.to_owned()
        };
        // In the order of `PLACEHOLDERS`.
        let values = [
            or_default(&teach.venue, TextKey::AnyVenue),
            or_default(&teach.contact, TextKey::AnyContact),
            or_default(&teach.purpose, TextKey::AnyPurpose),
            or_default(&teach.children, TextKey::AnyChildren),
            teach.retention_days.to_string(),
        ];
        for text in translations.phrases.values_mut() {
            *text = fill_placeholders(text, &values);
        }
        if !teach.questions.is_empty() {
            let questions = teach.questions.iter().map(|question| format!(" {}", question.text));
            let addition = format!(
                "\n{}{}",
                translations.get(TextKey::NoticeQuestions),
                questions.collect::<String>()
            );
            translations.phrases.entry(TextKey::Notice).or_default().push_str(&addition);
        }
        Ok(translations)
    }

    /// Parses one language file, and checks that its consent notices have every placeholder.
    pub fn parse(text: &TextFile) -> Result<Self, FileError> {
        let translations: Self = ron_file::parse(text)?;
        for key in [TextKey::Notice, TextKey::StudyNotice] {
            let Some(notice) = translations.phrases.get(&key) else { continue };
            if let Some(missing) =
                PLACEHOLDERS.into_iter().find(|placeholder| !notice.contains(placeholder))
            {
                let line = text.line_containing(&format!("{key:?}:"));
                return Err(text.error(line, format!("the notice must have {missing} in it")));
            }
        }
        Ok(translations)
    }

    /// What visitors call a style, a scene or a figure. One that has no translation goes by its
    /// file name, without the folder and the extension.
    pub fn display_name<'a>(&'a self, name: &'a str) -> &'a str {
        let stem = || name.rsplit('/').next().unwrap_or(name).trim_end_matches(".ron");
        self.names.get(name).map_or_else(stem, String::as_str)
    }

    /// The text for a key, or an empty string if there is none.
    pub fn get(&self, key: TextKey) -> &str {
        self.phrases.get(&key).map_or("", String::as_str)
    }
}

/// Replaces each placeholder with its value. It makes a single pass, so that braces in the values
/// are left as they are.
fn fill_placeholders(text: &str, values: &[String; 5]) -> String {
    let fill = |piece: &str| {
        let mut placeholders = PLACEHOLDERS.iter().zip(values);
        let found = placeholders.find_map(|(placeholder, value)| {
            Some(piece.strip_suffix(placeholder)?.to_owned() + value)
        });
        found.unwrap_or_else(|| piece.into())
    };
    text.split_inclusive('}').map(fill).collect()
}

fn read_font(path: &Path) -> Result<Arc<[u8]>, FileError> {
    let bytes = read_bytes(path, SizeLimit::PICTURE)?;
    let refusal = || FileError::whole_file(path.display(), "it is no TrueType or OpenType font");
    ab_glyph::FontRef::try_from_slice(&bytes).map_err(|_| refusal())?;
    Ok(bytes.into())
}
