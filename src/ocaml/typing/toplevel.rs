//! The way in: files, phrases, queries, and patterns about outcomes.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::build::is_value;
use super::checker::{Annotations, Checker, SetTypes, Sets, World};
use super::exports::{Export, MAX_NAMES, Maker, parameters};
use super::fault::{Check, Fault};
use super::library::module_entry;
use super::lower::Lowering;
use super::prelude::PRELUDE;
use super::print::{Printer, value_name};
use super::project::Files;
use super::scope::{Entry, Meaning, Module, Skipped, Structure, Value};
use super::types::{DeclarationId, Level, Ty};
use crate::Budget;
use crate::ocaml::core::{
    ConstructorId, DataId, Expression, Outcomes, Place, Program, SourceId, Type, VariableId,
};
use crate::ocaml::project::Project;
use crate::ocaml::stack::with_room;
use crate::ocaml::syntax::tree::{self, Definition, Location, Name, Space, Term};
use crate::ocaml::syntax::{read_file, read_outcome, read_phrase};
use crate::syntax::SyntaxError;

/// The file that `Match_failure` gives for a phrase.
const PHRASES: &str = "//toplevel//";

/// A program and the names in scope at its end. A call that fails leaves it as it was.
#[derive(Clone, Debug)]
pub(crate) struct Toplevel {
    world: Arc<World>,
}

/// What a file or a phrase added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loaded {
    /// Each item as the toplevel prints it: `val f : int -> int = <fun>`, `type t = A | B`.
    pub(crate) items: Vec<Item>,
    /// The values that can now be named, those in modules too: `f`, `Heap.insert`.
    pub(crate) defined: Vec<String>,
    pub(crate) skipped: Vec<Skipped>,
    /// How many groups the program had before.
    pub(crate) earlier_groups: usize,
    /// How many sources it had.
    pub(crate) first_source: usize,
    /// The modules of a project.
    pub(crate) modules: Vec<String>,
    /// The libraries that it names, and that we cannot see.
    pub(crate) libraries: Vec<Arc<str>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) text: String,
    /// For a value that is no function, the text lacks ` = VALUE`: this is what to evaluate, and
    /// its type as the user sees it.
    pub(crate) value: Option<(VariableId, Type)>,
}

/// An expression, maybe with sets in it.
#[derive(Clone, Debug)]
pub(crate) struct Query {
    pub(crate) expression: Expression,
    /// Its type as the user sees it: parts may be hidden.
    pub(crate) ty: Type,
    /// That type as the toplevel prints it.
    pub(crate) type_text: String,
    /// If it is a function, what stands before each of its arguments, such as `~key:`.
    pub(crate) labels: Vec<String>,
    /// The unbound names that were taken as atoms.
    pub(crate) atoms: Vec<Arc<str>>,
    pub(crate) has_sets: bool,
    /// The text, cut at each outermost set. To write a call, put a value in brackets in each gap:
    /// the gaps are in the order of the places of the sets.
    pub(crate) around_sets: Vec<String>,
    /// The text of each member of a set, by the place of its expression.
    pub(crate) members: Vec<(Place, String)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Phrase {
    Definitions(Loaded),
    Expression(Query),
}

/// Each module may hold the one before it, so freeing them recurses as far as the text is long.
impl Drop for Toplevel {
    fn drop(&mut self) {
        if let Some(world) = Arc::get_mut(&mut self.world).map(std::mem::take) {
            with_room(|| drop(world));
        }
    }
}

impl Toplevel {
    /// The prelude alone.
    pub(crate) fn new() -> Self {
        Self { world: PRELUDE.clone() }
    }

    pub(crate) fn program(&self) -> &Program {
        &self.world.draft.program
    }

    /// Reads a new source in a copy of the world, which is kept if all goes well.
    fn extend<'a, T: Send>(
        &mut self,
        name: &str,
        budget: &'a mut Budget,
        read: impl FnOnce(&mut Checker<'a>, SourceId) -> Result<T, SyntaxError> + Send,
    ) -> Result<T, SyntaxError> {
        with_room(|| {
            let mut checker = Checker::new(World::clone(&self.world), budget);
            let source = checker.draft.program.sources.push(name.into());
            let result = read(&mut checker, source)?;
            self.world = Arc::new(checker.into_world());
            Ok(result)
        })
    }

