//! Dependency pairs, the usual estimate of their edges, and an edge as a question of reachability.
//!
//! `f(s(X)) -> g(f(X))` has the pair `f(s(X)) ⇒ f(X)`, and one for `g` if that is defined. An edge leads
//! from `s ⇒ t` to `u ⇒ v` if an instance of `t` rewrites, below its root, to an instance of `u`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automaton::Automaton;
use crate::components::components;
use crate::id::{IdVec, id};
use crate::kernel::normal::normal_forms;
use crate::kernel::question::Question;
use crate::kernel::strategy::needs_values;
use crate::term::{Rule, RuleId, Strategy, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

id! {
    /// Pairs are in the order of their rules, and within one the outer and the left come first.
    pub(crate) DependencyId
}

/// The left side of a rule, and a call in its right side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dependency {
    pub rule: RuleId,
    pub left: TermId,
    pub call: TermId,
}

pub(crate) type Edge = (DependencyId, DependencyId);

/// Symbols that no rule has, in which an edge is asked about.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Marks {
    /// A constant and a symbol of two arguments. Their terms can play those of any other signature,
    /// and variables too.
    pub inert: [SymbolId; 2],
    /// These stand for the roots of the two sides of the first pair.
    pub roots: [SymbolId; 2],
}

pub(crate) struct Dependencies {
    /// The rules, with nothing frozen.
    pub trs: Trs,
    /// The strategy of the graph: innermost, or else standard, which covers every other.
    pub strategy: Strategy,
    pub pairs: IdVec<DependencyId, Dependency>,
}

impl Dependencies {
    /// The rules must be plain.
    pub(crate) fn new(
        trs: &Trs,
        strategy: Strategy,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut pairs = IdVec::default();
        for (rule, sides) in trs.rules() {
            let (left, mut seen) = (sides.left(), below_root(sides.left(), terms));
            terms.subterms_where(sides.right(), |call| {
                let is_new = seen.insert(call);
                if is_new && terms.symbol(call).is_some_and(|root| trs.defines(root)) {
                    pairs.push(Dependency { rule, left, call });
                }
                is_new
            });
            budget.spend(seen.len())?;
        }
        // A variable in a frozen argument need be no normal form.
        let is_by_value = needs_values(strategy) && !trs.has_frozen_arguments();
        let strategy = if is_by_value { Strategy::Innermost } else { Strategy::Standard };
        Ok(Self { trs: trs.rules().map(|(_, rule)| rule).collect(), strategy, pairs })
    }

