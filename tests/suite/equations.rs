//! Choosing equations by hand: what `suggest` promises, and the tools around it.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::plain::{Strategy, Term};
use crate::support::random::{NARROW, Random, SMALL, for_each_seed};
use crate::support::{Scratch, Shell, project, strings};

const COUNT: [&str; 3] = ["rule count(X) -> count(s(s(X)))", "start count(o)", "set steps 30"];
const REVERSE: [&str; 4] = [
    "rule rev(nil,L) -> L",
    "rule rev(cons(X,Y),L) -> rev(Y,cons(X,L))",
    "start rev([a+;b+],nil)",
    "equation cons(X,cons(X,Z)) = cons(X,Z)",
];

/// The table of a random finite algebra, as ground equations between its smallest terms.
fn finite_congruence(random: &mut Random) -> Vec<String> {
    let size = random.rng.usize(1..=3);
    let (mut members, mut done) = (BTreeMap::<usize, Term>::new(), Vec::new());
    let mut equations = Vec::new();
    loop {
        let known = Vec::from_iter(members.values().cloned());
        let mut entries = random.symbols.iter().flat_map(|&(name, arity)| {
            let longer = |tuples: Vec<Vec<Term>>, _| {
                let with = |tuple: &Vec<Term>| {
                    Vec::from_iter(
                        known.iter().map(|it| [tuple.clone(), vec![it.clone()]].concat()),
                    )
                };
                tuples.iter().flat_map(with).collect()
            };
            (0..arity)
                .fold(vec![Vec::new()], longer)
                .into_iter()
                .map(|args| Term::apply(name, args))
        });
        let Some(entry) = entries.find(|entry| !done.contains(entry)) else { return equations };
        let member = members.entry(random.rng.usize(..size)).or_insert_with(|| entry.clone());
        equations.extend((*member != entry).then(|| format!("equation {entry} = {member}")));
        done.push(entry);
    }
}

#[test]
fn finite_congruences_end_completion() {
    for_each_seed(200, SMALL, |random| {
        let mut problem = random.finite_problem(true);
        problem.start = random.pick(&["h(_,_)", "f(g*(a|b))", "g(_)", "h(f*(a),g(c))"]).into();
        let strategy = random.pick(&[Strategy::Innermost, Strategy::Leftmost, Strategy::Rightmost]);
        let mut shell = Shell::on(&problem, strategy, "split");
        finite_congruence(random).iter().for_each(|equation| _ = shell.ok(equation));
        shell.ok("set size 50000");
        assert!(shell.reaches_fixpoint("run"));
        assert!(shell.holds("check"));
    });
}

#[test]
fn equations_that_meet_only_outside_the_automaton_end_completion() {
    let file = project("examples/properties/isort-sorted.timbuk");
    let mut shell = Shell::with(&[&format!("load {}", file.display()), "set values split"]);
    let equations = "[a;a] = [a], [a;b] = [a], [a;c] = [a], [b;b] = [b], [b;c] = [b], [c;c] = [c], \
                     [b;a] = [c;a], [c;b] = [c;a], cons(X,[c;a]) = [c;a]";
    equations.split(", ").for_each(|equation| _ = shell.ok(&format!("equation {equation}")));
    shell.ok("set time off");
    assert!(shell.reaches_fixpoint("run"));
    assert_eq!(shell.verdict("reach @Bad"), "unreachable");
}

/// Types a suggestion, checks what it promised, and takes it back.
fn assert_promise(shell: &mut Shell, suggestion: &Value, question: &str) {
    let commands = strings(&suggestion["commands"]);
    for command in &commands {
        let allowed = ["equation ", "retract ", "set values ", "separate", "restart"];
        assert!(allowed.iter().any(|start| command.starts_with(start)), "{command}");
        shell.ok(command);
    }
    let run = shell.ok("run");
    assert_eq!((&run["stop"], &run["step"]), (&json!("fixpoint"), &suggestion["step"]));
    assert_eq!(shell.ok("status")["size"], suggestion["size"]);
    if suggestion["avoids"] == true {
        assert_eq!(shell.verdict(&format!("reach {question}")), "unreachable");
    }
}

