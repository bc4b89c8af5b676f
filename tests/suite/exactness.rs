//! With split values and no equations, completion computes exactly what plain rewriting does.

use std::collections::BTreeSet;

use crate::support::plain::{Rules, STRATEGIES, Strategy, Term};
use crate::support::random::{Problem, Random};
use crate::support::{Shell, seeds, strings};

/// Random problems that reach finitely many terms, more than they start with, with those terms.
pub fn finite_cases(
    count: u64,
) -> impl Iterator<Item = (Random, Problem, Strategy, BTreeSet<Term>)> {
    let cases = |seed| {
        STRATEGIES.into_iter().filter_map(move |strategy| {
            let mut random = Random::new(seed);
            let problem = random.finite_problem(true);
            let (reached, all) = problem.rules.reached(&problem.samples, strategy, 150, 50);
            (all && reached.len() > problem.samples.len())
                .then_some((random, problem, strategy, reached))
        })
    };
    (0..)
        .map(move |seed| Vec::from_iter(cases(seed)))
        .filter(|cases| !cases.is_empty())
        .take(seeds(count).count())
        .flatten()
}

pub fn assert_exact(shell: &mut Shell, reached: &BTreeSet<Term>) {
    shell.ok("set show off");
    assert!(shell.reaches_fixpoint("run"));
    let listed = shell.ok("terms @reached");
    assert_eq!(
        &BTreeSet::from_iter(strings(&listed["terms"]).into_iter().map(Term::ground)),
        reached
    );
    assert_eq!(listed["all"], true);
}

pub fn assert_derivation(
    shell: &mut Shell,
    rules: &Rules,
    starts: &[Term],
    strategy: Strategy,
    term: &Term,
) {
    let reply = shell.ok(&format!("why {term}"));
    assert_eq!(reply["verdict"], "reachable", "{}", reply["text"].as_str().unwrap());
    let (first, last) = rules.follow(&reply["derivation"], strategy);
    assert!(
        starts.contains(&first) && last == *term,
        "the derivation leads from {first} to {last}"
    );
}

#[test]
fn split_values_reach_exactly_the_reachable_terms() {
    for (mut random, problem, strategy, reached) in finite_cases(250) {
        let mut shell = Shell::on(&problem, strategy, "split");
        assert_exact(&mut shell, &reached);
        let normal = reached.iter().filter(|term| problem.rules.is_normal(term));
        assert!(shell.holds(&format!("equal @results, {}", crate::support::union(normal))));
        reached.iter().for_each(|term| {
            assert_derivation(&mut shell, &problem.rules, &problem.samples, strategy, term)
        });
        let other = random.ground(2);
        assert_eq!(
            shell.verdict(&format!("why {other}")),
            if reached.contains(&other) { "reachable" } else { "unreachable" }
        );
    }
}

/// Each argument is any of a few pairs, so that pooling the halves apart would let in others.
#[test]
fn matching_over_pools_loses_no_precision() {
    let rules = ["w(h(X,Y),h(Z,U),h(V,W),c) -> v(k(Y,Z),k(U,V),W,X)", "f(a) -> a", "f(b) -> a"];
    let mut pooled = 0;
    for seed in seeds(12) {
        let mut random = Random::new(seed);
        let mut half = || random.pick(&["a", "b", "c"]);
        let pairs = BTreeSet::from_iter((0..6).map(|_| format!("h({},{})", half(), half())));
        let mut shell = Shell::with(&["ops w:4 v:4 h:2 k:2 f:1 a:0 b:0 c:0", "vars X Y Z U V W"]);
        rules.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
        shell.ok(&format!("let pairs = {}", Vec::from_iter(pairs).join(" | ")));
        shell.ok("start w(@pairs,@pairs,@pairs,c)");
        let [shared, split] = ["shared", "split"].map(|values| {
            shell.ok(&format!("set values {values}"));
            shell.ok("set show off");
            let resolved = shell.ok("run")["resolved"].as_u64().unwrap();
            assert!(shell.holds("check"));
            let listed = shell.ok("terms @reached");
            (BTreeSet::from_iter(strings(&listed["terms"]).into_iter().map(Term::ground)), resolved)
        });
        assert_eq!(shared.0, split.0);
        pooled += usize::from(shared.1 < split.1);
    }
    assert!(pooled > 0, "nothing was pooled");
}
