// The procedural patterns with which scenery is painted.

// These must match the order of `Material` in `src/render/scenery/paint.rs`.
const PLAIN = 0u;
const PAVING = 1u;
const COBBLES = 2u;
const COBBLE_RINGS = 3u;
const GRASS = 4u;
const GRAIN = 5u;
const BOARDS = 6u;
const WATER = 7u;
const LEAVES = 8u;
const ROOF_TILES = 9u;
const FACADE = 10u;
const MASONRY = 11u;
const STRIPES = 12u;
const SUNKEN = 13u;

// Smooth noise from 0 to 1, with features one unit across.
fn value_noise(point: vec2f) -> f32 {
    let cell = floor(point);
    let t = smoothstep(vec2f(0.0), vec2f(1.0), point - cell);
    let top = mix(cell_random(cell), cell_random(cell + vec2f(1.0, 0.0)), t.x);
    let bottom = mix(cell_random(cell + vec2f(0.0, 1.0)), cell_random(cell + 1.0), t.x);
    return mix(top, bottom, t.y);
}

// Noise centred on 0, with features `size` across. It fades out as they shrink to a pixel.
fn mottle(point: vec2f, size: f32) -> f32 {
    return (value_noise(point / size) - 0.5) * smoothstep(0.8, 2.5, size / frame.metres_per_pixel);
}

// Returns a factor for the colour that shows staggered rows of blocks of the size `block`.
// `variety` is how much the blocks differ in tone, and `joint` is how dark the joints are.
fn brickwork(uv: vec2f, block: vec2f, variety: f32, joint: f32) -> vec3f {
    let course = floor(uv.y / block.y);
    let place = vec2f(
        uv.x / block.x + 0.5 * course + 0.2 * cell_random(vec2f(course, 7.0)),
        uv.y / block.y,
    );
    let edge = (0.5 - abs(fract(place) - 0.5)) * block;
    let warmth = (cell_random(place + 91.0) - 0.5) * vec3f(0.3, 0.0, -0.5);
    let tone = 1.0 + variety * (cell_random(place) - 0.5 + warmth);
    let shown = smoothstep(1.5, 4.0, block.y / frame.metres_per_pixel);
    return mix(vec3f(1.0), tone * (1.0 - joint * line_coverage(min(edge.x, edge.y), 0.03)), shown);
}

// A plastered wall with shuttered windows and some doors. u counts window bays, and v is the
// height.
fn facade(colour: vec3f, uv: vec2f) -> vec3f {
    let storey = floor(uv.y / 2.3);
    let place = vec2f((fract(uv.x) - 0.5) * 1.6, uv.y - 2.3 * storey);
    let bay = cell_random(vec2f(uv.x, storey));
    let is_door = storey == 0.0 && bay < 0.6 && floor(uv.x) % 3.0 == 1.0;
    let half_size = select(vec2f(0.32, 0.52), vec2f(0.42, 0.95), is_door);
    let outside = abs(place - vec2f(0.0, select(1.35, 0.92, is_door))) - half_size;
    let distance = max(outside.x, outside.y);
    var wall = colour * (1.0 + 0.06 * mottle(uv * vec2f(1.6, 1.0), 0.5))
        * mix(0.88, 1.0, smoothstep(0.0, 0.5, uv.y));
    let shutter = max(abs(abs(place.x) - 0.52) - 0.13, outside.y);
    wall = mix(wall, vec3f(0.47, 0.56, 0.53), fill_coverage(shutter) * f32(!is_door));
    wall = mix(wall, vec3f(0.97, 0.94, 0.87), fill_coverage(distance - 0.07));
    var pane = mix(
        vec3f(0.29, 0.35, 0.45),
        vec3f(0.58, 0.68, 0.75),
        smoothstep(0.7, 2.1, place.y + 0.6 * place.x),
    );
    pane = mix(
        pane,
        vec3f(0.95, 0.92, 0.85),
        max(line_coverage(place.x, 0.04), line_coverage(place.y - 1.5, 0.04)),
    );
    return mix(
        wall,
        select(pane, vec3f(0.45, 0.32, 0.25) - 0.1 * line_coverage(place.x, 0.03), is_door),
        fill_coverage(distance),
    );
}

