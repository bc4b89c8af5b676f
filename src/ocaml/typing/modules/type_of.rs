//! `module type of M`: a signature like any other, with types and exceptions of its own.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ocaml::syntax::tree::{self, ModuleForm, Space};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::Check;
use crate::ocaml::typing::scope::{Entry, Meaning, Module, Structure, Value};
use crate::ocaml::typing::types::{Declaration, DeclarationId, Printing, Sort, Ty};

/// The signature's declaration for each of the module's.
type Copies = FxHashMap<DeclarationId, DeclarationId>;

/// Whether a structure declared a type. One that it only includes stays equal to the original.
type IsOwn<'a> = &'a dyn Fn(DeclarationId, &Declaration, &Structure) -> bool;

fn renamed(ty: &Ty, copies: &Copies) -> Ty {
    match ty.map(|part| renamed(part, copies)) {
        Ty::Named(id, arguments) => Ty::Named(*copies.get(&id).unwrap_or(&id), arguments),
        other => other,
    }
}

impl Checker<'_> {
    pub(super) fn type_of_module(&mut self, written: &tree::Module) -> Check<Module> {
        let first_new = self.types.declarations.next_id();
        let module = self.trial(|this| this.module(written))?;
        let Module::Structure(structure) = &module else { return Ok(module) };
        let is_name = matches!(&*written.kind, ModuleForm::Path(path)
            if matches!(self.scope.find(Space::Module, path), Ok(Entry::Module(_, None))));
        let is_own = |id, declaration: &Declaration, home: &Structure| {
            id >= first_new || is_name && declaration.modules == home.modules
        };
        self.specification(structure, &is_own, &mut Copies::default())
    }

    fn specification(
        &mut self,
        structure: &Structure,
        is_own: IsOwn,
        copies: &mut Copies,
    ) -> Check<Module> {
        let mut result = Structure::new(self.modules.clone(), structure.gaps.clone());
        self.count_copies(structure.entries().len())?;
        // The types of a recursive group mention each other, so all get their copies first.
        let mut own_copies = Copies::default();
        for (space, name, entry) in structure.visible() {
            let id = match (entry, structure.get(*space, name)) {
                (Entry::Type(id), _) => *id,
                (Entry::Constructor(id, _), Some(Entry::Constructor(latest, _)))
                    if id == latest && self.types[*id].sort == Sort::Exception =>
                {
                    *id
                }
                _ => continue,
            };
            own_copies.entry(id).or_insert_with(|| self.types.declare(Declaration::default()));
        }
        copies.extend(&own_copies);
        for (space, name, entry) in structure.visible() {
            let entry = match entry {
                Entry::Value(value) => Entry::Value(Value {
                    scheme: renamed(&self.types.resolve(&value.scheme)?, copies),
                    meaning: Meaning::Specified {
                        is_external: matches!(
                            value.meaning,
                            Meaning::Operator(..) | Meaning::Specified { is_external: true }
                        ),
                    },
                }),
                Entry::Type(id) | Entry::Constructor(id, _) | Entry::Field(id) => {
                    let Some(&copy) = own_copies.get(id) else { continue };
                    if *space == Space::Type || self.types[*id].sort == Sort::Exception {
                        let is_own = is_own(*id, &self.types[*id], structure);
                        self.types[copy] = self.specified(*id, is_own, copies);
                    }
                    match entry {
                        Entry::Constructor(_, position) => Entry::Constructor(copy, *position),
                        Entry::Field(_) => Entry::Field(copy),
                        _ => Entry::Type(copy),
                    }
                }
                Entry::Module(Module::Structure(inner), None) => {
                    let specify = |this: &mut Self| this.specification(inner, is_own, copies);
                    Entry::Module(self.inside(name, specify)?, None)
                }
                other => other.clone(),
            };
            result.add(*space, name.clone(), entry);
        }
        result.signature = structure.signature.clone();
        Ok(Module::Structure(Arc::new(result)))
    }

    /// A declaration as a signature would have it.
    fn specified(&mut self, id: DeclarationId, is_own: bool, copies: &Copies) -> Declaration {
        let mut copy = self.types[id].clone();
        let is_new = copy.manifest.is_none() || copy.is_linked;
        copy.manifest = match copy.printing {
            _ if !is_new => copy.manifest.as_ref().map(|ty| renamed(ty, copies)),
            Printing::Plain | Printing::Matched | Printing::Expanded if is_own => None,
            _ => Some(Ty::Named(id, copy.own_arguments())),
        };
        if copy.manifest.is_none() || copy.printing == Printing::Matched {
            copy.printing = Printing::Plain;
        }
        (copy.data, copy.hidden, copy.is_linked) = (None, None, false);
        copy.modules = self.modules.clone();
        let whole = Ty::Named(copies[&id], copy.own_arguments());
        for variant in &mut copy.constructors {
            variant.arguments = variant.arguments.iter().map(|ty| renamed(ty, copies)).collect();
            if let Some(record) = variant.inline.take() {
                let (constructors, hidden) = (vec![variant.clone()], Some(whole.clone()));
                let record = Declaration { constructors, hidden, ..self.types[record].clone() };
                variant.inline = Some(self.types.declare(record));
            }
        }
        copy
    }
}
