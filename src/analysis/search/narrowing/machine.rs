//! Depth-first narrowing, with a bound on the size of the start term that grows pass by pass.

use rustc_hash::FxHashMap;

use super::graph::{Args, Fit, Graph, Mark, Node, NodeId};
use super::holes::{Ways, ways};
use super::program::{Program, compile};
use crate::analysis::search::task::Task;
use crate::automaton::{Automaton, StateId, TransitionId};
use crate::id::{IdVec, id};
use crate::kernel::Question;
use crate::term::{SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// One branch may take this many steps, and as many again for each symbol of the start term.
/// A longer one is taken for a loop.
const FUEL: u64 = 4_000;

id! {
    FrameId
}

/// A start term whose lazy evaluation ends in the question, after so many steps.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub start: TermId,
    pub steps: u64,
}

/// What is left to do on a branch.
#[derive(Clone, Copy)]
enum Frame {
    /// Find the root symbol of a node, by its rules from this one on. If an earlier rule applied
    /// on another branch, the node is a redex, and one of these must apply too.
    Root {
        node: NodeId,
        rule: usize,
        is_redex: bool,
    },
    /// The root of the result is known: drop the branch unless the question allows it.
    Filter,
    /// Evaluate all of a node, but for its holes.
    Whole(NodeId),
    Test,
}

/// How far a branch has come. Frames are never changed, so this is all it takes to return here.
#[derive(Clone, Copy, Default)]
struct Branch {
    top: Option<FrameId>,
    /// The least size of the start term, plus the times that a later rule was preferred.
    size: usize,
    steps: u64,
}

struct Choice {
    branch: Branch,
    graph: Mark,
    frames: usize,
    fillings: usize,
    /// The hole and the next of its transitions to try. Without one, the branch just goes on.
    hole: Option<(NodeId, StateId, usize)>,
}

pub(super) struct Machine<'a> {
    start: &'a Automaton,
    question: &'a Question,
    program: Program,
    /// The ways to fill a hole of each state. The last entry is for the start terms as a whole.
    ways: IdVec<StateId, Ways>,
    /// The symbols that a term of the question can have at its root.
    roots: IdVec<SymbolId, bool>,
    graph: Graph,
    root: NodeId,
    frames: IdVec<FrameId, (Frame, Option<FrameId>)>,
    branch: Option<Branch>,
    choices: Vec<Choice>,
    /// What each hole was filled with, outermost first.
    fillings: Vec<(NodeId, SymbolId, Args, TransitionId)>,
    pass: Pass,
}

/// One depth-first search.
#[derive(Clone, Copy, Default)]
struct Pass {
    bound: usize,
    /// The bound of the pass before, whose candidates need not be given again.
    done: Option<usize>,
    /// Whether the bound has cut a branch, so that a further pass may find more.
    is_cut: bool,
    work: u64,
    earlier_work: u64,
}

impl<'a> Machine<'a> {
    pub(super) fn new(
        task: Task<'a>,
        start: &'a Automaton,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let program = compile(task.problem.trs(), terms, budget)?;
        let ways = ways(start, &program, terms, budget)?;
        let mut roots = IdVec::default();
        let wanted = task.question.upper().without_epsilons(budget)?;
        for transition in wanted.transitions().iter().filter(|t| wanted.is_final(t.target)) {
            *roots.entry(transition.symbol) = true;
        }
        let mut graph = Graph::default();
        let whole = ways.ids().next_back().expect("the start terms as a whole have an entry");
        let root = graph.add(Node::Hole(whole));
        let bound = ways[whole].smallest.map_or(0, |term| terms.size(term));
        let (frames, choices, fillings) = Default::default();
        let mut machine = Self {
            start,
            question: task.question,
            program,
            ways,
            roots,
            graph,
            root,
            frames,
            branch: None,
            choices,
            fillings,
            pass: Pass { bound, ..Pass::default() },
        };
        let mut branch = Branch { size: bound, ..Branch::default() };
        for frame in [Frame::Test, Frame::Whole(root), Frame::Filter, Frame::root(root)] {
            machine.push(&mut branch, frame);
        }
        // This choice is never taken off: each pass begins at it.
        machine.choose(branch, None);
        machine.branch = Some(branch);
        Ok(machine)
    }

