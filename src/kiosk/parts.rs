//! Puts together all of the kiosk except its window, its devices and its threads.

use std::sync::Arc;

use throng_exhibit::{Exhibit, ExhibitSetup, Learnt, SceneRequest, Today};
use throng_formats::text::FileError;
use throng_methods::touch::PanelSize;

use super::content::{ContentSource, StartingContent};
use super::frontend::{Frontend, display_options};
use super::workers::{ContentLoader, IoWorker, StoreWorker, Workers};
use crate::store::StoreDirectory;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Real visitors. The date and the day's counts come from the clock and the disk.
    Live,
    /// `throng simulate`. The seed decides everything, so a run can be repeated.
    Simulation { is_single_mode: bool },
}

pub struct KioskSetup {
    pub source: ContentSource,
    pub content: StartingContent,
    /// What to show first.
    pub first: SceneRequest,
    /// The size that the glass is taken to have, until a panel states its own.
    pub panel: PanelSize,
    pub seed: u64,
    pub purpose: Purpose,
}

pub struct KioskParts {
    pub exhibit: Exhibit,
    pub workers: Workers,
    pub frontend: Frontend,
}

impl KioskParts {
    pub fn new(setup: KioskSetup) -> Result<Self, FileError> {
        let KioskSetup { source, first, panel, seed, purpose, .. } = setup;
        let StartingContent { content, fault } = setup.content;
        let content = Arc::new(content);
        let recogniser = source.starter_gestures()?;
        let store = StoreWorker::new(StoreDirectory::new(source.data()), Arc::clone(&recogniser));
        let mut frontend = Frontend::new(Arc::clone(&content));
        frontend.operator.fault = fault.as_ref().map(|fault| fault.message.clone());

        let scene_seed = if purpose == Purpose::Live { 0 } else { seed };
        let faulty_file = fault.map(|fault| fault.file);
        let mut loader = ContentLoader::new(source, Arc::clone(&content), faulty_file, scene_seed);
        let scene = loader.load_scene(&first)?;
        let io = IoWorker::new(loader);
        let exhibit = Exhibit::new(ExhibitSetup {
            request: first,
            scene,
            catalogue: content.catalogue.clone(),
            learnt: Learnt::at_first(recogniser),
            today: if purpose == Purpose::Live {
                io.today()
            } else {
                Today { seed, ..Today::default() }
            },
            panel,
            options: display_options(&content.settings.display),
            seed,
            is_single_mode: purpose == Purpose::Simulation { is_single_mode: true },
        });
        Ok(Self { exhibit, workers: Workers { io, store }, frontend })
    }
}
