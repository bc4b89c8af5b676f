//! From flat functions to ordered clauses, whose right sides are plain terms.
//!
//! Innermost rewriting evaluates every argument, in any order. So a branch waits in a helper:
//! `if p x then a else b` on line 3 of `f` is `f_3(p(x))`, with a clause for `true` and one for
//! `false`. What may raise goes through a helper too, which passes `raise(e)` on. That also fixes
//! the order, and the order of what cannot raise is not seen: one loop is as good as another.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::core::{DataId, Place};
use super::error::Error;
use super::flat::{Case, Expression, Flat, Kind, Local, Match, Pattern};
use super::sorts::SortId;
use super::symbols::{Meaning, Mint, Tag};
use crate::id::{Id, IdVec};
use crate::term::{Head, SymbolId, TermId, Terms, VariableId};

/// The clauses of all functions. Their terms have an arena in which each local is a variable.
#[derive(Default)]
pub(super) struct Clauses {
    pub definitions: Vec<Definition>,
    pub terms: Terms,
    pub locals: IdVec<Local, SortId>,
}

/// The first clause that fits wins. Two definitions of one symbol are a choice.
pub(super) struct Definition {
    pub symbol: SymbolId,
    pub parameters: Vec<Local>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone)]
pub(super) struct Clause {
    /// Values with the patterns that they must fit. Each may use what those before it bind.
    pub tests: Vec<(TermId, Pattern)>,
    pub right: TermId,
    /// The places of the source's cases that this clause takes, from which dead cases are found.
    pub cases: Vec<Place>,
}

impl Clauses {
    pub(super) fn of(flat: Flat, mint: &mut Mint) -> Result<Self, Error> {
        let made = Self { locals: flat.locals, ..Self::default() };
        let mut builder = Builder { made, mint, stem: "".into() };
        for (&symbol, function) in &flat.functions {
            builder.stem = Arc::clone(&function.stem);
            for body in &function.bodies {
                let (parameters, clauses) = (function.parameters.clone(), builder.clauses(body)?);
                builder.made.definitions.push(Definition { symbol, parameters, clauses });
            }
        }
        Ok(builder.made)
    }

    /// Defines a helper by these clauses, and calls it on the `given` terms and on the locals that
    /// the clauses need.
    pub(super) fn helper(
        &mut self,
        given: &[(Local, TermId)],
        clauses: Vec<Clause>,
        (stem, sort): (&str, SortId),
        mint: &mut Mint,
    ) -> Result<TermId, Error> {
        let (mut parameters, mut args): (IndexSet<_, FxBuildHasher>, Vec<_>) =
            given.iter().copied().unzip();
        for clause in &clauses {
            let mut bound = Vec::new();
            clause.tests.iter().for_each(|(_, pattern)| pattern.locals(&mut bound));
            for term in clause.tests.iter().map(|&(term, _)| term).chain([clause.right]) {
                let used = self.locals_in(term);
                mint.budget.spend(used.len())?;
                parameters.extend(used.into_iter().filter(|local| !bound.contains(local)));
            }
        }
        args.extend(parameters.iter().skip(given.len()).map(|&local| self.variable(local)));
        let sorts = parameters.iter().map(|&local| self.locals[local]).collect();
        let symbol = mint.fresh(stem, Meaning::Helper, sorts, sort);
        let parameters = parameters.into_iter().collect();
        self.definitions.push(Definition { symbol, parameters, clauses });
        Ok(self.terms.apply(symbol, &args))
    }

    pub(super) fn variable(&mut self, local: Local) -> TermId {
        self.terms.variable(VariableId::new(local.index()))
    }

    /// The local that a term is, if it is one.
    pub(super) fn local(&self, term: TermId) -> Option<Local> {
        match self.terms.head(term) {
            Head::Variable(variable) => Some(Local::new(variable.index())),
            Head::Symbol(_) => None,
        }
    }

