//! Verdicts, and concrete rewriting.

use std::sync::Arc;

use crate::analysis::Answer;
use crate::automaton::Automaton;
use crate::session::call::{Call, finish};
use crate::session::change::Operation;
use crate::session::engine::Engine;
use crate::session::language::Written;
use crate::session::reply::{Failure, Outcome};
use crate::session::show::{echo, stop_name, strategy_name};
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::{Tokens, counted};
use crate::term::{Derivation, Ending, Rewriter, TermId, Trs};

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

    /// Whether a rule that is not left-linear rewrites a term.
    fn has_doubtful_redex(&mut self, term: TermId) -> Outcome<bool> {
        let (state, trs) = (&self.session.state, self.workspace().trs());
        let doubtful: Trs =
            trs.rules().map(|(_, rule)| rule).filter(|rule| !rule.is_left_linear()).collect();
        Ok(!Rewriter::new(&doubtful, state.workspace.strategy).is_normal(
            term,
            &state.terms,
            &mut self.budget,
        )?)
    }

    pub(super) fn say_reachable(&mut self, derivation: &Derivation) -> Outcome {
        if self.has_loose_normal && self.has_doubtful_redex(derivation.end())? {
            let reason = line_of![
                self.term(derivation.end()),
                " is reached, but may only seem to fit `@normal`."
            ];
            self.field("reason", reason.plain());
            self.verdict("unknown", reason);
            return Ok(());
        }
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

    /// A fixpoint that grew from a file's automaton proves nothing until the checker has seen it.
    pub(super) fn vouch_for(&mut self, engine: &Engine) -> Outcome {
        if !self
            .workspace()
            .operations
            .iter()
            .any(|operation| matches!(operation, Operation::Restore(_)))
        {
            return Ok(());
        }
        match engine.problem.check(
            &engine.completion,
            &mut self.session.state.terms,
            &mut self.budget,
        )? {
            true => Ok(()),
            false => Err(Failure::new(
                "the automaton of the opened session does not pass `check`, so it proves nothing",
                "`restart` builds the automaton anew",
            )),
        }
    }

    /// Gives the verdict of the current automaton, in one line or with its derivation.
    pub(super) fn judge(
        &mut self,
        written: &Written,
        target: &Automaton,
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
        if matches!(answer, Answer::Unreachable) {
            self.vouch_for(&engine)?;
        }
        match &answer {
            Answer::Reachable(derivation) => self.say_reachable(derivation)?,
            Answer::Unreachable => self.verdict(
                "unreachable",
                line_of!["the fixpoint accepts no term of ", echo(&written.text), "."],
            ),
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
    let (written, target) = call.last_language(tokens)?;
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
