//! The figures that are posed in full: those large enough to be read, up to a budget.

use super::Shot;
use throng_exhibit::Person;
use throng_methods::motion::{Placing, Pose, Puppet};
use throng_world::TICK;

/// Pixels of height from which a figure's feet can be seen to slide, and the most such figures.
const READABLE: f32 = 26.0;
pub const MOST_DETAILED: usize = 600;

#[derive(Default)]
pub struct Troupe {
    /// Each person's puppet, and the frame in which it was last posed.
    puppets: Vec<(Puppet, u64)>,
    frame: u64,
    seconds: f64,
    chosen: Vec<(f32, u32)>,
    /// For each person, their index into `poses`.
    pub rows: Vec<Option<u16>>,
    pub poses: Vec<Pose>,
}

impl Troupe {
    /// If there are too many, those nearest to a finger.
    fn choose(&mut self, shot: &Shot<'_>) {
        let (people, stage) = (&shot.snapshot.people, &shot.snapshot.stage);
        self.chosen.clear();
        if 1.75 / shot.pixel() < READABLE
            || shot.layers.quality == super::Quality::Lowest
            || people.len() > MOST_DETAILED && shot.fingers.is_empty()
        {
            return;
        }
        let distance = |person: &Person| {
            let fingers =
                shot.fingers.iter().take(16).map(|finger| stage.world_from_screen(finger.1));
            fingers.map(|finger| finger.distance_squared(person.to)).fold(f32::MAX, f32::min)
        };
        self.chosen.extend(people.iter().map(distance).zip(0..));
        if self.chosen.len() > MOST_DETAILED {
            self.chosen.select_nth_unstable_by(MOST_DETAILED, |a, b| a.0.total_cmp(&b.0));
            self.chosen.truncate(MOST_DETAILED);
        }
    }

    pub fn pose(&mut self, shot: &Shot<'_>) {
        self.choose(shot);
        let snapshot = shot.snapshot;
        let now = snapshot.seconds + f64::from(shot.between * TICK);
        let seconds = (now - std::mem::replace(&mut self.seconds, now)) as f32;
        // After a long frame or a change of scene, no foot is where it was.
        self.frame += if (0.0..0.25).contains(&seconds) { 1 } else { 2 };
        self.puppets.resize(snapshot.people.len(), Default::default());
        self.rows.clear();
        self.rows.resize(snapshot.people.len(), None);
        self.poses.clear();
        for (&(_, index), row) in self.chosen.iter().zip(0..) {
            let (person, (puppet, posed)) =
                (&snapshot.people[index as usize], &mut self.puppets[index as usize]);
            if std::mem::replace(posed, self.frame) + 1 != self.frame {
                *puppet = Puppet::default();
            }
            let seconds = seconds.clamp(0.0, 0.25);
            let placing = Placing {
                position: person.from.lerp(person.to, shot.between),
                height: person.looks.height,
                between: shot.between,
                seconds,
                carried: person.carried * seconds,
            };
            self.poses.push(puppet.pose(&snapshot.bank, &person.gait, &placing));
            self.rows[index as usize] = Some(row);
        }
    }
}
