//! Teach mode: the crowd performs a motion, and a visitor gives the gesture for it, or does not.
//!
//! Strokes leave this module only in a [`Donation`], and only when Donate is pressed.

mod show;

use std::sync::Arc;

use glam::Vec2;
use rand::SeedableRng;
use rand_pcg::Pcg32;

use self::show::{Show, ring};
use super::gestures::{GestureMode, Preview, ink};
use super::{Phrase, Stage};
use throng_methods::gesture::{Known, Prompt, Recogniser, Segmenter, Stroke};
use throng_methods::touch::{PanelSize, Phase, Touch};
use throng_world::{TICK, World};

/// Seconds without the visitor's touch after which they have walked away: in general, while they
/// decide, and while they copy their code.
const PATIENCE: f32 = 25.0;
const DECIDING: f32 = 35.0;
const COPYING: f32 = 60.0;
/// Seconds for which new buttons do nothing, so that a double tap consents to nothing.
const SETTLING: f32 = 0.6;
/// Seconds after which fingers that are still down are resting, and no gesture.
const LONGEST_GESTURE: f32 = 12.0;
/// Millimetres: the span of one person's hands, and the least radius that they are given.
const SPAN: f32 = 650.0;
const LEAST_PAD: f32 = 150.0;

pub struct Donation {
    pub strokes: Vec<Stroke>,
    pub prompt: Prompt,
    pub panel: PanelSize,
    pub is_table: bool,
    pub begins_visit: bool,
}

/// The answer to a donation that is safe on the disk.
pub struct Receipt {
    pub code: String,
    pub gesture: Option<Arc<Known>>,
}

/// What has been learnt from the store.
#[derive(Clone, Default)]
pub struct Learnt {
    pub recogniser: Arc<Recogniser>,
    /// The answers that each class has had.
    pub counts: [u32; 10],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Watch,
    Ask,
    Decide,
    Saving,
    Thanks,
    NotSaved,
}

/// What the screen shows of a lesson.
#[derive(Clone)]
pub struct Lesson {
    pub step: Step,
    /// Seconds since it began.
    pub age: f32,
    /// The direction in which the visitor reads.
    pub along: Vec2,
    /// Fingers count if they land within this centre and radius.
    pub pad: (Vec2, f32),
    pub code: Option<String>,
    /// Falls from 1 to 0 while the visitor does nothing.
    pub patience: f32,
}

pub struct TeachMode {
    along: Vec2,
    step: Step,
    age: f32,
    idle: f32,
    show: Show,
    segmenter: Segmenter<()>,
    strokes: Vec<Stroke>,
    donation: Option<Donation>,
    /// The visit's code, once it has one.
    code: Option<String>,
    trial: Option<GestureMode>,
    random: Pcg32,
}

impl TeachMode {
    /// Whether a scene has the one crowd that a lesson needs.
    pub fn suits(world: &World) -> bool {
        world.story.is_none() && world.crowds.len() == 1 && world.agents.count() >= 8
    }

    pub fn new(learnt: &Learnt, along: Vec2, seed: u64) -> Self {
        let mut random = Pcg32::seed_from_u64(seed);
        Self {
            along,
            step: Step::Watch,
            age: 0.0,
            idle: 0.0,
            show: Show::new(Prompt::draw(&learnt.counts, None, &mut random), 0.0),
            segmenter: Segmenter::default(),
            strokes: Vec::new(),
            donation: None,
            code: None,
            trial: None,
            random,
        }
    }

