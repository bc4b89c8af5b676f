//! Queries: their verdicts against the plain conditional rewriter, their proofs, and the
//! competition's command line.

use std::collections::BTreeMap;
use std::fs;

use fastrand::Rng;
use serde_json::Value;

use crate::corpus::corpus;
use crate::support::conditional::{Condition, Oracle, Relation, Rule, Substitution, instance};
use crate::support::plain::{Strategy, Term};
use crate::support::random::{Random, SMALL};
use crate::support::{Scratch, Shell, project, seeds, strings};

struct Case {
    shell: Shell,
    rules: Vec<Rule>,
    query: Vec<Condition>,
    reply: Value,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut random = Random { symbols: SMALL, ..Random::new(seed) };
        let (rules, mut variables) = (random.conditional_rules(), Vec::new());
        let mut query =
            Vec::from_iter((0..random.pick(&[1, 1, 2])).map(|_| random.condition(&mut variables)));
        // A redex makes it likely that the rules matter.
        if random.rng.bool() {
            query[0].0 = random.pick(&rules).left;
        }
        let ops: String = SMALL.iter().map(|(name, arity)| format!(" {name}:{arity}")).collect();
        let mut shell = Shell::with(&[&format!("ops{ops}"), "set time 0.05"]);
        rules.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
        let written = Vec::from_iter(query.iter().map(Condition::to_string)).join(", ");
        let reply = shell.ok(&format!("infeasible {written}"));
        shell.ok("set time 20");
        Self { shell, rules, query, reply }
    }
}

/// Whether the query has a solution, if the plain rewriter can tell.
fn is_feasible(rules: &[Rule], query: &[Condition]) -> Option<bool> {
    Oracle::new(rules, SMALL, Strategy::Standard).solutions(query).any(|_| true)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().expect("a list")
}

fn number(value: &Value) -> usize {
    value.as_u64().expect("a number") as usize - 1
}

fn substitution(holder: &Value) -> Substitution {
    let values = holder["substitution"].as_object().expect("a substitution").iter();
    values.map(|(name, value)| (name[..].into(), Term::ground(value.as_str().unwrap()))).collect()
}

/// The term with `new` in place of `old`, which must stand at the position.
fn replaced(term: &Term, position: &[Value], old: &Term, new: Term) -> Term {
    let Some((first, rest)) = position.split_first() else {
        assert_eq!(term, old);
        return new;
    };
    let mut args = term.args().to_vec();
    args[number(first)] = replaced(&args[number(first)], rest, old, new);
    Term::apply(term.root(), args)
}

/// Replays the paths of some conditions. Their steps may take only the given instances.
fn replay(conditions: &[Condition], holder: &Value, instances: &[Value], rules: &[Rule]) {
    let (values, paths) = (substitution(holder), list(&holder["conditions"]));
    assert_eq!(conditions.len(), paths.len());
    for (Condition(left, relation, right), path) in conditions.iter().zip(paths) {
        let (mut terms, mut directions) = (vec![instance(left, &values)], Vec::new());
        for step in list(&path["steps"]) {
            let taken = &instances[number(&step["instance"])];
            assert_eq!(taken["rule"], step["rule"]);
            let (rule, backwards) = (&rules[number(&step["rule"])], step["backwards"] == true);
            let sides =
                if backwards { [&rule.right, &rule.left] } else { [&rule.left, &rule.right] };
            let [old, new] = sides.map(|side| instance(side, &substitution(taken)));
            terms.push(replaced(terms.last().unwrap(), list(&step["position"]), &old, new));
            directions.push(backwards);
        }
        assert_eq!(terms.last(), Some(&instance(right, &values)));
        assert_eq!(
            terms,
            Vec::from_iter(strings(&path["derivation"]).into_iter().map(Term::ground))
        );
        assert!(match relation {
            Relation::Oriented => !directions.contains(&true),
            Relation::Join => directions.is_sorted(),
            Relation::SemiEquational => true,
        });
    }
}

