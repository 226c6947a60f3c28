//! How news passes from one actor to another.

use std::ops::Range;

use rand::RngExt;

use super::{Company, Director, Timer};
use crate::behaviour::news::Rumour;
use crate::behaviour::rules::{SOCIAL, Trigger};

/// Ticks from hearing news to passing it on, and between one telling and the next.
const SINKING_IN: Range<u64> = 18..42;
const RETELLING: u64 = 45;

impl Director {
    pub(super) fn tell(
        &mut self,
        teller: usize,
        hearer: usize,
        news: usize,
        company: &impl Company,
    ) {
        let is_fresher = |rumour: &Rumour| {
            rumour.until > self.known(hearer, news).map_or(self.now, |own| own.until)
        };
        if let Some(rumour) = self
            .grapevine
            .being_told(teller, news)
            .filter(is_fresher)
            .filter(|_| company.can_talk(teller, hearer))
        {
            self.hear(Some(teller), hearer, news, rumour);
        }
    }

    pub(super) fn hear(
        &mut self,
        teller: Option<usize>,
        actor: usize,
        news: usize,
        rumour: Rumour,
    ) {
        if self.actors[actor].cursors[SOCIAL].is_some() && self.grapevine.learn(actor, news, rumour)
        {
            self.told.push((teller, actor, news));
            self.raise(actor, Trigger::Hears(news));
            let delay = self.random.random_range(SINKING_IN);
            self.set_timer(delay.min(rumour.until - self.now), actor, Timer::News(news as u8));
        }
    }

    /// Tells those who were neighbours already, and so will raise no new meeting.
    pub(super) fn retell(&mut self, actor: usize, news: usize, company: &impl Company) {
        let left =
            self.known(actor, news).map_or(0, |rumour| rumour.until.saturating_sub(self.now));
        if left == 0 {
            self.grapevine.forget(actor, news);
            return self.raise(actor, Trigger::Forgets(news));
        }
        let spreads = self.rules.news[news].spreads;
        if spreads {
            self.grapevine.start_telling(actor, news);
            company.neighbours(actor).for_each(|other| self.tell(actor, other, news, company));
        }
        self.set_timer(
            if spreads { left.min(RETELLING) } else { left },
            actor,
            Timer::News(news as u8),
        );
    }
}
