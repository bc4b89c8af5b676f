//! Makes a module meet a signature.
//!
//! The signature's own types are first made equal to the module's, so that the values can be
//! compared. Sealing then turns those equations into secrets that only the core language knows.

use std::sync::Arc;

use super::outline::of_entry;
use crate::ocaml::core::{ConstructorId, DataId, Shape};
use crate::ocaml::syntax::tree::{Label, Location, Name, Signature, Space};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::lower::Lowering;
use crate::ocaml::typing::scope::{Entry, Gaps, Meaning, Module, Skip, Structure, Value, noun};
use crate::ocaml::typing::types::{DeclarationId, Level, Printing, Sort, Ty};

/// One meeting of a module and a signature.
struct Meeting {
    /// The first type that the signature made.
    first_new: DeclarationId,
    /// Its types that were made equal to the module's.
    linked: Vec<DeclarationId>,
    at: Location,
}

fn unlabelled(ty: &Ty) -> Ty {
    match ty.map(unlabelled) {
        Ty::Arrow(Label::Required(_), from, to) => Ty::Arrow(Label::None, from, to),
        other => other,
    }
}

impl Checker<'_> {
    /// The module with just what the signature shows. The constructors from `first_own` on can be seen
    /// only through it.
    pub(in crate::ocaml::typing) fn seal(
        &mut self,
        module: &Module,
        signature: &Signature,
        first_own: Option<ConstructorId>,
        at: Location,
    ) -> Check<Module> {
        let (sealed, meeting) = self.meet(module, signature, at)?;
        for &id in &meeting.linked {
            let declaration = self.types.declarations[id].clone();
            let Some(actual) = &declaration.manifest else { continue };
            self.types[id].printing = Printing::Matched;
            if declaration.sort == Sort::Abstract || declaration.is_private {
                let hidden = Shape::Hidden(
                    Lowering::shown(&self.types, &declaration.parameters).lower(actual)?,
                );
                let name = declaration
                    .modules
                    .iter()
                    .chain([&declaration.name])
                    .cloned()
                    .collect::<Vec<_>>()
                    .join(".");
                let data = self.draft.data(id, name.into(), hidden);
                if let Module::Structure(structure) = &sealed {
                    self.draft.seals.insert_mut(data, structure.clone());
                }
                let sealed = &mut self.types[id];
                (sealed.hidden, sealed.data) = (sealed.manifest.take(), Some(data));
            }
        }
        // `_` must not put into a constructor what only the module could.
        for id in self.declarations_from(meeting.first_new).filter(|_| first_own.is_some()) {
            let declaration = &self.types[id];
            let is_met =
                meeting.linked.contains(&id) && !declaration.is_skipped && !declaration.is_private;
            for variant in
                declaration.constructors.iter().filter(|it| is_met && Some(it.id) >= first_own)
            {
                let shown = variant
                    .arguments
                    .iter()
                    .map(|it| Lowering::shown(&self.types, &declaration.parameters).lower(it));
                Arc::make_mut(&mut self.draft.program.constructors[variant.id]).arguments =
                    shown.collect::<Result<_, _>>()?;
            }
        }
        Ok(sealed)
    }

    /// The module as a functor sees it: just the names of the signature, and types as they are.
    pub(super) fn restrict(
        &mut self,
        module: &Module,
        signature: &Signature,
        at: Location,
    ) -> Check<Module> {
        let (mut restricted, meeting) = self.meet(module, signature, at)?;
        if let (Module::Structure(part), Module::Structure(given)) = (&mut restricted, module) {
            Arc::make_mut(part).whole = Some(given.whole.as_ref().unwrap_or(given).clone());
        }
        for id in self.declarations_from(meeting.first_new) {
            if self.types[id].manifest.is_some() {
                self.types[id].printing = Printing::Expanded;
                self.find_weak_parameters(&[id]);
            }
        }
        Ok(restricted)
    }

    fn meet(
        &mut self,
        module: &Module,
        signature: &Signature,
        at: Location,
    ) -> Check<(Module, Meeting)> {
        let mut meeting =
            Meeting { first_new: self.types.declarations.next_id(), linked: Vec::new(), at };
        let wanted = self.signature(signature)?;
        self.copying(|this| {
            this.link_types(module, &wanted, &mut meeting)?;
            Ok((this.fill(module, &wanted, &meeting)?, meeting))
        })
    }

    fn link_types(&mut self, module: &Module, wanted: &Module, meeting: &mut Meeting) -> Check<()> {
        let (Module::Structure(module), Module::Structure(wanted)) = (module, wanted) else {
            return Ok(());
        };
        for (space, name, entry) in wanted.visible() {
            match (entry, module.get(*space, name)) {
                (Entry::Type(id), Some(Entry::Type(actual)))
                    if self.is_open(*id, meeting.first_new) =>
                {
                    let is_linked = self.equate(*id, *actual, meeting.first_new);
                    self.types[*id].is_linked = is_linked;
                    meeting.linked.extend(is_linked.then_some(*id));
                }
                (Entry::Type(id), Some(Entry::Skipped(Skip { is_unknown: true, .. })))
                    if self.is_open(*id, meeting.first_new)
                        && self.types[*id].sort == Sort::Abstract =>
                {
                    self.types[*id].manifest = Some(self.draft.owners[DataId::UNKNOWN].plain());
                    meeting.linked.push(*id);
                }
                (Entry::Module(wanted, _), Some(Entry::Module(inner, _))) => {
                    self.at(meeting.at, |this| this.link_types(inner, wanted, meeting))?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// What the signature asks for, with the meanings that the module gives it.
    fn fill(&mut self, module: &Module, wanted: &Module, meeting: &Meeting) -> Check<Module> {
        let (module, wanted) = match (module, wanted) {
            (Module::Structure(module), Module::Structure(wanted)) => (module, wanted),
            (Module::Functor(functor), Module::Functor(wanted)) => {
                return self.seal_functor(functor, wanted, meeting.at);
            }
            (Module::Functor(_), _) => {
                return Err(Fault::wrong(
                    meeting.at,
                    "the module is a functor, but the signature asks for a structure",
                ));
            }
            _ => {
                return Err(Fault::wrong(
                    meeting.at,
                    "the module is a structure, but the signature asks for a functor",
                ));
            }
        };
        let mut result = Structure::new(wanted.modules.clone(), wanted.gaps.clone());
        result.signature = wanted.signature.clone();
        for (space, name, entry) in wanted.visible() {
            let entry = match self
                .at(meeting.at, |this| this.fill_entry(*space, name, entry, module, meeting))
            {
                Ok(entry) => entry,
                Err(fault) => {
                    let reason = self.excuse(fault)?;
                    if let Entry::Type(id) = entry {
                        self.types[*id].is_skipped |= *id >= meeting.first_new;
                    }
                    match (entry, module.get(*space, name)) {
                        (_, Some(Entry::Skipped(skip))) => Entry::Skipped(Skip {
                            outline: of_entry(entry),
                            is_unknown: self.is_unknown(*space),
                            ..skip.clone()
                        }),
                        (Entry::Skipped(_), None) => entry.clone(),
                        _ => {
                            if !matches!(space, Space::Constructor | Space::Field) {
                                self.report(name, meeting.at, &reason);
                            }
                            self.reported(*space, name, entry)
                        }
                    }
                }
            };
            result.add(*space, name.clone(), entry);
        }
        Ok(Module::Structure(Arc::new(result)))
    }

    fn check_usable(&self, ty: &Ty, at: Location) -> Check<()> {
        if ty.contains(&|part| matches!(part, Ty::Named(id, _) if self.types[*id].is_skipped)) {
            return Err(Fault::outside(at, "the signature gives it a type that is skipped"));
        }
        Ok(())
    }

    fn fill_entry(
        &mut self,
        space: Space,
        name: &Name,
        wanted: &Entry,
        module: &Structure,
        meeting: &Meeting,
    ) -> Check<Entry> {
        let at = meeting.at;
        match wanted {
            Entry::Skipped(skip) => return Err(Fault::outside(at, &*skip.reason)),
            Entry::Value(value) => self.check_usable(&self.types.resolve(&value.scheme)?, at)?,
            Entry::Type(id) | Entry::Constructor(id, _) | Entry::Field(id) => {
                self.check_usable(&Ty::Named(*id, Arc::default()), at)?;
                self.contents(*id).try_for_each(|ty| self.check_usable(ty, at))?;
                if space != Space::Type && self.types[*id].sort != Sort::Exception {
                    return Ok(wanted.clone());
                }
            }
            Entry::TypeVariable(_) | Entry::Module(..) | Entry::Signature(_) => {}
        }
        let noun = if space == Space::Constructor { "exception" } else { noun(space) };
        let differs = || {
            Fault::wrong(at, format!("the module's {noun} `{name}` is not as the signature says"))
        };
        match (wanted, module.get(space, name)) {
            (Entry::Type(id), Some(Entry::Skipped(_))) if meeting.linked.contains(id) => {
                Ok(wanted.clone())
            }
            (_, Some(Entry::Skipped(skip))) => Err(Fault::outside(at, &*skip.reason)),
            (_, None) if matches!(module.gaps, Gaps::None) => Err(Fault::wrong(
                at,
                format!("the module lacks the {noun} `{name}`, which the signature asks for"),
            )),
            (_, None) => {
                Err(Fault::outside(at, "it comes from a module that we have only a part of"))
            }
            (Entry::Value(wanted), Some(Entry::Value(actual))) => {
                self.fill_value(name, wanted, actual, at).map(Entry::Value)
            }
            (Entry::Type(id), Some(Entry::Type(actual)))
            | (Entry::Constructor(id, _), Some(Entry::Constructor(actual, _))) => {
                if space == Space::Type && !self.equate(*id, *actual, meeting.first_new) {
                    return Err(differs());
                }
                if self.types[*id].sort != Sort::Abstract {
                    let actual = Ty::Named(*actual, self.types[*id].own_arguments());
                    let is_exception = |ty| matches!(ty, &Ty::Named(id, _) if self.types[id].sort == Sort::Exception);
                    let fits = space == Space::Type || is_exception(&actual);
                    let same = fits
                        .then(|| self.same_constructors(*id, &actual))
                        .flatten()
                        .ok_or_else(differs)?;
                    if *id >= meeting.first_new {
                        self.adopt_constructors(*id, &same);
                    }
                }
                Ok(wanted.clone())
            }
            (Entry::Module(wanted, alias), Some(Entry::Module(inner, _))) => Ok(Entry::Module(
                self.inside(name, |this| this.fill(inner, wanted, meeting))?,
                alias.clone(),
            )),
            _ => Ok(wanted.clone()),
        }
    }

    /// The type that is asked for must be an instance of the value's.
    fn fill_value(
        &mut self,
        name: &str,
        wanted: &Value,
        actual: &Value,
        at: Location,
    ) -> Check<Value> {
        // Resolved, it cannot take on abbreviations of the signature, which sealing may change.
        let instance =
            self.types.instantiate(&self.types.resolve(&actual.scheme)?, Level::INSTANCE)?;
        // Under `-nolabels`, as some libraries are built, an interface may add labels.
        let fits = self.types.unify(&instance, &wanted.scheme).is_ok()
            || self.is_project && {
                let [has, asked] = [&instance, &wanted.scheme]
                    .map(|it| self.types.resolve(it).map(|it| unlabelled(&it)));
                self.types.unify(&has?, &asked?).is_ok()
            };
        if !fits {
            let [has, asked] = [actual, wanted]
                .map(|value| self.printer().inside(&self.modules).ty(&value.scheme));
            return Err(Fault::wrong(
                at,
                format!("the module's `{name}` has type {has}, but the signature asks for {asked}"),
            ));
        }
        let meaning = match (actual.meaning, wanted.meaning) {
            (Meaning::Operator(variable, _), Meaning::Specified { is_external: false }) => {
                Meaning::Variable(variable)
            }
            (Meaning::Specified { .. }, specified @ Meaning::Specified { .. }) => specified,
            (other, _) => other,
        };
        Ok(Value { scheme: wanted.scheme.clone(), meaning })
    }
}
