//! Cells and their changes, from their saved form.

use std::sync::Arc;
use std::time::Duration;

use crate::analysis::{Given, KeptDerivation};
use crate::automaton::Automaton;
use crate::completion::{Abstraction, Values};
use crate::kernel::Proof;
use crate::notebook::format::{
    SavedAbstraction, SavedApproximation, SavedCell, SavedChange, SavedEnd, SavedKind,
    SavedReference, SavedStep, SavedStop, SavedTerm, SavedTranslation,
};
use crate::notebook::theory::decode_statement;
use crate::notebook::values::decode_step;
use crate::notebook::values::{
    Decoded, SymbolList, decode_arguments, decode_automaton, decode_name, decode_rule, decode_term,
    id,
};
use crate::notebook::{Subject, Theorem, snapshot};
use crate::ocaml::Step;
use crate::session::change::{
    Change, Choice, Definition, End, EquationName, Lemma, ObjectKind, Operation, Setting, Start,
};
use crate::session::history::{Cell, Effect, Source};
use crate::session::state::State;
use crate::syntax::language::{Context, ListSymbols, Reference};
use crate::syntax::{Dialect, Edition, Specification, Tokens};
use crate::term::{self, Approximation, Contextual, Equation, TermId};
use crate::{Budget, Limit};

/// A cell without its changes, and those as they were saved.
pub(in crate::session) fn without_effect(mut saved: SavedCell) -> (Cell, Vec<SavedChange>) {
    let stop = saved.stop.map(|stop| match stop {
        SavedStop::Time(ticks) => (ticks, Limit::Time),
        SavedStop::Interrupted(ticks) => (ticks, Limit::Interrupted),
    });
    let source = saved.source.map(|(path, text)| Source { path, text: text.into() });
    let edition = match saved.changes.first() {
        Some(SavedChange::Load(_)) => Edition::First,
        Some(SavedChange::Read(_)) => Edition::Second,
        _ => Edition::Third,
    };
    let effect = match saved.changes[..] {
        [SavedChange::Undo] => Effect::Undo,
        [SavedChange::Redo] => Effect::Redo,
        [SavedChange::Failed] => Effect::Failed,
        [SavedChange::Reopen(kept)] => Effect::Reopen(kept),
        [SavedChange::Close] => Effect::Close,
        _ => Effect::Changes(Vec::new()),
    };
    saved.changes.retain(|_| matches!(effect, Effect::Changes(_)));
    (
        Cell {
            input: saved.input,
            revision: saved.revision,
            output: saved.output,
            findings: saved.findings,
            source,
            edition,
            stop,
            effect,
            block: None,
        },
        saved.changes,
    )
}

/// Builds a state cell by cell, from the changes alone: no command is run.
#[derive(Default)]
pub(super) struct Restorer {
    pub state: State,
    /// Whether some cell was made with OCaml rules that the file lacks, and that are others now.
    pub must_rebuild: bool,
    /// Older files save a listing proof as `Listed` and then `Proved`. It waits here in between.
    listing: Option<Proof>,
    /// The start terms of the OCaml starts whose rules the file lacks.
    pub unsaved_starts: Vec<Arc<Automaton>>,
}

impl Restorer {
    pub(super) fn add(&mut self, saved: SavedCell, budget: &Budget) -> Decoded<()> {
        let (mut cell, mut changes) = without_effect(saved);
        // The first release kept this in the wording alone.
        if let [SavedChange::Let { is_partial, .. }] = &mut changes[..] {
            *is_partial |= cell.output.to_string().contains(", from the automaton so far.");
        }
        if !changes.is_empty() {
            cell.effect = Effect::Changes(self.make_changes(changes, &cell, budget)?);
        }
        self.state.add(cell);
        Ok(())
    }

    /// Reads the changes of the next cell, and makes each of them.
    fn make_changes(
        &mut self,
        saved: Vec<SavedChange>,
        cell: &Cell,
        budget: &Budget,
    ) -> Decoded<Vec<Change>> {
        use SavedChange::{
            Mark, OcamlDefine, OcamlLemma, OcamlLet, OcamlLoad, OcamlRules, OcamlStart,
        };
        let stopped = |limit: Limit| limit.to_string();
        let is_blind = |it: &_| {
            matches!(
                it,
                Mark | OcamlLoad | OcamlDefine(_) | OcamlLet(..) | OcamlStart(_) | OcamlLemma(_)
            )
        };
        if !saved.is_empty() && !saved.iter().any(is_blind) {
            self.state.translate_program(&mut budget.limits()).map_err(stopped)?;
        }
        let (mut saved, mut changes) = (saved.into_iter().peekable(), Vec::new());
        while let Some(next) = saved.next() {
            let rules = match saved.next_if(|after| matches!(after, OcamlRules(_))) {
                Some(OcamlRules(rules)) => Some(rules),
                _ => None,
            };
            let change = match self.change(next, rules, cell, budget) {
                // It may name symbols of the old rules, and its cell is run again.
                Err(_) if self.must_rebuild => Change::Mark,
                change => self.confirm(change?, &mut budget.limits()).map_err(stopped)?,
            };
            self.state.make(&change, changes.len());
            changes.push(change);
        }
        Ok(changes)
    }

