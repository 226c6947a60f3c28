//! Turns the window system's touches and mouse into contacts. Its touches are used only while no
//! panel is read directly.
//!
//! Shift-click leaves a finger down until Shift is let go. Ctrl-drag adds a second finger that
//! mirrors the first, for pinching and turning. The right button lays down a palm.

use glam::Vec2;
use throng_methods::touch::{PalmShape, Phase, Touch, TouchId};

/// A click this soon after a real finger is taken for the window system's copy of that finger.
const EMULATED_CLICK_SECONDS: f64 = 0.3;
/// The offset from the cursor to the point about which Ctrl-drag mirrors its second finger.
const MIRROR_PIVOT_OFFSET: Vec2 = Vec2::new(-0.04, 0.0);

/// An event from the window system. Positions run from 0 to 1 across the window.
#[derive(Clone, Copy, Debug)]
pub enum WindowInput {
    /// A finger on the window. The window system reuses its ids.
    Touch {
        id: u64,
        phase: Phase,
        position: Vec2,
    },
    /// The mouse has moved to this position.
    Cursor(Vec2),
    /// The left mouse button has gone down or up.
    Button {
        pressed: bool,
    },
    /// The right mouse button has gone down or up.
    PalmButton {
        pressed: bool,
    },
    Modifiers {
        shift: bool,
        control: bool,
    },
    /// The window has lost the focus, and will not be told when the fingers lift.
    FocusLost,
}

/// The state of the window's fingers, the mouse and the modifier keys.
#[derive(Default)]
pub struct WindowPointers {
    fingers: Vec<WindowFinger>,
    mouse_fingers: Vec<MouseFinger>,
    cursor: Vec2,
    shift: bool,
    control: bool,
    /// When a real finger was last reported, by the window or by a panel.
    last_finger_at: Option<f64>,
    last_even_id: TouchId,
}

struct WindowFinger {
    /// The window system's id for the finger.
    window_id: u64,
    latest: Touch,
}

/// A finger that the mouse stands in for.
struct MouseFinger {
    role: MouseRole,
    latest: Touch,
}

/// How a mouse finger follows the cursor.
#[derive(Clone, Copy, PartialEq)]
enum MouseRole {
    Cursor,
    MirroredAbout(Vec2),
    /// It was left down by a Shift-click, and does not move.
    Parked,
}

impl WindowPointers {
    /// Appends the touches that `input` causes to `out`. With `has_panel` the window's touches are
    /// ignored, because they can only be copies of the panel's.
    pub fn handle(&mut self, input: WindowInput, time: f64, has_panel: bool, out: &mut Vec<Touch>) {
        match input {
            WindowInput::Touch { id, phase, position } => {
                self.note_real_finger(time, out);
                if !has_panel {
                    self.handle_touch(
                        id,
                        Touch {
                            time,
                            id: 0,
                            phase,
                            position: clamp_to_window(position),
                            palm: None,
                        },
                        out,
                    );
                }
            }
            WindowInput::Cursor(position) => self.drag(position, time, out),
            WindowInput::Button { pressed: true } => self.press(time, None, out),
            WindowInput::PalmButton { pressed: true } => {
                self.press(time, Some(PalmShape::TYPICAL), out)
            }
            WindowInput::Button { pressed: false } | WindowInput::PalmButton { pressed: false }
                if self.shift =>
            {
                for finger in &mut self.mouse_fingers {
                    finger.role = MouseRole::Parked;
                }
            }
            WindowInput::Button { pressed: false } | WindowInput::PalmButton { pressed: false } => {
                self.end_mouse_fingers(time, Phase::Up, |_| true, out)
            }
            WindowInput::Modifiers { shift, control } => {
                self.shift = shift;
                self.control = control;
                self.end_mouse_fingers(
                    time,
                    Phase::Up,
                    |role| !shift && role == MouseRole::Parked,
                    out,
                );
            }
            WindowInput::FocusLost => self.cancel_all(time, out),
        }
    }

    /// Cancels the mouse's fingers, which give way to real ones.
    pub fn note_real_finger(&mut self, time: f64, out: &mut Vec<Touch>) {
        self.last_finger_at = Some(time);
        self.end_mouse_fingers(time, Phase::Cancel, |_| true, out);
    }

    pub fn cancel_all(&mut self, time: f64, out: &mut Vec<Touch>) {
        for finger in self.fingers.drain(..) {
            out.push(Touch { time, phase: Phase::Cancel, ..finger.latest });
        }
        self.end_mouse_fingers(time, Phase::Cancel, |_| true, out);
    }

    /// Whether a contact is the mouse's, and so needs no clean-up.
    pub fn is_mouse(id: TouchId) -> bool {
        id % 2 == 1
    }

    /// The mouse's contacts get odd ids, and the window's even ones.
    fn next_id(&mut self, is_mouse: bool) -> TouchId {
        self.last_even_id += 2;
        self.last_even_id + TouchId::from(is_mouse)
    }

    fn handle_touch(&mut self, window_id: u64, touch: Touch, out: &mut Vec<Touch>) {
        let existing = self.fingers.iter().position(|finger| finger.window_id == window_id);
        let previous = existing.map(|index| self.fingers.remove(index).latest);
        let touch = match (touch.phase, previous) {
            (Phase::Down, _) => {
                // The id is being reused although its last contact never ended.
                if let Some(last) = previous {
                    out.push(Touch { time: touch.time, phase: Phase::Cancel, ..last });
                }
                Touch { id: self.next_id(false), ..touch }
            }
            (_, Some(last)) => Touch { id: last.id, ..touch },
            (_, None) => return,
        };
        if !touch.phase.is_end() {
            self.fingers.push(WindowFinger { window_id, latest: touch });
        }
        out.push(touch);
    }

