//! All that is drawn over the world for visitors: buttons, signs, cards and ghost hands.

use std::sync::Arc;

use glam::Vec2;

use super::mode::Mode;
use super::{
    Button, Controller, Exhibit, Hand, Key, Lesson, PaletteView, Phrase, Shelf, Star, Task, WARNING,
};
use throng_methods::geometry::Rect;
use throng_methods::gesture::Known;

/// What a sign says.
#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Plain(Phrase),
    /// The button that was pressed, and the seconds until it acts.
    Countdown(Key, f32),
    StillThere(f32),
    /// Before a game, and after: its seconds if it was won, the stars left, and the day's best.
    Collect {
        best: Option<f32>,
    },
    Score {
        left: usize,
        seconds: f32,
    },
    Outcome {
        won: Option<f32>,
        left: usize,
        best: Option<f32>,
    },
}

#[derive(Clone)]
pub struct Sign {
    pub message: Message,
    pub edge: usize,
    /// The middle of the rim of that edge's dock.
    pub rim: Vec2,
}

#[derive(Clone, Default)]
pub struct Guide {
    pub buttons: Vec<Button>,
    pub shelves: Vec<Shelf>,
    pub signs: Vec<Sign>,
    /// The edge that cards and hands face.
    pub edge: usize,
    pub hands: Vec<Hand>,
    pub lesson: Option<Lesson>,
    pub palette: Option<PaletteView>,
    pub task: Option<Task>,
    pub stars: Vec<Star>,
    /// The mouse controller's box, and the people whom it has selected.
    pub selection: (Option<Rect>, Vec<u32>),
    /// The topic of How it works, and the examples that are nearest to the last gesture.
    pub topic: Option<Phrase>,
    pub nearest: Vec<Arc<Known>>,
    pub is_attracting: bool,
}

impl Guide {
    pub(super) fn update(&mut self, exhibit: &Exhibit) {
        let (stage, mode) = (&exhibit.stage, &exhibit.mode);
        self.buttons.clone_from(&exhibit.dock.buttons);
        self.shelves.clone_from(&exhibit.dock.shelves);
        self.edge = exhibit.edge;
        self.is_attracting = matches!(mode, Mode::Attract(_));
        self.lesson = if let Mode::Teach(teach) = mode {
            Some(teach.lesson(stage, &exhibit.world))
        } else {
            None
        };
        self.palette =
            if let Mode::Styles(styles) = mode { Some(styles.palette(stage)) } else { None };
        self.task = exhibit
            .study
            .as_ref()
            .map(|study| study.task.clone())
            .filter(|_| !exhibit.is_changing());
        self.topic = exhibit.explainer.as_ref().map(|explainer| explainer.topic);
        self.nearest.clear();
        self.nearest.extend(
            exhibit.explainer.iter().flat_map(|explainer| explainer.nearest.iter().cloned()),
        );
        self.stars.clear();
        self.hands.clear();
        self.selection = Default::default();
        match mode {
            Mode::Round(round) => {
                self.stars.extend(&round.stars);
                self.selection = (round.selection().0, round.selection().1.to_vec());
            }
            Mode::Attract(attract) => self.hands.extend(attract.hands()),
            _ => {}
        }
        let (seconds, _, mime) = &exhibit.hesitation;
        self.hands.extend(mime.iter().flat_map(|mime| mime.hands(*seconds)));
        self.signs.clear();
        for edge in (0..if stage.is_table { 4 } else { 1 }).filter(|_| !exhibit.is_paused) {
            self.signs.extend(exhibit.message(edge).map(|message| Sign {
                message,
                edge,
                rim: exhibit.dock.rims[edge],
            }));
        }
    }
}

impl Exhibit {
    /// The most urgent thing that there is to say at an edge.
    fn message(&self, edge: usize) -> Option<Message> {
        let left = self
            .idle_limit()
            .map(|limit| limit - self.presence.idle)
            .filter(|&left| left < WARNING);
        if let Some((button, seconds)) = self.countdown() {
            return Some(Message::Countdown(button.key.clone(), seconds));
        } else if let Some(left) = left.filter(|_| self.presence.is_visited()) {
            return Some(Message::StillThere(left));
        } else if let Some(explainer) =
            self.explainer.as_ref().filter(|explainer| explainer.edge == edge)
        {
            return Some(Message::Plain(explainer.sentence()));
        }
        let by = |controller: &Controller, phrases: [Phrase; 2]| {
            Message::Plain(phrases[*controller as usize])
        };
        let best = self.today.best.get(self.showing.scene()).copied();
        match (&self.mode, self.study.as_ref().map(|study| &study.task)) {
            (Mode::Attract(_), _) => {
                Some(Message::Plain(Phrase::Invitation)).filter(|_| edge.is_multiple_of(2))
            }
            (Mode::Round(round), task) if edge == self.edge => Some(match (task, round.seconds) {
                (Some(Task::Practice(controller)), _) => {
                    by(controller, [Phrase::PractiseTouch, Phrase::PractiseMouse])
                }
                (Some(Task::Trial(controller)), None) => {
                    by(controller, [Phrase::TaskTouch, Phrase::TaskMouse])
                }
                (Some(_), seconds) => {
                    Message::Score { left: round.left(), seconds: seconds.unwrap_or(0.0) }
                }
                (None, None) => Message::Collect { best },
                (None, Some(seconds)) if !round.is_over() => {
                    Message::Score { left: round.left(), seconds: round.limit - seconds }
                }
                (None, won) => Message::Outcome {
                    won: won.filter(|_| round.left() == 0),
                    left: round.left(),
                    best,
                },
            }),
            _ => None,
        }
    }
}
