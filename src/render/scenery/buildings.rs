//! Walls, towers and houses.

use super::ground::KERB;
use super::model::{Material, Model, Paint, at};
use super::outline::{Plot, all_over, offset, round_about};
use throng_methods::geometry::{Area, Rect, scatter};

const STONE: Paint = Material::Masonry.of(0xd8bf9c);
const PLASTERS: [u32; 5] = [0xf4e6cc, 0xebc9a4, 0xe6bba6, 0xf0dcae, 0xdcdcc8];
const ROOFS: [u32; 4] = [0xc48a6a, 0xb98068, 0xcb9872, 0x9a969c];

pub fn wall(model: &mut Model, area: &Area, height: f32) {
    let outline = area.outline();
    model.moulding(&outline, &[at(0.0, 0.0), at(0.0, height - 0.1)], STONE);
    model.moulding(&outline, &[at(0.04, height - 0.1), at(0.04, height), at(-0.12, height)], KERB);
    model.floor(
        &offset(&outline, -0.12),
        height,
        Material::Cobbles.of(0xe6d3b4),
        (outline[0], Plot::of(area).along),
    );
    if height > 1.8 {
        battlements(model, &outline, height);
    }
}

pub fn tower(model: &mut Model, area: &Area, height: f32) {
    let (plot, outline) = (Plot::of(area), area.outline());
    model.moulding(
        &outline,
        &[
            at(0.0, 0.0),
            at(-0.1, 0.5),
            at(-0.1, height - 0.4),
            at(0.05, height - 0.2),
            at(0.05, height),
        ],
        STONE,
    );
    let radius = plot.half.y + 0.3;
    model.lathe(
        plot.centre,
        &[(radius, height), (0.45 * radius, height + 0.75 * radius), (0.0, height + 1.6 * radius)],
        Material::Tiles.of(ROOFS[0]),
    );
    let tip = height + 1.6 * radius;
    model.rod(
        plot.centre.extend(tip - 0.2),
        plot.centre.extend(tip + 0.9),
        0.03,
        Material::Plain.of(0x55504f),
    );
    model.face(
        &[
            plot.point(0.0, 0.0, tip + 0.9),
            plot.point(0.9, 0.15, tip + 0.68),
            plot.point(0.0, 0.0, tip + 0.45),
        ],
        KERB,
    );
}

fn battlements(model: &mut Model, outline: &[glam::Vec2], height: f32) {
    for merlon in round_about(&offset(outline, -0.2), 0.95_f32.max(5.0 * model.pixel)) {
        model.prism(
            &Rect::centred(merlon, glam::Vec2::splat(0.48)).corners(),
            (height, height + 0.4),
            STONE,
            KERB,
        );
    }
}

pub fn building(model: &mut Model, area: &Area, height: f32, seed: u32) {
    let (plot, outline) = (Plot::of(area), area.outline());
    let plaster = PLASTERS[seed as usize % PLASTERS.len()];
    let storeys = (height / 2.3).floor() * 2.3;
    model.moulding(&outline, &[at(0.0, 0.0), at(0.0, storeys)], Material::Facade.of(plaster));
    model.moulding(
        &outline,
        &[at(0.0, storeys), at(0.0, height)],
        Material::Plain.of(plaster).toned(0.85),
    );
    let fills_plot = matches!(area, Area::Polygon(polygon) if polygon.signed_area() > 3.9 * plot.half.element_product());
    if fills_plot && plot.half.y < 4.5 {
        hipped_roof(model, plot, height, seed);
    } else {
        flat_roof(model, area, height, seed);
    }
}

fn hipped_roof(model: &mut Model, plot: Plot, eaves: f32, seed: u32) {
    let tiles = Material::Tiles.of(ROOFS[(seed >> 8) as usize % ROOFS.len()]);
    let (length, width) = (plot.half.x + 0.18, plot.half.y + 0.18);
    let (ridge, top) = ((length - 0.8 * width).max(0.0), eaves + 0.42 * width);
    model.moulding(
        &plot.rectangle((-length, -width), (length, width)),
        &[at(0.0, eaves - 0.1), at(0.0, eaves)],
        KERB,
    );
    for side in [-1.0, 1.0] {
        let peak = |end: f32| plot.point(end * ridge, 0.0, top);
        let corner = |end: f32, side: f32| plot.point(end * length, side * width, eaves);
        model.face(&[corner(-1.0, side), corner(1.0, side), peak(1.0), peak(-1.0)], tiles);
        model.face(&[corner(side, -1.0), corner(side, 1.0), peak(side)], tiles);
        for (from, to) in [
            (corner(side, -1.0), peak(side)),
            (corner(side, 1.0), peak(side)),
            (plot.point(0.0, 0.0, top), peak(side)),
        ] {
            model.rod(from, to, 0.07, Paint { material: Material::Plain, ..tiles.toned(1.1) });
        }
    }
    let along = ridge * (1.6 * scatter(seed) - 0.8);
    let chimney = plot.rectangle((along - 0.3, 0.25 * width), (along + 0.3, 0.25 * width + 0.45));
    model.prism(&chimney, (eaves, top + 0.35), STONE, KERB);
    model.flat(&offset(&chimney, -0.1), top + 0.36, Material::Plain.of(0x6b5a52));
}

fn flat_roof(model: &mut Model, area: &Area, height: f32, seed: u32) {
    let (plot, outline) = (Plot::of(area), area.outline());
    model.moulding(
        &outline,
        &[
            at(0.08, height - 0.1),
            at(0.08, height + 0.25),
            at(-0.25, height + 0.25),
            at(-0.25, height),
        ],
        KERB,
    );
    model.floor(
        &offset(&outline, -0.25),
        height,
        Material::Cobbles.of(0xd3b699),
        (plot.centre, plot.along),
    );
    let pitch = 3.4_f32.max(plot.half.y / 8.0);
    for (centre, light) in all_over(&offset(&outline, -1.2), plot.along, pitch).zip(seed >> 4..) {
        let skylight = Plot { centre, ..plot }.rectangle((-0.7, -0.45), (0.7, 0.45));
        if scatter(light) < 0.6 && skylight.iter().all(|&corner| area.contains(corner)) {
            model.prism(&skylight, (height, height + 0.2), KERB, KERB);
            model.flat(&offset(&skylight, -0.1), height + 0.21, Material::Plain.of(0x9fb4bd));
        }
    }
}
