//! The experiments of Henry's thesis, and crowds that must find a way.

use glam::Vec2;
use throng_formats::text::WithWarnings;
use throng_methods::geometry::Rect;
use throng_testing::{Script, Trial, has_arrived, sample, scene, slab, walls};

#[test]
fn figure_3_11_a_formation_closes_up_sooner_with_reassignment() {
    let closed_up = |reassignment: bool| {
        let scene = scene(
            "(agents: 100, centre: (14, 18))",
            "obstacles: [(area: Circle(centre: (28, 18), radius: 4))]",
        );
        let script = Script::default().stroke((0.0, 1.0), &[(14.0, 18.0), (39.0, 18.0)]);
        Trial::new(&scene, script)
            .switched(|switches| switches.reassignment = reassignment)
            .journey(60.0)
            .0
    };
    let (with, without) = (closed_up(true), closed_up(false));
    println!("closed up after {with:.2} s with reassignment, {without:.2} s with fixed slots");
    assert!(with < without);
}

#[test]
fn figure_5_1_slots_are_assigned_by_the_true_route() {
    // A file of people and a file of slots run side by side, with a wall between them that is
    // open only at the bottom. Straight lines pair them off in order. By the true route the person
    // nearest the opening is first through, and must take the furthest slot.
    let file = "formation: Outline([(0, 0), (0.05, 0), (0.05, 10), (0, 10)]), spacing: 0.55";
    let trial = Trial::new(
        &scene(
            &format!("(agents: 6, centre: (28, 12), goal: (36, 12), {file})"),
            &walls(&[((31.5, 0.0), (32.5, 30.0))]),
        ),
        Script::default(),
    );
    let world = trial.world();
    let pairs: Vec<(Vec2, Vec2)> = (0..6)
        .map(|agent| (world.agents.position[agent], world.crowds[0].goal_of(&world.agents, agent)))
        .collect();
    let route = |from: Vec2, to: Vec2| {
        from.distance(Vec2::new(31.5, 30.0)) + 1.0 + to.distance(Vec2::new(32.5, 30.0))
    };
    for (a, b) in pairs.iter().flat_map(|a| pairs.iter().map(move |b| (a, b))) {
        let (kept, traded) = (
            route(a.0, a.1).powi(2) + route(b.0, b.1).powi(2),
            route(a.0, b.1).powi(2) + route(b.0, a.1).powi(2),
        );
        assert!(kept <= traded + 1e-3, "{pairs:?}");
    }
    let lowest = pairs.iter().max_by(|a, b| a.0.y.total_cmp(&b.0.y)).unwrap();
    assert!(pairs.iter().all(|pair| lowest.1.y <= pair.1.y));
}

#[test]
fn figure_5_6_of_two_equal_routes_people_take_the_one_without_crawling() {
    for (from, to) in [((26.0, 0.0), (38.0, 12.0)), ((26.0, 24.0), (38.0, 36.0))] {
        let rest = format!(
            "{} patches: [({}, motion: Crawl)]",
            walls(&[((26.0, 12.0), (38.0, 24.0))]),
            slab(from, to)
        );
        let (_, motions) = Trial::new(
            &scene("(agents: 36, centre: (12, 18), goal: (52, 18))", &rest),
            Script::default(),
        )
        .journey(40.0);
        let crawlers = motions.iter().filter(|motions| motions.contains(&"crawl")).count();
        println!("{crawlers} of 36 crawl");
        assert!(crawlers <= 3);
    }
}

#[test]
fn figure_5_5b_when_the_middle_way_jams_some_climb_the_sides() {
    let climbers = |agents: usize, congestion: bool| {
        let lanes = walls(&[
            ((28.0, 0.0), (36.0, 11.0)),
            ((28.0, 14.0), (36.0, 17.2)),
            ((28.0, 18.8), (36.0, 22.0)),
            ((28.0, 25.0), (36.0, 36.0)),
        ]);
        let [top, bottom] = [11.0, 22.0].map(|y| slab((29.0, y), (35.0, y + 3.0)));
        let rest =
            format!("{lanes} patches: [({top}, motion: ClimbUp), ({bottom}, motion: ClimbUp)]");
        let scene = scene(&format!("(agents: {agents}, centre: (14, 18), goal: (50, 18))"), &rest);
        let (time, motions) = Trial::new(&scene, Script::default())
            .switched(|switches| switches.congestion = congestion)
            .journey(120.0);
        let climbers = motions.iter().filter(|motions| motions.contains(&"climb-up")).count();
        println!(
            "{climbers} of {agents} climb, all there in {time:.1} s; congestion counted: {congestion}"
        );
        (climbers, time)
    };
    let (jammed, blind) = (climbers(144, true), climbers(144, false));
    assert_eq!(climbers(4, true).0, 0);
    assert!((15..120).contains(&jammed.0) && jammed.0 > 2 * blind.0 && jammed.1 < blind.1);
}

