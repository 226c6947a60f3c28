//! What visitors meet: who touches what, and what comes of it.

mod attract;
mod challenge;
mod changing;
mod dock;
mod explainer;
mod flash;
mod gestures;
mod ghost;
mod guide;
mod knock;
mod menus;
mod mode;
mod offer;
mod phrase;
mod presence;
mod rehearsal;
mod shape;
mod sketch;
mod snapshot;
mod stage;
mod stories;
mod styles;
mod teach;

pub use challenge::{Controller, LAYOUTS, MOST_FINGERS, Results, Star, Stint, Task};
pub use dock::{Button, EDGES, Key, Shelf, clear_ground};
pub use flash::{FLASH_LIFE, Flash};
pub use gestures::{Preview, plan as plan_gesture};
pub use ghost::Hand;
pub use guide::{Guide, Message, Sign};
pub use offer::{Activity, Answer, Arrival, Errand, Item, Offer, Today, Wish};
pub use phrase::Phrase;
pub use rehearsal::starter_examples;
pub use snapshot::{CrowdView, Person, Snapshot, Telling};
pub use stage::Stage;
pub use styles::{Collection, Corner, MOST_CORNERS, Mixture, PaletteView};
pub use teach::{Donation, Learnt, Lesson, Receipt, Step, TeachMode};

use std::collections::VecDeque;
use std::sync::Arc;

use glam::{Affine2, Vec2};

use self::challenge::Study;
use self::changing::Change;
use self::dock::Dock;
use self::explainer::Explainer;
use self::gestures::GestureMode;
use self::ghost::Mime;
use self::knock::Knock;
use self::mode::Mode;
use self::presence::Presence;
use self::shape::ShapeMode;
use self::stories::StoriesMode;
use throng_methods::gesture::Recogniser;
use throng_methods::touch::{PanelSize, Phase, Touch, TouchId};
use throng_world::{TICK, TickPhase, World};

/// Seconds: of the warning before the attract loop returns, and before and between hints.
const WARNING: f32 = 10.0;
const HESITATING: f32 = 7.0;
/// Seconds that a participant in the study may think for, and a visit lasts if there is no attract loop.
const STUDY_IDLE: f32 = 240.0;
const VISIT_IDLE: f32 = 60.0;

pub struct Exhibit {
    pub world: World,
    /// The operator's wishes: that collision events are kept for drawing, and styles drawn by lot.
    pub shows_bounds: bool,
    pub random_styles: bool,
    stage: Stage,
    offer: Offer,
    learnt: Learnt,
    today: Today,
    showing: Wish,
    mode: Mode,
    study: Option<Study>,
    explainer: Option<Explainer>,

    dock: Dock,
    /// For each edge, the list that is open and the seconds left until it closes.
    drawers: [Option<(Phrase, f32)>; 4],
    /// The edge of the visitor who chose what is showing.
    edge: usize,
    change: Change,
    /// From 0, clear, to 1, hidden.
    veil: f32,

    presence: Presence,
    /// The fingers on the ground, and where the ground has been touched and how many seconds ago.
    fingers: Vec<(TouchId, Vec2)>,
    recent: VecDeque<(Vec2, f32)>,
    /// Seconds since the ground was touched or the mode changed, the hints since then, and the last.
    hesitation: (f32, usize, Option<Mime>),
    knock: Knock,
    knocked: Option<Affine2>,
    is_paused: bool,
    errands: VecDeque<Errand>,
    flashes: Vec<Flash>,
    /// For whatever is drawn by lot next.
    seed: u64,
}

impl Exhibit {
    /// It offers nothing yet, so there are no buttons and every touch lands on the ground.
    pub fn new(world: World, stage: Stage) -> Self {
        let is_story = world.scene.story.is_some();
        Self {
            world,
            shows_bounds: false,
            random_styles: false,
            stage,
            offer: Offer::default(),
            learnt: Learnt::default(),
            today: Today::default(),
            showing: if is_story { Wish::Story(String::new()) } else { Wish::Shape(String::new()) },
            mode: if is_story {
                Mode::Stories(StoriesMode::default())
            } else {
                Mode::Shape(ShapeMode::default())
            },
            study: None,
            explainer: None,
            dock: Dock::default(),
            drawers: [None; 4],
            edge: 0,
            change: Change::None,
            veil: 0.0,
            presence: Presence::default(),
            fingers: Vec::new(),
            recent: VecDeque::new(),
            hesitation: (0.0, 0, None),
            knock: Knock::default(),
            knocked: None,
            is_paused: false,
            errands: VecDeque::new(),
            flashes: Vec::new(),
            seed: 0,
        }
    }

