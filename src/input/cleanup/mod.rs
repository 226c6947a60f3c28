//! Repairs what real panels get wrong. Silence from a panel is never taken for a lift.
//!
//! | Fault | Rule |
//! | --- | --- |
//! | A contact appears for an instant | [`flicker`] |
//! | A contact vanishes for an instant | [`dropout`] |
//! | An id passes from one finger to another | [`identity_swaps`] |
//! | A position trembles | [`jitter`] |
//! | A palm or an arm rests on the panel | [`palm_rejection`] |
//! | A contact never ends | [`stuck_contacts`] |
//!
//! [`contact`] is the state machine that applies the rules to one contact, and [`Cleaner`] holds
//! all the contacts of one source.
//!
//! A down is held back until it cannot be a flicker, and an up until it cannot be a dropout. Each
//! touch still carries the time at which it happened.

mod cleaner;
mod contact;
mod dropout;
mod flicker;
mod identity_swaps;
mod jitter;
mod palm_rejection;
mod prediction;
mod stuck_contacts;
mod thresholds;

pub use cleaner::Cleaner;
pub use palm_rejection::ContactWidthScale;