#[test]
fn verdicts_agree_with_plain_rewriting_and_solutions_replay() {
    let mut counts = BTreeMap::<String, usize>::new();
    for seed in seeds(200) {
        let Case { shell: _shell, rules, query, reply } = Case::new(seed);
        let (verdict, truth) = (reply["verdict"].as_str().unwrap(), is_feasible(&rules, &query));
        *counts.entry(verdict.into()).or_default() += 1;
        if verdict != "unknown" {
            assert_ne!(truth, Some(verdict == "infeasible"), "seed {seed}: {}", reply["text"]);
        }
        if verdict == "feasible" {
            let instances = list(&reply["instances"]);
            for (at, taken) in instances.iter().enumerate() {
                replay(&rules[number(&taken["rule"])].conditions, taken, &instances[..at], &rules);
            }
            replay(&query, &reply, instances, &rules);
        }
        // With guesses, narrowing runs out of things to try only if there is no solution.
        let gave_up =
            |it: &Value| it["search"] == "narrowing with guessed redexes" && it["ended"] == true;
        if reply["tried"].as_array().is_some_and(|tried| tried.iter().any(gave_up)) {
            assert_ne!(truth, Some(true), "seed {seed}");
        }
    }
    assert!(counts.contains_key("feasible") && counts.contains_key("infeasible"), "{counts:?}");
}

/// Changes a number or a variant of a proof file.
fn mutated(text: &str, rng: &mut Rng) -> String {
    const VARIANTS: [&[&str]; 3] =
        [&["Oriented", "Join", "SemiEquational"], &["Forwards", "Backwards"], &["true", "false"]];
    let (head, content) = text.split_once("terms:").unwrap();
    let mut words =
        Vec::from_iter(content.split_inclusive(|c: char| !c.is_alphanumeric()).map(String::from));
    loop {
        let at = rng.usize(..words.len());
        let (word, end) =
            words[at].split_at(words[at].trim_end_matches(|c: char| !c.is_alphanumeric()).len());
        let other = match (word.parse::<u64>(), VARIANTS.iter().find(|it| it.contains(&word))) {
            (Ok(it), _) => {
                rng.choice([it + 1, it.saturating_sub(1), 0, 3, 4_000_000_000]).unwrap().to_string()
            }
            (_, Some(variants)) => variants[rng.usize(..variants.len())].into(),
            _ => continue,
        };
        if other != word {
            words[at] = other + end;
            return format!("{head}terms:{}", words.concat());
        }
    }
}

fn parse_term(text: &str) -> Term {
    Term::parse(text, &|name| name.starts_with(char::is_uppercase))
}

fn parse_condition(text: &str) -> Condition {
    let [left, sign, right] = Vec::from_iter(text.split(' '))[..] else { panic!("{text}") };
    let relation = match sign {
        "->" => Relation::Oriented,
        "<->" => Relation::Join,
        _ => Relation::SemiEquational,
    };
    Condition(parse_term(left), relation, parse_term(right))
}

fn parse_rule(text: &str) -> Rule {
    let (sides, conditions) = text.split_once(" if ").unwrap_or((text, ""));
    let Condition(left, _, right) = parse_condition(sides);
    Rule {
        left,
        right,
        conditions: conditions.split_terminator(", ").map(parse_condition).collect(),
    }
}

/// A mutation may leave a sound proof, of the same claim or another. That claim must then be true.
#[test]
fn a_proof_checks_alone_and_a_mutated_one_proves_nothing_false() {
    let (scratch, mut refused) = (Scratch::new(), 0);
    for seed in seeds(200).step_by(4) {
        let Case { mut shell, reply, .. } = Case::new(seed);
        if reply["verdict"] == "unknown" {
            continue;
        }
        let name = format!("{seed}.proof");
        shell.ok(&format!("export {}", scratch.path(&name)));
        let checked = Shell::default().ok(&format!("check {}", scratch.path(&name)));
        assert_eq!(checked["holds"], true);
        assert_eq!([&checked["verdict"], &checked["query"]], [&reply["verdict"], &reply["query"]]);
        let (text, mut rng) = (scratch.read(&name), Rng::with_seed(seed));
        for _ in 0..8 {
            let file = scratch.write(&name, mutated(&text, &mut rng));
            let checked = shell.send(&format!("check {file}"));
            if checked["holds"] != true {
                refused += 1;
                continue;
            }
            let rules = Vec::from_iter(strings(&checked["rules"]).into_iter().map(parse_rule));
            let query = Vec::from_iter(strings(&checked["query"]).into_iter().map(parse_condition));
            let wrong = Some(checked["verdict"] == "infeasible");
            assert_ne!(is_feasible(&rules, &query), wrong, "seed {seed}: {}", scratch.read(&name));
        }
        fs::remove_file(scratch.path(&name)).unwrap();
    }
    assert!(refused > 0);
}

