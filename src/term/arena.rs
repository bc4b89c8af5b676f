//! Hash-consed terms (Definition 2.2).
//!
//! `f(g(a),g(a))` is three nodes, for `g(a)` is stored once. So terms are compared by their ids,
//! and a rule that copies a variable copies nothing.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet, FxHasher};

use super::condition::{Condition, ConditionsId};
use super::{SymbolId, VariableId};
use crate::id::{Id, IdVec, id};
use crate::{Budget, Limit};

/// How many positions for each distinct subterm make a term swollen.
const SWOLLEN: usize = 32;

id! {
    /// A term of a [`Terms`] arena. Two ids are equal exactly when their terms are.
    pub TermId
}

/// What stands at the root of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A function symbol.
    Symbol(SymbolId),
    /// A variable.
    Variable(VariableId),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    head: Head,
    first_arg: u32,
    arity: u32,
    size: u32,
    ground: bool,
}

/// An arena in which each term is stored once. Nothing here recurses, so depth is no limit.
///
/// Ids depend on the order in which terms were built: never order output by them.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    nodes: IdVec<TermId, Node>,
    args: Vec<TermId>,
    index: HashTable<(u32, TermId)>,
    conditions: IndexSet<Box<[Condition]>, FxBuildHasher>,
}

impl Terms {
    /// The term `symbol(args)`.
    pub fn apply(&mut self, symbol: SymbolId, args: &[TermId]) -> TermId {
        self.intern(Head::Symbol(symbol), args)
    }

    /// The term that is just `variable`.
    pub fn variable(&mut self, variable: VariableId) -> TermId {
        self.intern(Head::Variable(variable), &[])
    }

    /// The root of a term.
    #[inline]
    pub fn head(&self, term: TermId) -> Head {
        self.nodes[term].head
    }

    /// The root symbol, unless the term is a variable.
    #[inline]
    pub fn symbol(&self, term: TermId) -> Option<SymbolId> {
        match self.head(term) {
            Head::Symbol(symbol) => Some(symbol),
            Head::Variable(_) => None,
        }
    }

    /// The arguments of the root.
    #[inline]
    pub fn args(&self, term: TermId) -> &[TermId] {
        let node = &self.nodes[term];
        &self.args[node.first_arg as usize..][..node.arity as usize]
    }

    /// The number of positions, saturating: a term can be exponentially larger than its storage.
    pub fn size(&self, term: TermId) -> usize {
        self.nodes[term].size as usize
    }

    /// Whether a term has over `least` positions, and many times as many as it stores. Such a term
    /// is written with its sharing, or not in full.
    pub(crate) fn is_swollen(&self, term: TermId, least: usize) -> bool {
        self.size(term) > least && self.size(term) / SWOLLEN > self.subterms(term).len()
    }

    /// Whether the term has no variable.
    pub fn is_ground(&self, term: TermId) -> bool {
        self.nodes[term].ground
    }

    /// How many terms are stored.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Each distinct subterm once, arguments first and from left to right; `term` comes last.
    pub(crate) fn subterms(&self, term: TermId) -> Vec<TermId> {
        let mut seen = FxHashSet::default();
        self.subterms_where(term, |subterm| seen.insert(subterm))
    }

    /// The subterms in post-order, without those that `enter` refuses and all below them.
    pub(crate) fn subterms_where(
        &self,
        term: TermId,
        mut enter: impl FnMut(TermId) -> bool,
    ) -> Vec<TermId> {
        let mut order = Vec::new();
        let mut path = Vec::from_iter(enter(term).then_some((term, 0)));
        while let Some((parent, next)) = path.last_mut() {
            if let Some(&arg) = self.args(*parent).get(*next) {
                *next += 1;
                path.extend(enter(arg).then_some((arg, 0)));
            } else {
                order.push(*parent);
                path.pop();
            }
        }
        order
    }

    /// Every occurrence of a variable, from left to right.
    pub(crate) fn occurrences(&self, term: TermId) -> Vec<VariableId> {
        let open = self.subterms_where(term, |subterm| !self.is_ground(subterm));
        open.into_iter()
            .filter_map(|subterm| match self.head(subterm) {
                Head::Variable(variable) => Some(variable),
                Head::Symbol(_) => None,
            })
            .collect()
    }

    /// The variables of some terms, each once, in the order in which they first occur.
    pub(crate) fn variables(&self, terms: impl IntoIterator<Item = TermId>) -> Vec<VariableId> {
        let mut seen = FxHashSet::default();
        let mut variables = Vec::new();
        for term in terms {
            for part in self.subterms_where(term, |part| !self.is_ground(part) && seen.insert(part))
            {
                if let Head::Variable(variable) = self.head(part) {
                    variables.push(variable);
                }
            }
        }
        variables
    }

    /// Whether two patterns agree wherever both have a symbol. If not, they have no common instance.
    pub(crate) fn may_unify(
        &self,
        one: TermId,
        other: TermId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            budget.tick()?;
            if self.symbol(one).zip(self.symbol(other)).is_some_and(|(f, g)| f != g) {
                return Ok(false);
            }
            pending.extend(self.args(one).iter().copied().zip(self.args(other).iter().copied()));
        }
        Ok(true)
    }

    pub(super) fn intern_conditions(&mut self, conditions: &[Condition]) -> ConditionsId {
        ConditionsId::new(self.conditions.insert_full(conditions.into()).0)
    }

    pub(super) fn conditions(&self, id: ConditionsId) -> &[Condition] {
        &self.conditions[id.index()]
    }

    pub(super) fn intern(&mut self, head: Head, args: &[TermId]) -> TermId {
        let mut hasher = FxHasher::default();
        head.hash(&mut hasher);
        args.iter().for_each(|arg| arg.hash(&mut hasher));
        let hash = hasher.finish() as u32;
        let same = |&(theirs, term): &(u32, TermId)| {
            theirs == hash && self.head(term) == head && self.args(term).iter().eq(args)
        };
        if let Some(&(_, term)) = self.index.find(spread(hash), same) {
            return term;
        }
        let term = self.nodes.push(Node {
            head,
            first_arg: self.args.len() as u32,
            arity: args.len() as u32,
            size: args.iter().fold(1, |size, &arg| self.nodes[arg].size.saturating_add(size)),
            ground: matches!(head, Head::Symbol(_)) && args.iter().all(|&a| self.is_ground(a)),
        });
        self.args.extend_from_slice(args);
        self.index.insert_unique(spread(hash), (hash, term), |&(hash, _)| spread(hash));
        term
    }
}

/// Widens a stored 32-bit hash: the table reads both the low and the high bits.
pub(crate) fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
