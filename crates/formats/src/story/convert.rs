//! Converts each part of a story to its counterpart in the behaviour rules.

use glam::Vec2;
use throng_methods::behaviour::{self as rules, MAX_MOODS, PRIMITIVE, Rules, SOCIAL, SPATIAL};
use throng_methods::motion::Action;
use throng_world::TICKS_PER_SECOND;

use super::name::SourceName;
use super::resolver::StoryResolver;
use super::specs::{
    AnnouncementSpec, ConditionSpec, EdgeSpec, EffectSpec, GoalSpec, GraphSpec, LEVEL_NAMES,
    NewsSpec, PersonSpec, PlaceSpec, StateSpec, StorySpec, TriggerSpec,
};
use crate::text::quoted;

impl StoryResolver<'_> {
    /// Converts a whole story. The rules are usable only if no error has been recorded.
    pub(crate) fn rules(&mut self, story: &StorySpec<'_>) -> Rules {
        let rules = Rules {
            graphs: [SOCIAL, SPATIAL, PRIMITIVE].map(|level| {
                story.graphs()[level].iter().map(|graph| self.graph(level, graph)).collect()
            }),
            news: story.news.iter().map(|news| self.news(news)).collect(),
            scenario: story
                .scenario
                .iter()
                .map(|cue| rules::ScheduledAnnouncement {
                    tick: self.ticks(cue.announce.news(), cue.at).into(),
                    announcement: self.announcement(cue.announce),
                    origin: cue.from.map_or(Vec2::ZERO, |from| from.0),
                })
                .collect(),
            touch: story
                .touch
                .iter()
                .map(|&announcement| self.announcement(announcement))
                .collect(),
            places: story.places.iter().map(|place| self.place(place)).collect(),
            roles: self.roles.clone(),
            priorities: self.priorities.clone(),
        };
        for cue in &story.scenario {
            if let (AnnouncementSpec::Tell(news, _), None) = (cue.announce, cue.from) {
                self.report(news, "a `Tell` in the scenario needs a place to come `from`".into());
            }
        }
        rules
    }

    fn news(&mut self, news: &NewsSpec<'_>) -> rules::News {
        rules::News {
            lasts: self.ticks(news.name, news.lasts).max(1).into(),
            spreads: news.spreads,
            colour: news.colour as usize,
        }
    }

    fn announcement(&mut self, announcement: AnnouncementSpec<'_>) -> rules::Announcement {
        match announcement {
            AnnouncementSpec::Tell(news, within) => rules::Announcement::Tell {
                news: self.news_index(news),
                within: self.number(news, "a distance", within, 0.0..=4000.0),
            },
            AnnouncementSpec::Post(news) => rules::Announcement::Post(self.news_index(news)),
        }
    }

    fn place(&mut self, place: &PlaceSpec<'_>) -> rules::Place {
        rules::Place {
            area: place.area.0.clone(),
            faces: place.faces.map(|point| point.0),
            sign: place.sign.map_or(0, |name| self.places_named(name)),
            path: place.path.iter().map(|point| point.0).collect(),
            width: self.number(place.name, "`width`", place.width, 0.0..=1000.0),
            service: self.ticks(place.name, place.service).into(),
        }
    }

    fn graph(&mut self, level: usize, graph: &GraphSpec<'_>) -> rules::Graph {
        let names: Vec<SourceName<'_>> = graph.states.iter().map(|state| state.name).collect();
        self.check_unique(&names);
        if names.is_empty() {
            self.report(
                graph.name,
                format!("the graph {} has no states", quoted(graph.name.as_str())),
            );
        }
        rules::Graph {
            name: graph.name.as_str().into(),
            states: graph.states.iter().map(|state| self.state(level, state, &names)).collect(),
        }
    }

    /// Reports the keys and actions that a state of this level may not have.
    fn check_state(&mut self, level: usize, state: &StateSpec<'_>) {
        let name = state.name;
        let keys = [
            ("colour", state.colour.is_some(), SOCIAL),
            ("go", state.go.is_some(), SPATIAL),
            ("pace", state.pace.is_some(), PRIMITIVE),
            ("action", state.action.is_some(), PRIMITIVE),
            ("stance", state.stance.is_some(), PRIMITIVE),
        ];
        for (key, is_given, key_level) in keys {
            if is_given && key_level != level {
                let cause = format!(
                    "`{key}` belongs in a {} state, and {} is a {} one",
                    LEVEL_NAMES[key_level],
                    quoted(name.as_str()),
                    LEVEL_NAMES[level]
                );
                self.report(name, cause);
            }
        }
        if level == PRIMITIVE && state.run.is_some() {
            self.report(name, "a primitive state has no level below it to `run`".into());
        }
        if matches!(state.action, Some(Action::ClimbUp | Action::ClimbDown | Action::Swim)) {
            self.report(
                name,
                "climbing and swimming need a patch; an `action` may be Duck, Crawl, Jump or Fight"
                    .into(),
            );
        }
    }

    /// `state_names` are those of the state's own graph, which its edges may lead to.
    fn state(
        &mut self,
        level: usize,
        state: &StateSpec<'_>,
        state_names: &[SourceName<'_>],
    ) -> rules::State {
        self.check_state(level, state);
        let name = state.name;
        let mut moods = [0.0; MAX_MOODS];
        for &(mood, rate) in &state.moods {
            moods[self.mood_index(mood)] = self.mood_level(mood, rate) / TICKS_PER_SECOND as f32;
        }
        rules::State {
            name: name.as_str().into(),
            runs: state
                .run
                .filter(|_| level < PRIMITIVE)
                .map(|graph| self.graph_index(level + 1, graph)),
            colour: state.colour.map(|hue| hue as usize),
            goal: state.go.map(|goal| self.goal(goal)).unwrap_or_default(),
            pace: self.number(name, "`pace`", state.pace.unwrap_or(1.0), 0.0..=4.0),
            action: state.action,
            stance: state.stance.map(Into::into),
            priorities: self.priorities_index(&state.prefer),
            moods,
            effects: state.enter.iter().map(|&effect| self.effect(effect)).collect(),
            transitions: state.edges.iter().map(|edge| self.edge(edge, state_names)).collect(),
            is_end: state.end,
        }
    }

    fn goal(&mut self, goal: GoalSpec<'_>) -> rules::Goal {
        use rules::Goal;
        match goal {
            GoalSpec::Stay => Goal::Stay,
            GoalSpec::Home => Goal::Home,
            GoalSpec::Nearest(name) => Goal::Nearest(self.places_named(name)),
            GoalSpec::Any(name) => Goal::Any(self.places_named(name)),
            GoalSpec::Unvisited(name) => Goal::Unvisited(self.places_named(name)),
            GoalSpec::Signposted => Goal::Signposted,
            GoalSpec::Queue(name) => Goal::Queue(self.paths_named(name)),
            GoalSpec::Along(name) => Goal::Along(self.paths_named(name)),
            GoalSpec::Towards(news) => Goal::Towards(self.news_index(news)),
            GoalSpec::AwayFrom(news) => Goal::AwayFrom(self.news_index(news)),
            GoalSpec::Approach(person) => Goal::Approach(self.person(person)),
            GoalSpec::Follow(person) => Goal::Follow(self.person(person)),
            GoalSpec::Flee(person) => Goal::Flee(self.person(person)),
            GoalSpec::Join => Goal::Join,
        }
    }

    fn person(&mut self, person: PersonSpec<'_>) -> rules::Person {
        match person {
            PersonSpec::Partner => rules::Person::Partner,
            PersonSpec::Nearest(role) => rules::Person::Nearest(self.role_index(role)),
        }
    }

    fn effect(&mut self, effect: EffectSpec<'_>) -> rules::Effect {
        use rules::Effect;
        match effect {
            EffectSpec::Signal(name) => Effect::Signal(self.signal_index(name)),
            EffectSpec::Start(news) => Effect::Start(self.news_index(news)),
            EffectSpec::Post(news) => Effect::Post(self.news_index(news)),
            EffectSpec::Set(mood, level) => Effect::Set {
                mood: self.mood_index(mood),
                level: self.mood_level(mood, level).max(0.0),
            },
            EffectSpec::Add(mood, amount) => {
                Effect::Add { mood: self.mood_index(mood), amount: self.mood_level(mood, amount) }
            }
            EffectSpec::ForgetVisits => Effect::ForgetVisits,
        }
    }

    fn edge(&mut self, edge: &EdgeSpec<'_>, state_names: &[SourceName<'_>]) -> rules::Transition {
        use rules::Trigger;
        let on = match edge.on {
            TriggerSpec::Arrived => Trigger::Arrived,
            TriggerSpec::Lost => Trigger::Lost,
            TriggerSpec::Done => Trigger::Done,
            TriggerSpec::Enters(name) => Trigger::Enters(self.places_named(name)),
            TriggerSpec::After(a, b) => {
                let (a, b) = (self.ticks(edge.to, a), self.ticks(edge.to, b));
                Trigger::After { soonest: a.min(b), latest: a.max(b) }
            }
            TriggerSpec::Rises(mood, level) => {
                Trigger::Rises { mood: self.mood_index(mood), level: self.mood_level(mood, level) }
            }
            TriggerSpec::Falls(mood, level) => {
                Trigger::Falls { mood: self.mood_index(mood), level: self.mood_level(mood, level) }
            }
            TriggerSpec::Feels(name) => Trigger::Feels(self.signal_index(name)),
            TriggerSpec::Hears(news) => Trigger::Hears(self.news_index(news)),
            TriggerSpec::Forgets(news) => Trigger::Forgets(self.news_index(news)),
            TriggerSpec::Meets => Trigger::Meets,
            TriggerSpec::Touches => Trigger::Touches,
            TriggerSpec::Parts => Trigger::Parts,
        };
        rules::Transition {
            trigger: on,
            conditions: edge.when.iter().map(|&condition| self.condition(condition)).collect(),
            chance: self.number(edge.to, "`chance`", edge.chance.unwrap_or(1.0), 0.0..=1.0),
            to: self.find("state", state_names, edge.to),
            other_to: edge.other_to.map(|role| self.role_index(role)),
        }
    }

    fn condition(&mut self, condition: ConditionSpec<'_>) -> rules::Condition {
        use rules::Condition;
        match condition {
            ConditionSpec::Knows(news) => {
                Condition::Knows { news: self.news_index(news), expected: true }
            }
            ConditionSpec::Unaware(news) => {
                Condition::Knows { news: self.news_index(news), expected: false }
            }
            ConditionSpec::Inside(name) => {
                Condition::Inside { places: self.places_named(name), expected: true }
            }
            ConditionSpec::Outside(name) => {
                Condition::Inside { places: self.places_named(name), expected: false }
            }
            ConditionSpec::OtherIs(role) | ConditionSpec::OtherIsNot(role) => Condition::OtherIs {
                role: self.role_index(role),
                expected: matches!(condition, ConditionSpec::OtherIs(_)),
            },
            ConditionSpec::OtherKnows(news) | ConditionSpec::OtherUnaware(news) => {
                Condition::OtherKnows {
                    news: self.news_index(news),
                    expected: matches!(condition, ConditionSpec::OtherKnows(_)),
                }
            }
            ConditionSpec::OtherIsPartner => Condition::OtherIsPartner(true),
            ConditionSpec::OtherIsNew => Condition::OtherIsPartner(false),
            ConditionSpec::SameCrowd => Condition::SameCrowd(true),
            ConditionSpec::OtherCrowd => Condition::SameCrowd(false),
            ConditionSpec::Near(role, metres) | ConditionSpec::NotNear(role, metres) => {
                Condition::Near {
                    role: self.role_index(role),
                    metres: self.number(role, "a distance", metres, 0.0..=4000.0),
                    expected: matches!(condition, ConditionSpec::Near(..)),
                }
            }
            ConditionSpec::Alone => Condition::Alone(true),
            ConditionSpec::InCompany => Condition::Alone(false),
            ConditionSpec::Above(mood, level) => Condition::Above {
                mood: self.mood_index(mood),
                level: self.mood_level(mood, level),
            },
            ConditionSpec::Below(mood, level) => Condition::Below {
                mood: self.mood_index(mood),
                level: self.mood_level(mood, level),
            },
        }
    }
}
