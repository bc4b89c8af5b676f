//! Running the cells of a saved session again, and comparing.

use crate::Limit;
use crate::notebook::SessionFile;
use crate::report::answer::Answer;
use crate::report::answer::replay::{Course, Replayed, ReplayedCell};
use crate::report::diagnostic::Origin;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::StateFault;
use crate::report::text::Text;
use crate::session::call::{Call, Catalogue};
use crate::session::file;
use crate::session::history::Cell;
use crate::session::input::{finish, path};
use crate::session::live::Session;
use crate::session::perform::perform;
use crate::session::sources::Sources;
use crate::session::state::State;
use crate::syntax::{Token, Tokens};

pub(super) fn replay(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (path, _) = path(tokens)?;
    let by_cell = tokens.accept(&Token::Word("step"))?;
    finish(tokens)?;
    let path = call.sources.locate(&path);
    let SessionFile { session, intact, .. } = SessionFile::read(&path, &call.budget)?;
    let cells = Vec::from_iter(session.cells.into_iter().map(|cell| file::without_effect(cell).0));
    let count = cells.len();
    let answer = |outcome| Replayed { path: path.clone(), cells: count, outcome };
    let intact = intact.map_err(|failure| failure.after(answer(Course::Damaged)));
    if by_cell {
        intact?;
        let left_unsaved = call.session.replace(State::default());
        call.session.to_replay = cells.into();
        return Ok(answer(Course::Begun { left_unsaved }).into());
    }
    let mut scratch = call.session.scratch();
    for (cell, number) in cells.iter().zip(1..) {
        let output = again(&mut scratch, call.commands, cell);
        call.budget.limits().tick()?;
        if let Some((line, saved, now)) = first_difference(&cell.output, &output) {
            let differs = Course::Differs { number, input: cell.input.clone(), saved, now };
            return Err(Failure::from(StateFault::ReplayDiffers { cell: number, line })
                .after(answer(differs)));
        }
    }
    // A difference says more than a checksum, so that comes last.
    intact?;
    Ok(answer(Course::Same).into())
}

pub(super) fn next(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let cell = call.session.to_replay.front().cloned().ok_or(StateFault::NoReplay)?;
    let before = call.session.state.history.cells.len();
    let output = again(call.session, call.commands, &cell);
    if call.session.state.history.cells.len() == before && call.budget.limits().tick().is_err() {
        return Err(Limit::Interrupted.into());
    }
    call.session.to_replay.pop_front();
    // The cell has run, so a difference is a warning here and no failure.
    let differs = first_difference(&cell.output, &output).map(|(_, saved, _)| saved);
    let is_last = call.session.to_replay.is_empty();
    Ok(ReplayedCell { input: cell.input, output, differs, is_last }.into())
}

fn again(session: &mut Session, commands: Catalogue, cell: &Cell) -> Text {
    let call = Call::new(session, commands, Sources::Recorded(cell));
    let reply = perform(call, &cell.input, &Origin { file: None, line: 1 });
    reply.map(|reply| reply.text().clone()).unwrap_or_default()
}

/// The number of the first line that differs, and the two lines.
fn first_difference(saved: &Text, now: &Text) -> Option<(usize, String, String)> {
    let (saved, now) = (saved.to_string(), now.to_string());
    let padded = |text: &str| {
        Vec::from_iter(text.lines().map(String::from).chain(["(no more output)".into()]))
    };
    let mut pairs = padded(&saved).into_iter().zip(padded(&now)).enumerate();
    pairs
        .find(|(_, (saved, now))| saved != now)
        .map(|(index, (saved, now))| (index + 1, saved, now))
}
