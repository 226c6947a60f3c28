//! What the tests of the exhibit and of the program share. Nothing here is part of the program.

#[path = "../../methods/src/test_support/mod.rs"]
mod generated;
mod requirements;
mod scenes;
mod sketch;
mod trial;

pub use generated::{Script, feet, generated_hands, middle, random, sample, seeded};
pub use requirements::{available, has_program, real_data};
pub use scenes::{
    Corner, SIZE, built_in_scene, count_in_state, scene, slab, starters, state, story, text, walls,
    world,
};
pub use sketch::{normalised, sketch};
pub use trial::{Trial, has_arrived};
