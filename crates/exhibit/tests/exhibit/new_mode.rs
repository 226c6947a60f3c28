//! A whole new mode in one file, registered and played by touch through the exhibit's tick.
//! `docs/contributing.md` uses it as its example.

use std::sync::Arc;

use glam::Vec2;
use throng_exhibit::{
    ButtonSpec, Catalogue, Event, Exhibit, ExhibitSetup, Icon, Input, Inputs, Label, LoadedScene,
    Mode, ModeButtons, ModeContext, ModeId, ModeSpec, ModeView, Registry, Request, Response,
    SceneList, SceneRequest, SceneSource, Thumbnail,
};
use throng_methods::touch::{Phase, Touch};
use throng_testing::{middle, scene, world};

const SHOO: ModeId = ModeId(&SPEC);

static SPEC: ModeSpec = ModeSpec {
    name: "Shoo",
    summary: "A finger sends the crowd to the far side",
    label: Some(Label::Name { name: "Shoo", icon: Some(DOT) }),
    scenes: SceneSource::Listed(SceneList::FreePlay),
    needs_crowd_styles: false,
    collects: None,
    start: |_, _| Some(Box::new(Shoo { attracts: false })),
};

const DOT: Icon = Icon::new("dot", |pen| pen.dots([Vec2::ZERO], 0.5));
const REVERSE: &str = "Reverse";

struct Shoo {
    attracts: bool,
}

impl Mode for Shoo {
    fn touch(&mut self, touch: &Touch, context: &mut ModeContext<'_>) {
        let (world, at) =
            (&mut *context.world, context.venue.viewport.world_from_screen(touch.position));
        if touch.phase == Phase::Up {
            let goal = if self.attracts { at } else { world.scene.size - at };
            world.crowds[0].call(&world.agents, &world.terrain, touch.id, goal);
            world.crowds[0].formation.grips.lift(touch.id);
        }
    }

    fn buttons(&self, _: &ModeView<'_>) -> ModeButtons {
        let reverse = ButtonSpec::for_mode(Label::Name { name: REVERSE, icon: Some(DOT) }, REVERSE);
        ModeButtons::dock([reverse.lit_if(self.attracts), ButtonSpec::SCENE])
    }

    fn press(&mut self, _: &str, _: usize, _: &mut ModeContext<'_>) {
        self.attracts = !self.attracts;
    }
}

/// The scenes differ in their number of people, which is their name.
fn load(name: &str) -> LoadedScene {
    let world = world(&scene(&format!("(agents: {name}, centre: (32, 18))"), ""));
    LoadedScene { world, styles: Default::default() }
}

/// An exhibit, and a worker that loads its scenes.
struct Harness {
    exhibit: Exhibit,
    inputs: Inputs,
    events: Vec<Event>,
    fingers: u64,
}

impl Harness {
    fn wait(&mut self, ticks: u32) {
        for _ in 0..ticks {
            let outputs = self.exhibit.tick(&mut self.inputs);
            self.events.append(&mut outputs.events);
            for request in outputs.requests.drain(..) {
                let Request::LoadScene(request) = request else { panic!("only scenes are wanted") };
                let scene = Some(Box::new(load(&request.scene)));
                self.inputs
                    .messages
                    .push(Input::Response(Response::SceneLoaded { request, scene }));
            }
        }
    }

    fn tap(&mut self, ground: Vec2) {
        let position = self.exhibit.snapshot().viewport.screen_from_world(ground);
        self.fingers += 1;
        for (time, phase) in [(0.0, Phase::Down), (0.1, Phase::Up)] {
            self.inputs.touches.push(Touch { time, id: self.fingers, phase, position, palm: None });
            self.wait(6);
        }
    }

    fn press(&mut self, name: &str) {
        let buttons = self.exhibit.snapshot().hud.buttons;
        let is_named = |label: &Label| {
            label.name() == Some(name) || label.key().is_some_and(|key| format!("{key:?}") == name)
        };
        self.tap(buttons.iter().find(|button| is_named(&button.spec.label)).expect(name).centre);
    }

    /// Where the crowd comes to rest after a tap.
    fn answer_to(&mut self, tap: Vec2) -> Vec2 {
        self.tap(tap);
        self.wait(15 * 60);
        middle(&self.exhibit.world.agents.position)
    }
}

#[test]
fn a_mode_from_one_file_gets_a_button_touches_tools_and_scenes() {
    let mut registry = Registry::built_in();
    registry.register(SHOO);
    let thumbnail = |name: &str| Arc::new(Thumbnail { name: name.into(), dots: Vec::new() });
    let mut catalogue =
        Catalogue { free_play: vec![thumbnail("16"), thumbnail("25")], ..Catalogue::default() };
    catalogue.modes = registry.available(&catalogue).collect();
    let exhibit = Exhibit::new(ExhibitSetup {
        request: SceneRequest::new(catalogue.modes[0], "16"),
        catalogue,
        is_single_mode: false,
        ..ExhibitSetup::single_scene(load("16").world)
    });
    let mut harness =
        Harness { exhibit, inputs: Inputs::default(), events: Vec::new(), fingers: 0 };
    let (near, far) = (Vec2::new(20.0, 12.0), Vec2::new(44.0, 24.0));

    harness.press("Shoo");
    assert!(harness.answer_to(near).distance(far) < 0.5, "Shape mode would have brought it near");
    harness.events.retain(|event| !matches!(event, Event::World(_)));
    assert!(matches!(harness.events[..], [Event::Tap { at }] if at.distance(near) < 1e-3));
    harness.press(REVERSE);
    assert!(harness.answer_to(near).distance(near) < 0.5);

    harness.press("Scene");
    harness.press("25");
    harness.wait(6 * 60);
    assert_eq!(harness.exhibit.world.agents.count(), 25);
    assert!(harness.answer_to(near).distance(far) < 0.5, "it starts afresh in the new scene");

    harness.press("Shape");
    harness.wait(5 * 60);
    assert!(harness.answer_to(near).distance(near) < 0.5);
}
