//! What steps of completion did, and where the automaton stands.

use std::sync::Arc;

use serde::Serialize;

use super::listing::for_programs;
use super::situations::illustrate;
use crate::Limit;
use crate::analysis::Growth;
use crate::completion::{Completion, Mark, PairId, Stop};
use crate::id::Id;
use crate::report::context::Context;
use crate::report::product::{Engine, EquationName, Names, Sort, Stored};
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{raise, stop_name};
use crate::syntax::counted;

/// Of many steps, this many are shown one by one, which fills about a screen.
const STEPS_IN_DETAIL: usize = 8;
/// The effort to find the terms that grow.
const GROWTH_TICKS: u64 = 1_000_000;

/// Where completion stands.
#[derive(Serialize)]
pub(crate) struct Standing {
    pub step: usize,
    pub fixpoint: bool,
    pub size: usize,
    /// Whether a part of the next step is done.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    under_way: bool,
    /// Whether no limit has cut a step short.
    #[serde(skip)]
    is_idle: bool,
    #[serde(skip)]
    open_pairs: usize,
    /// The new values that wait to be passed on.
    #[serde(skip)]
    deferred: usize,
}

impl Standing {
    pub(crate) fn of(completion: &Completion) -> Self {
        Self {
            step: completion.step_count(),
            fixpoint: completion.is_fixpoint(),
            size: completion.size(),
            under_way: completion.is_within_step(),
            is_idle: completion.is_idle(),
            open_pairs: completion.open_pair_count(),
            deferred: completion.deferred_count(),
        }
    }
}

impl Render for Standing {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        let step = self.step;
        if self.fixpoint {
            let when = if self.under_way {
                format!("during step {}", step + 1)
            } else {
                format!("at step {step}")
            };
            let meaning = ": the automaton holds every reachable term.";
            say!(out, Tag::Answer.of("Fixpoint"), " ", when, meaning);
        } else if !self.is_idle {
            say!(
                out,
                format!("Step {} is unfinished: `step` or `run` goes on from here.", step + 1)
            );
        } else {
            let left = match self.open_pairs {
                0 => format!(
                    "no open critical pair, but supplementary transitions to add for {}",
                    counted(self.deferred, "new normal form")
                ),
                count => counted(count, "open critical pair"),
            };
            if self.under_way {
                say!(
                    out,
                    format!("Step {} is under way, with {left}. `step` finishes it.", step + 1)
                );
            } else {
                say!(out, format!("At step {step}, with {left}."));
            }
        }
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.add(self);
        Ok(())
    }
}

/// What was done since a mark, in numbers.
#[derive(Serialize)]
pub(crate) struct Tally {
    resolved: usize,
    added: Added,
}

#[derive(Serialize)]
struct Added {
    normalisation: usize,
    #[serde(rename = "R")]
    rewrite: usize,
    supplementary: usize,
    #[serde(rename = "E")]
    merges: usize,
}

impl Tally {
    pub(crate) fn since(from: Mark, names: &Names) -> Self {
        let to = names.completion.mark();
        let [_, normalisation, rewrite, supplementary, merges] = names.count_sorts(from, to);
        let added = Added { normalisation, rewrite, supplementary, merges };
        Self { resolved: to.pairs.index() - from.pairs.index(), added }
    }

    /// The pairs, and the transitions of each sort.
    pub(crate) fn counts(&self) -> [usize; 5] {
        let Added { normalisation, rewrite, supplementary, merges } = self.added;
        [self.resolved, normalisation, rewrite, supplementary, merges]
    }

    pub(super) fn transitions(&self) -> usize {
        self.added.normalisation + self.added.rewrite + self.added.supplementary
    }

    pub(super) fn merges(&self) -> usize {
        self.added.merges
    }

    fn words(&self) -> String {
        let Added { normalisation, rewrite, supplementary, merges } = self.added;
        format!(
            "{} resolved, {} added ({normalisation} by normalisation, {rewrite} R, {supplementary} supplementary), {}",
            counted(self.resolved, "pair"),
            counted(self.transitions(), "transition"),
            counted(merges, "merge")
        )
    }
}

