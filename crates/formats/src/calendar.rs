//! How far the machine's date can be trusted. Expiry erases for good, so a date that has leapt is
//! believed only once it has lasted.

use std::io::Write;
use std::path::{Path, PathBuf};

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::notation::{self, Version};
use super::output::Output;
use super::text::{Limit, Text};

/// Days: the longest step that is no leap, and for how long a leap is doubted.
const STEP: i32 = 7;
const DOUBT: i32 = 3;

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Calendar", deny_unknown_fields)]
struct Record {
    #[serde(default)]
    version: Version<1>,
    believed: Date,
    /// Where the machine's date leapt to.
    doubted: Option<Date>,
}

impl Record {
    fn of(believed: Date) -> Self {
        Self { version: Version, believed, doubted: None }
    }

    fn after(self, now: Date) -> Self {
        let days = |from: Date| (now - from).get_days();
        match self.doubted {
            _ if (-1..=STEP).contains(&days(self.believed)) => Self::of(now),
            Some(leap) if (0..DOUBT).contains(&days(leap)) => self,
            Some(leap) if (DOUBT..=STEP).contains(&days(leap)) => Self::of(now),
            // A command that is run now and then sees nothing but leaps, and each bears out the last.
            Some(leap) if self.believed < leap && leap < now => {
                Self { doubted: Some(now), ..Self::of(leap) }
            }
            _ => Self { doubted: Some(now), ..self },
        }
    }
}

pub struct Dates {
    /// For dating what is stored now.
    pub stamp: Date,
    /// What expires by this date may be erased.
    pub due: Date,
}

fn path(data: &Path) -> PathBuf {
    data.join("calendar.ron")
}

/// For commands. In a directory where the kiosk has stored nothing, the machine is believed.
pub fn consult(data: &Path, now: Date) -> Dates {
    if path(data).exists() { keep(data, now) } else { Dates { stamp: now, due: now } }
}

/// For the kiosk, once it has anything that expires. A record that is lost starts again from now.
pub fn keep(data: &Path, now: Date) -> Dates {
    let path = path(data);
    let old = Text::read(&path, Limit::SETTINGS).and_then(|text| notation::parse::<Record>(&text));
    let new = old.as_ref().map_or(Record::of(now), |old| old.after(now));
    if old.ok() != Some(new) {
        // Readable by all, so that the service can still read it after root has run a command.
        let write = || -> anyhow::Result<()> {
            let mut file = Output::public(&path)?;
            writeln!(file, "{}", ron::to_string(&new)?)?;
            Ok(file.finish()?)
        };
        // A disk that cannot be written to cannot be erased from either.
        let _ = write();
    }
    if new.doubted.is_some() {
        tracing::warn!(
            "the date has leapt from {} to {now}, so expiry waits for {DOUBT} days; if {now} is right, deleting {} ends the wait",
            new.believed,
            path.display()
        );
    }
    Dates { stamp: now.max(new.believed), due: now.min(new.believed) }
}

#[cfg(test)]
mod tests {
    use jiff::ToSpan;

    use super::*;

    #[test]
    fn a_leap_is_believed_only_once_it_has_lasted() {
        let start = jiff::civil::date(2026, 3, 1);
        let believed = |days: &[i32]| {
            let mut record = Record::of(start);
            let observe = |day: &i32| {
                record = record.after(start + day.days());
                (record.believed - start).get_days()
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
