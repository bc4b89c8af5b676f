//! Makes two types equal by binding variables. An abbreviation is unfolded only when it must be,
//! so that types print much as they were written.

use super::types::{DeclarationId, Gauge, Level, Printing, Slot, TooLarge, Ty, Types};
use crate::ocaml::core::TypeVariable;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Mismatch {
    Clash,
    /// A type would have to contain itself.
    Cycle,
    TooLarge,
}

impl From<TooLarge> for Mismatch {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

impl Types {
    pub(super) fn unify(&mut self, a: &Ty, b: &Ty) -> Result<(), Mismatch> {
        self.unify_within(a, b, 0, &mut Gauge::default())
    }

    fn unify_within(
        &mut self,
        a: &Ty,
        b: &Ty,
        depth: usize,
        gauge: &mut Gauge,
    ) -> Result<(), Mismatch> {
        gauge.visit(depth)?;
        let (node_a, node_b) = (self.last_variable(a), self.last_variable(b));
        let (a, b) = (self.follow(a).clone(), self.follow(b).clone());
        let shared = |node: Option<_>, ty: &Ty| node.map_or_else(|| ty.clone(), Ty::Variable);
        let open = |ty: &Ty| match ty {
            Ty::Variable(variable) if !self.is_generic(*variable) => Some(*variable),
            _ => None,
        };
        match (open(&a), open(&b)) {
            (Some(x), Some(y)) if x == y => return Ok(()),
            // The older variable stays, which keeps chains of variables short.
            (Some(x), Some(y)) => return self.bind(x.max(y), &Ty::Variable(x.min(y))),
            (Some(x), None) => return self.bind(x, &shared(node_b, &b)),
            (None, Some(y)) => return self.bind(y, &shared(node_a, &a)),
            (None, None) => {}
        }
        let (a, b) = (self.as_printed(a), self.as_printed(b));
        match (self.unfold(&a), self.unfold(&b)) {
            (Some(a), Some(b)) => return self.unify_within(&a, &b, depth, gauge),
            (Some(unfolded), None) => {
                return self
                    .unify_within(&unfolded, &shared(node_b, &b), depth, gauge)
                    .map(|()| self.abbreviate(node_b, &shared(node_a, &a)));
            }
            (None, Some(unfolded)) => {
                return self
                    .unify_within(&shared(node_a, &a), &unfolded, depth, gauge)
                    .map(|()| self.abbreviate(node_a, &shared(node_b, &b)));
            }
            (None, None) => {}
        }
        if let (Some((tag, argument, rest)), Some(_)) = (self.link_of(&a), self.link_of(&b)) {
            let (theirs, others) = self.without_tag(&b, tag, &rest)?;
            self.unify_within(&argument, &theirs, depth + 1, gauge)?;
            return self.unify_within(&rest, &others, depth + 1, gauge);
        }
        let has_same_root = match (&a, &b) {
            (Ty::Variable(x), Ty::Variable(y)) => x == y,
            (Ty::Arrow(x, ..), Ty::Arrow(y, ..)) => x == y,
            (Ty::Tuple(xs), Ty::Tuple(ys)) => xs.len() == ys.len(),
            (Ty::Named(x, _), Ty::Named(y, _)) => x == y,
            _ => false,
        };
        if !has_same_root {
            return Err(Mismatch::Clash);
        }
        for (a, b) in a.parts().zip(b.parts()) {
            self.unify_within(a, b, depth + 1, gauge)?;
        }
        if let (Some(x), Some(y)) = (node_a, node_b) {
            self.link(x.max(y), &Ty::Variable(x.min(y)));
        }
        Ok(())
    }

    /// The argument of a tag in a row, and the other tags. An open row gains the tag, unless it ends as
    /// `beside` does, for then the two could never be made equal.
    fn without_tag(
        &mut self,
        row: &Ty,
        tag: DeclarationId,
        beside: &Ty,
    ) -> Result<(Ty, Ty), Mismatch> {
        let (mut links, mut end) = self.row(row);
        let argument = match (links.iter().position(|link| link.0 == tag), end.clone()) {
            (Some(position), _) => links.remove(position).1,
            (None, Ty::Variable(open)) if !self.is_generic(open) && self.row(beside).1 != end => {
                let level = self.slots[open].level();
                let argument = self.fresh(level);
                end = self.fresh(level);
                self.bind(open, &Ty::Named(tag, [argument.clone(), end.clone()].into()))?;
                argument
            }
            (None, _) => return Err(Mismatch::Clash),
        };
        Ok((argument, Ty::row(links, end)))
    }

