//! Writing for Timbuk 2.2, which reads less than inmost does.
//!
//! Names are made fit for its lexer, and a comment at the top lists those that changed. Equations
//! stand under `Approximation`. An automaton has the shape of those in Timbuk's own examples, where
//! none of its lists is empty.

use std::borrow::Cow;
use std::fmt::Write;

use indexmap::IndexSet;

use super::genlex::{Names, in_comment};
use super::{Page, sides};
use crate::automaton::{Automaton, StateId};
use crate::id::{Id, IdVec};
use crate::syntax::{Printer, Specification};
use crate::term::{Signature, SymbolId, Terms};

impl Specification {
    /// The text for Timbuk 2.2, and how many names had to change.
    ///
    /// The caller sees to what that version needs: a symbol, plain rules and an automaton, and neither
    /// patterns nor ε-transitions.
    pub(crate) fn for_timbuk2(&self, signature: &Signature, terms: &Terms) -> (String, usize) {
        // Symbols, variables and states all stand in terms, so no two of them may share a name.
        let (mut names, mut table) = (Names::default(), Table::default());
        let variables =
            IndexSet::<_>::from_iter(sides(self, terms).flat_map(|t| terms.occurrences(t)));
        let variable_wish =
            |&x| if signature.is_wildcard(x) { "X" } else { signature.variable_name(x) };
        let wishes = self.symbols.iter().map(|&f| signature.name(f));
        let mut given =
            names.give(&Vec::from_iter(wishes.chain(variables.iter().map(variable_wish))));
        let mut page = Page {
            printer: Printer { signature, terms },
            variables: variables.into_iter().zip(given.split_off(self.symbols.len())).collect(),
            symbols: self.symbols.iter().copied().zip(given).collect(),
            text: String::new(),
        };
        for &f in &self.symbols {
            let what = format!("symbol of arity {}", signature.arity(f));
            table.add(&page.symbols[&f], signature.name(f), &what);
        }
        for (&x, name) in page.variables.iter().filter(|&(&x, _)| !signature.is_wildcard(x)) {
            table.add(name, signature.variable_name(x), "variable");
        }
        page.declarations(&self.symbols);
        if page.variables.is_empty() {
            page.text.extend(["\n\nVars ", &names.like("X")]);
        }

        let wishes = self.systems.iter().map(|trs| trs.name.as_str());
        for (trs, title) in self.systems.iter().zip(table.titles(wishes, "TRS")) {
            page.system(&title, &trs.value);
        }
        let wishes = self.automata.iter().map(|automaton| automaton.name.as_str());
        for (automaton, title) in self.automata.iter().zip(table.titles(wishes, "automaton")) {
            let automaton = padded(&automaton.value, self.symbols[0], signature);
            let states = table.states(&automaton, &title, names.clone());
            page.automaton(&title, &automaton, &states);
        }
        let sets = || self.approximations.iter().filter(|set| !set.value.is_empty());
        let titles = table.titles(sets().map(|set| set.name.as_str()), "equations");
        for (set, title) in sets().zip(titles) {
            // Every approximation in Timbuk's examples has `States` and `Rules`.
            let state = names.like("qunused");
            let _ =
                write!(page.text, "\n\nApproximation {title}\nStates {state}\nRules\nEquations");
            page.equations(&set.value);
        }
        (table.comment() + &page.text + "\n", table.rows.len())
    }
}

/// The same language, with a final state and a transition if it had none.
fn padded<'a>(
    automaton: &'a Automaton,
    symbol: SymbolId,
    signature: &Signature,
) -> Cow<'a, Automaton> {
    let mut padded = Cow::Borrowed(automaton);
    if automaton.finals().next().is_none() {
        let empty = padded.to_mut().add_state();
        padded.to_mut().set_final(empty);
    }
    if automaton.transitions().is_empty() {
        let unread = padded.to_mut().add_state();
        padded.to_mut().add_transition(symbol, &vec![unread; signature.arity(symbol)], unread);
    }
    padded
}

/// The names that changed.
#[derive(Default)]
struct Table {
    rows: Vec<String>,
}

impl Table {
    fn add(&mut self, new: &str, old: &str, what: &str) {
        if new != old {
            self.rows.push(format!("   {new} = {}  ({what})\n", in_comment(old)));
        }
    }

    /// Names the sections of one kind.
    fn titles<'a>(&mut self, wishes: impl Iterator<Item = &'a str>, what: &str) -> Vec<String> {
        let wishes = Vec::from_iter(wishes);
        let titles = Names::default().give(&wishes);
        titles.iter().zip(wishes).for_each(|(title, wish)| self.add(title, wish, what));
        titles
    }

    /// Names the states of an automaton. Those that have a name choose first.
    fn states(
        &mut self,
        automaton: &Automaton,
        title: &str,
        mut names: Names,
    ) -> IdVec<StateId, String> {
        let wishes = Vec::from_iter(automaton.states().filter_map(|state| automaton.name(state)));
        let (given, what) = (names.give(&wishes), format!("state of {title}"));
        given.iter().zip(wishes).for_each(|(name, wish)| self.add(name, wish, &what));
        let mut given = given.into_iter();
        let name = |state: StateId| {
            let own = automaton.name(state).and_then(|_| given.next());
            own.unwrap_or_else(|| names.like(&format!("q{}", state.index())))
        };
        automaton.states().map(name).collect()
    }

    fn comment(&self) -> String {
        if self.rows.is_empty() {
            return String::new();
        }
        format!("(* Renamed for Timbuk 2:\n{}*)\n\n", self.rows.concat())
    }
}
