//! A pen draws with egui in a coordinate frame of its own, which can be moved, turned and scaled.
//! So the same drawing code serves every edge of a table.

use std::sync::Arc;

use egui::epaint::{RectShape, TextShape};
use egui::{Align, Color32, FontFamily, FontId, Galley, Painter, Pos2, Stroke};
use glam::Vec2;
use strum::{IntoStaticStr, VariantArray};
use throng_exhibit::Viewport;
use throng_methods::geometry::Rect;

/// The colours of the visitors' interface.
#[derive(Clone, Copy)]
pub struct Theme {
    pub ink: Color32,
    pub paper: Color32,
    pub accent: Color32,
    /// Whether paper has a rim of ink.
    is_outlined: bool,
}

impl Theme {
    pub const HIGH_CONTRAST: Self = Self {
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

/// A typeface.
#[derive(Clone, Copy, IntoStaticStr, VariantArray)]
pub enum Face {
    Plain,
    Bold,
    Code,
}

impl Face {
    /// The name of its font family in egui.
    pub fn name(self) -> &'static str {
        self.into()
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
pub struct TextBlock {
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
    pub fn on_ground(painter: &'a Painter, viewport: &Viewport, theme: Theme) -> Self {
        let scale = painter.ctx().viewport_rect().width() / viewport.ground.size().x;
        Self { theme, painter, centre: -viewport.ground.min * scale, axis: Vec2::X * scale }
    }

    /// Calls `draw` with a pen that is partly transparent.
    pub fn faded(self, opacity: f32, draw: impl FnOnce(Pen<'_>)) {
        let mut painter = self.painter.clone();
        painter.multiply_opacity(opacity);
        draw(Pen { painter: &painter, ..self });
    }

    /// A pen for a frame inside this one. `origin` and the x `axis` are in this pen's units.
    pub fn within(self, origin: Vec2, axis: Vec2) -> Self {
        Self {
            centre: self.centre + self.axis.rotate(origin),
            axis: self.axis.rotate(axis),
            ..self
        }
    }

    /// This works only in a frame that is turned by a multiple of 90 degrees.
    pub fn rounded_rect(&self, rect: Rect, rounding: f32, colour: Color32) {
        self.painter.rect_filled(self.rect(rect), rounding * self.axis.length(), colour);
    }

    /// The soft shadow of a rectangle that lies `height` above the ground. It falls the same way
    /// as the people's shadows.
    pub fn shadow(&self, rect: Rect, rounding: f32, height: f32) {
        let scale = self.axis.length();
        let cast = self.rect(rect).translate(egui::vec2(0.2, 0.24) * height * scale);
        let colour = Color32::from_rgba_unmultiplied(50, 45, 90, 70);
        let shape = RectShape::filled(cast, rounding * scale, colour);
        self.painter.add(shape.with_blur_width(height * scale));
    }

    /// A sheet of paper that lies `height` above the ground, with its shadow.
    pub fn paper(&self, rect: Rect, rounding: f32, height: f32) {
        self.shadow(rect, rounding, height);
        if self.theme.is_outlined {
            self.rounded_rect(rect.grown(0.25 * height), rounding + 0.25 * height, self.theme.ink);
        }
        self.rounded_rect(rect, rounding, self.theme.paper);
    }

    /// Fills any simple polygon. Its edge is not antialiased, so draw an outline over it.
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

    /// Lays out text, wrapped at `width`. The size is rounded to whole points, because a size that
    /// eases would otherwise fill the font atlas.
    pub fn lay_out(
        &self,
        text: &str,
        face: Face,
        size: f32,
        width: f32,
        align: Align,
    ) -> TextBlock {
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
        TextBlock { size: Vec2::new(galley.size().x, galley.size().y) / scale, galley }
    }

    /// Lays out one line, which shrinks if it is longer than `room`.
    pub fn fit(&self, text: &str, face: Face, size: f32, room: f32) -> TextBlock {
        let at = |size: f32| self.lay_out(text, face, size, f32::INFINITY, Align::Min);
        at(size * (room / at(size).size.x).min(1.0))
    }

    pub fn write(&self, block: &TextBlock, top_left: Vec2, colour: Color32) {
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
