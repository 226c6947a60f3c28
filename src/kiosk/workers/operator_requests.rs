//! Runs those of the operator's requests that need the disk, and reads what their panel shows.

use std::io::Write;
use std::path::Path;

use throng_formats::atomic_file::AtomicFile;
use throng_formats::counts::Counts;
use throng_formats::library::ResourceKind as Folder;
use throng_formats::operator_changes::OperatorChanges;
use throng_formats::scene;
use throng_formats::scene_draft::SceneDraft;

use crate::input::Calibration;
use crate::kiosk::content::{Content, ContentSource};
use crate::store::{ClassDefinition, ClassList, StoreDirectory};
use crate::ui::{NamedDraft, OperatorData, OperatorRequest};

/// How many of the donations that wait for review are shown at once.
const SHOWN_FOR_REVIEW: usize = 8;

/// Returns the panel's data as it is afterwards, with what went wrong if anything did.
pub fn run(request: OperatorRequest, source: &ContentSource, content: &Content) -> OperatorData {
    let mut data = OperatorData::default();
    let outcome = apply(request, source.data(), content).and(read(&mut data, source));
    OperatorData { fault: outcome.err().map(|error| error.to_string()), ..data }
}

fn apply(request: OperatorRequest, data: &Path, content: &Content) -> anyhow::Result<()> {
    match request {
        OperatorRequest::Refresh => Ok(()),
        OperatorRequest::Calibrate(correction) => {
            let present = Calibration::new(&content.settings.panel);
            let matrix = correction.map(|correction| present.corrected_matrix(correction));
            edit_changes(data, |changes| changes.matrix = matrix)
        }
        OperatorRequest::Hide { modes, scenes } => edit_changes(data, |changes| {
            changes.hidden_modes = modes;
            changes.hidden_scenes = scenes;
        }),
        OperatorRequest::Review { id, verdict } => {
            if let Some(mut store) = StoreDirectory::new(data).open()? {
                store.set_review(&[id], verdict)?;
            }
            Ok(())
        }
        OperatorRequest::MakeClass { id } => {
            let Some(mut store) = StoreDirectory::new(data).open()? else { return Ok(()) };
            let classes = ClassList::of(Some(&store))?;
            let mut names = (1..).map(|number| format!("invention-{number}"));
            let name = names.find(|name| classes.find(name).is_none()).unwrap_or_default();
            store.add_class(&name, &ClassDefinition::Invention(id))
        }
        OperatorRequest::SaveScene { name, draft } => {
            let text = draft.to_text(&name);
            // A scene that would not load is not saved.
            scene::read(&text, 0)?;
            let mut file = AtomicFile::private_in_folder(&data.join(format!("scenes/{name}.ron")))?;
            file.write_all(text.body.as_bytes())?;
            file.commit()?;
            edit_changes(data, |changes| changes.own_scenes.extend([name]))
        }
    }
}

fn edit_changes(data: &Path, edit: impl FnOnce(&mut OperatorChanges)) -> anyhow::Result<()> {
    let mut changes = OperatorChanges::load(data)?;
    edit(&mut changes);
    Ok(changes.save(data)?)
}

/// After an error, `data` holds whatever had been read by then.
fn read(data: &mut OperatorData, source: &ContentSource) -> anyhow::Result<()> {
    let names = source.library.names(Folder::Scene);
    let mut numbered = (1..).map(|number| format!("own-{number}"));
    data.unused_scene_name = numbered.find(|name| !names.contains(name)).unwrap_or_default();
    data.changes = OperatorChanges::load(source.data())?;
    let draft = |name: &String| {
        let text = source.library.find(Folder::Scene, name).ok()?;
        Some(NamedDraft {
            name: name.clone(),
            draft: SceneDraft::from_scene(&scene::parse(&text).ok()?.value, &text)?,
        })
    };
    data.drafts = data.changes.own_scenes.iter().filter_map(draft).collect();
    if let Some(store) = StoreDirectory::new(source.data()).open()? {
        let entries = store.index_entries(&ClassList::of(Some(&store))?)?;
        let waiting = entries.iter().filter(|entry| entry.is_waiting());
        data.stored_gestures = entries.len();
        data.waiting_gestures = waiting.clone().count();
        for entry in waiting.take(SHOWN_FOR_REVIEW) {
            data.for_review.extend(store.record(&entry.id)?);
        }
    }
    data.counts = Counts::load(source.data())?;
    Ok(())
}
