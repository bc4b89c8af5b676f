//! What names mean: modules, and the stack of those that are open.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fault::{Check, Fault};
use super::types::{DeclarationId, Ty};
use crate::ocaml::core::{Primitive, Raises, VariableId};
use crate::ocaml::syntax::tree::{self, Location, ModuleParameter, Name, PRELUDE, Path, Space};
use crate::syntax::closest;

/// A functor or a module type shares the scope that it was written in. To add a name after that, a
/// frame up to this size is copied, and a larger one gets a new frame on top: both stay cheap.
const MAX_COPIED: usize = 32;

#[derive(Clone, Debug)]
pub(super) enum Entry {
    Value(Value),
    /// A constructor is a position in a declaration. An exception is a declaration of its own.
    Constructor(DeclarationId, usize),
    Field(DeclarationId),
    Type(DeclarationId),
    /// The `a` of `fun (type a) -> …`.
    TypeVariable(Ty),
    /// A module that is an alias, as in `module L = List`, also has the path that it stands for.
    Module(Module, Option<Name>),
    Signature(Arc<Template>),
    Skipped(Skip),
}

impl Entry {
    pub(super) fn skipped(reason: impl Into<Arc<str>>) -> Self {
        Self::Skipped(Skip { reason: reason.into(), ..Skip::default() })
    }
}

/// What is known of a name whose definition is skipped.
#[derive(Clone, Debug, Default)]
pub(super) struct Skip {
    /// The reason to skip whatever uses it.
    pub(super) reason: Arc<str>,
    /// For a module or a module type, a structure that has its names. Their entries mean nothing.
    pub(super) outline: Option<Arc<Structure>>,
    /// The definition that was skipped, if it is one of the program.
    pub(super) origin: Option<Arc<Skipped>>,
    /// Whether its users are not skipped, but take it for an unknown that may raise anything.
    pub(super) is_unknown: bool,
}

/// A definition outside the subset.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Skipped {
    pub(crate) name: String,
    pub(crate) file: Arc<str>,
    pub(crate) line: usize,
    pub(crate) reason: String,
}

#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) scheme: Ty,
    pub(super) meaning: Meaning,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Variable(VariableId),
    Primitive(Primitive),
    /// A function of the prelude that means more when it is written with both its arguments.
    Operator(VariableId, Operator),
    /// The name stands for this function applied to `()`, which keeps a matched value polymorphic.
    Result(VariableId),
    /// The value is in a signature that no structure has met. An operator that meets it stays an
    /// operator only if the signature says `external`.
    Specified {
        is_external: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    And,
    Or,
    /// `@@`
    Apply,
    /// `|>`
    Pipe,
}

#[derive(Clone, Debug)]
pub(super) enum Module {
    Structure(Arc<Structure>),
    Functor(Arc<Functor>),
}

