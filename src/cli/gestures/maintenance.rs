//! `throng gestures merge`, `withdraw`, `review`, `backup` and `repair`: the commands that look
//! after the store.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use clap::{Args, value_parser};
use throng_formats::library::Library;
use throng_formats::text::printable;

use super::open_and_sweep;
use crate::cli::options::store_directory;
use crate::cli::print_message;
use crate::cli::progress::Progress;
use crate::store::{self, MergeReport, Store, StoreDirectory, WithdrawalCode, WithdrawalOutcome};

#[derive(Args)]
pub struct Merge {
    /// Other kiosks' data directories or store files. They are only read
    #[arg(required = true, value_name = "DIR|FILE")]
    sources: Vec<PathBuf>,
}

impl Merge {
    pub fn run(self, directory: &StoreDirectory) -> anyhow::Result<()> {
        let mut store = Progress::during("Checking", || directory.open_or_create_checked())?;
        let (mut faulty, mut lines) = (0, String::new());
        for source in &self.sources {
            match Progress::during("Merging", || merge(&mut store, source)) {
                Ok(MergeReport { added, skipped, erased, classes, disputed_classes, damage }) => {
                    lines += &format!(
                        "{}: {added} added, {skipped} known, withdrawn or expired, {erased} erased as withdrawn there\n",
                        source.display()
                    );
                    if classes > 0 {
                        lines += &format!("{}: {classes} classes added\n", source.display());
                    }
                    for name in disputed_classes {
                        let cause = "was removed here, or has another motion, and stays as it is";
                        print_message(
                            "warning",
                            format_args!("{}: the class `{name}` {cause}", source.display()),
                        );
                    }
                    if let Some(damage) = damage {
                        print_message(
                            "error",
                            format_args!("{damage}; what could be read is merged"),
                        );
                        faulty += 1;
                    }
                }
                Err(error) => {
                    print_message("error", error);
                    faulty += 1;
                }
            }
        }
        let sweep_outcome = Progress::during("Tidying", || super::sweep(directory, &mut store));
        write!(std::io::stdout(), "{lines}")?;
        sweep_outcome?;
        ensure!(faulty == 0, "{faulty} of {} stores were not merged whole", self.sources.len());
        Ok(())
    }
}

/// `source` is a store file, or a data directory that holds one.
fn merge(store: &mut Store, source: &Path) -> Result<MergeReport, store::StoreError> {
    store.merge(&if source.is_dir() {
        StoreDirectory::new(source).store_path()
    } else {
        source.into()
    })
}

#[derive(Args)]
pub struct Withdraw {
    /// A withdrawal code, such as 7KQ2M-X94TB, or a gesture's id
    #[arg(required = true, value_name = "CODE|ID")]
    keys: Vec<String>,
}

/// Puts a gesture's id or a withdrawal code into the form in which it is stored.
fn parse_key(text: &str) -> Result<String, &'static str> {
    let is_half = |half: &str| half.len() == 8 && half.bytes().all(|byte| byte.is_ascii_hexdigit());
    if text.trim().split_once('-').is_some_and(|(a, b)| is_half(a) && is_half(b)) {
        return Ok(text.trim().to_lowercase());
    }
    let code = WithdrawalCode::parse(text).map(|code| code.to_string());
    code.ok_or("it is neither a gesture's id nor a code; a character may have been copied wrongly")
}

impl Withdraw {
    pub fn run(self, directory: &StoreDirectory) -> anyhow::Result<()> {
        // A code that was typed with a space in it arrives as several arguments.
        let keys = match parse_key(&self.keys.concat()) {
            Ok(single_key) => vec![single_key],
            Err(_) => (self.keys.iter())
                .map(|text| {
                    parse_key(text).map_err(|cause| anyhow!("{}: {cause}", printable(text)))
                })
                .collect::<Result<_, _>>()?,
        };
        let mut store = open_existing_for_writing(directory)?;
        let outcomes = keys.iter().map(|key| store.withdraw(key)).collect::<Result<Vec<_>, _>>()?;
        let sweep_outcome = super::sweep(directory, &mut store);
        for path in directory.set_aside_stores() {
            let advice = "was set aside and cannot be erased from; delete it once it is of no use";
            print_message("warning", format_args!("{} {advice}", path.display()));
        }
        let mut unknown = Vec::new();
        for (key, outcome) in keys.into_iter().zip(outcomes) {
            match outcome {
                WithdrawalOutcome::Erased(count) => {
                    writeln!(std::io::stdout(), "{key}: {count} erased")?
                }
                WithdrawalOutcome::AlreadyWithdrawn => {
                    writeln!(std::io::stdout(), "{key}: none here; it was already withdrawn")?
                }
                WithdrawalOutcome::NotFound => unknown.push(key),
            }
        }
        sweep_outcome?;
        ensure!(
            unknown.is_empty(),
            "{}: no gesture here has {}. It may have expired or be on another kiosk; no merge will bring it in",
            directory.store_path().display(),
            unknown.join(" or ")
        );
        Ok(())
    }
}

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
pub struct Backup {
    /// The number of daily copies to keep
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = value_parser!(u16).range(1..))]
    keep: u16,
}

impl Backup {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        let Some(store) = open_and_sweep(library)? else {
            print_message("note", "there is no gesture to back up yet");
            return Ok(());
        };
        let directory = store_directory(library);
        let path = Progress::during("Backing up", || directory.back_up(&store, self.keep.into()))?;
        Ok(writeln!(std::io::stdout(), "{}", path.display())?)
    }
}

fn open_existing(library: &Library) -> anyhow::Result<Store> {
    open_and_sweep(library)?.with_context(|| {
        format!("{}: no gesture yet", store_directory(library).store_path().display())
    })
}

/// Opens the store, and recovers it if it is damaged. It fails if there is none, so that a mistyped
/// directory does not get a store of its own.
fn open_existing_for_writing(directory: &StoreDirectory) -> anyhow::Result<Store> {
    ensure!(
        !matches!(directory.open(), Ok(None)),
        "{}: no gesture yet",
        directory.store_path().display()
    );
    Ok(directory.open_or_create_checked()?)
}

pub fn repair(directory: &StoreDirectory) -> anyhow::Result<()> {
    let count = Progress::during("Repairing", || -> anyhow::Result<usize> {
        let mut store = open_existing_for_writing(directory)?;
        super::sweep(directory, &mut store)?;
        Ok(store.records().count())
    })?;
    let path = directory.store_path();
    Ok(writeln!(std::io::stdout(), "{}: sound, with {count} gestures", path.display())?)
}
