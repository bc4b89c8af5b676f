//! The lemmas that a stuck goal suggests.
//!
//! `sorted(sort(L))`, and yet not `sorted(insert(X,sort(L)))`: with a variable for `sort(L)`, the tests
//! still find no solution, and that is the lemma. If two values are to be equal, each can be written in
//! several ways, and any two of those that pass the tests are an equation.

use rustc_hash::FxHashMap;

use super::prover::Prover;
use super::testing::{FEW_TESTS, is_pattern};
use crate::id::{Id, IdVec};
use crate::kernel::theory::{
    Atom, Cell, Function, Goal, Linear, Literal, Node, Program, Statement,
};
use crate::term::{SymbolId, TermId};
use crate::{Budget, Limit};

/// No conjecture has a larger term, or more literals.
const LARGEST: usize = 28;
const MOST_LITERALS: usize = 24;
/// How many ways to write a value are kept, and how deep they go.
const VIEWS: usize = 40;
const VIEW_DEPTH: usize = 4;
const EQUATIONS: usize = 2;

impl Prover {
    pub(super) fn conjectures(
        &mut self,
        goal: &Goal,
        saturated: &Goal,
        budget: &mut Budget,
    ) -> Result<Vec<Statement>, Limit> {
        let mut all = Vec::new();
        if let Some(facts) = self.facts(goal) {
            if self.tester.count(&facts, &mut self.program, budget)? > 0 {
                return Ok(all);
            }
            let general = self.generalised(facts.clone(), budget)?;
            let fewest = [
                self.fewest(general.clone(), budget)?,
                self.fewest(facts.clone(), budget)?,
                general,
                facts,
            ];
            all.extend(fewest.map(|it| self.statement(it)));
        }
        let equations = self.equations(saturated, budget)?;
        let size = |it: &Statement| it.parts().map(|it| self.program.terms.size(it)).sum::<usize>();
        let place = usize::from(
            all.first().zip(equations.first()).is_some_and(|(one, other)| size(one) < size(other)),
        );
        all.splice(place..place, equations);
        let mut distinct = Vec::new();
        all.into_iter().for_each(|it| distinct.extend((!distinct.contains(&it)).then_some(it)));
        Ok(distinct)
    }

    /// What the goal denies, to show to the user.
    pub(super) fn plain_statement(&mut self, goal: &Goal) -> Option<Statement> {
        self.facts(goal).map(|it| self.statement(it))
    }

    /// The statement that some literals never all hold. The likeliest to be at fault is its conclusion.
    pub(super) fn statement(&mut self, mut premises: Vec<Literal>) -> Statement {
        while let Some((nth, call, name)) = premises
            .iter()
            .enumerate()
            .find_map(|(nth, it)| self.naming(it).map(|(call, name)| (nth, call, name)))
        {
            premises.remove(nth);
            premises
                .iter_mut()
                .for_each(|it| *it = it.map(|whole| self.program.terms.replace(whole, name, call)));
        }
        let size = |it: &Literal| {
            it.parts().into_iter().map(|it| self.program.terms.size(it)).sum::<usize>()
        };
        let is_call =
            |it: &Literal| it.parts().into_iter().any(|it| !is_pattern(it, &self.program));
        let binds = |it: &Literal| {
            it.holds
                && matches!(it.atom, Atom::Equal(_, other) if is_pattern(other, &self.program) && !self.program.terms.is_ground(other))
        };
        let last = (0..premises.len()).filter(|&nth| !binds(&premises[nth])).max_by_key(|&nth| {
            (is_call(&premises[nth]), !premises[nth].holds, size(&premises[nth]))
        });
        let conclusions = Vec::from_iter(last.map(|nth| self.opposite(premises.remove(nth))));
        Statement { premises, conclusions }.numbered(&mut self.program.terms)
    }

    /// The call and the variable, if a literal only gives a name to a call that cannot raise.
    fn naming(&self, literal: &Literal) -> Option<(TermId, TermId)> {
        let (Literal { atom: Atom::Equal(call, name), holds: true }, terms) =
            (literal, &self.program.terms)
        else {
            return None;
        };
        let profile = self.program.sorts.profiles.get(&terms.symbol(*call)?)?;
        (terms.symbol(*name).is_none()
            && !profile.is_wide(profile.arity())
            && !terms.subterms(*call).contains(name))
        .then_some((*call, *name))
    }

