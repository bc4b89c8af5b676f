//! Where equations apply (Definition 3.12), and the splitting of the start's states by their classes.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};

use crate::analysis::Mixture;
use crate::completion::{Left, Situation};
use crate::id::Id;
use crate::report::context::{Context, MOST_FIELDS};
use crate::report::product::{Engine, Names};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::WIDTH;
use crate::syntax::counted;
use crate::term::TermId;

/// A situation with a term for each of its states.
pub(super) struct Illustration {
    /// `θ = {…}`
    pub theta: Line,
    /// `q1 accepts s, and q2 accepts t`
    pub accepted: Line,
    terms: [TermId; 2],
}

/// The terms are the two sides, with a term of its state for each variable.
pub(super) fn illustrate(
    situations: &[Situation],
    engine: &Engine,
    cx: &mut Context,
) -> Vec<Illustration> {
    let states = Vec::from_iter(situations.iter().flat_map(|it| &it.instance.theta).map(|it| it.1));
    let examples = (!states.is_empty())
        .then(|| engine.completion.examples(&states, cx.terms, &mut cx.patience.limits()));
    let terms = Vec::from_iter(situations.iter().map(|Situation { instance, .. }| {
        let state = |variable| instance.theta.iter().find(|it| it.0 == variable).map(|it| it.1);
        instance.sides.map(|side| {
            cx.terms.substitute(side, |it| examples.as_ref()?.as_ref().ok()?.of(state(it)?))
        })
    }));
    let names = cx.names(engine);
    let illustration = |(situation, terms): (&Situation, [TermId; 2])| {
        let accepts = |nth: usize| {
            line_of![names.state(situation.states[nth]), " accepts ", cx.term(terms[nth])]
        };
        let theta = line_of!["θ = ", names.bindings(situation.instance.theta.iter().copied())];
        Illustration { theta, accepted: line_of![accepts(0), ", and ", accepts(1)], terms }
    };
    situations.iter().zip(terms).map(illustration).collect()
}

pub(crate) struct SituationList {
    pub engine: Arc<Engine>,
    /// Each with its number among those of all the equations.
    pub numbers: Vec<usize>,
    pub situations: Vec<Situation>,
}

impl Render for SituationList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (count, shown) = (self.situations.len(), self.situations.len().min(cx.show()));
        if count == 0 {
            say!(out, "There is no situation: no two sides reach distinct states with the same p.");
            return Ok(());
        }
        let advice = Tag::Faint.of("   (`apply N` merges the two states of one)");
        say!(out, Tag::Heading.of(counted(count, "situation")), advice);
        let illustrations = illustrate(&self.situations[..shown], &self.engine, cx);
        for ((number, situation), it) in
            self.numbers.iter().zip(&self.situations).zip(illustrations)
        {
            let equation = cx.equation(self.engine.equations[situation.equation]);
            say!(out, Tag::Heading.of(format!("{number:>3}  ")), equation, "   ", it.theta);
            say!(out, "     ", it.accepted);
        }
        out.more("  ", count - shown);
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            number: usize,
            equation: String,
            substitution: Map<String, Value>,
            states: [String; 2],
            terms: [String; 2],
        }
        let shown = self.situations.len().min(if cx.brief { 0 } else { MOST_FIELDS });
        let illustrations = illustrate(&self.situations[..shown], &self.engine, cx);
        let names = cx.names(&self.engine);
        let all = self.numbers.iter().zip(&self.situations).zip(illustrations).map(
            |((&number, situation), it)| Json {
                number,
                equation: self.engine.equations[situation.equation].0.to_string(),
                substitution: (situation.instance.theta.iter())
                    .map(|&(x, state)| {
                        (cx.signature.variable_name(x).into(), names.state(state).plain().into())
                    })
                    .collect(),
                states: situation.states.map(|state| names.state(state).plain()),
                terms: it.terms.map(|term| cx.printer().term(term, 16 * WIDTH)),
            },
        );
        json.set("situations", Vec::from_iter(all));
        json.set("count", self.situations.len());
        Ok(())
    }
}

/// `its state q accepts s and t`
pub(crate) fn mixture(Mixture { state, examples }: &Mixture, names: &Names) -> Line {
    let mut terms =
        Vec::from_iter(examples.iter().map(|&it| Tag::Term.of(names.sugared().term(it, WIDTH))));
    let last = terms.pop().unwrap_or_default();
    let state = Tag::State.of(names.q(Left::new(state.index())));
    line_of!["its state ", state, " accepts ", Line::join(terms, ", "), " and ", last]
}

/// What `separate` did.
pub(crate) struct Separated {
    /// How many states the start automaton had, and has now.
    pub states: [usize; 2],
    /// A state that was split, in the words of `mixture`.
    pub example: Option<Line>,
}

impl Render for Separated {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let [before, now] = self.states;
        let size = match before == now {
            true => "is rebuilt".into(),
            false => format!("has {} in place of {before}", counted(now, "state")),
        };
        match self.example.clone() {
            None => say!(
                out,
                "The start automaton separates the classes of E already: the terms of each state are equal."
            ),
            Some(example) => {
                say!(
                    out,
                    format!(
                        "The start automaton {size}, for the same terms. Each state now holds one class of E."
                    )
                );
                say!(out, "Before, ", example, ", which the equations do not make equal.");
            }
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("changed", self.example.is_some());
        json.set("state_count", self.states[1]);
        Ok(())
    }
}
