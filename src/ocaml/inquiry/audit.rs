//! The audit of each function of a program: whether an exception can escape, whether a call can loop,
//! and whether a case is never taken.

use rustc_hash::FxHashSet;

use super::bench::{Allowance, Bench, Ends, assumed, started};
use super::conduct::Conduct;
use super::findings::{Finding, Severity};
use crate::Limit;
use crate::analysis::{Decision, Proofs};
use crate::automaton::Automaton;
use crate::ocaml::assumptions::Assumed;
use crate::ocaml::core::{DataId, Kind, Origin, VariableId};
use crate::ocaml::interpreter::{Interpreter, Reading, Spot};
use crate::ocaml::questions::Started;
use crate::ocaml::running::Outcome;
use crate::ocaml::symbols::Meaning;
use crate::ocaml::trials::{Trial, Trials, VARIED};
use crate::ocaml::typing::Export;
use crate::term::TermId;

/// The effort to translate a function, for its smallest calls, and for those with the extreme integers.
const TRANSLATING_TICKS: u64 = 20_000_000;
const TRIAL_TICKS: u64 = 150_000;
/// One function gets so many findings at most, and so many that are only possible.
const MOST_FINDINGS: usize = 12;
const MOST_POSSIBLE: usize = 2;
/// An exception with one constructor is looked into so often, for its arguments may differ without end.
const MOST_ALIKE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Health {
    Safe,
    Raises,
    Loops,
    Possible,
    Unknown,
    Skipped,
}

#[derive(Clone, Debug)]
pub(crate) struct Audited {
    pub function: String,
    pub spot: Spot,
    pub health: Health,
    /// Why it is skipped or unknown.
    pub reason: Option<String>,
    pub assumed: Assumed,
    /// Whether it is proved that every call ends.
    pub terminates: bool,
    pub findings: Vec<Finding>,
    pub dead_cases: Vec<Spot>,
}

impl Audited {
    fn new(function: &str, spot: Spot, health: Health, reason: Option<String>) -> Self {
        let (assumed, findings, dead_cases) = Default::default();
        Self {
            function: function.into(),
            spot,
            health,
            reason,
            assumed,
            terminates: false,
            findings,
            dead_cases,
        }
    }
}

impl Interpreter {
    /// Audits each function in scope. `tell` hears how many are done, out of how many.
    pub(crate) fn audit(
        &self,
        allowance: &Allowance,
        tell: &(dyn Fn(usize, usize) + Sync),
    ) -> Vec<Audited> {
        let exports = self.toplevel.exports();
        allowance.for_each(&exports, &|done| tell(done, exports.len()), |export, allowance| {
            match export {
                Export::Skipped(it) => {
                    let spot =
                        Spot { file: it.file.to_string(), line: it.line as u32, ..Spot::default() };
                    Audited::new(&it.name, spot, Health::Skipped, Some(it.reason.clone()))
                }
                Export::Function { name, variable, labels } => {
                    let (spot, holes) = (
                        self.spot(self.program().variables[*variable].place),
                        String::from_iter(labels.iter().map(|it| format!(" {it}_"))),
                    );
                    let (text, budget) =
                        (format!("{name}{holes}"), &mut allowance.ticks(TRANSLATING_TICKS));
                    let row = Audited::new(name, spot, Health::Unknown, None);
                    match Bench::new(self, &text, Reading::Plain, budget) {
                        Ok((own, bench)) => Auditor {
                            program: self,
                            started: started(&own),
                            bench,
                            allowance,
                            row,
                            seen: Vec::new(),
                            doubt: None,
                        }
                        .run(&text, *variable),
                        Err(error) if budget.stopped() == Some(Limit::Interrupted) => {
                            Audited { reason: Some(error.message), ..row }
                        }
                        Err(error) => {
                            Audited { health: Health::Skipped, reason: Some(error.message), ..row }
                        }
                    }
                }
            }
        })
    }
}

struct Auditor<'a> {
    program: &'a Interpreter,
    started: Started<'a>,
    bench: Bench,
    allowance: &'a Allowance,
    row: Audited,
    /// The outcomes that have been looked into.
    seen: Vec<TermId>,
    /// A small call that has neither ended nor been proved to loop.
    doubt: Option<String>,
}

