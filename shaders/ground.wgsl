// The baked scenery, brought to life: water, the crowd's shadows, and the travel fields.

// For each field: the excess over the straight distance times its validity, and the validity.
@group(2) @binding(0) var excesses: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 1.0, 1.0);
}

fn water(colour: vec3f, place: vec2f) -> vec3f {
    let time = frame.time * TAU / 12.0;
    let size = max(1.0, 22.0 * frame.pixel);
    var p = place * vec2f(1.5, 2.3) / size;
    p += 0.55 * sin(p.yx * 1.3 + vec2f(time, -2.0 * time));
    p += 0.3 * sin(p.yx * 2.1 + vec2f(-3.0 * time, time + 1.0));
    let swell = sin(p.x * 1.7 + time) + sin(p.y * 1.9 - time) + sin((p.x + p.y) * 1.1 + 2.0 * time);
    let caustic = 1.0 - smoothstep(0.0, 0.3, abs(swell - 0.35));
    let glint = smoothstep(2.55, 2.9, swell);
    return colour * (1.0 + 0.018 * swell) + vec3f(0.075, 0.075, 0.06) * caustic + 0.13 * glint;
}

// The cost of the way to a field's goal, and whether it is known.
fn cost(field: u32, place: vec2f) -> vec2f {
    let window = frame.fields[field].window;
    let across = (place - window.xy) / window.zw;
    let rows = f32(textureDimensions(excesses).y) / 4.0;
    let uv = vec2f(across.x, (clamp(across.y, 0.5 / rows, 1.0 - 0.5 / rows) + f32(field)) / 4.0);
    let stored = textureSampleLevel(excesses, smooth_sampler, uv, 0.0).rg;
    let margin = (0.5 - abs(across - 0.5)) * window.zw;
    let known = smoothstep(0.6, 1.0, stored.y) * smoothstep(0.0, 3.0 * frame.unit, min(margin.x, margin.y));
    return vec2f(stored.x / max(stored.y, 1e-3) + distance(place, frame.fields[field].goal.xy), known);
}

fn slope(field: u32, place: vec2f, here: f32) -> vec2f {
    let step = frame.unit;
    return vec2f(cost(field, place + vec2f(step, 0.0)).x - here, cost(field, place + vec2f(0.0, step)).x - here) / step;
}

// Contours that drift in towards the goal, and between them small arrowheads that ride downhill.
fn field_ink(field: u32, place: vec2f) -> f32 {
    let goal = frame.fields[field].goal;
    let here = cost(field, place);
    // Where fields meet, each gives way to the one whose goal is nearer.
    var own = 1.0;
    for (var other = 0u; other < FIELDS; other++) {
        let rival = frame.fields[other].goal;
        let lead = (distance(place, goal.xy) - distance(place, rival.xy)) / frame.unit;
        own *= 1.0 - rival.z * smoothstep(-8.0, 8.0, lead) * f32(other != field);
    }
    let fade = own * here.y * goal.z * (1.0 - smoothstep(0.25 * goal.w, goal.w, here.x)) * smoothstep(2.0, 5.0, here.x / frame.unit);
    if fade < 0.01 {
        return 0.0;
    }
    let interval = 6.0 * frame.unit;
    let steepness = max(length(slope(field, place, here.x)), 0.5);
    let wave = here.x / interval + frame.time / 4.0;
    let contour = stroke((fract(wave) - 0.5) * interval / steepness, 0.13 * frame.unit) / max(1.0, 0.45 * steepness);

    let pitch = 5.0 * frame.unit;
    let row = floor(place.y / pitch);
    let cell = vec2f(floor(place.x / pitch + 0.5 * row), row);
    let centre = (cell + vec2f(0.5 - 0.5 * row, 0.5)) * pitch;
    var arrow = 0.0;
    if distance(place, centre) < 1.9 * frame.unit {
        let there = cost(field, centre);
        let downhill = -normalize(slope(field, centre, there.x) + 1e-6);
        let life = fract(frame.time / 2.0 + there.x / (5.0 * interval));
        let offset = (place - centre) / frame.unit - downhill * (life - 0.5) * 2.0;
        let local = vec2f(dot(offset, downhill), abs(dot(offset, vec2f(-downhill.y, downhill.x))));
        let wing = vec2f(-0.42, 0.42);
        let gap = distance(local, wing * along_segment(vec2f(0.0), wing, local)) * frame.unit;
        arrow = stroke(gap, 0.15 * frame.unit) * sin(life * TAU / 2.0) * there.y;
    }
    return fade * max(0.32 * contour, 0.3 * arrow);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let uv = screen_uv(position);
    let place = frame.view.xy + uv * frame.view.zw;
    let baked = textureLoad(picture, vec2i(position.xy), 0);
    let lie = relief_at(position);
    let prop = textureLoad(moving_picture, moving_pixel(position), 0);
    var colour = mix(baked.rgb, prop.rgb / max(prop.a, 1e-3), lie.a);
    let still = baked.a * (1.0 - lie.a);
    if lie.g > 0.0 {
        colour = mix(colour, water(colour, place), lie.g);
    }
    for (var field = 0u; field < FIELDS; field++) {
        let strength = frame.fields[field].goal.z * lie.b;
        if strength <= 0.0 {
            break;
        }
        colour = mix(colour, frame.fields[field].colour.rgb, field_ink(field, place) * lie.b);
    }
    let low = (1.0 - smoothstep(0.95, 1.05, share_height(lie.r))) * (1.0 - lie.a * (1.0 - lie.b));
    let moving = textureSampleLevel(moving_shadows, smooth_sampler, uv, 0.0).r * low;
    colour *= mix(vec3f(1.0), SHADE, max(still, moving) + 0.25 * still * moving);

    // The sun is low on the left, and the corners fall off.
    let glow = 1.0 - smoothstep(0.0, 1.1, distance(uv, vec2f(0.25, 0.25)));
    let corner = smoothstep(0.35, 0.85, distance(uv, vec2f(0.48)));
    colour *= mix(vec3f(0.975, 0.955, 0.95), vec3f(1.03, 1.015, 0.985), glow) * (1.0 - corner * vec3f(0.1, 0.12, 0.11));
    // For high contrast, the ground that can be walked on is pale and flat, and the rest dark.
    let grey = vec3f(dot(colour, vec3f(0.3, 0.55, 0.15)));
    let stark = mix(colour * 0.62, mix(mix(colour, grey, 0.6 - 0.6 * lie.g), vec3f(1.0), 0.55 - 0.35 * lie.g), max(lie.b, lie.g));
    return vec4f(mix(colour, stark, frame.contrast.x), 1.0);
}
