//! The core program while it is being typed.
//!
//! A type is known only when inference has ended. Until then each expression and variable holds a
//! ticket, written as a type variable, and [`Draft::finish`] trades the tickets for types.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fault::{Check, Fault};
use super::lower::Lowering;
use super::references::thread_references;
use super::scope::Structure;
use super::types::{DeclarationId, Ty, Types};
use crate::Budget;
use crate::id::{Id, IdVec};
use crate::ocaml::core::*;
use crate::ocaml::syntax::tree::{Location, Name};
use crate::ocaml::table::{Map, Table};

/// All types together may have this many parts, and [`PARTS_PER_TICKET`] more for each expression.
/// That keeps memory in proportion to the text.
const SPARE_PARTS: usize = 2_000_000;
const PARTS_PER_TICKET: usize = 50;

#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    pub(super) program: Program,
    /// The declaration that each data type was made for.
    pub(super) owners: Table<DataId, DeclarationId>,
    /// The modules that each exception was defined in.
    pub(super) homes: Map<ConstructorId, Vec<Name>>,
    /// The definitions that are not yet in the program.
    pub(super) groups: Vec<Group>,
    pub(super) retyped: FxHashMap<VariableId, Retyped>,
    /// The declaration of each polymorphic variant, by its name and whether it has an argument.
    pub(super) tags: Map<(Name, bool), DeclarationId>,
    /// The module whose signature hides each hidden type.
    pub(super) seals: Map<DataId, Arc<Structure>>,
    /// How many sources came before those that are being read.
    pub(super) first_source: usize,
    tickets: IdVec<TypeVariable, (Ty, Location)>,
    /// How many variables have their types.
    finished: usize,
}

/// The `e` of `Error _ as e`, which may be used at another type.
#[derive(Clone, Debug)]
pub(super) struct Retyped {
    pub(super) constructors: Vec<ConstructorId>,
    /// For each parameter of its type, whether those constructors mention it.
    pub(super) is_used: Vec<bool>,
}

/// A state of a draft to go back to.
pub(super) struct Mark {
    /// The numbers of variables, data types, constructors and pending groups.
    lengths: [usize; 4],
    /// The types of exceptions and of atoms are saved whole, since they gain constructors.
    open_data: [Arc<Data>; 2],
}

fn number_of(ticket: &Type) -> TypeVariable {
    match ticket {
        Type::Variable(number) => *number,
        _ => unreachable!("what is being typed holds a ticket"),
    }
}

impl Draft {
    pub(super) fn ticket(&mut self, ty: &Ty, at: Location) -> Type {
        Type::Variable(self.tickets.push((ty.clone(), at)))
    }

    pub(super) fn node(&mut self, kind: Kind, ty: &Ty, at: Location) -> Expression {
        Expression { kind, ty: self.ticket(ty, at), place: at.place }
    }

    pub(super) fn variable(&mut self, name: &str, ty: &Ty, at: Location) -> VariableId {
        let ty = self.ticket(ty, at);
        self.program.variables.push(Variable { name: name.into(), ty, place: at.place })
    }

    pub(super) fn type_of(&self, ticket: &Type) -> &Ty {
        &self.tickets[number_of(ticket)].0
    }

    /// A use of a variable at its own type.
    pub(super) fn mention(&self, variable: VariableId) -> Expression {
        let Variable { ty, place, .. } = self.program.variables[variable].clone();
        Expression { kind: Kind::Variable(variable), ty, place }
    }

    /// Gives an expression a name, which takes its place.
    pub(super) fn take(&mut self, expression: &mut Expression) -> Binding {
        let (ty, place) = (expression.ty.clone(), expression.place);
        let variable = self.program.variables.push(Variable { name: "_".into(), ty, place });
        Binding { variable, value: std::mem::replace(expression, self.mention(variable)) }
    }

    pub(super) fn data(&mut self, owner: DeclarationId, name: Name, shape: Shape) -> DataId {
        self.owners.push(owner);
        self.program.data.push(Arc::new(Data { name, shape }))
    }

