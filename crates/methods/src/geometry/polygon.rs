//! Simple polygons, convex hulls and distances to line segments.

use glam::Vec2;

use super::rect::Rect;

/// A simple polygon, convex or not. Its corners run clockwise on the screen.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    corners: Vec<Vec2>,
}

impl Polygon {
    /// The corners are limited because the test for self-intersection compares every pair of sides.
    pub(crate) const MAX_CORNERS: usize = 10_000;

    /// Takes corners wound either way. Repeated corners, such as a closing one, are dropped.
    pub fn new(mut corners: Vec<Vec2>) -> Result<Self, String> {
        corners.dedup();
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        if corners.len() < 3 {
            return Err("a polygon needs at least three different corners".into());
        }
        if corners.len() > Self::MAX_CORNERS {
            return Err(format!("a polygon may have at most {} corners", Self::MAX_CORNERS));
        }
        let mut polygon = Self { corners };
        if let Some((first, second)) = polygon.first_self_intersection() {
            return Err(format!(
                "the polygon crosses itself: its side from corner {} meets its side from corner {}",
                first + 1,
                second + 1
            ));
        }
        let area = polygon.signed_area();
        if area.abs() < 1e-6 {
            return Err("the polygon has no area: its corners lie on one line".into());
        }
        if area < 0.0 {
            polygon.corners.reverse();
        }
        Ok(polygon)
    }

    /// Applies `to` to every corner. It must not mirror the polygon or make it cross itself.
    pub(super) fn mapped(&self, to: impl Fn(Vec2) -> Vec2) -> Self {
        Self { corners: self.corners.iter().copied().map(to).collect() }
    }

    pub fn corners(&self) -> &[Vec2] {
        &self.corners
    }

    /// The start and the end of each side.
    pub fn sides(&self) -> impl Iterator<Item = (Vec2, Vec2)> + '_ {
        let next = self.corners.iter().cycle().skip(1);
        self.corners.iter().copied().zip(next.copied())
    }

    /// The area, which is positive if the corners run clockwise on the screen.
    pub fn signed_area(&self) -> f32 {
        let origin = self.corners[0];
        self.sides().map(|(a, b)| (a - origin).perp_dot(b - origin)).sum::<f32>() / 2.0
    }

    /// The x coordinates at which the sides cross the horizontal line at `y`, unsorted.
    pub(crate) fn crossings_at(&self, y: f32) -> impl Iterator<Item = f32> + '_ {
        self.sides()
            .filter(move |(a, b)| (a.y > y) != (b.y > y))
            .map(move |(a, b)| a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x))
    }

    pub(crate) fn contains(&self, point: Vec2) -> bool {
        self.crossings_at(point.y).filter(|&x| x > point.x).count() % 2 == 1
    }

    /// The indices of the first two sides that meet although they are not adjacent.
    fn first_self_intersection(&self) -> Option<(usize, usize)> {
        let sides: Vec<_> = self.sides().map(|(a, b)| (a, b, Rect::bounding([a, b]))).collect();
        let are_on_one_side = |a: Vec2, b: Vec2, c: Vec2, d: Vec2| {
            (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) > 0.0
        };
        sides.iter().enumerate().find_map(|(first, &(a, b, bounds))| {
            let end = sides.len() - usize::from(first == 0);
            (first + 2..end)
                .find(|&second| {
                    let (c, d, other) = sides[second];
                    bounds.overlaps(other)
                        && !are_on_one_side(a, b, c, d)
                        && !are_on_one_side(c, d, a, b)
                })
                .map(|second| (first, second))
        })
    }
}

/// The point of the segment from `a` to `b` that is nearest to `point`.
pub fn nearest_on_segment(a: Vec2, b: Vec2, point: Vec2) -> Vec2 {
    let along = b - a;
    a + along * ((point - a).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0)
}

/// The indices of the points that are corners of the convex hull, in order round it. This is
/// Andrew's monotone chain algorithm.
pub(crate) fn convex_hull(points: &[Vec2]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| {
        points[a].x.total_cmp(&points[b].x).then(points[a].y.total_cmp(&points[b].y))
    });
    let mut hull = Vec::new();
    for _half in 0..2 {
        let chain_start = hull.len();
        for &next in &order {
            while let [.., a, b] = hull[chain_start..] {
                let (a, b): (Vec2, Vec2) = (points[a], points[b]);
                if (b - a).perp_dot(points[next] - a) > 0.0 {
                    break;
                }
                hull.pop();
            }
            hull.push(next);
        }
        hull.pop();
        order.reverse();
    }
    hull
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(list: &[(f32, f32)]) -> Vec<Vec2> {
        list.iter().map(|&point| point.into()).collect()
    }

    #[test]
    fn a_concave_polygon_reads_the_same_wound_either_way() {
        let mut corners = points(&[(0., 0.), (4., 0.), (4., 4.), (3., 4.), (3., 1.), (0., 1.)]);
        for _ in 0..2 {
            let polygon = Polygon::new(corners.clone()).unwrap();
            assert_eq!(polygon.signed_area(), 7.0);
            assert!(polygon.contains(Vec2::new(3.5, 3.0)));
            assert!(!polygon.contains(Vec2::new(1.0, 3.0)));
            corners.reverse();
        }
    }

    #[test]
    fn a_bow_tie_is_refused() {
        let error = Polygon::new(points(&[(0., 0.), (2., 2.), (2., 0.), (0., 3.)])).unwrap_err();
        assert!(error.contains("crosses itself"), "{error}");
    }

    #[test]
    fn the_hull_leaves_out_inner_points() {
        let hull = convex_hull(&points(&[(0., 0.), (1., 1.), (2., 0.), (2., 2.), (0., 2.)]));
        assert_eq!(hull, [0, 2, 3, 4]);
    }
}
