//! `why` for a state or a transition: the step, rule or equation that made it.

use crate::completion::{DeltaOrigin, Epsilon, EpsilonOrigin, PairId, State};
use crate::session::call::Call;
use crate::session::change::EquationName;
use crate::session::reply::{Failure, Outcome};
use crate::session::show::{Names, Stored};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::{Dialect, Token, Tokens};

/// Whether the rest of the command has an arrow in it.
pub(super) fn is_transition(tokens: &Tokens) -> bool {
    spelling(&tokens.text()[tokens.span.start..]).is_some_and(|text| text.contains('→'))
}

/// A transition without its blanks, and with one spelling for arrows and angle brackets.
fn spelling(text: &str) -> Option<String> {
    let mut tokens = Tokens::new(text, 0, Dialect::Command, &crate::Budget::default()).ok()?;
    let mut spelling = String::new();
    loop {
        match tokens.take().ok()? {
            Token::End => return Some(spelling.replace("<→", "→")),
            Token::Word(word) => spelling.push_str(word),
            Token::Quoted(name) => spelling.extend(name.escape_unicode()),
            Token::Arrow | Token::Mark('↔') => spelling.push('→'),
            Token::Mark('⟨') => spelling.push('<'),
            Token::Mark('⟩') => spelling.push('>'),
            Token::Mark(mark) => spelling.push(mark),
        }
    }
}

pub(super) fn of_transition(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (engine, span) = (call.engine()?, tokens.span.start..tokens.text().trim_end().len());
    let (wanted, mut budget) = (spelling(&tokens.text()[span.clone()]), call.budget.limits());
    let (names, product) = (Names::new(&engine, call.printer()), engine.completion.product());
    let left = |state: State| Line::from(names.q(product[state].q));
    let mut lines = Vec::new();
    for (stored, sort) in names.transitions(None, engine.completion.mark()) {
        budget.spend(32)?;
        let spellings = [
            names.transition(stored),
            names.transition_with(stored, left, left(names.ends(stored).1)),
        ];
        if lines.len() < 2 * call.show().min(1 << 20)
            && spellings.iter().any(|line| spelling(&line.plain()) == wanted)
        {
            lines.extend([
                names.sorted_transition(stored, sort),
                line_of!["  ", origin(call, &names, stored)],
            ]);
        }
    }
    if lines.is_empty() {
        return Err(Failure::at(
            span,
            "there is no such transition",
            "write it as `transitions` prints it, or with `q` for each `<q,p>`",
        ));
    }
    lines.into_iter().for_each(|line| say!(call, line));
    Ok(())
}

/// Says whether there is such a state.
pub(super) fn of_state(call: &mut Call, q: &str, p: Option<&str>) -> Outcome<bool> {
    if call.workspace().start.is_none() {
        return Ok(false);
    }
    let engine = call.engine()?;
    let (names, completion) = (Names::new(&engine, call.printer()), &engine.completion);
    let mut states = names.find(q, p);
    let has_pairs =
        states.iter().any(|&state| completion.product().is_pair(completion.product().find(state)));
    states.retain(|&state| {
        !has_pairs || completion.product().is_pair(completion.product().find(state))
    });
    let mut lines = Vec::new();
    for &state in states.iter().take(call.show()) {
        let all = || names.transitions(None, completion.mark());
        let step = completion.step_of(|mark| mark.states <= state);
        let first = all()
            .filter(|&(stored, _)| names.ends(stored).1 == state)
            .min_by_key(|&(stored, _)| step_of(&names, stored));
        match first.filter(|_| step > 0) {
            Some((stored, sort)) => {
                lines.push(line_of![names.state(state), format!(" was made at step {step}, for")]);
                lines.extend([
                    line_of!["  ", names.sorted_transition(stored, sort)],
                    line_of!["  ", origin(call, &names, stored)],
                ]);
            }
            None if step == 0 => lines.push(line_of![
                names.state(state),
                " is there from step 0: it comes from the start automaton."
            ]),
            None => lines.push(line_of![names.state(state), format!(" was made at step {step}.")]),
        }
        let touches =
            |stored: Stored| names.ends(stored).1 == state || names.ends(stored).0.contains(&state);
        let merges = all().filter_map(|(stored, sort)| match stored {
            Stored::Epsilon(epsilon)
                if sort == crate::session::show::Sort::Equation && touches(stored) =>
            {
                Some(epsilon)
            }
            _ => None,
        });
        lines.extend(merges.take(3).map(|epsilon| line_of!["  ", merge(call, &names, epsilon).0]));
    }
    lines.into_iter().for_each(|line| say!(call, line));
    Ok(!states.is_empty())
}

fn step_of(names: &Names, stored: Stored) -> usize {
    names.completion.step_of(|mark| match stored {
        Stored::Delta(delta) => mark.deltas <= delta,
        Stored::Epsilon(epsilon) => mark.epsilons <= epsilon,
    })
}

/// Which equation made an E-transition, and when.
pub(super) fn merge(call: &Call, names: &Names, epsilon: Epsilon) -> (Line, EquationName) {
    let data = names.completion.product()[epsilon];
    let EpsilonOrigin::Equation(id) = data.origin else {
        return (Line::default(), EquationName(0));
    };
    let ((name, equation), step) =
        (names.engine.equations[id], step_of(names, Stored::Epsilon(epsilon)));
    (
        line_of![
            call.equation(name, equation),
            " merged ",
            names.state(data.source),
            " and ",
            names.state(data.target),
            format!(" at step {step}.")
        ],
        name,
    )
}

fn origin(call: &Call, names: &Names, stored: Stored) -> Line {
    let (completion, product, step) =
        (names.completion, names.completion.product(), step_of(names, stored));
    let pair = |id: PairId| {
        let pair = completion.solved(id);
        names.critical_pair(pair.rule, completion.bindings(pair), product[pair.call].target)
    };
    let lifted = |lifted: Stored| {
        line_of![
            format!("step {step}: a value arrived where "),
            names.transition(lifted),
            " has a running state."
        ]
    };
    match stored {
        Stored::Delta(delta) => match product[delta].origin {
            DeltaOrigin::Normalisation(id) => {
                line_of![format!("step {step}: normalisation of the right side of "), pair(id)]
            }
            DeltaOrigin::Supplementary(base) if step > 0 => lifted(Stored::Delta(base)),
            DeltaOrigin::Equation(id) => line_of![
                format!("step {step}: the smaller side of "),
                call.equation(names.engine.equations[id].0, names.engine.equations[id].1)
            ],
            _ => "step 0: the product of the start automaton with A_IRR.".into(),
        },
        Stored::Epsilon(epsilon) => match product[epsilon].origin {
            EpsilonOrigin::Rule(id) => {
                line_of![format!("step {step}: it closes the critical pair "), pair(id)]
            }
            EpsilonOrigin::Supplementary(base) => lifted(Stored::Epsilon(base)),
            EpsilonOrigin::Built { lifted: base, .. } => lifted(Stored::Delta(base)),
            EpsilonOrigin::Equation(_) => merge(call, names, epsilon).0,
            EpsilonOrigin::Member => Tag::Plain.of(format!(
                "step {step}: values that no rule tells apart here share one transition."
            )),
        },
    }
}
