//! The way into the simulation's channel. It never blocks and never loses a down or an up.

use std::collections::VecDeque;

use crossbeam_channel::{Sender, TrySendError};

use throng_methods::touch::{Phase, Touch};

pub struct Outbox {
    channel: Sender<Touch>,
    /// What the channel had no room for. It holds at most one move of each contact.
    waiting: VecDeque<Touch>,
}

impl Outbox {
    pub fn new(channel: Sender<Touch>) -> Self {
        Self { channel, waiting: VecDeque::new() }
    }

    pub fn send(&mut self, touch: Touch) {
        if touch.phase == Phase::Move {
            self.waiting.retain(|earlier| earlier.id != touch.id || earlier.phase != Phase::Move);
        }
        self.waiting.push_back(touch);
        self.flush();
    }

    /// True if nothing is left waiting.
    pub fn flush(&mut self) -> bool {
        while let Some(&touch) = self.waiting.front() {
            if let Err(TrySendError::Full(_)) = self.channel.try_send(touch) {
                return false;
            }
            self.waiting.pop_front();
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
        let mut outbox = Outbox::new(sender);
        let mut send =
            |id, phase, x| outbox.send(Touch { time: 0.0, id, phase, position: Vec2::splat(x) });
        (0..3).for_each(|id| send(id, Phase::Down, 0.0));
        for step in 1..=100 {
            (0..3).for_each(|id| send(id, Phase::Move, step as f32));
        }
        (0..3).for_each(|id| send(id, Phase::Up, 100.0));

        let mut got = Vec::new();
        while let Ok(touch) = receiver.try_recv() {
            got.push((touch.id, touch.phase, touch.position.x));
            outbox.flush();
        }
        let each = |phase, x| (0..3).map(move |id| (id, phase, x));
        let expected =
            each(Phase::Down, 0.0).chain(each(Phase::Move, 100.0)).chain(each(Phase::Up, 100.0));
        assert_eq!(got, expected.collect::<Vec<_>>());
    }
}
