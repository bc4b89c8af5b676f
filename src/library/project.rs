//! Questions about whole OCaml projects, as `inmost audit` and `inmost equivalent` ask them.
//!
//! ```
//! use std::time::Duration;
//!
//! let (time, monitor) = (Duration::from_secs(60), Default::default());
//! let report = inmost::project::audit(&["examples/delete.ml".into()], &[], time, &monitor).unwrap();
//! assert!(report.passes());
//! assert!(report.json()[0].contains(r#""verdict":"safe""#));
//! ```

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;

use crate::notebook::{self, LARGEST_SOURCE};
use crate::ocaml::{Agreement, Allowance, Compared, Interpreter, Pairing, Project, Step, Store};
use crate::report::answer::ocaml::{Audits, Comparisons};
use crate::report::diagnostic::Origin;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::OcamlFault;
use crate::report::render::Prose;
use crate::session::{Monitor, Reply, Text};
use crate::syntax::closest;

/// What was found, for people and for programs.
#[derive(Clone, Debug)]
pub struct Report {
    text: Text,
    json: Vec<String>,
    sarif: Option<String>,
    passes: bool,
}

impl Report {
    fn new(say: impl FnOnce(&mut Prose), objects: Vec<Value>, passes: bool) -> Self {
        let mut out = Prose::new(usize::MAX, Vec::new());
        say(&mut out);
        Self {
            text: out.finish(),
            json: objects.iter().map(Value::to_string).collect(),
            sarif: None,
            passes,
        }
    }

    /// The output for people. Its wording may change between releases.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// A JSON object for each function, each on one line.
    pub fn json(&self) -> &[String] {
        &self.json
    }

    /// The findings of an audit, in SARIF 2.1.0.
    pub fn sarif(&self) -> Option<&str> {
        self.sarif.as_deref()
    }

    /// Whether an audit has found no loop and no exception that is not allowed, or all functions agree.
    pub fn passes(&self) -> bool {
        self.passes
    }
}

fn failed(command: &str, failure: Failure) -> Box<Reply> {
    Reply::empty(command).failing(failure, "", &Origin { file: None, line: 1 }, 0..0).into()
}

fn load(path: &str, text: &str, monitor: &Monitor) -> Outcome<Interpreter> {
    let store = Store {
        signature: &mut Default::default(),
        terms: &mut Default::default(),
        budget: &mut monitor.budget(),
    };
    let stepped = Interpreter::default().after(&Step::Load(path.into(), text.into()), store);
    Ok(stepped.map_err(|error| Failure::in_program(error, path, text))?.interpreter)
}

/// Asks of every function that some files and folders export whether an exception can escape, a call can
/// loop, or a case is never taken. Each function gets `time`. The error is the reply of a failed `load`.
pub fn audit(
    paths: &[PathBuf],
    allowed: &[String],
    time: Duration,
    monitor: &Monitor,
) -> Result<Report, Box<Reply>> {
    let roots = Vec::from_iter(paths.iter().map(|it| it.to_string_lossy().into_owned()));
    let program = notebook::project::project(&roots)
        .and_then(|files| load("", &Project::write(false, &[], &files), monitor));
    let allowance = Allowance { budget: monitor.budget(), time, is_counted: false };
    let rows = program
        .map_err(|it| failed("audit", it))?
        .audit(&allowance, &|done, all| monitor.tell(format!("{done} of {all} functions")));
    let audits = Audits { rows, allowed: allowed.into() };
    let report = Report::new(|out| audits.say(out), audits.objects(), audits.passes());
    Ok(Report { sarif: Some(format!("{:#}\n", audits.sarif())), ..report })
}

/// Compares the functions of some files with those of a reference, or only the one that is named. If
/// `is_strict`, exceptions are compared too. Each function gets `time`.
pub fn equivalent(
    reference: &Path,
    files: &[PathBuf],
    function: Option<&str>,
    is_strict: bool,
    time: Duration,
    monitor: &Monitor,
) -> Result<Report, Box<Reply>> {
    let path = reference.to_string_lossy();
    let checked = notebook::read(&path, LARGEST_SOURCE).and_then(|text| {
        let names = load(&path, &text, monitor)?.functions();
        match function.filter(|name| !names.iter().any(|it| it == name)) {
            Some(name) => Err(OcamlFault::NotInReference(
                name.into(),
                closest(name, names.iter().map(String::as_str)).map(String::from),
            )
            .into()),
            None => Ok(text),
        }
    });
    let text = checked.map_err(|it| failed("equivalent", it))?;
    let (pairing, allowance) = (
        Pairing { reference: (&path, &text), function, is_strict },
        Allowance { budget: monitor.budget(), time, is_counted: false },
    );
    let rows = allowance.for_each(
        files,
        &|done| monitor.tell(format!("{done} of {} files", files.len())),
        |file, allowance| {
            let path = file.to_string_lossy();
            notebook::read(&path, LARGEST_SOURCE)
                .map(|text| pairing.compare((&path, &text), allowance))
                .unwrap_or_else(|failure| {
                    let (agreement, assumed) =
                        (Agreement::Error(failure.message().into()), Default::default());
                    vec![Compared {
                        file: Some(path.to_string()),
                        function: function.map(String::from),
                        agreement,
                        assumed,
                    }]
                })
        },
    );
    let comparisons = Comparisons(rows.concat());
    Ok(Report::new(|out| comparisons.say(out), comparisons.objects(), comparisons.passes()))
}
