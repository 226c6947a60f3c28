//! The window, and the surface in it that frames are drawn to.

use std::sync::Arc;

use anyhow::Context;
use glam::UVec2;
use winit::dpi::PhysicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

use crate::render::{Gpu, Renderer};

pub struct Screen {
    pub window: Arc<Window>,
    pub gpu: Gpu,
    pub renderer: Renderer,
    /// Seconds between the monitor's refreshes, or 0 if it does not say.
    pub period: f32,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
}

impl Screen {
    pub fn open(events: &ActiveEventLoop, windowed: bool) -> anyhow::Result<Self> {
        let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
        let whole = monitor
            .map(|monitor| monitor.size())
            .filter(|size| size.width > 0)
            .unwrap_or(PhysicalSize::new(1920, 1080));
        let attributes = Window::default_attributes().with_title("Throng");
        let attributes = if windowed {
            let width = whole.width.min(1280);
            attributes.with_inner_size(PhysicalSize::new(width, width * 9 / 16))
        } else {
            // Without a window manager nobody grants full screen, so the size is asked for too.
            attributes
                .with_inner_size(whole)
                .with_decorations(false)
                .with_fullscreen(Some(Fullscreen::Borderless(None)))
        };
        let window = Arc::new(events.create_window(attributes).context("cannot open a window")?);
        let instance = Gpu::instance(wgpu::InstanceDescriptor::new_with_display_handle(Box::new(
            events.owned_display_handle(),
        )));
        let surface = instance
            .create_surface(Arc::clone(&window))
            .context("cannot draw in the window; install the package mesa-vulkan-drivers")?;
        let gpu = Gpu::open(&instance, Some(&surface))?;
        let mut configuration = surface
            .get_default_config(&gpu.adapter, 1, 1)
            .context("the graphics device cannot draw in this window")?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        // The renderer writes colours as they are, so the format must not be an sRGB one.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        configuration.format = plain
            .into_iter()
            .find(|format| formats.contains(format))
            .unwrap_or(configuration.format);
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        // A queued frame would put the ring behind the finger.
        configuration.desired_maximum_frame_latency = 1;
        let renderer = Renderer::new(&gpu, configuration.format);
        Ok(Self {
            period: 0.0,
            window,
            gpu,
            renderer,
            instance,
            surface,
            configuration,
            is_configured: false,
        })
    }

    /// In pixels, and no more than the graphics device can draw.
    pub fn size(&self) -> UVec2 {
        let size = self.window.inner_size();
        UVec2::new(size.width, size.height)
            .clamp(UVec2::ONE, UVec2::splat(self.gpu.max_texture_side()))
    }

    /// The texture for the next frame. `None` while the screen cannot take one.
    pub fn acquire(&mut self) -> anyhow::Result<Option<wgpu::SurfaceTexture>> {
        self.gpu.check()?;
        let size = self.size();
        if !self.is_configured
            || size != UVec2::new(self.configuration.width, self.configuration.height)
        {
            (self.configuration.width, self.configuration.height) = size.into();
            self.surface.configure(&self.gpu.device, &self.configuration);
            self.is_configured = true;
            let rate =
                self.window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
            self.period =
                rate.filter(|&rate| rate > 10_000).map_or(0.0, |rate| 1000.0 / rate as f32);
        }
        match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(frame) => return Ok(Some(frame)),
            wgpu::CurrentSurfaceTexture::Suboptimal(frame) => {
                self.is_configured = false;
                return Ok(Some(frame));
            }
            wgpu::CurrentSurfaceTexture::Timeout | wgpu::CurrentSurfaceTexture::Occluded => {}
            wgpu::CurrentSurfaceTexture::Outdated | wgpu::CurrentSurfaceTexture::Validation => {
                self.is_configured = false
            }
            wgpu::CurrentSurfaceTexture::Lost => {
                self.surface = self
                    .instance
                    .create_surface(Arc::clone(&self.window))
                    .context("the window's surface was lost")?;
                self.is_configured = false;
            }
        }
        Ok(None)
    }
}
