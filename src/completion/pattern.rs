//! Rules and equations, flattened for matching and for normalisation.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::irr::{LeftSides, Subpattern};
use super::product::{State, States};
use crate::id::{Id, IdVec, id};
use crate::term::{Head, RuleId, SymbolId, TermId, Terms, Trs, VariableId};

id! {
    /// A variable, numbered within its rule or equation.
    pub(crate) Slot
}

pub(super) type Variables = IndexSet<VariableId, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Label {
    Symbol { symbol: SymbolId, arity: usize },
    Variable(Slot),
}

#[derive(Clone)]
pub(super) struct Node {
    pub label: Label,
    /// The node above, and which of its arguments this is. The root names itself.
    pub parent: usize,
    pub argument: usize,
    /// What a normal form must fit to match here, in the left side of a rule.
    pub subpattern: Option<Subpattern>,
}

/// A term to be matched, in pre-order.
#[derive(Clone)]
pub(super) struct Pattern {
    pub nodes: Vec<Node>,
    /// The most symbols on one branch.
    pub depth: usize,
}

impl Pattern {
    pub(super) fn new(
        terms: &Terms,
        term: TermId,
        variables: &mut Variables,
        sides: Option<&LeftSides>,
    ) -> Self {
        let mut pattern = Self { nodes: Vec::new(), depth: 0 };
        let mut pending = vec![(term, 0, 0, 1)];
        while let Some((term, parent, argument, depth)) = pending.pop() {
            let args = terms.args(term).iter().enumerate().rev();
            pending.extend(
                args.map(|(argument, &arg)| (arg, pattern.nodes.len(), argument, depth + 1)),
            );
            let subpattern = sides.and_then(|sides| sides.subpattern(term));
            pattern.nodes.push(Node {
                label: label(terms, term, variables),
                parent,
                argument,
                subpattern,
            });
            if terms.symbol(term).is_some() {
                pattern.depth = pattern.depth.max(depth);
            }
        }
        pattern
    }

    /// Each occurrence of a variable, with its node.
    pub(super) fn variables(&self) -> impl Iterator<Item = (usize, Slot)> {
        self.nodes.iter().enumerate().filter_map(|(index, node)| match node.label {
            Label::Variable(slot) => Some((index, slot)),
            Label::Symbol { .. } => None,
        })
    }

    /// The argument of the root in which a node lies.
    pub(super) fn top_argument(&self, mut node: usize) -> usize {
        while self.nodes[node].parent > 0 {
            node = self.nodes[node].parent;
        }
        self.nodes[node].argument
    }

    /// The symbols below the root.
    pub(super) fn inner_symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.nodes[1..].iter().filter_map(|node| match node.label {
            Label::Symbol { symbol, .. } => Some(symbol),
            Label::Variable(_) => None,
        })
    }
}

/// A term to be built, in post-order.
pub(super) fn recipe(terms: &Terms, term: TermId, variables: &mut Variables) -> Vec<Label> {
    terms
        .subterms_where(term, |_| true)
        .into_iter()
        .map(|part| label(terms, part, variables))
        .collect()
}

fn label(terms: &Terms, term: TermId, variables: &mut Variables) -> Label {
    match terms.head(term) {
        Head::Symbol(symbol) => Label::Symbol { symbol, arity: terms.args(term).len() },
        Head::Variable(variable) => Label::Variable(Slot::new(variables.insert_full(variable).0)),
    }
}

pub(super) struct FlatRule {
    pub left: Pattern,
    pub right: Vec<Label>,
    pub variables: Variables,
    /// How often each variable occurs on the right.
    pub copies: IdVec<Slot, usize>,
    /// The first node of each variable.
    pub binders: IdVec<Slot, usize>,
    /// The other nodes of each variable, each with the first.
    pub repeats: Vec<(usize, usize)>,
    /// Whether what a node of the left side binds makes a difference.
    pub matters: Vec<bool>,
}

/// All that completion derives from the rules. Many completions can share it.
pub(crate) struct Program {
    pub trs: Trs,
    pub(super) sides: LeftSides,
    pub(super) rules: IdVec<RuleId, FlatRule>,
    /// The symbols that occur below the root of a left side.
    pub(super) inner: IdVec<SymbolId, bool>,
    pub(super) depth: usize,
}

impl Program {
    pub(crate) fn new(terms: &Terms, trs: &Trs) -> Self {
        let sides = LeftSides::new(terms, trs);
        let rules: IdVec<_, _> = trs
            .rules()
            .map(|(_, rule)| FlatRule::new(terms, rule.left(), rule.right(), &sides))
            .collect();
        let mut inner = IdVec::default();
        for symbol in rules.as_slice().iter().flat_map(|rule| rule.left.inner_symbols()) {
            *inner.entry(symbol) = true;
        }
        let depth = rules.as_slice().iter().map(|rule| rule.left.depth).max().unwrap_or(0);
        Self { trs: trs.clone(), sides, rules, inner, depth }
    }
}

impl FlatRule {
    /// σ by slot, from the state at each node of the left side.
    pub(super) fn bindings(&self, states: &[State]) -> States {
        self.binders.as_slice().iter().map(|&node| states[node]).collect()
    }

    fn new(terms: &Terms, left: TermId, right: TermId, sides: &LeftSides) -> Self {
        let mut variables = Variables::default();
        let left = Pattern::new(terms, left, &mut variables, Some(sides));
        let right = recipe(terms, right, &mut variables);
        let mut copies = IdVec::filled(variables.len(), 0);
        for label in &right {
            if let Label::Variable(slot) = *label {
                copies[slot] += 1;
            }
        }
        let (mut binders, mut repeats) = (IdVec::default(), Vec::new());
        let mut matters = vec![false; left.nodes.len()];
        for (node, slot) in left.variables() {
            matters[node] = copies[slot] > 0;
            if let Some(&first) = binders.get(slot) {
                repeats.push((first, node));
                (matters[first], matters[node]) = (true, true);
            } else {
                binders.push(node);
            }
        }
        Self { left, right, variables, copies, binders, repeats, matters }
    }
}
