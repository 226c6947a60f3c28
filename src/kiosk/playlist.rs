//! The scenes that the buttons lead to. They are loaded on a worker, never in a tick.

use std::io;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use crate::exhibit::Wish;
use crate::formats::scene;
use crate::formats::text::Text;
use crate::motion::Bank;
use crate::world::World;

pub struct Playlist {
    /// The scene of Shape mode.
    pub home: Option<Text>,
    pub stories: Vec<Text>,
    pub teach: Option<Text>,
    pub bank: Arc<Bank>,
    /// The story that is playing, or last was.
    pub story: Option<usize>,
}

impl Playlist {
    /// The worker ends when the sender is dropped.
    pub(super) fn spawn(mut self) -> io::Result<(Sender<Wish>, Receiver<Option<World>>)> {
        let (wishes, asked) = crossbeam_channel::unbounded();
        let (answers, worlds) = crossbeam_channel::unbounded();
        let work = move || {
            asked.iter().zip(1..).all(|(wish, seed)| answers.send(self.load(wish, seed)).is_ok())
        };
        std::thread::Builder::new().name("scenes".into()).spawn(work)?;
        Ok((wishes, worlds))
    }

    fn load(&mut self, wish: Wish, seed: u64) -> Option<World> {
        if wish == Wish::NextStory {
            self.story = self.story.map_or(0, |story| story + 1).checked_rem(self.stories.len());
        }
        let text = match wish {
            Wish::Home => self.home.as_ref()?,
            Wish::Teach => self.teach.as_ref()?,
            Wish::NextStory | Wish::Again => self.stories.get(self.story?)?,
        };
        let loaded = scene::read_with(text, Arc::clone(&self.bank), seed)
            .inspect_err(|error| tracing::warn!("{error}"))
            .ok()?;
        tracing::info!("showing {}", crate::formats::text::printable(&text.name));
        Some(loaded.0)
    }
}
