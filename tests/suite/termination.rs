//! Dependency graphs and `terminates`, against plain rewriting.

use std::collections::{BTreeMap, BTreeSet};

use crate::corpus::corpus;
use crate::lazy::Case;
use crate::support::conditional::Oracle;
use crate::support::plain::{Strategy, Term};
use crate::support::{Scratch, Shell, seeds, strings};

/// Whether the reached terms have a cycle, if they are all known.
fn has_cycle(case: &mut Case) -> Option<bool> {
    let mut next = BTreeMap::from_iter(
        case.reached.sure.iter().map(|it| (it.clone(), case.oracle.successors(it).sure)),
    );
    while let Some(end) = next
        .iter()
        .find(|(_, own)| own.iter().all(|it| !next.contains_key(it)))
        .map(|it| it.0.clone())
    {
        next.remove(&end);
    }
    (case.reached.is_all || !next.is_empty()).then_some(!next.is_empty())
}

#[test]
fn verdicts_agree_with_plain_rewriting_and_their_proofs_stand_alone() {
    let (scratch, mut counts) = (Scratch::new(), BTreeMap::<_, usize>::new());
    let path = scratch.path("fate.proof");
    for mut case in seeds(200).map(Case::new) {
        case.shell.ok("set time 0.3");
        let (verdict, truth) = (case.shell.verdict("terminates"), has_cycle(&mut case));
        if verdict != "unknown" {
            assert_ne!(truth, Some(verdict == "terminates"), "{verdict}");
            ["set time off", "set size off", &format!("export {path}")]
                .iter()
                .for_each(|it| _ = case.shell.ok(it));
            assert!(Shell::default().holds(&format!("check {path}")));
        }
        *counts.entry(verdict).or_default() += 1;
    }
    assert!(counts["terminates"] > 30 && counts["loops"] > 30, "{counts:?}");
}

/// The terms that one rewrites to below its root, within bounds.
fn below_root(term: &Term, oracle: &mut Oracle) -> BTreeSet<Term> {
    let marked = Term::apply("root", term.args().to_vec());
    oracle
        .reached(&[marked])
        .sure
        .iter()
        .map(|it| Term::apply(term.root(), it.args().to_vec()))
        .collect()
}

#[test]
fn no_edge_goes_that_a_derivation_takes() {
    use crate::support::conditional::{Substitution, instance, matching};
    let (mut taken, mut removed) = (0, 0);
    for mut case in seeds(90).filter(|seed| seed % 3 < 2).map(Case::new) {
        case.shell.ok("set time 0.3");
        let graph = case.shell.ok("dependencies");
        let by_value = graph["graph"] == "innermost";
        let mut oracle = Oracle::new(
            &case.rules,
            case.random.symbols,
            if by_value { Strategy::Innermost } else { Strategy::Standard },
        );
        let side = |pair: &serde_json::Value, name: &str| {
            Term::parse(pair[name].as_str().unwrap(), &|it| it.starts_with(char::is_uppercase))
        };
        let pairs = Vec::from_iter(
            graph["pairs"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| (side(it, "left"), side(it, "right"))),
        );
        removed += graph["removed"].as_array().unwrap().len();
        for (from, (left, call)) in pairs.iter().enumerate().cycle().take(12 * pairs.len()) {
            let depth = case.random.rng.usize(..2);
            let values = Substitution::from_iter(
                ["X", "Y", "Z", "U"].map(|name| (name.into(), case.random.ground(depth))),
            );
            let may_fire = |term: &Term, oracle: &mut Oracle| {
                !by_value || term.args().iter().all(|it| oracle.is_normal(it) == Some(true))
            };
            if !may_fire(&instance(left, &values), &mut oracle) {
                continue;
            }
            for term in below_root(&instance(call, &values), &mut oracle) {
                for (to, _) in pairs
                    .iter()
                    .enumerate()
                    .filter(|it| matching(&it.1.0, &term, Substitution::new()).is_some())
                {
                    let is_kept = graph["edges"]
                        .as_array()
                        .unwrap()
                        .contains(&serde_json::json!([from + 1, to + 1]));
                    assert!(
                        is_kept || !may_fire(&term, &mut oracle),
                        "{term} takes {} → {}",
                        from + 1,
                        to + 1
                    );
                    taken += usize::from(is_kept);
                }
            }
        }
    }
    assert!(taken > 200 && removed > 10, "{taken} taken, {removed} removed");
}

#[test]
fn the_example_of_the_papers_conclusion_terminates_by_induction() {
    let scratch = Scratch::new();
    let mut shell = Shell::with(&[
        "load examples/choice.timbuk",
        "set time 60",
        "start f(g(_,choice(_,_)),_,_)",
    ]);
    assert_eq!(shell.verdict("decide f(ff,_,_)"), "unreachable");
    assert_eq!(shell.ok("why edge 1 1")["proof"], "induction");
    assert_eq!(
        shell.ok("why edge 2 5")["caller"].as_str().map(|it| it.starts_with("f(ff,s(")),
        Some(true)
    );
    assert_eq!(shell.ok("why edge 2 1")["proof"], "clash");
    shell.error("why edge 1 99");
    ["start _", "assert terminates", &format!("save {}", scratch.path("choice.ron"))]
        .iter()
        .for_each(|it| _ = shell.ok(it));
    let mut opened = Shell::with(&[&format!("open {}", scratch.path("choice.ron"))]);
    opened.ok(&format!("export {}", scratch.path("choice.proof")));
    let proof = scratch.read("choice.proof");
    assert!(opened.holds(&format!("check {}", scratch.path("choice.proof"))));
    for (own, forged) in [
        ("strategy:Innermost", "strategy:Standard"),
        ("((0,0),", "((0,1),"),
        ("\"other\"", "\"tt\""),
        ("cases_on:0", "cases_on:7"),
    ] {
        assert!(proof.contains(own), "{own}");
        assert!(
            !opened.holds(&format!(
                "check {}",
                scratch.write("forged.proof", proof.replace(own, forged))
            )),
            "{forged}"
        );
    }
    shell.ok("strategy standard");
    assert_ne!(shell.verdict("terminates"), "terminates");
}

