//! The product as the paper would list it: pairs ⟨q,p⟩, and transitions of five sorts.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::names::Names;
use crate::completion::{
    Delta, DeltaOrigin, Epsilon, EpsilonOrigin, IrrState, Left, Mark, State, StateKind, States,
};
use crate::id::{Id, id};
use crate::report::text::{Line, Tag, line_of};
use crate::term::SymbolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Initial,
    Normalisation,
    Rewrite,
    Supplementary,
    Equation,
}

impl Sort {
    pub(crate) const ALL: [Self; 5] =
        [Self::Initial, Self::Normalisation, Self::Rewrite, Self::Supplementary, Self::Equation];

    pub(crate) fn name(self) -> &'static str {
        ["initial", "normalisation", "R", "supplementary", "E"][self as usize]
    }
}

/// A transition as the engine stores it: one that reads a symbol, or an ε-transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stored {
    Delta(Delta),
    Epsilon(Epsilon),
    /// One of those that a factored transition stands for.
    Instance(Delta, Choice),
}

id! {
    /// A choice of one state for each argument, with the last argument moving fastest.
    pub(crate) Choice
}

/// A pair ⟨q,p⟩, and the state that shows what it accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub q: Left,
    pub p: IrrState,
    pub state: State,
}

impl Names<'_> {
    /// Every pair ⟨q,p⟩, oldest first.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry> {
        self.completion.product().states().flat_map(|state| self.entries_of(state))
    }

    /// The pairs of one state: its own, and with split values, one for each p of those.
    #[inline]
    pub(crate) fn entries_of(&self, state: State) -> SmallVec<[Entry; 2]> {
        let (product, mut entries) = (self.completion.product(), SmallVec::new());
        let (class, entry) =
            (product.find(state), |of| Entry { q: product.q(state), p: product.p(of), state: of });
        if self.is_standard() || product.is_pair(class) {
            entries.push(entry(state));
        }
        if self.is_split() && !self.is_standard() && product.kind(state) == StateKind::Running {
            match product.only_value(class) {
                Some(value) => entries.push(entry(value)),
                None => {
                    let (values, mut seen) = (product.values(class), FxHashSet::default());
                    entries.extend(values.into_iter().map(entry).filter(|it| seen.insert(it.p)));
                }
            }
        }
        entries
    }

    pub(crate) fn is_reducible(&self, entry: &Entry) -> bool {
        entry.p == IrrState::reducible() && !self.is_standard()
    }

    /// The transitions made between two marks, but for those that only tie the store together.
    pub(crate) fn transitions(
        &self,
        from: Option<Mark>,
        to: Mark,
    ) -> impl Iterator<Item = (Stored, Sort)> {
        let (first_delta, first_epsilon) =
            from.map_or((0, 0), |mark| (mark.deltas.index(), mark.epsilons.index()));
        let deltas = (first_delta..to.deltas.index()).map(|index| Stored::Delta(Delta::new(index)));
        let epsilons =
            (first_epsilon..to.epsilons.index()).map(|index| Stored::Epsilon(Epsilon::new(index)));
        deltas.chain(epsilons).filter_map(|stored| Some((stored, self.sort(stored)?)))
    }

    /// How many of those there are of each sort.
    pub(crate) fn count_sorts(&self, from: Mark, to: Mark) -> [usize; Sort::ALL.len()] {
        let mut counts = [0; Sort::ALL.len()];
        let mut count =
            |sort: Option<Sort>| sort.into_iter().for_each(|it| counts[it as usize] += 1);
        for index in from.deltas.index()..to.deltas.index() {
            count(self.sort(Stored::Delta(Delta::new(index))));
        }
        for index in from.epsilons.index()..to.epsilons.index() {
            count(self.sort(Stored::Epsilon(Epsilon::new(index))));
        }
        counts
    }

    /// The sort of a stored transition, or `None` if the paper would not list it.
    #[inline(always)]
    pub(crate) fn sort(&self, stored: Stored) -> Option<Sort> {
        let product = self.completion.product();
        match stored {
            Stored::Delta(delta) => {
                let data = &product[delta];
                // An instance is one or the other, even if a merge repeated it before it was looked at.
                let is_value_or_call = || {
                    data.is_call()
                        || product.kind(data.target) == StateKind::Value
                        || matches!(data.origin(), DeltaOrigin::Supplementary(_))
                };
                let waits = || {
                    product.args(delta).iter().any(|&arg| product.is_reducible(product.find(arg)))
                };
                // With split values the start automaton stands beside the values that it unfolds to.
                if data.is_superseded() || !(self.is_split() || is_value_or_call() || waits()) {
                    return None;
                }
                Some(self.sort_by_origin(delta))
            }
            Stored::Instance(..) => Some(Sort::Supplementary),
            Stored::Epsilon(epsilon) => match product.epsilon(epsilon).origin {
                EpsilonOrigin::Rule(_) => Some(Sort::Rewrite),
                EpsilonOrigin::Supplementary(_) | EpsilonOrigin::Built { .. } => {
                    Some(Sort::Supplementary)
                }
                EpsilonOrigin::Equation(_) => Some(Sort::Equation),
                EpsilonOrigin::Member => (product.kind(product.epsilon(epsilon).target)
                    == StateKind::Pool)
                    .then_some(Sort::Supplementary),
            },
        }
    }

    #[inline]
    pub(super) fn sort_by_origin(&self, delta: Delta) -> Sort {
        match self.completion.product()[delta].origin() {
            _ if self.completion.product().is_initial(delta) => Sort::Initial,
            DeltaOrigin::Initial => Sort::Initial,
            DeltaOrigin::Normalisation(_) | DeltaOrigin::Equation(_) | DeltaOrigin::AnyTerm(_) => {
                Sort::Normalisation
            }
            DeltaOrigin::Supplementary(_) => Sort::Supplementary,
        }
    }

    pub(crate) fn symbol(&self, stored: Stored) -> Option<SymbolId> {
        match stored {
            Stored::Delta(delta) | Stored::Instance(delta, _) => {
                Some(self.completion.product()[delta].symbol())
            }
            Stored::Epsilon(_) => None,
        }
    }

    /// Whether a state waits its turn under split values, and so may have values that no state names.
    pub(super) fn is_held(&self, state: State) -> bool {
        let product = self.completion.product();
        self.is_split()
            && product.policy().takes_turns()
            && product.kind(state) == StateKind::Running
            && !product.is_awake(product.find(state))
    }

    /// The pairs ⟨q,p⟩ that each argument of a transition stands for.
    pub(super) fn choices(&self, delta: Delta) -> Vec<States> {
        let product = self.completion.product();
        let pairs = |&arg: &State| {
            let own = (product.is_pair(product.find(arg)) || self.is_held(arg)).then_some(arg);
            let values =
                (product.kind(arg) != StateKind::Value).then(|| self.completion.values_of(arg));
            own.into_iter().chain(values.into_iter().flatten()).collect()
        };
        product.args(delta).iter().map(pairs).collect()
    }

    /// Whether a transition came after a mark.
    pub(crate) fn is_since(&self, stored: Stored, mark: Mark) -> bool {
        match stored {
            Stored::Delta(delta) => mark.deltas <= delta,
            Stored::Epsilon(epsilon) => mark.epsilons <= epsilon,
            Stored::Instance(delta, _) => {
                mark.deltas <= delta || self.ends(stored).0.iter().any(|&arg| mark.states <= arg)
            }
        }
    }

    /// The step that made a transition.
    pub(crate) fn step_of(&self, stored: Stored) -> usize {
        self.completion.step_of(|&mark| self.is_since(stored, mark))
    }

    /// The states that a transition reads, and the one that it leads to.
    pub(crate) fn ends(&self, stored: Stored) -> (States, State) {
        let product = self.completion.product();
        match stored {
            Stored::Delta(delta) => (product.args(delta).into(), product[delta].target),
            Stored::Instance(delta, choice) => {
                let (mut rest, mut args) = (choice.index(), States::new());
                for states in self.choices(delta).into_iter().rev() {
                    args.insert(0, states[rest % states.len()]);
                    rest /= states.len();
                }
                (args, product[delta].target)
            }
            Stored::Epsilon(epsilon) => (
                States::from_elem(product.epsilon(epsilon).source, 1),
                product.epsilon(epsilon).target,
            ),
        }
    }

    /// The target of a transition. A split value that enters q makes the pair ⟨q,p⟩ with its own p.
    pub(crate) fn target(&self, stored: Stored) -> Line {
        let (product, (sources, target)) = (self.completion.product(), self.ends(stored));
        match stored {
            Stored::Epsilon(_)
                if product.kind(sources[0]) == StateKind::Value
                    && product.kind(target) == StateKind::Running =>
            {
                self.pair(product.q(target), product.p(sources[0]))
            }
            _ => self.state(target),
        }
    }

    pub(crate) fn transition(&self, stored: Stored) -> Line {
        self.transition_with(stored, |state| self.state(state), self.target(stored))
    }

    /// A transition, with another way to name its states.
    pub(crate) fn transition_with(
        &self,
        stored: Stored,
        name: impl Fn(State) -> Line,
        target: Line,
    ) -> Line {
        let sources = Line::join(self.ends(stored).0.into_iter().map(name), ",");
        match stored {
            Stored::Delta(delta) | Stored::Instance(delta, _) => {
                line_of![self.applied(delta, sources), " → ", target]
            }
            Stored::Epsilon(_) => line_of![
                sources,
                if self.sort(stored) == Some(Sort::Equation) { " ↔ " } else { " → " },
                target
            ],
        }
    }

    /// The left side of a transition, such as `f(⟨q1,p1⟩,⟨q2,p2⟩)`.
    pub(crate) fn configuration(&self, delta: Delta) -> Line {
        let args = self.completion.product().args(delta).iter().map(|&arg| self.state(arg));
        self.applied(delta, Line::join(args, ","))
    }

    /// The symbol of a transition, with these arguments if it has any.
    fn applied(&self, delta: Delta, args: Line) -> Line {
        let product = self.completion.product();
        let symbol = Tag::Term.of(self.printer.symbol(product[delta].symbol()));
        if product.args(delta).is_empty() { symbol } else { line_of![symbol, "(", args, ")"] }
    }

    /// A transition after the name of its sort.
    pub(crate) fn sorted_transition(&self, stored: Stored, sort: Sort) -> Line {
        let equation = match stored {
            Stored::Epsilon(epsilon) => match self.completion.product().epsilon(epsilon).origin {
                EpsilonOrigin::Equation(equation) => {
                    format!("   merged by {}", self.engine.equations[equation].0)
                }
                _ => String::new(),
            },
            Stored::Delta(_) | Stored::Instance(..) => String::new(),
        };
        line_of![
            Tag::Faint.of(format!("{:<14}", sort.name())),
            self.transition(stored),
            Tag::Faint.of(equation)
        ]
    }
}
