//! A picture that is shown in place, or else kept in a temporary file.

use crate::report::context::Context;
use crate::report::picture::Graph;
use crate::report::render::{Exhibit, Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, Text, line_of, say};

pub(crate) struct Pictured {
    pub graph: Graph,
    /// A sentence that says which automaton it is.
    pub which: String,
    pub svg: String,
    pub path: Option<String>,
}

impl Pictured {
    /// The line that names the file. No cell keeps it, for the file will not last.
    pub(crate) fn afterword(&self) -> Text {
        let line = |path: &String| line_of!["The picture is in ", Tag::Note.of(path)].into();
        self.path.as_ref().map(line).unwrap_or_default()
    }
}

impl Render for Pictured {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, format!("{} Drawn: {}.", self.which, self.graph.summary()));
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("path", &self.path);
        Ok(())
    }

    fn exhibit(&self) -> Option<Exhibit> {
        Some(Exhibit::Svg(self.svg.clone()))
    }
}
