//! The whole kiosk but for its window and its threads, and someone who stands at it.

use std::sync::{Arc, Mutex};

use glam::{Affine2, UVec2, Vec2};
use throng::input::Calibration;
use throng::kiosk::{Front, Incoming, Outgoing, Recipe, Report, Staff};
use throng::render::{Lettering, Shot, photograph};
use throng::ui::Readings;
use throng_exhibit::{Button, Phrase, Snapshot};
use throng_formats::library::Library;
use throng_formats::picture::Picture;
use throng_formats::tracks::{Sample, TrackWriter};
use throng_methods::touch::{PanelSize, Phase, Touch};
use throng_world::World;

use crate::support::{Desk, Script};

/// Each text of the last frame, with its place in points.
#[derive(Clone, Default)]
struct Reader(Arc<Mutex<Vec<(String, egui::Rect)>>>);

impl egui::Plugin for Reader {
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
    pub staff: Staff,
    pub front: Front,
    /// From where a finger is to where the panel says that it is.
    pub wiring: Affine2,
    /// The edge at which they stand.
    pub edge: usize,
    pub donations: u32,
    /// All that the panel has felt.
    pub touches: Vec<Touch>,
    /// If set, it gets a sample of the world ten times a second.
    pub tracks: Option<TrackWriter>,
    screen: UVec2,
    panel: PanelSize,
    reader: Reader,
    textures: egui::TexturesDelta,
    ticks: u32,
    fingers: u64,
}

impl Visitor {
    pub fn new(desk: &Desk, settings: &str) -> Self {
        Self::at(desk, settings, UVec2::new(1920, 1080), 0)
    }

    pub fn at(desk: &Desk, settings: &str, screen: UVec2, seed: u64) -> Self {
        desk.write("settings.ron", settings);
        let recipe = Recipe {
            config: Some(desk.path("settings.ron")),
            library: Library::new(Some(desk.path("throng"))),
            ..Recipe::default()
        };
        let programme = recipe.load().unwrap();
        let usual =
            if screen.x > screen.y { PanelSize::DEFAULT } else { PanelSize::DEFAULT.turned() };
        let (first, panel) =
            (programme.first.clone(), programme.settings.panel.size_mm.unwrap_or(usual));
        let staff = Staff::new(recipe, programme, first, panel, seed).unwrap();
        let (front, reader) =
            (Front::new(Arc::clone(&staff.office.steward.programme)), Reader::default());
        front.interface.context.add_plugin(reader.clone());
        front.interface.fit(screen, 1.0);
        let (wiring, textures) = Default::default();
        let mut visitor = Self {
            staff,
            front,
            wiring,
            edge: 0,
            donations: 0,
            touches: Vec::new(),
            tracks: None,
            screen,
            panel,
            reader,
            textures,
            ticks: 0,
            fingers: 0,
        };
        visitor.frame();
        visitor.wait(0.05);
        visitor
    }

    /// Drops what is kept only for the tests, so that it is not taken for a leak.
    pub fn forget(&mut self) {
        self.touches = Vec::new();
        self.textures.clear();
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot::of(&self.staff.floor.exhibit)
    }

    pub fn world(&self) -> &World {
        &self.staff.floor.exhibit.world
    }

    pub fn seconds(&self) -> f64 {
        f64::from(self.ticks) / 60.0
    }

    fn points(&self) -> egui::Vec2 {
        egui::Vec2::from(self.screen.as_vec2().to_array()) * 800.0
            / self.screen.min_element() as f32
    }

