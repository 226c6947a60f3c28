// Draws the people, from the back of the scene to the front. Each limb is one quad, whose capsule
// the fragment shader cuts out with a smooth edge. People behind scenery show through it faintly,
// so that nobody is lost from view.

const SKIN_COLOURS = array<vec3f, 6>(
    vec3f(0.97, 0.80, 0.67), vec3f(0.92, 0.71, 0.55), vec3f(0.82, 0.60, 0.43),
    vec3f(0.68, 0.47, 0.32), vec3f(0.52, 0.34, 0.23), vec3f(0.38, 0.25, 0.18),
);
const HAIR_COLOURS = array<vec3f, 7>(
    vec3f(0.12, 0.10, 0.11), vec3f(0.16, 0.12, 0.11), vec3f(0.27, 0.17, 0.12),
    vec3f(0.42, 0.27, 0.16), vec3f(0.78, 0.76, 0.75), vec3f(0.85, 0.68, 0.36),
    vec3f(0.66, 0.30, 0.14),
);
const TROUSER_COLOURS = array<vec3f, 6>(
    vec3f(0.16, 0.19, 0.30), vec3f(0.22, 0.31, 0.44), vec3f(0.19, 0.18, 0.21),
    vec3f(0.33, 0.26, 0.23), vec3f(0.30, 0.40, 0.52), vec3f(0.25, 0.26, 0.30),
);

struct LimbFragment {
    @builtin(position) position: vec4f,
    @location(0) place: vec2f,
    // The two ends of the limb, projected onto the ground.
    @location(1) @interpolate(flat) ends: vec4f,
    // The radius at each end, and then the height of each end.
    @location(2) @interpolate(flat) radii_and_heights: vec4f,
    // The `first` of `LimbColours`, with its `split` in the alpha channel.
    @location(3) @interpolate(flat) first: vec4f,
    @location(4) @interpolate(flat) second: vec3f,
    // A head has hair where the dot product of its normal with xyz exceeds w.
    @location(5) @interpolate(flat) hair_plane: vec4f,
}

// A limb has the first colour up to the fraction `split` of its length, and the second from there
// on. A split below 0 or above 1 gives it one colour. On a head, the second colour is the hair's.
struct LimbColours {
    first: vec3f,
    split: f32,
    second: vec3f,
}