impl Module {
    /// Says which module type it prints as, if any.
    pub(super) fn name_signature(&mut self, name: Option<Name>) {
        match self {
            Self::Structure(structure) if structure.signature != name => {
                Arc::make_mut(structure).signature = name
            }
            Self::Functor(functor) if functor.signature != name => {
                Arc::make_mut(functor).signature = name
            }
            _ => {}
        }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Structure(a), Self::Structure(b)) => {
                Arc::ptr_eq(a.whole.as_ref().unwrap_or(a), b.whole.as_ref().unwrap_or(b))
            }
            (Self::Functor(a), Self::Functor(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

/// A functor stays text, and is typed anew for each argument.
#[derive(Clone, Debug)]
pub(super) struct Functor {
    pub(super) parameter: ModuleParameter,
    pub(super) body: Body,
    pub(super) scope: Scope,
    /// An argument that has just what the parameter asks for, and the result for it.
    pub(super) sample: (Module, Module),
    /// The name of its module type, if it prints as that.
    pub(super) signature: Option<Name>,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Written(tree::Module),
    /// The signature of the result, and the functor behind it once one has met it.
    Specified(tree::Signature, Option<Arc<Functor>>),
}

/// A module type stays text too: each use makes its own abstract types.
#[derive(Debug)]
pub(super) struct Template {
    pub(super) signature: tree::Signature,
    pub(super) scope: Scope,
    pub(super) sample: Module,
}

/// What a structure may hold besides its entries.
#[derive(Clone, Debug, Default)]
pub(super) enum Gaps {
    #[default]
    None,
    /// It is a module of the standard library, of which some release may have more.
    Library,
    /// It includes something that we cannot see, which has this name and may define any other.
    /// If that is a library, its names are unknown values, which may raise so.
    Unknown(Arc<str>, Hides, Option<Raises>),
}

/// The earlier names that an unknown module is taken to hide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hides {
    /// All but those that are in scope before any file.
    OwnNames,
    /// Also the standard values and modules.
    StandardValues,
    Everything,
}

impl Gaps {
    /// Adds the gaps of something that is included.
    pub(super) fn widen(&mut self, other: &Self) {
        match (&mut *self, other) {
            (_, Self::None) | (Self::Unknown(..), Self::Library) => {}
            (Self::Unknown(name, own, library), Self::Unknown(other, theirs, second)) => {
                if *own < *theirs {
                    (*name, *own) = (other.clone(), *theirs);
                }
                *library = library.take().zip(second.clone()).map(|both| match both {
                    (Raises::Assumed(one), Raises::Assumed(other)) => Raises::Assumed(
                        BTreeSet::from_iter([one, other].concat()).into_iter().collect(),
                    ),
                    _ => Raises::Anything,
                });
            }
            _ => *self = other.clone(),
        }
    }

    /// The reason to skip what uses an earlier name, if that may be hidden.
    pub(super) fn hiding(&self, space: Space, name: &str, is_standard: bool) -> Option<String> {
        let Self::Unknown(module, hides, _) = self else { return None };
        let least = match space {
            _ if !is_standard => Hides::OwnNames,
            Space::Value | Space::Module => Hides::StandardValues,
            _ => Hides::Everything,
        };
        (*hides >= least && name != PRELUDE)
            .then(|| format!("it uses `{name}`, which {module} may hide"))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Structure {
    entries: Vec<(Space, Name, Entry)>,
    latest: FxHashMap<(Space, Name), usize>,
    pub(super) gaps: Gaps,
    /// The name of its module type, if it prints as that.
    pub(super) signature: Option<Name>,
    /// Where it was written. A type of its own was declared there too, unlike one that it includes.
    pub(super) modules: Vec<Name>,
    /// The argument of a functor, if this is what the functor sees of it.
    pub(super) whole: Option<Arc<Structure>>,
    /// Whether it is in scope before any file.
    pub(super) is_standard: bool,
    /// The values that it has gained since OCaml 4.13, which hide no earlier ones.
    pub(super) newer: Vec<&'static str>,
}

impl Structure {
    /// A module that we cannot see, whose names are unknown values.
    pub(super) fn unseen(description: String, raises: Raises) -> Self {
        Self::new(Vec::new(), Gaps::Unknown(description.into(), Hides::OwnNames, Some(raises)))
    }

    pub(super) fn new(modules: Vec<Name>, gaps: Gaps) -> Self {
        Self { modules, gaps, ..Self::default() }
    }

    pub(super) fn add(&mut self, space: Space, name: Name, entry: Entry) {
        self.latest.insert((space, name.clone()), self.entries.len());
        self.entries.push((space, name, entry));
    }

    pub(super) fn get(&self, space: Space, name: &Name) -> Option<&Entry> {
        self.latest.get(&(space, name.clone())).map(|&position| &self.entries[position].2)
    }

    /// In the order of definition, with those that a later one hides.
    pub(super) fn entries(&self) -> &[(Space, Name, Entry)] {
        &self.entries
    }

    /// The entries that no later one hides. A hidden constructor or field is still of use.
    pub(super) fn visible(&self) -> impl Iterator<Item = &(Space, Name, Entry)> {
        self.entries.iter().enumerate().filter_map(|(position, entry @ (space, name, _))| {
            let is_latest = self.latest[&(*space, name.clone())] == position;
            ((is_latest && &**name != "_") || matches!(space, Space::Constructor | Space::Field))
                .then_some(entry)
        })
    }
}

/// The open structures, the innermost last. Names are added to that one.
#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    frames: Vec<Arc<Structure>>,
}

impl Scope {
    pub(super) fn depth(&self) -> usize {
        self.frames.len()
    }

    pub(super) fn enter(&mut self) {
        self.frames.push(Arc::default());
    }

    pub(super) fn leave_to(&mut self, depth: usize) {
        self.frames.truncate(depth);
    }

    pub(super) fn open(&mut self, structure: Arc<Structure>) {
        self.frames.push(structure);
        self.enter();
    }

    pub(super) fn add(&mut self, space: Space, name: Name, entry: Entry) {
        let is_costly =
            |top: &Arc<Structure>| Arc::strong_count(top) > 1 && top.entries.len() > MAX_COPIED;
        if self.frames.last().is_some_and(is_costly) {
            self.enter();
        }
        Arc::make_mut(self.frames.last_mut().expect("a frame was entered")).add(space, name, entry);
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &(Space, Name, Entry)> {
        self.frames.iter().flat_map(|frame| frame.visible()).filter(|entry| &*entry.1 != PRELUDE)
    }

    /// The entries that the program has brought into scope, and that no later ones hide.
    pub(super) fn own_entries(&self) -> impl Iterator<Item = &(Space, Name, Entry)> {
        let own =
            self.frames.iter().filter(|frame| !frame.is_standard).flat_map(|frame| frame.visible());
        own.filter(|(space, name, entry)| {
            latest(&self.frames, *space, name).is_some_and(|it| std::ptr::eq(it, entry))
        })
    }

    /// The structures in which to look for the last name of a path.
    fn frames_of(&self, path: &Path) -> Check<&[Arc<Structure>]> {
        let mut frames = &self.frames[..];
        // Within the prelude, its names are simply in scope.
        let is_passed =
            |name: &Name| &**name == PRELUDE && latest(&self.frames, Space::Module, name).is_none();
        for (count, name) in path.modules.iter().enumerate().filter(|it| !is_passed(it.1)) {
            let module =
                Path { modules: path.modules[..count].to_vec(), name: name.clone(), at: path.at };
            match find_in(frames, Space::Module, &module)? {
                Entry::Module(Module::Structure(structure), _) => {
                    frames = std::slice::from_ref(structure)
                }
                _ => return Err(not_applied(&module.to_string(), path.at)),
            }
        }
        Ok(frames)
    }

    /// Finds what a path means. An entry that is skipped gives a fault.
    pub(super) fn find(&self, space: Space, path: &Path) -> Check<&Entry> {
        find_in(self.frames_of(path)?, space, path)
    }

    /// The entry of a plain name, skipped or not. Without one, the gaps that may hold or hide it.
    pub(super) fn look_up(&self, space: Space, name: &Name) -> Result<&Entry, Gaps> {
        look_up(&self.frames, space, name)
    }

    /// Like `find`, but it spends no time on saying why there is none.
    pub(super) fn get(&self, space: Space, modules: &[Name], name: &Name) -> Option<&Entry> {
        let mut frames = &self.frames[..];
        for module in modules {
            let Entry::Module(Module::Structure(structure), _) =
                latest(frames, Space::Module, module)?
            else {
                return None;
            };
            frames = std::slice::from_ref(structure);
        }
        latest(frames, space, name)
    }

    /// All that a constructor or a field has meant, the latest first, as far as that is known.
    pub(super) fn meanings(&self, space: Space, path: &Path) -> Check<impl Iterator<Item = Entry>> {
        let frames = self.frames_of(path)?;
        let unknown = frames.iter().rposition(|frame| matches!(frame.gaps, Gaps::Unknown(..)));
        let entries = frames[unknown.unwrap_or(0)..].iter().flat_map(|frame| frame.entries()).rev();
        let entries = entries.filter(move |entry| entry.0 == space && entry.1 == path.name);
        let rest = unknown.map(|_| Entry::skipped(""));
        Ok(entries.map(|entry| entry.2.clone()).chain(rest))
    }
}

pub(super) fn not_applied(name: &str, at: Location) -> Fault {
    Fault::wrong(at, format!("{name} is a functor, and a structure is expected"))
        .with_help("apply it to a module first")
}

fn latest<'a>(frames: &'a [Arc<Structure>], space: Space, name: &Name) -> Option<&'a Entry> {
    frames.iter().rev().find_map(|frame| frame.get(space, name))
}

fn look_up<'a>(frames: &'a [Arc<Structure>], space: Space, name: &Name) -> Result<&'a Entry, Gaps> {
    let (mut gaps, mut newer) = (Gaps::None, None);
    for frame in frames.iter().rev() {
        match frame.get(space, name) {
            Some(_) if gaps.hiding(space, name, frame.is_standard).is_some() => break,
            Some(entry) if frame.newer.contains(&&**name) => newer = newer.or(Some(entry)),
            Some(entry) => return Ok(entry),
            None => gaps.widen(&frame.gaps),
        }
    }
    newer.ok_or(gaps)
}

