//! Ground that is crossed in some other way than walking.

use glam::{Vec2, Vec3};

use super::furniture::{DEEP_WATER, SHALLOW_WATER, TIMBER};
use super::ground::{KERB, paint};
use super::model::{Material, Model, Paint, at};
use super::nature::{BARK, leaves};
use super::outline::{Plot, all_over, hatching, offset, round_about};
use throng_methods::geometry::{Area, any_direction, scatter};
use throng_methods::motion::Action;
use throng_world::scene::{Checkpoint, Patch, Surface};

/// `ground` is what the patch lies in.
pub fn build(model: &mut Model, patch: &Patch, ground: Surface) {
    let (plot, outline) = (Plot::of(&patch.area), patch.area.outline());
    match (patch.footing.action, &patch.area) {
        (Some(Action::Swim), _) => pool(model, &outline, plot, ground),
        (Some(Action::Crawl), _) => net(model, &outline, plot),
        (Some(Action::Duck), &Area::Circle { centre, radius }) => boughs(model, centre, radius),
        (Some(Action::Duck), _) => bars(model, &outline, plot, 1.35, 1.3),
        (Some(Action::Jump), _) => bars(model, &outline, plot, 0.4, 3.0),
        (Some(Action::ClimbUp), _) => platform(model, &outline),
        (Some(Action::ClimbDown), _) => pit(model, &outline, plot),
        (None, _) if patch.footing.carried != Vec2::ZERO => belt(model, &outline),
        (None | Some(Action::Fight), _) => model.flat(&outline, 0.0, Material::Grain.of(0xa9bcc0)),
    }
    if patch.footing.one_way != Vec2::ZERO && patch.footing.carried == Vec2::ZERO {
        arrows(model, &outline, plot, patch.footing.one_way);
    }
}

/// Its moving chevrons are marks.
fn belt(model: &mut Model, outline: &[Vec2]) {
    model.flat(outline, 0.0, Material::Grain.of(0x6c6f78));
    model.moulding(
        outline,
        &[at(0.18, 0.0), at(0.18, 0.05), at(0.0, 0.05)],
        Material::Plain.of(0xd5d6d2),
    );
    model.band(outline, [at(0.0, 0.0), at(-0.08, 0.0)], [Material::Plain.of(0xd9c07a); 2]);
}

fn arrows(model: &mut Model, outline: &[Vec2], plot: Plot, way: Vec2) {
    let size = plot.half.y.min(1.0).max(plot.half.y / 10.0);
    model.band(outline, [at(0.0, 0.0), at(-0.08, 0.0)], [KERB; 2]);
    for centre in all_over(outline, way, 2.4 * size) {
        let corners = [
            (-0.7, -0.14),
            (0.1, -0.14),
            (0.1, -0.45),
            (0.7, 0.0),
            (0.1, 0.45),
            (0.1, 0.14),
            (-0.7, 0.14),
        ];
        model.flat(&corners.map(|corner| centre + way.rotate(corner.into()) * size), 0.01, KERB);
    }
}

/// A medallion in the ground, with the figure set into it in studs.
pub fn checkpoint(model: &mut Model, checkpoint: &Checkpoint) {
    let (plot, outline) = (Plot::of(&checkpoint.area), checkpoint.area.outline());
    let inlay = Material::Plain.of(0xa5794e);
    model.flat(&outline, 0.0, KERB);
    model.band(&outline, [at(0.0, 0.0), at(-0.12, 0.0)], [inlay; 2]);
    model.band(&outline, [at(-0.22, 0.0), at(-0.26, 0.0)], [inlay; 2]);
    let studs = checkpoint.figure.lay_out(121, (1.0, 1.0), Vec2::X, Vec2::MAX).slots;
    let scale = 0.74 * plot.half.y / studs.iter().map(|stud| stud.length()).fold(1.0, f32::max);
    for stud in studs {
        model.lathe(plot.centre + stud * scale, &[(0.44 * scale, 0.0), (0.0, 0.0)], inlay);
    }
}

fn pool(model: &mut Model, outline: &[Vec2], plot: Plot, ground: Surface) {
    let rim: f32 = super::outline::sides(outline).map(|(a, b)| a.distance(b)).sum();
    let area: f32 = super::outline::sides(outline)
        .map(|(a, b)| (a - plot.centre).perp_dot(b - plot.centre) / 2.0)
        .sum();
    let shelf = (0.7 * area / rim).min(1.1);
    model.flat(outline, 0.0, DEEP_WATER);
    model.band(outline, [at(0.0, 0.0), at(-shelf, 0.0)], [SHALLOW_WATER, DEEP_WATER]);
    if !matches!(ground, Surface::Grass | Surface::Earth) {
        return model.moulding(
            outline,
            &[at(0.28, 0.0), at(0.28, 0.1), at(0.0, 0.1), at(0.0, 0.0)],
            KERB,
        );
    }
    let shingle = Paint { colour: paint(Surface::Sand).colour * 0.92, ..paint(ground) };
    model.band(outline, [at(0.55, 0.0), at(0.0, 0.0)], [paint(ground), shingle]);
    for (place, pebble) in
        round_about(&offset(outline, 0.1), 0.45_f32.max(6.0 * model.pixel)).into_iter().zip(0..)
    {
        let size = 0.22 * scatter(pebble).powi(3) + 0.05;
        let stone = Material::Grain.of(0xc9c0b0).toned(0.85 + 0.2 * scatter(!pebble));
        model.blob(
            (place + any_direction(pebble) * 0.18).extend(0.0),
            Vec3::new(1.2, 1.0, 0.6) * size,
            stone,
        );
    }
}