fn limb_colours(person: Person, part: u32) -> LimbColours {
    var skins = SKIN_COLOURS;
    var hairs = HAIR_COLOURS;
    var trousers = TROUSER_COLOURS;
    let complexion = random_trait(person, TRAIT_SKIN);
    let skin = skins[u32(complexion * 6.0)];
    let hair = hairs[u32(random_trait(person, TRAIT_HAIR) * select(5.0, 7.0, complexion < 0.4))];
    let legs = trousers[u32(random_trait(person, TRAIT_TROUSERS) * 6.0)];
    let top = person.colour;
    let has_sleeves = random_trait(person, TRAIT_SLEEVES) < 0.5;
    let has_bare_legs = has_skirt(person) || random_trait(person, TRAIT_SHORTS) < 0.16;
    let has_cap = random_trait(person, TRAIT_STYLE) > 0.9;
    switch part {
        case UPPER_ARM: { return LimbColours(top, select(0.65, 2.0, has_sleeves), skin); }
        case FOREARM: { return LimbColours(top, select(-1.0, 0.78, has_sleeves), skin); }
        case FOOT: {
            return LimbColours(
                select(
                    vec3f(0.17, 0.14, 0.14),
                    vec3f(0.96, 0.94, 0.9),
                    random_trait(person, TRAIT_SHOES) < 0.3,
                ),
                2.0,
                skin,
            );
        }
        case SHIN: { return LimbColours(legs, select(2.0, -1.0, has_bare_legs), skin); }
        case THIGH: {
            return LimbColours(
                select(legs, top * 0.9, has_skirt(person)),
                select(2.0, 0.72, has_bare_legs && !has_skirt(person)),
                skin,
            );
        }
        case LONG_HAIR: { return LimbColours(hair, 2.0, skin); }
        case HEAD_LIMB: { return LimbColours(skin, 2.0, select(hair, top * 0.85, has_cap)); }
        default: { return LimbColours(top, 2.0, skin); }
    }
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, instance: PersonInstance) -> LimbFragment {
    let person = unpack(instance);
    let limb = limb_of(person, index / 4u, vec2f(1.0, 0.0));
    let a = project(limb.a);
    let b = project(limb.b);
    let is_drawn = f32(limb.radii.x > 0.0);
    // A limb is always at least a pixel wide, so that people do not wash out.
    let radii = max(limb.radii, vec2f(0.5 * frame.metres_per_pixel));
    let box_radius = (max(radii.x, radii.y) + frame.metres_per_pixel) * is_drawn;
    let place = box_corner(a, b, box_radius, index);

    // From far off, heads and legs would muddy a crowd's colour, so they take some of it.
    var colours = limb_colours(person, limb.part);
    let crowd_tint = 0.5 * smoothstep(0.05, 0.11, frame.metres_per_pixel);
    colours = LimbColours(
        mix(colours.first, person.colour, crowd_tint),
        colours.split,
        mix(colours.second, person.colour, crowd_tint),
    );
    let chest = vec3f(person.position, person.elevation + 0.9);
    // On a wall, the limbs on the far side are a little darker.
    let light = mix(vec3f(1.0), SHADOW_TINT + 0.1, scenery_shadow(chest))
        * select(1.0, 0.86, index < 4u * FAR_LIMBS && frame.lean > 0.0);

    // No normal reaches a threshold of 2, so only the head gets hair.
    var hair_plane = vec4f(0.0, 0.0, 0.0, 2.0);
    if limb.part == HEAD_LIMB {
        let hair_direction = normalize(vec3f(-0.8 * person.facing, 0.75));
        let eye = normalize(vec2f(frame.lean * 2.2, 1.0));
        hair_plane = vec4f(
            hair_direction.x,
            hair_direction.y * eye.y - hair_direction.z * eye.x,
            hair_direction.y * eye.x + hair_direction.z * eye.y,
            -0.02,
        );
    }
    return LimbFragment(
        clip_position(place, 0.0, frame.view), place, vec4f(a, b), vec4f(radii, limb.a.z, limb.b.z),
        vec4f(colours.first * light, colours.split), colours.second * light, hair_plane,
    );
}

@fragment
fn fragment(in: LimbFragment) -> @location(0) vec4f {
    let radii = in.radii_and_heights.xy;
    let heights = in.radii_and_heights.zw;
    let split = in.first.a;
    let t = nearest_fraction(in.ends.xy, in.ends.zw, in.place);
    let radius = mix(radii.x, radii.y, t);
    let offset = in.place - mix(in.ends.xy, in.ends.zw, t);
    let coverage = fill_coverage(length(offset) - radius);

    // The limb is shaded as if it were round.
    let rim = offset / max(radius, length(offset));
    let normal = vec3f(rim, sqrt(max(1.0 - dot(rim, rim), 0.0)));
    let past_split = 1.0 - fill_coverage(
        (t - split) * max(distance(in.ends.xy, in.ends.zw), frame.metres_per_pixel),
    );
    let in_hair = fill_coverage((in.hair_plane.w - dot(normal, in.hair_plane.xyz)) * radius);
    let base = mix(in.first.rgb, in.second, max(past_split, in_hair));
    let lit = smoothstep(-0.45, 0.75, dot(normal, vec3f(-0.68, -0.3, 0.62)));
    var colour = base * mix(vec3f(0.72, 0.7, 0.82), vec3f(1.04, 1.02, 0.99), lit)
        + 0.025 * lit * lit;
    // In high contrast, every limb has a dark outline.
    colour *= 1.0 - frame.high_contrast * (0.12 + 0.8 * smoothstep(0.55, 0.85, length(rim)));

    let relief = relief_at(in.position);
    let hidden = smoothstep(
        0.03,
        0.14,
        decode_height(relief.r) - mix(heights.x, heights.y, t) - radius,
    );
    let alpha = coverage * (1.0 - hidden * mix(0.84, 0.66, relief.g));
    return vec4f(colour * alpha, alpha);
}
