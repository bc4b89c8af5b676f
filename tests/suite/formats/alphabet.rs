//! A free variable ranges over every symbol that a question can name.

use std::time::Duration;

use inmost::Budget;
use inmost::analysis::{Problem, Verdict};
use inmost::automaton::Automaton;
use inmost::syntax::{Specification, read_term};
use inmost::term::{Signature, Strategy, Terms};

use crate::support::{Scratch, Shell};

const FREE: &str = "Ops a:0 g:1 Vars X TRS R a -> g(X) Set Start a";

fn load(text: &str) -> String {
    format!("load file from ({text:?})")
}

#[test]
fn a_symbol_counts_however_it_came_into_scope() {
    let (free, other) = (load(FREE), load("Ops zzz:0 Set Other zzz"));
    let named = other.replace("file", "file as Named");
    for commands in [
        [&other, &free, "solve"],
        [&free, "solve", "ops zzz:0"],
        [&free, "solve", "equation zzz = zzz"],
        [&free, "solve", &named],
    ] {
        let mut shell = Shell::with(&commands);
        assert_ne!(shell.verdict("reach g(zzz)"), "unreachable");
        assert_eq!(shell.verdict("decide g(zzz)"), "reachable");
    }
}

#[test]
fn a_symbol_that_lost_its_name_is_not_ruled_out() {
    let mut shell = Shell::with(&[&load("Ops a:1 b:0 g:1 Set Old g(a(b))"), &load(FREE)]);
    assert!(shell.error("decide @Old").contains("`a:1`"));
    shell.ok("assert equal @basic, a");
}

#[test]
fn a_proof_holds_its_conditions_and_its_alphabet() {
    let scratch = Scratch::new();
    let path = scratch.path("a.proof");
    let mut shell = Shell::with(&["ops bad:0 zzz:0", "rule a -> g(X) if b -> c", "rule b -> d"]);
    shell.ok("start a");
    shell.ok("solve");
    shell.ok(&format!("export {path} g(zzz)"));
    assert!(Shell::default().holds(&format!("check {path}")));
    let text = scratch.read("a.proof");
    assert!(text.contains("\"bad\""));
    scratch.write("a.proof", text.replace("Op(\"c\",0)", "Op(\"d\",0)"));
    assert!(!Shell::default().holds(&format!("check {path}")));
}

#[test]
fn the_library_takes_the_symbols_of_a_question() {
    let (signature, terms) = (&mut Signature::default(), &mut Terms::default());
    let budget = &mut Budget::default().with_size(100_000).with_time(Duration::from_secs(30));
    let file = Specification::read(FREE, signature, terms, budget).unwrap();
    let start = Automaton::clone(&file.automata[0].value);
    let problem = Problem::new(terms, &file.systems[0].value, start, Strategy::Standard);
    let term = read_term("g(zzz)", &[], signature, terms).unwrap();
    let target = Automaton::from_terms(signature, &[], terms, &[term]);
    let fixpoint = problem.solve(signature, terms, budget).unwrap();
    assert!(matches!(problem.reach(&fixpoint, &target, terms, budget), Verdict::Unknown));
    assert!(matches!(problem.decide(&target, signature, terms, budget), Verdict::Reachable(_)));
}
