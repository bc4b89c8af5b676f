//! `eval` and `results`: the set holds every result, is as tight as it should be, and is called
//! exact only if it is.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, thread};

use serde_json::Value;

use crate::support::plain::{Rules, STRATEGIES, Strategy, Term};
use crate::support::random::Random;
use crate::support::{Scratch, Shell, files, project, seeds, strings};

/// Runs a script, which fails on a false assertion, and gives the reply to its `eval`.
fn run(script: &Path) -> (Shell, Value) {
    let (mut shell, mut reply) = (Shell::with(&["set time off"]), Value::Null);
    for line in fs::read_to_string(script).unwrap().lines().filter(|line| !line.starts_with('%')) {
        let own = shell.ok(line);
        if line.starts_with("eval ") {
            reply = own;
        }
    }
    (shell, reply)
}

fn example(name: &str) -> (Shell, Value) {
    run(&project(&format!("examples/results/{name}.inm")))
}

fn text(reply: &Value) -> &str {
    reply["text"].as_str().unwrap()
}

#[test]
fn every_example_gets_its_set_and_says_how_good_it_is() {
    for script in files("examples/results", "inm") {
        let (mut shell, reply) = run(&script);
        assert!(shell.holds("check"));
        let is_finite = shell.holds("finite @results");
        assert_eq!(reply["exact"], is_finite, "{}", text(&reply));
        assert_eq!(text(&reply).contains("at most"), !is_finite);
        let is_regular = !fs::read_to_string(&script).unwrap().contains("Not regular");
        assert_eq!(reply["doubtful"].is_null(), is_regular, "{}", text(&reply));
        if is_regular && !is_finite {
            assert_eq!(reply["confirmed"], 20);
        }
        strings(&reply["definitions"]).into_iter().for_each(|line| _ = shell.ok(line));
        assert!(shell.holds(&format!("equal @results, {}", reply["language"].as_str().unwrap())));
    }
}

#[test]
fn the_answer_is_written_with_the_names_of_the_user() {
    let (mut shell, reply) = example("mul-even");
    assert_eq!(reply["language"], "@even");
    ["ops cons:2 nil:0", "let broken = s(@missing)", "let last = @results"]
        .iter()
        .for_each(|command| _ = shell.ok(command));
    for (call, expected) in [
        ("add(s(o),@even)", "s(@even)"),
        ("add(@nat,@even)", "@nat"),
        ("cons(add(@even,@even),nil)", "[@even]"),
        ("mul(o,@nat)", "o"),
    ] {
        assert_eq!(shell.ok(&format!("eval {call}"))["language"], expected);
        assert_eq!(shell.ok("results")["language"], expected);
    }
    assert_eq!(example("rev-blocks").1["language"], "[b*;a*]");
    assert_eq!(example("onto-pairs").1["language"], "[(a;b)*]");
}

/// Both branches of its `ite` are evaluated, so 20 elements take a million steps.
#[test]
fn a_derivation_may_be_exponentially_long() {
    let mut shell =
        Shell::with(&[&format!("load \"{}\"", project("examples/delete.timbuk").display())]);
    let reply = shell.ok("eval delete(a,[(a|b)*])");
    assert_eq!((&reply["language"], &reply["confirmed"]), (&"[b*]".into(), &20.into()));
}

#[test]
fn results_says_at_most_whenever_it_may_be() {
    let (mut shell, _) = example("isort-sorted");
    assert_eq!(shell.ok("results")["exact"], true);
    shell.ok("solve");
    let reply = shell.ok("results");
    assert_eq!((&reply["exact"], &reply["doubtful"]), (&false.into(), &"false".into()));
    assert!(text(&reply).contains("at most"));
    shell.ok("start isort([b;a])");
    let reply = shell.ok("results");
    assert!(reply["exact"] == false && !text(&reply).contains("at most"), "it is no bound yet");
    shell.ok("run");
    assert_eq!(shell.ok("results")["exact"], true);
}

