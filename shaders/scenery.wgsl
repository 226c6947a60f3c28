// Bakes whatever never moves: first its heights as the sun sees them, then its picture.

@group(1) @binding(0) var sun_heights: texture_2d<f32>;

// In the order of `Material` in the renderer.
const PLAIN = 0u;
const PAVING = 1u;
const COBBLES = 2u;
const FAN = 3u;
const GRASS = 4u;
const GRAIN = 5u;
const BOARDS = 6u;
const WATER = 7u;
const LEAVES = 8u;
const TILES = 9u;
const FACADE = 10u;
const MASONRY = 11u;
const STRIPES = 12u;
const SUNKEN = 13u;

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
}

fn surface(vertex: Vertex, position: vec4f) -> Surface {
    return Surface(position, vertex.point, vertex.normal, vertex.uv, vertex.colour.rgb, vertex.material);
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

fn noise(point: vec2f) -> f32 {
    let cell = floor(point);
    let t = smoothstep(vec2f(0.0), vec2f(1.0), point - cell);
    let top = mix(cell_scatter(cell), cell_scatter(cell + vec2f(1.0, 0.0)), t.x);
    let bottom = mix(cell_scatter(cell + vec2f(0.0, 1.0)), cell_scatter(cell + 1.0), t.x);
    return mix(top, bottom, t.y);
}

// Noise about 0 with features of this size, which fades out as they shrink to a pixel.
fn mottle(point: vec2f, size: f32) -> f32 {
    return (noise(point / size) - 0.5) * smoothstep(0.8, 2.5, size / frame.pixel);
}

// Blocks in courses: each a little different, with a joint round it.
fn laid(uv: vec2f, block: vec2f, variety: f32, joint: f32) -> vec3f {
    let course = floor(uv.y / block.y);
    let place = vec2f(uv.x / block.x + 0.5 * course + 0.2 * cell_scatter(vec2f(course, 7.0)), uv.y / block.y);
    let edge = (0.5 - abs(fract(place) - 0.5)) * block;
    let warmth = (cell_scatter(place + 91.0) - 0.5) * vec3f(0.3, 0.0, -0.5);
    let tone = 1.0 + variety * (cell_scatter(place) - 0.5 + warmth);
    let shown = smoothstep(1.5, 4.0, block.y / frame.pixel);
    return mix(vec3f(1.0), tone * (1.0 - joint * stroke(min(edge.x, edge.y), 0.03)), shown);
}

// u counts window bays, and v is the height.
fn facade(colour: vec3f, uv: vec2f) -> vec3f {
    let storey = floor(uv.y / 2.3);
    let place = vec2f((fract(uv.x) - 0.5) * 1.6, uv.y - 2.3 * storey);
    let bay = cell_scatter(vec2f(uv.x, storey));
    let is_door = storey == 0.0 && bay < 0.6 && floor(uv.x) % 3.0 == 1.0;
    let half = select(vec2f(0.32, 0.52), vec2f(0.42, 0.95), is_door);
    let off = abs(place - vec2f(0.0, select(1.35, 0.92, is_door))) - half;
    let distance = max(off.x, off.y);
    var wall = colour * (1.0 + 0.06 * mottle(uv * vec2f(1.6, 1.0), 0.5)) * mix(0.88, 1.0, smoothstep(0.0, 0.5, uv.y));
    let shutter = max(abs(abs(place.x) - 0.52) - 0.13, off.y);
    wall = mix(wall, vec3f(0.47, 0.56, 0.53), inside(shutter) * f32(!is_door));
    wall = mix(wall, vec3f(0.97, 0.94, 0.87), inside(distance - 0.07));
    var pane = mix(vec3f(0.29, 0.35, 0.45), vec3f(0.58, 0.68, 0.75), smoothstep(0.7, 2.1, place.y + 0.6 * place.x));
    pane = mix(pane, vec3f(0.95, 0.92, 0.85), max(stroke(place.x, 0.04), stroke(place.y - 1.5, 0.04)));
    return mix(wall, select(pane, vec3f(0.45, 0.32, 0.25) - 0.1 * stroke(place.x, 0.03), is_door), inside(distance));
}

fn albedo(in: Surface) -> vec3f {
    let ground = in.point.xy;
    let weather = 1.0 + 0.045 * mottle(ground, 7.0) + 0.025 * mottle(ground, 1.7) + 0.02 * mottle(ground, 0.09);
    switch in.material {
        case PAVING: {
            return in.colour * weather * laid(in.uv, vec2f(1.5, 0.9), 0.034, 0.075);
        }
        case COBBLES: {
            return in.colour * weather * laid(in.uv, vec2f(0.42, 0.3), 0.07, 0.1);
        }
        case FAN: {
            let ring = floor(length(in.uv) / 0.42);
            let stones = floor(TAU * (ring + 0.5) * 0.42 / 0.56);
            let round_uv = vec2f((atan2(in.uv.y, in.uv.x) / TAU + 0.5) * stones * 0.56, length(in.uv));
            return in.colour * weather * laid(round_uv, vec2f(0.56, 0.42), 0.06, 0.1) * select(1.0, 0.95, ring % 4.0 == 3.0);
        }
        case GRASS: {
            let sward = vec3f(0.16, 0.11, 0.05) * mottle(ground, 5.0) + vec3f(0.09, 0.07, 0.04) * mottle(ground, 1.1);
            let blades = 0.1 * mottle(ground * vec2f(1.0, 0.4), 0.06) + 0.04 * mottle(ground, 0.25);
            let bloom = fract(ground / 0.5) - 0.25 - 0.5 * vec2f(cell_scatter(ground / 0.5 + 3.0), cell_scatter(ground / 0.5 + 5.0));
            let daisy = stroke(length(bloom) * 0.5, 0.07) * f32(cell_scatter(ground / 0.5) > 1.45 - 0.8 * noise(ground / 3.0));
            return mix(in.colour * (1.0 + sward + blades), vec3f(0.98, 0.96, 0.86), 0.8 * daisy);
        }
        case GRAIN, SUNKEN: {
            return in.colour * weather * (1.0 + 0.05 * mottle(ground, 0.6) + 0.06 * mottle(ground, 0.06));
        }
        case BOARDS: {
            return in.colour * laid(in.uv, vec2f(2.6, 0.24), 0.11, 0.25) * (1.0 + 0.06 * mottle(in.uv * vec2f(0.1, 1.0), 0.05));
        }
        case LEAVES: {
            let place = seen(in.point);
            let leaf = mottle(place + 3.0 * in.normal.xy * 0.03, 0.15) + 0.6 * mottle(place, 0.07);
            return in.colour * (1.0 + vec3f(0.26, 0.2, 0.1) * leaf);
        }
        case TILES: {
            return in.colour * laid(in.uv, vec2f(0.3, 0.34), 0.12, 0.22) * (1.0 + 0.1 * mottle(ground, 1.3));
        }
        case FACADE: {
            return facade(in.colour, in.uv);
        }
        case MASONRY: {
            return in.colour * laid(in.uv, vec2f(0.7, 0.3), 0.12, 0.22);
        }
        case STRIPES: {
            return mix(in.colour, vec3f(0.98, 0.95, 0.88), inside(abs(fract(in.uv.x / 0.8) - 0.5) * 0.8 - 0.2));
        }
        default: {
            return in.colour;
        }
    }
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

@fragment
fn fragment(in: Surface) -> Baked {
    let normal = normalize(in.normal);
    let lit = clamp((dot(normal, LIGHT) + 0.45) / (LIGHT.z + 0.45), 0.0, 1.18);
    // The paving throws warm light back onto whatever faces the viewer.
    let bounce = vec3f(0.2, 0.16, 0.07) * max(normal.y, 0.0) * (1.0 - max(normal.z, 0.0));
    let light = mix(vec3f(0.60, 0.62, 0.74), vec3f(1.0), lit) + bounce;
    let takes_shadow = normal.z > 0.5 && in.material != LEAVES;
    let height = select(in.point.z, -0.6, in.material == SUNKEN);
    let is_water = in.material == WATER;
    return Baked(
        vec4f(albedo(in) * light, select(0.0, shadow(in.point), takes_shadow)),
        vec4f(height_share(height), f32(is_water), f32(in.point.z < 0.06), 1.0),
    );
}