    pub fn buttons(&self) -> &'static [Phrase] {
        match self.step {
            Step::Decide => &[Phrase::Donate, Phrase::TryAgain, Phrase::Discard],
            Step::Saving => &[Phrase::Leave],
            _ => &[Phrase::Next, Phrase::Leave],
        }
    }

    pub fn is_settled(&self) -> bool {
        self.age > SETTLING || self.step == Step::Ask
    }

    pub fn presence(&self) -> f32 {
        self.show.presence
    }

    pub fn touch(&mut self, touch: &Touch, stage: &Stage, world: &World) {
        let (centre, radius) = pad(stage, world);
        let lands_on_pad = touch.phase == Phase::Down
            && stage.world_from_screen(touch.position).distance(centre) < radius;
        if lands_on_pad {
            self.idle = 0.0;
        }
        if let Some(trial) = &mut self.trial {
            trial.touch(touch, stage, world);
        } else if self.step == Step::Ask && (lands_on_pad || touch.phase != Phase::Down) {
            let at = touch.position * stage.panel.millimetres();
            self.segmenter.touch(touch, at, world.seconds(), || ((), false));
            // Whoever begins first is the visitor.
            self.segmenter.live.truncate(1);
        }
    }

    pub fn press(&mut self, phrase: Phrase, stage: &Stage, learnt: &Learnt) {
        self.idle = 0.0;
        match (phrase, self.step) {
            (Phrase::Donate, Step::Decide) => {
                self.donation = Some(Donation {
                    strokes: std::mem::take(&mut self.strokes),
                    prompt: self.show.prompt,
                    panel: stage.panel,
                    is_table: stage.is_table,
                    begins_visit: self.code.is_none(),
                });
                self.enter(Step::Saving);
            }
            (Phrase::TryAgain, Step::Decide) => self.enter(Step::Ask),
            (Phrase::Discard, Step::Decide) | (Phrase::Next, _) => self.prompt_anew(learnt),
            _ => {}
        }
    }

    pub fn take_donation(&mut self) -> Option<Donation> {
        self.donation.take()
    }

    /// Nothing if the donation could not be saved.
    pub fn acknowledge(&mut self, receipt: Option<Receipt>, learnt: &Learnt) {
        if self.step != Step::Saving {
            return;
        }
        let Some(Receipt { code, gesture }) = receipt else { return self.enter(Step::NotSaved) };
        self.enter(Step::Thanks);
        self.code = Some(code);
        let recogniser = Recogniser { guest: gesture, ..(*learnt.recogniser).clone() };
        self.trial = Some(GestureMode::new(Arc::new(recogniser)));
        self.show.hand_over();
    }

    pub fn tick(&mut self, stage: &Stage, world: &mut World, learnt: &Learnt) {
        self.age += TICK;
        self.idle += TICK;
        let is_drawing = !self.segmenter.live.is_empty();
        self.show.tick(world, matches!(self.step, Step::Watch | Step::Ask) && !is_drawing);
        if let Some(trial) = &mut self.trial {
            trial.tick(stage, world);
        }
        if let Some(gesture) = self.segmenter.close(world.seconds()).pop() {
            self.enter(Step::Decide);
            self.strokes = gesture.strokes;
        } else if is_drawing && self.idle > LONGEST_GESTURE {
            self.segmenter.live.clear();
        } else if self.step == Step::Watch && self.show.is_seen {
            // The visitor has still done nothing.
            let idle = self.idle;
            self.enter(Step::Ask);
            self.idle = idle;
        } else if self.idle > self.patience() {
            self.code = None;
            self.prompt_anew(learnt);
        }
    }

    pub fn lesson(&self, stage: &Stage, world: &World) -> Lesson {
        Lesson {
            step: self.step,
            age: self.age,
            along: self.along,
            pad: pad(stage, world),
            code: self.code.clone(),
            patience: 1.0 - self.idle / self.patience(),
        }
    }

    /// The gesture as it is made, played back, or tried out.
    pub fn previews(&self, stage: &Stage) -> Vec<Preview> {
        if let Some(trial) = &self.trial {
            return trial.previews(stage).collect();
        }
        let live = self.segmenter.live.iter().map(|gesture| Preview {
            strokes: gesture.strokes.iter().map(|stroke| ink(stage, stroke)).collect(),
            ..Preview::default()
        });
        let length = self.strokes.iter().flatten().map(|point| point.0).fold(0.0, f32::max);
        let moment = self.age % (length + 1.4) - 0.3;
        let played = |stroke: &Stroke| {
            ink(stage, &stroke[..stroke.partition_point(|point| point.0 <= moment).max(1)])
        };
        let strokes: Vec<Vec<Vec2>> = self.strokes.iter().map(played).collect();
        let tips = strokes.iter().map(|stroke| stroke[0]).collect();
        live.chain([Preview { strokes, tips, ..Preview::default() }]).collect()
    }

    /// Seconds without a touch after which the visitor has gone.
    pub fn patience(&self) -> f32 {
        match self.step {
            Step::Watch | Step::Ask | Step::NotSaved => PATIENCE,
            Step::Decide => DECIDING,
            Step::Thanks => COPYING,
            Step::Saving => 2.0 * COPYING,
        }
    }

    fn prompt_anew(&mut self, learnt: &Learnt) {
        let last = Some(self.show.prompt.motion.class);
        let prompt = Prompt::draw(&learnt.counts, last, &mut self.random);
        self.show = Show::new(prompt, self.show.presence);
        self.enter(Step::Watch);
    }

    /// Whatever was drawn is forgotten.
    fn enter(&mut self, step: Step) {
        (self.step, self.age, self.idle) = (step, 0.0, 0.0);
        self.segmenter = Segmenter { live: Vec::new(), reach: SPAN };
        (self.strokes, self.trial) = (Vec::new(), None);
    }
}

fn pad(stage: &Stage, world: &World) -> (Vec2, f32) {
    let (centre, radius) = ring(world);
    (centre, radius.max(stage.metres(LEAST_PAD).min(1.3 * radius)))
}
