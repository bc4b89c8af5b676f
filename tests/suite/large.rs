//! What takes another way once an automaton, an evaluation or a set of rules is large.

use fastrand::Rng;
use serde_json::Value;

use crate::support::plain::{Rules, STRATEGIES, Strategy, Term};
use crate::support::random::Random;
use crate::support::{Scratch, Shell, resealed, seeds};

/// The elements of a list, and a session that is about to reverse it naively.
fn reversal(length: usize) -> (Vec<&'static str>, Shell) {
    let mut rng = Rng::with_seed(1);
    let items = Vec::from_iter((0..length).map(|_| ["a", "b"][rng.usize(..2)]));
    let shell = Shell::with(&[
        "rule app(nil,X) -> X",
        "rule app(cons(X,Y),Z) -> cons(X,app(Y,Z))",
        "rule rev(nil) -> nil",
        "rule rev(cons(X,Y)) -> app(rev(Y),cons(X,nil))",
        &format!("start rev([{}])", items.join(";")),
        "set values split",
    ]);
    (items, shell)
}

fn reversed(items: &[&str]) -> String {
    format!("[{}]", Vec::from_iter(items.iter().rev().copied()).join(";"))
}

#[test]
fn a_large_automaton_is_saved_packed_and_opens_under_any_engine() {
    let (scratch, (items, mut shell)) = (Scratch::new(), reversal(100));
    let size = shell.ok("run")["size"].as_u64().unwrap() as usize;
    shell.ok(&format!("save {}", scratch.path("ours.ron")));
    let (text, expected) = (scratch.read("ours.ron"), shell.ok("transitions"));
    assert!(text.contains("packed:") && text.len() < 8 * size, "{} bytes", text.len());
    // An engine that made other choices would not get to the saved automaton by the saved steps.
    let (before, after) = text.split_once("Steps(").unwrap();
    let other = format!("{before}Steps(0,Count{}", &after[after.find(')').unwrap()..]);
    for (name, text) in [("same.ron", text.clone()), ("other.ron", resealed(&other))] {
        let mut opened = Shell::with(&[&format!("open {}", scratch.write(name, text))]);
        assert_eq!(opened.ok("transitions"), expected);
        assert!(
            opened.holds("check") && opened.holds(&format!("equal @results, {}", reversed(&items)))
        );
    }
    shell.ok(&format!("replay {}", scratch.path("ours.ron")));
    let (first, rng) = (text.find("packed:").unwrap(), &mut Rng::with_seed(1));
    let tables = first + text[first..].find("transitions:").unwrap() + 20..text.len() - 100;
    for _ in seeds(12) {
        let (mut damaged, at) = (text.clone(), rng.usize(tables.clone()));
        damaged.replace_range(at..at + 1, ["", "/", "é", "gg"][rng.usize(..4)]);
        let mut opened = Shell::default();
        let reply =
            opened.send(&format!("open {}", scratch.write("damaged.ron", resealed(&damaged))));
        assert!(reply["ok"] == true || reply["text"].as_str().unwrap().contains("damaged"));
    }
}

#[test]
fn a_listing_of_a_large_automaton_says_that_its_terms_may_not_be_smallest() {
    let (items, mut shell) = reversal(150);
    shell.ok("run");
    let (reply, start) = (shell.ok("states final"), format!("rev([{}])", items.join(";")));
    assert!(reply["text"].as_str().unwrap().starts_with("2 states, each with one of its terms"));
    assert!(reply["states"][0]["example"].as_str().unwrap().starts_with("rev(cons("));
    assert!(shell.holds(&format!("equal @results, {}", reversed(&items))));
    let q = reply["states"][0]["q"].as_str().unwrap();
    assert!(shell.holds(&format!("member {start} in {q}")) && shell.holds("check"));
    let whole = shell.ok("states");
    shell.session.set_brief(true);
    assert_eq!(shell.ok("states")["text"], whole["text"]);
}

#[test]
fn a_long_evaluation_reads_the_same_whether_or_not_its_middle_is_kept() {
    let (items, mut shell) = reversal(40);
    for setting in ["strategy innermost", "strategy rightmost", "set show 3", "set steps 700"] {
        shell.ok(setting);
        let texts = [false, true].map(|is_brief| {
            shell.session.set_brief(is_brief);
            shell.text(&format!("rewrite rev([{}])", items.join(";")))
        });
        assert_eq!(texts[0], texts[1]);
    }
}