/// How many equations the first suggestion needs to prove that `Bad` is unreachable, if it does.
pub fn equations_for_bad(file: &Path) -> Option<usize> {
    let mut shell = Shell::with(&[&format!("load {}", file.display()), "set time off"]);
    let reply = shell.ok("suggest @Bad");
    let first = reply["suggestions"].get(0).filter(|it| it["avoids"] == true)?;
    assert_promise(&mut shell, first, "@Bad");
    Some(strings(&first["commands"]).iter().filter(|it| it.starts_with("equation")).count())
}

#[test]
fn suggestions_prove_properties_of_programs() {
    let needed =
        |name: &str| equations_for_bad(&project(&format!("examples/properties/{name}.timbuk")));
    assert!(needed("rev-order").is_some() && needed("isort-sorted").is_some());
    assert_eq!(needed("remove-member"), None);
}

#[test]
fn suggestions_keep_their_promises() {
    let (kept, reached) = (Cell::new(0), Cell::new(0));
    for_each_seed(40, NARROW, |random| {
        let (problem, question) = (random.problem(true), random.ground(1));
        let values = random.pick(&["shared", "split"]);
        let mut shell = Shell::on(&problem, Strategy::Innermost, values);
        (0..random.rng.usize(..2))
            .for_each(|_| _ = shell.ok(&format!("equation {}", random.equation())));
        shell.ok(random.pick(&["status", "step"]));
        let reply = shell.ok(&format!("suggest {question}"));
        let suggestions = reply["suggestions"].as_array().unwrap();
        if problem
            .rules
            .reached(&problem.samples, Strategy::Innermost, 60, 40)
            .0
            .contains(&question)
        {
            assert!(suggestions.iter().all(|it| it["avoids"] == false));
            reached.set(reached.get() + 1);
        }
        shell.ok("keep before");
        for suggestion in suggestions {
            assert_promise(&mut shell, suggestion, &question.to_string());
            shell.ok("use before");
            kept.set(kept.get() + 1);
        }
    });
    assert!(kept.get() > 20 && reached.get() > 0, "{kept:?} kept, {reached:?} reached");
}

#[test]
fn a_divergence_shows_its_family_and_a_late_equation_ends_it() {
    let mut shell = Shell::with(&[COUNT[0], COUNT[1], "set size 2000"]);
    let run = shell.ok("run");
    assert_eq!(strings(&run["growing"])[..2], ["count(o)", "count(s(s(o)))"]);
    assert_eq!(run["cycle"], json!([1]));
    shell.ok("equation s^3(X) = s(X)");
    assert!(shell.reaches_fixpoint("run"));
    assert_eq!(shell.verdict("reach count(s(o))"), "unreachable");
}

#[test]
fn the_shortest_equation_is_suggested_first_and_can_be_taken() {
    let mut shell = Shell::with(&COUNT);
    assert!(shell.error("take 1").contains("suggest"));
    let first = shell.ok("suggest count(s(o))")["suggestions"][0].clone();
    assert_eq!(strings(&first["commands"]), ["equation s(s(X)) = X"]);
    assert_eq!(shell.ok("take 1")["commands"], first["commands"]);
    assert!(shell.reaches_fixpoint("run"));
    let reached = shell.ok("suggest count(s(s(o)))");
    assert_eq!((&reached["verdict"], &reached["suggestions"]), (&json!("reachable"), &json!([])));
}

#[test]
fn separating_the_start_restores_precision() {
    let mut shell = Shell::with(&REVERSE);
    shell.ok("run");
    let culprit = shell.ok("why [b;a;b]")["culprits"][0].clone();
    assert_eq!((&culprit["kind"], &culprit["fix"]), (&json!("start"), &json!("separate")));
    assert_eq!(shell.ok("separate")["changed"], true);
    assert!(shell.holds("equal @start, rev([a+;b+],nil)") && shell.reaches_fixpoint("run"));
    assert!(shell.holds("equal @results, [b+;a+]"));
    assert_eq!(shell.ok("separate")["changed"], false);
    shell.ok("start rev([(a|b)*],nil)");
    assert!(shell.error("separate").contains("classes"));
}

