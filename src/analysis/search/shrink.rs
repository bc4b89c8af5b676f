//! Making a proof by classes smaller, so that a person can read it.
//!
//! A search stops at the first classes that are fine enough, and some of their distinctions are
//! idle. To merge a class into another is to send its values there, and complete again. If the
//! fixpoint is smaller and still avoids the question, the merge stands.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::sorts::{Sort, Sorts};
use super::task::{Proved, Task};
use crate::analysis::problem::Problem;
use crate::analysis::proof::certificate;
use crate::automaton::Automaton;
use crate::completion::{
    Abstraction, Class, Classifier, Completion, IrrState, State, StateKind, View,
};
use crate::id::{Id, IdVec};
use crate::kernel::{Overlap, Proof, Question};
use crate::term::{SymbolId, Terms};
use crate::{Budget, Limit};

/// The effort that any proof is worth: a few milliseconds, which are enough for a small one.
const LEAST_TICKS: u64 = 100_000;
/// Beyond that, shrinking gets this part of the work that the search took.
const PART_OF_SEARCH: u64 = 3;
/// The likeliest merges are tried first, so after this many failures in a row the rest are left.
const PATIENCE: usize = 5;
/// A completion takes less than this for each of its transitions. One that goes on is no smaller.
const TICKS_PER_TRANSITION: u64 = 12;

type Row = (SymbolId, SmallVec<[Class; 4]>);
type Rows = IndexMap<Row, Class, FxBuildHasher>;

/// The classes that a fixpoint has used.
struct Table {
    rows: Vec<(Row, Class)>,
    /// What the left sides of the rules see of each class. They keep apart what differs in that,
    /// so only classes that look alike are worth merging.
    looks: IdVec<Class, Vec<(Option<Sort>, IrrState)>>,
}

impl Task<'_> {
    /// Makes a proof smaller, if it can. The search for it has spent `searched`. A limit leaves the
    /// proof as it was.
    pub(super) fn shrink(
        self,
        proved: &mut Proved,
        searched: u64,
        terms: &mut Terms,
        budget: &mut Budget,
    ) {
        let Self { problem, question, signature, .. } = self;
        let Some(solution) = &mut proved.solution else { return };
        if !matches!(solution.completion.abstraction(), Abstraction::Classes { .. }) {
            return;
        }
        let sorts = Sorts::infer(signature, terms, problem.trs(), &problem.start);
        let mut shrinking = Shrinking { problem, question, sorts, best: None };
        let ticks = LEAST_TICKS + searched / PART_OF_SEARCH;
        _ = budget.attempt(ticks, |budget| shrinking.run(&solution.completion, terms, budget));
        if let Some(smaller) = shrinking.best
            && let Ok(invariant) = Proof::of(&smaller, budget)
            && let Ok(Ok(Some(proof))) = problem.proves(&invariant, question, terms, budget)
        {
            (proved.proof, solution.completion) = (proof, smaller);
        }
    }
}

struct Shrinking<'a> {
    problem: &'a Problem,
    question: &'a Question,
    sorts: Sorts,
    best: Option<Completion>,
}

impl Shrinking<'_> {
    /// Whether the automaton accepts no term of the question. Only the last such one is checked.
    fn is_avoided_by(
        &self,
        completion: &Completion,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let certificate = certificate(completion, budget)?;
        Ok(self.question.among(&*certificate.language(budget)?, 1, terms, budget)?
            == Overlap::Empty)
    }

    fn run(
        &mut self,
        first: &Completion,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let mut table = Table::of(first, &mut self.sorts, budget)?;
        let mut size = first.size();
        let mut failures = 0;
        // A merge that has failed would fail among coarser classes too, so one pass is enough.
        for (gone, kept) in table.likely_merges(budget)? {
            if failures == PATIENCE {
                break;
            }
            if !table.look_alike(gone, kept) {
                continue;
            }
            let mut merged = table.merging(gone, kept, budget)?;
            let mut completion = self.problem.begin_by_classes(budget)?;
            let ticks = 1_000 + TICKS_PER_TRANSITION * size as u64;
            let ended = budget.attempt(ticks, |budget| completion.run_with(&mut merged, budget))?;
            if ended.is_some()
                && completion.size() < size
                && self.is_avoided_by(&completion, terms, budget)?
            {
                (table, size) =
                    (Table::of(&completion, &mut self.sorts, budget)?, completion.size());
                (self.best, failures) = (Some(completion), 0);
            } else {
                failures += 1;
            }
        }
        Ok(())
    }
}

impl Table {
    fn of(completion: &Completion, sorts: &mut Sorts, budget: &mut Budget) -> Result<Self, Limit> {
        let mut new = Self { rows: Vec::new(), looks: IdVec::default() };
        let Abstraction::Classes { table, .. } = completion.abstraction() else { return Ok(new) };
        new.rows.extend(table.iter().map(|(row, &class)| (row.clone(), class)));
        let mut classes = FxHashMap::default();
        // The arguments of a transition are built before it.
        for transition in completion.classes(budget)?.unwrap_or_default().transitions() {
            budget.spend(2)?;
            let args = transition.args.iter().map(|arg| classes.get(arg).copied()).collect();
            if let Some(args) = args
                && let Some(&class) = table.get(&(transition.symbol, args))
                && classes.insert(transition.target, class).is_none()
            {
                let p = completion.product().p(State::new(transition.target.index()));
                new.looks.entry(class).push((sorts.of_result(transition.symbol), p));
            }
        }
        Ok(new)
    }

    fn look_alike(&self, one: Class, other: Class) -> bool {
        let looks = |class| self.looks.get(class).into_iter().flatten();
        looks(one).any(|look| looks(other).any(|same| look == same))
    }

