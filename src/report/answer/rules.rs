//! Rules that were added, replaced, dropped or edited, and the comments of the edited text.

use rustc_hash::FxHashSet;

use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::WIDTH;
use crate::syntax::counted;
use crate::term::Rule;

/// What stands for the name of a file, where an error lies in the edited text.
pub(crate) const EDITED: &str = "(edited rules)";

pub(crate) fn editing_header() -> String {
    "% One rule on each line: LEFT -> RIGHT.\n% To change nothing, leave the file empty.\n".into()
}

/// The comment under a text that is opened again.
pub(crate) fn editing_remark(line: usize, message: &str) -> String {
    format!("% Error in line {line}: {}\n", message.replace('\n', " "))
}

/// A rejected text as a comment, for when the rules have changed since.
pub(crate) fn earlier_text(text: &str) -> String {
    let title = String::from("\n% Your earlier text, from before the rules changed:\n");
    let lines = text.lines().filter(|line| !editing_header().contains(line));
    lines.fold(title, |comment, line| comment + "% " + line + "\n")
}

fn shown(cx: &Context, rule: Rule) -> Line {
    Tag::Term.of(cx.printer().rule(rule, WIDTH))
}

pub(crate) struct RuleAdded {
    pub number: usize,
    pub rule: Rule,
}

impl Render for RuleAdded {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, format!("Rule {}: ", self.number), shown(cx, self.rule));
        Ok(())
    }
}

pub(crate) struct RuleReplaced {
    pub number: usize,
    pub old: Rule,
    pub rule: Rule,
}

impl Render for RuleReplaced {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let label = format!("Rule {}: ", self.number);
        let was = format!("{:>1$}", "was: ", label.len());
        say!(out, label, shown(cx, self.rule));
        say!(out, Tag::Faint.of(was), shown(cx, self.old));
        Ok(())
    }
}

pub(crate) struct RuleDropped {
    pub number: usize,
    pub rule: Rule,
    pub is_last: bool,
}

impl Render for RuleDropped {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, format!("Dropped rule {}: ", self.number), shown(cx, self.rule));
        if !self.is_last {
            say!(out, Tag::Faint.of("The later rules move up by one."));
        }
        Ok(())
    }
}

pub(crate) struct Edited {
    /// The number of rules after the edit.
    pub rules: usize,
    pub added: Vec<Rule>,
    pub removed: Vec<Rule>,
    /// Whether even their order is as it was.
    pub is_same: bool,
}

impl Edited {
    pub(crate) fn between(old: &[Rule], new: &[Rule]) -> Self {
        let without = |rules: &[Rule], others: &[Rule]| {
            let others = FxHashSet::from_iter(others);
            rules.iter().copied().filter(|rule| !others.contains(rule)).collect()
        };
        Self {
            rules: new.len(),
            added: without(new, old),
            removed: without(old, new),
            is_same: old == new,
        }
    }
}

impl Render for Edited {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        if self.is_same {
            say!(out, "The rules are as they were.");
            return Ok(());
        }
        say!(out, format!("The TRS now has {}.", counted(self.rules, "rule")));
        for (label, rules) in [("removed  ", &self.removed), ("added    ", &self.added)] {
            let lines = rules.iter().map(|&rule| line_of![Tag::Faint.of(label), shown(cx, rule)]);
            out.list("  ", rules.len(), lines);
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        for (name, rules) in [("added", &self.added), ("removed", &self.removed)] {
            let rules = rules.iter().map(|&rule| cx.printer().rule(rule, usize::MAX));
            json.set(name, Vec::from_iter(rules));
        }
        Ok(())
    }
}

/// The answer of `rules` when no TRS is active.
pub(crate) struct NoRules;

impl Render for NoRules {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, "No TRS is active. `rule LEFT -> RIGHT` begins one, and `load FILE` reads one.");
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("rules", [""; 0]);
        Ok(())
    }
}
