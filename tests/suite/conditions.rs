//! Completion and verdicts under conditional rules, against the plain conditional rewriter.

use crate::support::conditional::{Condition, Found, Oracle, Relation, Rule};
use crate::support::plain::{Rules, STRATEGIES, Term};
use crate::support::random::{Problem, Random, SMALL};
use crate::support::{Scratch, Shell, seeds, strings, union};

struct Case {
    shell: Shell,
    random: Random,
    oracle: Oracle,
    rules: Vec<Rule>,
    samples: Vec<Term>,
    /// It is all only if the samples are all the start terms.
    reached: Found<Term>,
}

impl Case {
    fn new(seed: u64) -> Self {
        Self::of(seed, Random::conditional_rules)
    }

    /// A case in which the right side of some rule is a variable that only a condition binds.
    fn with_extra_variable(seed: u64) -> Self {
        Self::of(seed, |random| {
            let mut rules = random.conditional_rules();
            let (extra, call) = (Term::Variable("V".into()), random.redex_in_context(&rules));
            let pattern = match random.rng.usize(..3) {
                0 => random.over(std::slice::from_ref(&extra), 1),
                _ => extra.clone(),
            };
            let conditions = vec![Condition(call, Relation::Oriented, pattern)];
            rules.push(Rule { left: random.ground(1), right: extra, conditions });
            rules
        })
    }

    fn of(seed: u64, rules: impl FnOnce(&mut Random) -> Vec<Rule>) -> Self {
        let mut random = Random { symbols: SMALL, ..Random::new(seed) };
        let (rules, is_finite) = (rules(&mut random), random.rng.usize(..4) > 0);
        let mut samples = Vec::from_iter((0..2).map(|_| random.redex_in_context(&rules)));
        let mut start = union(&samples);
        if !is_finite {
            start += " | h(f*(a|b),g(_))";
            samples.push(Term::ground("h(f(b),g(f(a)))"));
        }
        let problem = Problem { symbols: SMALL, rules: Rules::default(), start, samples };
        let strategy = random.pick(&STRATEGIES);
        let mut shell = Shell::on(&problem, strategy, random.pick(&["shared", "shared", "split"]));
        rules.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
        ["set size 600", "set steps 25"].iter().for_each(|limit| _ = shell.ok(limit));
        let mut oracle = Oracle::new(&rules, SMALL, strategy);
        let mut reached = oracle.reached(&problem.samples);
        reached.is_all &= is_finite;
        Self { shell, random, oracle, rules, samples: problem.samples, reached }
    }

    fn assert_sound(&mut self) {
        self.shell.ok("set size off");
        self.shell.assert_accepts(&self.reached.sure, "@reached");
        let normal = self.reached.sure.iter().filter(|it| self.oracle.is_normal(it) == Some(true));
        self.shell.assert_accepts(normal, "@results");
        assert!(self.shell.holds("check"), "{}", self.shell.text("check"));
    }

    /// A reached term, or one that would be if a condition or the strategy were ignored.
    fn target(&mut self) -> Term {
        let unconditional = |rule: &Rule| Rule { conditions: Vec::new(), ..rule.clone() };
        let rules = Vec::from_iter(self.rules.iter().map(unconditional));
        let near = Oracle::new(&rules, SMALL, self.random.pick(&STRATEGIES)).reached(&self.samples);
        let among = self.random.pick(&[&near.sure, &near.sure, &self.reached.sure]);
        self.random.pick(&Vec::from_iter(among.iter().cloned()))
    }

    /// Asks for a verdict on a target, and says whether there is one.
    fn is_decided_by(&mut self, command: &str) -> bool {
        let target = self.target();
        let reply = self.shell.ok(&format!("{command} {target}"));
        let is_reached = self.reached.any(|term| *term == target);
        match reply["verdict"].as_str().unwrap() {
            "reachable" => {
                assert_ne!(is_reached, Some(false));
                assert_eq!(self.oracle.follow(&reply["derivation"]).1, target);
            }
            "unreachable" => assert_ne!(is_reached, Some(true)),
            _ => return false,
        }
        true
    }
}

