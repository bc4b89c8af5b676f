//! Looking inside the automaton.

use serde_json::{Value, json};

use crate::completion::{IrrState, Kind, Mark, State};
use crate::session::call::{Call, finish};
use crate::session::engine::Engine;
use crate::session::reply::{Failure, Outcome};
use crate::session::show::{Entry, Names, Sort, Stored, WIDTH};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::language::read_pair;
use crate::syntax::{Token, Tokens, counted};
use crate::term::SymbolId;

/// The most items of a list in a JSON reply, whatever `set show` is. `count` has their number.
const MOST_FIELDS: usize = 200_000;

/// The effort to find the blocked matches.
const BLOCKED_TICKS: u64 = 2_000_000;

pub(super) fn pairs(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    finish(tokens)?;
    let engine = call.engine()?;
    say_open_pairs(call, &engine)?;
    let (completion, show) = (&engine.completion, call.show());
    let blocked = call
        .budget
        .attempt(BLOCKED_TICKS, |budget| completion.blocked(show.saturating_add(1), budget))?;
    let (names, product) = (Names::new(&engine, call.printer()), completion.product());
    let (mut lines, mut fields) = (Vec::new(), Vec::new());
    for blocked in blocked.iter().flatten().take(show) {
        let at = product[blocked.call].target;
        let reason = match blocked.argument {
            Some(position) => line_of![
                format!("argument {} is still reducible: ", position + 1),
                names.state(product.args(blocked.call)[position])
            ],
            None => "its turn has not come: an argument before it has no value yet".into(),
        };
        let mut field = pair_field(&names, blocked.rule, &blocked.bindings, at);
        field["reason"] = json!(reason.plain());
        fields.push(field);
        lines.extend([
            line_of!["  -  ", names.critical_pair(blocked.rule, &blocked.bindings, at)],
            line_of!["     ", reason],
        ]);
    }
    call.field("blocked", fields);
    if !lines.is_empty() {
        say!(call, Tag::Heading.of("Blocked by the strategy"));
        lines.into_iter().for_each(|line| say!(call, line));
    }
    if blocked.is_none_or(|blocked| blocked.len() > show) {
        say!(call, Tag::Faint.of("  … and there may be more blocked matches"));
    }
    Ok(())
}

pub(super) fn say_open_pairs(call: &mut Call, engine: &Engine) -> Outcome {
    let (completion, mut budget) = (&engine.completion, call.untimed_unless_raised());
    let mut clock = call.budget.limits();
    let (names, count) = (Names::new(engine, call.printer()), completion.open_pair_count());
    let (mut lines, mut fields) = (Vec::new(), Vec::new());
    for (index, pair) in completion.open_pairs().enumerate().take(if call.session.brief {
        call.show()
    } else {
        call.show().max(MOST_FIELDS)
    }) {
        budget.spend(16)?;
        if index >= call.show() && clock.spend(64).is_err() {
            break;
        }
        let (bindings, at) = (completion.bindings(pair), completion.product()[pair.call].target);
        lines.extend((index < call.show()).then(|| {
            line_of![
                Tag::Heading.of(format!("{:>3}  ", index + 1)),
                names.critical_pair(pair.rule, bindings, at)
            ]
        }));
        fields.push(pair_field(&names, pair.rule, bindings, at));
        fields[index]["number"] = json!(index + 1);
    }
    call.field("pairs", fields);
    call.field("count", count);
    if count == 0 || !completion.is_idle() {
        call.say_standing(engine);
    }
    if count > 0 {
        say!(call, Tag::Heading.of(counted(count, "open critical pair")));
        call.list("", count, lines);
    }
    Ok(())
}

