//! The user's lemmas, and the question itself as one.
//!
//! An OCaml lemma is `claim(X,L) = true`, for a function that has its text as a body. No goal has that
//! call. So the lemma is used wherever the calls in the body are, and its cases then say what it means.

use super::prover::Prover;
use super::testing::Tester;
use super::testing::is_pattern;
use super::triggers::triggers;
use crate::id::Id;
use crate::kernel::theory::{Atom, Lemma, Literal, Statement, Step};
use crate::term::{TermId, Unifier};
use crate::{Budget, Limit};

/// The body of a claim is followed through so many calls at most.
const MOST_CALLS: usize = 200;

impl Prover {
    /// Proves the target or the question by an induction on all of it, with its own hypothesis.
    pub(super) fn whole(
        &mut self,
        patience: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Step>>, Limit> {
        let denials = self.program.asks.iter().map(|ask| {
            [&[Literal::new(Atom::Equal(ask.start, ask.end))], &ask.bounds[..]].concat()
        });
        let denials =
            Vec::from_iter(Vec::from_iter(denials).into_iter().map(|it| self.statement(it)));
        for statement in self.target.clone().map_or(denials, |it| vec![it]) {
            self.patience = patience;
            let is_proved = self.prove(&statement, usize::from(self.target.is_some()), budget);
            self.patience = 0;
            if !is_proved? {
                return Ok(None);
            }
        }
        if self.target.is_some() { Ok(Some(Vec::new())) } else { self.question(0, budget) }
    }

    /// Makes the target a lemma. It needs no use of its own if its proof has left lemmas that say all of it.
    pub(super) fn keep_target(&mut self, steps: Vec<Step>, has_left_lemmas: bool) {
        let Some(target) = self.target.take() else { return };
        let place = self.place_of(&target).unwrap_or_else(|| {
            let place = self.add(target.clone(), true);
            self.lemmas[place].steps = steps;
            self.proved.push(place);
            self.usable.push(place);
            place
        });
        let Some(calls) = self.calls_in_body(&target) else { return };
        let conclusions = calls.into_iter().map(|it| Literal::new(Atom::Equal(it, it))).collect();
        let body = Statement { premises: Vec::new(), conclusions };
        let mut all = triggers(&body, true, &self.program);
        let terms = &self.program.terms;
        let wider = all.clone();
        all.retain(|own| {
            !wider.iter().any(|it| it != own && terms.subterms(own[0].0).contains(&it[0].0))
        });
        if body.width(terms) == self.triggers[place].1 && !has_left_lemmas {
            self.triggers[place].0 = all;
        }
    }

    /// The calls of entries that a claim makes on its variables, if the statement is one.
    fn calls_in_body(&mut self, statement: &Statement) -> Option<Vec<TermId>> {
        let [Literal { atom: Atom::Equal(claim, _), .. }] = statement.conclusions[..] else {
            return None;
        };
        let root = self.program.terms.symbol(claim)?;
        if self.program.definitions.get(&root)?.callers.iter().any(Option::is_some) {
            return None;
        }
        let (mut pending, mut calls, unknown) =
            (vec![claim], Vec::new(), self.program.terms.unnamed(0));
        for _ in 0..MOST_CALLS {
            let Some(call) = pending.pop() else { break };
            let Some(symbol) = self.program.terms.symbol(call) else { continue };
            let args = self.program.terms.args(call).to_vec();
            pending.extend(args.iter().filter(|&&it| !is_pattern(it, &self.program)));
            let is_known = !self.program.terms.subterms(call).contains(&unknown);
            let Some(definition) = self.program.definitions.get(&symbol) else { continue };
            if definition.is_recursive {
                calls.extend(is_known.then_some(call));
                continue;
            }
            for clause in &definition.clauses {
                let terms = &mut self.program.terms;
                let mut values = Unifier::from_iter(
                    terms.variables([clause.left]).into_iter().map(|it| (it, unknown)),
                );
                let pairs = terms
                    .args(clause.left)
                    .iter()
                    .zip(&args)
                    .filter(|it| terms.symbol(*it.0).is_none());
                values.extend(pairs.map(|(&variable, &arg)| (terms.variables([variable])[0], arg)));
                pending.push(terms.under(clause.right, &values));
            }
        }
        Some(calls)
    }

    /// The values of the variables of a statement, and then of its parts, for which a test refutes it.
    pub(super) fn counterexample(
        &mut self,
        statement: &Statement,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TermId>>, Limit> {
        for stretch in [1, 3, 12] {
            let mut tester = Tester::new(&mut self.program, budget)?;
            tester.stretch = stretch;
            if let found @ Some(_) = self.refutation(statement, tester, budget)? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn refutation(
        &mut self,
        statement: &Statement,
        mut tester: Tester,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TermId>>, Limit> {
        let plain = Statement {
            premises: Vec::new(),
            conclusions: [&statement.premises[..], &statement.conclusions].concat(),
        };
        let Some(Some(goal)) = self.program.open(&Lemma::new(plain), budget)? else {
            return Ok(None);
        };
        let sorts = goal.variables.iter().map(|&it| goal.sorts[it]).enumerate();
        let variables =
            Vec::from_iter(sorts.map(|(nth, sort)| tester.variable(sort, nth, &mut self.program)));
        let tested =
            Unifier::from_iter(variables.iter().enumerate().map(|(nth, &it)| (Id::new(nth), it)));
        let Statement { mut premises, conclusions } =
            statement.map(|it| self.program.terms.under(it, &tested));
        let asked = Vec::from_iter(
            variables.into_iter().chain(conclusions.iter().flat_map(Literal::parts)),
        );
        premises.extend(conclusions.into_iter().map(Literal::negated));
        tester.smallest(&premises, &asked, &mut self.program, budget)
    }
}
