//! Whether some substitution satisfies a query, and the justification.

mod refutation;

use std::sync::Arc;

use serde::Serialize;

use super::evidence::{JsonWriter, Shown};
use super::questions::yes_or_no;
use super::verdict::Verdict;
use crate::analysis::{Inquiry, Standing};
use crate::completion::Stop;
use crate::kernel::{Proof, Refutation, Verified, Witness};
use crate::report::context::{Context, WHOLE};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{WIDTH, stop_name};
use crate::syntax::{Notation, Printer, counted, quoted};
use crate::term::{Condition, Signature, Terms, Trs};

const NEITHER: &str = "neither a solution nor a proof that there is none was found.";

pub(crate) struct Queried {
    pub query: Vec<Condition>,
    /// The active rules, with the alphabet that the searches had.
    pub trs: Arc<Trs>,
    pub inquiry: Inquiry,
}

/// The verdict on a query that a proof gives, or would if it held.
fn verdict_of(proof: &Proof) -> Verdict {
    if let Proof::Solution(_) = proof { Verdict::Feasible } else { Verdict::Infeasible }
}

impl Queried {
    pub(crate) fn verdict(&self) -> Verdict {
        self.inquiry.found.as_ref().map_or(Verdict::Unknown, |(found, _)| verdict_of(found))
    }

    fn names(&self, standing: Standing) -> Vec<&'static str> {
        let tried = self.inquiry.tried.iter();
        tried.filter(|&&(_, own)| own == standing).map(|&(name, _)| name).collect()
    }

    /// What became of the searches, where none found anything.
    fn effort(&self) -> Vec<String> {
        let groups =
            [(Standing::Exhausted, "Tried to the end"), (Standing::Unfinished, "Unfinished")];
        let groups = groups.map(|(standing, words)| (self.names(standing), words)).into_iter();
        let groups = groups.filter(|(names, _)| !names.is_empty());
        groups.map(|(names, words)| format!("{words}: {}.", names.join(", "))).collect()
    }

    /// Why the verdict is `unknown`, if it is.
    pub(crate) fn reason(&self) -> String {
        [vec![NEITHER.into()], self.effort()].concat().join(" ")
    }

    fn say_solution(&self, witness: &Witness, cx: &mut Context, out: &mut Prose) -> Rendered {
        let values = witness.substitution.iter().map(|&(variable, value)| {
            line_of![
                Tag::Term.of(quoted(cx.signature.variable_name(variable))),
                " ↦ ",
                cx.term(value)
            ]
        });
        out.list("  ", values.len(), values);
        self.shown(witness).say(&witness.evidence, cx, out)
    }

    fn shown<'s>(&'s self, Witness { substitution, paths, .. }: &'s Witness) -> Shown<'s> {
        Shown { conditions: &self.query, substitution, paths }
    }

    fn justification(&self, proof: &Refutation, cx: &Context) -> Vec<String> {
        refutation::lines(proof, &self.trs, &self.query, cx.terms, cx.signature)
    }
}

