//! Teach mode: the crowd performs a motion, and a visitor shows the gesture that they would use
//! for it. They then read the notice, and may donate the gesture. They may also invent the motion.
//!
//! Strokes leave this mode only when Donate is pressed. It gives no hints, and hides the crowd's
//! mesh and fields, since any of those would suggest a gesture.

mod demonstration;
mod invention;
mod lesson;
mod questionnaire;

use std::sync::Arc;

use glam::Vec2;
pub use lesson::{Lesson, LessonStep, Pad};
use rand::SeedableRng;
use rand_pcg::Pcg32;
use throng_methods::gesture::{
    Class, ClassMotion, GestureDescriptor, HandMeasurements, INVENTED_LABEL, NearestOwner,
    PreparedExample, Prompt, Recogniser, Segmenter, Stroke, Viewpoint, draw_class,
};
use throng_methods::touch::{Phase, Touch};
use throng_world::{TICK, World};

use self::demonstration::Demonstration;
use self::invention::MotionRecorder;
use self::lesson::LIGHT_BULB;
use self::questionnaire::Questionnaire;
use super::gesture::{GesturePreview, GestureReader, LiveGestures, stroke_on_ground};
use super::shape::crowd_under;
use crate::consent::{CollectedData, Donation, Receipt, Submission};
use crate::dock::{ButtonSpec, Command, Menu};
use crate::hud::Overlay;
use crate::icon::{Icon, arc};
use crate::inputs::Response;
use crate::label::Label;
use crate::mode::{
    Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeStart, ModeView, SceneSource,
};
use crate::presence::IDLE_WARNING_SECONDS;
use crate::text_key::TextKey;
use crate::venue::Learnt;
use crate::viewport::Viewport;

pub const MODE: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Teach",
    summary: "Visitors show the gesture that they would use for a motion, and may donate it",
    label: Some(Label::new(TextKey::Teach, MORTARBOARD)),
    scenes: SceneSource::Fixed("teach"),
    needs_crowd_styles: false,
    collects: Some(CollectedData::Gestures),
    start: TeachMode::start,
};

/// Seconds for which new buttons do nothing, so that a double tap cannot consent to anything.
const BUTTON_DELAY: f32 = 0.6;
/// Fingers that are still down after this many seconds are resting, and make no gesture.
const MAX_GESTURE_SECONDS: f32 = 12.0;
/// Fingers that land within this distance belong to one person's gesture.
const HANDS_SPAN_MM: f32 = 650.0;

// The commands of the buttons.
const DONATE: &str = "donate";
const TRY_AGAIN: &str = "try again";
const DISCARD: &str = "discard";
const NEXT: &str = "next prompt";
const INVENT: &str = "invent";
const DONE: &str = "motion done";
/// Its index is that of the answer.
const ANSWER: &str = "answer question";
const SKIP: &str = "skip question";
const LEAVE: &str = "leave teach";

/// Whether a scene has the one crowd that a lesson needs.
pub fn suits(world: &World) -> bool {
    world.story.is_none() && world.crowds.len() == 1 && world.agents.count() >= 8
}

/// After a donation, or as soon as they have invented a gesture, the visitor can try it on the crowd.
struct TryOut {
    /// It knows the donated gesture, whether or not that has been approved.
    recogniser: Recogniser,
    gestures: LiveGestures,
    /// Whether the crowd has yet to obey the gesture as it was first made.
    is_first_due: bool,
}

struct TeachMode {
    step: LessonStep,
    /// Seconds since the step began.
    step_seconds: f32,
    /// Seconds since this visitor last touched the pad or a button. Other people's touches do not count.
    idle_seconds: f32,
    demonstration: Demonstration,
    segmenter: Segmenter<()>,
    /// The gesture that the visitor is deciding about.
    strokes: Vec<Stroke>,
    /// The visit's withdrawal code, once it has one.
    code: Option<String>,
    questionnaire: Questionnaire,
    try_out: Option<TryOut>,
    recorder: MotionRecorder,
    /// The gesture that the visitor has made up for a motion of their own.
    invented: Option<Arc<PreparedExample>>,
    /// The visitor's edge, numbered clockwise from 0 at the bottom.
    edge: u8,
    random: Pcg32,
}

