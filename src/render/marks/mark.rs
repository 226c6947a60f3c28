//! The primitive that all marks are made of.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use crate::render::palette;

/// A height in metres that no scenery reaches.
const ABOVE_ALL_SCENERY: f32 = 100.0;

/// A capsule round a line segment, filled or outlined. It is `Mark` in `shaders/marks.wgsl`.
/// Lengths are metres on the ground.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Mark {
    ends: [Vec2; 2],
    radius: f32,
    /// At 0 the mark is filled.
    outline_width: f32,
    /// The edge fades out over this distance on either side of it.
    softness: f32,
    /// Scenery that is higher than this hides the mark.
    height: f32,
    colour: [u8; 4],
}

impl Mark {
    /// The radius, the outline's width, the softness and the height travel as one attribute.
    pub const ATTRIBUTES: [wgpu::VertexAttribute; 3] =
        wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Unorm8x4];

    pub fn line(ends: [Vec2; 2], width: f32, colour: Vec3, alpha: f32) -> Self {
        Self {
            ends,
            radius: width / 2.0,
            outline_width: 0.0,
            softness: 0.0,
            height: 0.0,
            colour: palette::to_rgba8(colour, alpha),
        }
    }

    pub fn dot(centre: Vec2, radius: f32, colour: Vec3, alpha: f32) -> Self {
        Self::line([centre; 2], 2.0 * radius, colour, alpha)
    }

    pub fn ring(centre: Vec2, radius: f32, outline_width: f32, colour: Vec3, alpha: f32) -> Self {
        Self::dot(centre, radius, colour, alpha).outlined(outline_width)
    }

    pub fn outlined(self, outline_width: f32) -> Self {
        Self { outline_width, ..self }
    }

    pub fn softened(self, softness: f32) -> Self {
        Self { softness, ..self }
    }

    pub fn at_height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    /// Puts the mark in front of all scenery.
    pub fn on_top(self) -> Self {
        self.at_height(ABOVE_ALL_SCENERY)
    }
}
