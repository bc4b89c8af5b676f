//! The rules and the query of a problem, as small trees that a stage can remake.
//!
//! Symbols are numbered as they first occur, and so are the variables of each rule and of the
//! query. `s <-> t` becomes `s -> z, t -> z`, with a new variable.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use crate::id::{Id, IdVec, id};
use crate::term::{self, Head, Relation, SymbolId, TermId, Terms, Trs, VariableId};
use crate::{Budget, Limit};

/// A problem with a deeper term is not taken on, so all that walks a [`Term`] may recurse.
pub(super) const DEEPEST: usize = 200;
/// Nor is one with a larger term.
const LARGEST: usize = 5_000;

id! {
    #[derive(Serialize, Deserialize)]
    #[serde(transparent)]
    pub(crate) Symbol
}

id! {
    /// A variable of one rule, or of the query.
    pub(crate) Variable
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Variable(Variable),
    Apply(Symbol, Vec<Term>),
}

/// `left` rewrites to `right`, or in a conversion, steps in either direction lead there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub left: Term,
    pub right: Term,
    pub is_conversion: bool,
}

/// A conditional rule, whose left side is no variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub left: Term,
    pub right: Term,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct System {
    /// What each symbol stands for. A stage may add constants that stand for none.
    pub origins: IdVec<Symbol, Option<SymbolId>>,
    pub rules: Vec<Rule>,
    pub query: Vec<Condition>,
}

impl Term {
    pub(crate) fn root(&self) -> Option<Symbol> {
        match self {
            Self::Variable(_) => None,
            Self::Apply(symbol, _) => Some(*symbol),
        }
    }

    pub(crate) fn variable(&self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(*variable),
            Self::Apply(..) => None,
        }
    }

    pub(crate) fn args(&self) -> &[Self] {
        match self {
            Self::Variable(_) => &[],
            Self::Apply(_, args) => args,
        }
    }

    /// The subterm at each position, from the root down and from left to right.
    pub(crate) fn subterms(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|term| pending.extend(term.args().iter().rev()))
        })
    }

    /// Each occurrence of a symbol.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.subterms().filter_map(Self::root)
    }

    /// Each occurrence of a variable.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Variable> {
        self.subterms().filter_map(Self::variable)
    }

    /// Replaces the outermost subterms for which `image` gives another.
    pub(crate) fn replace(&self, image: &impl Fn(&Self) -> Option<Self>) -> Self {
        image(self).unwrap_or_else(|| match self {
            Self::Variable(_) => self.clone(),
            Self::Apply(symbol, args) => {
                Self::Apply(*symbol, args.iter().map(|arg| arg.replace(image)).collect())
            }
        })
    }
}

impl Condition {
    pub(crate) fn sides(&self) -> [&Term; 2] {
        [&self.left, &self.right]
    }

    pub(crate) fn replace(&self, image: &impl Fn(&Term) -> Option<Term>) -> Self {
        Self { left: self.left.replace(image), right: self.right.replace(image), ..*self }
    }
}

impl Rule {
    /// The sides of its conditions, and then its own.
    pub(crate) fn sides(&self) -> impl Iterator<Item = &Term> {
        self.conditions.iter().flat_map(Condition::sides).chain([&self.left, &self.right])
    }

    pub(crate) fn replace(&self, image: &impl Fn(&Term) -> Option<Term>) -> Self {
        let conditions = self.conditions.iter().map(|it| it.replace(image)).collect();
        Self { left: self.left.replace(image), right: self.right.replace(image), conditions }
    }

    /// Whether its conditions are oriented, and each variable gets its value from the left side or
    /// from the right side of a condition before it is used.
    pub(crate) fn is_deterministic(&self) -> bool {
        bound_by(&self.conditions, self.left.variables().collect())
            .is_some_and(|bound| self.right.variables().all(|it| bound.contains(&it)))
    }
}

/// The variables that have a value after some conditions, unless one is a conversion or uses a
/// variable that has none yet.
pub(super) fn bound_by(
    conditions: &[Condition],
    mut bound: BTreeSet<Variable>,
) -> Option<BTreeSet<Variable>> {
    for condition in conditions {
        if condition.is_conversion || !condition.left.variables().all(|it| bound.contains(&it)) {
            return None;
        }
        bound.extend(condition.right.variables());
    }
    Some(bound)
}

/// How many values an assignment to the variables of some terms needs.
pub(crate) fn width<'t>(terms: impl IntoIterator<Item = &'t Term>) -> usize {
    terms.into_iter().flat_map(Term::variables).map(|it| it.index() + 1).max().unwrap_or(0)
}

