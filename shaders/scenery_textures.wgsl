// The scenery's textures, which the ground, the marks and the people all read. `LayerOutput` in
// scenery.wgsl describes the channels of the colour and relief textures.

@group(1) @binding(0) var static_colour: texture_2d<f32>;
@group(1) @binding(1) var static_relief: texture_2d<f32>;
// For each ray of sunlight, the height of the highest static scenery that it meets.
@group(1) @binding(2) var shadow_map: texture_2d<f32>;
// The shadows of people and moving props, as they lie on the screen.
@group(1) @binding(3) var moving_shadows: texture_2d<f32>;
// The layer of moving props, premultiplied by its coverage. It is one empty pixel if there are
// none.
@group(1) @binding(4) var moving_colour: texture_2d<f32>;
@group(1) @binding(5) var moving_relief: texture_2d<f32>;

// Returns a fragment's pixel in the layer of moving props, clamped to that layer's size.
fn moving_pixel(position: vec4f) -> vec2u {
    return min(vec2u(position.xy), textureDimensions(moving_relief) - 1u);
}

// Returns the relief of whichever layer is on top. The channels are the encoded height (r), whether
// it is water (g), whether it is ground (b), and how much of the pixel a moving prop covers (a).
fn relief_at(position: vec4f) -> vec4f {
    let static_texel = textureLoad(static_relief, vec2i(position.xy), 0);
    let moving_texel = textureLoad(moving_relief, moving_pixel(position), 0);
    let moving_surface = moving_texel.rgb / max(moving_texel.a, 1e-3);
    let moving_weight = moving_texel.a
        * f32(moving_surface.r > static_texel.r - 0.02 || static_texel.b > 0.5);
    return vec4f(mix(static_texel.rgb, moving_surface, moving_weight), moving_weight);
}

// Returns how deep a point lies in the static scenery's shadow, from 0 to 1.
fn scenery_shadow(point: vec3f) -> f32 {
    return smoothstep(
        0.05,
        0.6,
        textureSampleLevel(shadow_map, linear_sampler, shadow_map_uv(point), 0.0).r - point.z,
    );
}
