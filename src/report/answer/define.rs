//! What was defined at the prompt.

use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, say};
use crate::report::words::echo;
use crate::syntax::{counted, quoted};

/// How many names `ops` or `vars` declared.
pub(crate) enum Declared {
    Symbols(usize),
    Variables(usize),
}

impl Render for Declared {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let names = match *self {
            Self::Symbols(count) => counted(count, "symbol"),
            Self::Variables(count) => counted(count, "variable"),
        };
        say!(out, format!("Declared {names}."));
        Ok(())
    }
}

/// A `let`.
pub(crate) struct Defined {
    pub name: String,
    /// Whether it was taken from an automaton that is no fixpoint.
    pub so_far: bool,
}

impl Render for Defined {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let end = if self.so_far { ", from the automaton so far." } else { "." };
        say!(out, "Defined ", Tag::Term.of(format!("@{}", quoted(&self.name))), end);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.so_far(self.so_far);
        Ok(())
    }

    fn precedes_notes(&self) -> bool {
        true
    }
}

/// The start terms, as the user wrote them.
pub(crate) struct Started(pub String);

impl Render for Started {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, "Start terms: ", echo(&self.0));
        Ok(())
    }

    fn precedes_notes(&self) -> bool {
        true
    }
}
