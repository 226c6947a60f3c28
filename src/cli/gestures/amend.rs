//! `throng gestures review` and `relabel`: the operator's corrections to stored gestures.

use std::io::Write;

use anyhow::{Context, ensure};
use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use throng_formats::library::Library;
use throng_formats::starter_gestures;
use throng_formats::text::printable;

use super::{classes, open_and_sweep};
use crate::cli::options::store_directory;
use crate::store::{self, ClassList, Store};

#[derive(Args)]
#[command(group = clap::ArgGroup::new("verdict").required(true))]
pub struct ReviewCommand {
    /// As `list` prints them
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
    /// Learn them, except for holds and labels that are no class
    #[arg(long, group = "verdict")]
    approve: bool,
    /// Never learn them. They are kept for research
    #[arg(long, group = "verdict")]
    reject: bool,
}

impl ReviewCommand {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let verdict = if self.approve { store::Review::Approved } else { store::Review::Rejected };
        let unknown = open_existing(library)?.set_review(
            &self.ids.iter().map(|id| id.to_lowercase()).collect::<Vec<_>>(),
            verdict,
        )?;
        writeln!(
            std::io::stdout(),
            "{} {}",
            self.ids.len() - unknown.len(),
            store::variant_name(&verdict)
        )?;
        ensure!(unknown.is_empty(), "no gesture has the id {}", printable(&unknown.join(" or ")));
        Ok(())
    }
}

#[derive(Args)]
pub struct Relabel {
    /// As `list` prints them
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
    /// What the gestures mean. They are screened again under it
    #[arg(long, allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    label: String,
}

impl Relabel {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let generated = starter_gestures::load(library)?;
        let mut store = open_existing(library)?;
        let list = ClassList::of(Some(&store))?;
        let class = classes::find_or_warn(&list, &self.label);
        let mut unknown = Vec::new();
        for id in &self.ids {
            if !store.relabel(&id.to_lowercase(), &self.label, class, &generated)? {
                unknown.push(id.as_str());
            }
        }
        writeln!(std::io::stdout(), "{} relabelled", self.ids.len() - unknown.len())?;
        ensure!(unknown.is_empty(), "no gesture has the id {}", printable(&unknown.join(" or ")));
        Ok(())
    }
}

fn open_existing(library: &Library) -> anyhow::Result<Store> {
    open_and_sweep(library)?.with_context(|| {
        format!("{}: no gesture yet", store_directory(library).store_path().display())
    })
}
