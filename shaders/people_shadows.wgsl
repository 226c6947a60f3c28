// Draws the people's shadows into one small texture. It keeps the darkest value, so shadows that
// overlap do not darken each other.

struct ShadowFragment {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) ends: vec4f,
    @location(2) @interpolate(flat) radii: vec2f,
    // The height of each end of the limb above the person's feet.
    @location(3) @interpolate(flat) heights: vec2f,
}

// Returns the width of a shadow's blur, which grows with the height of what casts it.
fn softness(height: f32) -> f32 {
    return max(0.012 + 0.02 * height, 0.8 * frame.metres_per_pixel);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, instance: PersonInstance) -> ShadowFragment {
    let person = unpack(instance);
    let limb = limb_of(
        person,
        index / 4u,
        normalize(vec2f(-frame.shadow_offset.y, frame.shadow_offset.x)),
    );
    let floor_height = person.elevation;
    let heights = vec2f(limb.a.z, limb.b.z) - floor_height;
    let a = project(vec3f(limb.a.xy, floor_height)) + frame.shadow_offset * max(heights.x, 0.0);
    let b = project(vec3f(limb.b.xy, floor_height)) + frame.shadow_offset * max(heights.y, 0.0);
    let widest = max(limb.radii.x, limb.radii.y);
    let place = box_corner(a, b, (widest + softness(2.2)) * f32(widest > 0.0), index);
    return ShadowFragment(
        clip_position(place, 0.0, frame.view),
        place,
        vec4f(a, b),
        limb.radii,
        heights,
    );
}

@fragment
fn fragment(in: ShadowFragment) -> @location(0) vec4f {
    let t = nearest_fraction(in.ends.xy, in.ends.zw, in.place);
    let gap = distance(in.place, mix(in.ends.xy, in.ends.zw, t)) - mix(in.radii.x, in.radii.y, t);
    let height = mix(in.heights.x, in.heights.y, t);
    let blur = softness(max(height, 0.0));
    let darkness = (0.92 - 0.13 * height) * smoothstep(-0.2, 0.03, height);
    return vec4f((1.0 - smoothstep(-blur, blur, gap)) * darkness);
}
