// Strings, dots, rings and glows: everything that is drawn as a distance from a segment.

struct Mark {
    @location(0) ends: vec4f,
    // The radius, the width of the outline or 0 to fill, the softness of the edge, and the
    // height above which scenery hides the mark.
    @location(1) form: vec4f,
    @location(2) colour: vec4f,
}

struct Drawn {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) ends: vec4f,
    @location(2) @interpolate(flat) form: vec4f,
    @location(3) @interpolate(flat) colour: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, mark: Mark) -> Drawn {
    let place = box_corner(mark.ends.xy, mark.ends.zw, mark.form.x + mark.form.y + mark.form.z + 1.5 * frame.pixel, corner);
    return Drawn(clip(place, 0.0, frame.view), place, mark.ends, mark.form, mark.colour);
}

@fragment
fn fragment(in: Drawn) -> @location(0) vec4f {
    let gap = distance(in.place, mix(in.ends.xy, in.ends.zw, along_segment(in.ends.xy, in.ends.zw, in.place)));
    var coverage = select(stroke(gap, 2.0 * in.form.x), stroke(gap - in.form.x, in.form.y), in.form.y > 0.0);
    if in.form.z > 0.0 {
        coverage = 1.0 - smoothstep(in.form.x - in.form.z, in.form.x + in.form.z, gap);
    }
    let hidden = smoothstep(0.25, 0.45, share_height(relief_at(in.position).r) - in.form.w);
    // What lies on the ground shows through faintly, as people do.
    let alpha = in.colour.a * coverage * (1.0 - select(1.0, 0.85, in.form.w == 0.0) * hidden);
    return vec4f(in.colour.rgb * alpha, alpha);
}
