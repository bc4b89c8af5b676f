//! The open critical pairs, and the matches that the strategy blocks.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Map, Value};

use super::steps::Standing;
use crate::completion::{Pair, State, States};
use crate::report::context::{Context, MOST_FIELDS};
use crate::report::product::{Engine, Names};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::WIDTH;
use crate::syntax::counted;
use crate::term::RuleId;

/// A match of a rule, for programs.
#[derive(Serialize)]
struct Match {
    rule: String,
    substitution: Map<String, Value>,
    state: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl Match {
    fn new(names: &Names, rule: RuleId, bindings: &[State], at: State) -> Self {
        let binding = |(variable, &state)| {
            let name = names.printer.signature.variable_name(variable);
            (name.to_owned(), names.state(state).plain().into())
        };
        Self {
            rule: names.printer.rule(names.engine.problem.trs().rule(rule), 16 * WIDTH),
            substitution: names.completion.variables(rule).zip(bindings).map(binding).collect(),
            state: names.state(at).plain(),
            number: None,
            reason: None,
        }
    }
}

/// The state at which the redex of a pair is accepted.
fn state_of(pair: Pair, names: &Names) -> State {
    names.completion.product()[pair.call].target
}

/// The open pairs of an automaton. There can be millions, so only those shown are looked at.
pub(crate) struct OpenPairs(pub Arc<Engine>);

impl OpenPairs {
    /// Where completion stands, if the pairs alone would not tell.
    fn standing(&self) -> Option<Standing> {
        let completion = &self.0.completion;
        (completion.open_pair_count() == 0 || !completion.is_idle())
            .then(|| Standing::of(completion))
    }
}

impl Render for OpenPairs {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.standing().text(cx, out)?;
        let (names, completion) = (cx.names(&self.0), &self.0.completion);
        let (count, mut patience) = (completion.open_pair_count(), cx.patience.limits());
        let mut lines = Vec::new();
        for (index, pair) in completion.open_pairs().enumerate().take(cx.show()) {
            patience.spend(16)?;
            let at = state_of(pair, &names);
            lines.push(line_of![
                Tag::Heading.of(format!("{:>3}  ", index + 1)),
                names.critical_pair(pair.rule, completion.bindings(pair), at)
            ]);
        }
        if count > 0 {
            say!(out, Tag::Heading.of(counted(count, "open critical pair")));
            out.list("", count, lines);
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let (names, completion) = (cx.names(&self.0), &self.0.completion);
        let (mut patience, mut clock) = (cx.patience.limits(), cx.budget.limits());
        let most = if cx.brief { cx.show() } else { cx.show().max(MOST_FIELDS) };
        let mut pairs = Vec::new();
        for (index, pair) in completion.open_pairs().enumerate().take(most) {
            patience.spend(16)?;
            if index >= cx.show() && clock.spend(64).is_err() {
                break;
            }
            let at = state_of(pair, &names);
            let pair = Match::new(&names, pair.rule, completion.bindings(pair), at);
            pairs.push(Match { number: Some(index + 1), ..pair });
        }
        json.set("pairs", pairs);
        json.set("count", completion.open_pair_count());
        self.standing().json(cx, json)
    }
}

/// A match that standard completion would resolve, and this strategy does not.
pub(crate) struct BlockedMatch {
    pub rule: RuleId,
    pub bindings: States,
    pub at: State,
    /// The position and the state of an argument that is still reducible. Without one, the call
    /// waits its turn.
    pub argument: Option<(usize, State)>,
}

impl BlockedMatch {
    fn reason(&self, names: &Names) -> Line {
        match self.argument {
            Some((position, state)) => line_of![
                format!("argument {} is still reducible: ", position + 1),
                names.state(state)
            ],
            None => "its turn has not come: an argument before it has no value yet".into(),
        }
    }
}

pub(crate) struct PairList {
    pub open: OpenPairs,
    pub blocked: Vec<BlockedMatch>,
    /// Whether those are all the blocked matches.
    pub is_complete: bool,
}

impl Render for PairList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.open.text(cx, out)?;
        let names = cx.names(&self.open.0);
        if !self.blocked.is_empty() {
            say!(out, Tag::Heading.of("Blocked by the strategy"));
        }
        for blocked in &self.blocked {
            say!(out, "  -  ", names.critical_pair(blocked.rule, &blocked.bindings, blocked.at));
            say!(out, "     ", blocked.reason(&names));
        }
        if !self.is_complete {
            say!(out, Tag::Faint.of("  … and there may be more blocked matches"));
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.open.json(cx, json)?;
        let names = cx.names(&self.open.0);
        let blocked = self.blocked.iter().map(|blocked| Match {
            reason: Some(blocked.reason(&names).plain()),
            ..Match::new(&names, blocked.rule, &blocked.bindings, blocked.at)
        });
        json.set("blocked", Vec::from_iter(blocked));
        Ok(())
    }
}
