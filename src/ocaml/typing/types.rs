//! Types as inference sees them: with labels, abbreviations, and variables that get bound.
//!
//! Each free variable has the level of the `let` that it belongs to. Leaving a `let` makes the
//! variables of deeper levels generic, and each use of the name copies those.
//!
//! A variable that is bound to a structure is its *node*, and all that share the structure point
//! to it. Nodes have levels too, and are copied in the same way. They decide only how types print.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::id::id;
use crate::ocaml::core::{ConstructorId, DataId, TypeVariable};
use crate::ocaml::stack::MAX_DEPTH;
use crate::ocaml::syntax::tree::{Label, Name};
use crate::ocaml::table::Table;

/// The most parts of a type. Five short lines can ask for one with billions.
pub(super) const MAX_TYPE_SIZE: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ty {
    Variable(TypeVariable),
    /// The parameter of an optional label is an option.
    Arrow(Label, Arc<Ty>, Arc<Ty>),
    Tuple(Arc<[Ty]>),
    Named(DeclarationId, Arc<[Ty]>),
}

impl Ty {
    pub(super) fn arrow(label: Label, from: Ty, to: Ty) -> Self {
        Self::Arrow(label, from.into(), to.into())
    }

    /// A polymorphic variant with these tags and their arguments. It is open if it ends in a variable.
    pub(super) fn row(links: Vec<(DeclarationId, Ty)>, end: Ty) -> Self {
        links
            .into_iter()
            .rfold(end, |rest, (tag, argument)| Self::Named(tag, [argument, rest].into()))
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Ty> {
        let (pair, many) = match self {
            Self::Variable(_) => (None, &[][..]),
            Self::Arrow(_, from, to) => (Some([&**from, &**to]), &[][..]),
            Self::Tuple(parts) | Self::Named(_, parts) => (None, &**parts),
        };
        pair.into_iter().flatten().chain(many)
    }

    /// Whether the type or a part of it, at any depth, passes a test. It does not see through variables.
    pub(super) fn contains(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.contains(test))
    }

    /// The variables as they occur, with repeats.
    pub(super) fn variables(&self) -> Vec<TypeVariable> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(ty) = pending.pop() {
            if let Self::Variable(variable) = ty {
                found.push(*variable);
            }
            let start = pending.len();
            pending.extend(ty.parts());
            pending[start..].reverse();
        }
        found
    }

    pub(super) fn map(&self, mut change: impl FnMut(&Ty) -> Ty) -> Ty {
        let Ok(ty) = self.try_map(|part| Ok::<_, std::convert::Infallible>(change(part)));
        ty
    }

    fn try_map<E>(&self, mut change: impl FnMut(&Ty) -> Result<Ty, E>) -> Result<Ty, E> {
        Ok(match self {
            Self::Variable(_) => self.clone(),
            Self::Named(_, parts) if parts.is_empty() => self.clone(),
            Self::Arrow(label, from, to) => Self::arrow(label.clone(), change(from)?, change(to)?),
            Self::Tuple(parts) => Self::Tuple(parts.iter().map(change).collect::<Result<_, _>>()?),
            Self::Named(id, parts) => {
                Self::Named(*id, parts.iter().map(change).collect::<Result<_, _>>()?)
            }
        })
    }

    pub(super) fn replace(&self, with: &mut impl FnMut(TypeVariable) -> Option<Ty>) -> Ty {
        if let Self::Variable(variable) = self {
            return with(*variable).unwrap_or_else(|| self.clone());
        }
        self.map(|part| part.replace(with))
    }
}

id! {
    /// A declared type or exception.
    pub(super) DeclarationId
}

/// The first declarations of the prelude, in the order of [`DataId`]'s.
impl DeclarationId {
    pub(super) const INT: Self = Self(0);
    pub(super) const CHAR: Self = Self(1);
    pub(super) const STRING: Self = Self(2);
    pub(super) const LAZY: Self = Self(3);
    pub(super) const EXN: Self = Self(4);
    pub(super) const ATOM: Self = Self(5);
    pub(super) const UNIT: Self = Self(6);
    pub(super) const BOOL: Self = Self(7);
    pub(super) const LIST: Self = Self(8);
    pub(super) const OPTION: Self = Self(9);

    pub(super) fn plain(self) -> Ty {
        Ty::Named(self, Arc::default())
    }

