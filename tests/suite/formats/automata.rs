//! Timbuk's format at its edges: libvata's files, names that clash, and long ranges of states.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use inmost::Budget;
use inmost::syntax::Specification;
use inmost::term::{Signature, Terms};

use super::samples::{CLASHES, SAMPLES};
use super::{assert_refused, load, load_named, rules};
use crate::support::{Scratch, Shell};

fn automaton(ops: &str, finals: &str, transitions: &str) -> String {
    format!("Ops {ops}\nAutomaton A\nStates\nFinal States {finals}\nTransitions\n{transitions}")
}

#[test]
fn libvata_may_give_states_and_symbols_the_same_names() {
    for (ops, finals, transitions, language) in [
        ("", "1", "0 -> 0  s(0) -> 1", "s(0)"),
        ("", "1", "s(0) -> 1  0 -> 0", "s(0)"),
        ("", "2", "0 -> 1  1 -> 0  2(0,1) -> 2", "2(1,0)"),
        ("", "1", "a -> 0  0 -> 1", "0"),
        ("", "2", "0 -> 1  s(0) -> 2  t(1) -> 2", "t(0)"),
        ("", "b", "a -> a  a -> b  c -> a", "a"),
        ("0 s", "1", "0 -> 0  s(0) -> 1", "s(0)"),
        ("a:0", "1", "a -> 0  0 -> 1", "a"),
    ] {
        load(automaton(ops, finals, transitions)).ok(&format!("assert equal @A, {language}"));
    }
    let (mut shell, said) = load_named("a", automaton("", "q", "a -> p  p -> q"));
    assert!(said.contains("`p` is read as a state") && shell.holds("equal @A, a"), "{said}");
}

