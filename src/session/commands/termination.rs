//! `terminates`, `dependencies` and `why edge`.

use super::caveats::note_refusals;
use super::front_end::{Code, FrontEnd, through};
use super::prove::problem;
use super::verdict::lacks_start_terms;
use crate::id::Id;
use crate::kernel::Proof;
use crate::kernel::termination::{DependencyId, Endless};
use crate::notebook::{Subject, Theorem};
use crate::report::answer::Answer;
use crate::report::answer::dependencies::{DependencyList, EdgeExplained};
use crate::report::answer::termination::Termination;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::StateFault;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::dependencies::{estimated, settled};
use crate::session::input::finish;
use crate::session::state::State;
use crate::syntax::Tokens;

pub(super) fn terminates(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    through(call, tokens, ask)
}

pub(super) fn ask(front_end: &dyn FrontEnd, call: &mut Call, code: Code) -> Outcome<Answer> {
    finish(&code.tokens(call)?)?;
    front_end.resume(call)?;
    let (strategy, mut passages) = (call.workspace().strategy, Vec::new());
    if lacks_start_terms(call)? {
        return Ok(Termination { fate: None, strategy, passages }.into());
    }
    let ((problem, _), mut untimed) = (problem(call)?, call.untimed());
    let is_real = front_end.has_only_real_loops(call);
    let State { signature, terms, .. } = &mut call.session.state;
    let mut fate = problem.fate(signature, terms, &mut call.budget);
    fate.proof.take_if(|proof| !is_real && matches!(**proof, Proof::Loop(_)));
    if let Some(Proof::Loop(found)) = fate.proof.as_deref() {
        let cycle = if let Endless::Cycle(cycle) = &found.reason { Some(cycle) } else { None };
        for passage in [&found.lead].into_iter().chain(cycle) {
            passages.extend(passage.follow(problem.rewriting(), terms, &mut untimed)?);
        }
    }
    call.change(fate.proof.as_deref().map_or(Change::Unsettled, |proof| {
        Change::Proved(Theorem { subject: Subject::Termination, proof: Some(proof.clone()) }.into())
    }));
    note_refusals(call, &fate.refusals);
    Ok(Termination { fate: Some(fate), strategy, passages }.into())
}

pub(super) fn dependencies(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    finish(tokens)?;
    let (graph, cycles, limit) = settled(call)?;
    Ok(DependencyList { graph, cycles, limit, strategy: call.workspace().strategy }.into())
}

/// Answers `edge M N`, if the text has that form, which no language has.
pub(super) fn why_edge(call: &mut Call, code: Code) -> Outcome<Option<Answer>> {
    let ("edge", rest) = code.word() else { return Ok(None) };
    if !rest.text.starts_with(|first: char| first.is_ascii_digit()) {
        return Ok(None);
    }
    let (mut graph, tokens) = (estimated(call)?, &mut rest.tokens(call)?);
    let count = graph.dependencies.pairs.len();
    let mut pair = || -> Outcome<_> {
        let (span, number) =
            (tokens.span.clone(), tokens.number("the number of a dependency pair")?);
        let known = (1..=count).contains(&number).then(|| DependencyId::new(number - 1));
        known.ok_or_else(|| Failure::at(span, StateFault::NoDependency(count)))
    };
    let edge = (pair()?, pair()?);
    finish(tokens)?;
    let State { signature, terms, .. } = &mut call.session.state;
    let limit = graph.settle(edge, u64::MAX, signature, terms, &mut call.budget).err();
    Ok(Some(EdgeExplained { graph, edge, limit, strategy: call.workspace().strategy }.into()))
}
