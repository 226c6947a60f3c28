//! How news passes from one actor to another.

use std::ops::Range;

use rand::RngExt;

use super::BehaviourEngine;
use super::state::Timer;
use crate::behaviour::bodies::ActorBodies;
use crate::behaviour::news::{NewsDelivery, NewsItem};
use crate::behaviour::rules::{SOCIAL, Trigger};

/// The ticks from hearing news until an actor starts to pass it on.
const FIRST_TELLING_DELAY: Range<u64> = 18..42;
/// The ticks between one telling and the next.
const RETELLING_INTERVAL: u64 = 45;

impl BehaviourEngine {
    /// Passes news from one actor to another, if the teller is spreading it, it is newer than what
    /// the hearer knows, and the two can talk.
    pub(super) fn pass_news(
        &mut self,
        teller: usize,
        hearer: usize,
        news: usize,
        bodies: &impl ActorBodies,
    ) {
        let is_fresher = |item: &NewsItem| {
            item.expires_at > self.known(hearer, news).map_or(self.now, |own| own.expires_at)
        };
        if let Some(item) = self
            .knowledge
            .being_told(teller, news)
            .filter(is_fresher)
            .filter(|_| bodies.can_talk(teller, hearer))
        {
            self.receive_news(Some(teller), hearer, news, item);
        }
    }

    /// Lets an actor learn news. If it is new to them, this raises an event and starts its timer.
    pub(super) fn receive_news(
        &mut self,
        teller: Option<usize>,
        actor: usize,
        news: usize,
        item: NewsItem,
    ) {
        if self.actors[actor].cursors[SOCIAL].is_some() && self.knowledge.learn(actor, news, item) {
            self.deliveries.push(NewsDelivery { teller, hearer: actor, news });
            self.raise(actor, Trigger::Hears(news));
            let delay = self.random.random_range(FIRST_TELLING_DELAY);
            self.set_timer(delay.min(item.expires_at - self.now), actor, Timer::News(news as u8));
        }
    }

    /// Handles an actor's news timer. Expired news is forgotten. Other news is told to the present
    /// neighbours, because those who stay side by side raise no new meeting event.
    pub(super) fn on_news_timer(&mut self, actor: usize, news: usize, bodies: &impl ActorBodies) {
        let left =
            self.known(actor, news).map_or(0, |item| item.expires_at.saturating_sub(self.now));
        if left == 0 {
            self.knowledge.forget(actor, news);
            self.raise(actor, Trigger::Forgets(news));
            return;
        }
        let spreads = self.rules.news[news].spreads;
        if spreads {
            self.knowledge.start_telling(actor, news);
            for other in bodies.neighbours(actor) {
                self.pass_news(actor, other, news, bodies);
            }
        }
        self.set_timer(
            if spreads { left.min(RETELLING_INTERVAL) } else { left },
            actor,
            Timer::News(news as u8),
        );
    }
}
