//! `=`, `compare` and `==`, written out for each sort that they are used at.
//!
//! OCaml puts constant constructors before the others, and each kind in the order of declaration.
//! Arguments are compared from left to right, up to the first that differ. Meeting a function raises.

use super::state::{Comparison, Specialiser, Task};
use crate::ocaml::core::{Constant, ConstructorId, DataId, Shape, Type};
use crate::ocaml::error::Error;
use crate::ocaml::flat::{Case, Expression, Function, Pattern};
use crate::ocaml::sorts::{Sort, SortId};
use crate::ocaml::symbols::{Meaning, Tag};
use crate::term::SymbolId;

/// Up to this many constructors, each pair of them has a rule. More are compared by their numbers.
const MOST_PAIRED: usize = 16;

/// The exceptions of the runtime, in its order. They come before those that a program declares.
const BUILT_IN: [&str; 12] = [
    "Undefined_recursive_module",
    "Assert_failure",
    "Sys_blocked_io",
    "Stack_overflow",
    "Match_failure",
    "Not_found",
    "Division_by_zero",
    "End_of_file",
    "Invalid_argument",
    "Failure",
    "Sys_error",
    "Out_of_memory",
];

impl Comparison {
    fn is_order(self) -> bool {
        matches!(self, Self::Order | Self::TotalOrder)
    }
}

