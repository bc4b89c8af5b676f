//! Types and exceptions that a second file defines as the first did, and that so count as the same.

use std::sync::Arc;

use super::declare::{Entries, Role, constructors_of};
use crate::ocaml::syntax::tree::{
    ConstructorDeclaration, Located, Name, Path, Space, TypeBody, TypeDeclaration, TypeForm,
};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::library::module_entry;
use crate::ocaml::typing::scope::{Entry, Structure};
use crate::ocaml::typing::types::{DeclarationId, Sort, Ty};

/// The module by which a declaration names its twin. No source can spell it.
const TWINS: &str = "the twins";

impl Checker<'_> {
    /// Defines a group as equal to earlier types with the same constructors, if there are such.
    pub(super) fn twin_types(
        &mut self,
        group: &[TypeDeclaration],
        is_recursive: bool,
        role: Role,
    ) -> Option<Entries> {
        self.twins.first()?;
        let (mut group, mut twins, mut unordered) =
            (group.to_vec(), Structure::default(), Vec::new());
        for written in group.iter_mut().filter(|it| role == Role::Defines && it.manifest.is_none())
        {
            let Some(twin) = self.twin_of(written) else { continue };
            let place = |it: &ConstructorDeclaration| {
                self.types[twin].constructors.iter().position(|own| own.name == it.name)
            };
            if let TypeBody::Variant(constructors) = &mut written.body
                && !constructors.is_sorted_by_key(place)
            {
                constructors.sort_by_key(place);
                unordered.extend(self.types[twin].data);
            }
            let (at, name) = (written.at, written.name.clone());
            let parameters = written
                .parameters
                .iter()
                .map(|it| Located::new(at, TypeForm::Variable(it.name.clone())));
            let path = Path { modules: vec![TWINS.into()], name: name.clone(), at };
            written.manifest = Some(Located::new(at, TypeForm::Named(path, parameters.collect())));
            twins.add(Space::Type, name, Entry::Type(twin));
        }
        twins.entries().first()?;
        let entries = self.scoped(|this| {
            this.scope.add(Space::Module, TWINS.into(), module_entry(twins));
            this.type_definition(&group, is_recursive, role).ok()
        })?;
        self.draft.program.unordered.extend(unordered);
        Some(entries)
    }

    /// The latest type with the same names of constructors or of fields. One of the same name comes first.
    fn twin_of(&self, written: &TypeDeclaration) -> Option<DeclarationId> {
        let own = constructors_of(&written.body);
        let fits = |id: &&DeclarationId| {
            let twin = &self.types[**id];
            let has = |it: &ConstructorDeclaration| {
                twin.constructors.iter().any(|other| {
                    other.fields == it.fields
                        && (other.name == it.name || twin.sort == Sort::Record)
                })
            };
            twin.data.is_some()
                && !own.is_empty()
                && twin.constructors.len() == own.len()
                && own.iter().all(has)
        };
        self.twins
            .iter()
            .filter(fits)
            .max_by_key(|&&id| self.types[id].name == written.name)
            .copied()
    }

    /// The earlier exception of the same name and arguments. It is taken only once.
    pub(super) fn twin_exception(
        &mut self,
        written: &ConstructorDeclaration,
        role: Role,
    ) -> Option<DeclarationId> {
        let is_named = |name: &Name| *name == written.name && role == Role::Defines;
        let position = self.twins.iter().rposition(|&id| {
            self.types[id].sort == Sort::Exception && is_named(&self.types[id].name)
        })?;
        let (twin, own) =
            (self.twins[position], self.declare_exception(written, Role::Specifies).ok()?);
        self.same_constructors(own, &Ty::Named(twin, Arc::default()))?;
        Some(self.twins.remove(position))
    }
}
