//! The scene editor. A tap places a piece, a drag sizes it, and the real world shows the result.

use egui::{Align2, Color32, Stroke, StrokeKind, Ui};
use glam::Vec2;

use super::{Act, Order, Papers, sheet, warning};
use throng_exhibit::Stage;
use throng_formats::draft::{Draft, Piece, SIZE, Stuff};
use throng_methods::geometry::Rect;
use throng_methods::motion::Action;
use throng_world::scene::Look;

/// Each with the size that a tap gives it.
const STUFF: [(&str, Stuff, (f32, f32)); 14] = [
    ("Crowd", Stuff::Crowd, (9.0, 9.0)),
    ("Tree", Stuff::Round(Look::Tree), (1.0, 1.0)),
    ("Fountain", Stuff::Round(Look::Fountain), (4.0, 4.0)),
    ("Rock", Stuff::Round(Look::Rock), (2.0, 2.0)),
    ("Hedge", Stuff::Square(Look::Hedge), (6.0, 1.2)),
    ("Wall", Stuff::Square(Look::Wall), (6.0, 0.8)),
    ("House", Stuff::Square(Look::Building), (7.0, 4.0)),
    ("Stall", Stuff::Square(Look::Stall), (3.2, 1.2)),
    ("Bench", Stuff::Square(Look::Bench), (2.0, 0.6)),
    ("Water", Stuff::Patch(Action::Swim), (8.0, 5.0)),
    ("Net", Stuff::Patch(Action::Crawl), (6.0, 5.0)),
    ("Bars", Stuff::Patch(Action::Duck), (5.0, 5.0)),
    ("Hurdles", Stuff::Patch(Action::Jump), (1.0, 6.0)),
    ("Platform", Stuff::Patch(Action::ClimbUp), (6.0, 5.0)),
];
const MOST_PIECES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Move,
    Erase,
    Place(usize),
}

pub struct Editor {
    name: String,
    draft: Draft,
    saved: Option<Draft>,
    history: Vec<Draft>,
    tool: Tool,
    /// Where the finger landed, and where it is.
    drag: Option<[Vec2; 2]>,
    tools_on_top: bool,
    is_leaving: bool,
}

impl Editor {
    pub fn new(name: String, draft: Draft) -> Self {
        let saved = Some(draft.clone());
        Self {
            name,
            draft,
            saved,
            history: Vec::new(),
            tool: Tool::Place(0),
            drag: None,
            tools_on_top: false,
            is_leaving: false,
        }
    }

