//! The state of inference. `infer/` and `modules/` add to it a method for each form of syntax.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::draft::Draft;
use super::fault::{Cause, Check, Fault, MAX_COPIES};
use super::print::Printer;
use super::scope::{Entry, Functor, Meaning, Module, Scope, Skipped, Value};
use super::types::{DeclarationId, Level, TooLarge, Ty, Types};
use super::unify::Mismatch;
use crate::Budget;
use crate::ocaml::core::{Place, Type, VariableId};
use crate::ocaml::stack::MAX_DEPTH;
use crate::ocaml::syntax::tree::{Location, Name, Space};

/// One text nests less deeply than this. Only functors that apply each other can go further.
const MAX_NESTING: usize = 4 * MAX_DEPTH;

/// The type of the set `@name`, if it is known. Otherwise the set takes the type of its place.
pub(crate) type SetTypes<'a> = &'a (dyn Fn(&str) -> Option<Type> + Sync);

/// A functor with an argument and its result.
#[derive(Clone, Debug)]
pub(super) struct Application {
    pub(super) functor: Arc<Functor>,
    pub(super) argument: Module,
    pub(super) result: Module,
    /// Each application has exceptions of its own, so one with any is shared only by types.
    pub(super) has_exceptions: bool,
}

/// What lasts from one text to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct World {
    pub(super) draft: Draft,
    pub(super) types: Types,
    pub(super) scope: Scope,
    /// `F (X)` has the same types each time.
    pub(super) applications: Vec<Application>,
}

/// The type variables that annotations have named.
#[derive(Default)]
pub(super) struct Annotations {
    pub(super) variables: Vec<(Name, Ty)>,
    /// The level of a new variable. It is `None` in a declaration, which names only its parameters.
    pub(super) level: Option<Level>,
}

/// What is gathered while an expression or a pattern with sets is typed.
pub(super) struct Sets<'a> {
    pub(super) types: SetTypes<'a>,
    pub(super) is_outcome: bool,
    /// Whether an unbound name of a value may have any type, as in a lemma.
    pub(super) has_free_variables: bool,
    /// Sets are not generalised by the `let`s inside the query.
    pub(super) level: Level,
    /// The type and the location of each `_`.
    pub(super) holes: Vec<(Ty, Location)>,
    /// The unbound names, which are atoms if their places allow it.
    pub(super) atoms: Vec<(Name, Ty, Fault)>,
    /// The variables of a pattern about an outcome.
    pub(super) variables: Vec<Name>,
    pub(super) locations: Vec<Location>,
    /// The members of sets, each with the place of its core expression.
    pub(super) members: Vec<(Place, Location)>,
}

/// A variable that a pattern binds.
#[derive(Clone, Debug)]
pub(super) struct Bound {
    pub(super) name: Name,
    pub(super) variable: VariableId,
    pub(super) ty: Ty,
}

impl Bound {
    pub(super) fn entry(&self) -> Entry {
        Entry::Value(Value { scheme: self.ty.clone(), meaning: Meaning::Variable(self.variable) })
    }
}

