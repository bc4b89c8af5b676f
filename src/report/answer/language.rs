//! Languages, as expressions that read back and as lists of their smallest terms.

use serde::Serialize;

use super::listing::{StateList, TransitionList};
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Tag, say};
use crate::report::words::{raise, so_far};
use crate::syntax::counted;
use crate::syntax::language::Description;
use crate::term::TermId;

/// The smallest terms of a language, by size and then by their plain text.
#[derive(Serialize)]
pub(crate) struct Smallest {
    #[serde(skip)]
    pub ids: Vec<TermId>,
    /// The plain text of each.
    pub terms: Vec<String>,
    /// Whether the language has no others.
    pub all: bool,
}

pub(crate) struct TermList {
    pub smallest: Smallest,
    /// Whether the language was taken from an automaton that is no fixpoint.
    pub so_far: bool,
}

impl Render for TermList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let Smallest { ids, all, .. } = &self.smallest;
        ids.iter().for_each(|&term| say!(out, Tag::Term.of(cx.whole_term(term))));
        let count = counted(ids.len(), "term");
        let end = if *all {
            format!("{count} in all")
        } else if ids.len() < cx.show() {
            "… and more, with millions of symbols each (`show L` writes each part once)".into()
        } else {
            format!(
                "… and more: these are the smallest {count} ({} lists more)",
                raise("show", cx.show())
            )
        };
        say!(out, Tag::Faint.of(end), so_far(self.so_far));
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.add(&self.smallest);
        json.so_far(self.so_far);
        Ok(())
    }
}

/// A language in its simplest form.
pub(crate) struct Described {
    /// If it was named by a state: the pairs of that name, and the transitions that touch them.
    pub around: Option<(StateList, TransitionList)>,
    pub description: Description,
    /// The same in the notation of the text.
    pub shown: Description,
    /// Only JSON lists the smallest terms, so a brief session does not look for them.
    pub smallest: Option<Smallest>,
    pub so_far: bool,
}

/// The `let` commands that an expression needs.
pub(super) fn lets(description: &Description) -> impl Iterator<Item = String> {
    description.definitions.iter().map(|(name, set)| format!("let {name} = {set}"))
}

impl Render for Described {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        if let Some((states, transitions)) = &self.around {
            states.text(cx, out)?;
            transitions.text(cx, out)?;
            say!(out, Tag::Heading.of("Its terms"));
        }
        lets(&self.shown).for_each(|line| say!(out, Tag::Term.of(line)));
        say!(out, Tag::Term.of(&self.shown.expression));
        if self.so_far {
            say!(
                out,
                Tag::Warning.of("so far"),
                ": this is no fixpoint yet, and `run` may add more."
            );
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json<'a> {
            language: &'a str,
            definitions: Vec<String>,
        }
        if let Some((states, transitions)) = &self.around {
            states.json(cx, json)?;
            transitions.json(cx, json)?;
        }
        json.add(Json {
            language: &self.description.expression,
            definitions: lets(&self.description).collect(),
        });
        self.smallest.iter().for_each(|smallest| json.add(smallest));
        json.so_far(self.so_far);
        Ok(())
    }
}
