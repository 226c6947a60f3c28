// What the passes that draw on the screen can read. See `Baked` in scenery.wgsl.

@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var relief: texture_2d<f32>;
@group(1) @binding(2) var sun_heights: texture_2d<f32>;
@group(1) @binding(3) var moving_shadows: texture_2d<f32>;
// The layer of moving props, multiplied by its coverage. It is one empty pixel if there are none.
@group(1) @binding(4) var moving_picture: texture_2d<f32>;
@group(1) @binding(5) var moving_relief: texture_2d<f32>;

fn moving_pixel(position: vec4f) -> vec2u {
    return min(vec2u(position.xy), textureDimensions(moving_relief) - 1u);
}

// The height, the water and the ground of whichever layer is on top, and how much a moving prop is.
fn relief_at(position: vec4f) -> vec4f {
    let still = textureLoad(relief, vec2i(position.xy), 0);
    let moving = textureLoad(moving_relief, moving_pixel(position), 0);
    let own = moving.rgb / max(moving.a, 1e-3);
    let shown = moving.a * f32(own.r > still.r - 0.02 || still.b > 0.5);
    return vec4f(mix(still.rgb, own, shown), shown);
}

// How much of a point lies in the shadow of the scenery.
fn scenery_shade(point: vec3f) -> f32 {
    return smoothstep(0.05, 0.6, textureSampleLevel(sun_heights, smooth_sampler, shadow_uv(point), 0.0).r - point.z);
}
