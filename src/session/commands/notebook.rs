//! Notes, history, undo, and the session's files.

use std::path::{Path, PathBuf};

use super::caveats::note_frozen_ignored;
use super::front_end::Code;
use super::proofs;
use crate::notebook::{Written, extension, is_same_file};
use crate::report::answer::Answer;
use crate::report::answer::notebook::{
    CellList, Contents, Journals, ListedCell, Noted, Opened, Repeated, Travelled, Wrote,
};
use crate::report::answer::steps::Standing;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{CellFault, FileFault, InputFault, StateFault};
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::file::Restored;
use crate::session::history::{Cell, Effect, History, Source};
use crate::session::input::{count, finish, path, path_alone, rest};
use crate::session::perform::catch_up;
use crate::session::replay::rebuild;
use crate::session::{export, file};
use crate::syntax::{Span, Token, Tokens, is_read_otherwise};

pub(super) fn note(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    if rest(tokens).is_empty() {
        return Err(InputFault::EmptyNote.into());
    }
    call.change(Change::Mark);
    Ok(Noted(rest(tokens).into()).into())
}

pub(super) fn history(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let span = tokens.span.clone();
    let number =
        if tokens.next == Token::End { None } else { Some(tokens.number("the number of a cell")?) };
    finish(tokens)?;
    let history = &call.session.state.history;
    let cells = history.cells().len();
    let indices = match number {
        Some(number) if (1..=cells).contains(&number) => number - 1..number,
        Some(number) => return Err(Failure::at(span, InputFault::UnknownCell { number, cells })),
        None => 0..cells,
    };
    let listed = |index: usize| {
        let id = history.order.listed()[index];
        let cell = &history.log[id];
        ListedCell {
            number: index + 1,
            input: cell.input.clone(),
            undone: history.is_undone(id),
            failed: cell.has_failed(),
            output: number.map(|_| cell.output.clone()).unwrap_or_default(),
        }
    };
    Ok(CellList { cells: indices.map(listed).collect() }.into())
}

pub(super) fn undo(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    travel(call, tokens, true)
}

pub(super) fn redo(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    travel(call, tokens, false)
}

fn travel(call: &mut Call, tokens: &mut Tokens, is_undo: bool) -> Outcome<Answer> {
    let (span, count) = (tokens.span.clone(), count(tokens)?);
    let (command, effect, nothing) = match is_undo {
        true => ("undo", Effect::Undo, StateFault::NothingToUndo),
        false => ("redo", Effect::Redo, StateFault::NothingToRedo),
    };
    let most = call.session.state.history.order.ahead(is_undo).take(count).count();
    if (1..count).contains(&most) {
        return Err(Failure::at(span, CellFault::TooFar { command, most }));
    }
    let next = |history: &History| {
        let cell = history.order.ahead(is_undo).next()?;
        Some(Travelled {
            is_undo,
            number: history.order.number(cell),
            input: history.log[cell].input.clone(),
        })
    };
    let first = next(&call.session.state.history).ok_or(nothing)?;
    if count == 1 {
        call.draft.effect = effect;
        return Ok(first.into());
    }
    // Each is a cell of its own, since one of them may lead back across an edit.
    call.draft.is_cell = false;
    let mut answers = Vec::new();
    while let Some(answer) = next(&call.session.state.history).filter(|_| answers.len() < count) {
        let (output, block) = (answer.line().into(), call.session.block.clone());
        call.session.push(Cell { output, block, ..Cell::new(command, effect.clone()) });
        answers.push(Answer::from(answer).into_part());
    }
    catch_up(&mut call.session.state);
    Ok(Repeated(answers).into())
}

pub(super) fn save(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (path, span) = path(tokens)?;
    finish(tokens)?;
    // Under any other name `inmost FILE` would not open it, and it might replace a source.
    if extension(&path) != "ron" {
        return Err(Failure::at(span, FileFault::NotRon(&path)));
    }
    let text = file::session_text(&mut call.session.state, &mut call.budget)?;
    let contents = Contents::Session(call.session.state.history.cells().len());
    let answer = write(call, path, span, &text, contents)?;
    call.session.mark_saved();
    Ok(answer)
}