impl Auditor<'_> {
    fn run(mut self, text: &str, variable: VariableId) -> Audited {
        _ = self.try_small_calls();
        // What holds of all values of a hidden type's representation holds of those that can be built.
        let has_recipes =
            self.started.symbols().all().any(|it| matches!(it.1.meaning, Meaning::Built(_)));
        let budget = &mut self.allowance.ticks(TRANSLATING_TICKS);
        let mut wide = has_recipes
            .then(|| Bench::new(self.program, text, Reading::SeeingThrough, budget).ok())
            .flatten();
        let is_plainly_safe =
            wide.as_mut().filter(|_| self.seen.is_empty()).is_some_and(|(own, bench)| {
                bench.rules_out(started(own), "exception _", &mut self.allowance.share(20))
            });
        let is_settled = is_plainly_safe || self.search();
        let (wide_started, bench) = wide
            .as_mut()
            .map_or((self.started, &mut self.bench), |(own, bench)| (started(own), bench));
        let (mut typed, budget) = (self.program.clone(), &mut self.allowance.untimed());
        let conduct = typed
            .query(&self.row.function, budget)
            .ok()
            .and_then(|it| Conduct::of(&it, typed.program(), budget).ok());
        let assumed =
            assumed(if is_plainly_safe { wide_started } else { self.started }.interpreter);
        self.row.assumed = conduct.unwrap_or_default().added_to(assumed);
        self.row.dead_cases =
            dead_cases(wide_started, bench, variable, self.allowance).unwrap_or_default();
        if self.row.findings.iter().all(|it| it.severity == Severity::Possible) {
            match bench.ends(wide_started, &mut self.allowance.share(10)) {
                Ends::Always => (self.row.terminates, self.doubt) = (true, None),
                Ends::NotFrom(call) if wide.is_none() => _ = self.look_into(call),
                _ => {}
            }
        }
        let Self { mut row, doubt, .. } = self;
        row.findings.iter_mut().for_each(|it| _ = it.spot.get_or_insert_with(|| row.spot.clone()));
        row.findings
            .sort_by(|one, other| (one.severity, &one.spot).cmp(&(other.severity, &other.spot)));
        let has = |severity| row.findings.iter().any(|it| it.severity == severity);
        (row.health, row.reason) = match doubt {
            _ if has(Severity::Crash) || has(Severity::OnPurpose) => (Health::Raises, None),
            _ if has(Severity::Loop) => (Health::Loops, None),
            _ if has(Severity::Possible) => (Health::Possible, None),
            Some(call) => {
                (Health::Unknown, Some(format!("{call} runs on, and is not proved to loop")))
            }
            None if is_settled => (Health::Safe, None),
            None => (Health::Unknown, Some("neither a proof nor a call was found".into())),
        };
        row
    }

    fn try_small_calls(&mut self) -> Result<(), Limit> {
        let (mut trials, mut smallest) = (
            Trials::new(self.started, &mut self.bench.terms, &mut self.allowance.untimed())?,
            Vec::new(),
        );
        let (budget, mut suspects) = (&mut self.allowance.untimed(), 2);
        while budget.ticks() < TRIAL_TICKS
            && let Some(call) = trials.next(&mut self.bench.terms, budget)?
        {
            match trials.run(call, &mut self.bench.terms, budget, |_| {})? {
                Trial::Ends(outcome) => self.note(call, outcome),
                Trial::RunsOn if suspects > 0 && self.look_into(call) => suspects = 0,
                Trial::RunsOn if suspects > 0 => {
                    suspects -= 1;
                    let call = self.started.call(call, &self.bench.terms);
                    let run = self.program.run(&call, &mut self.allowance.share(10));
                    self.doubt = self.doubt.take().or(run
                        .is_ok_and(|it| matches!(it.outcome, Outcome::Stopped(_)))
                        .then_some(call));
                }
                Trial::RunsOn | Trial::Open => {}
            }
            smallest.push(call);
        }
        let mut tried = FxHashSet::default();
        for call in smallest.into_iter().take(VARIED) {
            for call in trials
                .extremes(call, &mut self.bench.terms)
                .into_iter()
                .filter(|&it| tried.insert(it))
            {
                if budget.ticks() < 4 * TRIAL_TICKS
                    && let Trial::Ends(outcome) =
                        trials.run(call, &mut self.bench.terms, budget, |_| {})?
                {
                    self.note(call, outcome);
                }
            }
        }
        Ok(())
    }

    /// How many of the outcomes that have been looked into raise an exception with the same constructor.
    fn alike(&self, outcome: TermId) -> usize {
        let root = |it| self.bench.terms.symbol(self.bench.terms.args(it)[0]);
        self.seen.iter().filter(|&&it| root(it) == root(outcome)).count()
    }

    fn note(&mut self, call: TermId, outcome: TermId) {
        let is_exception = self.started.symbols().exception(outcome, &self.bench.terms).is_some();
        if is_exception
            && !self.seen.contains(&outcome)
            && self.alike(outcome) < MOST_ALIKE
            && self.look_into(call)
        {
            self.seen.push(outcome);
        }
    }

    /// Adds what is wrong with a call. Says whether that is certain.
    fn look_into(&mut self, call: TermId) -> bool {
        let call = self.started.call(call, &self.bench.terms);
        self.program.finding(&call, self.allowance).map(|it| self.add(it)).is_some()
    }

    fn add(&mut self, finding: Finding) {
        let is_same =
            |it: &Finding| it.spot == finding.spot && it.constructor() == finding.constructor();
        if self.row.findings.len() < MOST_FINDINGS && !self.row.findings.iter().any(is_same) {
            self.row.findings.push(finding);
        }
    }

    /// Searches for one exception after another. Says whether it is proved that there are no more.
    fn search(&mut self) -> bool {
        let budget = &mut self.allowance.share(if self.seen.is_empty() { 70 } else { 25 });
        let Ok(asked) = self.started.question(
            "exception _",
            false,
            self.bench.store(&mut self.allowance.untimed()),
        ) else {
            return false;
        };
        let (mut possible, mut is_whole) = (0, true);
        while possible < MOST_POSSIBLE && self.seen.len() < MOST_FINDINGS * MOST_ALIKE {
            let Ok(target) = self.without_seen(&asked.target) else { break };
            let derivation = match self.bench.decide(&target, Proofs::Any, budget) {
                Some(Decision::Reachable(derivation)) => derivation,
                other => return is_whole && matches!(other, Some(Decision::Unreachable(_))),
            };
            self.seen.push(derivation.end());
            if self.look_into(derivation.start()) {
                continue;
            }
            is_whole = false;
            let witness = self.started.witness(
                &derivation,
                &asked.target,
                self.bench.store(&mut self.allowance.untimed()),
            );
            let Some((Outcome::Exception(exception), witness)) =
                witness.map(|it| (it.outcome.clone(), it))
            else {
                break;
            };
            let otherwise = if witness.has_chosen {
                "the answer of `==`"
            } else if witness.is_unbounded {
                "an integer beyond 63 bits"
            } else {
                "an input that cannot be written"
            };
            let (symbols, trs) =
                (self.started.symbols(), &self.started.interpreter.translation.trs);
            let is_drawn = derivation.rules().map(|it| &symbols[trs.rule(it).root()]).any(|it| {
                matches!(it.meaning, Meaning::Unknown(_))
                    && symbols.sorts.data(it.sort) == Some(DataId::EXN)
            });
            let finding = self.program.possible_finding(
                &witness.call,
                if is_drawn { Finding::ANY.into() } else { exception },
                witness.unknown.unwrap_or(otherwise.into()),
                self.allowance,
            );
            // Its other arguments would say nothing new, and neither would what else an unknown function may raise.
            self.seen.extend([derivation.end(); MOST_ALIKE]);
            possible += 1;
            if self
                .row
                .findings
                .iter()
                .all(|it| it.unknown != finding.unknown || it.spot != finding.spot)
            {
                self.add(finding);
            }
        }
        false
    }

    /// The outcomes without those that have been looked into, and without the constructors that have been so too often.
    fn without_seen(&self, outcomes: &Automaton) -> Result<Automaton, Limit> {
        let (terms, budget) = (&self.bench.terms, &mut self.allowance.ticks(TRANSLATING_TICKS));
        let worn = self
            .seen
            .iter()
            .filter(|&&it| self.alike(it) >= MOST_ALIKE)
            .filter_map(|&it| terms.symbol(terms.args(it)[0]));
        let (worn, mut rest) = (
            Vec::from_iter(worn),
            Automaton::with_states(outcomes.states().len()).with_finals(outcomes.finals()),
        );
        for transition in outcomes.transitions().iter().filter(|it| !worn.contains(&it.symbol)) {
            rest.add_transition(transition.symbol, &transition.args, transition.target);
        }
        for &outcome in self.seen.iter().filter(|&&it| self.alike(it) < MOST_ALIKE) {
            rest = rest.difference(&Automaton::from_term(terms, outcome), budget)?.trim(budget)?;
        }
        rest.trim(budget)
    }
}

