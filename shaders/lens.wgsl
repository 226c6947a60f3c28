// Draws the ground inside a lens: the baked scenery under a finger, enlarged, with a faint grid of
// metres that shows how the lens moves.

struct LensFragment {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    // The centre, the radius and the magnification.
    @location(1) @interpolate(flat) lens: vec4f,
    // The place on the ground that shows at the centre.
    @location(2) @interpolate(flat) focus: vec2f,
}

@vertex
fn vertex(
    @builtin(vertex_index) corner: u32,
    @location(0) lens: vec4f,
    @location(1) focus: vec2f,
) -> LensFragment {
    let place = box_corner(lens.xy, lens.xy, lens.z + frame.metres_per_pixel, corner);
    return LensFragment(clip_position(place, 0.0, frame.view), place, lens, focus);
}

@fragment
fn fragment(in: LensFragment) -> @location(0) vec4f {
    let offset = in.place - in.lens.xy;
    let shown = in.focus + offset / in.lens.w;
    let uv = (shown - frame.view.xy) / frame.view.zw;
    let baked = textureSampleLevel(static_colour, linear_sampler, uv, 0.0);
    let to_line = abs(fract(shown + 0.5) - 0.5) * in.lens.w;
    let on_line = line_coverage(min(to_line.x, to_line.y), 0.03 * in.lens.w);
    let towards_rim = smoothstep(0.75, 1.0, length(offset) / in.lens.z);
    let colour = baked.rgb * mix(vec3f(1.0), SHADOW_TINT, max(baked.a, 0.5 * towards_rim))
        * (1.0 + 0.04 * cell_random(shown) - 0.08 * on_line);
    return vec4f(colour, 1.0) * fill_coverage(length(offset) - in.lens.z);
}
