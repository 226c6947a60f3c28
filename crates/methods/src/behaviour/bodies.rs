//! The interface through which the behaviour engine learns where its actors are.

use glam::Vec2;

/// The positions and neighbours of a story's actors.
pub trait ActorBodies {
    fn position(&self, actor: usize) -> Vec2;
    /// The metres between two bodies.
    fn gap(&self, a: usize, b: usize) -> f32;
    /// Identifies the crowd in which an actor started.
    fn crowd(&self, actor: usize) -> u32;
    /// The actors that the broad phase lists as this actor's neighbours.
    fn neighbours(&self, actor: usize) -> impl Iterator<Item = usize>;
    /// Whether two neighbours are still near each other, with no wall between them.
    fn can_talk(&self, a: usize, b: usize) -> bool;
}
