//! `throng gestures generate`: writes a set of generated starter gestures.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, value_parser};
use throng_formats::starter_gestures;
use throng_formats::text::FileError;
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
        let examples = starter_examples(self.each.into(), self.seed);
        let mut bytes = Vec::new();
        starter_gestures::write(&mut bytes, &examples)?;
        std::fs::write(&self.out, bytes)
            .map_err(|error| FileError::unwritable(self.out.display(), error))?;
        Ok(writeln!(
            std::io::stdout(),
            "{}: {} generated examples",
            self.out.display(),
            examples.len()
        )?)
    }
}
