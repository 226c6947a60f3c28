//! One collected gesture, and how it is stored as a row. `docs/data-dictionary.md` explains each
//! value.

use std::io;

use glam::Vec2;
use jiff::civil::Date;
use rusqlite::{Connection, Row, params};
use serde::{Deserialize, Serialize};
use throng_methods::gesture::{
    Class, GestureDescriptor, HandMeasurements, Prompt, Recogniser, ScreeningFlag, Stroke,
    Viewpoint, screen,
};
use throng_methods::touch::PanelSize;

use super::error::StoreErrorKind;
use super::notice::NoticeKey;
use super::stroke_encoding;
use super::variant_names::{parse_column, variant_name};
use super::withdrawal_code::WithdrawalCode;

/// How a gesture came into the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    /// From a recording, by `throng gestures import`.
    Imported,
    /// From a visitor in Teach mode.
    Donated,
}

/// The operator's verdict on whether a gesture may be learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Review {
    Approved,
    Rejected,
}

/// One person's stay at the kiosk, or one imported file. Both fields are random, and say nothing
/// about the person.
#[derive(Clone, Debug, PartialEq)]
pub struct Visit {
    /// Groups the visit's gestures in exports.
    pub id: String,
    /// The withdrawal code that the visitor is given. It is never exported.
    pub code: String,
}

impl Visit {
    /// A new visit, with a fresh id and code.
    pub fn begin() -> io::Result<Self> {
        Ok(Self {
            id: random_id()?,
            code: WithdrawalCode::from_random_bytes(random_bytes()?).to_string(),
        })
    }
}

/// The site and the panel at which a gesture was made.
#[derive(Clone, Debug, PartialEq)]
pub struct SiteSetup {
    pub site: String,
    pub panel: PanelSize,
    pub is_table: bool,
}

impl SiteSetup {
    /// The word for how the panel is mounted, as it is stored and exported.
    pub fn mount(&self) -> &'static str {
        if self.is_table { "table" } else { "wall" }
    }
}

/// One collected gesture.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// Random, and the same in every store that the gesture is merged into.
    pub id: String,
    pub visit: Visit,
    pub origin: Origin,
    /// The class of the motion that was shown, or the label that it was imported with.
    pub label: String,
    /// Why screening held it back from being learnt, if it did.
    pub flag: Option<ScreeningFlag>,
    pub review: Option<Review>,
    /// The day on which it was stored.
    pub date: Date,
    /// The day on which it is erased. Imported gestures never expire.
    pub expires: Option<Date>,
    pub setup: SiteSetup,
    pub fingers: u32,
    /// The motion that the donor was shown.
    pub prompt: Option<Prompt>,
    /// The notice that the donor saw.
    pub notice: Option<NoticeKey>,
    pub strokes: Vec<Stroke>,
}

impl Record {
    /// An unscreened record, dated today. It starts as an import; for a donation the caller sets
    /// the origin, expiry, prompt and notice.
    pub fn new(
        strokes: Vec<Stroke>,
        label: &str,
        visit: &Visit,
        setup: &SiteSetup,
    ) -> io::Result<Self> {
        Ok(Self {
            id: random_id()?,
            visit: visit.clone(),
            origin: Origin::Imported,
            label: label.into(),
            flag: None,
            review: None,
            date: today(),
            expires: None,
            setup: setup.clone(),
            fingers: 0,
            prompt: None,
            notice: None,
            strokes,
        })
    }

    /// Counts its fingers, and screens it against the `generated` examples. `class` is that of its
    /// label, if there is one.
    pub fn screened(self, class: Option<&Class>, generated: &Recogniser) -> Self {
        let Some(descriptor) = self.descriptor() else {
            return Self { flag: Some(ScreeningFlag::Hold), ..self };
        };
        let flag = screen(generated, class, &descriptor, self.origin == Origin::Imported);
        Self { flag, fingers: descriptor.fingers as u32, ..self }
    }

    /// Returns `None` if its strokes cannot be measured.
    pub(super) fn descriptor(&self) -> Option<GestureDescriptor> {
        let viewpoint = match self.prompt.as_ref().and_then(|prompt| prompt.edge) {
            Some(edge) => Viewpoint::at_edge(edge),
            None => Viewpoint::guess(&self.strokes, self.setup.panel, self.setup.is_table),
        };
        Some(GestureDescriptor::new(&HandMeasurements::of(&self.strokes)?, viewpoint))
    }

