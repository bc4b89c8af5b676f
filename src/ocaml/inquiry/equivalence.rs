//! Whether a function gives what a reference gives, wherever that returns.
//!
//! Both are called on the same `_`s, and the question is whether `expected = got` can be anything but `true`.

use super::bench::{Allowance, Bench, Ends, assumed, started};
use super::conduct::Conduct;
use super::findings::Severity;
use crate::analysis::{Decision, Proofs};
use crate::ocaml::assumptions::Assumed;
use crate::ocaml::core::ConstructorId;
use crate::ocaml::evaluate::Event;
use crate::ocaml::interpreter::{Interpreter, Reading};
use crate::ocaml::questions::Started;
use crate::ocaml::running::Outcome;
use crate::ocaml::stack::with_room;
use crate::ocaml::symbols::Meaning;
use crate::ocaml::trials::{Trial, Trials, VARIED};
use crate::ocaml::typing::Export;
use crate::ocaml::values::UNKNOWN;
use crate::syntax::SyntaxError;
use crate::term::TermId;
use crate::{Budget, Limit};

/// The module that holds the second file, and the function that marks its turn.
const OTHER: &str = "Compared'";
const SECOND: &str = "second'";
/// The effort for the smallest calls, before any search, and for one call that seems to differ.
const TRIAL_TICKS: u64 = 400_000;
const CALL_TICKS: u64 = 3_000_000;
/// So many calls that seem to differ are looked into.
const MOST_SUSPECTS: usize = 6;

#[derive(Clone, Debug)]
pub(crate) enum Agreement {
    /// It gives the same, and ends.
    Equivalent,
    /// It gives the same wherever it ends.
    Partial,
    Different {
        call: String,
        expected: Outcome,
        got: Outcome,
    },
    /// So many inputs agree, which are all those of up to this many symbols.
    Unknown {
        inputs: usize,
        size: usize,
    },
    /// The results agree, which does not settle it, for this reason.
    Unsettled(&'static str),
    /// One of the two is outside the subset, for this reason.
    Skipped(String),
    /// The file does not compile, lacks the function, or gives it a type that does not fit.
    Error(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Compared {
    pub file: Option<String>,
    /// A file that does not compile has one row, for no function.
    pub function: Option<String>,
    pub agreement: Agreement,
    pub assumed: Assumed,
}

/// A reference, and how other files are compared with it.
pub(crate) struct Pairing<'a> {
    /// The path and the text.
    pub reference: (&'a str, &'a str),
    pub function: Option<&'a str>,
    /// Whether exceptions are compared too.
    pub is_strict: bool,
}

impl Pairing<'_> {
    /// Compares the functions that a file and the reference both define.
    pub(crate) fn compare(
        &self,
        (path, text): (&str, &str),
        allowance: &Allowance,
    ) -> Vec<Compared> {
        let row = |function: Option<&str>, (agreement, assumed)| Compared {
            file: Some(path.into()),
            function: function.map(String::from),
            agreement,
            assumed,
        };
        let failed = |function: Option<&str>, reason: String| {
            row(function, (Agreement::Error(reason), Assumed::default()))
        };
        let mut program = Interpreter::default();
        let files = [(path, text), self.reference];
        let [other, _] = match program.toplevel.load_pair(OTHER, files, &mut allowance.untimed()) {
            Ok(loaded) => loaded,
            Err((position, error)) => {
                let (line, column) = error.position(files[position].1);
                return vec![failed(
                    self.function,
                    format!("{}:{line}:{column}: {}", files[position].0, error.message),
                )];
            }
        };
        let mut rows = Vec::new();
        for export in program.toplevel.exports() {
            let (name, reason) = match export {
                Export::Function { name, .. } => (name, None),
                Export::Skipped(it) => {
                    (it.name, Some(format!("the reference is skipped: {}", it.reason)))
                }
            };
            let (is_defined, skipped) = (
                other.defined.contains(&name)
                    || other.defined.iter().any(|it| format!("( {it} )") == name),
                other.skipped.iter().rfind(|it| it.name == name),
            );
            if self.function.is_some_and(|it| it != name) || !is_defined && skipped.is_none() {
                continue;
            }
            rows.push(
                match reason.or(skipped.filter(|_| !is_defined).map(|it| it.reason.clone())) {
                    Some(reason) => {
                        row(Some(&name), (Agreement::Skipped(reason), Assumed::default()))
                    }
                    None => match program.compare(
                        [&name, &format!("{OTHER}.{name}")],
                        &name,
                        self.is_strict,
                        allowance,
                    ) {
                        Ok(compared) => row(Some(&name), compared),
                        Err(error) => failed(
                            Some(&name),
                            error
                                .message
                                .replace("this expression", "it")
                                .replace("its place expects", "the reference has"),
                        ),
                    },
                },
            );
        }
        let missing = self.function.map_or("it has no function of the reference".into(), |it| {
            format!("it does not define `{it}`")
        });
        rows.extend(rows.is_empty().then(|| failed(self.function, missing)));
        rows
    }
}

impl Interpreter {
    /// The names of the functions in scope, skipped or not.
    pub(crate) fn functions(&self) -> Vec<String> {
        let name = |export| match export {
            Export::Function { name, .. } => name,
            Export::Skipped(it) => it.name,
        };
        self.toplevel.exports().into_iter().map(name).collect()
    }

