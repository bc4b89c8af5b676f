//! The way back to an earlier moment, without running completion again.
//!
//! What grows with each transition is the *bulk*, which keeps a trail of what is overwritten. The
//! other parts are far smaller, and are copied. So a part may change freely, and stay right.

use std::mem::take;

use super::agenda::Standing;
use super::critical_pairs::Archive;
use super::equations::Meetings;
use super::ids::Delta;
use super::product::Store;
use super::step::Completion;
use super::trail::{Trailed, Travel};

#[derive(Default)]
struct Bulk {
    pub store: Store,
    pub standings: Trailed<Delta, Standing>,
    pub archive: Archive,
    pub meetings: Meetings,
}

impl Completion {
    /// About how much a checkpoint copies at most, in transitions.
    pub(crate) fn checkpoint_size(&self) -> usize {
        self.size() + self.open_pair_count() + self.product().irr().size()
    }

    /// Saves the present moment, so that `roll_back` can return to it.
    pub(crate) fn checkpoint(&mut self) {
        self.travel(Travel::Checkpoint, |rest, checkpoints| checkpoints.push(rest.clone()));
    }

    /// Returns to the newest checkpoint, which is then gone. It goes on from there as it did before.
    pub(crate) fn roll_back(&mut self) {
        self.travel(Travel::RollBack, |rest, checkpoints| {
            checkpoints.pop().into_iter().for_each(|earlier| *rest = earlier);
        });
        self.readings = Default::default();
    }

    pub(crate) fn forget_oldest_checkpoint(&mut self) {
        self.travel(Travel::ForgetOldest, |_, checkpoints| {
            checkpoints.drain(..checkpoints.len().min(1));
        });
    }

    fn swap_bulk(&mut self, bulk: &mut Bulk) {
        self.product.swap_store(&mut bulk.store);
        self.agenda.swap_standings(&mut bulk.standings);
        self.pairs.swap_archive(&mut bulk.archive);
        self.equations.swap_meetings(&mut bulk.meetings);
    }

    /// Takes the bulk out, so that `follow` has only the rest to deal with.
    fn travel(&mut self, travel: Travel, follow: impl FnOnce(&mut Self, &mut Vec<Self>)) {
        let (mut bulk, mut checkpoints) = (Bulk::default(), take(&mut self.checkpoints));
        self.swap_bulk(&mut bulk);
        bulk.store.travel(travel);
        bulk.standings.travel(travel);
        bulk.archive.travel(travel);
        bulk.meetings.travel(travel);
        follow(self, &mut checkpoints);
        self.swap_bulk(&mut bulk);
        self.checkpoints = checkpoints;
    }
}