    fn press(&mut self, time: f64, palm: Option<PalmShape>, out: &mut Vec<Touch>) {
        if !self.fingers.is_empty()
            || self.last_finger_at.is_some_and(|last| time - last < EMULATED_CLICK_SECONDS)
        {
            return;
        }
        self.end_mouse_fingers(time, Phase::Cancel, |role| role != MouseRole::Parked, out);
        let mirror =
            self.control.then_some(MouseRole::MirroredAbout(self.cursor + MIRROR_PIVOT_OFFSET));
        for role in [MouseRole::Cursor].into_iter().chain(mirror) {
            if let Some(position) = role.position(self.cursor) {
                let touch =
                    Touch { time, id: self.next_id(true), phase: Phase::Down, position, palm };
                self.mouse_fingers.push(MouseFinger { role, latest: touch });
                out.push(touch);
            }
        }
    }

    fn drag(&mut self, cursor: Vec2, time: f64, out: &mut Vec<Touch>) {
        self.cursor = cursor;
        for MouseFinger { role, latest } in &mut self.mouse_fingers {
            if let Some(position) = role.position(cursor) {
                *latest = Touch { time, phase: Phase::Move, position, ..*latest };
                out.push(*latest);
            }
        }
    }

    fn end_mouse_fingers(
        &mut self,
        time: f64,
        phase: Phase,
        should_end: impl Fn(MouseRole) -> bool,
        out: &mut Vec<Touch>,
    ) {
        let ended = self.mouse_fingers.extract_if(.., |finger| should_end(finger.role));
        out.extend(ended.map(|finger| Touch { time, phase, ..finger.latest }));
    }
}

impl MouseRole {
    /// Returns where the finger should be, or `None` if it does not follow the cursor.
    fn position(self, cursor: Vec2) -> Option<Vec2> {
        match self {
            Self::Cursor => Some(clamp_to_window(cursor)),
            Self::MirroredAbout(pivot) => Some(clamp_to_window(2.0 * pivot - cursor)),
            Self::Parked => None,
        }
    }
}

fn clamp_to_window(position: Vec2) -> Vec2 {
    position.max(Vec2::ZERO).min(Vec2::ONE)
}

#[cfg(test)]
mod tests {
    use Phase::{Cancel, Down, Move, Up};

    use super::WindowInput::{Button, Cursor, FocusLost, Modifiers};
    use super::*;

    const PRESS: WindowInput = Button { pressed: true };
    const RELEASE: WindowInput = Button { pressed: false };

    fn finger(phase: Phase) -> WindowInput {
        WindowInput::Touch { id: 7, phase, position: Vec2::splat(0.5) }
    }

    fn play(inputs: &[WindowInput], has_panel: bool) -> Vec<Touch> {
        let (mut pointers, mut out) = (WindowPointers::default(), Vec::new());
        for &input in inputs {
            pointers.handle(input, 1.0, has_panel, &mut out);
        }
        out
    }

    fn phases(inputs: &[WindowInput]) -> Vec<Phase> {
        play(inputs, false).iter().map(|touch| touch.phase).collect()
    }

    #[test]
    fn a_finger_that_also_clicks_counts_once() {
        assert_eq!(
            phases(&[finger(Down), PRESS, Cursor(Vec2::ONE), finger(Up), RELEASE]),
            [Down, Up]
        );
        assert_eq!(phases(&[PRESS, finger(Down), finger(Up), RELEASE]), [Down, Cancel, Down, Up]);
    }

    #[test]
    fn window_touches_are_ignored_beside_a_panel() {
        assert_eq!(play(&[finger(Down), PRESS, finger(Up), RELEASE], true), []);
    }

    #[test]
    fn a_reused_id_or_a_lost_focus_leaves_no_finger_down() {
        assert_eq!(
            phases(&[finger(Down), finger(Down), FocusLost, finger(Move)]),
            [Down, Cancel, Down, Cancel]
        );
    }

    #[test]
    fn shift_parks_fingers_until_it_is_let_go() {
        let shift = |shift| Modifiers { shift, control: false };
        let inputs = [
            shift(true),
            PRESS,
            RELEASE,
            Cursor(Vec2::ONE),
            PRESS,
            Cursor(Vec2::X),
            RELEASE,
            shift(false),
        ];
        assert_eq!(phases(&inputs), [Down, Down, Move, Up, Up]);
    }

    #[test]
    fn the_right_button_lays_a_palm_that_shift_leaves_lying() {
        let [lay, lift] = [true, false].map(|pressed| WindowInput::PalmButton { pressed });
        let shift = |shift| Modifiers { shift, control: false };
        let out = play(&[shift(true), lay, lift, PRESS, RELEASE, shift(false)], false);
        let seen: Vec<_> = out.iter().map(|touch| (touch.phase, touch.is_finger())).collect();
        assert_eq!(seen, [(Down, false), (Down, true), (Up, false), (Up, true)]);
    }

    #[test]
    fn control_adds_a_mirrored_finger() {
        let control = Modifiers { shift: false, control: true };
        let out =
            play(&[Cursor(Vec2::splat(0.5)), control, PRESS, Cursor(Vec2::new(0.6, 0.6))], false);
        assert!(out[3].position.distance(Vec2::new(0.32, 0.4)) < 1e-6, "{out:?}");
    }
}
