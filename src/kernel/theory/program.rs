//! A rewrite system as a functional program: what each symbol is, and what is asked.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::classes::{Classifier, ENDLESS, hulls};
use super::equality::Equalities;
use super::linear::Linear;
use super::sorts::{Sort, Sorts};
use super::statement::{Atom, Literal, Statement};
use super::totality::descend;
use super::unfit::{Stop, Unfit};
use crate::automaton::{Automaton, StateId};
use crate::components::components;
use crate::id::{Id, IdVec};
use crate::kernel::induction::Patterns;
use crate::kernel::strategy::{Rewriting, needs_values};
use crate::term::arithmetic::{Arithmetic, Numerals, Operation};
use crate::term::{Fold, Rule, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// No side of a rule or of a lemma has more symbols.
pub(super) const LARGEST: usize = 1_000;

/// A rule. Where `value` is given, that variable stands for no exception, though its place is wide.
#[derive(Clone)]
pub(crate) struct Clause {
    pub left: TermId,
    pub right: TermId,
    pub value: Option<TermId>,
}

#[derive(Default)]
pub(crate) struct Definition {
    pub clauses: Vec<Clause>,
    /// The functions that call it. A start term counts as none of them.
    pub callers: BTreeSet<Option<SymbolId>>,
    /// Functions that call each other have one group, which comes after those of their other callees.
    pub group: usize,
    pub is_recursive: bool,
    /// Whether each of its calls returns, or raises.
    pub is_total: bool,
    /// Whether it is a constant with several rules, such as an unknown value, or else calls one. Two such
    /// calls may differ.
    pub is_choice: bool,
    pub has_choice: bool,
}

/// A start term, a value that it is not to have, and what is known of their variables.
pub(crate) struct Ask {
    pub start: TermId,
    pub end: TermId,
    pub bounds: Vec<Literal>,
    /// The variables of both, each with its state.
    states: [Vec<(TermId, StateId)>; 2],
}

pub(crate) struct Program {
    /// The arena of the rules, the questions and the lemmas.
    pub terms: Terms,
    pub trs: Trs,
    pub sorts: Sorts,
    pub definitions: IndexMap<SymbolId, Definition, FxBuildHasher>,
    pub arithmetic: Option<Arithmetic>,
    /// The sort of integers, and that of their digits.
    pub integers: Option<[Sort; 2]>,
    equalities: Option<Equalities>,
    pub asks: Vec<Ask>,
    pub classifier: Classifier,
}

impl Program {
    /// There is none unless rewriting is by value, and the rules that are used are plain and
    /// left-linear, do not overlap but at constants or look into calls, and leave no call stuck. The arena of the
    /// `given` statements becomes that of the program.
    pub(crate) fn new(
        rewriting: Rewriting,
        question: &Automaton,
        given: (&[Statement], Terms),
        classes: &Automaton,
        outer: &Terms,
        budget: &mut Budget,
    ) -> Result<Result<Self, Unfit>, Limit> {
        match Self::read(rewriting, question, given, classes, outer, budget) {
            Ok(program) => Ok(Ok(program)),
            Err(Stop::Unfit(unfit)) => Ok(Err(unfit)),
            Err(Stop::Limit(limit)) => Err(limit),
        }
    }

    fn read(
        Rewriting { trs, start, strategy }: Rewriting,
        question: &Automaton,
        (given, mut terms): (&[Statement], Terms),
        classes: &Automaton,
        outer: &Terms,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        budget.spend(16 * trs.rules().len())?;
        if !needs_values(strategy) || trs.has_frozen_arguments() {
            return Err(Unfit::Strategy.into());
        } else if given.iter().flat_map(Statement::parts).any(|it| terms.size(it) > LARGEST) {
            return Err(Unfit::Size.into());
        }
        let trs = trs.imported(outer, &mut terms, &mut Fold::default());
        let (arithmetic, equalities) =
            (Arithmetic::of(&trs, None, &terms), Equalities::of(&trs, &mut terms));
        let (sorts, definitions, asks, classifier, integers) = Default::default();
        let mut new = Self {
            terms,
            trs,
            sorts,
            definitions,
            arithmetic,
            integers,
            equalities,
            asks,
            classifier,
        };
        let sides = [start.without_epsilons(budget)?, question.without_epsilons(budget)?];
        if given.iter().any(|it| new.has_only_compared_variables(it)) {
            new.equalities = None;
        }
        new.ask(&sides[0], &sides[1], budget)?;
        new.infer(&sides[0], given, budget)?;
        new.find_total(budget)?;
        if let Some(symbol) = new.repeated_choice(given) {
            return Err(Unfit::RepeatedChoice(symbol).into());
        }
        new.classifier = Classifier::new(classes, &new.sorts, new.numerals(), budget)?;
        for (side, language) in sides.iter().enumerate() {
            let sets = new.classifier.of_states(language, budget)?;
            for ask in &mut new.asks {
                let telling =
                    ask.states[side].iter().filter(|it| !new.classifier.is_sort(sets[it.1]));
                let members = telling.map(|&(it, state)| Atom::In(it, sets[state]));
                ask.bounds.extend(members.map(Literal::new));
            }
        }
        Ok(new)
    }

    pub(crate) fn operation(&self, symbol: SymbolId) -> Option<Operation> {
        self.arithmetic.as_ref()?.operations.get(&symbol).copied()
    }

    pub(crate) fn numerals(&self) -> Option<Numerals> {
        self.arithmetic.as_ref().map(|it| it.numerals)
    }

    pub(crate) fn is_numeral(&self, symbol: SymbolId) -> bool {
        self.numerals().is_some_and(|it| it.all().contains(&symbol))
    }

    pub(super) fn is_choice(&self, symbol: SymbolId) -> bool {
        self.definitions.get(&symbol).is_some_and(|it| it.is_choice)
    }

    /// Whether a function may give two calls with equal arguments different results.
    pub(super) fn has_choice(&self, symbol: SymbolId) -> bool {
        self.definitions.get(&symbol).is_some_and(|it| it.has_choice)
    }

    /// A goal has one node for each distinct part of a right side or a claim, so no part with a choice
    /// may stand twice.
    fn repeated_choice(&self, given: &[Statement]) -> Option<SymbolId> {
        let sides = self.definitions.values().flat_map(|it| &it.clauses).map(|it| it.right);
        let sides = sides.chain(self.asks.iter().map(|it| it.start)).map(|it| vec![it]);
        sides.chain(given.iter().map(|it| it.parts().collect())).find_map(|sides| {
            let mut seen = BTreeSet::new();
            let mut parts =
                sides.into_iter().flat_map(|it| self.terms.subterms_where(it, |_| true));
            parts.find_map(|part| {
                self.terms.symbol(part).filter(|&it| self.has_choice(it) && !seen.insert(part))
            })
        })
    }

    /// Whether a claim compares variables that have a sort from no other place. `=` has none of its own, so
    /// it is then taken for the function that its rules define.
    fn has_only_compared_variables(&self, claim: &Statement) -> bool {
        let is_equality = |&part: &TermId| {
            self.terms
                .symbol(part)
                .is_some_and(|it| self.operation(it).is_none() && self.equality(it).is_some())
        };
        let (compared, others): (Vec<_>, Vec<_>) =
            claim.parts().flat_map(|it| self.terms.subterms(it)).partition(is_equality);
        let lacks_sort = |arg: &TermId| {
            self.terms.symbol(*arg).is_none()
                && others.iter().all(|&it| !self.terms.args(it).contains(arg))
        };
        compared.iter().any(|&it| self.terms.args(it).iter().all(lacks_sort))
    }

    pub(crate) fn is_integer(&self, sort: Sort) -> bool {
        self.integers.is_some_and(|it| it.contains(&sort))
    }

    /// The constants for `false` and `true`, if the symbol is `=`.
    pub(crate) fn equality(&self, symbol: SymbolId) -> Option<[SymbolId; 2]> {
        let on_integers =
            self.arithmetic.as_ref().filter(|_| self.operation(symbol) == Some(Operation::Equal));
        on_integers.map(|it| it.truths).or(self
            .equalities
            .as_ref()
            .filter(|it| it.cases.contains_key(&symbol))
            .map(|it| it.truths))
    }

    fn ask(
        &mut self,
        start: &Automaton,
        question: &Automaton,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (mut patterns, mut sides) = (Patterns::new(&self.trs), Vec::new());
        for language in [start, question] {
            let all = patterns.of_plain(language, budget)?.ok_or(Unfit::Start)?;
            let (hulls, mut own) =
                (self.numerals().map(|it| hulls(language, it, budget)).transpose()?, Vec::new());
            for pattern in all {
                let (variables, mut bounds, mut states) =
                    (patterns.variables_of(pattern), Vec::new(), Vec::new());
                if variables.iter().any(|&(it, _)| !patterns.is_value(it))
                    || sides.len() == 1 && !patterns.is_value(pattern)
                {
                    return Err(Unfit::Start.into());
                }
                for (variable, state) in variables {
                    let (variable, hull) = (
                        self.terms.import(&patterns.terms, variable),
                        hulls.as_ref().and_then(|it| it[state]),
                    );
                    states.extend(hull.is_none().then_some((variable, state)));
                    for (sign, end) in hull
                        .into_iter()
                        .flat_map(|[low, high]| [(1, low), (-1, high)])
                        .filter(|it| it.1.abs() < ENDLESS)
                    {
                        bounds.push(Literal::new(Atom::AtLeastZero(
                            Linear::number(-sign * end).plus(sign, &Linear::of(variable))?,
                        )));
                    }
                }
                own.push((self.terms.import(&patterns.terms, pattern), bounds, states));
            }
            sides.push(own);
        }
        for ((start, ours, first), (end, theirs, second)) in
            sides[0].iter().flat_map(|start| sides[1].iter().map(move |end| (start, end)))
        {
            let (bounds, states) = ([&ours[..], theirs].concat(), [first.clone(), second.clone()]);
            self.asks.push(Ask { start: *start, end: *end, bounds, states });
        }
        Ok(())
    }

    /// Finds the rules that are used and their sorts.
    fn infer(
        &mut self,
        start: &Automaton,
        given: &[Statement],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (mut rules, mut sites) = (Vec::new(), Vec::new());
        if let Some(Arithmetic { numerals, .. }) = self.arithmetic {
            let digits = self.sorts.apply(numerals.one, &[], true);
            let whole = self.sorts.apply(numerals.zero, &[], true);
            for (symbol, sort) in [
                (numerals.plus, whole),
                (numerals.minus, whole),
                (numerals.even, digits),
                (numerals.odd, digits),
            ] {
                let own = self.sorts.apply(symbol, &[digits], true);
                self.sorts.unite(own, sort);
            }
            self.integers = Some([whole, digits]);
        }
        let states = IdVec::<StateId, _>::from_iter(start.states().map(|_| self.sorts.fresh()));
        for transition in start.transitions() {
            let sort = self.sort_of(
                transition.symbol,
                &Vec::from_iter(transition.args.iter().map(|&it| states[it])),
                (None, true),
                &mut sites,
            );
            self.sorts.unite(sort, states[transition.target]);
        }
        for (left, right) in Vec::from_iter(self.asks.iter().map(|it| (it.start, it.end))) {
            self.equate([(left, true), (right, false)], None, &mut Fold::default(), &mut sites);
        }
        for statement in given {
            let mut known = Fold::default();
            for parts in statement.premises.iter().chain(&statement.conclusions).map(Literal::parts)
            {
                parts.iter().for_each(|&part| {
                    self.equate([(parts[0], true), (part, true)], None, &mut known, &mut sites)
                });
            }
        }
        let mut next = 0;
        while let Some((&symbol, _)) = self.definitions.get_index(next) {
            let own =
                Vec::from_iter(self.trs.rules_for(symbol).iter().map(|&id| self.trs.rule(id)));
            let is_constant = self.terms.args(own[0].left()).is_empty();
            self.definitions[next].is_choice = is_constant && own.len() > 1;
            for (nth, rule) in own.iter().enumerate() {
                let size =
                    self.terms.size(rule.left()).saturating_add(self.terms.size(rule.right()));
                let calls = || {
                    self.terms
                        .subterms(rule.left())
                        .into_iter()
                        .filter(|&it| self.terms.symbol(it).is_some_and(|it| self.trs.defines(it)))
                };
                if size > LARGEST {
                    return Err(Unfit::Size.into());
                } else if !rule.is_plain() || !rule.is_left_linear() || calls().count() > 1 {
                    return Err(Unfit::Rule(symbol).into());
                }
                for other in own[..nth].iter().filter(|_| !is_constant) {
                    if self.terms.may_unify(rule.left(), other.left(), budget)? {
                        return Err(Unfit::Overlap(symbol).into());
                    }
                }
                budget.spend(4 * size)?;
                self.equate(
                    [(rule.right(), true), (rule.left(), false)],
                    Some(symbol),
                    &mut Fold::default(),
                    &mut sites,
                );
            }
            rules.extend(own);
            next += 1;
        }
        let plain = start
            .symbols()
            .map(|it| it.0)
            .chain(self.numerals().into_iter().flat_map(Numerals::all))
            .collect();
        let roots = Vec::from_iter(
            self.asks.iter().map(|it| it.start).chain(given.iter().flat_map(Statement::parts)),
        );
        let foreign = self.never_compared(&sites);
        self.sorts.finish((&rules, &roots), (&plain, &foreign), &self.terms, budget)?;
        self.integers = self.integers.map(|it| it.map(|sort| self.sorts.find(sort)));
        let sites =
            sites.into_iter().map(|(symbol, sort)| (symbol, self.sorts.find(sort))).collect();
        for own in rules.chunk_by(|one, other| one.root() == other.root()) {
            if !self.sorts.are_complete(
                own[0].root(),
                &Vec::from_iter(own.iter().map(Rule::left)),
                &self.terms,
                budget,
            )? {
                return Err(Unfit::Stuck(own[0].root()).into());
            }
            self.definitions[&own[0].root()].clauses = self.clauses(own);
        }
        if let Some(symbol) = self.stuck_comparison(sites) {
            return Err(Unfit::Stuck(symbol).into());
        }
        self.keeps_integers_apart().then_some(()).ok_or(Unfit::Sorts.into())
    }

    /// The symbols that `=` or arithmetic has no rule for, though it is given their sort.
    fn never_compared(&mut self, sites: &[(SymbolId, Sort)]) -> BTreeSet<SymbolId> {
        let sites = BTreeSet::from_iter(sites.iter().map(|it| (self.sorts.find(it.1), it.0)));
        let whole = self.integers.map(|it| self.sorts.find(it[0]));
        let all = Vec::from_iter(self.sorts.profiles.iter().map(|(&it, own)| (it, own.result())));
        let all = all.into_iter().filter(|&(symbol, sort)| {
            let sort = self.sorts.find(sort);
            let lacks = |equal| {
                self.equalities
                    .as_ref()
                    .is_some_and(|it| !it.cases[equal].contains_key(&[symbol; 2]))
            };
            Some(sort) == whole || sites.iter().any(|(own, equal)| *own == sort && lacks(equal))
        });
        all.map(|it| it.0).collect()
    }

    /// Gives two terms one sort. The flag of each says whether it is evaluated, or only a pattern.
    fn equate(
        &mut self,
        sides: [(TermId, bool); 2],
        caller: Option<SymbolId>,
        known: &mut Fold<Sort>,
        sites: &mut Vec<(SymbolId, Sort)>,
    ) {
        let [one, other] = sides.map(|(side, is_evaluated)| {
            known.enter(side);
            while let Some((part, args)) = known.next(&self.terms) {
                let args = args.to_vec();
                known.give(match self.terms.symbol(part) {
                    Some(symbol) => self.sort_of(symbol, &args, (caller, is_evaluated), sites),
                    None => self.sorts.fresh(),
                });
            }
            known.result()
        });
        self.sorts.unite(one, other);
    }

    fn sort_of(
        &mut self,
        symbol: SymbolId,
        args: &[Sort],
        (caller, is_evaluated): (Option<SymbolId>, bool),
        sites: &mut Vec<(SymbolId, Sort)>,
    ) -> Sort {
        let operation = self.operation(symbol).zip(self.integers.zip(self.arithmetic.as_ref()));
        operation.iter().for_each(|&(_, ([whole, _], _))| {
            args.iter().for_each(|&arg| self.sorts.unite(arg, whole))
        });
        let answers = match (self.equality(symbol), operation) {
            (Some(truths), _) => {
                self.sorts.unite(args[0], args[1]);
                sites.extend(operation.is_none().then_some((symbol, args[0])));
                truths.to_vec()
            }
            (_, Some((Operation::Compare, (_, arithmetic)))) => arithmetic.orders.to_vec(),
            (_, Some((_, ([whole, _], _)))) => return whole,
            (None, None) => {
                if self.trs.defines(symbol) && is_evaluated {
                    self.definitions.entry(symbol).or_default().callers.insert(caller);
                }
                return self.sorts.apply(symbol, args, is_evaluated && !self.trs.defines(symbol));
            }
        };
        let sorts =
            Vec::from_iter(answers.into_iter().map(|answer| self.sorts.apply(answer, &[], true)));
        sorts.iter().for_each(|&sort| self.sorts.unite(sort, sorts[0]));
        sorts[0]
    }

    /// Whether every value of the sort of integers is one, and digits stand only within those.
    fn keeps_integers_apart(&self) -> bool {
        self.integers.is_none_or(|[whole, digits]| {
            let mut others = self
                .sorts
                .profiles
                .iter()
                .filter(|it| !self.is_numeral(*it.0) && !self.is_choice(*it.0));
            whole != digits
                && self.sorts.constructors(whole).len() == 3
                && others.all(|it| !it.1.sorts.contains(&digits))
        })
    }

    /// An `=` that lacks a rule for some values that it is given.
    fn stuck_comparison(&self, mut pending: Vec<(SymbolId, Sort)>) -> Option<SymbolId> {
        let mut seen = BTreeSet::new();
        while let Some((symbol, sort)) = pending.pop() {
            let all = if seen.insert((symbol, sort)) { self.sorts.constructors(sort) } else { &[] };
            for pair in all.iter().flat_map(|&one| all.iter().map(move |&other| [one, other])) {
                let Some(below) =
                    self.equalities.as_ref().and_then(|it| it.cases.get(&symbol)?.get(&pair))
                else {
                    return Some(symbol);
                };
                pending.extend(
                    below.iter().copied().zip(self.sorts.profiles[&pair[0]].sorts.iter().copied()),
                );
            }
        }
        None
    }

    /// The rules of a symbol. Those that pass on each value of a wide place alike become one.
    fn clauses(&mut self, rules: &[Rule]) -> Vec<Clause> {
        let mut clauses = Vec::from_iter(rules.iter().map(|it| Clause {
            left: it.left(),
            right: it.right(),
            value: None,
        }));
        let (symbol, terms) = (rules[0].root(), &mut self.terms);
        let (profile, value) = (&self.sorts.profiles[&symbol], terms.unnamed(0));
        let is_live = |it: &Clause, terms: &Terms| {
            let is_built = |root| {
                root == symbol
                    || self.sorts.raising.contains(&root)
                    || self.sorts.constructors(self.sorts.profiles[&root].result()).contains(&root)
            };
            terms.subterms(it.left).into_iter().filter_map(|it| terms.symbol(it)).all(is_built)
        };
        clauses.retain(|it| is_live(it, terms));
        let Some(at) = (0..profile.arity()).find(|&at| profile.is_wide(at)) else { return clauses };
        let all = self.sorts.constructors(profile.sorts[at]);
        for model in clauses.clone() {
            let pattern = terms.args(model.left)[at];
            let [left, right] =
                [model.left, model.right].map(|side| terms.replace(side, pattern, value));
            let general = terms.apply(symbol, &[left, right]);
            let mut root_of = |it: &Clause| {
                let (arg, both) =
                    (terms.args(it.left)[at], terms.apply(symbol, &[it.left, it.right]));
                let size = |term| terms.size(term) - terms.occurrences(term).len();
                let is_instance =
                    size(it.left) == size(left) + 1 && terms.matching(general, both).is_some();
                terms.symbol(arg).filter(|root| is_instance && all.contains(root))
            };
            let roots = Vec::from_iter(clauses.iter().map(&mut root_of));
            if all.iter().all(|&it| roots.contains(&Some(it)))
                && Rule::new(terms, left, right).is_ok_and(|it| it.is_left_linear())
            {
                let mut roots = roots.into_iter();
                clauses.retain(|_| roots.next().flatten().is_none());
                clauses.push(Clause { left, right, value: Some(value) });
                break;
            }
        }
        clauses
    }

    fn find_total(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        let (mut callees, mut groups) = (BTreeMap::<SymbolId, Vec<_>>::new(), Vec::new());
        for (&symbol, definition) in &self.definitions {
            definition
                .callers
                .iter()
                .flatten()
                .for_each(|&caller| callees.entry(caller).or_default().push(symbol));
        }
        let count = self.definitions.keys().map(|it| it.index() + 1).max().unwrap_or(0);
        components(
            count,
            |symbol, nth| callees.get(&symbol)?.get(nth).copied(),
            budget,
            |members: &[SymbolId]| groups.push(members.to_vec()),
        )?;
        groups.retain(|it| self.definitions.contains_key(&it[0]));
        for (group, members) in groups.iter().enumerate() {
            let (inner, outer): (Vec<_>, Vec<_>) = members
                .iter()
                .filter_map(|it| callees.get(it))
                .flatten()
                .partition(|it| members.contains(it));
            let rules = Vec::from_iter(
                members.iter().flat_map(|&it| self.trs.rules_for(it)).map(|&id| self.trs.rule(id)),
            );
            let has_choice = members.iter().any(|&it| self.is_choice(it))
                || outer.iter().any(|&it| self.has_choice(it));
            let is_total = !has_choice
                && outer.iter().all(|it: &SymbolId| self.definitions[it].is_total)
                && (inner.is_empty()
                    || descend(&rules, |it| self.trs.defines(it), &mut self.terms, budget)?);
            for member in members {
                let own = &mut self.definitions[member];
                own.has_choice = has_choice;
                (own.group, own.is_total, own.is_recursive) = (group, is_total, !inner.is_empty());
            }
        }
        Ok(())
    }

    /// The constant that a function of one argument gives for each of some constants.
    pub(super) fn table<const N: usize>(
        &self,
        symbol: SymbolId,
        inputs: [SymbolId; N],
    ) -> Option<[SymbolId; N]> {
        let (clauses, terms) = (&self.definitions.get(&symbol)?.clauses, &self.terms);
        let output = |input| {
            let clause = clauses.iter().find(
                |it| matches!(*terms.args(it.left), [arg] if terms.symbol(arg) == Some(input)),
            )?;
            terms.symbol(clause.right).filter(|&it| {
                terms.args(clause.right).is_empty() && !self.trs.defines(it) && !self.is_numeral(it)
            })
        };
        Vec::from_iter(inputs.into_iter().map_while(output)).try_into().ok()
    }
}
