//! The scenes that the buttons lead to, and blends of styles. They are made on a worker, never in a tick.

use std::io;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use crate::exhibit::{Answer, Arrival, Collection, Errand, MOST_CORNERS, Wish};
use crate::formats::library::Library;
use crate::formats::text::{Text, printable};
use crate::formats::{scene, styles};
use crate::morph::Model;
use crate::motion::Bank;

pub struct Playlist {
    /// The scene of Shape mode.
    pub home: Option<Text>,
    pub stories: Vec<Text>,
    pub teach: Option<Text>,
    pub styles: Option<Text>,
    pub bank: Arc<Bank>,
    pub library: Library,
    /// The story that is playing, or last was.
    pub story: Option<usize>,
    /// Each scene that is loaded gets the next.
    pub seed: u64,
}

impl Playlist {
    /// The worker ends when the sender is dropped.
    pub(super) fn spawn(mut self) -> io::Result<(Sender<Errand>, Receiver<Answer>)> {
        let (errands, asked) = crossbeam_channel::unbounded();
        let (answered, answers) = crossbeam_channel::unbounded();
        let work = move || asked.iter().all(|errand| answered.send(self.run(errand)).is_ok());
        std::thread::Builder::new().name("scenes".into()).spawn(work)?;
        Ok((errands, answers))
    }

    pub fn run(&mut self, errand: Errand) -> Answer {
        match errand {
            Errand::Load(wish) => Answer::Loaded(self.load(wish).map(Box::new)),
            Errand::Blend(mixture) => Answer::Blended(mixture.model()),
        }
    }

    fn load(&mut self, wish: Wish) -> Option<Arrival> {
        if wish == Wish::NextStory {
            self.story = self.story.map_or(0, |story| story + 1).checked_rem(self.stories.len());
        }
        let text = match wish {
            Wish::Home => self.home.as_ref()?,
            Wish::Teach => self.teach.as_ref()?,
            Wish::Styles => self.styles.as_ref()?,
            Wish::NextStory | Wish::Again => self.stories.get(self.story?)?,
        };
        self.seed += 1;
        let loaded = scene::read_with(text, Arc::clone(&self.bank), self.seed);
        let world = loaded.inspect_err(|error| tracing::warn!("{error}")).ok()?.0;
        tracing::info!("showing {}", printable(&text.name));
        Some(Arrival { world, styles: (wish == Wish::Styles).then(|| collection(&self.library)) })
    }
}

/// Read anew each time, so that a style dropped into the data directory needs no restart. If there
/// are too many, the starters give way.
pub fn collection(library: &Library) -> Collection {
    let sound = styles::all(library).into_iter().filter_map(|(name, style)| {
        Some((name, style.inspect_err(|error| tracing::warn!("{error}")).ok()?))
    });
    let sound: Vec<_> = sound.collect();
    let surplus = sound.len().saturating_sub(MOST_CORNERS);
    Arc::new(
        sound
            .into_iter()
            .skip(surplus)
            .map(|(name, style)| (name, Arc::new(Model::new(style))))
            .collect(),
    )
}
