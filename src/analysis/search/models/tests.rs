use fastrand::Rng;

use super::super::fixture::{Posed, seeds};
use super::*;
use crate::term::{Fixture, Strategy};

#[test]
fn counting_to_five_takes_five_states() {
    let posed = Posed::new(
        "f(X) -> f(s(s(s(s(s(X))))))",
        "f(o)",
        "f(s(s(s(s(s(s(o)))))))",
        Strategy::Standard,
    );
    let (mut models, mut effort) =
        (Models::new(posed.task(), &posed.problem.start), Effort::default());
    assert!(matches!(posed.run(&mut models, 100, 100_000), Turn::Found(_)));
    models.report(&mut effort);
    assert!((1..5).contains(&effort.model_size));
}

#[test]
fn a_rule_may_lose_information() {
    // In a model without an order, `h(a,b)` would equal both `a` and `b`.
    let rules = "h(X,Y) -> X; h(X,Y) -> Y; g(X) -> g(h(X,X)); k(X,Y) -> k(X,h(X,Y))";
    let posed = Posed::new(rules, "k(g(a),b)", "k(g(b),b)", Strategy::Standard);
    let mut models = Models::new(posed.task(), &posed.problem.start);
    assert!(matches!(posed.run(&mut models, 100, 100_000), Turn::Found(_)));
}

#[test]
fn each_model_gives_a_proof_and_plain_rewriting_agrees() {
    let symbols = [("s", 1), ("f", 1), ("h", 2)];
    let (mut proved, mut reached) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let mut rule = || {
            // Variables may repeat on both sides.
            let args = [(); 2].map(|()| Fixture::random(rng, &symbols, &["o", "X", "Y"], 1));
            let left = format!("{}({})", ["h", "k"][rng.usize(..2)], args.join(","));
            let leaves = Vec::from_iter(
                ["o", "X", "Y"].into_iter().filter(|&leaf| leaf == "o" || left.contains(leaf)),
            );
            format!(
                "{left} -> {}",
                Fixture::random(rng, &[("s", 1), ("h", 2), ("k", 2)], &leaves, 2)
            )
        };
        let rules = [(); 4].map(|()| rule()).join(";");
        let start = format!("k({},N)", Fixture::random(rng, &symbols, &["o", "N"], 2));
        let question = Fixture::random(rng, &[("s", 1), ("k", 2)], &["o"], 2);
        let strategy =
            [Strategy::Standard, Strategy::Innermost, Strategy::Leftmost][rng.usize(..3)];
        let posed = Posed::new(&rules, &start, &question, strategy);
        let mut models = Models::new(posed.task(), &posed.problem.start);
        let (turn, reaches) = (posed.run(&mut models, 2, 40_000), posed.is_seen_to_reach());
        let case = format!("{rules} from {start} to {question}");
        assert!(models.model.is_none() || !reaches && !matches!(turn, Turn::GivesUp), "{case}");
        proved += usize::from(matches!(turn, Turn::Found(_)));
        reached += usize::from(reaches);
    }
    assert!(proved >= 10 && reached >= 10, "{proved} proved, {reached} reached");
}