    /// Opens to visitors, with a scene that has been loaded for `wish`.
    pub fn open(
        first: (Wish, Arrival),
        (offer, learnt, today): (Offer, Learnt, Today),
        panel: PanelSize,
        seed: u64,
    ) -> Self {
        let (wish, Arrival { world, styles }) = first;
        let stage = Stage {
            mounting: offer.mounting,
            ..Stage::new(world.scene.rect(), world.scene.size, panel, offer.is_table)
        };
        let mut exhibit = Self { offer, learnt, today, seed, ..Self::new(world, stage) };
        exhibit.begin(wish, styles);
        exhibit.refresh_dock();
        exhibit
    }

    pub fn start_gestures(&mut self, recogniser: Arc<Recogniser>) {
        self.switch(Mode::Gesture(GestureMode::new(recogniser)));
    }

    /// The window or the panel has changed.
    pub fn restage(&mut self, screen: Vec2, panel: PanelSize) {
        let stage = Stage::new(self.world.scene.rect(), screen, panel, self.stage.is_table);
        self.stage = Stage { mounting: self.offer.mounting, ..stage };
    }

    /// While the operator has the screen, the world goes on and no touch reaches it.
    pub fn pause(&mut self, is_paused: bool) {
        if is_paused && !self.is_paused {
            for (id, at) in std::mem::take(&mut self.fingers) {
                let cancel = Touch {
                    time: 0.0,
                    id,
                    phase: Phase::Cancel,
                    position: self.stage.screen_from_world(at),
                };
                self.mode.touch(&cancel, &self.stage, &mut self.world);
            }
            self.dock.release();
            self.errands.extend(self.presence.tick(0.0).map(Errand::Count));
            (self.presence, self.knock) = Default::default();
        }
        let is_trial =
            self.study.as_ref().is_some_and(|study| matches!(study.task, Task::Trial(_)));
        // A trial that was interrupted starts again.
        if std::mem::replace(&mut self.is_paused, is_paused) != is_paused
            && is_trial
            && !self.is_changing()
        {
            self.continue_study();
        }
    }

    /// Once, after the operator's knock: the map from where touches seem to be to where they are.
    pub fn take_knock(&mut self) -> Option<Affine2> {
        self.knocked.take()
    }

    /// The gesture that a visitor has just donated, once. [`Self::acknowledge`] answers it.
    pub fn take_donation(&mut self) -> Option<Donation> {
        let Mode::Teach(teach) = &mut self.mode else { return None };
        teach.take_donation()
    }

    pub fn today(&self) -> &Today {
        &self.today
    }

    pub fn is_attracting(&self) -> bool {
        matches!(self.mode, Mode::Attract(_))
    }

    pub fn acknowledge(&mut self, receipt: Option<Receipt>) {
        self.errands.extend(receipt.is_some().then_some(Errand::Donated));
        if let Mode::Teach(teach) = &mut self.mode {
            teach.acknowledge(receipt, &self.learnt);
        }
    }

    pub fn learn(&mut self, learnt: Learnt) {
        if let Mode::Gesture(gestures) = &mut self.mode {
            gestures.recogniser = Arc::clone(&learnt.recogniser);
        }
        self.learnt = learnt;
    }

    /// Each is given once. Those that have an answer must get one.
    pub fn take_errand(&mut self) -> Option<Errand> {
        let blend = |mode: &mut Mode| {
            if let Mode::Styles(styles) = mode {
                styles.take_mixture().map(Errand::Blend)
            } else {
                None
            }
        };
        self.errands.pop_front().or_else(|| blend(&mut self.mode))
    }

