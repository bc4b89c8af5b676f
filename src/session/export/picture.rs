//! What a picture is to show: `[L | STATE | [only] FILTER | irr | pair N | dependencies] [apart] [run TERM | plain]`.
//!
//! A word that is also a name keeps its meaning as a language. Since a language never has two
//! names in a row, `only` and `run` can still be said.

use std::sync::Arc;

use super::frames::{moment, names, notation};
use crate::automaton::Automaton;
use crate::completion::State;
use crate::report::answer::pairs::Redex;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::InputFault;
use crate::report::picture::{Graph, Room, Sketch};
use crate::report::product::{Engine, Sort};
use crate::session::call::Call;
use crate::session::dependencies::settled;
use crate::session::filter::{Filter, read_filter};
use crate::session::input::finish;
use crate::session::irr::irr;
use crate::session::language::last_language;
use crate::session::pairs::{Numbered, preview, read_pair};
use crate::syntax::language::Reference;
use crate::syntax::{Dialect, Reader, Token, Tokens, Undeclared};
use crate::term::TermId;

/// The words that Tab offers, beside the sorts of transition.
pub(in crate::session) const PICTURE_WORDS: [&str; 8] =
    ["new", "only", "irr", "pair", "dependencies", "apart", "run", "plain"];

/// The effort to make the automaton of a language minimal.
const MINIMISE_TICKS: u64 = 5_000_000;

enum Highlight {
    LastStep,
    Run(TermId),
    Nothing,
}

/// How the states are drawn that equations have merged.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::session) enum Merges {
    AsOne,
    Apart,
}

enum Part {
    Whole,
    Only(Filter),
    Near(Vec<State>),
}

/// The graph that the arguments ask for, and a sentence that says which automaton it is.
pub(in crate::session) fn graph(
    call: &mut Call,
    tokens: &mut Tokens,
    room: Room,
    mut merges: Merges,
) -> Outcome<(String, Graph)> {
    let (mut tokens, highlight) = without_look(call, tokens, &mut merges)?;
    match (&tokens.next, tokens.beyond(1)) {
        (Token::Word("irr"), Token::End) if !is_name(call, "irr") => {
            let irr = irr(call)?;
            let names = names(call, &irr.engine);
            let graph =
                Sketch::of_irr(&names, &irr.transitions).crop(room, &mut call.budget.limits())?;
            return Ok((
                "This is A_IRR, in which every other left side leads to p_red.".into(),
                graph,
            ));
        }
        (Token::Word("dependencies"), Token::End) if !is_name(call, "dependencies") => {
            let (graph, cycles, _) = settled(call)?;
            let printer = call.printer().in_notation(notation(call));
            return Ok((
                "This is the dependency graph.".into(),
                Graph::of_dependencies(&graph, &cycles, printer, room),
            ));
        }
        (Token::Word("pair"), after) if is_keyword(call, "pair", &after) => {
            tokens.take()?;
            return of_pair(call, &mut tokens, room, merges);
        }
        _ => {}
    }
    let part = if tokens.next == Token::End {
        Part::Whole
    } else if begins_filter(call, &mut tokens)? {
        let engine = call.engine()?;
        Part::Only(read_filter(call, &engine, &mut tokens, "transitions")?)
    } else {
        let (written, language) = last_language(call, &mut tokens)?;
        let mut states = Vec::new();
        if let Some(Reference::State(q, p)) = written.expression.as_reference() {
            let engine = call.engine()?;
            states = call.names(&engine).find(q, p.as_deref());
        }
        if states.is_empty() {
            let which = format!("This automaton accepts {}.", written.text);
            return Ok((which, of_language(call, &language, &highlight, room)?));
        }
        Part::Near(states)
    };
    let engine = call.engine()?;
    let standing =
        if engine.completion.is_fixpoint() { "a fixpoint" } else { "not yet a fixpoint" };
    let which = format!("The automaton after {} is {standing}.", moment(&engine));
    Ok((which, of_product(call, &engine, (&part, &highlight, merges), room)?))
}

/// The match of a critical pair, and what resolving it would add.
fn of_pair(
    call: &mut Call,
    tokens: &mut Tokens,
    room: Room,
    merges: Merges,
) -> Outcome<(String, Graph)> {
    let ((number, numbered), engine) = (read_pair(call, tokens)?, call.engine()?);
    let (redex, after, state) = match &numbered {
        Numbered::Open => {
            let pair =
                engine.completion.open_pairs().nth(number - 1).expect("its number was checked");
            (Redex::of(pair, &engine.completion), preview(call, &engine, number)?, "is open")
        }
        Numbered::Waiting(waiting) => (Redex::waiting(waiting), None, "waits for a condition"),
        Numbered::Blocked(blocked) => (Redex::blocked(blocked), None, "is blocked"),
    };
    let (names, budget) =
        (names(call, after.as_ref().unwrap_or(&engine)), &mut call.budget.limits());
    let mut sketch = Sketch::of_product(&names, budget)?;
    sketch.highlight_since(engine.completion.mark(), format!("what `resolve {number}` would add"));
    sketch.keep_match(engine.problem.trs().rule(redex.rule).left(), redex.call, budget)?;
    if merges == Merges::AsOne {
        sketch.fold_merges();
    }
    let which = format!("Pair {number} {state}, and this is how its left side matches.");
    Ok((which, sketch.crop(room, budget)?))
}