    /// The negation of a literal. What is not `false`, and cannot raise, is `true`.
    fn opposite(&mut self, literal: Literal) -> Literal {
        let (sorts, terms) = (&self.program.sorts, &mut self.program.terms);
        if let Literal { atom: Atom::Equal(call, answer), holds: true } = literal
            && let Some(own) = terms.symbol(call).and_then(|it| sorts.profiles.get(&it))
            && let &[one, other] = sorts.constructors(own.result())
            && let Some(given) = terms.symbol(answer).filter(|it| [one, other].contains(it))
            && !own.is_wide(own.arity())
            && [one, other].iter().all(|it| sorts.profiles[it].arity() == 0)
        {
            let rest = terms.apply(if given == one { other } else { one }, &[]);
            return Literal::new(Atom::Equal(call, rest));
        }
        literal.negated()
    }

    /// The literal that a call does not raise, if it could.
    fn returning(&self, call: TermId) -> Option<Literal> {
        let profile = self.program.sorts.profiles.get(&self.program.terms.symbol(call)?)?;
        profile.is_wide(profile.arity()).then(|| Literal::new(Atom::Returns(call)))
    }

    fn variable_for(&mut self, node: Node, goal: &Goal) -> TermId {
        self.tester.variable(goal.sorts[node], node.index(), &mut self.program)
    }

    fn symbol_of(&self, function: Function) -> Option<SymbolId> {
        match function {
            Function::Defined(symbol) => Some(symbol),
            Function::Arithmetic(operation) => self
                .program
                .arithmetic
                .as_ref()?
                .operations
                .iter()
                .filter(|it| *it.1 == operation)
                .map(|it| *it.0)
                .min(),
            Function::Compare(_) | Function::Equal(_) => None,
        }
    }

    /// The calls that say all that the goal does: the innermost entries that have not come to a value,
    /// and what else is open outside those.
    fn telling_calls(&self, goal: &Goal) -> Vec<usize> {
        let is_entry = |place: usize| matches!(goal.calls[place].function, Function::Defined(symbol) if self.is_entry(symbol));
        let open = (0..goal.calls.len()).filter(|&it| {
            goal.calls[it].is_open && self.symbol_of(goal.calls[it].function).is_some()
                || matches!(goal.calls[it].function, Function::Arithmetic(_))
                    && !goal.calls[it].is_twin
        });
        let mut telling = Vec::from_iter(open.map(|place| {
            // A helper with its caller's arguments and result has only begun that call.
            let has_begun = |&outer: &usize| {
                goal.find(goal.calls[outer].result) == goal.find(goal.calls[place].result)
            };
            let outer = goal.callers(Some(place)).take_while(has_begun).find(|&it| is_entry(it));
            outer.unwrap_or(place)
        }));
        telling.sort_unstable();
        telling.dedup();
        telling
    }

