//! Unification, and the renaming that keeps two terms apart.

use rustc_hash::FxHashMap;

use super::{Head, TermId, Terms, VariableId};
use crate::id::Id;
use crate::{Budget, Limit};

/// No signature has a variable of this number, or of any after it.
const FIRST_UNNAMED: usize = 1 << 30;

/// A substitution in which no value holds a variable that it binds.
pub(crate) type Unifier = FxHashMap<VariableId, TermId>;

impl Terms {
    /// The nth of some variables that no rule has. They have no names, so they are never shown.
    pub(crate) fn unnamed(&mut self, nth: usize) -> TermId {
        self.variable(VariableId::new(FIRST_UNNAMED + nth))
    }

    /// The term with each of its variables, which have names, replaced by an even unnamed one.
    pub(crate) fn apart(&mut self, term: TermId) -> TermId {
        let variables = self.variables([term]).into_iter();
        let renaming = Unifier::from_iter(variables.map(|it| (it, self.unnamed(2 * it.index()))));
        self.under(term, &renaming)
    }

    pub(crate) fn under(&mut self, term: TermId, unifier: &Unifier) -> TermId {
        self.substitute(term, |variable| unifier.get(&variable).copied())
    }

    /// The most general unifier, if there is one. Of two variables, it keeps that of `one`.
    pub(crate) fn unify(
        &mut self,
        one: TermId,
        other: TermId,
        budget: &mut Budget,
    ) -> Result<Option<Unifier>, Limit> {
        if !self.may_unify(one, other, budget)? {
            return Ok(None);
        }
        let (mut unifier, mut pending) = (Unifier::default(), vec![(one, other)]);
        while let Some((one, other)) = pending.pop() {
            budget.spend(4 + 2 * unifier.len())?;
            let (one, other) = (self.under(one, &unifier), self.under(other, &unifier));
            let (variable, value) = match (self.head(one), self.head(other)) {
                _ if one == other => continue,
                (_, Head::Variable(variable)) => (variable, one),
                (Head::Variable(variable), _) => (variable, other),
                (ours, theirs) if ours != theirs => return Ok(None),
                _ => {
                    pending.extend(
                        self.args(one).iter().copied().zip(self.args(other).iter().copied()),
                    );
                    continue;
                }
            };
            if self.variables([value]).contains(&variable) {
                return Ok(None);
            }
            for earlier in unifier.values_mut() {
                *earlier = self.substitute(*earlier, |it| (it == variable).then_some(value));
            }
            unifier.insert(variable, value);
        }
        Ok(Some(unifier))
    }
}
