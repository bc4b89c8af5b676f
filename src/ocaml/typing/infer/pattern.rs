//! Patterns.

use super::construct::Instance;
use super::expression::type_of_constant;
use crate::ocaml::core::{Constant, ConstructorId, DataId, Pattern, VariableId};
use crate::ocaml::syntax::tree::{self, Form, Located, Location, ModuleForm, Name, Path};
use crate::ocaml::typing::build::named;
use crate::ocaml::typing::checker::{Bound, Checker};
use crate::ocaml::typing::draft::Retyped;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::types::{DeclarationId, Level, Ty};

/// A global `let` copies its pattern for each variable, which takes their number squared.
const MAX_VARIABLES: usize = 1000;

/// The variables of the pattern that is being typed.
#[derive(Default)]
struct Variables {
    bound: Vec<Bound>,
    /// The variables of the first alternative of each enclosing or-pattern. Later ones reuse them.
    shared: Vec<Bound>,
    /// Each alias whose uses see a more general type than its own, with that type.
    widened: Vec<(VariableId, Ty)>,
}

impl Checker<'_> {
    /// The one pattern of a parameter or a `let`.
    pub(super) fn pattern(
        &mut self,
        written: &tree::Pattern,
        expected: &Ty,
    ) -> Check<(Pattern, Vec<Bound>)> {
        let (pattern, bound) = self.head(written, expected)?;
        self.close_rows(vec![(&pattern, true)], expected, written.at)?;
        Ok((pattern, bound))
    }

    /// The pattern of one case of a match.
    pub(super) fn head(
        &mut self,
        pattern: &tree::Pattern,
        expected: &Ty,
    ) -> Check<(Pattern, Vec<Bound>)> {
        let mut variables = Variables::default();
        let pattern = self.part(pattern, expected, &mut variables)?;
        for (variable, scheme) in variables.widened {
            variables
                .bound
                .iter_mut()
                .filter(|bound| bound.variable == variable)
                .for_each(|bound| bound.ty = scheme.clone());
        }
        Ok((pattern, variables.bound))
    }

    fn parts(
        &mut self,
        parts: &[tree::Pattern],
        types: &[Ty],
        variables: &mut Variables,
    ) -> Check<Vec<Pattern>> {
        parts.iter().zip(types).map(|(part, ty)| self.part(part, ty, variables)).collect()
    }

    fn part(
        &mut self,
        pattern: &tree::Pattern,
        expected: &Ty,
        variables: &mut Variables,
    ) -> Check<Pattern> {
        self.at(pattern.at, |this| this.form(&pattern.kind, expected, variables, pattern.at))
    }

    fn form(
        &mut self,
        form: &Form,
        expected: &Ty,
        variables: &mut Variables,
        at: Location,
    ) -> Check<Pattern> {
        Ok(match form {
            Form::Any => Pattern::Any,
            Form::Variable(name) => named(self.binder(name, expected, variables, at)?),
            Form::Alias(inner, name) => {
                let inner = self.part(inner, expected, variables)?;
                let is_new = variables.shared.iter().all(|bound| bound.name != *name);
                let variable = self.binder(name, expected, variables, at)?;
                if is_new && let Some(scheme) = self.widen(variable, &inner, expected) {
                    variables.widened.push((variable, scheme));
                }
                Pattern::Bind(variable, Box::new(inner))
            }
            Form::Constant(constant) => {
                self.expect_of("pattern", &type_of_constant(constant), expected, at)?;
                Pattern::Constant(constant.clone())
            }
            Form::Range(low, high) => {
                self.expect_of("pattern", &DeclarationId::CHAR.plain(), expected, at)?;
                Pattern::Range(*low, *high)
            }
            Form::Construct(path, argument) => {
                self.constructor_pattern(path, argument.as_ref(), expected, variables, at)?
            }
            Form::Tuple(parts) => {
                let types = self.tuple_type(parts.len(), "pattern", expected, at)?;
                Pattern::Tuple(self.parts(parts, &types, variables)?)
            }
            Form::Record(fields) => {
                let paths: Vec<&Path> = fields.iter().map(|(path, _)| path).collect();
                let record = match self.find_record(&paths, false, expected) {
                    Ok(record) => record,
                    Err(unbound) => {
                        return self.unseen_pattern(
                            unbound,
                            fields.iter().map(|it| &it.1),
                            false,
                            expected,
                            variables,
                        );
                    }
                };
                let Instance { id, arguments, result, .. } = self.instance(record, 0);
                self.expect_of("pattern", &result, expected, at)?;
                let parts = self.arrange(record, fields)?.into_iter().zip(&arguments);
                let parts = parts.map(|(part, ty)| {
                    part.map_or(Ok(Pattern::Any), |part| self.part(part, ty, variables))
                });
                Pattern::Construct(id, parts.collect::<Check<_>>()?)
            }
            Form::Tag(name, argument) => {
                let (id, ty) = self.tag_in(name, argument.is_some(), expected, at)?;
                Pattern::Construct(id, self.parts(argument.as_slice(), &[ty], variables)?)
            }
            Form::Tags(written) => self.any_tag_of(written, expected)?,
            Form::Opaque(constant) => {
                self.expression(constant, expected)?;
                self.unknown_pattern(&[], true)
            }
            Form::Array(items) => {
                let item =
                    self.argument_of(self.draft.owners[DataId::ARRAY], "pattern", expected, at)?;
                let parts = self.parts(items, &vec![item; items.len()], variables)?;
                let length = Pattern::Constant(Constant::Int(items.len() as i64));
                match items.len() {
                    0 => Pattern::Construct(ConstructorId::NO_ITEMS, Vec::new()),
                    _ => Pattern::Construct(
                        ConstructorId::ITEMS,
                        vec![length, self.unknown_pattern(&parts, false)],
                    ),
                }
            }
            Form::Or(alternatives) => self.alternatives(alternatives, expected, variables)?,
            Form::Typed(inner, ty) => {
                let ty = self.annotation(ty)?;
                self.expect_of("pattern", &ty, expected, at)?;
                self.part(inner, &ty, variables)?
            }
            Form::Lazy(inner) => {
                let ty = self.argument_of(DeclarationId::LAZY, "pattern", expected, at)?;
                Pattern::Lazy(Box::new(self.part(inner, &ty, variables)?))
            }
            Form::Within(module, inner) => {
                let structure =
                    self.structure_of(&Located::new(module.at, ModuleForm::Path(module.clone())))?;
                self.scoped(|this| {
                    this.scope.open(structure);
                    this.part(inner, expected, variables)
                })?
            }
            Form::Exception(_) => {
                return Err(Fault::wrong(at, "`exception` can only start a case of `match`"));
            }
            Form::Set(_) => {
                return Err(Fault::wrong(
                    at,
                    "a set cannot stand in the pattern of a case or a `let`",
                ));
            }
            Form::Outside(feature, _) => return Err(Fault::uses(at, feature)),
        })
    }

    /// A constructor or a record of a library, with its parts.
    fn unseen_pattern<'p>(
        &mut self,
        unbound: Fault,
        parts: impl Iterator<Item = &'p tree::Pattern>,
        may_fail: bool,
        expected: &Ty,
        variables: &mut Variables,
    ) -> Check<Pattern> {
        self.unseen(unbound)?;
        self.settle_as_unknown(expected);
        let parts = Vec::from_iter(parts.cloned());
        let types = Vec::from_iter(parts.iter().map(|_| self.fresh()));
        let parts = self.parts(&parts, &types, variables)?;
        Ok(self.unknown_pattern(&parts, may_fail))
    }

    fn binder(
        &mut self,
        name: &Name,
        ty: &Ty,
        variables: &mut Variables,
        at: Location,
    ) -> Check<VariableId> {
        if variables.bound.len() == MAX_VARIABLES {
            return Err(Fault::wrong(
                at,
                format!("this pattern binds more than {MAX_VARIABLES} variables"),
            ));
        } else if variables.bound.iter().any(|bound| bound.name == *name) {
            return Err(bound_twice(name, at));
        }
        let bound = match variables.shared.iter().rfind(|bound| bound.name == *name) {
            Some(earlier) => {
                self.expect_of("variable", ty, &earlier.ty, at)?;
                variables.widened.retain(|(variable, _)| *variable != earlier.variable);
                self.draft.retyped.remove(&earlier.variable);
                earlier.clone()
            }
            None => Bound {
                name: name.clone(),
                variable: self.draft.variable(name, ty, at),
                ty: ty.clone(),
            },
        };
        variables.bound.push(bound.clone());
        Ok(bound.variable)
    }

    fn alternatives(
        &mut self,
        alternatives: &[tree::Pattern],
        expected: &Ty,
        variables: &mut Variables,
    ) -> Check<Pattern> {
        let (start, shared) = (variables.bound.len(), variables.shared.len());
        let mut patterns = vec![self.part(&alternatives[0], expected, variables)?];
        let first = variables.bound.split_off(start);
        variables.shared.extend(first.iter().cloned());
        for alternative in &alternatives[1..] {
            patterns.push(self.part(alternative, expected, variables)?);
            let own = variables.bound.split_off(start);
            let lacks = |all: &[Bound], one: &Bound| all.iter().all(|other| other.name != one.name);
            if let Some(odd) =
                first.iter().chain(&own).find(|one| lacks(&first, one) || lacks(&own, one))
            {
                return Err(Fault::wrong(
                    alternative.at,
                    format!("`{}` must be bound on both sides of `|`", odd.name),
                ));
            }
        }
        variables.shared.truncate(shared);
        variables.bound.extend(first);
        let (is_unknown, whole) = (patterns.iter().any(has_unknown), Pattern::Or(patterns));
        Ok(if is_unknown { self.unknown_pattern(&[whole], true) } else { whole })
    }

    fn constructor_pattern(
        &mut self,
        path: &Path,
        argument: Option<&tree::Pattern>,
        expected: &Ty,
        variables: &mut Variables,
        at: Location,
    ) -> Check<Pattern> {
        let (id, position) = match self.find_constructor(path, expected) {
            Ok(found) => found,
            Err(unbound) => {
                return self.unseen_pattern(
                    unbound,
                    argument.into_iter(),
                    true,
                    expected,
                    variables,
                );
            }
        };
        let instance = self.instance(id, position);
        self.expect_of("pattern", &instance.result, expected, at)?;
        let types = &instance.arguments;
        let any = || Pattern::Construct(instance.id, vec![Pattern::Any; types.len()]);
        let Some(argument) = argument else {
            return if types.is_empty() {
                Ok(any())
            } else {
                Err(instance.wrong_arity(path, 0, at))
            };
        };
        let parts = match (&*argument.kind, &instance.inline) {
            (Form::Any, _) => return Ok(any()),
            (_, Some(record)) => {
                return Ok(narrow(self.part(argument, record, variables)?, &any()));
            }
            _ if types.len() == 1 => std::slice::from_ref(argument),
            (Form::Tuple(parts), _) if parts.len() == types.len() => parts,
            (Form::Tuple(parts), _) => return Err(instance.wrong_arity(path, parts.len(), at)),
            _ => return Err(instance.wrong_arity(path, 1, at)),
        };
        Ok(Pattern::Construct(instance.id, self.parts(parts, types, variables)?))
    }

    /// The `e` of `Error _ as e` is a result of any `Ok` type. This gives that scheme.
    fn widen(&mut self, variable: VariableId, pattern: &Pattern, ty: &Ty) -> Option<Ty> {
        let mut constructors = roots(pattern)?;
        constructors.sort();
        constructors.dedup();
        let (id, arguments) = self.types.definition(ty)?;
        let declaration = self.types.declarations[id].clone();
        let variants =
            declaration.constructors.iter().filter(|variant| constructors.contains(&variant.id));
        let used: Vec<_> =
            variants.flat_map(|variant| &variant.arguments).flat_map(Ty::variables).collect();
        if declaration.is_private
            || declaration.parameters.iter().all(|parameter| used.contains(parameter))
        {
            return None;
        }
        let is_used =
            declaration.parameters.iter().map(|parameter| used.contains(parameter)).collect();
        self.draft.retyped.insert(variable, Retyped { constructors, is_used });
        let widen = |(parameter, argument): (_, &Ty)| {
            if used.contains(parameter) {
                argument.clone()
            } else {
                self.types.fresh(Level::GENERIC)
            }
        };
        Some(Ty::Named(id, declaration.parameters.iter().zip(&*arguments).map(widen).collect()))
    }
}

