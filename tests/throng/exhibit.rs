//! The exhibit as visitors meet it, by touch alone.

use glam::{UVec2, Vec2};
use rand::RngExt;
use throng_exhibit::modes::teach::LessonStep;
use throng_exhibit::modes::{attract, study};
use throng_exhibit::{Edge, Registry, Snapshot, TextKey, Topic};
use throng_methods::geometry::Rect;
use throng_methods::touch::Phase;
use throng_testing::sample;

use crate::support::{SMALL, Script, Workdir, can_draw, json_lines, middle, random};
use crate::visitor::{Visitor, is_at, teach};

pub const TABLE: &str = "Settings(display: (mount: Table))";

fn centre(visitor: &Visitor, crowd: usize) -> Vec2 {
    let world = visitor.world();
    let members = world.crowds[crowd].members.iter();
    middle(&members.map(|&member| world.agents.position[member as usize]).collect::<Vec<_>>())
}

#[test]
fn a_two_minute_visit_goes_through_every_mode() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, "Settings(idle_seconds: 40)");
    visitor.until("attract loop", 42, |snapshot| snapshot.is_attracting && snapshot.fade == 0.0);
    visitor.until("ghost hand", 20, |snapshot| !snapshot.hud.overlay.hands.is_empty());
    let word = Rect::bounding(visitor.world().agents.position.iter().copied());
    assert!(
        word.size().x > 3.0 * word.size().y && word.min.x > 1.0 && word.max.x < 47.0,
        "{word:?}"
    );
    let began = visitor.seconds();

    // The very first finger has the crowd.
    let from = centre(&visitor, 0);
    visitor.drag(&[from, from + Vec2::Y * 6.0], 1.0, |_| {});
    visitor.wait(5.0);
    assert!(!visitor.snapshot().is_attracting && centre(&visitor, 0).y > from.y + 4.0);
    visitor.pick(TextKey::Scene, "quarters");
    visitor.pick(TextKey::Form, "Star");
    visitor.wait(4.0);
    visitor.press(TextKey::How);
    for topic in
        [Topic::Mesh, Topic::Assignment, Topic::Fields, Topic::Bounds, Topic::NearestGestures]
    {
        visitor.press(topic.label().key().unwrap());
        assert_eq!(visitor.snapshot().hud.topic, Some(topic));
        assert_eq!(visitor.snapshot().bounds.is_empty(), topic != Topic::Bounds);
        visitor.wait(1.5);
    }
    visitor.choose(TextKey::Gesture);
    let from = centre(&visitor, 1);
    visitor.drag(&[from, from + Vec2::X * 7.0], 0.6, |_| {});
    visitor.wait(7.0);
    assert!(
        centre(&visitor, 1).x > from.x + 4.0 && !visitor.snapshot().hud.nearest_gestures.is_empty()
    );

    visitor.choose(TextKey::Styles);
    let palette = visitor.snapshot().hud.overlay.palette.unwrap();
    visitor.drag(&[palette.puck, palette.centre], 1.0, |_| {});
    visitor.wait(10.0);
    assert!(visitor.snapshot().hud.overlay.palette.unwrap().puck.distance(palette.centre) < 0.2);

    visitor.choose(TextKey::Stories);
    assert!(visitor.world().scene.story.is_some());
    visitor.wait(8.0);
    visitor.pick(TextKey::Scene, "birds");
    visitor.wait(8.0);
    assert!(!visitor.snapshot().birds.is_empty());

    visitor.choose(TextKey::Teach);
    teach(&mut visitor, &[Vec2::ZERO, Vec2::X * 0.3, Vec2::X * 0.6]);
    visitor.press(TextKey::Donate);
    visitor.until("thanks", 2, is_at(LessonStep::Thanks));
    visitor.wait(4.0);
    visitor.choose(TextKey::Leave);

    visitor.choose(TextKey::Challenge);
    for star in visitor.snapshot().hud.overlay.stars {
        if visitor.seconds() < began + 114.0 {
            visitor.drag(&[centre(&visitor, 0), star.at], 1.0, |_| {});
            visitor.wait(7.0);
        }
    }
    assert!(visitor.snapshot().hud.overlay.stars.iter().any(|star| star.collected_ago.is_some()));
    visitor.press(TextKey::Shape);
    // A visit lasts until its last touch.
    let stay = visitor.seconds() - began;
    println!("the visit took {stay:.0} s");
    assert!((110.0..130.0).contains(&stay));

    visitor.until("warning", 32, |snapshot| {
        snapshot.hud.signs.iter().any(|sign| sign.message.sentence.key == TextKey::StillThere)
    });
    visitor.until("attract loop", 12, |snapshot| snapshot.is_attracting);
    assert_eq!(json_lines(&dir.succeeds("gestures export --format jsonl")).len(), 1);
    let days = throng_formats::counts::Counts::load(&dir.path("throng")).unwrap().days;
    let day = days.values().next().unwrap();
    assert!(day.visits == 1 && (day.seconds as f64 - stay).abs() < 3.0);
}

