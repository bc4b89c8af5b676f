//! What an answer is read against: the names behind its ids, and the settings.
//!
//! An answer holds terms, rules and states as ids. Each becomes text here and nowhere else, so a
//! notation that is chosen here holds for every command.

use std::sync::Arc;

use super::product::{Engine, NamedEquation, Names};
use super::settings::Settings;
use super::text::{Line, Tag, line_of};
use super::words::{WIDTH, raise};
use crate::id::Id;
use crate::syntax::{Notation, Printer, Scope, Sugared, counted};
use crate::term::{RuleId, Signature, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// The most items of a list in a JSON reply, whatever `set show` is. `count` has their number.
pub(crate) const MOST_FIELDS: usize = 200_000;

/// Where a whole term is cut. Only sharing makes one so large, and no file would hold it.
pub(crate) const WHOLE: usize = 32 << 20;

/// A swollen term with more positions than this is cut after [`SWOLLEN_BYTES`].
pub(crate) const MOST_SWOLLEN: usize = 1 << 20;
pub(crate) const SWOLLEN_BYTES: usize = 1 << 16;

pub(crate) struct Context<'a> {
    pub signature: &'a Signature,
    /// What each name means now.
    pub scope: &'a Scope,
    /// The arena is mutable because walking a derivation builds its terms.
    pub terms: &'a mut Terms,
    /// The active rules.
    pub trs: Arc<Trs>,
    pub settings: Settings,
    pub notation: Notation,
    /// Whether JSON leaves out the lists that can be long.
    pub brief: bool,
    /// The command's budget. A long list runs on its clock, with ticks of its own.
    pub budget: &'a Budget,
    /// A budget that only a new Ctrl-C stops, for what must be shown however late it is.
    pub patience: Budget,
}

impl Context<'_> {
    /// The context of the JSON fields. Programs read those, so they keep to plain terms whatever
    /// notation the text has.
    pub(crate) fn for_json(self) -> Self {
        Self { notation: Notation::Plain, ..self }
    }

    pub(crate) fn printer(&self) -> Sugared<'_> {
        Printer { signature: self.signature, terms: self.terms }.in_notation(self.notation)
    }

    pub(crate) fn names<'n>(&'n self, engine: &'n Engine) -> Names<'n> {
        Names::new(engine, self.printer().plain, self.scope)
            .in_notation(self.notation)
            .factored(self.settings.factored)
    }

    /// How many items a listing shows.
    pub(crate) fn show(&self) -> usize {
        self.settings.show.unwrap_or(usize::MAX)
    }

    pub(crate) fn term(&self, term: TermId) -> Line {
        Tag::Term.of(self.printer().term(term, WIDTH))
    }

    pub(crate) fn whole_term(&self, term: TermId) -> String {
        let is_swollen = self.terms.is_swollen(term, MOST_SWOLLEN);
        self.printer().term(term, if is_swollen { SWOLLEN_BYTES } else { WHOLE })
    }

    /// An active rule, with its number.
    pub(crate) fn rule(&self, rule: RuleId) -> Line {
        line_of![
            Tag::Term.of(self.printer().rule(self.trs.rule(rule), WIDTH)),
            Tag::Faint.of(format!("  (rule {})", rule.index() + 1))
        ]
    }

    pub(crate) fn equation(&self, (name, equation): NamedEquation) -> Line {
        line_of![
            Tag::Heading.of(name.to_string()),
            ": ",
            Tag::Term.of(self.printer().equation(equation, WIDTH))
        ]
    }

    /// The sentence for a limit, with the setting that raises it.
    pub(crate) fn limit_reached(&self, limit: Limit) -> String {
        match limit {
            Limit::Time => {
                let seconds = self.settings.time.unwrap_or_default().as_secs_f64();
                let more = raise("time", seconds.ceil() as usize);
                format!("Stopped at the time limit of {seconds} s ({more} raises it).")
            }
            Limit::Size => {
                let size = self.settings.size.unwrap_or_default();
                let (limit, more) = (counted(size, "stored transition"), raise("size", size));
                format!("Stopped at the size limit of {limit} ({more} raises it).")
            }
            Limit::Interrupted => "Interrupted.".into(),
            Limit::Undecided => {
                format!("Stopped: {limit} (`infeasible` may prove that it never holds).")
            }
            Limit::Refused => format!("Stopped: {limit}."),
        }
    }
}
