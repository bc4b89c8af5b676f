//! The cells of a Jupyter notebook, each of which is a block of ours.
//!
//! A block that runs again takes the place of what it did before, and the later cells follow. So the
//! session is always what running the blocks once, in the order of their first runs, would give.

use std::sync::Arc;

use super::commands::COMMANDS;
use super::history::{Block, Cell};
use super::live::Session;
use super::revision::{Revision, keep_failed};
use crate::report::answer::cells::{Fate, Rerun, outdated};
use crate::report::reply::Reply;

impl Session {
    /// Runs the commands of a notebook's cell until one fails, and hands `show` each reply.
    ///
    /// What a cell with this `id` did before is replaced, and what the `deleted` ones did is dropped. A
    /// last reply then names the cells whose outputs are out of date, each by the `count` that it ran with.
    pub fn execute_cell(
        &mut self,
        (id, count): (&str, usize),
        text: &str,
        deleted: &[&str],
        show: &mut dyn FnMut(&Reply),
    ) {
        let is_own = |cell: &Cell| cell.block.as_ref().is_some_and(|it| it.id == id);
        let is_deleted =
            |cell: &Cell| cell.block.as_ref().is_some_and(|it| deleted.contains(&&*it.id));
        let earlier =
            self.state.history.cells().find(|it| is_own(it)).and_then(|it| it.block.clone());
        let is_toplevel = earlier.as_ref().map_or(self.is_toplevel, |it| it.is_toplevel);
        let block = Arc::new(Block { id: id.into(), count, is_toplevel });
        let (blocks, mut reruns, mut has_run) = (self.blocks(), Vec::new(), false);
        self.monitor.reset();
        let first = self.state.history.cells().position(|it| is_own(it) || is_deleted(it));
        if let Some(kept) = first {
            let (mut revision, later) = Revision::begin(self, COMMANDS, "rerun", kept);
            for cell in &later {
                if is_own(cell) && !std::mem::replace(&mut has_run, true) {
                    revision.session.is_rewriting = false;
                    revision.session.run_block(&block, text, show);
                    revision.session.is_rewriting = true;
                } else if !is_own(cell) && !is_deleted(cell) {
                    revision.again(cell, false);
                }
            }
            let ends_with_it =
                later.last().is_some_and(is_own).then_some(revision.session.is_toplevel);
            reruns = revision.finish();
            self.is_toplevel = ends_with_it.unwrap_or(self.is_toplevel);
        }
        if !has_run {
            self.run_block(&block, text, show);
        }
        // `open` and `undo` can take whole blocks away.
        let now = self.blocks();
        let is_gone = |it: &Block| {
            it.id != id
                && !deleted.contains(&&*it.id)
                && now.iter().all(|(other, _)| other.id != it.id)
        };
        for (block, input) in blocks.into_iter().filter(|(it, _)| is_gone(it)) {
            reruns.push(Rerun { number: 0, count: Some(block.count), input, fate: Fate::Gone });
        }
        outdated(&reruns).iter().for_each(&mut *show);
    }

    /// The blocks that have cells, each with its first command.
    fn blocks(&self) -> Vec<(Arc<Block>, String)> {
        let cells = self.state.history.cells().filter_map(|it| Some((it.block.clone()?, it)));
        let mut blocks = Vec::from_iter(cells);
        blocks.dedup_by(|one, other| Arc::ptr_eq(&one.0, &other.0));
        blocks.into_iter().map(|(block, cell)| (block, cell.input.clone())).collect()
    }

    fn run_block(&mut self, block: &Arc<Block>, text: &str, show: &mut dyn FnMut(&Reply)) {
        (self.block, self.is_toplevel) = (Some(Arc::clone(block)), block.is_toplevel);
        let (mut splitter, mut lines) = (self.splitter(), text.lines());
        while self.monitor.budget().tick().is_ok() {
            splitter.follow(self);
            let next = lines.find_map(|line| splitter.push_among(COMMANDS, line));
            let Some((input, line)) = next.or_else(|| splitter.finish()) else { break };
            let Some(reply) = self.execute_from(&input, None, line) else { continue };
            show(&reply);
            if !reply.is_ok() {
                // The block keeps its place, for when it is mended.
                keep_failed(self, &input, reply.text().clone(), None);
                break;
            }
        }
        self.block = None;
        self.monitor.reset();
    }
}
