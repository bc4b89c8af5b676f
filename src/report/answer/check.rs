//! What the independent checker says of the current automaton, or of a proof file.

use std::sync::Arc;

use serde::Serialize;

use super::ground::kind_of;
use super::language::lets;
use super::questions::yes_or_no;
use crate::kernel::{Flaw, Proof, Verified};
use crate::report::context::Context;
use crate::report::flaw::explain;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::strategy_name;
use crate::syntax::language::Description;
use crate::syntax::{Notation, Printer, counted};
use crate::term::{Signature, Strategy, Terms, Trs};

pub(crate) struct Checked {
    pub strategy: Strategy,
    pub flaw: Option<Flaw>,
}

impl Render for Checked {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let strategy = strategy_name(self.strategy);
        let reason = match self.flaw {
            Some(flaw) => explain(flaw, &cx.trs, cx.printer()),
            None => format!(
                "the automaton holds the start terms, and is closed under {strategy} rewriting."
            )
            .into(),
        };
        say!(out, yes_or_no(self.flaw.is_none(), false, reason));
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("holds", self.flaw.is_none());
        Ok(())
    }
}

/// A proof file has names of its own, and none of the session's.
pub(crate) struct ProofChecked {
    pub signature: Signature,
    pub terms: Terms,
    pub trs: Arc<Trs>,
    pub strategy: Strategy,
    pub outcome: Result<Established, Objection>,
}

/// A sound proof, and what its automata accept. Its labels are only text, and are not repeated.
pub(crate) struct Established {
    pub proof: Verified<Proof>,
    pub start: Description,
    /// The language that it rules out.
    pub claim: Option<Description>,
}

pub(crate) enum Objection {
    Flaw(Flaw),
    NoStartTerms,
}

impl Established {
    fn definitions(&self) -> Vec<String> {
        [&self.start].into_iter().chain(&self.claim).flat_map(lets).collect()
    }
}

impl ProofChecked {
    fn reason(&self) -> Line {
        let printer = Printer { signature: &self.signature, terms: &self.terms };
        let rules = counted(self.trs.rules().len(), "rule");
        let restrictions = self.trs.restrictions();
        let own = match (restrictions.frozen.is_empty(), restrictions.orders.is_empty()) {
            (true, true) => "",
            (true, false) => ", with their orders of arguments,",
            (false, _) => ", with their frozen arguments,",
        };
        let rewriting = format!("{} rewriting by its {rules}{own}", strategy_name(self.strategy));
        match &self.outcome {
            Ok(it) if matches!(*it.proof, Proof::Descent(_)) => {
                format!("{rewriting} ends from every start term.").into()
            }
            Ok(it) if matches!(*it.proof, Proof::Loop(_)) => {
                format!("{rewriting} has an endless derivation from a start term.").into()
            }
            Ok(Established { claim: Some(claim), .. }) => {
                line_of![rewriting, " reaches no term of ", Tag::Term.of(&claim.expression), "."]
            }
            Ok(_) => format!("the automaton holds every term that {rewriting} reaches.").into(),
            Err(Objection::Flaw(flaw)) => {
                explain(*flaw, &self.trs, printer.in_notation(Notation::Plain))
            }
            Err(Objection::NoStartTerms) => "it has no start terms, so it proves nothing.".into(),
        }
    }
}

impl Render for ProofChecked {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, yes_or_no(self.outcome.is_ok(), false, self.reason()));
        if let Ok(verified) = &self.outcome {
            say!(out, "The start terms are ", Tag::Term.of(&verified.start.expression), ".");
            let definitions = verified.definitions();
            out.list("  ", definitions.len(), definitions.iter().map(|line| Tag::Term.of(line)));
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json<'a> {
            definitions: Vec<String>,
            start: &'a str,
            #[serde(skip_serializing_if = "Option::is_none")]
            claim: Option<&'a str>,
        }
        json.set("holds", self.outcome.is_ok());
        if let Ok(verified) = &self.outcome {
            json.set("proof", kind_of(&verified.proof));
            json.add(Json {
                definitions: verified.definitions(),
                start: &verified.start.expression,
                claim: verified.claim.as_ref().map(|claim| &*claim.expression),
            });
        }
        Ok(())
    }
}