    /// Adds the definitions of a file. `Match_failure` gives `name` as the file's.
    pub(crate) fn load(
        &mut self,
        name: &str,
        text: &str,
        budget: &mut Budget,
    ) -> Result<Loaded, SyntaxError> {
        self.extend(name, budget, |checker, source| {
            let items = read_file(text, source, checker.budget)?;
            Ok(definitions(checker, &items)?)
        })
    }

    /// Adds the files of a project. The places of errors are in its whole text.
    pub(crate) fn load_project(
        &mut self,
        project: &Project,
        budget: &mut Budget,
    ) -> Result<Loaded, SyntaxError> {
        let name = Some(&*project.files[0].path).filter(|it| !it.is_empty()).unwrap_or(PHRASES);
        self.extend(name, budget, |checker, source| {
            let (files, earlier_groups) =
                (Files::read(project, source, checker)?, checker.draft.program.group_count());
            let loaded = match project.is_script {
                true => files.spliced(&[0], checker).and_then(|items| definitions(checker, &items)),
                false => files.modules(checker).map(|top| Loaded {
                    modules: top.visible().map(|it| it.1.to_string()).collect(),
                    ..summary(checker, &top, earlier_groups)
                }),
            };
            loaded.map_err(|fault| files.error(fault))
        })
    }

    /// Reads two files that know nothing of each other: the first as the module `name`, and the second as
    /// `load` does. Types with the same constructors count as one. An error comes with its file's position.
    pub(crate) fn load_pair(
        &mut self,
        name: &str,
        files: [(&str, &str); 2],
        budget: &mut Budget,
    ) -> Result<[Loaded; 2], (usize, SyntaxError)> {
        let first_new = self.world.types.declarations.len();
        let (module, first) = self
            .extend(files[0].0, budget, |checker, source| {
                let items = read_file(files[0].1, source, checker.budget)?;
                let module = checker.scoped(|this| this.top_items(&items))?;
                checker.draft.finish([], &checker.types, checker.budget)?;
                Ok((module.clone(), summary(checker, &module, 0)))
            })
            .map_err(|it| (0, it))?;
        let second = self.extend(files[1].0, budget, |checker, source| {
            let own = checker.types.declarations.ids_from(first_new);
            checker.twins = own.filter(|id| !checker.types[*id].constructors.is_empty()).collect();
            let items = read_file(files[1].1, source, checker.budget)?;
            let loaded = definitions(checker, &items)?;
            let mut beside = Structure::default();
            beside.is_standard = true;
            beside.add(Space::Module, name.into(), module_entry(module));
            checker.scope.open(Arc::new(beside));
            Ok(loaded)
        });
        Ok([first, second.map_err(|it| (1, it))?])
    }

    /// The functions in scope that the program defines, and what is skipped among its values.
    pub(crate) fn exports(&self) -> Vec<Export> {
        self.world.exports()
    }

    /// The values that give a hidden type, and whether its module has no other way to hand one out.
    pub(crate) fn makers(&self, data: DataId) -> (Vec<Maker>, bool) {
        self.world.makers(data)
    }

    /// Adds definitions, or types an expression. The final `;;` may be left out.
    pub(crate) fn phrase(
        &mut self,
        text: &str,
        sets: SetTypes,
        budget: &mut Budget,
    ) -> Result<Phrase, SyntaxError> {
        self.extend(PHRASES, budget, |checker, source| {
            let items = read_phrase(text, source, checker.budget)?;
            Ok(match lone_expression(&items) {
                Some(expression) => Phrase::Expression(query(checker, expression, text, sets)?),
                None => Phrase::Definitions(definitions(checker, &items)?),
            })
        })
    }

