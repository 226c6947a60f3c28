//! Columns, and what a museum is furnished with.

use glam::{Vec2, Vec3};

use super::furniture::TIMBER;
use super::ground::KERB;
use super::model::{Material, Model, at};
use super::outline::{Plot, offset};
use throng_methods::geometry::{Area, Rect, centroid, scatter};

const MARBLE: super::model::Paint = Material::Grain.of(0xf3ead8);

pub fn column(model: &mut Model, area: &Area, height: f32) {
    let plot = Plot::of(area);
    let radius = plot.half.y;
    let flute = |corner: u32| {
        plot.centre
            + Vec2::from_angle(std::f32::consts::TAU * corner as f32 / 36.0)
                * radius
                * (0.72 + 0.05 * (corner % 2) as f32)
    };
    model.lathe(
        plot.centre,
        &[
            (radius, 0.0),
            (radius, 0.22),
            (0.88 * radius, 0.25),
            (0.9 * radius, 0.42),
            (0.74 * radius, 0.5),
        ],
        MARBLE,
    );
    model.moulding(
        &(0..36).map(flute).collect::<Vec<_>>(),
        &[at(0.0, 0.45), at(0.0, height - 0.5)],
        MARBLE,
    );
    model.lathe(
        plot.centre,
        &[
            (0.76 * radius, height - 0.65),
            (0.8 * radius, height - 0.5),
            (0.95 * radius, height - 0.25),
        ],
        MARBLE,
    );
    model.prism(
        &Rect::centred(plot.centre, Vec2::splat(1.9 * radius)).corners(),
        (height - 0.25, height),
        MARBLE.toned(0.95),
        MARBLE,
    );
}

/// An inside wall, cut low so that the rooms can be seen into.
pub fn partition(model: &mut Model, area: &Area, height: f32) {
    let outline = area.outline();
    model.moulding(&outline, &[at(0.02, 0.0), at(0.02, 0.14)], KERB);
    model.moulding(&outline, &[at(0.0, 0.14), at(0.0, height)], Material::Plain.of(0xc8d0c2));
    model.flat(&outline, height, KERB);
    model.flat(&offset(&outline, -0.06), height + 0.01, Material::Plain.of(0x8d8579));
}

/// A landscape in a frame. It leans back, so that it can be seen from a table too.
pub fn picture(model: &mut Model, area: &Area, seed: u32) {
    const SCHEMES: [[u32; 4]; 5] = [
        [0xa9cbdd, 0xf7e9b0, 0x8ba876, 0x5f8560],
        [0xeec39a, 0xfbf0d0, 0xb9806f, 0x6f5a6e],
        [0x46557f, 0xf3efd8, 0x343f63, 0x6f86a8],
        [0xd9e4df, 0xe39a78, 0x7fa6b3, 0x4f7f96],
        [0xc5d6ea, 0xfffaf0, 0xe0c06f, 0xc29a4a],
    ];
    let plot = Plot::of(area);
    let scheme = SCHEMES[seed as usize % SCHEMES.len()].map(|colour| Material::Plain.of(colour));
    // Across from -1 to 1 and up from 0 to 1. Later layers lie a little nearer.
    let on = |x: f32, y: f32, layer: f32| {
        plot.point(x * plot.half.x, plot.half.y * (1.0 - 2.0 * y), 0.45 + 1.15 * y)
            + Vec3::new(0.0, 0.8, 1.0) * 0.01 * layer
    };
    let panel = |x: f32, (low, high): (f32, f32), layer| {
        [on(-x, low, layer), on(x, low, layer), on(x, high, layer), on(-x, high, layer)]
    };
    for side in [-0.8, 0.8] {
        model.rod(
            plot.point(side * plot.half.x, plot.half.y, 0.0),
            on(side, 0.1, -6.0),
            0.035,
            TIMBER.toned(0.7),
        );
    }
    model.face(&panel(1.0, (0.0, 1.0), 0.0), Material::Plain.of(0xb98f45));
    model.face(&panel(0.88, (0.08, 0.92), 1.0), scheme[0]);
    let sun = Vec2::new(1.2 * scatter(seed) - 0.6, 0.7);
    let ray = |step: u32| {
        sun + Vec2::from_angle(std::f32::consts::TAU * step as f32 / 12.0)
            * Vec2::new(0.16 / plot.half.x, 0.11)
    };
    model.face(
        &(0..12).map(ray).map(|point| on(point.x, point.y, 2.0)).collect::<Vec<_>>(),
        scheme[1],
    );
    for (hill, level) in [(2, 0.48), (3, 0.27)] {
        let crest = |x: f32| level + 0.1 * (3.5 * x + 9.0 * scatter(seed + hill)).sin();
        for [a, b] in
            (0..12).map(|step| [step, step + 1].map(|edge| 0.88 * (edge as f32 / 6.0 - 1.0)))
        {
            let layer = 1.0 + hill as f32;
            model.face(
                &[
                    on(a, 0.08, layer),
                    on(b, 0.08, layer),
                    on(b, crest(b), layer),
                    on(a, crest(a), layer),
                ],
                scheme[hill as usize],
            );
        }
    }
}

/// It points to the corner of its area that is furthest from the middle.
pub fn signpost(model: &mut Model, area: &Area) {
    let outline = area.outline();
    let foot = centroid(outline.iter().copied());
    let tip = outline.iter().max_by(|a, b| a.distance(foot).total_cmp(&b.distance(foot)));
    let way = tip.map_or(Vec2::X, |tip| (tip - foot).normalize_or(Vec2::X));
    model.lathe(foot, &[(0.2, 0.0), (0.05, 0.08), (0.045, 1.5)], super::furniture::IRON);
    let arrow = [
        (-0.6, -0.16),
        (0.1, -0.16),
        (0.1, -0.42),
        (0.7, 0.0),
        (0.1, 0.42),
        (0.1, 0.16),
        (-0.6, 0.16),
    ]
    .map(|corner| foot + way.rotate(corner.into()));
    model.prism(&offset(&arrow, 0.05), (1.45, 1.52), KERB, KERB);
    model.flat(&arrow, 1.53, Material::Plain.of(0x4f7f96));
}
