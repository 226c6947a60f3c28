//! Reads a whole file into memory, up to a size limit.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::encoding;
use super::error::FileError;

const OUT_OF_MEMORY: &str = "there is not enough memory to read it";

/// The largest size that is accepted for one kind of file.
#[derive(Clone, Copy)]
pub struct SizeLimit {
    bytes: u64,
    /// Completes the error message "past the limit of ...".
    description: &'static str,
}

impl SizeLimit {
    pub const SETTINGS: Self =
        Self { bytes: 16 << 20, description: "16 MiB for a settings or scene file" };
    pub(crate) const PICTURE: Self =
        Self { bytes: 64 << 20, description: "64 MiB for a picture or a font" };
    pub const RECORDING: Self = Self { bytes: 1 << 30, description: "1 GiB for a recording" };
}

/// A file's contents as UTF-8 with `\n` line ends.
#[derive(Clone)]
pub struct TextFile {
    /// The name that errors give for the file: its path, unless it is built in.
    pub name: String,
    pub body: String,
}

impl TextFile {
    pub fn read(path: &Path, limit: SizeLimit) -> Result<Self, FileError> {
        const LARGE_FILE_BYTES: u64 = 1 << 20;
        const PROBE_BYTES: u64 = 1 << 16;
        let name = path.display().to_string();
        // Try the start of a large file first, so that a binary file that was named by mistake is
        // refused without reading all of it.
        let is_large = path
            .metadata()
            .is_ok_and(|file| (LARGE_FILE_BYTES..=limit.bytes).contains(&file.len()));
        let mut head = Vec::new();
        if is_large
            && File::open(path)
                .and_then(|file| file.take(PROBE_BYTES).read_to_end(&mut head))
                .is_ok()
        {
            Self::decode(name.clone(), head)?;
        }
        Self::decode(name, read_bytes(path, limit)?)
    }

    /// Detects the encoding of `bytes` and decodes them. Binary data is refused.
    pub fn decode(name: String, bytes: Vec<u8>) -> Result<Self, FileError> {
        let body =
            encoding::decode(bytes).map_err(|_| FileError::whole_file(&name, OUT_OF_MEMORY))?;
        let text = Self { name, body };
        match text.body.find('\0') {
            Some(offset) => Err(text.error(text.line_at(offset), "not text: it holds a zero byte")),
            None => Ok(text),
        }
    }

    /// The lines that are not blank, trimmed, each with its number counted from 1.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.body.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
    }

    /// Like [`Self::lines`], but without the lines that start with `#`.
    pub(crate) fn uncommented_lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.lines().filter(|(_, line)| !line.starts_with('#'))
    }

    /// The folder that relative paths in the file start from.
    pub(crate) fn folder(&self) -> &Path {
        Path::new(&self.name).parent().unwrap_or(Path::new(""))
    }

    /// The number of the line that holds the byte at `offset`.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        1 + self.body.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// The number of the first line that holds `needle`, or 1 if none does.
    pub(crate) fn line_containing(&self, needle: &str) -> usize {
        self.line_at(self.body.find(needle).unwrap_or(0))
    }

    /// The number of the line on which `slice` starts. It must be borrowed from [`Self::body`].
    pub(crate) fn line_of_slice(&self, slice: &str) -> usize {
        self.line_at(slice.as_ptr().addr().wrapping_sub(self.body.as_ptr().addr()))
    }

    /// An error at a line of this file.
    pub fn error(&self, line: usize, cause: impl fmt::Display) -> FileError {
        let mut error = FileError::whole_file(&self.name, cause);
        error.line = Some(line);
        error
    }
}

/// Reads a file or a pipe to its end, unless it is larger than `limit`.
pub(crate) fn read_bytes(path: &Path, limit: SizeLimit) -> Result<Vec<u8>, FileError> {
    let failed = |error| FileError::whole_file(path.display(), format!("cannot read it: {error}"));
    crate::output::note_input(path);
    let file = File::open(path).map_err(failed)?;
    let stated_length = file.metadata().map_err(failed)?.len();
    let mut bytes = Vec::new();
    if stated_length <= limit.bytes {
        // A pipe states no length, so the reading is capped as well.
        let capacity = if stated_length == 0 { limit.bytes } else { stated_length };
        bytes
            .try_reserve_exact(capacity as usize)
            .map_err(|_| FileError::whole_file(path.display(), OUT_OF_MEMORY))?;
        file.take(limit.bytes).read_to_end(&mut bytes).map_err(failed)?;
    }
    if stated_length > limit.bytes || (stated_length == 0 && bytes.len() as u64 == limit.bytes) {
        return Err(FileError::whole_file(
            path.display(),
            format!("past the limit of {}", limit.description),
        ));
    }
    bytes.shrink_to_fit();
    Ok(bytes)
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
            let text = TextFile::decode("file".into(), bytes).unwrap();
            assert_eq!(text.lines().collect::<Vec<_>>(), [(1, "café"), (3, "second line")]);
        }
    }

    #[test]
    fn binary_data_is_refused_with_its_line() {
        let error = TextFile::decode("a.png".into(), b"first line\nab\0cd".to_vec()).err().unwrap();
        assert_eq!(error.to_string(), "a.png:2: not text: it holds a zero byte");
    }

    #[test]
    fn an_endless_file_is_refused_at_the_limit() {
        let error = TextFile::read(Path::new("/dev/zero"), SizeLimit::SETTINGS).err().unwrap();
        assert!(error.cause.contains("16 MiB"), "{error}");
    }
}
