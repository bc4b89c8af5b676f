//! `pair N`, for a match that waits for a condition.

use std::sync::Arc;

use super::pairs::{Match, Redex};
use super::waiting::{condition_line, lack, reason};
use crate::completion::Waiting;
use crate::report::context::Context;
use crate::report::product::Engine;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, say};

pub(crate) struct WaitingPair {
    pub engine: Arc<Engine>,
    pub number: usize,
    pub waiting: Waiting,
}

impl Render for WaitingPair {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (names, Waiting { rule, condition, bindings, .. }) =
            (cx.names(&self.engine), &self.waiting);
        let verb = match names.completion.is_fixpoint() {
            true => "can never meet ",
            false => "waits for ",
        };
        let condition = condition_line(&names, *rule, *condition);
        say!(out, format!("Pair {} ", self.number), Tag::Warning.of(verb), condition, ".");
        say!(out, "  ", cx.rule(*rule));
        say!(out, "  ", names.substitution(*rule, bindings));
        say!(out, "Here ", lack(&self.waiting, &names), ".");
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let names = cx.names(&self.engine);
        let found = Match::new(&names, &Redex::waiting(&self.waiting));
        json.add(found.numbered(self.number).because(reason(&self.waiting, &names)));
        json.set("blocked", false);
        Ok(())
    }
}
