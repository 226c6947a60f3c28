//! Touches and panel sizes, as everything above the input devices sees them.

use std::fmt;
use std::str::FromStr;

use glam::Vec2;
use strum::{EnumCount, IntoStaticStr, VariantArray};

/// Contacts past this many are ignored until one lifts.
pub const MAX_CONTACTS: usize = 256;

/// Identifies one contact from landing to lifting. An id is never reused within a run.
pub type TouchId = u64;

/// A finger that is on the glass now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finger {
    /// `None` while clean-up is still holding the contact back.
    pub id: Option<TouchId>,
    /// From 0 to 1 across the screen.
    pub position: Vec2,
}

/// What has happened to a contact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Phase {
    Down,
    Move,
    Up,
    /// The contact ended without a lift, for example because it turned out to be a palm, its panel
    /// was unplugged or its recording ended.
    Cancel,
}

impl Phase {
    pub const ALL: [Self; Self::COUNT] = *Self::VARIANTS.first_chunk().unwrap();

    /// The name in lower case, as touch logs spell it.
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn is_end(self) -> bool {
        matches!(self, Self::Up | Self::Cancel)
    }
}

/// One change to one contact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Touch {
    /// Seconds from the start of the recording or the run.
    pub time: f64,
    pub id: TouchId,
    pub phase: Phase,
    /// The position on the panel, from 0 to 1 on each axis, measured from the top left.
    pub position: Vec2,
    /// `None` for a finger. After clean-up, a contact is one or the other for as long as it lasts.
    pub palm: Option<PalmShape>,
}

impl Touch {
    pub fn is_finger(&self) -> bool {
        self.palm.is_none()
    }
}

/// The outline of a palm, a forearm or an object on the glass: a line with round ends, or a disc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PalmShape {
    /// The diameter of the round ends.
    pub width_mm: f32,
    /// From the middle to the centre of one end, in the units of [`Touch::position`].
    pub half_axis: Vec2,
}

impl PalmShape {
    /// The shape of a palm whose size is not known.
    pub const TYPICAL: Self = Self::disc(90.0);

    pub const fn disc(width_mm: f32) -> Self {
        Self { width_mm, half_axis: Vec2::ZERO }
    }

    /// `sides_mm` are the length along `direction`, a unit vector, and the width across it. Either
    /// may be the greater.
    pub fn oblong(sides_mm: Vec2, direction: Vec2, panel: PanelSize) -> Self {
        let along = if sides_mm.x >= sides_mm.y { direction } else { direction.perp() };
        let half_axis_mm = along * (sides_mm.x - sides_mm.y).abs() / 2.0;
        Self { width_mm: sides_mm.min_element(), half_axis: half_axis_mm / panel.millimetres() }
    }
}

/// The width and height of a panel's glass in millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PanelSize(Vec2);

impl PanelSize {
    /// A 55-inch table.
    pub const DEFAULT: Self = Self(Vec2::new(1210.0, 680.0));

    pub fn new(millimetres: Vec2) -> Result<Self, String> {
        if millimetres.is_finite()
            && millimetres.min_element() >= 10.0
            && millimetres.max_element() <= 50_000.0
        {
            Ok(Self(millimetres))
        } else {
            Err("each side of a panel must be from 10 to 50000 millimetres".into())
        }
    }

    pub fn millimetres(self) -> Vec2 {
        self.0
    }

    /// The size after a quarter turn, with the width and the height swapped.
    pub fn turned(self) -> Self {
        Self(Vec2::new(self.0.y, self.0.x))
    }
}

impl FromStr for PanelSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let side = |side: &str| side.trim().parse::<f32>().ok();
        let size = text
            .split_once(['x', 'X', '×'])
            .and_then(|(width, height)| Some(Vec2::new(side(width)?, side(height)?)))
            .ok_or("expected WIDTHxHEIGHT in millimetres, such as 1210x680")?;
        Self::new(size)
    }
}

impl fmt::Display for PanelSize {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:.0}x{:.0} mm", self.0.x, self.0.y)
    }
}
