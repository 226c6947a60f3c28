//! The exhibit and its tick. Each of the other files in this folder has one phase of the tick.

mod commands;
mod idling;
mod menus;
mod messages;
mod receipts;
mod scenes;
mod touches;
mod view;

use throng_methods::touch::PanelSize;
use throng_world::{TickPhase, World};

use crate::catalogue::Catalogue;
use crate::collision_flash::CollisionFlashes;
use crate::dock::Dock;
use crate::effects::Effects;
use crate::event::Event;
use crate::explainer::{Explainer, Topic};
use crate::ground_fingers::GroundFingers;
use crate::hints::Hints;
use crate::inputs::{DisplayOptions, Inputs};
use crate::mode::{Mode, ModeContext, ModeId, ModeView, SceneRequest};
use crate::modes::{attract, editor_preview, shape};
use crate::operator_knock::OperatorKnock;
use crate::outputs::Outputs;
use crate::phantom_spots::PhantomSpots;
use crate::presence::Presence;
use crate::resting_palms::RestingPalms;
use crate::scene_change::{LoadedScene, SceneChanger};
use crate::submissions::Submissions;
use crate::venue::{Learnt, Today, Venue};
use crate::viewport::Viewport;

/// How an exhibit starts.
pub struct ExhibitSetup {
    /// What to show first, and the scene that has been loaded for it.
    pub request: SceneRequest,
    pub scene: LoadedScene,
    pub catalogue: Catalogue,
    pub learnt: Learnt,
    pub today: Today,
    pub panel: PanelSize,
    pub options: DisplayOptions,
    /// The seed for all that the modes draw by lot.
    pub seed: u64,
    /// Runs the first mode by itself, with no dock, hints or idle timeout.
    pub is_single_mode: bool,
}

impl ExhibitSetup {
    /// One scene in Shape mode, or in Stories mode if it has a story, with nothing else on offer.
    /// The panel spans the scene, and every touch lands on the ground.
    pub fn single_scene(world: World) -> Self {
        Self {
            request: SceneRequest::new(shape::MODE, ""),
            scene: LoadedScene { world, styles: Default::default() },
            catalogue: Catalogue::default(),
            learnt: Learnt::default(),
            today: Today::default(),
            panel: PanelSize::DEFAULT,
            options: DisplayOptions::default(),
            seed: 0,
            is_single_mode: true,
        }
    }
}

/// The mode that has the fingers. It differs from the one that was asked for if the scene did not
/// suit that one.
struct RunningMode {
    id: ModeId,
    state: Box<dyn Mode>,
}

/// What is known about the people at the screen.
#[derive(Default)]
struct Visitors {
    presence: Presence,
    phantoms: PhantomSpots,
    fingers: GroundFingers,
    palms: RestingPalms,
    hints: Hints,
}

/// What the operator has set, and their way in.
#[derive(Default)]
struct OperatorState {
    knock: OperatorKnock,
    options: DisplayOptions,
    is_paused: bool,
    is_asleep: bool,
    is_single_mode: bool,
}

/// The whole state of the kiosk's simulation thread.
pub struct Exhibit {
    pub world: World,
    venue: Venue,
    mode: RunningMode,
    scenes: SceneChanger,
    dock: Dock,
    visitors: Visitors,
    submissions: Submissions,
    /// Present while How? is open.
    explainer: Option<Explainer>,
    flashes: CollisionFlashes,
    effects: Effects,
    operator: OperatorState,
    outputs: Outputs,
}

impl Exhibit {
    pub fn new(setup: ExhibitSetup) -> Self {
        let ExhibitSetup { request, scene, catalogue, learnt, today, panel, .. } = setup;
        let viewport = Viewport {
            bottom_mm: catalogue.bottom_mm,
            ..Viewport::spanning(scene.world.scene.rect(), panel, catalogue.is_table)
        };
        let mut exhibit = Self {
            effects: Effects::new(&scene.world, &viewport),
            world: scene.world,
            venue: Venue { viewport, catalogue, learnt, today },
            mode: RunningMode::inert(),
            scenes: SceneChanger::new(request.clone(), setup.seed),
            dock: Dock::default(),
            visitors: Visitors::default(),
            submissions: Submissions::default(),
            explainer: None,
            flashes: CollisionFlashes::default(),
            operator: OperatorState {
                options: setup.options,
                is_single_mode: setup.is_single_mode,
                ..OperatorState::default()
            },
            outputs: Outputs::new(),
        };
        exhibit.start_mode(request, scene.styles);
        exhibit.update_dock();
        exhibit
    }

