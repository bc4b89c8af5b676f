//! `picture`: in place in a notebook, and elsewhere in a temporary file.

use std::io::{self, Write};

use crate::report::answer::Answer;
use crate::report::answer::picture::Pictured;
use crate::report::failure::Outcome;
use crate::report::fault::FileFault;
use crate::report::picture::{Room, svg};
use crate::session::call::Call;
use crate::session::export::{Merges, graph};
use crate::syntax::Tokens;

pub(super) fn picture(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (which, graph) = graph(call, tokens, Room::PICTURE, Merges::AsOne)?;
    // A cell that runs again shows nothing, and writes nothing.
    let is_seen = call.sources.cell().is_none() && !call.session.is_rewriting;
    let svg = if is_seen { svg(&graph, None, &mut call.budget)? } else { String::new() };
    let path = (is_seen && call.session.block.is_none()).then(|| temporary_file(&svg));
    let path = path.transpose().map_err(FileFault::NoTemporaryFile)?;
    let answer = Pictured { graph, which, svg, path };
    call.draft.afterword = answer.afterword();
    Ok(answer.into())
}

/// The same picture gets the same name. Renaming follows no link that someone may have left there.
fn temporary_file(svg: &str) -> io::Result<String> {
    let mut file = tempfile::Builder::new().prefix("inmost-").suffix(".svg").tempfile()?;
    file.write_all(svg.as_bytes())?;
    let path =
        file.path().with_file_name(format!("inmost-{:08x}.svg", crc32fast::hash(svg.as_bytes())));
    let path = match file.persist(&path) {
        Ok(_) => path,
        Err(refused) => refused.file.keep()?.1,
    };
    Ok(path.display().to_string())
}
