//! Building the normal-form automaton A_IRR, to show it.

use std::sync::Arc;

use crate::analysis::Problem;
use crate::automaton::Automaton;
use crate::completion::{Completion, Delta, StateKind};
use crate::report::answer::irr::Irr;
use crate::report::failure::Outcome;
use crate::report::product::Engine;
use crate::session::call::Call;
use crate::term::Strategy;

pub(super) fn irr(call: &mut Call) -> Outcome<Irr> {
    let state = &mut call.session.state;
    let everything = Automaton::universal(&state.signature, &state.workspace.alphabet());
    let problem =
        Problem::new(&state.terms, &state.workspace.trs(), everything, Strategy::Innermost);
    let completion = Completion::product_with_irr(
        Arc::clone(&problem.program),
        &problem.start,
        &mut call.budget,
    )?;
    let product = completion.product();
    let states = Vec::from_iter(product.states());
    let examples = completion.examples(&states, &mut state.terms, &mut call.budget)?;
    // A call over pools stands for the choices that no other transition has, so it is left to the last line.
    let is_listed = |&delta: &Delta| {
        let data = &product[delta];
        let is_explicit = || {
            data.is_call()
                && product.args(delta).iter().all(|&arg| product.kind(arg) == StateKind::Value)
        };
        !data.is_redundant() && (product.kind(data.target) == StateKind::Value || is_explicit())
    };
    let mut listed: Vec<_> = product.deltas().ids().filter(is_listed).collect();
    listed.sort_by_key(|&delta| (product.args(delta).len(), product[delta].symbol()));
    let engine = Engine::new(problem, completion, Default::default());
    Ok(Irr { engine, examples, transitions: listed })
}
