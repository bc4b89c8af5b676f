//! Gathers what the HTML, Markdown, Jupyter and LaTeX documents are made from.

use super::cells::standing;
use super::frames::{frames, notation};
use super::picture::{Merges, graph};
use super::script::command;
use crate::report::failure::Outcome;
use crate::report::page::{self, Entry, File, Frame, Paper};
use crate::report::picture::Room;
use crate::report::words::{WIDTH, strategy_name};
use crate::session::call::Call;
use crate::session::history::History;
use crate::syntax::{Meaning, Notation, Token, Tokens, quoted};

/// About how many bytes of a term a paper shows: half a page.
const LONGEST_TERM: usize = 2_000;

pub(super) fn markdown(call: &Call) -> String {
    page::markdown(&entries(&call.session.state.history, Vec::new()))
}

pub(super) fn html(call: &mut Call) -> Outcome<String> {
    let frames = frames(call, &standing(&call.session.state.history))?;
    Ok(page::html(&entries(&call.session.state.history, frames), &mut call.budget)?)
}

pub(super) fn ipynb(call: &mut Call) -> Outcome<String> {
    let history = &call.session.state.history;
    let sources = standing(history).into_iter().map(|cell| command(&history.log[cell]));
    Ok(page::ipynb(&entries(history, Vec::new()), sources, &mut call.budget)?)
}

/// The cells that stand, each with its frames if those are given.
fn entries(history: &History, frames: Vec<Vec<Frame>>) -> Vec<Entry<'_>> {
    let mut frames = frames.into_iter();
    let entry = |id| {
        let (cell, frames) = (&history.log[id], frames.next().unwrap_or_default());
        cell.note().map(Entry::Note).unwrap_or_else(|| {
            Entry::Cell(page::Cell {
                number: history.order.number(id).unwrap_or_default(),
                command: cell.command(),
                input: &cell.input,
                output: &cell.output,
                has_failed: cell.has_failed(),
                file: cell.source.as_ref().map(|it| File { path: &it.path, text: &it.text }),
                picture: cell.picture(),
                frames,
            })
        })
    };
    standing(history).into_iter().map(entry).collect()
}

pub(super) fn tex(call: &mut Call, tokens: &mut Tokens) -> Outcome<String> {
    let has_automaton = call.workspace().start.is_some() || tokens.next != Token::End;
    let automaton =
        has_automaton.then(|| graph(call, tokens, Room::LISTING, Merges::Apart)).transpose()?;
    call.budget = call.untimed();
    let frames = frames(call, &standing(&call.session.state.history))?;
    let (workspace, printer) = (call.workspace(), call.printer());
    let trs = workspace.trs();
    let sugared = printer.in_notation(notation(call));
    let listed = printer.in_notation(Notation::Sugar(workspace.list_symbols(printer.signature)));
    let rules = Vec::from_iter(trs.rules().map(|(_, rule)| {
        [
            sugared.rule(rule, LONGEST_TERM),
            listed.rule(rule, WIDTH / 2),
            printer.rule(rule, WIDTH / 2),
        ]
    }));
    let equations = workspace.equations().iter();
    let equations =
        equations.map(|&(name, it)| (name.to_string(), sugared.equation(it, LONGEST_TERM)));
    let variables = workspace.scope.meanings().filter(|it| !matches!(it, Meaning::Symbol(_)));
    Ok(page::tex(
        &Paper {
            variables: variables
                .map(|it| quoted(it.name(printer.signature)).into_owned())
                .collect(),
            strategy: strategy_name(workspace.strategy),
            rules,
            query: workspace.query().map(|query| sugared.conditions(query, LONGEST_TERM)),
            equations: equations.collect(),
            automaton,
            entries: entries(&call.session.state.history, frames),
        },
        &mut call.budget.limits(),
    )?)
}
