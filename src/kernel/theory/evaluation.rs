//! Terms as nodes of a goal, the cases of a call, and all that follows with no choice among those.

use rustc_hash::FxHashMap;

use super::classes::meaning;
use super::goal::{Call, Cell, End, Function, Goal, Node, Nodes, Rank};
use super::linear::{Linear, contradict};
use super::program::{Clause, LARGEST, Program};
use super::sorts::Sort;
use super::statement::{Atom, Literal};
use crate::Budget;
use crate::term::arithmetic::Operation;
use crate::term::{SymbolId, TermId};

/// A call is not evaluated unasked within so many of the same function, or in a goal of so many calls.
const DEEPEST: usize = 6;
const MOST_CALLS: usize = 400;

/// The node of each variable, and of each term that has been built.
pub(super) type Bound = FxHashMap<TermId, Node>;

/// Why a term is put into a goal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// It is part of the evaluation of the call at this place, or else of the question.
    Rule(Option<usize>),
    /// It is in the lemma that is to be proved.
    Claim,
    /// It is in a lemma that is used, so a call that is not there must be known to return.
    Use,
}

impl Goal {
    /// The node of a term. A variable that is not bound becomes a new value, of the sort of its place.
    pub(super) fn term(
        &mut self,
        term: TermId,
        bound: &mut Bound,
        purpose: Purpose,
        program: &Program,
    ) -> Result<Node, End> {
        let terms = &program.terms;
        if terms.size(term) > LARGEST {
            return Err(End::Invalid);
        }
        for part in terms.subterms_where(term, |part| !bound.contains_key(&part)) {
            let Some(symbol) = terms.symbol(part).filter(|_| !bound.contains_key(&part)) else {
                continue;
            };
            let profile = program.sorts.profiles.get(&symbol);
            let is_operation = program.operation(symbol).is_some();
            let mut args = Nodes::new();
            for (at, arg) in terms.args(part).iter().enumerate() {
                let beside =
                    || terms.args(part).iter().find_map(|it| Some(self.sorts[*bound.get(it)?]));
                let sort = if is_operation {
                    program.integers.map(|it| it[0])
                } else {
                    profile.map(|it| it.sorts[at]).or_else(beside)
                };
                let node = self.place(*arg, sort.ok_or(End::Invalid)?, bound, purpose, program)?;
                if !self.is_value(node, program) && !profile.is_some_and(|it| it.is_wide(at)) {
                    return Err(End::Invalid);
                }
                args.push(self.find(node));
            }
            // Only a rule may take an integer apart.
            if program.is_numeral(symbol)
                && !terms.is_ground(part)
                && !matches!(purpose, Purpose::Rule(_))
            {
                return Err(End::Invalid);
            }
            let node = self.apply(symbol, args, purpose, program)?;
            bound.insert(part, node);
        }
        bound.get(&term).copied().ok_or(End::Invalid)
    }

    /// The node of a term that has been built, or of a variable, in a place of this sort.
    pub(super) fn place(
        &mut self,
        term: TermId,
        sort: Sort,
        bound: &mut Bound,
        purpose: Purpose,
        program: &Program,
    ) -> Result<Node, End> {
        let is_digits = program.integers.is_some_and(|it| it[1] == sort);
        let sort = program.integers.filter(|_| is_digits).map_or(sort, |it| it[0]);
        let is_bound = bound.contains_key(&term);
        if !is_bound && purpose == Purpose::Use {
            return Err(End::Invalid);
        }
        let node =
            *bound.entry(term).or_insert_with(|| self.add(Cell::Free { is_wide: false }, sort));
        if is_digits && !is_bound {
            self.bound(Linear::of(node).plus(-1, &Linear::number(1))?);
        }
        let is_digit =
            |it: SymbolId| program.numerals().is_some_and(|own| own.all()[3..].contains(&it));
        let fits = program.terms.symbol(term).is_none_or(|it| is_digit(it) == is_digits);
        (self.sorts[node] == sort && fits).then_some(node).ok_or(End::Invalid)
    }

