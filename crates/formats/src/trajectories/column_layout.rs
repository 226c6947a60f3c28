//! Works out which column of a trajectory file is which: from a header, or else by trying which
//! reading makes people move smoothly.

use std::collections::HashMap;

use glam::DVec2;

use super::hints::LengthUnit;
use super::rows::parse_number;

// What headers call each column, in order of preference, in lower case and without punctuation.
const PERSON_NAMES: &[&str] = &[
    "id",
    "agent",
    "persid",
    "person",
    "personid",
    "pedid",
    "ped",
    "pedestrian",
    "pedestrianid",
    "agentid",
    "trackid",
    "track",
];
const SECONDS_NAMES: &[&str] = &["time", "t", "seconds", "timestamp"];
const FRAME_NAMES: &[&str] = &["frame", "frameid", "fr", "frames"];
const X_NAMES: &[&str] = &["x", "posx"];
const Y_NAMES: &[&str] = &["y", "posy"];
/// Units and other words in a column's name that do not say which column it is.
const FILLER_WORDS: &[&str] =
    &["m", "cm", "mm", "s", "sec", "in", "est", "pos", "position", "no", "nr", "number"];

/// The index of each column that is needed, counted from 0.
#[derive(Clone, Copy)]
pub(crate) struct ColumnLayout {
    pub(crate) person: usize,
    pub(crate) time: usize,
    pub(crate) x: usize,
    pub(crate) y: usize,
    /// Whether the time column holds seconds rather than frame numbers.
    pub(crate) is_in_seconds: bool,
    /// The unit that the name of the x column gives.
    pub(crate) unit: Option<LengthUnit>,
}

impl ColumnLayout {
    /// Finds the columns by their names, which may carry a unit, as in `x/cm` or `X [m]`. Returns
    /// `None` if one is missing.
    pub(crate) fn from_header(names: &[String]) -> Option<Self> {
        let words = |name: &String| -> Vec<String> {
            name.to_lowercase()
                .split(|letter: char| !letter.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .map(str::to_owned)
                .collect()
        };
        let names: Vec<Vec<String>> = names.iter().map(words).collect();
        let without_filler = |words: &[String]| -> String {
            words.iter().map(String::as_str).filter(|word| !FILLER_WORDS.contains(word)).collect()
        };
        let find = |aliases: &[&str]| {
            aliases
                .iter()
                .find_map(|alias| names.iter().position(|words| without_filler(words) == *alias))
        };
        let seconds = find(SECONDS_NAMES);
        let x = find(X_NAMES)?;
        Some(Self {
            person: find(PERSON_NAMES)?,
            time: seconds.or_else(|| find(FRAME_NAMES))?,
            x,
            y: find(Y_NAMES)?,
            is_in_seconds: seconds.is_some(),
            unit: names[x].iter().find_map(|word| LengthUnit::from_word(word)),
        })
    }

    /// Guesses the layout of a file with no header, from the cells of its first rows.
    ///
    /// The first two columns are the person and the frame, in the order that makes people take
    /// clearly shorter steps. An error says why the layout cannot be told.
    pub(crate) fn guess(rows: &[Vec<String>]) -> Result<Self, String> {
        let column =
            |index: usize| rows.iter().filter_map(move |row| parse_number(row.get(index)?));
        let is_all_zero = |index: usize| column(index).all(|value| value == 0.0);
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        let [x, y] = match width {
            4 => [2, 3],
            // The columns are x, height and y, as in the ETH files.
            5 | 8 if is_all_zero(3) && !is_all_zero(4) => [2, 4],
            5 => [2, 3],
            _ => return Err(format!("it has {width} columns and no header that names them")),
        };
        let [person_first, time_first] = [(0, 1), (1, 0)].map(|(person, time)| Self {
            person,
            time,
            x,
            y,
            is_in_seconds: false,
            unit: None,
        });
        match [person_first, time_first].map(|layout| layout.median_step(rows)) {
            [Some(a), b] if b.is_none_or(|b| b > 1.5 * a) => Ok(person_first),
            [a, Some(b)] if a.is_none_or(|a| a > 1.5 * b) => Ok(time_first),
            _ => Err("either of its first two columns could be the person".into()),
        }
    }

    /// The median distance between one person's successive rows, or `None` if this layout gives too
    /// few such pairs to be right.
    fn median_step(self, rows: &[Vec<String>]) -> Option<f64> {
        let mut people = HashMap::<&str, Vec<(f64, DVec2)>>::new();
        for row in rows {
            let cell = |column: usize| parse_number(row.get(column)?);
            if let (Some(person), Some(time), Some(x), Some(y)) =
                (row.get(self.person), cell(self.time), cell(self.x), cell(self.y))
            {
                people.entry(person).or_default().push((time, DVec2::new(x, y)));
            }
        }
        let mut steps = Vec::new();
        for mut track in people.into_values() {
            track.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            for (&(time, position), &(next_time, next_position)) in track.iter().zip(&track[1..]) {
                if next_time > time {
                    steps.push(position.distance(next_position));
                }
            }
        }
        steps.sort_by(f64::total_cmp);
        steps.get(steps.len() / 2).copied().filter(|_| steps.len() > rows.len() / 50)
    }

    /// The layout in the form that `--columns` takes, with `-` for a column that is not used.
    pub(crate) fn describe(self) -> String {
        let name = |column: usize| match column {
            _ if column == self.person => "id",
            _ if column == self.time && self.is_in_seconds => "time",
            _ if column == self.time => "frame",
            _ if column == self.x => "x",
            _ if column == self.y => "y",
            _ => "-",
        };
        let last = self.columns().into_iter().max().unwrap_or(0);
        (0..=last).map(name).collect::<Vec<_>>().join(",")
    }

    /// The indices of all the columns that are used.
    pub(crate) fn columns(self) -> [usize; 4] {
        [self.person, self.time, self.x, self.y]
    }
}