    /// Checks that a text is an expression without sets.
    pub(crate) fn check_closed(&self, text: &str, budget: &mut Budget) -> Result<(), SyntaxError> {
        match with_room(|| self.clone().query(text, budget))?.has_sets {
            true => Err(SyntaxError::new(
                0..text.len(),
                "one function is expected here, and this has a set",
            )
            .with_help("its arguments are left out")),
            false => Ok(()),
        }
    }

    /// Compares the second of two functions with the first, at their common type. A call is written with `shown`.
    pub(crate) fn compare(
        &self,
        [first, second]: [&str; 2],
        shown: &str,
        is_strict: bool,
        allowance: &Allowance,
    ) -> Result<(Agreement, Assumed), SyntaxError> {
        with_room(|| {
            let either = format!("if true then ({first}) else ({second})");
            let (mut typed, budget) = (self.clone(), &mut allowance.untimed());
            let query = typed.query(&either, budget)?;
            let conduct = Conduct::of(&query, typed.program(), budget)
                .map_err(|it| SyntaxError::stopped(0..0, it))?;
            let labels = query.labels;
            let holes =
                String::from_iter((0..labels.len()).map(|nth| format!("let x'{nth} = _ in ")));
            let given = String::from_iter(
                labels.iter().enumerate().map(|(nth, label)| format!(" {label}x'{nth}")),
            );
            let raised = match is_strict {
                true => format!(
                    "e -> (match {SECOND} () with _ -> false | exception other -> match e, other with \
                     Stdlib.Match_failure _, Stdlib.Match_failure _ | Stdlib.Assert_failure _, Stdlib.Assert_failure _ -> true \
                     | _ -> Stdlib.( = ) e other)"
                ),
                false => "_ -> true".into(),
            };
            let both = format!(
                "{holes}let {SECOND} () = ({second}){given} in match ({first}){given} with \
                 expected -> (match {SECOND} () with got -> Stdlib.( = ) expected got | exception _ -> false) | exception {raised}"
            );
            let (own, mut bench) =
                Bench::new(self, &both, Reading::Plain, &mut allowance.untimed())?;
            let trials = Trials::new(started(&own), &mut bench.terms, &mut allowance.untimed())
                .map_err(|it| SyntaxError::stopped(0..0, it))?;
            let alone = format!("{holes}let unused' () = ({first}){given} in ({second}){given}");
            let functions = [first, second, shown].map(|it| {
                if it.contains(' ') && !it.ends_with(" )") { format!("({it})") } else { it.into() }
            });
            let comparer = Comparer {
                program: self,
                started: started(&own),
                bench,
                trials,
                functions,
                labels,
                is_strict,
                allowance,
                suspects: 0,
                agreed: None,
            };
            let agreement = match comparer.run(&alone) {
                Agreement::Equivalent | Agreement::Partial if conduct.has_effects => {
                    Agreement::Unsettled(
                        "it returns the same, but what it changes or prints is not compared",
                    )
                }
                Agreement::Equivalent | Agreement::Partial if conduct.compares_addresses => {
                    Agreement::Unsettled(
                        "it gives the same on integers, but `==` may tell other equal values apart",
                    )
                }
                agreement => agreement,
            };
            Ok((agreement, conduct.added_to(assumed(&own))))
        })
    }
}

struct Comparer<'a> {
    program: &'a Interpreter,
    started: Started<'a>,
    bench: Bench,
    trials: Trials<'a>,
    /// The reference, the other function, and the one that a call is shown with.
    functions: [String; 3],
    labels: Vec<String>,
    is_strict: bool,
    allowance: &'a Allowance,
    suspects: usize,
    /// The count and the size of the calls before the first that could not be settled, if there was one.
    agreed: Option<(usize, usize)>,
}