    /// Decodes one change. `rules` are the rules that were saved with it, if it is an OCaml step.
    fn change(
        &mut self,
        saved: SavedChange,
        rules: Option<SavedTranslation>,
        cell: &Cell,
        budget: &Budget,
    ) -> Decoded<Change> {
        let source = cell.source.as_ref();
        let State { signature, terms, .. } = &mut self.state;
        let kind = |kind: SavedKind| {
            [ObjectKind::System, ObjectKind::Language, ObjectKind::Equations, ObjectKind::Attempt]
                [kind as usize]
        };
        let values = |split| if split { Values::Split } else { Values::Shared };
        Ok(match saved {
            SavedChange::Undo
            | SavedChange::Redo
            | SavedChange::Failed
            | SavedChange::Reopen(_)
            | SavedChange::Close => {
                return Err("it mixes undo with other changes".into());
            }
            SavedChange::Load(name) => self.load(source, Edition::First, name, budget)?,
            SavedChange::Read(name) => self.load(source, Edition::Second, name, budget)?,
            SavedChange::ReadThird(name) => self.load(source, Edition::Third, name, budget)?,
            SavedChange::Declare(names) => Change::Declare(
                names.iter().map(|name| decode_name(name, signature)).collect::<Decoded<_>>()?,
            ),
            SavedChange::Forget(names) => Change::Forget(
                names.iter().map(|name| decode_name(name, signature)).collect::<Decoded<_>>()?,
            ),
            SavedChange::Splice(start, end, rules) => {
                let rules =
                    rules.iter().map(|(left, right)| decode_rule(left, right, signature, terms));
                Change::Splice(start..end, rules.collect::<Decoded<_>>()?)
            }
            SavedChange::Restrict(frozen, orders) => Change::Restrict(term::Restrictions {
                frozen: decode_arguments(&frozen, signature)?,
                orders: decode_arguments(&orders, signature)?,
            }),
            SavedChange::Sugar(sugar) => Change::Set(Setting::Sugar(sugar)),
            SavedChange::Rule(left, right) => {
                Change::Rule(decode_rule(&left, &right, signature, terms)?)
            }
            SavedChange::Let { name, text, captured, is_partial } => {
                let definition = self.definition(text, captured, budget)?;
                Change::Let(name, Arc::new(Definition { is_partial, ..definition }))
            }
            SavedChange::StartBasic => Change::Start(Start::Basic),
            SavedChange::Start(text, automaton) => Change::Start(Start::Language(
                text,
                Arc::new(decode_automaton(&automaton, signature)?),
            )),
            SavedChange::Use(object, name) => Change::Use(kind(object), name),
            SavedChange::Drop(object, name) => Change::Drop(kind(object), name),
            SavedChange::Strategy(strategy) => Change::Strategy(strategy.into()),
            SavedChange::SplitValues(split) => Change::Values(values(split)),
            SavedChange::Time(time) => {
                Change::Set(Setting::Time(time.map(|(seconds, nanoseconds)| {
                    Duration::new(seconds, nanoseconds % 1_000_000_000)
                })))
            }
            SavedChange::Size(size) => Change::Set(Setting::Size(size)),
            SavedChange::StepLimit(steps) => Change::Set(Setting::Steps(steps)),
            SavedChange::Show(show) => Change::Set(Setting::Show(show)),
            SavedChange::List { cons, nil } => Change::Set(Setting::List(ListSymbols {
                cons: signature.symbol(&cons, 2),
                nil: signature.symbol(&nil, 0),
            })),
            SavedChange::Ascii(ascii) => Change::Set(Setting::Ascii(ascii)),
            SavedChange::Equation(left, right) => {
                Change::Equation(self.equation(&left, &right)?.into())
            }
            SavedChange::Approximation(None, saved) => Change::Equation(self.approximation(saved)?),
            SavedChange::Approximation(Some(name), saved) => {
                Change::Operate(Operation::Equation(EquationName(name), self.approximation(saved)?))
            }
            SavedChange::Unite(name, one, other) => {
                Change::Operate(Operation::Unite(EquationName(name), [id(one), id(other)]))
            }
            SavedChange::Factored(factored) => Change::Set(Setting::Factored(factored)),
            SavedChange::Keep(name, progress) => Change::Keep(name, progress),
            SavedChange::Suggested(all) => {
                let given = |(split, equations): (bool, Vec<_>)| {
                    let equations = equations.into_iter().map(|it| self.approximation(it));
                    Ok(Given {
                        values: values(split),
                        equations: equations.collect::<Decoded<_>>()?,
                    })
                };
                Change::Suggested(all.into_iter().map(given).collect::<Decoded<_>>()?)
            }
            SavedChange::Retract(name) => Change::Retract(EquationName(name)),
            SavedChange::Restart => Change::Restart,
            SavedChange::Choose { description, split_values, abstraction, keeps_equations } => {
                Change::Choose(Choice {
                    description,
                    values: values(split_values),
                    abstraction: self.abstraction(abstraction)?,
                    keeps_equations,
                })
            }
            SavedChange::Rewind => Change::Rewind,
            SavedChange::Lead(start) => {
                Change::Derivation(KeptDerivation::from_start(self.start_term(&start)?))
            }
            SavedChange::Derivation(question, start, steps) => {
                self.derivation(question, &start, steps.into_iter().map(|step| (step, None)))?
            }
            SavedChange::DerivationWithResults(question, start, steps) => {
                self.derivation(question, &start, steps)?
            }
            SavedChange::Proved(text, language) => {
                let subject = Subject::decode((&text, &language), signature)?;
                Change::Proved(Theorem { subject, proof: self.listing.take() }.into())
            }
            SavedChange::Proof(saved) => {
                Change::Proved(Theorem::of_reachability(&saved, signature, terms)?.into())
            }
            SavedChange::Enforce(name, left, right) => Change::Operate(Operation::Equation(
                EquationName(name),
                self.equation(&left, &right)?.into(),
            )),
            SavedChange::Steps(count, end) => Change::Operate(Operation::Steps(
                count,
                match end {
                    SavedEnd::Count => End::Count,
                    SavedEnd::Fixpoint => End::Fixpoint,
                    SavedEnd::Ticks(ticks) => End::Ticks(ticks),
                    SavedEnd::Size(size) => End::Size(size),
                },
            )),
            SavedChange::Resolve(index) => Change::Operate(Operation::Resolve(index)),
            SavedChange::Apply(name) => Change::Operate(Operation::Apply(name.map(EquationName))),
            SavedChange::Restore(product) => {
                Change::Operate(Operation::Restore(Arc::new(snapshot::decode(product, signature)?)))
            }
            SavedChange::Listed(listed) => {
                self.listing = Some(Proof::Listing(decode_automaton(&listed, signature)?.into()));
                Change::Mark
            }
            SavedChange::Results(results) => {
                Change::Results(Arc::new(decode_automaton(&results, signature)?))
            }
            SavedChange::Settled(None) => Change::Unsettled,
            SavedChange::Settled(Some(saved)) => {
                Change::Proved(Theorem::of_query(&saved, signature, terms)?.into())
            }
            SavedChange::Mark => Change::Mark,
            SavedChange::OcamlLoad => {
                let Source { path, text } = source.ok_or("the text that it loaded is missing")?;
                self.ocaml(Step::Load(path.clone(), Arc::clone(text)), rules, cell, budget)?
            }
            SavedChange::OcamlDefine(text) => {
                self.ocaml(Step::Define(text), rules, cell, budget)?
            }
            SavedChange::OcamlStart(text) => self.ocaml(Step::Start(text), rules, cell, budget)?,
            SavedChange::OcamlLet(name, text) => {
                self.ocaml(Step::Name(name, text), rules, cell, budget)?
            }
            SavedChange::OcamlLemma(text) => self.ocaml(Step::Lemma(text), rules, cell, budget)?,
            SavedChange::Lemma(text, saved) => {
                let statement = decode_statement(&saved, |it| decode_term(it, signature, terms))?;
                Change::Lemma(Lemma { text, statement, is_stale: false })
            }
            SavedChange::OcamlRules(_) => return Err("it has rules of no OCaml step".into()),
        })
    }

