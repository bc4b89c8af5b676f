//! `inmost audit` and `inmost equivalent`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueHint};
use inmost::project::{self, Report};
use inmost::session::{Monitor, Reply, Text};

use super::progress::Progress;
use super::{Output, competition, has_extension, print};

#[derive(Args)]
pub struct Audit {
    /// OCaml files, folders of them, or dune projects
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The time for each function
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = competition::seconds, value_hint = ValueHint::Other)]
    time: Duration,
    /// An exception that may escape
    #[arg(long, value_name = "EXCEPTION", value_hint = ValueHint::Other)]
    allow: Vec<String>,
    /// Also write the findings as SARIF 2.1.0
    #[arg(long, value_name = "FILE")]
    sarif: Option<PathBuf>,
}

#[derive(Args)]
pub struct Equivalent {
    /// The file whose functions are right
    #[arg(value_name = "REFERENCE.ml")]
    reference: PathBuf,
    /// The files to compare with it
    #[arg(value_name = "FILE.ml", required = true)]
    files: Vec<PathBuf>,
    /// Compare only this function
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other)]
    function: Option<String>,
    /// Compare exceptions too
    #[arg(long)]
    strict: bool,
    /// The time for each function of each file
    #[arg(long, value_name = "SECONDS", default_value = "3", value_parser = competition::seconds, value_hint = ValueHint::Other)]
    time: Duration,
}

/// Whether a path is OCaml source, or a folder.
fn is_source(path: &Path) -> bool {
    path.is_dir() || ["ml", "mli"].iter().any(|it| has_extension(path, it))
}

/// Shows the progress of some work, and then its report. There is none after an error or Ctrl-C.
fn show(
    output: &Output,
    work: impl FnOnce(&Monitor) -> Result<Report, Box<Reply>>,
) -> Option<Report> {
    let monitor = Monitor::default();
    let progress = Progress::start(monitor.clone(), false, output.shows_progress());
    let report =
        progress.watch(|| work(&monitor)).map_err(|reply| output.reply(&reply, false)).ok()?;
    match output.is_json() {
        true => print(Ok(String::from_iter(report.json().iter().flat_map(|it| [it, "\n"])).into())),
        false => output.tell(report.text()),
    }
    Some(report).filter(|_| !progress.was_interrupted())
}

impl Audit {
    pub fn run(self, output: &Output) -> bool {
        let complain = |path: &Path, fault: &str| {
            output.notice(&Text::prose(&format!("error: cannot write {}: {fault}", path.display())))
        };
        if let Some(path) = self.sarif.as_ref().filter(|it| is_source(it)) {
            complain(path, "`--sarif` takes the name of a new file, such as `audit.sarif`");
            return false;
        }
        let Some(report) =
            show(output, |monitor| project::audit(&self.paths, &self.allow, self.time, monitor))
        else {
            return false;
        };
        let written = self.sarif.iter().zip(report.sarif()).try_for_each(|(path, sarif)| {
            std::fs::write(path, sarif).map_err(|it| complain(path, &it.to_string()))
        });
        written.is_ok() && report.passes()
    }
}

impl Equivalent {
    pub fn run(self, output: &Output) -> bool {
        let compare = |monitor: &_| {
            project::equivalent(
                &self.reference,
                &self.files,
                self.function.as_deref(),
                self.strict,
                self.time,
                monitor,
            )
        };
        show(output, compare).is_some_and(|report| report.passes())
    }
}
