//! What visitors meet: who touches what, and what comes of it.

mod dock;
mod flash;
mod gestures;
mod phrase;
mod rehearsal;
mod shape;
mod sketch;
mod snapshot;
mod stage;
mod stories;
mod styles;
mod teach;

pub use dock::Button;
pub use flash::{FLASH_LIFE, Flash};
pub use gestures::{Preview, plan as plan_gesture};
pub use phrase::Phrase;
pub use rehearsal::starter_examples;
pub use snapshot::{CrowdView, Person, Snapshot, Telling};
pub use stage::Stage;
pub use styles::{Collection, Corner, MOST_CORNERS, Mixture, PaletteView};
pub use teach::{Donation, Learnt, Lesson, Receipt, Step, TeachMode};

use std::sync::Arc;

use glam::Vec2;

use self::dock::Dock;
use self::gestures::GestureMode;
use self::shape::ShapeMode;
use self::stories::StoriesMode;
use self::styles::StylesMode;
use crate::formation::Figure;
use crate::gesture::Recogniser;
use crate::morph::Model;
use crate::touch::{PanelSize, Phase, Touch, TouchId};
use crate::world::{TICK, TickPhase, World};

/// Seconds that the picture takes to fade out or in when the scene changes.
const FADE: f32 = 0.3;

/// What the buttons can lead to.
#[derive(Clone, Default)]
pub struct Offer {
    pub figures: Vec<Figure>,
    pub gestures: Option<Learnt>,
    /// The seed of the next lesson, if gestures are collected.
    pub teaching: Option<u64>,
    pub stories: usize,
    pub has_styles: bool,
    /// Whether there is a scene for Shape mode to go back to.
    pub has_home: bool,
}

/// Another scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wish {
    Home,
    NextStory,
    Again,
    Teach,
    Styles,
}

/// Work that is too slow for a tick.
pub enum Errand {
    Load(Wish),
    Blend(Mixture),
}

/// Each holds nothing if the errand failed.
pub enum Answer {
    Loaded(Option<Box<Arrival>>),
    Blended(Option<Arc<Model>>),
}

pub struct Arrival {
    pub world: World,
    pub styles: Option<Collection>,
}

/// A scene with a story is played in Stories mode, and any other in Shape or Gesture mode.
enum Mode {
    Shape(ShapeMode),
    Gesture(GestureMode),
    Stories(StoriesMode),
    Styles(Box<StylesMode>),
    Teach(Box<TeachMode>),
}

impl Mode {
    fn buttons(&self, offer: Option<&Offer>) -> Vec<Phrase> {
        let Some(offer) = offer else { return Vec::new() };
        let stories = (Phrase::Stories, offer.stories > 0);
        let styles = (Phrase::Styles, offer.has_styles);
        let teach = (Phrase::Teach, offer.teaching.is_some());
        let buttons: &[(Phrase, bool)] = match self {
            Self::Teach(teach) => return teach.buttons().into(),
            Self::Shape(_) => &[
                (Phrase::Form, !offer.figures.is_empty()),
                (Phrase::Gather, true),
                (Phrase::Gesture, offer.gestures.is_some()),
                styles,
                stories,
                teach,
            ],
            Self::Gesture(_) => {
                &[(Phrase::Gather, true), (Phrase::Shape, true), styles, stories, teach]
            }
            Self::Styles(_) => &[(Phrase::Shape, true), stories, teach],
            Self::Stories(_) => &[
                (Phrase::Block, true),
                (Phrase::Again, true),
                (Phrase::Next, offer.stories > 1),
                (Phrase::Shape, offer.has_home),
            ],
        };
        buttons.iter().filter(|button| button.1).map(|button| button.0).collect()
    }
}

enum Change {
    None,
    Wished(Wish),
    Loading(Wish),
    Loaded(Wish, Box<Arrival>),
}

pub struct Exhibit {
    pub world: World,
    /// Whether collision events are kept for drawing.
    pub shows_bounds: bool,
    stage: Stage,
    offer: Option<Offer>,
    dock: Dock,
    mode: Mode,
    change: Change,
    /// From 0, clear, to 1, hidden.
    veil: f32,
    /// The way that the last button to be pressed reads.
    along: Vec2,
    fingers: Vec<(TouchId, Vec2)>,
    flashes: Vec<Flash>,
}

