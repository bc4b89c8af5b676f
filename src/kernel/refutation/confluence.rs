//! Under confluence, no term is convertible to two terms with different constructors at the root.
//!
//! So `le(x,y) -> true, le(x,y) -> false` is infeasible. Confluence comes from the theorem of Suzuki,
//! Middeldorp and Ida (1995), in the form of Sternagel and Sternagel (2016). Let the rules be:
//!
//! - *left-linear*, with oriented conditions;
//! - *deterministic*, which makes them properly oriented and of type 3;
//! - *right-stable*: the right side of a condition has only new variables, and is a linear
//!   constructor term or a ground term in which no left side matches.
//!
//! Let each overlap be of a rule with itself at the root, or at the root with equal results, or
//! have conditions that cannot hold. Then steps of any two levels m and n commute, where the level
//! of a step is how deeply its conditions nest.
//!
//! The proof is by induction on the larger level and then the smaller. The conditions of an overlap
//! hold at the level below the larger, which is confluent by then. So they too may be excluded by a
//! clash of constructors.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::evaluation::evaluations;
use super::system::{Condition, Rule, Symbol, System, Term, Variable};
use super::tree::Exclusion;
use crate::{Budget, Limit};

/// A term that two rules may rewrite, and the conditions of both.
pub(crate) struct Overlap {
    pub source: Term,
    pub conditions: Vec<Condition>,
}

pub(super) fn refutes(
    system: &System,
    exclusions: &[Exclusion],
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let Some(overlaps) = overlaps(system, budget)? else { return Ok(false) };
    let mut holds = overlaps.len() == exclusions.len();
    for (Overlap { conditions, .. }, exclusion) in overlaps.into_iter().zip(exclusions) {
        holds = holds
            && match exclusion {
                Exclusion::Constructors => equated(system, &conditions, budget)?.is_some(),
                Exclusion::Refuted(reason) => reason.holds(system.asking(conditions), budget)?,
            };
    }
    Ok(holds && contradiction(system, budget)?.is_some())
}

/// The overlaps that must be excluded, unless the rules are not of the theorem's kind.
pub(crate) fn overlaps(
    system: &System,
    budget: &mut Budget,
) -> Result<Option<Vec<Overlap>>, Limit> {
    let (defined, mut overlaps) = (system.defined(), Vec::new());
    for rule in &system.rules {
        budget.spend(system.rules.len())?;
        if !rule.is_deterministic() || !is_linear_and_stable(rule, system, &defined) {
            return Ok(None);
        }
    }
    let renamed = system.renamed_rules();
    for (first, outer) in system.rules.iter().enumerate() {
        for (position, part) in outer.left.subterms().enumerate() {
            // At the root, each pair of different rules is taken once.
            let inners = &renamed[if position == 0 { first + 1 } else { 0 }..];
            budget.spend(inners.len())?;
            for inner in inners.iter().filter(|inner| inner.left.root() == part.root()) {
                let mut unifier = BTreeMap::new();
                if !unify(part, &inner.left, &mut unifier) {
                    continue;
                }
                let image = |term: &Term| unifier.get(&term.variable()?).map(|&it| it.clone());
                let (outer, inner) = (outer.replace(&image), inner.replace(&image));
                budget
                    .spend(outer.sides().chain(inner.sides()).flat_map(Term::subterms).count())?;
                if position > 0 || outer.right != inner.right {
                    let conditions = [outer.conditions, inner.conditions].concat();
                    overlaps.push(Overlap { source: outer.left, conditions });
                    budget.hold(overlaps.len())?;
                }
            }
        }
    }
    Ok(Some(overlaps))
}

/// What shows that the query equates two constructors.
pub(crate) struct Contradiction {
    /// The derivations that it needs beside those of the query.
    pub evaluations: Vec<Condition>,
    pub equated: [Term; 2],
}

