//! The dependency graph, and why one of its edges is there or is not.

use serde_json::json;

use super::derivation::{add_derivation, say_derivation};
use super::ground::{kind_of, words};
use super::verdict::Verdict;
use crate::Limit;
use crate::analysis::{DependencyGraph, EdgeStatus};
use crate::completion::Stop;
use crate::id::Id;
use crate::kernel::termination::{DependencyId, Edge};
use crate::report::context::Context;
use crate::report::render::{Fields, Prose, Render, Rendered};
use crate::report::text::{Line, Tag, line_of, say};
use crate::report::words::{at_most, stop_name, strategy_name};
use crate::syntax::counted;
use crate::term::Strategy;

pub(super) fn number(pair: DependencyId) -> usize {
    pair.index() + 1
}

/// `3  f(s(X)) ⇒ f(X)  (rule 2)`
pub(super) fn pair_line(graph: &DependencyGraph, id: DependencyId, cx: &Context) -> Line {
    let (pair, digits) =
        (graph.dependencies.pairs[id], graph.dependencies.pairs.len().to_string().len());
    let rule = Tag::Faint.of(format!("  (rule {})", pair.rule.index() + 1));
    line_of![
        Tag::Faint.of(format!("{:>digits$}  ", number(id))),
        cx.term(pair.left),
        " ⇒ ",
        cx.term(pair.call),
        rule
    ]
}

pub(super) fn numbers(pairs: &[DependencyId]) -> String {
    at_most(40, pairs.iter().map(|&pair| number(pair).to_string()))
}

/// Lists the edges that went though the usual estimate keeps them.
pub(super) fn say_cuts(graph: &DependencyGraph, out: &mut Prose) {
    let cuts =
        Vec::from_iter(graph.edges.iter().filter_map(|(&(from, to), status)| match status {
            EdgeStatus::Cut(_, proof) => Some(line_of![
                format!("{} → {}", number(from), number(to)),
                Tag::Faint.of(format!("   the proof is {}", words(proof)))
            ]),
            EdgeStatus::Open(_) | EdgeStatus::Taken(..) => None,
        }));
    if !cuts.is_empty() {
        say!(
            out,
            Tag::Heading
                .of(format!("{} went that the usual estimate keeps", counted(cuts.len(), "edge"))),
            Tag::Faint.of(" (`why edge M N` says why)")
        );
        out.list("  ", cuts.len(), cuts);
    }
}

pub(super) fn add_graph(graph: &DependencyGraph, cx: &Context, json: &mut Fields) {
    let pairs = graph.dependencies.pairs.iter().map(|(id, pair)| {
        let [left, right] = [pair.left, pair.call].map(|side| cx.whole_term(side));
        json!({ "number": number(id), "rule": pair.rule.index() + 1, "left": left, "right": right })
    });
    let ends = |&(from, to): &Edge| [number(from), number(to)];
    let removed = graph.edges.iter().filter_map(|(edge, status)| match status {
        EdgeStatus::Cut(_, proof) => Some(json!({ "edge": ends(edge), "proof": kind_of(proof) })),
        EdgeStatus::Open(_) | EdgeStatus::Taken(..) => None,
    });
    json.set("pairs", Vec::from_iter(pairs));
    json.set("edges", Vec::from_iter(graph.kept().iter().map(ends)));
    json.set("removed", Vec::from_iter(removed));
    json.set("graph", strategy_name(graph.dependencies.strategy));
}

/// The remark for a graph that is not that of the strategy itself.
fn say_scope(graph: &DependencyGraph, strategy: Strategy, cx: &Context, out: &mut Prose) {
    let own = graph.dependencies.strategy;
    if own != strategy || cx.trs.has_frozen_arguments() {
        let frozen = if cx.trs.has_frozen_arguments() { " with nothing frozen" } else { "" };
        say!(
            out,
            Tag::Faint.of(format!(
                "The graph is that of {} rewriting{frozen}, which covers the strategy in force.",
                strategy_name(own)
            ))
        );
    }
}

pub(crate) struct DependencyList {
    pub graph: DependencyGraph,
    pub strategy: Strategy,
    pub cycles: Vec<Vec<DependencyId>>,
    pub limit: Option<Limit>,
}