#[test]
fn the_traps_of_dependency_graphs_are_loops() {
    for commands in [
        &["rule a -> X", "start a"][..],
        &["rule h(X) -> f(X)", "rule f(b) -> h(a)", "rule a -> b", "freeze h 1", "start h(a)"],
        &[
            "rule f(a,b,X) -> f(X,X,X)",
            "rule g(X,Y) -> X",
            "rule g(X,Y) -> Y",
            "strategy outermost",
            "start f(a,b,g(a,b))",
        ],
        &["load examples/sum.timbuk"],
    ] {
        assert_eq!(Shell::with(commands).verdict("terminates"), "loops");
    }
}

#[test]
fn a_loop_is_refused_where_the_strategy_leaves_it() {
    let scratch = Scratch::new();
    let mut shell =
        Shell::with(&["rule a -> f(a)", "rule f(X) -> b", "start a", "strategy standard"]);
    assert_eq!(strings(&shell.ok("terminates")["cycle"]), ["a", "f(a)"]);
    shell.ok(&format!("export {}", scratch.path("loop.proof")));
    let proof = scratch.read("loop.proof");
    for (strategy, holds) in [("Standard", true), ("Leftmost", true), ("Outermost", false)] {
        let file = scratch.write(
            "other.proof",
            proof.replace("strategy:Standard", &format!("strategy:{strategy}")),
        );
        assert_eq!(shell.holds(&format!("check {file}")), holds, "{strategy}");
    }
    let frozen = proof.replacen("termination:", "frozen:[((\"f\",1),[0])],termination:", 1);
    assert!(!shell.holds(&format!("check {}", scratch.write("frozen.proof", frozen))));
}

#[test]
fn the_command_line_asks_about_terms_with_variables() {
    let scratch = Scratch::new();
    for (rules, flags, answer) in [
        ("f(f(x)) -> f(f(x))  f(a) -> a", &["--strategy", "innermost"][..], "NO"),
        (
            "f(x,y) -> g(eq(x,y))  eq(x,x) -> a  g(eq(x,y)) -> f(x,y)",
            &["--strategy", "innermost"],
            "NO",
        ),
        ("f(a,b,x) -> f(x,x,x)  g(x,y) -> x  g(x,y) -> y", &["--strategy", "innermost"], "YES"),
        ("f(a,b,x) -> f(x,x,x)  g(x,y) -> x  g(x,y) -> y", &[], "NO"),
        (
            "ack(o,y) -> s(y)  ack(s(x),o) -> ack(x,s(o))  ack(s(x),s(y)) -> ack(x,ack(s(x),y))",
            &[],
            "YES",
        ),
    ] {
        let file = scratch.write("rules.trs", format!("(VAR x y) (RULES {rules})"));
        let output = scratch
            .inmost()
            .args(["terminates", &file, "--time", "30"])
            .args(flags)
            .output()
            .unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert_eq!(text.lines().next(), Some(answer), "{rules}: {text}");
    }
}

#[test]
#[ignore = "needs the corpus"]
#[expect(clippy::print_stdout, reason = "it reports its figures")]
fn the_competitions_answers_are_never_contradicted() {
    let (scratch, mut counts) = (Scratch::new(), BTreeMap::<_, usize>::new());
    let table = std::fs::read_to_string(corpus("tpdb/termination.tsv")).unwrap();
    for (file, known) in table.lines().filter_map(|line| line.split_once('\t')) {
        let (folder, path) = (file.split('/').next().unwrap(), corpus("tpdb").join(file));
        let strategy = if folder == "context-sensitive" { "standard" } else { folder };
        let output = scratch
            .inmost()
            .arg("terminates")
            .arg(&path)
            .args(["--time", "5", "--strategy", strategy])
            .output();
        let answer =
            String::from_utf8(output.unwrap().stdout).unwrap().lines().next().unwrap().to_owned();
        assert!([known, "MAYBE"].contains(&&*answer) || known == "open", "{file}: {answer}");
        *counts.entry((folder, known, answer)).or_default() += 1;
        let mut shell =
            Shell::with(&[&format!("load {}", path.display()), &format!("strategy {strategy}")]);
        assert!(shell.reaches_fixpoint("solve") && shell.holds("check"));
    }
    println!("{counts:#?}");
    assert!(
        counts[&("innermost", "YES", "YES".into())] >= 35
            && counts[&("outermost", "NO", "NO".into())] >= 44
    );
}
