//! Equality modulo E on a finite set of values, by congruence closure in an e-graph.
//!
//! From `[b;c] = [b]` and `[a;b] = [a]` it follows that `[a;b;c] = [a]`, though no side matches the
//! first. Here sides are matched modulo what is known already, and the other side is built, whether
//! or not the automaton has it. All that this finds follows from E, and it finds more as it is given
//! more room.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::sides::{Side, Sides};
use crate::completion::ids::EquationId;
use crate::completion::rules::{Label, Pattern, Subterm, fold_recipe};
use crate::id::{Id, IdVec, id};
use crate::partition::Partition;
use crate::term::SymbolId;
use crate::{Budget, Limit};

id! {
    /// A class of terms that are equal modulo E.
    pub(super) EClass
}

type EClasses = SmallVec<[EClass; 4]>;
type Nodes = IndexMap<(SymbolId, EClasses), EClass, FxBuildHasher>;
/// For each class and symbol, the nodes of that symbol in it.
type Members = FxHashMap<(EClass, SymbolId), Vec<usize>>;

pub(super) struct Congruence {
    classes: Partition<EClass>,
    nodes: Nodes,
    /// The equation by which each class became a part of an older one.
    causes: IdVec<EClass, Option<EquationId>>,
    joins: usize,
}

impl Congruence {
    pub(super) fn new() -> Self {
        Self {
            classes: Partition::new(0),
            nodes: Nodes::default(),
            causes: IdVec::default(),
            joins: 0,
        }
    }

    pub(super) fn fresh(&mut self) -> EClass {
        self.causes.push(None);
        self.classes.fresh()
    }

    pub(super) fn add(&mut self, symbol: SymbolId, args: EClasses, class: EClass) {
        self.nodes.insert((symbol, args), class);
    }

    pub(super) fn find(&self, class: EClass) -> EClass {
        self.classes.find(class)
    }

    pub(super) fn cause(&self, class: EClass) -> Option<EquationId> {
        self.causes[class]
    }

    pub(super) fn join(&mut self, one: EClass, other: EClass, equation: EquationId) {
        if let Some((_, gone)) = self.classes.join(one, other) {
            (self.causes[gone], self.joins) = (Some(equation), self.joins + 1);
        }
    }

    /// Applies the equations until nothing more follows. What a limit leaves is true as well.
    /// `few` values are too few to be worth building a larger side for.
    pub(super) fn close(
        &mut self,
        sides: &Sides,
        few: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (given, mut ground) = (self.nodes.len(), 0);
        for (id, equation) in sides.equations().filter(|(_, it)| it.is_on_values) {
            if let [Some(right), Some(left)] = equation.sides.each_ref().map(|it| it.other.as_ref())
                && equation.variables.is_empty()
            {
                let (left_class, right_class) =
                    (self.build(left, &[], budget)?, self.build(right, &[], budget)?);
                self.join(left_class, right_class, id);
                ground += left.len() + right.len();
            }
        }
        // Building need not end, so it stops at a number of nodes that grows with those given.
        let room = |side: &Side, other: &[Label]| match other.len() <= side.pattern.nodes.len()
            || side.shared.is_empty()
        {
            true => ground + 8 * (given + few),
            false if given > few => ground + 2 * given,
            false => 0,
        };
        loop {
            let before = (self.joins, self.nodes.len());
            self.rebuild(budget)?;
            let (nodes, mut members, mut met) =
                (self.nodes.clone(), Members::default(), FxHashMap::default());
            for (index, (&(symbol, _), &class)) in nodes.iter().enumerate() {
                members.entry((class, symbol)).or_default().push(index);
            }
            for (root, (&(symbol, _), &class)) in nodes.iter().enumerate() {
                for (id, index) in sides.at(symbol) {
                    let (equation, side) = (sides.equation(id), &sides.equation(id).sides[index]);
                    if !equation.is_on_values
                        || equation.variables.is_empty()
                        || side.pattern.depth == 0
                    {
                        continue;
                    }
                    let slots = equation.variables.len();
                    for theta in matches(&side.pattern, slots, root, (&nodes, &members), budget)? {
                        if let Some(other) =
                            side.other.as_ref().filter(|it| self.nodes.len() < room(side, it))
                        {
                            let built = self.build(other, &theta, budget)?;
                            self.join(class, built, id);
                            continue;
                        }
                        let shared =
                            EClasses::from_iter(side.shared.iter().map(|it| theta[it.index()]));
                        let reached: &mut [EClasses; 2] = met.entry((id, shared)).or_default();
                        reached[index].push(class);
                        budget.spend(reached[1 - index].len())?;
                        reached[1 - index].iter().for_each(|&other| self.join(class, other, id));
                    }
                }
            }
            if before == (self.joins, self.nodes.len()) {
                return Ok(());
            }
        }
    }