impl Render for DependencyList {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (graph, pairs, kept) = (&self.graph, &self.graph.dependencies.pairs, self.graph.kept());
        say!(out, Tag::Heading.of(counted(pairs.len(), "dependency pair")));
        out.list("  ", pairs.len(), pairs.ids().map(|id| pair_line(graph, id, cx)));
        let is_open = |edge: &Edge| matches!(graph.edges[edge], EdgeStatus::Open(_));
        let key = if kept.iter().any(is_open) {
            ": one with ? is neither taken by a derivation nor ruled out"
        } else {
            ""
        };
        say!(out, Tag::Heading.of(counted(kept.len(), "edge")), Tag::Faint.of(key));
        let rows = Vec::from_iter(kept.chunk_by(|one, other| one.0 == other.0));
        out.list(
            "  ",
            rows.len(),
            rows.iter().map(|row| {
                let targets = row.iter().map(|edge| {
                    format!("{}{}", number(edge.1), if is_open(edge) { "?" } else { "" })
                });
                format!("{} → {}", number(row[0].0), at_most(40, targets)).into()
            }),
        );
        say_cuts(graph, out);
        if kept.len() == graph.edges.len() {
            say!(out, "No edge went that the usual estimate keeps.");
        }
        say!(
            out,
            Tag::Heading.of(counted(self.cycles.len(), "cycle")),
            Tag::Faint.of(if self.cycles.is_empty() {
                ""
            } else {
                ": in each, a path leads from every pair to every other"
            })
        );
        out.list("  ", self.cycles.len(), self.cycles.iter().map(|cycle| numbers(cycle).into()));
        say_scope(graph, self.strategy, cx, out);
        self.limit
            .iter()
            .for_each(|&limit| out.text.push(Tag::Warning.of(cx.limit_reached(limit))));
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        add_graph(&self.graph, cx, json);
        json.set(
            "cycles",
            Vec::from_iter(
                self.cycles.iter().map(|it| Vec::from_iter(it.iter().copied().map(number))),
            ),
        );
        self.limit.iter().for_each(|&limit| json.set("stop", stop_name(Stop::Limit(limit))));
        Ok(())
    }
}

/// An edge is a question of reachability, and has the verdicts of one.
pub(crate) struct EdgeExplained {
    pub graph: DependencyGraph,
    pub strategy: Strategy,
    pub edge: Edge,
    pub limit: Option<Limit>,
}

impl EdgeExplained {
    pub(crate) fn verdict(&self) -> Verdict {
        match self.graph.edges.get(&self.edge) {
            None | Some(EdgeStatus::Cut(..)) => Verdict::Unreachable,
            Some(EdgeStatus::Taken(..)) => Verdict::Reachable,
            Some(EdgeStatus::Open(_)) => Verdict::Unknown,
        }
    }
}

impl Render for EdgeExplained {
    fn text(&self, cx: &mut Context, out: &mut Prose) -> Rendered {
        let (graph, (from, to)) = (&self.graph, self.edge);
        let edge = format!("from pair {} to pair {}", number(from), number(to));
        let (call, left) = (graph.dependencies.pairs[from].call, graph.dependencies.pairs[to].left);
        out.text.push(self.verdict().because(match self.verdict() {
            Verdict::Reachable => format!("a derivation takes the edge {edge}."),
            Verdict::Unreachable => format!("there is no edge {edge}."),
            _ => format!("the edge {edge} stays, for neither a proof nor a derivation was found."),
        }));
        [from, to][..1 + usize::from(from != to)]
            .iter()
            .for_each(|&id| say!(out, "  ", pair_line(graph, id, cx)));
        match graph.edges.get(&self.edge) {
            None => say!(
                out,
                "It is a clash: whatever is rewritten below the root of ",
                cx.term(call),
                ", it does not unify with ",
                cx.term(left),
                "."
            ),
            Some(EdgeStatus::Cut(_, proof)) => {
                say!(
                    out,
                    "No instance of ",
                    cx.term(call),
                    " rewrites below its root to one of ",
                    cx.term(left),
                    ", though the usual estimate allows it."
                );
                say!(out, format!("The proof is {}.", words(proof)));
                proof.text(cx, out)?;
            }
            Some(EdgeStatus::Taken(caller, derivation)) => {
                say!(out, cx.term(*caller), " calls");
                say_derivation(derivation, None, cx, out)?;
            }
            Some(EdgeStatus::Open(_)) => self
                .limit
                .iter()
                .for_each(|&limit| out.text.push(Tag::Warning.of(cx.limit_reached(limit)))),
        }
        say_scope(graph, self.strategy, cx, out);
        Ok(())
    }

    fn json(&self, cx: &mut Context, json: &mut Fields) -> Rendered {
        self.verdict().add_to(None, json);
        json.set("edge", [self.edge.0, self.edge.1].map(number));
        match self.graph.edges.get(&self.edge) {
            None => json.set("proof", "clash"),
            Some(EdgeStatus::Cut(_, proof)) => proof.json(cx, json)?,
            Some(EdgeStatus::Taken(caller, derivation)) => {
                json.set("caller", cx.whole_term(*caller));
                add_derivation("derivation", derivation, true, cx, json)?;
            }
            Some(EdgeStatus::Open(_)) => {}
        }
        Ok(())
    }
}
