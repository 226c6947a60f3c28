//! The exhibit with its post: what it is sent between ticks, and what it sends after each. The
//! simulation thread and the tests both run it through this.

use std::sync::Arc;

use glam::{Affine2, UVec2};

use super::archivist::Report;
use super::office::{Job, Outcome};
use super::programme::Terms;
use super::steward::Reload;
use crate::ui::{Act, Papers};
use throng_exhibit::{Donation, Exhibit, Wish};
use throng_methods::touch::{PanelSize, Touch};
use throng_world::TickPhase;

/// How things stand in the window.
#[derive(Clone, Copy, PartialEq)]
pub struct View {
    pub screen: UVec2,
    pub panel: PanelSize,
    pub with_bounds: bool,
    pub random_styles: bool,
    /// Whether the operator has the screen.
    pub is_paused: bool,
    /// Whether the venue is closed and nobody is there.
    pub is_resting: bool,
}

pub enum Incoming {
    View(View),
    Act(Act),
    Outcome(Outcome),
    Report(Report),
}

pub enum Outgoing {
    Job(Job),
    Donation(Donation, Arc<Terms>),
    Window(News),
}

/// For the operator's panel.
pub enum News {
    Knock(Affine2),
    Touch(Touch),
    Reload(Reload),
    Papers(Box<Papers>),
}

pub struct Floor {
    pub exhibit: Exhibit,
    pub outbox: Vec<Outgoing>,
    terms: Arc<Terms>,
    is_paused: bool,
    is_resting: bool,
}

impl Floor {
    pub fn new(exhibit: Exhibit, terms: Arc<Terms>) -> Self {
        Self { exhibit, outbox: Vec::new(), terms, is_paused: false, is_resting: false }
    }

    pub fn receive(&mut self, incoming: Incoming) {
        let exhibit = &mut self.exhibit;
        match incoming {
            Incoming::View(view) => {
                exhibit.restage(view.screen.as_vec2(), view.panel);
                exhibit.pause(view.is_paused);
                self.is_resting = view.is_resting;
                (exhibit.shows_bounds, exhibit.random_styles, self.is_paused) =
                    (view.with_bounds, view.random_styles, view.is_paused);
            }
            Incoming::Act(Act::Order(order)) => self.outbox.push(Outgoing::Job(Job::Order(order))),
            Incoming::Act(Act::Preview(draft)) => {
                self.outbox.push(Outgoing::Job(Job::Draft(draft.text("the draft"))));
                exhibit.show(Wish::Draft);
            }
            Incoming::Act(Act::GoHome) => exhibit.go_home(),
            Incoming::Act(Act::StartStudy) => exhibit.start_study(),
            Incoming::Outcome(Outcome::Answer(answer)) => exhibit.hear(answer),
            Incoming::Outcome(Outcome::Papers(papers)) => {
                self.outbox.push(Outgoing::Window(News::Papers(papers)))
            }
            Incoming::Outcome(Outcome::Reload(reload)) => {
                reload.iter().for_each(|programme| self.terms = Arc::clone(&programme.terms));
                self.outbox.push(Outgoing::Window(News::Reload(reload)));
            }
            Incoming::Report(Report::Learnt(learnt)) => exhibit.learn(learnt),
            Incoming::Report(Report::Receipt(receipt)) => exhibit.acknowledge(receipt),
        }
    }

    pub fn tick(&mut self, touches: &[Touch], done: impl FnMut(TickPhase)) {
        let (exhibit, outbox) = (&mut self.exhibit, &mut self.outbox);
        if !(self.is_resting && exhibit.is_attracting() && touches.is_empty()) {
            exhibit.tick(touches, done);
        }
        outbox.extend(
            touches
                .iter()
                .filter(|_| self.is_paused)
                .map(|&touch| Outgoing::Window(News::Touch(touch))),
        );
        outbox.extend(exhibit.take_knock().map(|knock| Outgoing::Window(News::Knock(knock))));
        outbox.extend(
            exhibit
                .take_donation()
                .map(|donation| Outgoing::Donation(donation, Arc::clone(&self.terms))),
        );
        outbox.extend(
            std::iter::from_fn(|| exhibit.take_errand())
                .map(|errand| Outgoing::Job(Job::Errand(errand))),
        );
    }
}
