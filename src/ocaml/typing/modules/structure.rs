//! Structures and their items, and the skipping of those outside the subset.

use std::sync::Arc;

use super::declare::{Entries, Role, constructors_of};
use crate::ocaml::core::Primitive;
use crate::ocaml::syntax::tree::{
    self, Bindings, Definition, Form, Item, Located, Location, ModuleForm, Name, Space, TypeBody,
};
use crate::ocaml::typing::checker::{Annotations, Bound, Checker, Skipped};
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::library;
use crate::ocaml::typing::scope::{
    Entry, Gaps, Meaning, Module, Structure, Template, Value, not_applied, noun,
};
use crate::ocaml::typing::types::Sort;

/// The names that an item binds, the one to report it by first.
fn names_of(definition: &Definition) -> Vec<(Space, Name)> {
    match definition {
        Definition::Value(name, _) | Definition::External(name, ..) => {
            vec![(Space::Value, name.clone())]
        }
        Definition::Types { declarations, .. } => {
            let mut names: Vec<_> =
                declarations.iter().map(|written| (Space::Type, written.name.clone())).collect();
            for written in declarations {
                match &written.body {
                    TypeBody::Record(record) => names.extend(
                        record.fields.iter().flatten().map(|field| (Space::Field, field.clone())),
                    ),
                    body => names.extend(
                        constructors_of(body)
                            .iter()
                            .map(|own| (Space::Constructor, own.name.clone())),
                    ),
                }
            }
            names
        }
        Definition::Exception(tree::ConstructorDeclaration { name, .. })
        | Definition::ExceptionAlias(name, _) => {
            vec![(Space::Constructor, name.clone())]
        }
        Definition::Module(name, _) | Definition::ModuleOfType(name, _) => {
            vec![(Space::Module, name.clone())]
        }
        Definition::Signature(name, _) => vec![(Space::Signature, name.clone())],
        Definition::Outside(_, names) => names.clone(),
        Definition::Let(_) | Definition::Expression(_) => Vec::new(),
        Definition::Open(_) | Definition::Include(_) | Definition::IncludeSignature(_) => {
            Vec::new()
        }
    }
}

/// `F(A.B)`, if the module is a path or an application of paths.
pub(super) fn path_text(module: &tree::Module) -> Option<String> {
    match &*module.kind {
        ModuleForm::Path(path) => Some(path.to_string()),
        ModuleForm::Apply(functor, argument) => {
            Some(format!("{}({})", path_text(functor)?, path_text(argument)?))
        }
        _ => None,
    }
}

