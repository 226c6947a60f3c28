//! Fast marching, against exact solutions.

use glam::Vec2;

use crate::field::{CostMap, FastMarcher, TravelConditions, TravelField};
use crate::geometry::{Grid, Rect};

fn march(
    goal: Vec2,
    conditions: impl Fn(Vec2) -> Option<TravelConditions>,
) -> (CostMap, TravelField) {
    let (mut map, mut field) = (CostMap::default(), TravelField::default());
    map.fill(Grid::covering(Rect::from_size(Vec2::new(64.0, 36.0)), 0.25, usize::MAX), conditions);
    FastMarcher::default().run(&map, &mut field, goal, |_| true);
    (map, field)
}

#[test]
fn on_open_ground_the_field_is_the_distance_to_two_per_cent() {
    for goal in [(32.125, 18.125), (20.0, 10.0), (5.06, 30.19), (0.1, 0.1)].map(Vec2::from) {
        let (map, field) = march(goal, |_| Some(TravelConditions::OPEN));
        let errors = (field.values.iter().enumerate())
            .map(|(cell, value)| (value, map.grid.centre(cell).distance(goal)))
            .filter(|&(_, exact)| exact > 10.0 * map.grid.cell_size)
            .map(|(value, exact)| (value / exact - 1.0).abs());
        let worst = errors.fold(0.0, f32::max);
        println!("worst error from {goal}: {:.2}%", 100.0 * worst);
        assert!(worst < 0.02);
    }
}

#[test]
fn the_field_goes_round_the_end_of_a_wall() {
    let wall = Rect { min: Vec2::new(31.5, 0.0), max: Vec2::new(32.5, 26.0) };
    let (goal, start) = (Vec2::new(22.0, 6.0), Vec2::new(42.0, 6.0));
    let (map, field) =
        march(goal, |point| (!wall.contains(point)).then_some(TravelConditions::OPEN));
    let exact = 2.0 * start.distance(wall.max) + 1.0;
    assert!((field.at(&map, start).unwrap() / exact - 1.0).abs() < 0.025);
    let route = field.route(&map, start);
    let length: f32 = route.windows(2).map(|step| step[0].distance(step[1])).sum();
    assert!(
        (length / exact - 1.0).abs() < 0.025
            && !route.iter().any(|&point| wall.grown(-0.13).contains(point))
    );
}

#[test]
fn the_field_refracts_at_slow_ground_as_light_does() {
    let (goal, start) = (Vec2::new(20.0, 5.0), Vec2::new(44.0, 30.0));
    let (map, field) = march(goal, |point| {
        Some(TravelConditions {
            speed: if point.x > 32.0 { 0.4 } else { 1.0 },
            ..TravelConditions::OPEN
        })
    });
    let through = |step: u32| Vec2::new(32.0, 0.01 * step as f32);
    let exact = (0..3600)
        .map(through)
        .map(|point| goal.distance(point) + point.distance(start) / 0.4)
        .fold(f32::MAX, f32::min);
    assert!((field.at(&map, start).unwrap() / exact - 1.0).abs() < 0.02);
}

#[test]
fn a_march_in_instalments_gives_the_same_field() {
    let (map, whole) = march(Vec2::splat(9.0), |point| {
        (point.distance(Vec2::splat(15.0)) > 3.0).then_some(TravelConditions::OPEN)
    });
    let (mut marcher, mut field) = (FastMarcher::default(), TravelField::default());
    marcher.start(&map, &mut field, whole.goal, |_| true);
    while !marcher.advance(&map, &mut field, &mut 777) {}
    assert!(field.values == whole.values);
}
