//! Sends touches to the simulation thread. It never blocks, and never loses a down or an up.

use std::collections::VecDeque;

use crossbeam_channel::{Sender, TrySendError};
use throng_methods::touch::{Phase, Touch};

/// The sending end of a bounded channel. While the channel is full, a contact's newest move
/// replaces its earlier one.
pub struct TouchSender {
    channel: Sender<Touch>,
    /// The touches that the channel had no room for, with at most one move of each contact.
    backlog: VecDeque<Touch>,
}

impl TouchSender {
    pub fn new(channel: Sender<Touch>) -> Self {
        Self { channel, backlog: VecDeque::new() }
    }

    pub fn send(&mut self, touch: Touch) {
        if touch.phase == Phase::Move {
            self.backlog.retain(|earlier| earlier.id != touch.id || earlier.phase != Phase::Move);
        }
        self.backlog.push_back(touch);
        self.flush();
    }

    /// Sends as much of the backlog as fits. Returns true if none is left.
    pub fn flush(&mut self) -> bool {
        while let Some(&touch) = self.backlog.front() {
            if let Err(TrySendError::Full(_)) = self.channel.try_send(touch) {
                return false;
            }
            self.backlog.pop_front();
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec2;

    use super::*;

    #[test]
    fn a_full_channel_merges_moves_and_keeps_every_down_and_up() {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        let mut touch_sender = TouchSender::new(sender);
        let mut send_all = |phase, x| {
            for id in 0..3 {
                touch_sender.send(Touch {
                    time: 0.0,
                    id,
                    phase,
                    position: Vec2::splat(x),
                    palm: None,
                });
            }
        };
        send_all(Phase::Down, 0.0);
        for step in 1..=100 {
            send_all(Phase::Move, step as f32);
        }
        send_all(Phase::Up, 100.0);

        let mut got = Vec::new();
        while let Ok(touch) = receiver.try_recv() {
            got.push((touch.id, touch.phase, touch.position.x));
            touch_sender.flush();
        }
        let each = |phase, x| (0..3).map(move |id| (id, phase, x));
        let expected =
            each(Phase::Down, 0.0).chain(each(Phase::Move, 100.0)).chain(each(Phase::Up, 100.0));
        assert_eq!(got, expected.collect::<Vec<_>>());
    }
}
