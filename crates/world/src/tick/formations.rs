//! The mesh phase: every formation follows its handles, its motion or its patrol.

use std::sync::Arc;

use glam::Vec2;
use rayon::prelude::*;
use throng_methods::formation::{Footprint, Packing, final_places};
use throng_methods::geometry::Rect;

use crate::agents::MIN_PARALLEL_BATCH;
use crate::crowd::{Crowd, Settling};
use crate::job::Job;
use crate::world::World;

/// A larger formation than this is settled by a job.
const MAX_SETTLED_PER_TICK: usize = 1000;
/// The job gets a tick for each so many slots.
const SETTLED_BY_JOB_PER_TICK: usize = 400;

impl World {
    pub(super) fn advance_formations(&mut self) {
        // Those whom a dash has pushed aside come back just as briskly.
        let is_any_dashing = self.crowds.iter().any(|crowd| crowd.tempo.is_raised());
        // A few small crowds are not worth waking another thread for.
        let batch = (MIN_PARALLEL_BATCH * self.crowds.len()).div_ceil(self.agents.count().max(1));
        self.crowds.par_iter_mut().enumerate().with_min_len(batch).for_each(|(index, crowd)| {
            if is_any_dashing && crowd.formation.is_free() && crowd.worst_lag > crowd.params.spacing
            {
                crowd.hurry();
            }
            crowd.patrol(&self.agents);
            if !(self.sleep.is_crowd_asleep(index) && crowd.is_at_rest()) {
                crowd.measure_lag(&self.agents);
            }
            crowd.advance(&self.terrain, self.switches.feedback);
        });
        self.settle_formations();
    }

    /// Settles the formations that have just come to rest. A large one is settled by a job, and the
    /// others wait for it, since they must keep clear of its places.
    fn settle_formations(&mut self) {
        if let Some(mut settling) = self.settling.take() {
            let is_unchanged = |crowd: &&mut Crowd| {
                let slots = &crowd.formation.slots;
                crowd.id == settling.crowd
                    && slots.needs_settling()
                    && slots.places == settling.from
            };
            let Some(crowd) = self.crowds.iter_mut().find(is_unchanged) else { return };
            if !settling.job.tick() {
                self.settling = Some(settling);
                return;
            }
            crowd.formation.slots.settle(settling.job.wait());
        }
        for index in 0..self.crowds.len() {
            let crowd = &self.crowds[index];
            if crowd.members.len() <= MAX_SETTLED_PER_TICK {
                self.settle_among_others(index);
            } else if crowd.formation.slots.needs_settling() {
                let job = Job::start(
                    crowd.members.len().div_ceil(SETTLED_BY_JOB_PER_TICK),
                    self.settling_work(index),
                );
                self.settling = Some(Settling {
                    crowd: crowd.id,
                    from: crowd.formation.slots.places.clone(),
                    job,
                });
                return;
            }
        }
    }

    /// Gives a formation its final places at once, if it has just come to rest.
    pub(crate) fn settle_among_others(&mut self, index: usize) {
        if self.crowds[index].formation.slots.needs_settling() {
            let places = self.settling_work(index)();
            self.crowds[index].formation.slots.settle(places);
        }
    }

    /// The work of finding a formation's final places, clear of the formations that came to rest before
    /// it, and of people who have stopped short of theirs.
    fn settling_work(&self, index: usize) -> impl Fn() -> Vec<Vec2> + Send + Sync + use<> {
        let (params, slots) = (&self.crowds[index].params, &self.crowds[index].formation.slots);
        let nearby = Rect::bounding(slots.places.iter().copied()).grown(20.0);
        let mut taken = Vec::new();
        for (_, other) in self.crowds.iter().enumerate().filter(|&(other, _)| other != index) {
            let slots = &other.formation.slots;
            let footprint = |centre: Vec2| Footprint { centre, radius: slots.radius() };
            if other.exhausted_seconds.is_some() {
                taken.extend(other.positions(&self.agents).map(footprint));
            } else if !slots.is_awake() && !slots.needs_settling() {
                taken.extend(slots.places.iter().copied().map(footprint));
            }
        }
        taken.retain(|taken| nearby.contains(taken.centre));
        let packing = if params.figure.is_loose() { Packing::Loose } else { Packing::Tight };
        let (places, radius, bounds) = (slots.places.clone(), slots.radius(), params.region.inner);
        let admits = self.terrain.standing_test(Arc::clone(&params.region));
        move || final_places(&places, radius, &taken, bounds, packing, &admits)
    }
}
