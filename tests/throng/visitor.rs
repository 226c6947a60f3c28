//! The whole kiosk but for its window and its threads, and someone who stands at it.

use std::sync::{Arc, Mutex};

use glam::{Affine2, UVec2, Vec2};
use throng::input::Calibration;
use throng::kiosk::{ContentSource, HeadlessKiosk, KioskMessage, KioskSetup, Purpose};
use throng::ui::points_per_screen;
use throng_exhibit::modes::teach::LessonStep;
use throng_exhibit::{
    Button, Edge, Input, OperatorCommand, Request, Response, SceneRequest, Snapshot, Submission,
    TextKey, Today,
};
use throng_formats::library::Library;
use throng_formats::picture::Picture;
use throng_formats::tracks::{TrackSample, TrackWriter};
use throng_methods::touch::{PanelSize, Phase, Touch};
use throng_world::World;

use crate::support::{Script, Workdir};

/// The stars of a game lie by the day's seed, and a test must not depend on the date.
const DAY_SEED: u64 = 1;

/// Each text of the last frame, with its place in points.
#[derive(Clone, Default)]
struct TextReader(Arc<Mutex<Vec<(String, egui::Rect)>>>);

impl egui::Plugin for TextReader {
    fn debug_name(&self) -> &'static str {
        "reader"
    }

    fn output_hook(&mut self, _: &egui::Context, output: &mut egui::FullOutput) {
        let texts = output.shapes.iter().filter_map(|clipped| match &clipped.shape {
            egui::Shape::Text(text) => {
                Some((text.galley.text().into(), text.visual_bounding_rect()))
            }
            _ => None,
        });
        *self.0.lock().unwrap() = texts.collect();
    }
}

pub struct Visitor {
    pub kiosk: HeadlessKiosk,
    /// From where a finger is to where the panel says that it is.
    pub wiring: Affine2,
    /// The edge at which they stand.
    pub edge: Edge,
    /// How many gestures the exhibit has sent to be saved.
    pub donations: u32,
    /// Every touch that the panel has reported.
    pub touches: Vec<Touch>,
    /// If set, it gets a sample of the world ten times a second.
    pub tracks: Option<TrackWriter>,
    screen: UVec2,
    reader: TextReader,
    ticks: u32,
    fingers: u64,
}

impl Visitor {
    pub fn new(dir: &Workdir, settings: &str) -> Self {
        Self::at(dir, settings, UVec2::new(1920, 1080), 0)
    }

    pub fn at(dir: &Workdir, settings: &str, screen: UVec2, seed: u64) -> Self {
        dir.write("settings.ron", settings);
        let source = ContentSource {
            config: Some(dir.path("settings.ron")),
            library: Library::new(Some(dir.path("throng"))),
            ..ContentSource::default()
        };
        let content = source.load_at_start().unwrap();
        let usual =
            if screen.x > screen.y { PanelSize::DEFAULT } else { PanelSize::DEFAULT.turned() };
        let first = content.content.first_request(None, false).unwrap();
        let panel = content.content.settings.panel.size_mm.unwrap_or(usual);
        let setup = KioskSetup { source, content, first, panel, seed, purpose: Purpose::Live };
        let (kiosk, reader) = (HeadlessKiosk::new(setup, screen).unwrap(), TextReader::default());
        kiosk.frontend.visitor_ui.context.add_plugin(reader.clone());
        let mut visitor = Self {
            kiosk,
            wiring: Affine2::IDENTITY,
            edge: Edge::Bottom,
            donations: 0,
            touches: Vec::new(),
            tracks: None,
            screen,
            reader,
            ticks: 0,
            fingers: 0,
        };
        visitor.wait(0.05);
        visitor
    }

    /// Drops what is kept only for the tests, so that it is not taken for a leak.
    pub fn forget(&mut self) {
        self.touches = Vec::new();
        self.kiosk.discard_textures();
    }

    pub fn snapshot(&self) -> Snapshot {
        self.kiosk.exhibit.snapshot()
    }