impl System {
    /// The problem, unless one of its terms is too large.
    pub(crate) fn new(
        trs: &Trs,
        query: &[term::Condition],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let sides = trs.rules().flat_map(|(_, rule)| rule.sides(terms));
        for side in sides.chain(query.iter().flat_map(|condition| condition.sides())) {
            if terms.size(side) > LARGEST {
                return Ok(None);
            }
            budget.spend(terms.size(side))?;
        }
        Ok(Reader { terms, symbols: IndexSet::new(), variables: Vec::new() }.system(trs, query))
    }

    /// The same rules, asked whether other conditions can hold.
    pub(crate) fn asking(&self, query: Vec<Condition>) -> Self {
        Self { origins: self.origins.clone(), rules: self.rules.clone(), query }
    }

    pub(crate) fn sides(&self) -> impl Iterator<Item = &Term> {
        self.rules.iter().flat_map(Rule::sides).chain(self.query.iter().flat_map(Condition::sides))
    }

    /// The symbols that still occur, each with its arity.
    pub(crate) fn signature(&self) -> BTreeSet<(Symbol, usize)> {
        let subterms = self.sides().flat_map(Term::subterms);
        subterms.filter_map(|term| Some((term.root()?, term.args().len()))).collect()
    }

    /// The roots of the left sides. The other symbols are constructors.
    pub(super) fn defined(&self) -> BTreeSet<Symbol> {
        self.rules.iter().filter_map(|rule| rule.left.root()).collect()
    }

    /// The rules, with variables that none of them has now.
    pub(super) fn renamed_rules(&self) -> Vec<Rule> {
        let offset = width(self.sides());
        let rename =
            |term: &Term| Some(Term::Variable(Variable::new(term.variable()?.index() + offset)));
        self.rules.iter().map(|rule| rule.replace(&rename)).collect()
    }

    /// The number of positions in all its terms.
    pub(crate) fn size(&self) -> usize {
        self.sides().flat_map(Term::subterms).count()
    }
}

struct Reader<'a> {
    terms: &'a Terms,
    symbols: IndexSet<SymbolId>,
    /// The variables of the present rule. `None` is the one made up for the reduct of a join.
    variables: Vec<Option<VariableId>>,
}

impl Reader<'_> {
    fn system(mut self, trs: &Trs, query: &[term::Condition]) -> Option<System> {
        let mut rules = Vec::new();
        for (_, rule) in trs.rules() {
            let conditions = self.conditions(rule.conditions(self.terms))?;
            let (left, right) = (self.term(rule.left(), 0)?, self.term(rule.right(), 0)?);
            rules.push(Rule { left, right, conditions });
        }
        let query = self.conditions(query)?;
        Some(System { origins: self.symbols.into_iter().map(Some).collect(), rules, query })
    }

    /// Reads the conditions of a rule or of the query, and numbers variables from 0 again.
    fn conditions(&mut self, given: &[term::Condition]) -> Option<Vec<Condition>> {
        self.variables.clear();
        let mut conditions = Vec::new();
        for condition in given {
            let (left, right) = (self.term(condition.left, 0)?, self.term(condition.right, 0)?);
            let mut add = |left, right, is_conversion| {
                conditions.push(Condition { left, right, is_conversion });
            };
            match condition.relation {
                Relation::Oriented => add(left, right, false),
                Relation::SemiEquational => add(left, right, true),
                Relation::Join => {
                    let reduct = Term::Variable(self.fresh(None));
                    add(left, reduct.clone(), false);
                    add(right, reduct, false);
                }
            }
        }
        Some(conditions)
    }

    fn fresh(&mut self, origin: Option<VariableId>) -> Variable {
        self.variables.push(origin);
        Variable::new(self.variables.len() - 1)
    }

    fn term(&mut self, term: TermId, depth: usize) -> Option<Term> {
        match self.terms.head(term) {
            _ if depth > DEEPEST => None,
            Head::Variable(variable) => {
                let known = self.variables.iter().position(|&it| it == Some(variable));
                let known = known.map(Variable::new);
                Some(Term::Variable(known.unwrap_or_else(|| self.fresh(Some(variable)))))
            }
            Head::Symbol(symbol) => {
                let symbol = Symbol::new(self.symbols.insert_full(symbol).0);
                let args = self.terms.args(term).iter().map(|&arg| self.term(arg, depth + 1));
                Some(Term::Apply(symbol, args.collect::<Option<_>>()?))
            }
        }
    }
}
