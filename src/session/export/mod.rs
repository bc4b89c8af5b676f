//! `export`: the session, a specification, a proof or a picture, in the format of the extension.

mod cells;
mod frames;
mod pages;
mod picture;
mod script;
mod specification;
mod timbuk2;

use std::sync::Arc;

pub(super) use self::picture::PICTURE_WORDS;
pub(super) use self::timbuk2::TOOLS;
use super::call::Call;
use super::input::finish;
use super::language::{Purpose, last_question};
use crate::analysis::{Invariant, Question};
use crate::notebook::{Proof, SavedQuery, extension};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{ExportFault, hint};
use crate::report::page::Title;
use crate::report::picture::{Room, dot, svg};
use crate::syntax::{Span, Token, Tokens};

/// The extensions that promise something other than a Timbuk file.
const NOT_TIMBUK: [&str; 11] =
    ["inm", "md", "html", "htm", "ari", "proof", "dot", "gv", "svg", "tex", "ron"];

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
            return Err(Failure::at(span, ExportFault::NotForTimbuk2(&extension)));
        }
        call.apply_limits();
        return timbuk2::timbuk2(call, &mut tokens);
    }
    let is_session = ["inm", "md", "html", "htm"].contains(&&*extension);
    if is_session || extension == "ari" {
        finish(tokens).map_err(|failure| failure.or_help(hint::takes_no_language(&extension)))?;
    }
    // Only the session itself is work that a limit could lose.
    if !is_session {
        call.apply_limits();
    }
    Ok(match &*extension {
        "inm" => ("the session as a script".into(), script::script(call)),
        "md" => ("the session as Markdown".into(), pages::markdown(call)),
        "html" | "htm" => ("the session as a notebook".into(), pages::html(call)?),
        "timbuk" | "tim" | "txt" => specification::timbuk(call, tokens)?,
        "ari" => ("the TRS".into(), specification::ari(call)?),
        "proof" => ("a checked proof".into(), proof(call, tokens)?),
        "tex" => ("the rules, the automaton and the derivations".into(), pages::tex(call, tokens)?),
        "dot" | "gv" => {
            let (_, graph) = picture::graph(call, tokens, Room::DOT)?;
            (graph.summary(), dot(&graph))
        }
        "svg" => {
            let (_, graph) = picture::graph(call, tokens, Room::PICTURE)?;
            let note = cells::first_note(&call.session.state.history);
            let title = note.map(|note| Title::new(Some(note)).plain);
            (graph.summary(), svg(&graph, title.as_deref(), &mut call.budget)?)
        }
        _ => {
            return Err(Failure::at(span, ExportFault::UnknownFormat));
        }
    })
}

fn proof(call: &mut Call, tokens: &mut Tokens) -> Outcome<String> {
    if tokens.next == Token::End {
        return match call.workspace().settled.clone() {
            Some(saved) => proof_of_query(call, &saved),
            None => proof_of_last_claim(call),
        };
    }
    let (written, question) = last_question(call, tokens, Purpose::Verdict)?;
    proof_of(call, Some((written.text, question)))
}

/// It may come from a saved session, and so is checked again.
fn proof_of_query(call: &mut Call, saved: &SavedQuery) -> Outcome<String> {
    let mut proof =
        saved.decode().map_err(|cause| Failure::from(ExportFault::Unsettled(&cause)))?;
    if !proof.holds(&mut call.budget)? {
        return Err(ExportFault::Unsettled("the checker refuses it").into());
    }
    saved.clone().text(&call.budget)
}

/// The proof of what `decide` last proved, or else of the fixpoint alone.
pub(super) fn proof_of_last_claim(call: &mut Call) -> Outcome<String> {
    let claim = call.workspace().proved.clone();
    proof_of(call, claim.map(|(text, claim)| (text, claim.into())))
}

fn proof_of(call: &mut Call, question: Option<(String, Question)>) -> Outcome<String> {
    let engine = call.engine()?;
    if engine.problem.start.is_empty(&mut call.budget)? {
        return Err(ExportFault::NothingToProve.into());
    }
    let invariant = match &call.workspace().listed {
        Some(listed) => Invariant::Listing(Arc::clone(listed)),
        None => Invariant::of(&engine.completion, &mut call.budget)?,
    };
    let (terms, budget) = (&mut call.session.state.terms, &mut call.budget);
    if engine.problem.flaw(&invariant, terms, budget)?.is_some() {
        return Err(ExportFault::Unchecked.into());
    }
    let claim = match question {
        Some((text, question)) if !invariant.avoids(&question, terms, budget)? => {
            return Err(ExportFault::Accepted(&text).into());
        }
        Some((text, question)) => Some((text, invariant.claim(&question, budget)?)),
        None => None,
    };
    Proof::text(&engine.problem, &invariant, claim, call.printer(), &call.budget)
}
