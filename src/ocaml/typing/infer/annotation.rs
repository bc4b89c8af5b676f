//! Types as they are written.

use crate::ocaml::syntax::tree::{Location, Name, Path, Space, Type, TypeForm};
use crate::ocaml::typing::checker::{Annotations, Checker};
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::Entry;
use crate::ocaml::typing::types::{DeclarationId, Level, Ty};
use crate::syntax::counted;

impl Checker<'_> {
    pub(in crate::ocaml::typing) fn annotation(&mut self, ty: &Type) -> Check<Ty> {
        let at = ty.at;
        self.at(at, |this| match &*ty.kind {
            TypeForm::Any => match this.annotations.level {
                Some(level) => Ok(this.types.fresh(level.max(this.level))),
                None => Err(Fault::wrong(at, "`_` cannot stand in the definition of a type")),
            },
            TypeForm::Variable(name) => this.type_variable(name, at),
            TypeForm::Arrow(label, from, to) => {
                let from = this.annotation(from)?;
                let from = if label.is_optional() { DeclarationId::OPTION.of(from) } else { from };
                Ok(Ty::arrow(label.clone(), from, this.annotation(to)?))
            }
            TypeForm::Tuple(parts) => Ok(Ty::Tuple(this.annotation_list(parts)?.into())),
            TypeForm::Named(path, arguments) => match this.scope.find(Space::Type, path).cloned() {
                Ok(entry) => this.named_type(entry, path, arguments),
                Err(unbound) => {
                    this.unseen(unbound)?;
                    let arguments = this.annotation_list(arguments)?;
                    Ok(this.unknown_type(path, arguments))
                }
            },
            TypeForm::Tags { tags, inherited, is_open } => {
                this.row_type(tags, inherited, *is_open, at)
            }
            TypeForm::Within(module, path, arguments) => {
                let entry = this.member_of(module, Space::Type, path)?;
                this.named_type(entry, path, arguments)
            }
            TypeForm::Alias(inner, name)
                if this.annotations.level.is_some_and(|level| level != Level::GENERIC) =>
            {
                let (inner, variable) = (this.annotation(inner)?, this.type_variable(name, at)?);
                this.expect_of("annotation", &inner, &variable, at)?;
                Ok(inner)
            }
            TypeForm::Alias(..) => Err(Fault::uses(at, "`as` in a declared type")),
            TypeForm::Polymorphic { .. } => {
                Err(Fault::uses(at, "a polymorphic field or parameter"))
            }
            TypeForm::Outside(feature) => Err(Fault::uses(at, feature)),
        })
    }

    pub(in crate::ocaml::typing) fn annotation_list(&mut self, types: &[Type]) -> Check<Vec<Ty>> {
        types.iter().map(|ty| self.annotation(ty)).collect()
    }

    /// The type of a `val`: all its variables are generic.
    pub(in crate::ocaml::typing) fn scheme(&mut self, ty: &Type) -> Check<Ty> {
        let ty = if let TypeForm::Polymorphic { body, .. } = &*ty.kind { body } else { ty };
        let annotations = Annotations { variables: Vec::new(), level: Some(Level::GENERIC) };
        self.with(|this| &mut this.annotations, annotations, |this| this.annotation(ty))
    }

    /// Makes each name a type that inference finds, until the scope ends.
    pub(super) fn new_types(&mut self, names: &[Name]) -> Vec<Ty> {
        let add = |name: &Name| {
            let ty = Ty::Variable(self.types.variable(self.level, Some(name.clone())));
            self.scope.add(Space::Type, name.clone(), Entry::TypeVariable(ty.clone()));
            ty
        };
        names.iter().map(add).collect()
    }

    fn type_variable(&mut self, name: &Name, at: Location) -> Check<Ty> {
        if let Some((_, ty)) = self.annotations.variables.iter().rfind(|(known, _)| known == name) {
            return Ok(ty.clone());
        }
        let level = self.annotations.level.ok_or_else(|| {
            Fault::wrong(at, format!("unbound type variable `'{name}`"))
                .with_help(format!("make it a parameter, as in `type '{name} t = …`"))
        })?;
        let ty = Ty::Variable(self.types.variable(level, Some(name.clone())));
        self.annotations.variables.push((name.clone(), ty.clone()));
        Ok(ty)
    }

    fn named_type(&mut self, entry: Entry, path: &Path, arguments: &[Type]) -> Check<Ty> {
        let arity = if let Entry::Type(id) = entry { self.types[id].parameters.len() } else { 0 };
        let arguments = match arguments {
            [any] if matches!(*any.kind, TypeForm::Any) && arity > 0 => &vec![any.clone(); arity],
            _ => arguments,
        };
        if arguments.len() != arity {
            let (wanted, given) = (counted(arity, "argument"), arguments.len());
            return Err(Fault::wrong(
                path.at,
                format!("the type `{path}` takes {wanted}, but has {given} here"),
            ));
        }
        match entry {
            Entry::Type(id) if !self.types[id].is_skipped => {
                Ok(Ty::Named(id, self.annotation_list(arguments)?.into()))
            }
            Entry::TypeVariable(ty)
                if self.annotations.level.is_some_and(|level| level != Level::GENERIC) =>
            {
                Ok(ty)
            }
            Entry::TypeVariable(_) => {
                Err(Fault::uses(path.at, "a local module that depends on a type variable"))
            }
            _ => Err(Fault::uses(path.at, &format!("the type `{path}`, which is skipped"))),
        }
    }
}
