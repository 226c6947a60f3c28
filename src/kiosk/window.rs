//! The main thread: passes the window's input on, and draws the newest snapshot.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use glam::{UVec2, Vec2};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalPosition;
use winit::event::{ElementState, KeyEvent, MouseButton, TouchPhase, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::{Key, NamedKey};
use winit::window::WindowId;

use super::Front;
use super::governor::Governor;
use super::screen::Screen;
use super::service::{Service, Status};
use super::simulation::{PERIOD, Simulation};
use crate::input::{InputThread, WindowInput};
use crate::render::{Layers, Shot};
use crate::ui::Readings;
use throng_methods::touch::Phase;

/// The least time from one frame to the next, for displays that do not pace them.
const SHORTEST_FRAME: Duration = Duration::from_millis(8);
/// How often the loop wakes while the compositor withholds frames.
const HEARTBEAT: Duration = Duration::from_millis(100);

type Starter = Box<dyn FnOnce() -> anyhow::Result<(InputThread, Simulation)>>;

pub struct App {
    front: Front,
    windowed: bool,
    exit_after: Option<Duration>,
    stop: Arc<AtomicBool>,
    starter: Option<Starter>,
    running: Option<Running>,
    failure: Option<anyhow::Error>,
}

struct Running {
    screen: Screen,
    egui: egui_winit::State,
    input: InputThread,
    simulation: Simulation,
    device: String,
    service: Service,
    governor: Governor,
    /// Smoothed milliseconds from one frame to the next.
    frame_time: f32,
    started: Instant,
    last_frame: Instant,
    next_frame: Instant,
}

impl App {
    pub fn new(
        front: Front,
        windowed: bool,
        exit_after: Option<Duration>,
        stop: Arc<AtomicBool>,
        starter: Starter,
    ) -> Self {
        Self {
            front,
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

    fn start(&mut self, events: &ActiveEventLoop, starter: Starter) -> anyhow::Result<()> {
        let screen = Screen::open(events, self.windowed)?;
        let device = screen.gpu.adapter.get_info().name;
        tracing::info!("drawing with {device}");
        let egui = egui_winit::State::new(
            self.front.interface.context.clone(),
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
        let service =
            Service::new(simulation.pulses.iter().chain([&input.pulse]).cloned().collect());
        self.running = Some(Running {
            service,
            governor: Governor::default(),
            screen,
            egui,
            input,
            simulation,
            device,
            frame_time: 0.0,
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
                let outcome = running.draw(&mut self.front);
                self.fail_if(events, outcome);
            }
            WindowEvent::KeyboardInput {
                event: KeyEvent { logical_key, state: ElementState::Pressed, repeat: false, .. },
                ..
            } => match logical_key {
                Key::Named(NamedKey::Escape) if self.front.operator.has_the_screen() => {
                    self.front.operator.toggle()
                }
                Key::Named(NamedKey::Escape)
                    if self.windowed || self.front.programme.settings.pin.is_none() =>
                {
                    events.exit()
                }
                Key::Named(NamedKey::F1) => self.front.operator.toggle(),
                _ => {}
            },

            event => running.pass_on(&event),
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(running) = &mut self.running else { return };
        running.service.report(|| {
            let (visits_today, donations_today) = running.simulation.newest().counts;
            let (is_resting, fault) = (self.front.is_resting, self.front.operator.fault.clone());
            Status {
                panels: running.input.fingers().panels,
                is_resting,
                visits_today,
                donations_today,
                fault,
                quality: running.governor.quality(),
            }
        });
        if running
            .simulation
            .news
            .try_iter()
            .fold(false, |changed, news| self.front.hear(news) | changed)
        {
            running.input.configure(&self.front.programme.settings);
        }
        let now = Instant::now();
        let is_over = self.exit_after.is_some_and(|limit| now - running.started >= limit);
        if is_over || self.stop.load(Ordering::Relaxed) || !running.simulation.is_running() {
            events.exit();
        } else if !running.input.is_running() {
            self.fail_if(events, Err(anyhow::anyhow!("the input thread failed")));
        } else if now >= running.next_frame {
            running.screen.window.request_redraw();
            events.set_control_flow(ControlFlow::WaitUntil(now + HEARTBEAT));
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

impl Running {
    fn pass_on(&mut self, event: &WindowEvent) {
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
            WindowEvent::ModifiersChanged(keys) => WindowInput::Modifiers {
                shift: keys.state().shift_key(),
                control: keys.state().control_key(),
            },
            WindowEvent::Focused(false) => WindowInput::Lost,
            _ => return,
        });
    }

    fn draw(&mut self, front: &mut Front) -> anyhow::Result<()> {
        let begun = Instant::now();
        let Some(frame) = self.screen.acquire()? else {
            self.next_frame = begun + HEARTBEAT;
            return Ok(());
        };
        let interval = (begun - self.last_frame).as_secs_f32();
        self.frame_time += 0.1 * (1000.0 * interval - self.frame_time);
        if !front.is_resting {
            self.governor.count(interval, self.screen.period);
        }
        (self.last_frame, self.next_frame) = (begun, begun + SHORTEST_FRAME);
        let size = UVec2::new(frame.texture.width(), frame.texture.height());

        // Read after the wait for the screen, so that the frame has the latest of both.
        let (fingers, published) =
            (self.input.fingers_within(SHORTEST_FRAME / 2), self.simulation.newest());
        let snapshot = &published.snapshot;
        front.interface.fit(size, self.screen.window.scale_factor() as f32);
        let input = self.egui.take_egui_input(&self.screen.window);
        let readings = Readings {
            timings: published.timings,
            frame_time: self.frame_time,
            device: &self.device,
            fingers: &fingers.down,
        };
        front.mind_the_hours(snapshot, || jiff::ZonedDateTime::now().time());
        let between = published.at.elapsed().div_duration_f32(PERIOD).min(1.0);
        let shot = Shot {
            snapshot,
            between,
            fingers: &fingers.down,
            layers: Layers { quality: self.governor.quality(), ..front.layers(snapshot) },
            size,
        };
        let target = frame.texture.create_view(&Default::default());
        if front.is_resting {
            front.operator.feed(&mut { input }, &front.interface.context);
            self.screen.gpu.black_out(&target);
            self.next_frame = begun + HEARTBEAT;
        } else {
            let lettering = front.frame(input, snapshot, &readings);
            self.screen.renderer.draw(&self.screen.gpu, &target, &shot, lettering);
        }
        self.service.count_frame();
        self.screen.window.pre_present_notify();
        self.screen.gpu.queue.present(frame);

        let panel = fingers.size.unwrap_or(snapshot.stage.panel);
        let (view, acts) = front.post(size, panel);
        self.simulation.tell(view, acts);
        Ok(())
    }
}
