//! Derivations, with each redex underlined.

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::WIDTH;
use crate::id::Id;
use crate::session::call::Call;
use crate::session::reply::Outcome;
use crate::session::text::{Tag, line_of, say};
use crate::syntax::{Printer, counted};
use crate::term::{Cursor, Derivation};

/// How many bytes of terms a JSON derivation may hold. The middle of a longer one is left out.
const MOST_BYTES: usize = 128 << 20;

impl Call<'_> {
    /// Shows a derivation, folded to what `set show` allows. `marked` is a step that stays in view.
    pub(in crate::session) fn say_derivation(
        &mut self,
        derivation: &Derivation,
        marked: Option<usize>,
    ) -> Outcome {
        let (length, half, trs) =
            (derivation.len(), self.show().div_ceil(2), self.workspace().trs());
        let is_shown = |step: usize| {
            step < half || length - step <= half || length <= 2 * half + 1 || marked == Some(step)
        };
        let (digits, rules) = (length.to_string().len(), Vec::from_iter(derivation.rules()));
        let (mut budget, state) = (self.untimed_unless_raised(), &mut self.session.state);
        let (signature, text, mut folded) = (&state.signature, &mut self.text, 0);
        derivation.walk(&mut state.terms, &mut budget, |step, cursor, terms, _| {
            if !is_shown(step) {
                folded += 1;
                return Ok(());
            }
            if folded > 0 {
                text.push(line_of![Tag::Faint.of(format!(
                    "  … {} folded (`set show` unfolds them)",
                    counted(std::mem::take(&mut folded), "step")
                ))]);
            }
            let printer = Printer { signature, terms };
            let excerpt = printer.excerpt(cursor, WIDTH / 2);
            let underline = format!(
                "  {:digits$}  {}{}",
                "",
                " ".repeat(excerpt.before.width()),
                "^".repeat(excerpt.focus.width().min(WIDTH / 2))
            );
            let number = Tag::Faint.of(format!("  {step:>digits$}  "));
            text.push(line_of![
                number,
                Tag::Term.of(excerpt.before),
                Tag::Redex.of(excerpt.focus),
                Tag::Term.of(excerpt.after)
            ]);
            let rule = Tag::Faint.of(format!(
                " {}, at {}",
                printer.rule(trs.rule(rules[step]), WIDTH / 2),
                position(cursor)
            ));
            text.push(line_of![
                Tag::Redex.of(underline),
                rule,
                Tag::Warning.of(if marked == Some(step) { "  ← forbidden" } else { "" })
            ]);
            Ok(())
        })?;
        say!(self, Tag::Faint.of(format!("  {length:>digits$}  ")), self.term(derivation.end()));
        Ok(())
    }

    /// Puts the terms of a derivation in a field, and its rules and positions in `steps`.
    pub(in crate::session) fn derivation_field(
        &mut self,
        name: &str,
        derivation: &Derivation,
    ) -> Outcome {
        if self.session.brief {
            return Ok(());
        }
        let (end, rules) = (self.whole_term(derivation.end()), Vec::from_iter(derivation.rules()));
        let (mut budget, state) = (self.untimed_unless_raised(), &mut self.session.state);
        let (signature, mut shown, mut steps, mut bytes) =
            (&state.signature, Vec::new(), Vec::new(), 0);
        derivation.walk(&mut state.terms, &mut budget, |step, cursor, terms, budget| {
            if bytes < MOST_BYTES {
                let whole = cursor.whole(terms);
                let term = Printer { signature, terms }.term(whole, MOST_BYTES / 4);
                budget.spend(term.len() / 64)?;
                bytes += term.len() + 8 * cursor.depth() + 256;
                shown.push(term);
                steps.push(json!({ "rule": rules[step].index() + 1, "position": Vec::from_iter(cursor.ancestors().iter().map(|&(_, arg)| arg + 1)) }));
            }
            Ok(())
        })?;
        if shown.len() < derivation.len() {
            self.field("omitted", derivation.len() - shown.len());
        }
        shown.push(end);
        self.field(name, shown);
        self.field("steps", steps);
        Ok(())
    }
}

fn position(cursor: &Cursor) -> String {
    let dotted = |path: &[(_, usize)]| {
        Vec::from_iter(path.iter().map(|(_, argument)| (argument + 1).to_string())).join(".")
    };
    match cursor.ancestors() {
        [] => "the root".into(),
        path if path.len() <= 12 => dotted(path),
        path => format!(
            "{}…{} (depth {})",
            dotted(&path[..3]),
            dotted(&path[path.len() - 3..]),
            path.len()
        ),
    }
}
