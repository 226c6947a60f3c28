//! Local avoidance, against the standard hard cases and measurements of real crowds.

use std::f32::consts::TAU;

use glam::Vec2;
use throng_testing::{Corner, Script, Trial, sample, slab, walls};

/// The radius of every free walker here: a body 0.4 m across.
const BODY: f32 = 0.2;

/// A rectangle of ground, by two opposite corners.
type Plot = [Corner; 2];

/// A scene whose crowds walk freely at 1.34 m/s, each from its area to the nearest of its places.
fn walkers(size: Corner, obstacles: &str, crowds: &[(usize, Plot, &[Plot])]) -> Trial {
    let (mut entries, mut places, mut social, mut spatial) =
        (String::new(), String::new(), String::new(), String::new());
    for (index, &(agents, [from, to], goals)) in crowds.iter().enumerate() {
        entries += &format!(
            "(agents: {agents}, within: Rectangle(from: {from:?}, to: {to:?}), radius: {BODY}, speed: 1.34, behaviour: \"s{index}\"),"
        );
        places.extend(
            goals.iter().map(|&[from, to]| format!("(name: \"p{index}\", {}),", slab(from, to))),
        );
        social += &format!("(name: \"s{index}\", states: [(name: \"going\", run: \"g{index}\")]),");
        let goal = if goals.is_empty() { "Stay".into() } else { format!("Nearest(\"p{index}\")") };
        spatial += &format!("(name: \"g{index}\", states: [(name: \"going\", go: {goal})]),");
    }
    let story = format!("story: (places: [{places}], social: [{social}], spatial: [{spatial}])");
    Trial::new(
        &format!("Scene(size: {size:?}, crowds: [{entries}], {obstacles} {story})"),
        Script::default(),
    )
}

/// When each person first satisfies `is_through`, in order. Everyone must.
fn passing_times(
    trial: &mut Trial,
    limit: f64,
    is_through: impl Fn(usize, Vec2) -> bool,
) -> Vec<f64> {
    let mut waiting: Vec<usize> = (0..trial.people().len()).collect();
    let mut times = Vec::new();
    let end = trial.until(limit, |world| {
        times.extend(
            waiting
                .extract_if(.., |agent| is_through(*agent, world.agents.position[*agent]))
                .map(|_| world.seconds()),
        );
        waiting.is_empty()
    });
    assert!(end.is_some(), "{} are not through after {limit} s", waiting.len());
    times
}

/// Persons a metre and second, from the first through to the last.
fn flow(times: &[f64], width: f64) -> f64 {
    (times.len() - 1) as f64 / (times[times.len() - 1] - times[0]) / width
}

#[test]
fn two_blocks_pass_through_each_other() {
    // 24 m between their centres, then between their fronts; then packed closer.
    for (apart, spacing) in [(24.0, 1.0), (38.0, 1.0), (24.0, 0.7)] {
        let [left, right] = [40.0 - apart / 2.0, 40.0 + apart / 2.0];
        let block = |from: f32, to: f32| {
            format!(
                "(agents: 225, centre: ({from}, 25), goal: ({to}, 25), speed: 1.4, spacing: {spacing})"
            )
        };
        let mut trial = Trial::new(
            &format!(
                "Scene(size: (80, 50), crowds: [{}, {}])",
                block(left, right),
                block(right, left)
            ),
            Script::default(),
        );
        let is_through = |agent, place: Vec2| {
            if agent < 225 {
                place.x > right - 7.5 * spacing
            } else {
                place.x < left + 7.5 * spacing
            }
        };
        let time = passing_times(&mut trial, 90.0, is_through)[427];
        println!(
            "blocks {apart} m apart at {spacing} m: 95% through in {time:.1} s, overlap {:.1}%",
            100.0 * trial.overlap
        );
        assert!(time < 60.0);
    }
}

#[test]
fn a_formation_passes_a_gate() {
    let gate = walls(&[((31.0, -1.0), (33.0, 17.0)), ((31.0, 19.0), (33.0, 37.0))]);
    let mut trial = Trial::new(
        &throng_testing::scene(
            "(agents: 144, centre: (20, 18), goal: (46, 18), speed: 1.34)",
            &gate,
        ),
        Script::default(),
    );
    let flow = flow(&passing_times(&mut trial, 120.0, |_, place| place.x > 33.0), 2.0);
    println!(
        "formation through a gate: {flow:.2} persons/m/s, overlap {:.1}%",
        100.0 * trial.overlap
    );
    assert!(flow >= 1.2);
}

