//! Why a command failed: a fault, where it lies, and what had been found before it.

use serde::Serialize;
use serde_json::Value;

use super::answer::Answer;
use super::diagnostic::{Origin, diagnostic};
use super::fault::Fault;
use super::render::value;
use super::text::{Tag, Text};
use crate::Limit;
use crate::ocaml::Project;
use crate::syntax::{Span, SyntaxError};

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) struct Failure(Box<Details>);

struct Details {
    error: SyntaxError,
    has_span: bool,
    limit: Option<Limit>,
    /// The file that the span lies in, and its text. Without one, it lies in the command.
    file: Option<(Origin, String)>,
    evidence: Option<Answer>,
}

impl Failure {
    /// A fault of these bytes of the command. One of the whole command is made by `into`.
    pub(crate) fn at(span: Span, fault: impl Fault) -> Self {
        let (message, help) = fault.words();
        SyntaxError::new(span, message).with_help(help).into()
    }

    pub(crate) fn in_file(error: SyntaxError, path: &str, text: &str) -> Self {
        let mut failure = Self::from(error);
        failure.0.file = Some((Origin { file: Some(path.into()), line: 1 }, text.into()));
        failure
    }

    /// An error in the text of an OCaml program, which may hold several files.
    pub(crate) fn in_program(error: SyntaxError, path: &str, text: &str) -> Self {
        let Some(project) = Project::read(text) else { return Self::in_file(error, path, text) };
        let (error, file) = project.locate(error);
        Self::in_file(error, &file.path, file.text)
    }

    /// The failure of a command of a script, as that of the command that ran the script.
    pub(crate) fn in_script(mut self, origin: Origin, command: &str, name: Span) -> Self {
        if !std::mem::replace(&mut self.0.has_span, true) {
            self.0.error.span = name;
        }
        self.0.file.get_or_insert((origin, command.into()));
        self
    }

    /// The same failure as one of the whole command, for its place lies in a text that was not typed.
    pub(crate) fn unplaced(mut self) -> Self {
        self.0.has_span &= self.0.file.is_some();
        self
    }

    /// Adds to the next step.
    pub(crate) fn then(mut self, step: &str) -> Self {
        let help = self.0.error.help.take();
        self.0.error.help = Some(help.map_or(step.into(), |help| format!("{help}; {step}")));
        self
    }

    /// Gives a next step to a failure of the command's own text that has none.
    pub(crate) fn or_help(mut self, help: impl Into<String>) -> Self {
        if self.0.file.is_none() {
            self.0.error.help.get_or_insert(help.into());
        }
        self
    }

    /// Has an answer shown above the failure, as that of a failed `assert` is.
    pub(crate) fn after(mut self, evidence: impl Into<Answer>) -> Self {
        self.0.evidence = Some(evidence.into());
        self
    }

    pub(crate) fn evidence(&self) -> Option<&Answer> {
        self.0.evidence.as_ref()
    }

    /// The limit that was reached, if that is the failure.
    pub(crate) fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// Whether the time limit is the failure, even if it ended the reading of a text.
    pub(crate) fn is_out_of_time(&self) -> bool {
        self.limit() == Some(Limit::Time)
            || self.message() == SyntaxError::stopped(0..0, Limit::Time).message
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.error.message
    }

    /// The failure as text and as JSON. `name` is where the command's name stands in `input`.
    pub(super) fn report(self, input: &str, origin: &Origin, name: Span) -> (Text, Value) {
        #[derive(Serialize)]
        struct Json<'a> {
            message: &'a str,
            line: usize,
            column: usize,
            #[serde(skip_serializing_if = "Option::is_none")]
            help: Option<&'a str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            file: Option<&'a str>,
        }
        let Details { mut error, has_span, file, .. } = *self.0;
        let (source, origin) = match &file {
            Some((origin, text)) => (text.as_str(), origin.clone()),
            None => (input, origin.clone()),
        };
        if !has_span {
            error.span = name;
        }
        let (line, column) = error.position(source);
        let json = Json {
            message: &error.message,
            line: line + origin.line - 1,
            column,
            help: error.help(),
            file: origin.file.as_deref(),
        };
        let excerpt = (has_span || origin.file.is_some()).then_some((source, &origin));
        (diagnostic(Tag::Error, &error, excerpt), value(json))
    }
}

impl From<SyntaxError> for Failure {
    fn from(error: SyntaxError) -> Self {
        Self(Box::new(Details { error, has_span: true, limit: None, file: None, evidence: None }))
    }
}

impl<F: Fault> From<F> for Failure {
    fn from(fault: F) -> Self {
        let limit = fault.limit();
        let mut failure = Self::at(0..0, fault);
        (failure.0.has_span, failure.0.limit) = (false, limit);
        failure
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::fault::InputFault;

    #[test]
    fn a_fault_in_a_script_names_its_line_and_column() {
        let origin = Origin { file: Some("a.inm".into()), line: 7 };
        let failure = Failure::at(4..5, InputFault::WildcardDeclared);
        let (text, json) = failure.report("ops _:0", &origin, 0..3);
        assert!(text.to_string().contains("a.inm:7:5"));
        assert_eq!((&json["line"], &json["column"]), (&7.into(), &5.into()));
    }

    #[test]
    fn a_limit_stays_known_and_keeps_its_own_advice() {
        let failure = Failure::from(Limit::Size).or_help("something else");
        assert_eq!(failure.limit(), Some(Limit::Size));
        let (_, json) = failure.report("run", &Origin { file: None, line: 1 }, 0..3);
        assert!(json["help"].as_str().unwrap().contains("set size"));
    }
}
