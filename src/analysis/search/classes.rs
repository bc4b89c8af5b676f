//! Classes of values, told apart by their outline and by what they do in test contexts.
//!
//! Each class has a representative. `f(c1,…,cn)` is classified by building it from the
//! representatives and sifting it through a tree of tests, as in Kearns and Vazirani's learner.
//! The classes only steer precision: a fixpoint is sound whatever they are.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::sorts::{Sort, Sorts};
use crate::analysis::problem::Problem;
use crate::automaton::{SubsetId, Subsets};
use crate::completion::{Abstraction, Class, Classifier, Completion, Reading, Values};
use crate::id::{IdVec, id};
use crate::kernel::Question;
use crate::term::{Cursor, Signature, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

id! {
    NodeId
}

id! {
    /// The top levels of a term.
    Outline
}

/// What sets values apart before any test: the states of the start automaton and of the
/// question that accept them, their sort, and their top levels.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Family {
    subsets: SmallVec<[SubsetId; 2]>,
    sort: Option<Sort>,
    outline: Option<Outline>,
}

#[derive(Clone)]
enum Node {
    /// Holds a class once a term has ended here.
    Leaf(Option<Class>),
    /// Whether the context, filled with the term, reaches the target.
    Test { context: Cursor, no: NodeId, yes: NodeId },
}

struct ClassData {
    representative: TermId,
    leaf: NodeId,
    subsets: SmallVec<[SubsetId; 2]>,
    /// The outline for each depth from 1.
    outlines: SmallVec<[Outline; 4]>,
}

pub(super) struct Classes<'a> {
    pub problem: &'a Problem,
    pub target: Option<&'a Question>,
    pub terms: Terms,
    /// The effort of one test.
    pub test_ticks: u64,
    depth: usize,
    sorts: Sorts,
    automata: Vec<Subsets<'a>>,
    outlines: FxHashMap<(SymbolId, SmallVec<[Outline; 4]>), Outline>,
    roots: FxHashMap<Family, NodeId>,
    nodes: IdVec<NodeId, Node>,
    classes: IdVec<Class, ClassData>,
    outcomes: FxHashMap<TermId, bool>,
}

impl Problem {
    /// A completion that is to be run with a classifier.
    pub(super) fn begin_by_classes(&self, budget: &mut Budget) -> Result<Completion, Limit> {
        let abstraction =
            Abstraction::Classes { table: Default::default(), ignore_strategy: false };
        self.begin(Values::Split, abstraction, budget)
    }
}

impl<'a> Classes<'a> {
    /// Values that differ within `depth` levels of the root are in different classes.
    pub(super) fn new(
        problem: &'a Problem,
        target: Option<&'a Question>,
        depth: usize,
        signature: &Signature,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let automata = [&*problem.start]
            .into_iter()
            .chain(target.map(Question::upper))
            .map(|automaton| Subsets::new(automaton, budget));
        Ok(Self {
            automata: automata.collect::<Result<_, _>>()?,
            sorts: Sorts::infer(signature, terms, problem.trs(), &problem.start),
            problem,
            target,
            terms: terms.clone(),
            test_ticks: 30_000 << depth.min(8),
            depth,
            outlines: FxHashMap::default(),
            roots: FxHashMap::default(),
            nodes: IdVec::default(),
            classes: IdVec::default(),
            outcomes: FxHashMap::default(),
        })
    }

    /// The fixpoint for the present classes.
    pub(super) fn complete(&mut self, budget: &mut Budget) -> Result<Completion, Limit> {
        let mut completion = self.problem.begin_by_classes(budget)?;
        completion.run_with(self, budget)?;
        Ok(completion)
    }

    pub(super) fn representative(&self, class: Class) -> TermId {
        self.classes[class].representative
    }

    /// Whether a bounded exact completion from the term reaches the target.
    pub(super) fn leads_to_target(
        &mut self,
        term: TermId,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let Some(target) = self.target else { return Ok(false) };
        if let Some(&known) = self.outcomes.get(&term) {
            return Ok(known);
        }
        budget.spend(100)?;
        let mut completion = self.problem.starting_at(term, &self.terms).begin(
            Values::Split,
            Abstraction::None,
            budget,
        )?;
        budget.attempt(self.test_ticks, |budget| completion.try_step(usize::MAX, budget))?;
        let reached = completion.view(Reading::Reached, budget)?.automaton;
        let leads = target.meets(&reached, &mut self.terms, budget)?;
        self.outcomes.insert(term, leads);
        budget.hold(self.terms.len() / 4)?;
        Ok(leads)
    }

    /// Splits a class by a context in which its representative has this outcome.
    pub(super) fn split(&mut self, class: Class, context: Cursor, outcome: bool) {
        let (kept, other) =
            (self.nodes.push(Node::Leaf(Some(class))), self.nodes.push(Node::Leaf(None)));
        let (no, yes) = if outcome { (other, kept) } else { (kept, other) };
        self.nodes[std::mem::replace(&mut self.classes[class].leaf, kept)] =
            Node::Test { context, no, yes };
    }
}

impl Classifier for Classes<'_> {
    fn classify(
        &mut self,
        symbol: SymbolId,
        args: &[Class],
        budget: &mut Budget,
    ) -> Result<Class, Limit> {
        budget.spend(4)?;
        let args: SmallVec<[&ClassData; 4]> = args.iter().map(|&arg| &self.classes[arg]).collect();
        let term = self.terms.apply(
            symbol,
            &args.iter().map(|arg| arg.representative).collect::<SmallVec<[_; 4]>>(),
        );
        let mut subsets = SmallVec::new();
        for (nth, automaton) in self.automata.iter_mut().enumerate() {
            subsets.push(automaton.step(
                symbol,
                &args.iter().map(|arg| arg.subsets[nth]).collect::<SmallVec<[_; 4]>>(),
                budget,
            )?);
        }
        let mut outlines = SmallVec::new();
        for depth in 0..self.depth {
            let below =
                args.iter().filter(|_| depth > 0).map(|arg| arg.outlines[depth - 1]).collect();
            let fresh = crate::id::Id::new(self.outlines.len());
            outlines.push(*self.outlines.entry((symbol, below)).or_insert(fresh));
        }
        drop(args);
        let sort = self.sorts.of_result(symbol);
        let family = Family { subsets: subsets.clone(), sort, outline: outlines.last().copied() };
        let mut node =
            *self.roots.entry(family).or_insert_with(|| self.nodes.push(Node::Leaf(None)));
        loop {
            match &self.nodes[node] {
                &Node::Leaf(Some(class)) => return Ok(class),
                Node::Leaf(None) => {
                    let class = self.classes.push(ClassData {
                        representative: term,
                        leaf: node,
                        subsets,
                        outlines,
                    });
                    self.nodes[node] = Node::Leaf(Some(class));
                    return Ok(class);
                }
                &Node::Test { ref context, no, yes } => {
                    budget.spend(context.depth())?;
                    let filled = context.whole_with(term, &mut self.terms);
                    node = if self.leads_to_target(filled, budget)? { yes } else { no };
                }
            }
        }
    }
}