impl Mode for TeachMode {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        let (viewport, world) = (&context.venue.viewport, &mut *context.world);
        let lands_on_pad = touch.phase == Phase::Down
            && Pad::new(viewport, world).contains(viewport.world_from_screen(touch.position));
        if lands_on_pad {
            self.idle_seconds = 0.0;
        }
        if let Some(try_out) = &mut self.try_out {
            try_out.gestures.touch(touch, viewport, world);
        } else if self.step == LessonStep::Invent {
            // The crowd can be led out of the pad, and held again there.
            let at = viewport.world_from_screen(touch.position);
            let is_own = lands_on_pad
                || touch.phase != Phase::Down
                || crowd_under(world, at, viewport).is_some();
            if is_own && self.demonstration.is_ready() {
                self.recorder.touch(touch, viewport, world);
                if touch.phase == Phase::Down {
                    self.idle_seconds = 0.0;
                }
            }
        } else if self.step == LessonStep::Ask && (lands_on_pad || touch.phase != Phase::Down) {
            let at = viewport.millimetres(touch);
            self.segmenter.touch(touch, at, world.seconds(), NearestOwner::default);
            // Whoever begins first is the visitor, and anyone else's gesture is dropped.
            self.segmenter.live.truncate(1);
        }
    }

    fn tick(&mut self, context: &mut ModeContext<'_>) {
        let (venue, world) = (context.venue, &mut *context.world);
        self.step_seconds += TICK;
        self.idle_seconds += TICK;
        let is_drawing = !self.segmenter.live.is_empty();
        let is_prompting = matches!(self.step, LessonStep::Watch | LessonStep::Ask);
        self.demonstration.tick(world, is_prompting && !is_drawing);
        if self.step == LessonStep::Invent && self.demonstration.is_ready() {
            self.recorder.tick(&venue.viewport, world);
        }
        if let Some(TryOut { recogniser, gestures, is_first_due }) = &mut self.try_out {
            if self.demonstration.is_ready() && std::mem::take(is_first_due) {
                let viewpoint = Viewpoint::at_edge(self.edge);
                let reader = GestureReader { recogniser, viewport: &venue.viewport, viewpoint };
                if let Some(plan) = reader.plan(&self.strokes, None, world) {
                    plan.carry_out(world);
                }
            }
            gestures.tick(recogniser, &venue.viewport, world);
        }
        // Whatever one finger draws may be the first stroke of a symbol.
        let may_go_on = |strokes: &[Stroke]| {
            HandMeasurements::of(strokes).is_some_and(|hand| hand.fingers == 1)
        };
        if let Some(gesture) = self.segmenter.close(world.seconds(), may_go_on).pop() {
            self.take_answer(gesture.strokes, &venue.learnt);
        } else if is_drawing && self.idle_seconds > MAX_GESTURE_SECONDS {
            self.segmenter.live.clear();
        } else if self.step == LessonStep::Watch && self.demonstration.has_been_seen {
            // The visitor has done nothing to reach this step, so their idle time runs on.
            let idle_seconds = self.idle_seconds;
            self.enter(LessonStep::Ask);
            self.idle_seconds = idle_seconds;
        } else if self.idle_seconds > self.step.timeout() {
            // The visitor has walked away, and the next one must not see their code.
            self.code = None;
            self.next_prompt(&venue.learnt);
        }
    }

    /// A reaction would suggest what a gesture should be, so there is none until it has been given.
    fn people_notice_hands(&self) -> bool {
        self.try_out.is_some()
    }

    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        let button = |key, icon, name| ButtonSpec::for_mode(Label::new(key, icon), name);
        let leave = button(TextKey::Leave, Icon::CROSS, LEAVE);
        match self.step {
            LessonStep::Decide => ModeButtons::choices([
                button(TextKey::Donate, Icon::CHECK_MARK, DONATE).giving_consent(),
                button(TextKey::TryAgain, Icon::AGAIN, TRY_AGAIN),
                button(TextKey::Discard, Icon::CROSS, DISCARD),
            ]),
            LessonStep::Question => {
                let answers = self
                    .questionnaire
                    .question()
                    .into_iter()
                    .flat_map(|question| &question.answers);
                let choice = |(index, answer): (usize, &Arc<str>)| {
                    ButtonSpec::new(
                        Label::Words(Arc::clone(answer)),
                        Command::Mode { name: ANSWER, index },
                    )
                };
                ModeButtons::Private(Menu {
                    tools: [button(TextKey::Skip, Icon::ARROW, SKIP), leave].into_iter().collect(),
                    choices: answers.enumerate().map(choice).collect(),
                    ..Menu::default()
                })
            }
            LessonStep::Saving => ModeButtons::choices([leave]),
            LessonStep::Invent => ModeButtons::choices([
                button(TextKey::Done, Icon::CHECK_MARK, DONE),
                button(TextKey::Again, Icon::AGAIN, INVENT),
                leave,
            ]),
            _ => ModeButtons::choices([
                button(TextKey::Next, Icon::ARROW, NEXT),
                button(TextKey::Invent, LIGHT_BULB, INVENT),
                leave,
            ]),
        }
    }

    fn press(&mut self, name: &str, index: usize, context: &mut ModeContext<'_>) {
        // Asking has the same buttons as watching, so they are not new.
        if self.step_seconds <= BUTTON_DELAY && self.step != LessonStep::Ask {
            return;
        } else if name == LEAVE {
            return context.go_home();
        }
        self.idle_seconds = 0.0;
        match (name, self.step) {
            (DONATE, LessonStep::Decide) => self.donate(context),
            (ANSWER | SKIP, LessonStep::Question) => {
                self.questionnaire.answer((name == ANSWER).then_some(index));
                self.ask_or_submit(context);
            }
            (TRY_AGAIN, LessonStep::Decide) => {
                if self.try_out.is_some() {
                    self.show(self.demonstration.class.clone(), self.demonstration.prompt.clone());
                }
                self.enter(LessonStep::Ask);
            }
            (INVENT, _) => {
                self.demonstration.clear();
                self.enter(LessonStep::Invent);
            }
            (DONE, LessonStep::Invent) if self.recorder.has_motion() => {
                if let Some(motion) = self.recorder.motion(context.world).map(Arc::new) {
                    let class = Class::added(INVENTED_LABEL, ClassMotion::Own(Arc::clone(&motion)));
                    self.show(class, Prompt::upright(motion, self.edge));
                    self.enter(LessonStep::Ask);
                }
            }
            (DISCARD, LessonStep::Decide) | (NEXT, _) => self.next_prompt(&context.venue.learnt),
            _ => {}
        }
    }

    fn receive(&mut self, response: Response, context: &mut ModeContext<'_>) {
        match (response, self.step) {
            (Response::Saved(Some(receipt)), LessonStep::Saving) => {
                self.thank(receipt, &context.venue.learnt);
            }
            (Response::Saved(None), LessonStep::Saving) => self.enter(LessonStep::NotSaved),
            _ => {}
        }
    }

    fn awaits_receipt(&self) -> bool {
        self.step == LessonStep::Saving
    }

    fn consent_voided(&mut self, context: &mut ModeContext<'_>) {
        self.next_prompt(&context.venue.learnt);
        self.enter(LessonStep::NotSaved);
    }

    fn overlay(&self, overlay: &mut Overlay, view: &ModeView<'_>) {
        let (viewport, scale) = (&view.venue.viewport, self.demonstration.people_scale);
        overlay.lesson = Some(Lesson {
            step: self.step,
            seconds: self.step_seconds,
            pad: Pad::new(viewport, view.world),
            code: self.code.clone(),
            question: self.questionnaire.question().map(|question| Arc::clone(&question.text)),
            time_left: 1.0 - self.idle_seconds / self.step.timeout(),
            is_trying: self.try_out.is_some(),
        });
        overlay.people_scale = Some(scale);
        overlay.hides_formations =
            !((self.try_out.is_some() || self.step == LessonStep::Invent) && scale == 1.0);
        match &self.try_out {
            Some(try_out) => {
                overlay.gestures.extend(try_out.gestures.previews(viewport, view.world));
                if overlay.gestures.is_empty() && self.step == LessonStep::Decide {
                    overlay.gestures.push(self.playback(viewport));
                }
            }
            None => {
                overlay.gestures.extend(self.drawing(viewport).chain([self.playback(viewport)]))
            }
        }
    }

    /// The attract loop must not cut a step short.
    fn idle_timeout(&self, venue: Option<f32>) -> Option<f32> {
        venue.map(|timeout| timeout.max(self.step.timeout() + IDLE_WARNING_SECONDS))
    }
}

