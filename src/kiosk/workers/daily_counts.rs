//! Keeps each day's counts of visits and donations, and its best times, from the exhibit's events.

use std::path::Path;

use throng_exhibit::{Event, Today};
use throng_formats::counts::{Counts, DayCounts};

use crate::store::today;

pub fn add(event: &Event, day: &mut DayCounts) {
    match event {
        &Event::VisitEnded { seconds } => {
            day.visits = day.visits.saturating_add(1);
            day.seconds = day.seconds.saturating_add(seconds as u64);
        }
        Event::Donated => day.donations = day.donations.saturating_add(1),
        Event::GameWon { layout, seconds } => {
            let best = day.best.entry(layout.to_string()).or_insert(*seconds);
            *best = best.min(*seconds);
        }
        _ => {}
    }
}

/// Adds an event to today's counts in the data directory. A failure is only logged.
pub fn record(event: &Event, data: &Path) {
    let outcome = Counts::update(data, |counts| match *event {
        // If the counts had been lost, the order says where the study had got to.
        Event::StudyFinished { order } => {
            counts.participants = counts.participants.max(order).saturating_add(1)
        }
        _ => add(event, counts.days.entry(today()).or_default()),
    });
    outcome.unwrap_or_else(|error| tracing::warn!("{error}"));
}

pub fn load_today(data: &Path) -> Today {
    let (mut counts, date) = (Counts::load(data).unwrap_or_default(), today());
    let seed = date.year() as u64 * 400 + date.day_of_year() as u64;
    as_today(counts.days.remove(&date).unwrap_or_default(), seed, counts.participants)
}

/// A day's counts, in the form that the exhibit takes.
pub fn as_today(day: DayCounts, seed: u64, participants: u32) -> Today {
    Today { seed, best_times: day.best, participants, visits: day.visits, donations: day.donations }
}