#[test]
fn four_visitors_at_four_edges_steer_four_crowds_at_once() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, TABLE);
    visitor.edge = Edge::Top;
    visitor.pick(TextKey::Scene, "quarters");
    let moves = [(6.0, -0.5), (0.5, 4.0), (-6.0, 0.5), (-0.5, -4.0)].map(Vec2::from);
    let starts = [0, 1, 2, 3].map(|crowd| centre(&visitor, crowd));
    let stroke = |script: Script, crowd: usize| {
        script.stroke(
            (0.0, 2.0),
            &[starts[crowd], starts[crowd] + moves[crowd]].map(|at| visitor.on_screen(at)),
        )
    };
    // Meanwhile a fifth finger opens a list at the right.
    let form = visitor.snapshot().hud.buttons.into_iter().find(|button| {
        (button.edge, button.spec.label.key()) == (Edge::Right, Some(TextKey::Form))
    });
    let script =
        (0..4).fold(Script::default(), stroke).tap(1.0, visitor.on_screen(form.unwrap().centre));
    visitor.play(script);
    visitor.wait(8.0);
    for crowd in 0..4 {
        let off = centre(&visitor, crowd).distance(starts[crowd] + moves[crowd]);
        println!("crowd {crowd} ends {off:.2} m from its finger");
        assert!(off < 0.5);
    }
    let snapshot = visitor.snapshot();
    for button in &snapshot.hud.buttons {
        let outwards = button.centre - snapshot.viewport.ground.centre();
        assert!(button.edge.along().perp().dot(outwards) > 7.0, "its words face its own edge");
        assert!(button.spec.label.name().is_none() || button.edge == Edge::Right);
    }
    assert!(snapshot.hud.buttons.iter().any(|button| button.spec.label.name().is_some()));
}

#[test]
fn nobody_changes_the_scene_under_another_without_a_countdown_that_they_can_stop() {
    let dir = Workdir::new();
    let mut visitor = Visitor::new(&dir, TABLE);
    visitor.finger(1, Phase::Down, centre(&visitor, 0));
    visitor.press(TextKey::Stories);
    let is_counting = |sign: &&throng_exhibit::Sign| sign.message.sentence.key == TextKey::Changing;
    assert_eq!(visitor.snapshot().hud.signs.iter().filter(is_counting).count(), 4);
    visitor.wait(2.0);
    visitor.edge = Edge::Top;
    visitor.press(TextKey::Stay);
    visitor.wait(5.0);
    assert!(visitor.world().scene.story.is_none());
    visitor.press(TextKey::Stories);
    visitor.wait(3.5);
    assert!(visitor.world().scene.story.is_none());
    visitor.wait(1.5);
    assert!(visitor.world().scene.story.is_some());
}

#[test]
fn stuck_and_flickering_contacts_are_no_visitors_and_a_hesitant_one_gets_a_hint() {
    let dir = Workdir::new();
    dir.write("small.ron", SMALL);
    let mut visitor = Visitor::new(&dir, "Settings(scene: \"small.ron\", idle_seconds: 15)");
    visitor.tap(Vec2::new(10.0, 5.0));
    visitor.until("hint", 10, |snapshot| !snapshot.hud.overlay.hands.is_empty());
    let stuck = Script::default().stroke((0.0, 50.0), &[(0.3, 0.3)]);
    let faults = (0..50).fold(stuck, |script, second| script.tap(f64::from(second), (0.7, 0.4)));
    let mut seen = Vec::new();
    visitor.play_and(&faults.on(Vec2::ONE), |visitor| {
        seen.extend((visitor.world().ticks % 30 == 0).then(|| visitor.snapshot().is_attracting));
    });
    seen.dedup();
    assert_eq!(seen, [false, true]);
    visitor.finger(1, Phase::Down, Vec2::new(9.0, 20.0));
    assert!(!visitor.snapshot().is_attracting);
}

