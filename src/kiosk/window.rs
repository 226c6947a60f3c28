//! The main thread: passes the window's input on, and draws the newest snapshot.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use glam::{UVec2, Vec2};
use throng_methods::touch::Phase;
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalPosition;
use winit::event::{ElementState, KeyEvent, MouseButton, TouchPhase, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::{Key, NamedKey};
use winit::window::WindowId;

use super::frontend::Frontend;
use super::quality_governor::QualityGovernor;
use super::screen::Screen;
use super::simulation_thread::{SimulationThread, TICK_PERIOD};
use super::status::{Status, StatusReporter};
use super::watchdog::Watchdog;
use crate::input::{InputThread, WindowInput};
use crate::render::{FrameInputs, Layers};
use crate::ui::Diagnostics;

/// The least time from one frame to the next, for displays that do not pace them.
const MIN_FRAME_INTERVAL: Duration = Duration::from_millis(8);
/// How often the loop wakes while the compositor withholds frames.
const IDLE_WAKE_INTERVAL: Duration = Duration::from_millis(100);

/// Starts the other threads.
type ThreadStarter = Box<dyn FnOnce() -> anyhow::Result<(InputThread, SimulationThread)>>;

/// What winit's event loop calls.
pub struct App {
    frontend: Frontend,
    windowed: bool,
    exit_after: Option<Duration>,
    /// Raised by a signal.
    stop: Arc<AtomicBool>,
    starter: Option<ThreadStarter>,
    running: Option<OpenWindow>,
    failure: Option<anyhow::Error>,
}

/// All that exists only while the window is open.
struct OpenWindow {
    screen: Screen,
    egui: egui_winit::State,
    input: InputThread,
    simulation: SimulationThread,
    /// The name of the graphics device.
    device: String,
    watchdog: Watchdog,
    status: StatusReporter,
    governor: QualityGovernor,
    /// Smoothed milliseconds from one frame to the next.
    frame_ms: f32,
    started: Instant,
    last_frame: Instant,
    next_frame: Instant,
}

impl App {
    pub fn new(
        frontend: Frontend,
        windowed: bool,
        exit_after: Option<Duration>,
        stop: Arc<AtomicBool>,
        starter: ThreadStarter,
    ) -> Self {
        Self {
            frontend,
            windowed,
            exit_after,
            stop,
            starter: Some(starter),
            running: None,
            failure: None,
        }
    }

    pub fn finish(self) -> anyhow::Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    fn start(&mut self, events: &ActiveEventLoop, starter: ThreadStarter) -> anyhow::Result<()> {
        let screen = Screen::open(events, self.windowed)?;
        let device = screen.gpu.adapter.get_info().name;
        tracing::info!("drawing with {device}");
        let egui = egui_winit::State::new(
            self.frontend.visitor_ui.context.clone(),
            egui::ViewportId::ROOT,
            &screen.window,
            None,
            None,
            None,
        );
        // A kiosk shows no cursor until someone clicks a mouse.
        screen.window.set_cursor_visible(self.windowed);
        let (input, simulation) = starter()?;
        let now = Instant::now();
        let heartbeats = simulation.heartbeats.iter().chain([&input.heartbeat]).cloned().collect();
        self.running = Some(OpenWindow {
            watchdog: Watchdog::new(heartbeats),
            status: StatusReporter::new(),
            governor: QualityGovernor::default(),
            screen,
            egui,
            input,
            simulation,
            device,
            frame_ms: 0.0,
            started: now,
            last_frame: now,
            next_frame: now,
        });
        Ok(())
    }

    fn fail_if(&mut self, events: &ActiveEventLoop, outcome: anyhow::Result<()>) {
        if let Err(error) = outcome {
            self.failure.get_or_insert(error);
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if let Some(starter) = self.starter.take() {
            let outcome = self.start(events, starter);
            self.fail_if(events, outcome);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(running) = &mut self.running else { return };
        // Whether egui wants a redraw is of no interest: there is always another frame.
        let _ = running.egui.on_window_event(&running.screen.window, &event);
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Destroyed => {
                self.fail_if(events, Err(anyhow::anyhow!("the window was destroyed")))
            }
            WindowEvent::RedrawRequested => {
                let outcome = running.draw(&mut self.frontend);
                self.fail_if(events, outcome);
            }
            WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key, state: ElementState::Pressed, repeat: false, .. },
                ..
            } => match logical_key {
                Key::Named(NamedKey::Escape) if self.frontend.operator.has_the_screen() => {
                    self.frontend.operator.toggle()
                }
                Key::Named(NamedKey::Escape)
                    if self.windowed || self.frontend.content.settings.pin.is_none() =>
                {
                    events.exit()
                }
                Key::Named(NamedKey::F1) => self.frontend.operator.toggle(),
                _ => {}
            },
            event => running.forward_input(&event),
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(running) = &mut self.running else { return };
        running.report_status(&self.frontend);
        let mut has_new_settings = false;
        for message in running.simulation.for_frontend.try_iter() {
            has_new_settings |= self.frontend.receive(message);
        }
        if has_new_settings {
            running.input.configure(&self.frontend.content.settings);
        }
        let now = Instant::now();
        let is_over = self.exit_after.is_some_and(|limit| now - running.started >= limit);
        if is_over || self.stop.load(Ordering::Relaxed) || !running.simulation.is_running() {
            events.exit();
        } else if !running.input.is_running() {
            self.fail_if(events, Err(anyhow::anyhow!("the input thread failed")));
        } else if now >= running.next_frame {
            running.screen.window.request_redraw();
            events.set_control_flow(ControlFlow::WaitUntil(now + IDLE_WAKE_INTERVAL));
        } else {
            events.set_control_flow(ControlFlow::WaitUntil(running.next_frame));
        }
    }

    /// The surface must go while the display is still connected.
    fn exiting(&mut self, events: &ActiveEventLoop) {
        if let Some(running) = self.running.take() {
            self.fail_if(events, running.simulation.stop());
        }
    }
}

impl OpenWindow {
    /// The event loop calls this even while no frames are drawn, so a monitor that sleeps is not
    /// taken for a hang.
    fn report_status(&mut self, frontend: &Frontend) {
        if !self.status.is_due() {
            return;
        }
        let published = self.simulation.newest();
        let line = self.status.report(&Status {
            panels: self.input.fingers().panel_count,
            is_asleep: frontend.is_asleep,
            visits_today: published.visits_today,
            donations_today: published.donations_today,
            fault: frontend.operator.fault.clone(),
            quality: self.governor.quality(),
        });
        self.watchdog.report(&line);
    }

    /// Sends the window's touches and the mouse to the input thread.
    fn forward_input(&mut self, event: &WindowEvent) {
        let size = self.screen.window.inner_size();
        let across = |at: PhysicalPosition<f64>| {
            Vec2::new(at.x as f32, at.y as f32)
                / UVec2::new(size.width, size.height).max(UVec2::ONE).as_vec2()
        };
        self.input.send(match *event {
            WindowEvent::Touch(touch) => {
                self.screen.window.set_cursor_visible(false);
                let phase = match touch.phase {
                    TouchPhase::Started => Phase::Down,
                    TouchPhase::Moved => Phase::Move,
                    TouchPhase::Ended => Phase::Up,
                    TouchPhase::Cancelled => Phase::Cancel,
                };
                WindowInput::Touch { id: touch.id, phase, position: across(touch.location) }
            }
            WindowEvent::CursorMoved { position, .. } => WindowInput::Cursor(across(position)),
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => {
                self.screen.window.set_cursor_visible(true);
                WindowInput::Button { pressed: state.is_pressed() }
            }
            WindowEvent::MouseInput { button: MouseButton::Right, state, .. } => {
                self.screen.window.set_cursor_visible(true);
                WindowInput::PalmButton { pressed: state.is_pressed() }
            }
            WindowEvent::ModifiersChanged(keys) => WindowInput::Modifiers {
                shift: keys.state().shift_key(),
                control: keys.state().control_key(),
            },
            WindowEvent::Focused(false) => WindowInput::FocusLost,
            _ => return,
        });
    }

    fn draw(&mut self, frontend: &mut Frontend) -> anyhow::Result<()> {
        let begun = Instant::now();
        let Some(frame) = self.screen.acquire()? else {
            self.next_frame = begun + IDLE_WAKE_INTERVAL;
            return Ok(());
        };
        let interval = (begun - self.last_frame).as_secs_f32();
        self.frame_ms += 0.1 * (1000.0 * interval - self.frame_ms);
        if !frontend.is_asleep {
            self.governor.count(interval, self.screen.period);
        }
        self.last_frame = begun;
        self.next_frame = begun + MIN_FRAME_INTERVAL;
        let size = UVec2::new(frame.texture.width(), frame.texture.height());

        // The fingers and the snapshot are read after the wait for the screen, to be as new as can be.
        let fingers = self.input.wait_for_fingers(MIN_FRAME_INTERVAL / 2);
        let published = self.simulation.newest();
        let snapshot = &published.snapshot;
        frontend.visitor_ui.fit(size, self.screen.window.scale_factor() as f32);
        let input = self.egui.take_egui_input(&self.screen.window);
        let diagnostics = Diagnostics {
            timings: published.timings,
            frame_ms: self.frame_ms,
            device: &self.device,
            fingers: &fingers.down,
        };
        frontend.check_opening_hours(snapshot, || jiff::ZonedDateTime::now().time());
        let between = published.due.elapsed().div_duration_f32(TICK_PERIOD).min(1.0);
        let frame_inputs = FrameInputs {
            snapshot,
            tick_fraction: between,
            fingers: &fingers.down,
            layers: Layers { quality: self.governor.quality(), ..frontend.layers(snapshot) },
            size,
        };
        let target = frame.texture.create_view(&Default::default());
        if frontend.is_asleep {
            // The panel must still see the keys and the time, so that F1 wakes the screen.
            frontend.operator.prepare_input(&mut { input }, &frontend.visitor_ui.context);
            self.screen.gpu.black_out(&target);
            self.next_frame = begun + IDLE_WAKE_INTERVAL;
        } else {
            let interface = frontend.lay_out(input, snapshot, &diagnostics);
            self.screen.renderer.draw(&self.screen.gpu, &target, &frame_inputs, interface);
        }
        self.status.count_frame();
        self.screen.window.pre_present_notify();
        self.screen.gpu.queue.present(frame);

        let panel = fingers.panel_size.unwrap_or(snapshot.viewport.panel);
        self.simulation.send(frontend.display_state(size, panel), frontend.take_messages());
        Ok(())
    }
}