    fn apply(
        &mut self,
        symbol: SymbolId,
        args: Nodes,
        purpose: Purpose,
        program: &Program,
    ) -> Result<Node, End> {
        let sum = |factors: &[i128], constant| Linear {
            terms: args.iter().copied().zip(factors.iter().copied()).collect(),
            constant,
        };
        let arithmetic = program.arithmetic.as_ref();
        let function = match (program.equality(symbol), program.operation(symbol).zip(arithmetic)) {
            (Some(truths), _) => Function::Equal(truths),
            (_, Some((Operation::Compare, it))) => Function::Compare(it.orders),
            (_, Some((Operation::Add, _))) => {
                return self.add_sum(self.resolved(&sum(&[1, 1], 0), program)?, program);
            }
            (_, Some((Operation::Subtract, _))) => {
                return self.add_sum(self.resolved(&sum(&[1, -1], 0), program)?, program);
            }
            (_, Some((Operation::Negate, _))) => {
                return self.add_sum(self.resolved(&sum(&[-1], 0), program)?, program);
            }
            (_, Some((operation, _))) => Function::Arithmetic(operation),
            _ if let Some(numerals) = program.numerals().filter(|_| program.is_numeral(symbol)) => {
                let (times, plus) = meaning(symbol, numerals);
                return self.add_sum(self.resolved(&sum(&[times], plus), program)?, program);
            }
            _ if program.is_choice(symbol) => {
                let (profile, Purpose::Rule(_)) = (&program.sorts.profiles[&symbol], purpose)
                else {
                    return Err(End::Invalid);
                };
                return Ok(self.add(Cell::Free { is_wide: profile.is_wide(0) }, profile.result()));
            }
            _ if program.definitions.contains_key(&symbol) => {
                return self.call_defined(symbol, args, purpose, program);
            }
            _ => {
                let sort = program.sorts.profiles.get(&symbol).ok_or(End::Invalid)?.result();
                let exists = program.sorts.constructors(sort).contains(&symbol)
                    || program.sorts.raising.contains(&symbol);
                // No value has a constructor that nothing builds.
                return match purpose {
                    _ if exists => Ok(self.add(Cell::Built(symbol, args), sort)),
                    Purpose::Rule(_) => Err(End::Absurd),
                    Purpose::Claim | Purpose::Use => Err(End::Invalid),
                };
            }
        };
        self.call(function, args, purpose, program)
    }

    /// `is_less(compare(X,Y))` is one comparison, with two cases. Nothing is then asked of the inner one.
    fn call_defined(
        &mut self,
        symbol: SymbolId,
        args: Nodes,
        purpose: Purpose,
        program: &Program,
    ) -> Result<Node, End> {
        let inner = self
            .calls
            .iter()
            .rfind(|it| args[..] == [it.result] && !matches!(it.function, Function::Defined(_)));
        let fused = inner.and_then(|inner| match inner.function {
            Function::Compare(answers) => {
                Some((Function::Compare(program.table(symbol, answers)?), inner.args.clone()))
            }
            Function::Equal(answers) => {
                Some((Function::Equal(program.table(symbol, answers)?), inner.args.clone()))
            }
            Function::Defined(_) | Function::Arithmetic(_) => None,
        });
        let (function, args) = fused.unwrap_or((Function::Defined(symbol), args));
        self.call(function, args, purpose, program)
    }

    pub(super) fn place_of(&self, function: Function, args: &[Node]) -> Option<usize> {
        let is_same = |it: &Call| {
            it.function == function
                && !it.is_twin
                && it
                    .args
                    .iter()
                    .zip(args)
                    .all(|(&ours, &theirs)| self.find(ours) == self.find(theirs))
        };
        self.calls.iter().position(is_same)
    }

