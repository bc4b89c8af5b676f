//! Random programs must mean what OCaml says, on single inputs and on sets of them.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::{Value, json};

use super::as_toplevel;
use super::generate::Program;
use crate::support::draws::{Draws, shrink};
use crate::support::toplevel::{Toplevel, has_ocaml};
use crate::support::{Scratch, Shell, seeds, strings};

/// Programs for each run of OCaml, which slows down as its environment grows.
const BATCH: usize = 100;

/// Soundness must hold wherever a search is cut off, so it need not run for long.
const SEARCH_LIMIT: &str = "set time 2";

struct Case {
    seed: u64,
    path: String,
    program: Program,
    /// What OCaml prints for each call.
    answers: Vec<String>,
}

/// A `call` that a verdict gave, and what OCaml must print for it.
type Claim = (String, String);

/// Checks many programs, and then pastes the calls that this gave into OCaml.
/// A failure does not end the run, so that the shortest program that fails can be shrunk and shown.
fn check_all(quick: u64, check: impl Fn(&Case, &mut Shell) -> Vec<Claim>) -> usize {
    let (mut failed, mut pasted) = (Vec::new(), 0);
    for batch in Vec::from_iter(seeds(quick)).chunks(BATCH) {
        let (scratch, mut toplevel, mut claims) = (Scratch::new(), Toplevel::default(), Vec::new());
        let programs = batch.iter().map(|&seed| (seed, Program::new(Draws::with_seed(seed)).0));
        let cases = cases(&Vec::from_iter(programs), &scratch);
        for case in &cases {
            let Ok(own) = catch_unwind(AssertUnwindSafe(|| check(case, &mut load(case)))) else {
                failed.push((case.program.source.clone(), case.seed));
                continue;
            };
            if !own.is_empty() {
                toplevel.load(&case.path);
            }
            own.iter().for_each(|(call, _)| toplevel.ask(call));
            claims.extend(own.into_iter().map(|claim| (case, claim)));
        }
        pasted += claims.len();
        for ((case, (call, claimed)), answer) in claims.into_iter().zip(toplevel.answers()) {
            assert_eq!(
                claimed, answer,
                "{call} after seed {}:\n{}",
                case.seed, case.program.source
            );
        }
    }
    failed.sort_by_key(|(source, _)| source.len());
    let seeds = Vec::from_iter(failed.iter().map(|(_, seed)| seed));
    if let Some(&&seed) = seeds.first() {
        let fails = |program: &Program| {
            let scratch = Scratch::new();
            cases(&[(seed, program.clone())], &scratch).iter().any(|case| {
                catch_unwind(AssertUnwindSafe(|| check(case, &mut load(case)))).is_err()
            })
        };
        let small = shrink(Program::new(Draws::with_seed(seed)).1, Program::new, fails, 1000);
        let calls = Vec::from_iter(small.calls.iter().map(|call| &call.closed));
        panic!("seeds {seeds:?} fail, and the first shrinks to:\n{}{calls:#?}", small.source);
    }
    pasted
}

#[test]
fn a_failing_program_is_made_small() {
    let fails = |program: &Program| program.source.contains("try ");
    let programs = (0..).map(|seed| Program::new(Draws::with_seed(seed)));
    for (large, draws) in programs.filter(|it| fails(&it.0) && it.0.source.len() > 1000).take(3) {
        let small = shrink(draws, Program::new, fails, 1000);
        assert!(fails(&small) && 3 * small.source.len() < large.source.len(), "{}", small.source);
    }
}

/// The programs with their answers. One that crashes OCaml is left out.
fn cases(programs: &[(u64, Program)], scratch: &Scratch) -> Vec<Case> {
    let (mut toplevel, mut cases) = (Toplevel::default(), Vec::new());
    for (seed, program) in programs.iter().cloned() {
        let path = scratch.write(&format!("seed{seed}.ml"), &program.source);
        toplevel.load(&path);
        program.calls.iter().for_each(|call| toplevel.ask(&call.closed));
        cases.push(Case { seed, path, program, answers: Vec::new() });
    }
    let Some(answers) = toplevel.answers_unless_it_crashes() else {
        let halves = programs.chunks(programs.len().div_ceil(2)).filter(|_| programs.len() > 1);
        return halves.flat_map(|half| self::cases(half, scratch)).collect();
    };
    let mut answers = answers.into_iter();
    for case in &mut cases {
        case.answers.extend(answers.by_ref().take(case.program.calls.len()));
    }
    cases
}

fn load(case: &Case) -> Shell {
    let mut shell = Shell::with(&["set time 120"]);
    assert_eq!(shell.ok(&format!("load {}", case.path))["skipped"], json!([]));
    shell
}

/// The pattern that only this answer of the toplevel fits.
fn as_pattern(answer: &str) -> String {
    match answer.strip_prefix("Exception: ") {
        Some(exception) => format!("exception ({})", exception.strip_suffix('.').unwrap()),
        None => answer.split_once(" = ").unwrap().1.into(),
    }
}

