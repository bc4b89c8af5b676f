//! Makes two types equal by binding variables. An abbreviation is unfolded only when it must be,
//! so that types print much as they were written.

use super::types::{Gauge, Level, Printing, Slot, TooLarge, Ty, Types};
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
        let given = [a, b];
        let (a, b) = (self.follow(a).clone(), self.follow(b).clone());
        let open = |ty: &Ty| match ty {
            Ty::Variable(variable) if !self.is_generic(*variable) => Some(*variable),
            _ => None,
        };
        match (open(&a), open(&b)) {
            (Some(x), Some(y)) if x == y => return Ok(()),
            // The older variable stays, which keeps chains of variables short.
            (Some(x), Some(y)) => return self.bind(x.max(y), &Ty::Variable(x.min(y))),
            (Some(x), None) => return self.bind(x, &b),
            (None, Some(y)) => return self.bind(y, &a),
            (None, None) => {}
        }
        match (self.unfold(&a), self.unfold(&b)) {
            (Some(a), Some(b)) => return self.unify_within(&a, &b, depth, gauge),
            (Some(unfolded), None) => {
                return self
                    .unify_within(&unfolded, &b, depth, gauge)
                    .map(|()| self.abbreviate(given[1], a));
            }
            (None, Some(unfolded)) => {
                return self
                    .unify_within(&a, &unfolded, depth, gauge)
                    .map(|()| self.abbreviate(given[0], b));
            }
            (None, None) => {}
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
        a.parts().zip(b.parts()).try_for_each(|(a, b)| self.unify_within(a, b, depth + 1, gauge))
    }

    /// As in OCaml, a variable that was found to be `int list` and then meets `type row = int list`
    /// prints as `row`. With arguments, an abbreviation could bring in other variables.
    fn abbreviate(&mut self, ty: &Ty, abbreviation: Ty) {
        let Ty::Named(id, arguments) = &abbreviation else { return };
        let (mut ty, mut last) = (ty, None);
        while let Ty::Variable(variable) = ty
            && let Slot::Bound(next) = &self.slots[*variable]
        {
            (ty, last) = (next, Some(*variable));
        }
        if let Some(variable) =
            last.filter(|_| arguments.is_empty() && self[*id].printing == Printing::Plain)
        {
            self.slots[variable] = Slot::Bound(abbreviation);
        }
    }

    fn bind(&mut self, variable: TypeVariable, ty: &Ty) -> Result<(), Mismatch> {
        let Slot::Free(level, name) = self.slots[variable].clone() else {
            return Err(Mismatch::Clash);
        };
        let inside = self.resolve(ty)?.variables();
        if inside.contains(&variable) {
            // With `type 'a id = 'a`, the variable is only apparently inside.
            return match self.unfold(ty) {
                Some(unfolded) => self.unify(&Ty::Variable(variable), &unfolded),
                None => Err(Mismatch::Cycle),
            };
        }
        for other in inside {
            if !self.is_generic(other) {
                self.change_level(other, |theirs| theirs.min(level));
            } else if level != Level::INSTANCE {
                return Err(Mismatch::Clash);
            }
        }
        if let Ty::Variable(other) = ty
            && let Slot::Free(_, theirs @ None) = &mut self.slots[*other]
        {
            *theirs = name;
        }
        self.slots[variable] = Slot::Bound(ty.clone());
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