/// The cases in a function's own definition that no call of it takes. A function that is a value might
/// be called later, and one that is given might raise, so with one of those nothing is claimed.
fn dead_cases(
    started: Started,
    bench: &mut Bench,
    variable: VariableId,
    allowance: &Allowance,
) -> Option<Vec<Spot>> {
    let (program, budget) = (started.interpreter.program(), &mut allowance.share(10));
    let parts = program.global(variable)?.descendants(budget).ok()?;
    let matches = parts
        .iter()
        .filter_map(|it| if let Kind::Match(matching) = &it.kind { Some(matching) } else { None });
    let cases = matches
        .filter(|it| matches!(it.origin, Origin::Match | Origin::Try))
        .flat_map(|it| it.cases.iter().chain(&it.handlers));
    // A case that only raises, such as `_ -> assert false`, is meant never to be taken.
    let only_raises =
        |kind: &Kind| matches!(kind, Kind::Apply(function, _) if program.only_raises(function));
    let own =
        FxHashSet::from_iter(cases.filter(|it| !only_raises(&it.body.kind)).map(|it| it.place));
    if own.is_empty()
        || !started.symbols().tables.is_empty()
        || started.symbols().all().any(|it| matches!(it.1.meaning, Meaning::Closure))
    {
        return None;
    }
    let dead = bench.problem.dead_rules(&bench.signature, &mut bench.terms, budget).ok()?;
    let places = started.cases_never_taken(&dead).into_iter().filter(|it| own.contains(it));
    Some(places.map(|it| started.interpreter.spot(it)).collect())
}
