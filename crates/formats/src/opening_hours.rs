//! A venue's opening hours.

use jiff::civil::Time;
use serde::Deserialize;

/// A daily span such as `"09:30-18:00"`, which may run past midnight. If both times are the same,
/// it covers the whole day.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct OpeningHours {
    opens: Time,
    closes: Time,
}

impl OpeningHours {
    pub fn contains(self, time: Time) -> bool {
        if self.opens < self.closes {
            self.opens <= time && time < self.closes
        } else {
            self.opens <= time || time < self.closes
        }
    }
}

impl TryFrom<String> for OpeningHours {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let time = |text: &str| Time::strptime("%H:%M", text.trim().replace("24:00", "0:00")).ok();
        let hours = text
            .split_once(['-', '–'])
            .and_then(|(from, to)| Some(Self { opens: time(from)?, closes: time(to)? }));
        hours.ok_or("`hours` must be like \"09:30-18:00\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hours_may_pass_midnight() {
        let open = |text: &str| {
            let hours = OpeningHours::try_from(text.to_owned()).unwrap();
            (0..24)
                .filter(|&hour| hours.contains(jiff::civil::time(hour, 0, 0, 0)))
                .collect::<Vec<_>>()
        };
        assert_eq!(open("9:30 - 12:00"), [10, 11]);
        assert_eq!(open("22:00-02:00"), [0, 1, 22, 23]);
        assert_eq!(open("00:00-24:00").len(), 24);
        assert!(OpeningHours::try_from("9-5".to_owned()).is_err());
    }
}
