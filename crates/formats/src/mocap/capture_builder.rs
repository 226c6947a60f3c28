//! Runs forward kinematics on the frames of a motion capture file as they are read.

use glam::{Quat, Vec3};
use throng_methods::motion::capture::{Capture, LANDMARKS, Landmarks, Rig};

use super::overrides::MocapOverrides;

const MAX_FRAMES: usize = 1_000_000;

/// Where a joint is and how it is turned, relative to its parent or to the world.
#[derive(Clone, Copy)]
pub(crate) struct JointTransform {
    pub(crate) translation: Vec3,
    pub(crate) rotation: Quat,
}

impl JointTransform {
    pub(crate) fn from_translation(translation: Vec3) -> Self {
        Self { translation, rotation: Quat::IDENTITY }
    }
}

/// Collects the world positions of the landmark joints, frame by frame. Nothing is kept of the
/// other joints.
pub(crate) struct CaptureBuilder<'a> {
    rig: &'a Rig,
    /// For each landmark, its joint in the rig.
    landmark_joints: [usize; LANDMARKS],
    /// Every joint's world transform in the latest frame.
    world_from_joint: Vec<JointTransform>,
    frames: Vec<Landmarks>,
}

impl<'a> CaptureBuilder<'a> {
    /// Fails if a landmark cannot be found among the rig's joints.
    pub(crate) fn new(rig: &'a Rig, overrides: &MocapOverrides) -> Result<Self, String> {
        Ok(Self {
            rig,
            landmark_joints: rig.find_landmarks(&overrides.joints)?,
            world_from_joint: Vec::new(),
            frames: Vec::new(),
        })
    }

    pub(crate) fn frame_count(&self) -> usize {
        self.frames.len()
    }

    /// `local_transform` is called once for each joint, in the rig's order, and gives its transform
    /// relative to its parent.
    pub(crate) fn add_frame(
        &mut self,
        mut local_transform: impl FnMut(usize) -> JointTransform,
    ) -> Result<(), String> {
        if self.frames.len() == MAX_FRAMES {
            return Err(format!("past the limit of {MAX_FRAMES} frames"));
        }
        self.world_from_joint.clear();
        for (joint, parent) in self.rig.parents.iter().enumerate() {
            let parent = match *parent {
                Some(parent) => self.world_from_joint[parent],
                None => JointTransform::from_translation(Vec3::ZERO),
            };
            let local = local_transform(joint);
            self.world_from_joint.push(JointTransform {
                translation: parent.translation + parent.rotation * local.translation,
                rotation: parent.rotation * local.rotation,
            });
        }
        self.frames
            .push(self.landmark_joints.map(|joint| self.world_from_joint[joint].translation));
        Ok(())
    }

    /// `rate` is in frames a second.
    pub(crate) fn finish(self, rate: f32) -> Result<Capture, String> {
        if self.frames.is_empty() {
            return Err("it has no frames".into());
        }
        Ok(Capture {
            rest: self.landmark_joints.map(|joint| self.rig.at_rest(joint)),
            frames: self.frames,
            rate,
        })
    }
}
