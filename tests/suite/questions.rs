//! The question that is answered is the one that was asked.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::plain::{Rules, STRATEGIES, Term};
use crate::support::random::Random;
use crate::support::{Scratch, Shell, seeds, strings};

fn shell(commands: &str) -> Shell {
    Shell::with(&Vec::from_iter(commands.split(" ;; ")))
}

const EQ: &str = "ops eq:2 g:1 a:0 b:0 true:0 bad:0 ;; vars X Y ;; rule eq(X,X) -> true";

#[test]
fn reached_and_results_are_the_true_sets_at_every_step() {
    for progress in ["step 0", "step", "run"] {
        let mut shell = shell("ops a:0 b:0 f:1 ;; rule a -> b ;; start a | f(a)");
        shell.ok(progress);
        for question in ["@results & b", "@reached \\ a", "f(@results)", "f(@reached \\ a)"] {
            assert_eq!(shell.verdict(&format!("reach {question}")), "reachable");
            assert_eq!(shell.verdict(&format!("decide {question}")), "reachable");
        }
        assert_eq!(shell.verdict("decide f(_ \\ @reached)"), "unreachable");
    }
    let mut shell = shell("load examples/delete.timbuk ;; use Bugged");
    assert_eq!(shell.verdict("decide @results \\ [b*]"), "reachable");
    shell.ok("use Correct");
    assert_eq!(shell.verdict("decide @results \\ [b*]"), "unreachable");
}

#[test]
fn a_verdict_on_an_early_capture_says_so() {
    let (mut shell, scratch) =
        (shell("ops a:0 b:0 ;; rule a -> b ;; start a ;; let r = @results ;; run"), Scratch::new());
    shell.ok(&format!("save {}", scratch.path("early.ron")));
    shell.ok(&format!("open {}", scratch.path("early.ron")));
    for command in ["decide @r & b", "reach @r & b", "why @r & b", "assert unreachable @r & b"] {
        let reply = shell.ok(command);
        assert_eq!((&reply["verdict"], &reply["so_far"]), (&"unreachable".into(), &true.into()));
        assert!(reply["text"].as_str().unwrap().contains("before a fixpoint"), "{reply}");
    }
    shell.ok("let late = @results");
    assert!(shell.ok("decide @late")["so_far"].is_null());
}

#[test]
fn a_repeated_variable_stands_for_equal_terms() {
    let mut shell = shell("ops pair:2 a:0 b:0 s:1 cons:2 nil:0 ;; vars X Y ;; start pair(a,b)");
    shell.error("assert reachable pair(X,X)");
    shell.ok("assert unreachable pair(X,X)");
    shell.ok("assert reachable pair(X,Y) \\ pair(X,X)");
    shell.ok("assert reachable pair(X,_) & pair(_,X)");
    assert!(shell.text("assert reachable pair(X, X|s(a))").contains("a term of its own"));
    for (question, holds) in [
        ("pair(a,b) in pair(X,X)", false),
        ("pair(s(a),s(a)) in pair(X,X)", true),
        ("[a;b;a] in [X;_*;X]", true),
        ("[a;b;b] in [X;_*;X]", false),
        ("[a;b] in [X*]", true),
        ("[a;a;b;b] in [((X;X) | nil)*]", true),
        ("[a;a;b;a] in [((X;X) | nil)*]", false),
    ] {
        assert_eq!(shell.holds(&format!("member {question}")), holds, "{question}");
    }
    shell.ok("start pair(s*(a),s*(b))");
    assert_eq!(shell.verdict("decide pair(X,X)"), "unreachable");
    assert_eq!(shell.ok("decide pair(s(X),s(Y)) \\ pair(X,X)")["witness"], "pair(s(a),s(b))");
    for command in ["show pair(X,X)", "let same = pair(X,X)", "reach @same", "start pair(X,X)"] {
        assert!(shell.text(command).contains("each `X` stands for any term"), "{command}");
    }
    assert!(shell.text("assert subset pair(a,b), pair(X,X)").contains("each `X`"));
}

