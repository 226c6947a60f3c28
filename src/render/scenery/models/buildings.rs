//! Walls, towers and houses.

use glam::{Vec2, vec2};
use throng_methods::geometry::{Area, Rect, hash_fraction};

use super::paints::PALE_STONE;
use crate::render::scenery::mesh::{SceneryMesh, at};
use crate::render::scenery::outline::{OrientedBox, offset, points_along, points_inside};
use crate::render::scenery::paint::{Material, Paint};

const MASONRY: Paint = Material::Masonry.coloured(0xd8bf9c);
/// The height of one storey of a facade, as in `shaders/materials.wgsl`.
const STOREY_METRES: f32 = 2.3;
const PLASTER_COLOURS: [u32; 5] = [0xf4e6cc, 0xebc9a4, 0xe6bba6, 0xf0dcae, 0xdcdcc8];
const ROOF_COLOURS: [u32; 4] = [0xc48a6a, 0xb98068, 0xcb9872, 0x9a969c];

/// A stone wall with a coping. A high one has battlements.
pub fn wall(mesh: &mut SceneryMesh, area: &Area, height: f32) {
    let outline = area.outline();
    mesh.sweep(&outline, &[at(0.0, 0.0), at(0.0, height - 0.1)], MASONRY);
    mesh.sweep(
        &outline,
        &[at(0.04, height - 0.1), at(0.04, height), at(-0.12, height)],
        PALE_STONE,
    );
    mesh.aligned_polygon(
        &offset(&outline, -0.12),
        height,
        Material::Cobbles.coloured(0xe6d3b4),
        outline[0],
        OrientedBox::around(area).axis,
    );
    if height > 1.8 {
        battlements(mesh, &outline, height);
    }
}

/// A stone tower with a pointed roof and a flag. `height` is that of the eaves.
pub fn tower(mesh: &mut SceneryMesh, area: &Area, height: f32) {
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    mesh.sweep(
        &outline,
        &[
            at(0.0, 0.0),
            at(-0.1, 0.5),
            at(-0.1, height - 0.4),
            at(0.05, height - 0.2),
            at(0.05, height),
        ],
        MASONRY,
    );
    let radius = footprint.half_size.y + 0.3;
    mesh.lathe(
        footprint.centre,
        &[
            at(radius, height),
            at(0.45 * radius, height + 0.75 * radius),
            at(0.0, height + 1.6 * radius),
        ],
        Material::RoofTiles.coloured(ROOF_COLOURS[0]),
    );
    let tip = height + 1.6 * radius;
    mesh.cylinder(
        footprint.centre.extend(tip - 0.2),
        footprint.centre.extend(tip + 0.9),
        0.03,
        Material::Plain.coloured(0x55504f),
    );
    mesh.face(
        &[
            footprint.point(0.0, 0.0, tip + 0.9),
            footprint.point(0.9, 0.15, tip + 0.68),
            footprint.point(0.0, 0.0, tip + 0.45),
        ],
        PALE_STONE,
    );
}

fn battlements(mesh: &mut SceneryMesh, outline: &[Vec2], height: f32) {
    for merlon in points_along(&offset(outline, -0.2), 0.95_f32.max(5.0 * mesh.metres_per_pixel)) {
        mesh.prism(
            &Rect::centred(merlon, Vec2::splat(0.48)).corners(),
            height..height + 0.4,
            MASONRY,
            PALE_STONE,
        );
    }
}

/// A plastered house. A narrow rectangular one has a hipped roof, and any other a flat roof.
pub fn building(mesh: &mut SceneryMesh, area: &Area, height: f32, seed: u32) {
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    let plaster = PLASTER_COLOURS[seed as usize % PLASTER_COLOURS.len()];
    let storeys_height = (height / STOREY_METRES).floor() * STOREY_METRES;
    mesh.sweep(
        &outline,
        &[at(0.0, 0.0), at(0.0, storeys_height)],
        Material::Facade.coloured(plaster),
    );
    mesh.sweep(
        &outline,
        &[at(0.0, storeys_height), at(0.0, height)],
        Material::Plain.coloured(plaster).with_brightness(0.85),
    );
    // A rectangle fills its bounding box, whose area is four times this product.
    let min_area = 3.9 * footprint.half_size.element_product();
    let is_rectangular = matches!(area, Area::Polygon(polygon) if polygon.signed_area() > min_area);
    if is_rectangular && footprint.half_size.y < 4.5 {
        hipped_roof(mesh, footprint, height, seed);
    } else {
        flat_roof(mesh, area, height, seed);
    }
}

