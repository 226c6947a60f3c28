//! Biovision hierarchy (BVH) files: a tree of joints, then a line of channel values for each frame.

mod reader;
mod writer;

pub(super) use reader::read;
pub use writer::write;