    /// The goal as literals over terms, unless those are too large.
    fn facts(&mut self, goal: &Goal) -> Option<Vec<Literal>> {
        let calls = Vec::from_iter(self.telling_calls(goal).into_iter().map(|it| &goal.calls[it]));
        let (mut terms, mut facts) =
            (IdVec::<Node, Option<TermId>>::filled(goal.cells.len(), None), Vec::new());
        let args = |args: &[Node], terms: &IdVec<Node, Option<TermId>>| {
            args.iter().map(|&it| terms[goal.find(it)]).collect::<Option<Vec<_>>>()
        };
        let mut pending = Vec::from_iter(goal.cells.ids().filter(|&it| goal.find(it) == it));
        let (mut sums, mut is_forced) = (Vec::new(), false);
        // Each node gets the first term that can be written for it. One on a cycle is a variable.
        while !pending.is_empty() {
            let before = pending.len();
            pending.retain(|&node| {
                let mut own = calls.iter().filter(|it| goal.find(it.result) == node).peekable();
                let (has_calls, number) = (
                    own.peek().is_some(),
                    goal.sum(node, &self.program)
                        .and_then(|it| i64::try_from(it.as_number()?).ok()),
                );
                let ready = own
                    .filter_map(|it| Some((self.symbol_of(it.function)?, args(&it.args, &terms)?)));
                let ready = ready.min_by_key(|it| {
                    it.1.iter().map(|&it| self.program.terms.size(it)).sum::<usize>()
                });
                terms[node] = match (&goal.cells[node], number.zip(self.program.numerals())) {
                    (Cell::Built(symbol, own), _) => {
                        args(own, &terms).map(|it| self.program.terms.apply(*symbol, &it))
                    }
                    (_, Some((number, numerals))) => {
                        Some(numerals.spell(number, &mut self.program.terms))
                    }
                    _ if let Some((symbol, args)) = ready => {
                        Some(self.program.terms.apply(symbol, &args))
                    }
                    _ if !has_calls || std::mem::take(&mut is_forced) => {
                        Some(self.variable_for(node, goal))
                    }
                    _ => None,
                };
                sums.extend(
                    (terms[node].is_some()
                        && number.is_none()
                        && matches!(goal.cells[node], Cell::Sum(_)))
                    .then_some(node),
                );
                terms[node].is_none()
            });
            if std::mem::replace(&mut is_forced, pending.len() == before) && pending.len() == before
            {
                return None;
            }
        }
        let term = |node: Node| terms[goal.find(node)];
        let linear = |sum: &Linear<Node>| {
            Some(Linear {
                terms: sum
                    .terms
                    .iter()
                    .map(|&(node, times)| Some((term(node)?, times)))
                    .collect::<Option<_>>()?,
                constant: sum.constant,
            })
        };
        for call in &calls {
            let own = self
                .program
                .terms
                .apply(self.symbol_of(call.function)?, &args(&call.args, &terms)?);
            facts.extend(
                (own != term(call.result)?)
                    .then_some(Literal::new(Atom::Equal(own, term(call.result)?))),
            );
            if goal.is_value(call.result, &self.program)
                && !matches!(goal.cell(call.result), Cell::Built(..))
            {
                facts.extend(self.returning(own));
            }
        }
        for &pair in &goal.aparts {
            let difference = pair.map(|it| goal.sum(it, &self.program));
            let atom = match difference {
                [Some(one), Some(other)] => Atom::Zero(linear(&one.plus(-1, &other).ok()?)?),
                _ => Atom::Equal(term(pair[0])?, term(pair[1])?),
            };
            facts.push(Literal::new(atom).negated());
        }
        for bound in &goal.bounds {
            facts.push(Literal::new(Atom::AtLeastZero(linear(bound)?)));
        }
        for node in self.telling_members(goal) {
            let fact = Literal::new(Atom::In(term(node)?, goal.classes(node, &self.program)));
            facts.extend((!facts.contains(&fact)).then_some(fact));
        }
        for node in sums {
            let own = term(node)?;
            let is_used = self.program.terms.symbol(own).is_some()
                || facts
                    .iter()
                    .flat_map(Literal::parts)
                    .any(|it| self.program.terms.subterms(it).contains(&own));
            let sum = linear(&goal.sum(node, &self.program)?)?;
            facts.extend(is_used.then(|| {
                Literal::new(Atom::Zero(Linear {
                    terms: sum.terms.into_iter().chain([(own, -1)]).collect(),
                    ..sum
                }))
            }));
        }
        let is_small = |it: TermId| {
            self.program.terms.size(it) <= LARGEST
                || is_pattern(it, &self.program) && self.program.terms.size(it) <= 4 * LARGEST
        };
        (facts.len() <= MOST_LITERALS && facts.iter().flat_map(Literal::parts).all(is_small))
            .then_some(facts)
    }

