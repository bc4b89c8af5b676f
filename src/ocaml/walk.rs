//! The parts of a core expression, for the passes that treat most kinds alike.

use super::core::{Elements, Expression, Kind, Pattern, Set, VariableId};
use crate::{Budget, Limit};

impl Expression {
    /// The expression and all within it, the members of sets too.
    pub(super) fn descendants(&self, budget: &mut Budget) -> Result<Vec<&Self>, Limit> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(next) = pending.pop() {
            budget.tick()?;
            found.push(next);
            match &next.kind {
                Kind::Variable(_) | Kind::Primitive(_) | Kind::Constant(_) | Kind::Unknown(_) => {}
                Kind::Construct(_, all) | Kind::Tuple(all) | Kind::List(all) => pending.extend(all),
                Kind::Function(_, body) | Kind::Lazy(body) => pending.push(body),
                Kind::Apply(function, args) => pending.extend(args.iter().chain([&**function])),
                Kind::Let(group, body) => {
                    pending.extend(group.bindings().iter().map(|it| &it.value).chain([&**body]));
                }
                Kind::Match(matching) => {
                    pending.push(&matching.subject);
                    for case in matching.cases.iter().chain(&matching.handlers) {
                        pending.extend(case.guard.iter().chain([&case.body]));
                    }
                }
                Kind::Set(set) => match &**set {
                    Set::Any(_) | Set::Named(_) | Set::Range(..) => {}
                    Set::Union(members) => pending.extend(members),
                    Set::Repeat { base, .. } => pending.push(base),
                    Set::List(elements) => elements.members(&mut pending),
                },
            }
        }
        Ok(found)
    }

    /// The direct parts, but for the members of a set.
    pub(super) fn parts_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            Kind::Variable(_)
            | Kind::Primitive(_)
            | Kind::Constant(_)
            | Kind::Set(_)
            | Kind::Unknown(_) => Vec::new(),
            Kind::Construct(_, all) | Kind::Tuple(all) | Kind::List(all) => {
                all.iter_mut().collect()
            }
            Kind::Function(_, body) | Kind::Lazy(body) => vec![body],
            Kind::Apply(function, args) => args.iter_mut().chain([&mut **function]).collect(),
            Kind::Let(group, body) => group
                .bindings_mut()
                .iter_mut()
                .map(|it| &mut it.value)
                .chain([&mut **body])
                .collect(),
            Kind::Match(matching) => {
                let cases = matching.cases.iter_mut().chain(&mut matching.handlers);
                let parts = cases.flat_map(|case| case.guard.iter_mut().chain([&mut case.body]));
                parts.chain([&mut matching.subject]).collect()
            }
        }
    }

    /// Puts a new variable in the place of each outermost set. Gives both, in the order of the text.
    pub(super) fn take_sets(
        &mut self,
        mut name: impl FnMut(&Self) -> VariableId,
    ) -> Vec<(VariableId, Self)> {
        let (mut holes, mut pending) = (Vec::new(), vec![self]);
        while let Some(part) = pending.pop() {
            if let Kind::Set(_) = part.kind {
                let id = name(part);
                let mention =
                    Self { kind: Kind::Variable(id), ty: part.ty.clone(), place: part.place };
                holes.push((id, std::mem::replace(part, mention)));
            }
            pending.extend(part.parts_mut());
        }
        holes.sort_by_key(|(_, set)| set.place);
        holes
    }

    /// The variables that its outermost construct binds.
    pub(super) fn binders(&self) -> Vec<VariableId> {
        match &self.kind {
            Kind::Function(parameters, _) => parameters.clone(),
            Kind::Let(group, _) => group.bindings().iter().map(|it| it.variable).collect(),
            Kind::Match(matching) => {
                let cases = matching.cases.iter().chain(&matching.handlers);
                cases.flat_map(|case| case.pattern.variables()).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Elements {
    fn members<'a>(&'a self, found: &mut Vec<&'a Expression>) {
        match self {
            Self::One(member) => found.push(member),
            Self::Sequence(all) | Self::Choice(all) => all.iter().for_each(|it| it.members(found)),
            Self::Quantified { elements, .. } => elements.members(found),
        }
    }
}

impl Pattern {
    /// The variables that it binds.
    pub(super) fn variables(&self) -> Vec<VariableId> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(next) = pending.pop() {
            match next {
                Self::Any | Self::Constant(_) | Self::Range(..) => {}
                Self::Bind(variable, inner) => {
                    found.push(*variable);
                    pending.push(inner);
                }
                Self::Construct(_, parts) | Self::Tuple(parts) => pending.extend(parts),
                Self::Lazy(inner) => pending.push(inner),
                Self::Unknown { variables, .. } => found.extend(variables),
                Self::Or(all) => pending.extend(all.first()),
            }
        }
        found
    }
}
