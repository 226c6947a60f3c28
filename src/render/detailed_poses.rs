//! Poses people on the CPU, with planted feet, when they are large enough for that to show.
//! Everyone else is posed on the GPU from the baked clips.

use throng_exhibit::PersonView;
use throng_methods::motion::{PersonPlacement, Pose, PoseSolver};

use super::frame_inputs::FrameInputs;
use super::quality::Quality;

/// The most people who get a detailed pose in one frame.
pub const MAX_DETAILED_POSES: usize = 600;
/// The feet of someone who is drawn smaller than this cannot be seen to slide.
const MIN_HEIGHT_PIXELS: f32 = 26.0;
const ADULT_HEIGHT_METRES: f32 = 1.75;
/// Only this many fingers count when the people nearest to a finger are chosen.
const MAX_FINGERS: usize = 16;
/// After a frame as long as this, no foot is still where it was.
const MAX_FRAME_SECONDS: f32 = 0.25;

/// What is remembered of one person's pose from frame to frame.
#[derive(Clone, Default)]
struct PoseHistory {
    solver: PoseSolver,
    /// The number of the frame in which the person was last posed.
    last_frame: u64,
}

struct ChosenPerson {
    /// The squared distance to the nearest finger.
    distance_squared: f32,
    index: u32,
}

/// The detailed poses of the current frame.
#[derive(Default)]
pub struct DetailedPoses {
    /// One entry for each person in the snapshot.
    histories: Vec<PoseHistory>,
    frame: u64,
    /// The simulated time of the latest frame.
    seconds: f64,
    chosen: Vec<ChosenPerson>,
    /// For each person, the index of their pose in `poses`, which is its row in the texture.
    pub rows: Vec<Option<u16>>,
    pub poses: Vec<Pose>,
}

impl DetailedPoses {
    /// Chooses who gets a detailed pose in this frame, and poses them.
    pub fn update(&mut self, inputs: &FrameInputs<'_>) {
        self.choose_people(inputs);
        let seconds = self.start_frame(inputs.simulated_seconds());
        let snapshot = inputs.snapshot;
        self.histories.resize(snapshot.people.len(), PoseHistory::default());
        self.rows.clear();
        self.rows.resize(snapshot.people.len(), None);
        self.poses.clear();
        for (chosen, row) in self.chosen.iter().zip(0..) {
            let index = chosen.index as usize;
            let person = &snapshot.people[index];
            let history = &mut self.histories[index];
            if history.last_frame + 1 != self.frame {
                history.solver = PoseSolver::default();
            }
            history.last_frame = self.frame;
            let placement = PersonPlacement {
                position: person.previous_position.lerp(person.position, inputs.tick_fraction),
                height: person.appearance.height,
                tick_fraction: inputs.tick_fraction,
                seconds,
                ground_shift: person.ground_velocity * seconds,
            };
            self.poses.push(history.solver.pose(&snapshot.bank, &person.animation, &placement));
            self.rows[index] = Some(row);
        }
    }

    /// Advances the frame number, and returns the seconds since the last frame. After a long frame
    /// or a change of scene it skips a number, so that every history counts as stale.
    fn start_frame(&mut self, now: f64) -> f32 {
        let elapsed = (now - self.seconds) as f32;
        self.seconds = now;
        self.frame += if (0.0..MAX_FRAME_SECONDS).contains(&elapsed) { 1 } else { 2 };
        elapsed.clamp(0.0, MAX_FRAME_SECONDS)
    }

    /// Chooses everyone if the crowd is small enough, and otherwise those nearest to a finger.
    fn choose_people(&mut self, inputs: &FrameInputs<'_>) {
        let people = &inputs.snapshot.people;
        let viewport = &inputs.snapshot.viewport;
        self.chosen.clear();
        if ADULT_HEIGHT_METRES / inputs.metres_per_pixel() < MIN_HEIGHT_PIXELS
            || inputs.layers.quality == Quality::Lowest
            || (people.len() > MAX_DETAILED_POSES && inputs.fingers.is_empty())
        {
            return;
        }
        let to_nearest_finger = |person: &PersonView| {
            let fingers = inputs.fingers.iter().take(MAX_FINGERS);
            fingers
                .map(|finger| {
                    viewport.world_from_screen(finger.position).distance_squared(person.position)
                })
                .fold(f32::MAX, f32::min)
        };
        self.chosen.extend(people.iter().zip(0..).map(|(person, index)| ChosenPerson {
            distance_squared: to_nearest_finger(person),
            index,
        }));
        if self.chosen.len() > MAX_DETAILED_POSES {
            self.chosen.select_nth_unstable_by(MAX_DETAILED_POSES, |a, b| {
                a.distance_squared.total_cmp(&b.distance_squared)
            });
            self.chosen.truncate(MAX_DETAILED_POSES);
        }
    }
}
