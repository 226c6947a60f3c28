//! `throng gestures classes`: adds, lists and removes the classes that a gesture can mean.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, anyhow, ensure};
use clap::{Args, Subcommand};
use throng_formats::library::Library;
use throng_formats::motion_tracks;
use throng_formats::text::{SizeLimit, TextFile, printable, quoted, suggestion};
use throng_methods::gesture::{Class, ClassMotion};

use super::open_and_sweep;
use crate::cli::options::store_directory;
use crate::cli::print_message;
use crate::store::{ClassDefinition, ClassList, ClassOrigin, ListedClass};

/// In a motion that is smaller than this, in radii of its crowd, nobody can be seen to move.
const MIN_VISIBLE_SIZE: f32 = 0.02;

#[derive(Subcommand)]
pub enum ClassesCommand {
    /// Add a class. Gestures that are imported under its name are learnt at once
    Add(Add),
    /// Print a line for each class
    List {
        /// Print one JSON object for each class
        #[arg(long)]
        json: bool,
    },
    /// Remove a class. Its gestures are kept, and are learnt again if it is added again
    Remove { name: String },
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("meaning").required(true))]
pub struct Add {
    name: String,
    /// Borrow the motion of this class
    #[arg(long, value_name = "CLASS", group = "meaning")]
    like: Option<String>,
    /// Take the motion from tracks, which have the columns time, agent, x and y
    #[arg(long, value_name = "TRACKS.csv", group = "meaning")]
    motion: Option<PathBuf>,
    /// Take the motion and the gesture that a visitor invented. `gestures list` gives the id
    #[arg(long, value_name = "ID", group = "meaning")]
    invention: Option<String>,
}

impl ClassesCommand {
    pub fn run(self, library: &Library) -> anyhow::Result<()> {
        match self {
            Self::Add(add) => add.run(library),
            Self::List { json } => list(library, json),
            Self::Remove { name } => remove(library, &name),
        }
    }
}

/// The class with this label, or an error that suggests one.
pub(super) fn find<'a>(classes: &'a ClassList, label: &str) -> anyhow::Result<&'a Class> {
    let error = || {
        anyhow!(
            "{} is no class; {}",
            printable(&quoted(label)),
            suggestion(label, classes.labels())
        )
    };
    classes.find(label).ok_or_else(error)
}

/// The class with this label. If there is none, it warns that such gestures are not learnt.
pub(super) fn find_or_warn<'a>(classes: &'a ClassList, label: &str) -> Option<&'a Class> {
    let class = classes.find(label);
    if class.is_none() {
        let (hint, label) = (suggestion(label, classes.labels()), printable(&quoted(label)));
        print_message(
            "warning",
            format_args!("{label} is no class, so it is kept but not learnt; {hint}"),
        );
    }
    class
}

impl Add {
    fn run(self, library: &Library) -> anyhow::Result<()> {
        let name = printable(&quoted(&self.name));
        Class::check_name(&self.name).map_err(|cause| anyhow!("cannot add {name}: {cause}"))?;
        let definition = self.definition(library)?;
        let mut store = store_directory(library).open_or_create_checked()?;
        store
            .add_class(&self.name, &definition)
            .map_err(|error| anyhow!("cannot add {name}: {error}"))?;
        Ok(writeln!(std::io::stdout(), "{}: added", self.name)?)
    }

    fn definition(&self, library: &Library) -> anyhow::Result<ClassDefinition> {
        if let Some(path) = &self.motion {
            let motion = motion_tracks::read(&TextFile::read(path, SizeLimit::RECORDING)?)?;
            if motion.size() < MIN_VISIBLE_SIZE {
                print_message("warning", format_args!("{}: nobody in it moves", path.display()));
            }
            return Ok(ClassDefinition::Motion(motion.into()));
        }
        let store = store_directory(library).open()?;
        if let Some(like) = &self.like {
            let classes = ClassList::of(store.as_ref())?;
            let class = find(&classes, like)?;
            // A copy of a donor's motion would outlast its withdrawal.
            let origin =
                classes.0.iter().find(|listed| listed.class == *class).map(|listed| &listed.origin);
            return Ok(match origin {
                Some(ClassOrigin::Invented(id)) => ClassDefinition::Invention(id.clone()),
                _ => class.motion().into(),
            });
        }
        let id = self.invention.clone().unwrap_or_default().to_lowercase();
        let motion = store.map(|store| store.invented_motion(&id)).transpose()?.flatten();
        motion.with_context(|| format!("no invention has the id {}", printable(&id)))?;
        Ok(ClassDefinition::Invention(id))
    }
}

fn list(library: &Library, is_json: bool) -> anyhow::Result<()> {
    let store = open_and_sweep(library)?;
    let classes = ClassList::of(store.as_ref())?;
    let entries = store.map(|store| store.index_entries(&classes)).transpose()?.unwrap_or_default();
    let mut out = std::io::stdout().lock();
    for (index, ListedClass { class, origin }) in classes.0.iter().enumerate() {
        let gestures = entries.iter().filter(|entry| entry.class == Some(index)).count();
        let (name, origin) = (class.label(), <&str>::from(origin));
        let like = class.like().filter(|_| class.is_added()).map(|like| like.label());
        let tracks = match class.motion() {
            ClassMotion::Own(motion) => Some(motion.tracks().len()),
            ClassMotion::Like(_) => None,
        };
        if is_json {
            let line = serde_json::json!({"name": name, "origin": origin, "like": like, "tracks": tracks, "gestures": gestures});
            writeln!(out, "{line}")?;
        } else {
            let motion = like
                .map(|like| format!("like {like}"))
                .or(tracks.map(|count| format!("{count} tracks")));
            writeln!(
                out,
                "{name:<18}  {origin:<8}  {:<20}  {gestures} gestures",
                motion.unwrap_or_default()
            )?;
        }
    }
    Ok(())
}

fn remove(library: &Library, name: &str) -> anyhow::Result<()> {
    let directory = store_directory(library);
    let classes = ClassList::of(directory.open()?.as_ref())?;
    ensure!(find(&classes, name)?.is_added(), "`{name}` is built in, so it cannot be removed");
    directory.open_or_create_checked()?.remove_class(name)?;
    Ok(writeln!(std::io::stdout(), "{name}: removed; its gestures are kept")?)
}
