//! Carries out what the operator orders from the panel, as far as that needs the disk.

use std::io::Write;

use super::programme::{Programme, Recipe};
use crate::input::Calibration;
use crate::store::Shelf;
use crate::ui::{Order, Papers};
use throng_formats::adjustments::Adjustments;
use throng_formats::draft::Draft;
use throng_formats::ledger::Ledger;
use throng_formats::library::Shelf as Folder;
use throng_formats::output::Output;
use throng_formats::scene;

/// Donations that are shown for review at once.
const SHOWN: usize = 8;

/// The papers as they are afterwards, with what went wrong if anything did.
pub fn carry_out(order: Order, recipe: &Recipe, programme: &Programme) -> Papers {
    let mut papers = Papers::default();
    let outcome = obey(order, recipe, programme).and(fetch(&mut papers, recipe));
    Papers { fault: outcome.err().map(|error| error.to_string()), ..papers }
}

fn obey(order: Order, recipe: &Recipe, programme: &Programme) -> anyhow::Result<()> {
    let adjust = |change: &dyn Fn(&mut Adjustments)| {
        let mut adjustments = Adjustments::load(recipe.data())?;
        change(&mut adjustments);
        Ok(adjustments.save(recipe.data())?)
    };
    match order {
        Order::Fetch => Ok(()),
        Order::Calibrate(correction) => {
            let matrix = correction.map(|correction| {
                Calibration::new(&programme.settings.panel).corrected(correction)
            });
            adjust(&|adjustments| adjustments.matrix = matrix)
        }
        Order::Hide(modes, scenes) => {
            adjust(&|own| (own.hidden_modes, own.hidden_scenes) = (modes.clone(), scenes.clone()))
        }
        Order::Review(id, verdict) => {
            let mut store = Shelf::new(recipe.data()).open()?;
            Ok(store
                .iter_mut()
                .try_for_each(|store| store.review(std::slice::from_ref(&id), verdict).map(drop))?)
        }
        Order::Save(name, draft) => {
            let text = draft.text(&name);
            scene::read(&text, 0)?;
            let mut file =
                Output::private_in_folder(&recipe.data().join(format!("scenes/{name}.ron")))?;
            file.write_all(text.body.as_bytes())?;
            file.finish()?;
            adjust(&|adjustments| adjustments.own_scenes.extend([name.clone()]))
        }
    }
}

fn fetch(papers: &mut Papers, recipe: &Recipe) -> anyhow::Result<()> {
    let names = recipe.library.names(Folder::Scenes);
    papers.next_name = (1..)
        .map(|number| format!("own-{number}"))
        .find(|name| !names.contains(name))
        .unwrap_or_default();
    let draft = |name: String| {
        let text = recipe.library.find(Folder::Scenes, &name).ok()?;
        Some((name, Draft::of(&scene::parse(&text).ok()?.0, &text)?))
    };
    papers.adjustments = Adjustments::load(recipe.data())?;
    papers.drafts = papers.adjustments.own_scenes.iter().cloned().filter_map(draft).collect();
    if let Some(store) = Shelf::new(recipe.data()).open()? {
        let entries = store.catalogue()?;
        let waiting = entries.iter().filter(|entry| entry.is_waiting());
        (papers.stored, papers.waiting) = (entries.len(), waiting.clone().count());
        for entry in waiting.take(SHOWN) {
            papers.records.extend(store.record(&entry.id)?);
        }
    }
    papers.ledger = Ledger::load(recipe.data())?;
    Ok(())
}
