//! A line segment with a thickness, and the way round it.

use glam::Vec2;

use super::polygon::nearest_on_segment;

/// All points within `radius` of a line segment. It is a disc if the two ends are the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capsule {
    pub ends: [Vec2; 2],
    pub radius: f32,
}

impl Capsule {
    pub fn grown(self, margin: f32) -> Self {
        Self { radius: self.radius + margin, ..self }
    }

    pub fn centre(&self) -> Vec2 {
        self.ends[0].midpoint(self.ends[1])
    }

    /// The distance from the outline, which is negative inside, and the unit direction outwards.
    #[inline]
    pub fn distance_and_normal(&self, point: Vec2) -> (f32, Vec2) {
        let [a, b] = self.ends;
        let away = point - if a == b { a } else { nearest_on_segment(a, b, point) };
        let distance = away.length();
        let normal =
            if distance > 1e-4 { away / distance } else { (b - a).perp().normalize_or(Vec2::Y) };
        (distance - self.radius, normal)
    }

    /// The unit direction in which to set out from `from`, to get round it to `to` by the shorter
    /// side. A point inside goes round at its own depth.
    pub fn way_round(&self, from: Vec2, to: Vec2) -> Vec2 {
        let [a, b] = self.ends;
        let side =
            |start: Vec2, end: Vec2, point: Vec2| (end - start).perp_dot(point - start) > 0.0;
        let crosses = side(a, b, from) != side(a, b, to) && side(from, to, a) != side(from, to, b);
        let by = |end: Vec2| from.distance(end) + end.distance(to);
        let turns_positively = if crosses {
            side(from, to, if by(a) < by(b) { a } else { b })
        } else {
            side(from, nearest_on_segment(a, b, from), to)
        };
        let depth = self.distance_and_normal(from).0.min(0.0);
        self.grown(depth).tangents(from)[usize::from(turns_positively)]
    }

    /// For a point outside, the two unit directions that just graze the outline. Those between
    /// them, turning from the first in the sense of increasing angle, run into it.
    fn tangents(&self, from: Vec2) -> [Vec2; 2] {
        [-1.0_f32, 1.0].map(|side| {
            let [a, b] = self.ends.map(|end| {
                let (towards, distance) = (end - from).normalize_and_length();
                let sine = (self.radius / distance.max(1e-6)).min(1.0);
                towards.rotate(Vec2::new((1.0 - sine * sine).sqrt(), side * sine))
            });
            if a.perp_dot(b) * side > 0.0 { b } else { a }
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::test_support::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_tangent_touches_the_outline_and_never_enters_it(
            points in any::<[[i8; 2]; 3]>(),
            radius in 0.1_f32..4.0,
        ) {
            let [a, b, from] = points.map(|[x, y]| Vec2::new(x.into(), y.into()) / 12.0);
            let capsule = Capsule { ends: [a, b], radius };
            prop_assume!(capsule.distance_and_normal(from).0 > 0.01);
            for tangent in capsule.tangents(from) {
                let along = (0..8000).map(|step| from + tangent * step as f32 * 0.005);
                let nearest =
                    along.map(|at| capsule.distance_and_normal(at).0).fold(f32::MAX, f32::min);
                prop_assert!(nearest.abs() < 0.005, "{nearest}");
            }
        }

        #[test]
        fn whoever_keeps_taking_the_way_round_gets_there_by_the_shorter_side(
            points in any::<[[i8; 2]; 4]>(),
            radius in 0.3_f32..3.0,
        ) {
            let [a, b, from, to] = points.map(|[x, y]| Vec2::new(x.into(), y.into()) / 12.0);
            let capsule = Capsule { ends: [a, b], radius };
            let gap = |at: Vec2| capsule.distance_and_normal(at).0;
            prop_assume!(gap(from) > 0.0 && gap(to) > 0.1);
            let by = |end: Vec2| from.distance(end) + end.distance(to);
            let steps = ((by(a).min(by(b)) + 4.0 * radius) / 0.05) as u32;
            let end = (0..steps).fold(from, |at, _| {
                let is_clear = (1..=100_u8).all(|k| gap(at.lerp(to, f32::from(k) / 100.0)) > 0.0);
                if is_clear { at.move_towards(to, 0.05) } else { at + 0.05 * capsule.way_round(at, to) }
            });
            prop_assert!(end.distance(to) < 0.01, "{end}");
        }
    }
}
