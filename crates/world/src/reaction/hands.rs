//! The fingers that people notice, and what each asks of someone at a given place.
//!
//! A landing sends a wave outwards, in which people start back and return. A finger that stays
//! still holds a clearing open. Lengths are millimetres of glass, because that is how they are seen.

use glam::Vec2;
use throng_methods::geometry::{hash_direction, smoothstep};
use throng_methods::touch::TouchId;

use crate::time::TICK;

/// The diagonal of the 55-inch panel for which the lengths here were chosen.
const REFERENCE_DIAGONAL_MM: f32 = 1388.0;
/// On a smaller panel, reactions take up at most this multiple of their usual share of the screen.
const MAX_ENLARGEMENT: f32 = 1.6;

const WAVE_SPEED_MM: f32 = 330.0;
const WAVE_RANGE_MM: f32 = 270.0;
/// How far the wave moves those under the finger. It moves those at `WAVE_WIDTH_MM` half as far.
const WAVE_HEIGHT_MM: f32 = 26.0;
const WAVE_WIDTH_MM: f32 = 75.0;
/// The seconds after the wave reaches someone at which they are furthest out, start back, and
/// are home.
const WAVE_TIMES: [f32; 3] = [0.2, 0.6, 1.35];
/// Older waves give way to new ones.
const MAX_WAVES: usize = 24;

/// The radius of the clearing round a still finger, and how far out people still make room.
const CLEARING_MM: f32 = 42.0;
const CLEARING_RANGE_MM: f32 = 200.0;
/// The seconds for which a finger must be down before it opens a clearing.
const CLEARING_DELAY: f32 = 0.2;
/// The seconds in which a clearing opens or closes.
const CLEARING_SECONDS: f32 = 0.45;
/// A finger is still below the first of these speeds, and moving above the second, in mm a second.
const STILL_SPEEDS_MM: [f32; 2] = [10.0, 24.0];
/// Walkers start to turn this far from the edge of a clearing.
const SWERVING_MM: f32 = 40.0;
/// The speed at which a walker leaves a clearing, in metres per second for each metre inside it.
const EXIT_GAIN: f32 = 4.0;
/// People within this distance of a finger look at it.
const ATTENTION_MM: f32 = 240.0;
/// Further fingers are not watched until one lifts.
const MAX_FINGERS: usize = 40;
/// However many fingers are near, nobody is displaced further than this.
const MAX_DISPLACEMENT_MM: f32 = 46.0;

struct Wave {
    centre: Vec2,
    /// The wave starts from a circle of this radius.
    radius: f32,
    seconds: f32,
}

struct WatchedFinger {
    /// `None` once it has lifted, while its clearing closes.
    id: Option<TouchId>,
    at: Vec2,
    /// Smoothed, in metres per second.
    velocity: Vec2,
    seconds: f32,
    /// How far its clearing is open, from 0 to 1.
    openness: f32,
}

/// What the hands ask of one person in one tick.
#[derive(Default)]
pub(crate) struct Influence {
    pub(crate) displacement: Vec2,
    /// The displacement by waves alone, for someone who [walks round](Hands::steer_round) clearings.
    pub(crate) by_waves: Vec2,
    /// The centre of a wave that reaches them in this tick, and the millimetres that it has come.
    pub(crate) wave: Option<(Vec2, f32)>,
    /// The nearest finger that is in sight.
    pub(crate) finger: Option<NearFinger>,
}

#[derive(Clone, Copy)]
pub(crate) struct NearFinger {
    pub(crate) at: Vec2,
    pub(crate) distance_mm: f32,
    /// Whether it has stayed long enough to hold a clearing open.
    pub(crate) is_held: bool,
}

/// Places are metres on the ground.
pub struct Hands {
    /// The metres of ground in a millimetre of the reference panel.
    reference_scale: f32,
    /// The metres of ground that count as a millimetre.
    scale: f32,
    waves: Vec<Wave>,
    fingers: Vec<WatchedFinger>,
}

impl Hands {
    pub(crate) fn new(scene_diagonal: f32) -> Self {
        let scale = scene_diagonal / REFERENCE_DIAGONAL_MM;
        Self {
            reference_scale: scale,
            scale,
            waves: Vec::with_capacity(MAX_WAVES),
            fingers: Vec::with_capacity(MAX_FINGERS),
        }
    }

    /// Says how many metres of ground lie under a millimetre of glass. On a large wall, reactions
    /// keep their share of the screen, since they would otherwise be smaller than a person.
    pub fn set_glass_scale(&mut self, metres_per_mm: f32) {
        let usual = self.reference_scale;
        self.scale = metres_per_mm.max(usual).min(MAX_ENLARGEMENT * usual);
    }

    pub fn metres_from_mm(&self, millimetres: f32) -> f32 {
        millimetres * self.scale
    }

    /// Takes the fingers that are down in this tick.
    pub fn follow(&mut self, down: impl Iterator<Item = (TouchId, Vec2)> + Clone) {
        for finger in &mut self.fingers {
            finger.id = finger.id.filter(|&own| down.clone().any(|(id, _)| id == own));
        }
        for (id, at) in down {
            if let Some(finger) = self.fingers.iter_mut().find(|finger| finger.id == Some(id)) {
                finger.velocity = finger.velocity.lerp((at - finger.at) / TICK, TICK / 0.25);
                finger.at = at;
            } else if self.fingers.len() < MAX_FINGERS {
                let (id, velocity) = (Some(id), Vec2::ZERO);
                self.fingers.push(WatchedFinger { id, at, velocity, seconds: 0.0, openness: 0.0 });
            }
        }
    }

