//! Changing the past: one cell, all of them in an editor, or none but with the files read anew.

use rustc_hash::FxHashMap;

use crate::report::answer::Answer;
use crate::report::answer::cells::{Edit, Revised, SCRIPT_HEADER};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::{CellFault, EditFault, InputFault};
use crate::session::call::Call;
use crate::session::export::typed;
use crate::session::history::Cell;
use crate::session::input::{finish, first_word};
use crate::session::perform::attempt;
use crate::session::revision::Revision;
use crate::session::sources::Sources;
use crate::session::splitter::Splitter;
use crate::syntax::{Token, Tokens};

/// Reads `cell N`, where N may be so far beyond the last cell.
fn read_number(call: &Call, tokens: &mut Tokens, beyond: usize) -> Outcome<usize> {
    if !tokens.accept(&Token::Word("cell"))? {
        return Err(tokens.unexpected("`cell`").into());
    }
    let (span, number) = (tokens.span.clone(), tokens.number("the number of a cell")?);
    let cells = call.session.state.history.cells().len();
    let is_known = (1..=cells + beyond).contains(&number);
    is_known
        .then_some(number)
        .ok_or_else(|| Failure::at(span, InputFault::UnknownCell { number, cells }))
}

/// Sets all cells aside but the first few. `change` runs what takes their place.
fn revise(
    call: &mut Call,
    input: &str,
    kept: usize,
    change: impl FnOnce(&mut Revision, &[Cell]) -> Outcome<Edit>,
) -> Outcome<Answer> {
    if call.session.state.history.order.is_editing() {
        return Err(CellFault::Nested.into());
    }
    call.draft.is_cell = false;
    let block = call.session.block.take();
    let (mut revision, later) = Revision::begin(call.session, call.commands, input, kept);
    let outcome = match change(&mut revision, &later) {
        Ok(edit) => Ok(Revised { edit, reruns: revision.finish() }.into()),
        Err(failure) => {
            revision.abandon();
            Err(failure)
        }
    };
    call.session.block = block;
    // Other cells may have come to rely on the symbols that the edit made.
    call.draft.symbols = call.session.state.signature.len();
    call.budget = Default::default();
    outcome
}

pub(super) fn replace(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    put(call, tokens, 1)
}

pub(super) fn insert(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    put(call, tokens, 0)
}

/// Puts a command in place of so many cells.
fn put(call: &mut Call, tokens: &mut Tokens, replaced: usize) -> Outcome<Answer> {
    call.step_outside(if replaced == 0 { "insert cell" } else { "replace cell" })?;
    let (number, whole) = (read_number(call, tokens, 1 - replaced)?, tokens.text());
    // Blanks in place of the words before it keep the places in its errors right.
    let command = " ".repeat(tokens.taken) + &whole[tokens.taken..];
    let missing = Failure::at(whole.len()..whole.len(), CellFault::MissingCommand);
    revise(call, whole, number - 1, |revision, later| {
        revision.session.block =
            later.first().filter(|_| replaced > 0).and_then(|it| it.block.clone());
        let reply = attempt(revision.call(), &command).ok_or(missing)?.map_err(|it| it.failure)?;
        revision.session.block = None;
        if revision.session.state.history.cells().len() < number {
            return Err(CellFault::NoCell(reply.command()).into());
        }
        later[replaced..].iter().for_each(|cell| revision.again(cell, false));
        let was = later[..replaced].first().map(|cell| cell.input.clone());
        Ok(Edit::Put { number, input: command.trim().into(), was, output: reply.text().clone() })
    })
}

pub(super) fn drop_one(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    call.step_outside("drop cell")?;
    let number = read_number(call, tokens, 0)?;
    finish(tokens)?;
    revise(call, tokens.text(), number - 1, |revision, later| {
        later[1..].iter().for_each(|cell| revision.again(cell, false));
        Ok(Edit::Dropped { number, was: later[0].input.clone() })
    })
}

pub(super) fn rerun(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    if call.session.state.history.cells().len() == 0 {
        return Err(CellFault::NoCells.into());
    }
    revise(call, tokens.text(), 0, |revision, later| {
        later.iter().for_each(|cell| revision.again(cell, true));
        Ok(Edit::Whole)
    })
}

/// `edit cells`. A cell whose lines come back as they were is that cell, with the files that it read.
pub(super) fn edit(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    call.step_outside("edit cells")?;
    finish(tokens)?;
    let texts = Vec::from_iter(call.session.state.history.cells().map(typed));
    let script = texts.iter().fold(SCRIPT_HEADER.to_owned(), |script, text| script + text + "\n");
    let editor = call.session.editor.as_ref().ok_or(EditFault::NoEditor)?;
    let edited = editor(&script).map_err(EditFault::EditorFailed)?;
    call.session.monitor.reset();
    let lines = Vec::from_iter(edited.lines().map(str::trim_end));
    let (mut rest, mut kept) = (without_blanks(&lines), 0);
    let is_empty = rest.is_empty();
    while let Some(after) = texts.get(kept).and_then(|text| after_lines(rest, text)) {
        (rest, kept) = (without_blanks(after), kept + 1);
    }
    // Emptying the file is the way to give up.
    if is_empty || rest.is_empty() && kept == texts.len() {
        return Ok(Revised { edit: Edit::Nothing, reruns: Vec::new() }.into());
    }
    let commands = call.commands;
    revise(call, tokens.text(), kept, |revision, later| {
        let mut by_line = FxHashMap::<_, Vec<_>>::default();
        for (text, cell) in texts[kept..].iter().zip(later).rev() {
            by_line
                .entry(text.lines().next().unwrap_or("").trim_end())
                .or_default()
                .push((text, cell));
        }
        let mut splitter = Splitter::default();
        while let Some(first) = rest.first() {
            let known = by_line.get_mut(first).filter(|_| !revision.session.is_toplevel).and_then(
                |alike| {
                    let (place, after) = alike
                        .iter()
                        .enumerate()
                        .rev()
                        .find_map(|(place, it)| Some((place, after_lines(rest, it.0)?)))?;
                    Some((alike.remove(place).1, after))
                },
            );
            if let Some((cell, after)) = known {
                revision.again(cell, false);
                rest = without_blanks(after);
                continue;
            }
            splitter.follow(revision.session);
            let mut lines = rest.iter();
            let next = lines.find_map(|line| splitter.push_among(commands, line));
            if let Some((input, _)) = next.or_else(|| splitter.finish()) {
                revision.run(&input, Sources::Disk { folder: None });
            }
            rest = without_blanks(lines.as_slice());
        }
        Ok(Edit::Script { kept })
    })
}

/// The lines from the first that is neither blank nor a comment.
fn without_blanks<'a, 't>(lines: &'a [&'t str]) -> &'a [&'t str] {
    &lines[lines.iter().take_while(|line| first_word(line).is_none()).count()..]
}

/// The lines after a text, if they begin with it.
fn after_lines<'a, 't>(lines: &'a [&'t str], text: &str) -> Option<&'a [&'t str]> {
    let (own, after) = lines.split_at_checked(text.lines().count())?;
    text.lines().map(str::trim_end).eq(own.iter().copied()).then_some(after)
}
