//! Goal assignment: which member of a crowd takes which slot (Henry 2016, sections 3.5 and 5.3).
//!
//! Neighbours trade slots all the time. Now and then, while anyone is far from their slot, the
//! whole crowd is matched afresh. Either way, a change must lower the sum of squared travel costs
//! by a margin, so that ties never flicker.

mod costs;
mod matching;
mod trading;

pub(crate) use costs::SlotCosts;
pub(crate) use matching::{Matching, match_crowd};
pub(crate) use trading::trade_slots;