impl TeachMode {
    fn start(start: ModeStart, context: &mut ModeContext<'_>) -> Option<Box<dyn Mode>> {
        if !suits(context.world) {
            return None;
        }
        let mut random = Pcg32::seed_from_u64(start.seed);
        let edge = if context.venue.viewport.is_table { context.edge() as u8 } else { 0 };
        let class = draw_class(&context.venue.learnt.counts, None, &mut random);
        let prompt = Prompt::draw(&class, edge, &mut random);
        Some(Box::new(Self {
            step: LessonStep::Watch,
            step_seconds: 0.0,
            idle_seconds: 0.0,
            demonstration: Demonstration::new(class, prompt, 0.0),
            segmenter: Segmenter::default(),
            strokes: Vec::new(),
            code: None,
            questionnaire: Questionnaire::default(),
            try_out: None,
            recorder: MotionRecorder::default(),
            invented: None,
            edge,
            random,
        }))
    }

    fn donate(&mut self, context: &mut ModeContext<'_>) {
        let venue = context.venue;
        self.questionnaire.begin(Donation {
            strokes: std::mem::take(&mut self.strokes),
            label: self.demonstration.class.label().into(),
            prompt: self.demonstration.prompt.clone(),
            panel: venue.viewport.panel,
            is_table: venue.viewport.is_table,
            begins_visit: self.code.is_none(),
            answers: Default::default(),
            terms: Arc::clone(&venue.catalogue.consent.terms),
        });
        self.ask_or_submit(context);
    }