    /// Puts variables for parts, the largest first, as long as no test passes all the literals.
    fn generalised(
        &mut self,
        mut facts: Vec<Literal>,
        budget: &mut Budget,
    ) -> Result<Vec<Literal>, Limit> {
        let mut parts = Vec::new();
        for whole in facts.iter().flat_map(Literal::parts) {
            let below = self
                .program
                .terms
                .subterms(whole)
                .into_iter()
                .filter(|&it| it != whole && self.program.terms.symbol(it).is_some());
            below.for_each(|it| parts.extend((!parts.contains(&it)).then_some(it)));
        }
        parts.sort_by_key(|&it| usize::MAX - self.program.terms.size(it));
        for (nth, part) in parts.into_iter().enumerate() {
            let profile = self.program.terms.symbol(part).and_then(|it| {
                self.program.sorts.profiles.get(&it).filter(|_| !self.program.is_numeral(it))
            });
            let Some(sort) =
                profile.map(|it| it.result()).filter(|_| !self.program.terms.is_ground(part))
            else {
                continue;
            };
            let variable = self.tester.variable(sort, 1000 + nth, &mut self.program);
            let attempt = Vec::from_iter(
                facts
                    .iter()
                    .map(|it| it.map(|whole| self.program.terms.replace(whole, part, variable))),
            );
            if attempt != facts && self.tester.count(&attempt, &mut self.program, budget)? == 0 {
                facts = attempt;
            }
        }
        Ok(facts)
    }

    /// Leaves out the literals that no test needs, the largest first.
    fn fewest(
        &mut self,
        mut facts: Vec<Literal>,
        budget: &mut Budget,
    ) -> Result<Vec<Literal>, Limit> {
        let mut order = facts.clone();
        order.sort_by_key(|it| {
            (
                !it.holds,
                usize::MAX
                    - it.parts().into_iter().map(|it| self.program.terms.size(it)).sum::<usize>(),
            )
        });
        for literal in order {
            // Where one call raises, another may never return, which no test shows.
            let is_guard = |call| facts.iter().filter(|it| it.parts().contains(&call)).count() > 1;
            if matches!(literal.atom, Atom::Returns(call) if is_guard(call)) {
                continue;
            }
            let attempt = Vec::from_iter(facts.iter().filter(|it| **it != literal).cloned());
            if self.tester.count(&attempt, &mut self.program, budget)? == 0 {
                facts = attempt;
            }
        }
        Ok(facts)
    }

    /// The smallest equations that would make two values of the goal one that must differ.
    fn equations(&mut self, goal: &Goal, budget: &mut Budget) -> Result<Vec<Statement>, Limit> {
        let (mut found, mut views) = (Vec::new(), FxHashMap::default());
        let is_computed = |&node: &Node| {
            matches!(goal.cell(node), Cell::Built(_, args) if !args.is_empty())
                || goal.calls.iter().any(|it| it.result == goal.find(node))
        };
        let chains = goal.aparts.iter().rev().map(|&pair| {
            let within = std::iter::successors(Some(pair), |&it| self.differing_parts(it, goal));
            Vec::from_iter(within.take(VIEW_DEPTH).filter(|it| it.iter().any(is_computed)).take(2))
        });
        let pairs = Vec::from_iter(chains.filter(|it| !it.is_empty()).take(2).flatten());
        for [one, other] in pairs {
            let (mut classes, mut columns) = (FxHashMap::<_, Vec<_>>::default(), [vec![], vec![]]);
            for (side, node) in [one, other].into_iter().enumerate() {
                for view in self.views(node, VIEW_DEPTH, goal, &mut views, budget)? {
                    let column = self.tester.column(view, FEW_TESTS, &mut self.program, budget)?
                        [..FEW_TESTS]
                        .to_vec();
                    columns[side].push((view, column.clone()));
                    let class = classes.entry(column).or_default();
                    if side == 0 {
                        class.push(view);
                    } else {
                        found.extend(class.iter().filter(|&&it| it != view).map(|&it| [it, view]));
                    }
                }
            }
            for [ours, theirs] in [[0, 1], [1, 0]].map(|sides| sides.map(|it| &columns[it])) {
                for (view, column) in ours.iter().filter(|it| self.returning(it.0).is_some()) {
                    budget.spend(theirs.len())?;
                    let fitting = theirs
                        .iter()
                        .filter(|it| *column != it.1 && self.agree_unless_raised(column, &it.1));
                    found.extend(fitting.map(|it| [*view, it.0]));
                }
            }
        }
        found.sort_by_key(|pair| pair.iter().map(|&it| self.program.terms.size(it)).sum::<usize>());
        let mut equations = Vec::new();
        for mut pair in found.into_iter().take(4 * EQUATIONS) {
            pair.sort_by_key(|&it| usize::MAX - self.program.terms.size(it));
            let mut differ = vec![Literal::new(Atom::Equal(pair[0], pair[1])).negated()];
            differ.extend(pair.iter().filter_map(|&it| self.returning(it)));
            if equations.len() < EQUATIONS
                && self.tester.count(&differ, &mut self.program, budget)? == 0
            {
                equations.push(self.statement(differ));
            }
        }
        Ok(equations)
    }

