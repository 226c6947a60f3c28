//! How a [`Record`] is stored as a row.

use glam::Vec2;
use rusqlite::types::FromSql;
use rusqlite::{Connection, Row, params};
use throng_methods::gesture::Prompt;
use throng_methods::touch::PanelSize;

use super::error::StoreErrorKind;
use super::notice::NoticeKey;
use super::record::{Origin, Record, SiteSetup, Visit};
use super::variant_names::{parse_column, variant_name};
use super::{stroke_encoding, withdrawal};

impl Record {
    /// Stores the record. Returns false if it is there already, or has been withdrawn.
    pub(super) fn insert(&self, connection: &Connection) -> Result<bool, StoreErrorKind> {
        let fingerprint = self.fingerprint();
        if withdrawal::has_any_key(connection, &[&self.id, &self.visit.code])? {
            // The withdrawal came before the gesture, so this is the first sight of its strokes.
            withdrawal::withdraw_strokes(connection, &fingerprint, self.recording.as_deref())?;
            return Ok(false);
        }
        if self.origin == Origin::Imported && withdrawal::has_any_key(connection, &[&fingerprint])?
        {
            return Ok(false);
        }
        let mut insert = connection.prepare_cached(
            "INSERT INTO gestures (
                id, code, visit, origin, label, flag, review, date, expires, site, mount,
                panel_width, panel_height, fingers, prompt, notice, language, strokes, fingerprint,
                recording, participant, answers, original_label, label_revision, review_revision
            )
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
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
            fingerprint,
            self.recording,
            self.participant,
            serde_json::to_string(&self.answers).ok().filter(|_| !self.answers.is_empty()),
            self.original_label,
            self.label_revision,
            self.review_revision,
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
        let answers = added_column::<Option<String>>(row, "answers")?
            .map(|json| serde_json::from_str(&json).map_err(|_| damaged("answers")));
        Ok(Self {
            answers: answers.transpose()?.unwrap_or_default(),
            participant: added_column(row, "participant")?,
            recording: added_column(row, "recording")?,
            original_label: added_column(row, "original_label")?,
            label_revision: added_column(row, "label_revision")?,
            review_revision: added_column(row, "review_revision")?,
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

/// A column that a store of version 1 lacks. Such a store is read as it is when it is merged in, or
/// is on a read-only disk.
fn added_column<T: FromSql + Default>(row: &Row<'_>, name: &str) -> rusqlite::Result<T> {
    match row.get(name) {
        Err(rusqlite::Error::InvalidColumnName(_)) => Ok(T::default()),
        value => value,
    }
}