    /// True when they have left.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        papers: &Papers,
        acts: &mut Vec<Act>,
    ) -> bool {
        let before = self.draft.clone();
        let anchor = if self.tools_on_top { Align2::CENTER_TOP } else { Align2::CENTER_BOTTOM };
        let has_left =
            sheet(&ui.ctx().clone(), ("editor", anchor), |ui| self.tools(ui, papers, acts));
        self.canvas(ui, stage);
        if self.draft != before {
            self.is_leaving = false;
            acts.push(Act::Preview(self.draft.clone()));
        }
        has_left
    }

    fn tools(&mut self, ui: &mut Ui, papers: &Papers, acts: &mut Vec<Act>) -> bool {
        ui.set_width((ui.ctx().viewport_rect().width() - 70.0).min(1330.0));
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        papers.fault.iter().for_each(|fault| warning(ui, fault));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().button_padding.x = 11.0;
            (0..STUFF.len()).for_each(|index| {
                drop(ui.selectable_value(&mut self.tool, Tool::Place(index), STUFF[index].0))
            });
        });
        let is_saved = self.saved.as_ref() == Some(&self.draft) && papers.fault.is_none();
        let has_crowd = self.draft.pieces.iter().any(|piece| piece.stuff == Stuff::Crowd);
        let row = |ui: &mut Ui| {
            ui.selectable_value(&mut self.tool, Tool::Move, "Move");
            ui.selectable_value(&mut self.tool, Tool::Erase, "Erase");
            if ui.add_enabled(!self.history.is_empty(), egui::Button::new("Undo")).clicked() {
                self.draft = self.history.pop().unwrap_or_default();
            }
            self.tools_on_top ^=
                ui.button(if self.tools_on_top { "Tools down" } else { "Tools up" }).clicked();
            if ui.add_enabled(has_crowd && !is_saved, egui::Button::new("Save")).clicked() {
                acts.push(Act::Order(Order::Save(self.name.clone(), self.draft.clone())));
                self.saved = Some(self.draft.clone());
            }
            let leaves =
                ui.button(if self.is_leaving { "Leave unsaved" } else { "Leave" }).clicked();
            ui.label(match (has_crowd, is_saved) {
                (false, _) => "Tap to place, or drag to size. A scene needs a crowd.".into(),
                (true, true) => format!("Saved as {}", self.name),
                (true, false) => format!("{} is not saved", self.name),
            });
            leaves && (is_saved || std::mem::replace(&mut self.is_leaving, true))
        };
        ui.horizontal_wrapped(row).inner
    }

    fn canvas(&mut self, ui: &mut Ui, stage: &Stage) {
        let screen = ui.ctx().viewport_rect();
        let response = ui.interact(screen, egui::Id::unique("canvas"), egui::Sense::drag());
        let on_ground = |at: egui::Pos2| {
            stage
                .world_from_screen(Vec2::new(at.x / screen.width(), at.y / screen.height()))
                .clamp(Vec2::ZERO, SIZE)
        };
        if let Some(at) = response.interact_pointer_pos().map(on_ground) {
            self.drag.get_or_insert([at; 2])[1] = at;
        }
        let outline = |rect: Rect, width: f32| {
            let [min, max] = [rect.min, rect.max].map(|corner| {
                screen.lerp_inside(egui::Vec2::from(stage.screen_from_world(corner).to_array()))
            });
            ui.painter().rect_stroke(
                egui::Rect { min, max },
                4.0,
                Stroke::new(width, Color32::from_rgb(0x30, 0x32, 0x46)),
                StrokeKind::Outside,
            );
        };
        let Some(drag) = self.drag else {
            return self
                .draft
                .pieces
                .iter()
                .filter(|_| !matches!(self.tool, Tool::Place(_)))
                .for_each(|piece| outline(piece.rect, 1.0));
        };
        let edited = self.edited(drag);
        edited
            .pieces
            .iter()
            .filter(|piece| !self.draft.pieces.contains(piece))
            .for_each(|piece| outline(piece.rect, 3.0));
        if !response.is_pointer_button_down_on() {
            self.drag = None;
            if edited != self.draft {
                self.history.push(std::mem::replace(&mut self.draft, edited));
            }
        }
    }

    /// Places snap to 20 cm, so that the file says just what is shown.
    fn edited(&self, [from, to]: [Vec2; 2]) -> Draft {
        let mut draft = self.draft.clone();
        let snapped = |at: Vec2| (at * 5.0).round() / 5.0;
        let under =
            draft.pieces.iter().enumerate().filter(|piece| piece.1.rect.grown(0.7).contains(from));
        let area = |piece: &Piece| piece.rect.size().element_product();
        match (self.tool, under.min_by(|a, b| area(a.1).total_cmp(&area(b.1))).map(|piece| piece.0))
        {
            (Tool::Erase, Some(index)) => drop(draft.pieces.remove(index)),
            (Tool::Move, Some(index)) => {
                let rect = &mut draft.pieces[index].rect;
                *rect = Rect::centred(
                    (rect.centre() + snapped(to - from)).clamp(Vec2::ZERO, SIZE),
                    rect.size(),
                );
            }
            (Tool::Place(index), _) if draft.pieces.len() < MOST_PIECES => {
                let (_, stuff, usual) = STUFF[index];
                let size = if from.distance(to) < 1.0 {
                    usual.into()
                } else {
                    (to - from).abs().max(Vec2::splat(0.6))
                };
                let size = match stuff {
                    Stuff::Crowd => Vec2::splat(size.element_product().sqrt().round().max(2.0)),
                    Stuff::Round(_) => Vec2::splat(snapped(size).max_element()),
                    _ => snapped(size),
                };
                draft
                    .pieces
                    .push(Piece { stuff, rect: Rect::centred(snapped(from.midpoint(to)), size) });
            }
            _ => {}
        }
        draft
    }
}