impl Exhibit {
    /// With no offer there are no buttons, and every touch lands on the ground.
    pub fn new(world: World, stage: Stage, offer: Option<Offer>) -> Self {
        let mode = if world.scene.story.is_some() {
            Mode::Stories(StoriesMode::default())
        } else {
            Mode::Shape(ShapeMode::default())
        };
        let mut exhibit = Self {
            world,
            shows_bounds: false,
            stage,
            offer,
            dock: Dock::default(),
            mode,
            change: Change::None,
            veil: 0.0,
            along: Vec2::X,
            fingers: Vec::new(),
            flashes: Vec::new(),
        };
        exhibit.refresh_dock();
        exhibit
    }

    pub fn start_gestures(&mut self, recogniser: Arc<Recogniser>) {
        self.switch(Mode::Gesture(GestureMode::new(recogniser)));
    }

    pub fn start_styles(&mut self, styles: Collection) {
        if !styles.is_empty() && self.world.story.is_none() && self.world.agents.count() > 0 {
            let mode = StylesMode::new(styles, self.along, &self.stage, &mut self.world);
            self.switch(Mode::Styles(Box::new(mode)));
        }
    }

    /// Nothing happens unless gestures are collected and the scene suits.
    pub fn start_teaching(&mut self) {
        if let Some(Offer { gestures: Some(learnt), teaching: Some(seed), .. }) = &mut self.offer
            && TeachMode::suits(&self.world)
        {
            let teach = TeachMode::new(learnt, self.along, *seed);
            *seed = seed.wrapping_add(1);
            self.switch(Mode::Teach(Box::new(teach)));
        }
    }

    /// The gesture that a visitor has just donated, once. [`Self::acknowledge`] answers it.
    pub fn take_donation(&mut self) -> Option<Donation> {
        let Mode::Teach(teach) = &mut self.mode else { return None };
        teach.take_donation()
    }

    pub fn acknowledge(&mut self, receipt: Option<Receipt>) {
        if let (Mode::Teach(teach), Some(learnt)) = (&mut self.mode, learnt(&self.offer)) {
            teach.acknowledge(receipt, learnt);
        }
    }

    pub fn learn(&mut self, learnt: Learnt) {
        if let Mode::Gesture(gestures) = &mut self.mode {
            gestures.recogniser = Arc::clone(&learnt.recogniser);
        }
        if let Some(offer) = &mut self.offer {
            offer.gestures = Some(learnt);
        }
    }

    /// A lesson's buttons are on its visitor's side alone: nobody else may consent for them.
    fn refresh_dock(&mut self) {
        let side = if let Mode::Teach(teach) = &self.mode { Some(teach.along) } else { None };
        self.dock.offer(&self.stage, self.mode.buttons(self.offer.as_ref()), side);
    }

    /// The crowds stay as they are. Fingers that are down count for nothing in the new mode.
    fn switch(&mut self, mode: Mode) {
        self.world.crowds.iter_mut().for_each(|crowd| crowd.formation.grips.clear());
        self.mode = mode;
        self.refresh_dock();
    }

    /// The window or the panel has changed.
    pub fn restage(&mut self, screen: Vec2, panel: PanelSize) {
        self.stage = Stage::new(self.world.scene.rect(), screen, panel, self.stage.is_table);
        self.dock.arrange(&self.stage);
    }

    /// Each is given once, and must be answered.
    pub fn take_errand(&mut self) -> Option<Errand> {
        if let Change::Wished(wish) = self.change {
            self.change = Change::Loading(wish);
            return Some(Errand::Load(wish));
        }
        let Mode::Styles(styles) = &mut self.mode else { return None };
        styles.take_mixture().map(Errand::Blend)
    }

    /// If a scene could not be loaded, the present one goes on.
    pub fn hear(&mut self, answer: Answer) {
        match (answer, &self.change, &mut self.mode) {
            (Answer::Loaded(arrival), &Change::Loading(wish), _) => {
                self.change = arrival.map_or(Change::None, |arrival| Change::Loaded(wish, arrival));
            }
            (Answer::Blended(model), _, Mode::Styles(styles)) => {
                styles.restyle(model, &mut self.world)
            }
            _ => {}
        }
    }

