//! Finds the figure's joints in someone else's skeleton. Names differ most in the middle of a limb
//! (an "arm" or a "shoulder" may be any of three joints), so only the ends are found by name.

use std::collections::BTreeMap;

use glam::Vec3;

pub const LANDMARKS: usize = 15;
/// As a joint map names them.
pub const ROLES: [&str; LANDMARKS] = [
    "head",
    "left_shoulder",
    "left_elbow",
    "left_wrist",
    "left_hip",
    "left_knee",
    "left_ankle",
    "left_toe",
    "right_shoulder",
    "right_elbow",
    "right_wrist",
    "right_hip",
    "right_knee",
    "right_ankle",
    "right_toe",
];

/// Where each of [`ROLES`] is.
pub type Landmarks = [Vec3; LANDMARKS];

/// A skeleton. Parents come before their children.
#[derive(Default)]
pub struct Rig {
    pub names: Vec<String>,
    pub parents: Vec<Option<usize>>,
    /// From the parent, at rest.
    pub offsets: Vec<Vec3>,
}

impl Rig {
    pub fn add(&mut self, name: &str, parent: Option<usize>, offset: Vec3) -> usize {
        self.names.push(name.into());
        self.parents.push(parent);
        self.offsets.push(offset);
        self.names.len() - 1
    }

    /// The joint for each of [`ROLES`]. `map` gives joints' names for any of them.
    pub fn find(&self, map: &BTreeMap<String, String>) -> Result<[usize; LANDMARKS], String> {
        let mut found = [0; LANDMARKS];
        let mut fill = |role: usize, guess: Option<usize>| {
            let name = ROLES[role];
            found[role] = match map.get(name) {
                Some(joint) => (self
                    .names
                    .iter()
                    .position(|name| name.eq_ignore_ascii_case(joint)))
                .ok_or_else(|| {
                    format!("the joint map's {name} is `{joint}`, and there is no such joint")
                })?,
                None => guess.ok_or_else(|| {
                    format!("no joint looks like the {name}; name it with --joints")
                })?,
            };
            Ok::<_, String>(found[role])
        };
        let head = self.named(None, &["head", "skull"]).or_else(|| self.named(None, &["neck"]));
        fill(0, head.map(|head| self.next(head).unwrap_or(head)))?;
        for (side, first) in [("left", 1), ("right", 8)] {
            for (end, words) in [(first + 2, ["hand", "wrist"]), (first + 5, ["foot", "ankle"])] {
                let joint = fill(end, self.named(Some(side), &words))?;
                let middle = fill(end - 1, self.previous(joint))?;
                fill(end - 2, self.previous(middle))?;
                if end == first + 5 {
                    fill(end + 1, self.next(joint).or(Some(joint)))?;
                }
            }
        }
        Ok(found)
    }

    pub fn at_rest(&self, joint: usize) -> Vec3 {
        self.lineage(joint).map(|joint| self.offsets[joint]).sum()
    }

    fn lineage(&self, joint: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(joint), |&joint| self.parents[joint])
    }

    /// The one nearest the root, but for helpers that hang straight from it.
    fn named(&self, side: Option<&str>, words: &[&str]) -> Option<usize> {
        let suits = |&joint: &usize| {
            let (own_side, name) = parts_of(&self.names[joint]);
            own_side == side && words.iter().any(|word| name.contains(word))
        };
        let depths =
            (0..self.names.len()).filter(suits).map(|joint| (self.lineage(joint).count(), joint));
        depths
            .filter(|&(depth, _)| depth > if side.is_some() { 3 } else { 1 })
            .min()
            .map(|found| found.1)
    }

    /// The nearest ancestor that is a real joint somewhere else.
    fn previous(&self, joint: usize) -> Option<usize> {
        self.lineage(joint).skip(1).find(|&other| {
            let name = self.names[other].to_lowercase();
            let is_helper = ["twist", "roll", ".001"].iter().any(|word| name.contains(word));
            !is_helper && self.at_rest(other) != self.at_rest(joint)
        })
    }

    /// The furthest child, or the first descendant that is somewhere else.
    fn next(&self, joint: usize) -> Option<usize> {
        let length = |&other: &usize| self.offsets[other].length();
        let children =
            (joint..self.names.len()).filter(|&other| self.parents[other] == Some(joint));
        let furthest = children.max_by(|a, b| length(a).total_cmp(&length(b)))?;
        if length(&furthest) > 0.0 { Some(furthest) } else { self.next(furthest) }
    }
}

/// The side, and the name in lower case without its namespace.
fn parts_of(name: &str) -> (Option<&'static str>, String) {
    let name = name.rsplit([':', '|']).next().unwrap_or(name);
    let lower = name.to_lowercase();
    let is_on = |side: &&str| {
        let letter = &side[..1];
        let is_prefix = |word: &str| {
            let rest = word.strip_prefix(letter).or_else(|| word.strip_suffix(letter));
            rest.is_some_and(|rest| {
                ["", "hand", "wrist", "foot", "ankle"].contains(&rest.trim_end_matches("joint"))
            })
        };
        lower.contains(side) || lower.split(|letter: char| !letter.is_alphabetic()).any(is_prefix)
    };
    (["left", "right"].into_iter().find(is_on), lower)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sides_are_read_from_every_common_naming() {
        for name in [
            "LeftHand",
            "mixamorig:LeftFoot",
            "lwrist",
            "lAnkle",
            "Hand_L",
            "foot.L",
            "Bip01 L Foot",
            "L_Wrist_End",
            "HandL",
        ] {
            assert_eq!(parts_of(name).0, Some("left"), "{name}");
        }
        for name in ["Head", "lowerback", "root", "Right:Head"] {
            assert_eq!(parts_of(name).0, None, "{name}");
        }
    }
}
