//! The settings that must hold even when the rest cannot be used: the PIN, and what may be collected.

use std::path::Path;

use super::Settings;
use crate::ron_file;
use crate::text::{SizeLimit, TextFile};

/// Nobody can type this, so it keeps the operator's panel shut while the real PIN is unknown.
const UNKNOWN_PIN: &str = "unknown";

/// What a settings file asks for, as far as that can be made out.
pub struct Safeguards {
    pub pin: Option<String>,
    /// Whether the file could be read well enough to be sure of the PIN.
    pub is_pin_certain: bool,
    pub allows_gestures: bool,
    pub allows_study: bool,
}

impl Safeguards {
    /// Any doubt is settled on the safe side. Returns `None` if there is no such file.
    pub fn read(path: &Path) -> Option<Self> {
        if ron_file::is_absent(path) {
            return None;
        }
        let Ok(text) = TextFile::read(path, SizeLimit::SETTINGS) else {
            let pin = Some(UNKNOWN_PIN.into());
            return Some(Self {
                pin,
                is_pin_certain: false,
                allows_gestures: false,
                allows_study: false,
            });
        };
        Some(match ron_file::parse::<Settings>(&text) {
            Ok(settings) => Self {
                is_pin_certain: true,
                allows_gestures: settings.teach.enabled
                    && settings.modes.iter().any(|mode| mode.collects.is_some()),
                allows_study: settings.study.enabled,
                pin: settings.pin,
            },
            Err(_) => Self::from_broken_text(&text.body),
        })
    }

    /// The fault may be in the very edit that was meant to set a PIN or to stop collection, so the
    /// words of the file are searched for any sign of either.
    fn from_broken_text(body: &str) -> Self {
        let code = body.lines().map(|line| line.split("//").next().unwrap_or_default());
        let words: Vec<&str> = code
            .flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
            .filter(|word| !word.is_empty() && *word != "Some")
            .collect();
        let key = words.iter().position(|word| word.eq_ignore_ascii_case("pin"));
        let pin = key.and_then(|key| match words.get(key + 1) {
            Some(&"None") => None,
            Some(&word) if word.len() >= 4 && word.bytes().all(|byte| byte.is_ascii_digit()) => {
                Some(word.into())
            }
            _ => Some(UNKNOWN_PIN.into()),
        });
        let sections = words.iter().position(|word| ["teach", "study"].contains(word));
        let is_switched_off =
            words[sections.unwrap_or(words.len())..].windows(2).any(|pair| match pair {
                ["enabled", value] => *value != "true",
                [key, "false"] => *key != "each_gesture",
                _ => false,
            });
        let is_left_out = words.contains(&"modes") && !words.contains(&"Teach");
        Self {
            pin,
            is_pin_certain: false,
            allows_gestures: !is_switched_off && !is_left_out,
            allows_study: !is_switched_off,
        }
    }
}
