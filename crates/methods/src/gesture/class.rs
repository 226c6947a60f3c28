//! What a gesture can mean: one of the ten built-in classes, or a class that has been added.

use std::sync::Arc;

use super::built_in_class::BuiltInClass;
use super::crowd_motion::CrowdMotion;

/// The label of a gesture that has no class.
pub const UNKNOWN_LABEL: &str = "unknown";
/// The label of a gesture that a visitor has made up, together with its motion.
pub const INVENTED_LABEL: &str = "invented";
const MAX_NAME_LENGTH: usize = 60;

/// Two classes are equal if their labels are.
#[derive(Clone, Debug)]
pub enum Class {
    BuiltIn(BuiltInClass),
    Added(Arc<AddedClass>),
}

#[derive(Debug)]
pub struct AddedClass {
    pub name: String,
    pub motion: ClassMotion,
}

/// Where the motion of a class comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum ClassMotion {
    /// From the examples of a built-in class. The hand warps it as it would warp theirs.
    Like(BuiltInClass),
    Own(Arc<CrowdMotion>),
}

impl Class {
    pub fn built_in() -> impl Iterator<Item = Self> + Clone {
        BuiltInClass::ALL.into_iter().map(Self::BuiltIn)
    }

    pub fn added(name: &str, motion: ClassMotion) -> Self {
        Self::Added(Arc::new(AddedClass { name: name.into(), motion }))
    }

    /// The name used in files and on the command line.
    pub fn label(&self) -> &str {
        match self {
            Self::BuiltIn(class) => class.label(),
            Self::Added(class) => &class.name,
        }
    }

    pub fn motion(&self) -> ClassMotion {
        match self {
            Self::BuiltIn(class) => ClassMotion::Like(*class),
            Self::Added(class) => class.motion.clone(),
        }
    }

    /// The built-in class whose motion it has, if it has none of its own.
    pub fn like(&self) -> Option<BuiltInClass> {
        match self.motion() {
            ClassMotion::Like(class) => Some(class),
            ClassMotion::Own(_) => None,
        }
    }

    pub fn is_added(&self) -> bool {
        matches!(self, Self::Added(_))
    }

    /// Says why a class cannot be added under this name, if it cannot.
    pub fn check_name(name: &str) -> Result<(), String> {
        if BuiltInClass::from_label(name).is_some() {
            Err("it is one of the ten built-in classes".into())
        } else if [UNKNOWN_LABEL, INVENTED_LABEL].contains(&name) {
            Err("that label is reserved".into())
        } else if !(1..=MAX_NAME_LENGTH).contains(&name.chars().count()) {
            Err(format!("a name must have from 1 to {MAX_NAME_LENGTH} characters"))
        } else if name.contains(|letter: char| letter == ',' || letter.is_control()) {
            Err("a name cannot have a comma or a control character in it".into())
        } else if name.trim() != name {
            Err("a name cannot start or end with a space".into())
        } else {
            Ok(())
        }
    }
}

impl From<BuiltInClass> for Class {
    fn from(class: BuiltInClass) -> Self {
        Self::BuiltIn(class)
    }
}

impl PartialEq for Class {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::BuiltIn(own), Self::BuiltIn(other)) => own == other,
            _ => self.label() == other.label(),
        }
    }
}

impl PartialEq<BuiltInClass> for Class {
    fn eq(&self, other: &BuiltInClass) -> bool {
        matches!(self, Self::BuiltIn(own) if own == other)
    }
}