pub(super) fn find_in<'a>(
    frames: &'a [Arc<Structure>],
    space: Space,
    path: &Path,
) -> Check<&'a Entry> {
    match look_up(frames, space, &path.name) {
        Ok(Entry::Skipped(skip)) => Err(Fault::outside(path.at, &*skip.reason)
            .unseen(skip.is_unknown.then_some(Raises::Anything))),
        Ok(entry) => Ok(entry),
        Err(gaps) => Err(unbound(frames, &gaps, space, path)),
    }
}

/// The modules of the standard library with the names that they have gained since OCaml 4.13.
pub(super) fn newer() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("../prelude/newer.txt").lines().filter_map(|line| line.split_once(" | "))
}

/// Whether some module of the standard library has gained this name since OCaml 4.13.
fn is_newer(name: &str) -> bool {
    newer().any(|(_, names)| names.split_whitespace().any(|newer| newer == name))
}

pub(super) fn noun(space: Space) -> &'static str {
    match space {
        Space::Value => "value",
        Space::Constructor => "constructor",
        Space::Field => "field",
        Space::Type => "type",
        Space::Module => "module",
        Space::Signature => "module type",
    }
}

/// An unbound name is an error, unless it may be defined in something that we do not have.
fn unbound(frames: &[Arc<Structure>], gaps: &Gaps, space: Space, path: &Path) -> Fault {
    let uses = |what: &str| Fault::uses(path.at, &format!("`{path}`, which {what}"));
    let is_library = space == Space::Module && path.modules.is_empty();
    let own = Raises::Assumed(vec![path.name.clone()]);
    if let Gaps::Unknown(module, _, library) = gaps {
        let library = match library {
            Some(Raises::Assumed(_)) if is_library => Some(own),
            other => other.clone(),
        };
        return match latest(frames, space, &path.name) {
            Some(_) => uses(&format!("{module} may hide")),
            None if path.modules.last().is_some_and(|last| **module == format!("`{last}`")) => {
                uses("is not in the prelude").unseen(library)
            }
            None => uses(&format!("may come from {module}")).unseen(library),
        };
    }
    let entries = frames.iter().flat_map(|frame| frame.entries());
    let near = closest(&path.name, entries.filter(|entry| entry.0 == space).map(|entry| &*entry.1));
    let is_opened =
        |frame: &Arc<Structure>| matches!(frame.gaps, Gaps::Library) && !frame.is_standard;
    if frames.iter().any(is_opened) && is_newer(&path.name) {
        return uses("only a newer release of OCaml may have").unseen(Some(Raises::Anything));
    } else if matches!(gaps, Gaps::Library) && near.is_none() && !path.modules.is_empty() {
        return uses("is not in the prelude").unseen(Some(Raises::Anything));
    }
    if is_library {
        // One letter away from a module in scope, a longer name is more likely a slip.
        let is_slip =
            path.name.len() > 3 && near.is_some_and(|it| strsim::osa_distance(it, &path.name) == 1);
        let hint = near.map_or(String::new(), |near| format!(" (did you mean `{near}`?)"));
        return Fault::uses(path.at, &format!("the unknown module `{path}`{hint}"))
            .unseen((!is_slip).then_some(own));
    }
    let fault = Fault::wrong(path.at, format!("unbound {} `{path}`", noun(space)));
    match near {
        Some(near) => fault.with_help(format!("did you mean `{near}`?")),
        None => fault,
    }
}
