//! Fingers from the window system, for when no panel is read directly: its touches, and the mouse.
//!
//! Shift-click leaves a finger on the glass until Shift is let go. Ctrl-drag adds a second finger
//! that mirrors the first, for pinching and turning.

use glam::Vec2;

use throng_methods::touch::{Phase, Touch, TouchId};

/// Seconds after a finger during which a click is taken for the window system's copy of it.
const ECHO: f64 = 0.3;
/// From the cursor to the point about which a second finger is mirrored.
const PIVOT: Vec2 = Vec2::new(-0.04, 0.0);

/// Positions are from 0 to 1 across the window.
#[derive(Clone, Copy, Debug)]
pub enum WindowInput {
    /// The window system reuses its ids.
    Touch {
        id: u64,
        phase: Phase,
        position: Vec2,
    },
    Cursor(Vec2),
    Button {
        pressed: bool,
    },
    Modifiers {
        shift: bool,
        control: bool,
    },
    /// The window lost the focus, and will not hear of the lifts.
    Lost,
}

#[derive(Default)]
pub struct Pointers {
    /// The window's touches, under its ids.
    fingers: Vec<(u64, Touch)>,
    /// The mouse's fingers, and what each follows.
    mouse: Vec<(Role, Touch)>,
    cursor: Vec2,
    shift: bool,
    control: bool,
    last_finger: Option<f64>,
    landed: TouchId,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Cursor,
    MirroredAbout(Vec2),
    Parked,
}

impl Pointers {
    /// While a panel is read directly, the window's touches can only be copies of its fingers.
    pub fn input(&mut self, input: WindowInput, time: f64, has_panel: bool, out: &mut Vec<Touch>) {
        match input {
            WindowInput::Touch { id, phase, position } => {
                self.finger_seen(time, out);
                if !has_panel {
                    self.touch(id, Touch { time, id: 0, phase, position: on_glass(position) }, out);
                }
            }
            WindowInput::Cursor(position) => self.drag(position, time, out),
            WindowInput::Button { pressed: true } => self.press(time, out),
            WindowInput::Button { pressed: false } if self.shift => {
                self.mouse.iter_mut().for_each(|(role, _)| *role = Role::Parked);
            }
            WindowInput::Button { pressed: false } => {
                self.end_mouse(time, Phase::Up, |_| true, out)
            }
            WindowInput::Modifiers { shift, control } => {
                (self.shift, self.control) = (shift, control);
                self.end_mouse(time, Phase::Up, |role| !shift && role == Role::Parked, out);
            }
            WindowInput::Lost => self.cancel_all(time, out),
        }
    }

    /// A real finger is on the glass, so the mouse gives way.
    pub fn finger_seen(&mut self, time: f64, out: &mut Vec<Touch>) {
        self.last_finger = Some(time);
        self.end_mouse(time, Phase::Cancel, |_| true, out);
    }

    pub fn cancel_all(&mut self, time: f64, out: &mut Vec<Touch>) {
        out.extend(self.fingers.drain(..).map(|(_, last)| Touch {
            time,
            phase: Phase::Cancel,
            ..last
        }));
        self.end_mouse(time, Phase::Cancel, |_| true, out);
    }

    /// Whether a contact that is down is the mouse's, which needs no clean-up.
    pub fn is_mouse(id: TouchId) -> bool {
        id % 2 == 1
    }

    fn next_id(&mut self, mouse: bool) -> TouchId {
        self.landed += 2;
        self.landed + TouchId::from(mouse)
    }

    fn touch(&mut self, id: u64, touch: Touch, out: &mut Vec<Touch>) {
        let known = self.fingers.iter().position(|finger| finger.0 == id);
        let touch = match (touch.phase, known.map(|place| self.fingers.remove(place).1)) {
            (Phase::Down, unended) => {
                out.extend(unended.map(|last| Touch {
                    time: touch.time,
                    phase: Phase::Cancel,
                    ..last
                }));
                Touch { id: self.next_id(false), ..touch }
            }
            (_, Some(last)) => Touch { id: last.id, ..touch },
            (_, None) => return,
        };
        if !touch.phase.is_end() {
            self.fingers.push((id, touch));
        }
        out.push(touch);
    }

    fn press(&mut self, time: f64, out: &mut Vec<Touch>) {
        if !self.fingers.is_empty() || self.last_finger.is_some_and(|last| time - last < ECHO) {
            return;
        }
        self.end_mouse(time, Phase::Cancel, |role| role != Role::Parked, out);
        let mirror = self.control.then_some(Role::MirroredAbout(self.cursor + PIVOT));
        for role in [Role::Cursor].into_iter().chain(mirror) {
            if let Some(position) = role.position(self.cursor) {
                let touch = Touch { time, id: self.next_id(true), phase: Phase::Down, position };
                self.mouse.push((role, touch));
                out.push(touch);
            }
        }
    }

    fn drag(&mut self, cursor: Vec2, time: f64, out: &mut Vec<Touch>) {
        self.cursor = cursor;
        for (role, touch) in &mut self.mouse {
            if let Some(position) = role.position(cursor) {
                *touch = Touch { time, phase: Phase::Move, position, ..*touch };
                out.push(*touch);
            }
        }
    }

    fn end_mouse(
        &mut self,
        time: f64,
        phase: Phase,
        which: impl Fn(Role) -> bool,
        out: &mut Vec<Touch>,
    ) {
        let ended = self.mouse.extract_if(.., |(role, _)| which(*role));
        out.extend(ended.map(|(_, last)| Touch { time, phase, ..last }));
    }
}

impl Role {
    fn position(self, cursor: Vec2) -> Option<Vec2> {
        match self {
            Self::Cursor => Some(on_glass(cursor)),
            Self::MirroredAbout(pivot) => Some(on_glass(2.0 * pivot - cursor)),
            Self::Parked => None,
        }
    }
}

fn on_glass(position: Vec2) -> Vec2 {
    position.max(Vec2::ZERO).min(Vec2::ONE)
}

#[cfg(test)]
mod tests {
    use super::WindowInput::{Button, Cursor, Lost, Modifiers};
    use super::*;
    use Phase::{Cancel, Down, Move, Up};

    const PRESS: WindowInput = Button { pressed: true };
    const RELEASE: WindowInput = Button { pressed: false };

    fn finger(phase: Phase) -> WindowInput {
        WindowInput::Touch { id: 7, phase, position: Vec2::splat(0.5) }
    }

    fn play(inputs: &[WindowInput], has_panel: bool) -> Vec<Touch> {
        let (mut pointers, mut out) = (Pointers::default(), Vec::new());
        inputs.iter().for_each(|&input| pointers.input(input, 1.0, has_panel, &mut out));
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
            phases(&[finger(Down), finger(Down), Lost, finger(Move)]),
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
    fn control_adds_a_mirrored_finger() {
        let control = Modifiers { shift: false, control: true };
        let out =
            play(&[Cursor(Vec2::splat(0.5)), control, PRESS, Cursor(Vec2::new(0.6, 0.6))], false);
        assert!(out[3].position.distance(Vec2::new(0.32, 0.4)) < 1e-6, "{out:?}");
    }
}
