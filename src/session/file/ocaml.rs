//! Taking the OCaml steps of a saved session again.
//!
//! The source is type-checked again, but the rules are the saved ones. The first two releases saved
//! none. Their programs are translated again, and whatever their cells kept of the old rules is
//! tested against the new ones.

use std::sync::Arc;

use super::restore::Restorer;
use super::translation;
use crate::notebook::Subject;
use crate::notebook::format::SavedTranslation;
use crate::notebook::values::Decoded;
use crate::ocaml::{Interpreter, Step, Store, Translated};
use crate::session::change::Change;
use crate::session::history::Cell;
use crate::session::state::State;
use crate::{Budget, Limit};

impl Restorer {
    /// Takes an OCaml step again. `saved` has the rules that it gave, if the file holds them.
    pub(super) fn ocaml(
        &mut self,
        step: Step,
        saved: Option<SavedTranslation>,
        cell: &Cell,
        budget: &Budget,
    ) -> Decoded<Change> {
        let State { signature, terms, workspace, .. } = &mut self.state;
        let (before, budget) =
            (workspace.interpreter.clone().unwrap_or_default(), &mut budget.limits());
        let stepped = before.after(&step, Store { signature, terms, budget });
        budget.tick().map_err(|limit| limit.to_string())?;
        let after = stepped.map(|stepped| stepped.interpreter).ok();
        let interpreter = match (saved, &step, after) {
            (Some(saved), _, after) => self.with_rules(&saved, &step, after, &before, budget)?,
            (None, Step::Name(name, text), None) => before.with_unread_set(name, text),
            (None, _, None) => {
                self.must_rebuild = true;
                return Ok(Change::Mark);
            }
            (None, _, Some(after)) => {
                self.without_rules(&step, after, cell, budget).map_err(|it| it.to_string())?
            }
        };
        Ok(Change::Ocaml(step, interpreter.into()))
    }

    /// The interpreter with the saved rules. `after` is what the step gives now, unless it fails.
    fn with_rules(
        &mut self,
        saved: &SavedTranslation,
        step: &Step,
        after: Option<Interpreter>,
        before: &Interpreter,
        budget: &mut Budget,
    ) -> Decoded<Interpreter> {
        let after = after.unwrap_or_else(|| match step {
            Step::Load(..) => Interpreter::default(),
            _ => before.clone(),
        });
        let ours = after.own_rules().filter(|_| after.start().is_some());
        let ours = ours.map(|ours| translation::encode(ours, self.state.printer(), budget));
        if ours.transpose().map_err(|limit| limit.to_string())?.as_ref() == Some(saved) {
            return Ok(after);
        }
        let rules = translation::decode(saved, &mut self.state.signature, &mut self.state.terms)?;
        Ok(after.with_saved_rules(step, rules))
    }

    /// A step that had no rules of its own, or else is of a release that saved none.
    fn without_rules(
        &mut self,
        step: &Step,
        after: Interpreter,
        cell: &Cell,
        budget: &mut Budget,
    ) -> Result<Interpreter, Limit> {
        let (State { signature, terms, .. }, output) = (&mut self.state, cell.output.to_string());
        match step {
            // The phrases here are those of the files, and must not follow any rewording.
            Step::Load(..) | Step::Define(_)
                if output.contains("note: there are no rules until `start`") =>
            {
                return Ok(after.with_saved_rules(step, Translated::default()));
            }
            Step::Load(..) if after.rules().is_none() => {
                after.translate(Store { signature, terms, budget })?;
                self.must_rebuild |=
                    !output.contains(&format!(", as {} rule", after.trs().rules().len()));
            }
            Step::Load(..) | Step::Lemma(_) => {}
            // Those releases cut a text at each `%`.
            Step::Define(text) | Step::Start(text) | Step::Name(_, text) => {
                let rest = cell.input.split_once(text).map_or("", |(_, rest)| rest);
                self.must_rebuild |= cell.revision == Default::default()
                    && after.scanner().knows_percent()
                    && rest.trim_start().starts_with('%');
            }
        }
        if let Step::Start(_) = step {
            self.unsaved_starts.extend(after.start().map(|start| Arc::clone(start.terms())));
        }
        Ok(after)
    }

    /// Whether the start terms in force are those of a start whose rules the file does not hold.
    pub(super) fn has_unsaved_start(&self) -> bool {
        let workspace = &self.state.workspace;
        let start = workspace.start_terms(&self.state.signature).ok();
        start.is_some_and(|start| self.unsaved_starts.iter().any(|it| Arc::ptr_eq(it, &start)))
    }

    /// Tests what a search found under rules that the file does not hold. Gives what may stay of it.
    pub(super) fn confirm(&mut self, change: Change, budget: &mut Budget) -> Result<Change, Limit> {
        let is_finding =
            matches!(change, Change::Derivation(_) | Change::Proved(..) | Change::Results(_));
        if !is_finding || self.must_rebuild || !self.has_unsaved_start() {
            return Ok(change);
        }
        let State { signature, terms, workspace, .. } = &mut self.state;
        let started = workspace.interpreter.as_ref().and_then(|it| it.started());
        let (Some(started), Ok(problem)) =
            (started.filter(|_| workspace.is_ocaml()), workspace.problem(signature, terms))
        else {
            return Ok(change);
        };
        let mut read = |text: &str| {
            let negated = text.strip_prefix("@results").and_then(|it| it.trim().strip_prefix('\\'));
            let store = Store { signature, terms, budget };
            started.question(negated.unwrap_or(text), negated.is_some(), store).ok()
        };
        let holds = match &change {
            Change::Derivation(kept) => match read(&kept.question) {
                Some(asked) => problem.follow(kept, &asked.target.into(), terms, budget)?.is_some(),
                None => false,
            },
            Change::Proved(theorem) if let Subject::Unreachable(text, claim) = &theorem.subject => {
                match read(text) {
                    Some(asked) => {
                        asked.target.separating_term(claim.upper(), terms, budget)?.is_none()
                    }
                    None => false,
                }
            }
            Change::Results(results) => match problem.listed_results(terms, budget)? {
                Some(Ok(listed)) => listed.separating_term(results, terms, budget)?.is_none(),
                // They were read off the fixpoint, where `results` finds them again.
                _ => return Ok(Change::Mark),
            },
            _ => true,
        };
        self.must_rebuild |= !holds;
        Ok(change)
    }
}
