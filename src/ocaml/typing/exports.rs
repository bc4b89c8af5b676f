//! The functions that a program offers, by the paths that lead to them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::World;
use super::lower::Lowering;
use super::print::value_name;
use super::scope::{Entry, Meaning, Module, Skipped, Structure, Value};
use super::types::{Ty, Types};
use crate::ocaml::core::{DataId, Type, VariableId};
use crate::ocaml::syntax::tree::{Label, Name, Space};

/// The most names to list. Modules that hold each other twice over have exponentially many.
pub(super) const MAX_NAMES: usize = 100_000;

pub(crate) enum Export {
    Function {
        /// The name has its modules.
        name: String,
        variable: VariableId,
        /// What stands before each of its arguments, such as `~key:`.
        labels: Vec<String>,
    },
    Skipped(Skipped),
}

/// A value of a module from which values of its hidden type may come.
pub(crate) struct Maker {
    pub name: String,
    pub variable: VariableId,
    /// Each parameter with what stands before its argument.
    pub parameters: Vec<(String, Type)>,
    pub result: Type,
}

/// The parameters of a function, each with what stands before its argument, and its result.
pub(super) fn parameters(ty: &Ty, types: &Types) -> (Vec<(String, Ty)>, Ty) {
    let (mut all, mut result) = (Vec::new(), ty.clone());
    while let Ty::Arrow(label, from, to) = types.head(&result) {
        let label = match label {
            Label::None => String::new(),
            Label::Required(name) => format!("~{name}:"),
            Label::Optional(name) => format!("?{name}:"),
        };
        all.push((label, Ty::clone(&from)));
        result = Ty::clone(&to);
    }
    (all, result)
}

/// The values and the modules among some entries and in the structures there, with their paths. A
/// structure that has two names is listed under the first.
fn members<'a>(
    entries: impl Iterator<Item = &'a (Space, Name, Entry)>,
    prefix: String,
) -> Vec<(String, &'a Entry)> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = Vec::from_iter(entries.map(|it| (prefix.clone(), it)));
    // An alias waits until all the modules beside it have been listed.
    pending.sort_by_key(|it| matches!(it.1.2, Entry::Module(_, Some(_))));
    pending.reverse();
    while let Some((prefix, (space, name, entry))) =
        pending.pop().filter(|_| found.len() < MAX_NAMES)
    {
        match entry {
            Entry::Module(Module::Structure(inner), alias) if seen.insert(Arc::as_ptr(inner)) => {
                let inner =
                    Vec::from_iter(inner.visible().map(|it| (format!("{prefix}{name}."), it)));
                let (aliases, own): (Vec<_>, Vec<_>) = inner
                    .into_iter()
                    .rev()
                    .partition(|it| alias.is_none() && matches!(it.1.2, Entry::Module(_, Some(_))));
                pending.splice(0..0, aliases);
                pending.extend(own);
            }
            _ if matches!(space, Space::Value | Space::Module) => {
                found.push((format!("{prefix}{}", value_name(name)), entry))
            }
            _ => {}
        }
    }
    found
}

fn variable_of(value: &Value) -> Option<VariableId> {
    match value.meaning {
        Meaning::Variable(variable) | Meaning::Operator(variable, _) => Some(variable),
        _ => None,
    }
}

impl World {
    /// The functions in scope that the program defines, and what is skipped among its values.
    pub(super) fn exports(&self) -> Vec<Export> {
        let (program, mut seen, mut seen_skips) =
            (&self.draft.program, FxHashMap::<_, Vec<Ty>>::default(), FxHashSet::default());
        let export = |(name, entry): (String, &Entry)| {
            let skipped = match entry {
                Entry::Value(value) => {
                    let labels = Vec::from_iter(
                        parameters(&value.scheme, &self.types).0.into_iter().map(|it| it.0),
                    );
                    // Under another type, the same function may be given other values.
                    let is_own = |&id: &VariableId| {
                        let types = seen.entry(id).or_default();
                        let is_new = !types.contains(&value.scheme);
                        types.extend(is_new.then(|| value.scheme.clone()));
                        is_new && !labels.is_empty() && !program.variables[id].place.is_in_prelude()
                    };
                    return variable_of(value).filter(is_own).map(|variable| Export::Function {
                        name,
                        variable,
                        labels,
                    });
                }
                Entry::Skipped(skip) => Skipped::clone(skip.origin.as_ref()?),
                Entry::Module(Module::Functor(functor), _)
                    if !functor.parameter.signature.at.place.is_in_prelude() =>
                {
                    let place = functor.parameter.signature.at.place;
                    let reason =
                        "it is a functor, whose functions are audited where it is applied".into();
                    Skipped {
                        name: String::new(),
                        file: program.sources[place.source].clone(),
                        line: place.line as usize,
                        reason,
                    }
                }
                _ => return None,
            };
            seen_skips
                .insert(skipped.clone())
                .then_some(Export::Skipped(Skipped { name, ..skipped }))
        };
        members(self.scope.own_entries(), String::new()).into_iter().filter_map(export).collect()
    }

