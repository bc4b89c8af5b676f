//! The open critical pairs, the matches that wait for a condition, and those that the strategy blocks.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::{Map, Value};

use super::steps::Standing;
use super::waiting::{self, NamedCondition, condition_line};
use crate::completion::{Blocked, Completion, Delta, Pair, PairRole, States, Waiting};
use crate::kernel::lazy::Rest;
use crate::report::context::{Context, MOST_FIELDS};
use crate::report::product::{Engine, Names};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::WIDTH;
use crate::syntax::counted;
use crate::term::RuleId;

/// A rule, a substitution σ, and the transition that reads the root of lσ.
pub(crate) struct Redex {
    pub rule: RuleId,
    pub bindings: States,
    pub call: Delta,
    pub role: PairRole,
}

impl Redex {
    pub(crate) fn of(pair: Pair, completion: &Completion) -> Self {
        let Pair { rule, call, role, .. } = pair;
        Self { rule, bindings: completion.bindings(pair).into(), call, role }
    }

    pub(crate) fn blocked(blocked: &Blocked) -> Self {
        let &Blocked { rule, call, ref bindings, .. } = blocked;
        Self { rule, bindings: bindings.clone(), call, role: PairRole::RightSide }
    }

    pub(crate) fn waiting(waiting: &Waiting) -> Self {
        let &Waiting { rule, call, condition, ref bindings, .. } = waiting;
        Self { rule, bindings: bindings.clone(), call, role: PairRole::Condition(condition) }
    }

    /// What an open pair must do before it can close its square.
    pub(super) fn purpose(&self, names: &Names) -> Option<Line> {
        match self.role {
            PairRole::RightSide => None,
            PairRole::Condition(id) => {
                Some(line_of!["first evaluates ", condition_line(names, self.rule, id)])
            }
            PairRole::AnyTerm => {
                Some("first adds a state that accepts every term, for a free variable".into())
            }
        }
    }

    /// Its line in a list.
    fn line(&self, number: usize, names: &Names) -> Line {
        let at = names.completion.product()[self.call].target;
        let pair = names.critical_pair(self.rule, &self.bindings, at);
        line_of![Tag::Heading.of(format!("{number:>3}  ")), pair]
    }
}

/// A match of a rule, for programs.
#[derive(Serialize)]
pub(super) struct Match {
    rule: String,
    substitution: Map<String, Value>,
    state: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// The condition that it waits for.
    #[serde(skip_serializing_if = "Option::is_none")]
    condition: Option<NamedCondition>,
}

impl Match {
    pub(super) fn new(names: &Names, &Redex { rule, ref bindings, call, role }: &Redex) -> Self {
        let binding = |(variable, &state)| {
            let name = names.printer.signature.variable_name(variable);
            (name.to_owned(), names.state(state).plain().into())
        };
        Self {
            rule: names.printer.rule(names.engine.problem.trs().rule(rule), 16 * WIDTH),
            substitution: names.completion.variables(rule).zip(bindings).map(binding).collect(),
            state: names.state(names.completion.product()[call].target).plain(),
            number: None,
            reason: None,
            condition: match role {
                PairRole::Condition(id) => Some(NamedCondition::new(names, rule, id)),
                PairRole::RightSide | PairRole::AnyTerm => None,
            },
        }
    }

    pub(super) fn of(names: &Names, pair: Pair) -> Self {
        Self::new(names, &Redex::of(pair, names.completion))
    }

    pub(super) fn numbered(self, number: usize) -> Self {
        Self { number: Some(number), ..self }
    }

    pub(super) fn because(self, reason: Line) -> Self {
        Self { reason: Some(reason.plain()), ..self }
    }
}

/// The open pairs of an automaton. There can be millions, so only those shown are looked at.
pub(crate) struct OpenPairs {
    pub engine: Arc<Engine>,
    /// The numbers of the pairs that a filter has passed, of whatever kind.
    pub only: Option<FxHashSet<usize>>,
}

impl OpenPairs {
    /// Where completion stands, if the pairs alone would not tell.
    fn standing(&self) -> Option<Standing> {
        let completion = &self.engine.completion;
        (completion.open_pair_count() == 0 || !completion.is_idle())
            .then(|| Standing::of(completion))
    }

    /// Numbers some pairs from `first` on, and gives those that pass.
    fn numbered<T>(
        &self,
        first: usize,
        pairs: impl IntoIterator<Item = T>,
    ) -> impl Iterator<Item = (usize, T)> {
        (first..)
            .zip(pairs)
            .filter(|(number, _)| self.only.as_ref().is_none_or(|it| it.contains(number)))
    }

    fn count(&self) -> usize {
        let all = self.engine.completion.open_pair_count();
        self.only.as_ref().map_or(all, |only| only.iter().filter(|&&number| number <= all).count())
    }
}

