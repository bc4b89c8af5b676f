//! What steps of completion did, and where the automaton stands.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde_json::json;

use super::{Names, Sort, stop_name};
use crate::Limit;
use crate::completion::{Mark, PairId, Stop};
use crate::id::Id;
use crate::session::call::Call;
use crate::session::engine::Engine;
use crate::session::text::{Line, Tag, line_of, say};
use crate::syntax::counted;
use crate::term::RuleId;

/// How many of the newest pairs and transitions show where the automaton grows.
const RECENT: usize = 4096;

impl Call<'_> {
    /// The pairs that were resolved between two marks, and the transitions that were added.
    pub(in crate::session) fn say_changes(&mut self, engine: &Engine, from: Mark, to: Mark) {
        let (names, show) = (Names::new(engine, self.printer()), self.show());
        let completion = &engine.completion;
        let solved = (from.pairs.index()..to.pairs.index())
            .map(|index| completion.solved(PairId::new(index)));
        let pair = |pair: crate::completion::Pair| {
            names.critical_pair(
                pair.rule,
                completion.bindings(pair),
                completion.product()[pair.call].target,
            )
        };
        let mut parts = vec![(
            solved.len(),
            solved
                .take(show)
                .map(|solved| line_of![Tag::Faint.of("resolved      "), pair(solved)])
                .collect(),
        )];
        parts.extend(Sort::ALL.map(|_| (0, Vec::new())));
        for (stored, sort) in names.transitions(Some(from), to) {
            let (count, lines) = &mut parts[1 + sort as usize];
            *count += 1;
            lines.extend((*count <= show).then(|| names.sorted_transition(stored, sort)));
        }
        parts.into_iter().for_each(|(count, lines)| self.list("  ", count, lines));
    }

    /// The same in numbers, as a line and as fields.
    pub(in crate::session) fn summary(&mut self, engine: &Engine, from: Mark) -> Line {
        let (to, mut counts) = (engine.completion.mark(), [0; 5]);
        Names::new(engine, self.printer())
            .transitions(Some(from), to)
            .for_each(|(_, sort)| counts[sort as usize] += 1);
        let resolved = to.pairs.index() - from.pairs.index();
        let [_, normalisation, rewrite, supplementary, merges] = counts;
        self.field("resolved", resolved);
        self.field("added", json!({ "normalisation": normalisation, "R": rewrite, "supplementary": supplementary, "E": merges }));
        let added =
            format!("{normalisation} by normalisation, {rewrite} R, {supplementary} supplementary");
        line_of![format!(
            "{} resolved, {} added ({added}), {}",
            counted(resolved, "pair"),
            counted(normalisation + rewrite + supplementary, "transition"),
            counted(merges, "merge")
        )]
    }

    /// Where completion stands, and what to do next.
    pub(in crate::session) fn say_standing(&mut self, engine: &Engine) {
        let completion = &engine.completion;
        self.field("step", completion.step_count());
        self.field("fixpoint", completion.is_fixpoint());
        self.field("size", completion.size());
        let open = match (completion.open_pair_count(), completion.deferred_count()) {
            _ if completion.is_fixpoint() => {
                return say!(
                    self,
                    Tag::Answer.of("Fixpoint"),
                    format!(
                        " at step {}: the automaton holds every reachable term.",
                        completion.step_count()
                    )
                );
            }
            _ if !completion.is_idle() => {
                return say!(
                    self,
                    format!(
                        "Step {} is unfinished: `step` or `run` goes on from here.",
                        completion.step_count() + 1
                    )
                );
            }
            (0, values) => {
                format!("no open pair, but {} still to pass on", counted(values, "new value"))
            }
            (pairs, _) => counted(pairs, "open critical pair"),
        };
        say!(self, format!("At step {}, with {open}.", completion.step_count()));
    }

    /// Why a run ended, and where the automaton grows if that was a limit.
    pub(in crate::session) fn say_stop(
        &mut self,
        engine: &Engine,
        stop: Stop,
        steps_were_limited: bool,
    ) {
        self.field("stop", stop_name(stop));
        let limit = match stop {
            Stop::Limit(limit) => Some(self.limit_reached(limit)),
            Stop::Steps if steps_were_limited => self.workspace().settings.steps.map(|steps| {
                format!("Stopped at the limit of {} (`set steps`).", counted(steps, "step"))
            }),
            _ => None,
        };
        if let Some(limit) = &limit {
            say!(self, Tag::Warning.of(limit));
        }
        self.say_standing(engine);
        if limit.is_some() {
            self.say_growth(engine);
        }
    }

    pub(in crate::session) fn limit_reached(&self, limit: Limit) -> String {
        let settings = self.workspace().settings;
        match limit {
            Limit::Time => format!(
                "Stopped at the time limit of {} s (`set time`).",
                settings.time.unwrap_or_default().as_secs_f64()
            ),
            Limit::Size => format!(
                "Stopped at the size limit of {} (`set size`).",
                counted(settings.size.unwrap_or_default(), "stored transition")
            ),
            Limit::Interrupted => "Interrupted.".into(),
            Limit::Refused => format!("Stopped: {limit}."),
        }
    }

    fn say_growth(&mut self, engine: &Engine) {
        let (completion, product) = (&engine.completion, engine.completion.product());
        let symbols = commonest(
            product
                .deltas()
                .iter()
                .rev()
                .take(RECENT)
                .filter(|&(delta, _)| !completion.product().is_initial(delta))
                .map(|(_, data)| data.symbol),
        );
        let pairs = (0..completion.mark().pairs.index()).rev().take(RECENT);
        let rules: Vec<(RuleId, _)> =
            commonest(pairs.map(|index| completion.solved(PairId::new(index)).rule));
        if symbols.is_empty() {
            return;
        }
        let shares = symbols.iter().map(|&(symbol, share)| {
            line_of![Tag::Term.of(self.printer().symbol(symbol)), format!(" ({share}%)")]
        });
        say!(
            self,
            "It is growing in ",
            Line::join(shares, ", "),
            if rules.is_empty() { "." } else { ", by" }
        );
        rules
            .into_iter()
            .for_each(|(rule, _)| say!(self, "  ", self.rule(engine.problem.trs(), rule)));
        say!(
            self,
            "An `equation` that folds these terms can end it. `infer` proposes some, and `solve` needs none."
        );
    }
}

/// The three commonest items that make up a twentieth at least, with their shares in percent.
fn commonest<T: std::hash::Hash + Eq>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts: IndexMap<T, usize, FxBuildHasher> = IndexMap::default();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let total: usize = counts.values().sum();
    let sorted = counts
        .sorted_by(|_, ours, _, theirs| theirs.cmp(ours))
        .map(|(item, count)| (item, 100 * count / total));
    sorted
        .enumerate()
        .filter(|&(nth, (_, share))| nth == 0 || share >= 5)
        .map(|(_, entry)| entry)
        .take(3)
        .collect()
}