    /// Where the fingers are.
    pub fn fingers(&self) -> impl Iterator<Item = Vec2> {
        self.fingers.iter().filter(|finger| finger.id.is_some()).map(|finger| finger.at)
    }

    pub(crate) fn start_wave(&mut self, centre: Vec2, radius: f32) {
        self.waves.drain(..(self.waves.len() + 1).saturating_sub(MAX_WAVES));
        self.waves.push(Wave { centre, radius, seconds: 0.0 });
    }

    pub(crate) fn is_quiet(&self) -> bool {
        self.waves.is_empty() && self.fingers.is_empty()
    }

    pub(crate) fn tick(&mut self) {
        self.waves.retain_mut(|wave| {
            wave.seconds += TICK;
            wave.seconds < WAVE_RANGE_MM / WAVE_SPEED_MM + WAVE_TIMES[2]
        });
        self.fingers.retain_mut(|finger| {
            finger.seconds += TICK;
            let [still, moving] = STILL_SPEEDS_MM;
            let stillness = smoothstep(moving, still, finger.velocity.length() / self.scale);
            let is_open = finger.id.is_some() && finger.seconds > CLEARING_DELAY;
            let change = if is_open { stillness } else { 0.0 } - finger.openness;
            finger.openness += change.clamp(-TICK / CLEARING_SECONDS, TICK / CLEARING_SECONDS);
            finger.id.is_some() || finger.openness > 0.0
        });
    }

    /// What the hands ask of someone whose place is `home`. Their `seed` decides which way they go
    /// if they are exactly under a finger.
    pub(crate) fn influence(&self, home: Vec2, seed: u32) -> Influence {
        let mut influence = Influence::default();
        let outwards =
            |centre: Vec2| (home - centre).try_normalize().unwrap_or_else(|| hash_direction(seed));
        // Of a wave and a clearing at one place, the stronger counts. Otherwise people would first
        // go too far, and then come part of the way back.
        let (mut by_waves, mut by_clearings) = (Vec2::ZERO, Vec2::ZERO);
        for wave in &self.waves {
            let distance_mm = (home.distance(wave.centre) - wave.radius).max(0.0) / self.scale;
            let seconds = wave.seconds - distance_mm / WAVE_SPEED_MM;
            if distance_mm < WAVE_RANGE_MM && seconds > 0.0 {
                by_waves += outwards(wave.centre) * wave_height_mm(distance_mm, seconds);
                if seconds <= 1.5 * TICK {
                    influence.wave = Some((wave.centre, distance_mm));
                }
            }
        }
        for finger in &self.fingers {
            let distance_mm = home.distance(finger.at) / self.scale;
            if finger.openness > 0.0 && distance_mm < CLEARING_RANGE_MM {
                let nearness = 1.0 - distance_mm / CLEARING_RANGE_MM;
                let opened = smoothstep(0.0, 1.0, finger.openness);
                by_clearings +=
                    outwards(finger.at) * CLEARING_MM * nearness * nearness.sqrt() * opened;
            }
            let nearest_mm = influence.finger.map_or(ATTENTION_MM, |nearest| nearest.distance_mm);
            if finger.id.is_some() && distance_mm < nearest_mm {
                let is_held = finger.openness > 0.5;
                influence.finger = Some(NearFinger { at: finger.at, distance_mm, is_held });
            }
        }
        let shared =
            by_clearings.normalize_or_zero().dot(by_waves).clamp(0.0, by_clearings.length());
        let sum = by_waves + by_clearings - by_clearings.normalize_or_zero() * shared;
        influence.displacement = sum.clamp_length_max(MAX_DISPLACEMENT_MM) * self.scale;
        influence.by_waves = by_waves.clamp_length_max(MAX_DISPLACEMENT_MM) * self.scale;
        influence
    }

    /// Adjusts the velocity of someone who has no place to return to, so that they leave any clearing
    /// and pass to one side of it.
    pub(crate) fn steer_round(&self, position: Vec2, wanted: Vec2) -> Vec2 {
        let open = self.fingers.iter().filter(|finger| finger.openness > 0.0);
        open.fold(wanted, |wanted, finger| {
            let (away, distance) = (position - finger.at).normalize_and_length();
            let gap = distance - CLEARING_MM * self.scale * finger.openness;
            let nearness = smoothstep(SWERVING_MM * self.scale, 0.0, gap) * finger.openness;
            let sideways = away.perp() * wanted.length().copysign(away.perp_dot(wanted));
            let passing =
                if wanted.dot(away) < 0.0 { wanted.lerp(sideways, nearness) } else { wanted };
            passing + away * (-gap).max(0.0) * EXIT_GAIN
        })
    }
}

/// How far a wave has moved someone, `seconds` after it reached them.
fn wave_height_mm(distance_mm: f32, seconds: f32) -> f32 {
    let [out, turn, home] = WAVE_TIMES;
    WAVE_HEIGHT_MM / (1.0 + (distance_mm / WAVE_WIDTH_MM).powi(2))
        * smoothstep(WAVE_RANGE_MM, 0.6 * WAVE_RANGE_MM, distance_mm)
        * smoothstep(-0.3 * out, out, seconds)
        * smoothstep(home, turn, seconds)
}
