//! Symbols, variables, rules and languages, defined at the prompt.

use std::sync::Arc;

use crate::session::call::{Call, finish};
use crate::session::change::{Change, Definition, Start};
use crate::session::language::BUILT_IN;
use crate::session::reply::{Failure, Outcome};
use crate::session::show::echo;
use crate::session::text::{Tag, say};
use crate::syntax::language::Reference;
use crate::syntax::{Reader, SyntaxError, Token, Tokens, Undeclared, counted, quoted};

impl Call<'_> {
    /// Reads terms over the declared names.
    pub(super) fn with_reader<T>(
        &mut self,
        read: impl FnOnce(&mut Reader) -> Result<T, SyntaxError>,
    ) -> Outcome<T> {
        let state = &mut self.session.state;
        let undeclared =
            Undeclared::Refuse("declare it with `ops`, or with `vars` if it is a variable");
        Ok(read(&mut Reader {
            signature: &mut state.signature,
            terms: &mut state.terms,
            scope: &mut state.workspace.scope,
            undeclared,
        })?)
    }
}

pub(super) fn ops(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    declare(call, tokens, "symbol", |tokens| {
        tokens.expect(&Token::Mark(':'), "a symbol is declared with its arity, as in `cons:2`")?;
        tokens.number("an arity").map(Some)
    })
}

pub(super) fn vars(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    declare(call, tokens, "variable", |_| Ok(None))
}

fn declare(
    call: &mut Call,
    tokens: &mut Tokens,
    noun: &str,
    arity: fn(&mut Tokens) -> Result<Option<usize>, SyntaxError>,
) -> Outcome {
    let (mut scope, mut meanings) = (call.workspace().scope.clone(), Vec::new());
    while meanings.is_empty() || tokens.next != Token::End {
        if tokens.next == Token::Word("_") {
            return Err(Failure::at(
                tokens.span.clone(),
                "`_` stands for any term",
                "choose another name",
            ));
        }
        let (name, span) = tokens.name(&format!("the name of a {noun}"))?;
        meanings.push(scope.declare(
            &mut call.session.state.signature,
            &name,
            arity(tokens)?,
            span,
        )?);
        tokens.accept_mark(',')?;
    }
    say!(call, format!("Declared {}.", counted(meanings.len(), noun)));
    call.change_problem(Change::Declare(meanings));
    Ok(())
}

pub(super) fn rule(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let rule = call.with_reader(|reader| reader.rule(tokens))?;
    if tokens.next == Token::Word("if") {
        return Err(crate::syntax::conditional(tokens.span.clone()).into());
    }
    finish(tokens)?;
    let number = call.workspace().trs().rules().len() + 1;
    say!(
        call,
        format!("Rule {number}: "),
        Tag::Term.of(call.printer().rule(rule, crate::session::show::WIDTH))
    );
    call.change_problem(Change::Rule(rule));
    if !rule.is_left_linear() {
        call.warn_of_repeated_variables();
    }
    Ok(())
}

pub(super) fn name(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    tokens.accept_mark('@')?;
    let (name, span) = tokens.name("a name")?;
    if BUILT_IN.contains(&&*name) {
        return Err(Failure::at(span, format!("`@{name}` is built in"), "choose another name"));
    }
    tokens.expect(&Token::Mark('='), "the form is `let NAME = L`")?;
    let written = call.read_language(tokens)?;
    finish(tokens)?;
    let itself = Reference::State(name.to_string(), None);
    let captured = call.capture(&written.expression).map_err(|failure| {
        match written.expression.references().find(|&(reference, _)| *reference == itself) {
            Some((_, span)) => Failure::at(
                span,
                format!("unknown symbol `{}`", quoted(&name)),
                format!("a language refers to itself as `@{}`", quoted(&name)),
            ),
            None => failure,
        }
    })?;
    let so_far = call.so_far(&[&written.expression]);
    let is_partial = !so_far.is_empty();
    let (expression, said) = (written.expression.clone(), std::mem::take(&mut call.text));
    call.change_problem(Change::Let(
        name.to_string(),
        Arc::new(Definition {
            text: written.text,
            expression: written.expression,
            captured,
            is_partial,
        }),
    ));
    let notes = std::mem::replace(&mut call.text, said);
    say!(
        call,
        "Defined ",
        Tag::Term.of(format!("@{}", quoted(&name))),
        if so_far.is_empty() { "." } else { ", from the automaton so far." }
    );
    call.text.append(notes);
    call.note_loose_variables(&expression);
    match call.undefined_under(&expression)? {
        Some(missing) => say!(
            call,
            Tag::Warning.of("note: "),
            format!("it needs `@{}`, which is not defined yet.", quoted(&missing))
        ),
        // Building it shows a misplaced `&` now, and not at the first use.
        None if expression.has_set_operations() => drop(call.evaluate(&expression)?),
        None => {}
    }
    Ok(())
}

pub(super) fn start(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let text = set_start(call, tokens)?;
    let before = std::mem::take(&mut call.text);
    say!(call, "Start terms: ", echo(&text));
    call.text.append(before);
    Ok(())
}

/// Reads a language and makes it the start. Gives it as it was written.
pub(super) fn set_start(call: &mut Call, tokens: &mut Tokens) -> Outcome<String> {
    let (written, language) = call.last_language(tokens)?;
    if language.is_empty(&mut call.budget)? {
        call.note("this language is empty, so there are no start terms.");
    }
    if !call.so_far(&[&written.expression]).is_empty() {
        call.note("these are the terms that the automaton accepts so far, and it is no fixpoint.");
    }
    call.change_problem(Change::Start(match written.expression.as_reference() {
        Some(Reference::Name(name)) if name == "basic" => Start::Basic,
        _ => Start::Language(written.text.clone(), language),
    }));
    Ok(written.text)
}
