//! Times four methods, each beside the fastest library that does the same job.

use std::sync::Arc;

use glam::Vec2;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use serde_json::json;
use throng_methods::field::{CostMap, FastMarcher, TravelConditions, TravelField};
use throng_methods::formation::{Deformer, Mesh, Pin, square_layout};
use throng_methods::geometry::{Grid, Rect, centroid, sunflower};
use throng_methods::gesture::{
    BuiltInClass, NearExample, ParametricMotion, PreparedExample, Recogniser, generate_strokes,
};
use throng_methods::transport::assign;

use crate::python::{PeerRun, run_peer};
use crate::timing::{compare, median_of};

pub fn assignment() {
    let random = &mut Pcg32::seed_from_u64(0);
    let disc: Vec<Vec2> = sunflower(4000).map(|point| point * 35.7).collect();
    let mut scatter =
        || (0..4000).map(|_| Vec2::from(random.random::<[f32; 2]>()) * 63.0).collect();
    for (name, sets) in [
        ("block to disc", [square_layout(4000, 1.0), disc.clone()]),
        ("scatter to disc", [scatter(), disc]),
        ("scatter to scatter", [scatter(), scatter()]),
    ] {
        let [sources, targets] = sets.map(|mut points| {
            let centre = centroid(points.iter().copied());
            points.shuffle(random);
            points.into_iter().map(|point| point - centre).collect::<Vec<_>>()
        });
        let PeerRun { milliseconds: theirs, result: optimum } =
            run_peer("assignment", &json!({"sources": sources, "targets": targets}));
        compare(name, median_of(31, || assign(&sources, &targets)), "POT", theirs);
        let pairs = sources.iter().zip(assign(&sources, &targets).into_iter().flatten());
        let cost: f64 =
            pairs.map(|(from, to)| f64::from(from.distance_squared(targets[to as usize]))).sum();
        println!(
            "    {:.2}% above the optimum",
            100.0 * (cost / optimum.as_f64().expect("a cost") - 1.0)
        );
    }
}

/// Fast marching over ground with trees, a wall and a pond.
pub fn marching() {
    let speed = |point: Vec2| match point {
        _ if (point % 8.0).distance(Vec2::splat(4.0)) < 0.8 => 0.0,
        _ if (point.x - 40.0).abs() < 0.5 && point.y < 24.0 => 0.0,
        _ if point.distance(Vec2::new(24.0, 24.0)) < 7.0 => 0.4,
        _ => 1.0,
    };
    let grid = Grid::covering(Rect::from_size(Vec2::new(64.0, 36.0)), 0.25, usize::MAX);
    let goal = grid.index_at(Vec2::new(16.0, 9.0));
    let (mut map, mut field, mut marcher) =
        (CostMap::default(), TravelField::default(), FastMarcher::default());
    map.fill(grid, |point| {
        (speed(point) > 0.0)
            .then(|| TravelConditions { speed: speed(point), ..TravelConditions::OPEN })
    });
    let speeds: Vec<f32> = (0..grid.cell_count()).map(|cell| speed(grid.centre(cell))).collect();
    let input =
        json!({"speeds": speeds, "columns": grid.columns, "cell": grid.cell_size, "goal": goal});
    let PeerRun { milliseconds: theirs, result: values } = run_peer("marching", &input);
    let ours = median_of(101, || marcher.run(&map, &mut field, grid.centre(goal), |_| true));
    compare("256 by 144", ours, "scikit-fmm", theirs);
    let values: Vec<f32> = serde_json::from_value(values).expect("a field");
    let far = values.iter().zip(&field.values).filter(|&(&theirs, _)| theirs > 5.0);
    let worst = far.map(|(theirs, ours)| (ours / theirs - 1.0).abs()).fold(0.0, f32::max);
    println!("    beyond 5 m the fields differ by at most {:.1}%", 100.0 * worst);
}

pub fn gestures() {
    let random = &mut Pcg32::seed_from_u64(0);
    let starters =
        throng_formats::starter_gestures::load(&Default::default()).expect("the starters");
    let generate = |class: BuiltInClass| {
        let strokes = generate_strokes(&ParametricMotion::draw(class, random), random);
        let motion = Arc::clone(&starters.examples[0].motion);
        PreparedExample::generated(class.into(), &strokes, motion).map(Arc::new)
    };
    let mut examples: Vec<_> =
        BuiltInClass::ALL.into_iter().cycle().filter_map(generate).take(10_100).collect();
    let queries = examples.split_off(10_000);
    let series = |example: &Arc<PreparedExample>| {
        let [centre, spread, turn, sides] = example.descriptor.features.curves();
        let sample = |at: usize| {
            [centre[at].x, centre[at].y, spread[at].y, turn[at].y, sides[at].x, sides[at].y]
        };
        (0..centre.len()).map(sample).collect::<Vec<_>>()
    };
    let input =
        json!({"series": queries[..1].iter().chain(&examples).map(series).collect::<Vec<_>>()});
    let theirs = run_peer("gestures", &input).milliseconds;
    let recogniser = Recogniser { examples, trial_example: None };
    let all =
        || queries.iter().map(|query| recogniser.nearest(&query.descriptor)).collect::<Vec<_>>();
    compare(
        "ten nearest of 10,000",
        median_of(3, all) / queries.len() as f64,
        "dtaidistance",
        theirs,
    );
    for (found, query) in all().into_iter().zip(&queries) {
        let measure = |example| {
            let distance =
                PreparedExample::distance(Arc::as_ref(example), &query.descriptor, f32::MAX)?;
            Some(NearExample { example, distance, rightwards: Vec2::X })
        };
        let mut scan: Vec<_> = recogniser.examples.iter().filter_map(measure).collect();
        scan.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        assert!(
            found.len() == 10
                && found.iter().zip(scan).all(|(a, b)| Arc::ptr_eq(a.example, b.example))
        );
    }
    println!("    all {} answers are those of a full scan", queries.len());
}

/// Deforms a mesh with ten pins, every second one of which is pulled aside.
pub fn mesh() {
    let mesh = Mesh::with_max_cells(361.0, &square_layout(10_000, 1.0), 1.0);
    assert_eq!(mesh.rest.len(), 400);
    let pinned: Vec<usize> = (0..10).map(|pin| 21 + 37 * pin).collect();
    let target = |&vertex: &usize| mesh.rest[vertex] + Vec2::new(9.0, 5.0) * (vertex % 2) as f32;
    let targets: Vec<Vec2> = pinned.iter().map(target).collect();
    let triangles: Vec<_> = mesh.triangles.iter().map(|triangle| triangle.corners).collect();
    let input =
        json!({"rest": mesh.rest, "triangles": triangles, "pinned": pinned, "targets": targets});
    let theirs = run_peer("mesh", &input).milliseconds;
    let (mut deformer, mut shape) = (Deformer::default(), mesh.rest.clone());
    let pin =
        |&vertex: &usize| Pin { anchor: mesh.anchor_as_built(mesh.rest[vertex]), weight: 200.0 };
    deformer.prepare(&mesh, pinned.iter().map(pin));
    let ours = median_of(1001, || deformer.solve(&mesh, &targets, &mut shape));
    compare("400 vertices, 4 rounds", ours, "libigl", theirs);
}
