//! Whether every derivation from the start terms ends, and on what ground.

use super::dependencies::{add_graph, number, pair_line, say_cuts};
use super::derivation::{add_derivation, say_derivation};
use super::ground::{kind_of, words};
use super::verdict::Verdict;
use crate::analysis::Fate;
use crate::completion::Stop;
use crate::id::Id;
use crate::kernel::Proof;
use crate::kernel::termination::{Descent, Endless, Loop};
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, say};
use crate::report::words::{at_most, stop_name, strategy_name};
use crate::syntax::counted;
use crate::term::{Derivation, Strategy, TermId};

pub(crate) struct Termination {
    /// There is none if there are no start terms.
    pub fate: Option<Fate>,
    pub strategy: Strategy,
    /// The lead of a loop and then its cycle, each with the part that it comes to.
    pub passages: Vec<(Derivation, TermId)>,
}

impl Termination {
    fn proof(&self) -> Option<&Proof> {
        self.fate.as_ref()?.proof.as_deref()
    }

    pub(crate) fn verdict(&self) -> Verdict {
        match self.proof() {
            Some(Proof::Descent(_)) => Verdict::Terminates,
            Some(Proof::Loop(_)) => Verdict::Loops,
            _ => Verdict::Unknown,
        }
    }

    fn reason(&self) -> String {
        let strategy = strategy_name(self.strategy);
        match self.verdict() {
            Verdict::Terminates => {
                format!("every {strategy} derivation from the start terms ends.")
            }
            Verdict::Loops => format!("{strategy} rewriting can go on for ever from a start term."),
            _ if self.fate.is_none() => {
                "there are no start terms, so nothing would be proved. `start L` gives some.".into()
            }
            _ => "neither a proof of termination nor a loop was found.".into(),
        }
    }

    fn say_loop(&self, found: &Loop, cx: &mut Context, out: &mut Prose) -> Rendered {
        let [(lead, part), cycle @ ..] = &self.passages[..] else { return Ok(()) };
        if lead.len() > 0 {
            say_derivation(lead, None, cx, out)?;
        }
        let term = if lead.len() > 0 { "The last term" } else { "The start term" };
        if found.lead.hole.is_empty() {
            say!(out, term, " is ", cx.term(*part), ".");
        } else {
            say!(out, term, " holds ", cx.term(*part), ", where the strategy may go on.");
        }
        if let Endless::NoResult(proof) = &found.reason {
            say!(
                out,
                format!(
                    "It has no result: the proof is {} that holds no normal form.",
                    words(proof)
                )
            );
        }
        for (cycle, again) in cycle {
            let how =
                if *again == cycle.start() { "comes back" } else { "comes back as an instance" };
            say!(
                out,
                cx.term(cycle.start()),
                format!(" {how}, in {}", counted(cycle.len(), "step"))
            );
            say_derivation(cycle, None, cx, out)?;
        }
        Ok(())
    }
}

fn dead_rules(descent: &Descent) -> Vec<usize> {
    descent.dead.iter().flat_map(|it| &it.0).map(|rule| rule.index() + 1).collect()
}

impl Render for Termination {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        out.text.push(self.verdict().because(self.reason()));
        let Some(Fate { graph, suspect, limit, .. }) = &self.fate else { return Ok(()) };
        match (self.proof(), graph) {
            (Some(Proof::Loop(found)), _) => return self.say_loop(found, cx, out),
            (Some(Proof::Descent(descent)), Some(graph)) => {
                let (pairs, dead) = (
                    counted(graph.dependencies.pairs.len(), "dependency pair"),
                    dead_rules(descent),
                );
                say!(
                    out,
                    format!(
                        "The graph of its {pairs} has no cycle but those on which an argument gets smaller."
                    )
                );
                if !dead.is_empty() {
                    let rules = at_most(20, dead.iter().map(usize::to_string));
                    say!(
                        out,
                        format!(
                            "Left out, for a checked fixpoint shows that they never fire: the rules {rules}."
                        )
                    );
                }
                say_cuts(graph, out);
                return Ok(());
            }
            (_, Some(graph)) => {
                if let Some(cycle) = suspect {
                    say!(
                        out,
                        "No argument gets smaller on this cycle, and no edge of it was ruled out"
                    );
                    out.list("  ", cycle.len(), cycle.iter().map(|&id| pair_line(graph, id, cx)));
                }
            }
            (_, None) if !cx.trs.is_plain() => {
                say!(
                    out,
                    "With conditions or extra variables, the dependency graph proves nothing, so only loops were looked for."
                );
            }
            (_, None) => {}
        }
        limit.iter().for_each(|&limit| out.text.push(Tag::Warning.of(cx.limit_reached(limit))));
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.verdict().add_to((self.verdict() == Verdict::Unknown).then(|| self.reason()), json);
        let Some(Fate { graph, suspect, limit, .. }) = &self.fate else { return Ok(()) };
        self.proof().iter().for_each(|proof| json.set("proof", kind_of(proof)));
        match self.proof() {
            Some(Proof::Descent(descent)) => json.set("dead_rules", dead_rules(descent)),
            Some(_) => {}
            None => {
                suspect.iter().for_each(|it| {
                    json.set("suspect", Vec::from_iter(it.iter().copied().map(number)))
                });
                limit.iter().for_each(|&limit| json.set("stop", stop_name(Stop::Limit(limit))));
            }
        }
        // The fields of the steps are those of the lead, which is added last.
        for ((derivation, part), name) in self.passages.iter().zip(["derivation", "cycle"]).rev() {
            add_derivation(name, derivation, true, cx, json)?;
            json.set("endless", cx.whole_term(*part));
        }
        graph
            .iter()
            .filter(|_| self.passages.is_empty() && !cx.brief)
            .for_each(|graph| add_graph(graph, cx, json));
        Ok(())
    }
}