    pub fn world(&self) -> &World {
        &self.kiosk.exhibit.world
    }

    pub fn seconds(&self) -> f64 {
        self.kiosk.seconds()
    }

    pub fn picture(&mut self) -> Picture {
        self.kiosk.draw(&[]).unwrap()
    }

    /// Changes the scene as the operator would, with no countdown.
    pub fn show(&mut self, request: SceneRequest) {
        self.kiosk.deliver(KioskMessage::Exhibit(Input::Operator(OperatorCommand::Show(request))));
    }

    /// All that can be read, each with its place from 0 to 1.
    pub fn texts(&mut self) -> Vec<(String, egui::Rect)> {
        // egui sizes a new panel in one frame and shows it in the next.
        (0..3).for_each(|_| self.kiosk.update_interface());
        let share = |at: egui::Pos2| (at.to_vec2() / points_per_screen(self.screen)).to_pos2();
        let texts = self.reader.0.lock().unwrap().clone();
        texts
            .into_iter()
            .map(|(text, rect)| (text, egui::Rect { min: share(rect.min), max: share(rect.max) }))
            .collect()
    }

    pub fn reads(&mut self, words: &str) -> bool {
        self.texts().iter().any(|text| text.0.contains(words))
    }

    /// One tick, after which each worker does all that it has been asked.
    pub fn tick(&mut self, touches: &[Touch]) {
        let (calibration, time) =
            (Calibration::new(&self.kiosk.frontend.content.settings.panel), self.seconds());
        let felt = |touch: &Touch| Touch {
            time,
            position: calibration.apply(self.wiring.transform_point2(touch.position)),
            ..*touch
        };
        let touches: Vec<Touch> = touches.iter().map(felt).collect();
        self.touches.extend(&touches);
        let today = self.kiosk.exhibit.today();
        if today.seed != DAY_SEED {
            self.kiosk.deliver(Response::Today(Today { seed: DAY_SEED, ..today.clone() }).into());
        }
        self.kiosk.tick(&touches, |outputs| {
            let is_donation =
                |request: &&Request| matches!(request, Request::Save(Submission::Gesture(_)));
            self.donations += outputs.requests.iter().filter(is_donation).count() as u32;
        });
        self.ticks += 1;
        if let Some(tracks) = self.tracks.as_mut().filter(|_| self.ticks.is_multiple_of(6)) {
            tracks.write(&TrackSample::of(&self.kiosk.exhibit.world)).unwrap();
        }
    }

    pub fn wait(&mut self, seconds: f32) {
        (0..(seconds * 60.0) as u32).for_each(|_| self.tick(&[]));
    }

    pub fn until(&mut self, what: &str, limit: u32, is_done: impl Fn(&Snapshot) -> bool) {
        for _ in 0..10 * limit {
            if is_done(&self.snapshot()) {
                return;
            }
            self.wait(0.1);
        }
        panic!("no {what} in {limit} s");
    }

    /// The touches' times start from 0.
    pub fn play_and(&mut self, mut touches: &[Touch], mut watch: impl FnMut(&mut Self)) {
        self.fingers += 100_000;
        let mut tick = 0.0;
        while !touches.is_empty() {
            let due;
            (due, touches) =
                touches.split_at(touches.partition_point(|touch| touch.time <= tick / 60.0));
            let due: Vec<_> =
                due.iter().map(|touch| Touch { id: touch.id + self.fingers, ..*touch }).collect();
            self.tick(&due);
            watch(self);
            tick += 1.0;
        }
    }

    /// A script in shares of the screen.
    pub fn play(&mut self, script: Script) {
        self.play_and(&script.on(Vec2::ONE), |_| {});
    }

    pub fn on_screen(&self, ground: Vec2) -> (f32, f32) {
        self.snapshot().viewport.screen_from_world(ground).into()
    }

