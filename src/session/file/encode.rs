//! Cells and their changes, to their saved form.

use super::translation;
use crate::analysis::KeptDerivation;
use crate::completion::{Abstraction, Values};
use crate::notebook::format::{
    SavedAbstraction, SavedApproximation, SavedCell, SavedChange, SavedEnd, SavedKind,
    SavedReference, SavedStop,
};
use crate::notebook::snapshot::{self, Form};
use crate::notebook::theory::encode_statement;
use crate::notebook::values::encode_step;
use crate::notebook::values::{
    SymbolTable, encode_arguments, encode_automaton, encode_name, encode_rule, encode_term, number,
};
use crate::ocaml::Step;
use crate::session::change::{Change, Choice, End, ObjectKind, Operation, Setting, Start};
use crate::session::history::{Cell, Effect};
use crate::syntax::language::Reference;
use crate::syntax::{Edition, Printer};
use crate::term::Approximation;
use crate::{Budget, Limit};

pub(in crate::session) fn encode(
    cell: &Cell,
    printer: Printer,
    budget: &mut Budget,
) -> Result<SavedCell, Limit> {
    let mut changes = Vec::new();
    for change in cell.changes() {
        changes.push(encode_change(change, printer, budget)?);
        if let Change::Ocaml(_, interpreter) = change
            && let Some(rules) = interpreter.own_rules()
        {
            changes.push(SavedChange::OcamlRules(translation::encode(rules, printer, budget)?));
        }
    }
    Ok(SavedCell {
        input: cell.input.clone(),
        revision: cell.revision,
        output: cell.output.clone(),
        findings: cell.findings.clone(),
        source: cell.source.as_ref().map(|source| (source.path.clone(), source.text.to_string())),
        stop: cell.stop.map(|(ticks, limit)| {
            if limit == Limit::Interrupted {
                SavedStop::Interrupted(ticks)
            } else {
                SavedStop::Time(ticks)
            }
        }),
        changes: match &cell.effect {
            Effect::Undo => vec![SavedChange::Undo],
            Effect::Redo => vec![SavedChange::Redo],
            Effect::Failed => vec![SavedChange::Failed],
            Effect::Reopen(kept) => vec![SavedChange::Reopen(*kept)],
            Effect::Close => vec![SavedChange::Close],
            Effect::Changes(_) => changes,
        },
    })
}

