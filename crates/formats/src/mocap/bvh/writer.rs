//! Writes poses of Throng's skeleton as a BVH file.

use std::io::{self, Write};

use glam::{EulerRot, Quat, Vec3};
use throng_methods::motion::capture::TAKE_FRAME_RATE;
use throng_methods::motion::skeleton::*;

const POSITION_CHANNELS: &str = "Xposition Yposition Zposition";

/// Bones that hang from the hips one after another: an arm, a leg or the head.
struct BoneChain {
    /// From the pelvis to the first bone at rest, in the file's coordinates.
    rest_offset: Vec3,
    bones: Vec<ChainBone>,
}

struct ChainBone {
    name: String,
    /// The index in a [`Pose`] of the joint at which the bone starts. It ends at the next index.
    joint: usize,
    /// From its start to its end at rest, in the file's coordinates.
    rest_vector: Vec3,
}

/// Writes one frame for each pose, in centimetres with y up, at 60 frames a second.
pub fn write(out: &mut impl Write, poses: &[Pose]) -> io::Result<()> {
    let chains = bone_chains();
    write_hierarchy(out, &chains)?;
    writeln!(out, "MOTION\nFrames: {}\nFrame Time: {:.8}", poses.len(), TAKE_FRAME_RATE.recip())?;
    poses.iter().try_for_each(|pose| write_frame(out, &chains, pose))
}

/// The head, then the arm and the leg of each side.
fn bone_chains() -> Vec<BoneChain> {
    let down = |length: f32| Vec3::NEG_Z * length;
    let neck = Vec3::Z * SPINE_LENGTH;
    let head =
        ChainBone { name: "Head".into(), joint: NECK, rest_vector: to_file(Vec3::Z * HEAD_LENGTH) };
    let mut chains = vec![BoneChain { rest_offset: to_file(neck), bones: vec![head] }];
    for (side, prefix) in ["Left", "Right"].into_iter().enumerate() {
        let bone = |name: &str, joints: [usize; 2], rest_vector: Vec3| ChainBone {
            name: format!("{prefix}{name}"),
            joint: joints[side],
            rest_vector: to_file(rest_vector),
        };
        chains.push(BoneChain {
            rest_offset: to_file(neck + mirrored(SHOULDER_OFFSET, side)),
            bones: vec![
                bone("Arm", SHOULDER, down(UPPER_ARM_LENGTH)),
                bone("ForeArm", ELBOW, down(FOREARM_LENGTH)),
                bone("Hand", WRIST, Vec3::ZERO),
            ],
        });
        chains.push(BoneChain {
            rest_offset: to_file(mirrored(HIP_OFFSET, side)),
            bones: vec![
                bone("UpLeg", HIP, down(THIGH_LENGTH)),
                bone("Leg", KNEE, down(SHIN_LENGTH)),
                bone("Foot", ANKLE, Vec3::X * FOOT_LENGTH),
            ],
        });
    }
    chains
}

fn write_hierarchy(out: &mut impl Write, chains: &[BoneChain]) -> io::Result<()> {
    writeln!(out, "HIERARCHY\nROOT Hips\n{{\nOFFSET 0 0 0\nCHANNELS 3 {POSITION_CHANNELS}")?;
    for chain in chains {
        let mut offset = chain.rest_offset;
        for (index, bone) in chain.bones.iter().enumerate() {
            // The hips never rotate, so the first bone of each chain has a position of its own.
            let channels = if index == 0 { format!("6 {POSITION_CHANNELS}") } else { "3".into() };
            writeln!(
                out,
                "JOINT {}\n{{\nOFFSET {}\nCHANNELS {channels} Zrotation Xrotation Yrotation",
                bone.name,
                format_vector(offset)
            )?;
            offset = bone.rest_vector;
        }
        let closing_braces = "\n}".repeat(chain.bones.len());
        writeln!(out, "End Site\n{{\nOFFSET {}\n}}{closing_braces}", format_vector(offset))?;
    }
    writeln!(out, "}}")
}

fn write_frame(out: &mut impl Write, chains: &[BoneChain], pose: &Pose) -> io::Result<()> {
    write!(out, "{}", format_vector(to_file(pose[PELVIS])))?;
    for chain in chains {
        write!(out, " {}", format_vector(to_file(pose[chain.bones[0].joint] - pose[PELVIS])))?;
        let mut parent_rotation = Quat::IDENTITY;
        for bone in &chain.bones {
            let posed = to_file(pose[bone.joint + 1] - pose[bone.joint]);
            let direction = (parent_rotation.inverse() * posed).normalize();
            let rotation = (bone.rest_vector.try_normalize())
                .map_or(Quat::IDENTITY, |at_rest| Quat::from_rotation_arc(at_rest, direction));
            let degrees = Vec3::from(rotation.to_euler(EulerRot::ZXY)).map(f32::to_degrees);
            write!(out, " {}", format_vector(degrees))?;
            parent_rotation *= rotation;
        }
    }
    writeln!(out)
}

/// Converts from a pose's metres with z up to the file's centimetres with y up.
fn to_file(point: Vec3) -> Vec3 {
    Vec3::new(-point.y, point.z, point.x) * 100.0
}

fn format_vector(vector: Vec3) -> String {
    format!("{:.3} {:.3} {:.3}", vector.x, vector.y, vector.z)
}