    fn ask_or_submit(&mut self, context: &mut ModeContext<'_>) {
        if self.questionnaire.question().is_some() {
            return self.enter(LessonStep::Question);
        }
        let donation = self.questionnaire.finish();
        let is_sent = donation
            .is_some_and(|donation| context.submit(Submission::Gesture(Box::new(donation))));
        self.enter(if is_sent { LessonStep::Saving } else { LessonStep::NotSaved });
    }

    fn thank(&mut self, receipt: Receipt, learnt: &Learnt) {
        self.enter(LessonStep::Thanks);
        self.code = Some(receipt.code);
        let gesture = self.invented.take().or(receipt.gesture);
        self.begin_try_out(gesture, learnt, false);
    }

    /// The visitor has made their gesture. If the motion is theirs too, the crowd obeys it at once.
    fn take_answer(&mut self, strokes: Vec<Stroke>, learnt: &Learnt) {
        self.enter(LessonStep::Decide);
        let class = &self.demonstration.class;
        if let ClassMotion::Own(motion) = class.motion()
            && class.label() == INVENTED_LABEL
            && let Some(hand) = HandMeasurements::of(&strokes)
        {
            let descriptor = GestureDescriptor::new(&hand, Viewpoint::at_edge(self.edge));
            self.invented = Some(Arc::new(PreparedExample::collected(
                class.clone(),
                descriptor,
                &strokes,
                motion,
            )));
            self.begin_try_out(self.invented.clone(), learnt, true);
        }
        self.strokes = strokes;
    }

    fn begin_try_out(
        &mut self,
        gesture: Option<Arc<PreparedExample>>,
        learnt: &Learnt,
        is_first_due: bool,
    ) {
        let recogniser = Recogniser { trial_example: gesture, ..(*learnt.recogniser).clone() };
        let gestures = LiveGestures::seen_from(Viewpoint::at_edge(self.edge));
        self.try_out = Some(TryOut { recogniser, gestures, is_first_due });
        self.demonstration.hand_over();
    }

    fn next_prompt(&mut self, learnt: &Learnt) {
        let class = draw_class(&learnt.counts, Some(&self.demonstration.class), &mut self.random);
        let prompt = Prompt::draw(&class, self.edge, &mut self.random);
        self.show(class, prompt);
        self.enter(LessonStep::Watch);
    }

    fn show(&mut self, class: Class, prompt: Prompt) {
        self.demonstration = Demonstration::new(class, prompt, self.demonstration.people_scale);
        self.invented = None;
    }

    /// Whatever the visitor has drawn is forgotten at each new step.
    fn enter(&mut self, step: LessonStep) {
        if step != LessonStep::Question {
            self.questionnaire.finish();
        }
        self.step = step;
        self.step_seconds = 0.0;
        self.idle_seconds = 0.0;
        self.segmenter = Segmenter { join_distance_mm: HANDS_SPAN_MM, ..Segmenter::default() };
        self.recorder = MotionRecorder::default();
        self.strokes = Vec::new();
        self.try_out = None;
    }

    /// The gesture that is being made.
    fn drawing(&self, viewport: &Viewport) -> impl Iterator<Item = GesturePreview> {
        self.segmenter.live.iter().map(|gesture| {
            let strokes = gesture.strokes.iter().map(|stroke| stroke_on_ground(viewport, stroke));
            GesturePreview { strokes: strokes.collect(), ..GesturePreview::default() }
        })
    }

    /// The gesture that has been made, played again and again with a pause between.
    fn playback(&self, viewport: &Viewport) -> GesturePreview {
        let length = self.strokes.iter().flatten().map(|point| point.seconds).fold(0.0, f32::max);
        let moment = self.step_seconds % (length + 1.4) - 0.3;
        let so_far = |stroke: &Stroke| {
            let points = stroke.partition_point(|point| point.seconds <= moment).max(1);
            stroke_on_ground(viewport, &stroke[..points])
        };
        let strokes: Vec<Vec<Vec2>> = self.strokes.iter().map(so_far).collect();
        let tips = strokes.iter().map(|stroke| stroke[0]).collect();
        GesturePreview { strokes, tips, ..GesturePreview::default() }
    }
}

const MORTARBOARD: Icon = Icon::new("mortarboard", |pen| {
    pen.outline([(-1.0, -0.25), (0.0, -0.75), (1.0, -0.25), (0.0, 0.25)]);
    let cap = arc(0.0, std::f32::consts::PI).map(|at| at * Vec2::new(0.56, 0.26) + Vec2::Y * 0.5);
    pen.line([Vec2::X * 0.56].into_iter().chain(cap).chain([Vec2::X * -0.56]));
    pen.line([(1.0, -0.25), (1.0, 0.5)]);
});