    /// The edges that do not clash, in order: the call of one pair, with a new variable for each part
    /// that might be rewritten, unifies with the left side of the other.
    pub(crate) fn estimate(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<Edge>, Limit> {
        let lefts = IdVec::from_iter(self.trs.rules().map(|(_, rule)| terms.apart(rule.left())));
        let (mut of_rule, mut edges) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        self.pairs.iter().for_each(|(id, pair)| of_rule.entry(pair.rule).or_default().push(id));
        for (id, &pair) in self.pairs.iter() {
            let capped = self.capped(pair, &lefts, terms, budget)?;
            for rule in self.fitting(capped, &lefts, terms, budget)? {
                edges.extend(of_rule.get(&rule).into_iter().flatten().map(|&next| (id, next)));
            }
            budget.hold(edges.len())?;
        }
        Ok(edges)
    }

    /// The rules whose left sides unify with a term.
    fn fitting(
        &self,
        term: TermId,
        lefts: &IdVec<RuleId, TermId>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<RuleId>, Limit> {
        let mut rules = Vec::new();
        for &rule in terms.symbol(term).map_or(&[][..], |root| self.trs.rules_for(root)) {
            rules.extend(terms.unify(term, lefts[rule], budget)?.map(|_| rule));
        }
        Ok(rules)
    }

    /// Under call by value, what lies below the root of the left side is a normal form, and stays.
    fn capped(
        &self,
        pair: Dependency,
        lefts: &IdVec<RuleId, TermId>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Limit> {
        let values = if needs_values(self.strategy) {
            below_root(pair.left, terms)
        } else {
            FxHashSet::default()
        };
        budget.spend(terms.size(pair.call)).and(budget.hold(terms.size(pair.call)))?;
        let mut stack = Vec::new();
        for (nth, part) in terms.subterms_where(pair.call, |_| true).into_iter().enumerate() {
            let args = stack.split_off(stack.len() - terms.args(part).len());
            let kept = match terms.symbol(part).map(|symbol| terms.apply(symbol, &args)) {
                _ if values.contains(&part) => Some(part),
                Some(capped)
                    if part == pair.call
                        || self.fitting(capped, lefts, terms, budget)?.is_empty() =>
                {
                    Some(capped)
                }
                _ => None,
            };
            stack.push(kept.unwrap_or_else(|| terms.unnamed(2 * nth + 1)));
        }
        Ok(stack[0])
    }

    /// Rules, start terms and a question that is reachable if the edge is taken, unless the marks are
    /// not new. With `f(s1) ⇒ g(t1)` and then `g(u1) ⇒ …`, the rules gain `F(s1) -> G(t1)` and
    /// `G(u1) -> done`, and `done` is asked for from `F` over anything that can be an argument.
    pub(crate) fn question(
        &self,
        (from, to): Edge,
        marks: Marks,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<(Trs, Automaton, Question)>, Limit> {
        let Marks { inert: [done, pair], roots: [first, second] } = marks;
        let mut alphabet = self.trs.symbols_with(terms, []);
        let mut symbols = FxHashSet::from_iter(alphabet.iter().map(|&(symbol, _)| symbol));
        let are_new = [done, pair, first, second].into_iter().all(|mark| symbols.insert(mark));
        let Some((from, to)) = self
            .pairs
            .get(from)
            .zip(self.pairs.get(to))
            .filter(|(from, to)| are_new && terms.symbol(from.call) == terms.symbol(to.left))
        else {
            return Ok(None);
        };
        alphabet.extend([(done, 0), (pair, 2)]);
        let mut start = match needs_values(self.strategy) {
            true => normal_forms(&alphabet, &self.trs, terms, budget)?,
            false => Automaton::over(&alphabet),
        };
        let argument = start.add_state();
        Vec::from_iter(start.finals())
            .into_iter()
            .for_each(|state| start.add_epsilon(state, argument));
        let call = start.add_term(first, &vec![argument; terms.args(from.left).len()]);
        let (mut trs, end) = (self.trs.clone(), terms.apply(done, &[]));
        let [left, right, next] =
            [(first, from.left), (second, from.call), (second, to.left)].map(|(mark, term)| {
                let args = terms.args(term).to_vec();
                terms.apply(mark, &args)
            });
        for (left, right) in [(left, right), (next, end)] {
            trs.push(Rule::new(terms, left, right).expect("the rules are plain"));
        }
        Ok(Some((trs, start.with_finals([call]), Automaton::from_term(terms, end).into())))
    }

    /// The largest sets of pairs in which a path leads from each to each, all in order.
    pub(crate) fn cycles(
        &self,
        edges: &[Edge],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<DependencyId>>, Limit> {
        let (next, mut cycles) = (self.successors(edges), Vec::new());
        components(
            self.pairs.len(),
            |pair, nth| next[pair].get(nth).copied(),
            budget,
            |members: &[_]| {
                cycles.extend(
                    (members.len() > 1 || next[members[0]].contains(&members[0]))
                        .then(|| members.to_vec()),
                );
            },
        )?;
        cycles.iter_mut().for_each(|members| members.sort_unstable());
        cycles.sort_unstable();
        Ok(cycles)
    }

    pub(super) fn successors(&self, edges: &[Edge]) -> IdVec<DependencyId, Vec<DependencyId>> {
        let mut next: IdVec<_, Vec<_>> = IdVec::filled(self.pairs.len(), Vec::new());
        edges.iter().for_each(|&(from, to)| next[from].push(to));
        next
    }
}

/// The proper subterms of a term.
pub(super) fn below_root(term: TermId, terms: &Terms) -> FxHashSet<TermId> {
    terms.subterms(term).into_iter().filter(|&part| part != term).collect()
}
