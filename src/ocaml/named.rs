//! The sets that `let` names, and questions about a set alone.
//!
//! Such a question makes a start of its own, whose `main` has an argument for each set. The
//! session's start stays as it is.

use rustc_hash::FxHashSet;

use super::describe::Described;
use super::interpreter::Interpreter;
use super::stack::with_room;
use super::symbols::{Meaning, Tag};
use super::texts;
use super::translation::Store;
use crate::Budget;
use crate::automaton::Automaton;
use crate::syntax::SyntaxError;
use crate::term::{Signature, Terms};

impl Interpreter {
    /// Each name with its set as it was written, in the order of their last definitions.
    pub(crate) fn named_sets(&self) -> Vec<(&str, &str)> {
        let mut seen = FxHashSet::default();
        let latest = self.definitions.iter().rev().filter(|(name, _)| seen.insert(name));
        let mut sets = Vec::from_iter(latest.map(|(name, text)| (&**name, &**text)));
        sets.reverse();
        sets
    }

    pub(crate) fn without_set(&self, name: &str) -> Self {
        let mut next = self.clone();
        next.names.remove_mut(name);
        next.definitions = self.definitions.iter().filter(|it| it.0 != name).cloned().collect();
        next
    }

    /// The type of a set, and the set in its simplest form.
    pub(crate) fn describe_set(
        &self,
        text: &str,
        budget: &mut Budget,
    ) -> Result<(String, Described), SyntaxError> {
        with_room(|| {
            let (mut own, mut terms) = (self.clone(), Terms::default());
            let (set, _) = own.mention(text, 0, budget)?;
            let sets = own.sets_of(&set, text, &mut terms, budget)?;
            let started = own.started().expect("it was just set");
            let described = started.describe(&sets[0], &mut terms, budget);
            let described = described.map_err(|it| SyntaxError::stopped(0..text.len(), it))?;
            Ok((started.start.type_text().into(), described))
        })
    }

    /// Whether a set has a value. `text` begins with the value, which ends at the byte `end`, and
    /// has the set from the byte `from` on.
    pub(crate) fn is_member(
        &self,
        text: &str,
        (end, from): (usize, usize),
        budget: &mut Budget,
    ) -> Result<bool, SyntaxError> {
        with_room(|| {
            let (mut own, mut terms) = (self.clone(), Terms::default());
            let (value, has_sets) = own.mention(&text[..end], 0, budget)?;
            if has_sets {
                let error =
                    SyntaxError::new(0..end, "one value is expected here, and this is a set");
                return Err(error.with_help("write one of its members"));
            }
            let (set, _) = own.mention(&text[from..], from, budget)?;
            let sets = own.sets_of(&format!("[ {value}; {set} ]"), text, &mut terms, budget)?;
            let symbols = &own.translation.symbols;
            let is_closure = |symbol| {
                matches!(symbols[symbol].meaning, Meaning::Closure | Meaning::Tag(Tag::Opaque))
            };
            if sets[0].transitions().iter().any(|it| is_closure(it.symbol)) {
                let error = SyntaxError::new(
                    0..end,
                    "functions, `lazy` values and floats cannot be compared",
                );
                return Err(error.with_help("`eval` applies a set of functions"));
            }
            // If the set is empty there is no call, and so the value is gone too.
            let outside = sets[0].term_outside(&sets[1], &mut terms, budget);
            let outside = outside.map_err(|it| SyntaxError::stopped(0..text.len(), it))?;
            Ok(sets[0].finals().next().is_some() && outside.is_none())
        })
    }

    /// Gives a new name to a text that begins at the byte `from`. Also says if it has sets in it.
    fn mention(
        &mut self,
        text: &str,
        from: usize,
        budget: &mut Budget,
    ) -> Result<(String, bool), SyntaxError> {
        let query = self.query(text, budget).map_err(|mut error| {
            error.span = error.span.start + from..error.span.end + from;
            error
        })?;
        let (mut name, has_sets) = (String::from("it"), query.has_sets);
        while self.names.contains_key(name.as_str()) || self.is_mentioned(&name, text) {
            name.push('_');
        }
        self.names.insert_mut(name.as_str().into(), query.into());
        Ok((format!("@{name}"), has_sets))
    }

    /// Whether a text or a named set may speak of a name, which need not be defined.
    fn is_mentioned(&self, name: &str, text: &str) -> bool {
        let texts = self.named_sets().into_iter().map(|(_, text)| text);
        texts.chain([text]).any(|text| text.contains(&format!("@{name}")))
    }

    /// Makes `start` the start, and gives the members of each set in it. An error is in all `text`.
    fn sets_of(
        &mut self,
        start: &str,
        text: &str,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Vec<Automaton>, SyntaxError> {
        let store = Store { signature: &mut Signature::default(), terms, budget };
        self.set_start(start, store).map_err(|mut error| {
            error.span = 0..text.len();
            error
        })?;
        let (calls, symbols) =
            (&self.start().expect("it was just set").calls, &self.translation.symbols);
        if calls
            .automaton
            .transitions()
            .iter()
            .any(|it| matches!(symbols[it.symbol].meaning, Meaning::Built(_) | Meaning::Unknown(_)))
        {
            let error = SyntaxError::new(
                0..text.len(),
                "this set has values of a type that a signature hides",
            );
            return Err(error.with_help("`eval` applies the module's functions to it"));
        }
        let members = (0..symbols[calls.main].args.len()).map(|nth| {
            let roots = calls.automaton.transitions().iter().filter(|it| it.symbol == calls.main);
            let set = Automaton::clone(&calls.automaton).with_finals(roots.map(|it| it.args[nth]));
            texts::spell_out(&set, symbols, terms).without_epsilons(budget)?.trim(budget)
        });
        members.collect::<Result<_, _>>().map_err(|it| SyntaxError::stopped(0..text.len(), it))
    }
}
