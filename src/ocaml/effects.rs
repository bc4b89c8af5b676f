//! Which expressions may raise. Only those get rules that pass an exception on.
//!
//! `try List.assoc k l with Not_found -> 0` cannot raise, for all that its body raises is caught.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::flat::{Case, Expression, Flat, Kind, Pattern};
use crate::term::SymbolId;
use crate::{Budget, Limit};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exception {
    Constructor(SymbolId),
    /// One that is computed, as in `raise e`.
    Any,
}

type Raises = BTreeSet<Exception>;

/// Sets `may_raise` on every expression.
pub(super) fn mark(flat: &mut Flat, budget: &mut Budget) -> Result<(), Limit> {
    let mut effects = Effects { raises: Default::default(), callers: Default::default(), budget };
    let mut pending: IndexSet<_, FxBuildHasher> = flat.functions.keys().copied().collect();
    while let Some(function) = pending.pop() {
        let mut raises = Raises::new();
        for body in &mut flat.functions[&function].bodies {
            raises.extend(effects.of(body, function)?);
        }
        let known = effects.raises.entry(function).or_default();
        if *known != raises {
            *known = raises;
            pending.extend(effects.callers.get(&function).into_iter().flatten());
        }
    }
    Ok(())
}

struct Effects<'a> {
    raises: FxHashMap<SymbolId, Raises>,
    callers: FxHashMap<SymbolId, IndexSet<SymbolId, FxBuildHasher>>,
    budget: &'a mut Budget,
}

impl Effects<'_> {
    fn of(&mut self, expression: &mut Expression, within: SymbolId) -> Result<Raises, Limit> {
        self.budget.tick()?;
        let mut raises = Raises::new();
        let parts = match &mut expression.kind {
            Kind::Local(_) => Vec::new(),
            Kind::Construct(_, parts) | Kind::List(_, parts) => parts.iter_mut().collect(),
            Kind::Call(function, parts) => {
                self.callers.entry(*function).or_default().insert(within);
                raises.extend(self.raises.get(function).into_iter().flatten());
                parts.iter_mut().collect()
            }
            Kind::Raise(exception) => {
                raises.insert(match exception.kind {
                    Kind::Construct(symbol, _) => Exception::Constructor(symbol),
                    _ => Exception::Any,
                });
                vec![&mut **exception]
            }
            Kind::Match(matching) => {
                raises = self.of(&mut matching.subject, within)?;
                let handlers = if raises.is_empty() { &mut [] } else { &mut matching.handlers[..] };
                for handler in handlers.iter().filter(|handler| handler.guards.is_empty()) {
                    raises.retain(|&exception| !catches(&handler.pattern, exception));
                }
                let cases = matching.cases.iter_mut().chain(handlers);
                cases
                    .flat_map(|Case { guards, body, .. }| {
                        guards.iter_mut().map(|(guard, _)| guard).chain([body])
                    })
                    .collect()
            }
        };
        for part in parts {
            raises.extend(self.of(part, within)?);
        }
        expression.may_raise = !raises.is_empty();
        Ok(raises)
    }
}

/// Whether a pattern is sure to fit the exception, whatever its arguments.
fn catches(pattern: &Pattern, exception: Exception) -> bool {
    match pattern {
        Pattern::Any => true,
        Pattern::Bind(_, inner) => catches(inner, exception),
        Pattern::Or(_, all) => all.iter().any(|one| catches(one, exception)),
        Pattern::Construct(symbol, parts) => {
            exception == Exception::Constructor(*symbol)
                && parts.iter().all(|part| matches!(part.unnamed(), Pattern::Any))
        }
    }
}