#[test]
fn the_patterns_of_a_file_are_questions() {
    let file = "Ops pair:2 a:0 b:0 Vars X TRS R a -> a Set S pair(a,b) Patterns pair(X,X)";
    let mut shell = Shell::with(&[&format!("load p.txt from (\"{file}\")")]);
    assert_eq!(shell.verdict("decide @patterns"), "unreachable");
    assert!(!shell.holds("member pair(a,b) in @patterns"));
    assert!(shell.text("terms @patterns").contains("each `X`"));
}

#[test]
fn normal_forms_are_exact_under_rules_that_are_not_left_linear() {
    for strategy in STRATEGIES {
        let mut shell = shell(&format!("{EQ} ;; strategy {} ;; start eq(a,a)", strategy.name()));
        assert!(!shell.holds("member eq(a,a) in @normal"));
        assert!(shell.holds("member eq(a,b) in @normal"));
        assert_eq!(shell.verdict("decide @reached \\ @results"), "reachable");
        assert_eq!(shell.verdict("decide @results \\ true"), "unreachable");
        assert_eq!(shell.ok("eval eq(a,a)")["language"], "true");
        assert!(shell.holds("equal @results, true"));
    }
    let (mut shell, scratch) =
        (shell(&format!("{EQ} ;; rule g(eq(X,Y)) -> bad ;; start g(eq(a,a))")), Scratch::new());
    assert_eq!(shell.verdict("decide bad"), "unreachable");
    for command in ["save {}.ron", "open {}.ron", "replay {}.ron", "export {}.proof"] {
        shell.ok(&command.replace("{}", &scratch.path("listed")));
    }
    let (proof, mut checker) = (scratch.read("listed.proof"), Shell::default());
    assert_eq!(checker.ok(&format!("check {}", scratch.path("listed.proof")))["claim"], "bad");
    let forged = scratch.write("forged.proof", proof.replace("Innermost", "Standard"));
    assert!(!checker.holds(&format!("check {forged}")));
}

#[test]
fn a_wildcard_means_the_same_in_the_start_and_in_a_question() {
    let mut shell = Shell::with(&[
        "load one.txt from (\"Ops z:0 TRS Old z -> z\")",
        "load two.txt from (\"Ops f:1 a:0 TRS New a -> a\")",
        "start f(_) | f(f(z))",
    ]);
    assert!(shell.holds("member f(z) in f(_)"));
    assert_eq!(shell.verdict("decide f(z)"), "reachable");
    shell.ok("load two.txt from (\"Ops f:1 a:0 TRS New a -> a\")");
    shell.ok("start f(_)");
    assert!(shell.text("rule a -> z").contains("keep to the earlier symbols"));
}

/// Each `⟨q,p⟩` in a line.
fn pairs_in(line: &str) -> impl Iterator<Item = &str> {
    line.match_indices('⟨').map(|(at, _)| line[at..].split_inclusive('⟩').next().unwrap())
}

#[test]
fn why_and_member_agree_on_the_states_that_accept_a_term() {
    let mut shell = shell("load examples/filter.timbuk ;; run");
    assert!(!shell.text("why c(0,n)").contains("⟨qc,p_red⟩"));
    let mut named = 0;
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let problem = random.finite_problem(seed % 4 > 0);
        let values = random.pick(&["shared", "split"]);
        let mut shell = Shell::on(&problem, random.pick(&STRATEGIES[..3]), values);
        shell.ok(&format!("equation {}", random.equation()));
        shell.ok("set size 2000");
        shell.ok("step 6");
        for term in [random.ground(1), random.ground(1), problem.samples[0].clone()] {
            let question =
                if term == problem.samples[0] { "_ \\ @start".into() } else { term.to_string() };
            let reply = shell.ok(&format!("why {question}"));
            for line in reply["text"].as_str().unwrap().lines().filter(|line| !line.contains("..."))
            {
                let claim = line.split_once(" is accepted only in ").or(line.split_once(" → "));
                let Some((term, states)) = claim.filter(|_| line.starts_with("  ")) else {
                    continue;
                };
                for state in pairs_in(states) {
                    assert!(shell.holds(&format!("member {term} in {state}")), "{line}");
                    named += 1;
                }
            }
        }
    }
    assert!(named > 20, "only {named} states were named");
}

