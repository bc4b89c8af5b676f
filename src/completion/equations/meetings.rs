//! The table in which the two sides of an equation meet.
//!
//! It can be many times larger than the automaton, so a checkpoint keeps a trail and no copy.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::completion::ids::{EquationId, States};
use crate::completion::product::IrrState;
use crate::completion::trail::{Trailed, Travel};
use crate::id::{Id, id};

id! {
    MeetingId
}

/// An equation, a right component, and the states of the variables that the sides share.
type Place = (EquationId, IrrState, States);

/// The states that each side reaches under one substitution, until both have reached one.
#[derive(Clone, Default)]
pub(crate) struct Meetings {
    places: IndexSet<Place, FxBuildHasher>,
    reached: Trailed<MeetingId, [States; 2]>,
}

impl Meetings {
    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    pub(super) fn at(&mut self, place: Place) -> &mut [States; 2] {
        let (index, _) = self.places.insert_full(place);
        self.reached.reach(MeetingId::new(index), |_| Default::default())
    }

    pub(crate) fn travel(&mut self, travel: Travel) {
        self.reached.travel(travel);
        self.places.truncate(self.reached.len());
    }
}