#[test]
fn a_proof_does_not_pass_for_another_problem() {
    let scratch = Scratch::new();
    let proof_of = |example: &str| {
        let file = scratch.path(&format!("{example}.proof"));
        Shell::with(&[
            &format!("load examples/{example}.ari"),
            "infeasible",
            &format!("export {file}"),
        ]);
        fs::read_to_string(file).unwrap()
    };
    let proofs = ["parity", "coin"].map(proof_of);
    let halves = proofs.each_ref().map(|text| text.split_once("answer:").unwrap());
    let joined = proof_of("siblings").replace("SemiEquational", "Join");
    let swapped = [(0, 1), (1, 0)].map(|(a, b)| format!("{}answer:{}", halves[a].0, halves[b].1));
    for text in swapped.into_iter().chain([joined]) {
        let reply = Shell::default().send(&format!("check {}", scratch.write("bad.proof", text)));
        assert!(reply["holds"] == false || reply["ok"] == false, "{reply}");
    }
    let cut = scratch.write("cut.proof", &proofs[0][..proofs[0].len() / 2]);
    assert!(Shell::default().error(&format!("check {cut}")).contains("damaged"));
}

#[test]
fn a_query_is_the_one_typed_or_else_the_files() {
    let mut shell = Shell::with(&["load examples/coin.ari", "strategy innermost"]);
    let reply = shell.ok("infeasible");
    assert!(reply["verdict"] == "feasible" && reply["substitution"]["x"] == "coin");
    assert!(reply["text"].as_str().unwrap().contains("the strategy is innermost"));
    assert_eq!(shell.ok("infeasible odd(s(N)) <-> even(_)")["verdict"], "feasible");
    for claim in ["feasible", "not infeasible", "infeasible even(X) -> 0", "not feasible 0 -> coin"]
    {
        shell.ok(&format!("assert {claim}"));
    }
    assert!(shell.error("assert infeasible").contains("x ↦ coin"));
    assert!(shell.error("infeasible evn(X) -> true").contains("did you mean `even`"));
    assert!(shell.error("infeasible even(X)").contains("a condition is `s -> t`"));
    assert!(Shell::with(&["rule a -> b"]).error("infeasible").contains("there is no query"));
}

/// Its query is feasible, but only by a derivation of more than 2^40 steps.
const HARD: &str = "(format TRS :problem infeasibility)
    (fun 0 0) (fun s 1) (fun twice 1) (fun power 1) (fun drain 1) (fun done 0)
    (rule (twice 0) 0) (rule (twice (s x)) (s (s (twice x))))
    (rule (power 0) (s 0)) (rule (power (s x)) (twice (power x)))
    (rule (drain 0) done) (rule (drain (s x)) (drain x))";

fn hard_problem(scratch: &Scratch) -> String {
    let forty = "(s ".repeat(40) + "0" + &")".repeat(40);
    scratch.write("hard.ari", format!("{HARD} (infeasible? (= (drain (power {forty})) done))"))
}

#[test]
fn the_proof_follows_undo_and_survives_saving() {
    let scratch = Scratch::new();
    let (session, proof) = (scratch.path("work.ron"), scratch.path("last.proof"));
    let exported = |shell: &mut Shell| {
        shell.ok(&format!("export {proof}"));
        Shell::default().verdict(&format!("check {proof}"))
    };
    let mut shell = Shell::with(&["load examples/coin.ari", "infeasible", "infeasible 0 -> coin"]);
    assert_eq!(exported(&mut shell), "infeasible");
    shell.ok("undo");
    assert_eq!(exported(&mut shell), "feasible");
    shell.ok(&format!("save {session}"));
    for page in ["work.html", "work.md", "work.tex", "work.inm"] {
        shell.ok(&format!("export {}", scratch.path(page)));
    }
    assert!(scratch.read("work.md").contains("x ↦ coin"));
    fs::remove_file(&proof).unwrap();
    assert_eq!(exported(&mut Shell::with(&[&format!("open {session}")])), "feasible");

    for command in [&format!("load {}", hard_problem(&scratch)), "set time 0.05"] {
        shell.ok(command);
    }
    let reply = shell.ok("infeasible");
    assert!(
        reply["verdict"] == "unknown"
            && reply["stop"] == "time"
            && !list(&reply["tried"]).is_empty()
    );
    shell.error(&format!("export {proof}"));
    shell.ok(&format!("save {session}"));
    Shell::default().ok(&format!("replay {session}"));
}