#[test]
fn every_count_of_transitions_is_that_of_the_listing() {
    let mut shell = shell("load examples/delete.timbuk");
    for command in ["eval delete(a,[(a|b)*])", "solve", "restart", "decide [a]"] {
        let text = shell.text(command);
        let count = format!(" {} transitions", shell.ok("transitions")["count"]);
        assert!(command == "restart" || text.contains(&count), "{text} has not{count}");
        assert!(shell.text("status").contains(&count));
    }
}

#[test]
fn a_proof_shows_the_claim_that_it_proves_and_not_its_label() {
    let (mut shell, scratch) =
        (shell("ops a:0 b:0 c:0 ;; rule a -> b ;; start a ;; decide c"), Scratch::new());
    shell.ok(&format!("export {}", scratch.path("c.proof")));
    let proof = scratch.read("c.proof");
    let relabelled = proof.replacen("Some((\"c\"", "Some((\"b\"", 1);
    assert_ne!(relabelled, proof);
    let reply = shell.ok(&format!("check {}", scratch.write("b.proof", relabelled)));
    assert_eq!((&reply["claim"], &reply["start"]), (&"c".into(), &"a".into()));
    assert!(reply["text"].as_str().unwrap().contains("no term of c."), "{reply}");
}

#[test]
fn nothing_is_proved_from_no_start_terms() {
    let mut shell = shell("ops a:1 b:1 ;; vars X ;; rule a(X) -> b(X) ;; start @basic ;; run");
    for command in ["audit", "reach b(_)", "why b(_)", "decide b(_)"] {
        let reply = shell.ok(command);
        let text = reply["text"].as_str().unwrap();
        assert!(text.contains("no start terms") && !text.contains("Proved"), "{text}");
        assert_ne!(reply["verdict"], "unreachable");
    }
    assert!(strings(&shell.ok("audit")["dead_rules"]).is_empty());
    shell.error(&format!("export {}", Scratch::new().path("nothing.proof")));
}