    fn load(
        &mut self,
        source: Option<&Source>,
        edition: Edition,
        name: Option<String>,
        budget: &Budget,
    ) -> Decoded<Change> {
        let State { signature, terms, .. } = &mut self.state;
        let Source { path, text } = source.ok_or("the text that it loaded is missing")?;
        // The file was within the size limit of its own session, which may have been higher.
        let budget = &budget.limits().with_size(usize::MAX);
        let specification = Specification::read_file(path, text, edition, signature, terms, budget)
            .map_err(|error| error.message)?;
        let specification = if name.is_some() { specification.for_naming() } else { specification };
        Ok(Change::Load { path: path.clone(), specification: Arc::new(specification), name })
    }

    fn derivation(
        &mut self,
        question: String,
        start: &SavedTerm,
        steps: impl IntoIterator<Item = (SavedStep, Option<SavedTerm>)>,
    ) -> Decoded<Change> {
        let start = self.start_term(start)?;
        let State { signature, terms, .. } = &mut self.state;
        let steps = steps.into_iter().map(|step| decode_step(&step, signature, terms));
        Ok(Change::Derivation(KeptDerivation {
            question,
            start,
            steps: steps.collect::<Decoded<_>>()?,
        }))
    }

    fn start_term(&mut self, term: &SavedTerm) -> Decoded<TermId> {
        let State { signature, terms, .. } = &mut self.state;
        let term = decode_term(term, signature, terms)?;
        Ok(Some(term).filter(|&term| terms.is_ground(term)).ok_or("a start term has a variable")?)
    }

