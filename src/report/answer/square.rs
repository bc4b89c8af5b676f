//! One critical pair, as the square of the paper's Section 3. Dots mark what resolving it adds.
//!
//! ```text
//!   a(s(⟨q0,p_0⟩)) --R--> ⟨q0,p_0⟩
//!    | *                   : *
//!    v                     :
//!   a(⟨qs,p_s(_)⟩)         :
//!    |                     :
//!    v                     :
//!   ⟨qa,p_red⟩             v
//!   ⟨qa,p_0⟩ <.....R..... ⟨q0,p_0⟩
//! ```

use std::sync::Arc;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::pairs::{Match, Redex, rest_reason};
use super::steps::{Tally, add_transitions, say_transitions};
use crate::analysis::Wait;
use crate::completion::{Epsilon, EpsilonOrigin, Mark};
use crate::id::Id;
use crate::report::context::Context;
use crate::report::product::{Engine, Stored};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{at_most, strategy_name};
use crate::term::TermId;

/// The columns for a left corner and a right one, so that the square fits a terminal of 50.
const ROOM: usize = 39;
/// The shortest arrow, with a blank at each end.
const ARROW: usize = " --R--> ".len();
/// How many pairs or states are named in a sentence.
const NAMED: usize = 4;

pub(crate) enum Fate {
    /// The automaton with the pair resolved, unless that was too much work.
    Open(Option<Arc<Engine>>),
    Blocked(Option<Wait>),
}

pub(crate) struct Square {
    pub engine: Arc<Engine>,
    pub number: usize,
    pub redex: Redex,
    /// A term that the left side stands for, and what the rule makes of it.
    pub example: Option<[TermId; 2]>,
    pub fate: Fate,
}

/// What stands in the square.
struct Corners {
    /// lσ, the configuration that it leads to, the state, and the target of the R-transition.
    left: [Line; 4],
    /// rσ, and the source of the R-transition.
    right: [Line; 2],
}

fn width(line: &Line) -> usize {
    line.plain().width()
}

impl Corners {
    /// Puts a number in place of the widest corners until the rest fit, and gives what the numbers
    /// mean.
    fn abbreviate(&mut self) -> Vec<Line> {
        let widest = |corners: &[Line]| corners.iter().map(width).max().unwrap_or(0);
        let mut legend = Vec::new();
        while widest(&self.left) + widest(&self.right) > ROOM {
            let corners = self.left.iter().chain(&self.right);
            let wide = corners.max_by_key(|corner| width(corner)).cloned().unwrap_or_default();
            let name = Tag::Heading.of(format!("({})", legend.len() + 1));
            let corners = self.left.iter_mut().chain(&mut self.right);
            corners
                .filter(|corner| corner.plain() == wide.plain())
                .for_each(|corner| *corner = name.clone());
            legend.push(line_of![name, "  ", wide]);
        }
        legend
    }

    fn draw(mut self, is_open: bool, out: &mut Prose) {
        let legend = self.abbreviate();
        let Self { left: [left, call, state, target], right: [right, source] } = self;
        let column =
            [&left, &call, &state, &target].map(width).into_iter().max().unwrap_or(0) + ARROW;
        // An arrow that fills the room between two corners, with its label in the middle.
        let arrow = |from: &Line, shaft: &str, label: &str| {
            let room = column - width(from) - ARROW + 4;
            shaft.repeat(room / 2) + label + &shaft.repeat(room.div_ceil(2))
        };
        let top = arrow(&left, "-", if is_open { "R" } else { "x" });
        say!(out, "  ", left.clone(), Tag::Faint.of(format!(" {top}> ")), right);
        let stroke = |text: &str| Tag::Faint.of(text);
        let mut rows = vec![stroke(" | *"), stroke(" v")];
        if call.plain() != left.plain() {
            rows.extend([call, stroke(" |"), stroke(" v")]);
        }
        if !is_open || state.plain() != target.plain() {
            rows.push(state);
        }
        let last = rows.len() - 1;
        for (nth, row) in rows.into_iter().enumerate() {
            let side = if nth == 0 {
                ": *"
            } else if nth == last {
                "v"
            } else {
                ":"
            };
            let side = format!("{}{side}", " ".repeat((column + 1).saturating_sub(width(&row))));
            say!(out, "  ", row, Tag::Faint.of(if is_open { &side } else { "" }));
        }
        if is_open {
            let bottom = arrow(&target, ".", "R");
            say!(out, "  ", target, Tag::Faint.of(format!(" <{bottom} ")), source);
        }
        say!(out);
        if !legend.is_empty() {
            legend.into_iter().for_each(|line| say!(out, "  ", line));
            say!(out);
        }
    }
}

/// The R-transition that the first pair resolved since a mark has added.
fn closing(engine: &Engine, since: Mark) -> Option<Stored> {
    let product = engine.completion.product();
    let mut added = (since.epsilons.index()..product.epsilons().len()).map(Epsilon::new);
    added
        .find(|&epsilon| product.epsilon(epsilon).origin == EpsilonOrigin::Rule(since.pairs))
        .map(Stored::Epsilon)
}