    /// The class of a side under θ, with the nodes that it lacks.
    fn build(
        &mut self,
        side: &[Label],
        theta: &[EClass],
        budget: &mut Budget,
    ) -> Result<EClass, Limit> {
        fold_recipe(side, |_, subterm| match subterm {
            Subterm::Variable(slot) => Ok(theta[slot.index()]),
            Subterm::Applied(symbol, args) => {
                budget.tick()?;
                let node = (symbol, args.iter().map(|&arg| self.find(arg)).collect());
                let class = self.nodes.get(&node).copied().unwrap_or_else(|| self.fresh());
                Ok(*self.nodes.entry(node).or_insert(class))
            }
        })
    }

    /// Joins the classes of nodes whose arguments have become equal, and names each class in one way.
    fn rebuild(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        loop {
            budget.spend(self.nodes.len())?;
            let (joins, mut moved) = (self.joins, FxHashMap::default());
            for ((symbol, old), class) in std::mem::take(&mut self.nodes) {
                let (args, class) =
                    (old.iter().map(|&arg| self.find(arg)).collect(), self.find(class));
                let entry = self.nodes.entry((symbol, args));
                let (index, twin) = (entry.index(), *entry.or_insert(class));
                // Of two nodes that were distinct, one has an argument that was joined to another.
                let cause = old.iter().find_map(|&arg| self.causes[arg]);
                if let Some(cause) = cause.or(moved.get(&index).copied()) {
                    moved.insert(index, cause);
                    self.join(twin, class, cause);
                }
            }
            if joins == self.joins {
                return Ok(());
            }
        }
    }
}

/// The class of each variable, for each way in which a pattern matches at a node.
fn matches(
    pattern: &Pattern,
    slots: usize,
    root: usize,
    (nodes, members): (&Nodes, &Members),
    budget: &mut Budget,
) -> Result<Vec<EClasses>, Limit> {
    let (mut chosen, mut alternatives, mut found) =
        (vec![root; pattern.nodes.len()], vec![(0, root)], Vec::new());
    let class_at = |place: usize, chosen: &[usize]| {
        let node = &pattern.nodes[place];
        nodes.keys()[chosen[node.parent()]].1[node.argument()]
    };
    while let Some((place, node)) = alternatives.pop() {
        budget.tick()?;
        chosen[place] = node;
        let next =
            (place + 1..pattern.nodes.len()).find_map(|place| match pattern.nodes[place].label {
                Label::Symbol { symbol, .. } => Some((place, symbol)),
                Label::Variable(_) => None,
            });
        if let Some((place, symbol)) = next {
            let readers = members.get(&(class_at(place, &chosen), symbol)).into_iter().flatten();
            alternatives.extend(readers.map(|&node| (place, node)));
            continue;
        }
        let mut theta = vec![None; slots];
        let mut bound = pattern.variables().map(|(place, slot)| (slot, class_at(place, &chosen)));
        if bound.all(|(slot, class)| *theta[slot.index()].get_or_insert(class) == class) {
            found.push(theta.into_iter().map(|class| class.unwrap_or(nodes[root])).collect());
        }
    }
    Ok(found)
}