struct MaterialSample {
    material: u32,
    colour: vec3f,
    // The point in the model's own coordinates, so that the pattern moves with a moving prop.
    point: vec3f,
    uv: vec2f,
}

// Returns a surface's colour before lighting.
fn albedo(in: MaterialSample) -> vec3f {
    let ground = in.point.xy;
    let weathering = 1.0 + 0.045 * mottle(ground, 7.0) + 0.025 * mottle(ground, 1.7)
        + 0.02 * mottle(ground, 0.09);
    switch in.material {
        case PAVING: {
            return in.colour * weathering * brickwork(in.uv, vec2f(1.5, 0.9), 0.034, 0.075);
        }
        case COBBLES: {
            return in.colour * weathering * brickwork(in.uv, vec2f(0.42, 0.3), 0.07, 0.1);
        }
        case COBBLE_RINGS: {
            let ring = floor(length(in.uv) / 0.42);
            let stones = floor(TAU * (ring + 0.5) * 0.42 / 0.56);
            let round_uv = vec2f(
                (atan2(in.uv.y, in.uv.x) / TAU + 0.5) * stones * 0.56,
                length(in.uv),
            );
            return in.colour * weathering * brickwork(round_uv, vec2f(0.56, 0.42), 0.06, 0.1)
                * select(1.0, 0.95, ring % 4.0 == 3.0);
        }
        case GRASS: {
            let patches = vec3f(0.16, 0.11, 0.05) * mottle(ground, 5.0)
                + vec3f(0.09, 0.07, 0.04) * mottle(ground, 1.1);
            let blades = 0.1 * mottle(ground * vec2f(1.0, 0.4), 0.06) + 0.04 * mottle(ground, 0.25);
            let from_daisy = fract(ground / 0.5) - 0.25
                - 0.5 * vec2f(cell_random(ground / 0.5 + 3.0), cell_random(ground / 0.5 + 5.0));
            let daisy = line_coverage(length(from_daisy) * 0.5, 0.07)
                * f32(cell_random(ground / 0.5) > 1.45 - 0.8 * value_noise(ground / 3.0));
            return mix(in.colour * (1.0 + patches + blades), vec3f(0.98, 0.96, 0.86), 0.8 * daisy);
        }
        case GRAIN, SUNKEN: {
            return in.colour * weathering
                * (1.0 + 0.05 * mottle(ground, 0.6) + 0.06 * mottle(ground, 0.06));
        }
        case BOARDS: {
            return in.colour * brickwork(in.uv, vec2f(2.6, 0.24), 0.11, 0.25)
                * (1.0 + 0.06 * mottle(in.uv * vec2f(0.1, 1.0), 0.05));
        }
        case LEAVES: {
            let place = project(in.point);
            let leaf = mottle(place, 0.15) + 0.6 * mottle(place, 0.07);
            return in.colour * (1.0 + vec3f(0.26, 0.2, 0.1) * leaf);
        }
        case ROOF_TILES: {
            return in.colour * brickwork(in.uv, vec2f(0.3, 0.34), 0.12, 0.22)
                * (1.0 + 0.1 * mottle(ground, 1.3));
        }
        case FACADE: {
            return facade(in.colour, in.uv);
        }
        case MASONRY: {
            return in.colour * brickwork(in.uv, vec2f(0.7, 0.3), 0.12, 0.22);
        }
        case STRIPES: {
            return mix(
                in.colour,
                vec3f(0.98, 0.95, 0.88),
                fill_coverage(abs(fract(in.uv.x / 0.8) - 0.5) * 0.8 - 0.2),
            );
        }
        default: {
            return in.colour;
        }
    }
}
