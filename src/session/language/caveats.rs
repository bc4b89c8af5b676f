//! What the user must know about the way that an expression was read.

use rustc_hash::FxHashSet;

use super::lets::Definitions;
use super::names::COMPUTED;
use super::purpose::Purpose;
use crate::report::failure::Outcome;
use crate::report::fault::LanguageFault;
use crate::report::note::Note;
use crate::session::call::Call;
use crate::syntax::language::{Expression, Reference};

/// Whether a name or a state stands for a set that the automaton gives.
fn is_computed(reference: &Reference) -> bool {
    match reference {
        Reference::Name(name) => COMPUTED.contains(&name.as_str()),
        Reference::StateOf(..) => false,
        Reference::State(..) => true,
    }
}

/// Whether an expression speaks of an automaton that is no fixpoint.
pub(in crate::session) fn so_far(call: &Call, expression: &Expression) -> bool {
    is_unfinished(call) && expression.references().any(|(reference, _)| is_computed(reference))
}

fn is_unfinished(call: &Call) -> bool {
    call.session.state.current_engine().is_some_and(|engine| !engine.completion.is_fixpoint())
}

/// Notes the caveats on an expression. `expression` is `written`, spelt out for the purpose.
pub(super) fn note_caveats(
    call: &mut Call,
    written: &Expression,
    expression: &Expression,
    needed: &Definitions,
    purpose: Purpose,
) -> Outcome {
    // A `let` is a regular set, whatever it is used for.
    for expression in needed.values().map(|(definition, _)| &definition.expression) {
        note_loose_variables(call, expression);
    }
    if purpose == Purpose::RegularSet {
        note_loose_variables(call, expression);
        return guard_normal(call, expression, needed);
    }
    if let Some(variable) = written.separated_variable() {
        call.note(Note::SeparatedVariable(variable));
    }
    if purpose.is_about_reachability() {
        note_snapshots(call, expression, needed);
    }
    Ok(())
}

/// Says so if a variable is repeated where a regular set is needed.
pub(in crate::session) fn note_loose_variables(call: &mut Call, expression: &Expression) {
    let (patterns, terms) = (&call.workspace().patterns, &call.session.state.terms);
    let expression = expression.expand(|name, _, span| {
        (name == "patterns").then(|| Expression::of_terms(terms, patterns, span))
    });
    if let Some(variable) = expression.repeated_variable().or(expression.separated_variable()) {
        call.note(Note::LooseVariable(variable));
    }
}

/// Says where a verdict is about what an automaton accepted, and not about what is reached.
fn note_snapshots(call: &mut Call, expression: &Expression, needed: &Definitions) {
    for (reference, (definition, _)) in needed {
        let Reference::Name(name) = reference else { continue };
        if definition.is_partial {
            call.note(Note::CapturedEarly(name.clone()));
        } else if definition.captured.iter().any(|(reference, _)| is_computed(reference)) {
            call.note(Note::Captured(name.clone()));
        }
    }
    let of_automaton = |(reference, _): (&Reference, _)| match reference {
        Reference::Name(name) => name == "projection",
        other => is_computed(other),
    };
    if is_unfinished(call) && expression.references().any(of_automaton) {
        call.note(Note::UnfinishedAutomaton);
    }
}

/// Under rules that are conditional or not left-linear `@normal` holds too much, so its complement
/// would hold too little to prove anything about.
fn guard_normal(call: &mut Call, expression: &Expression, needed: &Definitions) -> Outcome {
    let normal = Reference::Name("normal".into());
    let all = || needed.values().map(|(definition, _)| &definition.expression).chain([expression]);
    let trs = call.workspace().trs();
    if !all().flat_map(Expression::references).any(|(reference, _)| *reference == normal)
        || trs.has_regular_redexes()
    {
        return Ok(());
    }
    let has_conditions = !trs.unusual().conditional.is_empty();
    let (mut pending, mut seen) =
        (Vec::from_iter(all().flat_map(Expression::subtracted)), FxHashSet::default());
    while let Some(reference) = pending.pop() {
        if *reference == normal {
            return Err(LanguageFault::NormalSubtracted { has_conditions }.into());
        }
        if let Some((definition, _)) = needed.get(reference).filter(|_| seen.insert(reference)) {
            pending.extend(definition.expression.references().map(|(inner, _)| inner));
        }
    }
    call.note(Note::LooseNormalForms { has_conditions });
    Ok(())
}
