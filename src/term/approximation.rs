//! The ways in which the user has completion merge states.

use super::condition::ConditionsId;
use super::{Condition, Equation, Relation, TermId, Terms};

/// A member of a set of equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Approximation {
    Equation(Equation),
    Contextual(Contextual),
    /// Two states that were merged by hand, with a term of each. It applies nowhere by itself.
    Merge(Equation),
}

/// Timbuk 3's `[s] => [u = v …]`: wherever sσ is recognised, the states of each uσ and vσ merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Contextual {
    pub context: TermId,
    equations: ConditionsId,
}

impl Contextual {
    /// The context must be no variable, and have every variable of the equations.
    pub(crate) fn new(context: TermId, equations: &[Equation], terms: &mut Terms) -> Option<Self> {
        let sides = equations.iter().flat_map(|it| [it.left, it.right]);
        let is_bound =
            terms.variables([context]) == terms.variables([context].into_iter().chain(sides));
        let relation = Relation::SemiEquational;
        let all = Vec::from_iter(equations.iter().map(|&Equation { left, right }| Condition {
            left,
            relation,
            right,
        }));
        (is_bound && terms.symbol(context).is_some() && !all.is_empty())
            .then(|| Self { context, equations: terms.intern_conditions(&all) })
    }

    pub(crate) fn equations(self, terms: &Terms) -> impl Iterator<Item = Equation> {
        terms
            .conditions(self.equations)
            .iter()
            .map(|it| Equation { left: it.left, right: it.right })
    }
}

impl Approximation {
    pub(crate) fn as_equation(self) -> Option<Equation> {
        if let Self::Equation(equation) = self { Some(equation) } else { None }
    }

    pub(crate) fn is_merge(self) -> bool {
        matches!(self, Self::Merge(_))
    }

    /// All its terms: the context if there is one, and then the sides in pairs.
    pub(crate) fn terms(self, terms: &Terms) -> Vec<TermId> {
        match self {
            Self::Equation(it) | Self::Merge(it) => vec![it.left, it.right],
            Self::Contextual(it) => {
                let sides = it.equations(terms).flat_map(|it| [it.left, it.right]);
                [it.context].into_iter().chain(sides).collect()
            }
        }
    }
}

impl From<Equation> for Approximation {
    fn from(equation: Equation) -> Self {
        Self::Equation(equation)
    }
}