#[test]
fn random_touches_never_open_the_panel_or_store_without_donate_and_end_in_the_attract_loop() {
    let mut modes = std::collections::BTreeSet::new();
    let (mut asked, mut stored) = (0, 0);
    for seed in 0..6 {
        let (dir, random) = (Workdir::new(), &mut random(seed));
        dir.write("small.ron", SMALL);
        let mount = ["Wall", "Table"][seed as usize % 2];
        let settings = format!(
            r#"Settings(scene: "small.ron", scenes: ["quarters"], stories: ["race"], idle_seconds: 15, pin: "2468", display: (mount: {mount}))"#
        );
        let mut visitor = Visitor::at(&dir, &settings, UVec2::new(1920, 1080), seed);
        let mode = Registry::built_in().dock_modes().nth(seed as usize).unwrap();
        visitor.choose(mode.label.as_ref().unwrap().key().unwrap());
        if seed == 4 {
            teach(&mut visitor, &[Vec2::ZERO, Vec2::X * 0.5]);
        }
        for _ in 0..sample(8, 40) {
            let hud = visitor.snapshot().hud;
            let (mut script, mut may_donate) = (Script::default(), false);
            modes.extend(
                hud.buttons
                    .iter()
                    .filter(|button| button.spec.is_lit)
                    .filter_map(|button| button.spec.label.key()),
            );
            asked += u32::from(hud.overlay.lesson.is_some());
            for _ in 0..random.random_range(1..5) {
                let anywhere = Vec2::from(random.random::<[f32; 2]>());
                let button = hud.buttons.get(random.random_range(0..=hud.buttons.len()));
                let from = match (random.random_range(0..6), button) {
                    (0, Some(button)) => visitor.on_screen(button.centre).into(),
                    (1 | 2, _) => anywhere.round().lerp(anywhere, 0.1),
                    _ => anywhere,
                };
                let to = if random.random() { from } else { random.random::<[f32; 2]>().into() };
                let start = random.random_range(0.0..0.5);
                script = script.stroke(
                    (start, start + 2.5 * random.random::<f64>().powi(4)),
                    &[from.into(), to.into()],
                );
                let at = visitor.snapshot().viewport.world_from_screen(from);
                may_donate |= hud.buttons.iter().any(|button| {
                    button.spec.label.key() == Some(TextKey::Donate)
                        && bounds(button).grown(0.2 * button.size.y).contains(at)
                });
            }
            let before = visitor.donations;
            visitor.play_and(&script.on(Vec2::ONE), |visitor| {
                assert!(!visitor.kiosk.frontend.operator.has_the_screen())
            });
            assert!(visitor.donations == before || may_donate, "seed {seed}");
        }
        visitor.until("attract loop", 80, |snapshot| snapshot.is_attracting);
        assert_eq!(
            json_lines(&dir.succeeds("gestures export --format jsonl")).len(),
            visitor.donations as usize
        );
        stored += visitor.donations;
    }
    println!(
        "of the bursts of random touches, {asked} came in Teach mode, {stored} stored, lit {modes:?}"
    );
    assert!(asked > 0 && modes.len() >= 5);
}

fn bounds(button: &throng_exhibit::Button) -> Rect {
    Rect::centred(button.centre, button.edge.along().rotate(button.size).abs())
}

#[test]
fn on_a_wall_every_button_is_within_reach_of_a_child_or_a_wheelchair() {
    let dir = Workdir::new();
    dir.write("small.ron", SMALL);
    for (bottom, height) in [(0.0, 2000.0), (200.0, 1200.0), (700.0, 680.0), (850.0, 680.0)] {
        let settings = format!(
            r#"Settings(scene: "small.ron", display: (bottom_mm: {bottom:?}), panel: (size_mm: ({:?}, {height:?})))"#,
            height * 16.0_f32 / 9.0
        );
        let mut visitor = Visitor::new(&dir, &settings);
        visitor.press(TextKey::Scene);
        let Snapshot { viewport, hud, .. } = visitor.snapshot();
        assert!(hud.buttons.len() > 15);
        for edge in hud.buttons.iter().map(bounds).flat_map(|rect| [rect.min, rect.max]) {
            let above_floor = bottom + height * (1.0 - viewport.screen_from_world(edge).y);
            assert!((380.0..=1015.0).contains(&above_floor), "{above_floor} mm from {bottom}");
        }
    }
}

/// Calls `look` with every screen that a visitor can come to.
fn tour(visitor: &mut Visitor, mut look: impl FnMut(&mut Visitor, &str)) {
    let from = centre(visitor, 0);
    visitor.drag(&[from, from + Vec2::new(5.0, -2.0)], 0.5, |_| {});
    visitor.press(TextKey::Form);
    visitor.wait(0.5);
    look(visitor, "shape");
    visitor.press(TextKey::Gesture);
    look(visitor, "countdown");
    visitor.settle();
    visitor.press(TextKey::How);
    visitor.press(TextKey::Nearest);
    visitor.drag(&[from + Vec2::new(5.0, -2.0), from], 0.5, |_| {});
    visitor.wait(0.7);
    look(visitor, "gesture");
    visitor.choose(TextKey::Styles);
    look(visitor, "styles");
    visitor.choose(TextKey::Stories);
    visitor.press(TextKey::Scene);
    look(visitor, "stories");
    visitor.choose(TextKey::Challenge);
    look(visitor, "challenge");
    visitor.choose(TextKey::Teach);
    teach(visitor, &[Vec2::ZERO, Vec2::X * 0.4, Vec2::ONE * 0.4]);
    look(visitor, "teach");
    visitor.press(TextKey::Donate);
    visitor.wait(1.0);
    look(visitor, "thanks");
    visitor.show(study::request());
    visitor.settle();
    look(visitor, "study");
    visitor.show(attract::request());
    visitor.until("ghost hand", 20, |snapshot| !snapshot.hud.overlay.hands.is_empty());
    visitor.wait(0.8);
    look(visitor, "attract");
}

