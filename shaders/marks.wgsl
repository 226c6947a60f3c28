// Draws marks. A line, a dot, a ring and a glow are each a function of the distance from a segment.

// `Mark` in `src/render/marks/mark.rs` describes the fields.
struct Mark {
    @location(0) ends: vec4f,
    // The radius, the width of the outline, the softness and the height.
    @location(1) shape: vec4f,
    @location(2) colour: vec4f,
}

struct MarkFragment {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) ends: vec4f,
    @location(2) @interpolate(flat) shape: vec4f,
    @location(3) @interpolate(flat) colour: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, mark: Mark) -> MarkFragment {
    let radius = mark.shape.x;
    let outline_width = mark.shape.y;
    let softness = mark.shape.z;
    let place = box_corner(
        mark.ends.xy,
        mark.ends.zw,
        radius + outline_width + softness + 1.5 * frame.metres_per_pixel,
        corner,
    );
    return MarkFragment(
        clip_position(place, 0.0, frame.view),
        place,
        mark.ends,
        mark.shape,
        mark.colour,
    );
}

@fragment
fn fragment(in: MarkFragment) -> @location(0) vec4f {
    let radius = in.shape.x;
    let outline_width = in.shape.y;
    let softness = in.shape.z;
    let height = in.shape.w;
    let gap = distance(
        in.place,
        mix(in.ends.xy, in.ends.zw, nearest_fraction(in.ends.xy, in.ends.zw, in.place)),
    );
    var coverage = select(
        line_coverage(gap, 2.0 * radius),
        line_coverage(gap - radius, outline_width),
        outline_width > 0.0,
    );
    if softness > 0.0 {
        coverage = 1.0 - smoothstep(radius - softness, radius + softness, gap);
    }
    let hidden = smoothstep(0.25, 0.45, decode_height(relief_at(in.position).r) - height);
    // A mark on the ground shows faintly through the scenery that hides it, as people do.
    let alpha = in.colour.a * coverage * (1.0 - select(1.0, 0.85, height == 0.0) * hidden);
    return vec4f(in.colour.rgb * alpha, alpha);
}