impl Render for Queried {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let query = Tag::Term.of(cx.printer().conditions(&self.query, WIDTH));
        match self.inquiry.found.as_ref().map(|(proof, search)| (&**proof, search)) {
            Some((Proof::Solution(witness), search)) => {
                let is_ground = witness.substitution.is_empty();
                let what = if is_ground { "the rules give " } else { "this substitution gives " };
                say!(out, self.verdict().because(line_of![what, query, "."]));
                self.say_solution(witness, cx, out)?;
                say!(out, Tag::Faint.of(format!("Found by {search}. Each step was checked.")));
            }
            Some((Proof::Refutation(refutation), search)) => {
                say!(out, self.verdict().because(line_of!["no substitution gives ", query, "."]));
                self.justification(refutation, cx)
                    .into_iter()
                    .for_each(|line| say!(out, "  ", line));
                say!(out, Tag::Faint.of(format!("Found by {search}. The proof was checked.")));
            }
            _ => {
                say!(out, self.verdict().because(NEITHER));
                self.effort().into_iter().for_each(|line| say!(out, "  ", line));
                if let Some(limit) = self.inquiry.limit {
                    say!(out, Tag::Warning.of(cx.limit_reached(limit)));
                }
            }
        }
        for search in self.names(Standing::Refused) {
            say!(
                out,
                Tag::Warning.of("note: "),
                format!("the checker refused a finding of {search}, and nothing rests on it."),
                " This is a fault of inmost: please report it, with the session that `save` writes."
            );
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Tried {
            search: &'static str,
            ended: bool,
        }
        json.set("query", whole_query(&self.query, cx.printer().plain));
        if let Some(search) = self.names(Standing::Refused).first() {
            json.set("fault", format!("the checker refused a finding of {search}"));
        }
        let Some((proof, search)) = &self.inquiry.found else {
            self.verdict().add_to(Some(self.reason()), json);
            let tried = self.inquiry.tried.iter();
            let tried =
                tried.map(|&(search, it)| Tried { search, ended: it != Standing::Unfinished });
            json.set("tried", Vec::from_iter(tried));
            self.inquiry.limit.iter().for_each(|&it| json.set("stop", stop_name(Stop::Limit(it))));
            return Ok(());
        };
        self.verdict().add_to(None, json);
        json.set("search", search);
        if let Proof::Refutation(refutation) = &**proof
            && !cx.brief
        {
            json.set("justification", self.justification(refutation, cx));
        }
        if let Proof::Solution(witness) = &**proof {
            let mut writer = JsonWriter::new(&witness.evidence);
            json.set("substitution", writer.substitution(&witness.substitution, cx));
            if !cx.brief {
                json.set("conditions", writer.paths(self.shown(witness), cx)?);
                json.set("instances", writer.instances(cx)?);
            }
        }
        Ok(())
    }
}

fn whole_query(query: &[Condition], printer: Printer) -> Vec<String> {
    let printer = printer.in_notation(Notation::Plain);
    query.iter().map(|&condition| printer.condition(condition, WHOLE)).collect()
}

/// What the checker says of a proof file. That has names of its own, and none of the session's.
pub(crate) struct QueryChecked {
    pub signature: Signature,
    pub terms: Terms,
    pub trs: Arc<Trs>,
    pub query: Vec<Condition>,
    /// The proof, whether or not it holds.
    pub proof: Result<Verified<Proof>, Proof>,
}

impl QueryChecked {
    fn printer(&self) -> Printer<'_> {
        Printer { signature: &self.signature, terms: &self.terms }
    }
}

impl Render for QueryChecked {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let printer = self.printer().in_notation(Notation::Plain);
        let claim: Line = line_of![
            Tag::Term.of(printer.conditions(&self.query, WIDTH)),
            format!(
                " is {}",
                verdict_of(self.proof.as_deref().unwrap_or_else(|proof| proof)).name()
            ),
            format!(" under its {}.", counted(self.trs.rules().len(), "rule"))
        ];
        let start = if self.proof.is_ok() { "" } else { "the proof does not show that " };
        say!(out, yes_or_no(self.proof.is_ok(), false, line_of![start, claim]));
        if self.proof.is_ok() {
            let rules = self.trs.rules().map(|(_, rule)| Tag::Term.of(printer.rule(rule, WIDTH)));
            out.list("  ", rules.len(), rules);
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("holds", self.proof.is_ok());
        if self.proof.is_ok() {
            verdict_of(self.proof.as_deref().unwrap_or_else(|proof| proof)).add_to(None, json);
            json.set("query", whole_query(&self.query, self.printer()));
            let rules = self.trs.rules().map(|(_, rule)| self.printer().rule(rule, WHOLE));
            json.set("rules", Vec::from_iter(rules));
        }
        Ok(())
    }
}
