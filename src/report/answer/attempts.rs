//! Attempts that were kept: one line for each, and the differences between two.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::diff::Gained;
use super::settings::values_name;
use crate::completion::{Completion, Values};
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{WIDTH, echo, so_far, strategy_name};
use crate::syntax::{counted, quoted};
use crate::term::{Approximation, Strategy};

/// How far a completion has come. Saved files hold this.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Progress {
    pub step: usize,
    pub size: usize,
    pub fixpoint: bool,
}

impl Progress {
    pub(crate) fn of(completion: &Completion) -> Self {
        Self {
            step: completion.step_count(),
            size: completion.size(),
            fixpoint: completion.is_fixpoint(),
        }
    }

    fn words(self) -> String {
        format!("{} at step {}", if self.fixpoint { "fixpoint" } else { "no fixpoint" }, self.step)
    }
}

pub(crate) struct Attempt {
    pub name: String,
    /// The start terms, as they were written, and how many rules there are.
    pub start: String,
    pub rules: usize,
    pub strategy: Strategy,
    pub values: Values,
    pub equations: Vec<Approximation>,
    /// What a search chose in place of the user's settings.
    pub method: Option<String>,
    pub progress: Progress,
}

impl Attempt {
    /// The heads of the columns of `cells`.
    const HEADS: [&str; 7] = ["start", "rules", "strategy", "values", "equations", "steps", "size"];

    fn cells(&self) -> [String; 7] {
        [
            echo(&self.start).plain(),
            self.rules.to_string(),
            strategy_name(self.strategy).into(),
            self.method.as_ref().map_or(values_name(self.values), |_| "by a search").into(),
            self.equations.len().to_string(),
            self.progress.words(),
            self.progress.size.to_string(),
        ]
    }

    pub(super) fn summary(&self) -> String {
        let [_, _, strategy, values, _, steps, size] = self.cells();
        format!(
            "{strategy}, {values}, {}, {steps}, size {size}",
            counted(self.equations.len(), "equation")
        )
    }

    /// Its equations, one to a line.
    pub(super) fn equations(&self, cx: &Context) -> Vec<Line> {
        Vec::from_iter(
            self.equations.iter().map(|&it| Tag::Term.of(cx.printer().equation(it, WIDTH))),
        )
    }

    pub(super) fn fields(&self, cx: &Context) -> Fields {
        let mut json = Fields::default();
        json.set("name", &self.name);
        json.set("strategy", strategy_name(self.strategy));
        json.set("values", values_name(self.values));
        json.set(
            "equations",
            Vec::from_iter(self.equations.iter().map(|&it| cx.printer().equation(it, usize::MAX))),
        );
        json.add(self.progress);
        json
    }
}

/// Rows of cells, in columns that are as wide as their widest cell.
fn say_table(rows: &[Vec<String>], out: &mut Prose) {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    for (nth, row) in rows.iter().enumerate() {
        let cells =
            row.iter().enumerate().map(|(column, cell)| format!("  {cell:0$}", width(column)));
        say!(
            out,
            if nth == 0 { Tag::Heading } else { Tag::Plain }
                .of(String::from_iter(cells).trim_end())
        );
    }
}

/// What `keep` did.
pub(crate) struct Kept {
    pub attempt: Attempt,
    pub replaces: bool,
}

impl Render for Kept {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let (name, summary) = (quoted(&self.attempt.name), self.attempt.summary());
        let instead = if self.replaces { " anew" } else { "" };
        say!(
            out,
            "Kept ",
            Tag::Term.of(&*name),
            format!("{instead}: {summary}. `use {name}` returns to it.")
        );
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.add(self.attempt.fields(cx).finish());
        Ok(())
    }
}

/// Two attempts, each with the smallest terms and results that the other lacks.
pub(crate) struct Compared(pub [(Attempt, Gained, Gained); 2]);

impl Compared {
    fn own_equations(&self, nth: usize) -> Vec<Approximation> {
        let (ours, theirs) = (&self.0[nth].0.equations, &self.0[1 - nth].0.equations);
        let theirs = FxHashSet::from_iter(theirs);
        ours.iter().copied().filter(|it| !theirs.contains(it)).collect()
    }
}

impl Render for Compared {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let [one, other] =
            self.0.each_ref().map(|(it, ..)| (quoted(&it.name).into_owned(), it.cells()));
        let rows = Attempt::HEADS
            .iter()
            .zip(one.1)
            .zip(other.1)
            .map(|((&head, one), other)| vec![head.into(), one, other]);
        say_table(
            &Vec::from_iter([vec![String::new(), one.0, other.0]].into_iter().chain(rows)),
            out,
        );
        for (nth, (attempt, terms, results)) in self.0.iter().enumerate() {
            say!(
                out,
                Tag::Heading.of(format!("Only in {}", quoted(&attempt.name))),
                so_far(!attempt.progress.fixpoint)
            );
            let equations = self.own_equations(nth);
            let lines = equations.iter().map(|&it| {
                line_of![
                    Tag::Faint.of("equation  "),
                    Tag::Term.of(cx.printer().equation(it, WIDTH))
                ]
            });
            out.list("  ", equations.len(), lines);
            for (head, Gained { terms, is_all }) in [("terms     ", terms), ("results   ", results)]
            {
                let end = match (terms.is_empty(), is_all) {
                    (true, true) => "none",
                    (true, false) => "none was found",
                    (false, true) => "",
                    (false, false) => ", …",
                };
                say!(
                    out,
                    "  ",
                    Tag::Faint.of(head),
                    Line::join(terms.iter().map(|&it| cx.term(it)), ", "),
                    end
                );
            }
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        let sides = self.0.iter().enumerate().map(|(nth, (attempt, terms, results))| {
            let (mut side, own) = (attempt.fields(cx), self.own_equations(nth));
            side.set(
                "only_equations",
                Vec::from_iter(own.into_iter().map(|it| cx.printer().equation(it, usize::MAX))),
            );
            for (name, gained) in [("only_terms", terms), ("only_results", results)] {
                side.set(
                    name,
                    Vec::from_iter(gained.terms.iter().map(|&term| cx.whole_term(term))),
                );
            }
            side.finish()
        });
        json.set("attempts", Vec::from_iter(sides));
        Ok(())
    }
}

/// Attempts side by side, each with whether the session stands at it.
pub(super) fn say_attempts<'a>(
    attempts: impl Iterator<Item = (&'a Attempt, bool)>,
    out: &mut Prose,
) {
    let row = |first: String, rest: [String; 7]| Vec::from_iter([first].into_iter().chain(rest));
    let rows = attempts.map(|(it, is_active)| {
        row(format!("{}{}", quoted(&it.name), if is_active { " *" } else { "" }), it.cells())
    });
    let rows = Vec::from_iter(
        [row("attempt".into(), Attempt::HEADS.map(String::from))].into_iter().chain(rows),
    );
    if rows.len() > 1 {
        say_table(&rows, out);
    }
}
