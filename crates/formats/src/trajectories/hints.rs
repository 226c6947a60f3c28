//! What a user can say about a trajectory file, where the file itself is silent.

use std::path::PathBuf;

// The variants have no doc comments, because clap would print them in the help.
/// The unit of a file's coordinates.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum LengthUnit {
    M,
    Cm,
    Mm,
}

impl LengthUnit {
    /// The unit that a lower-case word of a header or a comment names, if any.
    pub(super) fn from_word(word: &str) -> Option<Self> {
        match word {
            "m" | "meter" | "meters" | "metre" | "metres" => Some(Self::M),
            "cm" | "centimeter" | "centimeters" | "centimetres" => Some(Self::Cm),
            "mm" => Some(Self::Mm),
            _ => None,
        }
    }

    pub(super) fn metres(self) -> f64 {
        match self {
            Self::M => 1.0,
            Self::Cm => 0.01,
            Self::Mm => 0.001,
        }
    }
}

/// Values from the command line. A rate or a unit that the file states wins over the one here.
#[derive(Default)]
pub struct TrajectoryHints {
    /// Frame numbers a second.
    pub rate: Option<f64>,
    pub unit: Option<LengthUnit>,
    /// The names of the columns, separated by commas. They take the place of any header.
    pub columns: Option<String>,
    /// The file of the matrix that maps a spline file's pixels to metres.
    pub homography: Option<PathBuf>,
}
