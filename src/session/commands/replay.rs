//! Running the cells of a saved session again: all at once and unseen, or one by one in this session.

use crate::notebook::SessionFile;
use crate::report::answer::Answer;
use crate::report::answer::replay::{Course, Difference, Gap, Replayed, ReplayedCell};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::StateFault;
use crate::session::call::Call;
use crate::session::input::{finish, path};
use crate::session::replay::{Script, final_difference, rerun};
use crate::session::state::State;
use crate::syntax::{Token, Tokens};

pub(super) fn replay(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (path, _) = path(tokens)?;
    let by_cell = tokens.accept(&Token::Word("step"))?;
    finish(tokens)?;
    let path = call.sources.locate(&path);
    let SessionFile { session: saved, intact, .. } = SessionFile::read(&path, &call.budget)?;
    let (cells, mut script) = (saved.cells.len(), Script::new(saved.cells));
    let answer = |outcome| Replayed { path: path.clone(), cells, outcome };
    let intact = intact.map_err(|failure| failure.after(answer(Course::Damaged)));
    if by_cell {
        intact?;
        let left_unsaved = call.session.replace(State::default());
        call.session.to_replay = script;
        return Ok(answer(Course::Begun { left_unsaved }).into());
    }
    let failure = |difference: Difference| {
        Failure::from(StateFault::ReplayDiffers(difference.number))
            .after(answer(Course::Failed(difference)))
    };
    let (mut scratch, mut differences) = (call.session.scratch(), Vec::new());
    while let Some(cell) = rerun(&mut script, &mut scratch, call.commands)? {
        call.budget.limits().tick()?;
        match cell.difference {
            Some(difference) if difference.gap == Gap::Conflict => return Err(failure(difference)),
            difference => differences.extend(difference),
        }
    }
    match final_difference(&script, saved.automaton, &mut scratch)? {
        Some(difference) if difference.gap == Gap::Conflict => return Err(failure(difference)),
        Some(last)
            if differences.iter().all(|it| it.number != last.number || it.gap < last.gap) =>
        {
            differences.retain(|it| it.number != last.number);
            differences.insert(differences.partition_point(|it| it.number < last.number), last);
        }
        _ => {}
    }
    // In a file that was altered, a difference says more than a checksum.
    match intact {
        Ok(()) => Ok(answer(Course::Passed { differences, is_exact: script.is_exact }).into()),
        Err(damage) => Err(differences.into_iter().next().map_or(damage, failure)),
    }
}

pub(super) fn next(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let mut script = std::mem::take(&mut call.session.to_replay);
    let cell = rerun(&mut script, call.session, call.commands);
    let is_last = script.is_over();
    call.session.to_replay = script;
    let cell = cell?.ok_or(StateFault::NoReplay)?;
    // The cell has run, so a conflict is a warning here and no failure.
    Ok(ReplayedCell {
        input: cell.input,
        output: cell.output,
        difference: cell.difference,
        is_last,
    }
    .into())
}