/// Checks the cases on which `complete` claims a fixpoint.
fn for_fixpoints(cases: u64, complete: impl Fn(&mut Shell, &mut Random) -> bool) {
    let mut fixpoints = 0;
    for mut case in seeds(cases).map(Case::new) {
        for _ in 0..case.random.pick(&[0, 0, 1, 2]) {
            let equations = ["f(f(X)) = f(X)", "g(X) = X", "a = b", "h(X,Y) = Y", "f(X) = g(X)"];
            case.shell.ok(&format!("equation {}", case.random.pick(&equations)));
        }
        if complete(&mut case.shell, &mut case.random) {
            case.assert_sound();
            fixpoints += 1;
        }
    }
    assert!(3 * fixpoints > seeds(cases).end, "only {fixpoints} cases ended");
}

#[test]
fn run_is_sound() {
    for_fixpoints(500, |shell, _| shell.reaches_fixpoint("run"));
}

#[test]
fn solve_always_ends_and_is_sound() {
    for_fixpoints(100, |shell, _| {
        shell.ok("set size 30000");
        assert!(shell.reaches_fixpoint("solve"));
        true
    });
}

#[test]
fn going_by_hand_and_by_fits_is_sound() {
    let scratch = Scratch::new();
    let path = scratch.path("session.ron");
    for_fixpoints(150, |shell, random| {
        for round in 0..8 {
            let (pair, size) = (random.rng.usize(1..4), 8 + 12 * round);
            let commands = match random.rng.usize(..6) {
                0 => [format!("set size {size}"), "run".into()],
                1 => [format!("save {path}"), format!("open {path}")],
                2 => ["step".into(), "undo".into()],
                _ => [format!("pair {pair}"), format!("resolve {pair}")],
            };
            commands.iter().for_each(|command| _ = shell.send(command));
            shell.ok("set size 600");
            shell.send("pairs");
        }
        shell.reaches_fixpoint("run")
    });
}

#[test]
fn verdicts_are_those_of_plain_rewriting() {
    let (mut decided, mut asked) = (0, 0);
    for mut case in seeds(150).map(Case::new) {
        case.shell.ok("run");
        case.shell.ok("set size 20000");
        case.shell.ok("set time 1");
        for command in ["why", "decide"] {
            decided += usize::from(case.is_decided_by(command));
            asked += 1;
        }
    }
    assert!(10 * decided > 8 * asked, "only {decided} of {asked} were decided");
}

#[test]
fn audit_calls_no_rule_dead_that_fires() {
    let mut dead = 0;
    for mut case in seeds(150).map(Case::new) {
        if !case.shell.reaches_fixpoint("run") {
            continue;
        }
        case.shell.ok("set size off");
        let reply = case.shell.ok("audit");
        // The fixpoint must not change without the rules that never fire.
        let named = strings(&reply["dead_rules"]);
        let is_live = |rule: &&Rule| !named.contains(&&*rule.to_string());
        let live = Vec::from_iter(case.rules.iter().filter(is_live).cloned());
        dead += case.rules.len() - live.len();
        let without = Oracle::new(&live, SMALL, case.oracle.strategy).reached(&case.samples);
        for term in &case.reached.sure {
            assert_ne!(without.any(|other| other == term), Some(false), "{term} needs a dead rule");
        }
    }
    assert!(dead > 20, "only {dead} rules were dead");
}

/// A proof for rules of which one never applies is passed off as one for the true rules, which do
/// reach its claim. No further damage may make up for that.
#[test]
fn the_checker_rejects_mutated_proofs() {
    let (scratch, mut forgeries) = (Scratch::new(), 0);
    let path = scratch.path("honest.proof");
    for mut case in seeds(100).map(Case::new) {
        let Case { shell, random, rules, reached, .. } = &mut case;
        shell.ok("ops y:0 z:0");
        if !shell.reaches_fixpoint("run") {
            continue;
        }
        shell.ok(&format!("export {path}"));
        let true_rules = field(&scratch.read("honest.proof"), "rules:", "strategy:");
        let at = random.rng.usize(..rules.len());
        let mut idle = rules[at].clone();
        let never = Condition(Term::ground("y"), Relation::Oriented, Term::ground("z"));
        idle.conditions.insert(random.rng.usize(..=idle.conditions.len()), never);
        shell.ok(&format!("replace {} {idle}", at + 1));
        if !shell.reaches_fixpoint("run") {
            continue;
        }
        shell.ok("set size off");
        let lost = shell.ok(&format!("subset {}, @reached", union(&reached.sure)));
        let Some(lost) = lost["witness"].as_str() else { continue };
        shell.ok(&format!("export {path} {lost}"));
        assert!(Shell::default().holds(&format!("check {path}")));
        let proof = scratch.read("honest.proof");
        let forged = proof.replace(&field(&proof, "rules:", "strategy:"), &true_rules);
        let (head, automaton) = forged.split_once("closed_under:").unwrap();
        let mut lines = Vec::from_iter(automaton.lines().map(String::from));
        for damage in 0..6 {
            let text = format!("{head}closed_under:{}", lines.join("\n"));
            let reply =
                Shell::default().send(&format!("check {}", scratch.write("bad.proof", &text)));
            assert_ne!(reply["holds"], true, "{lost} is reached:\n{text}");
            assert!(damage > 0 || reply["holds"] == false, "{}", reply["text"]);
            let at = random.rng.usize(1..lines.len());
            let [from, to] = [0, 1].map(|_| random.rng.usize(..6).to_string());
            lines[at] = lines[at].replace(&from, &to);
        }
        forgeries += 1;
    }
    assert!(10 * forgeries > seeds(100).end, "only {forgeries} proofs were forged");
}

