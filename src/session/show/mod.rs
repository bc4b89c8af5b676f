//! The engine's objects as lines of text.

mod derivation;
mod language;
mod steps;

use crate::report::product::POOL;
pub(super) use crate::report::product::{Entry, Names, Sort, Stored};
pub(super) use crate::report::words::{STRATEGIES, WIDTH, echo, stop_name, strategy_name};

use super::call::Call;
use super::text::{Line, Tag, line_of, say};
use crate::id::Id;
use crate::term::{RuleId, TermId, Trs};

const POOLS_EXPLAINED: &str =
    "⟨q,*⟩ stands for each of several values at once: `show q` describes them.";

impl Call<'_> {
    pub(super) fn term(&self, term: TermId) -> Line {
        Tag::Term.of(self.printer().term(term, WIDTH))
    }

    /// A term in full, unless sharing makes it larger than any file.
    pub(super) fn whole_term(&self, term: TermId) -> String {
        self.printer().term(term, 32 << 20)
    }

    pub(super) fn rule(&self, trs: &Trs, rule: RuleId) -> Line {
        Tag::Term
            .of(self.printer().rule(trs.rule(rule), WIDTH))
            .add(Tag::Faint.of(format!("  (rule {})", rule.index() + 1)))
    }

    /// Lists as many lines as `set show` allows, out of `total`.
    pub(super) fn list(&mut self, indent: &str, total: usize, lines: Vec<Line>) {
        let shown = lines.len().min(self.show());
        lines.into_iter().take(shown).for_each(|line| say!(self, indent, line));
        if total > shown {
            say!(
                self,
                indent,
                Tag::Faint.of(format!("… and {} more (`set show` lists more)", total - shown))
            );
        }
    }

    /// Says what `⟨q,*⟩` means, if the output has such a state.
    pub(super) fn explain_pools(&mut self) {
        if self
            .text
            .lines()
            .flatten()
            .any(|(tag, piece)| tag == Tag::State && piece.ends_with(POOL))
            && !self.text.to_string().contains(POOLS_EXPLAINED)
        {
            say!(self, Tag::Faint.of(POOLS_EXPLAINED));
        }
    }

    /// Says that the rules which are not left-linear are over-approximated, if there are any.
    pub(super) fn warn_of_repeated_variables(&mut self) {
        let trs = self.workspace().trs();
        let mut rules = trs.rules().filter(|(_, rule)| !rule.is_left_linear());
        let Some((first, _)) = rules.next() else { return };
        let others = match rules.count() {
            0 => " is".into(),
            more => format!(" and {more} more are"),
        };
        self.field("over_approximation", true);
        self.note(line_of![
            self.rule(&trs, first),
            others,
            " not left-linear, so completion gives an over-approximation."
        ]);
    }
}
