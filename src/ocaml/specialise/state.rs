//! What the specialiser knows, and the small pieces of flat code that all its parts build.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lifting::{CodeId, Lifting};
use crate::id::{IdVec, id};
use crate::ocaml::core::{Constant, ConstructorId, Foreign, Place, Primitive, VariableId};
use crate::ocaml::error::Error;
use crate::ocaml::flat::{Case, Expression, Flat, Function, Kind, Local, Pattern};
use crate::ocaml::sorts::{Instance, Sort, SortId};
use crate::ocaml::symbols::{Mint, Site, Tag};
use crate::term::SymbolId;

id! {
    pub(super) ClosureId
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    Code(CodeId, Arc<Instance>),
    Primitive(Primitive),
    /// What is not modelled, with the number of its arguments.
    Foreign(Arc<Foreign>, usize),
    /// A tuple that is written where it is passed is treated as a closure, and so passed in parts.
    Tuple,
}

/// What is known of an operand before the program runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// Only the sort is known, so the operand is passed as one value.
    Value(SortId),
    /// The closure is known, so only the values that it holds are passed.
    Known(ClosureId),
}

/// A function with what it captures, and some of its arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Closure {
    pub callee: Callee,
    pub given: Vec<Slot>,
    pub sort: SortId,
}

/// A slot, with an expression for each [`Slot::Value`] in it. Each must be evaluated once.
#[derive(Clone)]
pub(super) struct Operand {
    pub slot: Slot,
    pub parts: Vec<Expression>,
}

/// The functions that are written for each sort.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Comparison {
    /// `=`
    Equal,
    /// What `<` asks.
    Order,
    /// What `compare` asks: a function may be found equal to itself.
    TotalOrder,
    /// `==`
    Same,
    /// Equal but for functions and `lazy`: what `==` needs for `true`.
    Similar,
    /// Whether a function of the input tells two arguments apart. It never raises.
    Key,
}

/// What a function that takes no arguments chooses from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Range {
    Sort(SortId),
    /// The integers from zero or one on, with at most so many binary digits.
    From(i64, Option<u32>),
    /// The sizes of those.
    Digits(Option<u32>),
}

/// The functions that are written once each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Any(Range),
    /// Gives a value with anything in its mutable fields.
    Havoc(SortId),
    /// Calls any of the functions that libraries have been given.
    Callbacks,
    Site(Site),
}

/// A function that has a symbol, and no body yet.
pub(super) enum Task {
    Code(CodeId, Arc<Instance>, Vec<Slot>),
    Compare(Comparison, SortId),
    Helper(Helper),
    /// The cases of a dispatch for the functions of the input.
    Tables(SortId),
}

/// The function that applies the closures of one sort, or forces them.
pub(super) struct Dispatch {
    pub symbol: SymbolId,
    pub parameters: Vec<Local>,
    /// A case for each closure, and those for the functions of the input.
    pub cases: Vec<Case>,
    pub tables: Vec<Case>,
}

/// The function whose body is being written.
#[derive(Default)]
pub(super) struct Frame {
    pub stem: Arc<str>,
    pub instance: Arc<Instance>,
    pub values: FxHashMap<VariableId, Operand>,
    /// The total weight of the definitions that are being inlined, one within the other.
    pub inlined: usize,
    /// The number of alternatives of each case around, whose body is written once for each.
    pub alternatives: Vec<usize>,
}

/// What the code that is used has in it.
#[derive(Clone, Debug, Default)]
pub(in crate::ocaml) struct Uses {
    /// The cases that the user wrote.
    pub cases: BTreeSet<Place>,
    /// Whether it has an operation whose result may not fit in 63 bits.
    pub has_arithmetic: bool,
    /// Whether it has a `==` whose answer OCaml leaves open.
    pub has_sharing: bool,
    /// Whether something that is not modelled may never return.
    pub may_run_on: bool,
    /// The unknown libraries, which are taken not to raise.
    pub libraries: BTreeSet<Arc<str>>,
}

pub(in crate::ocaml) struct Specialiser<'a, 'b> {
    pub(super) mint: &'b mut Mint<'a>,
    pub(super) lifting: Lifting<'a>,
    pub(super) flat: Flat,
    pub(super) frame: Frame,
    pub(super) tasks: VecDeque<(SymbolId, Task)>,
    pub(super) closures: IdVec<ClosureId, Closure>,
    pub(super) closure_ids: FxHashMap<Closure, ClosureId>,
    /// The closures that have become values, with their symbols.
    pub(super) escaped: IndexMap<ClosureId, SymbolId, FxBuildHasher>,
    pub(super) dispatches: IndexMap<SortId, Dispatch, FxBuildHasher>,
    /// Each code has a copy for each instance of its type and each list of slots.
    pub(super) copies: FxHashMap<(CodeId, Arc<Instance>), FxHashMap<Vec<Slot>, SymbolId>>,
    pub(super) comparisons: FxHashMap<(Comparison, SortId), SymbolId>,
    /// The symbol that chooses the answer of an open `==`, once one is needed.
    pub(super) choice: Option<SymbolId>,
    /// The functions of the prelude that have been looked up, by name.
    pub(super) standard: FxHashMap<String, VariableId>,
    pub(super) helpers: FxHashMap<Helper, SymbolId>,
    /// The closures that libraries have been given, and for how many of them `Callbacks` has a body.
    pub(super) kept: (IndexSet<ClosureId, FxBuildHasher>, usize),
    /// Whether the code is to leave a mark wherever an exception passes.
    pub(in crate::ocaml) marks_sites: bool,
    pub(super) uses: Uses,
    /// How many expressions have been written, in all the copies.
    pub(super) expressions: usize,
}

