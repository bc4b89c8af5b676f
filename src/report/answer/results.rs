//! What a call can return, and how good that answer is.
//!
//! That no other term is a result is proved. That a member is one is proved only by a derivation,
//! so the wording keeps the two apart: `exactly`, or `at most` with what was confirmed.

use serde::Serialize;

use super::language::Described;
use super::prove::Solved;
use crate::analysis::{Precision, Progress};
use crate::report::context::Context;
use crate::report::render::{Fields, Place, Prose, Render, Rendered};
use crate::report::text::{Tag, say};
use crate::report::words::command;
use crate::syntax::counted;

/// The normal forms of the current automaton.
pub(crate) struct Returned {
    pub set: Described,
    /// Before a fixpoint nothing is confirmed, and the set is no bound either.
    pub precision: Precision,
}

impl Render for Returned {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.set.text(cx, out)?;
        if self.set.so_far { Ok(()) } else { self.precision.text(cx, out) }
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.set.json(cx, json)?;
        self.precision.json(cx, json)
    }
}

impl Render for Precision {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        if self.is_exact {
            let reason = match self.confirmed {
                0 => ": no start term has a normal form.".into(),
                1 => ": a derivation confirms it, and nothing else is a result.".into(),
                all => format!(": derivations confirm all {all}, and nothing else is a result."),
            };
            say!(out, Tag::Answer.of("exactly"), reason);
            return Ok(());
        }
        let bound = (Tag::Warning.of("at most"), ": nothing else is a result. ");
        let confirmed = match self.confirmed {
            0 => "None is confirmed by a derivation".into(),
            1 => "A derivation confirms the smallest".into(),
            count => format!("Derivations confirm the {count} smallest"),
        };
        match (self.confirmed, self.doubtful) {
            (_, None) => say!(out, bound.0, bound.1, confirmed, "."),
            (count, Some(term)) => {
                let confirmed = if count > 0 { confirmed + ". " } else { String::new() };
                let open = " is open: it may be a result that takes more effort to derive, and `decide` tries.";
                say!(out, bound.0, bound.1, confirmed, cx.term(term), open)
            }
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            exact: bool,
            confirmed: usize,
            doubtful: Option<String>,
        }
        json.add(Json {
            exact: self.is_exact,
            confirmed: self.confirmed,
            doubtful: self.doubtful.map(|term| cx.whole_term(term)),
        });
        Ok(())
    }
}

/// What the terms of a language can return.
pub(crate) struct Evaluated {
    pub fixpoint: Solved,
    /// Whether the results come from a list of the reachable terms, and not from the fixpoint.
    pub is_listed: bool,
    /// None if the search left no time to describe them.
    pub set: Option<Described>,
    pub precision: Precision,
    pub conjecture: Option<Conjecture>,
}

/// A smaller set that the samples suggest, and that was not proved.
pub(crate) struct Conjecture {
    pub plain: String,
    /// The same expression in the notation of the text.
    pub shown: String,
}

impl Render for Evaluated {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        match &self.set {
            Some(set) => {
                set.text(cx, out)?;
                self.precision.text(cx, out)?;
            }
            None => {
                say!(out, Tag::Warning.of("No time is left to show the results: `results` does."))
            }
        }
        if let Some(set) = &self.conjecture {
            let decide = command("decide", &format!("@results \\ ({})", set.shown));
            let advice = format!(", but that is not proved. {decide} tries for longer.");
            say!(out, "The results that were seen suggest ", Tag::Term.of(&set.shown), advice);
        }
        out.notes(Place::After);
        let ground = if self.is_listed {
            "a checked list of all the reachable terms.".into()
        } else {
            self.fixpoint.words(cx)
        };
        say!(out, Tag::Faint.of(format!("By {ground}")));
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.fixpoint.json(cx, json)?;
        self.set.json(cx, json)?;
        self.conjecture.iter().for_each(|set| json.set("conjecture", &set.plain));
        self.precision.json(cx, json)
    }
}

/// For the line that shows a search going on.
pub(crate) fn describe_progress(Progress { start_terms, guesses, proved }: Progress) -> String {
    format!("guess {guesses} from {}, {proved} proved", counted(start_terms, "start term"))
}