    fn call(
        &mut self,
        function: Function,
        args: Nodes,
        purpose: Purpose,
        program: &Program,
    ) -> Result<Node, End> {
        let caller = if let Purpose::Rule(caller) = purpose { caller } else { None };
        let rank = if caller.is_some_and(|it| self.calls[it].rank > Rank::Other) {
            Rank::Below
        } else {
            Rank::Other
        };
        // A lemma holds of every evaluation of a call, so any one in the goal will do for its use.
        let is_new = purpose != Purpose::Use && function.has_choice(program);
        if let Some(place) = self.place_of(function, &args).filter(|_| !is_new) {
            // A call that is made within itself never returns.
            if matches!(function, Function::Defined(_))
                && self.callers(caller).any(|it| it == place)
            {
                return Err(End::Absurd);
            }
            let known = &mut self.calls[place];
            known.is_open |= rank > known.rank && matches!(function, Function::Defined(_));
            known.rank = known.rank.max(rank);
            return Ok(known.result);
        }
        let of = |symbol| program.sorts.profiles.get(&symbol).ok_or(End::Invalid);
        let (sort, is_wide) = match function {
            Function::Defined(symbol)
                if purpose == Purpose::Use && !program.definitions[&symbol].is_total =>
            {
                return Err(End::Invalid);
            }
            Function::Defined(symbol) => (of(symbol)?.result(), of(symbol)?.is_wide(args.len())),
            Function::Arithmetic(_) => (self.sorts[args[0]], false),
            Function::Compare([answer, ..]) | Function::Equal([answer, _]) => {
                (of(answer)?.result(), false)
            }
        };
        let result = self.add(Cell::Free { is_wide }, sort);
        self.calls.push(Call {
            function,
            args,
            result,
            is_open: true,
            is_twin: false,
            is_narrowed: false,
            rank,
            caller,
        });
        Ok(result)
    }

    /// A call, and those that it is made within.
    pub(crate) fn callers(&self, place: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(place, |&it| self.calls[it].caller)
    }

    /// The cases of a call that are not ruled out at a glance. They cover all its solutions.
    pub(crate) fn cases(&self, place: usize, program: &Program) -> Vec<usize> {
        let call = &self.calls[place];
        let gives =
            |symbol| !matches!(self.cell(call.result), Cell::Built(own, _) if *own != symbol);
        let mut cases = Vec::new();
        match call.function {
            Function::Defined(symbol) => {
                let clauses = program.definitions[&symbol].clauses.iter().enumerate();
                cases.extend(
                    clauses
                        .filter(|(_, clause)| {
                            self.may_take(&call.args, Some(call.result), clause, program)
                        })
                        .map(|it| it.0),
                );
            }
            Function::Equal(answers) => {
                let known =
                    self.knows(&Literal::new(Atom::Equal(call.args[0], call.args[1])), program);
                cases.extend((0..2).filter(|&nth| gives(answers[nth]) && known != Some(nth == 0)));
            }
            Function::Compare(answers) => {
                let is_first = |nth: usize| !answers[..nth].contains(&answers[nth]);
                let may_hold = |nth| {
                    !self
                        .relation(call, answers, nth)
                        .iter()
                        .any(|it| self.knows(it, program) == Some(false))
                };
                cases.extend(
                    (0..3).filter(|&nth| is_first(nth) && gives(answers[nth]) && may_hold(nth)),
                );
            }
            Function::Arithmetic(
                Operation::Multiply | Operation::Quotient | Operation::Remainder,
            ) => cases.extend(0..6),
            Function::Arithmetic(_) => cases.extend([0, 0]),
        }
        cases
    }

    /// What a comparison says of its arguments if it gives its nth answer.
    fn relation(&self, call: &Call, answers: [SymbolId; 3], nth: usize) -> Vec<Literal<Node>> {
        let (one, other) = (call.args[0], call.args[1]);
        let at_most = |low, high| {
            Literal::new(Atom::AtLeastZero(Linear {
                terms: [(high, 1), (low, -1)].into(),
                constant: 0,
            }))
        };
        let excluded = [
            at_most(other, one),
            Literal::new(Atom::Equal(one, other)).negated(),
            at_most(one, other),
        ];
        match answers.map(|it| it == answers[nth]) {
            [true, false, false] => vec![at_most(other, one).negated()],
            [false, false, true] => vec![at_most(one, other).negated()],
            given => excluded.into_iter().zip(given).filter(|it| !it.1).map(|it| it.0).collect(),
        }
    }

