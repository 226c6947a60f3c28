//! Going from one scene or mode to another, and never under someone else's hands without warning.

use std::sync::Arc;

use super::attract::Attract;
use super::challenge::{Round, Study};
use super::mode::Mode;
use super::styles::StylesMode;
use super::{
    Activity, Answer, Arrival, Button, Collection, Controller, EDGES, Errand, Exhibit, Phrase,
    Task, TeachMode, Wish,
};
use throng_methods::touch::Touch;
use throng_world::TICK;

/// Seconds that the picture takes to fade out or in, and that a countdown lasts.
const FADE: f32 = 0.3;
const COUNTDOWN: f32 = 4.0;
/// Seconds for which any touch on the ground may be someone else's, and one out of arm's reach is.
const JUST_NOW: f32 = 2.0;
pub const REMEMBERED: f32 = 12.0;
/// Millimetres.
const ARMS_REACH: f32 = 600.0;
/// Seconds of a game, and of one of the study's trials.
const GAME: f32 = 60.0;
const TRIAL: f32 = 180.0;

/// What would upset others who are playing.
#[derive(Clone, PartialEq)]
pub enum Upheaval {
    Show(Wish),
    Gather,
}

pub enum Change {
    None,
    /// With the button that asked for it, and the seconds left.
    Proposed(Upheaval, Button, f32),
    Loading(Wish),
    Loaded(Wish, Box<Arrival>),
}

impl Exhibit {
    /// At once, whoever is playing.
    pub fn show(&mut self, wish: Wish) {
        match &self.change {
            // The answer to the last wish comes first, and this one is asked for then.
            Change::Loading(_) => self.change = Change::Loading(wish),
            _ => {
                self.errands.push_back(Errand::Load(wish.clone()));
                self.change = Change::Loading(wish);
            }
        }
    }

    pub fn start_study(&mut self) {
        self.study = None;
        self.show(Wish::Study("practice".into()));
    }

    /// The first of a mode's scenes, or the present one if that suits.
    pub fn wish_for(&self, activity: Activity) -> Option<Wish> {
        let first = |items: &[Arc<super::Item>]| items.first().map(|item| item.name.clone());
        let ground = || match &self.showing {
            Wish::Shape(name) | Wish::Gesture(name) => Some(name.clone()),
            _ => first(&self.offer.scenes),
        };
        match activity {
            Activity::Shape => ground().map(Wish::Shape),
            Activity::Gesture => ground().map(Wish::Gesture),
            Activity::Styles => Some(Wish::Styles),
            Activity::Stories => first(&self.offer.stories).map(Wish::Story),
            Activity::Teach => Some(Wish::Teach),
            Activity::Challenge => first(&self.offer.layouts).map(Wish::Challenge),
        }
    }

    pub fn go_home(&mut self) {
        let (modes, name) =
            (&self.offer.modes, self.offer.scenes.first().map(|scene| scene.name.clone()));
        let home = name.filter(|_| modes.contains(&Activity::Shape)).map(Wish::Shape);
        self.show(home.or_else(|| self.wish_for(*modes.first()?)).unwrap_or(Wish::Attract));
    }

    pub fn hear(&mut self, answer: Answer) {
        match answer {
            Answer::Loaded(wish, arrival) => match (&self.change, arrival) {
                (Change::Loading(wanted), _) if *wanted != wish => {
                    self.errands.push_back(Errand::Load(wanted.clone()))
                }
                (Change::Loading(_), Some(arrival)) => self.change = Change::Loaded(wish, arrival),
                // The present scene goes on, and is not asked to give way again at once.
                _ => (self.change, self.presence.idle) = (Change::None, 0.0),
            },
            Answer::Blended(model) => {
                if let Mode::Styles(styles) = &mut self.mode {
                    styles.restyle(model, &mut self.world);
                }
            }
            Answer::Filed(code) => {
                let saving = self.study.iter_mut().filter(|study| study.task == Task::Saving);
                saving.for_each(|study| study.task = Task::Done(code.clone()));
            }
            Answer::Today(today) => self.today = today,
            Answer::Reloaded { offer, is_stale } => {
                (self.stage.is_table, self.stage.mounting) = (offer.is_table, offer.mounting);
                self.offer = *offer;
                self.edge *= usize::from(self.stage.is_table);
                let is_gone = self.showing != Wish::Draft
                    && self
                        .showing
                        .activity()
                        .is_some_and(|mode| !self.offer.modes.contains(&mode));
                if is_gone {
                    self.go_home();
                } else if is_stale && self.study.is_none() {
                    self.show(self.showing.clone());
                }
            }
        }
    }

    /// A visitor asks. If anyone else may be playing, they get a countdown and a chance to say no.
    pub(super) fn propose(&mut self, upheaval: Upheaval, button: &Button) {
        let is_others = |&(at, age): &(glam::Vec2, f32)| {
            age < JUST_NOW || at.distance(button.centre) > self.stage.metres(ARMS_REACH)
        };
        let is_shared = !self.fingers.is_empty() || self.recent.iter().any(is_others);
        if matches!(self.change, Change::None) {
            let seconds =
                if is_shared && !matches!(self.mode, Mode::Teach(_)) { COUNTDOWN } else { 0.0 };
            (self.change, self.drawers) =
                (Change::Proposed(upheaval, button.clone(), seconds), [None; 4]);
            self.carry_out();
        }
    }

