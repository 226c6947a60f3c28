//! Bertsekas's auction algorithm, with a short list of candidate targets for each source.

const NOBODY: u32 = u32::MAX;
/// After this many bids for each source, on average, epsilon is doubled to end a price war.
const MAX_BIDS_PER_SOURCE: usize = 40;

/// A target that a source may bid for, and the cost of that pairing.
#[derive(Clone, Copy, Default)]
pub(crate) struct CandidateTarget {
    pub(crate) target: u32,
    pub(crate) cost: f32,
}

/// An assignment problem with as many sources as targets. The candidate lists must allow every
/// source a target of its own, or the auction never ends.
#[derive(Default)]
pub(crate) struct Auction {
    /// `width` candidates for each source. Short lists are padded with candidates of infinite cost.
    pub(crate) candidates: Vec<CandidateTarget>,
    pub(crate) width: usize,
    /// The price of each target.
    pub(crate) prices: Vec<f32>,
    /// Each source's target, once [`Self::run`] has run.
    pub(crate) won: Vec<u32>,
}

impl Auction {
    pub(crate) fn candidates_of(&self, source: usize) -> &[CandidateTarget] {
        &self.candidates[source * self.width..][..self.width]
    }

    /// Runs the auction until every source holds a target whose cost plus price is within `epsilon`
    /// of its best.
    pub(crate) fn run(&mut self, mut epsilon: f32) {
        let count = self.prices.len();
        let lowest = self.prices.iter().copied().fold(0.0, f32::min);
        for price in &mut self.prices {
            *price -= lowest;
        }
        let mut holders = vec![NOBODY; count];
        let mut bidders: Vec<u32> = (0..count as u32).collect();
        let mut outbid = Vec::new();
        let mut bids = 0;
        while !bidders.is_empty() {
            for &source in &bidders {
                // Totals are not negative, so their bit patterns sort as the numbers do. Packing
                // each with its target finds the best two without a branch.
                let (mut least, mut second) = (u64::MAX, u64::MAX);
                for candidate in self.candidates_of(source as usize) {
                    let total = candidate.cost + self.prices[candidate.target as usize];
                    let key = u64::from(total.to_bits()) << 32 | u64::from(candidate.target);
                    (least, second) = (least.min(key), second.min(least.max(key)));
                }
                let best = least as u32 as usize;
                let [least, second] = [least, second].map(|key| f32::from_bits((key >> 32) as u32));
                // The cap keeps the bid finite for a source that has only one candidate.
                self.prices[best] += (second - least).min(1000.0 * epsilon) + epsilon;
                let loser = std::mem::replace(&mut holders[best], source);
                if loser != NOBODY {
                    outbid.push(loser);
                }
            }
            bids += bidders.len();
            if bids > MAX_BIDS_PER_SOURCE * count {
                bids = 0;
                epsilon *= 2.0;
            }
            bidders.clear();
            std::mem::swap(&mut bidders, &mut outbid);
        }
        self.won.resize(count, 0);
        for (source, target) in holders.into_iter().zip(0..) {
            self.won[source as usize] = target;
        }
    }
}
