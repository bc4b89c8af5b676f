//! Symbols, variables and languages, defined at the prompt.

use std::sync::Arc;

use super::caveats::change_problem;
use crate::report::answer::Answer;
use crate::report::answer::define::{Declared, Defined};
use crate::report::answer::names::NameList;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{InputFault, LanguageFault, hint};
use crate::report::note::Note;
use crate::session::call::Call;
use crate::session::change::{Change, Definition, Start};
use crate::session::input::finish;
use crate::session::language::{self, BUILT_IN, Written};
use crate::session::state::State;
use crate::syntax::language::Reference;
use crate::syntax::{Meaning, SyntaxError, Token, Tokens};

pub(super) fn ops(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if tokens.next == Token::End {
        let symbols = call.workspace().scope.symbols().map(Meaning::Symbol);
        return Ok(NameList::Symbols(symbols.collect()).into());
    }
    let count = declare(call, tokens, "the name of a symbol", |tokens| {
        tokens.expect(&Token::Mark(':'), hint::ARITY)?;
        tokens.number("an arity").map(Some)
    })?;
    Ok(Declared::Symbols(count).into())
}

pub(super) fn vars(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if tokens.next == Token::End {
        let names = call.workspace().scope.meanings();
        let variables = names.filter(|name| matches!(name, Meaning::Variable(_)));
        return Ok(NameList::Variables(variables.collect()).into());
    }
    let count = declare(call, tokens, "the name of a variable", |_| Ok(None))?;
    Ok(Declared::Variables(count).into())
}

/// Declares each name in the rest of the command, and gives their number.
fn declare(
    call: &mut Call,
    tokens: &mut Tokens,
    expected: &str,
    arity: fn(&mut Tokens) -> Result<Option<usize>, SyntaxError>,
) -> Outcome<usize> {
    let State { signature, workspace, .. } = &mut call.session.state;
    let (meanings, _) = Arc::make_mut(&mut workspace.scope).on_trial(|scope| {
        let mut meanings = Vec::new();
        while tokens.next != Token::End {
            if tokens.next == Token::Word("_") {
                return Err(Failure::at(tokens.span.clone(), InputFault::WildcardDeclared));
            }
            let (name, span) = tokens.name(expected)?;
            meanings.push(scope.declare(signature, &name, arity(tokens)?, span)?);
            tokens.accept_mark(',')?;
        }
        Ok(meanings)
    });
    let meanings = meanings?;
    let count = meanings.len();
    change_problem(call, Change::Declare(meanings));
    Ok(count)
}

/// Reads the name that a language is to get.
pub(super) fn new_name(tokens: &mut Tokens) -> Outcome<String> {
    tokens.accept_mark('@')?;
    let (name, span) = tokens.name("a name")?;
    if BUILT_IN.contains(&&*name) {
        return Err(Failure::at(span, InputFault::BuiltIn(&name)));
    }
    Ok(name.into_owned())
}

pub(super) fn name(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let name = new_name(tokens)?;
    tokens.expect(&Token::Mark('='), &hint::form("let NAME = L"))?;
    let Written { expression, text } = language::read_language(call, tokens)?;
    finish(tokens)?;
    let itself = Reference::State(name.clone(), None);
    let captured = language::capture(call, &expression).map_err(|failure| {
        match expression.references().find(|&(reference, _)| *reference == itself) {
            Some((_, span)) => Failure::at(span, LanguageFault::MissingAtOnItself(&name)),
            None => failure,
        }
    })?;
    let so_far = language::so_far(call, &expression);
    let definition = Arc::new(Definition { text, expression, captured, is_partial: so_far });
    change_problem(call, Change::Let(name.clone(), Arc::clone(&definition)));
    let expression = &definition.expression;
    language::note_loose_variables(call, expression);
    match language::undefined_under(call, expression)? {
        Some(missing) => call.note(Note::Undefined(missing)),
        // Building it shows a misplaced `&` now, and not at the first use.
        None if expression.has_set_operations() => drop(language::evaluate(call, expression)?),
        None => {}
    }
    Ok(Defined { name, so_far }.into())
}

/// Reads a language and makes it the start. Gives it as it was written.
pub(super) fn set_start(call: &mut Call, tokens: &mut Tokens) -> Outcome<String> {
    let (written, terms) = language::last_language(call, tokens)?;
    if terms.is_empty(&mut call.budget)? {
        call.note(Note::EmptyStart);
    }
    if language::so_far(call, &written.expression) {
        call.note(Note::PartialStart);
    }
    let start = match written.expression.as_reference() {
        Some(Reference::Name(name)) if name == "basic" => Start::Basic,
        _ => Start::Language(written.text.clone(), terms),
    };
    change_problem(call, Change::Start(start));
    Ok(written.text)
}
