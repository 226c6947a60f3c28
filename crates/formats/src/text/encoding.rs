//! Detects the encoding of a text file and converts it to UTF-8 with `\n` line ends.

use std::collections::TryReserveError;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a file's bytes. It fails only if memory runs out.
///
/// A byte-order mark decides the encoding. Without one, the text is taken as UTF-16 if every other
/// byte is zero, as UTF-8 if that is valid, and otherwise as Windows-1252.
pub(super) fn decode(mut bytes: Vec<u8>) -> Result<String, TryReserveError> {
    let encoding = match Encoding::for_bom(&bytes) {
        Some((encoding, mark_length)) => {
            bytes.drain(..mark_length);
            encoding
        }
        None => detect_utf16(&bytes).unwrap_or(UTF_8),
    };
    let mut body = if encoding == UTF_8 {
        String::from_utf8(bytes).or_else(|error| transcode(WINDOWS_1252, error.as_bytes()))?
    } else {
        transcode(encoding, &bytes)?
    };
    normalise_line_ends(&mut body);
    Ok(body)
}

/// Converts to UTF-8 a chunk at a time, and stops after a chunk that holds a zero byte. Such a file
/// is not text, and converting all of it could triple its size in memory.
fn transcode(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, TryReserveError> {
    const CHUNK_BYTES: usize = 1 << 16;
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut body = String::new();
    let mut decoded = String::with_capacity(4 * CHUNK_BYTES);
    // The empty chunk at the end flushes the decoder.
    for chunk in bytes.chunks(CHUNK_BYTES).chain([&[][..]]) {
        decoded.clear();
        let _ = decoder.decode_to_string(chunk, &mut decoded, chunk.is_empty());
        body.try_reserve(decoded.len())?;
        body.push_str(&decoded);
        if decoded.contains('\0') {
            break;
        }
    }
    Ok(body)
}

/// Recognises UTF-16 that has no byte-order mark: in Latin text, one byte of most pairs is zero.
fn detect_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(256)].chunks_exact(2);
    let is_mostly_zero_at = |zero: usize| {
        let count = pairs.clone().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count();
        2 * count > pairs.len()
    };
    if is_mostly_zero_at(1) {
        Some(UTF_16LE)
    } else if is_mostly_zero_at(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// Turns `\r\n` and `\r` into `\n`. It works in place, because a recording may fill half the
/// memory.
fn normalise_line_ends(body: &mut String) {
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
