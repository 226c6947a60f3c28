//! Tracks: where everyone is and where they are bound, as CSV.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use glam::{Vec2, Vec3};

use super::text::FileError;
use throng_methods::behaviour::SOCIAL;
use throng_world::{CrowdId, World};

struct Row {
    agent: usize,
    crowd: CrowdId,
    position: Vec3,
    goal: Vec2,
    motion: &'static str,
    style: u8,
    state: String,
}

/// One instant, copied out of the world so that another thread can write it. Birds follow people.
pub struct Sample {
    time: f64,
    rows: Vec<Row>,
}

impl Sample {
    pub fn of(world: &World) -> Self {
        let agents = &world.agents;
        let state = |actor: usize| {
            let state = world.story.as_ref().and_then(|story| story.director.state(actor, SOCIAL));
            state.map(|state| state.name.clone()).unwrap_or_default()
        };
        let people = agents.gait.iter().enumerate().map(|(agent, gait)| Row {
            agent: world.flow.as_ref().map_or(agent, |flow| flow.ids[agent]),
            crowd: agents.crowd_id[agent],
            position: agents.position[agent].extend(gait.elevation),
            goal: world.goal_of(agent),
            motion: gait.name(),
            style: gait.style(),
            state: state(agent),
        });
        let birds = world.flock.birds.iter().enumerate().map(|(index, bird)| Row {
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
    name: String,
    out: BufWriter<File>,
}

impl TrackWriter {
    pub fn create(path: &Path) -> Result<Self, FileError> {
        let name = path.display().to_string();
        let mut out = BufWriter::with_capacity(
            1 << 16,
            File::create(path).map_err(|error| FileError::unwritable(&name, error))?,
        );
        writeln!(out, "time,agent,crowd,x,y,goal_x,goal_y,motion,style,z,state")
            .map_err(|error| FileError::unwritable(&name, error))?;
        Ok(Self { name, out })
    }

    /// The rows are in the file when this returns.
    pub fn write(&mut self, sample: &Sample) -> Result<(), FileError> {
        let mut rows = sample.rows.iter();

        let written =
            rows.try_for_each(|Row { agent, crowd, position: at, goal, motion, style, state }| {
                writeln!(
                    self.out,
                    "{:.4},{agent},{crowd},{:.4},{:.4},{:.4},{:.4},{motion},{style},{:.3},{state}",
                    sample.time, at.x, at.y, goal.x, goal.y, at.z
                )
            });
        written
            .and_then(|()| self.out.flush())
            .map_err(|error| FileError::unwritable(&self.name, error))
    }
}
