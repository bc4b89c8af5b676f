//! Matching without A_IRR, where a plain search would run into many dead ends.
//!
//! A transition is *viable* for `g(s(X))` if it reads `g`, and its argument has one that is viable
//! for `s(X)`. That is worked out once for each state and subpattern, whichever rule asks, and the
//! search then takes viable transitions alone.

use super::matcher::Matcher;
use crate::completion::ids::{Delta, State, States};
use crate::completion::product::Product;
use crate::completion::rules::{Label, Node, Pattern};
use crate::{Budget, Limit};

/// A state at a node, whose readers are being sifted.
struct Visit {
    state: State,
    index: usize,
    /// The readers that are yet to be tested, with the next one last.
    unsifted: Vec<Delta>,
    rows: Vec<States>,
}

/// Gives the matcher the viable readings of every state that the pattern can come to.
/// Says whether there is a match.
#[inline(never)]
pub(super) fn sift_readings(
    product: &mut Product,
    left: &Pattern,
    call: Delta,
    matcher: &mut Matcher,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    let mut below = vec![Vec::new(); left.nodes.len()];
    let is_symbol = |(_, node): &(usize, &Node)| matches!(node.label, Label::Symbol { .. });
    for (index, node) in left.nodes.iter().enumerate().skip(1).filter(is_symbol) {
        below[node.parent()].push(index);
    }
    let root =
        Visit { state: product.target(call), index: 0, unsifted: vec![call], rows: Vec::new() };
    let mut path = vec![root];
    while let Some(mut visit) = path.pop() {
        budget.tick()?;
        let Some(&reader) = visit.unsifted.last() else {
            if visit.index == 0 {
                return Ok(!visit.rows.is_empty());
            }
            matcher.add_pooled(visit.state, &left.nodes[visit.index], visit.rows);
            continue;
        };
        let args = product.current_args(reader);
        let mut parts = below[visit.index].iter().map(|&index| {
            let (node, state) = (&left.nodes[index], args[left.nodes[index].argument()]);
            (index, state, matcher.pooled(state, node).map(<[_]>::is_empty))
        });
        match parts.find(|&(.., is_dead)| is_dead != Some(false)) {
            Some((index, state, None)) => {
                let mut unsifted =
                    matcher.readers((product, None), state, &left.nodes[index], budget)?;
                product.watch(matcher.inspected());
                unsifted.reverse();
                path.extend([visit, Visit { state, index, unsifted, rows: Vec::new() }]);
            }
            dead_end => {
                visit.unsifted.pop();
                visit.rows.extend(dead_end.is_none().then_some(args));
                path.push(visit);
            }
        }
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::completion::fixture::Bench;
    use crate::completion::policy::{Abstraction, Policy, Values};
    use crate::term::Strategy;

    #[test]
    fn a_sifted_search_binds_what_a_plain_one_does() {
        let (mut rng, mut matched) = (fastrand::Rng::with_seed(1), 0);
        let rules =
            "f(g(s(X),g(a,Y))) -> g(X,Y); f(g(g(X,s(Y)),s(s(Z)))) -> g(X,Z); f(s(g(a,X))) -> X";
        for _ in 0..200 {
            let policy = Policy::new(Strategy::Standard, Values::Shared, &Abstraction::None);
            let mut b = Bench::with(rules, policy);
            let mut states = vec![b.state("a", &[]), b.state("b", &[])];
            for _ in 0..12 {
                let args = [(); 2].map(|()| states[rng.usize(..states.len())]);
                let arity = rng.usize(1..3);
                states.push(b.state(["s", "g"][arity - 1], &args[..arity]));
                b.rewrite(states[rng.usize(..states.len())], args[0]);
            }
            let (call, program) = (b.delta("f", &states[13..]), b.product.program().clone());
            let (mut plain, mut sifted) = (Matcher::default(), Matcher::default());
            for rule in program.rules.as_slice() {
                plain.search((&b.product, None), &rule.left, call, &mut b.budget).unwrap();
                match sift_readings(&mut b.product, &rule.left, call, &mut sifted, &mut b.budget) {
                    Ok(true) => {
                        sifted.search_pooled(&b.product, &rule.left, call, &mut b.budget).unwrap()
                    }
                    _ => sifted.forget_matches(),
                }
                let [expected, found] = [&plain, &sifted].map(|matcher| {
                    let read = |states: &[State]| {
                        let nodes = rule.left.nodes.iter().zip(states);
                        Vec::from_iter(nodes.filter(|(node, _)| node.matters).map(|(_, &it)| it))
                    };
                    BTreeSet::from_iter(matcher.matches().map(|(states, _)| read(states)))
                });
                matched += usize::from(!expected.is_empty());
                assert_eq!(expected, found);
            }
        }
        assert!(matched > 50, "{matched}");
    }
}
