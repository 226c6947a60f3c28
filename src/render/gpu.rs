//! The graphics device, and the textures and buffers that the passes make on it.

use std::sync::{Arc, OnceLock};

use anyhow::Context;
use bytemuck::Pod;
use glam::UVec2;
use half::slice::{HalfBitsSliceExt, HalfFloatSliceExt};

pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Why the device has gone, if it has.
    lost: Arc<OnceLock<String>>,
}

impl Gpu {
    /// `WGPU_BACKEND=gl` or `vulkan` in the environment overrides the choice.
    pub fn instance(descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        wgpu::Instance::new(
            wgpu::InstanceDescriptor { flags: wgpu::InstanceFlags::empty(), ..descriptor }
                .with_env(),
        )
    }

    pub fn open(
        instance: &wgpu::Instance,
        surface: Option<&wgpu::Surface<'_>>,
    ) -> anyhow::Result<Self> {
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            compatible_surface: surface,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))
            .context("no graphics driver can draw here; install the package mesa-vulkan-drivers")?;
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: wgpu::Limits::downlevel_webgl2_defaults()
                .using_resolution(adapter.limits()),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .with_context(|| {
                format!("cannot open the graphics device {}", adapter.get_info().name)
            })?;
        let lost = Arc::new(OnceLock::new());
        let cause = Arc::clone(&lost);
        device.set_device_lost_callback(move |reason, message| {
            drop(cause.set(format!("{reason:?} {message}")))
        });
        Ok(Self { adapter, device, queue, lost })
    }

    pub fn headless() -> anyhow::Result<Self> {
        Self::open(&Self::instance(wgpu::InstanceDescriptor::new_without_display_handle()), None)
    }

    /// Fails once the device is lost. Nothing that was made on it is of use after that.
    pub fn check(&self) -> anyhow::Result<()> {
        self.lost
            .get()
            .map_or(Ok(()), |cause| anyhow::bail!("the graphics device was lost: {cause}"))
    }

    pub fn black_out(&self, view: &wgpu::TextureView) {
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
            store: wgpu::StoreOp::Store,
        };
        let target =
            wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        drop(encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(target)],
            ..Default::default()
        }));
        self.queue.submit([encoder.finish()]);
    }

    pub fn max_texture_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    pub fn texture(
        &self,
        label: &str,
        size: UVec2,
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
        samples: u32,
    ) -> wgpu::TextureView {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        });
        texture.create_view(&Default::default())
    }

    /// Fills whole rows of a half-float texture, starting at `first_row`.
    pub fn write_rows<const CHANNELS: usize>(
        &self,
        view: &wgpu::TextureView,
        first_row: u32,
        texels: impl Iterator<Item = [f32; CHANNELS]>,
    ) {
        let texels: Vec<[f32; CHANNELS]> = texels.collect();
        let mut bits = vec![0_u16; CHANNELS * texels.len()];
        bits.reinterpret_cast_mut::<half::f16>().convert_from_f32_slice(texels.as_flattened());
        let width = view.texture().width();
        let row = width * CHANNELS as u32;
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x: 0, y: first_row, z: 0 },
                ..view.texture().as_image_copy()
            },
            bytemuck::cast_slice(&bits),
            wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(2 * row),
                rows_per_image: None,
            },
            wgpu::Extent3d { width, height: bits.len() as u32 / row, depth_or_array_layers: 1 },
        );
    }

    pub fn buffer(&self, label: &str, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: bytes.max(16) as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn filled_buffer<T: Pod>(
        &self,
        label: &str,
        items: &[T],
        usage: wgpu::BufferUsages,
    ) -> wgpu::Buffer {
        let buffer = self.buffer(label, size_of_val(items), usage);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        buffer
    }
}

/// Instances that are written anew every frame, in a buffer that only grows.
pub struct Instances<T> {
    pub items: Vec<T>,
    label: &'static str,
    buffer: wgpu::Buffer,
}

impl<T: Pod> Instances<T> {
    pub fn new(gpu: &Gpu, label: &'static str) -> Self {
        Self { items: Vec::new(), label, buffer: gpu.buffer(label, 0, wgpu::BufferUsages::VERTEX) }
    }

    pub fn upload(&mut self, gpu: &Gpu) {
        self.items.truncate(gpu.device.limits().max_buffer_size as usize / 2 / size_of::<T>());
        let bytes: &[u8] = bytemuck::cast_slice(&self.items);
        if bytes.len() as u64 > self.buffer.size() {
            self.buffer =
                gpu.buffer(self.label, bytes.len().next_power_of_two(), wgpu::BufferUsages::VERTEX);
        }
        gpu.queue.write_buffer(&self.buffer, 0, bytes);
    }

    /// Binds the buffer, and returns the instances to draw.
    pub fn bind(&self, pass: &mut wgpu::RenderPass<'_>, slot: u32) -> std::ops::Range<u32> {
        pass.set_vertex_buffer(slot, self.buffer.slice(..));
        0..self.items.len() as u32
    }
}
