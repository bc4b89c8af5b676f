//! The equations of section 7 of the paper: E^c, E_R and E^r.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::sorts::{Sort, Sorts, spine};
use crate::analysis::problem::Problem;
use crate::automaton::Automaton;
use crate::id::Id;
use crate::term::{Equation, Signature, SymbolId, TermId, Terms, VariableId};
use crate::{Budget, Limit};

/// Beyond this many contracting equations, each keeps nothing of the context above its cycle.
const MOST_GUARDED: usize = 48;
const MOST_CYCLES: usize = 256;

pub(crate) struct Inferred {
    /// E^c, which leaves finitely many classes of well-sorted constructor terms.
    pub contracting: Vec<Equation>,
    /// E_R: each rule as an equation.
    pub rules: Vec<Equation>,
    /// E^r: each symbol equal to itself, which makes the automaton deterministic.
    pub reflexive: Vec<Equation>,
    pub application: Option<SymbolId>,
}

/// A constructor, or a function that has some of its arguments.
#[derive(PartialEq, Eq, Hash)]
struct Constructor {
    symbol: SymbolId,
    /// The symbol that applies it to its arguments, if it is a function.
    application: Option<SymbolId>,
    args: Vec<Sort>,
    result: Sort,
}

/// A constructor with one argument singled out.
type Edge<'a> = (&'a Constructor, usize);

/// Gives the `n`th variable of an equation.
pub(crate) type Namer<'a> = &'a mut dyn FnMut(usize) -> VariableId;