    /// The locals of a term, from left to right.
    pub(super) fn locals_in(&self, term: TermId) -> Vec<Local> {
        let mut seen = rustc_hash::FxHashSet::default();
        let enter = |part| !self.terms.is_ground(part) && seen.insert(part);
        let parts = self.terms.subterms_where(term, enter);
        parts.into_iter().filter_map(|part| self.local(part)).collect()
    }
}

impl Clause {
    pub(super) fn new(tests: Vec<(TermId, Pattern)>, right: TermId) -> Self {
        Self { tests, right, cases: Vec::new() }
    }
}

struct Builder<'a, 'b> {
    made: Clauses,
    mint: &'a mut Mint<'b>,
    stem: Arc<str>,
}

impl Builder<'_, '_> {
    /// The clauses for a body. A match on values needs no helper there.
    fn clauses(&mut self, body: &Expression) -> Result<Vec<Clause>, Error> {
        match &body.kind {
            Kind::Match(matching) if matching.subject.is_value() => {
                let subject = self.term(&matching.subject)?;
                self.cases(subject, None, &matching.cases, Vec::new(), body)
            }
            _ => Ok(vec![Clause::new(Vec::new(), self.term(body)?)]),
        }
    }

    /// A term that rewrites to the value of the expression, or to `raise(e)`.
    fn term(&mut self, expression: &Expression) -> Result<TermId, Error> {
        self.mint.budget.tick()?;
        match &expression.kind {
            Kind::Local(local) => Ok(self.made.variable(*local)),
            Kind::Construct(symbol, args) | Kind::Call(symbol, args) => {
                self.strict(args, expression, |terms, args| terms.apply(*symbol, args))
            }
            Kind::List(cons, items) => self.strict(items, expression, |terms, items| {
                let items = items.iter().copied().rev();
                items.reduce(|rest, item| terms.apply(*cons, &[item, rest])).expect("it has a tail")
            }),
            Kind::Raise(exception) => {
                let raised = self.mint.tagged(Tag::Raised, expression.sort)?;
                let args = std::slice::from_ref(&**exception);
                self.strict(args, expression, |terms, args| terms.apply(raised, args))
            }
            Kind::Match(matching) if matching.subject.is_value() => {
                let clauses = self.clauses(expression)?;
                self.helper(&[], clauses, expression)
            }
            Kind::Match(matching) => {
                let Match { subject, cases, handlers } = &**matching;
                let (local, outcome) = self.fresh(subject.sort);
                let mut clauses = self.cases(outcome, None, cases, Vec::new(), expression)?;
                if subject.may_raise {
                    let raised = self.mint.tagged(Tag::Raised, subject.sort)?;
                    clauses.insert(0, self.pass_on(outcome, subject.sort, expression.sort)?);
                    clauses = self.cases(outcome, Some(raised), handlers, clauses, expression)?;
                }
                let subject = self.term(subject)?;
                self.helper(&[(local, subject)], clauses, expression)
            }
        }
    }

    /// Evaluates the operands from right to left, and builds `whole` from their values.
    fn strict(
        &mut self,
        operands: &[Expression],
        whole: &Expression,
        build: impl FnOnce(&mut Terms, &[TermId]) -> TermId,
    ) -> Result<TermId, Error> {
        // A stage is an operand that may raise, and those to its right that only may loop.
        let mut stages: Vec<Vec<(Local, TermId)>> = Vec::new();
        let mut values = Vec::new();
        for operand in operands {
            let term = self.term(operand)?;
            if operand.may_raise {
                stages.push(Vec::new());
            }
            values.push(match stages.last_mut().filter(|_| !operand.is_value()) {
                Some(stage) => {
                    let (local, value) = self.fresh(operand.sort);
                    stage.push((local, term));
                    value
                }
                None => term,
            });
        }
        let mut term = build(&mut self.made.terms, &values);
        for stage in stages {
            let (outcome, sort) = (self.made.variable(stage[0].0), self.made.locals[stage[0].0]);
            let clauses =
                vec![self.pass_on(outcome, sort, whole.sort)?, Clause::new(Vec::new(), term)];
            term = self.helper(&stage, clauses, whole)?;
        }
        Ok(term)
    }

