//! Generated inputs and independent checks for tests.
//!
//! The methods' own tests use this module directly. The crate `throng-testing` includes the same
//! files for the tests of the layers above, which is why they name `throng_methods` and not `crate`.

pub mod feet;
pub mod generated_hands;
mod touch_script;

use glam::Vec2;
use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use throng_methods::geometry::centroid;
pub use touch_script::Script;

/// Settings for a property test that tries the same `cases` inputs in every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() }
}

pub fn random(seed: u64) -> rand_pcg::Pcg32 {
    rand_pcg::Pcg32::seed_from_u64(seed)
}

pub fn middle(points: &[Vec2]) -> Vec2 {
    centroid(points.iter().copied())
}

/// How much of a long or repeated test to run: `quick` under `scripts/test --quick`, else `full`.
pub fn sample<T>(quick: T, full: T) -> T {
    if std::env::var_os("THRONG_QUICK").is_some() { quick } else { full }
}