fn of_language(
    call: &Call,
    language: &Automaton,
    highlight: &Highlight,
    room: Room,
) -> Outcome<Graph> {
    let budget = &mut call.budget.limits();
    let is_named = language.states().all(|state| language.name(state).is_some());
    let minimal = if is_named {
        None
    } else {
        budget.attempt(MINIMISE_TICKS, |budget| language.minimise(budget))?
    };
    let mut sketch = Sketch::of_automaton(
        minimal.as_ref().unwrap_or(language),
        call.printer().in_notation(notation(call)),
    );
    if let Highlight::Run(term) = *highlight {
        sketch.highlight_run(
            term,
            language.accepts(term, call.printer().terms, budget)?,
            budget,
        )?;
    }
    Ok(sketch.crop(room, budget)?)
}

fn of_product(
    call: &Call,
    engine: &Engine,
    (part, highlight, merges): (&Part, &Highlight, Merges),
    room: Room,
) -> Outcome<Graph> {
    let (names, budget) = (names(call, engine), &mut call.budget.limits());
    let mut sketch = Sketch::of_product(&names, budget)?;
    match part {
        Part::Whole => {}
        Part::Only(filter) => sketch.keep(|stored, sort| filter.passes(&names, stored, sort)),
        Part::Near(states) => sketch.keep_near(states),
    }
    match *highlight {
        Highlight::LastStep => {
            let (marks, now) = (engine.completion.product().marks(), engine.completion.mark());
            if let Some((step, mark)) = marks.since(0).enumerate().rfind(|&(_, mark)| mark != now) {
                sketch.highlight_since(mark, format!("added by step {}", step + 1));
            }
        }
        Highlight::Run(term) => {
            let reached = engine.completion.reached(budget)?;
            sketch.highlight_run(
                term,
                reached.accepts(term, names.printer.terms, budget)?,
                budget,
            )?;
        }
        Highlight::Nothing => {}
    }
    // A filter draws just what `transitions` lists.
    if merges == Merges::AsOne && !matches!(part, Part::Only(_)) {
        sketch.fold_merges();
    }
    Ok(sketch.crop(room, budget)?)
}

/// Whether a word is the keyword that it looks like, given the token after it.
fn is_keyword(call: &Call, word: &str, after: &Token) -> bool {
    matches!(after, Token::Word(_) | Token::Quoted(_) | Token::Mark('[' | '<' | '⟨'))
        || !is_name(call, word)
}

/// Whether a word is a symbol, a variable or a state of the start automaton.
fn is_name(call: &Call, word: &str) -> bool {
    let start = call.workspace().start_terms(&call.session.state.signature);
    call.workspace().scope.get(word).is_some()
        || start.is_ok_and(|start| start.states().any(|state| start.name(state) == Some(word)))
}

/// Whether a filter comes next. It takes the word `only`.
fn begins_filter(call: &Call, tokens: &mut Tokens) -> Outcome<bool> {
    let after = tokens.beyond(1);
    if tokens.next == Token::Word("only") && is_keyword(call, "only", &after) {
        if after == Token::End {
            return Err(Failure::at(tokens.span.clone(), InputFault::MissingFilter));
        }
        tokens.take()?;
        return Ok(true);
    }
    let has_arguments = |name: &str| {
        let symbol = call.workspace().scope.symbol(name);
        symbol.is_some_and(|symbol| call.session.state.signature.arity(symbol) > 0)
    };
    let is_filter = |word: &str| word == "new" || Sort::ALL.iter().any(|sort| sort.name() == word);
    Ok(after == Token::End
        && match &tokens.next {
            Token::Word(word) => has_arguments(word) || is_filter(word) && !is_name(call, word),
            Token::Quoted(name) => has_arguments(name),
            _ => false,
        })
}

/// The arguments up to their closing `apart`, `run TERM` or `plain`, and what those ask for.
fn without_look<'t>(
    call: &mut Call,
    tokens: &mut Tokens<'t>,
    merges: &mut Merges,
) -> Outcome<(Tokens<'t>, Highlight)> {
    let (text, from) = (tokens.text(), tokens.span.start);
    let (mut previous, mut end, mut highlight) = (Token::End, text.len(), Highlight::LastStep);
    while tokens.next != Token::End {
        let (at, token) = (tokens.span.start, tokens.take()?);
        let follows_name =
            matches!(previous, Token::Word(_) | Token::Quoted(_) | Token::Mark(')' | ']'));
        if let Token::Word(word @ ("apart" | "run" | "plain")) = token
            && !matches!(previous, Token::Mark('@' | '.' | '<' | '⟨' | ',') | Token::Word("only"))
            && (follows_name || is_keyword(call, word, &tokens.next))
        {
            match word {
                "apart" => *merges = Merges::Apart,
                "run" => highlight = Highlight::Run(ground_term(call, tokens)?),
                _ => highlight = Highlight::Nothing,
            }
            if word != "apart" && tokens.next != Token::Word("apart")
                || !matches!(tokens.next, Token::Word("apart" | "run" | "plain"))
            {
                finish(tokens)?;
            }
            end = end.min(at);
        }
        previous = token;
    }
    Ok((Tokens::new(&text[..end], from, Dialect::Command, &call.budget)?, highlight))
}

fn ground_term(call: &mut Call, tokens: &mut Tokens) -> Outcome<TermId> {
    let from = tokens.span.start;
    let state = &mut call.session.state;
    let (signature, terms, scope) =
        (&mut state.signature, &mut state.terms, Arc::make_mut(&mut state.workspace.scope));
    let undeclared = Undeclared::Refuse("a run is of a term over the symbols that `ops` lists");
    let term = Reader { signature, terms, scope, undeclared }.term(tokens)?;
    if terms.is_ground(term) {
        return Ok(term);
    }
    Err(Failure::at(from..tokens.taken, InputFault::NoRun))
}
