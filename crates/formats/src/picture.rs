//! Reads and writes PNG files.

use std::io::Write;
use std::path::Path;

use glam::UVec2;

use crate::atomic_file::AtomicFile;
use crate::text::{FileError, SizeLimit, read_bytes};

const MAX_SIDE_PX: u32 = 8192;

/// An image in memory.
pub struct Picture {
    pub size: UVec2,
    /// One byte each of red, green, blue and alpha for every pixel, row by row from the top.
    pub pixels: Vec<u8>,
}

impl Picture {
    /// Reads a PNG of any colour type and depth.
    pub(crate) fn load(path: &Path) -> Result<Self, FileError> {
        let failed = |error: png::DecodingError| {
            FileError::whole_file(path.display(), format!("not a readable PNG picture: {error}"))
        };
        let mut decoder =
            png::Decoder::new(std::io::Cursor::new(read_bytes(path, SizeLimit::PICTURE)?));
        decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
        let mut reader = decoder.read_info().map_err(failed)?;
        let length = reader
            .output_buffer_size()
            .filter(|_| UVec2::from(reader.info().size()).max_element() <= MAX_SIDE_PX);
        let too_large = || {
            FileError::whole_file(
                path.display(),
                format!("past the limit of {MAX_SIDE_PX} pixels a side"),
            )
        };
        let mut pixels = vec![0; length.ok_or_else(too_large)?];
        let frame = reader.next_frame(&mut pixels).map_err(failed)?;
        pixels.truncate(frame.buffer_size());
        if frame.color_type == png::ColorType::GrayscaleAlpha {
            pixels = pixels
                .chunks_exact(2)
                .flat_map(|pixel| [pixel[0], pixel[0], pixel[0], pixel[1]])
                .collect();
        }
        Ok(Self { size: UVec2::new(frame.width, frame.height), pixels })
    }

    /// Writes a PNG without the alpha channel.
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
        let mut file = AtomicFile::public_or_device(path)?;
        file.write_all(&bytes).map_err(|error| failed(&error))?;
        file.commit()
    }
}
