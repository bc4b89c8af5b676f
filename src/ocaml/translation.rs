//! The passes in order: specialise, find what may raise, make clauses, and make rules.
//!
//! A query becomes a function `main` of its sets. For `List.hd (delete A _)` the rule is
//! `main(X1) -> List_hd(delete(A,X1))`, and the start terms are `main` of each list.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::Clauses;
use super::core::{Expression, Place, Program, Variable, VariableId};
use super::error::Error;
use super::evaluate::{Ending, Evaluator, Manner};
use super::rules::Rules;
use super::sets::{Names, Purpose, Sets};
use super::sorts::Instance;
use super::specialise::{Specialiser, Uses};
use super::symbols::{Mint, Symbols};
use super::translated::Translated;
use super::typing::Toplevel;
use super::{effects, texts};
use crate::automaton::{Automaton, StateId};
use crate::id::{Id, IdVec};
use crate::kernel::theory::Statement;
use crate::term::{self, Fold, Profile, Rule, RuleId, Signature, SymbolId, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// Rules, with what it takes to read them as OCaml.
#[derive(Debug)]
pub(super) struct Translation {
    pub trs: Arc<Trs>,
    pub symbols: Symbols,
    /// The cases of the source that each rule takes.
    pub cases: IdVec<RuleId, Vec<Place>>,
    pub variables: BTreeSet<term::VariableId>,
    pub uses: Uses,
    /// The further rules by which evaluation carries unknown values along.
    carrying: Vec<Rule>,
}

/// What to translate.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub query: &'a Expression,
    pub lemmas: &'a [&'a Expression],
    pub names: &'a Names,
    /// Where the functions that build hidden types are found. Without it, `_` sees through signatures.
    pub makers: Option<&'a Toplevel>,
    pub marks_sites: bool,
}

/// The calls that a query stands for.
#[derive(Debug)]
pub(super) struct Calls {
    pub main: SymbolId,
    pub automaton: Arc<Automaton>,
    /// For each set, the values of its computed members, with where those stand.
    pub computed: Vec<FxHashMap<TermId, Place>>,
    /// The function of each lemma, and the statement that it gives `true`.
    pub claims: Vec<SymbolId>,
    pub statements: Vec<Statement>,
}

/// Where symbols and terms are made, and what that may cost.
pub(crate) struct Store<'a> {
    pub signature: &'a mut Signature,
    pub terms: &'a mut Terms,
    pub budget: &'a mut Budget,
}

impl Translation {
    pub(super) fn empty(program: &Program) -> Self {
        let (trs, cases, variables, uses, carrying) = Default::default();
        Self { trs, symbols: Symbols::new(program), cases, variables, uses, carrying }
    }

    /// The rules for some globals, and the symbol of each.
    pub(super) fn of_globals(
        program: &Program,
        globals: &[VariableId],
        Store { signature, terms, budget }: Store,
    ) -> Result<(Self, Vec<SymbolId>), Error> {
        let mut mint = Mint { symbols: Symbols::new(program), program, signature, budget };
        let mut specialiser = Specialiser::new(&mut mint);
        let roots = globals.iter().map(|&id| specialiser.global(id)).collect::<Result<_, _>>()?;
        let flat = specialiser.finish()?;
        Ok((Self::of_flat(flat, mint, terms)?, roots))
    }

