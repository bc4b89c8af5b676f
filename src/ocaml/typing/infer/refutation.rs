//! Checks `| p -> .`, the claim that no value comes as far as a case and fits it.
//!
//! The case stays in the program, and raises if it is taken. So a claim that is wrongly let pass
//! costs no verdict, and this looks only for a value that plainly refutes it.

use crate::ocaml::core::{ConstructorId, Pattern};
use crate::ocaml::syntax::tree::Location;
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::types::{DeclarationId, Sort, Ty};

impl Checker<'_> {
    pub(super) fn check_refuted(
        &self,
        pattern: &Pattern,
        earlier: &[&Pattern],
        ty: &Ty,
        at: Location,
    ) -> Check<()> {
        if self.plainly_escapes(pattern, earlier, ty, 0) {
            return Err(Fault::wrong(at, "a value can take this case, so it cannot end in `.`")
                .with_help("give it a result, such as `assert false`"));
        }
        Ok(())
    }

    /// Whether some value fits the pattern, and has a root that no earlier pattern allows. A `_`
    /// is split into its constructors only twice on the way down.
    fn plainly_escapes(
        &self,
        pattern: &Pattern,
        earlier: &[&Pattern],
        ty: &Ty,
        splits: u8,
    ) -> bool {
        let all = |parts: &[Pattern], types: &[Ty], splits| {
            let part = |position| parts.get(position).unwrap_or(&Pattern::Any);
            types
                .iter()
                .enumerate()
                .all(|(nth, ty)| self.plainly_escapes(part(nth), &[], ty, splits))
        };
        let (root, parts, splits) = match pattern {
            Pattern::Bind(_, inner) => return self.plainly_escapes(inner, earlier, ty, splits),
            Pattern::Or(alternatives) => {
                return alternatives
                    .iter()
                    .any(|one| self.plainly_escapes(one, earlier, ty, splits));
            }
            Pattern::Lazy(_) | Pattern::Unknown { .. } => return false,
            Pattern::Construct(id, parts) => (Some(*id), &parts[..], splits),
            Pattern::Tuple(parts) => (None, &parts[..], splits),
            Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) => (None, &[][..], splits + 1),
        };
        match (self.types.head(ty), self.types.definition(ty)) {
            _ if splits > 2 => false,
            (Ty::Tuple(types), _) => earlier.is_empty() && all(parts, &types, splits),
            (_, Some((id, arguments))) if self.types[id].sort != Sort::Inline => {
                self.types[id].constructors.iter().any(|variant| {
                    let types =
                        variant.arguments.iter().map(|ty| self.types[id].fill(ty, &arguments));
                    root.is_none_or(|root| root == variant.id)
                        && !earlier.iter().any(|other| allows(other, variant.id))
                        && all(parts, &Vec::from_iter(types), splits)
                })
            }
            _ => earlier.is_empty() && !self.types.is(ty, DeclarationId::LAZY),
        }
    }
}

/// Whether a value with this constructor at its root may fit the pattern.
fn allows(pattern: &Pattern, root: ConstructorId) -> bool {
    match pattern {
        Pattern::Bind(_, inner) => allows(inner, root),
        Pattern::Or(alternatives) => alternatives.iter().any(|one| allows(one, root)),
        Pattern::Construct(id, _) => *id == root,
        _ => true,
    }
}
