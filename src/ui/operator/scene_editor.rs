//! The scene editor. A tap places a piece, a drag sizes it, and the real world shows the result.

use egui::{Align2, Color32, Stroke, StrokeKind, Ui};
use glam::Vec2;
use throng_exhibit::Viewport;
use throng_formats::scene_draft::{DRAFT_SCENE_SIZE, DraftItem, DraftItemKind, SceneDraft};
use throng_methods::geometry::Rect;
use throng_methods::motion::Action;
use throng_world::scene::ObstacleLook;

use super::data::{OperatorAction, OperatorData, OperatorRequest};
use super::widgets::{sheet, warning};

/// A kind of thing that can be placed.
struct Brush {
    name: &'static str,
    kind: DraftItemKind,
    /// The size in metres that a tap gives it.
    usual_size: Vec2,
}

impl Brush {
    const fn new(name: &'static str, kind: DraftItemKind, usual_size: Vec2) -> Self {
        Self { name, kind, usual_size }
    }
}

const BRUSHES: [Brush; 14] = [
    Brush::new("Crowd", DraftItemKind::Crowd, Vec2::new(9.0, 9.0)),
    Brush::new("Tree", DraftItemKind::RoundObstacle(ObstacleLook::Tree), Vec2::new(1.0, 1.0)),
    Brush::new(
        "Fountain",
        DraftItemKind::RoundObstacle(ObstacleLook::Fountain),
        Vec2::new(4.0, 4.0),
    ),
    Brush::new("Rock", DraftItemKind::RoundObstacle(ObstacleLook::Rock), Vec2::new(2.0, 2.0)),
    Brush::new(
        "Hedge",
        DraftItemKind::RectangularObstacle(ObstacleLook::Hedge),
        Vec2::new(6.0, 1.2),
    ),
    Brush::new("Wall", DraftItemKind::RectangularObstacle(ObstacleLook::Wall), Vec2::new(6.0, 0.8)),
    Brush::new(
        "House",
        DraftItemKind::RectangularObstacle(ObstacleLook::Building),
        Vec2::new(7.0, 4.0),
    ),
    Brush::new(
        "Stall",
        DraftItemKind::RectangularObstacle(ObstacleLook::Stall),
        Vec2::new(3.2, 1.2),
    ),
    Brush::new(
        "Bench",
        DraftItemKind::RectangularObstacle(ObstacleLook::Bench),
        Vec2::new(2.0, 0.6),
    ),
    Brush::new("Water", DraftItemKind::Patch(Action::Swim), Vec2::new(8.0, 5.0)),
    Brush::new("Net", DraftItemKind::Patch(Action::Crawl), Vec2::new(6.0, 5.0)),
    Brush::new("Bars", DraftItemKind::Patch(Action::Duck), Vec2::new(5.0, 5.0)),
    Brush::new("Hurdles", DraftItemKind::Patch(Action::Jump), Vec2::new(1.0, 6.0)),
    Brush::new("Platform", DraftItemKind::Patch(Action::ClimbUp), Vec2::new(6.0, 5.0)),
];
const MAX_PIECES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Move,
    Erase,
    /// With an index into [`BRUSHES`].
    Place(usize),
}

pub struct SceneEditor {
    name: String,
    draft: SceneDraft,
    /// The draft as it was when it was opened, or last saved.
    saved: Option<SceneDraft>,
    /// Earlier drafts, for Undo.
    history: Vec<SceneDraft>,
    tool: Tool,
    /// Where the finger landed, and where it is.
    drag: Option<[Vec2; 2]>,
    tools_on_top: bool,
    /// Whether Leave has been pressed once with unsaved work. A second press leaves.
    is_leaving: bool,
}

impl SceneEditor {
    pub fn new(name: String, draft: SceneDraft) -> Self {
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

    /// Returns true when the operator leaves the editor.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        viewport: &Viewport,
        data: &OperatorData,
        actions: &mut Vec<OperatorAction>,
    ) -> bool {
        let before = self.draft.clone();
        let anchor = if self.tools_on_top { Align2::CENTER_TOP } else { Align2::CENTER_BOTTOM };
        let has_left =
            sheet(&ui.ctx().clone(), "editor", anchor, |ui| self.tools(ui, data, actions));
        self.canvas(ui, viewport);
        if self.draft != before {
            self.is_leaving = false;
            actions.push(OperatorAction::Preview(self.draft.clone()));
        }
        has_left
    }

