//! `pairs` and `pair N`: the open critical pairs, and after them the matches that wait or are blocked.

use rustc_hash::FxHashMap;

use super::rules;
use crate::analysis::Wait;
use crate::automaton::Recogniser;
use crate::completion::{Reading, View};
use crate::id::Id;
use crate::report::answer::Answer;
use crate::report::answer::pairs::{OpenPairs, PairList, Redex};
use crate::report::answer::square::{Fate, Square};
use crate::report::answer::waiting_pair::WaitingPair;
use crate::report::failure::Outcome;
use crate::report::product::{Engine, Sort, Stored};
use crate::session::call::Call;
use crate::session::filter::{Filter, read_filter};
use crate::session::input::finish;
use crate::session::pairs::{Numbered, blocked, preview, read_pair};
use crate::syntax::{Token, Tokens};
use crate::term::{RuleId, TermId};

/// How many blocked matches a filter looks at.
const MOST_FILTERED: usize = 10_000;

pub(super) fn pairs(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (engine, show) = (call.engine()?, call.show());
    let (mut rule, mut filter) = (None, Filter::All);
    if tokens.next == Token::Word("rule") && tokens.beyond(1) != Token::End {
        tokens.take()?;
        rule = Some(RuleId::new(rules::numbered(call, tokens)?.0 - 1));
        finish(tokens)?;
    } else {
        filter = read_filter(call, &engine, tokens, "pairs")?;
    }
    let is_filtered = rule.is_some() || !matches!(filter, Filter::All);
    let most = if is_filtered { show.max(MOST_FILTERED) } else { show };
    let found = blocked(call, &engine.completion, most.saturating_add(1))?;
    let mut is_complete = found.as_ref().is_some_and(|found| found.len() <= most);
    let mut blocked = Vec::from_iter(found.into_iter().flatten().take(most));
    let only = is_filtered.then(|| {
        let (names, completion) = (call.names(&engine), &engine.completion);
        let passes = |Redex { rule: own, bindings, call, .. }: &Redex| {
            let sort = names.sort(Stored::Delta(*call)).unwrap_or(Sort::Supplementary);
            let is_bound = matches!(&filter, Filter::States(states) if bindings.iter().any(|it| states.contains(it)));
            rule.is_none_or(|rule| rule == *own) && (is_bound || filter.passes(&names, Stored::Delta(*call), sort))
        };
        let mut passing = (0..).zip(&blocked).filter(|(_, it)| passes(&Redex::blocked(it)));
        if let Some((index, _)) = passing.nth(show) {
            is_complete = false;
            blocked.truncate(index);
        }
        let all = completion.open_pairs().map(|pair| Redex::of(pair, completion));
        let all = all.chain(completion.waiting().map(Redex::waiting)).chain(blocked.iter().map(Redex::blocked));
        (1..).zip(all).filter(|(_, redex)| passes(redex)).map(|(number, _)| number).collect()
    });
    Ok(PairList { open: OpenPairs { engine, only }, blocked, is_complete }.into())
}

pub(super) fn pair(call: &mut Call, tokens: &mut Tokens) -> Outcome<Answer> {
    let (number, numbered) = read_pair(call, tokens)?;
    let engine = call.engine()?;
    let completion = &engine.completion;
    let (redex, fate) = match numbered {
        Numbered::Waiting(waiting) => return Ok(WaitingPair { engine, number, waiting }.into()),
        Numbered::Blocked(blocked) => {
            let wait = Wait::of(blocked.call, blocked.argument, completion, &mut call.budget)?;
            (Redex::blocked(&blocked), Fate::Blocked(wait))
        }
        Numbered::Open => {
            let pair = completion.open_pairs().nth(number - 1).expect("its number was checked");
            let resolved = preview(call, &engine, number)?;
            (Redex::of(pair, completion), Fate::Open(resolved))
        }
    };
    let example = example(call, &engine, &redex)?;
    Ok(Square { engine, number, redex, example, fate }.into())
}

/// The two sides of the rule, with a term of its state for each variable.
fn example(call: &mut Call, engine: &Engine, redex: &Redex) -> Outcome<Option<[TermId; 2]>> {
    let (completion, rule) = (&engine.completion, engine.problem.trs().rule(redex.rule));
    // The terms of the states need not meet a condition.
    if !rule.is_plain() {
        return Ok(None);
    }
    let (terms, budget) = (&mut call.session.state.terms, &mut call.budget);
    let examples = completion.examples(&redex.bindings, terms, budget)?;
    let bindings = completion.variables(redex.rule).zip(&redex.bindings);
    let values = bindings.map(|(variable, &state)| Some((variable, examples.of(state)?)));
    let Some(values) = values.collect::<Option<FxHashMap<_, _>>>() else { return Ok(None) };
    let sides = [rule.left(), rule.right()]
        .map(|side| terms.substitute(side, |variable| values.get(&variable).copied()));
    if rule.is_left_linear() {
        return Ok(Some(sides));
    }
    // σ has the state of a variable's first place, and another place may not accept its term.
    let view = completion.view(Reading::Factored, budget)?;
    let at = View::state(completion.product().target(redex.call));
    let automaton = view.automaton.with_finals([at]);
    Ok(Recogniser::new(&automaton, budget)?.final_state(sides[0], terms, budget)?.map(|_| sides))
}
