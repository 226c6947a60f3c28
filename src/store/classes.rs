//! The classes that a venue has added or removed. They are kept in the store, so that they are
//! backed up, merged and copied with the gestures.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use throng_methods::gesture::{BUNDLED_CLASSES, BuiltInClass, Class, ClassMotion, CrowdMotion};

use super::amendment::{self, Review};
use super::database::Store;
use super::error::{StoreError, StoreErrorKind};
use super::record::today;

/// A venue can have this many classes, the built-in ones included.
const MAX_CLASSES: usize = 200;

/// What a row of the table says of a class.
#[derive(Clone, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ClassDefinition {
    Like(BuiltInClass),
    Motion(Arc<CrowdMotion>),
    /// The id of a donation, whose motion and gesture the class has. They are not copied, so the
    /// class goes when the donation is withdrawn or expires.
    Invention(String),
    /// The row is kept, so that a bundled class stays away, and no backup brings a class back.
    Removed,
}

impl From<ClassMotion> for ClassDefinition {
    fn from(motion: ClassMotion) -> Self {
        match motion {
            ClassMotion::Like(class) => Self::Like(class),
            ClassMotion::Own(motion) => Self::Motion(motion),
        }
    }
}

/// Where a class comes from.
#[derive(Clone, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum ClassOrigin {
    BuiltIn,
    Bundled,
    Added,
    /// With the id of the donation.
    Invented(String),
}

#[derive(Clone)]
pub struct ListedClass {
    pub class: Class,
    pub origin: ClassOrigin,
}

/// The classes of a venue: the built-in ones, the bundled ones and then its own, oldest first.
#[derive(Clone)]
pub struct ClassList(pub Vec<ListedClass>);

impl ClassList {
    /// With no store, there are the built-in and the bundled classes.
    pub fn of(store: Option<&Store>) -> Result<Self, StoreError> {
        let built_in =
            Class::built_in().map(|class| ListedClass { class, origin: ClassOrigin::BuiltIn });
        let bundled = (BUNDLED_CLASSES.iter()).map(|bundled| ListedClass {
            class: bundled.class.clone(),
            origin: ClassOrigin::Bundled,
        });
        let mut list: Vec<ListedClass> = built_in.chain(bundled).collect();
        let Some(store) = store else { return Ok(Self(list)) };
        for (name, definition) in store.class_definitions()? {
            list.retain(|listed| listed.class.label() != name);
            let (motion, origin) = match definition {
                ClassDefinition::Like(class) => (ClassMotion::Like(class), ClassOrigin::Added),
                ClassDefinition::Motion(motion) => (ClassMotion::Own(motion), ClassOrigin::Added),
                ClassDefinition::Invention(id) => match store.invented_motion(&id)? {
                    Some(motion) => (ClassMotion::Own(motion), ClassOrigin::Invented(id)),
                    None => continue,
                },
                ClassDefinition::Removed => continue,
            };
            list.push(ListedClass { class: Class::added(&name, motion), origin });
        }
        Ok(Self(list))
    }

    pub fn classes(&self) -> impl Iterator<Item = &Class> + Clone {
        self.0.iter().map(|listed| &listed.class)
    }

    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.classes().map(Class::label)
    }

    pub fn find(&self, label: &str) -> Option<&Class> {
        self.classes().find(|class| class.label() == label)
    }

    /// The index of the class that a gesture is an example of: the one that was made from it, or
    /// else that of its label.
    pub fn index_for(&self, id: &str, label: &str) -> Option<usize> {
        self.0.iter().position(|listed| {
            listed.class.label() == label
                || matches!(&listed.origin, ClassOrigin::Invented(own) if own == id)
        })
    }
}

impl Store {
    /// Each row's name and definition, oldest first.
    pub(super) fn class_definitions(&self) -> Result<Vec<(String, ClassDefinition)>, StoreError> {
        if !self.has_table("classes")? {
            return Ok(Vec::new());
        }
        self.read(|connection| {
            let mut select =
                connection.prepare("SELECT name, definition FROM classes ORDER BY number")?;
            let rows = select.query_map([], |row| <(String, String)>::try_from(row))?;
            rows.map(|row| {
                let (name, json) = row?;
                match (Class::check_name(&name), serde_json::from_str(&json)) {
                    (Ok(()), Ok(definition)) => Ok((name, definition)),
                    _ => Err(StoreErrorKind::Damaged(format!("the class {name} is unreadable"))),
                }
            })
            .collect()
        })
    }

    /// The tracks that were donated with a gesture, if it is here and has some.
    pub fn invented_motion(&self, id: &str) -> Result<Option<Arc<CrowdMotion>>, StoreError> {
        let record = self.record(id)?.filter(|record| !record.is_expired(today()));
        Ok(record.and_then(|record| record.prompt?.tracks().cloned()))
    }

    /// Adds a class, which takes the place of a bundled one of the same name. Gestures that were
    /// imported under its name before are learnt too. The name must have passed [`Class::check_name`].
    pub fn add_class(&mut self, name: &str, definition: &ClassDefinition) -> anyhow::Result<()> {
        let ClassList(list) = ClassList::of(Some(self))?;
        let is_taken = |listed: &ListedClass| {
            listed.class.label() == name && listed.origin != ClassOrigin::Bundled
        };
        anyhow::ensure!(!list.iter().any(is_taken), "it is a class already; remove that first");
        anyhow::ensure!(list.len() < MAX_CLASSES, "past the limit of {MAX_CLASSES} classes");
        Ok(self.write(|transaction| {
            transaction.execute(
                "UPDATE gestures SET flag = NULL WHERE label = ? AND flag = 'unclassed' AND origin = 'imported'",
                [name],
            )?;
            if let ClassDefinition::Invention(id) = definition {
                amendment::set_review(transaction, id, Review::Approved)?;
            }
            put(transaction, name, definition)
        })?)
    }

    /// Its gestures are kept.
    pub fn remove_class(&mut self, name: &str) -> Result<(), StoreError> {
        self.write(|transaction| put(transaction, name, &ClassDefinition::Removed))
    }

    /// Takes over the rows whose names have none here. Removals come only if `with_removals`.
    /// Returns how many classes are new, and the names of those that are defined otherwise here.
    pub(super) fn merge_classes(
        &mut self,
        incoming: Vec<(String, ClassDefinition)>,
        with_removals: bool,
    ) -> Result<(usize, Vec<String>), StoreError> {
        let own = self.class_definitions()?;
        self.write(|transaction| {
            let (mut added, mut disputed) = (0, Vec::new());
            for (name, definition) in incoming {
                let is_removal = definition == ClassDefinition::Removed;
                match own.iter().find(|(other, _)| *other == name) {
                    _ if is_removal && !with_removals => {}
                    None => {
                        put(transaction, &name, &definition)?;
                        added += usize::from(!is_removal);
                    }
                    Some((_, other)) => disputed.extend((*other != definition).then_some(name)),
                }
            }
            Ok((added, disputed))
        })
    }
}

fn put(
    connection: &rusqlite::Connection,
    name: &str,
    definition: &ClassDefinition,
) -> Result<(), StoreErrorKind> {
    let json = serde_json::to_string(definition)
        .map_err(|error| StoreErrorKind::Other(error.to_string()))?;
    connection
        .execute("INSERT OR REPLACE INTO classes (name, definition) VALUES (?, ?)", (name, json))?;
    Ok(())
}