    /// An abbreviation that never prints gives way to one that does, as a structure would.
    fn as_printed(&self, mut ty: Ty) -> Ty {
        while matches!(ty, Ty::Named(id, _) if self[id].printing == Printing::Expanded)
            && let Some(unfolded) = self.unfold(&ty)
            && !matches!(unfolded, Ty::Variable(_))
        {
            ty = unfolded;
        }
        ty
    }

    /// As in OCaml, an `int list` that meets `type row = int list` prints as `row` from then on.
    fn abbreviate(&mut self, node: Option<TypeVariable>, abbreviation: &Ty) {
        if let (Some(node), Ty::Named(id, _)) = (node, self.follow(abbreviation))
            && self[*id].printing == Printing::Plain
        {
            self.link(node, abbreviation);
        }
    }

    /// Has a node stand for an equal type, unless that holds the node or either is generic.
    fn link(&mut self, node: TypeVariable, ty: &Ty) {
        let (Slot::Bound(level, _), Ok(inside)) = (&self.slots[node], self.reachable(ty)) else {
            return;
        };
        let (level, own) = (*level, self.last_variable(&Ty::Variable(node)));
        let is_barred = |&other: &TypeVariable| {
            Some(other) == own || self.slots[other].level() == Level::GENERIC
        };
        if level != Level::GENERIC && !inside.iter().any(is_barred) {
            self.attach(node, level, ty, &inside);
        }
    }

    /// Points a variable to a type, which so comes to belong to the same `let`.
    fn attach(&mut self, variable: TypeVariable, level: Level, ty: &Ty, inside: &[TypeVariable]) {
        for &other in inside {
            if self.slots[other].level() != Level::GENERIC {
                self.change_level(other, |theirs| theirs.min(level));
            }
        }
        self.slots[variable] = Slot::Bound(level, self.with_nodes(ty, level));
    }

    /// The type with a node for each part that has none.
    fn with_nodes(&mut self, ty: &Ty, level: Level) -> Ty {
        ty.map(|part| match self.with_nodes(part, level) {
            variable @ Ty::Variable(_) => variable,
            structure => Ty::Variable(self.slots.push(Slot::Bound(level, structure))),
        })
    }

    fn bind(&mut self, variable: TypeVariable, ty: &Ty) -> Result<(), Mismatch> {
        let Slot::Free(level, name) = self.slots[variable].clone() else {
            return Err(Mismatch::Clash);
        };
        let inside = self.reachable(ty)?;
        if inside.contains(&variable) {
            // With `type 'a id = 'a`, the variable is only apparently inside.
            return match self.unfold(ty) {
                Some(unfolded) => self.unify(&Ty::Variable(variable), &unfolded),
                None => Err(Mismatch::Cycle),
            };
        }
        if level != Level::INSTANCE && inside.iter().any(|&other| self.is_generic(other)) {
            return Err(Mismatch::Clash);
        }
        if let Ty::Variable(other) = ty
            && let Slot::Free(_, theirs @ None) = &mut self.slots[*other]
        {
            *theirs = name;
        }
        self.attach(variable, level, ty, &inside);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pair(a: &Ty, b: &Ty) -> Ty {
        Ty::Tuple([a.clone(), b.clone()].into())
    }

    #[test]
    fn a_type_cannot_contain_itself() {
        let mut types = Types::default();
        let x = types.fresh(Level::default());
        assert_eq!(types.unify(&x, &pair(&x, &x)), Err(Mismatch::Cycle));
    }

    #[test]
    fn a_variable_of_an_outer_let_is_not_generalised() {
        let (mut types, outer) = (Types::default(), Level::default());
        let [x, y, z] = [outer, outer.deeper(), outer.deeper()].map(|level| types.fresh(level));
        types.unify(&x, &pair(&y, &y)).unwrap();
        types.generalise(&pair(&y, &z), outer, true).unwrap();
        let generic: Vec<_> =
            pair(&y, &z).variables().into_iter().map(|v| types.is_generic(v)).collect();
        assert_eq!(generic, [false, true]);
    }
}