    /// Types an expression. A type variable in the type of a `_` becomes `int`.
    pub(crate) fn query(
        &mut self,
        text: &str,
        sets: SetTypes,
        budget: &mut Budget,
    ) -> Result<Query, SyntaxError> {
        self.extend(PHRASES, budget, |checker, source| {
            let items = read_phrase(text, source, checker.budget)?;
            Ok(query(checker, only_expression(&items)?, text, sets)?)
        })
    }

    /// The unbound names in a boolean expression, in order. None may be a function or a constructor.
    pub(crate) fn free_variables(
        mut self,
        text: &str,
        sets: SetTypes,
        budget: &mut Budget,
    ) -> Result<Vec<Name>, SyntaxError> {
        self.extend(PHRASES, budget, |checker, source| {
            let items = read_phrase(text, source, checker.budget)?;
            let expression = only_expression(&items)?;
            begin_sets(checker, sets, false);
            checker.sets.iter_mut().for_each(|it| it.has_free_variables = true);
            let ty = checker.infer(expression)?.1;
            checker.expect(&ty, &DeclarationId::BOOL.plain(), expression.at)?;
            let (sets, mut names) =
                (checker.sets.take().expect("the sets were begun"), IndexSet::new());
            if let Some(at) = sets.locations.first() {
                return Err(SyntaxError::new(at.span(), "a lemma has no sets")
                    .with_help("a free variable stands for any value"));
            }
            for (name, ty, unbound) in sets.atoms {
                if name.starts_with(char::is_uppercase)
                    || matches!(checker.types.head(&ty), Ty::Arrow(..))
                {
                    return Err(unbound.into());
                }
                names.insert(name);
            }
            Ok(Vec::from_iter(names))
        })
    }

    /// Types a pattern about the outcome of a query whose [`Query::ty`] is `ty`.
    pub(crate) fn outcomes(
        &mut self,
        text: &str,
        ty: &Type,
        sets: SetTypes,
        budget: &mut Budget,
    ) -> Result<Outcomes, SyntaxError> {
        self.extend(PHRASES, budget, |checker, source| {
            let pattern = read_outcome(text, source, checker.budget)?;
            let ty = checker.raise(ty, Level::INSTANCE, &mut FxHashMap::default());
            begin_sets(checker, sets, true);
            let mut outcomes = checker.outcomes(&pattern, &ty)?;
            let sets = outcomes.values.iter_mut().chain(&mut outcomes.exceptions);
            checker.draft.finish(sets, &checker.types, checker.budget)?;
            Ok(outcomes)
        })
    }

    /// The modules to write before a constructor, or before a record's first field: `Heap.`, or
    /// nothing if it is in scope.
    pub(crate) fn qualifier(&self, constructor: ConstructorId) -> String {
        let World { draft, types, scope, .. } = &*self.world;
        let own = &draft.program.constructors[constructor];
        let is_it = |id: DeclarationId, position: usize| {
            types[id].constructors.get(position).is_some_and(|variant| variant.id == constructor)
        };
        let prefix =
            |modules: &[Name]| modules.iter().flat_map(|module| [&**module, "."]).collect();
        if own.data == DataId::EXN {
            // The toplevel names an exception by where it was defined.
            return draft.homes.get(&constructor).map_or(String::new(), |modules| prefix(modules));
        }
        let (space, name) = match &own.fields {
            Some(fields) if own.is_record => (Space::Field, &fields[0]),
            _ => (Space::Constructor, &own.name),
        };
        let leads_here = |modules: &[Name]| match scope.get(space, modules, name) {
            Some(Entry::Constructor(id, position)) => is_it(*id, *position),
            Some(Entry::Field(id)) => is_it(*id, 0),
            _ => false,
        };
        let home = &types[draft.owners[own.data]].modules;
        if let Some(modules) =
            (0..=home.len()).rev().map(|start| &home[start..]).find(|modules| leads_here(modules))
        {
            return prefix(modules);
        }
        // Its own module may be out of reach, and another may include it.
        let others = scope
            .entries()
            .filter(|entry| entry.0 == Space::Module)
            .map(|entry| std::slice::from_ref(&entry.1));
        prefix(
            others.filter(|_| !home.is_empty()).find(|modules| leads_here(modules)).unwrap_or(home),
        )
    }

