//! Symbols and variables, as `ops` and `vars` take them: `cons:2` and `X`.

use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::syntax::{Meaning, counted, quoted};

pub(crate) fn declaration(cx: &Context, meaning: Meaning) -> String {
    let name = quoted(meaning.name(cx.signature));
    match meaning {
        Meaning::Symbol(symbol) => format!("{name}:{}", cx.signature.arity(symbol)),
        Meaning::Variable(_) => name.into(),
    }
}

fn declarations(cx: &Context, names: &[Meaning]) -> Line {
    Line::join(names.iter().map(|&name| Tag::Term.of(declaration(cx, name))), " ")
}

/// As in "the symbols f:1 a:0 and the variable X".
pub(crate) fn by_kind(cx: &Context, names: &[Meaning]) -> Line {
    let (symbols, variables): (Vec<_>, Vec<_>) =
        names.iter().partition(|name| matches!(name, Meaning::Symbol(_)));
    let kinds = [("symbol", symbols), ("variable", variables)];
    let parts = kinds.iter().filter(|(_, names)| !names.is_empty()).map(|(noun, names)| {
        let plural = if names.len() > 1 { "s" } else { "" };
        line_of![format!("the {noun}{plural} "), declarations(cx, names)]
    });
    Line::join(parts, " and ")
}

/// The warning of new names, each with the known one that it is a letter away from.
pub(crate) fn near_misses(cx: &Context, slips: &[(Meaning, Meaning)]) -> Line {
    let name = |meaning: Meaning| quoted(meaning.name(cx.signature));
    let slips = slips.iter().map(|&(new, known)| {
        let kind = if let Meaning::Symbol(_) = new { "symbol" } else { "variable" };
        format!("the new {kind} `{}` is a letter away from `{}`", name(new), name(known)).into()
    });
    line_of![
        Tag::Warning.of("warning: "),
        Line::join(slips, ", and "),
        ". If that is a slip, `undo`."
    ]
}

/// The answer of a bare `ops` or `vars`.
pub(crate) enum NameList {
    Symbols(Vec<Meaning>),
    Variables(Vec<Meaning>),
}

impl NameList {
    fn parts(&self) -> (&'static str, &[Meaning]) {
        match self {
            Self::Symbols(names) => ("symbol", names),
            Self::Variables(names) => ("variable", names),
        }
    }
}

impl Render for NameList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        match self.parts() {
            (noun, []) => {
                say!(out, format!("No {noun} is declared. A `rule` declares those that it uses."))
            }
            (noun, names) => {
                say!(out, Tag::Heading.of(counted(names.len(), noun)));
                say!(out, "  ", declarations(cx, names));
            }
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let (noun, names) = self.parts();
        json.set(
            &format!("{noun}s"),
            Vec::from_iter(names.iter().map(|&name| declaration(cx, name))),
        );
        Ok(())
    }
}

pub(crate) struct Forgotten(pub Vec<Meaning>);

impl Render for Forgotten {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, "Dropped ", by_kind(cx, &self.0), ".");
        Ok(())
    }
}
