//! What `check` and `simulate` make of scenes that need more than parsing: stories, walls and logos.

use crate::support::{Script, Trial, Workdir, parse_tracks, scene, sketch, story, walls};

#[test]
fn check_names_every_unknown_and_unreachable_state_with_its_line() {
    let dir = Workdir::new();
    let graph = |to: &str| {
        format!(
            "social: [(name: \"main\", states: [\n(name: \"idle\", edges: [(on: After(1, 2), to: \"{to}\")]),\n(name: \"resting\"),\n(name: \"island\"),\n])]"
        )
    };
    dir.write("story.ron", story(1, 1.0, &graph("resting")));
    assert!(
        dir.fails(0, "check story.ron")
            .contains("warning: story.ron:6: the state `island` of `main` is unreachable")
    );

    dir.write("story.ron", story(1, 1.0, &(graph("restng") + ",\ntouch: [Post(\"gossip\")]")));
    let message = dir.fails(1, "check story.ron");
    for expected in [
        "story.ron:4: unknown state `restng`; did you mean `resting`?",
        "story.ron:8: unknown news `gossip`",
        "story.ron:6: the state `island`",
    ] {
        assert!(message.contains(expected), "{message}");
    }
    for (body, cause) in [
        ("", "unknown social graph `main`"),
        (r#"social: [(name: "main", states: [])]"#, "no states"),
        (r#"social: [(name: "main", states: [(name: "a"), (name: "a")])]"#, "taken already"),
        (r#"social: [(name: "main", states: [(name: "=1+1")])]"#, "a name is a letter"),
        (
            r#"social: [(name: "main", states: [(name: "a", pace: 1.0)])]"#,
            "belongs in a primitive state",
        ),
        (
            r#"social: [(name: "main", states: [(name: "a", run: "walk")])]"#,
            "unknown spatial graph `walk`",
        ),
        (
            r#"social: [(name: "main", states: [(name: "a", edges: [(on: After(NaN, 1), chance: 7, to: "a")])])]"#,
            "`chance` must be from 0 to 1",
        ),
        (
            r#"social: [(name: "main", states: [(name: "a", edges: [(on: Feels("joy"), to: "a")])])]"#,
            "unknown signal `joy`",
        ),
    ] {
        dir.write("story.ron", story(1, 1.0, body));
        let message = dir.fails(1, "check story.ron");
        assert!(message.contains("story.ron:") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_crowd_that_starts_in_a_wall_is_moved_out_with_a_warning() {
    let body = format!(
        "Scene(\n size: (64, 36),\n crowds: [\n  (agents: 100, centre: (30, 18)),\n ],\n {}\n)",
        walls(&[((22.0, 10.0), (38.0, 26.0))])
    );
    let dir = Workdir::new();
    dir.write("scene.ron", &body);
    let warning = dir.fails(0, "check scene.ron");
    assert!(
        warning.contains("warning: scene.ron:4: 100 of the crowd's 100")
            && warning.contains("moved out"),
        "{warning}"
    );
    assert!(Trial::new(&body, Script::default()).wait(6.0).restlessness() < 0.03);
}

#[test]
fn a_logo_is_read_from_ink_or_from_opacity() {
    let dir = Workdir::new();
    let is_ink = |pixel: usize| {
        (10..50).contains(&(pixel % 60))
            && (10..50).contains(&(pixel / 60))
            && (pixel % 60 < 23 || pixel / 60 < 23)
    };
    let kinds: [(png::ColorType, &[u8], &[u8]); 4] = [
        (png::ColorType::Grayscale, &[0], &[255]),
        (png::ColorType::Rgb, &[255, 220, 0], &[10, 10, 60]),
        (png::ColorType::Rgba, &[255, 255, 255, 255], &[255, 255, 255, 0]),
        (png::ColorType::GrayscaleAlpha, &[0, 255], &[0, 0]),
    ];
    for (kind, ink, paper) in kinds {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 60, 60);
        encoder.set_color(kind);
        let pixels: Vec<u8> =
            (0..3600).flat_map(|pixel| if is_ink(pixel) { ink } else { paper }).copied().collect();
        encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
        dir.write("venue/logo.png", bytes);
        dir.write("venue/scene.ron", scene("(agents: 300, formation: Logo(\"logo.png\"))", ""));
        dir.succeeds("simulate --scene venue/scene.ron --seconds 0 --tracks out.csv");
        assert_eq!(
            sketch(&parse_tracks(&dir.read("out.csv"))[0], 3, 3),
            ["###", "#..", "#.."],
            "{kind:?}"
        );
    }
}
