//! The `story` of a scene file, from names to indices. `docs/stories.md` describes the format.

mod file;
mod reach;

pub use file::{Name, StoryEntry};

use super::text::{FileError, Text, quoted, suggestion};
use throng_methods::behaviour::{
    self as rules, MOST_MOODS, MOST_NEWS, MOST_PLACES, PRIMITIVE, Places, Rules, SOCIAL, SPATIAL,
};
use throng_methods::motion::Action;
use throng_world::TICKS_PER_SECOND;

const LEVELS: [&str; 3] = ["social", "spatial", "primitive"];
/// Seconds: the longest time that a story may name.
const LONGEST: f32 = 86_400.0;

/// The rules, and warnings of whatever can never happen. `parts` are the crowds' behaviours.
pub fn read<'a>(
    text: &'a Text,
    story: StoryEntry<'a>,
    parts: &[Name<'a>],
) -> Result<(Rules, Vec<FileError>), FileError> {
    let graphs = [&story.social, &story.spatial, &story.primitive];
    let states = || graphs.into_iter().flatten().flat_map(|graph| &graph.states);
    let mut reader = Reader {
        text,
        graphs: graphs.map(|level| level.iter().map(|graph| graph.name).collect()),
        news: story.news.iter().map(|news| news.name).collect(),
        moods: story.moods.clone(),
        places: story.places.iter().map(|place| place.name).collect(),
        paths: (story.places.iter().zip(0..MOST_PLACES))
            .map(|(place, index)| Places::from(!place.path.is_empty()) << index)
            .sum(),
        signals: states().flat_map(|state| &state.enter).filter_map(file::Effect::signal).collect(),
        errors: Vec::new(),
    };
    reader.check_lists();
    parts.iter().for_each(|&part| _ = reader.graph(SOCIAL, part));
    let rules = Rules {
        graphs: [SOCIAL, SPATIAL, PRIMITIVE].map(|level| {
            graphs[level].iter().map(|graph| reader.read_graph(level, graph)).collect()
        }),
        news: story
            .news
            .iter()
            .map(|news| rules::News {
                lasts: reader.ticks(news.name, news.lasts).max(1).into(),
                spreads: news.spreads,
                colour: news.colour as usize,
            })
            .collect(),
        scenario: story
            .scenario
            .iter()
            .map(|cue| {
                (
                    reader.ticks(cue.announce.news(), cue.at).into(),
                    reader.announcement(cue.announce),
                    cue.from.map_or_else(Default::default, |from| from.0),
                )
            })
            .collect(),
        touch: story.touch.iter().map(|&announcement| reader.announcement(announcement)).collect(),
        places: story.places.iter().map(|place| reader.place(place)).collect(),
    };
    for cue in story
        .scenario
        .iter()
        .filter(|cue| cue.from.is_none() && matches!(cue.announce, file::Announcement::Tell(..)))
    {
        reader.refuse(
            cue.announce.news(),
            "a `Tell` in the scenario needs a place to come `from`".into(),
        );
    }
    let warnings = reader.unreachable(&rules, graphs, parts);
    reader.errors.sort_by_key(|error| error.line);
    match reader.errors.into_iter().reduce(FileError::and) {
        Some(errors) => Err(warnings.into_iter().fold(errors, FileError::and)),
        None => Ok((rules, warnings)),
    }
}

/// Notes every mistake and carries on with index 0, so that one run names them all.
struct Reader<'a> {
    text: &'a Text,
    graphs: [Vec<Name<'a>>; 3],
    news: Vec<Name<'a>>,
    moods: Vec<Name<'a>>,
    places: Vec<Name<'a>>,
    /// The places that have a path.
    paths: Places,
    signals: Vec<Name<'a>>,
    errors: Vec<FileError>,
}

impl<'a> Reader<'a> {
    fn refuse(&mut self, name: Name<'_>, cause: String) {
        // Each costs a pass over the file to find its line.
        if self.errors.len() < 20 {
            self.errors.push(name.error(self.text, cause));
        }
    }

    fn check_lists(&mut self) {
        for (names, most, what) in [
            (self.news.clone(), MOST_NEWS, "kinds of news"),
            (self.moods.clone(), MOST_MOODS, "moods"),
            (self.places.clone(), MOST_PLACES, "places"),
        ] {
            names.get(most).into_iter().for_each(|&name| {
                self.refuse(name, format!("a story may have at most {most} {what}"))
            });
        }
        for names in [self.news.clone(), self.moods.clone()].into_iter().chain(self.graphs.clone())
        {
            self.check_unique(&names);
        }
    }