    /// Adds a constructor to its data type.
    pub(super) fn constructor(&mut self, constructor: Constructor) -> ConstructorId {
        let id = self.program.constructors.next_id();
        if let Shape::Variant(constructors) =
            &mut Arc::make_mut(&mut self.program.data[constructor.data]).shape
        {
            constructors.push(id);
        }
        self.program.constructors.push(Arc::new(constructor))
    }

    pub(super) fn constructors_of(&self, data: DataId) -> &[ConstructorId] {
        self.program.data[data].constructors()
    }

    pub(super) fn mark(&self) -> Mark {
        let Program { variables, data, constructors, .. } = &self.program;
        Mark {
            lengths: [variables.len(), data.len(), constructors.len(), self.groups.len()],
            open_data: [data[DataId::EXN].clone(), data[DataId::ATOM].clone()],
        }
    }

    pub(super) fn go_back(&mut self, mark: Mark) {
        let [variables, data, constructors, groups] = mark.lengths;
        self.program.variables.truncate(variables);
        self.retyped.retain(|variable, _| variable.index() < variables);
        self.program.data.truncate(data);
        self.owners.truncate(data);
        self.program.constructors.truncate(constructors);
        self.groups.truncate(groups);
        [self.program.data[DataId::EXN], self.program.data[DataId::ATOM]] = mark.open_data;
    }

    /// Gives everything its type, `loose` too, and moves the groups into the program.
    pub(super) fn finish<'e>(
        &mut self,
        loose: impl IntoIterator<Item = &'e mut Expression>,
        types: &Types,
        budget: &mut Budget,
    ) -> Check<()> {
        let mut groups = std::mem::take(&mut self.groups);
        let room = SPARE_PARTS + PARTS_PER_TICKET * self.tickets.len();
        let mut finisher = Finisher { draft: self, types, budget, room };
        for variable in finisher.draft.program.variables.ids_from(finisher.draft.finished) {
            let ticket = finisher.draft.program.variables[variable].ty.clone();
            finisher.draft.program.variables[variable].ty =
                finisher.trade(&ticket, Lowering::revealed(types))?;
        }
        groups.iter_mut().try_for_each(|group| finisher.group(group))?;
        let mut loose = Vec::from_iter(loose);
        loose.iter_mut().try_for_each(|expression| finisher.expression(expression))?;
        let values =
            groups.iter_mut().flat_map(Group::bindings_mut).map(|binding| &mut binding.value);
        for value in values
            .chain(loose.iter_mut().map(|it| &mut **it))
            .filter(|it| !it.place.is_in_prelude())
        {
            thread_references(value, &mut self.program, budget)?;
        }
        groups.into_iter().for_each(|group| self.program.define(group));
        // Only a variable of the text that has just ended can be retyped.
        self.retyped = FxHashMap::default();
        (self.tickets, self.finished) = (IdVec::default(), self.program.variables.len());
        Ok(())
    }
}

struct Finisher<'a> {
    draft: &'a mut Draft,
    types: &'a Types,
    budget: &'a mut Budget,
    /// How many parts the types that are still to come may have.
    room: usize,
}