#[test]
fn in_every_language_no_button_or_text_is_clipped_or_covers_another() {
    let (wide, tall) = (UVec2::new(1920, 1080), UVec2::new(1080, 1920));
    let mut faults = Vec::new();
    for (language, mount, screen) in
        [("en", "Wall", tall), ("de", "Table", wide), ("fr", "Table", tall), ("es", "Wall", wide)]
            .into_iter()
            .take(sample(2, 4))
    {
        let dir = Workdir::new();
        let settings = format!(
            r#"Settings(language: "{language}", scene: "quarters", display: (mount: {mount}))"#
        );
        tour(&mut Visitor::at(&dir, &settings, screen, 0), |visitor, name| {
            let mut texts = visitor.texts();
            texts.retain(|text| text.1.is_positive());
            let Snapshot { viewport, hud, .. } = visitor.snapshot();
            let place = |at: Vec2| egui::Pos2::from(viewport.screen_from_world(at).to_array());
            let button = |button: &throng_exhibit::Button| {
                let rect =
                    egui::Rect { min: place(bounds(button).min), max: place(bounds(button).max) };
                (format!("{:?} {:?}", button.spec.label.key(), button.spec.label.name()), rect)
            };
            assert!(!texts.is_empty());
            for things in [texts, hud.buttons.iter().map(button).collect()] {
                for (index, (words, rect)) in things.iter().enumerate() {
                    let whole = egui::Rect::from_x_y_ranges(0.0..=1.0, 0.0..=1.0);
                    let under =
                        things[..index].iter().find(|other| other.1.intersects(rect.shrink(0.001)));
                    if !whole.contains_rect(*rect) || under.is_some() || words.contains('{') {
                        faults.push(format!("{language} {name}: {words} {rect} {under:?}"));
                    }
                }
            }
        });
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "writes pictures to look at, into target/tmp"]
fn gallery() {
    let screens = [(1920, 1080), (1080, 1920), (3840, 2160)].map(UVec2::from);
    for (screen, mount) in
        screens.into_iter().flat_map(|screen| [(screen, "Wall"), (screen, "Table")])
    {
        let dir = Workdir::new();
        tour(
            &mut Visitor::at(&dir, &format!("Settings(display: (mount: {mount}))"), screen, 0),
            |visitor, name| {
                let path =
                    format!("{}/{name}-{mount}-{}.png", env!("CARGO_TARGET_TMPDIR"), screen.x);
                visitor.picture().save(path.as_ref()).unwrap();
            },
        );
    }
}

#[test]
fn high_contrast_has_darker_darks_and_reduced_motion_stills_the_stars() {
    if !can_draw() {
        return;
    }
    let [usual, stark] = ["", "high_contrast: true, reduced_motion: true"].map(|display| {
        let dir = Workdir::new();
        let mut visitor =
            Visitor::at(&dir, &format!("Settings(display: ({display}))"), UVec2::new(640, 360), 0);
        visitor.choose(TextKey::Challenge);
        let (stars, before) = (visitor.snapshot().hud.overlay.stars, visitor.picture());
        visitor.wait(0.6);
        let after = visitor.picture();
        let places: Vec<Vec2> = stars
            .iter()
            .map(|star| Vec2::from(visitor.on_screen(star.at)) * Vec2::new(640.0, 360.0))
            .collect();
        let is_near = |pixel: &usize| {
            places
                .iter()
                .any(|at| at.distance(Vec2::new((pixel % 640) as f32, (pixel / 640) as f32)) < 14.0)
        };
        let changed = (0..640 * 360).filter(is_near).filter(|pixel| {
            before.pixels[4 * pixel + 2].abs_diff(after.pixels[4 * pixel + 2]) > 20
        });
        (
            changed.count(),
            before
                .pixels
                .chunks(4)
                .filter(|pixel| pixel[..3].iter().all(|&part| part < 25))
                .count(),
        )
    });
    assert!(usual.0 > 5 * stark.0 + 20 && stark.1 > 5 * usual.1 + 500, "{usual:?} {stark:?}");
}
