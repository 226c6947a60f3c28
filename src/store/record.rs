//! One collected gesture, and its row.

use std::io;

use glam::Vec2;
use jiff::civil::Date;
use rusqlite::{Connection, Row, params};
use serde::de::{DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Serialize};

use super::{Code, Fault, strokes};
use throng_methods::gesture::{Class, Flag, Measures, Prompt, Recogniser, Stroke, Trace, screen};
use throng_methods::touch::PanelSize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Imported,
    Donated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Review {
    Approved,
    Rejected,
}

/// One person's time at the kiosk, or one imported file. Neither part says anything about them.
#[derive(Clone, Debug, PartialEq)]
pub struct Visit {
    pub id: String,
    pub code: String,
}

impl Visit {
    pub fn begin() -> io::Result<Self> {
        Ok(Self { id: random_id()?, code: Code::from_entropy(entropy()?).to_string() })
    }
}

/// Where a gesture was made.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    pub site: String,
    pub panel: PanelSize,
    pub is_table: bool,
}

impl Setting {
    pub fn mount(&self) -> &'static str {
        if self.is_table { "table" } else { "wall" }
    }
}

/// What a donor was told. Its version is a checksum of its wording, so nobody can forget to raise it.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub version: String,
    pub language: String,
    pub wording: String,
}

impl Notice {
    pub fn new(language: &str, wording: String) -> Self {
        let version = format!("n{:08x}", crc32fast::hash(wording.as_bytes()));
        Self { version, language: language.into(), wording }
    }

    pub(super) fn insert(&self, file: &Connection) -> Result<(), Fault> {
        let values = (&self.version, &self.language, &self.wording);
        file.execute("INSERT OR IGNORE INTO notices VALUES (?, ?, ?)", values)?;
        Ok(())
    }

    pub(super) fn all(file: &Connection) -> Result<Vec<Self>, Fault> {
        let mut select = file.prepare("SELECT version, language, wording FROM notices")?;
        let notice = |row: &Row<'_>| {
            Ok(Self { version: row.get(0)?, language: row.get(1)?, wording: row.get(2)? })
        };
        Ok(select.query_map([], notice)?.collect::<Result<_, _>>()?)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub id: String,
    pub visit: Visit,
    pub origin: Origin,
    pub label: String,
    pub flag: Option<Flag>,
    pub review: Option<Review>,
    pub date: Date,
    /// The day on which it is erased.
    pub expires: Option<Date>,
    pub setting: Setting,
    pub fingers: u32,
    pub prompt: Option<Prompt>,
    /// The notice's version and language.
    pub notice: Option<(String, String)>,
    pub strokes: Vec<Stroke>,
}

impl Record {
    /// An imported gesture of today, screened against the generated examples.
    pub fn new(
        strokes: Vec<Stroke>,
        label: &str,
        (visit, setting): (&Visit, &Setting),
        generated: &Recogniser,
    ) -> io::Result<Self> {
        let trace = Measures::of(&strokes).map(|hand| Trace::of(&hand));
        Ok(Self {
            id: random_id()?,
            visit: visit.clone(),
            origin: Origin::Imported,
            label: label.into(),
            flag: trace
                .as_ref()
                .map_or(Some(Flag::Hold), |trace| screen(generated, Class::named(label), trace)),
            review: None,
            date: today(),
            expires: None,
            setting: setting.clone(),
            fingers: trace.map_or(0, |trace| trace.fingers as u32),
            prompt: None,
            notice: None,
            strokes,
        })
    }

    pub fn is_waiting(&self) -> bool {
        self.flag.is_some() && self.review.is_none()
    }

    pub(super) fn is_expired(&self, today: Date) -> bool {
        self.expires.is_some_and(|expires| expires <= today)
    }

    /// False if it is there already, or has been withdrawn.
    pub(super) fn insert(&self, file: &Connection) -> Result<bool, Fault> {
        let mut insert = file.prepare_cached(
            "INSERT INTO gestures (
                id, code, visit, origin, label, flag, review, date, expires, site, mount,
                panel_width, panel_height, fingers, prompt, notice, language, strokes
            )
            SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?
            WHERE NOT EXISTS (SELECT 1 FROM withdrawn WHERE key IN (?1, ?2))
            ON CONFLICT (id) DO NOTHING",
        )?;
        let panel = self.setting.panel.millimetres();
        let added = insert.execute(params![
            self.id,
            self.visit.code,
            self.visit.id,
            name_of(&self.origin),
            self.label,
            self.flag.as_ref().map(name_of),
            self.review.as_ref().map(name_of),
            self.date.to_string(),
            self.expires.map(|date| date.to_string()),
            self.setting.site,
            self.setting.mount(),
            panel.x,
            panel.y,
            self.fingers,
            self.prompt.and_then(|prompt| serde_json::to_string(&prompt).ok()),
            self.notice.as_ref().map(|notice| &notice.0),
            self.notice.as_ref().map(|notice| &notice.1),
            strokes::pack(&self.strokes),
        ])?;
        Ok(added > 0)
    }

    pub(super) fn from_row(row: &Row<'_>) -> Result<Self, Fault> {
        let id: String = row.get("id")?;
        let damaged = |what: &str| Fault::Damaged(format!("gesture {id} has unreadable {what}"));
        let text = |column: &str| row.get::<_, Option<String>>(column);
        let panel = Vec2::new(row.get("panel_width")?, row.get("panel_height")?);
        let prompt = |json: String| {
            let prompt = serde_json::from_str::<Prompt>(&json).ok();
            prompt.filter(|prompt| prompt.motion.is_sound()).ok_or_else(|| damaged("motion"))
        };
        Ok(Self {
            visit: Visit { id: row.get("visit")?, code: row.get("code")? },
            origin: named(row.get("origin")?)?,
            label: row.get("label")?,
            flag: text("flag")?.map(named).transpose()?,
            review: text("review")?.map(named).transpose()?,
            date: named(row.get("date")?)?,
            expires: text("expires")?.map(named).transpose()?,
            setting: Setting {
                site: row.get("site")?,
                panel: PanelSize::new(panel).map_err(|_| damaged("panel sides"))?,
                is_table: row.get::<_, String>("mount")? == "table",
            },
            fingers: row.get("fingers")?,
            prompt: text("prompt")?.map(prompt).transpose()?,
            notice: text("notice")?.zip(text("language")?),
            strokes: strokes::unpack(&row.get::<_, Vec<u8>>("strokes")?)
                .ok_or_else(|| damaged("strokes"))?,
            id,
        })
    }
}

/// The venue's own date.
pub fn today() -> Date {
    jiff::ZonedDateTime::now().date()
}

/// The word that stands for a variant in the store and in every output.
pub fn name_of(variant: &impl Serialize) -> String {
    let value = serde_json::to_value(variant).unwrap_or_default();
    value.as_str().unwrap_or_default().into()
}

pub(super) fn named<T: DeserializeOwned>(name: String) -> Result<T, Fault> {
    T::deserialize(name.into_deserializer())
        .map_err(|error: serde::de::value::Error| Fault::Damaged(error.to_string()))
}

fn entropy<const BYTES: usize>() -> io::Result<[u8; BYTES]> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(bytes)
}

/// Sixteen hexadecimal digits in two groups, which no spreadsheet takes for a number.
fn random_id() -> io::Result<String> {
    let bits = u64::from_le_bytes(entropy()?);
    Ok(format!("{:08x}-{:08x}", bits >> 32, bits as u32))
}
