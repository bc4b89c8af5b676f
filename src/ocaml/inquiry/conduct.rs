//! What a question about the results of a function, with `int` for its type variables, leaves out.

use rustc_hash::FxHashSet;

use crate::ocaml::assumptions::{Assumed, Assumption};
use crate::ocaml::core::{Expression, Kind, Place, Primitive, Program, Type};
use crate::ocaml::typing::Query;
use crate::{Budget, Limit};

/// The functions in the impure half of the prelude that change nothing, and print nothing.
const HARMLESS: [&str; 6] =
    ["Array.length", "Bytes.length", "Printf.sprintf", "Printf.ksprintf", "ref", "!"];

#[derive(Clone, Copy, Default)]
pub(super) struct Conduct {
    /// Whether it may change something, print, or end the program.
    pub has_effects: bool,
    /// Whether it is polymorphic, and may compare values at a type variable, in any way or with `==`.
    pub compares_any_type: bool,
    pub compares_addresses: bool,
}

impl Conduct {
    /// The conduct of an expression, and of all that it may call.
    pub(super) fn of(query: &Query, program: &Program, budget: &mut Budget) -> Result<Self, Limit> {
        let mut conduct = Self::default();
        // The impure half of the prelude begins with `ref`.
        let first_impure = program.variables[program.standard("ref")].place;
        let (mut pending, mut seen) = (vec![&query.expression], FxHashSet::default());
        while let Some(body) = pending.pop() {
            for part in body.descendants(budget)? {
                conduct.has_effects |=
                    !part.place.is_in_prelude() && is_effect(part, first_impure, program);
                match (&part.kind, &part.ty) {
                    (&Kind::Variable(id), _) if seen.insert(id) => {
                        pending.extend(program.global(id))
                    }
                    (Kind::Primitive(primitive), Type::Arrow(operand, _))
                        if primitive.arity() == 2
                            && has_variable(operand)
                            && has_variable(&query.ty) =>
                    {
                        conduct.compares_any_type = true;
                        conduct.compares_addresses |= *primitive == Primitive::Same;
                    }
                    _ => {}
                }
            }
        }
        Ok(conduct)
    }

    pub(super) fn added_to(self, mut assumed: Assumed) -> Assumed {
        assumed.kinds.extend(self.compares_any_type.then_some(Assumption::IntegerInstance));
        assumed
    }
}

fn has_variable(ty: &Type) -> bool {
    matches!(ty, Type::Variable(_)) || ty.parts().into_iter().any(has_variable)
}

/// A reference that stays in its function is gone by now.
fn is_effect(part: &Expression, first_impure: Place, program: &Program) -> bool {
    let (Kind::Variable(id), Some(name)) = (&part.kind, program.standard_name(part)) else {
        return matches!(part.kind, Kind::Unknown(_));
    };
    let is_helper = name.starts_with("Binary.") || name.split('.').any(|it| it.starts_with('_'));
    program.variables[*id].place.line >= first_impure.line
        && !is_helper
        && !HARMLESS.contains(&name)
}
