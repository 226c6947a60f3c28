//! The circles, polygons and rectangles of scene files.

use serde::Deserialize;
use throng_methods::geometry::{Area, Polygon, Rect};

use crate::ranges::{ScenePoint, range_deserializers};

/// An area that has been read from a file and checked.
#[derive(Deserialize)]
#[serde(try_from = "AreaShape")]
pub(crate) struct AreaEntry(pub Area);

/// An area as it is written in a file.
#[derive(Deserialize)]
#[serde(rename = "Shape", deny_unknown_fields)]
enum AreaShape {
    Circle {
        centre: ScenePoint,
        #[serde(deserialize_with = "circle_radius")]
        radius: f32,
    },
    Polygon(Vec<ScenePoint>),
    Rectangle {
        from: ScenePoint,
        to: ScenePoint,
    },
}

impl TryFrom<AreaShape> for AreaEntry {
    type Error = String;

    fn try_from(shape: AreaShape) -> Result<Self, String> {
        let corners = match shape {
            AreaShape::Circle { centre, radius } => {
                return Ok(Self(Area::Circle { centre: centre.0, radius }));
            }
            AreaShape::Polygon(corners) => corners.into_iter().map(|corner| corner.0).collect(),
            AreaShape::Rectangle { from, to } => Rect::bounding([from.0, to.0]).corners().to_vec(),
        };
        Polygon::new(corners).map(|polygon| Self(Area::Polygon(polygon)))
    }
}

range_deserializers! {
    circle_radius: "a circle's `radius` in metres", 0.01..=4000.0;
}
