//! Gathers what the HTML, Markdown and LaTeX documents are made from.

use super::cells::{note_of, standing};
use super::frames::{frames, notation};
use super::picture::graph;
use crate::report::failure::Outcome;
use crate::report::page::{self, Entry, File, Frame, Paper, Passage};
use crate::report::picture::Room;
use crate::report::words::{WIDTH, echo, strategy_name};
use crate::session::call::Call;
use crate::session::history::Cell;
use crate::session::state::State;
use crate::session::workspace::Workspace;
use crate::syntax::{Meaning, Notation, Token, Tokens, quoted};

/// About how many bytes of a term a paper shows: half a page.
const LONGEST_TERM: usize = 2_000;

pub(super) fn markdown(call: &Call) -> String {
    let history = &call.session.state.history;
    let cells = standing(history).into_iter();
    page::markdown(&Vec::from_iter(cells.map(|index| entry(&history.cells[index], Vec::new()))))
}

pub(super) fn html(call: &mut Call) -> Outcome<String> {
    let cells = standing(&call.session.state.history);
    let frames = frames(call, &cells)?;
    let history = &call.session.state.history;
    let entries =
        cells.iter().zip(frames).map(|(&index, frames)| entry(&history.cells[index], frames));
    Ok(page::html(&Vec::from_iter(entries), &mut call.budget)?)
}

fn entry(cell: &Cell, frames: Vec<Frame>) -> Entry<'_> {
    if let Some(note) = note_of(cell) {
        return Entry::Note(note);
    }
    let file = cell.source.as_ref().map(|source| File { path: &source.path, text: &source.text });
    Entry::Cell(page::Cell { input: &cell.input, output: &cell.output, file, frames })
}

pub(super) fn tex(call: &mut Call, tokens: &mut Tokens) -> Outcome<String> {
    let has_automaton = call.workspace().start.is_some() || tokens.next != Token::End;
    let automaton = has_automaton.then(|| graph(call, tokens, Room::LISTING)).transpose()?;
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
    Ok(page::tex(&Paper {
        variables: variables.map(|it| quoted(it.name(printer.signature)).into_owned()).collect(),
        strategy: strategy_name(workspace.strategy),
        rules,
        query: workspace.query().map(|query| sugared.conditions(query, LONGEST_TERM)),
        equations: equations.collect(),
        automaton,
        passages: passages(&call.session.state),
    }))
}

fn passages(state: &State) -> Vec<Passage<'_>> {
    let (mut passages, mut workspace) = (Vec::new(), Workspace::default());
    for index in standing(&state.history) {
        state.history.apply(index, &mut workspace, &state.signature, &state.terms);
        let (cell, strategy) = (&state.history.cells[index], strategy_name(workspace.strategy));
        passages.extend(note_of(cell).map(Passage::Note));
        passages.extend(page::derivations(&cell.output).into_iter().map(|derivation| {
            Passage::Derivation { command: echo(&cell.input).plain(), strategy, derivation }
        }));
    }
    passages
}
