// Builds a person from tapered capsules, called limbs. It serves people.wgsl and
// people_shadows.wgsl.

// The baked clips: a row for each motion style, with each joint's frames side by side.
@group(2) @binding(0) var baked_poses: texture_2d<f32>;
// This frame's detailed poses: a row for each person who has one, and a column for each joint.
@group(2) @binding(1) var detailed_poses: texture_2d<f32>;

// The joints are numbered as in the skeleton of the motion module.
const JOINTS = 17u;
const PELVIS = 0u;
const NECK = 1u;
const HEAD = 2u;
// Each side has seven joints, which begin at these indices.
const LEFT_SIDE = 3u;
const RIGHT_SIDE = 10u;
// The joints of a side are counted from its first.
const SHOULDER = 0u;
const ELBOW = 1u;
const WRIST = 2u;
const HIP = 3u;
const KNEE = 4u;
const ANKLE = 5u;
const TOE = 6u;

// The parts of the body that a limb can be.
const UPPER_ARM = 0u;
const FOREARM = 1u;
const FOOT = 2u;
const SHIN = 3u;
const THIGH = 4u;
const TORSO = 5u;
const SHOULDERS = 6u;
const LONG_HAIR = 7u;
const HEAD_LIMB = 8u;
// The part for each of a person's limbs, from back to front.
const DRAW_ORDER = array<u32, 14>(
    FOOT, SHIN, THIGH, UPPER_ARM, FOREARM, FOOT, SHIN, THIGH, TORSO, SHOULDERS, UPPER_ARM, FOREARM,
    LONG_HAIR, HEAD_LIMB,
);
// This many limbs at the start of the order are on the side of the body that is further away.
const FAR_LIMBS = 5u;

// The random numbers that decide how a person looks.
// Low values give long hair, the lowest a skirt as well, and the highest a cap.
const TRAIT_STYLE = 1u;
const TRAIT_BUILD = 2u;
const TRAIT_SKIN = 3u;
const TRAIT_HAIR = 4u;
const TRAIT_TROUSERS = 5u;
const TRAIT_SLEEVES = 6u;
const TRAIT_SHORTS = 7u;
const TRAIT_SHOES = 8u;

// A person as the vertex buffer holds them, with four floats to an attribute.
struct PersonInstance {
    @location(0) positions: vec4f,
    @location(1) facing_elevation_scale: vec4f,
    @location(2) clips: vec4f,
    @location(3) colour_and_fade: vec4f,
    @location(4) seed: u32,
}

// `PersonInstance` in `src/render/people.rs` describes the fields.
struct Person {
    // The position on the ground in this frame, between the two ticks.
    position: vec2f,
    facing: vec2f,
    elevation: f32,
    scale: f32,
    // A row of the baked clips, or `-1 - row` for a row of the detailed poses.
    pose_row: f32,
    phase: f32,
    fading_row: f32,
    fading_phase: f32,
    // The weight of the clip that is fading out.
    fade: f32,
    colour: vec3f,
    seed: u32,
}

fn unpack(instance: PersonInstance) -> Person {
    return Person(
        mix(instance.positions.xy, instance.positions.zw, frame.tick_fraction),
        instance.facing_elevation_scale.xy,
        instance.facing_elevation_scale.z,
        instance.facing_elevation_scale.w,
        instance.clips.x,
        instance.clips.y,
        instance.clips.z,
        instance.clips.w,
        instance.colour_and_fade.a,
        instance.colour_and_fade.rgb,
        instance.seed,
    );
}

// A capsule from `a` to `b`, with a radius at each end. One with a radius of 0 is not drawn.
struct Limb {
    part: u32,
    a: vec3f,
    b: vec3f,
    radii: vec2f,
}

// Returns a number from 0 to 1 that is always the same for one person and one trait.
fn random_trait(person: Person, which: u32) -> f32 {
    return random(person.seed + which * 2654435761u);
}

fn has_skirt(person: Person) -> bool {
    return random_trait(person, TRAIT_STYLE) < 0.18;
}

