//! Helpers for putting text from a file or a user into an error message.

/// Escapes control characters, so that untrusted text is safe in a terminal or a log line.
pub fn printable(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        if character.is_control() {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Puts `text` in backticks, cut short if it is too long for an error message.
pub fn quoted(text: &str) -> String {
    const MAX_CHARS: usize = 40;
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// A hint for a misspelt `word`: "did you mean" the most similar choice, or the list of all choices
/// if none is similar enough.
pub fn suggestion<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    const MIN_SIMILARITY: f64 = 0.8;
    let choices: Vec<&str> = choices.into_iter().collect();
    let word: String = word.to_lowercase().chars().take(64).collect();
    let similarity = |choice: &str| strsim::jaro_winkler(&word, &choice.to_lowercase());
    match choices.iter().max_by(|a, b| similarity(a).total_cmp(&similarity(b))) {
        Some(best) if similarity(best) > MIN_SIMILARITY => format!("did you mean `{best}`?"),
        _ => format!("the choices are {}", choices.join(", ")),
    }
}
