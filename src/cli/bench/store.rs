//! Times a large store of generated gestures: how soon the kiosk can use it, and how fast it
//! exports.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Context;
use rand::SeedableRng;
use throng_formats::library::Library;
use throng_formats::starter_gestures;
use throng_methods::gesture::{BuiltInClass, ParametricMotion, generate_strokes};
use throng_methods::touch::PanelSize;

use super::step_time::StepTime;
use crate::kiosk::StoreWorker;
use crate::store::export::ExportFormat;
use crate::store::{Record, SiteSetup, StoreDirectory, Visit};

/// Only this many gestures differ. The rest are copies of them under other ids.
const DISTINCT_GESTURES: usize = 5000;

/// Fills a temporary store with `count` gestures, and times each step of using it.
pub fn measure(count: usize) -> anyhow::Result<[StepTime; 3]> {
    let folder = tempfile::tempdir()?;
    let start = Instant::now();
    let generated = starter_gestures::load(&Library::default())?;
    let starting = start.elapsed().as_secs_f64();

    let directory = StoreDirectory::new(folder.path());
    let setup = SiteSetup { site: "generated".into(), panel: PanelSize::DEFAULT, is_table: false };
    let (visit, mut random) = (Visit::begin()?, rand_pcg::Pcg32::seed_from_u64(1));
    let record = |class: BuiltInClass| {
        let strokes = generate_strokes(&ParametricMotion::draw(class, &mut random), &mut random);
        Record::new(strokes, class.label(), &visit, &setup)
            .map(|record| record.screened(Some(&class.into()), &generated))
    };
    let classes = BuiltInClass::ALL.into_iter().cycle().take(DISTINCT_GESTURES.min(count));
    let mut records = classes.map(record).collect::<Result<Vec<_>, _>>()?;
    let mut store = directory.open_or_create()?;
    for first in (0..count).step_by(DISTINCT_GESTURES) {
        for record in &mut records {
            record.id.replace_range(9.., &format!("{first:08x}"));
        }
        store.insert_records(records.iter().take(count - first))?;
    }

    let start = Instant::now();
    StoreWorker::new(directory, Arc::clone(&generated)).poll().context("nothing was learnt")?;
    let learning = start.elapsed().as_secs_f64();

    let start = Instant::now();
    for record in store.records() {
        ExportFormat::JsonLines.write_record(&mut std::io::sink(), &record?)?;
    }
    Ok([
        StepTime { step: "starters", seconds: starting },
        StepTime { step: "learning", seconds: learning },
        StepTime { step: "export", seconds: start.elapsed().as_secs_f64() },
    ])
}
