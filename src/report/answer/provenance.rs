//! Where a state or a transition came from: the step, and the rule or the equation.

use std::sync::Arc;

use crate::completion::{DeltaOrigin, Epsilon, EpsilonOrigin, PairRole, State};
use crate::id::Id;
use crate::report::context::Context;
use crate::report::product::{Engine, EquationName, Names, Sort, Stored};
use crate::report::render::{Prose, Render, Rendered};
use crate::report::text::{Line, line_of, say};

/// The transitions that one spelling stands for.
pub(crate) struct TransitionOrigins {
    pub engine: Arc<Engine>,
    pub transitions: Vec<(Stored, Sort)>,
}

impl Render for TransitionOrigins {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let names = cx.names(&self.engine);
        for &(stored, sort) in &self.transitions {
            say!(out, names.sorted_transition(stored, sort));
            say!(out, "  ", origin(cx, &names, stored));
        }
        Ok(())
    }
}

/// The states that one name stands for.
pub(crate) struct StateOrigins {
    pub engine: Arc<Engine>,
    pub states: Vec<StateOrigin>,
}

pub(crate) struct StateOrigin {
    pub state: State,
    pub step: usize,
    /// The first transition that led to it.
    pub first: Option<(Stored, Sort)>,
    /// The first few merges that it took part in.
    pub merges: Vec<Epsilon>,
}

impl Render for StateOrigins {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let names = cx.names(&self.engine);
        for StateOrigin { state, step, first, merges } in &self.states {
            let state = names.state(*state);
            match *first {
                _ if *step == 0 => {
                    say!(out, state, " is there from step 0: it comes from the start automaton.")
                }
                Some((stored, sort)) => {
                    say!(out, state, format!(" was made at step {step}, for"));
                    say!(out, "  ", names.sorted_transition(stored, sort));
                    say!(out, "  ", origin(cx, &names, stored));
                }
                None => say!(out, state, format!(" was made at step {step}.")),
            }
            merges.iter().for_each(|&epsilon| say!(out, "  ", merge(cx, &names, epsilon).0));
        }
        Ok(())
    }
}

/// Which equation made an E-transition, and when.
pub(super) fn merge(cx: &Context, names: &Names, epsilon: Epsilon) -> (Line, EquationName) {
    let data = names.completion.product().epsilon(epsilon);
    let EpsilonOrigin::Equation(id) = data.origin else {
        return (Line::default(), EquationName(0));
    };
    let (name, equation) = names.engine.equations[id];
    let line = line_of![
        cx.equation((name, equation)),
        " merged ",
        names.state(data.source),
        " and ",
        names.state(data.target),
        format!(" at step {}.", names.step_of(Stored::Epsilon(epsilon)))
    ];
    (line, name)
}

fn origin(cx: &Context, names: &Names, stored: Stored) -> Line {
    let (product, step) = (names.completion.product(), names.step_of(stored));
    let lifted = |lifted: Stored| {
        line_of![
            "it repeats ",
            names.transition(lifted),
            " for a new normal form of a state that it reads."
        ]
    };
    let cause = match stored {
        Stored::Delta(delta) => match product[delta].origin() {
            DeltaOrigin::Normalisation(pair) => {
                let part = match names.completion.solved(pair).role {
                    PairRole::Condition(id) => format!("condition {}", id.index() + 1),
                    PairRole::RightSide | PairRole::AnyTerm => "the right side".into(),
                };
                line_of![format!("normalisation of {part} of "), names.solved_pair(pair)]
            }
            DeltaOrigin::AnyTerm(pair) => {
                line_of!["the state of all terms, for a free variable of ", names.solved_pair(pair)]
            }
            DeltaOrigin::Supplementary(base) if step > 0 => lifted(Stored::Delta(base)),
            DeltaOrigin::Equation(id) => {
                line_of!["the smaller side of ", cx.equation(names.engine.equations[id])]
            }
            _ => return "step 0: the product of the start automaton with A_IRR.".into(),
        },
        Stored::Instance(base, _) if step > names.step_of(Stored::Delta(base)) => {
            lifted(Stored::Delta(base))
        }
        Stored::Instance(base, _) => return origin(cx, names, Stored::Delta(base)),
        Stored::Epsilon(epsilon) => match product.epsilon(epsilon).origin {
            EpsilonOrigin::Rule(pair) => {
                line_of!["it closes the critical pair ", names.solved_pair(pair)]
            }
            EpsilonOrigin::Supplementary(base) => lifted(Stored::Epsilon(base)),
            EpsilonOrigin::Built { lifted: base, .. } => lifted(Stored::Delta(base)),
            EpsilonOrigin::Equation(_) => return merge(cx, names, epsilon).0,
            EpsilonOrigin::Member => {
                "normal forms that no rule tells apart here share one transition.".into()
            }
        },
    };
    line_of![format!("step {step}: "), cause]
}
