//! Which column is which: from a header, or else from which reading makes people move smoothly.

use std::collections::HashMap;

use glam::DVec2;

use super::{Unit, number};

#[derive(Clone, Copy)]
pub struct Layout {
    pub person: usize,
    pub time: usize,
    pub place: [usize; 2],
    pub is_in_seconds: bool,
    pub unit: Option<Unit>,
}

impl Layout {
    /// Names may carry a unit, as in `x/cm` or `X [m]`.
    pub fn named(names: &[String]) -> Option<Self> {
        let words = |name: &String| -> Vec<String> {
            name.to_lowercase()
                .split(|letter: char| !letter.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .map(str::to_owned)
                .collect()
        };
        let names: Vec<Vec<String>> = names.iter().map(words).collect();
        let is_filler = |word: &&String| {
            ["m", "cm", "mm", "s", "sec", "in", "est", "pos", "position", "no", "nr", "number"]
                .contains(&word.as_str())
        };
        let bare = |words: &Vec<String>| {
            words.iter().filter(|word| !is_filler(word)).map(String::as_str).collect::<String>()
        };
        let find = |aliases: &[&str]| {
            aliases.iter().find_map(|alias| names.iter().position(|words| bare(words) == *alias))
        };
        let seconds = find(&["time", "t", "seconds", "timestamp"]);
        let place = [find(&["x", "posx"])?, find(&["y", "posy"])?];
        Some(Self {
            person: find(&[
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
            ])?,
            time: seconds.or_else(|| find(&["frame", "frameid", "fr", "frames"]))?,
            place,
            is_in_seconds: seconds.is_some(),
            unit: names[place[0]].iter().find_map(|word| unit(word)),
        })
    }

    /// `rows` are the first of the file. An error says why it cannot be told.
    pub fn guessed(rows: &[Vec<String>]) -> Result<Self, String> {
        let column = |index: usize| rows.iter().filter_map(move |row| number(row.get(index)?));
        let is_flat = |index: usize| column(index).all(|value| value == 0.0);
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        let place = match width {
            4 => [2, 3],
            5 | 8 if is_flat(3) && !is_flat(4) => [2, 4],
            5 => [2, 3],
            _ => return Err(format!("it has {width} columns and no header that names them")),
        };
        let [first, second] = [(0, 1), (1, 0)].map(|(person, time)| Self {
            person,
            time,
            place,
            is_in_seconds: false,
            unit: None,
        });
        match [first, second].map(|layout| layout.usual_step(rows)) {
            [Some(a), b] if b.is_none_or(|b| b > 1.5 * a) => Ok(first),
            [a, Some(b)] if a.is_none_or(|a| a > 1.5 * b) => Ok(second),
            _ => Err("either of its first two columns could be the person".into()),
        }
    }

    /// The median distance between one person's successive rows.
    fn usual_step(self, rows: &[Vec<String>]) -> Option<f64> {
        let mut people = HashMap::<&str, Vec<(f64, DVec2)>>::new();
        for row in rows {
            let cell = |column: usize| number(row.get(column)?);
            if let (Some(person), Some(time), Some(x), Some(y)) =
                (row.get(self.person), cell(self.time), cell(self.place[0]), cell(self.place[1]))
            {
                people.entry(person).or_default().push((time, DVec2::new(x, y)));
            }
        }
        let mut steps = Vec::new();
        for mut track in people.into_values() {
            track.sort_by(|a, b| a.0.total_cmp(&b.0));
            steps.extend(
                track
                    .windows(2)
                    .filter(|pair| pair[1].0 > pair[0].0)
                    .map(|pair| pair[0].1.distance(pair[1].1)),
            );
        }
        steps.sort_by(f64::total_cmp);
        steps.get(steps.len() / 2).copied().filter(|_| steps.len() > rows.len() / 50)
    }

    pub fn describe(self) -> String {
        let time = if self.is_in_seconds { "time" } else { "frame" };
        let names =
            [(self.person, "id"), (self.time, time), (self.place[0], "x"), (self.place[1], "y")];
        let width = names.iter().map(|name| name.0).max().unwrap_or(0);
        let name =
            |column: usize| names.iter().find(|name| name.0 == column).map_or("-", |name| name.1);
        (0..=width).map(name).collect::<Vec<_>>().join(",")
    }
}

pub fn unit(word: &str) -> Option<Unit> {
    match word {
        "m" | "meter" | "meters" | "metre" | "metres" => Some(Unit::M),
        "cm" | "centimeter" | "centimeters" | "centimetres" => Some(Unit::Cm),
        "mm" => Some(Unit::Mm),
        _ => None,
    }
}