    /// Whether a value of this name is in scope, though it may be skipped.
    pub(crate) fn has_value(&self, name: &str) -> bool {
        self.world.scope.get(Space::Value, &[], &name.into()).is_some()
    }

    /// The values, constructors and modules in scope, for completion: `map`, `List.map`.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names = IndexSet::new();
        let entries = self
            .world
            .scope
            .entries()
            .filter(|entry| !matches!(&*entry.1, "Stdlib" | "Pervasives"));
        list_names(
            entries.collect(),
            &[Space::Value, Space::Constructor, Space::Module],
            &mut names,
        );
        names
            .into_iter()
            .filter(|name| name.ends_with(|c: char| c.is_alphanumeric() || c == '\'' || c == '_'))
            .collect()
    }
}

/// Lists the names of some kinds that are not skipped, those inside structures too.
fn list_names(entries: Vec<&(Space, Name, Entry)>, spaces: &[Space], names: &mut IndexSet<String>) {
    let mut pending: Vec<_> =
        entries.into_iter().rev().map(|entry| (String::new(), entry)).collect();
    for _ in 0..MAX_NAMES {
        let Some((prefix, (space, name, entry))) = pending.pop() else { return };
        if spaces.contains(space) && !matches!(entry, Entry::Skipped(_)) {
            names.insert(if prefix.is_empty() {
                name.to_string()
            } else {
                format!("{prefix}{}", value_name(name))
            });
        }
        if let Entry::Module(Module::Structure(structure), _) = entry {
            let start = pending.len();
            pending.extend(structure.visible().map(|inner| (format!("{prefix}{name}."), inner)));
            pending[start..].reverse();
        }
    }
}

fn lone_expression(items: &[tree::Item]) -> Option<&tree::Expression> {
    let [item] = items else { return None };
    if let Definition::Expression(expression) = &*item.kind { Some(expression) } else { None }
}

fn only_expression(items: &[tree::Item]) -> Result<&tree::Expression, SyntaxError> {
    lone_expression(items).ok_or_else(|| {
        let span = items.last().map_or(0..0, |item| item.at.span());
        SyntaxError::new(span, "one expression is expected here")
            .with_help("`ocaml` takes definitions")
    })
}

/// Numbers the variables of a type that could not be generalised.
fn name_weak_variables(checker: &mut Checker, ty: &Ty) -> Check<()> {
    for variable in checker.types.resolve(ty)?.variables() {
        if !checker.types.is_generic(variable) && !checker.types.weak.contains(&variable) {
            checker.types.weak.push(variable);
        }
    }
    Ok(())
}

fn name_weak_variables_in(checker: &mut Checker, structure: &Structure) -> Check<()> {
    for (_, _, entry) in structure.entries() {
        checker.budget.tick()?;
        match entry {
            Entry::Value(value) => name_weak_variables(checker, &value.scheme)?,
            Entry::Module(Module::Structure(inner), None) => {
                checker.count_copies(inner.entries().len())?;
                name_weak_variables_in(checker, inner)?
            }
            _ => {}
        }
    }
    Ok(())
}

fn definitions(checker: &mut Checker, items: &[tree::Item]) -> Check<Loaded> {
    let earlier_groups = checker.draft.program.group_count();
    let structure = checker.top_items(items)?;
    checker.draft.finish([], &checker.types, checker.budget)?;
    if let Some(last) = items.last() {
        checker.at(last.at, |checker| name_weak_variables_in(checker, &structure))?;
    }
    let mut items = Vec::new();
    for (_, name, entry) in structure.entries() {
        let (mut after, mut value) = (None, None);
        if let Entry::Value(Value { scheme, meaning }) = entry {
            match (Lowering::shown(&checker.types, &[]).lower(scheme)?, meaning) {
                (Type::Arrow(..), _) => after = Some("<fun>"),
                (ty, Meaning::Variable(variable)) => value = Some((*variable, ty)),
                _ => after = Some("<abstr>"),
            }
        }
        let text = Printer::new(&checker.types, checker.scope.clone()).item(name, entry, after);
        checker.budget.spend(text.as_ref().map_or(0, String::len))?;
        items.extend(text.map(|text| Item { text, value }));
    }
    Ok(Loaded { items, ..summary(checker, &structure, earlier_groups) })
}