impl Checker<'_> {
    /// Types the items of a file or a phrase. Their names stay in scope.
    pub(in crate::ocaml::typing) fn top_items(&mut self, items: &[Item]) -> Check<Structure> {
        self.items(items, Role::Defines)
    }

    pub(super) fn items(&mut self, items: &[Item], role: Role) -> Check<Structure> {
        let mut structure = Structure::new(self.modules.clone(), Gaps::None);
        for item in items {
            let entries = self.at(item.at, |this| {
                this.item(item, role, &mut structure.gaps).or_else(|fault| {
                    Ok(this.skip_item(item, role, &fault.reason()?, &mut structure.gaps))
                })
            })?;
            for (space, name, entry) in entries {
                self.scope.add(space, name.clone(), entry.clone());
                structure.add(space, name, entry);
            }
        }
        Ok(structure)
    }

    /// The item of `let open` or `let module`. If it is outside the subset, so is the expression.
    pub(in crate::ocaml::typing) fn local_item(&mut self, item: &Item) -> Check<()> {
        let skipped = self.skipped.len();
        let entries = self.at(item.at, |this| this.item(item, Role::Defines, &mut Gaps::None))?;
        // What is skipped here may have had an effect, on which the rest depends.
        if let Some(first) = self.skipped.drain(skipped..).next() {
            return Err(Fault::outside(item.at, first.reason));
        }
        for (space, name, entry) in entries {
            self.scope.add(space, name, entry);
        }
        Ok(())
    }

    pub(super) fn report(&mut self, name: &str, at: Location, reason: &str) {
        let at = self.here.filter(|here| here.place.source != at.place.source).unwrap_or(at);
        self.skipped.push(Skipped {
            name: self.qualified(name),
            line: at.place.line as usize,
            reason: reason.into(),
        });
    }

    /// The entry of a name whose definition is skipped.
    pub(super) fn skipped_entry(&self, space: Space, name: &str) -> Entry {
        let noun =
            if space == Space::Value { String::new() } else { format!("the {} ", noun(space)) };
        Entry::Skipped(format!("it uses {noun}`{}`, which is skipped", self.qualified(name)).into())
    }

    fn skip_item(&mut self, item: &Item, role: Role, reason: &str, gaps: &mut Gaps) -> Entries {
        let names = names_of(&item.kind);
        let (mut reported, mut reason) = (Vec::new(), reason.to_owned());
        let keyword = match &*item.kind {
            Definition::Open(module) => Some(("open", path_text(module))),
            Definition::Include(module) => Some(("include", path_text(module))),
            Definition::IncludeSignature(_) => Some(("include", None)),
            _ => None,
        };
        if let Some((keyword, path)) = keyword {
            let unknown = Structure::new(
                Vec::new(),
                Gaps::Unknown(path.as_deref().unwrap_or("one without a name").into()),
            );
            if keyword == "include" {
                *gaps = unknown.gaps.clone();
            }
            self.scope.open(Arc::new(unknown));
            reported.push(path.map_or(keyword.to_owned(), |path| format!("{keyword} {path}")));
            reason.push_str("; its names are taken to hide no others");
        } else if let Some((first, _)) = names.first() {
            reported.extend(
                names.iter().filter(|(space, _)| space == first).map(|(_, name)| name.to_string()),
            );
        } else {
            reported.push("_".into());
        }
        // A specification is reported if a structure meets it.
        for name in reported.iter().filter(|_| role == Role::Defines) {
            self.report(name, item.at, &reason);
        }
        let entry = |(space, name): (Space, Name)| match role {
            Role::Defines => (space, name.clone(), self.skipped_entry(space, &name)),
            Role::Specifies => (space, name, Entry::Skipped(reason.as_str().into())),
        };
        names.into_iter().map(entry).collect()
    }

    fn item(&mut self, item: &Item, role: Role, gaps: &mut Gaps) -> Check<Entries> {
        let at = item.at;
        let (space, name, entry) = match (&*item.kind, role) {
            (Definition::Let(bindings), Role::Defines) => return self.global_let(bindings),
            (Definition::Expression(value), Role::Defines) => {
                let binding = tree::Binding {
                    pattern: Located::new(at, Form::Any),
                    annotation: None,
                    value: value.clone(),
                };
                return self.global_let(&Bindings { is_recursive: false, bindings: vec![binding] });
            }
            (Definition::Value(name, ty) | Definition::External(name, ty, _), Role::Specifies) => (
                Space::Value,
                name,
                Entry::Value(Value { scheme: self.scheme(ty)?, meaning: Meaning::Specified }),
            ),
            (Definition::External(name, ty, symbol), Role::Defines) => {
                let primitive = Primitive::named(symbol).filter(|_| at.place.is_in_prelude());
                let meaning = Meaning::Primitive(
                    primitive.ok_or_else(|| Fault::outside(at, "it is an external function"))?,
                );
                (Space::Value, name, Entry::Value(Value { scheme: self.scheme(ty)?, meaning }))
            }
            (Definition::Types { is_recursive, declarations }, _) => {
                return self.type_definition(declarations, *is_recursive, role);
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
            (Definition::Include(module), Role::Defines) => {
                let structure = self.structure_of(module)?;
                return self.include(&structure, gaps);
            }
            (Definition::IncludeSignature(signature), Role::Specifies) => {
                match self.signature(signature)? {
                    Module::Structure(structure) => return self.include(&structure, gaps),
                    Module::Functor(_) => return Err(not_applied("this", signature.at)),
                }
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

    fn include(&mut self, structure: &Structure, gaps: &mut Gaps) -> Check<Entries> {
        self.budget.spend(structure.entries().len())?;
        if !matches!(structure.gaps, Gaps::None) {
            if matches!(gaps, Gaps::None | Gaps::Library) {
                *gaps = structure.gaps.clone();
            }
            self.scope.open(Arc::new(Structure::new(Vec::new(), structure.gaps.clone())));
        }
        Ok(structure.visible().cloned().collect())
    }

    /// Types a global `let`. Each binding that is outside the subset is skipped, and the others are tried again.
    fn global_let(&mut self, bindings: &Bindings) -> Check<Entries> {
        let (mut left, mut entries) = (bindings.bindings.clone(), Entries::new());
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
            let (pattern, reason) = (left.remove(culprit.unwrap_or(0)).pattern, fault.reason()?);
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
                entries.push((Space::Value, name.clone(), self.skipped_entry(Space::Value, &name)));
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

    pub(super) fn module(&mut self, module: &tree::Module) -> Check<Module> {
        self.at(module.at, |this| match &*module.kind {
            ModuleForm::Path(path) => match this.scope.find(Space::Module, path)? {
                Entry::Module(module, _) => Ok(module.clone()),
                _ => unreachable!("only modules are in their space"),
            },
            ModuleForm::Structure(items) => Ok(Module::Structure(Arc::new(
                this.scoped(|this| this.items(items, Role::Defines))?,
            ))),
            ModuleForm::Functor(parameter, body) => this.written_functor(parameter, body),
            ModuleForm::Apply(functor, argument) => {
                this.application_of(functor, argument, path_text(module))
            }
            ModuleForm::Sealed(inner, signature) => {
                let inner = this.module(inner)?;
                this.seal(&inner, signature, signature.at)
            }
            ModuleForm::Outside(feature) => Err(Fault::uses(module.at, feature)),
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
