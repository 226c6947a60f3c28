//! `throng gestures evaluate`: each example is read with all the others.

use std::io::Write;

use clap::Args;

use crate::gesture::{Class, Recogniser};

const CLASSES: usize = Class::ALL.len();

#[derive(Args)]
pub struct Evaluate {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Evaluate {
    pub fn run(self, recogniser: &Recogniser) -> anyhow::Result<()> {
        // The last column is `unknown`.
        let mut confusion = [[0_u32; CLASSES + 1]; CLASSES];
        for (index, example) in recogniser.examples.iter().enumerate() {
            let read =
                recogniser.read(&example.strokes, Some(index)).and_then(|reading| reading.class);
            confusion[example.class as usize][read.map_or(CLASSES, |class| class as usize)] += 1;
        }
        let count = recogniser.examples.len();
        let accuracy = f64::from((0..CLASSES).map(|class| confusion[class][class]).sum::<u32>())
            / count.max(1) as f64;
        let labels: Vec<&str> =
            Class::ALL.map(Some).into_iter().chain([None]).map(Class::label).collect();
        let mut out = std::io::stdout().lock();
        if self.json {
            let line = serde_json::json!({"origin": "generated", "examples": count, "accuracy": accuracy, "labels": labels, "confusion": confusion});
            return Ok(writeln!(out, "{line}")?);
        }
        writeln!(
            out,
            "Leave-one-out accuracy on {count} generated examples: {:.1}%",
            100.0 * accuracy
        )?;
        writeln!(
            out,
            "This says nothing of accuracy on people.\n\nmeant \\ read as    {}   ?",
            (1..=CLASSES).map(|class| format!("{class:4}")).collect::<String>()
        )?;
        for ((row, label), number) in confusion.iter().zip(labels).zip(1..) {
            let cells: String = row
                .iter()
                .map(|&cell| if cell == 0 { "   .".into() } else { format!("{cell:4}") })
                .collect();
            writeln!(out, "{number:2} {label:<16}{cells}")?;
        }
        Ok(())
    }
}
