//! Ghost hands, which show what to do without a word.

use glam::Vec2;

use throng_methods::geometry::smoothstep;

/// Seconds in which a hand comes down, moves, and lifts away.
const COMING: f32 = 0.7;
const GOING: f32 = 0.7;

/// A pointing hand, over the ground.
#[derive(Clone, Copy)]
pub struct Hand {
    pub tip: Vec2,
    pub is_left: bool,
    pub opacity: f32,
    /// From 0 in the air to 1 on the glass.
    pub contact: f32,
}

/// One hand's way or two hands', each a curve by its start, a point that pulls it, and its end.
#[derive(Clone)]
pub struct Mime {
    pub strokes: Vec<[Vec2; 3]>,
    pub seconds: f32,
}

impl Mime {
    pub fn tap(at: Vec2) -> Self {
        Self { strokes: vec![[at; 3]], seconds: 0.3 }
    }

    pub fn drag(from: Vec2, to: Vec2) -> Self {
        Self {
            strokes: vec![[from, from.midpoint(to) + 0.18 * (from - to).perp(), to]],
            seconds: 1.8,
        }
    }

    /// Two hands to either side of a centre, which turn about it and part by a factor.
    pub fn twist(centre: Vec2, reach: f32, angle: f32, factor: f32) -> Self {
        let at = |side: f32, share: f32, more: f32| {
            centre + Vec2::from_angle(angle * share) * side * reach * factor.powf(share) * more
        };
        let stroke = |side: f32| {
            [at(side, 0.0, 1.0), at(side, 0.5, (angle / 2.0).cos().recip()), at(side, 1.0, 1.0)]
        };
        Self { strokes: vec![stroke(-1.0), stroke(1.0)], seconds: 2.2 }
    }

    pub fn length(&self) -> f32 {
        COMING + self.seconds + GOING
    }

    pub fn hands(&self, time: f32) -> impl Iterator<Item = Hand> {
        let (share, lift) =
            (smoothstep(COMING, COMING + self.seconds, time), COMING + self.seconds);
        let hand = move |(index, [from, pull, to]): (usize, &[Vec2; 3])| Hand {
            tip: from.lerp(*pull, share).lerp(pull.lerp(*to, share), share),
            is_left: index == 0 && self.strokes.len() > 1,
            opacity: smoothstep(0.0, 0.6 * COMING, time)
                * smoothstep(lift + GOING, lift + 0.3 * GOING, time),
            contact: smoothstep(0.4 * COMING, 0.85 * COMING, time)
                * smoothstep(lift + 0.5 * GOING, lift + 0.1, time),
        };
        self.strokes.iter().enumerate().map(hand).filter(|hand| hand.opacity > 0.0)
    }
}
