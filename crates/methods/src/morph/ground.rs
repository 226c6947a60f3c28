//! Where a synthesised crowd is and where it is going.

use glam::{IVec2, Vec2};

use crate::geometry::Rect;

/// Metres between a path's points, and that it is carried back for those who start behind it.
const PITCH: f32 = 0.5;
const RUN_UP: f32 = 40.0;

#[derive(Clone)]
pub enum Ground {
    /// A square whose opposite edges meet. The main flow is along x.
    Wrapping(Rect),
    /// The crowd keeps together along a path.
    Along(Path),
}

impl Ground {
    /// The shortest way from one place to another.
    pub fn offset(&self, from: Vec2, to: Vec2) -> Vec2 {
        match self {
            Self::Wrapping(rect) => (to - from) - rect.size() * ((to - from) / rect.size()).round(),
            Self::Along(_) => to - from,
        }
    }

    pub fn wrapped(&self, point: Vec2) -> Vec2 {
        match self {
            Self::Wrapping(rect) => rect.min + (point - rect.min).rem_euclid(rect.size()),
            Self::Along(_) => point,
        }
    }
}

/// Places on it are metres from its first point, which are negative on the run-up.
#[derive(Clone)]
pub struct Path {
    points: Vec<Vec2>,
    /// Metres a second that the crowd keeps up along it, even in a style that stands.
    pub urge: f32,
}

impl Path {
    pub fn new(corners: &[Vec2], urge: f32) -> Self {
        let start = corners.first().copied().unwrap_or_default();
        let ahead = corners.iter().map(|corner| corner - start).find(|way| way.length() > 1.5);
        let mut path =
            Self { points: vec![start - ahead.map_or(Vec2::X, Vec2::normalize) * RUN_UP], urge };
        path.extend(corners);
        path.extend(&[start + Vec2::X][..usize::from(ahead.is_none())]);
        path
    }

    pub fn extend(&mut self, corners: &[Vec2]) {
        for &corner in corners {
            while let Some(last) = self.points.last().filter(|last| last.distance(corner) >= PITCH)
            {
                self.points.push(last.move_towards(corner, PITCH));
            }
        }
    }

    pub fn end(&self) -> f32 {
        (self.points.len() - 1) as f32 * PITCH - RUN_UP
    }

    /// Drops so many whole metres from its start. Places on it are then that much less.
    pub(super) fn shorten(&mut self, metres: u16) {
        self.points.drain(..(f32::from(metres) / PITCH) as usize);
    }

    /// Beyond its ends it goes straight on.
    pub fn at(&self, place: f32) -> Vec2 {
        let index = (place + RUN_UP) / PITCH;
        let before = (index.max(0.0) as usize).min(self.points.len() - 2);
        self.points[before].lerp(self.points[before + 1], index - before as f32)
    }

    pub fn heading(&self, place: f32) -> Vec2 {
        (self.at(place + 1.1) - self.at(place - 0.9)).normalize_or(Vec2::X)
    }

    /// The place within a stretch of it that is nearest to a point.
    pub(super) fn nearest(&self, point: Vec2, (from, to): (f32, f32)) -> f32 {
        let places = (0..=((to - from) / PITCH) as u32).map(|step| from + step as f32 * PITCH);
        let gap = |place: &f32| self.at(*place).distance_squared(point);
        let place = places.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(from);
        place + (point - self.at(place)).dot(self.heading(place)).clamp(-PITCH, PITCH)
    }
}

/// Finds who is near, across the edges too. The cells repeat, so it fits ground of any extent.
#[derive(Default)]
pub struct Index {
    cell: Vec2,
    side: i32,
    /// The last person to be put in each cell, and for each person the one before.
    heads: Vec<u32>,
    links: Vec<u32>,
}

impl Index {
    const NOBODY: u32 = u32::MAX;

    /// Empties it. Everyone within `reach` of a point will be found.
    pub fn reset(&mut self, ground: &Ground, reach: f32) {
        let span = if let Ground::Wrapping(rect) = ground {
            rect.size()
        } else {
            Vec2::splat(48.0 * reach)
        };
        self.side = ((span.min_element() / reach) as i32).clamp(1, 1024);
        self.cell = span / self.side as f32;
        self.heads.clear();
        self.heads.resize((self.side * self.side) as usize, Self::NOBODY);
        self.links.clear();
    }

    /// The next person.
    pub fn push(&mut self, at: Vec2) {
        let cell = self.slot((at / self.cell).floor().as_ivec2());
        let person = self.links.len() as u32;
        self.links.push(std::mem::replace(&mut self.heads[cell], person));
    }

    pub fn near(&self, at: Vec2) -> impl Iterator<Item = usize> {
        let (corner, span) = ((at / self.cell).floor().as_ivec2() - 1, self.side.min(3));
        let some = |person: u32| (person != Self::NOBODY).then_some(person as usize);
        (0..span * span).flat_map(move |cell| {
            let head = self.heads[self.slot(corner + IVec2::new(cell % span, cell / span))];
            std::iter::successors(some(head), move |&person| some(self.links[person]))
        })
    }

    fn slot(&self, cell: IVec2) -> usize {
        (cell.y.rem_euclid(self.side) * self.side + cell.x.rem_euclid(self.side)) as usize
    }
}