impl Specialiser<'_, '_> {
    /// Compares two values. The answer is a boolean, or else a `Binary.order`.
    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        args: Vec<Expression>,
    ) -> Result<Expression, Error> {
        let (sort, order) = (args[0].sort, self.mint.symbols.binary.order);
        let result = self.mint.plain(if comparison.is_order() { order } else { DataId::BOOL });
        if comparison.is_order() && self.mint.symbols.sorts.data(sort) == Some(DataId::INT) {
            return self.binary("compare", args, result);
        }
        if !self.comparisons.contains_key(&(comparison, sort)) {
            let stem = match comparison {
                Comparison::Equal => "equal",
                Comparison::Order | Comparison::TotalOrder => "compare",
                Comparison::Same => "same",
                Comparison::Similar => "similar",
                Comparison::Key => "same_key",
            };
            let symbol = self.mint.fresh(stem, Meaning::Helper, vec![sort, sort], result);
            self.comparisons.insert((comparison, sort), symbol);
            self.tasks.push_back((symbol, Task::Compare(comparison, sort)));
        }
        Ok(self.call(self.comparisons[&(comparison, sort)], args))
    }

    pub(super) fn write_comparison(
        &mut self,
        symbol: SymbolId,
        comparison: Comparison,
        sort: SortId,
    ) -> Result<(), Error> {
        self.frame.stem = self.mint.signature.name(symbol).into();
        let (parameters, args) = self.arguments(symbol);
        let body = match (self.mint.symbols.sorts.get(sort), comparison) {
            (_, Comparison::Same) => self.physical(args, sort)?,
            (Sort::Arrow(..) | Sort::Data(DataId::LAZY, _), Comparison::Similar) => {
                self.simple(ConstructorId::TRUE)?
            }
            (Sort::Arrow(..) | Sort::Data(DataId::LAZY, _), Comparison::Key) => {
                self.unknown_answer(comparison, sort)?
            }
            (Sort::Data(data, _), _)
                if comparison.is_order() && self.mint.program.unordered.contains(data) =>
            {
                self.unknown_answer(comparison, sort)?
            }
            _ if comparison.is_order()
                && self.mint.symbols.tags(sort, self.mint.program).contains(&Tag::Other) =>
            {
                self.order_of_open_row(comparison, args, sort)?
            }
            (Sort::Data(DataId::LAZY, _), _) => {
                return Err(Error::refused(
                    "this compares `lazy` values, whose answer depends on what has been forced",
                    "compare what `Lazy.force` gives",
                ));
            }
            (Sort::Arrow(..), _) => self.functional(comparison, self.mint.symbols[symbol].sort)?,
            _ => self.structural(comparison, args, sort)?,
        };
        self.define(symbol, parameters, body);
        Ok(())
    }

    fn structural(
        &mut self,
        comparison: Comparison,
        args: Vec<Expression>,
        sort: SortId,
    ) -> Result<Expression, Error> {
        let (binary, constructors) = (self.mint.symbols.binary, self.in_order(sort)?);
        let [less, same, greater] = match comparison.is_order() {
            true => [binary.less, binary.same, binary.greater],
            false => [ConstructorId::FALSE, ConstructorId::TRUE, ConstructorId::FALSE],
        };
        if constructors.is_empty() {
            return self.simple(same);
        }
        let subject = self.tuple(args.clone())?;
        let pair = self.mint.tagged(Tag::Tuple, subject.sort)?;
        let case = |one, other, body| Case::new(Pattern::Construct(pair, vec![one, other]), body);
        let mut cases = Vec::new();
        for &symbol in &constructors {
            let ((one, ours), (other, theirs)) = (self.opened(symbol), self.opened(symbol));
            let is_unseen = self.is_unseen(symbol);
            let mut body = is_unseen.then(|| self.unknown_answer(comparison, sort)).transpose()?;
            for (ours, theirs) in ours.into_iter().zip(theirs).rev().filter(|_| !is_unseen) {
                let first = self.compare(comparison, vec![ours, theirs])?;
                body = Some(match body {
                    Some(rest) => self.unless_it_differs(first, same, rest)?,
                    None => first,
                });
            }
            cases.push(case(one, other, body.map_or_else(|| self.simple(same), Ok)?));
            if constructors.len() <= MOST_PAIRED {
                cases.push(case(self.opened(symbol).0, Pattern::Any, self.simple(less)?));
                cases.push(case(Pattern::Any, self.opened(symbol).0, self.simple(greater)?));
            }
        }
        let by_arguments = Expression::matching(subject, cases);
        if constructors.len() <= MOST_PAIRED {
            return Ok(by_arguments);
        }
        let numbers = args.into_iter().map(|value| self.number_of(value, &constructors));
        let numbers = numbers.collect::<Result<_, _>>()?;
        let by_number = self.compare(comparison, numbers)?;
        self.unless_it_differs(by_number, same, by_arguments)
    }

    /// Whether two values with this root may differ in what the rules do not have.
    fn is_unseen(&self, symbol: SymbolId) -> bool {
        match self.mint.symbols.tag(symbol) {
            Some(Tag::Declared(id)) => {
                let constructor = &self.mint.program.constructors[id];
                constructor.has_escaped || constructor.is_mutable.contains(&true)
            }
            tag => matches!(tag, Some(Tag::Opaque | Tag::Other)),
        }
    }

    /// Tags are ordered by their hashes, so one that has no name here has no known place.
    fn order_of_open_row(
        &mut self,
        comparison: Comparison,
        args: Vec<Expression>,
        sort: SortId,
    ) -> Result<Expression, Error> {
        let other = self.mint.tagged(Tag::Other, sort)?;
        let mut body = self.structural(comparison, args.clone(), sort)?;
        for value in args {
            let unknown = Case::new(
                Pattern::Construct(other, Vec::new()),
                self.unknown_answer(comparison, sort)?,
            );
            body = Expression::matching(value, vec![unknown, Case::new(Pattern::Any, body)]);
        }
        Ok(body)
    }

    /// Any answer, or the exception for a function if the values may hold one.
    fn unknown_answer(
        &mut self,
        comparison: Comparison,
        sort: SortId,
    ) -> Result<Expression, Error> {
        let (symbols, program) = (&self.mint.symbols, self.mint.program);
        // Two opaque types of the prelude hold functions, and the others only what their parameters say.
        let is_foreign = |data: DataId| {
            data == DataId::UNKNOWN
                || ["lexbuf", "formatter"].iter().any(|it| program.data[data].name.ends_with(it))
                || data > symbols.binary.order && matches!(program.data[data].shape, Shape::Opaque)
        };
        let may_be_code =
            |ty: &Type| ty.is_code() || matches!(ty, Type::Data(data, _) if is_foreign(*data));
        let may_raise =
            comparison != Comparison::Key && symbols.sorts.holds(sort, program, &may_be_code);
        // A value with a mutable field may be part of itself.
        let may_be_cyclic = |ty: &Type| program.is_mutable(ty);
        self.uses.may_run_on |= may_raise || symbols.sorts.holds(sort, program, &may_be_cyclic);
        let name = match symbols.sorts.data(sort) {
            Some(data) => format!(
                "a comparison at the type `{}`",
                program.data[data].name.trim_end_matches('_')
            )
            .into(),
            None => "what a function of the input makes of a function".into(),
        };
        let [truth, order] = [DataId::BOOL, symbols.binary.order].map(|it| self.mint.plain(it));
        let answer = match comparison {
            Comparison::Similar => return self.simple(ConstructorId::TRUE),
            _ => self.unknown(&name, if comparison.is_order() { order } else { truth })?,
        };
        if !may_raise {
            return Ok(answer);
        }
        let (meets_function, failure) =
            (self.unknown(&name, truth)?, self.functional(Comparison::Equal, answer.sort)?);
        self.branch((meets_function, ConstructorId::TRUE), failure, answer)
    }

    /// `match first with same -> rest | other -> other`
    fn unless_it_differs(
        &mut self,
        first: Expression,
        same: ConstructorId,
        rest: Expression,
    ) -> Result<Expression, Error> {
        let (local, other) = self.fresh(first.sort);
        let same = Pattern::Construct(self.mint.simple(same)?, Vec::new());
        let cases = vec![Case::new(same, rest), Case::new(Pattern::local(local), other)];
        Ok(Expression::matching(first, cases))
    }

    fn number_of(&mut self, value: Expression, all: &[SymbolId]) -> Result<Expression, Error> {
        let mut cases = Vec::new();
        for (number, &symbol) in (0..).zip(all) {
            cases.push(Case::new(self.opened(symbol).0, self.constant(&Constant::Int(number))?));
        }
        Ok(Expression::matching(value, cases))
    }

    /// The constructors of a sort, the least first.
    fn in_order(&mut self, sort: SortId) -> Result<Vec<SymbolId>, Error> {
        let mut all = self.mint.constructors(sort)?;
        let (symbols, program) = (&self.mint.symbols, self.mint.program);
        let Some(DataId::EXN) = symbols.sorts.data(sort) else {
            all.sort_by_key(|&symbol| !symbols[symbol].args.is_empty());
            return Ok(all);
        };
        let name = |symbol| match symbols.tag(symbol) {
            Some(Tag::Declared(id)) => &*program.constructors[id].name,
            _ => "",
        };
        let built_in = BUILT_IN.map(|known| all.iter().copied().find(|&it| name(it) == known));
        // An exception with arguments is a block, and blocks are compared by their size first.
        all.sort_by_key(|&symbol| {
            let (arity, rank) =
                (symbols[symbol].args.len(), built_in.iter().position(|&it| it == Some(symbol)));
            (arity == 0, arity, rank.unwrap_or(BUILT_IN.len()))
        });
        Ok(all)
    }

    fn functional(&mut self, comparison: Comparison, result: SortId) -> Result<Expression, Error> {
        let message = self.constant(&Constant::String(b"compare: functional value"[..].into()))?;
        let failure = self.raise(ConstructorId::INVALID_ARGUMENT, message, result)?;
        if comparison != Comparison::TotalOrder {
            return Ok(failure);
        }
        // `compare` looks no further if `==` holds.
        let (is_same, same) = (self.choose()?, self.simple(self.mint.symbols.binary.same)?);
        self.branch((is_same, ConstructorId::TRUE), same, failure)
    }

    /// `==` is exact on a constant constructor. On another value it may be `false`, whatever the
    /// values are, and `true` if they are equal.
    fn physical(&mut self, args: Vec<Expression>, sort: SortId) -> Result<Expression, Error> {
        let (first, similar) = (args[0].clone(), self.compare(Comparison::Similar, args)?);
        let mut constants = self.mint.constructors(sort)?;
        let count = constants.len();
        constants.retain(|&symbol| {
            self.mint.symbols.tag(symbol).is_some()
                && self.mint.symbols[symbol].args.is_empty()
                && !self.is_unseen(symbol)
        });
        let is_atom = self.mint.symbols.sorts.data(sort) == Some(DataId::ATOM);
        if is_atom || count > 0 && constants.len() == count {
            return Ok(similar);
        }
        let (is_same, no) = (self.choose()?, self.simple(ConstructorId::FALSE)?);
        let open = self.branch((is_same, ConstructorId::TRUE), similar.clone(), no)?;
        let constants = constants.into_iter().map(|it| Pattern::Construct(it, Vec::new()));
        let exact = Case::new(Pattern::Or(sort, constants.collect()), similar);
        Ok(Expression::matching(first, vec![exact, Case::new(Pattern::Any, open)]))
    }

    /// `false` or `true`. Evaluation takes the first.
    fn choose(&mut self) -> Result<Expression, Error> {
        let symbol = match self.choice {
            Some(symbol) => symbol,
            None => {
                let sort = self.mint.plain(DataId::BOOL);
                let symbol = self.mint.fresh("is_shared", Meaning::Choice, Vec::new(), sort);
                let bodies =
                    vec![self.simple(ConstructorId::FALSE)?, self.simple(ConstructorId::TRUE)?];
                let function = Function { stem: "".into(), parameters: Vec::new(), bodies };
                self.flat.functions.insert(symbol, function);
                *self.choice.insert(symbol)
            }
        };
        Ok(self.call(symbol, Vec::new()))
    }
}
