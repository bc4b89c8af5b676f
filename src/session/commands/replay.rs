//! Running the cells of a saved session again, and comparing.

use crate::Limit;
use crate::session::call::{Call, finish};
use crate::session::history::Cell;
use crate::session::input::path;
use crate::session::reply::{Failure, Origin, Outcome};
use crate::session::show::echo;
use crate::session::text::{Tag, Text, say};
use crate::session::{Session, State, file};
use crate::syntax::{Token, Tokens, counted};

pub(super) fn replay(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (path, _) = path(tokens)?;
    let by_cell = tokens.accept(&Token::Word("step"))?;
    finish(tokens)?;
    let path = call.locate(&path);
    let (cells, intact) = file::cells_to_replay(&path, &call.budget)?;
    let count = counted(cells.len(), "cell");
    call.field("cells", cells.len());
    if by_cell {
        intact?;
        let left_behind = call.session.replace(State::default());
        call.session.to_replay = cells.into();
        call.text.append(left_behind);
        say!(
            call,
            format!("Replaying {count} of "),
            Tag::Note.of(path),
            ". `next` runs one, and you can look around in between."
        );
        return Ok(());
    }
    let mut scratch =
        Session { monitor: call.session.monitor(), brief: true, ..Session::default() };
    for (index, cell) in cells.iter().enumerate() {
        let output = perform(&mut scratch, cell);
        call.budget.limits().tick()?;
        compare(call, index + 1, cell, &output)?;
    }
    // A difference says more than a checksum, so that comes last.
    intact?;
    say!(
        call,
        Tag::Answer.of("Replayed"),
        format!(" {count} of "),
        Tag::Note.of(path),
        ": every output is the same."
    );
    Ok(())
}

pub(super) fn next(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let cell =
        call.session.to_replay.front().cloned().ok_or_else(|| {
            Failure::new("no replay is under way", "`replay FILE step` starts one")
        })?;
    say!(call, Tag::Faint.of("> "), echo(&cell.input));
    let before = call.session.state.history.cells.len();
    let output = perform(call.session, &cell);
    if call.session.state.history.cells.len() == before && call.budget.limits().tick().is_err() {
        return Err(Limit::Interrupted.into());
    }
    call.session.to_replay.pop_front();
    call.text.append(output.clone());
    // The cell has run, so a difference is a warning here and no failure.
    call.field("same", output.to_string() == cell.output.to_string());
    if let Some((_, saved, _)) = first_difference(&cell.output, &output) {
        say!(call, Tag::Warning.of("This differs from the saved output: "), Tag::Note.of(saved));
    }
    if call.session.to_replay.is_empty() {
        say!(call, Tag::Faint.of("That was the last cell."));
    }
    Ok(())
}

fn perform(session: &mut Session, cell: &Cell) -> Text {
    let reply =
        Call::new(session, None, Some(cell)).perform(&cell.input, &Origin { file: None, line: 1 });
    reply.map(|reply| reply.text).unwrap_or_default()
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

fn compare(call: &mut Call, number: usize, cell: &Cell, output: &Text) -> Outcome {
    let Some((line, saved, now)) = first_difference(&cell.output, output) else { return Ok(()) };
    say!(call, Tag::Heading.of(format!("Cell {number}: ")), echo(&cell.input));
    say!(call, Tag::Faint.of("  saved: "), echo(&saved));
    say!(call, Tag::Faint.of("  now:   "), echo(&now));
    call.field("cell", number);
    Err(Failure::new(
        format!("the replay differs at cell {number}, in line {line} of its output"),
        "`open` shows the session as it was saved",
    ))
}
