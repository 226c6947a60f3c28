//! Stateless pseudo-random values, for variety that must be the same in every run.

use glam::Vec2;

/// Hashes a number to well-mixed bits.
pub fn hash_bits(value: u32) -> u32 {
    let mut bits = value.wrapping_add(0x9e37_79b9);
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x85eb_ca6b);
    bits = (bits ^ (bits >> 13)).wrapping_mul(0xc2b2_ae35);
    bits ^ (bits >> 16)
}

/// Hashes a number to a fraction from 0 up to, but not including, 1.
pub fn hash_fraction(value: u32) -> f32 {
    (hash_bits(value) >> 8) as f32 / (1 << 24) as f32
}

/// Hashes a number to a unit direction, for example to separate two points that coincide.
pub fn hash_direction(value: u32) -> Vec2 {
    Vec2::from_angle(hash_fraction(value) * std::f32::consts::TAU)
}
