//! `export`: the session, a specification, a proof or a picture, in the format of the extension.

mod dot;
mod graph;
mod html;
mod layout;
mod markdown;
mod script;
mod specification;
mod svg;
mod timbuk2;

use std::sync::Arc;

use self::graph::Graph;
pub(super) use self::timbuk2::TOOLS;
use super::call::{Call, finish};
use super::file::{Proof, extension};
use super::language::Purpose;
use super::reply::{Failure, Outcome};
use super::show::Names;
use crate::analysis::Invariant;
use crate::syntax::language::Reference;
use crate::syntax::{Span, Token, Tokens};

/// The most states in a picture, and in a DOT file. Beyond these, a neighbourhood is drawn.
const PICTURE_STATES: usize = 40;
const DOT_STATES: usize = 400;

/// The extensions that promise something other than a Timbuk file.
const NOT_TIMBUK: [&str; 10] =
    ["inm", "md", "html", "htm", "ari", "proof", "dot", "gv", "svg", "ron"];

/// What was exported, and its text.
pub(super) fn export(
    call: &mut Call,
    path: &str,
    span: Span,
    tokens: &mut Tokens,
) -> Outcome<(String, String)> {
    let extension = extension(path);
    if let Some(mut tokens) = timbuk2::without_tool(call, tokens)? {
        if NOT_TIMBUK.contains(&&*extension) {
            return Err(Failure::at(
                span,
                format!("a `.{extension}` file is not for Timbuk 2"),
                "end the name in .txt or .timbuk",
            ));
        }
        call.apply_limits();
        return timbuk2::timbuk2(call, &mut tokens);
    }
    let is_session = ["inm", "md", "html", "htm"].contains(&&*extension);
    if is_session || extension == "ari" {
        finish(tokens).map_err(|failure| {
            failure.or_help(|| format!("a `.{extension}` file takes no language"))
        })?;
    }
    // Only the session itself is work that a limit could lose.
    if !is_session {
        call.apply_limits();
    }
    Ok(match &*extension {
        "inm" => ("the session as a script".into(), script::script(call)),
        "md" => ("the session as Markdown".into(), markdown::markdown(&call.session.state.history)),
        "html" | "htm" => ("the session as a notebook".into(), html::notebook(call)?),
        "timbuk" | "tim" | "txt" => specification::timbuk(call, tokens)?,
        "ari" => ("the TRS".into(), specification::ari(call)?),
        "proof" => ("a checked proof".into(), proof(call, tokens)?),
        "dot" | "gv" => {
            picture(call, tokens, DOT_STATES).map(|graph| (graph.summary(), dot::dot(&graph)))?
        }
        "svg" => picture(call, tokens, PICTURE_STATES)
            .map(|graph| (graph.summary(), svg::svg(&graph)))?,
        _ => {
            return Err(Failure::at(
                span,
                "the extension names no format",
                "use .inm, .md, .html, .timbuk, .ari, .proof, .dot or .svg; `save` writes .ron",
            ));
        }
    })
}

fn picture(call: &mut Call, tokens: &mut Tokens, most: usize) -> Outcome<Graph> {
    let mut focus = Vec::new();
    if tokens.next != Token::End {
        let (written, language) = call.last_language(tokens)?;
        if let Some(Reference::State(q, p)) = written.expression.as_reference() {
            focus = Names::new(&*call.engine()?, call.printer()).find(q, p.as_deref());
        }
        if focus.is_empty() {
            let is_named = language.states().all(|state| language.name(state).is_some());
            let minimal = if is_named {
                None
            } else {
                call.budget.attempt(5_000_000, |budget| language.minimise(budget))?
            };
            return Ok(Graph::of_automaton(
                minimal.as_ref().unwrap_or(&language),
                call.printer(),
                most,
                &mut call.budget.limits(),
            )?);
        }
    }
    let engine = call.engine()?;
    Ok(Graph::of_product(
        &Names::new(&engine, call.printer()),
        &focus,
        most,
        &mut call.budget.limits(),
    )?)
}

fn proof(call: &mut Call, tokens: &mut Tokens) -> Outcome<String> {
    let question = match tokens.next {
        Token::End => call.workspace().proved.clone().map(|(text, claim)| (text, claim.into())),
        _ => {
            let (written, question) = call.last_question(tokens, Purpose::Verdict)?;
            Some((written.text, question))
        }
    };
    let engine = call.engine()?;
    if engine.problem.start.is_empty(&mut call.budget)? {
        return Err(Failure::new(
            "there are no start terms, so there is nothing to prove",
            "`start L` gives some",
        ));
    }
    let invariant = match &call.workspace().listed {
        Some(listed) => Invariant::Listing(Arc::clone(listed)),
        None => Invariant::of(&engine.completion, &mut call.budget)?,
    };
    let (terms, budget) = (&mut call.session.state.terms, &mut call.budget);
    if engine.problem.flaw(&invariant, terms, budget)?.is_some() {
        return Err(Failure::new(
            "the current automaton does not pass `check`, so it proves nothing",
            "`run`, `solve` or `decide L` finds one that does",
        ));
    }
    let claim = match question {
        Some((text, question)) if !invariant.avoids(&question, terms, budget)? => {
            return Err(Failure::new(
                format!("the current automaton accepts a term of {text}"),
                "`decide L` searches for a proof",
            ));
        }
        Some((text, question)) => Some((text, invariant.claim(&question, budget)?)),
        None => None,
    };
    Proof::text(&engine.problem, &invariant, claim, call.printer(), &call.budget)
}

/// Text as it must stand in HTML or XML. Control characters, which XML forbids, become U+FFFD.
fn escaped(text: &str) -> String {
    text.chars().fold(String::new(), |mut escaped, c| {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(c),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => {
                escaped.push(char::REPLACEMENT_CHARACTER)
            }
            _ => escaped.push(c),
        }
        escaped
    })
}

/// The text of a cell that is a note.
fn note_of(input: &str) -> Option<&str> {
    super::input::first_word(input)
        .filter(|&(name, _)| name == "note")
        .map(|(_, span)| input[span.end..].trim())
}
