//! A term graph with holes, which is rewritten in place and can be taken back to any earlier state.

use smallvec::SmallVec;

use super::program::{CompiledRule, Demand, Slot};
use crate::automaton::StateId;
use crate::id::{Id, IdVec, id};
use crate::term::SymbolId;

id! {
    pub(super) NodeId
}

/// Where the arguments of a node are stored.
#[derive(Clone, Copy)]
pub(super) struct Args {
    first: u32,
    count: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Node {
    /// A rule may yet apply at the root.
    Call(SymbolId, Args),
    /// No rule will apply at the root, whatever the arguments turn out to be.
    Head(SymbolId, Args),
    /// Any term of this state of the start automaton.
    Hole(StateId),
    /// The node that this one was rewritten to.
    Link(NodeId),
}

/// What a left side makes of a call.
pub(super) enum Fit {
    Matches,
    Clashes,
    /// Whether it matches depends on the root of this node, which is not yet known.
    Needs(NodeId),
}

/// A state of the graph, to return to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    nodes: usize,
    args: usize,
    trail: usize,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    args: Vec<NodeId>,
    /// What each overwritten node was.
    trail: Vec<(NodeId, Node)>,
    /// The values of the last match.
    slots: IdVec<Slot, NodeId>,
    pending: Vec<NodeId>,
}

impl Graph {
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    pub(super) fn store(&mut self, args: impl IntoIterator<Item = NodeId>) -> Args {
        let first = self.args.len();
        self.args.extend(args);
        Args { first: first as u32, count: (self.args.len() - first) as u32 }
    }

    pub(super) fn args(&self, args: Args) -> &[NodeId] {
        &self.args[args.first as usize..][..args.count as usize]
    }

    pub(super) fn overwrite(&mut self, id: NodeId, node: Node) {
        self.trail.push((id, std::mem::replace(&mut self.nodes[id.index()], node)));
    }

    /// The node at the end of any links, which is itself none.
    pub(super) fn follow(&self, mut id: NodeId) -> (NodeId, Node) {
        while let Node::Link(next) = self.nodes[id.index()] {
            id = next;
        }
        (id, self.nodes[id.index()])
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len(), args: self.args.len(), trail: self.trail.len() }
    }

    pub(super) fn restore(&mut self, mark: Mark) {
        for (id, node) in self.trail.drain(mark.trail..).rev() {
            self.nodes[id.index()] = node;
        }
        self.nodes.truncate(mark.nodes);
        self.args.truncate(mark.args);
    }

    /// Matches a left side against a call's arguments. The guard settles most calls with no stack.
    #[inline]
    pub(super) fn fit(&mut self, clause: &CompiledRule, args: Args) -> Fit {
        match clause.guard.map(|(at, wanted)| (wanted, self.follow(self.args(args)[at]))) {
            Some((wanted, (_, Node::Head(symbol, _)))) if symbol != wanted => Fit::Clashes,
            Some((_, (_, Node::Head(..)))) | None => self.fit_whole(clause, args),
            Some((_, (id, _))) => Fit::Needs(id),
        }
    }

    fn fit_whole(&mut self, clause: &CompiledRule, args: Args) -> Fit {
        self.slots.clear();
        self.pending.clear();
        self.expect(args);
        for &demand in &clause.left {
            let Some(id) = self.pending.pop() else { break };
            match (demand, self.follow(id)) {
                (Demand::Any, (id, _)) => _ = self.slots.push(id),
                (Demand::Symbol(wanted), (_, Node::Head(symbol, args))) if symbol == wanted => {
                    self.expect(args);
                }
                (Demand::Symbol(_), (_, Node::Head(..))) => return Fit::Clashes,
                (Demand::Symbol(_), (id, _)) => return Fit::Needs(id),
                (Demand::Equal(slot), (id, _)) => match self.compare(self.slots[slot], id) {
                    Fit::Matches => {}
                    other => return other,
                },
            }
        }
        Fit::Matches
    }

    fn expect(&mut self, args: Args) {
        let stored = &self.args[args.first as usize..][..args.count as usize];
        self.pending.extend(stored.iter().rev());
    }

    /// Whether two nodes are the same term. Shared parts can make that exponentially large, so
    /// past a bound they count as different, which at worst loses a candidate.
    fn compare(&self, one: NodeId, other: NodeId) -> Fit {
        const MOST_PAIRS: usize = 1_000;
        let mut pending = SmallVec::<[_; 8]>::from_elem((one, other), 1);
        for _ in 0..MOST_PAIRS {
            let Some((one, other)) = pending.pop() else { return Fit::Matches };
            match (self.follow(one), self.follow(other)) {
                ((one, _), (other, _)) if one == other => {}
                ((_, Node::Head(f, ours)), (_, Node::Head(g, theirs))) if f == g => {
                    let below = self.args(ours).iter().zip(self.args(theirs));
                    pending.extend(below.map(|(&one, &other)| (one, other)));
                }
                ((_, Node::Head(..)), (_, Node::Head(..))) => break,
                ((_, Node::Head(..)), (open, _)) | ((open, _), _) => return Fit::Needs(open),
            }
        }
        Fit::Clashes
    }

    /// Replaces a call by the right side of the clause that has just matched it.
    pub(super) fn contract(
        &mut self,
        call: NodeId,
        clause: &CompiledRule,
        node: impl Fn(SymbolId, Args) -> Node,
    ) {
        let mut result = None;
        for (symbol, slots) in &clause.right {
            if let Some(part) = result {
                let part = self.add(part);
                self.slots.push(part);
            }
            let first = self.args.len() as u32;
            self.args.extend(slots.iter().map(|&slot| self.slots[slot]));
            result = Some(node(*symbol, Args { first, count: slots.len() as u32 }));
        }
        self.overwrite(call, result.unwrap_or_else(|| Node::Link(self.slots[clause.result])));
    }
}
