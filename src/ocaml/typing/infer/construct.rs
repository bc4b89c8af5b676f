//! Constructors: which one a name means, and what it takes.

use crate::ocaml::core::{ConstructorId, Expression, Kind};
use crate::ocaml::syntax::tree::{self, Location, OtherFields, Path, Space, Term};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::Entry;
use crate::ocaml::typing::types::{DeclarationId, Sort, Ty};
use crate::syntax::counted;

/// A constructor, or that of a record, at new type variables.
pub(super) struct Instance {
    pub(super) id: ConstructorId,
    pub(super) arguments: Vec<Ty>,
    /// The type of its argument, if that is an inline record.
    pub(super) inline: Option<Ty>,
    pub(super) result: Ty,
}

impl Instance {
    pub(super) fn wrong_arity(&self, path: &Path, given: usize, at: Location) -> Fault {
        let wanted =
            counted(if self.inline.is_some() { 1 } else { self.arguments.len() }, "argument");
        Fault::wrong(at, format!("the constructor `{path}` takes {wanted}, but has {given} here"))
    }
}

impl Checker<'_> {
    pub(super) fn instance(&mut self, id: DeclarationId, position: usize) -> Instance {
        let parameters: Vec<Ty> =
            (0..self.types[id].parameters.len()).map(|_| self.fresh()).collect();
        let declaration = &self.types[id];
        let variant = &declaration.constructors[position];
        let result = if declaration.sort == Sort::Exception { DeclarationId::EXN } else { id };
        Instance {
            id: variant.id,
            arguments: variant
                .arguments
                .iter()
                .map(|ty| declaration.fill(ty, &parameters))
                .collect(),
            inline: variant.inline.map(|record| Ty::Named(record, parameters[..].into())),
            result: Ty::Named(result, parameters.into()),
        }
    }

    /// The constructor of the expected type if that has one of this name, and else the latest.
    pub(super) fn find_constructor(
        &self,
        path: &Path,
        expected: &Ty,
    ) -> Check<(DeclarationId, usize)> {
        let definition =
            self.types.definition(expected).filter(|(id, _)| self.types[*id].sort == Sort::Variant);
        if let Some((id, _)) = definition
            && let Some(position) =
                self.types[id].constructors.iter().position(|own| own.name == path.name)
            && (path.modules.is_empty() || self.scope.find(Space::Constructor, path).is_ok())
        {
            return Ok((id, position));
        }
        let mut entry = self.scope.find(Space::Constructor, path)?.clone();
        let is_variant = |entry: &Entry| matches!(entry, Entry::Constructor(id, _) if self.types[*id].sort == Sort::Variant);
        if is_variant(&entry) && self.types.is(expected, DeclarationId::EXN) {
            entry = self
                .scope
                .meanings(Space::Constructor, path)?
                .find(|entry| !is_variant(entry))
                .unwrap_or(entry);
        }
        match entry {
            Entry::Constructor(id, position) => Ok((id, position)),
            _ => Err(Fault::uses(path.at, &format!("`{path}`, which is skipped"))),
        }
    }

    pub(super) fn check_public(&self, id: DeclarationId, at: Location) -> Check<()> {
        if self.types[id].is_private && !self.is_outcome() {
            return Err(Fault::wrong(
                at,
                format!(
                    "the type `{}` is private, so only its module makes its values",
                    self.types[id].name
                ),
            ));
        }
        Ok(())
    }

    pub(super) fn construct(
        &mut self,
        path: &Path,
        argument: Option<&tree::Expression>,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let (id, position) = match self.find_constructor(path, expected) {
            Ok(found) => found,
            Err(unbound) => {
                return match self.unseen(unbound) {
                    Ok(raises) => {
                        self.unknown_data(path, raises, &Vec::from_iter(argument), expected)
                    }
                    Err(unbound) if argument.is_none() => self.atom(path, unbound, expected),
                    Err(unbound) => Err(unbound),
                };
            }
        };
        self.check_public(id, at)?;
        let instance = self.instance(id, position);
        self.expect(&instance.result, expected, at)?;
        let types = &instance.arguments;
        let arguments = match (argument, argument.map(|argument| &*argument.kind)) {
            (None, _) if types.is_empty() => Vec::new(),
            (Some(argument), _) if instance.inline.is_none() && types.len() == 1 => {
                vec![self.expression(argument, &types[0])?]
            }
            (Some(argument), _) if self.is_wildcard(argument) => {
                return self.any_made_by(&instance, expected, at);
            }
            (Some(argument), Some(term)) if instance.inline.is_some() => {
                let is_variable = |term: &Term| matches!(term, Term::Variable(_));
                return match (term, &instance.inline) {
                    (Term::Record(_, OtherFields::Of(base)), _) if !is_variable(&base.kind) => {
                        Err(Fault::wrong(
                            base.at,
                            "only a variable can hold the record of a constructor",
                        ))
                    }
                    (Term::Record(..) | Term::Variable(_), Some(record)) => {
                        self.expression(argument, record)
                    }
                    _ => Err(Fault::wrong(
                        argument.at,
                        format!("the constructor `{path}` takes a record, written in place"),
                    )),
                };
            }
            (_, Some(Term::Tuple(parts))) if parts.len() == types.len() => {
                self.expressions(parts, types)?
            }
            (_, Some(Term::Tuple(parts))) => {
                return Err(instance.wrong_arity(path, parts.len(), at));
            }
            _ => return Err(instance.wrong_arity(path, argument.iter().len(), at)),
        };
        Ok(self.draft.node(Kind::Construct(instance.id, arguments), expected, at))
    }
}
