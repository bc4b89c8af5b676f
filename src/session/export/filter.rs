//! The filters of `transitions`.

use crate::completion::{Mark, State};
use crate::report::product::{Engine, Names, Sort, Stored};
use crate::session::call::{Call, finish};
use crate::session::reply::{Failure, Outcome};
use crate::syntax::language::read_pair;
use crate::syntax::{Token, Tokens};
use crate::term::SymbolId;

pub(super) enum Filter {
    /// What was made after this mark.
    New(Option<Mark>),
    Sort(Sort),
    Symbol(SymbolId),
    States(Vec<State>),
}

pub(super) fn read_filter(call: &Call, engine: &Engine, tokens: &mut Tokens) -> Outcome<Filter> {
    let (from, word) = (tokens.span.start, tokens.next.clone());
    let (q, p) = match word {
        Token::Mark('<' | '⟨') => read_pair(tokens).map(|(q, p)| (q, Some(p)))?,
        _ => (tokens.name("a filter")?.0.into_owned(), None),
    };
    finish(tokens)?;
    if word == Token::Word("new") {
        let mut marks = engine.completion.product().marks().iter().copied();
        return Ok(Filter::New(marks.rfind(|&mark| mark != engine.completion.mark())));
    }
    let sort =
        Sort::ALL.into_iter().find(|sort| word == Token::Word(sort.name())).map(Filter::Sort);
    let symbol = call.workspace().scope.symbol(&q).filter(|_| p.is_none()).map(Filter::Symbol);
    let states = Names::new(engine, call.printer()).find(&q, p.as_deref());
    sort.or(symbol).or((!states.is_empty()).then_some(Filter::States(states))).ok_or_else(|| {
        let help = "`help transitions` lists the filters";
        Failure::at(from..tokens.taken, "this is no filter and no state", help)
    })
}

impl Filter {
    pub(super) fn passes(&self, names: &Names, stored: Stored, sort: Sort) -> bool {
        match (self, stored) {
            (Self::New(mark), Stored::Delta(delta)) => mark.is_none_or(|it| delta >= it.deltas),
            (Self::New(mark), Stored::Epsilon(epsilon)) => {
                mark.is_none_or(|it| epsilon >= it.epsilons)
            }
            (Self::Sort(wanted), _) => sort == *wanted,
            (Self::Symbol(symbol), Stored::Delta(delta)) => {
                names.completion.product()[delta].symbol == *symbol
            }
            (Self::Symbol(_), Stored::Epsilon(_)) => false,
            (Self::States(states), _) => {
                let (sources, target) = names.ends(stored);
                sources.into_iter().chain([target]).any(|end| states.contains(&end))
            }
        }
    }
}
