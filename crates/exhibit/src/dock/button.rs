//! Buttons and menus as plain data: what each button shows, what it does, and where it lies.

use std::f32::consts::FRAC_PI_2;

use glam::Vec2;
use smallvec::SmallVec;
use throng_methods::geometry::Rect;

use crate::explainer::Topic;
use crate::icon::{Icon, circle};
use crate::label::Label;
use crate::mode::{ModeId, SceneRequest};
use crate::text_key::TextKey;
use crate::viewport::Edge;

/// What a button does.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    ChooseMode(ModeId),
    /// Opens or closes the list of the mode's scenes.
    OpenSceneList,
    ChooseScene(SceneRequest),
    /// Opens or closes the list that `Mode::list` gives.
    OpenModeList,
    /// Sends the crowds back to where they began.
    Gather,
    /// Starts the scene again.
    Restart,
    /// Stops the countdown to someone else's change.
    Stay,
    /// Opens or closes the explanation of how the exhibit works.
    Explain,
    ChooseTopic(Topic),
    ToggleRandomStyles,
    /// A command of the running mode's own, which goes to `Mode::press`. `index` tells apart the
    /// buttons of a list.
    Mode {
        name: &'static str,
        index: usize,
    },
}

/// A button before it has been given a place.
#[derive(Clone, Debug, PartialEq)]
pub struct ButtonSpec {
    pub label: Label,
    pub command: Command,
    /// Whether it is drawn as switched on.
    pub is_lit: bool,
    /// Whether pressing it agrees to a notice. Such a press is checked against phantom contacts.
    pub gives_consent: bool,
}

/// Kept off the heap, because the menus are built anew in every tick.
pub(crate) type ButtonSpecs = SmallVec<[ButtonSpec; 8]>;

impl ButtonSpec {
    pub const fn new(label: Label, command: Command) -> Self {
        Self { label, command, is_lit: false, gives_consent: false }
    }

    /// A button whose press goes to `Mode::press` under this name.
    pub const fn for_mode(label: Label, name: &'static str) -> Self {
        Self::new(label, Command::Mode { name, index: 0 })
    }

    pub fn giving_consent(self) -> Self {
        Self { gives_consent: true, ..self }
    }

    pub fn lit_if(self, is_lit: bool) -> Self {
        Self { is_lit, ..self }
    }

    /// The dock leaves this one out if there is only one scene to choose.
    pub const SCENE: Self = Self::new(Label::new(TextKey::Scene, MAP), Command::OpenSceneList);
    pub const GATHER: Self = Self::new(Label::new(TextKey::Gather, INWARDS), Command::Gather);
    pub const AGAIN: Self = Self::new(Label::new(TextKey::Again, Icon::AGAIN), Command::Restart);
    pub const HOW: Self = Self::new(Label::new(TextKey::How, MAGNIFIER), Command::Explain);
    pub(crate) const STAY: Self = Self::new(Label::new(TextKey::Stay, PAUSE), Command::Stay);
}

/// The buttons at one edge, from the edge inwards.
#[derive(Clone, Default, PartialEq)]
pub struct Menu {
    /// The first group of the outermost bar.
    pub(crate) modes: ButtonSpecs,
    /// The second group of that bar.
    pub(crate) tools: ButtonSpecs,
    /// A list that one of the tools has opened.
    pub(crate) drawer: ButtonSpecs,
    /// Wide buttons that answer a question. They are all the same size, so that none is favoured.
    pub(crate) choices: ButtonSpecs,
}

/// The part of a [`Menu`] that a button is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ButtonRow {
    Bar,
    Drawer,
    Choices,
}

/// A button in its place. Lengths are metres of the ground beneath it.
#[derive(Clone, Debug)]
pub struct Button {
    pub spec: ButtonSpec,
    pub edge: Edge,
    pub row: ButtonRow,
    pub centre: Vec2,
    /// Its width and height, as seen from its edge.
    pub size: Vec2,
    /// Eases from 0 to 1 under a finger, and back.
    pub pressed: f32,
}

impl Button {
    /// `margin` widens the button on every side, by that share of its height.
    pub(super) fn contains(&self, point: Vec2, margin: f32) -> bool {
        let offset = point - self.centre;
        let local = Vec2::new(offset.dot(self.edge.along()), offset.dot(self.edge.outward()));
        local.abs().cmple(self.size / 2.0 + margin * self.size.y).all()
    }

    /// Whether the two are one button, though it may have moved or lit up in between.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        self.edge == other.edge && self.spec.command == other.spec.command
    }
}

/// The dark bar behind a group of buttons.
#[derive(Clone, Copy)]
pub struct DockBar {
    pub rect: Rect,
    /// The radius of its corners.
    pub rounding: f32,
    pub row: ButtonRow,
}

const MAP: Icon = Icon::new("map", |pen| {
    let top = [(-1.0, -0.6), (-0.33, -0.85), (0.33, -0.6), (1.0, -0.85)];
    let bottom = [(1.0, 0.6), (0.33, 0.85), (-0.33, 0.6), (-1.0, 0.85)];
    pen.outline(top.into_iter().chain(bottom));
    pen.line([(-0.33, -0.85), (-0.33, 0.6)]);
    pen.line([(0.33, -0.6), (0.33, 0.85)]);
});

const INWARDS: Icon = Icon::new("inwards", |pen| {
    pen.dots([Vec2::ZERO], 0.24);
    for out in [0.5, 1.5, 2.5, 3.5].map(|quarters| Vec2::from_angle(quarters * FRAC_PI_2)) {
        let wing = out.perp() * 0.32;
        pen.line([out * 1.15, out * 0.55]);
        pen.line([out * 0.85 + wing, out * 0.52, out * 0.85 - wing]);
    }
});

const MAGNIFIER: Icon = Icon::new("magnifier", |pen| {
    pen.outline(circle().map(|at| at * 0.62 - 0.24));
    pen.line([(0.22, 0.22), (0.9, 0.9)]);
});

const PAUSE: Icon = Icon::new("pause", |pen| {
    for x in [-0.34, 0.34] {
        pen.line([(x, -0.75), (x, 0.75)]);
    }
});
