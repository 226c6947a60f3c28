//! The PIN pad. Each wrong try doubles the wait before the next, and closing the pad does not
//! reset that.

use egui::{Align2, Button, RichText};

use super::widgets::{sheet, warning};

/// Seconds to wait after the first wrong try.
const FIRST_DELAY: f64 = 2.0;
const MAX_DELAY: f64 = 900.0;

pub enum PinOutcome {
    Accepted,
    Closed,
}

#[derive(Default)]
pub struct PinPad {
    typed: String,
    /// Wrong tries since the last right one.
    wrong: i32,
    /// The time until which keys are ignored.
    until: f64,
}

impl PinPad {
    /// Forgets the digits that have been typed.
    pub fn forget(&mut self) {
        self.typed.clear();
    }

    /// `None` while it stays open. `is_turned` says that the knock showed the axes to be wrong.
    pub fn show(
        &mut self,
        context: &egui::Context,
        pin: Option<&str>,
        now: f64,
        is_turned: bool,
    ) -> Option<PinOutcome> {
        let mut keys: Vec<String> = context.input(|input| {
            let key = |event: &egui::Event| match event {
                egui::Event::Text(text) => Some(text.clone()),
                egui::Event::Key { key: egui::Key::Enter, pressed: true, .. } => Some("OK".into()),
                _ => None,
            };
            input.events.iter().filter_map(key).collect()
        });
        sheet(context, "lock", Align2::CENTER_CENTER, |ui| {
            ui.heading("Staff only");
            if is_turned {
                warning(
                    ui,
                    "The knock seemed turned.\nIf keys miss, wait, and knock\nfrom the side where this reads.",
                );
            }
            if now < self.until {
                warning(ui, &format!("Wrong. Wait {:.0} s", (self.until - now).ceil()));
            } else {
                ui.label(format!("PIN: {}", "●".repeat(self.typed.len())));
            }
            egui::Grid::new("keys").show(ui, |ui| {
                for row in [["1", "2", "3"], ["4", "5", "6"], ["7", "8", "9"], ["Close", "0", "OK"]]
                {
                    let pressed = row.into_iter().filter(|key| {
                        ui.add_sized([92.0, 64.0], Button::new(RichText::new(*key).size(22.0)))
                            .clicked()
                    });
                    keys.extend(pressed.map(String::from));
                    ui.end_row();
                }
            });
        });
        keys.iter().find_map(|key| self.press(key, pin, now))
    }

    fn press(&mut self, key: &str, pin: Option<&str>, now: f64) -> Option<PinOutcome> {
        match key {
            "Close" => return Some(PinOutcome::Closed),
            _ if now < self.until => {}
            "OK" if Some(std::mem::take(&mut self.typed)).as_deref() == pin => {
                self.wrong = 0;
                return Some(PinOutcome::Accepted);
            }
            "OK" => {
                self.until = now + (FIRST_DELAY * 2_f64.powi(self.wrong)).min(MAX_DELAY);
                self.wrong = (self.wrong + 1).min(20);
            }
            digits if self.typed.len() < 12 => {
                self.typed.extend(digits.chars().filter(char::is_ascii_digit))
            }
            _ => {}
        }
        None
    }
}
