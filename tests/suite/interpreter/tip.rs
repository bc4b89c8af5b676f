//! The corpus's Tons of Inductive Problems, each as OCaml source and as rules.
#![expect(clippy::print_stdout, reason = "this check reports its figures")]

use std::collections::BTreeMap;
use std::fs;

use crate::corpus::{corpus, files_under};
use crate::support::Shell;
use crate::support::toplevel::answers;

/// Most problems need induction and stay unknown, so the check takes twice this for each.
const SECONDS: u32 = 1;

/// What the source gets when it seems to do worse, since the clock is no fair judge of a close race.
const SECOND_CHANCE: u32 = 10;

/// `prop` with a `_` for each of its parameters, which are written `(x : t)`.
fn any_call(source: &str) -> String {
    let header = source.lines().rfind(|line| line.starts_with("let prop")).unwrap();
    format!("prop{}", " _".repeat(header.matches(" : ").count()))
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn tip_problems_are_decided_as_well_from_source_as_from_rules() {
    let mut files = files_under(corpus("tip"));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "ml"));
    assert_eq!(files.len(), 194);
    let (mut counts, mut worse) = (BTreeMap::<_, usize>::new(), Vec::new());
    for file in files {
        let (path, limit) = (file.display().to_string(), format!("set time {SECONDS}"));
        let mut rules = Shell::default();
        fs::read_to_string(file.with_extension("inm"))
            .unwrap()
            .lines()
            .for_each(|line| _ = rules.ok(line));
        rules.ok(&limit);
        let by_rules = rules.verdict("decide false");

        let mut source = Shell::default();
        assert_eq!(source.ok(&format!("load {path}"))["skipped"], serde_json::json!([]));
        source.ok(&format!("start {}", any_call(&fs::read_to_string(&file).unwrap())));
        source.ok(&limit);
        let mut reply = source.ok("decide false");
        let at_first = reply["verdict"].as_str().unwrap().to_string();
        if at_first == "unknown" && by_rules != "unknown" {
            source.ok(&format!("set time {SECOND_CHANCE}"));
            reply = source.ok("decide false");
        }
        let by_source = reply["verdict"].as_str().unwrap();
        match by_source {
            "reachable" => {
                assert_eq!(
                    answers(&path, &[reply["call"].as_str().unwrap()]),
                    ["- : bool = false"]
                );
            }
            "unreachable" => {
                assert!(!file.parent().unwrap().ends_with("false"));
                // A proof by induction is checked as it is found, and leaves no fixpoint behind.
                assert!(reply["hypotheses"].is_array() || source.holds("check"));
            }
            _ => worse.extend((by_rules != "unknown").then(|| path.clone())),
        }
        if at_first != by_rules {
            println!("{path}: {by_rules} from rules; {at_first}, then {by_source} from source");
            assert!(by_source == by_rules || by_source == "unknown" || by_rules == "unknown");
        }
        *counts.entry((by_rules, at_first)).or_default() += 1;
    }
    println!("verdicts in {SECONDS} s, from rules and from source: {counts:#?}");
    assert!(worse.is_empty(), "decided only from rules: {worse:#?}");
}