fn is_cut_off(reply: &Value) -> bool {
    reply["text"].as_str().unwrap().contains(" limit")
}

/// The first word of an exception.
fn constructor(exception: &str) -> &str {
    exception.split([' ', '.']).next().unwrap()
}

/// Checks that the set which `eval` printed holds the answer, by reading it back.
fn assert_printed_set_holds(shell: &mut Shell, reply: &Value, answer: &str) {
    if let Some(exception) = answer.strip_prefix("Exception: ") {
        let is_listed = |listed: &str| [constructor(exception), "_"].contains(&constructor(listed));
        assert!(strings(&reply["raises"]).into_iter().any(is_listed), "{answer} is not in {reply}");
        return;
    }
    strings(&reply["definitions"]).into_iter().for_each(|definition| _ = shell.ok(definition));
    let [language, ty] = ["language", "type"].map(|field| reply[field].as_str().unwrap());
    shell.ok(&format!("start (({language}) : {ty})"));
    assert_eq!(shell.verdict(&format!("decide {}", as_pattern(answer))), "reachable");
}

#[test]
fn values_and_exceptions_are_those_of_ocaml() {
    if !has_ocaml() {
        return;
    }
    check_all(100, |case, shell| {
        for (call, answer) in case.program.calls.iter().zip(&case.answers) {
            assert_eq!(as_toplevel(&shell.ok(&format!("ocaml {}", call.closed))), *answer);
        }
        Vec::new()
    });
}

/// The place in `Match_failure` and `Assert_failure` depends on how the program came in.
fn without_place(answer: &str) -> &str {
    answer.find("_failure (").map_or(answer, |at| &answer[..at])
}

/// Pipes the phrases and then the calls to the binary, after `opening`, as `typed` spells each.
fn assert_typed_in(case: &Case, opening: &str, typed: fn(&str) -> String) {
    let calls = case.program.calls.iter().map(|call| &call.closed);
    let lines = case.program.phrases.iter().chain(calls).map(|phrase| typed(phrase));
    let (scratch, input) =
        (Scratch::new(), format!("set time 120\n{opening}{}", String::from_iter(lines)));
    let input = std::fs::File::open(scratch.write("input", input)).unwrap();
    let output = scratch.inmost().arg("--json").stdin(input).output().unwrap().stdout;
    let output = String::from_utf8(output).unwrap();
    let replies =
        Vec::from_iter(output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    for reply in &replies {
        assert!(reply["ok"] == true && reply["skipped"][0].is_null(), "{}", reply["text"]);
    }
    let before = 1 + opening.lines().count() + case.program.phrases.len();
    assert_eq!(replies.len(), before + case.answers.len());
    for (reply, answer) in replies[before..].iter().zip(&case.answers) {
        assert_eq!(without_place(&as_toplevel(reply)), without_place(answer));
    }
}

#[test]
fn programs_mean_the_same_at_the_prompt_and_at_the_toplevel() {
    if !has_ocaml() {
        return;
    }
    check_all(25, |case, _| {
        assert_typed_in(case, "", |phrase| format!("ocaml {}\n", phrase.replace('\n', " ")));
        assert_typed_in(case, "ocaml\n", |phrase| format!("{phrase};;\n"));
        Vec::new()
    });
}

#[test]
fn eval_of_a_set_holds_the_outcome_of_each_member() {
    if !has_ocaml() {
        return;
    }
    let bounded = std::cell::Cell::new(0);
    check_all(10, |case, shell| {
        let (call, answer) = (&case.program.calls[0], &case.answers[0]);
        shell.ok(SEARCH_LIMIT);
        let reply = shell.send(&format!("eval {}", call.widened));
        if reply["stop"] != "fixpoint" {
            assert!(is_cut_off(&reply), "{reply}");
            return Vec::new();
        }
        shell.ok("set time 120");
        bounded.set(bounded.get() + 1);
        assert_ne!(shell.verdict(&format!("reach {}", as_pattern(answer))), "unreachable");
        assert_printed_set_holds(shell, &reply, answer);
        Vec::new()
    });
    assert!(bounded.get() > 0);
}

#[test]
fn a_call_that_decide_gives_has_that_outcome_in_ocaml() {
    if !has_ocaml() {
        return;
    }
    let pasted = check_all(10, |case, shell| {
        let (call, answer) = (&case.program.calls[1], &case.answers[1]);
        shell.ok(&format!("start {}", call.widened));
        shell.ok(SEARCH_LIMIT);
        let reply = shell.send(&format!("decide {}", as_pattern(answer)));
        assert!(reply["ok"] == true || is_cut_off(&reply), "{reply}");
        assert_ne!(reply["verdict"], "unreachable");
        assert_eq!(reply["call"].is_string(), reply["verdict"] == "reachable");
        Vec::from_iter(reply["call"].as_str().map(|call| (call.into(), answer.clone())))
    });
    assert!(pasted > 0);
}
