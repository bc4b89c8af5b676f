//! Runs tree-sitter within a budget, and finds where a text first goes wrong.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::node::Nodes;
use crate::{Budget, Limit};

/// tree-sitter reports once in this many of its steps.
const STEPS_PER_REPORT: usize = 100;

pub(super) enum Failure {
    /// The first token from this byte on cannot continue the text.
    At(usize),
    Stopped(usize, Limit),
}

pub(super) fn parse(text: &str, budget: &mut Budget) -> Result<Nodes, Failure> {
    let mut parser = Parser::new();
    let language = tree_sitter_ocaml::LANGUAGE_OCAML.into();
    parser.set_language(&language).expect("the grammar fits this version of tree-sitter");
    let (mut reached, mut stop) = (0, None);
    // Recovery from errors can take quadratic time, and we have no use for it.
    let tree = run(&mut parser, text, |state| {
        reached = state.current_byte_offset();
        stop = budget.spend(STEPS_PER_REPORT).err();
        stop.is_none() && !state.has_error()
    });
    match (tree, stop) {
        (_, Some(limit)) => Err(Failure::Stopped(reached, limit)),
        (Some(tree), _) if !tree.root_node().has_error() => Ok(Nodes::copy(&tree)),
        _ => Err(Failure::At(first_error(&mut parser, text).unwrap_or(reached))),
    }
}

fn run(
    parser: &mut Parser,
    text: &str,
    mut goes_on: impl FnMut(&ParseState) -> bool,
) -> Option<Tree> {
    let mut report = |state: &ParseState| {
        if goes_on(state) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let mut input = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
    parser.parse_with_options(
        &mut input,
        None,
        Some(ParseOptions::new().progress_callback(&mut report)),
    )
}

/// An error node may start far before the fault. Only the parser's log says how far it had come
/// when its last reading failed, and it resumed one to recover.
fn first_error(parser: &mut Parser, text: &str) -> Option<usize> {
    let progress = Arc::new(Mutex::new(((0, 0), false)));
    let shared = progress.clone();
    parser.reset();
    parser.set_logger(Some(Box::new(move |_, line| {
        let Ok(mut progress) = shared.lock() else { return };
        let (furthest, has_failed) = &mut *progress;
        *has_failed |= line.starts_with("resume version");
        if !*has_failed && line.starts_with("process version") {
            *furthest = row_and_column(line).unwrap_or_default().max(*furthest);
        }
    })));
    run(parser, text, |_| progress.lock().is_ok_and(|progress| !progress.1));
    let ((row, column), _) = *progress.lock().ok()?;
    Some(text.split_inclusive('\n').take(row).map(str::len).sum::<usize>() + column)
}

fn row_and_column(line: &str) -> Option<(usize, usize)> {
    let (row, column) = line.split_once("row:")?.1.split_once(", col:")?;
    Some((row.parse().ok()?, column.parse().ok()?))
}
