//! Languages, as expressions and as lists of terms.

use serde_json::json;

use crate::automaton::Automaton;
use crate::session::call::Call;
use crate::session::reply::{Failure, Outcome};
use crate::session::text::{Line, Tag, say};
use crate::syntax::language::Description;

/// The most symbols in a term that is listed.
const LARGEST_LISTED: usize = 4_000_000;

impl Call<'_> {
    /// Shows a language in its simplest form, which reads back as an equal one.
    pub(in crate::session) fn say_language(&mut self, language: &Automaton) -> Outcome {
        let state = &mut self.session.state;
        let workspace = &state.workspace;
        let is_free = |name: &str| {
            if name == "empty" {
                workspace.scope.get(name).is_none()
            } else {
                !workspace.languages.contains_key(name)
            }
        };
        let symbols = (&state.signature, workspace.list_symbols(&state.signature));
        let Description { definitions, expression } =
            Description::of(language, symbols, is_free, &mut state.terms, &mut self.budget)?;
        let definitions: Vec<_> = definitions
            .iter()
            .map(|(name, expression)| format!("let {name} = {expression}"))
            .collect();
        definitions.iter().for_each(|line| say!(self, Tag::Term.of(line)));
        say!(self, Tag::Term.of(&expression));
        self.field("language", expression);
        self.field("definitions", definitions);
        Ok(())
    }

    /// The smallest terms, by size and then by text, and whether they are all. Sets their fields.
    pub(in crate::session) fn smallest(
        &mut self,
        language: &Automaton,
        most: usize,
    ) -> Outcome<(Vec<Line>, bool)> {
        if most == usize::MAX && !language.is_finite(&mut self.budget)? {
            return Err(Failure::new(
                "this language has infinitely many terms",
                "`set show N` lists the N smallest, and `show L` describes them all",
            ));
        }
        let mut terms = language.smallest_terms(
            most.saturating_add(1),
            &mut self.session.state.terms,
            &mut self.budget,
        )?;
        let arena = &self.session.state.terms;
        let printable =
            terms.iter().take_while(|&&term| arena.size(term) <= LARGEST_LISTED).count();
        let all = terms.len() <= most.min(printable);
        terms.truncate(most.min(printable));
        let (mut shown, mut bytes) = (Vec::new(), 0);
        for term in terms {
            shown.push((self.session.state.terms.size(term), self.whole_term(term)));
            let length = shown[shown.len() - 1].1.len();
            bytes += length;
            self.budget.spend(length / 32)?;
            self.budget.hold(bytes / 64)?;
        }
        shown.sort();
        self.field("terms", json!(Vec::from_iter(shown.iter().map(|(_, text)| text))));
        self.field("all", all);
        Ok((shown.into_iter().map(|(_, text)| Tag::Term.of(text)).collect(), all))
    }
}
