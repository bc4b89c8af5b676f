//! `export`: the session, a specification or a picture, in the format of the extension.

mod cells;
mod frames;
mod pages;
mod picture;
mod script;
mod specification;
mod timbuk2;

pub(super) use self::picture::{Merges, PICTURE_WORDS, graph};
pub(super) use self::script::typed;
pub(super) use self::timbuk2::TOOLS;
use super::call::Call;
use super::input::finish;
use crate::notebook::extension;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{ExportFault, hint};
use crate::report::page::{Title, tikz};
use crate::report::picture::{Room, dot, svg};
use crate::syntax::{Span, Tokens};

/// The extensions that promise something other than a Timbuk file.
const NOT_TIMBUK: [&str; 13] =
    ["ipynb", "tikz", "inm", "md", "html", "htm", "ari", "proof", "dot", "gv", "svg", "tex", "ron"];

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
    let is_session = ["inm", "md", "html", "htm", "ipynb"].contains(&&*extension);
    if is_session || ["ari", "trs", "xml"].contains(&&*extension) {
        finish(tokens).map_err(|failure| failure.or_help(hint::takes_no_language(&extension)))?;
    }
    // Only the session itself is work that a limit could lose.
    if !is_session {
        call.apply_limits();
    }
    Ok(match &*extension {
        "inm" => ("the session as a script".into(), script::script(call)),
        "md" => ("the session as Markdown".into(), pages::markdown(call)),
        "html" | "htm" => ("the session as a page".into(), pages::html(call)?),
        "timbuk" | "tim" | "txt" => specification::timbuk(call, tokens)?,
        "ari" => ("the TRS".into(), specification::ari(call)?),
        "trs" | "xml" => (
            "the TRS and its strategy".into(),
            specification::competition(call, extension == "xml")?,
        ),
        "tex" => ("the session as a handout".into(), pages::tex(call, tokens)?),
        "ipynb" => ("the session as a Jupyter notebook".into(), pages::ipynb(call)?),
        "tikz" => {
            let (_, graph) = graph(call, tokens, Room::PICTURE, Merges::AsOne)?;
            (graph.summary(), tikz(&graph, &mut call.budget)?)
        }
        "dot" | "gv" => {
            let (_, graph) = graph(call, tokens, Room::DOT, Merges::AsOne)?;
            (graph.summary(), dot(&graph))
        }
        "svg" => {
            let (_, graph) = graph(call, tokens, Room::PICTURE, Merges::AsOne)?;
            let note = cells::first_note(&call.session.state.history);
            let title = note.map(|note| Title::new(Some(note)).plain);
            (graph.summary(), svg(&graph, title.as_deref(), &mut call.budget)?)
        }
        _ => {
            return Err(Failure::at(span, ExportFault::UnknownFormat));
        }
    })
}
