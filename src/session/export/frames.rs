//! The automata that a session went through, found by performing its operations again, a step at a
//! time.

use crate::completion::Mark;
use crate::report::failure::Outcome;
use crate::report::page::Frame;
use crate::report::picture::{Room, Sketch};
use crate::report::product::{Engine, Names};
use crate::session::call::Call;
use crate::session::change::{Change, End, Operation};
use crate::session::order::CellId;
use crate::session::workspace::Workspace;
use crate::syntax::Notation;
use crate::{Budget, Limit};

/// The most frames for one cell and for a page, beyond which a cell shows only where it ended.
const PER_CELL: usize = 60;
const PER_PAGE: usize = 150;
/// The effort for one cell and for a page. An automaton that needs more is far too large to draw.
const CELL_TICKS: u64 = 5_000_000;
const PAGE_TICKS: u64 = 40_000_000;

/// Follows the cells in order, and collects a frame for each new state of the automaton.
struct Camera<'a> {
    call: &'a Call<'a>,
    /// The automaton after the last cell, unless it was too much work.
    engine: Option<Engine>,
    /// The frames so far, each with the position of its cell among those exported.
    frames: Vec<(usize, Frame)>,
    /// What the automaton had at the last frame, unless completion has begun anew.
    shown: Option<Mark>,
    /// Whether some frames were left out since the last one that was kept.
    has_skipped: bool,
}

/// The frames of each of these cells.
pub(super) fn frames(call: &mut Call, cells: &[CellId]) -> Outcome<Vec<Vec<Frame>>> {
    // Step 0 can be too large to build, and the cells are still worth having.
    let last = if call.workspace().has_progress() { Some(call.engine()?) } else { None };
    let (mut budget, state) = (call.budget.limits(), &call.session.state);
    let mut camera =
        Camera { call, engine: None, frames: Vec::new(), shown: None, has_skipped: false };
    let (mut workspace, mut last_change) = (Workspace::default(), 0);
    for (position, &index) in cells.iter().enumerate() {
        let (version, done) = (workspace.version, workspace.operations.len());
        state.history.apply(index, &mut workspace, &state.signature, &state.terms);
        if workspace.version == version || workspace.start.is_none() {
            continue;
        }
        let goes_on = state.history.log[index].changes().iter().all(|change| match change {
            Change::Operate(operation) => !operation.is_restore(),
            other => matches!(other, Change::Equation(_)),
        });
        let known = camera.engine.take().filter(|_| goes_on).map(|engine| (engine, done));
        let ticks = CELL_TICKS.min(PAGE_TICKS.saturating_sub(budget.ticks()));
        let engine =
            budget.attempt(ticks, |budget| camera.follow(known, &workspace, position, budget))?;
        camera.engine = engine.flatten();
        camera.has_skipped |= camera.engine.is_none();
        last_change = position;
    }
    if let Some(last) = last.filter(|_| camera.engine.is_none()) {
        camera.shown = None;
        camera.shoot(&last, last_change, &mut budget)?;
    }
    let mut by_cell = Vec::from_iter(cells.iter().map(|_| Vec::new()));
    camera.frames.into_iter().for_each(|(position, frame)| by_cell[position].push(frame));
    Ok(by_cell)
}

impl Camera<'_> {
    /// Takes an engine that has done some of the workspace's operations, or else a new one,
    /// through the rest.
    fn follow(
        &mut self,
        known: Option<(Engine, usize)>,
        workspace: &Workspace,
        position: usize,
        budget: &mut Budget,
    ) -> Result<Option<Engine>, Limit> {
        let (state, first_frame) = (&self.call.session.state, self.frames.len());
        let (mut engine, done) = match known {
            Some(known) => known,
            None => {
                // A saved automaton has no steps to go through.
                let is_saved = |operation: &Operation| matches!(operation, Operation::Restore(_));
                let done = workspace.operations.iter().rposition(is_saved).map_or(0, |at| at + 1);
                let mut beginning = workspace.clone();
                beginning.operations.truncate(done);
                let Ok(engine) = Engine::build(&beginning, &state.signature, &state.terms, budget)
                else {
                    return Ok(None);
                };
                self.shown = None;
                (engine, done)
            }
        };
        let mut before_change = |engine: &Engine, budget: &mut Budget| {
            if self.frames.len() < PER_PAGE.min(first_frame + PER_CELL) {
                return self.shoot(engine, position, budget);
            }
            self.has_skipped |= self.shown != Some(engine.completion.mark());
            Ok(())
        };
        for operation in &workspace.operations[done..] {
            let mut rest = operation.clone();
            while let Operation::Steps(count @ 2.., end) = rest {
                before_change(&engine, budget)?;
                let steps = engine.completion.step_count();
                engine.perform(&Operation::Steps(1, End::Count), &state.terms, budget)?;
                let is_over = engine.completion.step_count() == steps;
                rest = Operation::Steps(if is_over { 0 } else { count - 1 }, end);
            }
            before_change(&engine, budget)?;
            engine.perform(&rest, &state.terms, budget)?;
        }
        self.shoot(&engine, position, budget)?;
        Ok(Some(engine))
    }

    /// Adds a frame, unless it would show nothing new.
    fn shoot(
        &mut self,
        engine: &Engine,
        position: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (completion, names) = (&engine.completion, names(self.call, engine));
        let (moment, is_fixpoint) = (moment(engine), completion.is_fixpoint());
        let last = self.frames.last_mut().map(|(_, frame)| frame);
        if self.shown == Some(completion.mark())
            && let Some(last) = last.filter(|last| last.moment == moment)
        {
            last.is_fixpoint |= is_fixpoint;
            return Ok(());
        }
        let mut sketch = Sketch::of_product(&names, budget)?;
        if let Some(mark) = self.shown {
            sketch.highlight_since(mark, "new since the last picture".into());
        }
        sketch.fold_merges();
        let graph = sketch.crop(Room::PICTURE, budget)?;
        let is_new_start = self.shown.replace(completion.mark()).is_none();
        let is_same = |(_, last): &(usize, Frame)| {
            last.graph == graph && last.moment == moment && last.is_fixpoint == is_fixpoint
        };
        if !self.frames.last().is_some_and(is_same) {
            let follows_gap = std::mem::take(&mut self.has_skipped);
            self.frames
                .push((position, Frame { moment, is_fixpoint, is_new_start, follows_gap, graph }));
        }
        Ok(())
    }
}

pub(super) fn notation(call: &Call) -> Notation {
    call.workspace().notation(&call.session.state.signature)
}

/// Pictures name things as listings do.
pub(super) fn names<'a>(call: &'a Call, engine: &'a Engine) -> Names<'a> {
    call.names(engine).in_notation(notation(call))
}

/// `step 3`, or `part of step 4` if something was added since step 3 ended.
pub(super) fn moment(engine: &Engine) -> String {
    let (completion, step) = (&engine.completion, engine.completion.step_count());
    match completion.product().marks().last() {
        Some(mark) if mark != completion.mark() => format!("part of step {}", step + 1),
        _ => format!("step {step}"),
    }
}
