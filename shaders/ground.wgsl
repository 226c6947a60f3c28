// Fills the screen with the scenery's textures, and adds what changes from frame to frame: ripples
// on water, the travel cost fields, and moving shadows.

// Holds one strip of rows for each field. Green is 1 where the goal can be reached. Red is the cost
// in excess of the straight distance, premultiplied by green so that filtering ignores walls.
@group(2) @binding(0) var excess_costs: texture_2d<f32>;

// One triangle covers the screen.
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 1.0, 1.0);
}

// Adds a swell, caustics and glints to the colour of water.
fn animate_water(colour: vec3f, place: vec2f) -> vec3f {
    let time = frame.time * TAU / 12.0;
    let size = max(1.0, 22.0 * frame.metres_per_pixel);
    var p = place * vec2f(1.5, 2.3) / size;
    p += 0.55 * sin(p.yx * 1.3 + vec2f(time, -2.0 * time));
    p += 0.3 * sin(p.yx * 2.1 + vec2f(-3.0 * time, time + 1.0));
    let swell = sin(p.x * 1.7 + time) + sin(p.y * 1.9 - time) + sin((p.x + p.y) * 1.1 + 2.0 * time);
    let caustic = 1.0 - smoothstep(0.0, 0.3, abs(swell - 0.35));
    let glint = smoothstep(2.55, 2.9, swell);
    return colour * (1.0 + 0.018 * swell) + vec3f(0.075, 0.075, 0.06) * caustic + 0.13 * glint;
}

// Returns the cost of travel from a place to a field's goal (x), and how far that cost can be
// trusted (y). The trust falls to 0 in obstacles and at the edge of the field's window.
fn cost(field: u32, place: vec2f) -> vec2f {
    let window = frame.fields[field].window;
    let across = (place - window.xy) / window.zw;
    let rows = f32(textureDimensions(excess_costs).y) / f32(MAX_FIELDS);
    let uv = vec2f(
        across.x,
        (clamp(across.y, 0.5 / rows, 1.0 - 0.5 / rows) + f32(field)) / f32(MAX_FIELDS),
    );
    let stored = textureSampleLevel(excess_costs, linear_sampler, uv, 0.0).rg;
    let margin = (0.5 - abs(across - 0.5)) * window.zw;
    let known = smoothstep(0.6, 1.0, stored.y)
        * smoothstep(0.0, 3.0 * frame.unit, min(margin.x, margin.y));
    return vec2f(stored.x / max(stored.y, 1e-3) + distance(place, frame.fields[field].goal), known);
}

// Estimates the gradient by forward differences. `here` is the cost at `place`.
fn cost_gradient(field: u32, place: vec2f, here: f32) -> vec2f {
    let step = frame.unit;
    return vec2f(
        cost(field, place + vec2f(step, 0.0)).x - here,
        cost(field, place + vec2f(0.0, step)).x - here,
    ) / step;
}

