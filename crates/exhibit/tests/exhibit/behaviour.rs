//! The behaviour graphs, on small stories written for each rule.

use throng_formats::text::WithWarnings;
use throng_methods::behaviour::{PRIMITIVE, SOCIAL, SPATIAL};
use throng_testing::{Script, Trial, count_in_state, state, story};

#[test]
fn chances_are_shares_and_what_is_left_is_staying() {
    let body = r#"news: [(name: "go", lasts: 9)], scenario: [(at: 0.5, announce: Post("go"))], social: [(name: "main", states: [
        (name: "idle", edges: [
            (on: Hears("go"), chance: 0.5, to: "a"), (on: Hears("go"), chance: 0.2, to: "b"),
            (on: Hears("go"), when: [Unaware("go")], to: "never"),
        ]), (name: "a"), (name: "b"), (name: "never")])]"#;
    let mut trial = Trial::new(&story(2000, 6.0, body), Script::default());
    assert_eq!(count_in_state(trial.wait(0.45).world(), "idle"), 2000);
    let world = trial.wait(0.5).world();
    for (name, share) in [("a", 0.5), ("b", 0.2), ("idle", 0.3), ("never", 0.0)] {
        assert!((count_in_state(world, name) as f32 / 2000.0 - share).abs() < 0.035, "{name}");
    }
}

#[test]
fn timers_moods_and_ends_drive_all_three_levels() {
    let body = r#"moods: ["thirst"],
        social: [(name: "main", states: [
            (name: "out", run: "errand", moods: [("thirst", 0.25)], edges: [(on: Done, to: "again")]),
            (name: "again", run: "errand", moods: [("thirst", 0.25)], edges: [(on: Rises("thirst", 1.0), to: "home")]),
            (name: "home"),
        ])],
        spatial: [(name: "errand", states: [(name: "first", run: "legs", edges: [(on: After(3, 3), to: "last")]), (name: "last", end: true)])],
        primitive: [(name: "legs", states: [(name: "up", edges: [(on: After(0.5, 0.5), to: "down")]), (name: "down", action: Duck)])]"#;
    let mut trial = Trial::new(&story(1, 6.0, body), Script::default());
    let mut at = |seconds: f64| {
        trial.until(seconds, |_| false);
        let world = trial.world();
        (
            [SOCIAL, SPATIAL, PRIMITIVE].map(|level| state(world, 0, level)).join(" "),
            world.agents.animation[0].name(),
        )
    };
    assert_eq!(at(0.4), ("out first up".into(), "wait"));
    assert_eq!(at(2.9), ("out first down".into(), "duck"));
    assert_eq!(at(3.3), ("again first up".into(), "wait"), "the lower levels start afresh");
    assert_eq!(at(3.9).0, "again first down");
    assert_eq!(at(4.1).0, "home  ");
}

#[test]
fn a_signal_reaches_only_neighbours_and_an_endless_cycle_holds_nothing_up() {
    let body = r#"news: [(name: "poke", lasts: 9)], scenario: [(at: 0, announce: Tell("poke", 0.1), from: (150, 150))],
        social: [(name: "main", states: [
            (name: "calm", edges: [(on: Hears("poke"), to: "angry"), (on: Feels("threat"), to: "afraid")]),
            (name: "angry", enter: [Signal("threat")], edges: [(on: Hears("poke"), to: "angry")]),
            (name: "afraid"),
        ])]"#;
    let mut trial = Trial::new(&story(25, 2.4, body), Script::default());
    let world = trial.wait(2.0).world();
    assert_eq!((count_in_state(world, "angry"), count_in_state(world, "afraid")), (1, 4));
}

#[test]
fn the_examples_in_the_manual_are_valid_scenes() {
    for page in
        [include_str!("../../../../docs/stories.md"), include_str!("../../../../docs/scenes.md")]
    {
        let example = page.split("```ron\n").nth(1).unwrap().split("```").next().unwrap();
        let WithWarnings { value: world, warnings } =
            throng_formats::scene::read(&throng_testing::text(example), 0).unwrap();
        assert!(world.head_count() > 0 && warnings.is_empty());
    }
}