#[test]
fn everyone_crosses_a_circle() {
    let start = |agent: usize| Vec2::from_angle(TAU * agent as f32 / 250.0) * 40.0;
    let crowd = |agent: usize| {
        let (from, to): (Corner, Corner) =
            ((45.0 + start(agent)).into(), (45.0 - start(agent)).into());
        format!("(agents: 1, centre: {from:?}, goal: {to:?}, speed: 1.4),")
    };
    let mut trial = Trial::new(
        &format!("Scene(size: (90, 90), crowds: [{}])", (0..250).map(crowd).collect::<String>()),
        Script::default(),
    );
    let times =
        passing_times(&mut trial, 200.0, |agent, place| place.distance(45.0 - start(agent)) < 0.25);
    println!(
        "circle: 95% arrive in {:.1} s, all in {:.1} s, overlap {:.1}%",
        times[237],
        times[249],
        100.0 * trial.overlap
    );
}

#[test]
fn a_corridor_slows_with_density_as_real_ones_do() {
    // The Juelich corridor experiments: persons a square metre, and metres a second.
    let misses = [(0.3, 1.42), (1.0, 1.02), (3.0, 0.34)].map(|(density, measured): (f32, f32)| {
        let mut trial = walkers(
            (200.0, 3.0),
            "",
            &[(
                (density * 360.0) as usize,
                [(0.0, 0.0), (120.0, 3.0)],
                &[[(190.0, 0.0), (200.0, 3.0)]],
            )],
        );
        trial.wait(10.0);
        // The middle stretch, which neither end's thinning reaches in this time.
        let (mut speed, mut people) = (0.0, 0.0);
        trial.until(25.0, |world| {
            let inside = world
                .agents
                .position
                .iter()
                .zip(&world.agents.velocity)
                .filter(|(place, _)| (45.0..85.0).contains(&place.x));
            inside.for_each(|(_, velocity)| {
                (speed, people) = (speed + f64::from(velocity.x), people + 1.0)
            });
            false
        });
        println!(
            "corridor at {:.2} persons/m2: {:.2} m/s, against {measured}",
            people / 900.0 / 120.0,
            speed / people
        );
        assert!((people / 900.0 / 120.0 / f64::from(density) - 1.0).abs() < 0.15);
        (speed / people - f64::from(measured)).abs()
    });
    assert!(misses.iter().all(|&miss| miss < 0.12));
}

#[test]
fn a_door_passes_as_many_as_real_ones_do() {
    // Each door's width and depth, in metres.
    let flows = [(1.0, 0.3), (1.5, 0.3), (2.0, 0.3), (2.5, 0.3), (1.2, 2.0)].map(
        |(width, depth): (f32, f32)| {
            let [top, bottom, far] = [10.0 - width / 2.0, 10.0 + width / 2.0, 20.0 + depth];
            let mut trial = walkers(
                (50.0, 20.0),
                &walls(&[((20.0, -1.0), (far, top)), ((20.0, bottom), (far, 21.0))]),
                &[(200, [(10.0, 5.0), (19.0, 15.0)], &[[(36.0, 1.0), (49.0, 19.0)]])],
            );
            let flow =
                flow(&passing_times(&mut trial, 200.0, |_, place| place.x > far), width.into());
            println!("door of {width} by {depth} m: {flow:.2} persons/m/s");
            flow
        },
    );
    assert!(flows.iter().all(|flow| (2.2..2.7).contains(flow)));
}

