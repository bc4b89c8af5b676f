//! Finding the situations in which an equation applies (Definition 3.12).
//!
//! Both sides are matched on their own, and meet in a table keyed by the states of the variables
//! that they share and by the right component. For `f(X) = g(X)`, a match `f(v) -> q1` waits there
//! under v, until some `g(v) -> q2` comes to merge with it.

use std::sync::Arc;

use super::contexts::{Contexts, Reached};
use super::listing::{Listing, Situation};
use super::meetings::Meetings;
use super::merges::{Cause, Merges};
use super::sides::{Instance, SideId, Sides};
use super::substitutions::substitutions;
use crate::choices::for_each_choice;
use crate::completion::agenda::Agenda;
use crate::completion::ids::{Delta, Epsilon, EquationId, State, States};
use crate::completion::matching::Matcher;
use crate::completion::normalisation::Normaliser;
use crate::completion::product::{Product, StateKind};
use crate::completion::view::LARGE;
use crate::completion::work::Work;
use crate::id::Id;
use crate::term::{Approximation, Terms, Trs};
use crate::{Budget, Limit};

/// The equations and their merges. Once `has_work` is false, each situation seen has been applied.
#[derive(Clone, Default)]
pub(crate) struct Equations {
    sides: Sides,
    /// Whether an equation was added that the older transitions are yet to be queued for.
    has_new: bool,
    meetings: Meetings,
    contexts: Contexts,
    merges: Merges,
}

impl Equations {
    pub(crate) fn add(
        &mut self,
        terms: &Terms,
        trs: &Trs,
        equation: Approximation,
        agenda: &mut Agenda,
    ) -> EquationId {
        self.has_new = true;
        self.merges.equivalence.note_equation();
        self.sides.add(terms, trs, equation, agenda)
    }

    /// Swaps the meetings out or back in, so that a checkpoint copies the rest without them.
    pub(crate) fn swap_meetings(&mut self, meetings: &mut Meetings) {
        std::mem::swap(&mut self.meetings, meetings);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.sides.is_empty()
    }

    /// Queues the old transitions, in one pass for all the equations that are new.
    pub(crate) fn queue_for_new(&mut self, product: &Product, agenda: &mut Agenda) {
        if std::mem::take(&mut self.has_new) {
            for (delta, data) in product.deltas().iter() {
                agenda.queue_for_equations(delta, data.symbol());
            }
        }
    }

    pub(crate) fn has_work(&mut self, product: &Product, agenda: &Agenda) -> bool {
        self.merges.catch_up(product);
        self.has_new
            || agenda.unequated_count() > 0
            || self.merges.due_count() > 0
            || self.contexts.is_stale(product)
    }

    /// Joins the classes that the E-transitions of a restored product link.
    pub(crate) fn restore(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.merges.restore(product, agenda, budget)
    }

    /// Applies one equation, or all, to what is new. Says whether any states merged.
    #[inline(never)]
    pub(crate) fn apply(
        &mut self,
        only: Option<EquationId>,
        product: &mut Product,
        agenda: &mut Agenda,
        normaliser: &mut Normaliser,
        work: &mut Work,
    ) -> Result<bool, Limit> {
        self.merges.catch_up(product);
        let before = product.epsilons().len();
        let mut search = self.search(product, agenda, normaliser, work);
        match only {
            Some(equation) => search.apply_one(equation)?,
            None => search.apply_all()?,
        }
        Ok(product.epsilons().len() > before)
    }

    /// Where the equations apply. It leaves its marks on the product, and so is for a copy.
    pub(crate) fn situations(
        &mut self,
        product: &mut Product,
        agenda: &mut Agenda,
        normaliser: &mut Normaliser,
        work: &mut Work,
    ) -> Result<Vec<Situation>, Limit> {
        let (mut matcher, roots) = (Matcher::default(), product.deltas().ids());
        let mut search = Search {
            listing: Some(Listing::default()),
            ..self.search(product, agenda, normaliser, work)
        };
        roots.into_iter().try_for_each(|root| search.visit(root, None, &mut matcher))?;
        let listing = search.listing.unwrap_or_default();
        let in_contexts = self.contexts.look(None, &self.sides, product, work.budget)?;
        listing.situations(in_contexts, product, work.budget)
    }

    /// Merges two states in the name of an equation, and no others but those that must follow.
    pub(crate) fn unite(
        &mut self,
        cause: Cause,
        states: [State; 2],
        product: &mut Product,
        agenda: &mut Agenda,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        self.merges.catch_up(product);
        self.merges.run_one(cause, states, product, agenda, budget)
    }

    /// The instance of its equation that made an E-transition, if that was kept.
    pub(crate) fn instance(&self, merge: Epsilon) -> Option<&Arc<Instance>> {
        self.merges.instance(merge)
    }

    fn search<'a, 'w>(
        &'a mut self,
        product: &'a mut Product,
        agenda: &'a mut Agenda,
        normaliser: &'a mut Normaliser,
        work: &'a mut Work<'w>,
    ) -> Search<'a, 'w> {
        let Self { sides, meetings, contexts, merges, .. } = self;
        Search {
            sides,
            meetings,
            contexts,
            merges,
            product,
            agenda,
            normaliser,
            work,
            listing: None,
        }
    }
}

