//! The lenses that follow fingers in a very large scene, and show the people under them close up.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;
use throng_methods::geometry::centroid;

use super::bindings::SharedLayouts;
use super::frame_inputs::FrameInputs;
use super::gpu::{Gpu, Instances};
use super::marks::Mark;
use super::palette::{NEUTRAL, OFF_WHITE, SHADOW_COLOUR};
use super::pipeline::{PipelineSpec, instance_layout, shader};
use super::projection::{SHADOW_OFFSET, lean};

/// Lenses appear where an adult is less than this many viewport units high.
const MAX_PERSON_UNITS: f32 = 1.0;
/// In a lens an adult is this many units high.
const MAGNIFIED_PERSON_UNITS: f32 = 7.0;
const RADIUS_UNITS: f32 = 14.0;
/// The units between a finger and the rim of its lens, so that the hand does not cover it.
const FINGER_GAP_UNITS: f32 = 6.0;
/// People make room for a finger, so its lens looks at the nearest of them within this many units.
const SEARCH_UNITS: f32 = 12.0;
/// The seconds in which the focus moves most of the way to them.
const FOCUS_SECONDS: f32 = 0.12;
const MAX_LENSES: usize = 4;
const ADULT_HEIGHT_METRES: f32 = 1.75;

/// One lens, as `shaders/lens.wgsl` takes it. Lengths are metres of the ground beneath it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Lens {
    pub centre: Vec2,
    pub radius: f32,
    pub magnification: f32,
    /// The place on the ground that shows at the centre.
    focus: Vec2,
}

impl Lens {
    /// Where a place on the ground shows.
    pub fn magnified(&self, place: Vec2) -> Vec2 {
        self.centre + (place - self.focus) * self.magnification
    }

    /// Whether any part of a person who stands here may show.
    fn shows(&self, feet: Vec2) -> bool {
        feet.distance(self.focus) < self.radius / self.magnification + ADULT_HEIGHT_METRES
    }
}

/// The lenses of a frame, with everything that is drawn for them except the people.
pub struct LensPass {
    pipeline: wgpu::RenderPipeline,
    lenses: Instances<Lens>,
    /// The finger of each lens.
    fingers: Vec<Vec2>,
    /// The finger and the focus of each lens in the last frame, and the simulated time of that frame.
    earlier: Vec<(Vec2, Vec2)>,
    earlier_seconds: f64,
    /// The positions and indices of the people who are near any of the fingers.
    near: Vec<(Vec2, u32)>,
    /// The indices of the people in each lens, from the back to the front.
    shown: Vec<(usize, u32)>,
    /// Each lens's shadow, and the line to the ring that marks its focus.
    pub behind: Instances<Mark>,
    /// The shadows of the people in the lenses.
    pub under_people: Instances<Mark>,
    pub rims: Instances<Mark>,
}

impl LensPass {
    pub fn new(gpu: &Gpu, shared: SharedLayouts<'_>, format: wgpu::TextureFormat) -> Self {
        let (groups, formats) = ([Some(shared.frame), Some(shared.scenery)], [format]);
        let attributes = wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x2];
        let spec = PipelineSpec {
            buffers: vec![instance_layout::<Lens>(&attributes)],
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..PipelineSpec::new("lenses", shader!("scenery_textures", "lens"), &groups, &formats)
        };
        Self {
            pipeline: spec.build(gpu),
            lenses: Instances::new(gpu, "lenses"),
            fingers: Vec::new(),
            earlier: Vec::new(),
            earlier_seconds: 0.0,
            near: Vec::new(),
            shown: Vec::new(),
            behind: Instances::new(gpu, "behind lenses"),
            under_people: Instances::new(gpu, "shadows in lenses"),
            rims: Instances::new(gpu, "rims of lenses"),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.lenses.items.is_empty()
    }

    /// Each person who shows in a lens, with that lens, in the order of drawing.
    pub fn people(&self) -> impl Iterator<Item = (&Lens, usize)> {
        self.shown.iter().map(|&(lens, person)| (&self.lenses.items[lens], person as usize))
    }

    pub fn prepare(&mut self, gpu: &Gpu, inputs: &FrameInputs<'_>) {
        self.place_lenses(inputs);
        self.find_near_people(inputs);
        self.focus(inputs);
        self.choose_shown();
        self.add_marks(inputs);
        if !self.is_empty() {
            self.lenses.upload(gpu);
            [&mut self.behind, &mut self.under_people, &mut self.rims]
                .into_iter()
                .for_each(|marks| marks.upload(gpu));
        }
    }

    /// A lens lies above its finger on a wall, and towards the middle on a table. One that would
    /// overlap an earlier finger's is left out.
    fn place_lenses(&mut self, inputs: &FrameInputs<'_>) {
        let (viewport, lenses) = (&inputs.snapshot.viewport, &mut self.lenses.items);
        let unit = viewport.unit();
        lenses.clear();
        self.fingers.clear();
        if ADULT_HEIGHT_METRES > MAX_PERSON_UNITS * unit {
            return;
        }
        let (radius, distance) = (RADIUS_UNITS * unit, (RADIUS_UNITS + FINGER_GAP_UNITS) * unit);
        let room = viewport.ground.grown(-radius - unit);
        for finger in inputs.fingers {
            let at = viewport.world_from_screen(finger.position);
            let inwards = viewport.ground.centre() - at;
            let wanted = if viewport.is_table {
                (inwards - Vec2::Y * distance).normalize_or(Vec2::NEG_Y)
            } else {
                Vec2::NEG_Y
            };
            let mut centre = room.clamp(at + wanted * distance);
            // At an edge it swings round to the side, and keeps its distance.
            let shortfall = (distance * distance - (centre.y - at.y).powi(2)).max(0.0).sqrt();
            if centre.distance(at) < 0.99 * distance {
                centre = room.clamp(centre.with_x(at.x + shortfall.copysign(inwards.x)));
            }
            if lenses.len() < MAX_LENSES
                && lenses.iter().all(|other| other.centre.distance(centre) > 2.0 * radius)
            {
                self.fingers.push(at);
                lenses.push(Lens {
                    centre,
                    radius,
                    magnification: MAGNIFIED_PERSON_UNITS * unit / ADULT_HEIGHT_METRES,
                    focus: at,
                });
            }
        }
    }

