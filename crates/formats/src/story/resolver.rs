//! Looks up a story's names and checks its numbers, collecting the mistakes.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use throng_methods::behaviour::{MAX_MOODS, MAX_NEWS, MAX_PLACES, PlaceSet, Role};
use throng_methods::motion::StylePriority;
use throng_world::TICKS_PER_SECOND;

use super::name::SourceName;
use super::specs::{EffectSpec, LEVEL_NAMES, StorySpec};
use crate::text::{FileError, TextFile, quoted, suggestion};

/// The longest time that a story may name: one day.
const MAX_SECONDS: f32 = 86_400.0;
/// Each error costs a pass over the file to find its line, so their number is capped.
const MAX_ERRORS: usize = 20;
const MAX_ROLES: usize = 64;
const MAX_PRIORITY_LISTS: usize = 256;

/// The names that a story defines, and the errors found so far. A lookup that fails records an
/// error and returns a harmless value, so that one run reports all the mistakes.
pub(crate) struct StoryResolver<'a> {
    text: &'a TextFile,
    /// The names of the graphs of each level.
    graphs: [Vec<SourceName<'a>>; 3],
    news: Vec<SourceName<'a>>,
    moods: Vec<SourceName<'a>>,
    places: Vec<SourceName<'a>>,
    /// The places that have a path.
    places_with_path: PlaceSet,
    /// Every signal that some state gives.
    signals: Vec<SourceName<'a>>,
    /// Each name of a social graph or state, with the index of a graph and a state that go by it.
    social_names: Vec<(SourceName<'a>, (usize, usize))>,
    /// The roles that have been asked for so far.
    pub(crate) roles: Vec<Role>,
    /// The lists of priorities that have been given so far.
    pub(crate) priorities: Vec<Vec<StylePriority>>,
    errors: Vec<FileError>,
}

impl<'a> StoryResolver<'a> {
    pub(crate) fn new(text: &'a TextFile, story: &StorySpec<'a>) -> Self {
        let states = story.graphs().into_iter().flatten().flat_map(|graph| &graph.states);
        Self {
            text,
            graphs: story.graphs().map(|level| level.iter().map(|graph| graph.name).collect()),
            news: story.news.iter().map(|news| news.name).collect(),
            moods: story.moods.clone(),
            places: story.places.iter().map(|place| place.name).collect(),
            places_with_path: (story.places.iter().zip(0..MAX_PLACES))
                .map(|(place, index)| PlaceSet::from(!place.path.is_empty()) << index)
                .sum(),
            signals: states.flat_map(|state| &state.enter).filter_map(EffectSpec::signal).collect(),
            social_names: social_names(story),
            roles: Vec::new(),
            priorities: Vec::new(),
            errors: Vec::new(),
        }
    }

    /// The errors, in order of line.
    pub(crate) fn into_errors(mut self) -> Vec<FileError> {
        self.errors.sort_by_key(|error| error.line);
        self.errors
    }

    /// Records an error at the line of `name`.
    pub(crate) fn report(&mut self, name: SourceName<'_>, cause: String) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(name.error(self.text, cause));
        }
    }

    /// Checks that the lists of names are within their limits and, except for places, unique.
    pub(crate) fn check_lists(&mut self) {
        for (names, max, what) in [
            (self.news.clone(), MAX_NEWS, "kinds of news"),
            (self.moods.clone(), MAX_MOODS, "moods"),
            (self.places.clone(), MAX_PLACES, "places"),
        ] {
            if let Some(&first_extra) = names.get(max) {
                self.report(first_extra, format!("a story may have at most {max} {what}"));
            }
        }
        for names in [self.news.clone(), self.moods.clone()].into_iter().chain(self.graphs.clone())
        {
            self.check_unique(&names);
        }
    }

    pub(crate) fn check_unique(&mut self, names: &[SourceName<'_>]) {
        let mut seen = BTreeSet::new();
        for &name in names.iter().filter(|name| !seen.insert(name.as_str())) {
            self.report(name, format!("the name {} is taken already", quoted(name.as_str())));
        }
    }

    /// The index of `name` in `names`. `what` says what kind of name it is, for the error message.
    pub(crate) fn find(
        &mut self,
        what: &str,
        names: &[SourceName<'_>],
        name: SourceName<'_>,
    ) -> usize {
        names.iter().position(|defined| defined.as_str() == name.as_str()).unwrap_or_else(|| {
            let hint = if names.is_empty() {
                "there is none".into()
            } else {
                suggestion(name.as_str(), names.iter().take(200).map(|defined| defined.as_str()))
            };
            self.report(name, format!("unknown {what} {}; {hint}", quoted(name.as_str())));
            0
        })
    }

    pub(crate) fn graph_index(&mut self, level: usize, name: SourceName<'_>) -> usize {
        self.find(&format!("{} graph", LEVEL_NAMES[level]), &self.graphs[level].clone(), name)
    }

    pub(crate) fn signal_index(&mut self, name: SourceName<'_>) -> usize {
        self.find("signal", &self.signals.clone(), name)
    }

    /// The index of the role that has the name of a social state or graph.
    pub(crate) fn role_index(&mut self, name: SourceName<'_>) -> usize {
        let named = self.social_names.iter().filter(|(own, _)| own.as_str() == name.as_str());
        let role: Role = named.map(|&(_, state)| state).collect();
        if let Some(index) = self.roles.iter().position(|known| *known == role) {
            return index;
        } else if role.is_empty() {
            let names: Vec<_> = self.social_names.iter().map(|&(name, _)| name).collect();
            return self.find("social state or graph", &names, name);
        } else if self.roles.len() == MAX_ROLES {
            self.report(name, format!("a story may refer to at most {MAX_ROLES} roles"));
        }
        self.roles.push(role);
        self.roles.len() - 1
    }

    /// Keeps a `prefer` list, and returns its index unless it is empty.
    pub(crate) fn priorities_index(&mut self, list: &[(SourceName<'_>, f32)]) -> Option<usize> {
        let &(first, _) = list.first()?;
        if self.priorities.len() == MAX_PRIORITY_LISTS {
            self.report(
                first,
                format!("a scene may have at most {MAX_PRIORITY_LISTS} `prefer` lists"),
            );
        }
        let entry = |&(name, priority): &(SourceName<'_>, f32)| StylePriority {
            name: name.as_str().into(),
            priority: self.number(name, "a priority", priority, 0.0..=100.0),
        };
        let list = list.iter().map(entry).collect();
        self.priorities.push(list);
        Some(self.priorities.len() - 1)
    }

    pub(crate) fn news_index(&mut self, name: SourceName<'_>) -> usize {
        self.find("news", &self.news.clone(), name)
    }

    pub(crate) fn mood_index(&mut self, name: SourceName<'_>) -> usize {
        self.find("mood", &self.moods.clone(), name).min(MAX_MOODS - 1)
    }

    /// The set of all the places that have this name.
    pub(crate) fn places_named(&mut self, name: SourceName<'_>) -> PlaceSet {
        self.find("place", &self.places.clone(), name);
        self.places
            .iter()
            .zip(0..MAX_PLACES)
            .map(|(place, index)| PlaceSet::from(place.as_str() == name.as_str()) << index)
            .sum()
    }

    /// Like [`Self::places_named`], for a use that needs each of the places to have a path.
    pub(crate) fn paths_named(&mut self, name: SourceName<'_>) -> PlaceSet {
        let places = self.places_named(name);
        if places & !self.places_with_path != 0 {
            self.report(
                name,
                format!("the place {} needs a `path` for this", quoted(name.as_str())),
            );
        }
        places
    }

    /// Checks that `value` is within `range`. A number does not know its line, so an error is
    /// reported at `near`, a name on or about the same line.
    pub(crate) fn number(
        &mut self,
        near: SourceName<'_>,
        what: &str,
        value: f32,
        range: RangeInclusive<f32>,
    ) -> f32 {
        if !range.contains(&value) {
            self.report(
                near,
                format!("{what} must be from {} to {}, not {value}", range.start(), range.end()),
            );
            return *range.start();
        }
        value
    }

    pub(crate) fn mood_level(&mut self, mood: SourceName<'_>, value: f32) -> f32 {
        self.number(mood, "a mood's level", value, -1e6..=1e6)
    }

    /// Checks a time in seconds, and converts it to ticks.
    pub(crate) fn ticks(&mut self, near: SourceName<'_>, seconds: f32) -> u32 {
        (self.number(near, "a time in seconds", seconds, 0.0..=MAX_SECONDS)
            * TICKS_PER_SECOND as f32)
            .round() as u32
    }
}

fn social_names<'a>(story: &StorySpec<'a>) -> Vec<(SourceName<'a>, (usize, usize))> {
    let mut names = Vec::new();
    for (graph_index, graph) in story.social.iter().enumerate() {
        for (index, state) in graph.states.iter().enumerate() {
            names.extend([state.name, graph.name].map(|name| (name, (graph_index, index))));
        }
    }
    names
}
