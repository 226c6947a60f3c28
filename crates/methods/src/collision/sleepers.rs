//! Which bodies are asleep. A body at rest, with nothing moving near it, needs no work.

/// Bodies sleep and wake in blocks of this many consecutive indices. It is a multiple of the SIMD width.
pub const SLEEP_BLOCK: usize = 64;

/// For each block of bodies, whether it is asleep. Blocks beyond the end are awake.
#[derive(Clone, Copy, Default)]
pub struct Sleepers<'a>(pub &'a [bool]);

impl Sleepers<'_> {
    #[inline]
    pub fn has_block(self, block: usize) -> bool {
        self.0.get(block).is_some_and(|&is_asleep| is_asleep)
    }

    /// Those among the first `count` bodies who are awake.
    pub fn awake(self, count: usize) -> impl Iterator<Item = usize> {
        let firsts = (0..count).step_by(SLEEP_BLOCK).filter(move |&first| !self.has(first));
        firsts.flat_map(move |first| first..count.min(first + SLEEP_BLOCK))
    }

    #[inline]
    pub fn has(self, body: usize) -> bool {
        self.has_block(body / SLEEP_BLOCK)
    }
}