// Reads a joint from a baked clip. The linear filter blends the two nearest frames.
fn baked_joint(joint: u32, row: f32, phase: f32) -> vec3f {
    let size = vec2f(textureDimensions(baked_poses));
    let frames = size.x / f32(JOINTS);
    let texel = vec2f(f32(joint) * frames + phase * (frames - 1.0), row);
    return textureSampleLevel(baked_poses, linear_sampler, (texel + 0.5) / size, 0.0).xyz;
}

// Returns where one of a person's joints is in the world.
fn joint_position(person: Person, joint: u32) -> vec3f {
    var local: vec3f;
    if person.pose_row < 0.0 {
        local = textureLoad(detailed_poses, vec2u(joint, u32(-1.0 - person.pose_row)), 0).xyz;
    } else {
        local = baked_joint(joint, person.pose_row, person.phase);
        if person.fade > 0.0 {
            local = mix(
                local,
                baked_joint(joint, person.fading_row, person.fading_phase),
                person.fade,
            );
        }
    }
    let ahead = person.facing;
    let horizontal = ahead * local.x + vec2f(-ahead.y, ahead.x) * local.y;
    return vec3f(person.position, person.elevation) + vec3f(horizontal, local.z) * person.scale;
}

// Returns the limb at `index` in the order of drawing. `across` is the direction on the ground
// along which the torso's width is seen, by the viewer or by the sun.
fn limb_of(person: Person, index: u32, across: vec2f) -> Limb {
    var order = DRAW_ORDER;
    let part = order[index];
    // When a person faces right, their left side is the far one.
    let side = select(LEFT_SIDE, RIGHT_SIDE, (index < FAR_LIMBS) != (person.facing.x > 0.0));
    let build = 0.92 + 0.22 * random_trait(person, TRAIT_BUILD);
    let width = mix(0.16, 0.128, abs(dot(person.facing, across)));
    var joints = vec2u(PELVIS, NECK);
    var radii = vec2f(0.0);
    switch part {
        case UPPER_ARM: { joints = side + vec2u(SHOULDER, ELBOW); radii = vec2f(0.064, 0.053); }
        case FOREARM: { joints = side + vec2u(ELBOW, WRIST); radii = vec2f(0.051, 0.044); }
        case FOOT: { joints = side + vec2u(ANKLE, TOE); radii = vec2f(0.058, 0.046); }
        case SHIN: { joints = side + vec2u(KNEE, ANKLE); radii = vec2f(0.068, 0.048); }
        case THIGH: {
            joints = side + vec2u(HIP, KNEE);
            radii = select(vec2f(0.094, 0.069), vec2f(0.105, 0.098), has_skirt(person));
        }
        case TORSO: { radii = vec2f(width - 0.018, width); }
        case SHOULDERS: { joints = vec2u(LEFT_SIDE, RIGHT_SIDE); radii = vec2f(0.072); }
        case LONG_HAIR: {
            joints = vec2u(HEAD, NECK);
            radii = vec2f(0.13, 0.105) * f32(random_trait(person, TRAIT_STYLE) < 0.36);
        }
        default: { joints = vec2u(HEAD); radii = vec2f(0.132) / build; }
    }
    // From above a head hides most of a body, so on a table bodies are broader.
    radii *= select(1.0, 1.35, frame.lean == 0.0 && part < LONG_HAIR);
    var limb = Limb(
        part,
        joint_position(person, joints.x),
        joint_position(person, joints.y),
        radii * build * person.scale,
    );
    if part == TORSO {
        limb = Limb(part, mix(limb.a, limb.b, 0.16), mix(limb.a, limb.b, 0.72), limb.radii);
    } else if part == THIGH && has_skirt(person) {
        limb.b = mix(limb.a, limb.b, 0.85);
    } else if part == SHOULDERS {
        limb = Limb(part, mix(limb.a, limb.b, 0.08), mix(limb.a, limb.b, 0.92), limb.radii);
    } else if part == LONG_HAIR {
        let back = vec3f(-person.facing, 0.0) * person.scale;
        limb = Limb(
            part,
            limb.a + 0.02 * back,
            limb.b + (0.09 * back + vec3f(0.0, 0.0, 0.04)),
            limb.radii,
        );
    } else if part == HEAD_LIMB {
        // Children's heads are nearly as large as adults'.
        limb.radii *= inverseSqrt(min(person.scale, 1.0));
    }
    return limb;
}