/// A search for situations under way, with the parts of the completion that it borrows.
struct Search<'a, 'w> {
    sides: &'a Sides,
    meetings: &'a mut Meetings,
    contexts: &'a mut Contexts,
    merges: &'a mut Merges,
    product: &'a mut Product,
    agenda: &'a mut Agenda,
    normaliser: &'a mut Normaliser,
    work: &'a mut Work<'w>,
    /// With a listing, what the sides reach goes there, and nothing merges.
    listing: Option<Listing>,
}

impl Search<'_, '_> {
    fn apply_all(&mut self) -> Result<(), Limit> {
        let mut matcher = Matcher::default();
        loop {
            self.merges.run(self.product, self.agenda, None, self.work.budget)?;
            self.product.queue_stale_matches(self.agenda, self.work.budget)?;
            let is_midway = self.agenda.has_tasks();
            if self.agenda.unequated_count() == 0
                && (is_midway || !self.queue_contextual(None)?)
                && !self.merges.queue_equivalent(
                    self.product,
                    self.sides,
                    is_midway,
                    self.work.budget,
                )?
            {
                return Ok(());
            }
            while let Some(delta) = self.agenda.unequated(0) {
                self.visit(delta, None, &mut matcher)?;
                self.agenda.finish_unequated();
            }
        }
    }

    /// Applies one equation. The transitions stay queued, as the other equations have yet to look.
    fn apply_one(&mut self, equation: EquationId) -> Result<(), Limit> {
        let mut matcher = Matcher::default();
        self.product.queue_stale_matches(self.agenda, self.work.budget)?;
        for place in 0..self.agenda.unequated_count() {
            if let Some(delta) = self.agenda.unequated(place) {
                self.visit(delta, Some(equation), &mut matcher)?;
            }
        }
        self.queue_contextual(Some(equation))?;
        self.merges.run(self.product, self.agenda, Some(equation), self.work.budget)
    }

    /// Queues the merges that the matches of contexts call for, and says whether there are any.
    fn queue_contextual(&mut self, only: Option<EquationId>) -> Result<bool, Limit> {
        if !self.contexts.is_stale(self.product) {
            return Ok(false);
        }
        for reached in self.contexts.look(only, self.sides, self.product, self.work.budget)? {
            let Reached { equation, instance, states: [lefts, rights] } = reached;
            let cause = Cause { equation, instance: Some(instance.into()) };
            for &left in &lefts {
                let others = rights.iter().filter(|&&right| right != left);
                others.for_each(|&right| self.merges.equate(self.product, &cause, left, right));
            }
        }
        Ok(self.merges.due_count() > 0)
    }

    /// Matches the sides at one transition.
    fn visit(
        &mut self,
        root: Delta,
        only: Option<EquationId>,
        matcher: &mut Matcher,
    ) -> Result<(), Limit> {
        self.work.pace(self.product)?;
        // The size limit counts in transitions, each about as large as two meetings or eight merges.
        self.work.budget.hold(self.meetings.len() / 2 + self.merges.due_count() / 8)?;
        let data = &self.product[root];
        let is_running = self.product.kind(data.target) == StateKind::Running;
        if data.is_redundant() {
            return Ok(());
        }
        // Split values merge only with one another, but a call may be their context.
        let is_context_only = is_running && self.product.policy().equates_values_only();
        let (all, sides) = (self.sides, self.sides.at(data.symbol()));
        let counts = |&(id, _): &SideId| {
            only.is_none_or(|only| only == id)
                && !(is_context_only && all.equation(id).consequences.is_empty())
        };
        for side in sides.filter(counts) {
            self.match_side(side, root, matcher)?;
        }
        Ok(())
    }

    fn match_side(
        &mut self,
        (id, index): SideId,
        root: Delta,
        matcher: &mut Matcher,
    ) -> Result<(), Limit> {
        let (side, state) = (&self.sides.equation(id).sides[index], self.product[root].target);
        if side.pattern.depth == 0 {
            let class = self.product.find(state);
            if self.product.is_pair(class) {
                self.reach(
                    (id, index),
                    &States::from_elem(class, side.shared.len()),
                    &[class],
                    state,
                )?;
            }
            return Ok(());
        }
        matcher.search((self.product, None), &side.pattern, root, self.work.budget)?;
        self.product.watch(matcher.inspected());
        for (states, redex) in matcher.matches() {
            let mut free =
                side.pattern.variables().filter(|&(node, _)| !side.pattern.nodes[node].matters);
            // Where all that is read is a value, a supplementary transition has the match.
            let counts = self.product.kind(state) != StateKind::Running
                || redex.is_some()
                || free.any(|(node, _)| self.product.is_reducible(states[node]));
            let Some(choices) = substitutions(self.product, side, states, self.work.budget)? else {
                continue;
            };
            for_each_choice(&choices, |theta| {
                if counts || theta.iter().any(|&s| self.product.kind(s) == StateKind::Running) {
                    self.reach((id, index), theta, states, state)?;
                }
                self.work.budget.tick()
            })?;
        }
        Ok(())
    }

