//! The list of modes. The dock, the settings and `--mode` are all made from it.

use std::fmt;
use std::sync::LazyLock;

use serde::de::{self, EnumAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::catalogue::Catalogue;
use crate::mode::ModeId;
use crate::modes;

/// Modes, in the order in which the dock shows them.
#[derive(Clone)]
pub struct Registry(Vec<ModeId>);

impl Registry {
    pub fn built_in() -> Self {
        Self(modes::BUILT_IN.to_vec())
    }

    /// Adds a mode at the end.
    ///
    /// # Panics
    ///
    /// If there is a mode of that name already.
    pub fn register(&mut self, mode: ModeId) {
        assert!(!self.0.contains(&mode), "two modes are called {}", mode.name);
        self.0.push(mode);
    }

    pub fn modes(&self) -> impl Iterator<Item = ModeId> {
        self.0.iter().copied()
    }

    /// The modes that have a button.
    pub fn dock_modes(&self) -> impl Iterator<Item = ModeId> {
        self.modes().filter(|mode| mode.label.is_some())
    }

    /// The modes that a venue can offer: those that have a button and a scene, and collect no data
    /// that the venue forbids.
    pub fn available(&self, catalogue: &Catalogue) -> impl Iterator<Item = ModeId> {
        self.dock_modes().filter(|&mode| {
            catalogue.first_scene(mode).is_some() && catalogue.consent.allows(mode.collects)
        })
    }
}

// In files a mode is written like a variant of an enum, such as `Shape`, and must be one of the
// built-in modes that have a button.

const ENUM_NAME: &str = "Mode";

static DOCK_MODE_NAMES: LazyLock<Vec<&str>> =
    LazyLock::new(|| Registry::built_in().dock_modes().map(|mode| mode.name).collect());

impl Serialize for ModeId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let index = DOCK_MODE_NAMES.iter().position(|&name| name == self.name).unwrap_or_default();
        serializer.serialize_unit_variant(ENUM_NAME, index as u32, self.name)
    }
}

impl<'de> Deserialize<'de> for ModeId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum(ENUM_NAME, &DOCK_MODE_NAMES, ModeName)
    }
}

/// Reads a mode's name, first as an enum and then as the identifier of its variant.
struct ModeName;

impl<'de> Visitor<'de> for ModeName {
    type Value = ModeId;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the name of a mode")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<ModeId, A::Error> {
        let (mode, variant) = access.variant_seed(self)?;
        variant.unit_variant().map(|()| mode)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<ModeId, E> {
        let found = Registry::built_in().dock_modes().find(|mode| mode.name == name);
        found.ok_or_else(|| E::unknown_variant(name, &DOCK_MODE_NAMES))
    }
}

impl<'de> de::DeserializeSeed<'de> for ModeName {
    type Value = ModeId;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<ModeId, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}
