//! What uses a symbol or a variable, and so keeps it from being dropped.

use std::ops::Range;

use super::change::Start;
use super::state::State;
use super::workspace::Language;
use crate::Budget;
use crate::automaton::Automaton;
use crate::id::Id;
use crate::report::fault::User;
use crate::syntax::language::uses;
use crate::syntax::{Dialect, Meaning, Tokens};
use crate::term::{Head, TermId};

impl State {
    /// The first thing that uses a name. The active rules at the places `leaving` do not count.
    pub(super) fn user_of(&self, meaning: Meaning, leaving: Range<usize>) -> Option<User> {
        let workspace = &self.workspace;
        for (name, system) in &workspace.systems {
            let is_active = workspace.active_system.as_ref() == Some(name);
            let mut staying =
                system.trs.rules().filter(|(id, _)| !(is_active && leaving.contains(&id.index())));
            let user = staying.find(|(_, rule)| self.is_in_terms(meaning, rule.sides(&self.terms)));
            if let Some((id, _)) = user {
                return Some(if is_active { User::Rule(id) } else { User::Object(name.clone()) });
            }
            let query = system.query.iter().flat_map(|query| query.iter());
            if self.is_in_terms(meaning, query.flat_map(|condition| condition.sides())) {
                return Some(if is_active { User::Query } else { User::Object(name.clone()) });
            }
        }
        for (name, set) in &workspace.equation_sets {
            let mut equations = set.equations.iter();
            let user = equations.find(|(_, it)| self.is_in_terms(meaning, it.terms(&self.terms)));
            if let Some(&(equation, _)) = user {
                let is_active = workspace.active_equations.as_ref() == Some(name);
                return Some(if is_active {
                    User::Equation(equation)
                } else {
                    User::Object(name.clone())
                });
            }
        }
        if let Some((name, _)) =
            workspace.languages.iter().find(|(_, language)| self.is_in_language(meaning, language))
        {
            return Some(User::Object(name.clone()));
        }
        let is_of_lists = |symbol| Meaning::Symbol(symbol) == meaning;
        if let Some(Start::Language(text, automaton)) = &workspace.start
            && (is_in_automaton(meaning, automaton) || self.is_in_text(meaning, text))
        {
            Some(User::Start)
        } else if self.is_in_terms(meaning, workspace.patterns.iter().copied()) {
            Some(User::Patterns)
        } else {
            let list = workspace.settings.list?;
            (is_of_lists(list.cons) || is_of_lists(list.nil)).then_some(User::Lists)
        }
    }

    pub(super) fn is_in_terms(
        &self,
        meaning: Meaning,
        terms: impl IntoIterator<Item = TermId>,
    ) -> bool {
        let head = match meaning {
            Meaning::Symbol(symbol) => Head::Symbol(symbol),
            Meaning::Variable(variable) => Head::Variable(variable),
        };
        let mut parts = terms.into_iter().flat_map(|term| self.terms.subterms(term));
        parts.any(|part| self.terms.head(part) == head)
    }

    fn is_in_language(&self, meaning: Meaning, language: &Language) -> bool {
        match language {
            Language::Automaton(automaton) => is_in_automaton(meaning, automaton),
            Language::Defined(definition) => {
                definition.expression.symbols().any(|symbol| Meaning::Symbol(symbol) == meaning)
                    || self.is_in_text(meaning, &definition.text)
                    || definition.captured.iter().any(|(_, set)| is_in_automaton(meaning, set))
            }
        }
    }

    /// Whether the text of a language has the name. It is shown, and may be read again.
    fn is_in_text(&self, meaning: Meaning, text: &str) -> bool {
        let found = Tokens::new(text, 0, Dialect::Command, &Budget::default()).and_then(uses);
        found
            .is_ok_and(|found| found.iter().any(|(name, ..)| name == meaning.name(&self.signature)))
    }
}

fn is_in_automaton(meaning: Meaning, automaton: &Automaton) -> bool {
    automaton.transitions().iter().any(|transition| Meaning::Symbol(transition.symbol) == meaning)
}