    /// Whether screening has flagged it and the operator has not reviewed it yet.
    pub fn is_waiting(&self) -> bool {
        self.flag.is_some() && self.review.is_none()
    }

    pub(super) fn is_expired(&self, today: Date) -> bool {
        self.expires.is_some_and(|expires| expires <= today)
    }

    /// Stores the record. Returns false if it is there already, or has been withdrawn.
    pub(super) fn insert(&self, connection: &Connection) -> Result<bool, StoreErrorKind> {
        let mut insert = connection.prepare_cached(
            "INSERT INTO gestures (
                id, code, visit, origin, label, flag, review, date, expires, site, mount,
                panel_width, panel_height, fingers, prompt, notice, language, strokes
            )
            SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?
            WHERE NOT EXISTS (SELECT 1 FROM withdrawn WHERE key IN (?1, ?2))
            ON CONFLICT (id) DO NOTHING",
        )?;
        let panel = self.setup.panel.millimetres();
        let added = insert.execute(params![
            self.id,
            self.visit.code,
            self.visit.id,
            variant_name(&self.origin),
            self.label,
            self.flag.as_ref().map(variant_name),
            self.review.as_ref().map(variant_name),
            self.date.to_string(),
            self.expires.map(|date| date.to_string()),
            self.setup.site,
            self.setup.mount(),
            panel.x,
            panel.y,
            self.fingers,
            self.prompt.as_ref().and_then(|prompt| serde_json::to_string(prompt).ok()),
            self.notice.as_ref().map(|notice| &notice.version),
            self.notice.as_ref().map(|notice| &notice.language),
            stroke_encoding::encode(&self.strokes),
        ])?;
        Ok(added > 0)
    }

    pub(super) fn from_row(row: &Row<'_>) -> Result<Self, StoreErrorKind> {
        let id: String = row.get("id")?;
        let damaged =
            |what: &str| StoreErrorKind::Damaged(format!("gesture {id} has unreadable {what}"));
        let text = |column: &str| row.get::<_, Option<String>>(column);
        let panel = Vec2::new(row.get("panel_width")?, row.get("panel_height")?);
        let prompt = |json: String| {
            let prompt = serde_json::from_str::<Prompt>(&json).ok();
            prompt
                .filter(|prompt| prompt.parametric().is_none_or(|motion| motion.is_valid()))
                .ok_or_else(|| damaged("motion"))
        };
        Ok(Self {
            visit: Visit { id: row.get("visit")?, code: row.get("code")? },
            origin: parse_column(row.get("origin")?)?,
            label: row.get("label")?,
            flag: text("flag")?.map(parse_column).transpose()?,
            review: text("review")?.map(parse_column).transpose()?,
            date: parse_column(row.get("date")?)?,
            expires: text("expires")?.map(parse_column).transpose()?,
            setup: SiteSetup {
                site: row.get("site")?,
                panel: PanelSize::new(panel).map_err(|_| damaged("panel sides"))?,
                is_table: row.get::<_, String>("mount")? == "table",
            },
            fingers: row.get("fingers")?,
            prompt: text("prompt")?.map(prompt).transpose()?,
            notice: text("notice")?
                .zip(text("language")?)
                .map(|(version, language)| NoticeKey { version, language }),
            strokes: stroke_encoding::decode(&row.get::<_, Vec<u8>>("strokes")?)
                .ok_or_else(|| damaged("strokes"))?,
            id,
        })
    }
}

/// Today's date in the machine's time zone.
pub fn today() -> Date {
    jiff::ZonedDateTime::now().date()
}

fn random_bytes<const BYTES: usize>() -> io::Result<[u8; BYTES]> {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(bytes)
}

/// Sixteen random hexadecimal digits. The hyphen in the middle keeps a spreadsheet from taking them
/// for a number.
fn random_id() -> io::Result<String> {
    let bits = u64::from_le_bytes(random_bytes()?);
    Ok(format!("{:08x}-{:08x}", bits >> 32, bits as u32))
}