pub(super) struct Checker<'a> {
    pub(super) draft: Draft,
    pub(super) types: Types,
    pub(super) scope: Scope,
    pub(super) applications: Vec<Application>,
    pub(super) level: Level,
    pub(super) annotations: Annotations,
    /// The modules around what is being typed.
    pub(super) modules: Vec<Name>,
    pub(super) sets: Option<Sets<'a>>,
    pub(super) skipped: Vec<Skipped>,
    /// Whether the text has had something whose type is not known in full. From then on, what does not
    /// type-check may be right all the same, and is skipped.
    pub(super) is_lenient: bool,
    /// Whether the text is a project. There, one skipped type would take most modules with it, so what
    /// is skipped is unknown to its users.
    pub(super) is_project: bool,
    /// The libraries whose names have been taken for unknown values.
    pub(super) libraries: BTreeSet<Name>,
    /// The first variable of the global definition that is being typed.
    pub(super) first_local: VariableId,
    /// The earlier types that a new one is taken for, if it has the same constructors.
    pub(super) twins: Vec<DeclarationId>,
    /// The innermost location in the text being read. It stays there while the body of a functor
    /// from another source is typed.
    pub(super) here: Option<Location>,
    pub(super) budget: &'a mut Budget,
    nesting: usize,
    /// Whether the syntax is being typed once more, as a functor's body is for each argument.
    is_copying: bool,
    /// How many parts have been made by copying, which `MAX_COPIES` limits.
    pub(super) copies: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn new(world: World, budget: &'a mut Budget) -> Self {
        let World { mut draft, types, scope, applications } = world;
        draft.first_source = draft.program.sources.len();
        Self {
            first_local: draft.program.variables.next_id(),
            is_lenient: false,
            is_project: false,
            libraries: BTreeSet::new(),
            twins: Vec::new(),
            draft,
            types,
            scope,
            applications,
            level: Level::default(),
            annotations: Annotations::default(),
            modules: Vec::new(),
            sets: None,
            skipped: Vec::new(),
            here: None,
            budget,
            nesting: 0,
            is_copying: false,
            copies: 0,
        }
    }

    pub(super) fn into_world(self) -> World {
        World {
            draft: self.draft,
            types: self.types,
            scope: self.scope,
            applications: self.applications,
        }
    }

    /// Types a piece of syntax, within the limits, and places any fault that has no place yet.
    pub(super) fn at<T>(
        &mut self,
        at: Location,
        check: impl FnOnce(&mut Self) -> Check<T>,
    ) -> Check<T> {
        let outer = self.here;
        if outer.is_none_or(|outer| outer.place.source == at.place.source) {
            self.here = Some(at);
        }
        self.nesting += 1;
        let result = match self.count_copies(self.is_copying.into()) {
            Err(fault) => Err(fault),
            Ok(()) if self.nesting > MAX_NESTING => Err(Fault { cause: Cause::TooDeep, at: None }),
            Ok(()) => check(self),
        };
        (self.nesting, self.here) = (self.nesting - 1, outer);
        result.map_err(|fault| fault.within(at))
    }

    /// The reason to skip a definition, or else the fault again.
    pub(super) fn excuse(&self, fault: Fault) -> Check<String> {
        match (&fault.cause, fault.at) {
            (Cause::Wrong { message, .. }, Some(at)) if self.is_lenient => Ok(format!(
                "it does not type-check with what is known: on line {}, {message}",
                at.place.line
            )),
            _ => fault.reason(),
        }
    }

    /// Ticks, and counts some parts that are made by copying.
    pub(super) fn count_copies(&mut self, count: usize) -> Check<()> {
        self.budget.spend(count)?;
        self.copies += count;
        if self.copies > MAX_COPIES {
            Err(Fault { cause: Cause::TooManyCopies, at: None })
        } else {
            Ok(())
        }
    }

    /// Runs `check` on syntax that has been typed before.
    pub(super) fn copying<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.with(|this| &mut this.is_copying, true, check)
    }

    /// Runs `check` for code that will stand beneath this many more `let`s.
    pub(super) fn beneath<T>(&mut self, count: usize, check: impl FnOnce(&mut Self) -> T) -> T {
        self.with(|this| &mut this.nesting, self.nesting + count, check)
    }

    /// Runs `check` with one part of the state replaced.
    pub(super) fn with<P, T>(
        &mut self,
        part: fn(&mut Self) -> &mut P,
        value: P,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(part(self), value);
        let result = check(self);
        *part(self) = outer;
        result
    }

    /// Runs `check`, and forgets the names that it adds.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scope.depth();
        self.scope.enter();
        let result = check(self);
        self.scope.leave_to(depth);
        result
    }

    /// Runs `check` one `let` deeper.
    pub(super) fn deeper<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.with(|this| &mut this.level, self.level.deeper(), check)
    }

    pub(super) fn fresh(&mut self) -> Ty {
        self.types.fresh(self.level)
    }

    pub(super) fn bring_into_scope(&mut self, bound: &[Bound]) {
        for variable in bound {
            self.scope.add(Space::Value, variable.name.clone(), variable.entry());
        }
    }

    /// A name with the modules around it.
    pub(super) fn qualified(&self, name: &str) -> String {
        self.modules.iter().flat_map(|module| [&**module, "."]).chain([name]).collect()
    }

    pub(super) fn printer(&self) -> Printer<'_> {
        Printer::new(&self.types, self.scope.clone())
    }

    /// Makes the type of an expression the one that its place expects.
    pub(super) fn expect(&mut self, found: &Ty, expected: &Ty, at: Location) -> Check<()> {
        self.expect_of("expression", found, expected, at)
    }

    pub(super) fn expect_of(
        &mut self,
        noun: &str,
        found: &Ty,
        expected: &Ty,
        at: Location,
    ) -> Check<()> {
        let Err(mismatch) = self.types.unify(found, expected) else { return Ok(()) };
        let mut printer = self.printer();
        let (found_text, expected_text) = (printer.ty(found), printer.ty(expected));
        let fault = Fault::wrong(
            at,
            format!("this {noun} has type {found_text}, but its place expects {expected_text}"),
        );
        let is_arrow = |ty| matches!(self.types.head(ty), Ty::Arrow(..));
        Err(match mismatch {
            Mismatch::TooLarge => TooLarge.into(),
            Mismatch::Cycle => fault.with_help("no type can contain itself"),
            Mismatch::Clash if found_text == expected_text => {
                fault.with_help("two types have been given this name")
            }
            Mismatch::Clash if is_arrow(found) && !is_arrow(expected) => {
                fault.with_help("is an argument missing?")
            }
            Mismatch::Clash => fault,
        })
    }
}
