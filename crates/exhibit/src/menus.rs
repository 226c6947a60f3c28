//! Which buttons each edge has, and what they do.

use std::sync::Arc;

use super::changing::{Change, Upheaval};
use super::dock::{Keys, Menu};
use super::explainer::{Explainer, TOPICS};
use super::mode::Mode;
use super::stories::StoriesMode;
use super::{Button, Errand, Exhibit, Item, Key, Phrase, Task, Wish};

/// Seconds for which a list stays open.
const OPEN_FOR: f32 = 10.0;
/// Seconds for which a step of the study is shown before it takes an answer, and its code likewise.
const UNSEEN: f64 = 0.8;
const NOTING: f64 = 3.0;

impl Exhibit {
    pub(super) fn refresh_dock(&mut self) {
        let edges = if self.stage.is_table { 4 } else { 1 };
        let is_hidden = self.is_paused || self.offer.modes.is_empty();
        let menus = std::array::from_fn(|edge| {
            if edge < edges && !is_hidden { self.menu(edge) } else { Menu::default() }
        });
        self.dock.offer(menus, &self.stage);
    }

    /// A lesson's or a study's buttons are on that visitor's side alone: nobody may consent for them.
    fn menu(&self, edge: usize) -> Menu {
        let keys = |phrases: &[Phrase]| {
            phrases.iter().map(|&phrase| Key::of(phrase, false)).collect::<Keys>()
        };
        let private = |choices: Keys| Menu {
            choices: if edge == self.edge { choices } else { Keys::new() },
            ..Menu::default()
        };
        let tools: &[Phrase] = match (&self.mode, self.study.as_ref().map(|study| &study.task)) {
            (_, Some(Task::Consent)) => return private(keys(&[Phrase::Agree, Phrase::Decline])),
            (_, Some(Task::Practice(_))) => return private(keys(&[Phrase::Next, Phrase::Leave])),
            (_, Some(Task::Question(_))) => {
                let score = |score: usize| Key {
                    item: Some((
                        score,
                        Arc::new(Item { name: score.to_string(), dots: Vec::new() }),
                    )),
                    ..Key::of(Phrase::Score, false)
                };
                let bar = [private(keys(&[Phrase::Leave])).choices, Keys::new()];
                return Menu { bar, ..private((0..=5).map(score).collect()) };
            }
            (_, Some(_)) => return private(keys(&[Phrase::Leave])),
            (Mode::Teach(teach), _) => return private(keys(teach.buttons())),
            (Mode::Attract(_) | Mode::Still, _) => return Menu::default(),
            (Mode::Shape(_), _) => &[Phrase::Form, Phrase::Scene, Phrase::Gather, Phrase::How],
            (Mode::Gesture(_), _) => &[Phrase::Scene, Phrase::Gather, Phrase::How],
            (Mode::Stories(_), _) => &[Phrase::Scene, Phrase::Block, Phrase::Again],
            (Mode::Round(_), _) => &[Phrase::Scene, Phrase::Again],
            (Mode::Styles(_), _) => &[],
        };
        let explainer = self.explainer.as_ref().filter(|explainer| explainer.edge == edge);
        let open = self.drawers[edge].map(|drawer| drawer.0).or(explainer.map(|_| Phrase::How));
        let has_use = |tool: &&Phrase| {
            !matches!(tool, Phrase::Form | Phrase::Scene)
                || self.list(**tool).count() > usize::from(**tool == Phrase::Scene)
        };
        let modes = self
            .offer
            .modes
            .iter()
            .map(|&mode| Key::of(mode.phrase(), Some(mode) == self.showing.activity()));
        let bar = [
            modes.filter(|_| self.offer.modes.len() > 1).collect(),
            tools.iter().filter(has_use).map(|&tool| Key::of(tool, Some(tool) == open)).collect(),
        ];
        let drawer = match (open, explainer) {
            (Some(Phrase::How), Some(explainer)) => {
                let topics =
                    TOPICS.iter().map(|topic| Key::of(topic.0, topic.0 == explainer.topic));
                topics
                    .chain(
                        (explainer.topic == Phrase::Moves)
                            .then(|| Key::of(Phrase::Random, explainer.is_random)),
                    )
                    .collect()
            }
            (Some(list), _) => {
                let key = |(index, item): (usize, Arc<Item>)| Key {
                    phrase: list,
                    is_on: list == Phrase::Scene && item.name == self.showing.scene(),
                    item: Some((index, item)),
                };
                self.list(list).cloned().enumerate().map(key).collect()
            }
            _ => Keys::new(),
        };
        match self.countdown() {
            Some(_) => Menu { bar, drawer: Keys::new(), choices: keys(&[Phrase::Stay]) },
            None => Menu { bar, drawer, choices: Keys::new() },
        }
    }

