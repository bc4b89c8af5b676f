//! Sorts, inferred by unification from the way that rules and start terms use symbols.

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, StateId};
use crate::id::{IdVec, id};
use crate::partition::Partition;
use crate::term::{Fold, Head, Signature, SymbolId, TermId, Terms, Trs};

id! {
    pub(super) Sort
}

pub(super) struct Sorts {
    classes: Partition<Sort>,
    /// The argument and result of each sort of a function under the `app` encoding.
    arrows: FxHashMap<Sort, (Sort, Sort)>,
    /// The sorts of each symbol's arguments, then that of its result.
    profiles: IdVec<SymbolId, Vec<Sort>>,
    /// The symbol that applies a function to an argument, in a higher-order program.
    pub application: Option<SymbolId>,
}

impl Sorts {
    pub(super) fn infer(
        signature: &Signature,
        terms: &Terms,
        trs: &Trs,
        start: &Automaton,
    ) -> Self {
        Self::with(application(terms, trs), signature, terms, trs, start)
    }

    /// Sorts under which every symbol has one profile, even one that applies functions.
    pub(super) fn first_order(
        signature: &Signature,
        terms: &Terms,
        trs: &Trs,
        start: &Automaton,
    ) -> Self {
        Self::with(None, signature, terms, trs, start)
    }

    fn with(
        application: Option<SymbolId>,
        signature: &Signature,
        terms: &Terms,
        trs: &Trs,
        start: &Automaton,
    ) -> Self {
        let (arrows, profiles) = Default::default();
        let mut sorts = Self { classes: Partition::new(0), arrows, profiles, application };
        sorts.profiles = signature
            .symbols()
            .map(|f| (0..=signature.arity(f)).map(|_| sorts.classes.fresh()).collect())
            .collect();
        for (_, rule) in trs.rules() {
            let mut known = Fold::default();
            let conditions = rule.conditions(terms).iter().map(|condition| condition.sides());
            for sides in [[rule.left(), rule.right()]].into_iter().chain(conditions) {
                let [left, right] = sides.map(|side| {
                    terms.fold(side, &mut known, |part, args| match terms.symbol(part) {
                        Some(symbol) => sorts.apply(symbol, args),
                        None => sorts.classes.fresh(),
                    })
                });
                sorts.unify(left, right);
            }
        }
        // A final state may gather calls of all sorts, so only states that are read count.
        let states: IdVec<StateId, _> = start.states().map(|_| sorts.classes.fresh()).collect();
        let mut is_read = IdVec::filled(states.len(), false);
        start.transitions().iter().flat_map(|t| &t.args).for_each(|&arg| is_read[arg] = true);
        for transition in start.transitions() {
            let args: Vec<_> = transition.args.iter().map(|&arg| states[arg]).collect();
            let result = sorts.apply(transition.symbol, &args);
            if is_read[transition.target] {
                sorts.unify(result, states[transition.target]);
            }
        }
        for &(source, target) in start.epsilons().iter().filter(|&&(_, target)| is_read[target]) {
            sorts.unify(states[source], states[target]);
        }
        sorts
    }

    /// The sorts of a symbol's arguments, and of its result.
    pub(super) fn profile(&mut self, symbol: SymbolId) -> (Vec<Sort>, Sort) {
        let mut sorts: Vec<_> =
            self.profiles[symbol].clone().into_iter().map(|sort| self.classes.find(sort)).collect();
        let result = sorts.remove(sorts.len() - 1);
        (sorts, result)
    }

    /// The sort of a symbol's terms, unless it applies functions of many sorts.
    pub(super) fn of_result(&mut self, symbol: SymbolId) -> Option<Sort> {
        let result = *self.profiles[symbol].last().filter(|_| self.application != Some(symbol))?;
        Some(self.classes.find(result))
    }

    /// The argument and result of a function sort.
    pub(super) fn arrow(&mut self, sort: Sort) -> Option<(Sort, Sort)> {
        let &(argument, result) = self.arrows.get(&self.classes.find(sort))?;
        Some((self.classes.find(argument), self.classes.find(result)))
    }

    fn apply(&mut self, symbol: SymbolId, args: &[Sort]) -> Sort {
        if self.application == Some(symbol) {
            let (function, result) = (self.classes.fresh(), self.classes.fresh());
            self.arrows.insert(function, (args[1], result));
            self.unify(function, args[0]);
            return result;
        }
        (0..args.len())
            .for_each(|position| self.unify(self.profiles[symbol][position], args[position]));
        self.profiles[symbol][args.len()]
    }

    fn unify(&mut self, one: Sort, other: Sort) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            if let Some((kept, gone)) = self.classes.join(one, other)
                && let Some(theirs) = self.arrows.remove(&gone)
            {
                let ours = *self.arrows.entry(kept).or_insert(theirs);
                pending.extend([(ours.0, theirs.0), (ours.1, theirs.1)]);
            }
        }
    }
}

/// The binary symbol of the `app` encoding: its rules name the function that they define in the
/// first argument, and it is either curried or applied to a variable.
fn application(terms: &Terms, trs: &Trs) -> Option<SymbolId> {
    let mut binary: Vec<_> = trs
        .rules()
        .filter(|(_, rule)| terms.args(rule.left()).len() == 2)
        .map(|(_, rule)| rule.root())
        .collect();
    binary.sort_unstable();
    binary.dedup();
    binary.into_iter().find(|&symbol| {
        let spines = || {
            trs.rules_for(symbol).iter().map(|&rule| spine(terms, symbol, trs.rule(rule).left()))
        };
        let names_functions = spines().all(|(head, _)| {
            matches!(terms.head(head), Head::Symbol(_)) && terms.args(head).is_empty()
        });
        let applies_variable = || {
            let mut parts = trs.rules().flat_map(|(_, rule)| terms.subterms(rule.right()));
            parts.any(|part| {
                terms.symbol(part) == Some(symbol) && terms.symbol(terms.args(part)[0]).is_none()
            })
        };
        names_functions && (spines().any(|(_, length)| length > 1) || applies_variable())
    })
}

/// The function at the bottom of nested applications, and how many arguments it is given.
pub(super) fn spine(terms: &Terms, application: SymbolId, mut term: TermId) -> (TermId, usize) {
    let mut length = 0;
    while terms.symbol(term) == Some(application) {
        (term, length) = (terms.args(term)[0], length + 1);
    }
    (term, length)
}
