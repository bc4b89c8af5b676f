//! Structures and their items.

use std::sync::Arc;

use super::declare::{Entries, Role};
use super::skip::in_place_of;
use crate::ocaml::syntax::tree::{
    self, Bindings, Definition, Form, Item, Located, ModuleForm, Name, Space,
};
use crate::ocaml::typing::checker::{Annotations, Bound, Checker};
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::library;
use crate::ocaml::typing::scope::{
    Entry, Gaps, Meaning, Module, Structure, Template, Value, not_applied,
};
use crate::ocaml::typing::types::{Level, Sort};

impl Checker<'_> {
    /// Types the items of a file or a phrase. Their names stay in scope.
    pub(in crate::ocaml::typing) fn top_items(&mut self, items: &[Item]) -> Check<Structure> {
        self.items(items, Role::Defines)
    }

    pub(super) fn items(&mut self, items: &[Item], role: Role) -> Check<Structure> {
        let is_library = items.first().is_some_and(|item| item.at.place.is_in_prelude());
        let gaps = if is_library { Gaps::Library } else { Gaps::None };
        let mut structure = Structure::new(self.modules.clone(), gaps);
        for item in items {
            let entries = self.at(item.at, |this| {
                this.item(item, role, &mut structure).or_else(|fault| {
                    let reason = this.excuse(fault)?;
                    this.skip_item(item, role, &reason, &mut structure)
                })
            })?;
            self.add_entries(item, entries, &mut structure);
        }
        Ok(structure)
    }

    /// Brings the names of an item into scope, and into its structure.
    pub(super) fn add_entries(&mut self, item: &Item, entries: Entries, structure: &mut Structure) {
        for (space, name, entry) in entries {
            self.scope.add(space, name.clone(), entry.clone());
            if !matches!(*item.kind, Definition::Substitution(_)) {
                structure.add(space, name, entry);
            }
        }
    }

    /// The item of `let open` or `let module`. If it is outside the subset, so is the expression.
    pub(in crate::ocaml::typing) fn local_item(&mut self, item: &Item) -> Check<()> {
        let skipped = self.skipped.len();
        let entries =
            self.at(item.at, |this| this.item(item, Role::Defines, &mut Structure::default()))?;
        // What is skipped here may have had an effect, on which the rest depends.
        if let Some(first) = self.skipped.drain(skipped..).next() {
            return Err(Fault::outside(item.at, first.reason));
        }
        for (space, name, entry) in entries {
            self.scope.add(space, name, entry);
        }
        Ok(())
    }

    fn item(&mut self, item: &Item, role: Role, structure: &mut Structure) -> Check<Entries> {
        let at = item.at;
        let (space, name, entry) = match (&*item.kind, role) {
            (Definition::Let(bindings), Role::Defines) => return self.global_let(bindings),
            (Definition::Expression(value), Role::Defines) => {
                let binding = tree::Binding {
                    pattern: Located::new(at, Form::Any),
                    annotation: None,
                    value: value.clone(),
                };
                return self.global_let(&Bindings::of(binding));
            }
            (Definition::Value(name, ty) | Definition::External(name, ty, _), Role::Specifies) => {
                let is_external = matches!(*item.kind, Definition::External(..));
                let meaning = Meaning::Specified { is_external };
                (Space::Value, name, Entry::Value(Value { scheme: self.scheme(ty)?, meaning }))
            }
            (Definition::Substitution(inner), Role::Specifies) => {
                let first_new = self.types.declarations.next_id();
                let entries = self.item(inner, role, structure)?;
                self.expand_from(first_new);
                return Ok(entries);
            }
            (Definition::Derived(names), _) => {
                let entry = |(space, name, deriver): &(Space, Name, Name)| {
                    let reason =
                        format!("it uses `{name}`, which `[@@deriving {deriver}]` defines");
                    (*space, name.clone(), Entry::skipped(reason))
                };
                return Ok(names.iter().map(entry).collect());
            }
            (Definition::External(name, ty, stub), Role::Defines) => {
                (Space::Value, name, Entry::Value(self.external(name, ty, stub, at)?))
            }
            (Definition::Use { file, .. }, _) => {
                return Err(Fault::outside(at, format!("the file {file:?} has not been read")));
            }
            (Definition::Types { is_recursive, declarations }, _) => {
                return match self.twin_types(declarations, *is_recursive, role) {
                    Some(entries) => Ok(entries),
                    None => self.type_definition(declarations, *is_recursive, role),
                };
            }
            (Definition::Exception(written), _) => return self.exception(written, role),
            (Definition::ExceptionAlias(name, path), Role::Defines) => match self
                .scope
                .find(Space::Constructor, path)?
            {
                entry @ Entry::Constructor(id, _) if self.types[*id].sort == Sort::Exception => {
                    (Space::Constructor, name, entry.clone())
                }
                _ => return Err(Fault::wrong(path.at, format!("`{path}` is not an exception"))),
            },
            (Definition::Module(name, module), _) => {
                let alias = if let ModuleForm::Path(path) = &*module.kind {
                    Some(path.to_string().into())
                } else {
                    None
                };
                (
                    Space::Module,
                    name,
                    Entry::Module(self.inside(name, |this| this.module(module))?, alias),
                )
            }
            (Definition::ModuleOfType(name, signature), Role::Specifies) => (
                Space::Module,
                name,
                Entry::Module(self.inside(name, |this| this.signature(signature))?, None),
            ),
            (Definition::Signature(name, signature), _) => {
                let sample = self.trial(|this| this.signature(signature))?;
                let template =
                    Template { signature: signature.clone(), scope: self.scope.clone(), sample };
                (Space::Signature, name, Entry::Signature(Arc::new(template)))
            }
            (Definition::Open(module), _) => {
                let structure = self.structure_of(module)?;
                self.scope.open(structure);
                return Ok(Vec::new());
            }
            (Definition::Include(module), _)
                if role == Role::Defines || matches!(*module.kind, ModuleForm::Unseen(_)) =>
            {
                let included = self.structure_of(module)?;
                return self.include(&included, structure);
            }
            (Definition::IncludeSignature(signature), Role::Specifies) => {
                match self.signature(signature)? {
                    Module::Structure(included) => return self.include(&included, structure),
                    Module::Functor(_) => return Err(not_applied("this", signature.at)),
                }
            }
            (Definition::RecursiveModules(_), _) => {
                return Err(Fault::uses(at, "recursive modules"));
            }
            (Definition::Outside(feature, _), _) => return Err(Fault::uses(at, feature)),
            (_, Role::Defines) => {
                return Err(Fault::wrong(
                    at,
                    "this belongs in a signature, between `sig` and `end`",
                ));
            }
            (_, Role::Specifies) => {
                return Err(Fault::wrong(
                    at,
                    "this belongs in a structure, between `struct` and `end`",
                ));
            }
        };
        Ok(vec![(space, name.clone(), entry)])
    }

    /// The entries that `included` adds to a structure. Its gaps may hide the earlier ones.
    pub(super) fn include(
        &mut self,
        included: &Structure,
        structure: &mut Structure,
    ) -> Check<Entries> {
        self.count_copies(included.entries().len())?;
        structure.gaps.widen(&included.gaps);
        if !matches!(included.gaps, Gaps::None) {
            self.scope.open(Arc::new(Structure::new(Vec::new(), included.gaps.clone())));
        }
        let mut entries = Entries::new();
        if let Gaps::Unknown(..) = included.gaps {
            self.count_copies(structure.entries().len())?;
            for (space, name, entry) in structure.visible() {
                if let Some(reason) = included.gaps.hiding(*space, name, false) {
                    entries.push((*space, name.clone(), in_place_of(entry, &reason)));
                }
            }
        }
        entries.extend(included.visible().cloned());
        Ok(entries)
    }

    /// Types a global `let`. Each binding that is outside the subset is skipped, and the others are tried again.
    fn global_let(&mut self, bindings: &Bindings) -> Check<Entries> {
        let (mut left, mut entries) = (bindings.bindings.clone(), Entries::new());
        if self.level == Level::default() {
            self.first_local = self.draft.program.variables.next_id();
        }
        while !left.is_empty() {
            let annotations =
                Annotations { variables: Vec::new(), level: Some(self.level.deeper()) };
            let attempt = self.scoped(|this| {
                for (space, name, entry) in
                    entries.iter().filter(|_| bindings.is_recursive).cloned()
                {
                    this.scope.add(space, name, entry);
                }
                this.with(
                    |this| &mut this.annotations,
                    annotations,
                    |this| this.define(&left, bindings.is_recursive),
                )
            });
            let fault = match attempt {
                Ok(bound) => {
                    entries.extend(bound.into_iter().map(|bound| self.global(bound)));
                    break;
                }
                Err(fault) => fault,
            };
            let culprit = left.iter().rposition(|binding| {
                fault.at.is_some_and(|at| binding.pattern.at.start <= at.start)
            });
            let (pattern, reason) =
                (left.remove(culprit.unwrap_or(0)).pattern, self.excuse(fault)?);
            let names = pattern.variables();
            if names.is_empty() {
                self.report(
                    if matches!(&*pattern.kind, Form::Construct(path, _) if &*path.name == "()") {
                        "()"
                    } else {
                        "_"
                    },
                    pattern.at,
                    &reason,
                );
            }
            for name in names {
                self.report(&name, pattern.at, &reason);
                entries.push((
                    Space::Value,
                    name.clone(),
                    self.reported(Space::Value, &name, &Entry::skipped("")),
                ));
            }
        }
        Ok(entries)
    }

    fn global(&self, Bound { name, variable, ty }: Bound) -> (Space, Name, Entry) {
        let meaning = match library::operator(&name) {
            Some(operator) if self.draft.program.variables[variable].place.is_in_prelude() => {
                Meaning::Operator(variable, operator)
            }
            _ => Meaning::Variable(variable),
        };
        (Space::Value, name, Entry::Value(Value { scheme: ty, meaning }))
    }

    /// Runs `check` for what is inside a module of this name.
    pub(super) fn inside<T>(&mut self, name: &Name, check: impl FnOnce(&mut Self) -> T) -> T {
        self.modules.push(name.clone());
        let result = check(self);
        self.modules.pop();
        result
    }

    pub(in crate::ocaml::typing) fn module(&mut self, module: &tree::Module) -> Check<Module> {
        self.at(module.at, |this| match &*module.kind {
            ModuleForm::Path(path) => match this.scope.find(Space::Module, path) {
                Ok(Entry::Module(module, _)) => Ok(module.clone()),
                Ok(_) => unreachable!("only modules are in their space"),
                Err(unbound) => {
                    let library = Structure::unseen(
                        format!("the unknown module `{path}`"),
                        this.unseen(unbound)?,
                    );
                    Ok(Module::Structure(Arc::new(library)))
                }
            },
            ModuleForm::Structure(items) => Ok(Module::Structure(Arc::new(
                this.scoped(|this| this.items(items, Role::Defines))?,
            ))),
            ModuleForm::Functor(parameter, body) => this.written_functor(parameter, body),
            ModuleForm::Apply(functor, argument) => {
                this.application_of(functor, argument, module.path_text())
            }
            ModuleForm::Sealed(inner, signature) => {
                let first = matches!(*inner.kind, ModuleForm::Structure(_))
                    .then(|| this.draft.program.constructors.next_id());
                let inner = this.module(inner)?;
                this.seal(&inner, signature, first, signature.at)
            }
            ModuleForm::Within(outer, name) => match this.member_of(outer, Space::Module, name)? {
                Entry::Module(module, _) => Ok(module),
                _ => unreachable!("only modules are in their space"),
            },
            ModuleForm::Outside(feature) | ModuleForm::Unseen(feature) => {
                Err(Fault::uses(module.at, feature))
            }
        })
    }

    pub(in crate::ocaml::typing) fn structure_of(
        &mut self,
        module: &tree::Module,
    ) -> Check<Arc<Structure>> {
        match self.module(module)? {
            Module::Structure(structure) => Ok(structure),
            Module::Functor(_) => Err(not_applied("this", module.at)),
        }
    }
}