impl Finisher<'_> {
    fn trade(&mut self, ticket: &Type, mut lowering: Lowering) -> Check<Type> {
        let (ty, at) = &self.draft.tickets[number_of(ticket)];
        // A ticket from the body of a functor may be of an earlier source.
        let is_current = at.place.source.index() >= self.draft.first_source;
        let placed = |fault: Fault| if is_current { fault.within(*at) } else { fault };
        let ty = lowering.lower(ty).map_err(|large| placed(large.into()))?;
        self.budget.spend(lowering.gauge.0).map_err(|limit| placed(limit.into()))?;
        self.room = self.room.checked_sub(lowering.gauge.0).ok_or_else(|| {
            let fault = Fault::wrong(*at, "too many expressions up to here have very large types");
            Fault { at: is_current.then_some(*at), ..fault }
                .with_help("wrap a part of them in a variant or a record")
        })?;
        Ok(ty)
    }

    fn group(&mut self, group: &mut Group) -> Check<()> {
        self.all(group.bindings_mut().iter_mut().map(|binding| &mut binding.value))
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e mut Expression>) -> Check<()> {
        expressions.into_iter().try_for_each(|expression| self.expression(expression))
    }

    fn expression(&mut self, expression: &mut Expression) -> Check<()> {
        expression.ty = self.trade(&expression.ty, Lowering::revealed(self.types))?;
        match &mut expression.kind {
            &mut Kind::Variable(variable) => self.rebuild(variable, expression),
            Kind::Primitive(_) | Kind::Constant(_) | Kind::Unknown(_) => {}
            Kind::Construct(_, parts) | Kind::Tuple(parts) | Kind::List(parts) => {
                self.all(parts)?
            }
            Kind::Function(_, body) | Kind::Lazy(body) => self.expression(body)?,
            Kind::Apply(function, arguments) => {
                self.all(arguments.iter_mut().chain([&mut **function]))?
            }
            Kind::Let(group, body) => {
                self.group(group)?;
                self.expression(body)?;
            }
            Kind::Match(matching) => {
                self.expression(&mut matching.subject)?;
                for case in matching.cases.iter_mut().chain(&mut matching.handlers) {
                    self.all(case.guard.iter_mut().chain([&mut case.body]))?;
                }
            }
            Kind::Set(set) => match &mut **set {
                Set::Any(ty) => *ty = self.trade(ty, Lowering::shown(self.types, &[]))?,
                Set::Union(members) => self.all(members)?,
                Set::Named(_) | Set::Range(..) => {}
                Set::Repeat { base, .. } => self.expression(base)?,
                Set::List(elements) => self.elements(elements)?,
            },
        }
        Ok(())
    }

    fn elements(&mut self, elements: &mut Elements) -> Check<()> {
        match elements {
            Elements::One(expression) => self.expression(expression),
            Elements::Sequence(parts) | Elements::Choice(parts) => {
                parts.iter_mut().try_for_each(|part| self.elements(part))
            }
            Elements::Quantified { elements, .. } => self.elements(elements),
        }
    }

    /// Where `Error _ as e` is used at another type, makes it `match e with Error x -> Error x`.
    /// So a value never changes its type, and each type may have symbols of its own.
    fn rebuild(&mut self, variable: VariableId, expression: &mut Expression) {
        let Some(Retyped { constructors, is_used }) = self.draft.retyped.get(&variable).cloned()
        else {
            return;
        };
        let (mut subject, place) = (self.draft.mention(variable), expression.place);
        let (Type::Data(data, own), Type::Data(_, wanted)) = (&subject.ty, &expression.ty) else {
            return;
        };
        // A `let` may have made it polymorphic in the parameters that its constructors do use.
        let choose = |(position, is_used): (usize, &bool)| {
            if *is_used { &wanted[position] } else { &own[position] }
        };
        let parameters: Arc<[Type]> = is_used.iter().enumerate().map(choose).cloned().collect();
        subject.ty = Type::Data(*data, parameters.clone());
        if subject.ty == expression.ty {
            return;
        }
        let mut cases = Vec::new();
        for constructor in constructors {
            let (mut patterns, mut parts) = (Vec::new(), Vec::new());
            for argument in &self.draft.program.constructors[constructor].clone().arguments {
                let ty = self.draft.program.reveal(argument).instantiate(&parameters);
                let part =
                    self.draft.program.variables.push(Variable { name: "_".into(), ty, place });
                patterns.push(Pattern::Bind(part, Box::new(Pattern::Any)));
                parts.push(self.draft.mention(part));
            }
            let body = Expression {
                kind: Kind::Construct(constructor, parts),
                ty: expression.ty.clone(),
                place,
            };
            cases.push(Case {
                pattern: Pattern::Construct(constructor, patterns),
                guard: None,
                body,
                place,
            });
        }
        expression.kind = Kind::Match(Box::new(Match {
            subject,
            cases,
            handlers: Vec::new(),
            origin: Origin::Binding,
        }));
    }
}