    fn list(&self, list: Phrase) -> impl Iterator<Item = &Arc<Item>> {
        let (figures, scenes): (&[_], &[_]) = match (list, &self.mode) {
            (Phrase::Form, _) => (&self.offer.figures, &[]),
            (_, Mode::Stories(_)) => (&[], &self.offer.stories),
            (_, Mode::Round(_)) => (&[], &self.offer.layouts),
            _ => (&[], &self.offer.scenes),
        };
        figures.iter().map(|figure| &figure.0).chain(scenes)
    }

    pub(super) fn press(&mut self, button: &Button) {
        let (phrase, edge) = (button.key.phrase, button.edge);
        if self.is_changing() {
            return;
        } else if self.study.is_some() {
            return self.press_in_study(&button.key);
        } else if let Mode::Teach(teach) = &mut self.mode {
            return match phrase {
                _ if !teach.is_settled() => {}
                Phrase::Leave => self.go_home(),
                _ => teach.press(phrase, &self.stage, &self.learnt),
            };
        }
        match (phrase, &button.key.item, &mut self.mode) {
            (Phrase::Stay, ..) => self.change = Change::None,
            (Phrase::Form | Phrase::Scene, None, _) => {
                let was_open = self.drawers[edge].is_some_and(|drawer| drawer.0 == phrase);
                self.drawers[edge] = (!was_open).then_some((phrase, OPEN_FOR));
            }
            (Phrase::Form, Some((index, _)), Mode::Shape(shape)) => {
                self.offer
                    .figures
                    .get(*index)
                    .into_iter()
                    .for_each(|figure| shape.take_figure(&figure.1, &mut self.world));
                self.drawers[edge] = Some((phrase, OPEN_FOR));
            }
            (Phrase::Scene, Some((_, item)), mode) => {
                let wish = match mode {
                    Mode::Gesture(_) => Wish::Gesture,
                    Mode::Stories(_) => Wish::Story,
                    Mode::Round(_) => Wish::Challenge,
                    _ => Wish::Shape,
                };
                self.propose(Upheaval::Show(wish(item.name.clone())), button);
            }
            (Phrase::Gather, ..) => self.propose(Upheaval::Gather, button),
            (Phrase::Again, _, Mode::Round(round)) if round.is_over() => {
                self.show(self.showing.clone())
            }
            (Phrase::Again, ..) => self.propose(Upheaval::Show(self.showing.clone()), button),
            (Phrase::Block, ..) => StoriesMode::drop_obstacle(&self.stage, &mut self.world),
            (Phrase::How, ..) => {
                let was_open =
                    self.explainer.take().is_some_and(|explainer| explainer.edge == edge)
                        && self.drawers[edge].is_none();
                (self.explainer, self.drawers[edge]) =
                    ((!was_open).then(|| Explainer::new(edge)), None);
            }
            _ => match (phrase.activity(), &mut self.explainer) {
                (Some(activity), _) => {
                    let wish = self
                        .wish_for(activity)
                        .filter(|_| Some(activity) != self.showing.activity());
                    wish.into_iter().for_each(|wish| self.propose(Upheaval::Show(wish), button));
                }
                (None, Some(explainer)) if phrase == Phrase::Random => explainer.is_random ^= true,
                (None, Some(explainer)) => (explainer.topic, explainer.is_random) = (phrase, false),
                (None, None) => {}
            },
        }
    }

    fn press_in_study(&mut self, key: &Key) {
        let Some(study) = &mut self.study else { return };
        let is_over = matches!(study.task, Task::Saving | Task::Done(_));
        match (key.phrase, &key.item, &study.task) {
            _ if self.world.seconds() < if is_over { NOTING } else { UNSEEN } => return,
            (Phrase::Leave | Phrase::Decline, ..) => return self.go_home(),
            (Phrase::Agree, _, Task::Consent) => {
                self.errands.push_back(Errand::Enrol);
                study.go_on();
            }
            (Phrase::Next, _, Task::Practice(_)) => study.go_on(),
            (Phrase::Score, Some((score, _)), Task::Question(_)) => {
                self.errands.extend(
                    study.answer(*score as u8).map(|results| Errand::File(Box::new(results))),
                );
            }
            _ => return,
        }
        // Each question fades in anew, so that a double tap cannot answer the next.
        self.continue_study();
    }
}