fn encode_change(
    change: &Change,
    printer: Printer,
    budget: &mut Budget,
) -> Result<SavedChange, Limit> {
    budget.tick()?;
    let (signature, term) = (printer.signature, |term| encode_term(term, printer));
    let kind = |kind: &ObjectKind| {
        [SavedKind::Trs, SavedKind::Language, SavedKind::Equations, SavedKind::Attempt]
            [*kind as usize]
    };
    let reference = |reference: &Reference| match reference.clone() {
        Reference::Name(name) => SavedReference::Name(name),
        Reference::StateOf(name, state) => SavedReference::StateOf(name, state),
        Reference::State(q, p) => SavedReference::State(q, p),
    };
    Ok(match change {
        Change::Load { name, specification, .. } => match specification.edition {
            Edition::First => SavedChange::Load(name.clone()),
            Edition::Second => SavedChange::Read(name.clone()),
            Edition::Third => SavedChange::ReadThird(name.clone()),
        },
        Change::Declare(meanings) => SavedChange::Declare(
            meanings.iter().map(|&meaning| encode_name(meaning, signature)).collect(),
        ),
        Change::Forget(meanings) => SavedChange::Forget(
            meanings.iter().map(|&meaning| encode_name(meaning, signature)).collect(),
        ),
        Change::Splice(place, rules) => {
            let rules = rules.iter().map(|&rule| encode_rule(rule, printer));
            SavedChange::Splice(place.start, place.end, rules.collect())
        }
        Change::Set(Setting::Sugar(sugar)) => SavedChange::Sugar(*sugar),
        Change::Rule(rule) => {
            let (left, rest) = encode_rule(*rule, printer);
            SavedChange::Rule(left, rest)
        }
        Change::Let(name, definition) => {
            let captured = definition
                .captured
                .iter()
                .map(|(name, automaton)| (reference(name), encode_automaton(automaton, signature)));
            SavedChange::Let {
                name: name.clone(),
                text: definition.text.clone(),
                captured: captured.collect(),
                is_partial: definition.is_partial,
            }
        }
        Change::Restrict(it) => SavedChange::Restrict(
            encode_arguments(&it.frozen, signature),
            encode_arguments(&it.orders, signature),
        ),
        Change::Start(Start::Basic) => SavedChange::StartBasic,
        Change::Start(Start::Language(text, automaton)) => {
            SavedChange::Start(text.clone(), encode_automaton(automaton, signature))
        }
        Change::Use(object, name) => SavedChange::Use(kind(object), name.clone()),
        Change::Drop(object, name) => SavedChange::Drop(kind(object), name.clone()),
        Change::Strategy(strategy) => SavedChange::Strategy((*strategy).into()),
        Change::Values(values) => SavedChange::SplitValues(*values == Values::Split),
        Change::Set(Setting::Time(time)) => {
            SavedChange::Time(time.map(|time| (time.as_secs(), time.subsec_nanos())))
        }
        Change::Set(Setting::Size(size)) => SavedChange::Size(*size),
        Change::Set(Setting::Steps(steps)) => SavedChange::StepLimit(*steps),
        Change::Set(Setting::Show(show)) => SavedChange::Show(*show),
        Change::Set(Setting::List(list)) => SavedChange::List {
            cons: signature.name(list.cons).into(),
            nil: signature.name(list.nil).into(),
        },
        Change::Set(Setting::Ascii(ascii)) => SavedChange::Ascii(*ascii),
        Change::Equation(Approximation::Equation(equation)) => {
            SavedChange::Equation(term(equation.left), term(equation.right))
        }
        Change::Equation(other) => {
            SavedChange::Approximation(None, encode_approximation(*other, printer))
        }
        Change::Set(Setting::Factored(factored)) => SavedChange::Factored(*factored),
        Change::Keep(name, progress) => SavedChange::Keep(name.clone(), *progress),
        Change::Suggested(all) => SavedChange::Suggested(Vec::from_iter(all.iter().map(|it| {
            let equations = it.equations.iter().map(|&it| encode_approximation(it, printer));
            (it.values == Values::Split, equations.collect())
        }))),
        Change::Retract(name) => SavedChange::Retract(name.0),
        Change::Restart => SavedChange::Restart,
        Change::Choose(Choice { description, values, abstraction, keeps_equations }) => {
            SavedChange::Choose {
                description: description.clone(),
                split_values: *values == Values::Split,
                abstraction: encode_abstraction(abstraction, printer),
                keeps_equations: *keeps_equations,
            }
        }
        Change::Rewind => SavedChange::Rewind,
        Change::Derivation(KeptDerivation { question, start, steps }) => {
            let saved = steps.iter().map(|step| encode_step(step, printer));
            if steps.iter().all(|step| step.result.is_none()) {
                SavedChange::Derivation(
                    question.clone(),
                    term(*start),
                    saved.map(|it| it.0).collect(),
                )
            } else {
                SavedChange::DerivationWithResults(question.clone(), term(*start), saved.collect())
            }
        }
        Change::Proved(theorem) => theorem.encode(printer),
        Change::Operate(Operation::Equation(name, Approximation::Equation(equation))) => {
            SavedChange::Enforce(name.0, term(equation.left), term(equation.right))
        }
        Change::Operate(Operation::Equation(name, other)) => {
            SavedChange::Approximation(Some(name.0), encode_approximation(*other, printer))
        }
        Change::Operate(Operation::Unite(name, [one, other])) => {
            SavedChange::Unite(name.0, number(*one), number(*other))
        }
        Change::Operate(Operation::Steps(count, end)) => SavedChange::Steps(
            *count,
            match *end {
                End::Count => SavedEnd::Count,
                End::Fixpoint => SavedEnd::Fixpoint,
                End::Ticks(ticks) => SavedEnd::Ticks(ticks),
                End::Size(size) => SavedEnd::Size(size),
            },
        ),
        Change::Operate(Operation::Resolve(index)) => SavedChange::Resolve(*index),
        Change::Operate(Operation::Apply(name)) => SavedChange::Apply(name.map(|name| name.0)),
        Change::Operate(Operation::Restore(product)) => {
            let form = Form::for_size(product.deltas.len() + product.epsilons.len());
            SavedChange::Restore(snapshot::encode(&**product, form, signature, budget)?)
        }
        Change::Results(results) => SavedChange::Results(encode_automaton(results, signature)),
        Change::Lemma(it) => {
            SavedChange::Lemma(it.text.clone(), encode_statement(&it.statement, term))
        }
        Change::Unsettled => SavedChange::Settled(None),
        Change::Mark => SavedChange::Mark,
        Change::Ocaml(step, _) => match step.clone() {
            Step::Load(..) => SavedChange::OcamlLoad,
            Step::Define(text) => SavedChange::OcamlDefine(text),
            Step::Start(text) => SavedChange::OcamlStart(text),
            Step::Lemma(text) => SavedChange::OcamlLemma(text),
            Step::Name(name, text) => SavedChange::OcamlLet(name, text),
        },
    })
}

fn encode_approximation(approximation: Approximation, printer: Printer) -> SavedApproximation {
    let term = |term| encode_term(term, printer);
    match approximation {
        Approximation::Equation(it) => SavedApproximation::Equation(term(it.left), term(it.right)),
        Approximation::Merge(it) => SavedApproximation::Merge(term(it.left), term(it.right)),
        Approximation::Contextual(it) => {
            let equations = it.equations(printer.terms).map(|it| (term(it.left), term(it.right)));
            SavedApproximation::Contextual(term(it.context), equations.collect())
        }
    }
}

fn encode_abstraction(abstraction: &Abstraction, printer: Printer) -> SavedAbstraction {
    match *abstraction {
        Abstraction::None => SavedAbstraction::Nothing,
        Abstraction::Positions { ignore_strategy } => {
            SavedAbstraction::Positions { ignore_strategy }
        }
        Abstraction::Classes { ref table, ignore_strategy } => {
            let mut symbols = SymbolTable::default();
            let table = table
                .iter()
                .map(|((symbol, args), &class)| symbols.transition(*symbol, args, class))
                .collect();
            SavedAbstraction::Classes {
                ignore_strategy,
                symbols: symbols.encode(printer.signature),
                table,
            }
        }
    }
}
