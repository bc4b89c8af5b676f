//! From expressions to an automaton. Named expressions share it, so they can be recursive.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Expression, ListSymbols, Operation, Reference, Tie};
use crate::automaton::{Automaton, StateId};
use crate::kernel::{Constrained, Constraint, Question};
use crate::syntax::{Span, SyntaxError};
use crate::term::{Signature, SymbolId, Trs};
use crate::{Budget, Limit};

/// The state for each reference, and whether its definition is still being built.
pub(crate) type Meanings = FxHashMap<Reference, (StateId, bool)>;

#[derive(Clone, Copy)]
enum Value {
    Terms(StateId),
    /// Sequences of elements: `head` accepts each of them in front of a list of `tail`.
    Sequences {
        list: ListSymbols,
        head: StateId,
        tail: StateId,
    },
}

pub(crate) struct Builder<'a> {
    pub automaton: Automaton,
    signature: &'a Signature,
    /// What `_` ranges over.
    symbols: &'a [SymbolId],
    any: Option<StateId>,
    applied: FxHashMap<(SymbolId, SmallVec<[StateId; 4]>), StateId>,
    /// What makes the language no regular one, if anything does.
    constraints: Vec<(StateId, Constraint)>,
    /// The states of the variables whose scope is open.
    tied: FxHashMap<Tie, StateId>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(signature: &'a Signature, symbols: &'a [SymbolId]) -> Self {
        Self {
            automaton: Automaton::default(),
            signature,
            symbols,
            any: None,
            applied: FxHashMap::default(),
            constraints: Vec::new(),
            tied: FxHashMap::default(),
        }
    }

    /// A state for the language of an automaton.
    pub(crate) fn embed(
        &mut self,
        automaton: &Automaton,
        budget: &mut Budget,
    ) -> Result<StateId, Limit> {
        let finals = self.automaton.embed(automaton, budget)?;
        Ok(if let [only] = finals[..] { only } else { self.union(&finals) })
    }

    /// A state that a constraint defines.
    pub(crate) fn constrain(&mut self, constraint: Constraint) -> StateId {
        let state = self.automaton.add_state();
        self.constraints.push((state, constraint));
        state
    }

    /// The language of a state as a question, in which the normal forms are those of `trs`.
    pub(crate) fn into_question(
        self,
        root: StateId,
        trs: Arc<Trs>,
        budget: &mut Budget,
    ) -> Result<Question, Limit> {
        if self.constraints.is_empty() {
            return self.finish(root, budget).map(Question::from);
        }
        let Self { automaton, constraints, .. } = self;
        Question::new(Constrained { automaton, constraints, root, trs }, budget)
    }

    pub(crate) fn intersection(
        &mut self,
        left: StateId,
        right: StateId,
        budget: &mut Budget,
    ) -> Result<StateId, Limit> {
        if !self.constraints.is_empty() {
            return Ok(self.constrain(Constraint::Intersection(left, right)));
        }
        let (left, right) = (self.language(left, budget)?, self.language(right, budget)?);
        self.embed(&left.intersection(&right, budget)?, budget)
    }

    fn difference(
        &mut self,
        left: StateId,
        right: StateId,
        budget: &mut Budget,
    ) -> Result<StateId, Limit> {
        if !self.constraints.is_empty() {
            return Ok(self.constrain(Constraint::Difference(left, right)));
        }
        let (left, right) = (self.language(left, budget)?, self.language(right, budget)?);
        self.embed(&left.difference(&right, budget)?, budget)
    }

    /// The language of a state. Each alternative of a union stays a final state of its own, so
    /// that completion does not pool their results.
    pub(crate) fn finish(self, root: StateId, budget: &mut Budget) -> Result<Automaton, Limit> {
        let (incoming, sources) =
            (self.automaton.incoming(budget)?, self.automaton.predecessors(budget)?);
        let (mut finals, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(state) = pending.pop() {
            match incoming.of(state) {
                _ if !seen.insert(state) => {}
                [] => pending.extend(sources.of(state)),
                _ => finals.push(state),
            }
        }
        self.automaton.with_finals(finals).trim(budget)
    }

    fn language(&self, state: StateId, budget: &mut Budget) -> Result<Automaton, Limit> {
        self.automaton.clone().with_finals([state]).trim(budget)
    }

    /// A state for an expression, all of whose references have a meaning.
    pub(crate) fn build(
        &mut self,
        expression: &Expression,
        meanings: &Meanings,
        budget: &mut Budget,
    ) -> Result<Result<StateId, SyntaxError>, Limit> {
        // Each value, with whether it depends on an unfinished definition.
        let mut stack: Vec<(Value, bool)> = Vec::new();
        for (operation, span) in &expression.operations {
            budget.tick()?;
            budget.hold(self.automaton.size())?;
            let operands = stack.split_off(stack.len() - operation.operands());
            let mut unfinished = operands.iter().any(|&(_, unfinished)| unfinished);
            let operands: SmallVec<[_; 4]> = operands.into_iter().map(|(value, _)| value).collect();
            let value = match (operation, &operands[..]) {
                (Operation::Refer(reference), _) => {
                    unfinished = meanings[reference].1;
                    Value::Terms(meanings[reference].0)
                }
                (Operation::Intersection, &[Value::Terms(left), Value::Terms(right)])
                    if !unfinished =>
                {
                    Value::Terms(self.intersection(left, right, budget)?)
                }
                (Operation::Difference, &[Value::Terms(left), Value::Terms(right)])
                    if !unfinished =>
                {
                    Value::Terms(self.difference(left, right, budget)?)
                }
                (Operation::Intersection | Operation::Difference, _) => {
                    return Ok(Err(misplaced(span, unfinished)));
                }
                _ => self.combine(operation, &operands),
            };
            stack.push((value, unfinished));
        }
        Ok(Ok(stack[0].0.state()))
    }

    fn combine(&mut self, operation: &Operation, operands: &[Value]) -> Value {
        let states: SmallVec<[_; 4]> = operands.iter().map(|value| value.state()).collect();
        let list_of = |value: &Value| {
            if let Value::Sequences { list, .. } = *value { Some(list) } else { None }
        };
        match *operation {
            Operation::Apply(symbol, _) => Value::Terms(self.apply(symbol, states)),
            Operation::Any | Operation::Variable(_) => Value::Terms(self.any()),
            Operation::Tied(tie) => {
                Value::Terms(self.tied.get(&tie).copied().unwrap_or_else(|| {
                    let any = self.any();
                    let state = self.constrain(Constraint::Variable { any });
                    self.tied.insert(tie, state);
                    state
                }))
            }
            Operation::Scope(ref ties) => {
                let variables = ties.iter().filter_map(|tie| self.tied.remove(tie)).collect();
                let head = self.constrain(Constraint::Scope { inner: states[0], variables });
                match operands[0] {
                    Value::Terms(_) => Value::Terms(head),
                    Value::Sequences { list, tail, .. } => Value::Sequences { list, head, tail },
                }
            }
            Operation::Repeat { symbol, at_least_once } => {
                let all = self.union(&states);
                self.automaton.add_transition(symbol, &[all], all);
                Value::Terms(if at_least_once {
                    self.apply(symbol, SmallVec::from_elem(all, 1))
                } else {
                    all
                })
            }
            Operation::List(list) => {
                let (head, tail) = self.sequences(operands[0], list);
                self.automaton.add_transition(list.nil, &[], tail);
                Value::Terms(head)
            }
            Operation::Concatenate(list) => {
                let ((head, middle), (next, tail)) =
                    (self.sequences(operands[0], list), self.sequences(operands[1], list));
                self.automaton.add_epsilon(next, middle);
                Value::Sequences { list, head, tail }
            }
            Operation::Quantify { list, optional, repeated } => {
                let ((inner_head, inner_tail), tail) =
                    (self.sequences(operands[0], list), self.automaton.add_state());
                self.automaton.add_epsilon(tail, inner_tail);
                if repeated {
                    self.automaton.add_epsilon(inner_head, inner_tail);
                }
                let head = match (optional, repeated) {
                    (true, true) => inner_tail,
                    (true, false) => self.union(&[inner_head, tail]),
                    (false, _) => inner_head,
                };
                Value::Sequences { list, head, tail }
            }
            _ => match operands.iter().find_map(list_of) {
                None => Value::Terms(self.union(&states)),
                Some(list) => {
                    let (left, right, tail) = (
                        self.sequences(operands[0], list),
                        self.sequences(operands[1], list),
                        self.automaton.add_state(),
                    );
                    [left.1, right.1]
                        .into_iter()
                        .for_each(|inner| self.automaton.add_epsilon(tail, inner));
                    Value::Sequences { list, head: self.union(&[left.0, right.0]), tail }
                }
            },
        }
    }

    fn any(&mut self) -> StateId {
        *self.any.get_or_insert_with(|| self.automaton.add_any(self.signature, self.symbols))
    }

    fn apply(&mut self, symbol: SymbolId, args: SmallVec<[StateId; 4]>) -> StateId {
        *self
            .applied
            .entry((symbol, args))
            .or_insert_with_key(|(_, args)| self.automaton.add_term(symbol, args))
    }

    fn union(&mut self, states: &[StateId]) -> StateId {
        let union = self.automaton.add_state();
        states.iter().for_each(|&state| self.automaton.add_epsilon(state, union));
        union
    }

    /// The head and tail of a value as sequences. A term is a sequence of one element.
    fn sequences(&mut self, value: Value, list: ListSymbols) -> (StateId, StateId) {
        match value {
            Value::Sequences { head, tail, .. } => (head, tail),
            Value::Terms(element) => {
                let tail = self.automaton.add_state();
                (self.automaton.add_term(list.cons, &[element, tail]), tail)
            }
        }
    }
}

impl Value {
    fn state(self) -> StateId {
        match self {
            Self::Terms(state) | Self::Sequences { head: state, .. } => state,
        }
    }
}

impl Operation {
    pub(super) fn operands(&self) -> usize {
        match *self {
            Self::Apply(_, arity) => arity,
            Self::Any | Self::Variable(_) | Self::Tied(_) | Self::Empty | Self::Refer(_) => 0,
            Self::Repeat { .. } | Self::List(_) | Self::Quantify { .. } | Self::Scope(_) => 1,
            Self::Union | Self::Intersection | Self::Difference | Self::Concatenate(_) => 2,
        }
    }
}

fn misplaced(span: &Span, is_recursive: bool) -> SyntaxError {
    let (message, help) = match is_recursive {
        true => (
            "a definition cannot refer to itself under `&` or `\\`",
            "name the recursive part with its own `let`",
        ),
        false => (
            "`&` and `\\` take terms, and this is a sequence of elements",
            "put them between whole lists, as in `[a*] & [_;_]`",
        ),
    };
    SyntaxError::new(span.clone(), message).with_help(help)
}