/// Each function may call the one before it at two types, so a short text can ask for billions.
pub(super) const MAX_FUNCTIONS: usize = 100_000;
pub(super) const MAX_EXPRESSIONS: usize = 1_000_000;

pub(super) fn check_size(count: usize, most: usize, unit: &str) -> Result<(), Error> {
    if count <= most {
        return Ok(());
    }
    Err(Error::refused(
        format!("the copies of the code would have more than {most} {unit}, which is the limit"),
        "a function is copied for each type that it is used at, so use fewer types",
    ))
}

impl From<Expression> for Operand {
    fn from(value: Expression) -> Self {
        Self { slot: Slot::Value(value.sort), parts: vec![value] }
    }
}

impl Specialiser<'_, '_> {
    pub(super) fn define(&mut self, symbol: SymbolId, parameters: Vec<Local>, body: Expression) {
        let function =
            Function { stem: Arc::clone(&self.frame.stem), parameters, bodies: vec![body] };
        self.flat.functions.insert(symbol, function);
    }

    pub(super) fn fresh(&mut self, sort: SortId) -> (Local, Expression) {
        let local = self.flat.locals.push(sort);
        (local, Expression::new(Kind::Local(local), sort))
    }

    /// New locals for the arguments of a symbol.
    pub(super) fn arguments(&mut self, symbol: SymbolId) -> (Vec<Local>, Vec<Expression>) {
        let sorts = self.mint.symbols[symbol].args.clone();
        sorts.into_iter().map(|sort| self.fresh(sort)).unzip()
    }

    /// A pattern that names the arguments of a constructor, and those arguments.
    pub(super) fn opened(&mut self, symbol: SymbolId) -> (Pattern, Vec<Expression>) {
        let (locals, args) = self.arguments(symbol);
        (Pattern::Construct(symbol, locals.into_iter().map(Pattern::local).collect()), args)
    }

    pub(super) fn construct(&self, symbol: SymbolId, args: Vec<Expression>) -> Expression {
        Expression::new(Kind::Construct(symbol, args), self.mint.symbols[symbol].sort)
    }

    pub(super) fn call(&self, symbol: SymbolId, args: Vec<Expression>) -> Expression {
        Expression::new(Kind::Call(symbol, args), self.mint.symbols[symbol].sort)
    }

    /// A constant constructor of a type without parameters.
    pub(super) fn simple(&mut self, id: ConstructorId) -> Result<Expression, Error> {
        let symbol = self.mint.simple(id)?;
        Ok(self.construct(symbol, Vec::new()))
    }

    pub(super) fn tuple(&mut self, parts: Vec<Expression>) -> Result<Expression, Error> {
        let sort = Sort::Tuple(parts.iter().map(|part| part.sort).collect());
        let sort = self.mint.symbols.sorts.add(sort);
        let symbol = self.mint.tagged(Tag::Tuple, sort)?;
        Ok(self.construct(symbol, parts))
    }

    pub(super) fn list(
        &mut self,
        mut items: Vec<Expression>,
        sort: SortId,
    ) -> Result<Expression, Error> {
        let [cons, nil] = self.mint.list(sort)?;
        items.push(self.construct(nil, Vec::new()));
        Ok(Expression::new(Kind::List(cons, items), sort))
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Result<Expression, Error> {
        let chain = match constant {
            Constant::Int(number) => self.mint.number(*number)?,
            Constant::Char(code) => self.mint.character(*code)?,
            Constant::String(text) => {
                let [string, ..] = self.mint.string()?;
                let items = text.iter().map(|&code| self.constant(&Constant::Char(code)));
                let items = items.collect::<Result<_, _>>()?;
                let list = self.list(items, self.mint.symbols[string].args[0])?;
                return Ok(self.construct(string, vec![list]));
            }
        };
        let wrap = |inner: Expression, &symbol| self.construct(symbol, vec![inner]);
        Ok(chain[1..].iter().fold(self.construct(chain[0], Vec::new()), wrap))
    }

    /// `raise (exception argument)`, in a place of this sort.
    pub(super) fn raise(
        &mut self,
        exception: ConstructorId,
        argument: Expression,
        sort: SortId,
    ) -> Result<Expression, Error> {
        let symbol = self.mint.simple(exception)?;
        Ok(Expression::new(Kind::Raise(self.construct(symbol, vec![argument]).into()), sort))
    }

    /// `match subject with constant -> then | _ -> otherwise`
    pub(super) fn branch(
        &mut self,
        (subject, constant): (Expression, ConstructorId),
        then: Expression,
        otherwise: Expression,
    ) -> Result<Expression, Error> {
        let pattern = Pattern::Construct(self.mint.simple(constant)?, Vec::new());
        let cases = vec![Case::new(pattern, then), Case::new(Pattern::Any, otherwise)];
        Ok(Expression::matching(subject, cases))
    }
}
