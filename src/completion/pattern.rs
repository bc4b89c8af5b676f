//! Rules and equations, flattened for matching and for normalisation.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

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
    Symbol { symbol: SymbolId, arity: u32 },
    Variable(Slot),
}

/// A term to be built, in post-order.
pub(super) type Recipe = SmallVec<[Label; 4]>;

#[derive(Clone)]
pub(super) struct Node {
    pub label: Label,
    /// The node above, and which of its arguments this is. The root names itself.
    parent: u32,
    argument: u32,
    /// What a normal form must fit to match here, in the left side of a rule.
    pub subpattern: Option<Subpattern>,
    /// Whether what a variable binds here makes a difference.
    pub matters: bool,
}

impl Node {
    #[inline]
    pub(super) fn parent(&self) -> usize {
        self.parent as usize
    }

    #[inline]
    pub(super) fn argument(&self) -> usize {
        self.argument as usize
    }
}

/// A term to be matched, in pre-order.
#[derive(Clone)]
pub(super) struct Pattern {
    pub nodes: SmallVec<[Node; 4]>,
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
        let mut pattern = Self { nodes: SmallVec::new(), depth: 0 };
        let mut pending = vec![(term, 0, 0, 1)];
        while let Some((term, parent, argument, depth)) = pending.pop() {
            let args = terms.args(term).iter().enumerate().rev();
            pending.extend(
                args.map(|(argument, &arg)| (arg, pattern.nodes.len(), argument, depth + 1)),
            );
            let subpattern = sides.and_then(|sides| sides.subpattern(term));
            pattern.nodes.push(Node {
                label: label(terms, term, variables),
                parent: parent as u32,
                argument: argument as u32,
                subpattern,
                matters: false,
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
        while self.nodes[node].parent() > 0 {
            node = self.nodes[node].parent();
        }
        self.nodes[node].argument()
    }

    /// The symbols below the root.
    pub(super) fn inner_symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.nodes[1..].iter().filter_map(|node| match node.label {
            Label::Symbol { symbol, .. } => Some(symbol),
            Label::Variable(_) => None,
        })
    }
}

pub(super) fn recipe(terms: &Terms, term: TermId, variables: &mut Variables) -> Recipe {
    terms
        .subterms_where(term, |_| true)
        .into_iter()
        .map(|part| label(terms, part, variables))
        .collect()
}

fn label(terms: &Terms, term: TermId, variables: &mut Variables) -> Label {
    match terms.head(term) {
        Head::Symbol(symbol) => Label::Symbol { symbol, arity: terms.args(term).len() as u32 },
        Head::Variable(variable) => Label::Variable(Slot::new(variables.insert_full(variable).0)),
    }
}

/// A variable of a rule.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub variable: VariableId,
    /// Its first node on the left.
    node: u32,
    /// How often it occurs on the right.
    pub copies: u32,
}

/// A small rule lies in one piece, as each step may read thousands of them.
pub(super) struct FlatRule {
    pub left: Pattern,
    pub right: Recipe,
    /// By slot.
    pub binders: SmallVec<[Binder; 4]>,
    /// The other nodes of each variable, each with the first.
    pub repeats: Vec<(usize, usize)>,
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
    #[inline]
    pub(super) fn bindings(&self, states: &[State]) -> States {
        self.binders.iter().map(|binder| states[binder.node as usize]).collect()
    }

    fn new(terms: &Terms, left: TermId, right: TermId, sides: &LeftSides) -> Self {
        let mut variables = Variables::default();
        let mut left = Pattern::new(terms, left, &mut variables, Some(sides));
        let right = recipe(terms, right, &mut variables);
        let (mut binders, mut repeats) = (SmallVec::<[Binder; 4]>::new(), Vec::new());
        for (node, slot) in left.variables() {
            match binders.get(slot.index()) {
                Some(first) => repeats.push((first.node as usize, node)),
                None => binders.push(Binder {
                    variable: variables[slot.index()],
                    node: node as u32,
                    copies: 0,
                }),
            }
        }
        for label in &right {
            if let Label::Variable(slot) = *label {
                let binder = &mut binders[slot.index()];
                binder.copies += 1;
                left.nodes[binder.node as usize].matters = true;
            }
        }
        for &(first, node) in &repeats {
            (left.nodes[first].matters, left.nodes[node].matters) = (true, true);
        }
        Self { left, right, binders, repeats }
    }
}
