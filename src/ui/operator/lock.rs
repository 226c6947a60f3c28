//! The PIN pad. Each wrong try doubles the wait before the next, and closing it forgets none.

use egui::{Align2, Button, RichText};

use super::{sheet, warning};

/// Seconds after the first wrong try, and at the most.
const FIRST_DELAY: f64 = 2.0;
const LONGEST_DELAY: f64 = 900.0;

#[derive(Default)]
pub struct Lock {
    typed: String,
    wrong: i32,
    until: f64,
}

impl Lock {
    pub fn forget(&mut self) {
        self.typed.clear();
    }

    /// True for the right PIN, and false if they give up.
    pub fn show(
        &mut self,
        context: &egui::Context,
        pin: Option<&str>,
        (now, is_turned): (f64, bool),
    ) -> Option<bool> {
        let mut keys: Vec<String> = context.input(|input| {
            let key = |event: &egui::Event| match event {
                egui::Event::Text(text) => Some(text.clone()),
                egui::Event::Key { key: egui::Key::Enter, pressed: true, .. } => Some("OK".into()),
                _ => None,
            };
            input.events.iter().filter_map(key).collect()
        });
        sheet(context, ("lock", Align2::CENTER_CENTER), |ui| {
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

    fn press(&mut self, key: &str, pin: Option<&str>, now: f64) -> Option<bool> {
        match key {
            "Close" => return Some(false),
            _ if now < self.until => {}
            "OK" if Some(std::mem::take(&mut self.typed)).as_deref() == pin => {
                self.wrong = 0;
                return Some(true);
            }
            "OK" => {
                self.until = now + (FIRST_DELAY * 2_f64.powi(self.wrong)).min(LONGEST_DELAY);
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
