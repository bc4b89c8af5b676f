//! An evaluation of which only the first and the last steps are kept.
//!
//! The rewriter takes those. A machine that keeps nothing counts the steps between them, in far
//! less time. Only the rewriter sees a loop, so the two take turns, each with twice the
//! steps of its last.

use super::machine::Machine;
use super::{Derivation, Ending, Rewriter, TermId, Terms};
use crate::{Budget, Limit};

/// Up to this many steps, the rewriter is quick enough alone.
const FIRST_TURN: usize = 256;
/// The steps of the machine for each of the rewriter's.
const HEAD_START: usize = 1024;

pub(crate) struct Abridged {
    pub first: Derivation,
    /// Unless `first` is all: the number of the step at which the last ones begin, and those.
    pub last: Option<(usize, Derivation)>,
}

impl Abridged {
    pub(crate) fn len(&self) -> usize {
        self.last.as_ref().map_or(self.first.len(), |(from, last)| from + last.len())
    }

    pub(crate) fn end(&self) -> TermId {
        self.last.as_ref().map_or(&self.first, |(_, last)| last).end()
    }
}

impl Rewriter<'_> {
    /// The same as `evaluate`, but it may keep only `kept` steps at each end of an evaluation that
    /// comes to a normal form.
    pub(crate) fn evaluate_abridged(
        &mut self,
        start: TermId,
        (most, kept): (usize, usize),
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> (Abridged, Ending) {
        let mut turn = kept.saturating_mul(4).max(FIRST_TURN);
        let is_worthwhile = self.is_plain
            && self.strategy.calls_by_value()
            && turn < most
            && *self.trs.restrictions() == Default::default();
        let order = self.strategy.order();
        let mut machine =
            is_worthwhile.then(|| Machine::new(self.trs, order, start, kept, terms)).flatten();
        loop {
            let steps = if machine.is_some() { turn.min(most) } else { most };
            let (first, ending) = self.evaluate(start, steps, terms, budget);
            let Some(running) =
                machine.as_mut().filter(|_| ending == Ending::Steps && steps < most)
            else {
                return (Abridged { first, last: None }, ending);
            };
            let until = turn.saturating_mul(HEAD_START).min(most);
            match running.run_to_last_steps(until, terms, budget) {
                Ok(Some((from, term))) => {
                    let (last, ending) = self.evaluate(term, usize::MAX, terms, budget);
                    return (Abridged { first, last: Some((from, last)) }, ending);
                }
                Ok(None) if until < most => turn *= 2,
                Ok(None) | Err(Limit::Size) => machine = None,
                Err(limit) => return (Abridged { first, last: None }, Ending::Limit(limit)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Fixture, Strategy};

    #[test]
    fn the_steps_that_are_kept_are_those_of_the_whole_evaluation() {
        let mut fx = Fixture::default();
        let trs = fx.trs(
            "add(o,Y) -> Y; add(s(X),Y) -> s(add(X,Y)); mul(o,Y) -> o; mul(s(X),Y) -> add(mul(X,Y),Y); \
             eq(X,X) -> o; eq(s(s(X)),Y) -> p(Y,add(X,n),X); n -> s(s(s(o))); w(s(X)) -> w(X); w(o) -> w(o)",
        );
        let (mut rng, mut abridged) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..120 {
            let mut parts = vec![String::from("mul(n,n)"); 4];
            while parts.len() > 1 {
                let (symbol, arg) = (["add", "mul", "mul", "eq"][rng.usize(..4)], parts.remove(0));
                let other = parts.swap_remove(rng.usize(..parts.len()));
                parts.push(format!("{symbol}({arg},{other})"));
            }
            let start = fx.term(&if rng.u8(..6) == 0 {
                format!("w({})", parts[0])
            } else {
                parts.remove(0)
            });
            let strategy = [Strategy::Innermost, Strategy::Rightmost][rng.usize(..2)];
            let (most, kept) = (rng.usize(..6000), rng.usize(..20));
            let (mut rewriter, budget) = (Rewriter::new(&trs, strategy), &mut Budget::default());
            let (whole, ending) = rewriter.evaluate(start, most, &mut fx.terms, budget);
            let (ours, end) =
                rewriter.evaluate_abridged(start, (most, kept), &mut fx.terms, budget);
            assert_eq!((ours.len(), ours.end(), end), (whole.len(), whole.end(), ending));
            if let Some((from, last)) = ours.last {
                let mut at = None;
                let mut note =
                    |step, cursor: &crate::term::Cursor, terms: &mut Terms, _: &mut Budget| {
                        at = at.or((step == from).then(|| cursor.whole(terms)));
                        Ok(true)
                    };
                whole.walk(&mut fx.terms, budget, &mut note).unwrap();
                assert_eq!((last.start(), last.len()), (at.unwrap_or(whole.end()), kept));
                abridged += 1;
            }
        }
        assert!(abridged > 10, "{abridged}");
    }
}
