//! One frame without a window.

use anyhow::Context;

use super::{Gpu, Lettering, Renderer, Shot};
use throng_formats::picture::Picture;

pub fn photograph(
    shot: &Shot<'_>,
    lettering: impl FnOnce() -> Lettering,
) -> anyhow::Result<Picture> {
    const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
    let gpu = Gpu::headless()?;
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    anyhow::ensure!(
        shot.size.max_element() <= gpu.largest_side(),
        "this graphics device draws at most {} pixels a side",
        gpu.largest_side()
    );
    let target = gpu.texture("picture", shot.size, FORMAT, usage, 1);
    Renderer::new(&gpu, FORMAT).draw(&gpu, &target, shot, lettering());

    let row = 4 * shot.size.x as usize;
    let padded = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
    let buffer = gpu.buffer("picture", padded * shot.size.y as usize, wgpu::BufferUsages::MAP_READ);
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(padded as u32),
        rows_per_image: None,
    };
    let mut encoder = gpu.device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(
        target.texture().as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        target.texture().size(),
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
    Ok(Picture {
        size: shot.size,
        pixels: bytes.chunks_exact(padded).flat_map(|line| &line[..row]).copied().collect(),
    })
}
