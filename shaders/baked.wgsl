// What the passes that draw on the screen can read. See `Baked` in scenery.wgsl.

@group(1) @binding(0) var picture: texture_2d<f32>;
@group(1) @binding(1) var relief: texture_2d<f32>;
@group(1) @binding(2) var sun_heights: texture_2d<f32>;
@group(1) @binding(3) var moving_shadows: texture_2d<f32>;

fn relief_at(position: vec4f) -> vec4f {
    return textureLoad(relief, vec2i(position.xy), 0);
}

// How much of a point lies in the shadow of the scenery.
fn scenery_shade(point: vec3f) -> f32 {
    return smoothstep(0.05, 0.6, textureSampleLevel(sun_heights, smooth_sampler, shadow_uv(point), 0.0).r - point.z);
}
