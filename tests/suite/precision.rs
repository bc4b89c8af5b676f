//! Completion lies between plain rewriting and the paper's algorithm.

use std::cell::Cell;

use crate::support::plain::{Strategy, Term};
use crate::support::random::{Problem, SMALL, for_each_seed};
use crate::support::section3::Paper;
use crate::support::{Shell, strings};

#[test]
fn shared_values_accept_no_term_that_the_papers_algorithm_rejects() {
    let (compared, inexact) = (Cell::new(0), Cell::new(0));
    for_each_seed(1000, SMALL, |random| {
        // The transcription gives each start term states of its own, and `start` may not.
        let (mut drawn, mut start) = (random.finite_problem(true), random.ground(3));
        // Precision is lost where a call with two results is copied.
        if random.rng.bool() {
            let read = |text| Term::parse(text, &|name| name == "X");
            start = random.over(&[read("f(a)")], 1);
            drawn.rules.0.truncate(3);
            let copying = [("a", "b"), ("a", "c"), ("f(X)", "h(X,X)")];
            drawn.rules.0.extend(copying.map(|(left, right)| (read(left), read(right))));
        }
        let problem = &Problem { start: start.to_string(), samples: vec![start], ..drawn };
        let Some(paper) = Paper::fixpoint(&problem.rules, &problem.samples, 60) else { return };
        let (reached, is_all) =
            problem.rules.reached(&problem.samples, Strategy::Innermost, 100, 30);
        for term in &reached {
            assert!(paper.accepts(term), "the transcription loses {term}");
        }
        let mut shell = Shell::on(problem, Strategy::Innermost, "shared");
        shell.ok("set size 3000");
        // The paper reuses more transitions than we do, and ends on a few problems where we do not.
        if !shell.reaches_fixpoint("run") {
            return;
        }
        shell.assert_accepts(&reached, "@reached");
        shell.ok("set show 100");
        let listed = shell.ok("terms @reached");
        let accepted = Vec::from_iter(strings(&listed["terms"]).into_iter().map(Term::ground));
        for term in &accepted {
            assert!(paper.accepts(term), "the paper's algorithm rejects {term}");
        }
        compared.set(compared.get() + usize::from(reached.len() > 1));
        inexact.set(inexact.get() + usize::from(is_all && accepted.len() > reached.len()));
    });
    assert!(compared.get() > 300 && inexact.get() > 10, "{compared:?}, {inexact:?}");
}