    /// The clauses for some cases, followed by `later`. With `raised`, they are handlers.
    fn cases(
        &mut self,
        subject: TermId,
        raised: Option<SymbolId>,
        cases: &[Case],
        mut later: Vec<Clause>,
        whole: &Expression,
    ) -> Result<Vec<Clause>, Error> {
        // A case that fits in several ways gives several rules, and so would each match within it.
        let fits_once = raised.is_none() && self.fit_once(cases);
        later.reverse();
        for case in cases.iter().rev() {
            let pattern = match raised {
                Some(raised) => Pattern::Construct(raised, vec![case.pattern.clone()]),
                None => case.pattern.clone(),
            };
            let mut own = match fits_once || !case.guards.is_empty() {
                true => self.clauses(&case.body)?,
                false => vec![Clause::new(Vec::new(), self.term(&case.body)?)],
            };
            own.iter_mut().for_each(|clause| clause.cases.extend(case.place));
            if !case.guards.is_empty() {
                let rest = self.helper(&[], later.drain(..).rev().collect(), whole)?;
                for guard in case.guards.iter().rev() {
                    own = vec![Clause::new(Vec::new(), self.guarded(guard, own, rest, whole)?)];
                }
                later.push(Clause::new(Vec::new(), rest));
            }
            for mut clause in own.into_iter().rev() {
                self.mint.budget.spend(clause.tests.len())?;
                clause.tests.insert(0, (subject, pattern.clone()));
                later.push(clause);
            }
        }
        later.reverse();
        Ok(later)
    }

    /// Whether each case asks for one constructor and nothing of its arguments, or is the only one.
    fn fit_once(&self, cases: &[Case]) -> bool {
        let is_open = |pattern: &Pattern| matches!(pattern.unnamed(), Pattern::Any);
        cases.iter().all(|case| match case.pattern.unnamed() {
            Pattern::Construct(_, parts) => parts.iter().all(is_open),
            other => is_open(other) && cases.len() == 1,
        })
    }

    /// Evaluates a guard, and takes `clauses` if its value fits the pattern, or else `otherwise`.
    fn guarded(
        &mut self,
        (guard, pattern): &(Expression, Pattern),
        mut clauses: Vec<Clause>,
        otherwise: TermId,
        whole: &Expression,
    ) -> Result<TermId, Error> {
        let (local, outcome) = self.fresh(guard.sort);
        clauses.iter_mut().for_each(|clause| clause.tests.insert(0, (outcome, pattern.clone())));
        clauses.push(Clause::new(Vec::new(), otherwise));
        if guard.may_raise {
            clauses.insert(0, self.pass_on(outcome, guard.sort, whole.sort)?);
        }
        let guard = self.term(guard)?;
        self.helper(&[(local, guard)], clauses, whole)
    }

    /// The clause `raise(e) -> raise(e)`, from one sort to another.
    fn pass_on(&mut self, outcome: TermId, from: SortId, to: SortId) -> Result<Clause, Error> {
        let (from, to) = (self.mint.tagged(Tag::Raised, from)?, self.mint.tagged(Tag::Raised, to)?);
        let sort = self.mint.plain(DataId::EXN);
        let (local, exception) = self.fresh(sort);
        let test = (outcome, Pattern::Construct(from, vec![Pattern::local(local)]));
        Ok(Clause::new(vec![test], self.made.terms.apply(to, &[exception])))
    }

    /// A helper for a part of `whole`, named after its function and line.
    fn helper(
        &mut self,
        given: &[(Local, TermId)],
        clauses: Vec<Clause>,
        whole: &Expression,
    ) -> Result<TermId, Error> {
        let stem = match whole.line {
            Some(line) => format!("{}_{line}", self.stem),
            None => format!("{}_then", self.stem),
        };
        self.made.helper(given, clauses, (&stem, whole.sort), self.mint)
    }

    fn fresh(&mut self, sort: SortId) -> (Local, TermId) {
        let local = self.made.locals.push(sort);
        (local, self.made.variable(local))
    }
}