    /// A side reaches `state` under θ, with these states at its nodes.
    fn reach(
        &mut self,
        (id, index): SideId,
        theta: &[State],
        nodes: &[State],
        state: State,
    ) -> Result<(), Limit> {
        let equation = self.sides.equation(id);
        let (side, instance) = (&equation.sides[index], || equation.instance(index, theta, nodes));
        let is_other_a_variable = side.has_as_variable(&equation.sides[1 - index]);
        if !equation.consequences.is_empty() {
            self.contexts.note(id, theta);
            return Ok(());
        }
        if let Some(listing) = &mut self.listing {
            listing.note((id, index), theta, state, instance());
            if is_other_a_variable {
                listing.note(
                    (id, 1 - index),
                    theta,
                    theta[0],
                    equation.instance(1 - index, theta, theta),
                );
            }
            return Ok(());
        }
        let cause = &Cause {
            equation: id,
            instance: (self.product.size() < LARGE).then(|| instance().into()),
        };
        if is_other_a_variable {
            self.merges.equate(self.product, cause, state, theta[0]);
            return Ok(());
        }
        self.meet(cause, index, theta.into(), state);
        // With split values, the smaller side may be a value that nothing has built.
        if let Some(smaller) = side.smaller()
            && self.product.policy().equates_values_only()
        {
            let mut bindings = States::from_elem(state, equation.variables.len());
            side.shared.iter().zip(theta).for_each(|(slot, &state)| bindings[slot.index()] = state);
            let Self { normaliser, product, agenda, work, .. } = self;
            if let Some(built) =
                normaliser.build_side(product, agenda, smaller, &bindings, id, work)?
            {
                self.merges.equate(product, cause, state, built);
            }
        }
        Ok(())
    }

    /// Notes that a side reaches `state` under θ, and equates it with what the other side reaches.
    fn meet(&mut self, cause: &Cause, index: usize, theta: States, state: State) {
        let reached = self.meetings.at((cause.equation, self.product.p(state), theta));
        if reached[index].last() != Some(&state) {
            reached[index].push(state);
        }
        let Some(&other) = reached[1 - index].first() else { return };
        // All of them become one state, which the first of each side then stands for.
        let rest: States = reached[1 - index].drain(1..).collect();
        reached[index].truncate(1);
        [other]
            .into_iter()
            .chain(rest)
            .for_each(|other| self.merges.equate(self.product, cause, state, other));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::completion::fixture::Bench;
    use crate::completion::policy::Abstraction;

    fn add(b: &mut Bench, equations: &mut Equations, text: &str) -> EquationId {
        let equation = b.fx.equation(text);
        equations.add(&b.fx.terms, &b.product.program().trs, equation.into(), &mut b.agenda)
    }

    fn apply(b: &mut Bench, equations: &mut Equations, only: Option<EquationId>) -> bool {
        let (normaliser, work) =
            (&mut Normaliser::new(Abstraction::None), &mut (&mut b.budget).into());
        equations.queue_for_new(&b.product, &mut b.agenda);
        equations.apply(only, &mut b.product, &mut b.agenda, normaliser, work).unwrap()
    }

    #[test]
    fn states_merge_only_if_their_right_components_agree() {
        for (rules, merges) in [("", true), ("f(a) -> a", false)] {
            let (mut b, mut equations) = (Bench::new(rules), Equations::default());
            let [one, other] = ["a", "b"].map(|name| b.state(name, &[]));
            add(&mut b, &mut equations, "a = b");
            assert_eq!(apply(&mut b, &mut equations, None), merges);
            assert_eq!(b.product.find(one) == b.product.find(other), merges);
            assert!(!equations.has_work(&b.product, &b.agenda));
        }
    }

    #[test]
    fn one_equation_leaves_the_work_of_the_others() {
        let (mut b, mut equations) = (Bench::new(""), Equations::default());
        let states = ["a", "b", "c"].map(|name| b.state(name, &[]));
        let first = add(&mut b, &mut equations, "a = b");
        add(&mut b, &mut equations, "b = c");
        apply(&mut b, &mut equations, Some(first));
        assert_eq!(states.map(|s| b.product.find(s)), [states[0], states[0], states[2]]);
        apply(&mut b, &mut equations, None);
        assert_eq!(states.map(|s| b.product.find(s)), [states[0]; 3]);
    }

    #[test]
    fn a_later_epsilon_transition_out_of_a_merged_state_merges_too() {
        let (mut b, mut equations) = (Bench::new(""), Equations::default());
        let [one, _, later] = ["a", "b", "c"].map(|name| b.state(name, &[]));
        add(&mut b, &mut equations, "a = b");
        apply(&mut b, &mut equations, None);
        b.rewrite(one, later);
        assert!(equations.has_work(&b.product, &b.agenda) && apply(&mut b, &mut equations, None));
        assert_eq!(b.product.find(later), one);
    }
}
