//! Marks on the ground (nets, trails, the obstacles' field) and over the people (touch rings).

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::gpu::Instances;
use super::pipeline::{Recipe, per_instance, shader};
use super::{Gpu, Shot, frame, gesture_marks, palette, story_marks};
use throng_exhibit::CrowdView;
use throng_methods::geometry::{Pose, Rect, smoothstep};
use throng_methods::touch::TouchId;
use throng_world::TICK;

/// For a finger that holds no crowd.
pub(super) const NEUTRAL: Vec3 = palette::rgb(0x3a3d55);
pub(super) const PAPER: Vec3 = palette::rgb(0xfffaf0);
/// Millimetres: a ring must show round a fingertip.
const RING: f32 = 13.0;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Mark {
    ends: [Vec2; 2],
    radius: f32,
    outline: f32,
    softness: f32,
    /// Scenery that is higher hides it.
    height: f32,
    colour: [u8; 4],
}

impl Mark {
    pub fn line(ends: [Vec2; 2], width: f32, colour: Vec3, alpha: f32) -> Self {
        Self {
            ends,
            radius: width / 2.0,
            outline: 0.0,
            softness: 0.0,
            height: 0.0,
            colour: palette::bytes(colour, alpha),
        }
    }

    pub fn softened(self, softness: f32) -> Self {
        Self { softness, ..self }
    }

    pub fn at_height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    /// In front of all scenery.
    pub fn aloft(self) -> Self {
        self.at_height(100.0)
    }

    pub fn dot(centre: Vec2, radius: f32, colour: Vec3, alpha: f32) -> Self {
        Self::line([centre; 2], 2.0 * radius, colour, alpha)
    }

    pub fn ring(centre: Vec2, radius: f32, outline: f32, colour: Vec3, alpha: f32) -> Self {
        Self { outline, ..Self::dot(centre, radius, colour, alpha) }
    }
}

pub struct Marks {
    pipeline: wgpu::RenderPipeline,
    below: Instances<Mark>,
    above: Instances<Mark>,
}

impl Marks {
    pub fn new(
        gpu: &Gpu,
        groups: [&wgpu::BindGroupLayout; 2],
        format: wgpu::TextureFormat,
    ) -> Self {
        let attributes = wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Unorm8x4];
        let (groups, formats) = (groups.map(Some), [format]);
        let recipe = Recipe {
            buffers: vec![per_instance::<Mark>(&attributes)],
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Recipe::new("marks", shader!("baked", "marks"), &groups, &formats)
        };
        Self {
            pipeline: recipe.build(gpu),
            below: Instances::new(gpu, "ground marks"),
            above: Instances::new(gpu, "rings"),
        }
    }

    pub fn prepare(&mut self, gpu: &Gpu, shot: &Shot<'_>) {
        let (below, above) = (&mut self.below.items, &mut self.above.items);
        below.clear();
        above.clear();
        let unit = shot.snapshot.stage.unit();
        conveyors(shot, below);
        for crowd in &shot.snapshot.crowds {
            if shot.layers.mesh {
                net(crowd, unit, below);
            }
            if shot.layers.fields {
                obstacle_field(crowd, unit, below);
            }
            trails(crowd, unit, below, above);
        }
        assignment(shot, below);
        gesture_marks::pad(shot, below);
        gesture_marks::previews(shot, below, above);
        story_marks::birds(shot, below, above);
        story_marks::bounds(shot, above);
        story_marks::news(shot, above);
        rings(shot, above);
        self.below.upload(gpu);
        self.above.upload(gpu);
    }

    pub fn draw_below(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw(&self.below, pass);
    }

    pub fn draw_above(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.draw(&self.above, pass);
    }

    fn draw(&self, marks: &Instances<Mark>, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        let marks = marks.bind(pass, 0);
        pass.draw(0..4, marks);
    }
}

/// Chevrons that ride each belt at its own speed.
fn conveyors(shot: &Shot<'_>, marks: &mut Vec<Mark>) {
    let snapshot = shot.snapshot;
    let still = snapshot.scene.patches.iter().filter(|patch| patch.route.is_none());
    for patch in still.filter(|patch| patch.footing.carried != Vec2::ZERO) {
        let (heading, speed) = patch.footing.carried.normalize_and_length();
        let belt = Pose { position: patch.area.bounds().centre(), heading };
        let span = Rect::around(patch.area.outline().into_iter().map(|corner| belt.local(corner)));
        let pitch = (4.0 * snapshot.stage.unit()).max(span.size().max_element() / 80.0);
        let rows = (span.size().y / pitch).round().max(1.0);
        let seconds = snapshot.seconds + f64::from(shot.between * TICK);
        let shift = (seconds * f64::from(speed) % f64::from(pitch)) as f32;
        for (column, row) in (0..=(span.size().x / pitch) as u32)
            .flat_map(|column| (0..rows as u32).map(move |row| (column, row)))
        {
            let tip = span.min
                + Vec2::new(
                    column as f32 * pitch + shift,
                    span.size().y * (row as f32 + 0.5) / rows,
                );
            let wing = 0.26 * pitch.min(span.size().y);
            let alpha = 0.7
                * smoothstep(
                    0.5 * wing,
                    1.4 * wing,
                    -patch.area.away(belt.world(tip - Vec2::X * wing / 2.0)).0,
                );
            let arm =
                |side: f32| [tip, tip + Vec2::new(-wing, side * wing)].map(|end| belt.world(end));
            marks.extend([-1.0, 1.0].map(|side| Mark::line(arm(side), 0.3 * wing, PAPER, alpha)));
        }
    }
}