fn pair_field(names: &Names, rule: crate::term::RuleId, bindings: &[State], at: State) -> Value {
    let binding = |(variable, &state)| {
        (
            names.printer.signature.variable_name(variable).to_owned(),
            json!(names.state(state).plain()),
        )
    };
    let substitution =
        serde_json::Map::from_iter(names.completion.variables(rule).zip(bindings).map(binding));
    json!({ "rule": names.printer.rule(names.engine.problem.trs().rule(rule), 16 * WIDTH), "substitution": substitution, "state": names.state(at).plain() })
}

enum Filter {
    All,
    Reducible(bool),
    Final,
    /// What was made after this mark.
    New(Option<Mark>),
    Sort(Sort),
    Symbol(SymbolId),
    States(Vec<State>),
}

fn filter(call: &Call, engine: &Engine, tokens: &mut Tokens, of_states: bool) -> Outcome<Filter> {
    let (span, marks) = (tokens.span.clone(), engine.completion.product().marks());
    let filter = match tokens.next {
        Token::End => return Ok(Filter::All),
        Token::Word("red" | "reducible" | "p_red") if of_states => Some(Filter::Reducible(true)),
        Token::Word("values" | "normal") if of_states => Some(Filter::Reducible(false)),
        Token::Word("final") if of_states => Some(Filter::Final),
        Token::Word("new") => Some(Filter::New(
            marks.iter().rev().copied().find(|&mark| mark != engine.completion.mark()),
        )),
        Token::Word(word) if !of_states => {
            Sort::ALL.into_iter().find(|sort| sort.name() == word).map(Filter::Sort)
        }
        _ => None,
    };
    let filter = match filter {
        Some(filter) => tokens.take().map(|_| filter)?,
        None => {
            let (q, p) = match tokens.next {
                Token::Mark('<' | '⟨') => read_pair(tokens).map(|(q, p)| (q, Some(p)))?,
                _ => (tokens.name("a filter")?.0.into_owned(), None),
            };
            let (symbol, states) = (
                call.workspace().scope.symbol(&q).filter(|_| !of_states && p.is_none()),
                Names::new(engine, call.printer()).find(&q, p.as_deref()),
            );
            let unknown = || {
                Failure::at(
                    span.start..tokens.taken,
                    "this is no filter and no state",
                    format!(
                        "`help {}` lists the filters",
                        if of_states { "states" } else { "transitions" }
                    ),
                )
            };
            symbol
                .map(Filter::Symbol)
                .or((!states.is_empty()).then_some(Filter::States(states)))
                .ok_or_else(unknown)?
        }
    };
    finish(tokens).map(|()| filter)
}

pub(super) fn states(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let engine = call.engine()?;
    let filter = filter(call, &engine, tokens, true)?;
    list_states(call, &engine, &filter)
}