    /// The pairs that look alike, later class first. Those that lead to different classes in the
    /// fewest rows come first.
    fn likely_merges(&self, budget: &mut Budget) -> Result<Vec<(Class, Class)>, Limit> {
        let mut uses: IdVec<Class, Vec<(&Row, usize, Class)>> = IdVec::default();
        for (row, target) in &self.rows {
            budget.spend(row.1.len())?;
            row.1
                .iter()
                .enumerate()
                .for_each(|(at, &arg)| uses.entry(arg).push((row, at, *target)));
        }
        let targets: FxHashMap<&Row, Class> = self.rows.iter().map(|(row, c)| (row, *c)).collect();
        let mut pairs = Vec::new();
        for gone in self.looks.ids() {
            budget.spend(gone.index())?;
            for kept in self.looks.ids().take(gone.index()).filter(|&c| self.look_alike(gone, c)) {
                let uses = uses.get(gone).map_or(&[][..], Vec::as_slice);
                budget.spend(uses.len())?;
                let differs = |&&(row, at, target): &&(&Row, usize, Class)| {
                    let (mut twin, merge) = (row.clone(), |c| if c == gone { kept } else { c });
                    twin.1[at] = kept;
                    targets.get(&twin).is_some_and(|&other| merge(other) != merge(target))
                };
                pairs.push((
                    100 * uses.iter().filter(differs).count() / (uses.len() + 1),
                    gone,
                    kept,
                ));
            }
        }
        pairs.sort_unstable();
        Ok(pairs.into_iter().map(|(_, gone, kept)| (gone, kept)).collect())
    }

    /// Where the two classes have rows that differ, those of `kept` stand.
    fn merging(&self, gone: Class, kept: Class, budget: &mut Budget) -> Result<Merged, Limit> {
        budget.spend(self.rows.len())?;
        let merge = |class| if class == gone { kept } else { class };
        let mut rows = Rows::default();
        for ((symbol, args), target) in &self.rows {
            let entry = rows.entry((*symbol, args.iter().copied().map(merge).collect()));
            let class = entry.or_insert(merge(*target));
            if !args.contains(&gone) {
                *class = merge(*target);
            }
        }
        Ok(Merged { rows })
    }
}

struct Merged {
    rows: Rows,
}

impl Classifier for Merged {
    /// Coarser classes meet in new ways. A row that is missing goes by the one most like it.
    fn classify(
        &mut self,
        symbol: SymbolId,
        args: &[Class],
        budget: &mut Budget,
    ) -> Result<Class, Limit> {
        if let Some(&class) = self.rows.get(&(symbol, args.into())) {
            return Ok(class);
        }
        budget.spend(self.rows.len() / 8)?;
        let differences =
            |others: &[Class]| others.iter().zip(args).filter(|(a, b)| a != b).count();
        let alike = self.rows.iter().filter(|((other, _), _)| *other == symbol);
        let nearest = alike.min_by_key(|((_, others), _)| differences(others));
        Ok(nearest.map_or(Class::new(0), |(_, &class)| class))
    }
}

impl Completion {
    /// If values were put in classes: the transitions that build them, which are deterministic. A
    /// class is a state with a transition into it, and has the number of the product's state.
    pub(crate) fn classes(&self, budget: &mut Budget) -> Result<Option<Automaton>, Limit> {
        if !matches!(self.abstraction(), Abstraction::Classes { .. }) {
            return Ok(None);
        }
        let product = self.product();
        let mut classes = Automaton::with_states(product.states().len());
        for (delta, data) in product.deltas().iter() {
            budget.tick()?;
            if product.kind(data.target) == StateKind::Value {
                let args = Vec::from_iter(product.args(delta).iter().copied().map(View::state));
                classes.add_transition(data.symbol(), &args, View::state(data.target));
            }
        }
        Ok(Some(classes))
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Posed;
    use super::*;
    use crate::analysis::search::solve::{Method, Solution};
    use crate::term::Strategy;

    #[test]
    fn idle_distinctions_go_and_the_needed_one_stays() {
        let rules = "d(o) -> o; d(s(X)) -> s(s(d(X))); e(o) -> t; e(s(o)) -> f; e(s(s(X))) -> e(X)";
        let posed = Posed::new(rules, "e(d(N))", "f", Strategy::Innermost);
        let (task, mut terms, budget) = (posed.task(), posed.terms(), &mut Budget::default());
        let count = |completion: &Completion| {
            let classes = completion.classes(&mut Budget::default()).unwrap().unwrap();
            classes.transitions().len()
        };
        // The numbers modulo 6, and all else in one class.
        let zero = posed.signature.find_symbol("o", 0);
        let mut rows = Rows::from_iter([((zero.unwrap(), SmallVec::new()), Class::new(1))]);
        let successor = posed.signature.find_symbol("s", 1).unwrap();
        for n in 0..6 {
            rows.insert((successor, [Class::new(1 + n)][..].into()), Class::new(1 + (n + 1) % 6));
        }
        let mut completion = task.problem.begin_by_classes(budget).unwrap();
        completion.run_with(&mut Merged { rows }, budget).unwrap();
        let (before, proof) = (count(&completion), Proof::of(&completion, budget).unwrap());
        let proof = task.verify(&proof, &mut Vec::new(), &mut terms, budget).unwrap().unwrap();
        let solution = Some(Box::new(Solution { completion, method: Method::Model }));
        let mut proved = Proved { proof, solution };
        task.shrink(&mut proved, 0, &mut terms, budget);
        // `o`, `s(o)`, and the larger even and odd numbers take five transitions, and `t` one.
        assert_eq!((before, count(&proved.solution.unwrap().completion)), (10, 6));
    }
}