    fn tools(
        &mut self,
        ui: &mut Ui,
        data: &OperatorData,
        actions: &mut Vec<OperatorAction>,
    ) -> bool {
        ui.set_width((ui.ctx().viewport_rect().width() - 70.0).min(1330.0));
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        data.fault.iter().for_each(|fault| warning(ui, fault));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().button_padding.x = 11.0;
            for (index, brush) in BRUSHES.iter().enumerate() {
                ui.selectable_value(&mut self.tool, Tool::Place(index), brush.name);
            }
        });
        let is_saved = self.saved.as_ref() == Some(&self.draft) && data.fault.is_none();
        let has_crowd = self.draft.items.iter().any(|piece| piece.kind == DraftItemKind::Crowd);
        let row = |ui: &mut Ui| {
            ui.selectable_value(&mut self.tool, Tool::Move, "Move");
            ui.selectable_value(&mut self.tool, Tool::Erase, "Erase");
            if ui.add_enabled(!self.history.is_empty(), egui::Button::new("Undo")).clicked() {
                self.draft = self.history.pop().unwrap_or_default();
            }
            self.tools_on_top ^=
                ui.button(if self.tools_on_top { "Tools down" } else { "Tools up" }).clicked();
            if ui.add_enabled(has_crowd && !is_saved, egui::Button::new("Save")).clicked() {
                actions.push(OperatorAction::Request(OperatorRequest::SaveScene {
                    name: self.name.clone(),
                    draft: self.draft.clone(),
                }));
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

    /// Follows a drag on the scene, and outlines what it would change.
    fn canvas(&mut self, ui: &mut Ui, viewport: &Viewport) {
        let screen = ui.ctx().viewport_rect();
        let response = ui.interact(screen, egui::Id::unique("canvas"), egui::Sense::drag());
        let on_ground = |at: egui::Pos2| {
            viewport
                .world_from_screen(Vec2::new(at.x / screen.width(), at.y / screen.height()))
                .clamp(Vec2::ZERO, DRAFT_SCENE_SIZE)
        };
        if let Some(at) = response.interact_pointer_pos().map(on_ground) {
            self.drag.get_or_insert([at; 2])[1] = at;
        }
        let outline = |rect: Rect, width: f32| {
            let [min, max] = [rect.min, rect.max].map(|corner| {
                screen.lerp_inside(egui::Vec2::from(viewport.screen_from_world(corner).to_array()))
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
                .items
                .iter()
                .filter(|_| !matches!(self.tool, Tool::Place(_)))
                .for_each(|piece| outline(piece.rect, 1.0));
        };
        let edited = self.edited(drag);
        edited
            .items
            .iter()
            .filter(|piece| !self.draft.items.contains(piece))
            .for_each(|piece| outline(piece.rect, 3.0));
        if !response.is_pointer_button_down_on() {
            self.drag = None;
            if edited != self.draft {
                self.history.push(std::mem::replace(&mut self.draft, edited));
            }
        }
    }

    /// The draft as it would be after this drag. Places snap to 20 cm, so that the saved file
    /// holds exactly what is shown.
    fn edited(&self, [from, to]: [Vec2; 2]) -> SceneDraft {
        let mut draft = self.draft.clone();
        let snapped = |at: Vec2| (at * 5.0).round() / 5.0;
        let rect = |index: usize| draft.items[index].rect;
        let area = |&index: &usize| rect(index).size().element_product();
        let under = (0..draft.items.len()).filter(|&index| rect(index).grown(0.7).contains(from));
        let smallest = under.min_by(|a, b| area(a).total_cmp(&area(b)));
        match (self.tool, smallest) {
            (Tool::Erase, Some(index)) => drop(draft.items.remove(index)),
            (Tool::Move, Some(index)) => {
                let rect = &mut draft.items[index].rect;
                *rect = Rect::centred(
                    (rect.centre() + snapped(to - from)).clamp(Vec2::ZERO, DRAFT_SCENE_SIZE),
                    rect.size(),
                );
            }
            (Tool::Place(index), _) if draft.items.len() < MAX_PIECES => {
                let Brush { kind, usual_size, .. } = BRUSHES[index];
                let size = if from.distance(to) < 1.0 {
                    usual_size
                } else {
                    (to - from).abs().max(Vec2::splat(0.6))
                };
                let size = match kind {
                    DraftItemKind::Crowd => {
                        Vec2::splat(size.element_product().sqrt().round().max(2.0))
                    }
                    DraftItemKind::RoundObstacle(_) => Vec2::splat(snapped(size).max_element()),
                    _ => snapped(size),
                };
                draft.items.push(DraftItem {
                    kind,
                    rect: Rect::centred(snapped(from.midpoint(to)), size),
                });
            }
            _ => {}
        }
        draft
    }
}