    /// The two parts that must differ where two values do, if those are computed alike from them.
    fn differing_parts(&self, pair: [Node; 2], goal: &Goal) -> Option<[Node; 2]> {
        let pair = pair.map(|it| goal.find(it));
        if let [Some(one), Some(other)] = pair.map(|it| goal.sum(it, &self.program))
            && let Ok(Linear { terms, constant: 0 }) = one.plus(-1, &other)
            && let [(ours, times), (theirs, opposite)] = terms[..]
            && times == -opposite
            && !(pair.contains(&ours) && pair.contains(&theirs))
        {
            return Some([ours, theirs]);
        }
        let calls = |node| goal.calls.iter().filter(move |it| it.result == node && !it.is_twin);
        calls(pair[0]).find_map(|ours| {
            let theirs = calls(pair[1]).find(|it| it.function == ours.function)?;
            let args =
                ours.args.iter().zip(&theirs.args).map(|it| [*it.0, *it.1].map(|it| goal.find(it)));
            let mut differing = args.filter(|it| it[0] != it[1]);
            differing.next().filter(|_| differing.next().is_none())
        })
    }

    /// Whether the second column has all that the first returns, which must be more than one value.
    fn agree_unless_raised(&self, ours: &[Option<TermId>], theirs: &[Option<TermId>]) -> bool {
        let Program { terms, sorts, .. } = &self.program;
        let is_value = |it: TermId| terms.symbol(it).is_some_and(|it| !sorts.raising.contains(&it));
        let mut returned = ours.iter().zip(theirs).filter(|it| it.0.is_some_and(is_value));
        returned.clone().all(|it| it.0 == it.1)
            && returned.next().is_some_and(|first| returned.any(|it| it.0 != first.0))
    }

    /// The smallest ways to write a node, in which any node below it may be a variable.
    fn views(
        &mut self,
        node: Node,
        depth: usize,
        goal: &Goal,
        known: &mut FxHashMap<(Node, usize), Vec<TermId>>,
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Limit> {
        let node = goal.find(node);
        if let Some(views) = known.get(&(node, depth)) {
            return Ok(views.clone());
        }
        let (mut views, mut roots) = (vec![self.variable_for(node, goal)], Vec::new());
        if let Cell::Built(symbol, args) = &goal.cells[node] {
            roots.push((*symbol, args));
        }
        for call in goal.calls.iter().filter(|it| it.result == node && !it.is_twin) {
            roots.extend(
                self.symbol_of(call.function)
                    .filter(|&it| self.is_entry(it))
                    .map(|it| (it, &call.args)),
            );
        }
        for (symbol, args) in roots.into_iter().filter(|it| depth > 0 || it.1.is_empty()).take(6) {
            let mut rows = vec![Vec::new()];
            for &arg in args {
                let own = self.views(arg, depth - 1, goal, known, budget)?;
                rows = rows
                    .iter()
                    .flat_map(|row| own.iter().map(move |&view| [&row[..], &[view]].concat()))
                    .collect();
                budget.spend(rows.len())?;
                rows.sort_by_key(|row: &Vec<_>| {
                    row.iter().map(|&it| self.program.terms.size(it)).sum::<usize>()
                });
                rows.truncate(4 * VIEWS);
            }
            views.extend(rows.iter().map(|row| self.program.terms.apply(symbol, row)));
        }
        views.sort_by_key(|&it| self.program.terms.size(it));
        views.truncate(if depth == VIEW_DEPTH { 4 * VIEWS } else { VIEWS });
        Ok(known.entry((node, depth)).or_insert(views).clone())
    }
}