    /// One tick, with the touches that have come since the last.
    pub fn tick(&mut self, touches: &[Touch], done: impl FnMut(TickPhase)) {
        self.change_scene();
        for touch in touches.iter().filter(|touch| !self.dock.takes(touch, &self.stage)) {
            let at = self.stage.world_from_screen(touch.position);
            match self.fingers.iter().position(|finger| finger.0 == touch.id) {
                Some(finger) if touch.phase.is_end() => drop(self.fingers.remove(finger)),
                Some(finger) => self.fingers[finger].1 = at,
                None => self.fingers.extend((touch.phase == Phase::Down).then_some((touch.id, at))),
            }
            match &mut self.mode {
                Mode::Shape(shape) => shape.touch(touch, &self.stage, &mut self.world),
                Mode::Gesture(gestures) => gestures.touch(touch, &self.stage, &self.world),
                Mode::Stories(stories) => stories.touch(touch, &self.stage, &mut self.world),
                Mode::Styles(styles) => styles.touch(touch, &self.stage, &mut self.world),
                Mode::Teach(teach) => teach.touch(touch, &self.stage, &self.world),
            }
        }
        self.dock.tick().into_iter().for_each(|button| self.press(&button));
        match &mut self.mode {
            Mode::Shape(shape) => shape.tick(&self.stage, &mut self.world),
            Mode::Gesture(gestures) => gestures.tick(&self.stage, &mut self.world),
            Mode::Stories(_) => {}
            Mode::Styles(styles) => styles.tick(&mut self.world),
            Mode::Teach(teach) => {
                if let Some(learnt) = learnt(&self.offer) {
                    teach.tick(&self.stage, &mut self.world, learnt);
                }
            }
        }
        self.refresh_dock();
        self.world.fingers.clear();
        self.world.fingers.extend(self.fingers.iter().map(|finger| finger.1));
        self.world.step(done);
        Flash::follow(&mut self.flashes, self.shows_bounds.then_some(&self.world));
    }

    fn press(&mut self, &Button { phrase, along, .. }: &Button) {
        if let (Mode::Teach(teach), Some(learnt)) = (&mut self.mode, learnt(&self.offer)) {
            if !teach.is_settled() {
                return;
            }
            if phrase != Phrase::Shape {
                return teach.press(phrase, &self.stage, learnt);
            }
        }
        let wish = match phrase {
            Phrase::Form => {
                if let (Mode::Shape(shape), Some(offer)) = (&mut self.mode, &self.offer) {
                    shape.next_figure(&offer.figures, &mut self.world);
                }
                return;
            }
            Phrase::Gather => return self.world.gather(),
            Phrase::Block => return StoriesMode::drop_obstacle(&self.stage, &mut self.world),
            Phrase::Stories | Phrase::Next => Wish::NextStory,
            Phrase::Again => Wish::Again,
            Phrase::Gesture => {
                let recogniser = learnt(&self.offer).map(|learnt| Arc::clone(&learnt.recogniser));
                return recogniser
                    .into_iter()
                    .for_each(|recogniser| self.start_gestures(recogniser));
            }
            Phrase::Shape if matches!(self.mode, Mode::Gesture(_)) => {
                return self.switch(Mode::Shape(ShapeMode::default()));
            }
            Phrase::Shape => Wish::Home,
            Phrase::Teach => Wish::Teach,
            Phrase::Styles => Wish::Styles,
            _ => return,
        };
        if matches!(self.change, Change::None) {
            (self.change, self.along) = (Change::Wished(wish), along);
        }
    }

    fn change_scene(&mut self) {
        let is_changing = !matches!(self.change, Change::None);
        self.veil = (self.veil + if is_changing { TICK } else { -TICK } / FADE).clamp(0.0, 1.0);
        match std::mem::replace(&mut self.change, Change::None) {
            Change::Loaded(wish, arrival) if self.veil == 1.0 => {
                let Arrival { mut world, styles } = *arrival;
                world.switches = self.world.switches;
                let stage = Stage::new(
                    world.scene.rect(),
                    self.stage.view.size(),
                    self.stage.panel,
                    self.stage.is_table,
                );
                *self = Self {
                    veil: 1.0,
                    along: self.along,
                    shows_bounds: self.shows_bounds,
                    ..Self::new(world, stage, self.offer.take())
                };
                if let Some(styles) = styles {
                    self.start_styles(styles);
                } else if wish == Wish::Teach {
                    self.start_teaching();
                }
            }
            change => self.change = change,
        }
    }
}

fn learnt(offer: &Option<Offer>) -> Option<&Learnt> {
    offer.as_ref()?.gestures.as_ref()
}
