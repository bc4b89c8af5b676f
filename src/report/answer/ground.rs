//! What a proof of `unreachable` is, in words. Each kind of proof has its rendering here.

use super::argument::{Argument, Plain};
use crate::kernel::{Induction, Lemma, Proof};
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, say};
use crate::report::words::WIDTH;
use crate::syntax::statement::lemmas;
use crate::syntax::{Notation, Printer, counted};
use crate::term::{Signature, Terms};

/// The name of a kind of proof, for programs.
pub(super) fn kind_of(proof: &Proof) -> &'static str {
    match proof {
        Proof::Fixpoint(_) => "fixpoint",
        Proof::Listing(_) => "listing",
        Proof::Induction(_) | Proof::Theory(_) => "induction",
        Proof::Refutation(_) => "refutation",
        Proof::Solution(_) => "solution",
        Proof::Descent(_) => "descent",
        Proof::Loop(_) => "loop",
    }
}

/// A proof, in words that can follow "The proof is".
pub(crate) fn words(proof: &Proof) -> String {
    match proof {
        Proof::Listing(listed) => {
            format!("a checked list of the {}", counted(listed.finals().count(), "reachable term"))
        }
        Proof::Induction(induction) => {
            format!(
                "by induction on the evaluation, in {}",
                counted(induction.lemmas.len(), "checked lemma")
            )
        }
        Proof::Theory(theory) if theory.lemmas.is_empty() => {
            "by checked cases, with no induction".into()
        }
        Proof::Theory(theory) => {
            format!("by induction, in {}", counted(theory.lemmas.len(), "checked lemma"))
        }
        other => format!("a checked {}", kind_of(other)),
    }
}

/// What there is to show of a proof beyond its `words`.
impl Render for Proof {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        if let Self::Theory(theory) = self {
            Argument(lemmas(theory, &mut Plain::new(&theory.terms, cx.signature, cx.notation)))
                .say(out);
        }
        let lines = if let Self::Induction(it) = self {
            hypotheses(it, cx.signature, cx.notation)
        } else {
            Vec::new()
        };
        if !lines.is_empty() {
            let meaning = Tag::Faint.of(": no values make all the calls of a line return so");
            say!(out, Tag::Heading.of("Its hypotheses"), meaning);
            out.list("  ", lines.len(), lines.iter().map(|line| Tag::Term.of(line)));
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("proof", kind_of(self));
        match self {
            Self::Listing(_) => json.set("method", "a list of the reachable terms"),
            Self::Induction(induction) => {
                json.set("method", "induction");
                json.set("lemma_count", induction.lemmas.len());
                json.set("hypotheses", hypotheses(induction, cx.signature, cx.notation));
            }
            Self::Theory(theory) => {
                let lines =
                    lemmas(theory, &mut Plain::new(&theory.terms, cx.signature, cx.notation));
                json.set("method", "induction");
                json.set("lemma_count", theory.lemmas.len());
                json.set("hypotheses", Vec::from_iter(lines.iter().map(|it| &it.0)));
                Argument(lines).json(cx, json)?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// Each hypothesis as calls with their results. Their variables are no part of the session.
pub(crate) fn hypotheses(
    induction: &Induction,
    signature: &Signature,
    notation: Notation,
) -> Vec<String> {
    let (mut signature, mut terms) = (signature.clone(), Terms::default());
    let mut lines = Vec::new();
    for Lemma { goal, .. } in induction.lemmas.iter().filter(|lemma| lemma.is_hypothesis) {
        let mut calls = Vec::new();
        for call in &goal.calls {
            let sides = call.sides(&mut terms, |number, terms| {
                terms.variable(signature.variable(&format!("X{}", number + 1)))
            });
            let printer = Printer { signature: &signature, terms: &terms };
            let sides = sides.map(|side| printer.in_notation(notation).term(side, WIDTH));
            calls.push(sides.join(" ->* "));
        }
        let line = calls.join(",  ");
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    lines
}
