// Draws the scenery's heights as the sun sees them, its picture, and the props that move.

@group(1) @binding(0) var sun_heights: texture_2d<f32>;

const LIGHT = vec3f(-0.62, 0.16, 0.77);

struct Vertex {
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) colour: vec4f,
    @location(4) material: u32,
}

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) colour: vec3f,
    @location(4) @interpolate(flat) material: u32,
    @location(5) modelled: vec3f,
}

fn surface(vertex: Vertex, position: vec4f) -> Surface {
    return Surface(position, vertex.point, vertex.normal, vertex.uv, vertex.colour.rgb, vertex.material, vertex.point);
}

@vertex
fn sun_vertex(vertex: Vertex) -> Surface {
    return surface(vertex, clip(vertex.point.xy + frame.sun * vertex.point.z, 0.0, frame.shadow_view));
}

@fragment
fn sun_fragment(in: Surface) -> @location(0) vec4f {
    // Light falls through the gaps in a crown.
    if in.material == LEAVES && in.point.z > 1.6 && noise((in.point.xy + frame.sun * in.point.z) * 2.6) > 0.82 {
        discard;
    }
    return vec4f(in.point.z);
}

@vertex
fn vertex(vertex: Vertex) -> Surface {
    return surface(vertex, clip(seen(vertex.point), vertex.point.z, frame.view));
}

// Shadows soften with the distance from what throws them.
fn shadow(point: vec3f) -> f32 {
    let uv = shadow_uv(point);
    var blocker = 0.0;
    for (var tap = 0; tap < 5; tap++) {
        let offset = vec2f(cos(f32(tap) * 1.57), sin(f32(tap) * 1.57)) * select(0.15, 0.0, tap == 4);
        blocker = max(blocker, textureSampleLevel(sun_heights, smooth_sampler, uv + offset / frame.shadow_view.zw, 0.0).r - point.z);
    }
    if blocker <= 0.02 {
        return 0.0;
    }
    let blur = max(0.025 + 0.028 * blocker, frame.pixel);
    let bias = select(0.02, 0.1 + 2.0 * blur, point.z > 0.01);
    var sum = 0.0;
    for (var tap = 0; tap < 16; tap++) {
        let offset = vec2f(cos(f32(tap) * 2.4), sin(f32(tap) * 2.4)) * blur * sqrt((f32(tap) + 0.5) / 16.0);
        let height = textureSampleLevel(sun_heights, smooth_sampler, uv + offset / frame.shadow_view.zw, 0.0).r;
        sum += smoothstep(bias, bias + 0.08, height - point.z);
    }
    return sum / 16.0;
}

struct Baked {
    // The colour in full sun, and the shadow on it.
    @location(0) picture: vec4f,
    // The height, whether it is water, and whether it is ground that marks may be drawn on.
    @location(1) relief: vec4f,
}

fn shaded(in: Surface) -> Baked {
    let normal = normalize(in.normal);
    let lit = clamp((dot(normal, LIGHT) + 0.45) / (LIGHT.z + 0.45), 0.0, 1.18);
    // The paving throws warm light back onto whatever faces the viewer.
    let bounce = vec3f(0.2, 0.16, 0.07) * max(normal.y, 0.0) * (1.0 - max(normal.z, 0.0));
    let light = mix(vec3f(0.60, 0.62, 0.74), vec3f(1.0), lit) + bounce;
    let takes_shadow = normal.z > 0.5 && in.material != LEAVES;
    let height = select(in.point.z, -0.6, in.material == SUNKEN);
    let is_water = in.material == WATER;
    return Baked(
        vec4f(albedo(Swatch(in.material, in.colour, in.modelled, in.uv)) * light, select(0.0, shadow(in.point), takes_shadow)),
        vec4f(height_share(height), f32(is_water), f32(in.point.z < 0.06), 1.0),
    );
}

@fragment
fn fragment(in: Surface) -> Baked {
    return shaded(in);
}

fn turned(vector: vec3f, heading: vec2f) -> vec3f {
    return vec3f(heading * vector.x + vec2f(-heading.y, heading.x) * vector.y, vector.z);
}

// `placement` is a position and a heading.
fn placed(vertex: Vertex, placement: vec4f) -> Surface {
    var out = surface(vertex, vec4f(0.0));
    out.point = turned(vertex.point, placement.zw) + vec3f(placement.xy, 0.0);
    out.normal = turned(vertex.normal, placement.zw);
    return out;
}

@vertex
fn moving_vertex(vertex: Vertex, @location(5) placement: vec4f) -> Surface {
    var out = placed(vertex, placement);
    out.position = clip(seen(out.point), out.point.z, frame.view);
    return out;
}

// Here the picture's last channel is its coverage, so the shadow is applied at once.
@fragment
fn moving_fragment(in: Surface) -> Baked {
    let baked = shaded(in);
    return Baked(vec4f(baked.picture.rgb * mix(vec3f(1.0), SHADE, baked.picture.a), 1.0), baked.relief);
}

@vertex
fn moving_shadow_vertex(vertex: Vertex, @location(5) placement: vec4f) -> Surface {
    var out = placed(vertex, placement);
    out.position = clip(out.point.xy + frame.sun * out.point.z, 0.0, frame.view);
    return out;
}

@fragment
fn moving_shadow_fragment(in: Surface) -> @location(0) vec4f {
    return vec4f(0.9 * step(0.06, in.point.z));
}