/// The pairs that were resolved between two marks, and the transitions that were added.
fn say_changes(cx: &mut Context, engine: &Engine, from: Mark, to: Mark, out: &mut Prose) {
    let names = cx.names(engine);
    let solved = from.pairs.index()..to.pairs.index();
    let pairs = solved.clone().map(|index| {
        line_of![Tag::Faint.of("resolved      "), names.solved_pair(PairId::new(index))]
    });
    out.list("  ", solved.len(), pairs);
    say_transitions(cx, engine, from, to, out);
}

/// The transitions that were added between two marks, by sort.
pub(super) fn say_transitions(
    cx: &mut Context,
    engine: &Engine,
    from: Mark,
    to: Mark,
    out: &mut Prose,
) {
    let (names, mut sorts) = (cx.names(engine), Sort::ALL.map(|_| (0, Vec::new())));
    let mut patience = cx.patience.limits();
    for (stored, sort) in names.listed(Some(from), to).take_while(|_| patience.tick().is_ok()) {
        let (count, shown) = &mut sorts[sort as usize];
        *count += 1;
        shown
            .extend((*count <= cx.show()).then(|| (stored, names.sorted_transition(stored, sort))));
    }
    let situation = |stored| {
        let Stored::Epsilon(merge) = stored else { return None };
        engine.completion.situation_of(merge)
    };
    for (count, shown) in sorts {
        let situations = Vec::from_iter(shown.iter().filter_map(|&(stored, _)| situation(stored)));
        let mut illustrations = illustrate(&situations, engine, cx).into_iter();
        for (stored, line) in &shown {
            say!(out, "  ", line.clone());
            if let Some(it) = situation(*stored).and_then(|_| illustrations.next()) {
                say!(out, " ".repeat(16), it.theta, "   ", it.accepted);
            }
        }
        out.more("  ", count - shown.len());
    }
}

/// Lists under `field` the transitions of some sorts that were added since a mark.
pub(super) fn add_transitions(
    field: &str,
    is_wanted: impl Fn(Sort) -> bool,
    names: &Names,
    since: Mark,
    cx: &Context,
    json: &mut Fields,
) -> Rendered {
    let added = names.listed(Some(since), names.completion.mark());
    json.set(field, for_programs(added.filter(|&(_, sort)| is_wanted(sort)), names, cx)?);
    Ok(())
}

/// Why a series of steps ended.
pub(crate) struct Ending {
    pub engine: Arc<Engine>,
    pub stop: Stop,
    /// Whether more steps were asked for than `set steps` allows.
    pub is_capped: bool,
}

impl Ending {
    /// The sentence for the limit that ended it, if one did.
    fn limit(&self, cx: &Context) -> Option<String> {
        match self.stop {
            Stop::Limit(limit) => Some(cx.limit_reached(limit)),
            Stop::Steps if self.is_capped => cx.settings.steps.map(|steps| {
                let (limit, more) = (counted(steps, "step"), raise("steps", steps));
                format!("Stopped at the limit of {limit} ({more} raises it).")
            }),
            _ => None,
        }
    }

    fn growth(&self, cx: &mut Context) -> Option<Growth> {
        let budget = &mut cx.patience.limits().ending_at(GROWTH_TICKS, Limit::Time);
        self.limit(cx).map(|_| Growth::of(&self.engine.completion, cx.terms, budget))
    }

    /// The outcome first, then the `work` that led to it, and then any advice.
    fn say(&self, work: Option<Line>, cx: &mut Context, out: &mut Prose) -> Rendered {
        if let Some(limit) = self.limit(cx) {
            say!(out, Tag::Warning.of(limit));
        }
        Standing::of(&self.engine.completion).text(cx, out)?;
        work.into_iter().for_each(|line| say!(out, line));
        self.growth(cx).text(cx, out)
    }
}

impl Render for Ending {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        self.say(None, cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("stop", stop_name(self.stop));
        self.growth(cx).json(cx, json)?;
        Standing::of(&self.engine.completion).json(cx, json)
    }
}