    fn equation(&mut self, left: &SavedTerm, right: &SavedTerm) -> Decoded<Equation> {
        let State { signature, terms, .. } = &mut self.state;
        Ok(Equation {
            left: decode_term(left, signature, terms)?,
            right: decode_term(right, signature, terms)?,
        })
    }

    fn approximation(&mut self, saved: SavedApproximation) -> Decoded<Approximation> {
        Ok(match saved {
            SavedApproximation::Equation(left, right) => self.equation(&left, &right)?.into(),
            SavedApproximation::Merge(one, other) => {
                Approximation::Merge(self.equation(&one, &other)?)
            }
            SavedApproximation::Contextual(context, equations) => {
                let equations = equations.iter().map(|(left, right)| self.equation(left, right));
                let equations = equations.collect::<Decoded<Vec<_>>>()?;
                let State { signature, terms, .. } = &mut self.state;
                let contextual =
                    Contextual::new(decode_term(&context, signature, terms)?, &equations, terms);
                Approximation::Contextual(contextual.ok_or("a contextual equation is malformed")?)
            }
        })
    }

    fn definition(
        &mut self,
        text: String,
        captured: Vec<(SavedReference, crate::notebook::format::SavedAutomaton)>,
        budget: &Budget,
    ) -> Decoded<Definition> {
        let State { signature, workspace, .. } = &mut self.state;
        let context =
            Context { signature, scope: &workspace.scope, list: workspace.list_symbols(signature) };
        let expression = Tokens::new(&text, 0, Dialect::Command, budget)
            .and_then(|mut tokens| context.read(&mut tokens))
            .map_err(|error| error.message)?;
        let captured = captured.into_iter().map(|(reference, automaton)| {
            let reference = match reference {
                SavedReference::Name(name) => Reference::Name(name),
                SavedReference::StateOf(name, state) => Reference::StateOf(name, state),
                SavedReference::State(q, p) => Reference::State(q, p),
            };
            Ok((reference, Arc::new(decode_automaton(&automaton, signature)?)))
        });
        Ok(Definition {
            captured: captured.collect::<Decoded<_>>()?,
            text,
            expression,
            is_partial: false,
        })
    }

    fn abstraction(&mut self, saved: SavedAbstraction) -> Decoded<Abstraction> {
        Ok(match saved {
            SavedAbstraction::Nothing => Abstraction::None,
            SavedAbstraction::Positions { ignore_strategy } => {
                Abstraction::Positions { ignore_strategy }
            }
            SavedAbstraction::Classes { ignore_strategy, symbols, table } => {
                let symbols = SymbolList::decode(&symbols, &mut self.state.signature)?;
                let table = table.iter().map(|(symbol, args, class)| {
                    Ok((symbols.left_side(*symbol, args)?, id(*class)))
                });
                Abstraction::Classes {
                    table: Arc::new(table.collect::<Decoded<_>>()?),
                    ignore_strategy,
                }
            }
        })
    }
}