/// What a text has defined and skipped.
fn summary(checker: &mut Checker, structure: &Structure, earlier_groups: usize) -> Loaded {
    let mut defined = IndexSet::new();
    list_names(structure.visible().collect(), &[Space::Value], &mut defined);
    // The trial of a functor and its application may skip the same definition.
    let skipped: IndexSet<Skipped> = checker.skipped.drain(..).collect();
    Loaded {
        defined: Vec::from_iter(defined),
        skipped: Vec::from_iter(skipped),
        libraries: checker.libraries.iter().cloned().collect(),
        earlier_groups,
        first_source: checker.draft.first_source,
        ..Loaded::default()
    }
}

fn begin_sets<'a>(checker: &mut Checker<'a>, types: SetTypes<'a>, is_outcome: bool) {
    let level = Level::default().deeper();
    checker.level = level;
    checker.annotations = Annotations { variables: Vec::new(), level: Some(level) };
    let (holes, atoms, variables, locations, members) = Default::default();
    checker.sets = Some(Sets {
        types,
        is_outcome,
        has_free_variables: false,
        level,
        holes,
        atoms,
        variables,
        locations,
        members,
    });
}

fn query<'a>(
    checker: &mut Checker<'a>,
    written: &tree::Expression,
    text: &str,
    types: SetTypes<'a>,
) -> Check<Query> {
    begin_sets(checker, types, false);
    let (mut expression, ty) = checker.infer(written)?;
    let mut sets = checker.sets.take().expect("the sets were begun");
    // A lone name is more likely a slip than an atom.
    if matches!(*written.kind, Term::Variable(_) | Term::Construct(_, None))
        && let Some((.., unbound)) = sets.atoms.pop()
    {
        return Err(unbound);
    }
    let finish = |checker: &mut Checker| {
        let atoms = checker.settle(&mut sets)?;
        checker.types.generalise(
            &ty,
            Level::default(),
            is_value(&expression, &checker.draft.program),
        )?;
        checker.draft.finish([&mut expression], &checker.types, checker.budget)?;
        name_weak_variables(checker, &ty)?;
        Ok::<_, Fault>((atoms, Lowering::shown(&checker.types, &[]).lower(&ty)?))
    };
    let (atoms, shown) = checker.at(written.at, finish)?;
    let calls = if let Term::Restricted(calls, _) = &*written.kind { calls } else { written };
    let around_sets = cut(text, calls.at, sets.locations);
    let members =
        sets.members.iter().map(|(place, at)| (*place, text[at.span()].to_owned())).collect();
    Ok(Query {
        members,
        expression,
        ty: shown,
        type_text: checker.printer().ty(&ty),
        labels: parameters(&ty, &checker.types).0.into_iter().map(|it| it.0).collect(),
        atoms,
        has_sets: around_sets.len() > 1,
        around_sets,
    })
}

/// The text of an expression, without its outermost sets.
fn cut(text: &str, whole: Location, mut sets: Vec<Location>) -> Vec<String> {
    sets.sort_by_key(|set| (set.start, std::cmp::Reverse(set.end)));
    // The `_` that stands for a set at either end is narrower than the set.
    let mut start = sets.first().map_or(whole.start, |set| set.start.min(whole.start));
    let mut pieces = Vec::new();
    for set in sets {
        if set.start >= start {
            pieces.push(text[start..set.start].to_owned());
            start = set.end;
        }
    }
    pieces.push(text.get(start..whole.end).unwrap_or_default().to_owned());
    pieces
}