impl Problem {
    /// Infers the equations. `typed` is the automaton of well-typed constructor terms, if given.
    pub(crate) fn infer(
        &self,
        (signature, symbols): (&Signature, &[SymbolId]),
        typed: Option<&Automaton>,
        namer: Namer,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Inferred, Limit> {
        let mut sorts = Sorts::infer(signature, terms, self.trs(), &self.start);
        let constructors = match typed {
            Some(typed) => constructors_of(&typed.without_epsilons(budget)?),
            None => self.constructors(&mut sorts, symbols, terms),
        };
        let cycles = cycles(&constructors, budget)?;
        let guards = |sort: Sort| {
            let edges = cycles.iter().flatten().map(|&(constructor, _)| constructor);
            let edges = edges.flat_map(|c| (0..c.args.len()).map(move |position| (c, position)));
            edges
                .filter(|&(c, position)| c.args[position] == sort)
                .collect::<IndexSet<Edge, FxBuildHasher>>()
        };
        let guarded: usize = cycles.iter().map(|cycle| guards(cycle[0].0.result).len()).sum();
        let mut contracting: IndexSet<_, FxBuildHasher> = IndexSet::default();
        for cycle in &cycles {
            let guards: Vec<_> = if guarded <= MOST_GUARDED {
                guards(cycle[0].0.result).into_iter().map(Some).collect()
            } else {
                vec![None]
            };
            contracting
                .extend(guards.into_iter().map(|guard| contraction(guard, cycle, namer, terms)));
        }
        let mut reflexive = Vec::new();
        for &symbol in symbols {
            let args: Vec<_> =
                (0..signature.arity(symbol)).map(|nth| terms.variable(namer(nth))).collect();
            let side = terms.apply(symbol, &args);
            reflexive.push(Equation { left: side, right: side });
        }
        Ok(Inferred {
            contracting: contracting.into_iter().collect(),
            rules: self
                .trs()
                .rules()
                .map(|(_, rule)| Equation { left: rule.left(), right: rule.right() })
                .collect(),
            reflexive,
            application: sorts.application,
        })
    }

    fn constructors(
        &self,
        sorts: &mut Sorts,
        symbols: &[SymbolId],
        terms: &Terms,
    ) -> Vec<Constructor> {
        let mut constructors = Vec::new();
        for &symbol in symbols.iter().filter(|&&symbol| !self.trs().defines(symbol)) {
            let (args, result) = sorts.profile(symbol);
            constructors.push(Constructor { symbol, application: None, args, result });
        }
        let Some(application) = sorts.application else { return constructors };
        // A function is a value until it has as many arguments as its rules take.
        let spines = self
            .trs()
            .rules_for(application)
            .iter()
            .map(|&rule| spine(terms, application, self.trs().rule(rule).left()));
        let arities: IndexMap<_, _, FxBuildHasher> =
            spines.filter_map(|(head, length)| Some((terms.symbol(head)?, length))).collect();
        for &symbol in symbols {
            let (mut args, mut result) = sorts.profile(symbol);
            let most =
                if args.is_empty() { arities.get(&symbol).map_or(4, |arity| arity - 1) } else { 0 };
            while let Some((argument, rest)) = sorts.arrow(result).filter(|_| args.len() < most) {
                args.push(argument);
                result = rest;
                constructors.push(Constructor {
                    symbol,
                    application: Some(application),
                    args: args.clone(),
                    result,
                });
            }
        }
        constructors
    }
}

/// The constructors of an automaton whose states are sorts.
fn constructors_of(typed: &Automaton) -> Vec<Constructor> {
    let sort = |state: crate::automaton::StateId| Sort::new(state.index());
    let constructor = |t: &crate::automaton::Transition| Constructor {
        symbol: t.symbol,
        application: None,
        args: t.args.iter().copied().map(sort).collect(),
        result: sort(t.target),
    };
    typed.transitions().iter().map(constructor).collect()
}

/// The ways down from a sort back to itself, meeting no sort twice. Cutting a cycle out removes
/// its first constructor, so one way for each first constructor is enough.
fn cycles<'a>(
    constructors: &'a [Constructor],
    budget: &mut Budget,
) -> Result<Vec<Vec<Edge<'a>>>, Limit> {
    let edges = |sort: Sort| {
        constructors
            .iter()
            .filter(move |c| c.result == sort)
            .flat_map(|c| (0..c.args.len()).map(move |position| (c, position)))
    };
    let mut cycles = Vec::new();
    for first in constructors {
        if let Some(position) = first.args.iter().rposition(|&sort| sort == first.result) {
            cycles.push(vec![(first, position)]);
            continue;
        }
        let mut paths: Vec<Vec<Edge>> =
            (0..first.args.len()).map(|position| vec![(first, position)]).collect();
        while let Some(path) = paths.pop().filter(|_| cycles.len() < MOST_CYCLES) {
            budget.spend(constructors.len() + path.len())?;
            let (last, position) = path[path.len() - 1];
            if last.args[position] == first.result {
                cycles.push(path);
            } else if path.iter().all(|(above, _)| above.result != last.args[position]) {
                paths.extend(edges(last.args[position]).map(|edge| [&path[..], &[edge]].concat()));
            }
        }
    }
    Ok(cycles)
}

/// The equation that cuts `cycle` out, below `guard`.
fn contraction(guard: Option<Edge>, cycle: &[Edge], namer: Namer, terms: &mut Terms) -> Equation {
    let mut count = 0;
    let mut variable = |terms: &mut Terms| {
        count += 1;
        terms.variable(namer(count - 1))
    };
    let mut frames: Vec<(Edge, Vec<Option<TermId>>)> = Vec::new();
    for &(constructor, hole) in guard.iter().chain(cycle) {
        let args = (0..constructor.args.len())
            .map(|position| (position != hole).then(|| variable(terms)))
            .collect();
        frames.push(((constructor, hole), args));
    }
    let inner = variable(terms);
    let mut plug = |frames: &[(Edge, Vec<Option<TermId>>)]| {
        frames.iter().rfold(inner, |below, ((constructor, _), args)| {
            let args: Vec<_> = args.iter().map(|arg| arg.unwrap_or(below)).collect();
            match constructor.application {
                None => terms.apply(constructor.symbol, &args),
                Some(application) => {
                    let function = terms.apply(constructor.symbol, &[]);
                    args.into_iter()
                        .fold(function, |function, arg| terms.apply(application, &[function, arg]))
                }
            }
        })
    };
    Equation { left: plug(&frames), right: plug(&frames[..usize::from(guard.is_some())]) }
}
