//! Running a script in this session.
//!
//! Each of its commands becomes a cell of its own, as if it had been typed. So undo, the saved file
//! and a replay know nothing of the script, and do not need it.

use std::path::{Path, PathBuf};

use crate::notebook::extension;
use crate::report::answer::Answer;
use crate::report::answer::source::Sourced;
use crate::report::diagnostic::Origin;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{ScriptFault, hint};
use crate::report::text::Text;
use crate::session::call::Call;
use crate::session::history::Source;
use crate::session::input::{finish, path};
use crate::session::perform::attempt;
use crate::session::sources::Sources;
use crate::session::splitter::Splitter;
use crate::syntax::Tokens;

/// Scripts may nest this deep, since each level takes some stack.
const DEEPEST: usize = 32;

pub(super) fn source(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (path, span) = path(tokens)?;
    finish(tokens).map_err(|failure| failure.or_help(hint::QUOTE_PATH))?;
    let Source { path, text } = call.sources.read(&path)?;
    let guard = &mut call.session.guard;
    let fault = match &*extension(&path) {
        "ron" => Some(ScriptFault::OtherKind { path: &path, command: "open" }),
        "proof" => Some(ScriptFault::OtherKind { path: &path, command: "check" }),
        "timbuk" | "ml" | "tim" | "ari" | "trs" | "srs" | "xml" => {
            Some(ScriptFault::OtherKind { path: &path, command: "load" })
        }
        "ipynb" => Some(ScriptFault::OtherKind { path: &path, command: "inmost" }),
        _ if guard.is_running(path.as_ref()) => Some(ScriptFault::Cycle(&path)),
        _ => (guard.sourced.len() >= DEEPEST).then_some(ScriptFault::TooDeep(DEEPEST)),
    };
    if let Some(fault) = fault {
        return Err(Failure::at(span, fault));
    }
    guard.sourced.push(path.as_str().into());
    let mut answer =
        Sourced { path, text: Text::default(), replies: Vec::new(), has_stopped: false };
    // A script begins in the shell, wherever it is run from.
    let was_toplevel = std::mem::take(&mut call.session.is_toplevel);
    let outcome = run(call, &text, &mut answer);
    call.session.is_toplevel = was_toplevel;
    call.session.guard.sourced.pop();
    // The symbols of the commands that succeeded must outlast a failure.
    call.draft.symbols = call.session.state.signature.len();
    match outcome {
        Ok(()) => Ok(answer.into()),
        Err(failure) => Err(failure.after(Sourced { has_stopped: true, ..answer })),
    }
}

/// Runs the commands until one fails, one is `quit`, or Ctrl-C comes.
fn run(call: &mut Call, script: &str, answer: &mut Sourced) -> Outcome {
    let folder = Path::new(&answer.path).parent().map(PathBuf::from);
    let (mut splitter, mut lines) = (Splitter::default(), script.lines());
    loop {
        splitter.follow(call.session);
        let next = lines.find_map(|line| splitter.push_among(call.commands, line));
        let Some((input, line)) = next.or_else(|| splitter.finish()) else { break };
        let inner =
            Call::new(call.session, call.commands, Sources::Disk { folder: folder.clone() });
        let reply = match attempt(inner, &input) {
            None => continue,
            Some(Ok(reply)) => reply,
            Some(Err(failed)) => {
                answer.text.append(failed.found.text().clone());
                let origin = Origin { file: Some(answer.path.clone()), line };
                return Err(failed.failure.in_script(origin, &input, failed.name));
            }
        };
        if call.commands.find(reply.command(), 0..0).is_ok_and(|command| command.name == "quit") {
            break;
        }
        answer.text.append(reply.text().clone());
        answer.replies.push(reply.to_value());
        if call.budget.limits().tick().is_err() {
            return Err(ScriptFault::Interrupted { path: &answer.path, line }.into());
        }
    }
    Ok(())
}
