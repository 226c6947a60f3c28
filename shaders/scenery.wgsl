// Draws scenery, with four pairs of entry points. Those with the prefix `shadow_map_` draw the
// static scenery's shadow map, and those without a prefix its layer. Those with `moving_` draw the
// layer of moving props, and those with `moving_shadow_` their shadows.

// For each ray of sunlight, the height of the highest static scenery that it meets.
@group(1) @binding(0) var shadow_map: texture_2d<f32>;

const TO_LIGHT = vec3f(-0.62, 0.16, 0.77);

// It is `SceneryVertex` in `src/render/scenery/mesh.rs`.
struct Vertex {
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) colour: vec4f,
    @location(4) material: u32,
}

struct SceneryFragment {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) colour: vec3f,
    @location(4) @interpolate(flat) material: u32,
    // The point before a moving prop is put in its place.
    @location(5) model_point: vec3f,
}

fn to_fragment(vertex: Vertex, position: vec4f) -> SceneryFragment {
    return SceneryFragment(
        position,
        vertex.point,
        vertex.normal,
        vertex.uv,
        vertex.colour.rgb,
        vertex.material,
        vertex.point,
    );
}

@vertex
fn shadow_map_vertex(vertex: Vertex) -> SceneryFragment {
    return to_fragment(
        vertex,
        clip_position(
            vertex.point.xy + frame.shadow_offset * vertex.point.z,
            0.0,
            frame.shadow_view,
        ),
    );
}

@fragment
fn shadow_map_fragment(in: SceneryFragment) -> @location(0) vec4f {
    // Light falls through the gaps in a tree's crown.
    if in.material == LEAVES && in.point.z > 1.6 && value_noise(
        (in.point.xy + frame.shadow_offset * in.point.z) * 2.6,
    ) > 0.82 {
        discard;
    }
    return vec4f(in.point.z);
}

@vertex
fn vertex(vertex: Vertex) -> SceneryFragment {
    return to_fragment(vertex, clip_position(project(vertex.point), vertex.point.z, frame.view));
}

// Returns how deep a point lies in shadow, from 0 to 1. Five taps find how far above the point the
// blocker is. Sixteen more then filter the shadow map over a disc that grows with that distance.
fn soft_shadow(point: vec3f) -> f32 {
    let uv = shadow_map_uv(point);
    var blocker = 0.0;
    for (var tap = 0; tap < 5; tap++) {
        let offset = vec2f(cos(f32(tap) * 1.57), sin(f32(tap) * 1.57))
            * select(0.15, 0.0, tap == 4);
        blocker = max(
            blocker,
            textureSampleLevel(
                shadow_map,
                linear_sampler,
                uv + offset / frame.shadow_view.zw,
                0.0,
            ).r - point.z,
        );
    }
    if blocker <= 0.02 {
        return 0.0;
    }
    let blur = max(0.025 + 0.028 * blocker, frame.metres_per_pixel);
    let bias = select(0.02, 0.1 + 2.0 * blur, point.z > 0.01);
    var sum = 0.0;
    for (var tap = 0; tap < 16; tap++) {
        let offset = vec2f(cos(f32(tap) * 2.4), sin(f32(tap) * 2.4)) * blur
            * sqrt((f32(tap) + 0.5) / 16.0);
        let height = textureSampleLevel(
            shadow_map,
            linear_sampler,
            uv + offset / frame.shadow_view.zw,
            0.0,
        ).r;
        sum += smoothstep(bias, bias + 0.08, height - point.z);
    }
    return sum / 16.0;
}

struct LayerOutput {
    // The colour in full sun (rgb), and how deep it lies in static shadow (a).
    @location(0) colour: vec4f,
    // The encoded height (r), whether it is water (g), whether it is ground (b), and the coverage
    // (a).
    @location(1) relief: vec4f,
}

fn shade(in: SceneryFragment) -> LayerOutput {
    let normal = normalize(in.normal);
    let lit = clamp((dot(normal, TO_LIGHT) + 0.45) / (TO_LIGHT.z + 0.45), 0.0, 1.18);
    // The paving throws warm light back onto whatever faces the viewer.
    let bounce = vec3f(0.2, 0.16, 0.07) * max(normal.y, 0.0) * (1.0 - max(normal.z, 0.0));
    let light = mix(vec3f(0.60, 0.62, 0.74), vec3f(1.0), lit) + bounce;
    let takes_shadow = normal.z > 0.5 && in.material != LEAVES;
    let height = select(in.point.z, -0.6, in.material == SUNKEN);
    let is_water = in.material == WATER;
    return LayerOutput(
        vec4f(
            albedo(MaterialSample(in.material, in.colour, in.model_point, in.uv)) * light,
            select(0.0, soft_shadow(in.point), takes_shadow),
        ),
        vec4f(encode_height(height), f32(is_water), f32(in.point.z < 0.06), 1.0),
    );
}

@fragment
fn fragment(in: SceneryFragment) -> LayerOutput {
    return shade(in);
}

// Turns a vector about the upright axis, so that x points along `heading`.
fn rotate(vector: vec3f, heading: vec2f) -> vec3f {
    return vec3f(heading * vector.x + vec2f(-heading.y, heading.x) * vector.y, vector.z);
}

// Puts a moving prop's vertex in the world. `placement` is the position and then the heading.
fn place_vertex(vertex: Vertex, placement: vec4f) -> SceneryFragment {
    var out = to_fragment(vertex, vec4f(0.0));
    out.point = rotate(vertex.point, placement.zw) + vec3f(placement.xy, 0.0);
    out.normal = rotate(vertex.normal, placement.zw);
    return out;
}

@vertex
fn moving_vertex(vertex: Vertex, @location(5) placement: vec4f) -> SceneryFragment {
    var out = place_vertex(vertex, placement);
    out.position = clip_position(project(out.point), out.point.z, frame.view);
    return out;
}

// This layer needs the colour's alpha channel for its coverage, so the shadow is applied at once.
@fragment
fn moving_fragment(in: SceneryFragment) -> LayerOutput {
    let layer = shade(in);
    return LayerOutput(
        vec4f(layer.colour.rgb * mix(vec3f(1.0), SHADOW_TINT, layer.colour.a), 1.0),
        layer.relief,
    );
}

@vertex
fn moving_shadow_vertex(vertex: Vertex, @location(5) placement: vec4f) -> SceneryFragment {
    var out = place_vertex(vertex, placement);
    out.position = clip_position(out.point.xy + frame.shadow_offset * out.point.z, 0.0, frame.view);
    return out;
}

@fragment
fn moving_shadow_fragment(in: SceneryFragment) -> @location(0) vec4f {
    return vec4f(0.9 * step(0.06, in.point.z));
}