#[test]
fn a_room_empties_in_about_twice_the_time_with_half_the_doors() {
    // With fewer people, the walk to the doors would count for more than the doors.
    let people = sample(500, 1000);
    let emptied = |is_south_open: bool| {
        let side = |y: f32| {
            [
                ((14.8, y), (22.0, y + 0.2)),
                ((23.0, y), (37.0, y + 0.2)),
                ((38.0, y), (45.2, y + 0.2)),
            ]
        };
        let mut rectangles = [
            &side(19.8)[..],
            &side(40.0),
            &[((14.8, 20.0), (15.0, 40.0)), ((45.0, 20.0), (45.2, 40.0))],
        ]
        .concat();
        rectangles.extend((!is_south_open).then_some(((14.8, 40.0), (45.2, 40.2))));
        let outside = [[(1.0, 1.0), (59.0, 12.0)], [(1.0, 48.0), (59.0, 59.0)]];
        let mut trial = walkers(
            (60.0, 60.0),
            &walls(&rectangles),
            &[(people, [(15.0, 20.0), (45.0, 40.0)], &outside)],
        );
        passing_times(&mut trial, 900.0, |_, place| !(19.8..40.2).contains(&place.y))[people - 1]
    };
    let (two, four) = (emptied(false), emptied(true));
    println!(
        "{people} leave by two doors in {two:.0} s and by four in {four:.0} s: {:.2} times",
        two / four
    );
    assert!((1.6..2.4).contains(&(two / four)));
}

#[test]
fn counterflow_forms_lanes() {
    let (west, east) = ([(0.0, 0.0), (15.0, 6.0)], [(145.0, 0.0), (160.0, 6.0)]);
    let mixed = [(35.0, 0.0), (125.0, 6.0)];
    let mut trial = walkers((160.0, 6.0), "", &[(220, mixed, &[east]), (220, mixed, &[west])]);
    // 0 where each person's line is shared evenly by both directions, 1 where it is all their own.
    let order = |people: &[Vec2]| {
        let middle = || (0..440).filter(|&agent| (68.0..92.0).contains(&people[agent].x));
        let own_line = |a: usize| {
            let mates = middle().filter(|&b| {
                b != a
                    && ((people[a] - people[b]).abs() / Vec2::new(10.0, 0.35)).max_element() < 1.0
            });
            let signs: Vec<f32> =
                mates.map(|b| if (a < 220) == (b < 220) { 1.0 } else { -1.0 }).collect();
            signs.iter().sum::<f32>() / signs.len().max(1) as f32
        };
        middle().map(own_line).sum::<f32>() / middle().count() as f32
    };
    let (before, after) = (order(trial.people()), order(trial.wait(20.0).people()));
    println!("lane order {before:.2} at the start, {after:.2} after 20 s");
    assert!(before < 0.15 && after > 0.6);
    passing_times(
        &mut trial,
        200.0,
        |agent, place| if agent < 220 { place.x > 135.0 } else { place.x < 25.0 },
    );
}

#[test]
fn walkers_find_a_way_past_standing_people() {
    let mut trial = walkers(
        (40.0, 4.0),
        "",
        &[
            (20, [(1.0, 0.0), (8.0, 4.0)], &[[(32.0, 0.0), (40.0, 4.0)]]),
            (50, [(16.0, 0.0), (21.0, 4.0)], &[]),
        ],
    );
    let before = trial.people().to_vec();
    let times = passing_times(&mut trial, 80.0, |agent, place| agent >= 20 || place.x > 28.0);
    let shoved =
        (20..70).map(|agent| trial.people()[agent].distance(before[agent])).sum::<f32>() / 50.0;
    println!(
        "20 pass 50 who stand at 2.5 persons/m2 in {:.1} s, moving them {shoved:.2} m",
        times[69]
    );
    assert!(shoved < 1.0);
}

#[test]
fn two_who_meet_dead_ahead_swerve_in_good_time() {
    let crowds = "(agents: 1, centre: (22, 18), goal: (42, 18), speed: 1.4), (agents: 1, centre: (42, 18), goal: (22, 18), speed: 1.4)";
    let mut trial = Trial::new(&throng_testing::scene(crowds, ""), Script::default());
    let mut closest = f32::MAX;
    let passed = trial.until(20.0, |world| {
        closest = closest.min(world.agents.position[0].distance(world.agents.position[1]));
        world.agents.position[0].x > 33.0
    });
    assert!(closest > 0.52 && passed.unwrap() < 11.0 / 1.4 + 0.5, "{closest} m, {passed:?} s");
}
