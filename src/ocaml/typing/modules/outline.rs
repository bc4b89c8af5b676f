//! The names that a skipped module defines, as far as its source or its signature tells.
//!
//! Opening or including it must hide those. An outline is a structure of which only the names
//! count. It may have too many, and has a gap wherever it may have too few.

use std::sync::Arc;

use super::declare::{Entries, constructors_of};
use crate::ocaml::syntax::tree::{
    self, Bindings, Definition, Equal, Item, ModuleForm, ModuleParameter, Name, Path, Signature,
    SignatureForm, Space, TypeBody,
};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::Check;
use crate::ocaml::typing::scope::{Entry, Gaps, Hides, Module, Skip, Structure};

/// An outline gives the names of a module. A functor has the outline of its result.
pub(super) type Outline = Arc<Structure>;

fn unknown(description: &str, hides: Hides) -> Outline {
    Arc::new(Structure::new(Vec::new(), Gaps::Unknown(description.into(), hides, None)))
}

fn library(path: &Path) -> Outline {
    unknown(&format!("the unknown module `{path}`"), Hides::OwnNames)
}

fn of_module(mut module: &Module) -> Outline {
    loop {
        match module {
            Module::Structure(structure) => return structure.clone(),
            Module::Functor(functor) => module = &functor.sample.1,
        }
    }
}

/// The outline that an entry has, if it is a module or a module type.
pub(super) fn of_entry(entry: &Entry) -> Option<Outline> {
    match entry {
        Entry::Module(module, _) => Some(of_module(module)),
        Entry::Signature(template) => Some(of_module(&template.sample)),
        Entry::Skipped(skip) => skip.outline.clone(),
        _ => None,
    }
}

/// The outline of what a search for the last name of `path` has found.
fn of_found(found: Result<&Entry, Gaps>, path: &Path) -> Outline {
    match found {
        Ok(entry) => of_entry(entry).unwrap_or_else(|| library(path)),
        // The name may also mean one of the file's own modules, of which nothing is assumed.
        Err(Gaps::Unknown(_, hides, _)) => unknown(&format!("the skipped module `{path}`"), hides),
        Err(_) => library(path),
    }
}

fn member<'a>(outline: &'a Outline, space: Space, name: &Name) -> Result<&'a Entry, Gaps> {
    outline.get(space, name).ok_or_else(|| outline.gaps.clone())
}

fn outlined(outline: Option<Outline>) -> Entry {
    Entry::Skipped(Skip { outline, ..Skip::default() })
}