    /// Whether the arguments of a call fit several rules.
    fn fits_several(&self, place: usize, program: &Program) -> bool {
        let Call { function: Function::Defined(symbol), args, .. } = &self.calls[place] else {
            return false;
        };
        let clauses = program.definitions[symbol].clauses.iter();
        clauses.filter(|it| self.may_take(args, None, it, program)).nth(1).is_some()
    }

    fn may_take(
        &self,
        args: &[Node],
        result: Option<Node>,
        clause: &Clause,
        program: &Program,
    ) -> bool {
        let (terms, raising) = (&program.terms, &program.sorts.raising);
        let mut pending = smallvec::SmallVec::<[_; 8]>::from_iter(
            terms.args(clause.left).iter().copied().zip(args.iter().copied()),
        );
        pending.extend(result.map(|it| (clause.right, it)));
        while let Some((pattern, node)) = pending.pop() {
            let fits = match (terms.symbol(pattern), self.cell(node)) {
                (None, Cell::Built(own, _)) => {
                    clause.value != Some(pattern) || !raising.contains(own)
                }
                (None, _) => true,
                (Some(symbol), _) if program.trs.defines(symbol) => true,
                (Some(symbol), Cell::Built(own, args)) => {
                    pending.extend(terms.args(pattern).iter().copied().zip(args.iter().copied()));
                    symbol == *own
                }
                (Some(symbol), _) if raising.contains(&symbol) => !self.is_value(node, program),
                (Some(_), Cell::Sum(sum)) => {
                    sum.as_number().is_none_or(|number| spells(pattern, number, program))
                }
                (Some(_), _) => true,
            };
            if !fits {
                return false;
            }
        }
        true
    }

    /// Assumes that a call takes one of its cases.
    pub(super) fn take(&mut self, place: usize, case: usize, program: &Program) -> Result<(), End> {
        self.calls[place].is_open = false;
        let call = self.calls[place].clone();
        let result = match call.function {
            Function::Defined(symbol) => {
                let (clause, mut bound) =
                    (&program.definitions[&symbol].clauses[case], Bound::default());
                let mut pending =
                    Vec::from_iter(program.terms.args(clause.left).iter().copied().zip(call.args));
                while let Some((pattern, node)) = pending.pop() {
                    match (program.terms.symbol(pattern), self.cell(node)) {
                        (None, _) if clause.value == Some(pattern) => {
                            self.assume(&Literal::new(Atom::Returns(node)), program)?
                        }
                        (None, _) => {}
                        (Some(root), Cell::Built(own, args)) if root == *own => pending.extend(
                            program.terms.args(pattern).iter().copied().zip(args.iter().copied()),
                        ),
                        (Some(_), _) => {
                            let own = self.term(
                                pattern,
                                &mut bound,
                                Purpose::Rule(Some(place)),
                                program,
                            )?;
                            self.unify(node, own, program)?;
                        }
                    }
                    bound.insert(pattern, node);
                }
                self.term(clause.right, &mut bound, Purpose::Rule(Some(place)), program)?
            }
            Function::Equal(answers) => {
                self.assume(
                    &Literal { atom: Atom::Equal(call.args[0], call.args[1]), holds: case == 1 },
                    program,
                )?;
                self.add_any(answers[case], program)
            }
            Function::Compare(answers) => {
                self.relation(&call, answers, case)
                    .iter()
                    .try_for_each(|it| self.assume(it, program))?;
                self.add_any(answers[case], program)
            }
            Function::Arithmetic(operation) => {
                return self.take_signs(&call, operation, case, program);
            }
        };
        self.unify(call.result, result, program)
    }

