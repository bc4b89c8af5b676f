//! Claims about a program, each checked as the closure of a stronger certificate.

use rustc_hash::FxHashSet;

use super::certificate::{Certificate, Role};
use super::links::Links;
use super::tables::Tables;
use crate::automaton::{Automaton, Transition};
use crate::id::Id;
use crate::kernel::flaw::{Flaw, first_flaw, require};
use crate::term::{Rule, RuleId, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// What an audit says, beyond the terms that are reached.
#[derive(Default)]
pub(crate) struct Claims {
    /// These rules never fire.
    pub dead_rules: Vec<RuleId>,
    /// Under an innermost strategy, these terms have no normal form. Each comes with a transition
    /// that reads it.
    pub endless_calls: Vec<(TermId, Transition)>,
    /// Nor has any call of these symbols that is evaluated.
    pub endless_symbols: Vec<SymbolId>,
}

impl Certificate {
    /// The first flaw, if the claims do not follow from this certificate, which has none itself.
    pub(in crate::kernel) fn flaw_of_claims(
        &self,
        claims: &Claims,
        trs: &Trs,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Flaw>, Limit> {
        // A rule whose right side no state accepts is closed only if it never applies.
        let symbols = self.automaton.transitions().iter().map(|transition| transition.symbol);
        let unread = SymbolId::new(symbols.max().map_or(0, |symbol| symbol.index() + 1));
        let mut terms = terms.clone();
        let nowhere = terms.apply(unread, &[]);
        let dead = FxHashSet::from_iter(&claims.dead_rules);
        let poisoned: Vec<_> = trs
            .rules()
            .map(|(id, rule)| {
                let conditions = rule.conditions(&terms).to_vec();
                match Rule::conditional(&mut terms, rule.left(), nowhere, &conditions) {
                    Ok(poisoned) if dead.contains(&id) => poisoned,
                    _ => rule,
                }
            })
            .collect();
        let poisoned = trs.spliced(0..poisoned.len(), &poisoned);
        let start = &Automaton::default();
        if self.is_lazy {
            let is_about_rules =
                claims.endless_calls.is_empty() && claims.endless_symbols.is_empty();
            let outcome = require(is_about_rules, Flaw::Kind);
            return first_flaw(outcome.and_then(|()| {
                self.check((&poisoned, trs), start, self.strategy, &mut terms, budget)
            }));
        }
        // A computation with no values is covered only if it has no normal form.
        let links = Links::new(self, budget)?;
        let tables = Tables::new(self, &links, trs, &terms);
        let moving = tables.moving_states(budget)?;
        let mut stronger = self.clone();
        let endless = stronger.automaton.add_state();
        stronger.roles.push(Role::Computation);
        stronger.automaton.set_final(endless);
        for state in self.automaton.states().filter(|&state| moving[state]) {
            if self.roles[state] == Role::Computation && tables.members(state).is_empty() {
                stronger.automaton.add_epsilon(state, endless);
            }
        }
        let every_call = self.automaton.transitions().iter().filter(|transition| {
            moving[transition.target] && claims.endless_symbols.contains(&transition.symbol)
        });
        for call in every_call.chain(claims.endless_calls.iter().map(|(_, call)| call)) {
            stronger.automaton.add_transition(call.symbol, &call.args, endless);
        }
        let accepted = stronger.automaton.clone().with_finals([endless]);
        for &(term, _) in &claims.endless_calls {
            if !accepted.accepts(term, &terms, budget)? {
                return Ok(Some(Flaw::Start(term)));
            }
        }
        first_flaw(stronger.check((&poisoned, trs), start, self.strategy, &mut terms, budget))
    }
}
