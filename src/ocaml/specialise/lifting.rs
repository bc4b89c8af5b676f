//! The pieces of code that become functions of their own, and the variables that each captures.
//!
//! In `let f x = let rec go l = … x … in List.map (fun y -> go y)`, both `go` and the `fun` capture
//! `x`, and neither captures `go`. A value that is used at several types is a piece of code too,
//! without parameters: it is computed again at each type, which a pure program cannot tell.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::id::{IdVec, id};
use crate::ocaml::core::{Binding, Expression, Kind, Place, Program, VariableId};
use crate::{Budget, Limit};

id! {
    pub(super) CodeId
}

#[derive(Clone)]
pub(super) struct Code<'a> {
    /// The variable that it defines.
    pub name: Option<Arc<str>>,
    /// The name of the nearest definition around the code, after which its symbols are named.
    pub stem: Arc<str>,
    pub place: Place,
    pub captured: Vec<VariableId>,
    pub parameters: Vec<VariableId>,
    pub body: &'a Expression,
}

pub(super) struct Lifting<'a> {
    program: &'a Program,
    pub codes: IdVec<CodeId, Code<'a>>,
    /// The local definitions that are code.
    definitions: FxHashMap<VariableId, &'a Expression>,
    named: FxHashMap<VariableId, CodeId>,
    anonymous: FxHashMap<*const Expression, CodeId>,
}

impl<'a> Lifting<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let (codes, definitions, named, anonymous) = Default::default();
        Self { program, codes, definitions, named, anonymous }
    }

    /// Whether a variable stands for code, and not for a value that is passed around.
    pub(super) fn is_code(&self, variable: VariableId) -> bool {
        self.definitions.contains_key(&variable) || self.is_global(variable)
    }

    pub(super) fn is_global(&self, variable: VariableId) -> bool {
        self.program.global(variable).is_some()
    }

    /// Finds the local definitions of an expression that stands at the top level.
    pub(super) fn survey(&mut self, top: &'a Expression, budget: &mut Budget) -> Result<(), Limit> {
        let parts = top.descendants(budget)?;
        let polymorphic: FxHashSet<_> = parts
            .iter()
            .filter_map(|part| match part.kind {
                Kind::Variable(id) if part.ty != self.program.variables[id].ty => Some(id),
                _ => None,
            })
            .collect();
        for part in parts {
            let Kind::Let(group, _) = &part.kind else { continue };
            for Binding { variable, value } in group.bindings() {
                if matches!(value.kind, Kind::Function(..)) || polymorphic.contains(variable) {
                    self.definitions.insert(*variable, value);
                }
            }
        }
        Ok(())
    }

    /// The code that a variable stands for.
    pub(super) fn named(&mut self, id: VariableId, budget: &mut Budget) -> Result<CodeId, Limit> {
        if let Some(&code) = self.named.get(&id) {
            return Ok(code);
        }
        let global = self.program.global(id);
        let value = global.unwrap_or_else(|| self.definitions[&id]);
        if global.is_some() {
            self.survey(value, budget)?;
        }
        let variable = &self.program.variables[id];
        let (parameters, body) = split(value);
        let code = self.codes.push(Code {
            name: Some(Arc::clone(&variable.name)),
            stem: Arc::clone(&variable.name),
            place: variable.place,
            captured: self.captured(value, budget)?,
            parameters,
            body,
        });
        self.named.insert(id, code);
        Ok(code)
    }

    /// The code of a `fun` or of a `lazy`, within the definition of `stem`.
    pub(super) fn anonymous(
        &mut self,
        value: &'a Expression,
        stem: &Arc<str>,
        budget: &mut Budget,
    ) -> Result<CodeId, Limit> {
        if let Some(&code) = self.anonymous.get(&std::ptr::from_ref(value)) {
            return Ok(code);
        }
        let (parameters, body) = match &value.kind {
            Kind::Lazy(body) => (Vec::new(), &**body),
            _ => split(value),
        };
        let (stem, place, captured) =
            (Arc::clone(stem), value.place, self.captured(value, budget)?);
        let code = Code { name: None, stem, place, captured, parameters, body };
        let code = self.codes.push(code);
        self.anonymous.insert(value, code);
        Ok(code)
    }

    /// The values from outside that an expression needs, itself or through the code that it calls.
    pub(super) fn captured(
        &self,
        value: &'a Expression,
        budget: &mut Budget,
    ) -> Result<Vec<VariableId>, Limit> {
        let (mut needed, mut pending) = (BTreeSet::new(), vec![value]);
        while let Some(value) = pending.pop() {
            let parts = value.descendants(budget)?;
            let bound: FxHashSet<_> = parts.iter().flat_map(|part| part.binders()).collect();
            for part in parts {
                if let Kind::Variable(id) = part.kind
                    && !bound.contains(&id)
                    && !self.is_global(id)
                    && needed.insert(id)
                {
                    pending.extend(self.definitions.get(&id).copied());
                }
            }
        }
        Ok(needed.into_iter().filter(|&id| !self.is_code(id)).collect())
    }
}

/// The parameters and the body. Nothing runs between those of `fun x -> fun y -> …`.
fn split(mut value: &Expression) -> (Vec<VariableId>, &Expression) {
    let mut parameters = Vec::new();
    while let Kind::Function(more, body) = &value.kind {
        parameters.extend(more);
        value = body;
    }
    (parameters, value)
}