    /// Over the ground, in metres.
    pub fn drag(&mut self, path: &[Vec2], seconds: f64, mut watch: impl FnMut(&World)) {
        let path: Vec<_> = path.iter().map(|&at| self.on_screen(at)).collect();
        let touches = Script::default().stroke((0.0, seconds), &path).on(Vec2::ONE);
        self.play_and(&touches, |visitor| watch(visitor.world()));
    }

    pub fn tap(&mut self, at: Vec2) {
        self.drag(&[at], 0.1, |_| {});
    }

    /// A finger that does only this, in this tick.
    pub fn finger(&mut self, id: u64, phase: Phase, ground: Vec2) {
        self.tick(&[Touch {
            time: 0.0,
            id,
            phase,
            position: self.on_screen(ground).into(),
            palm: None,
        }]);
    }

    /// The button with this word at the visitor's edge, or with `item`, the one of that name in
    /// the list that the word opens.
    pub fn button(&self, word: TextKey, item: Option<&str>) -> Option<Button> {
        self.snapshot().hud.buttons.into_iter().find(|button| {
            let label = &button.spec.label;
            button.edge == self.edge
                && if item.is_some() { label.name() == item } else { label.key() == Some(word) }
        })
    }

    pub fn press(&mut self, word: TextKey) {
        self.tap(self.button(word, None).unwrap_or_else(|| panic!("no {word:?}")).centre);
    }

    /// Waits out any countdown and fade.
    pub fn settle(&mut self) {
        self.wait(0.1);
        self.until("change", 8, |snapshot| {
            snapshot.fade == 0.0
                && snapshot
                    .hud
                    .buttons
                    .iter()
                    .all(|button| button.spec.label.key() != Some(TextKey::Stay))
        });
        self.wait(if self.snapshot().hud.overlay.study_step.is_some() { 0.6 } else { 0.0 });
    }

    pub fn choose(&mut self, word: TextKey) {
        self.press(word);
        self.settle();
    }

    /// From a list, which is opened if need be.
    pub fn pick(&mut self, list: TextKey, name: &str) {
        if self.button(list, Some(name)).is_none() {
            self.press(list);
        }
        self.tap(self.button(list, Some(name)).unwrap_or_else(|| panic!("no {name}")).centre);
        self.settle();
    }

    /// Taps these words in the operator's panel.
    pub fn click(&mut self, words: &str) {
        let texts = self.texts();
        let found = texts
            .iter()
            .rfind(|text| text.0 == words)
            .unwrap_or_else(|| panic!("no {words} in {texts:?}"));
        self.play(Script::default().tap(0.0, (found.1.center().x, found.1.center().y)));
        self.wait(0.05);
    }

    pub fn knock(&mut self) {
        let corners = [(0.03, 0.03), (0.97, 0.03), (0.97, 0.97), (0.03, 0.97)];
        let taps =
            (0..4).fold(Script::default(), |script, nth| script.tap(nth as f64, corners[nth]));
        self.play(taps.stroke((4.0, 6.5), &corners[..1]));
    }

    pub fn enter(&mut self, pin: &str) {
        pin.chars().for_each(|digit| self.click(&digit.to_string()));
        self.click("OK");
    }
}

pub fn is_at(step: LessonStep) -> impl Fn(&Snapshot) -> bool {
    move |snapshot| snapshot.hud.overlay.lesson.as_ref().is_some_and(|lesson| lesson.step == step)
}

/// Answers Teach mode's prompt, as far as the question of consent.
pub fn teach(visitor: &mut Visitor, path: &[Vec2]) {
    visitor.until("prompt", 12, is_at(LessonStep::Ask));
    let throng_exhibit::modes::teach::Pad { centre: pad, radius } =
        visitor.snapshot().hud.overlay.lesson.unwrap().pad;
    visitor.drag(
        &path.iter().map(|at| pad + at * radius).collect::<Vec<_>>(),
        0.2 * path.len() as f64,
        |_| {},
    );
    visitor.until("question", 3, is_at(LessonStep::Decide));
    visitor.wait(0.8);
}