/// An honest proof loses one line of its automaton. If that still passes, its claim is edited to
/// each term that plain rewriting reaches.
#[test]
fn no_mutated_proof_passes_for_a_term_that_an_extra_variable_reaches() {
    let (scratch, mut claims) = (Scratch::new(), 0);
    let passes = |text: &str| {
        Shell::default().send(&format!("check {}", scratch.write("bad.proof", text)))["holds"]
            == true
    };
    for mut case in seeds(60).map(Case::with_extra_variable) {
        let start = case.rules[case.rules.len() - 1].left.clone();
        case.shell.ok(&format!("start {start}"));
        if !case.shell.reaches_fixpoint("run") {
            continue;
        }
        case.shell.ok("set size off");
        case.shell.ok(&format!("export {}", scratch.path("honest.proof")));
        let proof = scratch.read("honest.proof");
        assert!(passes(&proof), "{proof}");
        let reached = case.oracle.reached(&[start]).sure;
        let (head, automaton) = proof.split_at(proof.find("closed_under:").unwrap());
        let head = head.replace("unreachable:None,", "");
        let lines = Vec::from_iter(automaton.lines());
        let is_transition = |line: &str| {
            line.trim().trim_matches(['(', ')', ',']).starts_with(char::is_numeric)
                && line.contains('(')
        };
        for gone in (0..lines.len()).rev().filter(|&at| is_transition(lines[at])).take(24) {
            let automaton = [&lines[..gone], &lines[gone + 1..]].concat().join("\n");
            if !passes(&format!("{head}{automaton}")) {
                continue;
            }
            for term in reached.iter().take(8) {
                let forged = format!("{head}{}{automaton}", claim(term));
                assert!(!passes(&forged), "{term} is reached:\n{forged}");
                claims += 1;
            }
        }
    }
    assert!(claims > seeds(60).end, "only {claims} claims were edited");
}

/// The field of a proof which says that a term is unreachable. Each position has its own state.
fn claim(term: &Term) -> String {
    let (mut positions, mut symbols, mut transitions) = (vec![term], String::new(), String::new());
    let mut state = 0;
    while let Some(&part) = positions.get(state) {
        let args = Vec::from_iter(positions.len()..positions.len() + part.args().len());
        symbols += &format!("({:?},{}),", part.root(), args.len());
        transitions += &format!("({state},{args:?},{state}),");
        positions.extend(part.args());
        state += 1;
    }
    let states = "(None,None),".repeat(positions.len());
    format!(
        "unreachable:Some((\"{term}\",(symbols:[{symbols}],states:[{states}],finals:[0],\
         transitions:[{transitions}],epsilons:[]))),"
    )
}

#[test]
fn forged_proofs_are_refused() {
    // An extra variable is bound to a computation, of which the target has only the values.
    let said = Shell::default().text("check tests/data/forged-computation.proof");
    assert!(said.starts_with("no") && said.contains("c -> Y if d -> Y"), "{said}");
    // A pool that no final state needs hides a value, so the redex of a condition seems normal.
    assert!(!Shell::default().holds("check tests/data/forged-pool.proof"));
}

