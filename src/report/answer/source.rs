//! What the commands of a script answered.

use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::reply::Reply;
use crate::report::text::{Tag, say};
use crate::syntax::counted;

pub(crate) struct Sourced {
    pub path: String,
    /// Those of the commands that succeeded.
    pub replies: Vec<Reply>,
    /// What the command that failed had found by then.
    pub unfinished: Option<Reply>,
    pub has_stopped: bool,
}

impl Render for Sourced {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        for reply in self.replies.iter().chain(&self.unfinished) {
            out.text.append(reply.text().clone());
        }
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
        json.set("replies", Vec::from_iter(self.replies.iter().map(Reply::object)));
        Ok(())
    }
}
