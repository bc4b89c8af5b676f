//! Terms whose variables can be bound and unbound again.
//!
//! Nodes are only ever added at the end, and a node's arguments come before it. So a search goes
//! back by cutting the end off, and a rule is renamed apart by copying its range of nodes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::id::{Id, IdVec, id};
use crate::term::{Fold, SymbolId, TermId, Terms};

id! {
    /// A node of a [`Heap`].
    pub(super) Node
}

#[derive(Clone, Copy)]
enum Cell {
    /// A variable, and what it is bound to.
    Variable(Option<Node>),
    /// It is `ground` if it was built without variables.
    Application { symbol: SymbolId, first_arg: u32, arity: u32, ground: bool },
}

#[derive(Default)]
pub(super) struct Heap {
    cells: IdVec<Node, Cell>,
    args: Vec<Node>,
    /// The variables that are bound, oldest first.
    trail: Vec<Node>,
}

/// A moment to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    cells: usize,
    args: usize,
    trail: usize,
}

/// Leads from the nodes of a range to those of its copy. Nodes before the range are shared.
#[derive(Clone, Copy)]
pub(super) struct Renaming {
    first: Node,
    shift: usize,
}

impl Renaming {
    pub(super) fn of(self, node: Node) -> Node {
        if node < self.first { node } else { Node::new(node.index() + self.shift) }
    }
}

impl Heap {
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn next_node(&self) -> Node {
        self.cells.next_id()
    }

    pub(super) fn variable(&mut self) -> Node {
        self.cells.push(Cell::Variable(None))
    }

    pub(super) fn apply(&mut self, symbol: SymbolId, args: &[Node]) -> Node {
        let ground = args.iter().all(|&arg| self.is_ground(arg));
        let (first_arg, arity) = (self.args.len() as u32, args.len() as u32);
        self.args.extend(args);
        self.cells.push(Cell::Application { symbol, first_arg, arity, ground })
    }

    /// The root of `model`, over new variables.
    pub(super) fn imitation(&mut self, model: Node) -> Node {
        let Some(symbol) = self.symbol(model) else { return self.variable() };
        let args = Vec::from_iter((0..self.args(model).len()).map(|_| self.variable()));
        self.apply(symbol, &args)
    }

    /// Adds the subterms of a term that `known` has not seen.
    pub(super) fn import(&mut self, term: TermId, terms: &Terms, known: &mut Fold<Node>) -> Node {
        terms.fold(term, known, |part, args| match terms.symbol(part) {
            Some(symbol) => self.apply(symbol, args),
            None => self.variable(),
        })
    }

    /// Copies a range whose variables are unbound.
    pub(super) fn copy(&mut self, nodes: &Range<Node>) -> Renaming {
        let renaming = Renaming { first: nodes.start, shift: self.len() - nodes.start.index() };
        for node in (nodes.start.index()..nodes.end.index()).map(Node::new) {
            let mut cell = self.cells[node];
            if let Cell::Application { first_arg, arity, .. } = &mut cell {
                let old = std::mem::replace(first_arg, self.args.len() as u32);
                for at in old..old + *arity {
                    self.args.push(renaming.of(self.args[at as usize]));
                }
            }
            self.cells.push(cell);
        }
        renaming
    }

    /// What a node stands for: an application, or a variable that is unbound.
    pub(super) fn resolve(&self, mut node: Node) -> Node {
        while let Cell::Variable(Some(value)) = self.cells[node] {
            node = value;
        }
        node
    }

    pub(super) fn symbol(&self, node: Node) -> Option<SymbolId> {
        match self.cells[node] {
            Cell::Application { symbol, .. } => Some(symbol),
            Cell::Variable(_) => None,
        }
    }

    pub(super) fn args(&self, node: Node) -> &[Node] {
        match self.cells[node] {
            Cell::Application { first_arg, arity, .. } => {
                &self.args[first_arg as usize..][..arity as usize]
            }
            Cell::Variable(_) => &[],
        }
    }

    pub(super) fn is_ground(&self, node: Node) -> bool {
        matches!(self.cells[node], Cell::Application { ground: true, .. })
    }

    /// Binds a variable, which must be unbound and must not occur in the value.
    pub(super) fn bind(&mut self, variable: Node, value: Node) {
        self.cells[variable] = Cell::Variable(Some(value));
        self.trail.push(variable);
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { cells: self.len(), args: self.args.len(), trail: self.trail.len() }
    }

    pub(super) fn go_back(&mut self, mark: Mark) {
        for variable in self.trail.drain(mark.trail..) {
            self.cells[variable] = Cell::Variable(None);
        }
        self.cells.truncate(mark.cells);
        self.args.truncate(mark.args);
    }

    /// The term of a node. `known` has those of some nodes, and other variables become `filler`.
    pub(super) fn export(
        &self,
        node: Node,
        filler: TermId,
        known: &mut FxHashMap<Node, TermId>,
        terms: &mut Terms,
    ) -> TermId {
        let mut pending = vec![self.resolve(node)];
        while let Some(&top) = pending.last() {
            let (args, before) =
                (self.args(top).iter().map(|&arg| self.resolve(arg)), pending.len());
            pending.extend(args.clone().filter(|arg| !known.contains_key(arg)));
            if pending.len() == before {
                let args = Vec::from_iter(args.map(|arg| known[&arg]));
                let term = self.symbol(top).map_or(filler, |symbol| terms.apply(symbol, &args));
                known.entry(top).or_insert(term);
                pending.pop();
            }
        }
        known[&self.resolve(node)]
    }
}

/// How often each variable occurs in some terms: never, once, or more.
#[derive(Default)]
pub(super) struct Census {
    counts: IdVec<Node, u8>,
    counted: Vec<Node>,
    pending: Vec<Node>,
}

impl Census {
    /// Counts afresh, and gives the work that it took. No node is entered more than twice.
    pub(super) fn take(&mut self, heap: &Heap, terms: impl IntoIterator<Item = Node>) -> usize {
        self.counted.drain(..).for_each(|node| self.counts[node] = 0);
        self.pending.extend(terms);
        while let Some(node) = self.pending.pop() {
            let node = heap.resolve(node);
            if !heap.is_ground(node) && *self.counts.entry(node) < 2 {
                self.counts[node] += 1;
                self.counted.push(node);
                self.pending.extend(heap.args(node));
            }
        }
        self.counted.len()
    }

    pub(super) fn count(&self, variable: Node) -> u8 {
        self.counts.get(variable).copied().unwrap_or(0)
    }
}
