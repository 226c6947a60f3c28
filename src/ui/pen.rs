//! Drawing in a frame of one's own, so that the same code faces any edge of a table.

use std::sync::Arc;

use egui::epaint::{RectShape, TextShape};
use egui::{Align, Color32, FontFamily, FontId, Galley, Painter, Pos2, Stroke};
use glam::Vec2;

use throng_exhibit::Stage;
use throng_methods::geometry::Rect;

#[derive(Clone, Copy)]
pub struct Theme {
    pub ink: Color32,
    pub paper: Color32,
    pub accent: Color32,
    /// Whether paper has a rim of ink.
    is_outlined: bool,
}

impl Theme {
    pub const STARK: Self = Self {
        ink: Color32::BLACK,
        paper: Color32::WHITE,
        accent: Color32::from_rgb(0xa8, 0x1c, 0x00),
        is_outlined: true,
    };
}

impl Default for Theme {
    fn default() -> Self {
        Self {
            ink: Color32::from_rgb(0x30, 0x32, 0x46),
            paper: Color32::from_rgb(0xfb, 0xf3, 0xe3),
            accent: Color32::from_rgb(0xd9, 0x4f, 0x30),
            is_outlined: false,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Face {
    Plain,
    Bold,
    Code,
}

impl Face {
    pub const ALL: [Self; 3] = [Self::Plain, Self::Bold, Self::Code];

    pub fn name(self) -> &'static str {
        ["plain", "bold", "code"][self as usize]
    }

    pub fn font(self) -> &'static [u8] {
        match self {
            Self::Plain => dejavu::sans::regular(),
            Self::Bold => dejavu::sans::bold(),
            Self::Code => dejavu::sans_mono::bold(),
        }
    }
}

/// Text that has been laid out. `size` is in the pen's units.
pub struct Block {
    galley: Arc<Galley>,
    pub size: Vec2,
}

#[derive(Clone, Copy)]
pub struct Pen<'a> {
    pub theme: Theme,
    painter: &'a Painter,
    /// Where the frame's origin is, and its x axis, in points.
    centre: Vec2,
    axis: Vec2,
}

impl<'a> Pen<'a> {
    /// A pen whose units are metres of the ground.
    pub fn on_ground(painter: &'a Painter, stage: &Stage, theme: Theme) -> Self {
        let scale = painter.ctx().viewport_rect().width() / stage.view.size().x;
        Self { theme, painter, centre: -stage.view.min * scale, axis: Vec2::X * scale }
    }

    /// Draws what is only partly there.
    pub fn faded(self, opacity: f32, draw: impl FnOnce(Pen<'_>)) {
        let mut painter = self.painter.clone();
        painter.multiply_opacity(opacity);
        draw(Pen { painter: &painter, ..self });
    }

    /// A frame inside this one, with its origin and its x axis.
    pub fn within(self, origin: Vec2, axis: Vec2) -> Self {
        Self {
            centre: self.centre + self.axis.rotate(origin),
            axis: self.axis.rotate(axis),
            ..self
        }
    }

    /// Turned by quarters only.
    pub fn slab(&self, rect: Rect, rounding: f32, colour: Color32) {
        self.painter.rect_filled(self.rect(rect), rounding * self.axis.length(), colour);
    }

    /// The soft shadow of a slab that lies `height` above the ground. It falls as the sun's does.
    pub fn shadow(&self, rect: Rect, rounding: f32, height: f32) {
        let scale = self.axis.length();
        let cast = self.rect(rect).translate(egui::vec2(0.2, 0.24) * height * scale);
        let colour = Color32::from_rgba_unmultiplied(50, 45, 90, 70);
        let shape = RectShape::filled(cast, rounding * scale, colour);
        self.painter.add(shape.with_blur_width(height * scale));
    }

    /// A sheet that lies `height` above the ground.
    pub fn paper(&self, rect: Rect, rounding: f32, height: f32) {
        self.shadow(rect, rounding, height);
        if self.theme.is_outlined {
            self.slab(rect.grown(0.25 * height), rounding + 0.25 * height, self.theme.ink);
        }
        self.slab(rect, rounding, self.theme.paper);
    }

    /// Any simple polygon. Its edge is not smoothed, so it wants an outline.
    pub fn fill(&self, corners: &[Vec2], colour: Color32) {
        let mut mesh = egui::Mesh::default();
        corners.iter().for_each(|&corner| mesh.colored_vertex(self.point(corner), colour));
        let triangles =
            earcutr::earcut(bytemuck::cast_slice::<Vec2, f32>(corners), &[], 2).unwrap_or_default();
        mesh.indices = triangles.into_iter().map(|index| index as u32).collect();
        self.painter.add(mesh);
    }

    pub fn dot(&self, centre: Vec2, radius: f32, colour: Color32) {
        self.painter.circle_filled(self.point(centre), radius * self.axis.length(), colour);
    }

    pub fn line(&self, points: impl IntoIterator<Item = Vec2>, width: f32, colour: Color32) {
        let points = points.into_iter().map(|point| self.point(point)).collect();
        self.painter.line(points, Stroke::new(width * self.axis.length(), colour));
    }

    pub fn outline(&self, corners: impl IntoIterator<Item = Vec2>, width: f32, colour: Color32) {
        let corners = corners.into_iter().map(|corner| self.point(corner)).collect();
        let stroke = Stroke::new(width * self.axis.length(), colour);
        self.painter.add(egui::Shape::closed_line(corners, stroke));
    }

    /// Wrapped at `width`. Sizes are whole points, or easing would fill the font atlas.
    pub fn lay_out(
        &self,
        text: &str,
        (face, size): (Face, f32),
        width: f32,
        align: Align,
    ) -> Block {
        let scale = self.axis.length();
        let font =
            FontId::new((size * scale).floor().max(1.0), FontFamily::Name(face.name().into()));
        let line_height = Some((1.3 * font.size).round());
        let mut job =
            egui::text::LayoutJob::simple(text.into(), font, Color32::PLACEHOLDER, width * scale);
        job.halign = align;
        if matches!(face, Face::Plain) {
            job.sections.iter_mut().for_each(|section| section.format.line_height = line_height);
        }
        let galley = self.painter.layout_job(job);
        Block { size: Vec2::new(galley.size().x, galley.size().y) / scale, galley }
    }

    /// One line, which shrinks if it is longer than `room`.
    pub fn fit(&self, text: &str, (face, size): (Face, f32), room: f32) -> Block {
        let at = |size: f32| self.lay_out(text, (face, size), f32::INFINITY, Align::Min);
        at(size * (room / at(size).size.x).min(1.0))
    }

    pub fn write(&self, block: &Block, top_left: Vec2, colour: Color32) {
        let anchor = top_left - Vec2::X * block.galley.rect.min.x / self.axis.length();
        let text = TextShape::new(self.point(anchor), Arc::clone(&block.galley), colour);
        self.painter.add(text.with_angle(self.axis.to_angle()));
    }

    fn rect(&self, rect: Rect) -> egui::Rect {
        egui::Rect::from_two_pos(self.point(rect.min), self.point(rect.max))
    }

    fn point(&self, local: Vec2) -> Pos2 {
        (self.centre + self.axis.rotate(local)).to_array().into()
    }
}
