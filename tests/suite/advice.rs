//! Advice works when it is followed to the letter.

use crate::support::plain::Strategy;
use crate::support::random::Random;
use crate::support::{Shell, seeds, strings};

const FILTER: &str = "load examples/filter.timbuk";
const CHOICE: &str = "load examples/choice.timbuk";
const RULE: &str = "rule count(X) -> count(s(s(X)))";
const START: &str = "start count(o)";
const COARSE: &str = "equation s(s(X)) = s(X)";

/// What stands between backticks in the reply to the last command, but for the error's own line.
fn advice(commands: &[&str]) -> Vec<String> {
    let (last, before) = commands.split_last().unwrap();
    let reply = Shell::with(before).send(last);
    let lines = reply["text"].as_str().unwrap().lines().filter(|line| !line.starts_with("error"));
    lines.flat_map(|line| line.split('`').skip(1).step_by(2)).map(String::from).collect()
}

#[test]
fn each_command_that_is_advised_runs_as_typed() {
    let situations: &[&[&str]] = &[
        &[FILTER, "reach f(0)"],
        &[FILTER, "why c(_,\n f(n))"],
        &[FILTER, "pair 1"],
        &[FILTER, "pair 2"],
        &[FILTER, "resolve 1"],
        &[FILTER, "resolve 2"],
        &[FILTER, "back"],
        &[FILTER, "step", "diff 1"],
        &[FILTER, "run until n"],
        &[FILTER, "equations"],
        &[FILTER, "apply"],
        &[FILTER, "set show 2", "states"],
        &[CHOICE, "run", "reach ff"],
        &[CHOICE, "run", "why ff"],
        &[RULE, "rule a -> b", "drop rule 2"],
        &["rule f(X,Y) -> g(X,Y)", "start f(a|b|c,a|b|c)", "set values split", "pair 1"],
        &[RULE, START, "set steps 3", "run"],
        &[RULE, START, "set steps 30", "rewrite count(o)"],
        &[RULE, START, "set size 20", "run"],
        &[RULE, START, "set steps 3", "run until count(s(o))"],
        &[RULE, START, COARSE, "run", "why count(s(o))"],
        &[RULE, START, COARSE, "run", "terms @reached"],
        &[RULE, START, COARSE, "solve", "apply"],
        &[RULE, START, "solve", "why count(s^11(o))"],
    ];
    for situation in situations {
        let commands = advice(situation);
        assert!(!commands.is_empty(), "no advice after {situation:?}");
        for command in commands {
            let mut shell = Shell::with(&["set size 2000"]);
            situation.iter().for_each(|command| _ = shell.send(command));
            shell.ok(&command);
        }
    }
}

#[test]
fn raising_a_limit_as_advised_gets_further() {
    for limit in ["set steps 3", "set size 20"] {
        let situation = [RULE, START, limit, "run"];
        let mut shell = Shell::with(&situation[..3]);
        let before = shell.ok("run")["step"].as_u64().unwrap();
        shell.ok(&advice(&situation)[0]);
        assert!(shell.ok("run")["step"].as_u64().unwrap() > 2 * before);
    }
}

/// Asks why, applies the first fix, and completes again as before, until there is a verdict or
/// `decide` has had its say. Gives the fixes, of which none may come twice.
fn follow_fixes(shell: &mut Shell, complete: &str, question: &str) -> Vec<String> {
    let mut fixes: Vec<String> = Vec::new();
    loop {
        shell.ok(complete);
        let reply = shell.ok(&format!("why {question}"));
        let Some(fix) = reply["culprits"][0]["fix"].as_str() else { return fixes };
        assert!(!fixes.iter().any(|earlier| earlier == fix), "`{fix}` is advised again");
        assert!(reply["text"].as_str().unwrap().contains(&format!("`{fix}`")));
        fixes.push(fix.into());
        shell.ok(fix);
        if fix.starts_with("decide") {
            return fixes;
        }
    }
}

#[test]
fn the_fixes_of_why_settle_the_question() {
    let mut shell = Shell::with(&[CHOICE]);
    assert_eq!(follow_fixes(&mut shell, "run", "ff"), ["set values split"]);
    shell.ok("assert unreachable ff");
    // `eval` chooses its own abstraction, whatever is set.
    let mut shell = Shell::with(&["rule g(X) -> p(X,X)", "ops a:0 b:0 s:1"]);
    assert_eq!(
        follow_fixes(&mut shell, "eval g(s*(a|b))", "p(s(a),s^4(a))"),
        ["decide p(s(a),s^4(a))"]
    );
    shell.ok("assert unreachable p(s(a),s^4(a))");
}

#[test]
fn no_fix_is_advised_twice() {
    let mut followed = 0;
    for seed in seeds(30) {
        let mut random = Random::new(seed);
        let (problem, equation) = (random.problem(true), random.equation());
        let mut shell = Shell::on(&problem, Strategy::Innermost, "shared");
        let complete = if seed.is_multiple_of(3) { "solve" } else { "step 4" };
        for command in ["set size 2000", "set time 5", &format!("equation {equation}"), complete] {
            shell.ok(command);
        }
        let (reached, _) = problem.rules.reached(&problem.samples, Strategy::Innermost, 200, 30);
        let reached = Vec::from_iter(reached.iter().map(ToString::to_string));
        let accepted = shell.ok("terms @reached \\ @start");
        let doubtful = strings(&accepted["terms"])
            .into_iter()
            .find(|term| !reached.iter().any(|real| real == term));
        if let Some(term) = doubtful {
            let again = if complete == "solve" { complete } else { "step 0" };
            followed += follow_fixes(&mut shell, again, term).len();
        }
    }
    assert!(followed > 2, "{followed}");
}
