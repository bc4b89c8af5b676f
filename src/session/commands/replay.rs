//! Running the cells of a saved session again: all at once and unseen, or one by one in this session.

use crate::notebook::SessionFile;
use crate::report::answer::Answer;
use crate::report::answer::notebook::Repeated;
use crate::report::answer::replay::{Course, Difference, Gap, Replayed, ReplayedCell};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::StateFault;
use crate::session::call::Call;
use crate::session::input::{count, finish, path};
use crate::session::replay::{Rerun, Script, final_difference, rerun};
use crate::session::state::State;
use crate::syntax::{Token, Tokens};

pub(super) fn replay(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (path, _) = path(tokens)?;
    let by_cell = tokens.accept(&Token::Word("step"))?;
    finish(tokens)?;
    let path = call.sources.locate(&path);
    let SessionFile { session: saved, intact, .. } = SessionFile::read(&path, &call.budget)?;
    let mut script = Script::new(saved.cells);
    let cells = script.cell_count();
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
    let (count, mut answers) = (count(tokens)?, Vec::new());
    let mut script = std::mem::take(&mut call.session.to_replay);
    let mut outcome = Ok(());
    while answers.len() < count {
        let Rerun { input, output, difference } =
            match rerun(&mut script, call.session, call.commands) {
                Ok(Some(cell)) => cell,
                Ok(None) => break,
                Err(limit) => {
                    outcome = Err(limit);
                    break;
                }
            };
        // The cell has run, so a conflict is a warning here and no failure. It ends the series.
        let has_conflict = difference.as_ref().is_some_and(|it| it.gap == Gap::Conflict);
        let answer = ReplayedCell { input, output, difference, is_last: script.is_over() };
        answers.push(Answer::from(answer).into_part());
        if has_conflict {
            break;
        }
    }
    call.session.to_replay = script;
    if answers.is_empty() {
        outcome?;
        return Err(StateFault::NoReplay.into());
    }
    call.budget = Default::default();
    Ok(Repeated(answers).into())
}