    /// In the first two cases an argument is zero, and so is the result. In the others, each has a sign,
    /// and the size of the result is bounded by theirs.
    fn take_signs(
        &mut self,
        call: &Call,
        operation: Operation,
        case: usize,
        program: &Program,
    ) -> Result<(), End> {
        if ![Operation::Multiply, Operation::Quotient, Operation::Remainder].contains(&operation) {
            return Ok(());
        }
        let Some(signs) =
            case.checked_sub(2).map(|bits| [bits & 1, bits >> 1].map(|bit| 1 - 2 * bit as i128))
        else {
            return [call.args[case], call.result].into_iter().try_for_each(|it| {
                self.assume(&Literal::new(Atom::Zero(Linear::of(it))), program)
            });
        };
        let own = if operation == Operation::Remainder { signs[0] } else { signs[0] * signs[1] };
        let divisor = self.sum(call.args[1], program).and_then(|it| it.as_number()).map(i128::abs);
        // Each row has factors for the three sizes, and a constant.
        let rows: &[[i128; 4]] = match (operation, divisor) {
            (Operation::Multiply, _) => &[[-1, -1, 1, 1]],
            (Operation::Remainder, _) => &[[0, 1, -1, -1], [1, 0, -1, 0]],
            (_, Some(size)) => &[[1, 0, -size, 0], [-1, 0, size, size - 1]],
            (_, None) => &[[1, 0, -1, 0]],
        };
        for &[one, other, result, constant] in
            [[1, 0, 0, -1], [0, 1, 0, -1], [0, 0, 1, 0]].iter().chain(rows)
        {
            let terms = [
                (call.args[0], one * signs[0]),
                (call.args[1], other * signs[1]),
                (call.result, result * own),
            ];
            self.bound(self.resolved(&Linear { terms: terms[..].into(), constant }, program)?);
        }
        Ok(())
    }

    /// Computes an operation as far as its arguments are numbers. Says whether that told anything new.
    fn compute(
        &mut self,
        place: usize,
        operation: Operation,
        program: &Program,
    ) -> Result<bool, End> {
        let Call { args, result, .. } = self.calls[place].clone();
        let [one, other] = [0, 1].map(|at| self.sum(args[at], program).ok_or(End::Invalid));
        let (one, other) = (one?, other?);
        let sum = match (operation, one.as_number(), other.as_number()) {
            (Operation::Multiply, Some(factor), _) => other.times(factor)?,
            (Operation::Multiply, _, Some(factor)) => one.times(factor)?,
            (Operation::Quotient, Some(one), Some(other)) => {
                Linear::number(one.checked_div(other).unwrap_or(0))
            }
            (Operation::Remainder, _, Some(divisor)) if divisor != 0 => {
                let quotient = self.call(
                    Function::Arithmetic(Operation::Quotient),
                    args,
                    Purpose::Rule(Some(place)),
                    program,
                )?;
                one.plus(-divisor, &self.sum(quotient, program).ok_or(End::Invalid)?)?
            }
            _ => return Ok(false),
        };
        (self.calls[place].is_open, self.calls[place].is_twin) = (false, true);
        self.equate(sum.plus(-1, &self.sum(result, program).ok_or(End::Invalid)?)?).map(|()| true)
    }

