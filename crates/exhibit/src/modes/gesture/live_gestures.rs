//! Follows gestures while they are being made. It previews what each would do, and carries it out
//! when the fingers have lifted.

use glam::Vec2;
use throng_methods::gesture::{
    GestureDescriptor, HandMeasurements, LiveGesture, NearestOwner, Recogniser, Segmenter, Stroke,
    StrokePoint, Viewpoint,
};
use throng_methods::touch::{Phase, Touch, TouchId};
use throng_world::scene::Hue;
use throng_world::{CrowdId, World};

use super::head_start::HeadStart;
use super::plan::GestureReader;
use crate::modes::shape::{crowd_under, nearest_crowd};
use crate::viewport::Viewport;

/// Ticks from one forecast to the next. Live gestures take turns, so the cost does not grow with
/// their number.
const FORECAST_INTERVAL: u64 = 5;
/// A stroke is drawn with about this many points at the most.
const DRAWN_POINTS: usize = 64;

/// A gesture as it is drawn. Places are metres on the ground.
#[derive(Clone, Default)]
pub struct GesturePreview {
    /// The colours of the crowd that it is meant for.
    pub hue: Option<Hue>,
    /// The fingers that are still down.
    pub fingers: Vec<TouchId>,
    /// Each runs from the finger backwards.
    pub strokes: Vec<Vec<Vec2>>,
    /// When a recording is played back, where its fingers are.
    pub tips: Vec<Vec2>,
    /// The paths that some of the crowd would take if the fingers lifted now.
    pub ghost_paths: Vec<Vec<Vec2>>,
}

/// What a live gesture would do if it ended now.
struct Forecast {
    gesture: TouchId,
    paths: Vec<Vec<Vec2>>,
}

#[derive(Default)]
pub(crate) struct LiveGestures {
    segmenter: Segmenter<Option<CrowdId>>,
    forecasts: Vec<Forecast>,
    head_starts: Vec<HeadStart>,
    /// Where everyone who gestures stands, if that is known.
    viewpoint: Option<Viewpoint>,
}

impl LiveGestures {
    /// For one visitor, whose place is known.
    pub(crate) fn seen_from(viewpoint: Viewpoint) -> Self {
        Self { viewpoint: Some(viewpoint), ..Self::default() }
    }

    pub(crate) fn touch(&mut self, touch: &Touch, viewport: &Viewport, world: &mut World) {
        // A new touch on a crowd overrides what is left of the last gesture.
        if touch.phase == Phase::Down
            && let Some(crowd) =
                crowd_under(world, viewport.world_from_screen(touch.position), viewport)
        {
            world.crowds[crowd].stop_motion();
        }
        let owner = || {
            let at = viewport.world_from_screen(touch.position);
            let under = crowd_under(world, at, viewport);
            let nearest = under.or_else(|| nearest_crowd(world, at, |_, _| true));
            NearestOwner {
                owner: nearest.map(|crowd| world.crowds[crowd].id),
                is_under_finger: under.is_some(),
            }
        };
        self.segmenter.touch(touch, viewport.millimetres(touch), world.seconds(), owner);
    }

    pub(crate) fn tick(&mut self, recogniser: &Recogniser, viewport: &Viewport, world: &mut World) {
        let known = self.viewpoint;
        let reader = |strokes: &[Stroke]| GestureReader {
            recogniser,
            viewport,
            viewpoint: known
                .unwrap_or_else(|| Viewpoint::guess(strokes, viewport.panel, viewport.is_table)),
        };
        let may_go_on = |strokes: &[Stroke]| {
            HandMeasurements::of(strokes).is_some_and(|hand| {
                recogniser.may_go_on(&GestureDescriptor::new(&hand, reader(strokes).viewpoint))
            })
        };
        for gesture in self.segmenter.close(world.seconds(), may_go_on) {
            let start = self.head_starts.extract_if(.., |start| start.gesture == gesture.id).next();
            let reader = reader(&gesture.strokes);
            match reader.plan(&gesture.strokes, start.as_ref(), world) {
                Some(plan) => plan.carry_out(world),
                None => {
                    start.iter().for_each(|start| start.undo(world));
                    show_puzzlement(&gesture, reader.viewpoint, world);
                }
            }
        }
        let live = &self.segmenter.live;
        for gesture in live {
            if self.head_starts.iter().all(|start| start.gesture != gesture.id) {
                self.head_starts.extend(HeadStart::begin(gesture, viewport, world));
            }
        }
        self.forecasts.retain(|forecast| live.iter().any(|gesture| gesture.id == forecast.gesture));
        if world.ticks.is_multiple_of(FORECAST_INTERVAL) && !live.is_empty() {
            let gesture = &live[(world.ticks / FORECAST_INTERVAL) as usize % live.len()];
            let start = self.head_starts.iter().find(|start| start.gesture == gesture.id);
            let plan = reader(&gesture.strokes).plan(&gesture.strokes, start, world);
            let paths = plan.map(|plan| plan.ghost_paths(world)).unwrap_or_default();
            self.forecasts.retain(|forecast| forecast.gesture != gesture.id);
            self.forecasts.push(Forecast { gesture: gesture.id, paths });
        }
    }

    pub(crate) fn previews(
        &self,
        viewport: &Viewport,
        world: &World,
    ) -> impl Iterator<Item = GesturePreview> {
        self.segmenter.live.iter().map(|gesture| {
            let crowd = world.crowds.iter().find(|crowd| Some(crowd.id) == gesture.owner);
            let forecast = self.forecasts.iter().find(|forecast| forecast.gesture == gesture.id);
            let strokes = gesture.strokes.iter().map(|stroke| stroke_on_ground(viewport, stroke));
            GesturePreview {
                hue: crowd.map(|crowd| crowd.hue),
                fingers: gesture.fingers().collect(),
                strokes: strokes.collect(),
                tips: Vec::new(),
                ghost_paths: forecast.map(|forecast| forecast.paths.clone()).unwrap_or_default(),
            }
        })
    }
}

/// A tap or a hold needs no such answer, because people have already reacted to the finger.
fn show_puzzlement(
    gesture: &LiveGesture<Option<CrowdId>>,
    viewpoint: Viewpoint,
    world: &mut World,
) {
    if HandMeasurements::of(&gesture.strokes).is_some_and(|hand| !hand.is_hold)
        && let Some(crowd) = world.crowds.iter().position(|crowd| Some(crowd.id) == gesture.owner)
    {
        world.puzzle(crowd, viewpoint.likeliest());
    }
}

/// A stroke as it is drawn on the ground: thinned out, and from the finger backwards.
pub(crate) fn stroke_on_ground(viewport: &Viewport, stroke: &[StrokePoint]) -> Vec<Vec2> {
    let points = stroke.iter().rev().step_by(1 + stroke.len() / DRAWN_POINTS);
    points.map(|point| viewport.world_from_glass(point.position)).collect()
}