    fn carry_out(&mut self) {
        let Change::Proposed(upheaval, button, ..=0.0) = &self.change else { return };
        let (upheaval, edge) = (upheaval.clone(), button.edge);
        self.change = Change::None;
        let Upheaval::Show(wish) = upheaval else { return self.world.gather() };
        self.edge = edge;
        // Shape and Gesture share their ground, so the crowds stay as they were left.
        match (&self.showing, &wish) {
            (Wish::Shape(old), Wish::Gesture(new)) | (Wish::Gesture(old), Wish::Shape(new))
                if old == new =>
            {
                self.begin(wish, None)
            }
            _ => self.show(wish),
        }
    }

    /// The first touch has the attract loop's crowd at once, if the venue offers a mode that can use it.
    pub(super) fn take_over(&mut self, touch: &Touch) {
        let offset = self.stage.world_from_screen(touch.position) - self.stage.view.centre();
        let gap = |edge: &usize| {
            EDGES[*edge].perp().abs().dot(self.stage.view.size()) / 2.0
                - EDGES[*edge].perp().dot(offset)
        };
        self.edge = (0..if self.stage.is_table { 4 } else { 1 })
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
            .unwrap_or(0);
        let name = self.showing.scene().to_owned();
        match self.offer.modes.iter().min() {
            Some(Activity::Shape) | None => self.begin(Wish::Shape(name), None),
            Some(Activity::Gesture) => self.begin(Wish::Gesture(name), None),
            Some(_) => {
                self.switch(Mode::Still);
                self.go_home();
            }
        }
    }

    pub(super) fn change_scene(&mut self) {
        if let Change::Proposed(.., left) = &mut self.change {
            *left -= TICK;
        }
        self.carry_out();
        let is_changing = matches!(self.change, Change::Loading(_) | Change::Loaded(..));
        // An edit shows at once.
        let is_draft =
            matches!(&self.change, Change::Loading(Wish::Draft) | Change::Loaded(Wish::Draft, _));
        self.veil = (self.veil + if is_changing && !is_draft { TICK } else { -TICK } / FADE)
            .clamp(0.0, 1.0);
        match std::mem::replace(&mut self.change, Change::None) {
            Change::Loaded(wish, arrival) if self.veil == 1.0 || is_draft => {
                self.world = arrival.world;
                self.restage(self.stage.view.size(), self.stage.panel);
                self.recent.clear();
                self.flashes.clear();
                self.begin(wish, arrival.styles);
            }
            change => self.change = change,
        }
    }

    /// The world is the one for this wish.
    pub(super) fn begin(&mut self, wish: Wish, styles: Option<Collection>) {
        self.seed = self.seed.wrapping_add(1);
        self.study = matches!(wish, Wish::Study(_))
            .then(|| self.study.take().unwrap_or_else(|| Study::new(self.today.participants)));
        self.explainer.take_if(|_| !matches!(wish, Wish::Shape(_) | Wish::Gesture(_)));
        let (along, stage, world) = (EDGES[self.edge], &self.stage, &mut self.world);
        let round = |controller, limit, seed| {
            Mode::Round(Box::new(Round::new(controller, limit, seed, stage, world)))
        };
        let mode = match (&wish, self.study.as_ref().map(|study| &study.task)) {
            _ if world.scene.story.is_some() => Mode::Stories(Default::default()),
            (Wish::Gesture(_), _) => {
                Mode::Gesture(super::GestureMode::new(Arc::clone(&self.learnt.recogniser)))
            }
            (Wish::Teach, _) if TeachMode::suits(world) => {
                Mode::Teach(Box::new(TeachMode::new(&self.learnt, along, self.seed)))
            }
            // Everyone plays the same stars all day, so that the best time means something.
            (Wish::Challenge(_), _) => round(Controller::Touch, GAME, self.today.number),
            (_, Some(&Task::Trial(controller))) => round(controller, TRIAL, self.seed),
            (_, Some(&Task::Practice(controller))) => round(controller, f32::INFINITY, self.seed),
            (Wish::Study(_) | Wish::Draft, _) => Mode::Still,
            (Wish::Attract, _) => Mode::Attract(Attract::default()),
            _ => match styles.filter(|styles| !styles.is_empty() && world.agents.count() > 0) {
                Some(styles) => {
                    Mode::Styles(Box::new(StylesMode::new(styles, along, stage, world)))
                }
                None => Mode::Shape(Default::default()),
            },
        };
        self.switch(mode);
        self.showing = wish;
    }

    pub(super) fn end_round(&mut self) {
        let (Mode::Round(round), false) = (&self.mode, self.is_changing()) else { return };
        match (&mut self.study, &self.showing, round.seconds) {
            (Some(study), ..) if matches!(study.task, Task::Trial(_)) => {
                study.finish_trial(round);
                self.continue_study();
            }
            (None, Wish::Challenge(layout), Some(seconds)) if round.left() == 0 => {
                self.errands.push_back(Errand::Record(layout.clone(), seconds));
            }
            _ => {}
        }
    }

    /// Loads the ground for the study's present task.
    pub(super) fn continue_study(&mut self) {
        if let Some(study) = &self.study {
            self.show(Wish::Study(study.layout().into()));
        }
    }

    /// The button and the seconds of a countdown that is running.
    pub(super) fn countdown(&self) -> Option<(&Button, f32)> {
        if let Change::Proposed(_, button, left) = &self.change {
            Some((button, *left))
        } else {
            None
        }
    }

    pub(super) fn is_changing(&self) -> bool {
        matches!(self.change, Change::Loading(_) | Change::Loaded(..))
    }
}

impl Phrase {
    pub(super) fn activity(self) -> Option<Activity> {
        Activity::ALL.into_iter().find(|activity| activity.phrase() == self)
    }
}
