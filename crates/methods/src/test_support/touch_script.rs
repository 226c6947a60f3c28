//! Scripted fingers.

use glam::Vec2;
use throng_methods::touch::{PalmShape, Phase, Touch};

/// Generated fingers. Their places are in any unit, and [`Script::on`] scales them to the panel.
#[derive(Default)]
pub struct Script {
    touches: Vec<Touch>,
    fingers: u64,
}

impl Script {
    /// A finger that passes evenly through `path` between two times, and lifts at the second.
    pub fn stroke(mut self, (from, to): (f64, f64), path: &[(f32, f32)]) -> Self {
        let frames = (((to - from) * 60.0).ceil() as usize).max(1);
        for frame in 0..=frames {
            let share = frame as f32 / frames as f32;
            let along = share * (path.len() - 1) as f32;
            let [a, b] =
                [along.floor(), along.ceil()].map(|corner| Vec2::from(path[corner as usize]));
            let phase = if frame == 0 {
                Phase::Down
            } else if frame == frames {
                Phase::Up
            } else {
                Phase::Move
            };
            let time = from + (to - from) * frame as f64 / frames as f64;
            self.touches.push(Touch {
                time,
                id: self.fingers,
                phase,
                position: a.lerp(b, along.fract()),
                palm: None,
            });
        }
        self.fingers += 1;
        self
    }

    /// Touches that are on the panel already, for a scene of this size.
    pub fn of(touches: &[Touch], size: Vec2) -> Self {
        Self {
            touches: touches
                .iter()
                .map(|touch| Touch { position: touch.position * size, ..*touch })
                .collect(),
            fingers: 1000,
        }
    }

    /// A palm, `width_mm` across, that moves as [`Self::stroke`] moves a finger.
    pub fn palm(self, times: (f64, f64), path: &[(f32, f32)], width_mm: f32) -> Self {
        self.object(times, path, PalmShape::disc(width_mm))
    }

    /// The same for any shape.
    pub fn object(self, times: (f64, f64), path: &[(f32, f32)], shape: PalmShape) -> Self {
        let first = self.touches.len();
        let mut script = self.stroke(times, path);
        script.touches[first..].iter_mut().for_each(|touch| touch.palm = Some(shape));
        script
    }

    pub fn tap(self, time: f64, at: (f32, f32)) -> Self {
        self.stroke((time, time + 0.1), &[at])
    }

    /// The touches in order of time, for a panel that is `size` across in the script's unit.
    pub fn on(mut self, size: Vec2) -> Vec<Touch> {
        self.touches.sort_by(|a, b| a.time.total_cmp(&b.time));
        self.touches
            .iter()
            .map(|touch| Touch { position: touch.position / size, ..*touch })
            .collect()
    }
}