fn automaton(shell: &mut Shell) -> [Value; 3] {
    ["status", "transitions", "pairs"].map(|command| shell.send(command))
}

#[test]
fn undo_redo_and_back_give_what_a_new_session_does() {
    for seed in seeds(60) {
        let mut random = Random::new(seed);
        let (problem, strategy) = (random.problem(seed % 4 != 0), random.pick(&STRATEGIES));
        let values = random.pick(&["shared", "split"]);
        let fresh = |commands: &[String]| {
            let mut shell = Shell::on(&problem, strategy, values);
            shell.ok("set size 200");
            commands.iter().for_each(|command| _ = shell.ok(command));
            shell
        };
        let (mut shell, mut done, mut undone) = (fresh(&[]), Vec::new(), Vec::new());
        for _ in 0..16 {
            match random.rng.usize(..8) {
                0 | 1 if !done.is_empty() => {
                    shell.ok("undo");
                    undone.extend(done.pop());
                }
                2 if !undone.is_empty() => {
                    shell.ok("redo");
                    done.extend(undone.pop());
                }
                _ => {
                    let equation = format!("equation {}", random.equation());
                    let command = random.pick(&[
                        "step",
                        "step",
                        "step 2",
                        "resolve 1",
                        "apply",
                        "back",
                        &equation,
                    ]);
                    if shell.send(command)["ok"] == true {
                        done.push(command.into());
                        undone.clear();
                    }
                }
            }
            // After `restart` and `undo` the automaton is built anew, with no checkpoint for `back`.
            let anew = |command: &String| {
                [command.clone(), "restart".into(), "step 0".into(), "undo".into(), "undo".into()]
            };
            let mut rebuilt = fresh(&Vec::from_iter(done.iter().flat_map(anew)));
            assert_eq!(automaton(&mut shell), automaton(&mut rebuilt), "seed {seed}");
        }
    }
}

#[test]
fn many_rules_of_one_wide_symbol_are_sound() {
    for seed in seeds(40) {
        let (mut random, mut rules) = (Random::new(seed), Rules::default());
        let mut shell = Shell::with(&["ops w:5 s:1 p:2 a:0 b:0 c:0", "set size 300000"]);
        let wide = |arg: &mut dyn FnMut(usize) -> String| {
            format!("w({})", Vec::from_iter((0..5).map(arg)).join(","))
        };
        for _ in 0..12 {
            let left = wide(&mut |at| {
                random.pick(&["X", "X", "s(X)", "a", "b"]).replace('X', &format!("X{at}"))
            });
            let variable = left.find('X').map_or("a", |at| &left[at..at + 2]);
            let right = random.pick(&["c", "V", "p(V,V)"]).replace('V', variable);
            shell.ok(&format!("rule {left} -> {right}"));
            let [left, right] =
                [&left, &right].map(|it| Term::parse(it, &|name| name.starts_with('X')));
            rules.0.push((left, right));
        }
        shell.ok(&format!("start {}", wide(&mut |_| "s*(a|b|c)".into())));
        assert!(shell.reaches_fixpoint("run") && shell.holds("check"));
        let sample = |_| {
            Term::ground(&wide(&mut |_| random.pick(&["a", "b", "c", "s(a)", "s(s(c))"]).into()))
        };
        let (reached, _) =
            rules.reached(&Vec::from_iter((0..20).map(sample)), Strategy::Innermost, 200, 40);
        shell.assert_accepts(&reached, "@reached");
        shell.assert_accepts(reached.iter().filter(|term| rules.is_normal(term)), "@results");
    }
}

#[test]
fn split_values_come_to_a_wide_symbol_a_few_in_each_step_and_stay_exact() {
    let mut shell = Shell::with(&["ops w:6 n:0", "set values split", "start w(n,n,n,n,n,n)"]);
    let digits = ["a", "b", "c", "d", "e", "f"];
    digits.iter().for_each(|digit| _ = shell.ok(&format!("rule n -> {digit}")));
    let first = shell.ok("step");
    assert_eq!(first["fixpoint"], false);
    assert!(first["size"].as_u64() < Some(2 * 6_u64.pow(6)));
    assert!(shell.reaches_fixpoint("run") && shell.holds("check"));
    shell.ok(&format!("let digit = {}", digits.join(" | ")));
    assert!(shell.holds(&format!("subset @results, w({})", ["@digit"; 6].join(","))));
}
