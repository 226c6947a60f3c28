//! Draws frames into pictures, without a window.

use anyhow::{Context, ensure};
use glam::UVec2;
use throng_formats::picture::Picture;

use super::frame_inputs::FrameInputs;
use super::gpu::Gpu;
use super::interface::UiPrimitives;
use super::renderer::Renderer;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// Keeps the device and the baked scenery from one picture to the next.
pub struct OffscreenRenderer {
    renderer: Renderer,
    gpu: Gpu,
}

impl OffscreenRenderer {
    pub fn open() -> anyhow::Result<Self> {
        let gpu = Gpu::headless()?;
        Ok(Self { renderer: Renderer::new(&gpu, FORMAT), gpu })
    }

    /// The renderer in `slot`, which is opened first if there is none.
    pub fn get_or_open(slot: &mut Option<Self>) -> anyhow::Result<&mut Self> {
        match slot {
            Some(renderer) => Ok(renderer),
            None => Ok(slot.insert(Self::open()?)),
        }
    }

    pub fn draw(
        &mut self,
        frame: &FrameInputs<'_>,
        interface: UiPrimitives,
    ) -> anyhow::Result<Picture> {
        let max_side = self.gpu.max_texture_side();
        ensure!(
            frame.size.max_element() <= max_side,
            "this graphics device draws at most {max_side} pixels a side"
        );
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let target = self.gpu.texture("picture", frame.size, FORMAT, usage, 1);
        self.renderer.draw(&self.gpu, &target, frame, interface);
        Ok(Picture { size: frame.size, pixels: self.read_back(target.texture(), frame.size)? })
    }

    /// Waits for the device, and returns the texture's pixels as RGBA bytes.
    fn read_back(&self, texture: &wgpu::Texture, size: UVec2) -> anyhow::Result<Vec<u8>> {
        let gpu = &self.gpu;
        let row = 4 * size.x as usize;
        let padded_row = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let length = padded_row * size.y as usize;
        ensure!(
            length as u64 <= gpu.device.limits().max_buffer_size,
            "this graphics device cannot hand back a picture of {} by {} pixels",
            size.x,
            size.y
        );
        let buffer = gpu.buffer("picture", length, wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(padded_row as u32),
            rows_per_image: None,
        };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        gpu.queue.submit([encoder.finish()]);
        // A failure to map shows when the range is asked for.
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        gpu.device
            .poll(wgpu::PollType::wait_indefinitely())
            .context("the graphics device did not finish the picture")?;
        let bytes = buffer
            .get_mapped_range(..)
            .context("cannot read the picture back from the graphics device")?;
        Ok(bytes.chunks_exact(padded_row).flat_map(|line| &line[..row]).copied().collect())
    }
}
