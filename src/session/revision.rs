//! An edit of the past under way: the later cells are set aside, and run again one by one.
//!
//! The cells that stay keep their versions, so the engine goes on from a checkpoint among them.

use std::mem::{replace, take};

use super::call::{Call, Catalogue};
use super::history::{Cell, Effect};
use super::live::Session;
use super::order::CellId;
use super::perform::{Performed, catch_up, perform};
use super::sources::Sources;
use crate::report::answer::cells::{Fate, Rerun, not_run, reopened};
use crate::report::diagnostic::Origin;
use crate::report::finding::Finding;
use crate::report::text::Text;

pub(super) struct Revision<'s> {
    pub session: &'s mut Session,
    commands: Catalogue,
    input: &'s str,
    /// The first cell of the log that the edit has added.
    first: CellId,
    was_toplevel: bool,
    reruns: Vec<Rerun>,
}

impl<'s> Revision<'s> {
    /// Keeps so many cells, and gives the others.
    pub(super) fn begin(
        session: &'s mut Session,
        commands: Catalogue,
        input: &'s str,
        kept: usize,
    ) -> (Self, Vec<Cell>) {
        let history = &session.state.history;
        let (first, later) = (history.log.next_id(), history.cells().skip(kept).cloned().collect());
        session.is_rewriting = true;
        session
            .state
            .add(Cell { output: reopened(kept), ..Cell::new(input, Effect::Reopen(kept)) });
        let was_toplevel = take(&mut session.is_toplevel);
        (Self { session, commands, input, first, was_toplevel, reruns: Vec::new() }, later)
    }

    pub(super) fn call(&mut self) -> Call<'_> {
        Call::new(self.session, self.commands, Sources::Disk { folder: None })
    }

    /// Runs a cell that was set aside.
    pub(super) fn again(&mut self, old: &Cell, afresh: bool) {
        let block = replace(&mut self.session.block, old.block.clone());
        self.run(&old.input, Sources::Again { cell: old, afresh });
        self.session.block = block;
    }

    /// Runs a command. If it fails, or Ctrl-C has come, it is kept as a cell that has failed.
    pub(super) fn run(&mut self, input: &str, sources: Sources) {
        let (old, number) = (sources.cell().cloned(), self.session.state.history.cells().len() + 1);
        let origin = Origin { file: None, line: number };
        let failure = match self.session.monitor.budget().tick() {
            Err(_) => Some((not_run(), not_run().to_string())),
            Ok(()) => {
                match perform(Call::new(self.session, self.commands, sources), input, &origin) {
                    Some(Performed { reply, error: Some(error), .. }) => {
                        Some((reply.text().clone(), error))
                    }
                    _ => None,
                }
            }
        };
        let now = self.session.state.history.cells().nth(number - 1);
        let fate = match (failure, &old, now) {
            (Some((output, error)), ..) => {
                keep_failed(self.session, input, output, old.as_ref());
                Fate::Fails { error, is_new: old.as_ref().is_none_or(|it| !it.has_failed()) }
            }
            (None, Some(old), Some(now)) => compare(old, now),
            _ => return,
        };
        let count = old.and_then(|it| it.block).map(|it| it.count);
        self.reruns.push(Rerun { number, count, input: input.trim().into(), fate });
    }

    /// Ends the edit, and gives what became of the cells that ran again.
    pub(super) fn finish(self) -> Vec<Rerun> {
        (self.session.is_rewriting, self.session.is_toplevel) = (false, self.was_toplevel);
        self.session.push(Cell::new(self.input, Effect::Close));
        catch_up(&mut self.session.state);
        self.reruns
    }

    /// Leaves the session as it was before the edit.
    pub(super) fn abandon(self) {
        (self.session.is_rewriting, self.session.is_toplevel) = (false, self.was_toplevel);
        let state = &mut self.session.state;
        state.history.truncate(self.first);
        // The versions of the forgotten cells will be given out again.
        state.forget_engine();
        catch_up(state);
    }
}

/// Keeps a command that has failed, with the file that it once read.
pub(super) fn keep_failed(session: &mut Session, input: &str, output: Text, old: Option<&Cell>) {
    let (source, block) = (old.and_then(|it| it.source.clone()), session.block.clone());
    session.push(Cell { output, source, block, ..Cell::new(input, Effect::Failed) });
}

fn compare(old: &Cell, now: &Cell) -> Fate {
    if old.has_failed() {
        return Fate::Mended(Finding::gist(&now.findings));
    }
    match Finding::contrast(&old.findings, &now.findings) {
        Some([was, now]) => Fate::Changed { was, now },
        None if old.output != now.output => Fate::Reworded,
        None => Fate::Same,
    }
}
