//! The rules and the query as nodes of a heap, and a quick test of what a term cannot reach.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::heap::{Heap, Node};
use crate::id::{Id, IdVec};
use crate::term::{Condition, Fold, Relation, RuleId, SymbolId, TermId, Terms, Trs, VariableId};
use crate::{Budget, Limit};

/// How many levels of two terms the quick test compares.
const LOOKAHEAD: usize = 4;

/// The conditions and the variables of a rule, or of the query.
pub(super) struct Body {
    pub conditions: Vec<(Relation, [Node; 2])>,
    pub variables: Vec<(VariableId, Node)>,
}

pub(super) struct CompiledRule {
    /// What to copy for an instance.
    pub nodes: Range<Node>,
    pub left: Node,
    pub right: Node,
    pub body: Body,
}

pub(super) struct Program<'a> {
    pub trs: &'a Trs,
    pub clauses: IdVec<RuleId, CompiledRule>,
    pub query: Body,
    /// The roots that steps can give to a term with this root, by their `bit`.
    roots: IdVec<SymbolId, FixedBitSet>,
}

/// The index of a root in a set of `roots`. `None`, a variable, stands for any symbol.
fn bit(root: Option<SymbolId>) -> usize {
    root.map_or(0, |symbol| symbol.index() + 1)
}

impl<'a> Program<'a> {
    pub(super) fn new(
        trs: &'a Trs,
        query: &[Condition],
        heap: &mut Heap,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let mut clauses = IdVec::default();
        for (_, rule) in trs.rules() {
            let (first, mut known) = (heap.next_node(), Fold::default());
            let sides = [rule.left(), rule.right()];
            let [left, right] = sides.map(|side| heap.import(side, terms, &mut known));
            let conditions = rule.conditions(terms).to_vec();
            let body = Body::new(&sides, &conditions, heap, terms, known);
            clauses.push(CompiledRule { nodes: first..heap.next_node(), left, right, body });
            budget.tick()?;
        }
        let query = Body::new(&[], query, heap, terms, Fold::default());
        Ok(Self { trs, clauses, query, roots: roots(trs, terms, budget)? })
    }

    /// A quick test: if it fails, no instance of `source` rewrites to an instance of `target`.
    pub(super) fn may_reach(&self, heap: &Heap, source: Node, target: Node) -> bool {
        self.may_reach_within(LOOKAHEAD, heap, source, target)
    }

    fn may_reach_within(&self, depth: usize, heap: &Heap, source: Node, target: Node) -> bool {
        let (source, target) = (heap.resolve(source), heap.resolve(target));
        let (Some(from), Some(to)) = (heap.symbol(source), heap.symbol(target)) else {
            return true;
        };
        let by_a_step =
            |roots: &FixedBitSet| roots.contains(bit(None)) || roots.contains(bit(Some(to)));
        let mut args = heap.args(source).iter().zip(heap.args(target));
        self.roots.get(from).is_some_and(by_a_step)
            || from == to
                && (depth == 0 || args.all(|(&s, &t)| self.may_reach_within(depth - 1, heap, s, t)))
    }
}

impl Body {
    fn new(
        sides: &[TermId],
        conditions: &[Condition],
        heap: &mut Heap,
        terms: &mut Terms,
        mut known: Fold<Node>,
    ) -> Self {
        let all = sides.iter().copied().chain(conditions.iter().flat_map(|it| it.sides()));
        let variables =
            Vec::from_iter(terms.variables(all).into_iter().map(|x| (x, terms.variable(x))));
        let mut node = |term| heap.import(term, terms, &mut known);
        Self {
            conditions: conditions
                .iter()
                .map(|it| (it.relation, it.sides().map(&mut node)))
                .collect(),
            variables: variables.into_iter().map(|(x, term)| (x, node(term))).collect(),
        }
    }
}

fn roots(
    trs: &Trs,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<IdVec<SymbolId, FixedBitSet>, Limit> {
    let mut all = IdVec::<SymbolId, FixedBitSet>::default();
    for (_, rule) in trs.rules() {
        let found = all.entry(rule.root());
        let mut pending = vec![rule];
        while let Some(rule) = pending.pop() {
            budget.tick()?;
            let root = terms.symbol(rule.right());
            if !found.contains(bit(root)) {
                found.grow_and_insert(bit(root));
                pending.extend(root.iter().flat_map(|&f| trs.rules_for(f)).map(|&id| trs.rule(id)));
            }
        }
    }
    Ok(all)
}
