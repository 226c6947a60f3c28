//! Deals out styles of walking to a line-up of people, for the perceptual test of Gu and Deng 2011
//! (section VI-C): how soon does a viewer find two who walk alike?

use glam::Vec2;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::animation::AnimationState;
use super::bank::MotionBank;
use super::kind::MotionKind;
use super::style_selection::{StyleQuery, StyleSelector};

/// How the styles are given to people.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dealing {
    /// By the selection that the crowds use.
    Selection,
    Random,
}

/// A style of walking for the person at each place. At most `pool_size` styles are used, drawn at
/// random from the bank.
pub fn deal_walks(
    bank: &MotionBank,
    places: &[Vec2],
    pool_size: usize,
    dealing: Dealing,
    random: &mut impl Rng,
) -> Vec<u8> {
    let walks = (0..).zip(bank.styles(MotionKind::Walk));
    let mut pool: Vec<u8> =
        walks.filter(|(_, style)| !style.is_march).map(|(index, _)| index).collect();
    pool.shuffle(random);
    pool.truncate(pool_size);
    if dealing == Dealing::Random {
        return places.iter().map(|_| pool.choose(random).copied().unwrap_or(0)).collect();
    }
    let mut selector = StyleSelector::among_walks(bank, &pool, places.len());
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.shuffle(random);
    let mut styles = vec![0; places.len()];
    for person in order {
        let mut animation = AnimationState::new(Vec2::X, 0.0, None);
        animation.current.kind = MotionKind::Walk;
        let distances = places.iter().map(|other| other.distance(places[person])).enumerate();
        let neighbours = distances.filter(|&(other, _)| other != person);
        let query = StyleQuery {
            person,
            animation: &mut animation,
            marches: false,
            priorities: None,
            attention: 1.0,
            neighbours,
        };
        selector.choose(bank, query);
        animation.skip_fade();
        styles[person] = animation.style();
    }
    styles
}
