//! Notes, history, undo, and the session's files.

use serde_json::json;

use crate::session::call::{Call, finish};
use crate::session::change::Change;
use crate::session::history::Effect;
use crate::session::input::{path, rest};
use crate::session::reply::{Failure, Outcome};
use crate::session::show::echo;
use crate::session::text::{Tag, say};
use crate::session::{export, file};
use crate::syntax::{Token, Tokens, counted};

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
    file::check_replaceable(&path, span)?;
    let text = file::session_text(call)?;
    file::write(&path, &text)?;
    call.session.mark_saved();
    say!(
        call,
        format!("Saved {} to ", counted(call.session.state.history.cells.len(), "cell")),
        Tag::Note.of(path),
        "."
    );
    Ok(())
}

pub(super) fn open(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (path, _) = path(tokens)?;
    finish(tokens)?;
    open_file(call, &call.locate(&path))
}

pub(super) fn recover(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let newest = call.session.recoverable().pop().ok_or_else(|| {
        Failure::new("there is no unsaved session to recover", "`open FILE` opens a saved one")
    })?;
    open_file(call, &newest.display().to_string())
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
    let place = |path: &str| std::fs::canonicalize(path).ok();
    let mut sources =
        call.session.state.history.cells.iter().filter_map(|cell| cell.source.as_ref());
    if let Some(target) = place(&path).filter(|target| !call.session.exported.contains(target))
        && sources
            .any(|source| *source.text != text && place(&source.path).as_ref() == Some(&target))
    {
        return Err(Failure::at(
            span,
            format!(
                "{path} was loaded, and exporting over it would lose its comments and inactive parts"
            ),
            "choose another name, or delete the file first",
        ));
    }
    file::write(&path, &text)?;
    call.session.exported.extend(place(&path));
    say!(call, format!("Wrote {what} to "), Tag::Note.of(path), ".");
    Ok(())
}
