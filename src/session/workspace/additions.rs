//! Changes that only add to the problem. A script may have tens of thousands, so each must cost
//! no more than its own size.
//!
//! After any other change, the alphabet and the first operations are worked out anew. After an
//! addition they are brought up to date in place, with the same result.

use std::sync::Arc;

use super::{Symbols, Workspace};
use crate::session::change::Change;
use crate::syntax::Meaning;
use crate::term::{Signature, SymbolId, Terms};

/// What a change adds, where it leaves all else in its place.
#[derive(Default)]
pub(in crate::session) struct Addition {
    /// The symbols that nothing in the workspace had before.
    pub symbols: Symbols,
}

impl Workspace {
    /// What a change would add, unless it may also alter or move what is there.
    pub(in crate::session) fn addition(
        &self,
        change: &Change,
        signature: &Signature,
        terms: &Terms,
    ) -> Option<Addition> {
        match change {
            Change::Let(..) => Some(Addition::default()),
            Change::Declare(meanings) => self.new_names(meanings, signature),
            Change::Rule(rule) => {
                // The first rule that is not plain, or has a free variable, renews the alphabet.
                let trs = self.with_alphabet.as_ref();
                let is_first = !rule.is_plain() && trs.is_none()
                    || rule.has_free_variables() && !trs.is_some_and(|it| it.has_free_variables());
                (!is_first && rule.symbols(terms).all(|symbol| self.is_declared(symbol)))
                    .then(Addition::default)
            }
            _ => None,
        }
    }

    fn new_names(&self, meanings: &[Meaning], signature: &Signature) -> Option<Addition> {
        let mut symbols = Symbols::default();
        for &meaning in meanings {
            let is_free = self.scope.get(meaning.name(signature)).is_none();
            if !is_free && !self.scope.has(signature, meaning) {
                return None;
            }
            if let Meaning::Symbol(symbol) = meaning
                && !self.is_declared(symbol)
            {
                if !is_free || self.named_symbols.contains(&symbol) {
                    return None;
                }
                symbols.insert(symbol);
            }
        }
        Some(Addition { symbols })
    }

    /// Whether a symbol is among the `declared_symbols`.
    pub(super) fn is_declared(&self, symbol: SymbolId) -> bool {
        self.symbols.contains(&symbol)
            || self.system().is_some_and(|system| system.symbols.contains(&symbol))
    }

    /// Does what `renew_alphabet` would, after an addition. Says whether the alphabet has changed.
    pub(super) fn extend_alphabet(
        &mut self,
        change: &Change,
        addition: &Addition,
        signature: &Signature,
    ) -> bool {
        let Some(mut shared) = self.with_alphabet.take() else { return false };
        let trs = Arc::make_mut(&mut shared);
        // The declared symbols come first.
        let end = trs.alphabet().partition_point(|&(symbol, _)| self.is_declared(symbol));
        for (index, &symbol) in (end..).zip(&addition.symbols) {
            trs.insert_in_alphabet(index, symbol, signature.arity(symbol));
        }
        if let Change::Rule(rule) = change {
            trs.push(*rule);
        }
        self.with_alphabet = Some(shared);
        !addition.symbols.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use crate::session::Session;
    use crate::session::change::Operation;

    #[test]
    fn an_addition_leaves_what_would_be_worked_out_anew() {
        let commands = [
            "ops a#:0 f#:1",
            "vars V#",
            "rule f#(X) -> a#",
            "rule f#(X) -> Y if g#(X) -> Y",
            "rule g#(X) -> h(X,Free)",
            "equation f#(X) = a#",
            "retract e#",
            "start f#(a#)",
            "start @basic",
            "step",
            "undo",
            "drop a#",
            "drop rule #",
            "use R",
            "load f.trs from (\"(RULES f#(a#) -> b#)\")",
            "load f.trs as Other from (\"(RULES g#(a#) -> b#)\")",
        ];
        for seed in 0..150 {
            let (mut rng, mut session) = (fastrand::Rng::with_seed(seed), Session::new());
            for _ in 0..30 {
                let command = commands[rng.usize(..commands.len())];
                let digit = |c| if c == '#' { rng.char('1'..='4') } else { c };
                session.execute(&String::from_iter(command.chars().map(digit)));
                let (workspace, signature) = (&session.state.workspace, &session.state.signature);
                let mut anew = workspace.clone();
                assert!(!anew.renew_alphabet(signature) && anew.trs() == workspace.trs(), "{seed}");
                let is_equation = |it: &_| matches!(it, Operation::Equation(..));
                assert_eq!(workspace.has_progress(), !workspace.operations.iter().all(is_equation));
                let mut filed = workspace.symbols.iter().take(workspace.filed_symbols);
                assert!(filed.all(|it| workspace.system().unwrap().symbols.contains(it)), "{seed}");
            }
        }
    }
}