    pub(super) fn of(self, argument: Ty) -> Ty {
        Ty::Named(self, [argument].into())
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Declaration {
    pub(super) name: Name,
    /// The modules that it was declared in.
    pub(super) modules: Vec<Name>,
    /// The parameters are generic variables.
    pub(super) parameters: Vec<TypeVariable>,
    /// For each parameter, whether it may stand left of an arrow. The value restriction keeps
    /// only those from being generalised.
    pub(super) is_weak: Vec<bool>,
    pub(super) sort: Sort,
    pub(super) constructors: Vec<Variant>,
    /// What it is equal to.
    pub(super) manifest: Option<Ty>,
    /// The type that this one stands for in the core language. Unification does not see it.
    pub(super) hidden: Option<Ty>,
    /// The type's data in the core program. Abbreviations and merely specified types have none.
    pub(super) data: Option<DataId>,
    pub(super) is_private: bool,
    /// A signature left it open, and it got its manifest from a module.
    pub(super) is_linked: bool,
    /// A signature asked for it, and its definition was skipped.
    pub(super) is_skipped: bool,
    pub(super) printing: Printing,
    /// What it was written after: `type`, `type nonrec` or `and`.
    pub(super) keyword: &'static str,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Sort {
    #[default]
    Abstract,
    Variant,
    /// It has one constructor.
    Record,
    /// The argument of `C of {…}`. Its values are those made by `C`, which is its one constructor.
    Inline,
    /// It has one constructor, and is equal to `exn`.
    Exception,
}

/// How a declaration shows in printed types.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Printing {
    #[default]
    Plain,
    /// It got its manifest by meeting a signature, so that is not shown.
    Matched,
    /// It came out of this application of a functor: `Make(Int)`.
    Applied(String),
    /// Its name means nothing to the user, so its manifest stands for it.
    Expanded,
}

#[derive(Clone, Debug)]
pub(super) struct Variant {
    pub(super) name: Name,
    /// In a signature that no structure has met yet, this is only its position.
    pub(super) id: ConstructorId,
    pub(super) arguments: Vec<Ty>,
    pub(super) fields: Option<Vec<Name>>,
    pub(super) is_mutable: Vec<bool>,
    /// The type of its argument, if that is an inline record.
    pub(super) inline: Option<DeclarationId>,
}

impl Declaration {
    /// A type from the declaration, with `arguments` in place of the parameters.
    pub(super) fn fill(&self, ty: &Ty, arguments: &[Ty]) -> Ty {
        ty.replace(&mut |variable| {
            let position = self.parameters.iter().position(|&parameter| parameter == variable)?;
            Some(arguments[position].clone())
        })
    }

    pub(super) fn own_arguments(&self) -> Arc<[Ty]> {
        self.parameters.iter().map(|&parameter| Ty::Variable(parameter)).collect()
    }

    /// The fields, if it is a record.
    pub(super) fn fields(&self) -> &[Name] {
        match (self.sort, &self.constructors[..]) {
            (Sort::Record | Sort::Inline, [Variant { fields: Some(fields), .. }]) => fields,
            _ => &[],
        }
    }
}

/// How many `let`s a variable is inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Level(u32);

impl Level {
    /// Unification never binds a generic variable.
    pub(super) const GENERIC: Self = Self(u32::MAX);
    /// Only a variable of this level may be bound to a type with generic variables.
    pub(super) const INSTANCE: Self = Self(u32::MAX - 1);

    pub(super) fn deeper(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Slot {
    Free(Level, Option<Name>),
    Bound(Level, Ty),
}

impl Slot {
    pub(super) fn level(&self) -> Level {
        let (Self::Free(level, _) | Self::Bound(level, _)) = self;
        *level
    }
}

/// A type has more than [`MAX_TYPE_SIZE`] parts, or is deeper than [`MAX_DEPTH`].
#[derive(Debug)]
pub(super) struct TooLarge;

/// Counts the parts that a walk over a type visits.
#[derive(Default)]
pub(super) struct Gauge(pub(super) usize);

impl Gauge {
    pub(super) fn visit(&mut self, depth: usize) -> Result<(), TooLarge> {
        self.0 += 1;
        if self.0 > MAX_TYPE_SIZE || depth > MAX_DEPTH { Err(TooLarge) } else { Ok(()) }
    }
}

/// All type variables and declarations.
#[derive(Clone, Debug, Default)]
pub(super) struct Types {
    pub(super) slots: Table<TypeVariable, Slot>,
    pub(super) declarations: Table<DeclarationId, Declaration>,
    /// The variables that were printed as `'_weak1`, `'_weak2` and so on.
    pub(super) weak: Vec<TypeVariable>,
}

impl Index<DeclarationId> for Types {
    type Output = Declaration;

    fn index(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id]
    }
}

impl IndexMut<DeclarationId> for Types {
    fn index_mut(&mut self, id: DeclarationId) -> &mut Declaration {
        &mut self.declarations[id]
    }
}

impl Types {
    pub(super) fn variable(&mut self, level: Level, name: Option<Name>) -> TypeVariable {
        self.slots.push(Slot::Free(level, name))
    }

