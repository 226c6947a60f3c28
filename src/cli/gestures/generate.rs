//! `throng gestures generate`: writes a set of generated starter gestures.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, value_parser};
use throng_formats::atomic_file::AtomicFile;
use throng_formats::{output, starter_gestures};
use throng_methods::gesture::starter_examples;

#[derive(Args)]
pub struct Generate {
    /// Saved as starter-gestures.ron in the data directory, it replaces the built-in set
    #[arg(long, value_name = "OUT.ron")]
    out: PathBuf,
    /// Examples of each class
    #[arg(long, value_name = "N", default_value_t = 24, value_parser = value_parser!(u16).range(1..=300))]
    each: u16,
    /// The same seed gives the same set
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Generate {
    pub fn run(self) -> anyhow::Result<()> {
        output::check(&[&self.out])?;
        let mut file = AtomicFile::public_or_device(&self.out)?;
        let examples = starter_examples(self.each.into(), self.seed);
        starter_gestures::write(&mut file, &examples)?;
        file.commit()?;
        Ok(writeln!(
            std::io::stdout(),
            "{}: {} generated examples",
            self.out.display(),
            examples.len()
        )?)
    }
}
