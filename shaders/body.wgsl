// A person as a chain of tapered capsules. Shared by the figure and its shadow.

// A row for each style, with each joint's frames side by side.
@group(2) @binding(0) var baked_poses: texture_2d<f32>;
// A row for each figure that is posed in full, and a column for each joint.
@group(2) @binding(1) var detailed_poses: texture_2d<f32>;

const JOINTS = 17u;
const PELVIS = 0u;
const NECK = 1u;
const HEAD = 2u;
// From the first joint of a side.
const SHOULDER = 0u;
const ELBOW = 1u;
const WRIST = 2u;
const HIP = 3u;
const KNEE = 4u;
const ANKLE = 5u;
const TOE = 6u;

// The parts, and their order from back to front. The first five are on the far side.
const UPPER_ARM = 0u;
const FOREARM = 1u;
const FOOT = 2u;
const SHIN = 3u;
const THIGH = 4u;
const TORSO = 5u;
const SHOULDERS = 6u;
const LOCKS = 7u;
const SKULL = 8u;
const ORDER = array<u32, 14>(
    FOOT, SHIN, THIGH, UPPER_ARM, FOREARM, FOOT, SHIN, THIGH, TORSO, SHOULDERS, UPPER_ARM, FOREARM, LOCKS, SKULL,
);

struct Person {
    // A tick ago, and now.
    @location(0) places: vec4f,
    // The facing, the elevation and the scale.
    @location(1) stance: vec4f,
    // The style and its phase, then the same of the last one. Style -1 is the first detailed pose.
    @location(2) playing: vec4f,
    // The colour of the clothes, with how much of the last style still shows.
    @location(3) dress: vec4f,
    @location(4) seed: u32,
}

struct Limb {
    part: u32,
    a: vec3f,
    b: vec3f,
    radii: vec2f,
}

fn trait_of(person: Person, which: u32) -> f32 {
    return scatter(person.seed + which * 2654435761u);
}

fn has_skirt(person: Person) -> bool {
    return trait_of(person, 1u) < 0.18;
}

fn posed(joint: u32, playing: vec2f) -> vec3f {
    let size = vec2f(textureDimensions(baked_poses));
    let frames = size.x / f32(JOINTS);
    let texel = vec2f(f32(joint) * frames + playing.y * (frames - 1.0), playing.x);
    return textureSampleLevel(baked_poses, smooth_sampler, (texel + 0.5) / size, 0.0).xyz;
}

fn joint_of(person: Person, joint: u32) -> vec3f {
    var local: vec3f;
    if person.playing.x < 0.0 {
        local = textureLoad(detailed_poses, vec2u(joint, u32(-1.0 - person.playing.x)), 0).xyz;
    } else {
        local = posed(joint, person.playing.xy);
        if person.dress.a > 0.0 {
            local = mix(local, posed(joint, person.playing.zw), person.dress.a);
        }
    }
    let ahead = person.stance.xy;
    let level = ahead * local.x + vec2f(-ahead.y, ahead.x) * local.y;
    return vec3f(mix(person.places.xy, person.places.zw, frame.between), person.stance.z) + vec3f(level, local.z) * person.stance.w;
}

// `across` is the direction on the ground in which the torso's width is seen.
fn limb_of(person: Person, index: u32, across: vec2f) -> Limb {
    var order = ORDER;
    let part = order[index];
    // Facing right, the left side is the far one.
    let side = select(3u, 10u, (index < 5u) != (person.stance.x > 0.0));
    let build = 0.92 + 0.22 * trait_of(person, 2u);
    let width = mix(0.16, 0.128, abs(dot(person.stance.xy, across)));
    var joints = vec2u(PELVIS, NECK);
    var radii = vec2f(0.0);
    switch part {
        case UPPER_ARM: { joints = side + vec2u(SHOULDER, ELBOW); radii = vec2f(0.064, 0.053); }
        case FOREARM: { joints = side + vec2u(ELBOW, WRIST); radii = vec2f(0.051, 0.044); }
        case FOOT: { joints = side + vec2u(ANKLE, TOE); radii = vec2f(0.058, 0.046); }
        case SHIN: { joints = side + vec2u(KNEE, ANKLE); radii = vec2f(0.068, 0.048); }
        case THIGH: { joints = side + vec2u(HIP, KNEE); radii = select(vec2f(0.094, 0.069), vec2f(0.105, 0.098), has_skirt(person)); }
        case TORSO: { radii = vec2f(width - 0.018, width); }
        case SHOULDERS: { joints = vec2u(3u, 10u); radii = vec2f(0.072); }
        case LOCKS: { joints = vec2u(HEAD, NECK); radii = vec2f(0.13, 0.105) * f32(trait_of(person, 1u) < 0.36); }
        default: { joints = vec2u(HEAD); radii = vec2f(0.132) / build; }
    }
    // From above a head hides most of a body, so on a table bodies are broader.
    radii *= select(1.0, 1.35, frame.lean == 0.0 && part < LOCKS);
    var limb = Limb(part, joint_of(person, joints.x), joint_of(person, joints.y), radii * build * person.stance.w);
    if part == TORSO {
        limb = Limb(part, mix(limb.a, limb.b, 0.16), mix(limb.a, limb.b, 0.72), limb.radii);
    } else if part == THIGH && has_skirt(person) {
        limb.b = mix(limb.a, limb.b, 0.85);
    } else if part == SHOULDERS {
        limb = Limb(part, mix(limb.a, limb.b, 0.08), mix(limb.a, limb.b, 0.92), limb.radii);
    } else if part == LOCKS {
        let back = vec3f(-person.stance.xy, 0.0) * person.stance.w;
        limb = Limb(part, limb.a + 0.02 * back, limb.b + (0.09 * back + vec3f(0.0, 0.0, 0.04)), limb.radii);
    } else if part == SKULL {
        // Children's heads are nearly as large as grown ones.
        limb.radii *= inverseSqrt(min(person.stance.w, 1.0));
    }
    return limb;
}