    pub(super) fn fresh(&mut self, level: Level) -> Ty {
        Ty::Variable(self.variable(level, None))
    }

    pub(super) fn declare(&mut self, declaration: Declaration) -> DeclarationId {
        self.declarations.push(declaration)
    }

    /// The level of a variable, unless it is bound.
    pub(super) fn level(&self, variable: TypeVariable) -> Option<Level> {
        match self.slots[variable] {
            Slot::Free(level, _) => Some(level),
            Slot::Bound(..) => None,
        }
    }

    pub(super) fn is_generic(&self, variable: TypeVariable) -> bool {
        self.level(variable) == Some(Level::GENERIC)
    }

    pub(super) fn is_polymorphic(&self, ty: &Ty) -> Result<bool, TooLarge> {
        Ok(self.reachable(ty)?.into_iter().any(|variable| self.is_generic(variable)))
    }

    pub(super) fn change_level(
        &mut self,
        variable: TypeVariable,
        change: impl FnOnce(Level) -> Level,
    ) {
        let (Slot::Free(level, _) | Slot::Bound(level, _)) = &mut self.slots[variable];
        *level = change(*level);
    }

    /// The type with its root seen through bound variables.
    pub(super) fn follow<'a>(&'a self, mut ty: &'a Ty) -> &'a Ty {
        while let Ty::Variable(variable) = ty
            && let Slot::Bound(_, bound) = &self.slots[*variable]
        {
            ty = bound;
        }
        ty
    }

    /// The last variable on the way to the root: a free one, or a node.
    pub(super) fn last_variable(&self, ty: &Ty) -> Option<TypeVariable> {
        let Ty::Variable(mut last) = *ty else { return None };
        while let Slot::Bound(_, Ty::Variable(next)) = self.slots[last] {
            last = next;
        }
        Some(last)
    }

    /// The free variables and the nodes of a type, with repeats.
    pub(super) fn reachable(&self, ty: &Ty) -> Result<Vec<TypeVariable>, TooLarge> {
        let (mut found, mut pending, mut gauge) = (Vec::new(), vec![(ty, 0)], Gauge::default());
        while let Some((ty, depth)) = pending.pop() {
            gauge.visit(depth)?;
            found.extend(self.last_variable(ty));
            pending.extend(self.follow(ty).parts().map(|part| (part, depth + 1)));
        }
        Ok(found)
    }

    /// What an abbreviation at the root stands for.
    pub(super) fn unfold(&self, ty: &Ty) -> Option<Ty> {
        let Ty::Named(id, arguments) = self.follow(ty) else { return None };
        Some(self[*id].fill(self[*id].manifest.as_ref()?, arguments))
    }

    /// The type with its root seen through bound variables and abbreviations.
    pub(super) fn head(&self, ty: &Ty) -> Ty {
        let last = std::iter::successors(self.unfold(ty), |ty| self.unfold(ty)).last();
        self.follow(last.as_ref().unwrap_or(ty)).clone()
    }

    /// The first declaration with constructors that the type is equal to, and its arguments.
    pub(super) fn definition(&self, ty: &Ty) -> Option<(DeclarationId, Arc<[Ty]>)> {
        let mut chain = std::iter::successors(Some(ty.clone()), |ty| self.unfold(ty));
        chain.find_map(|ty| match self.follow(&ty) {
            Ty::Named(id, arguments) if self[*id].sort != Sort::Abstract => {
                Some((*id, arguments.clone()))
            }
            _ => None,
        })
    }

