//! Records. Each is a constructor with the fields as its arguments, in the order of their declaration.

use super::construct::Instance;
use crate::ocaml::core::{Expression, Kind, Pattern};
use crate::ocaml::syntax::tree::{self, Location, OtherFields, Path, Space};
use crate::ocaml::typing::build::{destructure, named};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::Entry;
use crate::ocaml::typing::types::{DeclarationId, Ty};
use crate::syntax::closest;

impl Checker<'_> {
    /// The record that some fields belong to: the expected one if it is known, and else the latest
    /// that has them all. If they are `complete`, it must have no others.
    pub(super) fn find_record(
        &self,
        fields: &[&Path],
        is_complete: bool,
        expected: &Ty,
    ) -> Check<DeclarationId> {
        if let Some((id, _)) =
            self.types.definition(expected).filter(|(id, _)| !self.types[*id].fields().is_empty())
        {
            return Ok(id);
        }
        let leader = fields.iter().find(|field| !field.modules.is_empty()).unwrap_or(&fields[0]);
        let fits = |id: DeclarationId| {
            let own = self.types[id].fields();
            fields.iter().all(|field| own.contains(&field.name))
                && (!is_complete || own.len() == fields.len())
        };
        let is_passed_over = |entry: &Entry| matches!(entry, Entry::Field(id) if !fits(*id));
        let mut entry = self.scope.find(Space::Field, leader)?.clone();
        if is_passed_over(&entry) {
            entry = self
                .scope
                .meanings(Space::Field, leader)?
                .find(|entry| !is_passed_over(entry))
                .unwrap_or(entry);
        }
        match entry {
            Entry::Field(id) => Ok(id),
            _ => Err(Fault::uses(leader.at, &format!("the field `{leader}`, which is skipped"))),
        }
    }

    fn position(&self, record: DeclarationId, field: &Path) -> Check<usize> {
        let declaration = &self.types[record];
        declaration.fields().iter().position(|name| *name == field.name).ok_or_else(|| {
            let fault = Fault::wrong(
                field.at,
                format!("the record `{}` has no field `{}`", declaration.name, field.name),
            );
            match closest(&field.name, declaration.fields().iter().map(|name| &**name)) {
                Some(near) => fault.with_help(format!("did you mean `{near}`?")),
                None => fault,
            }
        })
    }

    /// What is given for each field, in the order of the declaration.
    pub(super) fn arrange<'f, T>(
        &self,
        record: DeclarationId,
        fields: &'f [(Path, T)],
    ) -> Check<Vec<Option<&'f T>>> {
        let mut given = vec![None; self.types[record].fields().len()];
        for (field, value) in fields {
            if given[self.position(record, field)?].replace(value).is_some() {
                return Err(Fault::wrong(field.at, format!("the field `{field}` is given twice")));
            }
        }
        Ok(given)
    }

    pub(super) fn record(
        &mut self,
        fields: &[(Path, tree::Expression)],
        others: &OtherFields,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let base = if let OtherFields::Of(base) = others {
            Some((self.infer(base)?, base.at))
        } else {
            None
        };
        let known = match &base {
            Some(((_, ty), _)) if self.types.definition(expected).is_none() => ty,
            _ => expected,
        };
        let paths: Vec<&Path> = fields.iter().map(|(path, _)| path).collect();
        let id = match self.find_record(&paths, matches!(others, OtherFields::None), known) {
            Ok(id) => id,
            Err(unbound) => {
                let (raises, base) = (
                    self.unseen(unbound)?,
                    if let OtherFields::Of(base) = others { Some(base) } else { None },
                );
                return self.unknown_data(
                    paths[0],
                    raises,
                    &Vec::from_iter(fields.iter().map(|it| &it.1).chain(base)),
                    expected,
                );
            }
        };
        self.check_public(id, at)?;
        // An update may change the type of the fields that it gives.
        let (new, old) = (self.instance(id, 0), self.instance(id, 0));
        self.expect(&new.result, expected, at)?;
        if let Some(((_, ty), at)) = &base {
            self.expect(ty, &old.result, *at)?;
        }
        let (mut values, mut kept) = (Vec::new(), Vec::new());
        for (position, given) in self.arrange(id, fields)?.into_iter().enumerate() {
            let (ty, name) = (&new.arguments[position], self.types[id].fields()[position].clone());
            kept.push(Pattern::Any);
            values.push(match (given, others) {
                (Some(value), _) => self.expression(value, ty)?,
                (None, OtherFields::None) => {
                    return Err(Fault::wrong(at, format!("this record lacks the field `{name}`")));
                }
                (None, OtherFields::Any) => self.hole(ty, at),
                (None, OtherFields::Of(_)) => {
                    self.expect_of("field", &old.arguments[position], ty, at)?;
                    let variable = self.draft.variable(&name, ty, at);
                    kept[position] = named(variable);
                    self.draft.mention(variable)
                }
            });
        }
        let record = self.draft.node(Kind::Construct(new.id, values), expected, at);
        Ok(match base {
            Some(((base, _), _)) => {
                destructure(base, Pattern::Construct(old.id, kept), record, at.place)
            }
            None => record,
        })
    }

    /// An assignment only evaluates its parts, for a mutable field gives any value each time that it is read.
    pub(super) fn assignment(
        &mut self,
        record: &tree::Expression,
        field: &Path,
        value: &tree::Expression,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        self.expect(&DeclarationId::UNIT.plain(), expected, at)?;
        let (subject, ty) = self.infer(record)?;
        let declaration = match self.find_record(&[field], false, &ty) {
            Ok(declaration) => declaration,
            Err(unbound) => {
                let raises = self.unseen(unbound)?;
                return self.unknown_data(field, raises, &[record, value], expected);
            }
        };
        let position = self.position(declaration, field)?;
        if !self.types[declaration].constructors[0].is_mutable[position] {
            return Err(Fault::wrong(field.at, format!("the field `{field}` is not mutable")));
        }
        let Instance { arguments, result, .. } = self.instance(declaration, 0);
        self.expect(&ty, &result, record.at)?;
        let value = self.expression(value, &arguments[position])?;
        Ok(self.unknown_after(String::new(), vec![subject, value], expected, at))
    }

    pub(super) fn field(
        &mut self,
        record: &tree::Expression,
        field: &Path,
        expected: &Ty,
        at: Location,
    ) -> Check<Expression> {
        let (subject, ty) = self.infer(record)?;
        let declaration = match self.find_record(&[field], false, &ty) {
            Ok(declaration) => declaration,
            Err(unbound) => {
                self.unseen(unbound)?;
                self.settle_as_unknown(&ty);
                return Ok(self.unknown_after(
                    format!("the field `{field}`"),
                    vec![subject],
                    expected,
                    at,
                ));
            }
        };
        let position = self.position(declaration, field)?;
        let Instance { id, arguments, result, .. } = self.instance(declaration, 0);
        self.expect(&ty, &result, record.at)?;
        if self.types[declaration].constructors[0].is_mutable[position] {
            let name = match at.place.is_in_prelude() {
                true => "the contents of a reference".into(),
                false => format!("the mutable field `{}`", field.name),
            };
            let value = self.unknown_after(name, vec![subject], &arguments[position], at);
            return self.without_optional_parameters(value, &arguments[position], expected, at);
        }
        let variable = self.draft.variable(&field.name, &arguments[position], at);
        let mut parts = vec![Pattern::Any; arguments.len()];
        parts[position] = named(variable);
        let pattern = Pattern::Construct(id, parts);
        let value = destructure(subject, pattern, self.draft.mention(variable), at.place);
        self.without_optional_parameters(value, &arguments[position], expected, at)
    }
}