fn net(crowd: &CrowdView, unit: f32, marks: &mut Vec<Mark>) {
    let (ink, bright) = (palette::ink(crowd.hue), 0.5 * (crowd.activity + crowd.grasp));
    marks.extend(
        crowd.strings.iter().map(|&ends| {
            Mark::line(ends, (0.11 + 0.05 * bright) * unit, ink, 0.22 + 0.33 * bright)
        }),
    );
    marks.extend(
        crowd
            .strings
            .iter()
            .flatten()
            .map(|&knot| Mark::dot(knot, 0.2 * unit, ink, 0.04 + 0.1 * bright)),
    );
}

fn obstacle_field(crowd: &CrowdView, unit: f32, marks: &mut Vec<Mark>) {
    let ink = palette::ink(crowd.hue) * 0.8;
    for &(place, push) in &crowd.pushes {
        let alpha = 0.5 * crowd.activity * smoothstep(0.08, 0.5, push.length());
        let tip = place + push * 1.6 * unit;
        marks.extend([
            Mark::line([place, tip], 0.13 * unit, ink, alpha),
            Mark::dot(tip, 0.17 * unit, ink, alpha),
        ]);
    }
}

fn trails(crowd: &CrowdView, unit: f32, below: &mut Vec<Mark>, above: &mut Vec<Mark>) {
    let ink = palette::ink(crowd.hue);
    for &(dot, ahead) in &crowd.dots {
        // A dot shrinks as the crowd comes to use it up.
        let radius = unit * (0.14 + 0.28 * smoothstep(0.0, 14.0 * unit, ahead));
        below.extend([
            Mark::dot(dot, radius + 0.14 * unit, PAPER, 0.6),
            Mark::dot(dot, radius, ink, 1.0),
        ]);
    }
    for &(handle, lifted_at) in &crowd.handles {
        above.extend(
            [Mark::dot(handle, 0.62 * unit, PAPER, 0.9), Mark::dot(handle, 0.42 * unit, ink, 1.0)]
                .map(Mark::aloft),
        );
        let alpha = |end: Vec2| 0.9 * smoothstep(0.0, 4.0 * unit, handle.distance(end));
        below.extend(lifted_at.map(|end| Mark::ring(end, 1.1 * unit, 0.3 * unit, ink, alpha(end))));
    }
}

/// A line from each person to their goal.
fn assignment(shot: &Shot<'_>, marks: &mut Vec<Mark>) {
    let width = 0.12 * shot.snapshot.stage.unit();
    for person in shot.snapshot.people.iter().filter(|_| shot.layers.assignment) {
        let ink = palette::ink(person.looks.hue) * 0.7;
        marks.extend([
            Mark::line([person.to, person.goal], width, ink, 0.7),
            Mark::dot(person.goal, 2.5 * width, ink, 0.9),
        ]);
    }
}

fn rings(shot: &Shot<'_>, marks: &mut Vec<Mark>) {
    let stage = &shot.snapshot.stage;
    let unit = stage.unit();
    let radius = stage.metres(RING).clamp(2.0 * unit, 6.0 * unit);
    let pulse = (frame::clock(shot) / 1.5).fract();
    for &(finger, position) in shot.fingers {
        let holds = |fingers: &[TouchId]| finger.is_some_and(|finger| fingers.contains(&finger));
        let holder =
            shot.snapshot.crowds.iter().find(|crowd| holds(&crowd.fingers)).map(|crowd| crowd.hue);
        let gesturer =
            || shot.snapshot.previews.iter().find(|(_, preview)| holds(&preview.fingers))?.0;
        let ink = holder.or_else(gesturer).map_or(NEUTRAL, palette::ink);
        let centre = stage.world_from_screen(position);
        marks.extend(
            [
                Mark { softness: 0.9 * radius, ..Mark::dot(centre, 1.6 * radius, ink, 0.26) },
                Mark::ring(
                    centre,
                    radius * (1.0 + 1.3 * pulse),
                    0.1 * radius,
                    ink,
                    0.55 * (1.0 - pulse) * smoothstep(0.0, 0.1, pulse),
                ),
                Mark::ring(centre, radius, 0.36 * radius, PAPER, 0.9),
                Mark::ring(centre, radius, 0.19 * radius, ink, 1.0),
                Mark::dot(centre, 0.26 * radius, ink, 1.0),
            ]
            .map(Mark::aloft),
        );
    }
}
