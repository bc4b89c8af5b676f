//! Notes, history, undo, and the session's files.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::session::call::{Call, finish};
use crate::session::change::Change;
use crate::session::file::{Written, is_same_file};
use crate::session::history::Effect;
use crate::session::input::{path, quoted_path, rest};
use crate::session::reply::{Failure, Outcome};
use crate::session::show::echo;
use crate::session::text::{Tag, say};
use crate::session::{export, file};
use crate::syntax::{Span, Token, Tokens, counted};

pub(super) fn note(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    if rest(tokens).is_empty() {
        return Err(Failure::new("the note is empty", "write it after `note`"));
    }
    call.change(Change::Mark);
    Ok(())
}

pub(super) fn history(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (span, number) = (
        tokens.span.clone(),
        if tokens.next == Token::End { None } else { Some(tokens.number("the number of a cell")?) },
    );
    finish(tokens)?;
    let history = &call.session.state.history;
    let count = history.cells.len();
    let indices = match number {
        Some(number) if (1..=count).contains(&number) => number - 1..number,
        Some(number) => {
            return Err(Failure::at(
                span,
                format!("there is no cell {number}"),
                format!("the session has {}", counted(count, "cell")),
            ));
        }
        None => 0..count,
    };
    let mut fields = Vec::new();
    for index in indices {
        let (cell, undone) = (&history.cells[index], history.is_undone(index));
        fields.push(json!({ "number": index + 1, "input": cell.input, "undone": undone }));
        say!(
            call,
            Tag::Faint.of(format!("{:>3}  ", index + 1)),
            echo(&cell.input),
            Tag::Faint.of(if undone { "   (undone)" } else { "" })
        );
        if number.is_some() {
            call.text.append(cell.output.clone());
        }
    }
    if count == 0 {
        say!(call, "There are no cells yet.");
    }
    call.field("cells", fields);
    Ok(())
}

pub(super) fn undo(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let nothing = || Failure::new("there is nothing to undo", "`history` lists the cells");
    travel(
        call,
        *call.session.state.history.in_force.last().ok_or_else(nothing)?,
        "Undid",
        Effect::Undo,
    )
}

pub(super) fn redo(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let nothing = || {
        Failure::new("there is nothing to redo", "`redo` follows `undo`, with no change in between")
    };
    travel(
        call,
        *call.session.state.history.undone.last().ok_or_else(nothing)?,
        "Redid",
        Effect::Redo,
    )
}

fn travel(call: &mut Call, index: usize, verb: &str, effect: Effect) -> Outcome {
    say!(
        call,
        format!("{verb} cell {}: ", index + 1),
        echo(&call.session.state.history.cells[index].input)
    );
    call.effect = effect;
    Ok(())
}

pub(super) fn save(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (path, span) = path(tokens)?;
    finish(tokens)?;
    file::check_replaceable(&path, span.clone())?;
    let text = file::session_text(call)?;
    let done = format!("Saved {}", counted(call.session.state.history.cells.len(), "cell"));
    write(call, &path, span, &text, &done)?;
    call.session.mark_saved();
    Ok(())
}

/// Writes a file, and says what was `done` and whether it took another file's place.
fn write(call: &mut Call, path: &str, span: Span, text: &str, done: &str) -> Outcome {
    let replaced = call.session.guard.write(path, span, text)? == Written::Replaced;
    let end = if replaced { ", and replaced the file that was there." } else { "." };
    say!(call, done, " to ", Tag::Note.of(path), end);
    call.field("replaced", replaced);
    Ok(())
}

pub(super) fn open(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (path, _) = path(tokens)?;
    finish(tokens)?;
    open_file(call, &call.locate(&path))
}

pub(super) fn recover(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let (chosen, others) = call.session.to_recover();
    let Some(chosen) = chosen else {
        if others.is_empty() {
            return Err(Failure::new(
                "there is no unsaved session to recover",
                "`open FILE` opens a saved one",
            ));
        }
        list_journals(call, &others);
        return Err(Failure::new(
            "the unsaved session that was named is gone: another shell may have recovered it",
            "`open` one of the others",
        ));
    };
    open_file(call, &chosen.display().to_string())?;
    // Opening may have dropped the oldest journal.
    list_journals(call, &Vec::from_iter(others.into_iter().filter(|path| path.exists())));
    Ok(())
}

fn list_journals(call: &mut Call, journals: &[PathBuf]) {
    let paths = Vec::from_iter(journals.iter().map(|path| path.display().to_string()));
    if !paths.is_empty() {
        say!(call, "Other unsaved sessions, newest first:");
    }
    for path in &paths {
        let age = age(path.as_ref()).map_or(String::new(), |age| format!("  % {age} ago"));
        say!(call, "  ", Tag::Note.of(format!("open {}", quoted_path(path))), Tag::Faint.of(age));
    }
    call.field("others", paths);
}

/// How long ago a file was last written, in the largest unit that fits.
fn age(path: &Path) -> Option<String> {
    let seconds = path.metadata().ok()?.modified().ok()?.elapsed().ok()?.as_secs();
    let units = [(86_400, "day"), (3_600, "hour"), (60, "minute")];
    let (length, unit) =
        units.into_iter().find(|&(length, _)| seconds >= length).unwrap_or((1, "second"));
    Some(counted(usize::try_from(seconds / length).ok()?, unit))
}

fn open_file(call: &mut Call, path: &str) -> Outcome {
    let (state, is_journal) = file::open(path, &mut call.budget)?;
    let left_behind = call.session.replace(state);
    say!(
        call,
        "Opened ",
        Tag::Note.of(path),
        format!(": {}.", counted(call.session.state.history.cells.len(), "cell"))
    );
    super::load::say_misread_files(call);
    call.text.append(left_behind);
    if is_journal {
        let warning = call.session.take_over(path);
        call.text.append(warning);
        say!(call, "It is still unsaved: `save FILE.ron` keeps it.");
    }
    if let Some(engine) = call.session.state.current_engine().cloned() {
        call.say_standing(&engine);
    }
    Ok(())
}

pub(super) fn export(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (path, span) = path(tokens)?;
    let (what, text) = export::export(call, &path, span.clone(), tokens)?;
    let mut sources =
        call.session.state.history.cells.iter().filter_map(|cell| cell.source.as_ref());
    if !call.session.guard.has_written(&path)
        && sources
            .any(|source| *source.text != text && is_same_file(source.path.as_ref(), path.as_ref()))
    {
        return Err(Failure::at(
            span,
            format!(
                "{path} was loaded, and exporting over it would lose its comments and inactive parts"
            ),
            "choose another name, or delete the file first",
        ));
    }
    write(call, &path, span, &text, &format!("Wrote {what}"))
}
