//! The filters of `states` and `transitions`, such as `red`, `R`, `new`, a symbol or a state.

use super::call::Call;
use super::input::finish;
use crate::completion::{Mark, State, StateKind};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::InputFault;
use crate::report::product::{Engine, Entry, Names, Sort, Stored};
use crate::syntax::language::read_pair;
use crate::syntax::{Token, Tokens};
use crate::term::SymbolId;

pub(super) enum Filter {
    All,
    Reducible(bool),
    Final,
    /// What was made after this mark.
    New(Option<Mark>),
    Sort(Sort),
    Symbol(SymbolId),
    States(Vec<State>),
}

/// Reads the filter that ends a command. Only that of `states` is not one of transitions.
pub(super) fn read_filter(
    call: &Call,
    engine: &Engine,
    tokens: &mut Tokens,
    command: &str,
) -> Outcome<Filter> {
    let of_states = command == "states";
    let (span, marks) = (tokens.span.clone(), engine.completion.product().marks());
    let filter = match tokens.next {
        Token::End => return Ok(Filter::All),
        Token::Word("red" | "reducible" | "p_red") if of_states => Some(Filter::Reducible(true)),
        Token::Word("values" | "normal") if of_states => Some(Filter::Reducible(false)),
        Token::Word("final") if of_states => Some(Filter::Final),
        Token::Word("new") => {
            Some(Filter::New(marks.since(0).rfind(|&mark| mark != engine.completion.mark())))
        }
        Token::Word(word) if !of_states => {
            Sort::ALL.into_iter().find(|sort| sort.name() == word).map(Filter::Sort)
        }
        _ => None,
    };
    let filter = match filter {
        Some(filter) => tokens.take().map(|_| filter)?,
        None => {
            let (q, p) = read_state(tokens, "a filter")?;
            let (symbol, states) = (
                call.workspace().scope.symbol(&q).filter(|_| !of_states && p.is_none()),
                call.names(engine).find(&q, p.as_deref()),
            );
            let unknown =
                || Failure::at(span.start..tokens.taken, InputFault::UnknownFilter(command));
            symbol
                .map(Filter::Symbol)
                .or((!states.is_empty()).then_some(Filter::States(states)))
                .ok_or_else(unknown)?
        }
    };
    finish(tokens).map(|()| filter)
}

/// Reads `q` or `<q,p>`.
pub(super) fn read_state(tokens: &mut Tokens, what: &str) -> Outcome<(String, Option<String>)> {
    Ok(match tokens.next {
        Token::Mark('<' | '⟨') => read_pair(tokens).map(|(q, p)| (q, Some(p)))?,
        _ => (tokens.name(what)?.0.into_owned(), None),
    })
}

impl Filter {
    /// The pairs ⟨q,p⟩ that pass.
    pub(super) fn entries(&self, names: &Names) -> impl Iterator<Item = Entry> {
        let product = names.completion.product();
        let wanted = move |entry: &Entry| match self {
            Filter::Reducible(wanted) => names.is_reducible(entry) == *wanted,
            Filter::Final => names.is_final(entry.q),
            Filter::New(mark) => mark.is_none_or(|mark| entry.state >= mark.states),
            Filter::States(states) => states.iter().any(|&state| {
                product.q(state) == entry.q
                    && (state == entry.state
                        || product.kind(state) == StateKind::Running && names.is_split())
            }),
            _ => true,
        };
        let may_have = move |&state: &State| match self {
            Filter::Final => names.is_final(product.q(state)),
            Filter::States(states) => states.iter().any(|&it| product.q(it) == product.q(state)),
            _ => true,
        };
        product.states().filter(may_have).flat_map(|state| names.entries_of(state)).filter(wanted)
    }

    /// The transitions that pass. Those of `new` are found without a look at the others.
    pub(super) fn transitions(&self, names: &Names) -> impl Iterator<Item = (Stored, Sort)> {
        let from = if let Self::New(mark) = self { *mark } else { None };
        names
            .listed(from, names.completion.mark())
            .filter(move |&(stored, sort)| self.passes(names, stored, sort))
    }

    pub(super) fn passes(&self, names: &Names, stored: Stored, sort: Sort) -> bool {
        match self {
            Self::New(Some(mark)) => names.is_since(stored, *mark),
            Self::Sort(wanted) => sort == *wanted,
            Self::Symbol(symbol) => names.symbol(stored) == Some(*symbol),
            Self::States(states) => {
                let (sources, target) = names.ends(stored);
                sources.into_iter().chain([target]).any(|end| states.contains(&end))
            }
            Self::All | Self::New(None) | Self::Reducible(_) | Self::Final => true,
        }
    }
}
