//! Reads the `story` section of a scene file, and resolves its names to the indices that the
//! behaviour rules use. `docs/stories.md` describes the format.

mod convert;
mod name;
mod reachability;
mod resolver;
mod specs;

pub(crate) use name::SourceName;
pub(crate) use specs::StorySpec;
use throng_methods::behaviour::{Rules, SOCIAL};

use self::resolver::StoryResolver;
use crate::text::{FileError, TextFile, WithWarnings};

/// Turns a story into rules, and returns them with warnings about parts that can never run.
/// `behaviours` are the social graphs that the scene's crowds name, and `crowd_priorities` are their
/// `prefer` lists. Those that are not empty come first among the rules' lists, in the same order.
///
/// An error lists every mistake that was found, in order of line, and then the warnings.
pub(crate) fn resolve<'a>(
    text: &'a TextFile,
    story: StorySpec<'a>,
    behaviours: &[SourceName<'a>],
    crowd_priorities: &[&[(SourceName<'a>, f32)]],
) -> Result<WithWarnings<Rules>, FileError> {
    let mut resolver = StoryResolver::new(text, &story);
    resolver.check_lists();
    for &behaviour in behaviours {
        resolver.graph_index(SOCIAL, behaviour);
    }
    for list in crowd_priorities {
        resolver.priorities_index(list);
    }
    let rules = resolver.rules(&story);
    let warnings = reachability::warnings(text, &story, &rules, behaviours);
    match resolver.into_errors().into_iter().reduce(FileError::and) {
        Some(errors) => Err(warnings.into_iter().fold(errors, FileError::and)),
        None => Ok(WithWarnings { value: rules, warnings }),
    }
}