/// A question, with its meaning spelt out.
enum Question {
    Variable(&'static str),
    Name(&'static str),
    Apply(&'static str, Vec<Question>),
    Combine(char, Box<[Question; 2]>),
}

struct Truth<'a> {
    rules: &'a Rules,
    starts: &'a [Term],
    reached: &'a BTreeSet<Term>,
}

impl Question {
    /// One that has a fair chance to hold `model`.
    fn near(model: &Term, depth: usize, random: &mut Random) -> Self {
        match random.rng.usize(..10) {
            0..3 if depth > 0 => {
                let other = if random.rng.bool() { model.clone() } else { random.ground(2) };
                let operands = [model, &other].map(|model| Self::near(model, depth - 1, random));
                Self::Combine(random.pick(&['|', '&', '\\', '\\']), Box::new(operands))
            }
            3 => Self::Name(
                random.pick(&["@reached", "@results", "@results", "@normal", "@start", "_"]),
            ),
            _ => Self::shaped(model, depth, random),
        }
    }

    fn shaped(model: &Term, depth: usize, random: &mut Random) -> Self {
        let name = random.symbols.iter().find(|(name, _)| *name == model.root()).unwrap().0;
        let argument = |arg| match random.rng.usize(..10) {
            0..5 => Self::Variable(random.pick(&["X", "X", "Y"])),
            5..7 => Self::near(arg, depth.saturating_sub(1), random),
            _ => Self::shaped(arg, depth, random),
        };
        Self::Apply(name, model.args().iter().map(argument).collect())
    }

    fn text(&self) -> String {
        match self {
            Self::Variable(name) | Self::Name(name) => (*name).into(),
            Self::Apply(name, args) if args.is_empty() => (*name).into(),
            Self::Apply(name, args) => {
                format!("{name}({})", Vec::from_iter(args.iter().map(Self::text)).join(","))
            }
            Self::Combine(mark, both) => format!("({} {mark} {})", both[0].text(), both[1].text()),
        }
    }

    fn holds(&self, term: &Term, truth: &Truth) -> bool {
        self.matches(term, &mut BTreeMap::new(), truth)
    }

    fn matches(&self, term: &Term, bound: &mut BTreeMap<&str, Term>, truth: &Truth) -> bool {
        match self {
            Self::Variable(name) => bound.entry(name).or_insert(term.clone()) == term,
            Self::Name("@reached") => truth.reached.contains(term),
            Self::Name("@results") => truth.reached.contains(term) && truth.rules.is_normal(term),
            Self::Name("@normal") => truth.rules.is_normal(term),
            Self::Name("@start") => truth.starts.contains(term),
            Self::Name(_) => true,
            Self::Apply(name, args) => {
                let mut below = args.iter().zip(term.args());
                *name == term.root() && below.all(|(arg, term)| arg.matches(term, bound, truth))
            }
            Self::Combine(mark, both) => {
                let [left, right] = both.each_ref().map(|operand| operand.holds(term, truth));
                match mark {
                    '|' => left || right,
                    '&' => left && right,
                    _ => left && !right,
                }
            }
        }
    }
}

/// A seed gives five questions, unless infinitely many terms are reachable.
#[test]
#[expect(clippy::print_stderr, reason = "the figures of a long run are documented")]
fn random_compound_questions_agree_with_plain_rewriting() {
    let (mut asked, mut decided, mut reachable) = (0, 0, 0);
    for seed in seeds(250) {
        let mut random = Random::new(seed);
        let (problem, strategy) = (random.finite_problem(seed % 2 == 0), random.pick(&STRATEGIES));
        let (reached, is_all) = problem.rules.reached(&problem.samples, strategy, 400, 60);
        if !is_all {
            continue;
        }
        let truth = Truth { rules: &problem.rules, starts: &problem.samples, reached: &reached };
        let models = Vec::from_iter(reached.iter().cloned());
        let mut shell = Shell::on(&problem, strategy, random.pick(&["shared", "split"]));
        shell.ok("set time 20");
        for _ in 0..5 {
            let equation = format!("equation {}", random.equation());
            shell.ok(random.pick(&["restart", "step", "step 2", "step 8", "solve", &equation]));
            let question = Question::near(&random.pick(&models), 2, &mut random);
            let is_reached = reached.iter().any(|term| question.holds(term, &truth));
            for command in [random.pick(&["reach", "why"]), "decide"] {
                let reply = shell.ok(&format!("{command} {}", question.text()));
                match reply["verdict"].as_str().unwrap() {
                    "reachable" => {
                        let (first, last) = problem.rules.follow(&reply["derivation"], strategy);
                        assert!(problem.samples.contains(&first) && question.holds(&last, &truth));
                    }
                    verdict => assert!(verdict == "unknown" || !is_reached),
                }
                decided += usize::from(command == "decide" && reply["verdict"] != "unknown");
            }
            (asked, reachable) = (asked + 1, reachable + usize::from(is_reached));
            // Here these two names are the automaton's sets.
            if !question.text().contains("@re") {
                let term = random.pick(&models);
                let is_member = shell.holds(&format!("member {term} in {}", question.text()));
                assert_eq!(is_member, question.holds(&term, &truth));
            }
        }
        let results = reached.iter().filter(|term| problem.rules.is_normal(term));
        shell.ok("eval @start");
        assert!(shell.holds(&format!("equal @results, {}", crate::support::union(results))));
        shell.ok("audit");
    }
    eprintln!("{asked} questions, {reachable} reachable, {decided} decided");
    assert!(100 * decided >= 99 * asked && (asked / 5..asked * 4 / 5).contains(&reachable));
}
