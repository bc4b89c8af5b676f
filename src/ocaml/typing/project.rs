//! Types several files: each as a module of a project, or where `#use` puts it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::checker::Checker;
use super::fault::{Check, Fault};
use super::library::module_entry;
use super::scope::{Entry, Module, Structure};
use crate::id::{Id, IdVec};
use crate::ocaml::core::{Place, Raises, SourceId};
use crate::ocaml::project::{Layout, Project, Target, UnitId, module_name};
use crate::ocaml::syntax::tree::{
    Definition, Item, Located, Location, ModuleForm, Name, Path, SignatureForm, Space, Stub,
};
use crate::ocaml::syntax::{Unit, read_unit};
use crate::syntax::SyntaxError;

/// How deep `#use` may nest.
const MOST_NESTED: usize = 32;

/// The files of a project, as they were read.
pub(super) struct Files<'a> {
    project: &'a Project<'a>,
    /// The source of the first file. The others follow it.
    first: SourceId,
    units: Vec<Unit>,
}

impl<'a> Files<'a> {
    pub(super) fn read(
        project: &'a Project<'a>,
        first: SourceId,
        checker: &mut Checker,
    ) -> Result<Self, SyntaxError> {
        let mut files = Self { project, first, units: Vec::new() };
        project.files[1..]
            .iter()
            .for_each(|file| _ = checker.draft.program.sources.push(file.path.as_str().into()));
        for (position, file) in project.files.iter().enumerate() {
            let (source, is_interface) =
                (files.start(position).place.source, file.path.to_lowercase().ends_with(".mli"));
            let text =
                if std::path::Path::new(&file.path).ends_with("dune") { "" } else { file.text };
            files.units.push(
                read_unit(text, source, is_interface, checker.budget)
                    .map_err(|it| shifted(it, file.start))?,
            );
        }
        Ok(files)
    }

    /// Where a file begins.
    fn start(&self, position: usize) -> Location {
        Location {
            start: 0,
            end: 0,
            place: Place {
                source: SourceId::new(self.first.index() + position),
                line: 1,
                column: 0,
            },
        }
    }

    /// A fault in one of the files, as an error in the project's text.
    pub(super) fn error(&self, fault: Fault) -> SyntaxError {
        let position =
            fault.at.and_then(|at| at.place.source.index().checked_sub(self.first.index()));
        shifted(fault.into(), self.project.files[position.unwrap_or(0)].start)
    }

    /// The items of the last of some files that use each other, with those that it uses in their places.
    pub(super) fn spliced(&self, users: &[usize], checker: &mut Checker) -> Check<Vec<Item>> {
        let (own, mut items) = (users[users.len() - 1], Vec::new());
        for item in &self.units[own].items {
            checker.count_copies(1)?;
            let place_of = |path: String| self.project.files.iter().position(|it| it.path == path);
            let (Definition::Use { file, is_module }, from) =
                (&*item.kind, &self.project.files[own].path)
            else {
                items.push(item.clone());
                continue;
            };
            match Project::candidates(from, file).into_iter().find_map(place_of) {
                None => items.push(item.clone()),
                Some(used) if users.contains(&used) || users.len() > MOST_NESTED => {
                    return Err(Fault::wrong(item.at, "these files use each other without end")
                        .with_help("take out one `#use`"));
                }
                Some(used) if *is_module => {
                    let body =
                        ModuleForm::Structure(self.spliced(&[users, &[used]].concat(), checker)?);
                    let at = self.start(used);
                    items.push(Located::new(
                        at,
                        Definition::Module(module_name(file), Located::new(at, body)),
                    ));
                }
                Some(used) => items.extend(self.spliced(&[users, &[used]].concat(), checker)?),
            }
        }
        Ok(items)
    }