/// A tiled roof that slopes to all four sides from the height `eaves`, with a chimney.
fn hipped_roof(mesh: &mut SceneryMesh, footprint: OrientedBox, eaves: f32, seed: u32) {
    let tiles =
        Material::RoofTiles.coloured(ROOF_COLOURS[(seed >> 8) as usize % ROOF_COLOURS.len()]);
    let half_length = footprint.half_size.x + 0.18;
    let half_width = footprint.half_size.y + 0.18;
    let ridge = (half_length - 0.8 * half_width).max(0.0);
    let top = eaves + 0.42 * half_width;
    mesh.sweep(
        &footprint.rectangle(vec2(-half_length, -half_width), vec2(half_length, half_width)),
        &[at(0.0, eaves - 0.1), at(0.0, eaves)],
        PALE_STONE,
    );
    for side in [-1.0, 1.0] {
        let peak = |end: f32| footprint.point(end * ridge, 0.0, top);
        let corner =
            |end: f32, side: f32| footprint.point(end * half_length, side * half_width, eaves);
        mesh.face(&[corner(-1.0, side), corner(1.0, side), peak(1.0), peak(-1.0)], tiles);
        mesh.face(&[corner(side, -1.0), corner(side, 1.0), peak(side)], tiles);
        for (from, to) in [
            (corner(side, -1.0), peak(side)),
            (corner(side, 1.0), peak(side)),
            (footprint.point(0.0, 0.0, top), peak(side)),
        ] {
            mesh.cylinder(
                from,
                to,
                0.07,
                Paint { material: Material::Plain, ..tiles.with_brightness(1.1) },
            );
        }
    }
    let along = ridge * (1.6 * hash_fraction(seed) - 0.8);
    let chimney = footprint.rectangle(
        vec2(along - 0.3, 0.25 * half_width),
        vec2(along + 0.3, 0.25 * half_width + 0.45),
    );
    mesh.prism(&chimney, eaves..top + 0.35, MASONRY, PALE_STONE);
    mesh.polygon(&offset(&chimney, -0.1), top + 0.36, Material::Plain.coloured(0x6b5a52));
}

/// A flat roof with a parapet and skylights.
fn flat_roof(mesh: &mut SceneryMesh, area: &Area, height: f32, seed: u32) {
    let footprint = OrientedBox::around(area);
    let outline = area.outline();
    mesh.sweep(
        &outline,
        &[
            at(0.08, height - 0.1),
            at(0.08, height + 0.25),
            at(-0.25, height + 0.25),
            at(-0.25, height),
        ],
        PALE_STONE,
    );
    mesh.aligned_polygon(
        &offset(&outline, -0.25),
        height,
        Material::Cobbles.coloured(0xd3b699),
        footprint.centre,
        footprint.axis,
    );
    let spacing = 3.4_f32.max(footprint.half_size.y / 8.0);
    for (centre, skylight_seed) in
        points_inside(&offset(&outline, -1.2), footprint.axis, spacing).zip(seed >> 4..)
    {
        let skylight =
            OrientedBox { centre, ..footprint }.rectangle(vec2(-0.7, -0.45), vec2(0.7, 0.45));
        if hash_fraction(skylight_seed) < 0.6
            && skylight.iter().all(|&corner| area.contains(corner))
        {
            mesh.prism(&skylight, height..height + 0.2, PALE_STONE, PALE_STONE);
            mesh.polygon(
                &offset(&skylight, -0.1),
                height + 0.21,
                Material::Plain.coloured(0x9fb4bd),
            );
        }
    }
}
