//! What comes before a command while there is an OCaml program: its rules, and the command's notes.

use super::steps::current;
use crate::ocaml::Percent;
use crate::report::failure::Outcome;
use crate::report::note::Note;
use crate::session::call::{Argument, Call, Command};

/// The commands that never look at the rules of the whole program.
const BLIND: [&str; 17] = [
    "equivalent",
    "insert",
    "rerun",
    "ocaml",
    "shell",
    "load",
    "note",
    "undo",
    "redo",
    "history",
    "save",
    "open",
    "recover",
    "replay",
    "source",
    "help",
    "quit",
];
/// These commands need no such rules either, as long as the active front end is OCaml.
const BLIND_READERS: [&str; 7] = ["audit", "lemma", "lemmas", "let", "start", "eval", "reload"];

/// Makes the rules that a command may look at. If the command reads OCaml from the byte `from` on,
/// gives its input with blanks in the place of its notes.
pub(in crate::session::commands) fn prepare(
    call: &mut Call,
    command: &Command,
    input: &str,
    from: usize,
) -> Outcome<Option<String>> {
    let is_reader = call.workspace().is_ocaml() && command.argument == Argument::Source;
    if !(BLIND.contains(&command.name) || is_reader && BLIND_READERS.contains(&command.name)) {
        let budget = &mut call.untimed();
        if let Some(reason) = call.session.state.translate_program(budget)? {
            call.note(Note::Untranslated(reason));
        }
        call.draft.symbols = call.session.state.signature.len();
    }
    let has_notes =
        (is_reader || command.argument == Argument::Phrase) && input[from..].contains('%');
    Ok(has_notes.then(|| without_notes(call, command, input, from)))
}

/// A `%` begins a note, unless the operator is in scope there.
fn without_notes(call: &mut Call, command: &Command, input: &str, from: usize) -> String {
    let (interpreter, mut code) = (current(call), input[from..].to_owned());
    // Where the expression begins, if the command has one.
    let expression = match command.name {
        "ocaml" | "lemma" | "start" | "eval" | "show" | "member" => Some(0),
        "let" => code.find('=').map(|at| at + 1),
        _ => None,
    };
    let mut scanner = if expression.is_some() { interpreter.scanner() } else { Default::default() };
    for Percent { span, is_note } in scanner.read(&code) {
        let is_last_line = code[span.end..].trim().trim_end_matches(";;").is_empty();
        let before = expression.and_then(|start| code.get(start..span.start));
        let before = before.map(|it| {
            it.rsplit_once(" in ").filter(|_| command.name == "member").map_or(it, |(_, set)| set)
        });
        let is_note = is_note
            || is_last_line
                && before.is_some_and(|before| {
                    (command.name != "member" || before.contains('@'))
                        && interpreter.ends_before_percent(before, &mut call.budget)
                });
        if is_note {
            code.replace_range(span.clone(), &" ".repeat(span.len()));
            if is_last_line {
                break;
            }
        }
    }
    input[..from].to_owned() + &code
}