/// The exit status, the first line of standard output, and standard error.
fn compete(scratch: &Scratch, arguments: &[&str]) -> (i32, String, String) {
    let output = scratch.inmost().current_dir(scratch.0.path()).args(arguments).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out.lines().next().unwrap_or("").into(), errors)
}

fn example(name: &str) -> String {
    project("examples").join(name).display().to_string()
}

#[test]
fn the_command_line_answers_as_the_competition_asks() {
    let scratch = Scratch::new();
    let answers = |arguments: &[&str], line: &str| {
        assert_eq!(compete(&scratch, arguments), (0, line.into(), String::new()));
    };
    answers(&["infeasible", &example("parity.ari")], "YES");
    answers(&["infeasible", "--time", "30", &example("siblings.ari")], "NO");
    answers(&["infeasible", &hard_problem(&scratch), "--time", "0.3"], "MAYBE");
    let line = compete(&scratch, &["infeasible", &example("coin.ari"), "--json"]).1;
    assert_eq!(serde_json::from_str::<Value>(&line).unwrap()["verdict"], "feasible");
    for (arguments, status, words) in [
        (&["infeasible", "missing.ari"][..], 1, "missing.ari"),
        (&["infeasible", &example("sum.timbuk")], 1, "no query"),
        (&["infeasible", &example("coin.ari"), "--time", "0"], 2, "seconds"),
        (&["infeasible"], 2, "FILE"),
    ] {
        let (ours, line, errors) = compete(&scratch, arguments);
        assert!(ours == status && line.is_empty() && errors.contains(words), "{errors}");
    }
}

#[test]
fn the_command_line_says_what_the_reader_refused_or_skipped() {
    let scratch = Scratch::new();
    let run = |sections: &str| {
        scratch
            .write("a.trs", format!("(PROBLEM INFEASIBILITY)\n{sections}\n(CONDITION G(C) == A)"));
        compete(&scratch, &["infeasible", "a.trs"])
    };
    let (status, line, errors) = run("(COPS 47)");
    assert!(status == 1 && line.is_empty() && errors.contains("rules are elsewhere"), "{errors}");
    let (status, line, errors) = run("(LABEL 47) (RULES G(_) -> A)");
    assert_eq!((status, &*line), (0, "YES"));
    for words in ["skipped the section LABEL", "a.trs:2:2", "`_` is a constant"] {
        assert!(errors.contains(words), "{errors}");
    }
}

#[test]
fn a_file_named_infeasible_still_loads() {
    let scratch = Scratch::new();
    scratch.write("infeasible", fs::read(example("sum.timbuk")).unwrap());
    scratch.write("script.inm", "run\nassert fixpoint\n");
    for rest in [&[][..], &["-e", "run"], &["script.inm"], &["--keep-going"]] {
        let (status, line, errors) = compete(&scratch, &[&["infeasible"], rest].concat());
        assert!(status == 0 && line.contains("infeasible"), "{line}{errors}");
    }
    assert_eq!(compete(&scratch, &["infeasible", &example("coin.ari")]).1, "NO");
}

#[test]
#[ignore = "needs the corpus"]
#[expect(clippy::print_stdout, reason = "this check reports its figures")]
fn the_corpus_is_answered_and_no_answer_is_against_a_known_one() {
    let (scratch, mut counts) = (Scratch::new(), BTreeMap::<String, usize>::new());
    let known = fs::read_to_string(corpus("infeasibility/answers.tsv")).unwrap();
    for (name, known) in known.lines().filter_map(|line| line.split_once('\t')) {
        let load = format!("load {}", corpus("infeasibility").join(name).display());
        let mut shell = Shell::with(&[&load, "set time 20"]);
        let reply = shell.ok("infeasible");
        let (Some(search), ours) = (reply["search"].as_str(), &reply["verdict"]) else {
            println!("{name}: no answer (known: {known})");
            continue;
        };
        let ours = if ours == "infeasible" { "YES" } else { "NO" };
        assert!(known == ours || known == "open", "{name} is {known}, and not {ours}");
        let proof = scratch.path(&format!("{name}.proof"));
        shell.ok(&format!("export {proof}"));
        assert!(Shell::default().holds(&format!("check {proof}")), "{name}");
        *counts.entry(format!("{ours} by {search}")).or_default() += 1;
    }
    counts.iter().for_each(|(search, count)| println!("{count:3} {search}"));
    let answered: usize = counts.values().sum();
    println!("{answered:3} of {} answered", known.lines().count());
    assert!(answered >= 56);
}
