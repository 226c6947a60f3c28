// Stands in front of every other shader: what a frame is, and the light that all of it shares.
// Colours are sRGB throughout, and lengths are metres with y down the screen and z up.

// Loops go over all of them. If a uniform alone ends a loop, lavapipe 22 compiles the shader again
// for every frame, and never frees it.
const FIELDS = 4u;

struct Field {
    // The corner and the size of the ground that the field covers.
    window: vec4f,
    // The goal, how strongly the field shows, and how far out.
    goal: vec4f,
    colour: vec4f,
}

struct Frame {
    // The corner and the size of the ground on the screen, and in the shadow map.
    view: vec4f,
    shadow_view: vec4f,
    // How far a metre of height throws its shadow, and how far up the screen it stands.
    sun: vec2f,
    lean: f32,
    // Metres a pixel.
    pixel: f32,
    // Seconds. It wraps at 600, so every animation's period divides that.
    time: f32,
    // From 0 at the tick before to 1 at the latest.
    between: f32,
    // A hundredth of the screen's shorter side.
    unit: f32,
    // 1 in the high-contrast theme.
    contrast: vec4f,
    // Those that show come first.
    fields: array<Field, FIELDS>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var smooth_sampler: sampler;

const TAU = 6.2831853;
// What is left of a colour in shadow: late-afternoon shade is cool.
const SHADE = vec3f(0.70, 0.70, 0.87);
// Heights that textures and the depth buffer can hold.
const LOWEST = -1.0;
const HIGHEST = 14.0;

fn height_share(z: f32) -> f32 {
    return clamp((z - LOWEST) / (HIGHEST - LOWEST), 0.0, 1.0);
}

fn share_height(share: f32) -> f32 {
    return mix(LOWEST, HIGHEST, share);
}

// Along a line of sight, higher is nearer, on a wall and on a table alike.
fn clip(place: vec2f, z: f32, view: vec4f) -> vec4f {
    let across = (place - view.xy) / view.zw;
    return vec4f(2.0 * across.x - 1.0, 1.0 - 2.0 * across.y, 1.0 - height_share(z), 1.0);
}

fn seen(point: vec3f) -> vec2f {
    return point.xy - vec2f(0.0, frame.lean * point.z);
}

fn screen_uv(position: vec4f) -> vec2f {
    return position.xy * frame.pixel / frame.view.zw;
}

fn shadow_uv(point: vec3f) -> vec2f {
    return (point.xy + frame.sun * point.z - frame.shadow_view.xy) / frame.shadow_view.zw;
}

fn scramble(value: u32) -> u32 {
    var bits = value * 747796405u + 2891336453u;
    bits = ((bits >> ((bits >> 28u) + 4u)) ^ bits) * 277803737u;
    return (bits >> 22u) ^ bits;
}

fn scatter(value: u32) -> f32 {
    return f32(scramble(value) >> 8u) / 16777216.0;
}

fn cell_scatter(cell: vec2f) -> f32 {
    let bits = bitcast<vec2u>(vec2i(floor(cell)));
    return scatter(bits.x + scramble(bits.y));
}

// The coverage of a pixel by everything with a negative distance.
fn inside(distance: f32) -> f32 {
    return clamp(0.5 - distance / frame.pixel, 0.0, 1.0);
}

// The coverage of a line, which fades rather than breaks up when it is thinner than a pixel.
fn stroke(distance: f32, width: f32) -> f32 {
    let drawn = max(width, frame.pixel);
    return inside(abs(distance) - drawn / 2.0) * width / drawn;
}

// The corner of a box round the segment from a to b, for the vertex `corner` of 0 to 3.
fn box_corner(a: vec2f, b: vec2f, radius: f32, corner: u32) -> vec2f {
    let span = distance(a, b);
    let along = select(vec2f(1.0, 0.0), (b - a) / span, span > 1e-5) * radius;
    let end = select(a - along, b + along, (corner & 1u) == 1u);
    return end + vec2f(-along.y, along.x) * select(-1.0, 1.0, (corner & 2u) == 2u);
}

// How far along the segment from a to b its nearest point to `point` is.
fn along_segment(a: vec2f, b: vec2f, point: vec2f) -> f32 {
    return clamp(dot(point - a, b - a) / max(dot(b - a, b - a), 1e-10), 0.0, 1.0);
}