impl Comparer<'_> {
    /// `alone` has the calls of the second function.
    fn run(mut self, alone: &str) -> Agreement {
        let allowance = self.allowance;
        if let Some(different) = self.try_calls(usize::MAX, &mut allowance.ticks(TRIAL_TICKS)) {
            return different;
        }
        let asked = self.started.question("true", true, self.bench.store(&mut allowance.untimed()));
        let (mut largest, mut agreement) = (usize::MAX, None);
        match asked.ok().and_then(|it| {
            self.bench.decide(&it.target, Proofs::Relational, &mut allowance.share(85))
        }) {
            Some(Decision::Reachable(derivation)) => {
                agreement = self.difference(derivation.start());
                largest = agreement
                    .as_ref()
                    .map_or(largest, |_| self.bench.terms.size(derivation.start()));
            }
            Some(Decision::Unreachable(_)) => {
                let budget = &mut allowance.share(10);
                let ends = Bench::new(self.program, alone, Reading::SeeingThrough, budget)
                    .map(|(own, mut bench)| bench.ends(started(&own), budget));
                if matches!(ends, Ok(Ends::Always)) {
                    return Agreement::Equivalent;
                }
                agreement = Some(Agreement::Partial);
            }
            _ => {}
        }
        let smaller = self.try_calls(largest, &mut allowance.share(5));
        if agreement.is_none() && smaller.is_none() {
            agreement = self.try_extremes(&mut allowance.ticks(TRIAL_TICKS));
        }
        let (inputs, size) = self.agreed.unwrap_or((self.trials.count, self.trials.size));
        // The size of a call counts `main`, and the last size that was begun is not done.
        smaller.or(agreement).unwrap_or(Agreement::Unknown {
            inputs: inputs.saturating_sub(1),
            size: size.saturating_sub(2),
        })
    }

    /// Goes on with the calls that are smaller than `size`.
    fn try_calls(&mut self, size: usize, budget: &mut Budget) -> Option<Agreement> {
        let symbols = self.started.symbols();
        let second = Vec::from_iter(symbols.all().filter(|it| matches!(&it.1.meaning, Meaning::Source(source) if source.name.as_deref() == Some(SECOND))).map(|it| it.0));
        loop {
            let terms = &mut self.bench.terms;
            let (call, mut calls) = (
                self.trials.next(terms, budget).ok()?.filter(|_| self.trials.size < size)?,
                Vec::new(),
            );
            let trial = self.trials.run(call, terms, budget, |it| {
                calls.extend(if let Event::Call(call) = it { Some(call) } else { None })
            });
            let has_returned = || {
                calls.iter().any(|&it| terms.symbol(it).is_some_and(|root| second.contains(&root)))
            };
            match trial.ok()? {
                Trial::Ends(outcome)
                    if terms.symbol(outcome) == symbols.declared(ConstructorId::TRUE) =>
                {
                    continue;
                }
                Trial::RunsOn if !has_returned() => continue,
                Trial::Ends(_) | Trial::RunsOn if self.suspects < MOST_SUSPECTS => {
                    self.suspects += 1;
                    if let found @ Some(_) = self.difference(call) {
                        return found;
                    }
                }
                _ => {}
            }
            self.agreed.get_or_insert((self.trials.count, self.trials.size));
        }
    }

    /// The smallest calls again, with `min_int` or `max_int` for their integers.
    fn try_extremes(&mut self, budget: &mut Budget) -> Option<Agreement> {
        let agrees = self.started.symbols().declared(ConstructorId::TRUE);
        let mut trials = Trials::new(self.started, &mut self.bench.terms, budget).ok()?;
        for _ in 0..VARIED {
            let call = trials.next(&mut self.bench.terms, budget).ok()??;
            for call in trials.extremes(call, &mut self.bench.terms) {
                if let Trial::Ends(outcome) =
                    trials.run(call, &mut self.bench.terms, budget, |_| {}).ok()?
                    && self.bench.terms.symbol(outcome) != agrees
                {
                    return self.difference(call);
                }
            }
        }
        None
    }

    /// Calls each function from the text of the arguments, as the user will.
    fn difference(&self, start: TermId) -> Option<Agreement> {
        let arguments = self.started.arguments(start, &self.bench.terms);
        let given = String::from_iter(
            self.labels.iter().zip(arguments).map(|(label, it)| format!(" {label}{it}")),
        );
        let [first, second, call] = self.functions.clone().map(|it| it + &given);
        let run = |call: &str| {
            Some(
                self.program
                    .run(call, &mut self.allowance.ticks(CALL_TICKS))
                    .ok()
                    .filter(|it| !it.has_chosen)?
                    .outcome,
            )
        };
        let (expected, mut got) = (run(&first)?, run(&second)?);
        if matches!(got, Outcome::Stopped(Limit::Time | Limit::Size)) {
            self.program
                .finding(&second, self.allowance)
                .filter(|it| it.severity == Severity::Loop)?;
            got = Outcome::Loop(call.clone());
        }
        let is_shown = |text: &str| !text.contains(UNKNOWN);
        let has_place = |text: &str| {
            text.split_once(' ')
                .map(|it| it.0.to_owned())
                .filter(|it| it == "Match_failure" || it == "Assert_failure")
        };
        let differs = match (&expected, &got) {
            (Outcome::Exception(_), _) if !self.is_strict => false,
            (Outcome::Exception(one), Outcome::Exception(other)) if has_place(one).is_some() => {
                has_place(one) != has_place(other)
            }
            (Outcome::Value(one), Outcome::Value(other))
            | (Outcome::Exception(one), Outcome::Exception(other)) => {
                one != other && is_shown(one) && is_shown(other)
            }
            (
                Outcome::Value(_) | Outcome::Exception(_),
                Outcome::Value(_) | Outcome::Exception(_) | Outcome::Loop(_),
            ) => true,
            _ => false,
        };
        differs.then_some(Agreement::Different { call, expected, got })
    }
}