fn net(model: &mut Model, outline: &[Vec2], plot: Plot) {
    const HEIGHT: f32 = 0.85;
    let rope = Material::Plain.of(0x6e6248);
    model.flat(outline, 0.0, paint(Surface::Earth));
    let pitch = 0.5_f32.max(7.0 * model.pixel);
    for along in
        [Vec2::ONE, Vec2::new(1.0, -1.0)].map(|diagonal| plot.along.rotate(diagonal.normalize()))
    {
        for [a, b] in hatching(outline, along, pitch) {
            let sagging = |step: u32| {
                let t = step as f32 / 6.0;
                a.lerp(b, t).extend(HEIGHT - (0.04 * a.distance(b)).min(0.16) * 4.0 * t * (1.0 - t))
            };
            (0..6).for_each(|step| model.rod(sagging(step), sagging(step + 1), 0.018, rope));
        }
    }
    for (a, b) in super::outline::sides(outline) {
        model.rod(a.extend(HEIGHT), b.extend(HEIGHT), 0.035, rope);
    }
    round_about(outline, 2.4).into_iter().for_each(|foot| post(model, foot, HEIGHT + 0.15));
}

/// Low branches spreading from whatever stands in the middle.
fn boughs(model: &mut Model, centre: Vec2, radius: f32) {
    let seed = centre.x.to_bits() ^ centre.y.to_bits().rotate_left(9);
    model.lathe(centre, &[(0.1, 0.0), (0.08, 1.8), (0.0, 1.85)], BARK);
    for bough in 0..7 {
        let luck = |which: u32| scatter(seed ^ (bough * 16 + which));
        let out =
            Vec2::from_angle(0.9 * bough as f32 + 0.5 * luck(0)) * radius * (0.8 + 0.15 * luck(1));
        let along = |t: f32| (centre + out * t).extend(1.75 - 0.35 * t * t);
        model.rod(along(0.0), along(1.0), 0.04, BARK);
        for tuft in 0..9 {
            let aside =
                (out.perp() * (0.2 + 0.05 * tuft as f32) * (luck(tuft + 2) - 0.5)).extend(0.05);
            let size = radius.min(3.0) * (0.09 + 0.06 * luck(tuft + 8));
            model.blob(
                along(0.3 + 0.085 * tuft as f32) + aside,
                Vec3::new(size, size, 0.55 * size),
                leaves(seed).toned(0.98 + 0.2 * luck(tuft + 3)),
            );
        }
    }
}

/// Striped poles on posts: low ones to jump, high ones to duck under.
fn bars(model: &mut Model, outline: &[Vec2], plot: Plot, height: f32, pitch: f32) {
    model.flat(outline, 0.0, paint(Surface::Sand));
    model.band(outline, [at(0.0, 0.0), at(-0.07, 0.0)], [KERB; 2]);
    let pole = Material::Stripes.of(if height < 1.0 { 0xbf6f5c } else { 0x6f8aa8 });
    for [a, b] in hatching(outline, plot.along, pitch) {
        model.rod(a.extend(height), b.extend(height), 0.075, pole);
        let spans = (a.distance(b) / 4.0).ceil();
        (0..=spans as u32)
            .for_each(|span| post(model, a.lerp(b, span as f32 / spans), height + 0.15));
    }
}

fn platform(model: &mut Model, outline: &[Vec2]) {
    let top = Action::ClimbUp.level();
    model.prism(outline, (0.0, top), TIMBER.toned(0.92), TIMBER.toned(1.1));
    model.moulding(
        outline,
        &[at(0.03, top - 0.14), at(0.03, top + 0.02), at(-0.16, top + 0.02)],
        Material::Grain.of(0x9c7650),
    );
    round_about(outline, 1.6).into_iter().for_each(|foot| post(model, foot, top + 0.03));
}

/// Painted flat, but with its true depth in the relief, so that people sink into it.
fn pit(model: &mut Model, outline: &[Vec2], plot: Plot) {
    let floor = Material::Sunken.of(0xd9bf92);
    model.flat(outline, 0.0, floor);
    model.band(
        outline,
        [at(0.0, 0.0), at(-0.6_f32.min(0.6 * plot.half.y), 0.0)],
        [Material::Sunken.of(0x8f7459), floor],
    );
    for (a, b) in super::outline::sides(&offset(outline, 0.08)) {
        model.rod(a.extend(0.02), b.extend(0.02), 0.11, Material::Grain.of(0x9c7650));
    }
}

fn post(model: &mut Model, foot: Vec2, height: f32) {
    model.lathe(
        foot,
        &[(0.085, 0.0), (0.085, height), (0.0, height + 0.02)],
        Material::Grain.of(0xa07c55),
    );
}
