//! What the renderer is given to draw one frame.

use glam::UVec2;
use throng_exhibit::Snapshot;
use throng_methods::touch::Finger;
use throng_world::TICK;

use super::quality::Quality;

/// The animation clock wraps after this many seconds, long before an `f32` gets coarse.
const CLOCK_PERIOD_SECONDS: f64 = 600.0;

/// Which optional layers are drawn, and in what style.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layers {
    /// Draws each formation's mesh.
    pub mesh: bool,
    /// Draws each crowd's travel cost field, and the velocity field of the obstacles near it.
    pub fields: bool,
    /// Draws a line from each person to their slot.
    pub assignment: bool,
    /// Whether the time-varying collision bounds are wanted. Any that a snapshot has are drawn.
    pub bounds: bool,
    /// Colours people by their motion style instead of by their crowd.
    pub styles: bool,
    pub high_contrast: bool,
    /// Stops decorative animation, so that only what is simulated moves.
    pub reduced_motion: bool,
    pub quality: Quality,
}

/// Everything that decides how the world looks in one frame.
pub struct FrameInputs<'a> {
    pub snapshot: &'a Snapshot,
    /// When the frame is shown: 0 is the tick before the snapshot, and 1 is the snapshot itself.
    pub tick_fraction: f32,
    /// The fingers that are down. They are newer than the snapshot.
    pub fingers: &'a [Finger],
    pub layers: Layers,
    /// The size of the target in pixels.
    pub size: UVec2,
}

impl FrameInputs<'_> {
    pub(super) fn metres_per_pixel(&self) -> f32 {
        self.snapshot.viewport.ground.size().x / self.size.x as f32
    }

    /// The simulated time for this frame. It advances smoothly between snapshots.
    pub(super) fn simulated_seconds(&self) -> f64 {
        self.snapshot.seconds + f64::from(self.tick_fraction * TICK)
    }

    /// The clock for decorative animation. It wraps, and stands at 0 if motion is reduced.
    pub(super) fn animation_seconds(&self) -> f32 {
        if self.layers.reduced_motion {
            return 0.0;
        }
        (self.snapshot.seconds % CLOCK_PERIOD_SECONDS) as f32 + self.tick_fraction * TICK
    }
}