impl Checker<'_> {
    fn path_outline(&self, space: Space, path: &Path) -> Outline {
        let modules = path.modules.iter().map(|name| (Space::Module, name));
        let mut outline: Option<Outline> = None;
        for (space, name) in modules.chain([(space, &path.name)]) {
            outline = Some(match &outline {
                Some(outer) => of_found(member(outer, space, name), path),
                None => match (self.scope.look_up(space, name), self.scope.get(space, &[], name)) {
                    // It is the earlier one, or else one from the unknown module.
                    (Err(gaps), Some(earlier)) => {
                        let mut either = Arc::unwrap_or_clone(of_found(Ok(earlier), path));
                        either.gaps.widen(&gaps);
                        either.into()
                    }
                    (found, _) => of_found(found, path),
                },
            });
        }
        outline.expect("a path has a name")
    }

    fn module_outline(&mut self, module: &tree::Module) -> Check<Outline> {
        self.at(module.at, |this| match &*module.kind {
            ModuleForm::Path(path) => Ok(this.path_outline(Space::Module, path)),
            ModuleForm::Structure(items) => this.items_outline(items),
            ModuleForm::Functor(parameter, body) => {
                this.under(parameter, |this| this.module_outline(body))
            }
            ModuleForm::Apply(functor, _) => this.module_outline(functor),
            ModuleForm::Within(outer, path) => {
                Ok(of_found(member(&this.module_outline(outer)?, Space::Module, &path.name), path))
            }
            ModuleForm::Sealed(_, signature) => this.signature_outline(signature),
            ModuleForm::Unseen(feature) => Ok(unknown(feature, Hides::OwnNames)),
            ModuleForm::Outside(_) => Ok(unknown("a skipped module", Hides::Everything)),
        })
    }

    fn signature_outline(&mut self, signature: &Signature) -> Check<Outline> {
        let opaque = || unknown("a module with a skipped signature", Hides::Everything);
        self.at(signature.at, |this| match &*signature.kind {
            SignatureForm::Path(path) => Ok(this.path_outline(Space::Signature, path)),
            SignatureForm::Within(outer, path) => Ok(of_found(
                member(&this.module_outline(outer)?, Space::Signature, &path.name),
                path,
            )),
            SignatureForm::Items(items) => this.items_outline(items),
            SignatureForm::Functor(parameter, result) => {
                this.under(parameter, |this| this.signature_outline(result))
            }
            SignatureForm::With(inner, constraints) => {
                // `with module M = N` gives `M` all the names of `N`.
                let mut outline = Arc::unwrap_or_clone(this.signature_outline(inner)?);
                this.count_copies(outline.entries().len())?;
                for tree::Constraint { path, equal, .. } in constraints {
                    let (name, inner) = match (path.modules.first(), equal) {
                        (_, Equal::Type(..)) => continue,
                        (None, Equal::Module(other)) => (&path.name, this.module_outline(other)?),
                        (Some(outer), Equal::Module(_)) => (outer, opaque()),
                    };
                    outline.add(Space::Module, name.clone(), outlined(Some(inner)));
                }
                Ok(outline.into())
            }
            SignatureForm::Of(module) => this.module_outline(module),
            SignatureForm::Outside(_) => Ok(opaque()),
        })
    }

    fn under(
        &mut self,
        parameter: &ModuleParameter,
        body: impl FnOnce(&mut Self) -> Check<Outline>,
    ) -> Check<Outline> {
        let argument = outlined(Some(self.signature_outline(&parameter.signature)?));
        self.scoped(|this| {
            if let Some(name) = &parameter.name {
                this.scope.add(Space::Module, name.clone(), argument);
            }
            body(this)
        })
    }

    fn items_outline(&mut self, items: &[Item]) -> Check<Outline> {
        self.scoped(|this| {
            let mut outline = Structure::default();
            for item in items {
                let entries = match this.opened_outline(item)? {
                    Some(opened) if matches!(*item.kind, Definition::Open(_)) => {
                        this.scope.open(opened);
                        continue;
                    }
                    Some(included) => this.include(&included, &mut outline)?,
                    None => this.outlined_names(item)?,
                };
                this.add_entries(item, entries, &mut outline);
            }
            Ok(outline.into())
        })
    }

    /// The outline of what an item opens or includes, if it does either.
    pub(super) fn opened_outline(&mut self, item: &Item) -> Check<Option<Outline>> {
        match &*item.kind {
            Definition::Open(module) | Definition::Include(module) => {
                self.module_outline(module).map(Some)
            }
            Definition::IncludeSignature(signature) => self.signature_outline(signature).map(Some),
            Definition::Use { .. } => Ok(Some(unknown("another file", Hides::OwnNames))),
            _ => Ok(None),
        }
    }

    /// The names that an item binds, each with its outline if it has one.
    pub(super) fn outlined_names(&mut self, item: &Item) -> Check<Entries> {
        let outlines = match &*item.kind {
            Definition::Substitution(inner) => return self.outlined_names(inner),
            Definition::Module(_, module) => vec![self.module_outline(module)?],
            Definition::ModuleOfType(_, signature) | Definition::Signature(_, signature) => {
                vec![self.signature_outline(signature)?]
            }
            Definition::RecursiveModules(modules) => modules
                .iter()
                .map(|(_, signature)| self.signature_outline(signature))
                .collect::<Check<_>>()?,
            _ => Vec::new(),
        };
        let mut outlines = outlines.into_iter();
        let names = names_of(&item.kind).into_iter();
        Ok(names.map(|(space, name)| (space, name, outlined(outlines.next()))).collect())
    }
}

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
        Definition::RecursiveModules(modules) => {
            modules.iter().map(|(name, _)| (Space::Module, name.clone())).collect()
        }
        Definition::Derived(names) => {
            names.iter().map(|(space, name, _)| (*space, name.clone())).collect()
        }
        Definition::Substitution(item) => names_of(&item.kind),
        Definition::Let(Bindings { bindings, .. }) => {
            let names = bindings.iter().flat_map(|binding| binding.pattern.variables());
            names.map(|name| (Space::Value, name)).collect()
        }
        Definition::Expression(_) | Definition::Use { .. } => Vec::new(),
        Definition::Open(_) | Definition::Include(_) | Definition::IncludeSignature(_) => {
            Vec::new()
        }
    }
}
