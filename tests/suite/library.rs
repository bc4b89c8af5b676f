//! The library, as a program uses it.

use inmost::analysis::{Problem, Verdict};
use inmost::automaton::Automaton;
use inmost::syntax::{Specification, read_term, show_term};
use inmost::term::{Signature, Strategy, Terms};
use inmost::{Analysis, Assumption, Budget, Decision, Ending, Feasibility};

use crate::support::{Scratch, Shell};

#[test]
fn a_decision_comes_with_its_proof_or_its_derivation() {
    let mut analysis = Analysis::load("examples/delete.timbuk").unwrap();
    let Decision::Unreachable(proof) = analysis.decide(r"@results \ [b*]").unwrap() else {
        panic!("the correct `delete` leaves no `a`");
    };
    let scratch = Scratch::new();
    let path = scratch.write("delete.proof", proof.as_str());
    assert!(Shell::default().holds(&format!("check {path}")));
    assert!(analysis.contains("@results", "[b;b]").unwrap());
    analysis.run("use Bugged").unwrap();
    let Decision::Reachable(derivation) = analysis.decide(r"@results \ [b*]").unwrap() else {
        panic!("the bugged one does");
    };
    assert!(analysis.contains("@start", &derivation.terms[0]).unwrap());
    assert!(!analysis.contains("[b*]", derivation.terms.last().unwrap()).unwrap());
}

#[test]
fn a_proof_by_induction_is_not_taken_for_an_earlier_one() {
    let mut analysis = Analysis::load("examples/at-most-sum.timbuk").unwrap();
    analysis.run("set time 120").unwrap();
    let proofs = ["o", "false"].map(|question| match analysis.decide(question) {
        Ok(Decision::Unreachable(proof)) => proof,
        other => panic!("{other:?}"),
    });
    assert!(proofs[0].is_file() && !proofs[1].is_file());
    assert!(proofs[1].as_str().ends_with("->* false"));
    let scratch = Scratch::new();
    let path = scratch.write("induction.proof", proofs[1].file());
    assert_eq!(Shell::default().ok(&format!("check {path}"))["claim"], "false");
}

#[test]
fn queries_and_ocaml_have_typed_answers() {
    let mut analysis = Analysis::new();
    analysis.run("rule f(a) -> b").unwrap();
    let Ok(Feasibility::Feasible(values, _)) = analysis.infeasible("f(X) -> b") else { panic!() };
    assert_eq!(values, [("X".into(), "a".into())]);
    let Ok(Feasibility::Infeasible(proof)) = analysis.infeasible("b -> a") else { panic!() };
    let scratch = Scratch::new();
    assert!(Shell::default().holds(&format!("check {}", scratch.write("q.proof", proof.file()))));

    let mut analysis = Analysis::load("examples/delete.ml").unwrap();
    assert_eq!(analysis.evaluate("delete A [A; B]").unwrap(), Ending::Value("[B]".into()));
    assert!(analysis.evaluate("let x = 1").is_err());
    analysis.start("List.length (List.tl (delete A _))").unwrap();
    let Ok(Decision::Reachable(derivation)) = analysis.decide("exception _") else { panic!() };
    let call = derivation.call.unwrap();
    assert_eq!(call.ending, Ending::Exception("Failure \"tl\"".into()));
    assert_eq!(analysis.evaluate(&call.expression).unwrap(), call.ending);
    let Ok(Decision::Unreachable(proof)) = analysis.decide("(..-1)") else { panic!() };
    assert_eq!(proof.assumes(), [Assumption::NoOverflow]);
}

#[test]
fn what_cannot_be_answered_is_an_error_or_unknown() {
    assert!(
        Analysis::load("no such file").is_err_and(|error| error.to_string().contains("no such"))
    );
    let mut analysis = Analysis::load("examples/delete.timbuk").unwrap();
    assert!(analysis.decide("delet(a,nil)").unwrap_err().to_string().contains("`delete`"));
    analysis.start("@empty").unwrap();
    assert!(matches!(analysis.decide("a"), Ok(Decision::Unknown(why)) if why.contains("no start")));
}

#[test]
fn a_problem_is_decided_and_solved_without_a_session() {
    let (mut signature, mut terms) = (Signature::default(), Terms::default());
    let budget = &mut Budget::default().with_size(100_000);
    let text = "Ops f:1 s:1 o:0 Vars X TRS R f(X) -> f(s(s(X))) Set Start f(o)";
    let file = Specification::read(text, &mut signature, &mut terms, budget).unwrap();
    let start = (*file.automata[0].value).clone();
    let problem = Problem::new(&terms, &file.systems[0].value, start, Strategy::Innermost);
    let [even, odd] = ["f(s(s(s(s(o)))))", "f(s(s(s(o))))"].map(|text| {
        let term = read_term(text, &[], &mut signature, &mut terms).unwrap();
        (term, Automaton::from_terms(&signature, &file.symbols, &terms, &[term]))
    });
    let Verdict::Reachable(derivation) = problem.decide(&even.1, &signature, &mut terms, budget)
    else {
        panic!("two steps reach it");
    };
    let sequence = derivation.terms(&mut terms, budget).unwrap();
    let shown = Vec::from_iter(sequence.iter().map(|&term| show_term(term, &signature, &terms)));
    assert_eq!(shown, ["f(o)", "f(s(s(o)))", "f(s(s(s(s(o)))))"]);
    assert!(matches!(problem.decide(&odd.1, &signature, &mut terms, budget), Verdict::Unreachable));
    let completion = problem.solve(&signature, &mut terms, budget).unwrap();
    assert!(completion.is_fixpoint() && problem.check(&completion, &mut terms, budget).unwrap());
    assert!(completion.reached(budget).unwrap().accepts(even.0, &terms, budget).unwrap());
}