    /// The size up to which all start terms have been narrowed.
    pub(super) fn size_done(&self) -> Option<usize> {
        self.pass.done
    }

    /// The next candidate, unless there are no more. A limit loses nothing.
    pub(super) fn next(
        &mut self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Candidate>, Limit> {
        loop {
            budget.tick()?;
            self.pass.work += 1;
            let Some(mut branch) = self.branch else {
                if self.choices.len() == 1 && !self.pass.deepen() {
                    return Ok(None);
                }
                self.backtrack();
                continue;
            };
            let Some((frame, below)) = branch.top.map(|top| self.frames[top]) else {
                self.branch = None;
                continue;
            };
            (branch.top, branch.steps) = (below, branch.steps + 1);
            if branch.steps > FUEL * (1 + self.pass.bound as u64) {
                self.branch = None;
                continue;
            }
            self.branch = match frame {
                Frame::Root { node, rule, is_redex } => {
                    self.find_root(branch, node, rule, is_redex)
                }
                Frame::Filter => match self.graph.follow(self.root).1 {
                    Node::Head(symbol, _) if self.roots.get(symbol) != Some(&true) => None,
                    _ => Some(branch),
                },
                Frame::Whole(node) => Some(self.evaluate(branch, node)),
                Frame::Test => {
                    let (result, hole) = self.result(terms, budget)?;
                    if self.question.holds(result, terms, budget)? {
                        self.branch = None;
                        if self.pass.done.is_none_or(|done| branch.size > done) {
                            return Ok(Some(Candidate {
                                start: self.start_term(terms),
                                steps: branch.steps,
                            }));
                        }
                        continue;
                    }
                    // A larger term in a hole of the result may do.
                    hole.map(|hole| {
                        [Frame::Test, Frame::root(hole)]
                            .into_iter()
                            .for_each(|frame| self.push(&mut branch, frame));
                        branch
                    })
                }
            };
        }
    }

    fn push(&mut self, branch: &mut Branch, frame: Frame) {
        branch.top = Some(self.frames.push((frame, branch.top)));
    }

    fn find_root(
        &mut self,
        mut branch: Branch,
        node: NodeId,
        first: usize,
        is_redex: bool,
    ) -> Option<Branch> {
        let (node, symbol, args) = match self.graph.follow(node) {
            (node, Node::Call(symbol, args)) => (node, symbol, args),
            (hole, Node::Hole(state)) => {
                self.push(&mut branch, Frame::root(hole));
                self.choose(branch, Some((hole, state, 0)));
                return None;
            }
            (_, Node::Head(..) | Node::Link(_)) => return Some(branch),
        };
        for rule in first..self.program[symbol].len() {
            match self.graph.fit(&self.program[symbol][rule], args) {
                Fit::Clashes => continue,
                Fit::Needs(argument) => {
                    self.push(&mut branch, Frame::Root { node, rule, is_redex });
                    self.push(&mut branch, Frame::root(argument));
                }
                Fit::Matches => {
                    if self.program[symbol][rule].has_rival {
                        let mut other = Branch { size: branch.size + 1, ..branch };
                        self.push(&mut other, Frame::Root { node, rule: rule + 1, is_redex: true });
                        self.choose(other, None);
                    }
                    let program = &self.program;
                    self.graph
                        .contract(node, &program[symbol][rule], |f, args| fresh(program, f, args));
                    self.push(&mut branch, Frame::root(node));
                }
            }
            return Some(branch);
        }
        self.graph.overwrite(node, Node::Head(symbol, args));
        (!is_redex).then_some(branch)
    }

    fn evaluate(&mut self, mut branch: Branch, node: NodeId) -> Branch {
        match self.graph.follow(node).1 {
            Node::Hole(state) if !self.ways[state].has_calls => {}
            Node::Head(_, args) => {
                for at in (0..self.graph.args(args).len()).rev() {
                    self.push(&mut branch, Frame::Whole(self.graph.args(args)[at]));
                }
            }
            Node::Hole(_) | Node::Call(..) | Node::Link(_) => {
                self.push(&mut branch, Frame::Whole(node));
                self.push(&mut branch, Frame::root(node));
            }
        }
        branch
    }

    fn choose(&mut self, branch: Branch, hole: Option<(NodeId, StateId, usize)>) {
        let (frames, fillings) = (self.frames.len(), self.fillings.len());
        self.choices.push(Choice { branch, graph: self.graph.mark(), frames, fillings, hole });
    }

    /// Returns to the last choice, and takes its next way if that is within the bound.
    fn backtrack(&mut self) {
        let is_first = self.choices.len() == 1;
        let Some(choice) = self.choices.last_mut() else { return };
        self.graph.restore(choice.graph);
        self.frames.truncate(choice.frames);
        self.fillings.truncate(choice.fillings);
        let mut branch = choice.branch;
        let Some((hole, state, next)) = &mut choice.hole else {
            self.choices.truncate(self.choices.len() - usize::from(!is_first));
            self.branch = self.pass.allows(branch.size).then_some(branch);
            return;
        };
        let way = self.ways[*state].transitions.get(*next);
        let Some(&(extra, id)) = way.filter(|(extra, _)| self.pass.allows(branch.size + extra))
        else {
            self.choices.pop();
            return;
        };
        *next += 1;
        branch.size += extra;
        let transition = &self.start.transitions[id];
        let holes =
            Vec::from_iter(transition.args.iter().map(|&arg| self.graph.add(Node::Hole(arg))));
        let args = self.graph.store(holes);
        self.graph.overwrite(*hole, fresh(&self.program, transition.symbol, args));
        self.fillings.push((*hole, transition.symbol, args, id));
        self.branch = Some(branch);
    }

    /// The result with a smallest term in each hole, and the first of those holes.
    fn result(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(TermId, Option<NodeId>), Limit> {
        let (mut built, mut first_hole) = (FxHashMap::default(), None);
        let mut pending = vec![self.root];
        while let Some(&id) = pending.last() {
            budget.tick()?;
            let term = match self.graph.follow(id) {
                (_, Node::Head(symbol, args) | Node::Call(symbol, args)) => {
                    let args = self.graph.args(args);
                    if let Some(&missing) = args.iter().find(|arg| !built.contains_key(*arg)) {
                        pending.push(missing);
                        continue;
                    }
                    terms.apply(symbol, &Vec::from_iter(args.iter().map(|arg| built[arg])))
                }
                (hole, Node::Hole(state)) => {
                    first_hole.get_or_insert(hole);
                    self.smallest(state)
                }
                (_, Node::Link(_)) => unreachable!("`follow` goes past every link"),
            };
            built.insert(id, term);
            pending.pop();
        }
        Ok((built[&self.root], first_hole))
    }

    /// The start term of this branch, with a smallest term in each hole that is left.
    fn start_term(&self, terms: &mut Terms) -> TermId {
        let mut built = FxHashMap::default();
        for &(hole, symbol, args, transition) in self.fillings.iter().rev() {
            let below = self.graph.args(args).iter().zip(&self.start.transitions[transition].args);
            let args = below.map(|(arg, &state)| {
                built.get(arg).copied().unwrap_or_else(|| self.smallest(state))
            });
            let term = terms.apply(symbol, &Vec::from_iter(args));
            built.insert(hole, term);
        }
        built[&self.root]
    }

    fn smallest(&self, state: StateId) -> TermId {
        self.ways[state].smallest.expect("each state of a trimmed automaton has a term")
    }
}

impl Frame {
    fn root(node: NodeId) -> Self {
        Self::Root { node, rule: 0, is_redex: false }
    }
}

impl Pass {
    fn allows(&mut self, size: usize) -> bool {
        self.is_cut |= size > self.bound;
        size <= self.bound
    }

    /// Raises the bound for the next pass, and says whether that can find anything new.
    fn deepen(&mut self) -> bool {
        if self.is_cut {
            // Where the terms are few for their size, as numbers are, the bound grows faster.
            let last = self.done.map_or(1, |done| self.bound - done);
            let rise =
                if 2 * self.work < 3 * self.earlier_work { last + 1 } else { last.div_ceil(2) };
            let (bound, done) = (self.bound + rise, Some(self.bound));
            *self = Self { bound, done, is_cut: false, work: 0, earlier_work: self.work };
            return true;
        }
        false
    }
}

/// A node whose root is known at once if no rule defines it.
fn fresh(program: &Program, symbol: SymbolId, args: Args) -> Node {
    match program.get(symbol) {
        Some(clauses) if !clauses.is_empty() => Node::Call(symbol, args),
        _ => Node::Head(symbol, args),
    }
}