fn list_states(call: &mut Call, engine: &Engine, filter: &Filter) -> Outcome {
    let examples = engine.completion.examples(&mut call.session.state.terms, &mut call.budget)?;
    let mut budget = call.budget.limits();
    let (names, product) = (Names::new(engine, call.printer()), engine.completion.product());
    let is_reducible = |entry: &Entry| entry.p == IrrState::reducible() && !names.is_standard();
    let wanted = |entry: &Entry| match filter {
        Filter::Reducible(wanted) => is_reducible(entry) == *wanted,
        Filter::Final => names.is_final(entry.q),
        Filter::New(mark) => mark.is_none_or(|mark| entry.state >= mark.states),
        Filter::States(states) => states.iter().any(|&state| {
            product[state].q == entry.q
                && (state == entry.state
                    || product.kind(state) == Kind::Running && names.is_split())
        }),
        _ => true,
    };
    let mut entries: Vec<_> = names.entries().filter(wanted).collect();
    entries.sort_by_key(|entry| entry.q);
    let shown = &entries[..entries.len().min(call.show())];
    let width = shown
        .iter()
        .map(|entry| names.pair(entry.q, entry.p).plain().chars().count())
        .max()
        .unwrap_or(0)
        .min(48);
    let line = |entry: &Entry| {
        let (name, class) = (names.pair(entry.q, entry.p), product.find(entry.state));
        let padding = " ".repeat(width.saturating_sub(name.plain().chars().count()));
        let example = examples[entry.state].map_or(Line::default(), |term| call.term(term));
        let merged = if class == entry.state {
            Line::default()
        } else {
            line_of![Tag::Faint.of("   merged with "), names.state(class)]
        };
        let waits = if product[class].awake { "" } else { "   waits its turn" };
        let description = names
            .description(entry.q)
            .map_or(Line::default(), |text| Tag::Note.of(format!("   \"{text}\"")));
        let marker = Tag::Reducible.of(if is_reducible(entry) { "● " } else { "  " });
        line_of![
            marker,
            name,
            padding,
            Tag::Heading.of(if names.is_final(entry.q) { "  final  " } else { "         " }),
            example,
            merged,
            Tag::Faint.of(waits),
            description
        ]
    };
    let lines = shown.iter().map(line).collect();
    let mut fields = Vec::new();
    for entry in entries.iter().take(if call.session.brief { 0 } else { MOST_FIELDS }) {
        budget.spend(16)?;
        let example = examples[entry.state].map(|term| names.printer.term(term, WIDTH));
        fields.push(json!({ "q": names.q(entry.q), "p": names.p(entry.p), "reducible": is_reducible(entry), "final": names.is_final(entry.q), "example": example }));
    }
    let legend = if names.is_standard() {
        ", each with a smallest term"
    } else {
        ", each with a smallest term (● marks p_red)"
    };
    say!(call, Tag::Heading.of(counted(entries.len(), "state")), Tag::Faint.of(legend));
    call.list("", entries.len(), lines);
    call.field("states", fields);
    call.field("count", entries.len());
    Ok(())
}

pub(super) fn transitions(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let engine = call.engine()?;
    let filter = filter(call, &engine, tokens, false)?;
    list_transitions(call, &engine, &filter)
}

fn list_transitions(call: &mut Call, engine: &Engine, filter: &Filter) -> Outcome {
    let mut budget = call.budget.limits();
    let (names, product) = (Names::new(engine, call.printer()), engine.completion.product());
    let wanted = |&(stored, sort): &(Stored, Sort)| match filter {
        Filter::Sort(wanted) => sort == *wanted,
        Filter::Symbol(symbol) => {
            matches!(stored, Stored::Delta(delta) if product[delta].symbol == *symbol)
        }
        Filter::States(states) => {
            let (sources, target) = names.ends(stored);
            sources.into_iter().chain([target]).any(|end| states.contains(&end))
        }
        _ => true,
    };
    let from = if let Filter::New(mark) = filter { *mark } else { None };
    let (mut count, mut lines, mut fields) = (0, Vec::new(), Vec::new());
    for (stored, sort) in names.transitions(from, engine.completion.mark()).filter(wanted) {
        count += 1;
        let is_field = !call.session.brief && count <= MOST_FIELDS;
        budget.spend(if is_field { 16 } else { 1 })?;
        lines.extend((count <= call.show()).then(|| names.sorted_transition(stored, sort)));
        fields.extend(is_field.then(
            || json!({ "transition": names.transition(stored).plain(), "kind": sort.name() }),
        ));
    }
    say!(call, Tag::Heading.of(counted(count, "transition")));
    call.list("  ", count, lines);
    call.field("transitions", fields);
    call.field("count", count);
    Ok(())
}

/// The pairs that a name stands for, and the transitions that touch them.
pub(super) fn around_state(call: &mut Call, q: &str, p: Option<&str>) -> Outcome {
    let engine = call.engine()?;
    let states = Names::new(&engine, call.printer()).find(q, p);
    if !states.is_empty() {
        let filter = Filter::States(states);
        list_states(call, &engine, &filter)?;
        list_transitions(call, &engine, &filter)?;
        say!(call, Tag::Heading.of("Its terms"));
    }
    Ok(())
}
