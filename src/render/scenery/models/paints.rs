//! The paints that several models share. They are muted, so that people stand out.

use crate::render::scenery::paint::{Material, Paint};

/// The stone of kerbs, copings and trim.
pub const PALE_STONE: Paint = Material::Grain.coloured(0xf5ecd9);
pub const TIMBER: Paint = Material::Boards.coloured(0xbf9668);
pub const IRON: Paint = Material::Plain.coloured(0x4d5359);
pub const BARK: Paint = Material::Grain.coloured(0x7d6148);
pub const DEEP_WATER: Paint = Material::Water.coloured(0x68aeb8);
pub const SHALLOW_WATER: Paint = Material::Water.coloured(0x9ccfc9);
