//! Module types. Each use of one makes a module with new types, whose values are only specified.

use std::sync::Arc;

use super::declare::Role;
use crate::ocaml::syntax::tree::{
    Constraint, Equal, Location, Name, Signature, SignatureForm, Space,
};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::{Entry, Gaps, Module, Structure, noun};
use crate::ocaml::typing::types::{DeclarationId, Printing, Ty};

impl Checker<'_> {
    pub(super) fn signature(&mut self, signature: &Signature) -> Check<Module> {
        self.at(signature.at, |this| match &*signature.kind {
            SignatureForm::Path(path) => {
                let entry = this.scope.find(Space::Signature, path)?.clone();
                this.named_signature(&entry, path.to_string())
            }
            SignatureForm::Within(module, name) => {
                let entry = this.member_of(module, Space::Signature, name)?;
                this.named_signature(
                    &entry,
                    format!("{}.{name}", module.path_text().unwrap_or_default()),
                )
            }
            SignatureForm::Items(items) => Ok(Module::Structure(Arc::new(
                this.scoped(|this| this.items(items, Role::Specifies))?,
            ))),
            SignatureForm::Functor(parameter, result) => this.specified_functor(parameter, result),
            SignatureForm::With(inner, constraints) => {
                let first_new = this.types.declarations.next_id();
                let constrain = |this: &mut Self, module, constraint: &Constraint| {
                    this.constrain(&module, &constraint.path.modules, constraint, first_new)
                };
                let module = this.signature(inner)?;
                constraints
                    .iter()
                    .try_fold(module, |module, constraint| constrain(this, module, constraint))
            }
            SignatureForm::Of(module) => this.type_of_module(module),
            SignatureForm::Outside(feature) => Err(Fault::uses(signature.at, feature)),
        })
    }

    fn named_signature(&mut self, entry: &Entry, name: String) -> Check<Module> {
        let Entry::Signature(template) = entry else {
            unreachable!("only module types are in their space")
        };
        let copy = |this: &mut Self| this.copying(|this| this.signature(&template.signature));
        let mut module = self.with(|this| &mut this.scope, template.scope.clone(), copy)?;
        module.name_signature(Some(name.into()));
        Ok(module)
    }

    /// Whether a signature has just made this type, and says nothing of what it is equal to.
    pub(super) fn is_open(&self, id: DeclarationId, first_new: DeclarationId) -> bool {
        id >= first_new && self.types[id].manifest.is_none() && self.types[id].data.is_none()
    }

    /// Makes a type equal to another if it is open, and else says whether it already is.
    pub(super) fn equate(
        &mut self,
        id: DeclarationId,
        other: DeclarationId,
        first_new: DeclarationId,
    ) -> bool {
        let arguments = self.types[id].own_arguments();
        if arguments.len() != self.types[other].parameters.len() {
            return false;
        } else if !self.is_open(id, first_new) {
            return self
                .types
                .unify(&Ty::Named(id, arguments.clone()), &Ty::Named(other, arguments))
                .is_ok();
        }
        self.types[id].manifest = Some(Ty::Named(other, arguments));
        true
    }

    /// Applies a `with` constraint to what is at the end of `route`.
    fn constrain(
        &mut self,
        module: &Module,
        route: &[Name],
        constraint: &Constraint,
        first_new: DeclarationId,
    ) -> Check<Module> {
        let path = &constraint.path;
        let (space, name) = match (route.first(), &constraint.equal) {
            (Some(module), _) => (Space::Module, module),
            (None, Equal::Module(_)) => (Space::Module, &path.name),
            (None, Equal::Type(..)) => (Space::Type, &path.name),
        };
        let missing =
            || Fault::wrong(path.at, format!("the signature has no {} `{name}`", noun(space)));
        let Module::Structure(structure) = module else { return Err(missing()) };
        let mut entry = match (structure.get(space, name), &structure.gaps) {
            (Some(entry), _) => entry.clone(),
            (None, Gaps::None) => return Err(missing()),
            (None, _) => return Err(Fault::uses(path.at, "a signature that is skipped in part")),
        };
        match (&mut entry, route, &constraint.equal) {
            (Entry::Module(inner, _), [_, rest @ ..], _) => {
                *inner = self.constrain(inner, rest, constraint, first_new)?
            }
            (Entry::Module(inner, _), [], Equal::Module(other)) => {
                let other = self.module(other)?;
                self.copying(|this| this.equate_modules(inner, &other, first_new, path.at))?;
                self.add_missing(inner, &other)?;
                inner.name_signature(None);
            }
            (Entry::Type(id), [], Equal::Type(..)) => {
                self.constrain_type(*id, constraint, first_new)?
            }
            _ => {}
        }
        let mut result = Structure::new(structure.modules.clone(), structure.gaps.clone());
        for (own_space, own_name, own) in structure.visible().cloned() {
            if (own_space, &own_name) != (space, name) {
                result.add(own_space, own_name, own);
            } else if !(constraint.removes && route.is_empty()) {
                result.add(own_space, own_name, entry.clone());
            }
        }
        Ok(Module::Structure(Arc::new(result)))
    }

    fn constrain_type(
        &mut self,
        id: DeclarationId,
        constraint: &Constraint,
        first_new: DeclarationId,
    ) -> Check<()> {
        let (Equal::Type(parameters, written), path) = (&constraint.equal, &constraint.path) else {
            return Ok(());
        };
        let differs = || {
            Fault::wrong(path.at, format!("this does not fit what the signature says of `{path}`"))
        };
        if parameters.len() != self.types[id].parameters.len() {
            return Err(differs());
        }
        let ty = match self.declared(id, parameters, std::slice::from_ref(written)) {
            Ok(mut types) => types.remove(0),
            Err(fault) if id >= first_new => {
                return fault.reason().map(|_| self.types[id].is_skipped = true);
            }
            Err(fault) => return Err(fault),
        };
        if self.is_open(id, first_new) {
            self.types[id].manifest = Some(ty);
            self.find_weak_parameters(&[id]);
        } else {
            self.types
                .unify(&Ty::Named(id, self.types[id].own_arguments()), &ty)
                .map_err(|_| differs())?;
        }
        if constraint.removes && id >= first_new {
            self.types[id].printing = Printing::Expanded;
        }
        Ok(())
    }

    /// `with module M = N` also gives `M` the names that only `N` has.
    fn add_missing(&mut self, module: &mut Module, other: &Module) -> Check<()> {
        let (Module::Structure(own), Module::Structure(other)) = (module, other) else {
            return Ok(());
        };
        self.count_copies(other.entries().len())?;
        let own = Arc::make_mut(own);
        own.gaps.widen(&other.gaps);
        for (space, name, entry) in other.visible() {
            match (own.get(*space, name).cloned(), entry) {
                (None, _) => own.add(*space, name.clone(), entry.clone()),
                (Some(Entry::Module(mut inner, alias)), Entry::Module(theirs, _)) => {
                    self.add_missing(&mut inner, theirs)?;
                    own.add(*space, name.clone(), Entry::Module(inner, alias));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// `with module M = N` makes each type of `M` that of `N`.
    fn equate_modules(
        &mut self,
        module: &Module,
        other: &Module,
        first_new: DeclarationId,
        at: Location,
    ) -> Check<()> {
        let (Module::Structure(own), Module::Structure(other)) = (module, other) else {
            return Ok(());
        };
        for (space, name, entry) in own.visible() {
            let fits = match (entry, other.get(*space, name)) {
                (Entry::Type(id), Some(Entry::Type(theirs))) => {
                    self.equate(*id, *theirs, first_new)
                }
                (Entry::Type(id), Some(Entry::Skipped(_))) => {
                    self.types[*id].is_skipped |= *id >= first_new;
                    true
                }
                (Entry::Module(inner, _), Some(Entry::Module(theirs, _))) => self
                    .at(at, |this| this.equate_modules(inner, theirs, first_new, at))
                    .map(|()| true)?,
                (Entry::Skipped(_), _) | (_, Some(_)) => true,
                (_, None) => !matches!(other.gaps, Gaps::None),
            };
            if !fits {
                return Err(Fault::wrong(
                    at,
                    format!(
                        "the module does not have the {} `{name}` that the signature asks for",
                        noun(*space)
                    ),
                ));
            }
        }
        Ok(())
    }
}