#[test]
fn a_merge_by_hand_is_an_equation_to_why_and_retract() {
    let mut shell = Shell::with(&[&COUNT[..], &["step 2", "merge q3 q6", "run"]].concat());
    assert_eq!(shell.verdict("reach count(s(o))"), "unreachable");
    assert_eq!(shell.ok("merge q0 q2")["name"], "e2");
    assert_eq!(shell.ok("why count(s(o))")["culprits"][0]["fix"], "retract e2");
    shell.ok("retract e2");
    assert_eq!(shell.verdict("reach count(s(o))"), "unreachable");
    assert!(shell.error("merge q0 q1").contains("same right component"));
}

#[test]
fn attempts_are_compared_saved_and_replayed() {
    let scratch = Scratch::new();
    let mut shell = Shell::with(&COUNT);
    let commands = "equation s(s(X)) = s(X); step; keep coarse; retract all; restart; step; \
                    equation s^3(X) = s(X); resolve 1; situations; apply 1; merge q3 q6; \
                    equation [count(s(X))] => [s(s(X)) = X]; run; keep fine; set factored off; \
                    use coarse; suggest count(s(o))";
    commands.split("; ").for_each(|command| _ = shell.ok(command));
    let difference = shell.ok("diff coarse fine");
    assert_eq!(difference["attempts"][0]["only_terms"][0], "count(s(o))");
    shell.ok(&format!("save {}", scratch.path("attempts.ron")));
    assert_eq!(shell.ok(&format!("replay {}", scratch.path("attempts.ron")))["changed"], json!([]));
    let mut again = Shell::with(&[&format!("open {}", scratch.path("attempts.ron"))]);
    assert_eq!(again.ok("diff coarse fine"), difference);
    assert_eq!(again.verdict("reach count(s(o))"), "unknown");
    again.ok("use fine");
    assert_eq!(again.verdict("reach count(s(o))"), "unreachable");
    again.ok("undo");
    assert_eq!(again.verdict("reach count(s(o))"), "unknown");
    again.ok("take 1");
    assert!(again.reaches_fixpoint("run"));
}

#[test]
fn pairs_take_the_filters_of_transitions() {
    let mut shell = Shell::with(&["rule a -> b", "rule c -> d", "start f(a,c)"]);
    assert_eq!(shell.ok("pairs")["count"], 2);
    let pairs = shell.ok("pairs rule 2")["pairs"].clone();
    assert_eq!((pairs.as_array().unwrap().len(), &pairs[0]["number"]), (1, &json!(2)));
}

#[test]
fn a_step_that_waits_for_its_turn_is_said_to_be_blocked() {
    let commands = ["rule a -> b", "rule c -> c", "start f(a,c)", "strategy rightmost", "run"];
    let why = Shell::with(&commands).text("why f(b,c)");
    assert!(why.contains("blocked") && !why.contains("no reached term"), "{why}");
}

#[test]
fn regular_expressions_of_timbuk_3_are_languages() {
    let scratch = Scratch::new();
    let text = "Ops cons:2 nil:0 A:0 B:0 c:0 rev:1\n\
                Regexp Stars ((cons(A,c) * c) . c nil)\n\
                Regexp Either (A | B)\n\
                SRegexp Short cons(A,*|nil)\n\
                SRegexp Nested rev(cons(A,[cons(A,*|cons(B,[cons(B,*|nil)]))]))";
    let mut shell = Shell::with(&[&format!("load {}", scratch.write("sets.tim", text))]);
    for (name, language) in
        [("Stars", "[A*]"), ("Either", "A|B"), ("Short", "[A*]"), ("Nested", "rev([A+;B+])")]
    {
        assert!(shell.holds(&format!("equal @{name}, {language}")), "{name}");
    }
    let module = scratch.write("peano.maude", "fmod PEANO is\n  sort Nat .\nendfm\n");
    assert!(shell.error(&format!("load {module}")).contains("Maude"));
}
