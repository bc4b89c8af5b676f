//! The calls by which a goal invites the use of a lemma.

use super::testing::is_pattern;
use crate::kernel::theory::{Atom, Literal, Program, Statement};
use crate::term::TermId;

/// Terms to find in a goal, each perhaps with a pattern for its value.
pub(super) type Trigger = Vec<(TermId, Option<TermId>)>;

/// The sets of terms that give a value to each variable of a statement. An equation is used from its
/// smaller side only if `both_ways`.
pub(super) fn triggers(statement: &Statement, both_ways: bool, program: &Program) -> Vec<Trigger> {
    let (terms, mut parts) = (&program.terms, Trigger::new());
    for literal in statement.conclusions.iter().chain(&statement.premises) {
        let pattern = match literal {
            Literal { atom: Atom::Equal(_, pattern), holds: true }
                if statement.premises.contains(literal) =>
            {
                Some(*pattern).filter(|&it| is_pattern(it, program))
            }
            _ => None,
        };
        parts.extend(
            literal
                .parts()
                .into_iter()
                .filter(|&it| !is_pattern(it, program))
                .map(|it| (it, pattern)),
        );
    }
    parts.sort_by_key(|it| usize::MAX - terms.size(it.0));
    parts.dedup();
    let covered = |some: &[(TermId, Option<TermId>)]| {
        terms
            .variables(some.iter().flat_map(|&(term, pattern)| [term].into_iter().chain(pattern)))
            .len()
    };
    let (all, largest) = (statement.width(terms), parts.first().map_or(0, |it| terms.size(it.0)));
    let is_wanted =
        |it: &&(TermId, _)| covered(&[**it]) == all && (both_ways || terms.size(it.0) == largest);
    let mut found = Vec::from_iter(parts.iter().filter(is_wanted).map(|&it| vec![it]));
    let mut several = Trigger::new();
    for &part in parts.iter().filter(|_| found.is_empty()) {
        several.extend(
            (covered(&[&several[..], &[part]].concat()) > covered(&several)).then_some(part),
        );
    }
    found.extend((found.is_empty() && covered(&several) == all).then_some(several));
    found
}
