//! The names of the files in a shared folder. A name says enough to tell whether a file is new, has
//! been withdrawn or has expired, so that most files are never opened.

use std::fmt;

use jiff::civil::Date;

use crate::store::amendment::Amendments;
use crate::store::fingerprint;

const PREFIX: &str = "throng-";

/// A hash of an id, a code or any other text, which is safe to put in a name.
pub fn digest(text: &str) -> u64 {
    u64::from_str_radix(&fingerprint::of_text(text)[..16], 16).unwrap_or_default()
}

/// Written as `throng-KEY-KEY-KEY-EXPIRES-STATE`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileName {
    /// The digests of the keys that withdraw it: its id, its code and its fingerprint. One that it
    /// lacks is 0.
    pub keys: [u64; 3],
    /// The last of all dates if it never does.
    pub expires: Date,
    /// Tells the versions of an amended gesture apart.
    state: u32,
}

impl FileName {
    pub fn of_gesture(
        id: &str,
        code: &str,
        fingerprint: Option<&str>,
        expires: Option<Date>,
        amendments: &Amendments,
    ) -> Self {
        // The flag is left out, since it depends on the classes that each kiosk has.
        let Amendments { label, label_revision, review, review_revision, .. } = amendments;
        let state = serde_json::json!([label, label_revision, review, review_revision]);
        Self {
            keys: [digest(id), digest(code), fingerprint.map_or(0, digest)],
            expires: expires.unwrap_or(Date::MAX),
            state: crc32fast::hash(state.to_string().as_bytes()),
        }
    }

    pub fn of_study_result(id: &str, code: &str, expires: Date) -> Self {
        Self { keys: [digest(id), digest(code), 0], expires, state: 0 }
    }

    pub fn of_withdrawal(key: &str) -> Self {
        Self { keys: [digest(key), 0, 0], expires: Date::MAX, state: 0 }
    }

    /// `definition` is in JSON.
    pub fn of_class(name: &str, definition: &str) -> Self {
        Self { keys: [digest(name), digest(definition), 0], expires: Date::MAX, state: 0 }
    }

    /// Finds a name within a longer one. Programs that copy folders put their own marks before and
    /// after it, on files that they are writing and on copies that conflict.
    pub fn find_in(text: &str) -> Option<Self> {
        let mut parts = text.split_once(PREFIX)?.1.splitn(5, '-');
        let mut key =
            || u64::from_str_radix(parts.next().filter(|part| part.len() == 16)?, 16).ok();
        Some(Self {
            keys: [key()?, key()?, key()?],
            expires: parts.next()?.parse().ok()?,
            state: u32::from_str_radix(parts.next()?.get(..8)?, 16).ok()?,
        })
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [id, code, fingerprint] = self.keys;
        let (expires, state) = (self.expires.to_string().replace('-', ""), self.state);
        write!(out, "{PREFIX}{id:016x}-{code:016x}-{fingerprint:016x}-{expires}-{state:08x}")
    }
}