/// For rules of the theorem's kind. Only here may terms be evaluated: the level of an overlap's
/// conditions may be too low for those steps.
pub(crate) fn contradiction(
    system: &System,
    budget: &mut Budget,
) -> Result<Option<Contradiction>, Limit> {
    if let Some(equated) = equated(system, &system.query, budget)? {
        return Ok(Some(Contradiction { evaluations: Vec::new(), equated }));
    }
    let evaluations = evaluations(system, budget)?;
    let all = [&system.query[..], &evaluations].concat();
    Ok(equated(system, &all, budget)?.map(|equated| Contradiction { evaluations, equated }))
}

/// Whether a rule is left-linear and right-stable. The rule must be deterministic.
fn is_linear_and_stable(rule: &Rule, system: &System, defined: &BTreeSet<Symbol>) -> bool {
    let is_redex =
        |term: &Term| system.rules.iter().any(|rule| unify(&rule.left, term, &mut BTreeMap::new()));
    let is_stable = |term: &Term| match term.variables().next() {
        Some(_) => !term.symbols().any(|symbol| defined.contains(&symbol)),
        None => !term.subterms().any(is_redex),
    };
    let (targets, mut seen) = (rule.conditions.iter().map(|it| &it.right), BTreeSet::new());
    targets.clone().all(is_stable)
        && targets.chain([&rule.left]).flat_map(Term::variables).all(|it| seen.insert(it))
}

/// Unifies linear terms with no variable in common. No value then has a variable that is bound.
fn unify<'t>(one: &'t Term, other: &'t Term, unifier: &mut BTreeMap<Variable, &'t Term>) -> bool {
    match (one, other) {
        (value, Term::Variable(variable)) | (Term::Variable(variable), value) => {
            unifier.insert(*variable, value);
            true
        }
        (Term::Apply(f, these), Term::Apply(g, those)) => {
            f == g && these.iter().zip(those).all(|(one, other)| unify(one, other, unifier))
        }
    }
}

/// Two terms with different constructors at the root that the conditions make convertible, if the
/// rules are confluent. Convertibility is a congruence, for which constructors are then injective.
pub(crate) fn equated(
    system: &System,
    conditions: &[Condition],
    budget: &mut Budget,
) -> Result<Option<[Term; 2]>, Limit> {
    let defined = system.defined();
    let parts: IndexSet<_> =
        conditions.iter().flat_map(Condition::sides).flat_map(Term::subterms).collect();
    let place = |term: &Term| parts.get_index_of(&term).expect("all subterms are listed");
    let args = Vec::from_iter(parts.iter().map(|it| Vec::from_iter(it.args().iter().map(place))));
    let mut classes = Vec::from_iter(0..parts.len());
    let mut pending = Vec::from_iter(conditions.iter().map(|it| it.sides().map(place)));
    while !pending.is_empty() {
        for pair in pending.drain(..) {
            budget.spend(classes.len())?;
            let [old, new] = pair.map(|part| classes[part]);
            classes.iter_mut().filter(|class| **class == old).for_each(|class| *class = new);
        }
        // The first term met with some root and classes of arguments, and the first of a class
        // that has a constructor at its root.
        let (mut calls, mut built) = (BTreeMap::new(), BTreeMap::new());
        for (part, term) in parts.iter().enumerate() {
            budget.tick()?;
            let Some(root) = term.root() else { continue };
            let call = (root, Vec::from_iter(args[part].iter().map(|&arg| classes[arg])));
            pending.push([part, *calls.entry(call).or_insert(part)]);
            if !defined.contains(&root) {
                let first = *built.entry(classes[part]).or_insert(part);
                if parts[first].root() != Some(root) {
                    return Ok(Some([parts[first], term].map(Term::clone)));
                }
                pending.extend(args[first].iter().zip(&args[part]).map(|(&x, &y)| [x, y]));
            }
        }
        pending.retain(|&[one, other]| classes[one] != classes[other]);
    }
    Ok(None)
}
