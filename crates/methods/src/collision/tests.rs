//! The event-driven broad phase, against a check of all pairs.

use glam::{Vec2, Vec3};
use proptest::prelude::*;
use rand::RngExt;

use crate::collision::{Body, BroadPhase, SpaceVector};
use crate::test_support::{random, seeded};

const SIGHT: f32 = 1.0;

/// Bodies that wander, jam in the middle, are shoved, and now and then leap across the scene.
fn compare<P: SpaceVector>(seed: u64, side: f32, from_space: impl Fn(Vec3) -> P) -> [u32; 6] {
    let random = &mut random(seed);
    let radii: Vec<f32> = (0..150).map(|_| random.random_range(0.1..0.5)).collect();
    let mut draw = |scale: f32| {
        from_space((Vec3::from([(); 3].map(|()| random.random::<f32>())) - 0.5) * scale)
    };
    let centre = from_space(Vec3::splat(side / 2.0));
    let mut bodies: Vec<Body<P>> = radii
        .iter()
        .map(|&radius| Body { position: centre + draw(side), step: draw(0.15), radius })
        .collect();
    let mut phase = BroadPhase::new(centre * 2.0, SIGHT, bodies.len(), |body| bodies[body]);
    let mut events = [0; 6];
    for tick in 0..400 {
        for (index, body) in bodies.iter_mut().enumerate() {
            let pull = if index % 3 == 0 { 4e-4 } else { 2e-5 };
            body.step = body.step * if index % 3 == 0 { 0.96 } else { 1.0 }
                + (centre - body.position) * pull
                + draw(0.001);
            body.position = match (tick * 7 + index) % 500 {
                0 => centre + draw(1.2 * side),
                1..5 => body.position + draw(0.6),
                _ => body.position + body.step,
            };
        }
        phase.advance(|body| bodies[body]);
        events.iter_mut().zip(phase.event_counts()).for_each(|(total, count)| *total += count);
        for (a, b) in (0..bodies.len())
            .flat_map(|a| (0..bodies.len()).map(move |b| (a, b)))
            .filter(|(a, b)| a != b)
        {
            let gap = (bodies[a].position - bodies[b].position).to_3d().length()
                - bodies[a].radius
                - bodies[b].radius;
            let times = |list: &[u32]| list.iter().filter(|&&other| other as usize == b).count();
            assert!(
                gap > 0.0 || times(phase.contacts(a)) == 1,
                "seed {seed}, tick {tick}: {a} touches {b}"
            );
            assert!(
                gap > SIGHT || times(phase.neighbours(a)) == 1,
                "seed {seed}, tick {tick}: {a} sees {b}"
            );
        }
        let listed: usize = (0..bodies.len()).map(|body| phase.contacts(body).len()).sum();
        assert!(listed < bodies.len() * bodies.len() / 4, "the graph should forget those who part");
    }
    events
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn events_find_every_contact_in_the_plane(seed in any::<u64>().no_shrink()) {
        let events = compare::<Vec2>(seed, 24.0, Vec3::truncate);
        prop_assert!(events.iter().all(|&count| count > 100), "{:?}", events);
    }

    #[test]
    fn events_find_every_contact_in_space(seed in any::<u64>().no_shrink()) {
        let events = compare::<Vec3>(seed, 12.0, |point| point);
        prop_assert!(events.iter().all(|&count| count > 100), "{:?}", events);
    }
}
