//! The one reader of text files, whatever their encoding and line ends.

use std::collections::TryReserveError;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const NO_MEMORY: &str = "there is not enough memory to read it";

/// The most that a kind of file may hold.
#[derive(Clone, Copy)]
pub struct Limit {
    bytes: u64,
    words: &'static str,
}

impl Limit {
    pub const SETTINGS: Self =
        Self { bytes: 16 << 20, words: "16 MiB for a settings or scene file" };
    pub const PICTURE: Self = Self { bytes: 64 << 20, words: "64 MiB for a picture or a font" };
    pub const RECORDING: Self = Self { bytes: 1 << 30, words: "1 GiB for a recording" };
}

/// What is wrong with a file, and where.
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    pub file: String,
    pub line: Option<usize>,
    pub cause: String,
    /// Further mistakes that were found in the same pass.
    others: Vec<FileError>,
}

impl FileError {
    pub fn whole(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), line: None, cause: cause.to_string(), others: Vec::new() }
    }

    pub fn and(mut self, other: Self) -> Self {
        self.others.push(other);
        self
    }

    pub fn unwritable(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::whole(file, format!("cannot write it: {cause}"))
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}:{line}: {}", self.file, printable(&self.cause)),
            None => write!(out, "{}: {}", self.file, printable(&self.cause)),
        }?;
        self.others.iter().try_for_each(|other| write!(out, "\n{other}"))
    }
}

/// A file's contents as UTF-8 with `\n` line ends, and the name to blame in errors.
pub struct Text {
    pub name: String,
    pub body: String,
}

impl Text {
    pub fn read(path: &Path, limit: Limit) -> Result<Self, FileError> {
        let (name, mut head) = (path.display().to_string(), Vec::new());
        // A film that was named by mistake is known by its start.
        if path.metadata().is_ok_and(|file| (1 << 20..=limit.bytes).contains(&file.len()))
            && File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut head)).is_ok()
        {
            Self::decode(name.clone(), head)?;
        }
        Self::decode(name, read_bytes(path, limit)?)
    }

    /// A byte-order mark decides the encoding. Without one it is UTF-16 if every other byte is
    /// zero, UTF-8 if that is valid, and otherwise the Western Windows code page.
    pub fn decode(name: String, mut bytes: Vec<u8>) -> Result<Self, FileError> {
        let marked = Encoding::for_bom(&bytes);
        bytes.drain(..marked.map_or(0, |(_, length)| length));
        let encoding = marked.map(|(encoding, _)| encoding).or_else(|| bare_utf16(&bytes));
        let body = match encoding.filter(|&encoding| encoding != UTF_8) {
            Some(encoding) => convert(encoding, &bytes),
            None => {
                String::from_utf8(bytes).or_else(|error| convert(WINDOWS_1252, error.as_bytes()))
            }
        };
        let mut body = body.map_err(|_| FileError::whole(&name, NO_MEMORY))?;
        unify_line_ends(&mut body);
        let text = Self { name, body };
        match text.body.find('\0') {
            Some(offset) => Err(text.error(text.line_at(offset), "not text: it holds a zero byte")),
            None => Ok(text),
        }
    }

    /// The lines that are not blank, trimmed, each with its number.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.body.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
    }

    /// Where the relative paths in it start from.
    pub fn folder(&self) -> &Path {
        Path::new(&self.name).parent().unwrap_or(Path::new(""))
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.body.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    pub fn error(&self, line: usize, cause: impl fmt::Display) -> FileError {
        FileError { line: Some(line), ..FileError::whole(&self.name, cause) }
    }
}

pub fn read_bytes(path: &Path, limit: Limit) -> Result<Vec<u8>, FileError> {
    let failed = |error| FileError::whole(path.display(), format!("cannot read it: {error}"));
    let file = File::open(path).map_err(failed)?;
    let stated = file.metadata().map_err(failed)?.len();
    let mut bytes = Vec::new();
    if stated <= limit.bytes {
        // A pipe states no length, so the reading is capped as well.
        let room = if stated == 0 { limit.bytes } else { stated };
        bytes
            .try_reserve_exact(room as usize)
            .map_err(|_| FileError::whole(path.display(), NO_MEMORY))?;
        file.take(limit.bytes).read_to_end(&mut bytes).map_err(failed)?;
    }
    if stated > limit.bytes || (stated == 0 && bytes.len() as u64 == limit.bytes) {
        return Err(FileError::whole(path.display(), format!("past the limit of {}", limit.words)));
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}

/// Outside text made safe for a terminal or a log line.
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

/// A piece of a file, short enough to show in an error.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// "Did you mean" for a misspelt word, or else the list of choices.
pub fn suggestion<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let choices: Vec<&str> = choices.into_iter().collect();
    let word: String = word.to_lowercase().chars().take(64).collect();
    let likeness = |choice: &str| strsim::jaro_winkler(&word, &choice.to_lowercase());
    match choices.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(best) if likeness(best) > 0.8 => format!("did you mean `{best}`?"),
        _ => format!("the choices are {}", choices.join(", ")),
    }
}

/// Piece by piece, and no further than a zero, for a large file that is not text would triple in size.
fn convert(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, TryReserveError> {
    const PIECE: usize = 1 << 16;
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut body, mut part) = (String::new(), String::with_capacity(4 * PIECE));
    for piece in bytes.chunks(PIECE).chain([&[][..]]) {
        part.clear();
        let _ = decoder.decode_to_string(piece, &mut part, piece.is_empty());
        body.try_reserve(part.len())?;
        body.push_str(&part);
        if part.contains('\0') {
            break;
        }
    }
    Ok(body)
}

fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(256)].chunks_exact(2);
    let mostly = |zero: usize| {
        let count = pairs.clone().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count();
        2 * count > pairs.len()
    };
    mostly(1).then_some(UTF_16LE).or_else(|| mostly(0).then_some(UTF_16BE))
}

/// Works in place, because a recording may fill half the memory.
fn unify_line_ends(body: &mut String) {
    if !body.contains('\r') {
        return;
    }
    let mut bytes = std::mem::take(body).into_bytes();
    let mut after_return = false;
    bytes.retain_mut(|byte| {
        let keep = !(after_return && *byte == b'\n');
        after_return = *byte == b'\r';
        if after_return {
            *byte = b'\n';
        }
        keep
    });
    *body = String::from_utf8(bytes).expect("only ASCII bytes were changed");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_reads_alike() {
        let windows = "café\r\n\r\nsecond line\r\n";
        let little: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            "café\r\rsecond line\r".as_bytes().to_vec(),
            [b"\xef\xbb\xbf", windows.as_bytes()].concat(),
            b"caf\xe9\r\n\r\nsecond line\r\n".to_vec(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
        ] {
            let text = Text::decode("file".into(), bytes).unwrap();
            assert_eq!(text.lines().collect::<Vec<_>>(), [(1, "café"), (3, "second line")]);
        }
    }

    #[test]
    fn binary_data_is_refused_with_its_line() {
        let error = Text::decode("a.png".into(), b"first line\nab\0cd".to_vec()).err().unwrap();
        assert_eq!(error.to_string(), "a.png:2: not text: it holds a zero byte");
    }

    #[test]
    fn an_endless_file_is_refused_at_the_limit() {
        let error = Text::read(Path::new("/dev/zero"), Limit::SETTINGS).err().unwrap();
        assert!(error.cause.contains("16 MiB"), "{error}");
    }
}
