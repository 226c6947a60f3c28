// The people. They are drawn from the back of the scene to the front, each limb with its edge
// smoothed in the shader. Behind scenery they show through faintly, so nobody is ever lost.

const SKINS = array<vec3f, 6>(
    vec3f(0.97, 0.80, 0.67), vec3f(0.92, 0.71, 0.55), vec3f(0.82, 0.60, 0.43),
    vec3f(0.68, 0.47, 0.32), vec3f(0.52, 0.34, 0.23), vec3f(0.38, 0.25, 0.18),
);
const HAIRS = array<vec3f, 7>(
    vec3f(0.12, 0.10, 0.11), vec3f(0.16, 0.12, 0.11), vec3f(0.27, 0.17, 0.12), vec3f(0.42, 0.27, 0.16),
    vec3f(0.78, 0.76, 0.75), vec3f(0.85, 0.68, 0.36), vec3f(0.66, 0.30, 0.14),
);
const TROUSERS = array<vec3f, 6>(
    vec3f(0.16, 0.19, 0.30), vec3f(0.22, 0.31, 0.44), vec3f(0.19, 0.18, 0.21),
    vec3f(0.33, 0.26, 0.23), vec3f(0.30, 0.40, 0.52), vec3f(0.25, 0.26, 0.30),
);

struct Painted {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    @location(1) @interpolate(flat) ends: vec4f,
    // The radii, and the heights of the ends.
    @location(2) @interpolate(flat) form: vec4f,
    // The limb has the first colour up to `first.a` of its length, and the second from there on.
    @location(3) @interpolate(flat) first: vec4f,
    @location(4) @interpolate(flat) second: vec3f,
    // For a head: the side of it that has hair, as seen on the screen, and how far that reaches.
    @location(5) @interpolate(flat) crown: vec4f,
}

struct Outfit {
    first: vec3f,
    split: f32,
    second: vec3f,
}

fn outfit(person: Person, part: u32) -> Outfit {
    var skins = SKINS;
    var hairs = HAIRS;
    var trousers = TROUSERS;
    let complexion = trait_of(person, 3u);
    let skin = skins[u32(complexion * 6.0)];
    let hair = hairs[u32(trait_of(person, 4u) * select(5.0, 7.0, complexion < 0.4))];
    let legs = trousers[u32(trait_of(person, 5u) * 6.0)];
    let top = person.dress.rgb;
    let has_sleeves = trait_of(person, 6u) < 0.5;
    let has_bare_legs = has_skirt(person) || trait_of(person, 7u) < 0.16;
    let has_cap = trait_of(person, 1u) > 0.9;
    switch part {
        case UPPER_ARM: { return Outfit(top, select(0.65, 2.0, has_sleeves), skin); }
        case FOREARM: { return Outfit(top, select(-1.0, 0.78, has_sleeves), skin); }
        case FOOT: { return Outfit(select(vec3f(0.17, 0.14, 0.14), vec3f(0.96, 0.94, 0.9), trait_of(person, 8u) < 0.3), 2.0, skin); }
        case SHIN: { return Outfit(legs, select(2.0, -1.0, has_bare_legs), skin); }
        case THIGH: { return Outfit(select(legs, top * 0.9, has_skirt(person)), select(2.0, 0.72, has_bare_legs && !has_skirt(person)), skin); }
        case LOCKS: { return Outfit(hair, 2.0, skin); }
        case SKULL: { return Outfit(skin, 2.0, select(hair, top * 0.85, has_cap)); }
        default: { return Outfit(top, 2.0, skin); }
    }
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, person: Person) -> Painted {
    let limb = limb_of(person, index / 4u, vec2f(1.0, 0.0));
    let a = seen(limb.a);
    let b = seen(limb.b);
    let is_worn = f32(limb.radii.x > 0.0);
    // In a vast crowd a limb keeps most of a pixel, so that people do not wash out.
    let radii = max(limb.radii, vec2f(0.5 * frame.pixel));
    let place = box_corner(a, b, (max(radii.x, radii.y) + frame.pixel) * is_worn, index);

    // From far off, heads and legs would muddy a crowd's colour, so they take some of it.
    var worn = outfit(person, limb.part);
    let distant = 0.5 * smoothstep(0.05, 0.11, frame.pixel);
    worn = Outfit(mix(worn.first, person.dress.rgb, distant), worn.split, mix(worn.second, person.dress.rgb, distant));
    let chest = vec3f(mix(person.places.xy, person.places.zw, frame.between), person.stance.z + 0.9);
    let light = mix(vec3f(1.0), SHADE + 0.1, scenery_shade(chest)) * select(1.0, 0.86, index < 20u && frame.lean > 0.0);

    var crown = vec4f(0.0, 0.0, 0.0, 2.0);
    if limb.part == SKULL {
        let hairy = normalize(vec3f(-0.8 * person.stance.xy, 0.75));
        let eye = normalize(vec2f(frame.lean * 2.2, 1.0));
        crown = vec4f(hairy.x, hairy.y * eye.y - hairy.z * eye.x, hairy.y * eye.x + hairy.z * eye.y, -0.02);
    }
    return Painted(
        clip(place, 0.0, frame.view), place, vec4f(a, b), vec4f(radii, limb.a.z, limb.b.z),
        vec4f(worn.first * light, worn.split), worn.second * light, crown,
    );
}

@fragment
fn fragment(in: Painted) -> @location(0) vec4f {
    let t = along_segment(in.ends.xy, in.ends.zw, in.place);
    let radius = mix(in.form.x, in.form.y, t);
    let offset = in.place - mix(in.ends.xy, in.ends.zw, t);
    let coverage = inside(length(offset) - radius);

    let rim = offset / max(radius, length(offset));
    let normal = vec3f(rim, sqrt(max(1.0 - dot(rim, rim), 0.0)));
    let past_split = 1.0 - inside((t - in.first.a) * max(distance(in.ends.xy, in.ends.zw), frame.pixel));
    let in_hair = inside((in.crown.w - dot(normal, in.crown.xyz)) * radius);
    let base = mix(in.first.rgb, in.second, max(past_split, in_hair));
    let lit = smoothstep(-0.45, 0.75, dot(normal, vec3f(-0.68, -0.3, 0.62)));
    var colour = base * mix(vec3f(0.72, 0.7, 0.82), vec3f(1.04, 1.02, 0.99), lit) + 0.025 * lit * lit;
    colour *= 1.0 - frame.contrast.x * (0.12 + 0.8 * smoothstep(0.55, 0.85, length(rim)));

    let lie = relief_at(in.position);
    let covered = smoothstep(0.03, 0.14, share_height(lie.r) - mix(in.form.z, in.form.w, t) - radius);
    let alpha = coverage * (1.0 - covered * mix(0.84, 0.66, lie.g));
    return vec4f(colour * alpha, alpha);
}