    fn find_near_people(&mut self, inputs: &FrameInputs<'_>) {
        let reach = 1.5 * SEARCH_UNITS * inputs.snapshot.viewport.unit();
        self.near.clear();
        if !self.fingers.is_empty() {
            let people = inputs.snapshot.people.iter().map(|person| person.position).zip(0..);
            self.near.extend(people.filter(|(at, _)| {
                self.fingers.iter().any(|finger| finger.distance_squared(*at) < reach * reach)
            }));
        }
    }

    /// Turns each lens to the people nearest to its finger. It prefers those that it showed last, so
    /// that it does not jump across a clearing.
    fn focus(&mut self, inputs: &FrameInputs<'_>) {
        let (viewport, now) = (&inputs.snapshot.viewport, inputs.simulated_seconds());
        let elapsed = (now - std::mem::replace(&mut self.earlier_seconds, now)).abs() as f32;
        let range = SEARCH_UNITS * viewport.unit();
        let places = || self.near.iter().map(|&(at, _)| at);
        for (lens, &finger) in self.lenses.items.iter_mut().zip(&self.fingers) {
            let earlier = self
                .earlier
                .iter()
                .find(|(at, _)| at.distance(finger) < range)
                .map(|&(_, focus)| focus);
            let cost = |at: &Vec2| {
                at.distance(finger) + 0.5 * earlier.map_or(0.0, |focus| at.distance(focus))
            };
            let nearest = places()
                .filter(|at| at.distance(finger) < range)
                .min_by(|a, b| cost(a).total_cmp(&cost(b)));
            let group = |first: Vec2| {
                centroid(
                    places()
                        .filter(|at| at.distance(first) < 1.3 * lens.radius / lens.magnification),
                )
            };
            let target = nearest.map_or(finger, group)
                - Vec2::Y * lean(viewport) * ADULT_HEIGHT_METRES / 2.0;
            lens.focus = earlier
                .map_or(target, |focus| target.lerp(focus, (-elapsed / FOCUS_SECONDS).exp()));
        }
        self.earlier.clear();
        self.earlier.extend(
            self.fingers.iter().zip(&self.lenses.items).map(|(&finger, lens)| (finger, lens.focus)),
        );
    }

    fn choose_shown(&mut self) {
        let lenses = &self.lenses.items;
        self.near.retain(|&(at, _)| lenses.iter().any(|lens| lens.shows(at)));
        self.near.sort_by(|a, b| a.0.y.total_cmp(&b.0.y));
        self.shown.clear();
        for &(at, person) in &self.near {
            self.shown.extend(
                (0..lenses.len()).filter(|&lens| lenses[lens].shows(at)).map(|lens| (lens, person)),
            );
        }
    }

    fn add_marks(&mut self, inputs: &FrameInputs<'_>) {
        let unit = inputs.snapshot.viewport.unit();
        self.behind.items.clear();
        self.rims.items.clear();
        for &Lens { centre, radius, magnification, focus } in &self.lenses.items {
            let (towards, shown_radius) =
                ((centre - focus).normalize_or_zero(), radius / magnification);
            let behind = [
                Mark::ring(focus, shown_radius, 0.35 * unit, OFF_WHITE, 1.0),
                Mark::dot(centre + SHADOW_OFFSET * 1.5 * unit, radius + unit, SHADOW_COLOUR, 0.5)
                    .softened(1.5 * unit),
                Mark::line([focus + towards * shown_radius, centre], 0.6 * unit, OFF_WHITE, 1.0),
            ];
            let rims = [
                Mark::ring(centre, radius + 0.2 * unit, 1.1 * unit, NEUTRAL, 1.0),
                Mark::ring(centre, radius + 0.2 * unit, 0.7 * unit, OFF_WHITE, 1.0),
            ];
            self.behind.items.extend(behind.map(Mark::on_top));
            self.rims.items.extend(rims.map(Mark::on_top));
        }
        self.under_people.items.clear();
        for &(lens, person) in &self.shown {
            let (lens, person) =
                (&self.lenses.items[lens], &inputs.snapshot.people[person as usize]);
            let feet = lens
                .magnified(person.previous_position.lerp(person.position, inputs.tick_fraction));
            let width = 0.36 * lens.magnification;
            let ends = [feet, feet + SHADOW_OFFSET * 0.5 * lens.magnification];
            if ends.iter().all(|end| end.distance(lens.centre) < lens.radius - width / 2.0) {
                self.under_people.items.push(
                    Mark::line(ends, width, SHADOW_COLOUR, 0.3).softened(0.2 * width).on_top(),
                );
            }
        }
    }

    pub fn draw_ground(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        let instances = self.lenses.bind(pass, 0);
        pass.draw(0..4, instances);
    }
}
