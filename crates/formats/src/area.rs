//! Areas as scene files give them.

use serde::Deserialize;

use super::notation::{Point, ranged};
use throng_methods::geometry::{Area, Polygon, Rect};

#[derive(Deserialize)]
#[serde(try_from = "Shape")]
pub struct AreaEntry(pub Area);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
enum Shape {
    Circle {
        centre: Point,
        #[serde(deserialize_with = "circle_radius")]
        radius: f32,
    },
    Polygon(Vec<Point>),
    Rectangle {
        from: Point,
        to: Point,
    },
}

impl TryFrom<Shape> for AreaEntry {
    type Error = String;

    fn try_from(shape: Shape) -> Result<Self, String> {
        let corners = match shape {
            Shape::Circle { centre, radius } => {
                return Ok(Self(Area::Circle { centre: centre.0, radius }));
            }
            Shape::Polygon(corners) => corners.into_iter().map(|corner| corner.0).collect(),
            Shape::Rectangle { from, to } => Rect::around([from.0, to.0]).corners().to_vec(),
        };
        Polygon::new(corners).map(|polygon| Self(Area::Polygon(polygon)))
    }
}

ranged! {
    circle_radius: "a circle's `radius` in metres", 0.01..=4000.0;
}