#[test]
fn a_learnt_derivation_may_name_the_term_of_an_extra_variable() {
    let mut shell = Shell::with(&["ops b:0", "rule g(X) -> V if h(X,X) -> V", "rule g(X) -> c"]);
    shell.ok("strategy standard");
    shell.ok("eval g*(b)");
    assert!(shell.holds("subset b | c | h(b,b) | h(c,h(b,b)), @results"));
}

#[test]
fn eval_holds_every_result_and_results_and_audit_follow_it() {
    let cases = seeds(12).flat_map(|seed| [Case::new(seed), Case::with_extra_variable(seed)]);
    let mut evaluated = 0;
    for mut case in cases {
        ["set size 30000", "set time 0.5"].iter().for_each(|limit| _ = case.shell.ok(limit));
        if case.shell.send("eval @start")["ok"] != true {
            continue;
        }
        ["results", "audit"].iter().for_each(|command| _ = case.shell.send(command));
        case.shell.ok("set time off");
        case.assert_sound();
        evaluated += 1;
    }
    assert!(evaluated > seeds(12).end, "only {evaluated} cases were evaluated");
}

fn field(text: &str, from: &str, to: &str) -> String {
    text[text.find(from).unwrap()..text.find(to).unwrap()].into()
}

fn maximum() -> Shell {
    Shell::with(&["source examples/max.inm"])
}

#[test]
fn a_term_whose_condition_fails_is_a_value() {
    let mut shell = Shell::with(&["ops f:1 g:1 a:0 b:0 c:0 bad:0", "vars X"]);
    for command in ["rule f(X) -> a if X -> b", "rule g(f(X)) -> bad", "start g(f(c))", "run"] {
        shell.ok(command);
    }
    let verdicts = ["bad", "g(a)"].map(|term| shell.verdict(&format!("reach {term}")));
    assert_eq!(verdicts, ["reachable", "unreachable"]);
    shell.ok("start g(f(b))");
    assert_eq!(
        ["bad", "g(a)"].map(|it| shell.verdict(&format!("decide {it}"))),
        ["unreachable", "reachable"]
    );
}

#[test]
fn pairs_and_why_name_the_condition() {
    let mut shell = maximum();
    shell.ok("start max(o,s(o))");
    assert_eq!(shell.ok("pairs")["pairs"][0]["condition"]["text"], "le(X,Y) -> true");
    shell.ok("run");
    let waiting = shell.ok("pairs")["waiting"].clone();
    assert_eq!(waiting.as_array().unwrap().len(), 1);
    assert_eq!(waiting[0]["condition"]["text"], "le(X,Y) -> false");
    assert!(shell.text("pair 1").contains("can never meet condition 1"));
    assert!(shell.error("resolve 1").contains("a condition holds up pair 1"));
    assert_eq!(shell.ok("why o")["unmet_conditions"][0]["text"], "le(X,Y) -> false");
    assert!(shell.text("audit").contains("condition 1 never holds"));
}

#[test]
fn a_conversion_takes_steps_backwards_and_a_join_does_not() {
    for (sign, verdict) in [("=", "reachable"), ("<->", "unreachable")] {
        let mut shell = Shell::with(&["ops f:1 ok:1 a:0 b:0 c:0 d:0", "vars X", "rule b -> a"]);
        for command in
            ["rule b -> c", &format!("rule f(X) -> ok(X) if X {sign} a"), "start f(c|d)", "run"]
        {
            shell.ok(command);
        }
        assert_eq!(shell.verdict("reach ok(c)"), verdict);
        assert_eq!(shell.verdict("decide ok(d)"), "unreachable");
    }
}

#[test]
fn the_state_of_all_terms_is_closed_even_if_no_result_holds_it() {
    let mut shell = Shell::with(&[
        "rule f(X) -> c",
        "rule b -> g(c)",
        "rule c -> g(X) if a = f(X)",
        "start f(b)",
        "strategy rightmost",
        "set values split",
        "step 3",
    ]);
    assert_eq!(shell.holds("check"), shell.ok("status")["fixpoint"] == true);
}

#[test]
fn a_call_that_is_stuck_only_in_a_condition_is_not_said_never_to_return() {
    let mut shell = Shell::with(&[
        "rule b -> f(b)",
        "rule f(c) -> h(a,b)",
        "rule f(a) -> h(a,b)",
        "rule c -> b if c <-> g(X)",
        "start f(c)",
        "run",
    ]);
    let audit = shell.text("audit");
    assert!(audit.contains("no call of b returns") && !audit.contains("no call of f"), "{audit}");
}
