//! Verdicts, and concrete rewriting.

use std::sync::Arc;

use crate::analysis::{Answer, Question, Refusal};
use crate::session::call::{Call, finish};
use crate::session::change::Operation;
use crate::session::engine::Engine;
use crate::session::language::{Purpose, Written};
use crate::session::reply::{Failure, Outcome};
use crate::session::show::{echo, stop_name, strategy_name};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::{Tokens, counted};
use crate::term::{Derivation, Ending, Rewriter, TermId};

/// Where `rewrite` stops if `set steps` is off.
const MOST_REWRITES: usize = 1_000_000;

impl Call<'_> {
    /// Reads a term without variables. It may use the brackets of lists.
    pub(super) fn ground_term(&mut self, tokens: &mut Tokens) -> Outcome<TermId> {
        let from = tokens.span.start;
        let written = self.read_language(tokens)?;
        let language = self.evaluate(&written.expression)?;
        match language.smallest_terms(2, &mut self.session.state.terms, &mut self.budget)?[..] {
            [term] if !written.expression.has_wildcards() => Ok(term),
            _ => Err(Failure::at(
                from..tokens.taken,
                "expected one ground term",
                "it cannot have variables, `_` or alternatives",
            )),
        }
    }

    /// States a verdict.
    pub(super) fn verdict(&mut self, verdict: &str, reason: Line) {
        self.field("verdict", verdict);
        say!(
            self,
            if verdict == "unknown" { Tag::Warning } else { Tag::Answer }.of(verdict),
            ": ",
            reason
        );
    }

    pub(super) fn say_reachable(&mut self, derivation: &Derivation) -> Outcome {
        let reason = match derivation.len() {
            0 => line_of![self.term(derivation.end()), " is a start term."],
            length => line_of![
                self.term(derivation.end()),
                format!(
                    ", in {} of {} rewriting.",
                    counted(length, "step"),
                    strategy_name(self.workspace().strategy)
                )
            ],
        };
        self.verdict("reachable", reason);
        self.field("witness", self.whole_term(derivation.end()));
        self.derivation_field("derivation", derivation, true)?;
        if derivation.len() > 0 { self.say_derivation(derivation, None) } else { Ok(()) }
    }

    /// Says so if there are no start terms. Everything would be unreachable, and nothing is proved.
    pub(super) fn lacks_start_terms(&mut self) -> Outcome<bool> {
        let start = self.workspace().start_terms(&self.session.state.signature)?;
        let lacks = start.is_empty(&mut self.budget)?;
        if lacks {
            let reason = "there are no start terms, so there is nothing to prove.";
            self.field("reason", reason);
            self.verdict("unknown", reason.into());
            say!(
                self,
                "`start L` gives some. For `@basic` or `_` to have any, declare a constant with `ops c:0`."
            );
        }
        Ok(lacks)
    }

    /// Says so if a question is unreachable only because it has no term.
    pub(super) fn note_empty_question(&mut self, question: &Question) -> Outcome {
        if question.upper().is_empty(&mut self.budget.limits())? {
            self.note("that language has no term at all.");
        }
        Ok(())
    }

    /// Reports that the checker refused the current automaton, which should be a fixpoint.
    pub(super) fn current_is_refused(&mut self, refusal: Refusal) -> Outcome {
        let is_restored = |operation: &Operation| matches!(operation, Operation::Restore(_));
        if self.workspace().operations.iter().any(is_restored) {
            return Err(Failure::new(
                "the automaton of the opened session does not pass `check`, so it proves nothing",
                "`restart` builds the automaton anew",
            ));
        }
        self.report_refusals(&[refusal]);
        Ok(())
    }

    pub(super) fn report_refusals(&mut self, refusals: &[Refusal]) {
        let Some(&Refusal(flaw)) = refusals.first() else { return };
        let flaw = super::check::explain(flaw, &self.workspace().trs(), self.printer());
        self.field("fault", flaw.plain());
        self.note(line_of![
            "the independent checker refused a fixpoint, and nothing rests on it: ",
            flaw,
            " This is a fault of inmost: please report it, with the session that `save` writes."
        ]);
    }

    /// Gives the verdict of the current automaton, in one line or with its derivation.
    pub(super) fn judge(
        &mut self,
        written: &Written,
        target: &Question,
    ) -> Outcome<(Arc<Engine>, Answer)> {
        let engine = self.engine()?;
        let state = &mut self.session.state;
        let leads = &state.workspace.leads[..state.workspace.leads.len().min(8)];
        let answer = engine.problem.answer(
            &engine.completion,
            target,
            leads,
            &mut state.terms,
            &mut self.budget,
        );
        match &answer {
            Answer::Reachable(derivation) => self.say_reachable(derivation)?,
            Answer::Unreachable => {
                let reason =
                    line_of!["the checked fixpoint accepts no term of ", echo(&written.text), "."];
                self.verdict("unreachable", reason);
                self.note_empty_question(target)?;
            }
            &Answer::Refused(refusal) => {
                self.current_is_refused(refusal)?;
                let reason = "the fixpoint does not pass the independent check.";
                self.field("reason", reason);
                self.verdict("unknown", reason.into());
            }
            Answer::Unknown { suspect, limit } => {
                let reason = match (suspect, limit) {
                    (Some(suspect), _) => line_of![
                        "the automaton accepts ",
                        self.term(suspect.term),
                        ", but no derivation was found."
                    ],
                    (None, Some(limit)) => {
                        format!("no answer was found. {}", self.limit_reached(*limit)).into()
                    }
                    (None, None) if engine.completion.is_fixpoint() => line_of![
                        "the automaton accepts infinitely many terms that are nearly in ",
                        echo(&written.text),
                        ", and none was found that is."
                    ],
                    (None, None) => line_of![
                        "no term of ",
                        echo(&written.text),
                        " is reached so far, but this is no fixpoint."
                    ],
                };
                self.field("reason", reason.plain());
                self.verdict("unknown", reason);
            }
        }
        Ok((engine, answer))
    }
}