impl Render for Growth {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        if self.symbols.is_empty() {
            return Ok(());
        }
        let shares = self.symbols.iter().map(|&(symbol, share)| {
            line_of![Tag::Term.of(cx.printer().symbol(symbol)), format!(" ({share}%)")]
        });
        let end = if self.rules.is_empty() { "." } else { ", by" };
        say!(out, "It is growing in ", Line::join(shares, ", "), end);
        self.rules.iter().for_each(|&rule| say!(out, "  ", cx.rule(rule)));
        if !self.family.is_empty() {
            let family = Line::join(self.family.iter().map(|&term| cx.term(term)), ", ");
            say!(out, "The terms that grow are ", family, ", …");
        }
        say!(
            out,
            "An equation that folds these terms can end it: `suggest` finds some, and `solve` needs none."
        );
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("growing", Vec::from_iter(self.family.iter().map(|&term| cx.whole_term(term))));
        json.set("cycle", Vec::from_iter(self.rules.iter().map(|rule| rule.index() + 1)));
        Ok(())
    }
}

/// What `step` or `run` did.
pub(crate) struct Stepped {
    /// Where it began, and how many steps had been made before.
    pub from: Mark,
    pub steps_before: usize,
    /// Whether each step is to be shown, as `step` does and `run` does not.
    pub in_detail: bool,
    pub tally: Tally,
    pub ending: Ending,
}

impl Render for Stepped {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let Ending { engine, stop, .. } = &self.ending;
        let marks = engine.completion.product().marks().since(self.steps_before + 1);
        let shown = if self.in_detail { STEPS_IN_DETAIL } else { 0 };
        let steps = [self.from].into_iter().chain(marks.clone()).zip(marks.clone());
        for (nth, (from, to)) in steps.enumerate().take(shown) {
            say!(out, Tag::Heading.of(format!("Step {}", self.steps_before + nth + 1)));
            say_changes(cx, engine, from, to, out);
        }
        let is_all_shown =
            self.in_detail && marks.len() <= shown && !matches!(stop, Stop::Limit(_));
        let has_tally = engine.completion.mark() != self.from && !is_all_shown;
        let steps = Tag::Heading.of(counted(marks.len(), "step"));
        let tally = has_tally.then(|| line_of![steps, ": ", self.tally.words(), "."]);
        if self.in_detail {
            tally.into_iter().for_each(|line| say!(out, line));
            return self.ending.text(cx, out);
        }
        self.ending.say(tally, cx, out)?;
        let is_idle = has_tally
            && self.steps_before == 0
            && self.tally.merges() == 0
            && engine.equations.len() > 0;
        if is_idle && self.ending.limit(cx).is_some() {
            say!(
                out,
                "No equation has applied. Its two sides must be reached with the same p, which `states` shows."
            );
        }
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.add(&self.tally);
        self.ending.json(cx, json)
    }
}

/// What `resolve`, `apply` or `merge` did.
pub(crate) struct Operated {
    pub engine: Arc<Engine>,
    pub from: Mark,
    pub tally: Tally,
    /// The name that a merge by hand has got.
    pub name: Option<EquationName>,
}

impl Render for Operated {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let now = self.engine.completion.mark();
        say_changes(cx, &self.engine, self.from, now, out);
        if now == self.from {
            say!(out, "Nothing merged: the two sides reach no distinct states with the same p.");
        }
        Standing::of(&self.engine.completion).text(cx, out)
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.add(&self.tally);
        self.name.iter().for_each(|name| json.set("name", name.to_string()));
        Standing::of(&self.engine.completion).json(cx, json)
    }
}

/// A limit was reached in the product with A_IRR, before any step.
pub(crate) struct StoppedAtStart(pub Limit);

impl Render for StoppedAtStart {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, Tag::Warning.of(cx.limit_reached(self.0)));
        say!(
            out,
            "Step 0, the product with the normal-form automaton, is not finished. `solve` can do without it."
        );
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        json.set("stop", stop_name(Stop::Limit(self.0)));
        Restarted.json(cx, json)
    }
}

pub(crate) struct Restarted;

impl Render for Restarted {
    fn text(&self, _: &mut Context, out: &mut Prose) -> Rendered {
        say!(out, "Completion is back at step 0.");
        Ok(())
    }

    fn json(&self, _: &mut Context, json: &mut Fields) -> Rendered {
        json.set("step", 0);
        Ok(())
    }
}
