//! What the commands ask of a front end.

use super::code::Code;
use crate::kernel::Question;
use crate::report::answer::Answer;
use crate::report::answer::audit::Audit;
use crate::report::answer::ruling::Ruling;
use crate::report::failure::Outcome;
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::commands::results::{self, Found};
use crate::session::language::Purpose;

/// The notation in which the user writes starts, questions and sets, and reads values and
/// derivations. The engine and the searches see only rules and automata.
pub(in crate::session::commands) trait FrontEnd {
    /// The advice for a text that it cannot read, if the form of the command is not enough.
    fn help(&self) -> Option<&'static str> {
        None
    }

    /// Reads the last file again.
    fn reload(&self, call: &mut Call) -> Outcome<Answer>;

    /// Reads start terms, and makes them the session's. With `declares`, new names are declared.
    fn read_start(&self, call: &mut Call, code: Code, declares: bool) -> Outcome<Answer>;

    /// Gets ready to answer about the start terms that are in force.
    fn resume(&self, _: &mut Call) -> Outcome {
        Ok(())
    }

    fn read_question(
        &self,
        call: &mut Call,
        code: Code,
        purpose: Purpose,
    ) -> Outcome<Box<dyn Asked>>;

    /// Whether a text may name a state or a transition, which only the notation of terms can.
    fn may_name_state(&self, code: Code) -> bool;

    /// Reads `NAME = SET`.
    fn name_set(&self, call: &mut Call, code: Code) -> Outcome<Answer>;

    fn show_set(&self, call: &mut Call, code: Code) -> Outcome<Answer>;

    /// Reads `VALUE in SET`.
    fn is_member(&self, call: &mut Call, code: Code) -> Outcome<Answer>;

    /// Reads a claim, and keeps it if it can be proved.
    fn prove_lemma(&self, call: &mut Call, code: Code) -> Outcome<Answer>;

    /// The lemmas as they were written, each with whether the problem has changed since.
    fn lemmas(&self, call: &Call) -> Vec<(String, bool)>;

    /// Writes the results of the current automaton, at which a search may just have arrived.
    fn write_results(&self, call: &mut Call, found: Option<Found>) -> Outcome<Answer>;

    /// The audit of the whole program, if there are no start terms to audit.
    fn audit_all(&self, _: &mut Call) -> Option<Outcome<Answer>> {
        None
    }

    /// Whether an endless derivation of the rules is one of what the user wrote.
    fn has_only_real_loops(&self, _: &Call) -> bool {
        true
    }

    fn write_audit(&self, call: &mut Call, audit: Audit) -> Outcome<Answer>;

    /// Reads start terms, and searches for their results.
    fn evaluate(&self, call: &mut Call, code: Code) -> Outcome<Answer> {
        call.draft.is_search = true;
        call.change(Change::Restart);
        self.read_start(call, code, false)?;
        self.resume(call)?;
        let found = results::search(call)?;
        self.write_results(call, Some(found))
    }
}

/// A question that a front end has read.
pub(in crate::session::commands) trait Asked {
    /// The question as it was written.
    fn text(&self) -> &str;

    fn question(&self) -> &Question;

    /// Writes a verdict on it, with the derivation or the reasons.
    fn write(&self, call: &mut Call, ruling: Ruling) -> Outcome<Answer>;
}