#[test]
fn libvata_reads_back_its_own_output() {
    let transitions = "a -> [q0_1|p0_2]\nf([q0_1|p0_2], [q0_1|p0_2]) -> [[q_1|p_2]_1|r_2]_1";
    let text = automaton("a f", "[[q_1|p_2]_1|r_2]_1", transitions);
    let declared =
        text.replace("\nStates", "\nStates [q0_1|p0_2]:0 [[q_1|p_2]_1|r_2]_1:0 r [1--2]");
    for text in [text, declared] {
        let mut shell = load(text);
        shell.ok("assert equal @A, f(a,a)");
        shell.ok(r#"assert equal @A."[q0_1|p0_2]", a"#);
    }
    assert_refused("a", &automaton("a f", "q", "g -> q"), "unknown symbol `g`");
    assert_refused("a", "Ops a:0 f:1 Var x TRS R f(x) -> a", "unknown keyword `Var`");
    assert_refused("a", "Ops a f:1 TRS R f(a) -> a", "expected `:`");
}

#[test]
fn each_arity_of_a_name_is_a_symbol() {
    for ops in ["", "a", "a:-1", "a:0", "a:1", "a:0 a:2"] {
        let text = automaton(ops, "r", "a -> p  a(p) -> q  a(p,q) -> r");
        let (mut shell, said) = load_named("a", text);
        assert!(said.contains("Each arity is a symbol of its own"), "{said}");
        assert!(shell.text("terms @A").contains("a(a,a(a))"));
    }
    let slip =
        "Ops f:1 a:0 TRS R f(a) -> a Automaton A States q Final States q Transitions f(q,q) -> q";
    assert_refused("a", slip, "takes 1 argument");
}

#[test]
fn a_name_at_several_arities_is_usable_at_the_prompt_and_reads_back() {
    let scratch = Scratch::new();
    let file = scratch.write("a", automaton("", "r", "a -> p  a(p) -> q  a(p,q) -> r"));
    let (copy, saved) = (scratch.path("copy.timbuk"), scratch.path("a.ron"));
    Shell::with(&[&format!("load {file} as A"), "assert equal @A, a(a,a(a))"]);
    let mut shell = Shell::with(&[&format!("load {file}"), "vars X", "rule a(a,X) -> X"]);
    for command in ["let tower = a*(a)", &format!("export {copy}"), &format!("save {saved}")] {
        shell.ok(command);
    }
    let others =
        [format!("load {copy}"), format!("open {saved}")].map(|read| Shell::with(&[&read]));
    for mut shell in others.into_iter().chain([shell]) {
        shell.ok("use R");
        shell.ok("assert equal @A, a(a,a(a))");
        shell.ok("assert member a(a(a)) in @tower");
        assert_eq!(shell.verdict("decide a(a)"), "reachable");
        assert!(shell.error("terms a(a,a,a)").contains("has 3 here"));
    }
}

#[test]
fn a_declared_name_is_that_name() {
    for keyword in ["Const", "Set", "TRS", "Ops", "States", "Rules", "Automaton", "Patterns"] {
        for variables in [format!("{keyword} x"), format!("x\n{keyword}")] {
            let mut shell =
                load(format!("Ops f:2 a:0 Vars {variables} TRS R f({keyword},x) -> {keyword}"));
            shell.ok("start f(a,a)");
            assert_eq!(shell.verdict("decide a"), "reachable");
        }
    }
    let mut shell = load(CLASHES);
    assert_eq!(rules(&mut shell), [r#""%"(Const,x) -> "_""#]);
    shell.ok(r#"assert equal @basic, "%"("_" | é, "_" | é)"#);
    load("Ops f:1 Const Set Vars x TRS R f(Set) -> Set").ok("assert equal @basic, f(Set)");
    load(
        "Ops a:0 Automaton A States Final Set Final States Set Transitions a -> Final Final -> Set",
    )
    .ok("assert equal @A, a");
    load("Ops f:1 Vars x\nConst a\nTRS R f(x) -> a").ok("assert equal @basic, f(a)");
}

#[test]
fn a_name_that_cannot_be_told_from_a_keyword_or_comment_is_named() {
    assert_refused("a", "Ops f:1 Vars Const x TRS R f(x) -> x", "`Const` is a keyword");
    assert_refused("a", "Ops Set:0 a:0 Set S Set a", "`Set` is a keyword");
    assert_refused("a", "Ops a:0 %:0 b:0", "`%` begins a comment");
    assert_refused("a", "Ops a%b:1 c:0", "`%` begins a comment");
    let said = load_named("a", "Ops f:1 Vars y Const x TRS R f(x) -> x").1;
    assert!(said.contains("`Const` ends the variables"), "{said}");
}

fn many_automata(states: &str) -> String {
    let automaton = |nth| {
        format!("Automaton A{nth} States {states} Final States q[7--1000000] Transitions a -> q7\n")
    };
    format!("Ops a:0\n{}", String::from_iter((0..40).map(automaton)))
}

#[test]
fn a_long_range_gives_only_the_states_that_are_used() {
    let (mut shell, said) = load_named("a", many_automata("q[1--1000000]"));
    assert!(said.contains("A39 (automaton, 1 state)") && shell.holds("equal @A39, a"), "{said}");
    let ranged = |finals| {
        format!("Ops a:0 Automaton A States q1[5--9000] Final States {finals} Transitions a -> q15")
    };
    load(ranged("q1[5--6] q19000")).ok("assert equal @A, a");
    for outside in ["q14", "q19001", "q105"] {
        assert_refused("a", &ranged(outside), "unknown state");
    }
}

#[test]
fn every_reader_honours_the_limits() {
    let read = |text: &str, budget: Budget| {
        let read =
            Specification::read(text, &mut Signature::default(), &mut Terms::default(), &budget);
        read.expect_err("the budget stops it").to_string()
    };
    for (name, text) in SAMPLES {
        let raised = Arc::new(AtomicBool::new(true));
        assert!(read(text, Budget::default().with_size(0)).contains("size limit"), "{name}");
        assert!(
            read(text, Budget::default().with_interrupt(raised)).contains("interrupted"),
            "{name}"
        );
    }
    // A session that was within its own limit opens under a lower one.
    let (scratch, mut shell) = (Scratch::new(), Shell::with(&["set size 10"]));
    let load = format!("load {}", scratch.write("a", many_automata("q[1--1000]")));
    assert!(shell.error(&load).contains("size limit"));
    Shell::with(&[&load, &format!("save {}", scratch.path("a.ron"))]);
    shell.ok(&format!("open {}", scratch.path("a.ron")));
}