#[test]
fn figure_5_7_feedback_at_least_halves_the_mean_lag() {
    let mean_lag = |feedback: bool| {
        let rest = format!(
            "{} patches: [({}, motion: Crawl)]",
            walls(&[((24.0, 0.0), (36.0, 15.5)), ((24.0, 20.5), (36.0, 36.0))]),
            slab((24.0, 15.5), (36.0, 20.5))
        );
        let script = Script::default().stroke((0.0, 1.0), &[(14.0, 18.0), (50.0, 18.0)]);
        let mut trial = Trial::new(&scene("(agents: 36, centre: (14, 18))", &rest), script)
            .switched(|switches| switches.feedback = feedback);
        let mut lags = Vec::new();
        let is_over = trial.until(60.0, |world| {
            lags.extend((0..36).map(|agent| {
                world.agents.position[agent].distance(world.crowds[0].goal_of(&world.agents, agent))
            }));
            world.seconds() > 1.0 && has_arrived(world)
        });
        assert!(is_over.is_some());
        lags.iter().sum::<f32>() / lags.len() as f32
    };
    let (with, without) = (mean_lag(true), mean_lag(false));
    println!("mean lag {with:.2} m with feedback, {without:.2} m without");
    assert!(with <= without / 2.0);
}

#[test]
fn a_crowd_leaves_a_pocket_that_opens_away_from_its_goal() {
    let pocket = "obstacles: [(area: Polygon([(14, 9), (32, 9), (32, 27), (14, 27), (14, 26), (31, 26), (31, 10), (14, 10)]))]";
    let tap = Script::default().tap(0.0, (50.0, 18.0));
    let drag = Script::default().stroke((0.0, 1.0), &[(24.0, 18.0), (50.0, 18.0)]);
    for (agents, goal, script) in [
        (100, ", goal: (50, 18)", Script::default()),
        (225, ", goal: (50, 18)", Script::default()),
        (100, "", tap),
        (100, "", drag),
    ] {
        let mut trial = Trial::new(
            &scene(&format!("(agents: {agents}, centre: (23, 18){goal})"), pocket),
            script,
        );
        println!(
            "{agents} are out of the pocket and in place after {:.1} s",
            trial.journey(90.0).0
        );
        assert!(trial.people().iter().all(|person| person.distance(Vec2::new(50.0, 18.0)) < 12.0));
    }
}

#[test]
fn a_way_round_that_lies_far_outside_the_first_window_is_found() {
    let scene = format!(
        "Scene(size: (60, 200), crowds: [(agents: 25, centre: (24, 10), goal: (36, 10), speed: 6)], {})",
        walls(&[((29.9, -1.0), (30.1, 198.5))])
    );
    let mut trial = Trial::new(&scene, Script::default());
    trial.journey(120.0);
    assert!(trial.centre(0).distance(Vec2::new(36.0, 10.0)) < 0.3);
}

#[test]
fn a_crowd_waits_as_near_as_it_can_to_a_goal_that_it_cannot_reach() {
    let mut trial = Trial::new(
        &scene(
            "(agents: 100, centre: (12, 18), goal: (50, 18))",
            &walls(&[((32.0, -1.0), (32.1, 37.0))]),
        ),
        Script::default(),
    );
    assert!(trial.wait(20.0).restlessness() < 0.03);
    let waiting = Rect::bounding(trial.people().iter().copied());
    assert!(
        waiting.min.x > 27.0 && waiting.max.x < 32.0 && (waiting.centre().y - 18.0).abs() < 1.0,
        "{waiting:?}"
    );

    let yard = walls(&[
        ((42.0, 10.0), (58.0, 10.5)),
        ((42.0, 25.5), (58.0, 26.0)),
        ((42.0, 10.0), (42.5, 26.0)),
        ((57.5, 10.0), (58.0, 26.0)),
    ]);
    let mut trial = Trial::new(
        &scene("(agents: 49, centre: (12, 18))", &yard),
        Script::default().tap(0.0, (49.0, 18.0)),
    );
    assert!(trial.wait(45.0).restlessness() < 0.03);
    assert!(
        trial
            .people()
            .iter()
            .all(|person| (*person - Vec2::new(50.0, 18.0)).abs().max_element() < 10.5)
    );
}

#[test]
fn every_built_in_scene_loads_without_a_warning_and_can_be_crossed() {
    use throng_formats::library::{Library, ResourceKind};
    let library = Library::default();
    assert!(library.names(ResourceKind::Scene).len() >= 9);
    for name in library.names(ResourceKind::Scene).into_iter().step_by(sample(3, 1)) {
        let text = library.find(ResourceKind::Scene, &name).unwrap();
        let WithWarnings { value: world, warnings } =
            throng_formats::scene::read(&text, 0).unwrap();
        assert!(warnings.is_empty(), "{warnings:?}");
        if world.agents.count() < 1000 && world.story.is_none() {
            let (start, end) =
                (world.crowds[0].formation.centre(), world.scene.size * Vec2::new(0.87, 0.45));
            let mut trial = Trial::new(
                &text.body,
                Script::default().stroke((0.0, 1.0), &[start.into(), end.into()]),
            );
            let is_across = |world: &throng_world::World| {
                // A crowd that has merged with another on the way may be too wide for that side.
                (0..world.crowds[0].members.len()).all(|agent| {
                    let at = world.agents.position[agent];
                    at.x > 0.62 * world.scene.size.x
                        || at.x > 0.55 * world.scene.size.x
                            && at.distance(world.goal_of(agent)) < 0.1
                })
            };
            let time = trial.until(30.0, is_across).unwrap_or_else(|| panic!("stuck in {name}"));
            println!("{name} is crossed in {time:.1} s");
        }
    }
}
