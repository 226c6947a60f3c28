//! The clean-up settings in the units that the rules work in.

use glam::Vec2;
use throng_formats::settings::CleanupSettings;
use throng_methods::touch::PanelSize;

/// The clean-up settings for one panel.
pub struct CleanupThresholds {
    /// How long a contact must last before it is passed on.
    pub flicker_seconds: f64,
    /// How long after it vanishes a contact may return.
    pub dropout_seconds: f64,
    /// How long a contact may stay in one place before it is cancelled.
    pub stuck_seconds: f64,
    /// How far a resting finger must move before it is followed.
    pub jitter_mm: f32,
    /// The width above which a contact is a palm.
    pub palm_mm: f32,
    panel_size_mm: Vec2,
}

impl CleanupThresholds {
    pub fn new(settings: &CleanupSettings, size: PanelSize) -> Self {
        Self {
            flicker_seconds: f64::from(settings.flicker_ms) / 1000.0,
            dropout_seconds: f64::from(settings.dropout_ms) / 1000.0,
            stuck_seconds: f64::from(settings.stuck_seconds),
            jitter_mm: settings.jitter_mm,
            palm_mm: settings.palm_mm,
            panel_size_mm: size.millimetres(),
        }
    }

    /// Measures the distance between two positions that run from 0 to 1 across the panel.
    pub fn distance_mm(&self, a: Vec2, b: Vec2) -> f32 {
        ((a - b) * self.panel_size_mm).length()
    }
}
