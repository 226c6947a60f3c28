//! The furnishings of a museum: columns, partitions, paintings and signposts.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};
use throng_methods::geometry::{Area, Rect, centroid, hash_fraction};

use super::paints::{IRON, PALE_STONE, TIMBER};
use crate::render::scenery::mesh::{SceneryMesh, at};
use crate::render::scenery::outline::{OrientedBox, offset};
use crate::render::scenery::paint::{Material, Paint};

const MARBLE: Paint = Material::Grain.coloured(0xf3ead8);

/// A fluted marble column with a base and a capital.
pub fn column(mesh: &mut SceneryMesh, area: &Area, height: f32) {
    let footprint = OrientedBox::around(area);
    let radius = footprint.half_size.y;
    let flute = |corner: u32| {
        footprint.centre
            + Vec2::from_angle(TAU * corner as f32 / 36.0)
                * radius
                * (0.72 + 0.05 * (corner % 2) as f32)
    };
    mesh.lathe(
        footprint.centre,
        &[
            at(radius, 0.0),
            at(radius, 0.22),
            at(0.88 * radius, 0.25),
            at(0.9 * radius, 0.42),
            at(0.74 * radius, 0.5),
        ],
        MARBLE,
    );
    mesh.sweep(
        &(0..36).map(flute).collect::<Vec<_>>(),
        &[at(0.0, 0.45), at(0.0, height - 0.5)],
        MARBLE,
    );
    mesh.lathe(
        footprint.centre,
        &[
            at(0.76 * radius, height - 0.65),
            at(0.8 * radius, height - 0.5),
            at(0.95 * radius, height - 0.25),
        ],
        MARBLE,
    );
    mesh.prism(
        &Rect::centred(footprint.centre, Vec2::splat(1.9 * radius)).corners(),
        height - 0.25..height,
        MARBLE.with_brightness(0.95),
        MARBLE,
    );
}

/// An inside wall, cut low so that the rooms can be seen into.
pub fn partition(mesh: &mut SceneryMesh, area: &Area, height: f32) {
    let outline = area.outline();
    mesh.sweep(&outline, &[at(0.02, 0.0), at(0.02, 0.14)], PALE_STONE);
    mesh.sweep(&outline, &[at(0.0, 0.14), at(0.0, height)], Material::Plain.coloured(0xc8d0c2));
    mesh.polygon(&outline, height, PALE_STONE);
    mesh.polygon(&offset(&outline, -0.06), height + 0.01, Material::Plain.coloured(0x8d8579));
}

struct LandscapeColours {
    sky: u32,
    sun: u32,
    far_hill: u32,
    near_hill: u32,
}

/// A landscape in a frame. It leans back, so that it can be seen from a table too.
pub fn painting(mesh: &mut SceneryMesh, area: &Area, seed: u32) {
    const SCHEMES: [LandscapeColours; 5] = [
        LandscapeColours { sky: 0xa9cbdd, sun: 0xf7e9b0, far_hill: 0x8ba876, near_hill: 0x5f8560 },
        LandscapeColours { sky: 0xeec39a, sun: 0xfbf0d0, far_hill: 0xb9806f, near_hill: 0x6f5a6e },
        LandscapeColours { sky: 0x46557f, sun: 0xf3efd8, far_hill: 0x343f63, near_hill: 0x6f86a8 },
        LandscapeColours { sky: 0xd9e4df, sun: 0xe39a78, far_hill: 0x7fa6b3, near_hill: 0x4f7f96 },
        LandscapeColours { sky: 0xc5d6ea, sun: 0xfffaf0, far_hill: 0xe0c06f, near_hill: 0xc29a4a },
    ];
    let footprint = OrientedBox::around(area);
    let scheme = &SCHEMES[seed as usize % SCHEMES.len()];
    // On the canvas x runs from -1 to 1, and y up from 0 to 1. Higher layers lie a little nearer.
    let on_canvas = |x: f32, y: f32, layer: f32| {
        footprint.point(
            x * footprint.half_size.x,
            footprint.half_size.y * (1.0 - 2.0 * y),
            0.45 + 1.15 * y,
        ) + Vec3::new(0.0, 0.8, 1.0) * 0.01 * layer
    };
    let panel = |x: f32, low: f32, high: f32, layer| {
        [
            on_canvas(-x, low, layer),
            on_canvas(x, low, layer),
            on_canvas(x, high, layer),
            on_canvas(-x, high, layer),
        ]
    };
    for side in [-0.8, 0.8] {
        mesh.cylinder(
            footprint.point(side * footprint.half_size.x, footprint.half_size.y, 0.0),
            on_canvas(side, 0.1, -6.0),
            0.035,
            TIMBER.with_brightness(0.7),
        );
    }
    mesh.face(&panel(1.0, 0.0, 1.0, 0.0), Material::Plain.coloured(0xb98f45));
    mesh.face(&panel(0.88, 0.08, 0.92, 1.0), Material::Plain.coloured(scheme.sky));
    let sun = Vec2::new(1.2 * hash_fraction(seed) - 0.6, 0.7);
    let sun_rim = |step: u32| {
        sun + Vec2::from_angle(TAU * step as f32 / 12.0)
            * Vec2::new(0.16 / footprint.half_size.x, 0.11)
    };
    mesh.face(
        &(0..12).map(sun_rim).map(|point| on_canvas(point.x, point.y, 2.0)).collect::<Vec<_>>(),
        Material::Plain.coloured(scheme.sun),
    );
    let mut add_hill = |layer: u32, level: f32, colour: u32| {
        let crest = |x: f32| level + 0.1 * (3.5 * x + 9.0 * hash_fraction(seed + layer)).sin();
        for step in 0..12 {
            let [a, b] = [step, step + 1].map(|edge| 0.88 * (edge as f32 / 6.0 - 1.0));
            let layer = 1.0 + layer as f32;
            mesh.face(
                &[
                    on_canvas(a, 0.08, layer),
                    on_canvas(b, 0.08, layer),
                    on_canvas(b, crest(b), layer),
                    on_canvas(a, crest(a), layer),
                ],
                Material::Plain.coloured(colour),
            );
        }
    };
    add_hill(2, 0.48, scheme.far_hill);
    add_hill(3, 0.27, scheme.near_hill);
}

/// An arrow on a post. It points to the corner of its area that is furthest from the middle.
pub fn signpost(mesh: &mut SceneryMesh, area: &Area) {
    let outline = area.outline();
    let foot = centroid(outline.iter().copied());
    let tip = outline.iter().max_by(|a, b| a.distance(foot).total_cmp(&b.distance(foot)));
    let direction = tip.map_or(Vec2::X, |tip| (tip - foot).normalize_or(Vec2::X));
    mesh.lathe(foot, &[at(0.2, 0.0), at(0.05, 0.08), at(0.045, 1.5)], IRON);
    let arrow = [
        (-0.6, -0.16),
        (0.1, -0.16),
        (0.1, -0.42),
        (0.7, 0.0),
        (0.1, 0.42),
        (0.1, 0.16),
        (-0.6, 0.16),
    ]
    .map(|corner| foot + direction.rotate(corner.into()));
    mesh.prism(&offset(&arrow, 0.05), 1.45..1.52, PALE_STONE, PALE_STONE);
    mesh.polygon(&arrow, 1.53, Material::Plain.coloured(0x4f7f96));
}