    /// Types each module, and brings them all into scope. Gives those that can be named.
    pub(super) fn modules(&self, checker: &mut Checker) -> Check<Structure> {
        let (layout, outer) = (Layout::of(self.project), checker.scope.clone());
        checker.is_project = true;
        let mentions = layout.units.as_slice().iter().map(|unit| {
            let files = unit.interface.into_iter().chain(unit.implementation);
            let opens = layout.groups[unit.group].opens.iter().map(|it| (it.clone(), false));
            let mut all =
                Vec::from_iter(files.flat_map(|it| self.units[it].mentions.clone()).chain(opens));
            all.sort_by_key(|it| !it.1);
            BTreeMap::from_iter(all)
        });
        let (mentions, mut typed): (IdVec<UnitId, _>, _) =
            (mentions.collect(), Typed { layout: &layout, modules: BTreeMap::new() });
        for unit in layout.order(&mentions) {
            let mut visible = Structure::default();
            visible.is_standard = true;
            for (name, &is_own) in &mentions[unit] {
                let entry = layout.resolve(unit, name).and_then(|it| {
                    typed.entry(it).or_else(|| {
                        (!is_own).then(|| {
                            Entry::skipped(format!(
                                "it uses `{name}`, which needs this module in turn"
                            ))
                        })
                    })
                });
                entry.into_iter().for_each(|entry| visible.add(Space::Module, name.clone(), entry));
            }
            checker.scope.open(Arc::new(visible));
            (checker.modules, checker.copies) = (layout.path(unit), 0);
            let module = self.module(&layout, unit, checker);
            (checker.scope, checker.modules) = (outer.clone(), Vec::new());
            typed.modules.insert(unit, module?);
            checker.draft.finish([], &checker.types, checker.budget)?;
            checker.is_lenient |= !checker.skipped.is_empty();
        }
        let [mut top, mut inner] = [(); 2].map(|()| Structure::default());
        layout.top.iter().for_each(|(name, &it)| {
            typed.entry(it).into_iter().for_each(|it| top.add(Space::Module, name.clone(), it))
        });
        for (&unit, module) in typed.modules.iter().filter(|it| layout.path(*it.0).len() > 1) {
            inner.add(Space::Module, layout.path(unit).join("__").into(), module.clone());
        }
        inner.is_standard = true;
        checker.scope.open(Arc::new(inner));
        checker.scope.open(Arc::new(top.clone()));
        // The last file that the user has named is opened, as if the others were its libraries.
        let last = self
            .project
            .roots
            .last()
            .filter(|root| self.project.files.iter().any(|it| it.path == **root));
        if let Some(Entry::Module(Module::Structure(last), _)) =
            last.and_then(|it| top.get(Space::Module, &module_name(it)))
        {
            checker.scope.open(last.clone());
        }
        Ok(top)
    }

    fn module(&self, layout: &Layout, id: UnitId, checker: &mut Checker) -> Check<Entry> {
        let unit = &layout.units[id];
        let (at, body) = match (unit.implementation, unit.interface) {
            (Some(file), _) => (self.start(file), self.units[file].items.clone()),
            (None, Some(file)) => (self.start(file), implemented(&self.units[file].items)),
            (None, None) => {
                return Ok(module_entry(Structure::unseen(
                    format!("the generated module `{}`", unit.name),
                    Raises::Anything,
                )));
            }
        };
        let opens = Vec::from_iter(
            layout.groups[unit.group].opens.iter().map(|name| Item::open(Path::plain(name, at))),
        );
        checker.top_items(&opens)?;
        let first = checker.draft.program.constructors.next_id();
        let mut module = checker.module(&Located::new(at, ModuleForm::Structure(body)))?;
        if let Some(file) = unit.interface.filter(|_| unit.implementation.is_some()) {
            let signature = Located::new(
                self.start(file),
                SignatureForm::Items(self.units[file].items.clone()),
            );
            module = checker.seal(&module, &signature, Some(first), signature.at)?;
        }
        Ok(Entry::Module(module, None))
    }
}

/// The modules that have been typed so far.
struct Typed<'a> {
    layout: &'a Layout,
    modules: BTreeMap<UnitId, Entry>,
}

impl Typed<'_> {
    fn entry(&self, target: Target) -> Option<Entry> {
        let group = match target {
            Target::Unit(unit) => return self.modules.get(&unit).cloned(),
            Target::Group(group) => &self.layout.groups[group],
        };
        let mut library = Structure::new(Vec::from_iter(group.wrapper.clone()), Default::default());
        for (name, unit) in &group.members {
            library.add(Space::Module, Name::clone(name), self.modules.get(unit)?.clone());
        }
        Some(module_entry(library))
    }
}

/// A structure for an interface that has none: each of its values is an `external`.
fn implemented(items: &[Item]) -> Vec<Item> {
    let implement = |item: &Item| match &*item.kind {
        Definition::Value(name, ty) => {
            Located::new(item.at, Definition::External(name.clone(), ty.clone(), Stub::default()))
        }
        Definition::ModuleOfType(name, signature) => {
            let body = match &*signature.kind {
                SignatureForm::Items(items) => ModuleForm::Structure(implemented(items)),
                _ => ModuleForm::Outside("a module that has only a signature"),
            };
            Located::new(
                item.at,
                Definition::Module(name.clone(), Located::new(signature.at, body)),
            )
        }
        _ => item.clone(),
    };
    items.iter().map(implement).collect()
}

fn shifted(mut error: SyntaxError, by: usize) -> SyntaxError {
    error.span = error.span.start + by..error.span.end + by;
    error
}