    fn check_unique(&mut self, names: &[Name<'_>]) {
        let mut seen = std::collections::BTreeSet::new();
        for &name in names.iter().filter(|name| !seen.insert(name.0)) {
            self.refuse(name, format!("the name {} is taken already", quoted(name.0)));
        }
    }

    fn find(&mut self, what: &str, names: &[Name<'_>], name: Name<'_>) -> usize {
        names.iter().position(|known| known.0 == name.0).unwrap_or_else(|| {
            let hint = if names.is_empty() {
                "there is none".into()
            } else {
                suggestion(name.0, names.iter().take(200).map(|known| known.0))
            };
            self.refuse(name, format!("unknown {what} {}; {hint}", quoted(name.0)));
            0
        })
    }

    fn graph(&mut self, level: usize, name: Name<'_>) -> usize {
        self.find(&format!("{} graph", LEVELS[level]), &self.graphs[level].clone(), name)
    }

    fn news(&mut self, name: Name<'_>) -> usize {
        self.find("news", &self.news.clone(), name)
    }

    fn mood(&mut self, name: Name<'_>) -> usize {
        self.find("mood", &self.moods.clone(), name).min(MOST_MOODS - 1)
    }

    /// All the places of that name.
    fn places(&mut self, name: Name<'_>) -> Places {
        self.find("place", &self.places.clone(), name);
        self.places
            .iter()
            .zip(0..MOST_PLACES)
            .map(|(place, index)| Places::from(place.0 == name.0) << index)
            .sum()
    }

    fn paths(&mut self, name: Name<'_>) -> Places {
        let places = self.places(name);
        if places & !self.paths != 0 {
            self.refuse(name, format!("the place {} needs a `path` for this", quoted(name.0)));
        }
        places
    }

    /// `near` is a name on or about the number's line.
    fn number(
        &mut self,
        near: Name<'_>,
        what: &str,
        value: f32,
        range: std::ops::RangeInclusive<f32>,
    ) -> f32 {
        if !range.contains(&value) {
            self.refuse(
                near,
                format!("{what} must be from {} to {}, not {value}", range.start(), range.end()),
            );
            return *range.start();
        }
        value
    }

    fn level(&mut self, mood: Name<'_>, value: f32) -> f32 {
        self.number(mood, "a mood's level", value, -1e6..=1e6)
    }

    fn ticks(&mut self, near: Name<'_>, seconds: f32) -> u32 {
        (self.number(near, "a time in seconds", seconds, 0.0..=LONGEST) * TICKS_PER_SECOND as f32)
            .round() as u32
    }

    fn announcement(&mut self, announcement: file::Announcement<'_>) -> rules::Announcement {
        match announcement {
            file::Announcement::Tell(news, within) => rules::Announcement::Tell(
                self.news(news),
                self.number(news, "a distance", within, 0.0..=4000.0),
            ),
            file::Announcement::Post(news) => rules::Announcement::Post(self.news(news)),
        }
    }

    fn place(&mut self, place: &file::Place<'_>) -> rules::Place {
        rules::Place {
            area: place.area.0.clone(),
            faces: place.faces.map(|point| point.0),
            sign: place.sign.map_or(0, |name| self.places(name)),
            path: place.path.iter().map(|point| point.0).collect(),
            width: self.number(place.name, "`width`", place.width, 0.0..=1000.0),
            service: self.ticks(place.name, place.service).into(),
        }
    }

    fn read_graph(&mut self, level: usize, graph: &file::Graph<'a>) -> rules::Graph {
        let names: Vec<Name<'_>> = graph.states.iter().map(|state| state.name).collect();
        self.check_unique(&names);
        if names.is_empty() {
            self.refuse(graph.name, format!("the graph {} has no states", quoted(graph.name.0)));
        }
        rules::Graph {
            name: graph.name.0.into(),
            states: graph.states.iter().map(|state| self.state(level, state, &names)).collect(),
        }
    }

    fn state(
        &mut self,
        level: usize,
        state: &file::State<'_>,
        siblings: &[Name<'_>],
    ) -> rules::State {
        let name = state.name;
        let keys = [
            ("colour", state.colour.is_some(), SOCIAL),
            ("go", state.go.is_some(), SPATIAL),
            ("pace", state.pace.is_some(), PRIMITIVE),
            ("action", state.action.is_some(), PRIMITIVE),
        ];
        for (key, _, home) in
            keys.into_iter().filter(|&(_, is_given, home)| is_given && home != level)
        {
            self.refuse(
                name,
                format!(
                    "`{key}` belongs in a {} state, and {} is a {} one",
                    LEVELS[home],
                    quoted(name.0),
                    LEVELS[level]
                ),
            );
        }
        if level == PRIMITIVE && state.run.is_some() {
            self.refuse(name, "a primitive state has no level below it to `run`".into());
        }
        if matches!(state.action, Some(Action::ClimbUp | Action::ClimbDown | Action::Swim)) {
            self.refuse(
                name,
                "climbing and swimming need a patch; an `action` may be Duck, Crawl, Jump or Fight"
                    .into(),
            );
        }
        let mut moods = [0.0; MOST_MOODS];
        for &(mood, rate) in &state.moods {
            moods[self.mood(mood)] = self.level(mood, rate) / TICKS_PER_SECOND as f32;
        }
        rules::State {
            name: name.0.into(),
            runs: state.run.filter(|_| level < PRIMITIVE).map(|graph| self.graph(level + 1, graph)),
            colour: state.colour.map(|hue| hue as usize),
            goal: state.go.map(|goal| self.goal(goal)).unwrap_or_default(),
            pace: self.number(name, "`pace`", state.pace.unwrap_or(1.0), 0.0..=4.0),
            action: state.action,
            moods,
            effects: state.enter.iter().map(|&effect| self.effect(effect)).collect(),
            edges: state.edges.iter().map(|edge| self.edge(edge, siblings)).collect(),
            is_end: state.end,
        }
    }

    fn goal(&mut self, goal: file::Goal<'_>) -> rules::Goal {
        use {file::Goal as Named, rules::Goal};
        match goal {
            Named::Stay => Goal::Stay,
            Named::Home => Goal::Home,
            Named::Nearest(name) => Goal::Nearest(self.places(name)),
            Named::Any(name) => Goal::Any(self.places(name)),
            Named::Unvisited(name) => Goal::Unvisited(self.places(name)),
            Named::Signposted => Goal::Signposted,
            Named::Queue(name) => Goal::Queue(self.paths(name)),
            Named::Along(name) => Goal::Along(self.paths(name)),
            Named::Towards(news) => Goal::Towards(self.news(news)),
            Named::AwayFrom(news) => Goal::AwayFrom(self.news(news)),
        }
    }

    fn effect(&mut self, effect: file::Effect<'_>) -> rules::Effect {
        use {file::Effect as Named, rules::Effect};
        match effect {
            Named::Signal(name) => Effect::Signal(self.find("signal", &self.signals.clone(), name)),
            Named::Start(news) => Effect::Start(self.news(news)),
            Named::Post(news) => Effect::Post(self.news(news)),
            Named::Set(mood, level) => {
                Effect::Set(self.mood(mood), self.level(mood, level).max(0.0))
            }
            Named::Add(mood, amount) => Effect::Add(self.mood(mood), self.level(mood, amount)),
            Named::ForgetVisits => Effect::ForgetVisits,
        }
    }

    fn edge(&mut self, edge: &file::Edge<'_>, siblings: &[Name<'_>]) -> rules::Edge {
        use {file::Trigger as Named, rules::Trigger};
        let on = match edge.on {
            Named::Arrived => Trigger::Arrived,
            Named::Lost => Trigger::Lost,
            Named::Done => Trigger::Done,
            Named::Enters(name) => Trigger::Enters(self.places(name)),
            Named::After(a, b) => {
                let (a, b) = (self.ticks(edge.to, a), self.ticks(edge.to, b));
                Trigger::After(a.min(b), a.max(b))
            }
            Named::Rises(mood, level) => Trigger::Rises(self.mood(mood), self.level(mood, level)),
            Named::Falls(mood, level) => Trigger::Falls(self.mood(mood), self.level(mood, level)),
            Named::Feels(name) => Trigger::Feels(self.find("signal", &self.signals.clone(), name)),
            Named::Hears(news) => Trigger::Hears(self.news(news)),
            Named::Forgets(news) => Trigger::Forgets(self.news(news)),
        };
        rules::Edge {
            on,
            conditions: edge.when.iter().map(|&condition| self.condition(condition)).collect(),
            chance: self.number(edge.to, "`chance`", edge.chance.unwrap_or(1.0), 0.0..=1.0),
            to: self.find("state", siblings, edge.to),
        }
    }

    fn condition(&mut self, condition: file::Condition<'_>) -> rules::Condition {
        use {file::Condition as Named, rules::Condition};
        match condition {
            Named::Knows(news) => Condition::Knows(self.news(news), true),
            Named::Unaware(news) => Condition::Knows(self.news(news), false),
            Named::Inside(name) => Condition::Inside(self.places(name), true),
            Named::Outside(name) => Condition::Inside(self.places(name), false),
            Named::Alone => Condition::Alone(true),
            Named::InCompany => Condition::Alone(false),
            Named::Above(mood, level) => Condition::Above(self.mood(mood), self.level(mood, level)),
            Named::Below(mood, level) => Condition::Below(self.mood(mood), self.level(mood, level)),
        }
    }
}
