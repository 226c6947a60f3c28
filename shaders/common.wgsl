// Comes before every other shader: the frame's uniforms, the projection, and small helpers.
//
// Colours are sRGB throughout. Lengths are metres, with y down the screen and z up from the ground.
// A `place` is a position on the ground, and a `point` usually has a height as well.

// Loops over the fields must use this as their bound. If a uniform alone ends a loop, lavapipe 22
// compiles the shader again for every frame, and never frees it.
const MAX_FIELDS = 4u;

// One crowd's travel cost field. This and `FrameUniforms` match `src/render/uniforms.rs`.
struct FieldUniforms {
    // The corner and the size of the ground that the field covers.
    window: vec4f,
    goal: vec2f,
    // How strongly the field shows, from 0 to 1.
    strength: f32,
    // The cost at which it has faded out.
    range: f32,
    colour: vec4f,
}

struct FrameUniforms {
    // The corner and the size of the ground that the screen shows.
    view: vec4f,
    // The corner and the size of the ground that the shadow map covers.
    shadow_view: vec4f,
    // Where the shadow of a point one metre high falls, relative to the ground below the point.
    shadow_offset: vec2f,
    // How far up the screen a metre of height is drawn. It is 0 on a table.
    lean: f32,
    metres_per_pixel: f32,
    // Seconds of decorative animation. It wraps at 600, so every animation's period must divide
    // that.
    time: f32,
    // When the frame is shown: 0 is the tick before the latest, and 1 is the latest.
    tick_fraction: f32,
    // A hundredth of the screen's shorter side, in metres.
    unit: f32,
    // It is 1 in the high-contrast theme, and otherwise 0.
    high_contrast: f32,
    // The fields that are shown come first, and the rest have a strength of 0.
    fields: array<FieldUniforms, MAX_FIELDS>,
}

@group(0) @binding(0) var<uniform> frame: FrameUniforms;
@group(0) @binding(1) var linear_sampler: sampler;

const TAU = 6.2831853;
// A colour in shadow is multiplied by this. Late-afternoon shade is cool.
const SHADOW_TINT = vec3f(0.70, 0.70, 0.87);
// The range of heights that the relief textures and the depth buffer can hold.
const MIN_HEIGHT = -1.0;
const MAX_HEIGHT = 14.0;

// Maps a height to the range from 0 to 1, for storing.
fn encode_height(z: f32) -> f32 {
    return clamp((z - MIN_HEIGHT) / (MAX_HEIGHT - MIN_HEIGHT), 0.0, 1.0);
}

fn decode_height(encoded: f32) -> f32 {
    return mix(MIN_HEIGHT, MAX_HEIGHT, encoded);
}

// Returns the clip-space position of a place within `view`. The depth comes from the height `z`,
// because along a line of sight higher is nearer, on a wall and on a table alike.
fn clip_position(place: vec2f, z: f32, view: vec4f) -> vec4f {
    let across = (place - view.xy) / view.zw;
    return vec4f(2.0 * across.x - 1.0, 1.0 - 2.0 * across.y, 1.0 - encode_height(z), 1.0);
}

// Returns the place on the ground that a point covers on the screen.
fn project(point: vec3f) -> vec2f {
    return point.xy - vec2f(0.0, frame.lean * point.z);
}

// Maps a fragment's position to the range from 0 to 1 across the screen.
fn screen_uv(position: vec4f) -> vec2f {
    return position.xy * frame.metres_per_pixel / frame.view.zw;
}

// Returns where in the shadow map the ray of sunlight through a point is found.
fn shadow_map_uv(point: vec3f) -> vec2f {
    return (point.xy + frame.shadow_offset * point.z - frame.shadow_view.xy) / frame.shadow_view.zw;
}

// An integer hash: one step of a PCG generator.
fn pcg_hash(value: u32) -> u32 {
    var bits = value * 747796405u + 2891336453u;
    bits = ((bits >> ((bits >> 28u) + 4u)) ^ bits) * 277803737u;
    return (bits >> 22u) ^ bits;
}

// Hashes a value to a number from 0 up to, but not including, 1.
fn random(value: u32) -> f32 {
    return f32(pcg_hash(value) >> 8u) / 16777216.0;
}

// Returns the same random number throughout each square of the unit grid.
fn cell_random(cell: vec2f) -> f32 {
    let bits = bitcast<vec2u>(vec2i(floor(cell)));
    return random(bits.x + pcg_hash(bits.y));
}

// Returns how much of a pixel a shape covers, from the signed distance to the shape's edge.
fn fill_coverage(distance: f32) -> f32 {
    return clamp(0.5 - distance / frame.metres_per_pixel, 0.0, 1.0);
}

// Returns how much of a pixel a line covers, from the distance to the line's middle. A line that is
// thinner than a pixel fades rather than breaks up.
fn line_coverage(distance: f32, width: f32) -> f32 {
    let drawn = max(width, frame.metres_per_pixel);
    return fill_coverage(abs(distance) - drawn / 2.0) * width / drawn;
}

// Returns one corner, from 0 to 3, of the box that holds the capsule from `a` to `b`.
fn box_corner(a: vec2f, b: vec2f, radius: f32, corner: u32) -> vec2f {
    let span = distance(a, b);
    let along = select(vec2f(1.0, 0.0), (b - a) / span, span > 1e-5) * radius;
    let end = select(a - along, b + along, (corner & 1u) == 1u);
    return end + vec2f(-along.y, along.x) * select(-1.0, 1.0, (corner & 2u) == 2u);
}

// Returns how far along the segment from `a` to `b` it comes nearest to `point`, from 0 to 1.
fn nearest_fraction(a: vec2f, b: vec2f, point: vec2f) -> f32 {
    return clamp(dot(point - a, b - a) / max(dot(b - a, b - a), 1e-10), 0.0, 1.0);
}
