//! The machine through `rewrite` and `ocaml`: against plain rewriting, OCaml, and its own rules.

use fastrand::Rng;

use crate::corpus::{corpus, files_under};
use crate::lazy::Case;
use crate::support::plain::{Strategy, Term};
use crate::support::toplevel::{answers, has_ocaml};
use crate::support::{Scratch, Shell, assert_file, project, seeds, strings};

const BINARY: [&str; 11] = ["+", "-", "*", "/", "mod", "land", "lor", "lxor", "lsl", "asr", "lsr"];

/// The machine knows arithmetic by these rules, so they must be what the translation gives.
#[test]
fn the_rules_of_arithmetic_are_those_of_the_translation() {
    let all = Vec::from_iter(BINARY.iter().map(|it| format!("a {it} 3")));
    let mut shell = Shell::with(&[
        &format!("ocaml let whole a = (- a, a < 3, a = 3, {})", all.join(", ")),
        "start whole _",
    ]);
    let rules = shell.ok("rules")["rules"].clone();
    let own = strings(&rules)
        .into_iter()
        .filter(|rule| !rule.starts_with("whole") && !rule.starts_with("main"));
    assert_file(
        &project("src/term/digits.txt"),
        &String::from_iter(own.map(|rule| format!("{rule}\n"))),
    );
}

fn integer(rng: &mut Rng) -> i64 {
    let near =
        [0, 0, 1 << 31, 1 << 61, (1 << 62) - 3, 3 - (1 << 62), rng.i64(-1 << 62..1 << 62) / 2]
            [rng.usize(..7)];
    (near + rng.i64(-3..=2)).max(-1 << 62)
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    let operation = BINARY[rng.usize(..BINARY.len())];
    match depth.checked_sub(1) {
        None => format!("({})", integer(rng)),
        Some(less) if operation.contains('s') => {
            format!("({} {operation} {})", expression(rng, less), rng.usize(..63))
        }
        Some(less) if rng.u8(..6) == 0 => format!("(- {})", expression(rng, less)),
        Some(less) => format!("({} {operation} {})", expression(rng, less), expression(rng, less)),
    }
}

#[test]
fn integers_wrap_as_ocamls_do() {
    let mut shell = Shell::with(&["set time off"]);
    assert_eq!(shell.ok("ocaml max_int + 1 = min_int")["value"], "true");
    if !has_ocaml() {
        return;
    }
    // The loop outlasts the first turn, so that the heap computes too.
    const LATE: &str = "let rec late n f = if n = 0 then f () else late (n - 1) f";
    let phrases = Vec::from_iter(seeds(150).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let (a, b) = (expression(rng, 2), expression(rng, 1));
        let text = format!("\"{}{}{}\"", ["", "-"][rng.usize(..2)], ["", "0u"][rng.usize(..2)], integer(rng).unsigned_abs() * rng.u64(1..4));
        let sign = format!("match {a} with 0 | -1 | 6 -> 0 | -4611686018427387904 -> 1 | n -> n");
        format!("late {} (fun () -> ({a}, compare {a} {b}, string_of_int {b}, int_of_string_opt {text}, ({sign})))", seed % 2 * 20_000)
    }));
    let (scratch, phrases) = (Scratch::new(), Vec::from_iter(phrases.iter().map(String::as_str)));
    let path = scratch.write("late.ml", LATE);
    shell.ok(&format!("load {path}"));
    for (phrase, theirs) in phrases.iter().zip(answers(&path, &phrases)) {
        assert_eq!(
            crate::interpreter::as_toplevel(&shell.ok(&format!("ocaml {phrase}"))),
            theirs,
            "{phrase}"
        );
    }
}

#[test]
fn exact_integers_agree_with_their_rules() {
    for seed in seeds(40) {
        let phrase = expression(&mut Rng::with_seed(seed), 2);
        let mut shell =
            Shell::with(&["set time off", "ocaml let one = 1", &format!("start {phrase}")]);
        let by_rules = shell.ok("rewrite main")["result"].clone();
        // A computed member of a set is evaluated with native integers.
        if shell.send(&format!("start (fun x -> x) ({phrase} | {phrase})"))["ok"] == true {
            let start = strings(&shell.ok("terms @start")["terms"])[0].to_owned();
            assert_eq!(start, format!("main({})", by_rules.as_str().unwrap()), "{phrase}");
        }
    }
}

#[test]
fn a_call_that_needs_unbounded_integers_is_marked() {
    let mut shell =
        Shell::with(&["ocaml let grows x = x + 1 > x", "start grows (max_int | max_int)"]);
    assert_eq!(shell.ok("decide true")["unbounded"], true);
    shell.ok("start grows (1 | 2)");
    assert!(shell.ok("decide true")["unbounded"].is_null());
}

/// A countdown outlasts the rewriter, so the machine evaluates what follows it.
#[test]
fn a_long_evaluation_ends_in_a_result_of_plain_rewriting() {
    let mut compared = 0;
    for mut case in seeds(600).map(Case::new) {
        if matches!(case.oracle.strategy, Strategy::Standard | Strategy::Outermost) {
            continue;
        }
        let start = case.samples[0].clone();
        let reached = case.oracle.reached(std::slice::from_ref(&start));
        let rules = [
            "rule wait(t(X)) -> wait(X)",
            &format!("rule wait(z) -> {start}"),
            "set size 100000",
            "set steps 3000",
            "set show 4",
            "set time 1",
        ];
        rules.iter().for_each(|it| _ = case.shell.ok(it));
        case.shell.session.set_brief(true);
        let text = case.shell.text("rewrite wait(t^2500(z))");
        if let Some((steps, _)) = text.split_once("\nNormal form").filter(|_| reached.is_all) {
            let last = steps.lines().last().unwrap().split_whitespace().nth(1).unwrap();
            if !last.contains(['^', '.']) {
                let last = Term::ground(last);
                assert!(
                    reached.sure.contains(&last) && case.oracle.is_normal(&last) == Some(true),
                    "{text}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 80, "{compared}");
}

#[test]
#[ignore = "needs the corpus, and Maude"]
fn the_results_of_the_rewrite_engines_competition_are_maudes() {
    for file in
        files_under(corpus("rec")).iter().filter(|it| it.extension().is_some_and(|it| it == "inm"))
    {
        let script = format!(
            "ulimit -s unlimited; maude -no-banner -no-wrap {}",
            file.with_extension("maude").display()
        );
        let theirs = String::from_utf8(
            std::process::Command::new("bash").args(["-c", &script]).output().unwrap().stdout,
        )
        .unwrap();
        let theirs = theirs
            .lines()
            .find_map(|line| line.strip_prefix("result T: "))
            .unwrap()
            .replace(' ', "");
        let ours = Shell::default().ok(&format!("source {}", file.display()));
        assert!(
            ours["replies"].as_array().unwrap().last().unwrap()["result"] == *theirs,
            "{}",
            file.display()
        );
    }
}