impl Render for OpenPairs {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.standing().text(cx, out)?;
        let (names, completion) = (cx.names(&self.engine), &self.engine.completion);
        let (count, mut patience) = (self.count(), cx.patience.limits());
        let mut lines = Vec::new();
        for (number, pair) in self.numbered(1, completion.open_pairs()).take(cx.show()) {
            patience.spend(16)?;
            let redex = Redex::of(pair, completion);
            let purpose = redex.purpose(&names).map(|purpose| line_of!["   ", purpose]);
            lines.push(line_of![redex.line(number, &names), purpose.unwrap_or_default()]);
        }
        if count > 0 {
            say!(out, Tag::Heading.of(counted(count, "open critical pair")));
            out.list("", count, lines);
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let (names, completion) = (cx.names(&self.engine), &self.engine.completion);
        let (mut patience, mut clock) = (cx.patience.limits(), cx.budget.limits());
        let most = if cx.brief { cx.show() } else { cx.show().max(MOST_FIELDS) };
        let mut pairs = Vec::new();
        for (index, (number, pair)) in
            self.numbered(1, completion.open_pairs()).enumerate().take(most)
        {
            patience.spend(16)?;
            if index >= cx.show() && clock.spend(64).is_err() {
                break;
            }
            pairs.push(Match::of(&names, pair).numbered(number));
        }
        json.set("pairs", pairs);
        json.set("count", self.count());
        self.standing().json(cx, json)
    }
}

/// Why the strategy does not resolve a match, which standard completion would.
fn reason(blocked: &Blocked, names: &Names) -> Line {
    match blocked.argument {
        Some(position) => line_of![
            format!("argument {} is still reducible: ", position + 1),
            names.state(names.completion.product().args(blocked.call)[position])
        ],
        None => rest_reason(blocked.call, names).into(),
    }
}

/// Why no step is taken in the state of a call.
pub(super) fn rest_reason(call: Delta, names: &Names) -> &'static str {
    match names.completion.rest(names.completion.product().target(call)) {
        Some(Rest::Frozen) => "it stands in a frozen argument",
        Some(Rest::UnderRedex) => "it waits under a redex, which goes first",
        Some(Rest::Turn) | None => {
            "its turn has not come: an argument before it has no normal form yet"
        }
    }
}

pub(crate) struct PairList {
    pub open: OpenPairs,
    pub blocked: Vec<Blocked>,
    /// Whether those are all the blocked matches.
    pub is_complete: bool,
}

impl PairList {
    /// The matches that wait, whose numbers follow those of the open pairs.
    fn waiting(&self) -> impl Iterator<Item = (usize, &Waiting)> {
        let completion = &self.open.engine.completion;
        self.open.numbered(completion.open_pair_count() + 1, completion.waiting())
    }

    /// The blocked matches, whose numbers come last.
    fn numbered(&self) -> impl Iterator<Item = (usize, &Blocked)> {
        let completion = &self.open.engine.completion;
        self.open.numbered(
            completion.open_pair_count() + completion.waiting().count() + 1,
            &self.blocked,
        )
    }
}

impl Render for PairList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.open.text(cx, out)?;
        let names = cx.names(&self.open.engine);
        let waiting = self.waiting().count();
        if waiting > 0 {
            let title = match names.completion.is_fixpoint() {
                true => "Stopped by a condition that never holds",
                false => "Waiting for a condition",
            };
            say!(out, Tag::Heading.of(title));
        }
        for (number, waiting) in self.waiting().take(cx.show()) {
            say!(out, Redex::waiting(waiting).line(number, &names));
            say!(out, "     ", waiting::reason(waiting, &names));
        }
        if waiting > cx.show() {
            say!(out, Tag::Faint.of(format!("  … and {} more", waiting - cx.show())));
        }
        if self.numbered().next().is_some() {
            say!(out, Tag::Heading.of("Blocked by the strategy"));
        }
        for (number, blocked) in self.numbered() {
            say!(out, Redex::blocked(blocked).line(number, &names));
            say!(out, "     ", reason(blocked, &names));
        }
        if self.open.only.as_ref().is_some_and(FxHashSet::is_empty) {
            say!(out, "No pair passes this filter. `pairs` lists them all.");
        }
        if !self.is_complete {
            say!(out, Tag::Faint.of("  … and there may be more blocked matches"));
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.open.json(cx, json)?;
        let names = cx.names(&self.open.engine);
        if !self.open.engine.problem.trs().is_plain() {
            let most = if cx.brief { cx.show() } else { cx.show().max(MOST_FIELDS) };
            let waiting = self.waiting().take(most).map(|(number, waiting)| {
                let found = Match::new(&names, &Redex::waiting(waiting));
                found.numbered(number).because(waiting::reason(waiting, &names))
            });
            json.set("waiting", Vec::from_iter(waiting));
        }
        let blocked = self.numbered().map(|(number, blocked)| {
            let found = Match::new(&names, &Redex::blocked(blocked));
            found.numbered(number).because(reason(blocked, &names))
        });
        json.set("blocked", Vec::from_iter(blocked));
        Ok(())
    }
}