    /// One tick, with the touches that have come since the last.
    pub fn tick(&mut self, touches: &[Touch], done: impl FnMut(TickPhase)) {
        self.change_scene();
        if !self.is_paused {
            touches.iter().for_each(|touch| self.touch(touch));
            self.knocked = self.knock.tick().inspect(|_| self.presence.disown()).or(self.knocked);
            self.dock.tick().iter().for_each(|button| self.press(button));
            self.mind_the_time();
        }
        if self.mode.tick((&self.offer, &self.learnt), &self.stage, &mut self.world) {
            self.end_round();
        }
        if let Some(explainer) = &mut self.explainer {
            explainer.tick(&self.learnt.recogniser, (self.world.ticks, self.world.seconds()));
        }
        self.refresh_dock();

        let is_random = self.explainer.as_ref().is_some_and(|explainer| explainer.is_random);
        self.world.switches.selection = !self.random_styles && !is_random;
        self.world.fingers.clear();
        self.world.fingers.extend(self.fingers.iter().map(|finger| finger.1));
        self.world.step(done);
        let watched = self.wants_bounds().then_some(&self.world);
        Flash::follow(&mut self.flashes, watched);
    }

    fn wants_bounds(&self) -> bool {
        self.shows_bounds
            || self.explainer.as_ref().is_some_and(|explainer| explainer.topic == Phrase::Bounds)
    }

    fn touch(&mut self, touch: &Touch) {
        let is_real = self.presence.touch(touch, touch.position * self.stage.panel.millimetres());
        if is_real {
            self.knock.touch(touch);
        }
        if matches!(self.mode, Mode::Attract(_)) {
            if !is_real || touch.phase != Phase::Down {
                return;
            }
            self.take_over(touch);
        } else if self.dock.takes(touch, &self.stage) {
            return;
        }
        let at = self.stage.world_from_screen(touch.position);
        match self.fingers.iter().position(|finger| finger.0 == touch.id) {
            Some(finger) if touch.phase.is_end() => drop(self.fingers.remove(finger)),
            Some(finger) => self.fingers[finger].1 = at,
            None if touch.phase == Phase::Down => self.fingers.push((touch.id, at)),
            None => return,
        }
        if is_real && self.presence.idle == 0.0 {
            self.hesitation = (0.0, 0, None);
            self.recent.retain(|recent| recent.0.distance(at) > self.stage.metres(100.0));
            self.recent.push_back((at, 0.0));
        }
        if let Some(explainer) = &mut self.explainer {
            explainer.touch(touch, &self.stage, self.world.seconds());
        }
        self.mode.touch(touch, &self.stage, &mut self.world);
    }

    /// The crowds stay as they are. Fingers that are down count for nothing in the new mode.
    fn switch(&mut self, mode: Mode) {
        self.world.crowds.iter_mut().for_each(|crowd| crowd.formation.grips.clear());
        (self.mode, self.hesitation, self.drawers) = (mode, (0.0, 0, None), [None; 4]);
        self.fingers.clear();
    }

    /// Seconds without a visitor after which the attract loop returns, if it ever does.
    fn idle_limit(&self) -> Option<f32> {
        let limit = self.offer.idle_seconds;
        let least = match &self.mode {
            _ if self.study.is_some() => STUDY_IDLE,
            Mode::Teach(teach) => teach.patience() + WARNING,
            _ => 0.0,
        };
        (limit > 0.0 || self.study.is_some()).then(|| limit.max(least))
    }

    fn mind_the_time(&mut self) {
        let limit = self.idle_limit();
        self.errands.extend(self.presence.tick(limit.unwrap_or(VISIT_IDLE)).map(Errand::Count));
        let is_deserted =
            limit.is_some_and(|limit| self.presence.idle >= limit) && !self.presence.is_unsure();
        if is_deserted
            && !matches!(self.mode, Mode::Attract(_))
            && matches!(self.change, Change::None)
        {
            if self.offer.idle_seconds > 0.0 { self.show(Wish::Attract) } else { self.go_home() }
        }
        for drawer in &mut self.drawers {
            *drawer =
                drawer.map(|(list, left)| (list, left - TICK)).filter(|drawer| drawer.1 > 0.0);
        }
        self.recent.iter_mut().for_each(|recent| recent.1 += TICK);
        self.recent.retain(|recent| recent.1 < changing::REMEMBERED);

        let (seconds, nth, mime) = &mut self.hesitation;
        *seconds += TICK;
        if *seconds > HESITATING && self.study.is_none() && self.explainer.is_none() {
            (*seconds, *mime) = (0.0, self.mode.hint(*nth, &self.stage, &self.world));
            *nth += 1;
        }
    }
}
