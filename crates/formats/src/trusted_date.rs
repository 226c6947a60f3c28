//! Guards expiry against a wrong system clock.
//!
//! Expiry erases data for good, so a date that has jumped is believed only once it has lasted for
//! some days. The last believed date is kept in `calendar.ron`.

use std::io::Write;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::atomic_file::AtomicFile;
use crate::ron_file::{self, Version};
use crate::text::{SizeLimit, TextFile};

/// The furthest that the date may move forward between two checks without counting as a jump.
const MAX_STEP_DAYS: i32 = 7;
/// For how long a date is doubted after a jump.
const DOUBT_DAYS: i32 = 3;

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Calendar", deny_unknown_fields)]
struct CalendarFile {
    #[serde(default)]
    version: Version<1>,
    /// The latest date that was trusted.
    believed: Date,
    /// The date that the system clock jumped to, while that is in doubt.
    doubted: Option<Date>,
}

impl CalendarFile {
    fn believing(believed: Date) -> Self {
        Self { version: Version, believed, doubted: None }
    }

    /// The state after seeing that the system's date is `now`.
    fn observe(self, now: Date) -> Self {
        let days = |from: Date| (now - from).get_days();
        match self.doubted {
            _ if (-1..=MAX_STEP_DAYS).contains(&days(self.believed)) => Self::believing(now),
            Some(jump) if (0..DOUBT_DAYS).contains(&days(jump)) => self,
            Some(jump) if (DOUBT_DAYS..=MAX_STEP_DAYS).contains(&days(jump)) => {
                Self::believing(now)
            }
            // Commands that are run only now and then see nothing but jumps. Each further jump
            // forward confirms the one before it.
            Some(jump) if self.believed < jump && jump < now => {
                Self { doubted: Some(now), ..Self::believing(jump) }
            }
            _ => Self { doubted: Some(now), ..self },
        }
    }
}

/// The dates to use in place of the system's. They differ only while a jump is in doubt.
pub struct TrustedDates {
    /// The date to give whatever is stored now: the later of the system's and the believed one.
    pub for_storing: Date,
    /// Whatever expires by this date may be erased: the earlier of the system's and the believed
    /// one.
    pub for_expiry: Date,
}

fn path(data_dir: &Path) -> PathBuf {
    data_dir.join("calendar.ron")
}

/// Checks the system's date `now`, but creates no file. Where the kiosk has not started tracking
/// the date, `now` is believed.
pub fn check(data_dir: &Path, now: Date) -> TrustedDates {
    if path(data_dir).exists() {
        check_and_track(data_dir, now)
    } else {
        TrustedDates { for_storing: now, for_expiry: now }
    }
}

/// Checks the system's date `now`, and starts tracking it if need be. The kiosk calls this once it
/// holds anything that expires. If the file is missing or unreadable, tracking restarts from `now`.
pub fn check_and_track(data_dir: &Path, now: Date) -> TrustedDates {
    let path = path(data_dir);
    let old = TextFile::read(&path, SizeLimit::SETTINGS)
        .and_then(|text| ron_file::parse::<CalendarFile>(&text));
    let new = old.as_ref().map_or(CalendarFile::believing(now), |old| old.observe(now));
    if old.ok() != Some(new) {
        // Readable by all, so that the service can still read it after root has run a command.
        let write = || -> anyhow::Result<()> {
            let mut file = AtomicFile::public(&path)?;
            writeln!(file, "{}", ron::to_string(&new)?)?;
            Ok(file.commit()?)
        };
        // A failure is harmless: nothing can be erased from a disk that cannot be written to.
        let _ = write();
    }
    if new.doubted.is_some() {
        tracing::warn!(
            "the date has leapt from {} to {now}, so expiry waits for {DOUBT_DAYS} days; if {now} is right, deleting {} ends the wait",
            new.believed,
            path.display()
        );
    }
    TrustedDates { for_storing: now.max(new.believed), for_expiry: now.min(new.believed) }
}

#[cfg(test)]
mod tests {
    use jiff::ToSpan;

    use super::*;

    #[test]
    fn a_jump_is_believed_only_once_it_has_lasted() {
        let start = jiff::civil::date(2026, 3, 1);
        let believed = |days: &[i32]| {
            let mut calendar = CalendarFile::believing(start);
            let observe = |day: &i32| {
                calendar = calendar.observe(start + day.days());
                (calendar.believed - start).get_days()
            };
            days.iter().map(observe).collect::<Vec<_>>()
        };
        assert_eq!(believed(&[1, 2, 9]), [1, 2, 9]);
        assert_eq!(believed(&[4000, 4001, 4002, 3]), [0, 0, 0, 3]);
        assert_eq!(believed(&[-9000, -8999, 1]), [0, 0, 1]);
        assert_eq!(believed(&[60, 61, 62, 63]), [0, 0, 0, 63]);
        assert_eq!(believed(&[60, 120, 180]), [0, 60, 120]);
        assert_eq!(believed(&[-9000, 4000, 1]), [0, 0, 1]);
    }
}
