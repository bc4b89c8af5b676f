//! A match that waits for a condition of its rule.

use serde::Serialize;

use crate::completion::Waiting;
use crate::id::Id;
use crate::report::product::Names;
use crate::report::text::{Line, Tag, line_of};
use crate::report::words::WIDTH;
use crate::syntax::sign;
use crate::term::{ConditionId, Relation, RuleId};

/// A condition of a rule, for programs.
#[derive(Serialize)]
pub(super) struct NamedCondition {
    number: usize,
    text: String,
}

impl NamedCondition {
    pub(super) fn new(names: &Names, rule: RuleId, id: ConditionId) -> Self {
        let condition = names.condition(rule, id);
        let [left, right] = condition.sides().map(|side| names.printer.term(side, 16 * WIDTH));
        let text = format!("{left} {} {right}", sign(condition.relation));
        Self { number: id.index() + 1, text }
    }
}

/// `condition 1, le(X,Y) -> true`
pub(super) fn condition_line(names: &Names, rule: RuleId, id: ConditionId) -> Line {
    let text = names.sugared().condition(names.condition(rule, id), WIDTH);
    line_of![format!("condition {}, ", id.index() + 1), Tag::Term.of(text)]
}

/// What the automaton lacks for the condition to hold.
pub(super) fn lack(waiting: &Waiting, names: &Names) -> Line {
    let &Waiting { rule, condition, ref bindings, ref subjects, .. } = waiting;
    let condition = names.condition(rule, condition);
    let [left, right] = condition.sides().map(|side| names.under_sigma(side, rule, bindings));
    let yet = if names.completion.is_fixpoint() { "" } else { " so far" };
    let state = |nth: usize| names.state(subjects[nth]);
    match condition.relation {
        Relation::Oriented => line_of![
            left,
            " is evaluated in ",
            state(0),
            ", which accepts no term of the form ",
            right,
            yet
        ],
        Relation::Join => {
            let evaluated = line_of![left, " and ", right, " are evaluated in "];
            line_of![evaluated, state(0), " and ", state(1), ", which share no term", yet]
        }
        Relation::SemiEquational => {
            line_of!["a model of the rules keeps ", left, " and ", right, " apart", yet]
        }
    }
}

/// One line on what a match waits for.
pub(super) fn reason(waiting: &Waiting, names: &Names) -> Line {
    line_of![condition_line(names, waiting.rule, waiting.condition), ": ", lack(waiting, names)]
}

/// The same for a fixpoint, as the end of a sentence.
pub(super) fn never(waiting: &Waiting, names: &Names) -> Line {
    let condition = condition_line(names, waiting.rule, waiting.condition);
    line_of![condition, ", can never hold: ", lack(waiting, names), "."]
}