    /// The first tag of a polymorphic variant, its argument, and the rest.
    pub(super) fn link_of(&self, ty: &Ty) -> Option<(DeclarationId, Ty, Ty)> {
        match self.head(ty) {
            Ty::Named(id, parts) if self[id].name.starts_with('`') => {
                Some((id, parts[0].clone(), parts[1].clone()))
            }
            _ => None,
        }
    }

    /// The tags of a polymorphic variant with their arguments, and its end.
    pub(super) fn row(&self, ty: &Ty) -> (Vec<(DeclarationId, Ty)>, Ty) {
        let (mut links, mut end) = (Vec::new(), ty.clone());
        while let Some((tag, argument, rest)) =
            self.link_of(&end).filter(|_| links.len() <= MAX_DEPTH)
        {
            links.push((tag, argument));
            end = rest;
        }
        (links, self.head(&end))
    }

    pub(super) fn is(&self, ty: &Ty, id: DeclarationId) -> bool {
        matches!(self.head(ty), Ty::Named(head, _) if head == id)
    }

    /// The type without bound variables. It is small enough to walk over freely.
    pub(super) fn resolve(&self, ty: &Ty) -> Result<Ty, TooLarge> {
        self.resolve_within(ty, 0, &mut Gauge::default())
    }

    fn resolve_within(&self, ty: &Ty, depth: usize, gauge: &mut Gauge) -> Result<Ty, TooLarge> {
        gauge.visit(depth)?;
        self.follow(ty).try_map(|part| self.resolve_within(part, depth + 1, gauge))
    }

    /// A copy with new variables and nodes for the generic ones.
    pub(super) fn instantiate(&mut self, scheme: &Ty, level: Level) -> Result<Ty, TooLarge> {
        let (mut copies, mut inside) = (FxHashMap::default(), self.reachable(scheme)?);
        inside.retain(|&variable| self.slots[variable].level() == Level::GENERIC);
        Ok(if inside.is_empty() { scheme.clone() } else { self.copy(scheme, level, &mut copies) })
    }

    fn copy(&mut self, ty: &Ty, level: Level, copies: &mut FxHashMap<TypeVariable, Ty>) -> Ty {
        let Some(variable) = self.last_variable(ty) else {
            return ty.map(|part| self.copy(part, level, copies));
        };
        if let Some(copy) = copies.get(&variable) {
            return copy.clone();
        }
        let copy = match self.slots[variable].clone() {
            Slot::Free(Level::GENERIC, _) => self.fresh(level),
            Slot::Free(..) => Ty::Variable(variable),
            Slot::Bound(own, structure) => {
                let copy = self.copy(&structure, level, copies);
                let last = |part| self.last_variable(&Ty::Variable(part));
                let parts = structure.variables().into_iter().filter_map(last);
                if own != Level::GENERIC && parts.eq(copy.variables()) {
                    Ty::Variable(variable)
                } else {
                    Ty::Variable(self.slots.push(Slot::Bound(level, copy)))
                }
            }
        };
        copies.insert(variable, copy.clone());
        copy
    }

    /// Makes generic the variables that are deeper than `outer`. If the expression is no value,
    /// that leaves out those in weak places: OCaml's relaxed value restriction.
    pub(super) fn generalise(
        &mut self,
        ty: &Ty,
        outer: Level,
        is_value: bool,
    ) -> Result<(), TooLarge> {
        let (inside, ty) = (self.reachable(ty)?, self.resolve(ty)?);
        for variable in if is_value { Vec::new() } else { self.weak_variables(&ty) } {
            self.change_level(variable, |level| level.min(outer));
        }
        for variable in inside {
            self.change_level(variable, |level| if level > outer { Level::GENERIC } else { level });
        }
        Ok(())
    }

    /// The variables of a resolved type that stand left of an arrow, or may do.
    pub(super) fn weak_variables(&self, ty: &Ty) -> Vec<TypeVariable> {
        let is_weak = |position: usize| match ty {
            Ty::Arrow(..) => position == 0,
            Ty::Named(id, _) => self[*id].is_weak[position],
            Ty::Variable(_) | Ty::Tuple(_) => false,
        };
        let within = |(position, part): (usize, &Ty)| {
            if is_weak(position) { part.variables() } else { self.weak_variables(part) }
        };
        ty.parts().enumerate().flat_map(within).collect()
    }
}
