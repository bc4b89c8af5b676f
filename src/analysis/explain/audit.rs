//! What a fixpoint says about the program: dead rules, calls that never return, and stuck calls.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::problem::Problem;
use crate::analysis::proof::{Refusal, certificate};
use crate::analysis::search::Traced;
use crate::automaton::{Automaton, Transition};
use crate::completion::{Completion, Delta, StateKind, View, normal_forms};
use crate::kernel::{Claim, Claims, Proof, Question};
use crate::term::{Rewriter, RuleId, Signature, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// The effort to show that one example is really reached.
const CONFIRMING_TICKS: u64 = 300_000;
/// The effort for all of them. Those that it does not cover are reported as possible.
const MOST_TICKS: u64 = 20_000_000;

/// The effort for a fixpoint that is wanted only for its dead rules.
const QUICK_TICKS: u64 = 300_000;

/// A term, and the transition at its root.
type Call = (TermId, Delta);

pub(crate) struct Audit {
    /// The rules that are proved never to fire.
    pub dead_rules: Vec<RuleId>,
    /// Calls that are proved to have no normal form, and whether that holds for every call of
    /// the symbol that the automaton has.
    pub diverging: Vec<(Finding, bool)>,
    /// Normal forms with a defined symbol at the root.
    pub stuck: Vec<Finding>,
    /// If the checker refused the claims on rules and calls, they are left out.
    pub refusal: Option<Refusal>,
}

pub(crate) struct Finding {
    pub symbol: SymbolId,
    pub example: TermId,
    /// The start of a checked derivation to a term that holds the example. Without one, the
    /// finding is only possible.
    pub from: Option<TermId>,
}

impl Problem {
    /// The rules that the checker finds never to fire, in the best of a few cheap fixpoints.
    pub(crate) fn dead_rules(
        &self,
        signature: &Signature,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<RuleId>, Limit> {
        let solution = budget
            .attempt(QUICK_TICKS, |budget| self.solution(None, signature, terms, budget).0)?;
        let Some(completion) = solution.map(|it| it.completion) else { return Ok(Vec::new()) };
        let dead_rules = Vec::from_iter(
            self.trs().rules().map(|it| it.0).filter(|&rule| !completion.has_matched(rule)),
        );
        let Ok(proof) = Claim::Invariant(self.rewriting()).verify(
            &Proof::of(&completion, budget)?,
            terms,
            budget,
        )?
        else {
            return Ok(Vec::new());
        };
        let claims = proof.verify_audit(
            Claims { dead_rules, ..Claims::default() },
            self.trs(),
            terms,
            budget,
        )?;
        Ok(claims.map(|it| it.into_inner().dead_rules).unwrap_or_default())
    }

    /// The completion must be a fixpoint. Nothing is claimed unless the checker passes it.
    pub(crate) fn audit(
        &self,
        completion: &Completion,
        (signature, symbols): (&Signature, &[SymbolId]),
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Result<Audit, Refusal>, Limit> {
        let certificate = Arc::new(certificate(completion, budget)?);
        let proof = Proof::Fixpoint(Arc::clone(&certificate));
        let proof = match Claim::Invariant(self.rewriting()).verify(&proof, terms, budget)? {
            Ok(proof) => proof,
            Err(flaw) => return Ok(Err(Refusal(flaw))),
        };
        let (automaton, product) = (&certificate.automaton, completion.product());
        let examples = automaton.examples(terms, budget)?;
        let mut calls = Vec::new();
        for (delta, data) in product.deltas().iter().filter(|(delta, data)| {
            data.is_call() && completion.rest(product.target(*delta)).is_none()
        }) {
            budget.tick()?;
            let args: Option<Vec<_>> =
                product.current_args(delta).iter().map(|&arg| examples[View::state(arg)]).collect();
            calls
                .extend(args.map(|args| (data.symbol(), terms.apply(data.symbol(), &args), delta)));
        }
        // Outermost rewriting leaves a call as soon as its context can move, so its state tells nothing.
        let returns: Vec<bool> = if completion.policy().strategy().stops_at_redexes() {
            vec![true; calls.len()]
        } else if !completion.policy().has_right_components() {
            let everything = Automaton::universal(signature, symbols);
            let mut normal = normal_forms(Arc::clone(&self.program), &everything, budget)?;
            let any = normal.add_state();
            normal
                .finals()
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|state| normal.add_epsilon(state, any));
            let pairs: Vec<_> = calls
                .iter()
                .map(|&(_, _, call)| (View::state(product.target(call)), any))
                .collect();
            automaton.overlaps(&normal, &pairs, budget)?
        } else {
            let mut scratch = completion.clone();
            calls
                .iter()
                .map(|&(_, _, call)| scratch.may_return(call, budget))
                .collect::<Result<_, _>>()?
        };
        let mut by_symbol: IndexMap<SymbolId, (Option<Call>, bool), FxBuildHasher> =
            IndexMap::default();
        let mut rewriter = Rewriter::new(self.trs(), self.strategy);
        for (&(symbol, term, call), returns) in calls.iter().zip(returns) {
            let (example, always) = by_symbol.entry(symbol).or_insert((None, true));
            *always &= !returns;
            let mut counts =
                !returns && example.is_none_or(|(old, _)| terms.size(term) < terms.size(old));
            // What is known of a call holds for true values, and one that may be a redex is none.
            for arg in rewriter.awaited(term, None, terms) {
                counts = counts && rewriter.normality(arg, terms, budget)? == Some(true);
            }
            if counts {
                *example = Some((term, call));
            }
        }
        let stuck_calls = self.stuck_calls(automaton, terms, budget)?;
        // A call that is stuck only within a condition is in no reached term, but it does return.
        let values = product
            .deltas()
            .as_slice()
            .iter()
            .filter(|it| product.kind(it.target) == StateKind::Value);
        let has_aside = !self.trs().is_plain() && completion.policy().has_right_components();
        let stuck_aside = FxHashSet::from_iter(values.filter(|_| has_aside).map(|it| it.symbol()));
        let dead_rules = self.trs().rules().map(|(id, _)| id);
        let mut claims = Claims {
            dead_rules: dead_rules.filter(|&rule| !completion.has_matched(rule)).collect(),
            ..Claims::default()
        };
        for (&symbol, (example, always)) in &mut by_symbol {
            *always &= !stuck_calls.contains_key(&symbol) && !stuck_aside.contains(&symbol);
            // Under standard rewriting, this was read off the checked automaton itself.
            if let Some((term, call)) =
                example.filter(|_| completion.policy().has_right_components())
            {
                let args = product.current_args(call).into_iter().map(View::state).collect();
                let target = View::state(product.target(call));
                claims.endless_calls.push((term, Transition { symbol, args, target }));
                claims.endless_symbols.extend(always.then_some(symbol));
            }
        }
        let (dead_rules, refusal) = match proof.verify_audit(claims, self.trs(), terms, budget)? {
            Ok(claims) => (claims.into_inner().dead_rules, None),
            Err(flaw) => {
                by_symbol.clear();
                (Vec::new(), Some(Refusal(flaw)))
            }
        };
        let last_tick = budget.ticks() + MOST_TICKS;
        let mut finding = |symbol, example| {
            if budget.ticks() > last_tick {
                return Ok(Finding { symbol, example, from: None });
            }
            let target = Automaton::from_term(terms, example).in_any_context(signature, symbols);
            let target = Question::from(target);
            let derivation = budget.attempt(4 * CONFIRMING_TICKS, |budget| {
                match self.trace_into(completion, &target, CONFIRMING_TICKS, terms, budget)? {
                    Traced::Real(derivation) => Ok(Some(derivation)),
                    _ => self.search(&target, CONFIRMING_TICKS / 4, terms, budget),
                }
            });
            Ok::<_, Limit>(Finding {
                symbol,
                example,
                from: derivation?.flatten().map(|it| it.start()),
            })
        };
        let mut diverging = Vec::new();
        for (symbol, (example, always)) in by_symbol {
            if let Some((example, _)) = example {
                diverging.push((finding(symbol, example)?, always));
            }
        }
        let stuck = stuck_calls
            .into_iter()
            .filter_map(|(symbol, example)| Some(finding(symbol, example?)))
            .collect::<Result<_, _>>()?;
        Ok(Ok(Audit { dead_rules, diverging, stuck, refusal }))
    }

    /// The defined symbols that may head a normal form inside a reached term, with a smallest one.
    fn stuck_calls(
        &self,
        reached: &Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<IndexMap<SymbolId, Option<TermId>, FxBuildHasher>, Limit> {
        // Every transition with a defined symbol also leads to one new final state.
        let mut calls = reached.trim(budget)?;
        let root = calls.add_state();
        for transition in
            calls.transitions().to_vec().into_iter().filter(|t| self.trs().defines(t.symbol))
        {
            calls.add_transition(transition.symbol, &transition.args, root);
        }
        let normal = normal_forms(Arc::clone(&self.program), &calls.with_finals([root]), budget)?;
        let examples = normal.examples(terms, budget)?;
        let mut rewriter = Rewriter::new(self.trs(), self.strategy);
        let mut stuck: IndexMap<_, Option<TermId>, FxBuildHasher> = IndexMap::default();
        for transition in normal.transitions().iter().filter(|t| self.trs().defines(t.symbol)) {
            let args: Vec<_> = transition.args.iter().filter_map(|&arg| examples[arg]).collect();
            let term = terms.apply(transition.symbol, &args);
            let best = stuck.entry(transition.symbol).or_default();
            // A rule with conditions or a repeated variable may rewrite what the automaton counts as a value.
            if best.is_none_or(|old| terms.size(term) < terms.size(old))
                && rewriter.normality(term, terms, budget)? == Some(true)
            {
                *best = Some(term);
            }
        }
        Ok(stuck)
    }
}
