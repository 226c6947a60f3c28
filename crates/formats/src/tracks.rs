//! Writes tracks: a CSV file of everyone's position, goal and motion over time.

use std::io::{self, Write};
use std::path::Path;

use glam::{Vec2, Vec3};
use throng_methods::behaviour::SOCIAL;
use throng_world::{CrowdId, World};

use crate::atomic_file::AtomicFile;
use crate::text::FileError;

/// One person or bird at one instant.
struct TrackRow {
    agent: usize,
    crowd: CrowdId,
    /// In metres, with z the height above the ground.
    position: Vec3,
    goal: Vec2,
    motion: &'static str,
    /// Which style of that motion is playing.
    style: u8,
    /// The name of the social state in a story, and otherwise empty.
    state: String,
}

/// The rows of one instant, copied out of the world so that another thread can write them. People
/// come first, then birds.
pub struct TrackSample {
    time: f64,
    rows: Vec<TrackRow>,
}

impl TrackSample {
    /// The same sample, under another time than that of its world.
    pub fn at(self, time: f64) -> Self {
        Self { time, ..self }
    }

    pub fn of(world: &World) -> Self {
        let agents = &world.agents;
        let state = |actor: usize| {
            let state = world.story.as_ref().and_then(|story| story.engine.state(actor, SOCIAL));
            state.map(|state| state.name.clone()).unwrap_or_default()
        };
        let people = agents.animation.iter().enumerate().map(|(agent, animation)| TrackRow {
            agent: world.styled_flow.as_ref().map_or(agent, |flow| flow.ids[agent]),
            crowd: agents.crowd_id[agent],
            position: agents.position[agent].extend(animation.elevation),
            goal: world.goal_of(agent),
            motion: animation.name(),
            style: animation.style(),
            state: state(agent),
        });
        let birds = world.flock.birds.iter().enumerate().map(|(index, bird)| TrackRow {
            agent: agents.count() + index,
            crowd: bird.crowd,
            position: bird.position,
            goal: world.goal_of_bird(index),
            motion: "fly",
            style: 0,
            state: state(agents.count() + index),
        });
        Self { time: world.seconds(), rows: people.chain(birds).collect() }
    }
}

pub struct TrackWriter {
    out: AtomicFile,
}

impl TrackWriter {
    /// The file appears at [`Self::finish`].
    pub fn create(path: &Path) -> anyhow::Result<Self> {
        Self::with_header(AtomicFile::public_or_device(path)?)
    }

    /// The file grows with each sample, so that it can be followed while the kiosk runs.
    pub fn create_growing(path: &Path) -> anyhow::Result<Self> {
        Self::with_header(AtomicFile::direct(path)?)
    }

    fn with_header(mut out: AtomicFile) -> anyhow::Result<Self> {
        writeln!(out, "time,agent,crowd,x,y,goal_x,goal_y,motion,style,z,state")?;
        Ok(Self { out })
    }

    pub fn finish(self) -> Result<(), FileError> {
        self.out.commit()
    }

    /// Appends the sample's rows, and flushes them to the file.
    pub fn write(&mut self, sample: &TrackSample) -> io::Result<()> {
        for TrackRow { agent, crowd, position, goal, motion, style, state } in &sample.rows {
            writeln!(
                self.out,
                "{:.4},{agent},{crowd},{:.4},{:.4},{:.4},{:.4},{motion},{style},{:.3},{state}",
                sample.time, position.x, position.y, goal.x, goal.y, position.z
            )?;
        }
        self.out.flush()
    }
}
