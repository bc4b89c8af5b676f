//! What the commands of a script answered.

use serde_json::Value;

use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, Text, say};
use crate::syntax::counted;

pub(crate) struct Sourced {
    pub path: String,
    /// The output of each command in turn, including what a failed one had found.
    pub text: Text,
    /// The JSON of the commands that succeeded.
    pub replies: Vec<Value>,
    pub has_stopped: bool,
}

impl Render for Sourced {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        out.text.append(self.text.clone());
        let (count, path) = (counted(self.replies.len(), "command"), Tag::Note.of(&self.path));
        match (self.has_stopped, self.replies.len()) {
            (false, _) => say!(out, format!("Ran {count} of "), path, "."),
            (true, 0) => {}
            (true, _) => {
                say!(out, format!("Stopped after {count} of "), path, ". What ran stays in force.")
            }
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("replies", &self.replies);
        Ok(())
    }
}