    /// The values that give a hidden type, and whether the module has no other way to hand one out.
    pub(super) fn makers(&self, data: DataId) -> (Vec<Maker>, bool) {
        let (program, mut makers) = (&self.draft.program, Vec::new());
        let has = |ty: &Type| program.holds_data(ty, data);
        let lower = |ty: &Ty| Lowering::shown(&self.types, &[]).lower(ty).ok();
        let Some((sealed, prefix)) =
            self.draft.seals.get(&data).and_then(|it| Some((it, self.path_to(it)?)))
        else {
            return (makers, false);
        };
        // An exception of the module, or of one inside it, can carry a value out.
        let (mut declared, mut pending, mut seen) =
            (Vec::new(), vec![sealed], FxHashSet::default());
        while let Some(structure) = pending.pop() {
            for (_, _, entry) in structure.visible() {
                match entry {
                    Entry::Constructor(id, _) => declared.push(*id),
                    Entry::Module(Module::Structure(inner), _)
                        if seen.insert(Arc::as_ptr(inner)) =>
                    {
                        pending.push(inner)
                    }
                    _ => {}
                }
            }
        }
        let is_exception = |&id: &_| {
            self.types
                .is(&Ty::Named(id, self.types[id].own_arguments()), self.draft.owners[DataId::EXN])
        };
        let mut thrown = declared
            .into_iter()
            .filter(is_exception)
            .flat_map(|id| &self.types[id].constructors[0].arguments);
        let mut is_whole = !thrown.any(|it| lower(it).is_none_or(|it| has(&it)));
        for (name, entry) in members(sealed.visible(), prefix) {
            let Entry::Value(value) = entry else {
                is_whole &= matches!(entry, Entry::Module(Module::Structure(_), _));
                continue;
            };
            let (given, result) = parameters(&value.scheme, &self.types);
            let given: Option<Vec<_>> =
                given.into_iter().map(|(label, ty)| Some((label, lower(&ty)?))).collect();
            match (variable_of(value), given.zip(lower(&result))) {
                (Some(variable), Some((parameters, result))) => {
                    makers.push(Maker { name, variable, parameters, result })
                }
                (_, types) => is_whole &= types.is_some_and(|it| !has(&it.1)),
            }
        }
        (makers, is_whole)
    }

    /// The modules to write before the names of a structure, if it is still in reach.
    fn path_to(&self, sealed: &Structure) -> Option<String> {
        let (last, outer) = sealed.modules.split_last()?;
        let wrapped = Vec::from_iter(
            sealed
                .modules
                .get(..2)
                .map(|it| Name::from(it.join("__")))
                .into_iter()
                .chain(sealed.modules.iter().skip(2).cloned()),
        );
        let paths = [Some((last, outer)), wrapped.split_last(), Some((last, &[][..]))];
        paths.into_iter().flatten().find_map(|(last, outer)| {
            let Entry::Module(Module::Structure(found), _) =
                self.scope.get(Space::Module, outer, last)?
            else {
                return None;
            };
            let values = |it: &Structure| {
                Vec::from_iter(members(Structure::visible(it), String::new()).into_iter().map(
                    |(name, entry)| {
                        (
                            name,
                            if let Entry::Value(value) = entry { variable_of(value) } else { None },
                        )
                    },
                ))
            };
            (values(found) == values(sealed))
                .then(|| outer.iter().chain([last]).flat_map(|it| [&**it, "."]).collect())
        })
    }
}