// Returns the opacity of a field's drawing at a place: contour lines that drift towards the goal,
// and small arrowheads between them that move downhill.
fn field_opacity(field: u32, place: vec2f) -> f32 {
    let own = frame.fields[field];
    let here = cost(field, place);
    // Where fields meet, each gives way to the one whose goal is nearer.
    var dominance = 1.0;
    for (var other = 0u; other < MAX_FIELDS; other++) {
        let rival = frame.fields[other];
        let lead = (distance(place, own.goal) - distance(place, rival.goal)) / frame.unit;
        dominance *= 1.0 - rival.strength * smoothstep(-8.0, 8.0, lead) * f32(other != field);
    }
    let fade = dominance * here.y * own.strength
        * (1.0 - smoothstep(0.25 * own.range, own.range, here.x))
        * smoothstep(2.0, 5.0, here.x / frame.unit);
    if fade < 0.01 {
        return 0.0;
    }
    let interval = 6.0 * frame.unit;
    let steepness = max(length(cost_gradient(field, place, here.x)), 0.5);
    let wave = here.x / interval + frame.time / 4.0;
    let contour = line_coverage((fract(wave) - 0.5) * interval / steepness, 0.13 * frame.unit)
        / max(1.0, 0.45 * steepness);

    // The arrowheads sit on a grid whose rows are staggered by half a cell.
    let spacing = 5.0 * frame.unit;
    let row = floor(place.y / spacing);
    let cell = vec2f(floor(place.x / spacing + 0.5 * row), row);
    let centre = (cell + vec2f(0.5 - 0.5 * row, 0.5)) * spacing;
    var arrow = 0.0;
    if distance(place, centre) < 1.9 * frame.unit {
        let there = cost(field, centre);
        let downhill = -normalize(cost_gradient(field, centre, there.x) + 1e-6);
        let life = fract(frame.time / 2.0 + there.x / (5.0 * interval));
        let offset = (place - centre) / frame.unit - downhill * (life - 0.5) * 2.0;
        let local = vec2f(dot(offset, downhill), abs(dot(offset, vec2f(-downhill.y, downhill.x))));
        let wing = vec2f(-0.42, 0.42);
        let gap = distance(local, wing * nearest_fraction(vec2f(0.0), wing, local)) * frame.unit;
        arrow = line_coverage(gap, 0.15 * frame.unit) * sin(life * TAU / 2.0) * there.y;
    }
    return fade * max(0.32 * contour, 0.3 * arrow);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let uv = screen_uv(position);
    let place = frame.view.xy + uv * frame.view.zw;
    let baked = textureLoad(static_colour, vec2i(position.xy), 0);
    let relief = relief_at(position);
    let is_water = relief.g;
    let is_ground = relief.b;
    let prop_coverage = relief.a;
    let prop = textureLoad(moving_colour, moving_pixel(position), 0);
    var colour = mix(baked.rgb, prop.rgb / max(prop.a, 1e-3), prop_coverage);
    let static_shadow = baked.a * (1.0 - prop_coverage);
    if is_water > 0.0 {
        colour = mix(colour, animate_water(colour, place), is_water);
    }
    for (var field = 0u; field < MAX_FIELDS; field++) {
        let strength = frame.fields[field].strength * is_ground;
        if strength <= 0.0 {
            break;
        }
        colour = mix(
            colour,
            frame.fields[field].colour.rgb,
            field_opacity(field, place) * is_ground,
        );
    }
    // Moving shadows fall only on low scenery, and not on the props that cast them.
    let takes_shadow = (1.0 - smoothstep(0.95, 1.05, decode_height(relief.r)))
        * (1.0 - prop_coverage * (1.0 - is_ground));
    let moving_shadow = textureSampleLevel(moving_shadows, linear_sampler, uv, 0.0).r
        * takes_shadow;
    colour *= mix(
        vec3f(1.0),
        SHADOW_TINT,
        max(static_shadow, moving_shadow) + 0.25 * static_shadow * moving_shadow,
    );

    // The picture is warmer towards the sun at the top left, and darker in its corners.
    let glow = 1.0 - smoothstep(0.0, 1.1, distance(uv, vec2f(0.25, 0.25)));
    let vignette = smoothstep(0.35, 0.85, distance(uv, vec2f(0.48)));
    colour *= mix(vec3f(0.975, 0.955, 0.95), vec3f(1.03, 1.015, 0.985), glow)
        * (1.0 - vignette * vec3f(0.1, 0.12, 0.11));
    // For high contrast, the ground that can be walked on is pale and flat, and the rest dark.
    let grey = vec3f(dot(colour, vec3f(0.3, 0.55, 0.15)));
    let high_contrast_colour = mix(
        colour * 0.62,
        mix(mix(colour, grey, 0.6 - 0.6 * is_water), vec3f(1.0), 0.55 - 0.35 * is_water),
        max(is_ground, is_water),
    );
    return vec4f(mix(colour, high_contrast_colour, frame.high_contrast), 1.0);
}
