//! Converts between enum variants and the words that stand for them in the store and in all output.

use serde::Serialize;
use serde::de::{DeserializeOwned, IntoDeserializer};

use super::error::StoreErrorKind;

/// The serde name of a variant that has no fields.
pub fn variant_name(variant: &impl Serialize) -> String {
    let value = serde_json::to_value(variant).unwrap_or_default();
    value.as_str().unwrap_or_default().into()
}

/// Parses the text of a column as a variant or a date. Text that is neither means damage.
pub(super) fn parse_column<T: DeserializeOwned>(text: String) -> Result<T, StoreErrorKind> {
    T::deserialize(text.into_deserializer())
        .map_err(|error: serde::de::value::Error| StoreErrorKind::Damaged(error.to_string()))
}