    /// Runs one tick: takes the queued inputs, and returns requests for the workers and events.
    ///
    /// It reads no clock, file or global random source.
    pub fn tick(&mut self, inputs: &mut Inputs) -> &mut Outputs {
        self.tick_observed(inputs, drop)
    }

    /// The same as [`Self::tick`], and calls `on_phase` as each phase of the world's step ends, so
    /// that the caller can time them.
    pub fn tick_observed(
        &mut self,
        inputs: &mut Inputs,
        on_phase: impl FnMut(TickPhase),
    ) -> &mut Outputs {
        self.outputs.clear();
        for message in inputs.messages.drain(..) {
            self.receive(message);
        }
        for palm in inputs.touches.extract_if(.., |touch| !touch.is_finger()) {
            self.visitors.palms.touch(palm);
        }
        if self.operator.is_asleep && self.is_attracting() && inputs.touches.is_empty() {
            return &mut self.outputs;
        }
        self.advance_scene_change();
        if self.operator.is_paused {
            self.outputs.events.extend(inputs.touches.drain(..).map(Event::OperatorTouch));
        } else {
            self.handle_touches(&inputs.touches);
            self.handle_clicks();
            self.watch_consent();
            self.handle_idling();
            inputs.touches.clear();
        }
        self.with_mode(|mode, context| mode.tick(context));
        if let Some(explainer) = &mut self.explainer {
            explainer.tick(&self.venue.learnt.recogniser, &self.world);
        }
        self.update_dock();
        self.visitors.phantoms.tick(self.dock.asks_for_consent());
        self.step_world(on_phase);
        &mut self.outputs
    }

    pub fn today(&self) -> &Today {
        &self.venue.today
    }

    fn step_world(&mut self, on_phase: impl FnMut(TickPhase)) {
        let explains_by_lot = self.explainer.as_ref().is_some_and(|open| open.random_styles);
        self.world.switches.selection = !self.operator.options.random_styles && !explains_by_lot;
        self.show_hands_to_world();
        self.world.step(on_phase);
        self.outputs.events.extend(self.world.drain_events().map(Event::World));
        self.effects.tick(&self.outputs.events, &self.world, &self.venue.viewport);
        self.flashes.tick();
        if self.shows_bounds() {
            self.flashes.record(&self.world);
        }
    }

    fn shows_bounds(&self) -> bool {
        let is_explained = self.explainer.as_ref().is_some_and(|open| open.topic == Topic::Bounds);
        self.operator.options.shows_bounds || is_explained
    }

    fn is_attracting(&self) -> bool {
        self.mode.id == attract::MODE
    }

    /// Calls the running mode, with the parts of the exhibit that it may use.
    fn with_mode<T>(&mut self, call: impl FnOnce(&mut dyn Mode, &mut ModeContext<'_>) -> T) -> T {
        let mut context = ModeContext {
            world: &mut self.world,
            venue: &self.venue,
            mode: self.mode.id,
            scenes: &mut self.scenes,
            submissions: &mut self.submissions,
            outputs: &mut self.outputs,
        };
        call(self.mode.state.as_mut(), &mut context)
    }

    fn mode_view(&self) -> ModeView<'_> {
        ModeView {
            world: &self.world,
            venue: &self.venue,
            edge: self.scenes.edge,
            scene: &self.scenes.showing.scene,
            is_leaving: self.scenes.is_changing(),
        }
    }
}

impl RunningMode {
    /// A mode with no buttons, in which fingers do nothing.
    fn inert() -> Self {
        Self { id: editor_preview::MODE, state: Box::new(editor_preview::Inert) }
    }
}
