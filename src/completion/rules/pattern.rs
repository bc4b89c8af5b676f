//! Terms laid out flat: in pre-order to be matched, and in post-order to be built.
//!
//! `f(X,g(Y))` is the pattern `f X g Y`, each node with its parent, and the recipe `X Y g f`, which
//! runs on a stack. Neither needs recursion.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::left_sides::{LeftSides, Subpattern};
use crate::id::{Id, IdVec, id};
use crate::term::{Head, SymbolId, TermId, Terms, VariableId};

id! {
    /// A variable, numbered within its rule or equation.
    pub(crate) Slot
}

pub(crate) type Variables = IndexSet<VariableId, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Label {
    Symbol { symbol: SymbolId, arity: u32 },
    Variable(Slot),
}

/// A term to be built, in post-order.
pub(crate) type Recipe = SmallVec<[Label; 4]>;

#[derive(Clone)]
pub(crate) struct Node {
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
    pub(crate) fn parent(&self) -> usize {
        self.parent as usize
    }

    #[inline]
    pub(crate) fn argument(&self) -> usize {
        self.argument as usize
    }
}

/// A term to be matched, in pre-order.
#[derive(Clone)]
pub(crate) struct Pattern {
    pub nodes: SmallVec<[Node; 4]>,
    /// The most symbols on one branch.
    pub depth: usize,
}

impl Pattern {
    pub(crate) fn new(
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
    pub(crate) fn variables(&self) -> impl Iterator<Item = (usize, Slot)> {
        self.nodes.iter().enumerate().filter_map(|(index, node)| match node.label {
            Label::Variable(slot) => Some((index, slot)),
            Label::Symbol { .. } => None,
        })
    }

    /// The argument of the root in which a node lies.
    pub(crate) fn top_argument(&self, mut node: usize) -> usize {
        while self.nodes[node].parent() > 0 {
            node = self.nodes[node].parent();
        }
        self.nodes[node].argument()
    }
}

/// How far some patterns look below their roots, and so how far up a change can make a new match.
#[derive(Clone, Default)]
pub(crate) struct Extent {
    /// The symbols that occur below a root.
    inner: IdVec<SymbolId, bool>,
    depth: usize,
}

impl Extent {
    pub(crate) fn include(&mut self, pattern: &Pattern) {
        for node in &pattern.nodes[1..] {
            if let Label::Symbol { symbol, .. } = node.label {
                *self.inner.entry(symbol) = true;
            }
        }
        self.depth = self.depth.max(pattern.depth);
    }

    /// Whether a match that starts above a symbol can see a change `height` levels below it.
    #[inline]
    pub(crate) fn passes(&self, symbol: SymbolId, height: usize) -> bool {
        height < self.depth && self.inner.get(symbol) == Some(&true)
    }
}

pub(crate) fn recipe(terms: &Terms, term: TermId, variables: &mut Variables) -> Recipe {
    terms
        .subterms_where(term, |_| true)
        .into_iter()
        .map(|part| label(terms, part, variables))
        .collect()
}

/// A subterm of a recipe, whose arguments have their values.
pub(crate) enum Subterm<'a, T> {
    Variable(Slot),
    Applied(SymbolId, &'a [T]),
}

/// The value of a recipe, from its leaves up. `value` gives that of each subterm, from its place in
/// the recipe and the values of its arguments.
#[inline(always)]
pub(crate) fn fold_recipe<T: Id, E>(
    recipe: &[Label],
    mut value: impl FnMut(usize, Subterm<T>) -> Result<T, E>,
) -> Result<T, E> {
    let (mut few, mut many) = ([T::new(0); 16], Vec::new());
    let stack = few.get_mut(..recipe.len()).unwrap_or_else(|| {
        many.resize(recipe.len(), T::new(0));
        &mut many
    });
    let mut height = 0;
    for (place, &label) in recipe.iter().enumerate() {
        let (first, subterm) = match label {
            Label::Variable(slot) => (height, Subterm::Variable(slot)),
            Label::Symbol { symbol, arity } => {
                let first = height - arity as usize;
                (first, Subterm::Applied(symbol, &stack[first..height]))
            }
        };
        (stack[first], height) = (value(place, subterm)?, first + 1);
    }
    Ok(stack[0])
}

fn label(terms: &Terms, term: TermId, variables: &mut Variables) -> Label {
    match terms.head(term) {
        Head::Symbol(symbol) => Label::Symbol { symbol, arity: terms.args(term).len() as u32 },
        Head::Variable(variable) => Label::Variable(Slot::new(variables.insert_full(variable).0)),
    }
}
