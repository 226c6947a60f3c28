//! What is in a file of a shared folder: a line with the version and a checksum, and a line of JSON.

use std::collections::BTreeMap;

use glam::Vec2;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use throng_methods::gesture::{Class, Prompt, Stroke, are_valid_strokes};
use throng_methods::touch::PanelSize;

use super::file_name::FileName;
use crate::store::amendment::Amendments;
use crate::store::classes::ClassDefinition;
use crate::store::error::StoreErrorKind;
use crate::store::notice::{Notice, NoticeKey};
use crate::store::record::{Origin, Record, SiteSetup, Visit};
use crate::store::study::StudyRecord;

const FORMAT_NAME: &str = "throng-sync";
const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Contents {
    Gesture(Box<SharedGesture>),
    StudyResult(Box<StudyRecord>),
    Class {
        name: String,
        definition: ClassDefinition,
    },
    /// With its key.
    Withdrawal(String),
}

/// A [`Record`], with the wording of its notice.
#[derive(Deserialize, Serialize)]
pub struct SharedGesture {
    pub id: String,
    visit: String,
    code: String,
    origin: Origin,
    pub amendments: Amendments,
    date: Date,
    expires: Option<Date>,
    site: String,
    is_table: bool,
    panel_mm: Vec2,
    fingers: u32,
    prompt: Option<Prompt>,
    notice_key: Option<NoticeKey>,
    pub notice: Option<Notice>,
    answers: BTreeMap<String, String>,
    participant: Option<String>,
    recording: Option<String>,
    /// Only for an import.
    fingerprint: Option<String>,
    strokes: Vec<Stroke>,
}

impl SharedGesture {
    pub fn of(record: Record, notices: &[Notice]) -> Self {
        Self {
            amendments: Amendments::of(&record),
            fingerprint: (record.origin == Origin::Imported).then(|| record.fingerprint()),
            notice: notices.iter().find(|notice| Some(notice.key()) == record.notice).cloned(),
            id: record.id,
            visit: record.visit.id,
            code: record.visit.code,
            origin: record.origin,
            date: record.date,
            expires: record.expires,
            site: record.setup.site,
            is_table: record.setup.is_table,
            panel_mm: record.setup.panel.millimetres(),
            fingers: record.fingers,
            prompt: record.prompt,
            notice_key: record.notice,
            answers: record.answers,
            participant: record.participant,
            recording: record.recording,
            strokes: record.strokes,
        }
    }

    /// Whether the store could read it back.
    fn is_valid(&self) -> bool {
        let motion = self.prompt.as_ref().and_then(Prompt::parametric);
        PanelSize::new(self.panel_mm).is_ok()
            && are_valid_strokes(&self.strokes)
            && motion.is_none_or(|motion| motion.is_valid())
    }

    /// Returns `None` if it is not valid.
    pub fn into_record(self) -> Option<Record> {
        let panel = PanelSize::new(self.panel_mm).ok()?;
        Some(Record {
            id: self.id,
            visit: Visit { id: self.visit, code: self.code },
            origin: self.origin,
            label: self.amendments.label,
            original_label: self.amendments.original_label,
            label_revision: self.amendments.label_revision,
            flag: self.amendments.flag,
            review: self.amendments.review,
            review_revision: self.amendments.review_revision,
            date: self.date,
            expires: self.expires,
            setup: SiteSetup { site: self.site, panel, is_table: self.is_table },
            fingers: self.fingers,
            prompt: self.prompt,
            notice: self.notice_key,
            answers: self.answers,
            participant: self.participant,
            recording: self.recording,
            strokes: self.strokes,
        })
    }
}

impl Contents {
    pub fn file_name(&self) -> FileName {
        match self {
            Self::Gesture(gesture) => {
                let SharedGesture { id, code, fingerprint, expires, amendments, .. } = &**gesture;
                FileName::of_gesture(id, code, fingerprint.as_deref(), *expires, amendments)
            }
            Self::StudyResult(record) => {
                let participant = &record.participant;
                FileName::of_study_result(&participant.id, &record.code, participant.expires)
            }
            Self::Class { name, definition } => {
                FileName::of_class(name, &serde_json::to_string(definition).unwrap_or_default())
            }
            Self::Withdrawal(key) => FileName::of_withdrawal(key),
        }
    }

    pub fn encode(&self) -> serde_json::Result<String> {
        let json = serde_json::to_string(self)?;
        Ok(format!("{FORMAT_NAME} {VERSION} {:08x}\n{json}\n", crc32fast::hash(json.as_bytes())))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, StoreErrorKind> {
        let damaged = || StoreErrorKind::Damaged("it is cut short or damaged".into());
        let mut lines = str::from_utf8(bytes).map_err(|_| damaged())?.lines();
        let (header, json) = lines.next().zip(lines.next()).ok_or_else(damaged)?;
        let [FORMAT_NAME, version, checksum] = header.split(' ').collect::<Vec<_>>()[..] else {
            return Err(damaged());
        };
        if version.parse::<u32>().map_err(|_| damaged())? > VERSION {
            let cause =
                format!("it has version {version}, from a newer Throng, and is left as it is");
            return Err(StoreErrorKind::Other(cause));
        }
        let is_whole = u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(json.as_bytes()));
        let is_valid = |contents: &Self| match contents {
            Self::Gesture(gesture) => gesture.is_valid(),
            Self::Class { name, .. } => Class::check_name(name).is_ok(),
            Self::StudyResult(_) | Self::Withdrawal(_) => true,
        };
        serde_json::from_str(json)
            .ok()
            .filter(|contents| is_whole && is_valid(contents))
            .ok_or_else(damaged)
    }
}