#[test]
fn the_answer_survives_undo_and_a_saved_file() {
    for name in ["isort-sorted", "rev-blocks"] {
        let ((mut shell, reply), scratch) = (example(name), Scratch::new());
        let is_same = |shell: &mut Shell| {
            let again = shell.ok("results");
            ["language", "exact", "confirmed"].iter().all(|&field| again[field] == reply[field])
        };
        ["eval nil", "undo"].iter().for_each(|command| _ = shell.ok(command));
        assert!(is_same(&mut shell));
        shell.ok(&format!("save \"{}\"", scratch.path("saved.ron")));
        let mut other = Shell::with(&[&format!("open \"{}\"", scratch.path("saved.ron"))]);
        assert!(is_same(&mut other) && other.holds("check"));
        other.ok(&format!("replay \"{}\"", scratch.path("saved.ron")));
    }
}

/// No regular set proves that `X - X` is zero, so the search goes on until it is stopped.
#[test]
fn an_interrupt_gives_the_best_answer_so_far() {
    let mut shell = Shell::with(&["ops o:0 s:1 sub:2 zero:1", "vars X Y", "set time off"]);
    for rule in ["sub(X,o) -> X", "sub(s(X),s(Y)) -> sub(X,Y)", "zero(X) -> sub(X,X)"] {
        shell.ok(&format!("rule {rule}"));
    }
    let monitor = shell.session.monitor();
    let reply = thread::scope(|scope| {
        let eval = scope.spawn(|| shell.ok("eval zero(s*(o))"));
        while monitor.activity().is_none() && !eval.is_finished() {
            thread::yield_now();
        }
        monitor.interrupt();
        eval.join().unwrap()
    });
    assert!(text(&reply).contains("at most") && text(&reply).contains("ended early"));
    assert_eq!((&reply["confirmed"], &reply["conjecture"]), (&1.into(), &"o".into()));
    assert!(shell.holds("check") && shell.holds("member o in @results"));
}

/// Checks an `eval` against plain rewriting from `starts`, which may be all the start terms.
/// Says whether the answer was exact.
fn assert_honest(
    shell: &mut Shell,
    call: &str,
    (rules, strategy): (&Rules, Strategy),
    (starts, are_all): (&[Term], bool),
) -> bool {
    let reply = shell.ok(&format!("eval {call}"));
    let (reached, ended) = rules.reached(starts, strategy, 1500, 60);
    let results = BTreeSet::from_iter(reached.into_iter().filter(|term| rules.is_normal(term)));
    shell.assert_accepts(&results, "@results");
    let is_exact = reply["exact"] == true;
    assert_eq!(text(&reply).contains("at most"), !is_exact);
    if let Some(doubtful) = reply["doubtful"].as_str() {
        assert!(!is_exact && shell.holds(&format!("member {doubtful} in @results")));
    }
    if is_exact {
        shell.ok("set show off");
        let members = shell.ok("terms @results");
        assert_eq!(reply["confirmed"], strings(&members["terms"]).len());
        for member in strings(&members["terms"]).into_iter().map(Term::ground) {
            if !results.contains(&member) {
                assert!(!(are_all && ended), "{member} is no result");
                let found = shell.ok(&format!("decide {member}"));
                let (first, last) = rules.follow(&found["derivation"], strategy);
                assert!(last == member && rules.is_normal(&last));
                assert!(shell.holds(&format!("member {first} in @start")));
            }
        }
    }
    is_exact
}

#[test]
fn eval_is_honest_about_random_rules() {
    let mut exact = BTreeSet::new();
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let (is_finite, is_linear) = (seed % 2 == 0, seed % 5 != 0);
        let problem = if is_finite {
            random.finite_problem(is_linear)
        } else {
            random.infinite_problem(is_linear)
        };
        let strategy = random.pick(&STRATEGIES);
        let mut shell = Shell::on(&problem, strategy, "shared");
        let (system, starts) = ((&problem.rules, strategy), (&problem.samples[..], is_finite));
        exact.insert(assert_honest(&mut shell, &problem.start, system, starts));
    }
    assert_eq!(exact.len(), 2, "both kinds of answer occur");
}