    fn frame(&mut self) -> Lettering {
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, self.points()));
        let input =
            egui::RawInput { screen_rect, time: Some(self.seconds()), ..Default::default() };
        let readings = Readings {
            timings: Default::default(),
            frame_time: 0.0,
            device: "a script",
            fingers: &[],
        };
        let mut lettering =
            self.front.frame(input, &Snapshot::of(&self.staff.floor.exhibit), &readings);
        self.textures.append(std::mem::take(&mut lettering.textures));
        let (view, acts) = self.front.post(self.screen, self.panel);
        self.staff.floor.receive(Incoming::View(view));
        acts.into_iter().for_each(|act| self.staff.floor.receive(Incoming::Act(act)));
        lettering
    }

    pub fn picture(&mut self) -> Picture {
        let (snapshot, lettering) = (self.snapshot(), self.frame());
        let layers = self.front.layers(&snapshot);
        let shot =
            Shot { snapshot: &snapshot, between: 1.0, fingers: &[], layers, size: self.screen };
        photograph(&shot, || Lettering { textures: self.textures.clone(), ..lettering }).unwrap()
    }

    /// All that can be read, each with its place from 0 to 1.
    pub fn texts(&mut self) -> Vec<(String, egui::Rect)> {
        // egui sizes a new panel in one frame and shows it in the next.
        (0..3).for_each(|_| drop(self.frame()));
        let share = |at: egui::Pos2| (at.to_vec2() / self.points()).to_pos2();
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
            (Calibration::new(&self.front.programme.settings.panel), self.seconds());
        let felt = |touch: &Touch| Touch {
            time,
            position: calibration.apply(self.wiring.transform_point2(touch.position)),
            ..*touch
        };
        let touches: Vec<Touch> = touches.iter().map(felt).collect();
        self.touches.extend(&touches);
        let Staff { floor, office, archivist } = &mut self.staff;
        floor.tick(&touches, drop);
        let mut outcomes =
            if self.ticks.is_multiple_of(30) { office.look_round() } else { Vec::new() };
        for outgoing in std::mem::take(&mut floor.outbox) {
            match outgoing {
                Outgoing::Job(job) => outcomes.extend(office.work(job)),
                Outgoing::Window(news) => _ = self.front.hear(news),
                Outgoing::Donation(donation, terms) => {
                    self.donations += 1;
                    floor.receive(Incoming::Report(Report::Receipt(
                        archivist.save(donation, &terms),
                    )));
                }
            }
        }
        outcomes.into_iter().for_each(|outcome| floor.receive(Incoming::Outcome(outcome)));
        self.ticks += 1;
        if let Some(tracks) = self.tracks.as_mut().filter(|_| self.ticks.is_multiple_of(6)) {
            tracks.write(&Sample::of(&self.staff.floor.exhibit.world)).unwrap();
        }
        let has_finger = self.front.operator.has_the_screen() && !touches.is_empty();
        if has_finger || self.ticks.is_multiple_of(30) {
            self.frame();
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
        self.snapshot().stage.screen_from_world(ground).into()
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
        self.tick(&[Touch { time: 0.0, id, phase, position: self.on_screen(ground).into() }]);
    }

    pub fn button(&self, phrase: Phrase, item: Option<&str>) -> Option<Button> {
        self.snapshot().guide.buttons.into_iter().find(|button| {
            let name = button.key.item.as_ref().map(|item| item.1.name.as_str());
            (button.edge, button.key.phrase, name) == (self.edge, phrase, item)
        })
    }

    pub fn press(&mut self, phrase: Phrase) {
        self.tap(self.button(phrase, None).unwrap_or_else(|| panic!("no {phrase:?}")).centre);
    }

    /// Waits out any countdown and fade.
    pub fn settle(&mut self) {
        self.wait(0.1);
        self.until("change", 8, |snapshot| {
            snapshot.veil == 0.0
                && snapshot.guide.buttons.iter().all(|button| button.key.phrase != Phrase::Stay)
        });
        self.wait(if self.snapshot().guide.task.is_some() { 0.6 } else { 0.0 });
    }

    pub fn choose(&mut self, phrase: Phrase) {
        self.press(phrase);
        self.settle();
    }

    /// From a list, which is opened if need be.
    pub fn pick(&mut self, list: Phrase, name: &str) {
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
