//! Functors: their trial, and their application.

use std::sync::Arc;

use crate::id::Id;
use crate::ocaml::core::{DataId, Raises};
use crate::ocaml::syntax::tree::{self, Location, ModuleForm, ModuleParameter, Name, Path, Space};
use crate::ocaml::typing::checker::{Application, Checker};
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::scope::{
    Body, Entry, Functor, Gaps, Module, Structure, find_in, not_applied,
};
use crate::ocaml::typing::types::{DeclarationId, Printing, Sort};

fn name_of(parameter: &ModuleParameter) -> Name {
    parameter.name.clone().unwrap_or_else(|| "_".into())
}

impl Checker<'_> {
    pub(super) fn declarations_from(
        &self,
        first: DeclarationId,
    ) -> impl Iterator<Item = DeclarationId> + use<> {
        (first.index()..self.types.declarations.len()).map(DeclarationId::new)
    }

    /// Has the abbreviations from one on print as what they stand for, as nobody can name them.
    pub(in crate::ocaml::typing) fn expand_from(&mut self, first: DeclarationId) {
        for id in self.declarations_from(first) {
            if self.types[id].manifest.is_some() {
                self.types[id].printing = Printing::Expanded;
            }
        }
    }

    /// Types something for its errors and its signature, and throws its code away.
    pub(super) fn trial<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, first_new, applications) =
            (self.draft.mark(), self.types.declarations.next_id(), self.applications.len());
        let result = check(self);
        self.draft.go_back(mark);
        self.applications.truncate(applications);
        for id in self.declarations_from(first_new) {
            let declaration = &mut self.types[id];
            declaration.data = None;
            declaration.hidden.take_if(|_| declaration.sort != Sort::Inline);
        }
        result
    }

    pub(super) fn written_functor(
        &mut self,
        parameter: &ModuleParameter,
        body: &tree::Module,
    ) -> Check<Module> {
        self.functor(parameter, Body::Written(body.clone()))
    }

    pub(super) fn specified_functor(
        &mut self,
        parameter: &ModuleParameter,
        result: &tree::Signature,
    ) -> Check<Module> {
        self.functor(parameter, Body::Specified(result.clone(), None))
    }

    fn functor(&mut self, parameter: &ModuleParameter, body: Body) -> Check<Module> {
        let sample = self.trial(|this| {
            let argument = this.with(
                |this| &mut this.modules,
                vec![name_of(parameter)],
                |this| this.signature(&parameter.signature),
            )?;
            Check::Ok((
                argument.clone(),
                this.result(parameter, &body, argument, parameter.signature.at)?,
            ))
        })?;
        Ok(Module::Functor(Arc::new(Functor {
            parameter: parameter.clone(),
            body,
            scope: self.scope.clone(),
            signature: None,
            sample,
        })))
    }

    /// The body, with the parameter bound to an argument that has met its signature.
    fn result(
        &mut self,
        parameter: &ModuleParameter,
        body: &Body,
        argument: Module,
        at: Location,
    ) -> Check<Module> {
        self.scoped(|this| {
            this.scope.add(
                Space::Module,
                name_of(parameter),
                Entry::Module(argument.clone(), None),
            );
            match body {
                Body::Written(module) => this.module(module),
                Body::Specified(signature, None) => this.signature(signature),
                Body::Specified(signature, Some(behind)) => {
                    let result = this.apply(behind, &argument, at)?;
                    this.seal(&result, signature, None, at)
                }
            }
        })
    }

    fn apply(&mut self, functor: &Functor, argument: &Module, at: Location) -> Check<Module> {
        let Functor { parameter, body, scope, .. } = functor;
        let apply = |this: &mut Self| {
            let argument = this.inside(&name_of(parameter), |this| {
                this.restrict(argument, &parameter.signature, at)
            })?;
            this.result(parameter, body, argument, at)
        };
        self.copying(|this| {
            this.at(at, |this| this.with(|this| &mut this.scope, scope.clone(), apply))
        })
    }

    /// A functor behind the type of a functor.
    pub(super) fn seal_functor(
        &mut self,
        functor: &Arc<Functor>,
        wanted: &Functor,
        at: Location,
    ) -> Check<Module> {
        let Body::Specified(result, _) = &wanted.body else {
            return Ok(Module::Functor(functor.clone()));
        };
        let sealed = Functor {
            body: Body::Specified(result.clone(), Some(functor.clone())),
            ..wanted.clone()
        };
        self.trial(|this| this.apply(&sealed, &wanted.sample.0, at))?;
        Ok(Module::Functor(Arc::new(sealed)))
    }

    fn applied(
        &self,
        functor: &Arc<Functor>,
        argument: &Module,
    ) -> impl Iterator<Item = &Application> {
        let is_same = |each: &&Application| {
            Arc::ptr_eq(&each.functor, functor) && each.argument.is_same(argument)
        };
        self.applications.iter().filter(is_same)
    }

    /// What the last name of `F(X).t` means, be it a type, a module or a module type.
    pub(in crate::ocaml::typing) fn member_of(
        &mut self,
        written: &tree::Module,
        space: Space,
        name: &Path,
    ) -> Check<Entry> {
        match self.module_in_type(written)? {
            Module::Structure(structure) => find_in(&[structure], space, name).cloned(),
            Module::Functor(_) => Err(not_applied("this", written.at)),
        }
    }

    /// The latest such application, or else a new one whose types are named after it.
    fn module_in_type(&mut self, written: &tree::Module) -> Check<Module> {
        if let ModuleForm::Apply(functor, argument) = &*written.kind
            && let Module::Functor(functor) = self.module_in_type(functor)?
        {
            let argument = self.module_in_type(argument)?;
            if let Some(latest) = self.applied(&functor, &argument).last() {
                return Ok(latest.result.clone());
            }
        }
        let modules = Vec::from_iter(written.path_text().map(Name::from));
        self.with(|this| &mut this.modules, modules, |this| this.module(written))
    }

    /// `path` is the application as text, if it is made of paths alone.
    pub(super) fn application_of(
        &mut self,
        functor: &tree::Module,
        written: &tree::Module,
        path: Option<String>,
    ) -> Check<Module> {
        let functor = match self.module(functor)? {
            Module::Functor(functor) => functor,
            Module::Structure(library) if matches!(library.gaps, Gaps::Unknown(.., Some(_))) => {
                // The library may call the functions of the argument, so its own may raise anything.
                self.module(written)?;
                let result = Structure::unseen(
                    format!("`{}`", path.as_deref().unwrap_or("a functor of a library")),
                    Raises::Anything,
                );
                return Ok(Module::Structure(Arc::new(result)));
            }
            Module::Structure(_) => {
                return Err(Fault::wrong(functor.at, "this is a structure, and not a functor"));
            }
        };
        let first_of_argument = self.types.declarations.next_id();
        let argument = self.inside(&name_of(&functor.parameter), |this| this.module(written))?;
        self.expand_from(first_of_argument);
        if let Some(earlier) = self.applied(&functor, &argument).find(|each| !each.has_exceptions) {
            return Ok(earlier.result.clone());
        }
        let (first_new, exceptions) =
            (self.types.declarations.next_id(), self.draft.constructors_of(DataId::EXN).len());
        let mut result = self.apply(&functor, &argument, written.at)?;
        let Some(path) = path else { return Ok(result) };
        for id in self.declarations_from(first_new) {
            let declaration = &self.types[id];
            let is_new =
                declaration.manifest.is_none() || declaration.printing == Printing::Matched;
            if let Some(inner) =
                declaration.modules.strip_prefix(&self.modules[..]).filter(|_| is_new)
            {
                let path =
                    inner.iter().fold(path.clone(), |path, module| format!("{path}.{module}"));
                self.types[id].printing = Printing::Applied(path);
            }
        }
        result.name_signature(None);
        let has_exceptions = self.draft.constructors_of(DataId::EXN).len() != exceptions;
        let application = Application { functor, argument, result: result.clone(), has_exceptions };
        self.applications.push(application);
        Ok(result)
    }
}
