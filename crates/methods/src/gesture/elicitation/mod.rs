//! The analysis of an elicitation study, in which people are shown an effect and propose a gesture
//! for it.
//!
//! The words are the field's own. The effect is a *referent*, what one person does for it is a
//! *proposal*, and proposals that are alike are one *sign*.

mod agreement;
mod embedding;
mod signs;

pub use agreement::{Estimate, Proposal, agreement_rate, fleiss_kappa};
pub use embedding::embed;
pub use signs::{Dissimilarities, ProposedGesture, Signs};