pub(super) fn bound_twice(name: &str, at: Location) -> Fault {
    Fault::wrong(at, format!("`{name}` is bound twice"))
        .with_help("use two names, and compare them if they must be equal")
}

fn has_unknown(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Unknown { .. } => true,
        Pattern::Bind(_, inner) | Pattern::Lazy(inner) => has_unknown(inner),
        Pattern::Construct(_, parts) | Pattern::Tuple(parts) => parts.iter().any(has_unknown),
        Pattern::Any | Pattern::Constant(_) | Pattern::Range(..) | Pattern::Or(_) => false,
    }
}

/// The constructors that a value may start with, if the pattern names them all.
fn roots(pattern: &Pattern) -> Option<Vec<ConstructorId>> {
    match pattern {
        Pattern::Construct(constructor, _) => Some(vec![*constructor]),
        Pattern::Or(alternatives) => {
            Some(alternatives.iter().map(roots).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}

/// A pattern for an inline record is one for the whole value, once its `_` is `any`.
fn narrow(pattern: Pattern, any: &Pattern) -> Pattern {
    match pattern {
        Pattern::Any => any.clone(),
        Pattern::Bind(variable, inner) => Pattern::Bind(variable, Box::new(narrow(*inner, any))),
        Pattern::Or(alternatives) => {
            Pattern::Or(alternatives.into_iter().map(|each| narrow(each, any)).collect())
        }
        _ => pattern,
    }
}
