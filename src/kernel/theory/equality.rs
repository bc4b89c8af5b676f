//! The functions that are `=`.
//!
//! Such a function gives `false` on two different constructors. On the same one, it gives the
//! conjunction of such functions on each pair of arguments. It may do so for several sorts.

use rustc_hash::FxHashMap;

use crate::term::{SymbolId, TermId, Terms, Trs, Unifier};

/// No conjunction is followed through more helpers.
const MOST_CONJUNCTS: usize = 64;

pub(super) struct Equalities {
    /// `false` and `true`.
    pub truths: [SymbolId; 2],
    /// For each function and each pair of constructors that it takes, the function for each argument.
    pub cases: FxHashMap<SymbolId, FxHashMap<[SymbolId; 2], Vec<SymbolId>>>,
}

impl Equalities {
    pub(super) fn of(trs: &Trs, terms: &mut Terms) -> Option<Self> {
        let constant = |term: TermId| {
            terms.symbol(term).filter(|&root| terms.args(term).is_empty() && !trs.defines(root))
        };
        // Each function that could be one tells which constants would be `false` and `true`.
        let mut guesses = FxHashMap::<_, [Option<SymbolId>; 2]>::default();
        for (_, rule) in trs.rules() {
            if let &[one, other] = terms.args(rule.left())
                && let Some(answer) = constant(rule.right())
            {
                guesses.entry(rule.root()).or_default()
                    [usize::from(terms.symbol(one) == terms.symbol(other))] = Some(answer);
            }
        }
        let mut truths = Vec::from_iter(
            guesses.into_values().filter_map(|[no, yes]| Some([no?, yes?]).filter(|_| no != yes)),
        );
        truths.sort_unstable();
        truths.dedup();
        let all = truths.into_iter().take(8).map(|truths| Self::with(truths, trs, terms));
        all.filter(|it| !it.cases.is_empty())
            .max_by_key(|it| it.cases.values().map(FxHashMap::len).sum::<usize>())
    }

    fn with(truths: [SymbolId; 2], trs: &Trs, terms: &mut Terms) -> Self {
        let mut new = Self { truths, cases: FxHashMap::default() };
        for (_, rule) in trs.rules().filter(|(id, rule)| trs.rules_for(rule.root())[0] == *id) {
            let own = trs.rules_for(rule.root());
            let cases: Option<FxHashMap<_, _>> =
                own.iter().map(|&id| new.case(trs.rule(id), trs, terms)).collect();
            new.cases.extend(cases.filter(|it| it.len() == own.len()).map(|it| (rule.root(), it)));
        }
        while let Some(&other) = new
            .cases
            .iter()
            .find(|(_, cases)| cases.values().flatten().any(|it| !new.cases.contains_key(it)))
            .map(|it| it.0)
        {
            new.cases.remove(&other);
        }
        new
    }

    fn case(
        &self,
        rule: crate::term::Rule,
        trs: &Trs,
        terms: &mut Terms,
    ) -> Option<([SymbolId; 2], Vec<SymbolId>)> {
        let &[one, other] = terms.args(rule.left()) else { return None };
        let roots = [terms.symbol(one)?, terms.symbol(other)?];
        let is_flat = [one, other]
            .iter()
            .all(|&it| terms.args(it).iter().all(|&arg| terms.symbol(arg).is_none()));
        if !rule.is_plain() || !rule.is_left_linear() || !is_flat {
            return None;
        }
        if roots[0] != roots[1] {
            return (terms.symbol(rule.right()) == Some(self.truths[0]))
                .then_some((roots, Vec::new()));
        }
        let pairs = Vec::from_iter(
            terms.args(one).iter().zip(terms.args(other)).map(|(&ours, &theirs)| [ours, theirs]),
        );
        let (mut found, mut pending) = (vec![None; pairs.len()], vec![rule.right()]);
        for _ in 0..MOST_CONJUNCTS {
            let Some(term) = pending.pop() else {
                return Some((roots, found.into_iter().collect::<Option<_>>()?));
            };
            let root = terms.symbol(term)?;
            match pairs.iter().position(|pair| terms.args(term) == pair) {
                Some(at) if found[at].replace(root).is_none() => {}
                None if root == self.truths[1] => {}
                None => pending.extend(self.conjuncts(term, trs, terms)?),
                Some(_) => return None,
            }
        }
        None
    }

    /// The two halves of `h(t,…)`, if `h(false,…)` is `false`, and `h(true,…)` has all the calls among the others.
    fn conjuncts(&self, term: TermId, trs: &Trs, terms: &mut Terms) -> Option<[TermId; 2]> {
        let (&first, others) = terms.args(term).split_first()?;
        let (others, &[one, other]) = (others.to_vec(), trs.rules_for(terms.symbol(term)?)) else {
            return None;
        };
        let case = |truth| {
            let rule = [one, other]
                .map(|id| trs.rule(id))
                .into_iter()
                .find(|it| terms.symbol(terms.args(it.left())[0]) == Some(truth))?;
            let variables = terms.variables([rule.left()]);
            let is_flat = terms.args(rule.left())[1..].iter().all(|&it| terms.symbol(it).is_none());
            (rule.is_plain() && rule.is_left_linear() && is_flat)
                .then_some((rule.right(), variables))
        };
        let ((no, _), (body, variables)) = (case(self.truths[0])?, case(self.truths[1])?);
        let rest = terms
            .under(body, &Unifier::from_iter(variables.into_iter().zip(others.iter().copied())));
        let is_kept = |&arg: &TermId| terms.symbol(arg).is_none() || arg == rest;
        (terms.symbol(no) == Some(self.truths[0]) && others.iter().all(is_kept))
            .then_some([first, rest])
    }
}
