//! The session as a script.

use super::cells::standing;
use crate::ocaml::Step;
use crate::report::answer::rules::EDITED;
use crate::report::words::quoted_path;
use crate::session::call::Call;
use crate::session::change::{Change, End, Operation};
use crate::session::history::{Cell, Source};
use crate::syntax::{in_quotes, quoted};

pub(super) fn script(call: &Call) -> String {
    let history = &call.session.state.history;
    let cells = standing(history).into_iter().map(|index| &history.log[index]);
    cells.fold(
        String::from("% An inmost script: run it with `inmost FILE.inm`.\n"),
        |script, cell| match cell.has_failed() {
            true => script + "% This fails: " + &cell.input.replace('\n', "\n% ") + "\n",
            false => script + &command(cell) + "\n",
        },
    )
}

/// The commands that do what a cell did, wherever they run.
pub(super) fn command(cell: &Cell) -> String {
    match (cell.changes(), &cell.source) {
        // The script carries the text, so that it runs anywhere and whatever becomes of the file.
        ([Change::Load { name, .. }], Some(source)) => {
            let name = name.as_ref().map_or(String::new(), |name| format!(" as {}", quoted(name)));
            format!("load {}{name} {}", quoted_path(&source.path), in_place(source))
        }
        ([Change::Ocaml(Step::Load(..), _), again @ ..], Some(source)) => {
            let load = format!("load {} {}", quoted_path(&source.path), in_place(source));
            again.iter().fold(load, |script, change| match change {
                Change::Ocaml(Step::Name(name, set), _) => format!("{script}\nlet {name} = {set}"),
                Change::Ocaml(Step::Start(calls), _) => format!("{script}\nstart {calls}"),
                _ => script,
            })
        }
        ([Change::Operate(Operation::Steps(count, End::Ticks(_)))], _) => {
            format!("step {count}  % the clock or Ctrl-C stopped this run in the next step")
        }
        _ => typed(cell),
    }
}

/// A cell as it could be typed, with the files that it names at hand.
pub(in crate::session) fn typed(cell: &Cell) -> String {
    match (cell.note(), &cell.source) {
        // In a script, a note ends with its line.
        (Some(note), _) if note.contains('\n') => {
            format!("note {}", note.replace(['\r', '\n'], " "))
        }
        (_, Some(source)) if source.path == EDITED => format!("edit {}", in_place(source)),
        // Only at the toplevel does a phrase go on past the end of any line.
        _ if cell.input.starts_with("ocaml") && cell.input.contains('\n') => {
            let phrase = cell.input["ocaml".len()..].trim().trim_end_matches(";;");
            format!("ocaml\n{phrase};;\n#shell")
        }
        _ => cell.input.clone(),
    }
}

/// `from ("line" "line" …)`
fn in_place(source: &Source) -> String {
    let lines = source.text.lines().map(|line| format!("\n  {}", in_quotes(line)));
    format!("from ({}\n)", String::from_iter(lines))
}