    /// Draws all the conclusions that need no cases.
    pub(super) fn settle(&mut self, program: &Program, budget: &mut Budget) -> Result<(), End> {
        loop {
            budget.spend(
                4 + (self.cells.len() + 2 * self.calls.len()) / 3 + 4 * self.members.len(),
            )?;
            let mut has_changed = self.merge(program)?;
            for place in (0..).take_while(|&place| place < MOST_CALLS) {
                let Some(call) = self.calls.get(place) else { break };
                if let (Function::Arithmetic(operation), false) = (call.function, call.is_twin) {
                    has_changed |= self.compute(place, operation, program)?;
                } else if call.is_open
                    && self
                        .callers(Some(place))
                        .filter(|&it| self.calls[it].function == call.function)
                        .count()
                        <= DEEPEST
                {
                    match self.cases(place, program)[..] {
                        [] => return Err(End::Absurd),
                        [only] => {
                            self.calls[place].is_narrowed = self.fits_several(place, program);
                            self.take(place, only, program)?
                        }
                        _ => continue,
                    }
                    budget.spend(8)?;
                    has_changed = true;
                }
            }
            if !has_changed
                && !self.settle_aparts(program)?
                && !self.settle_members(program)?
                && !self.settle_bounds()?
            {
                break;
            }
        }
        let nonzero = Vec::from_iter(
            self.aparts.iter().filter_map(|&pair| self.difference(pair, program).ok()),
        );
        let is_absurd = std::mem::take(&mut self.has_new_bounds)
            && !self.bounds.is_empty()
            && contradict(&self.bounds, &nonzero, budget)?;
        if is_absurd { Err(End::Absurd) } else { Ok(()) }
    }

    fn settle_aparts(&mut self, program: &Program) -> Result<bool, End> {
        let mut has_changed = false;
        for pair in std::mem::take(&mut self.aparts) {
            let mut pair = pair.map(|it| self.find(it));
            pair.sort_by_key(|&it| (matches!(self.cells[it], Cell::Built(..)), it));
            match (
                self.knows(&Literal::new(Atom::Equal(pair[0], pair[1])), program),
                &self.cells[pair[0]],
                &self.cells[pair[1]],
            ) {
                (Some(true), ..) => return Err(End::Absurd),
                (Some(false), ..) => continue,
                (_, Cell::Built(_, ours), Cell::Built(_, theirs)) => {
                    let pairs = ours
                        .iter()
                        .zip(theirs)
                        .map(|(&ours, &theirs)| [self.find(ours), self.find(theirs)]);
                    if let [inner] = Vec::from_iter(pairs.filter(|it| it[0] != it[1]))[..] {
                        (pair, has_changed, self.has_new_bounds) = (inner, true, true);
                    }
                }
                // What is not one of two constructors, which has no arguments, is the other.
                (_, Cell::Free { is_wide: false }, Cell::Built(symbol, args))
                    if args.is_empty() =>
                {
                    if let &[one, other] = program.sorts.constructors(self.sorts[pair[0]]) {
                        let value = self.add_any(if one == *symbol { other } else { one }, program);
                        self.unify(pair[0], value, program)?;
                        has_changed = true;
                    }
                }
                _ => {}
            }
            self.aparts.push(pair);
        }
        Ok(has_changed)
    }

    /// Keeps the tightest of like bounds, and makes an equation of two that meet.
    fn settle_bounds(&mut self) -> Result<bool, End> {
        if !self.has_new_bounds {
            return Ok(false);
        }
        self.bounds = std::mem::take(&mut self.bounds).into_iter().map(Linear::tightened).collect();
        self.bounds.retain(|it| it.as_number().is_none_or(|number| number < 0));
        self.bounds.sort_unstable();
        self.bounds.dedup_by(|later, earlier| later.terms == earlier.terms);
        let meets = |it: &&Linear<Node>| {
            it.terms.iter().any(|it| it.1 == 1)
                && it.times(-1).is_ok_and(|it| self.bounds.binary_search(&it).is_ok())
        };
        self.bounds
            .iter()
            .find(meets)
            .cloned()
            .map_or(Ok(false), |sum| self.equate(sum).map(|()| true))
    }
}

/// Whether a pattern of a sign and digits may fit a number.
fn spells(mut pattern: TermId, mut number: i128, program: &Program) -> bool {
    while let Some((symbol, numerals)) =
        program.terms.symbol(pattern).filter(|&it| program.is_numeral(it)).zip(program.numerals())
    {
        let (times, plus) = meaning(symbol, numerals);
        let &[inner] = program.terms.args(pattern) else { return number == plus };
        if (number - plus) % times != 0 || (number - plus) / times < 1 {
            return false;
        }
        (pattern, number) = (inner, (number - plus) / times);
    }
    true
}
