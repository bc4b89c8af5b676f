//! `lemma` for terms.

use super::caveats::note_refusals;
use super::declare;
use super::front_end::Code;
use super::prove::problem;
use crate::analysis::{Examined, Problem, Task};
use crate::automaton::Automaton;
use crate::kernel::Proof;
use crate::report::answer::argument::{Argument, Plain};
use crate::report::answer::lemmas::{LemmaTried, Trial};
use crate::report::answer::{Answer, ground};
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::StateFault;
use crate::report::words::WIDTH;
use crate::session::call::Call;
use crate::session::change::{Change, Lemma};
use crate::session::state::State;
use crate::syntax::Printer;
use crate::syntax::statement::lemmas;

pub(super) fn prove(call: &mut Call, code: Code) -> Outcome<Answer> {
    let text = code.text[..code.length_without_note(call)].to_owned();
    let statement =
        declare::read(call, &mut code.tokens(call)?, |reader, tokens| reader.lemma(tokens))?;
    let (problem, _) = problem(call)?;
    let earlier = problem.lemmas.iter().filter(|&it| *it != statement);
    let problem = Problem { lemmas: earlier.chain([&statement]).cloned().collect(), ..problem };
    let State { signature, terms, workspace, .. } = &mut call.session.state;
    let (notation, question) = (workspace.notation(signature), &Automaton::default().into());
    let task = Task { problem: &problem, question, signature, given: None };
    let (examined, refusals) = task.lemma(terms, &mut call.budget);
    let trial = match examined {
        Examined::Proved(proof) => {
            let lines = match &*proof {
                Proof::Theory(theory) => {
                    lemmas(theory, &mut Plain::new(&theory.terms, signature, notation))
                }
                _ => Vec::new(),
            };
            call.change(Change::Lemma(Lemma { text: text.clone(), statement, is_stale: false }));
            Trial::Proved(ground::words(&proof), Argument(lines))
        }
        Examined::Refuted(values) => {
            let printer = Printer { signature, terms }.in_notation(notation);
            let mut values = values.into_iter().map(|it| printer.term(it, WIDTH));
            let names = terms
                .variables(statement.parts())
                .into_iter()
                .map(|it| signature.variable_name(it));
            let given = Vec::from_iter(
                names.zip(&mut values).map(|(name, value)| format!("{name} = {value}")),
            );
            let counterexample = if given.is_empty() { text.clone() } else { given.join(", ") };
            Trial::Refuted {
                counterexample,
                outcome: format!("makes the sides {}", Vec::from_iter(values).join(" and ")),
            }
        }
        Examined::Open(limit, effort) => Trial::Open(limit, effort.impasse(signature, notation)),
        Examined::Unfit(unfit) => {
            let printer = Printer { signature, terms }.in_notation(notation);
            let symbol =
                unfit.symbol().map(|it| printer.symbol(it).to_string()).unwrap_or_default();
            return Err(Failure::at(
                code.from..code.from + text.len(),
                StateFault::NoProgram(unfit, symbol),
            ));
        }
    };
    note_refusals(call, &refusals);
    Ok(LemmaTried(text, trial).into())
}
