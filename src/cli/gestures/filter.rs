//! The options that choose gestures, which `list`, `export`, `evaluate` and `report` share.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use jiff::civil::Date;
use serde::de::DeserializeOwned;
use throng_methods::gesture::ScreeningFlag;

use crate::store::{Origin, RecordFilter};

#[derive(Args)]
#[command(next_help_heading = "Filters (repeat one to allow several values)")]
pub struct FilterOptions {
    /// Only gestures with this label
    #[arg(long, allow_hyphen_values = true)]
    label: Vec<String>,
    /// Only those from this site
    #[arg(long, allow_hyphen_values = true)]
    site: Vec<String>,
    /// Only those imported under this name
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    participant: Vec<String>,
    /// Only those that came this way
    #[arg(long, value_delimiter = ',', value_parser = PossibleValuesParser::new(["donated", "imported"]).try_map(variant::<Origin>))]
    origin: Vec<Origin>,
    /// Only those that screening gave this flag
    #[arg(long, value_delimiter = ',', value_parser = flag_parser())]
    flag: Vec<FlagChoice>,
    /// Only those stored on or after this day
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date)]
    since: Option<Date>,
    /// Only those stored on or before this day
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date)]
    until: Option<Date>,
}

/// A flag, or `None` for a gesture that has passed screening.
#[derive(Clone)]
struct FlagChoice(Option<ScreeningFlag>);

fn variant<T: DeserializeOwned>(name: String) -> serde_json::Result<T> {
    serde_json::from_value(name.into())
}

fn flag_parser() -> impl TypedValueParser<Value = FlagChoice> {
    PossibleValuesParser::new(["none", "hold", "scribble", "unusual", "conflict", "unclassed"])
        .try_map(|name| (name != "none").then(|| variant(name)).transpose().map(FlagChoice))
}

fn date(text: &str) -> Result<Date, &'static str> {
    text.parse().map_err(|_| "expected a date such as 2026-03-31")
}

impl FilterOptions {
    pub fn filter(&self) -> anyhow::Result<RecordFilter> {
        if let Some((since, until)) = self.since.zip(self.until) {
            anyhow::ensure!(since <= until, "--since {since} is after --until {until}");
        }
        Ok(RecordFilter {
            labels: self.label.clone(),
            sites: self.site.clone(),
            participants: self.participant.clone(),
            origins: self.origin.clone(),
            flags: self.flag.iter().map(|choice| choice.0).collect(),
            since: self.since,
            until: self.until,
        })
    }
}
