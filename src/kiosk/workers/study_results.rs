//! Saves each participant's results of the study, and erases them when their time is up.

use std::path::Path;

use jiff::ToSpan;
use jiff::civil::Date;
use throng_exhibit::TextKey;
use throng_exhibit::modes::study::StudyResults;
use throng_formats::counts::Counts;
use throng_formats::study::{self, Participant};
use throng_formats::trusted_date;

use crate::kiosk::content::Content;
use crate::store::{Visit, today};

/// `agreed` is the content whose notice the participant agreed to. Returns their withdrawal code.
pub fn save(results: StudyResults, agreed: &Content, data: &Path) -> anyhow::Result<String> {
    let Visit { id, code } = Visit::begin()?;
    let terms = &agreed.catalogue.consent.terms;
    let date = trusted_date::check(data, today()).for_storing;
    let participant = Participant {
        version: Default::default(),
        id,
        date,
        expires: date.saturating_add(i32::from(terms.retention_days).days()),
        site: terms.site.clone(),
        language: agreed.settings.language.clone(),
        notice: agreed.translations.get(TextKey::StudyNotice).into(),
        results,
    };
    participant.save(data, &code)?;
    let stored = study::files(data).count() as u32;
    let counted = Counts::update(data, |counts| {
        counts.participants = counts.participants.saturating_add(1).max(stored);
    });
    counted.unwrap_or_else(|error| tracing::warn!("{error}"));
    Ok(code)
}

/// Also logs any results that cannot be read.
pub fn erase_expired(data: &Path, date: Date) {
    if study::files(data).next().is_none() {
        return;
    }
    // Reading them all erases those that are due.
    for error in
        study::erase_expired_and_load(data, trusted_date::check_and_track(data, date).for_expiry)
            .into_iter()
            .filter_map(Result::err)
    {
        tracing::warn!("{error}");
    }
}
