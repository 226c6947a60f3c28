//! PNG files.

use std::path::Path;

use glam::UVec2;

use super::text::FileError;

pub struct Picture {
    pub size: UVec2,
    /// Red, green, blue and alpha, row by row.
    pub pixels: Vec<u8>,
}

impl Picture {
    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        let failed = |error: &dyn std::error::Error| FileError::unwritable(path.display(), error);
        let colours: Vec<u8> =
            self.pixels.chunks_exact(4).flat_map(|pixel| &pixel[..3]).copied().collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size.x, self.size.y);
        encoder.set_color(png::ColorType::Rgb);
        let written = encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&colours).and(writer.finish()));
        written.map_err(|error| failed(&error))?;
        std::fs::write(path, bytes).map_err(|error| failed(&error))
    }
}
