//! A large store of generated gestures: how soon the kiosk can use it, and how fast it exports.

use std::sync::Arc;
use std::time::Instant;

use anyhow::Context;
use rand::SeedableRng;

use crate::kiosk::StoreWorker;
use crate::store::export::ExportFormat;
use crate::store::{Record, SiteSetup, StoreDirectory, Visit};
use throng_formats::library::Library;
use throng_formats::starter_gestures;
use throng_methods::gesture::{Class, ParametricMotion, generate_strokes};
use throng_methods::touch::PanelSize;

/// Gestures that differ. The rest are copies under other ids.
const DISTINCT: usize = 5000;

/// Seconds for each step.
pub fn measure(count: usize) -> anyhow::Result<[(&'static str, f64); 3]> {
    let (folder, begun) = (tempfile::tempdir()?, Instant::now());
    let generated = starter_gestures::load(&Library::default())?;
    let starting = begun.elapsed().as_secs_f64();

    let directory = StoreDirectory::new(folder.path());
    let setting =
        SiteSetup { site: "generated".into(), panel: PanelSize::DEFAULT, is_table: false };
    let (visit, mut random) = (Visit::begin()?, rand_pcg::Pcg32::seed_from_u64(1));
    let record = |class: Class| {
        let strokes = generate_strokes(&ParametricMotion::draw(class, &mut random), &mut random);
        Record::new(strokes, Class::label(Some(class)), &visit, &setting, &generated)
    };
    let classes = Class::ALL.into_iter().cycle().take(DISTINCT.min(count));
    let mut records = classes.map(record).collect::<Result<Vec<_>, _>>()?;
    let mut store = directory.open_or_create()?;
    for first in (0..count).step_by(DISTINCT) {
        records.iter_mut().for_each(|record| record.id.replace_range(9.., &format!("{first:08x}")));
        store.insert_records(records.iter().take(count - first))?;
    }

    let begun = Instant::now();
    StoreWorker::new(directory, Arc::clone(&generated)).poll().context("nothing was learnt")?;
    let learning = begun.elapsed().as_secs_f64();

    let begun = Instant::now();
    for record in store.records() {
        ExportFormat::JsonLines.write_record(&mut std::io::sink(), &record?)?;
    }
    Ok([("starters", starting), ("learning", learning), ("export", begun.elapsed().as_secs_f64())])
}
