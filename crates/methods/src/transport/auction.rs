//! Bertsekas's auction on a short list of targets for each source.

const NOBODY: u32 = u32::MAX;
/// Bids a source, on average, after which a price war is ended by coarser bids.
const PATIENCE: usize = 40;

#[derive(Clone, Copy, Default)]
pub struct Offer {
    pub target: u32,
    pub cost: f32,
}

/// As many sources as targets. The lists must allow everyone a target of their own.
#[derive(Default)]
pub struct Auction {
    /// `width` offers for each source. Lists are filled up with offers of infinite cost.
    pub offers: Vec<Offer>,
    pub width: usize,
    pub prices: Vec<f32>,
    /// Each source's target, once [`Self::settle`] has run.
    pub won: Vec<u32>,
}

impl Auction {
    pub fn offers_to(&self, source: usize) -> &[Offer] {
        &self.offers[source * self.width..][..self.width]
    }

    /// Leaves every source within `slack` of its best offer at the final prices.
    pub fn settle(&mut self, mut slack: f32) {
        let count = self.prices.len();
        let lowest = self.prices.iter().copied().fold(0.0, f32::min);
        self.prices.iter_mut().for_each(|price| *price -= lowest);
        let mut holders = vec![NOBODY; count];
        let mut bidders: Vec<u32> = (0..count as u32).collect();
        let mut outbid = Vec::new();
        let mut bids = 0;
        while !bidders.is_empty() {
            for &source in &bidders {
                // Totals are positive, so their bits sort as they do, and that takes no branch.
                let (mut least, mut second) = (u64::MAX, u64::MAX);
                for offer in self.offers_to(source as usize) {
                    let total = offer.cost + self.prices[offer.target as usize];
                    let key = u64::from(total.to_bits()) << 32 | u64::from(offer.target);
                    (least, second) = (least.min(key), second.min(least.max(key)));
                }
                let best = least as u32 as usize;
                let [least, second] = [least, second].map(|key| f32::from_bits((key >> 32) as u32));
                // A source with one offer outbids everyone, but by a finite sum.
                self.prices[best] += (second - least).min(1000.0 * slack) + slack;
                let loser = std::mem::replace(&mut holders[best], source);
                outbid.extend((loser != NOBODY).then_some(loser));
            }
            bids += bidders.len();
            if bids > PATIENCE * count {
                (bids, slack) = (0, 2.0 * slack);
            }
            bidders.clear();
            std::mem::swap(&mut bidders, &mut outbid);
        }
        self.won.resize(count, 0);
        holders
            .into_iter()
            .zip(0..)
            .for_each(|(source, target)| self.won[source as usize] = target);
    }
}