    /// The rules that a query uses, and its calls.
    pub(super) fn of_query(
        program: &Program,
        Request { query, lemmas, names, makers, marks_sites }: Request,
        Store { signature, terms, budget }: Store,
    ) -> Result<(Self, Calls), Error> {
        let (mut program, mut body) = (program.clone(), query.clone());
        let holes = take_sets(&mut body, &mut program);
        let mut lemmas = Vec::from_iter(lemmas.iter().map(|&it| (it.clone(), Vec::new())));
        lemmas.iter_mut().for_each(|(body, holes)| *holes = take_sets(body, &mut program));
        let program = &program;
        let mut mint =
            Mint { symbols: Symbols::new(program), program, signature, budget: &mut *budget };
        let mut sets = Sets::new(Purpose::Input, names);
        sets.makers = makers;
        let (mut parameters, mut states, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        for (nth, (variable, set)) in holes.iter().enumerate() {
            let sort = mint.sort(&set.ty, &Instance::new())?;
            parameters.push((*variable, sort));
            states.push(sets.separate_state(set, sort, &mut mint)?);
            owners.resize(sets.computed.len(), nth);
        }
        let sort = mint.sort(&body.ty, &Instance::new())?;
        let mut specialiser = Specialiser::new(&mut mint);
        specialiser.marks_sites = marks_sites;
        let main = specialiser.root("main", &parameters, (&body, sort))?;
        let members = sets.computed.iter();
        let members = members.map(|it| specialiser.root("member", &[], (it.expression, it.sort)));
        let members: Vec<_> = members.collect::<Result<_, _>>()?;
        // What only a lemma uses is no part of the calls.
        let (uses, mut claims, mut statements) = (specialiser.write_all()?, Vec::new(), Vec::new());
        for (body, holes) in &lemmas {
            let (claim, statement) = specialiser.claim(body, holes, terms)?;
            claims.push(claim);
            statements.push(statement);
        }
        let translation = Self::of_flat((specialiser.finish()?.0, uses), mint, terms)?;

        let (mut automaton, mut computed) =
            (sets.automaton, vec![FxHashMap::default(); holes.len()]);
        let mut evaluator = (!members.is_empty())
            .then(|| translation.evaluator(Manner::RULES, terms, budget))
            .transpose()?;
        for ((member, symbol), owner) in sets.computed.iter().zip(members).zip(owners) {
            let place = member.expression.place;
            let Some(evaluator) = &mut evaluator else { break };
            let value = translation.value(symbol, evaluator, terms, budget);
            let value = value.map_err(|error| error.at(place))?;
            add_value(&mut automaton, value, member.state, terms);
            computed[owner].entry(value).or_insert(place);
        }
        let call = automaton.add_term(main, &states);
        let automaton = automaton.with_finals([call]).without_epsilons(budget)?.trim(budget)?;
        Ok((translation, Calls { main, automaton: automaton.into(), computed, claims, statements }))
    }

    fn of_flat(
        (mut flat, uses): (super::flat::Flat, Uses),
        mut mint: Mint,
        terms: &mut Terms,
    ) -> Result<Self, Error> {
        effects::mark(&mut flat, mint.budget)?;
        let clauses = Clauses::of(flat, &mut mint)?;
        let Rules { trs, cases, variables, carrying } = Rules::of(clauses, &mut mint, terms)?;
        let (trs, carrying) = texts::fold_up(trs, carrying, &mut mint, terms)?;
        let trs = trs.with_sorts(declared_sorts(&mint)).into();
        Ok(Self { trs, symbols: mint.symbols, cases, variables, uses, carrying })
    }

    /// What the engine sees of it.
    pub(super) fn translated(&self, calls: Option<&Calls>) -> Translated {
        Translated {
            trs: Arc::clone(&self.trs),
            symbols: self.symbols.all().map(|(symbol, _)| symbol).collect(),
            variables: self.variables.iter().copied().collect(),
            calls: calls.map(|calls| Arc::clone(&calls.automaton)),
        }
    }

    pub(super) fn evaluator(
        &self,
        manner: Manner,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Evaluator, Limit> {
        Evaluator::new((&self.trs, &self.carrying), &self.symbols, manner, terms, budget)
    }

    /// A language without the symbols that neither the calls nor a right side has. No term with one
    /// is reached, and the searches need not tell such terms apart.
    pub(super) fn within_reach(
        &self,
        language: &Automaton,
        calls: &Calls,
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Automaton, Limit> {
        let mut made: FxHashSet<_> =
            calls.automaton.transitions().iter().map(|it| it.symbol).collect();
        for (_, rule) in self.trs.rules() {
            budget.tick()?;
            made.extend(terms.subterms(rule.right()).into_iter().filter_map(|it| terms.symbol(it)));
        }
        let mut kept =
            Automaton::with_states(language.states().len()).with_finals(language.finals());
        for transition in language.transitions().iter().filter(|it| made.contains(&it.symbol)) {
            kept.add_transition(transition.symbol, &transition.args, transition.target);
        }
        let kept = kept.trim(budget)?;
        // An empty question would be taken for a slip.
        if kept.finals().next().is_some() { Ok(kept) } else { language.trim(budget) }
    }

    /// The one value of a member of a set.
    fn value(
        &self,
        member: SymbolId,
        evaluator: &mut Evaluator,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<TermId, Error> {
        let start = terms.apply(member, &[]);
        let fault = match evaluator.run(start, terms, budget, |_| {})? {
            Ending::Loop(_) => "never returns",
            Ending::Value(outcome) if self.symbols.exception(outcome, terms).is_some() => "raises",
            Ending::Value(value) if self.symbols.unknown_in(value, terms).is_some() => {
                "depends on what is not modelled"
            }
            Ending::Value(_) if evaluator.has_chosen => "depends on `==`",
            Ending::Value(value) => return Ok(value),
        };
        let message = format!("a member of a set must have one value, and this {fault}");
        Err(Error::refused(message, "move it out of the set"))
    }
}

/// Puts a new variable in the place of each outermost set. Gives both, in the order of the text.
fn take_sets(query: &mut Expression, program: &mut Program) -> Vec<(VariableId, Expression)> {
    query.take_sets(|set| {
        program.variables.push(Variable { name: "_".into(), ty: set.ty.clone(), place: set.place })
    })
}

fn add_value(automaton: &mut Automaton, value: TermId, state: StateId, terms: &Terms) {
    let own = terms.fold(value, &mut Fold::default(), |part, args| {
        automaton.add_term(terms.symbol(part).expect("a value is ground"), args)
    });
    automaton.add_epsilon(own, state);
}

/// The sorts of the symbols, as a many-sorted file would declare them.
fn declared_sorts(mint: &Mint) -> term::Sorts {
    let mut sorts = term::Sorts::default();
    for (id, symbol) in mint.symbols.all() {
        let mut named = |sort: super::sorts::SortId| {
            let data = mint.symbols.sorts.data(sort).map(|data| &*mint.program.data[data].name);
            sorts.sort(&format!("{}_{}", data.unwrap_or("sort").replace('.', "_"), sort.index()))
        };
        let args = symbol.args.iter().copied().map(&mut named).collect();
        let result = named(symbol.sort);
        sorts.declare(id, Profile { args, result });
    }
    sorts
}