pub(super) fn reach(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let (written, target) = call.last_question(tokens, Purpose::Verdict)?;
    if call.lacks_start_terms()? {
        return Ok(());
    }
    match call.judge(&written, &target)?.1 {
        Answer::Unknown { suspect: Some(_), .. } => say!(
            call,
            "`why` names the approximation at fault, and `decide` searches for a better one."
        ),
        Answer::Unknown { .. } => {
            say!(call, "`run` completes the automaton, and `decide` searches for a proof unaided.")
        }
        _ => {}
    }
    Ok(())
}

pub(super) fn rewrite(call: &mut Call, tokens: &mut Tokens) -> Outcome {
    let term = call.ground_term(tokens)?;
    finish(tokens)?;
    let state = &mut call.session.state;
    let (trs, most) =
        (state.workspace.trs(), state.workspace.settings.steps.unwrap_or(MOST_REWRITES));
    let (derivation, ending) = Rewriter::new(&trs, state.workspace.strategy).evaluate(
        term,
        most,
        &mut state.terms,
        &mut call.budget,
    );
    call.say_derivation(&derivation, None)?;
    let has_ended = match ending {
        Ending::NormalForm | Ending::Loop(_) => true,
        Ending::Steps => most < MOST_REWRITES,
        Ending::Limit(_) => false,
    };
    call.derivation_field("derivation", &derivation, has_ended)?;
    call.field("normal", ending == Ending::NormalForm);
    let steps = counted(derivation.len(), "step");
    let (stop, line) = match ending {
        Ending::NormalForm => {
            ("normal", line_of![Tag::Answer.of("Normal form"), format!(" after {steps}.")])
        }
        Ending::Loop(redex) => (
            "loop",
            line_of![
                Tag::Warning.of("This evaluation never ends"),
                ": it comes back to ",
                call.term(redex),
                "."
            ],
        ),
        Ending::Steps => (
            "steps",
            Tag::Warning
                .of(format!("Stopped after {steps} (`set steps`), with no normal form yet.")),
        ),
        Ending::Limit(limit) => (
            stop_name(crate::completion::Stop::Limit(limit)),
            Tag::Warning.of(call.limit_reached(limit)),
        ),
    };
    call.field("stop", stop);
    say!(call, line);
    Ok(())
}