fn write(
    call: &mut Call,
    path: String,
    span: Span,
    text: &str,
    contents: Contents,
) -> Outcome<Answer> {
    let replaced = call.session.guard.write(&path, span, text)? == Written::Replaced;
    Ok(Wrote { path, contents, replaced }.into())
}

pub(super) fn open(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (path, _) = path(tokens)?;
    finish(tokens)?;
    Ok(open_file(call, call.sources.locate(&path))?.into())
}

pub(super) fn recover(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    match call.session.to_recover() {
        (None, others) if others.is_empty() => Err(StateFault::NothingToRecover.into()),
        (None, others) => Err(Failure::from(StateFault::JournalGone).after(journals(&others))),
        (Some(chosen), mut others) => {
            let opened = open_file(call, chosen.display().to_string())?;
            // Opening may have dropped the oldest journal.
            others.retain(|path| path.exists());
            Ok(Opened { others: Some(journals(&others)), ..opened }.into())
        }
    }
}

fn journals(paths: &[PathBuf]) -> Journals {
    let age = |path: &Path| path.metadata().ok()?.modified().ok()?.elapsed().ok();
    Journals(paths.iter().map(|path| (path.display().to_string(), age(path))).collect())
}

fn open_file(call: &mut Call, path: String) -> Outcome<Opened> {
    let Restored { mut state, is_journal, must_rebuild } = file::open(&path, &mut call.budget)?;
    let mut rebuilt = None;
    if must_rebuild {
        let failed;
        (state, failed) = rebuild(state, call.session.scratch(), call.commands)?;
        rebuilt = Some(failed);
        if state.workspace.has_progress() {
            state.engine(&mut call.budget)?;
        }
    }
    let is_outdated = state.workspace.is_ocaml()
        && state.workspace.interpreter.as_ref().is_some_and(|it| it.is_outdated());
    let left_unsaved = call.session.replace(state);
    let journal_error = if is_journal { call.session.take_over(path.as_ref()) } else { None };
    let state = &call.session.state;
    Ok(Opened {
        path,
        cells: state.history.cells().len(),
        misread: misread_files(call),
        rebuilt,
        is_outdated,
        left_unsaved,
        is_journal,
        journal_error,
        standing: state.current_engine().map(|engine| Standing::of(&engine.completion)),
        others: None,
    })
}

/// The files of an opened session that the release which saved it misread.
fn misread_files(call: &Call) -> Vec<String> {
    let history = &call.session.state.history;
    let mut misread = Vec::new();
    for (_, cell) in history.in_force() {
        if let (Some(Source { path, text }), [Change::Load { specification, .. }, ..]) =
            (&cell.source, cell.changes())
            && is_read_otherwise(path, text, specification.edition, &call.budget)
        {
            misread.push(path.clone());
        }
    }
    misread
}

pub(super) fn export(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (path, span) = path_alone(tokens)?;
    tokens.taken = span.end;
    let code = Code::rest(tokens);
    let (what, text) = if extension(&path) == "proof"
        && !export::TOOLS.iter().any(|it| code.text.ends_with(&format!("for {it}")))
    {
        proofs::export(call, code)?
    } else {
        tokens.skip_to(span.end)?;
        export::export(call, &path, span.clone(), tokens)?
    };
    let mut sources =
        call.session.state.history.log.iter().filter_map(|(_, cell)| cell.source.as_ref());
    if !call.session.guard.has_written(&path)
        && sources
            .any(|source| *source.text != text && is_same_file(source.path.as_ref(), path.as_ref()))
    {
        return Err(Failure::at(span, FileFault::Loaded(&path)));
    }
    drop(sources);
    if ["timbuk", "tim", "txt"].contains(&&*extension(&path)) {
        note_frozen_ignored(call);
    }
    write(call, path, span, &text, Contents::Export(what))
}
