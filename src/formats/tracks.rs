//! Tracks: where everyone is and where they are bound, as CSV.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use glam::Vec2;

use super::text::FileError;
use crate::world::{CrowdId, World};

/// One instant, copied out of the world so that another thread can write it.
pub struct Sample {
    time: f64,
    people: Vec<(CrowdId, Vec2, Vec2, &'static str)>,
}

impl Sample {
    pub fn of(world: &World) -> Self {
        let agents = &world.agents;
        let person = |agent: usize| {
            let crowd = &world.crowds[agents.crowd[agent] as usize];
            (
                crowd.id,
                agents.position[agent],
                crowd.goal_of(agents, agent),
                agents.gait[agent].name(),
            )
        };
        Self { time: world.seconds(), people: (0..agents.count()).map(person).collect() }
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
        writeln!(out, "time,agent,crowd,x,y,goal_x,goal_y,motion,style")
            .map_err(|error| FileError::unwritable(&name, error))?;
        Ok(Self { name, out })
    }

    /// The rows are in the file when this returns.
    pub fn write(&mut self, sample: &Sample) -> Result<(), FileError> {
        let mut rows = sample.people.iter().enumerate();
        // Each motion has one style, number 0.
        let written = rows.try_for_each(|(agent, (crowd, at, goal, motion))| {
            writeln!(
                self.out,
                "{:.4},{agent},{crowd},{:.4},{:.4},{:.4},{:.4},{motion},0",
                sample.time, at.x, at.y, goal.x, goal.y
            )
        });
        written
            .and_then(|()| self.out.flush())
            .map_err(|error| FileError::unwritable(&self.name, error))
    }
}
