//! What the operator can change about a stored gesture: its review, and its label.
//!
//! Each has a count of its changes, so that kiosks can tell which version is the later one without
//! trusting each other's clocks.

use rusqlite::{Connection, OptionalExtension, Row};
use serde::{Deserialize, Serialize};
use throng_methods::gesture::{Class, Recogniser, ScreeningFlag};

use super::database::Store;
use super::error::{StoreError, StoreErrorKind};
use super::record::Record;
use super::variant_names::{parse_column, variant_name};

/// The columns that [`Amendments::from_row`] reads.
pub(super) const COLUMNS: &str =
    "label, original_label, label_revision, flag, review, review_revision";

/// The operator's verdict on whether a gesture may be learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Review {
    Approved,
    Rejected,
}

/// All of a gesture that can change after it has been stored.
#[derive(Clone, PartialEq, Deserialize, Serialize)]
pub struct Amendments {
    pub label: String,
    pub original_label: Option<String>,
    pub label_revision: u32,
    /// It changes with the label.
    pub flag: Option<ScreeningFlag>,
    pub review: Option<Review>,
    pub review_revision: u32,
}

impl Amendments {
    pub(super) fn of(record: &Record) -> Self {
        Self {
            label: record.label.clone(),
            original_label: record.original_label.clone(),
            label_revision: record.label_revision,
            flag: record.flag,
            review: record.review,
            review_revision: record.review_revision,
        }
    }

    pub(super) fn from_row(row: &Row<'_>) -> Result<Self, StoreErrorKind> {
        let text = |column: &str| row.get::<_, Option<String>>(column);
        Ok(Self {
            label: row.get("label")?,
            original_label: text("original_label")?,
            label_revision: row.get("label_revision")?,
            flag: text("flag")?.map(parse_column).transpose()?,
            review: text("review")?.map(parse_column).transpose()?,
            review_revision: row.get("review_revision")?,
        })
    }

    /// Those of the stored gesture with this id, if there is one.
    pub(super) fn load(connection: &Connection, id: &str) -> Result<Option<Self>, StoreErrorKind> {
        let mut select =
            connection.prepare_cached(&format!("SELECT {COLUMNS} FROM gestures WHERE id = ?"))?;
        select.query_row([id], |row| Ok(Self::from_row(row))).optional()?.transpose()
    }

    pub(super) fn save(&self, connection: &Connection, id: &str) -> Result<(), StoreErrorKind> {
        let update = format!("UPDATE gestures SET ({COLUMNS}) = (?, ?, ?, ?, ?, ?) WHERE id = ?");
        connection.prepare_cached(&update)?.execute((
            &self.label,
            &self.original_label,
            self.label_revision,
            self.flag.as_ref().map(variant_name),
            self.review.as_ref().map(variant_name),
            self.review_revision,
            id,
        ))?;
        Ok(())
    }

    /// These, with whatever is later in `other`. If two operators gave different verdicts without
    /// knowing of each other's, each keeps their own. Of two such labels, the last in the alphabet
    /// wins.
    pub(super) fn updated_by(&self, other: &Self) -> Self {
        let is_label_later =
            (other.label_revision, &other.label) > (self.label_revision, &self.label);
        let is_review_later = (other.review.is_some(), other.review_revision)
            > (self.review.is_some(), self.review_revision);
        let reviewed = if is_review_later { other } else { self };
        Self {
            review: reviewed.review,
            review_revision: reviewed.review_revision,
            ..(if is_label_later { other } else { self }).clone()
        }
    }
}

/// Returns false if no gesture has the id.
pub(super) fn set_review(
    connection: &Connection,
    id: &str,
    review: Review,
) -> Result<bool, StoreErrorKind> {
    let Some(old) = Amendments::load(connection, id)? else { return Ok(false) };
    let review_revision = old.review_revision.saturating_add(1);
    Amendments { review: Some(review), review_revision, ..old }.save(connection, id)?;
    Ok(true)
}

impl Store {
    /// Sets the operator's verdict on these gestures, and returns the ids that are not in the
    /// store.
    pub fn set_review(
        &mut self,
        ids: &[String],
        review: Review,
    ) -> Result<Vec<String>, StoreError> {
        self.write(|transaction| {
            let mut unknown = Vec::new();
            for id in ids {
                if !set_review(transaction, id, review)? {
                    unknown.push(id.clone());
                }
            }
            Ok(unknown)
        })
    }

    /// Corrects a gesture's label, and screens it again against the `generated` examples. `class` is
    /// that of the new label, if there is one. Returns false if no gesture has the id.
    pub fn relabel(
        &mut self,
        id: &str,
        label: &str,
        class: Option<&Class>,
        generated: &Recogniser,
    ) -> Result<bool, StoreError> {
        let Some(record) = self.record(id)? else { return Ok(false) };
        let flag = record.screened(class, generated).flag;
        self.write(|transaction| {
            let Some(old) = Amendments::load(transaction, id)? else { return Ok(false) };
            let original = old.original_label.unwrap_or(old.label);
            let new = Amendments {
                label: label.into(),
                original_label: Some(original).filter(|original| original != label),
                label_revision: old.label_revision.saturating_add(1),
                flag,
                ..old
            };
            new.save(transaction, id).map(|()| true)
        })
    }
}
