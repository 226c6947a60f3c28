//! The $P point-cloud recogniser (Vatavu, Anthony and Wobbrock 2012), as a baseline: 32 points,
//! and an epsilon of 0.5.

use glam::Vec2;
use throng_methods::geometry::{Rect, centroid};
use throng_methods::gesture::Stroke;

const POINTS: usize = 32;

pub struct PointCloud([Vec2; POINTS]);

impl PointCloud {
    pub fn new(strokes: &[Stroke]) -> Self {
        let segments = || {
            strokes
                .iter()
                .flat_map(|stroke| stroke.windows(2))
                .map(|pair| (pair[0].position, pair[1].position))
        };
        let pitch = segments().map(|(a, b)| a.distance(b)).sum::<f32>() / (POINTS - 1) as f32;
        let (mut points, mut owed) = (vec![strokes[0][0].position], pitch);
        for (mut from, to) in segments() {
            while from.distance(to) >= owed && points.len() < POINTS {
                from = from.move_towards(to, owed);
                points.push(from);
                owed = pitch;
            }
            owed -= from.distance(to);
        }
        points.resize(POINTS, strokes.last().unwrap().last().unwrap().position);
        let size = Rect::bounding(points.iter().copied()).size().max_element().max(1e-6);
        let centre = centroid(points.iter().copied());
        Self(std::array::from_fn(|index| (points[index] - centre) / size))
    }

    pub fn distance(&self, other: &Self) -> f32 {
        let starts = (0..POINTS).step_by((POINTS as f32).sqrt() as usize);
        starts
            .flat_map(|start| [self.greedy(other, start), other.greedy(self, start)])
            .fold(f32::MAX, f32::min)
    }

    /// Each point in turn takes the nearest free one, and the earlier matches weigh more.
    fn greedy(&self, other: &Self, start: usize) -> f32 {
        let (mut free, mut sum) = (other.0, 0.0);
        for turn in 0..POINTS {
            let point = self.0[(start + turn) % POINTS];
            let gaps = free[turn..].iter().map(|other| other.distance_squared(point)).enumerate();
            let (nearest, gap) =
                gaps.fold((0, f32::MAX), |best, own| if own.1 < best.1 { own } else { best });
            free.swap(turn, turn + nearest);
            sum += (1.0 - turn as f32 / POINTS as f32) * gap.sqrt();
        }
        sum
    }
}
