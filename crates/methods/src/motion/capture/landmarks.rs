//! Finds the joints that Throng needs, its landmarks, in the skeleton of a motion capture file.
//!
//! Names differ most in the middle of a limb, where "arm" or "shoulder" may mean any of three
//! joints. So only the head, hands and feet are found by name, and the rest follow from the
//! hierarchy.

use std::collections::BTreeMap;

use glam::Vec3;

/// The number of landmarks. They are all of Throng's joints but the pelvis and the neck.
pub const LANDMARKS: usize = 15;
/// The name of each landmark in a joint map.
pub const LANDMARK_NAMES: [&str; LANDMARKS] = [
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

/// The position of each landmark, in the order of [`LANDMARK_NAMES`].
pub type Landmarks = [Vec3; LANDMARKS];

/// The skeleton of a motion capture file. Each list has one entry for each joint, and parents come
/// before their children.
#[derive(Default)]
pub struct Rig {
    pub names: Vec<String>,
    pub parents: Vec<Option<usize>>,
    /// Each joint's offset from its parent, in the rest pose.
    pub offsets: Vec<Vec3>,
}

impl Rig {
    /// Adds a joint, and returns its index.
    pub fn add(&mut self, name: &str, parent: Option<usize>, offset: Vec3) -> usize {
        self.names.push(name.into());
        self.parents.push(parent);
        self.offsets.push(offset);
        self.names.len() - 1
    }

    /// The index of the joint for each landmark. `map` goes from landmarks' names to joints' names,
    /// and any landmark that it leaves out is guessed.
    pub fn find_landmarks(
        &self,
        map: &BTreeMap<String, String>,
    ) -> Result<[usize; LANDMARKS], String> {
        let mut found = [0; LANDMARKS];
        let mut resolve = |landmark: usize, guess: Option<usize>| {
            found[landmark] = self.mapped_or_guessed(LANDMARK_NAMES[landmark], map, guess)?;
            Ok::<_, String>(found[landmark])
        };
        let head = self
            .joint_named(None, &["head", "skull"])
            .or_else(|| self.joint_named(None, &["neck"]));
        resolve(0, head.map(|head| self.joint_below(head).unwrap_or(head)))?;
        for (side, shoulder) in [("left", 1), ("right", 8)] {
            // Resolves the end of a limb and the two landmarks before it, and returns the end's
            // joint.
            let mut resolve_limb = |end: usize, words: &[&str]| {
                let end_joint = resolve(end, self.joint_named(Some(side), words))?;
                let middle_joint = resolve(end - 1, self.joint_above(end_joint))?;
                resolve(end - 2, self.joint_above(middle_joint))?;
                Ok::<_, String>(end_joint)
            };
            let (wrist, ankle) = (shoulder + 2, shoulder + 5);
            resolve_limb(wrist, &["hand", "wrist"])?;
            let ankle_joint = resolve_limb(ankle, &["foot", "ankle"])?;
            let toe = ankle + 1;
            resolve(toe, self.joint_below(ankle_joint).or(Some(ankle_joint)))?;
        }
        Ok(found)
    }

    /// A joint's position in the rest pose.
    pub fn at_rest(&self, joint: usize) -> Vec3 {
        self.lineage(joint).map(|joint| self.offsets[joint]).sum()
    }

    fn mapped_or_guessed(
        &self,
        landmark: &str,
        map: &BTreeMap<String, String>,
        guess: Option<usize>,
    ) -> Result<usize, String> {
        let Some(joint) = map.get(landmark) else {
            return guess.ok_or_else(|| {
                format!("no joint looks like the {landmark}; name it with --joints")
            });
        };
        let index = self.names.iter().position(|name| name.eq_ignore_ascii_case(joint));
        index.ok_or_else(|| {
            format!("the joint map's {landmark} is `{joint}`, and there is no such joint")
        })
    }

    /// A joint and then its ancestors, up to the root.
    fn lineage(&self, joint: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(joint), |&joint| self.parents[joint])
    }

    /// The joint nearest the root that is on this side and has one of the words in its name. Joints
    /// too near the root are skipped, since those are control targets and not parts of the body.
    fn joint_named(&self, side: Option<&str>, words: &[&str]) -> Option<usize> {
        let is_match = |&joint: &usize| {
            let (own_side, name) = parse_joint_name(&self.names[joint]);
            own_side == side && words.iter().any(|word| name.contains(word))
        };
        let depths = (0..self.names.len())
            .filter(is_match)
            .map(|joint| (self.lineage(joint).count(), joint));
        depths
            .filter(|&(depth, _)| depth > if side.is_some() { 3 } else { 1 })
            .min()
            .map(|(_, joint)| joint)
    }

    /// The nearest ancestor that is at a different position and is not a twist or roll bone.
    fn joint_above(&self, joint: usize) -> Option<usize> {
        self.lineage(joint).skip(1).find(|&other| {
            let name = self.names[other].to_lowercase();
            let is_helper = ["twist", "roll", ".001"].iter().any(|word| name.contains(word));
            !is_helper && self.at_rest(other) != self.at_rest(joint)
        })
    }

    /// The furthest child. If all the children are at the joint's own position, the search goes on
    /// down.
    fn joint_below(&self, joint: usize) -> Option<usize> {
        let length = |&other: &usize| self.offsets[other].length();
        let children =
            (joint..self.names.len()).filter(|&other| self.parents[other] == Some(joint));
        let furthest = children.max_by(|a, b| length(a).total_cmp(&length(b)))?;
        if length(&furthest) > 0.0 { Some(furthest) } else { self.joint_below(furthest) }
    }
}

/// The side that a joint's name indicates, and the name in lower case without its namespace.
fn parse_joint_name(name: &str) -> (Option<&'static str>, String) {
    let name = name.rsplit([':', '|']).next().unwrap_or(name);
    let lower = name.to_lowercase();
    let is_on = |side: &&str| {
        let letter = &side[..1];
        let has_side_letter = |word: &str| {
            let rest = word.strip_prefix(letter).or_else(|| word.strip_suffix(letter));
            rest.is_some_and(|rest| {
                ["", "hand", "wrist", "foot", "ankle"].contains(&rest.trim_end_matches("joint"))
            })
        };
        lower.contains(side)
            || lower.split(|letter: char| !letter.is_alphabetic()).any(has_side_letter)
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
            let (side, _) = parse_joint_name(name);
            assert_eq!(side, Some("left"), "{name}");
        }
        for name in ["Head", "lowerback", "root", "Right:Head"] {
            let (side, _) = parse_joint_name(name);
            assert_eq!(side, None, "{name}");
        }
    }
}