const LIST_FUNCTIONS: &str = "
    append(nil,Y) -> Y; append(cons(X,Y),Z) -> cons(X,append(Y,Z));
    rev(nil) -> nil; rev(cons(X,Y)) -> append(rev(Y),cons(X,nil));
    twice(X) -> append(X,X);
    odds(nil) -> nil; odds(cons(X,Y)) -> cons(X,evens(Y));
    evens(nil) -> nil; evens(cons(X,Y)) -> odds(Y);
    sort(nil) -> nil; sort(cons(a,Y)) -> cons(a,sort(Y)); sort(cons(b,Y)) -> append(sort(Y),cons(b,nil));
    some(X) -> X; some(cons(X,Y)) -> some(Y);
    two(cons(X,cons(Y,Z))) -> cons(X,cons(Y,nil)); two(cons(X,nil)) -> nil; two(nil) -> nil";

/// Random rules seldom need a guess, and compositions of functions on lists mostly do.
#[test]
fn eval_is_honest_about_random_compositions() {
    let parse = |text: &str| Term::parse(text.trim(), &|name| name.starts_with(char::is_uppercase));
    let sides = LIST_FUNCTIONS.split(';').filter_map(|rule| rule.split_once("->"));
    let rules = Rules(sides.map(|(left, right)| (parse(left), parse(right))).collect());
    let mut exact = BTreeSet::new();
    for seed in seeds(10) {
        let mut random = Random::new(seed);
        let ops =
            "ops a:0 b:0 nil:0 cons:2 append:2 rev:1 twice:1 odds:1 evens:1 sort:1 some:1 two:1";
        let mut shell = Shell::with(&[ops, "vars X Y Z", "strategy leftmost", "set time off"]);
        rules.0.iter().for_each(|(left, right)| _ = shell.ok(&format!("rule {left} -> {right}")));
        let blocks = [(); 2].map(|()| random.pick(&["a*", "b+", "(a|b)*", "(a;b)*", "b;a?"]));
        let mut call = format!("[{}]", blocks.join(";"));
        for _ in 0..2 {
            call = format!("{}({call})", random.pick(&["rev", "twice", "odds", "sort", "some"]));
        }
        if seed % 3 == 0 {
            call = format!("two({call})");
        }
        let starts = shell.ok(&format!("terms {call}"));
        let are_all = starts["all"] == true;
        let starts = Vec::from_iter(strings(&starts["terms"]).into_iter().map(Term::ground));
        exact.insert(assert_honest(
            &mut shell,
            &call,
            (&rules, Strategy::Leftmost),
            (&starts, are_all),
        ));
    }
    assert_eq!(exact.len(), 2, "both kinds of answer occur");
}

/// The constants share a state here, so the automaton lets in pairs that are no results.
#[test]
fn the_member_that_is_not_confirmed_is_the_next_one_listed() {
    let mut doubts = 0;
    for seed in seeds(24) {
        let (mut random, mut names) = (Random::new(seed), ["a", "b", "c", "d", "e", "k"]);
        random.rng.shuffle(&mut names);
        let constants = &names[..random.rng.usize(2..=6)];
        let mut shell = Shell::with(&[&format!("ops {}:0", constants.join(":0 "))]);
        let start =
            format!("start f({})", random.pick(&["L", "s*(L)"]).replace('L', &constants.join("|")));
        let show = format!("set show {}", random.pick(&["2", "20", "30", "off"]));
        ["rule f(X) -> p(X,X)", &start, &show, "run"].iter().for_each(|it| _ = shell.ok(it));
        let reply = shell.ok("results");
        let (listed, confirmed) = (strings(&reply["terms"]), reply["confirmed"].as_u64().unwrap());
        let is_result = |text: &str| Term::ground(text).args().windows(2).all(|it| it[0] == it[1]);
        let first_false = listed.iter().position(|text| !is_result(text));
        if let Some(at) = first_false {
            assert_eq!((confirmed, &reply["doubtful"]), (at as u64, &listed[at].into()), "{reply}");
            doubts += 1;
        }
    }
    assert!(2 * doubts > seeds(24).end, "only {doubts} sets had a false member");
}
