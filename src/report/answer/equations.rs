//! Equations that were added, inferred or retracted, and what each merges.

use serde::Serialize;

use super::steps::{Ending, Standing};
use crate::completion::{Epsilon, EpsilonOrigin, EquationId, Mark};
use crate::report::context::Context;
use crate::report::note::remark;
use crate::report::product::{EquationName, NamedEquation, Names, Stored};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::syntax::{TYPES, counted};
use crate::term::SymbolId;

/// How many merges of one equation are named, which fill a line.
const NAMED_MERGES: usize = 3;

pub(crate) struct EquationAdded(pub NamedEquation);

impl Render for EquationAdded {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let advice = Tag::Faint.of("   (the next step applies it, and `apply` does now)");
        say!(out, cx.equation(self.0), advice);
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        let (name, _) = self.0;
        json.set("name", name.to_string());
        Ok(())
    }
}

pub(crate) struct EquationList {
    pub equations: Vec<NamedEquation>,
    /// Where each equation that is shown applies. The list is empty without an automaton.
    pub applications: Vec<Application>,
}

/// Where an equation applies.
pub(crate) enum Application {
    /// A search did without it.
    SetAside,
    /// What it has merged, and what `apply` would merge if that was cheap to find.
    InForce { done: Merges, pending: Option<Merges> },
}

/// The merges of one equation. They are named at once, for they may be those of a copy of the
/// automaton, which is too large to keep.
pub(crate) struct Merges {
    first: Vec<Line>,
    count: usize,
}

impl Merges {
    pub(crate) fn between(
        names: &Names,
        equation: EquationId,
        from: Option<Mark>,
        to: Mark,
    ) -> Self {
        let origin = |epsilon: Epsilon| names.completion.product().epsilon(epsilon).origin;
        let mut merges = names.transitions(from, to).map(|(stored, _)| stored).filter(|&stored| {
            matches!(stored, Stored::Epsilon(epsilon) if origin(epsilon) == EpsilonOrigin::Equation(equation))
        });
        let first = Vec::from_iter(
            merges.by_ref().take(NAMED_MERGES).map(|stored| names.transition(stored)),
        );
        Self { count: first.len() + merges.count(), first }
    }

    fn line(&self, verb: &str) -> Option<Line> {
        let more = match self.count - self.first.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        (self.count > 0)
            .then(|| line_of![Tag::Faint.of(verb), Line::join(self.first.clone(), ", "), more])
    }
}

impl Application {
    fn lines(&self) -> Vec<Line> {
        let Self::InForce { done, pending } = self else {
            return vec![Tag::Faint.of("set aside by `solve`; `restart` brings it back")];
        };
        let mut lines = Vec::from_iter(done.line("has merged "));
        lines.extend(pending.as_ref().and_then(|merges| merges.line("would merge ")));
        if lines.is_empty() {
            let words =
                if pending.is_some() { "applies nowhere yet" } else { "has merged nothing" };
            lines.push(Tag::Faint.of(words));
        }
        lines
    }
}

impl Render for EquationList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        if self.equations.is_empty() {
            say!(
                out,
                "There are no equations. `suggest` finds some, and `help equation` says how to write one."
            );
        }
        for (nth, &equation) in self.equations.iter().enumerate().take(cx.show()) {
            say!(out, cx.equation(equation));
            for line in self.applications.get(nth).into_iter().flat_map(Application::lines) {
                say!(out, "    ", line);
            }
        }
        out.list("", self.equations.len().saturating_sub(cx.show()), []);
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        #[derive(Serialize)]
        struct Json {
            name: String,
            equation: String,
        }
        let equations = self.equations.iter().map(|&(name, equation)| Json {
            name: name.to_string(),
            equation: cx.printer().equation(equation, usize::MAX),
        });
        json.set("equations", Vec::from_iter(equations));
        Ok(())
    }
}

pub(crate) struct Retracted {
    pub equations: Vec<NamedEquation>,
    /// How far the same steps got without them, or why they stopped short. None had been taken if
    /// there is neither.
    pub standing: Option<Standing>,
    pub stopped: Option<Ending>,
    /// The merges by hand that went too, for the steps now make other states.
    pub lapsed: Vec<EquationName>,
}

impl Render for Retracted {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let lines = self.equations.iter().map(|&gone| line_of!["Retracted ", cx.equation(gone)]);
        out.list("", self.equations.len(), lines);
        if !self.lapsed.is_empty() {
            let names = Vec::from_iter(self.lapsed.iter().map(EquationName::to_string)).join(", ");
            say!(out, remark(format!("what you merged by hand with {names} is undone too, for those states are others now.").into()));
        }
        self.standing.text(cx, out)?;
        self.stopped.text(cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.standing.json(cx, json)?;
        self.stopped.json(cx, json)
    }
}

/// The new equations of section 7 of the paper.
pub(crate) struct Inferred {
    pub sorts: Sorting,
    pub contracting: Vec<NamedEquation>,
    pub rules: Vec<NamedEquation>,
    pub reflexive: Vec<NamedEquation>,
}

/// Where the sorts of the contracting equations come from.
pub(crate) enum Sorting {
    /// The user's automaton of well-typed terms.
    Given,
    /// The rules, with the symbol that was taken for application.
    Inferred(Option<SymbolId>),
}

impl Render for Inferred {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let sorts = match self.sorts {
            Sorting::Given => format!("the sorts of `{TYPES}`"),
            Sorting::Inferred(Some(symbol)) => {
                format!("inferred sorts, with `{}` as application", cx.printer().symbol(symbol))
            }
            Sorting::Inferred(None) => "inferred sorts".into(),
        };
        for (title, new) in [
            (&*format!("E^c, over {sorts}"), &self.contracting),
            ("E_R, the rules", &self.rules),
            ("E^r, reflexivity", &self.reflexive),
        ] {
            say!(out, Tag::Heading.of(title), ": ", counted(new.len(), "new equation"));
            out.list("  ", new.len(), new.iter().map(|&equation| cx.equation(equation)));
        }
        say!(out, "`run` applies them, and `retract` takes any of them back.");
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let all = self.contracting.iter().chain(&self.rules).chain(&self.reflexive);
        let all = all.map(|&(_, equation)| cx.printer().equation(equation, usize::MAX));
        json.set("equations", Vec::from_iter(all));
        Ok(())
    }
}