impl Square {
    fn corners(&self, cx: &Context) -> Corners {
        let (names, product) = (cx.names(&self.engine), self.engine.completion.product());
        let (rule, call) = (self.engine.problem.trs().rule(self.redex.rule), self.redex.call);
        let state = names.state(product[call].target);
        let (mut source, mut target) = (Line::from("q'"), state.clone());
        if let Fate::Open(Some(after)) = &self.fate
            && let Some(stored) = closing(after, self.engine.completion.mark())
        {
            let names = cx.names(after);
            (source, target) = (names.state(names.ends(stored).0[0]), names.target(stored));
        }
        let [left, right] = [rule.left(), rule.right()]
            .map(|side| names.under_sigma(side, self.redex.rule, &self.redex.bindings));
        Corners { left: [left, names.configuration(call), state, target], right: [right, source] }
    }

    /// What a blocked match waits for, and what may bring it.
    fn waiting(&self, wait: Option<&Wait>, cx: &Context) -> [Line; 2] {
        let (names, completion) = (cx.names(&self.engine), &self.engine.completion);
        let Some(Wait { transition, position, open_pairs }) = wait else {
            if completion.policy().is_lazy() {
                let reason = rest_reason(self.redex.call, &names);
                return [
                    format!("No step is taken there, for {reason}.").into(),
                    "A rule may move it to where one is.".into(),
                ];
            }
            return [
                "It waits its turn.".into(),
                "An argument before it has no normal form yet.".into(),
            ];
        };
        let (product, number) = (completion.product(), position + 1);
        let state = product.args(*transition)[*position];
        let argument = if *transition == self.redex.call {
            format!("its argument {number}, ").into()
        } else {
            line_of![
                format!("argument {number} of "),
                names.configuration(*transition),
                ", which goes first: "
            ]
        };
        let numbers = open_pairs.iter().map(|index| (index + 1).to_string());
        let prospect = match open_pairs[..] {
            [only] => format!("`resolve {}` rewrites in that argument.", only + 1),
            [_, ..] => format!("Pairs {} rewrite in that argument.", at_most(NAMED, numbers)),
            [] if completion.policy().is_lazy() => "No pair is open in that argument.".into(),
            [] if product.has_value(product.find(state)) => {
                "That argument has normal forms, and the rule applies only to those that still match.".into()
            }
            [] if completion.is_fixpoint() => "That argument never has one, so the rule never applies here.".into(),
            [] => "No pair is open in that argument yet.".into(),
        };
        [
            line_of!["It waits for a normal form of ", argument, names.state(state), "."],
            prospect.into(),
        ]
    }
}

impl Render for Square {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (names, number) = (cx.names(&self.engine), self.number);
        let is_open = matches!(self.fate, Fate::Open(_));
        let fate = match is_open {
            true => Tag::Answer.of("open"),
            false => Tag::Warning.of(format!(
                "blocked by {} rewriting",
                strategy_name(self.engine.problem.strategy)
            )),
        };
        say!(out, format!("Pair {number} is "), fate, ".");
        say!(out, "  ", cx.rule(self.redex.rule));
        say!(out, "  ", names.substitution(self.redex.rule, &self.redex.bindings));
        match self.redex.purpose(&names) {
            Some(purpose) => say!(out, "It closes no square yet: it ", purpose, "."),
            None => {
                say!(out);
                self.corners(cx).draw(is_open, out);
            }
        }
        if let Some([left, right]) = self.example {
            let [before, between] = if is_open {
                ["", " rewrites to "]
            } else {
                ["the strategy forbids the step from ", " to "]
            };
            say!(out, "For example, ", before, cx.term(left), between, cx.term(right), ".");
        }
        match &self.fate {
            Fate::Open(Some(after)) => {
                let (since, now) = (self.engine.completion.mark(), after.completion.mark());
                let is_idle = cx.names(after).transitions(Some(since), now).next().is_none();
                let what = if is_idle { " nothing new." } else { "" };
                say!(out, format!("`resolve {number}` would add{what}"));
                say_transitions(cx, after, since, now, out);
            }
            Fate::Open(None) => {
                say!(out, format!("`resolve {number}` would add too much to show."))
            }
            Fate::Blocked(wait) => {
                self.waiting(wait.as_ref(), cx).into_iter().for_each(|line| say!(out, line))
            }
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Example {
            redex: String,
            result: String,
        }
        #[derive(Serialize)]
        struct Awaited {
            configuration: String,
            argument: usize,
            state: String,
            pairs: Vec<usize>,
        }
        let (names, product) = (cx.names(&self.engine), self.engine.completion.product());
        json.add(Match::new(&names, &self.redex).numbered(self.number));
        json.set("blocked", matches!(self.fate, Fate::Blocked(_)));
        let example = self.example.map(|sides| sides.map(|side| cx.whole_term(side)));
        json.set("example", example.map(|[redex, result]| Example { redex, result }));
        match &self.fate {
            Fate::Open(Some(after)) => {
                let (names, since) = (cx.names(after), self.engine.completion.mark());
                json.add(Tally::since(since, &names));
                add_transitions("transitions", |_| true, &names, since, cx, json)?;
            }
            Fate::Open(None) => {}
            Fate::Blocked(wait) => {
                let awaited = wait.as_ref().map(|wait| Awaited {
                    configuration: names.configuration(wait.transition).plain(),
                    argument: wait.position + 1,
                    state: names.state(product.args(wait.transition)[wait.position]).plain(),
                    pairs: wait.open_pairs.iter().map(|index| index + 1).collect(),
                });
                json.set("waits_for", awaited);
                json.set("reason", self.waiting(wait.as_ref(), cx)[0].plain());
            }
        }
        Ok(())
    }
}
