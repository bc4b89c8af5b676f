//! Outermost rewriting, frozen arguments and orders, against the plain rewriter.

use crate::support::conditional::{Found, Oracle, Rule};
use crate::support::plain::{Rules, STRATEGIES, Strategy, Term};
use crate::support::random::{NARROW, Problem, Random, SMALL};
use crate::support::{Scratch, Shell, seeds, strings, union};

/// Random rules of one of three kinds, under a random mix of a strategy, frozen arguments and orders.
pub struct Case {
    pub shell: Shell,
    pub random: Random,
    pub oracle: Oracle,
    pub rules: Vec<Rule>,
    pub samples: Vec<Term>,
    /// It is all only if the samples are all the start terms.
    pub reached: Found<Term>,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let symbols = if seed.is_multiple_of(4) { NARROW } else { SMALL };
        let mut random = Random { symbols, ..Random::new(seed) };
        let plain = |(left, right)| Rule { left, right, conditions: Vec::new() };
        let rules = match seed % 3 {
            2 => random.conditional_rules(),
            kind => random.finite_problem(kind == 0).rules.0.into_iter().map(plain).collect(),
        };
        let mut samples = Vec::from_iter((0..2).map(|_| {
            let redexes = [0, 1].map(|_| random.redex_in_context(&rules));
            if random.rng.bool() { random.over(&redexes, 1) } else { redexes[0].clone() }
        }));
        let (mut start, is_finite) = (union(&samples), random.rng.usize(..4) > 0);
        if !is_finite {
            start += " | h(f*(a|b),g(_))";
            samples.extend(["h(f(b),g(f(a)))", "h(a,g(h(c,b)))"].map(Term::ground));
        }
        let problem = Problem { symbols, rules: Rules::default(), start, samples };
        let strategy = random.pick(&[&STRATEGIES[..], &[Strategy::Outermost; 2]].concat());
        let mut shell = Shell::on(&problem, strategy, random.pick(&["shared", "split"]));
        rules.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
        let mut oracle = Oracle::new(&rules, symbols, strategy);
        for &(symbol, arity) in symbols.iter().filter(|it| it.1 > 0) {
            for (command, table) in [("freeze", &mut oracle.frozen), ("order", &mut oracle.orders)]
            {
                let mut chosen = Vec::from_iter(0..arity);
                random.rng.shuffle(&mut chosen);
                chosen.truncate(
                    random.pick(&[0, 0, 0, 1, 1, 2])
                        * usize::from(!seed.is_multiple_of(5) || command == "order"),
                );
                let numbers = String::from_iter(chosen.iter().map(|at| format!(" {}", at + 1)));
                shell.ok(&format!("{command} {symbol}{numbers}"));
                table.insert(symbol, chosen);
            }
        }
        ["set size 2000", "set steps 25", "set show off"].iter().for_each(|it| _ = shell.ok(it));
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

    /// A reached term, or one that would be with nothing frozen or under another strategy.
    fn target(&mut self) -> Term {
        let strategy = self.random.pick(&[Strategy::Standard, self.oracle.strategy]);
        let near =
            Oracle::new(&self.rules, self.random.symbols, strategy).reached(&self.samples).sure;
        let kept_out = Vec::from_iter(near.difference(&self.reached.sure).cloned());
        match self.random.rng.choice(kept_out).filter(|_| self.random.rng.usize(..3) > 0) {
            Some(term) => term,
            None => self.random.pick(&Vec::from_iter(self.reached.sure.iter().cloned())),
        }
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

#[test]
fn every_way_to_a_fixpoint_is_sound() {
    let mut fixpoints = 0;
    for mut case in seeds(500).map(Case::new) {
        let (shell, random) = (&mut case.shell, &mut case.random);
        for _ in 0..random.pick(&[0, 0, 1, 2]) {
            let equations = ["f(f(X)) = f(X)", "g(X) = X", "a = b", "h(X,Y) = Y", "f(X) = g(X)"];
            shell.send(random.pick(&["step", "resolve 1", "pairs", "states"]));
            shell.ok(&format!("equation {}", random.pick(&equations)));
        }
        if shell.reaches_fixpoint(random.pick(&["run", "run", "solve"])) {
            case.assert_sound();
            case.is_decided_by("why");
            fixpoints += 1;
        }
    }
    assert!(2 * fixpoints > seeds(500).end, "only {fixpoints} cases ended");
}

#[test]
fn finite_problems_are_decided() {
    let (mut finite, mut decided) = (0, 0);
    for mut case in seeds(300).map(Case::new).filter(|case| case.reached.is_all) {
        case.shell.ok("set time 5");
        (finite, decided) = (finite + 1, decided + usize::from(case.is_decided_by("decide")));
    }
    assert!(finite > 100 && 100 * decided >= 99 * finite, "{decided} of {finite} are decided");
}

#[test]
fn searches_among_endless_terms_are_right() {
    for mut case in seeds(90).map(Case::new).filter(|case| !case.reached.is_all) {
        case.shell.ok("set time 0.3");
        case.is_decided_by("decide");
    }
}

#[test]
fn rewrite_eval_and_audit_agree_with_plain_rewriting() {
    for mut case in seeds(150).map(Case::new) {
        case.shell.ok("set time 1");
        let reply = case.shell.ok(&format!("rewrite {}", case.samples[0]));
        let (_, last) = case.oracle.follow(&reply["derivation"]);
        assert!(reply["normal"] != true || case.oracle.is_normal(&last) != Some(false));
        let normal = Vec::from_iter(
            case.reached.sure.iter().filter(|it| case.oracle.is_normal(it) == Some(true)),
        );
        if case.shell.send(&format!("eval {}", union(&case.samples)))["language"].is_string() {
            case.shell.ok("set time off");
            case.shell.assert_accepts(normal, "@results");
        }
        if !case.shell.reaches_fixpoint("solve") {
            continue;
        }
        // Without its dead rules, the system reaches the same terms.
        let audit = case.shell.send("audit");
        let dead = audit.get("dead_rules").map_or(Vec::new(), strings);
        let live = Vec::from_iter(
            case.rules.iter().filter(|it| !dead.contains(&&*it.to_string())).cloned(),
        );
        let mut without = Oracle::new(&live, case.random.symbols, case.oracle.strategy);
        (without.frozen, without.orders) = (case.oracle.frozen.clone(), case.oracle.orders.clone());
        let reached = without.reached(&case.samples);
        assert!(!reached.is_all || reached.sure.is_superset(&case.reached.sure), "{dead:?}");
    }
}

#[test]
fn sessions_come_back_and_replay() {
    let scratch = Scratch::new();
    let path = scratch.path("lazy.ron");
    for mut case in seeds(80).map(Case::new) {
        ["step", "resolve 1", "equation f(f(X)) = f(X)", "step"]
            .iter()
            .for_each(|it| _ = case.shell.send(it));
        case.shell.ok(&format!("save {path}"));
        let mut opened = Shell::with(&[&format!("open {path}")]);
        for command in ["transitions", "pairs", "step", "undo", "run", "states"] {
            assert_eq!(case.shell.send(command)["text"], opened.send(command)["text"], "{command}");
        }
        Shell::with(&[&format!("replay {path}")]);
    }
}

/// A proof that loses a line may still hold, but only if its automaton has every reached term.
#[test]
fn a_mutated_proof_is_refused_or_right() {
    let (scratch, mut refused) = (Scratch::new(), 0);
    for mut case in seeds(200).map(Case::new) {
        let target = case.random.pick(&Vec::from_iter(case.reached.sure.iter().cloned()));
        if !case.shell.reaches_fixpoint("solve") {
            continue;
        }
        case.shell.ok(&format!("export {}", scratch.path("true.proof")));
        let proof = scratch.read("true.proof");
        assert!(Shell::default().holds(&format!("check {}", scratch.path("true.proof"))));
        // The claim is false, so every proof of it must be refused, whatever it has lost.
        let claim = format!("unreachable:Some((\"\",{}))", saved_automaton(&target));
        let forged = proof.replacen("unreachable:None", &claim, 1);
        assert_ne!(forged, proof);
        let (head, tail) = forged.split_once("closed_under").unwrap();
        for _ in 0..6 {
            let is_kept = |line: &&str| {
                !line.starts_with("   (")
                    || line.contains(['"', 'N'])
                    || case.random.rng.usize(..5) > 0
            };
            let tail = Vec::from_iter(tail.lines().filter(is_kept)).join("\n");
            let file = scratch.write("forged.proof", format!("{head}closed_under{tail}"));
            let reply = Shell::default().send(&format!("check {file}"));
            assert_ne!(reply["holds"], true, "{target} is reached");
            refused += usize::from(reply["holds"] == false);
        }
    }
    assert!(refused > 600, "only {refused} forgeries came as far as the check");
}

/// The automaton of one term, as a proof file holds it.
fn saved_automaton(term: &Term) -> String {
    fn add(term: &Term, symbols: &mut Vec<String>, lines: &mut Vec<String>) -> usize {
        let args = Vec::from_iter(term.args().iter().map(|arg| add(arg, symbols, lines)));
        let symbol = format!("({:?},{})", term.root(), args.len());
        let place = symbols.iter().position(|it| *it == symbol).unwrap_or(symbols.len());
        symbols.extend((place == symbols.len()).then_some(symbol));
        lines.push(format!("({place},{args:?},{})", lines.len()));
        lines.len() - 1
    }
    let (mut symbols, mut lines) = Default::default();
    let root = add(term, &mut symbols, &mut lines);
    let (symbols, states, lines) =
        (symbols.join(","), "(None,None),".repeat(root + 1), lines.join(","));
    format!(
        "(symbols:[{symbols}],states:[{states}],finals:[{root}],transitions:[{lines}],epsilons:[])"
    )
}

#[test]
fn a_proof_holds_only_under_its_own_restrictions() {
    let scratch = Scratch::new();
    let rules = ["rule a -> b", "rule b -> d", "rule f(b) -> c", "start f(a)"];
    for (setting, target, own, other) in [
        ("strategy outermost", "f(d)", "Outermost", "Standard"),
        ("freeze f 1", "f(b)", "frozen:", "orders:"),
    ] {
        let mut shell = Shell::with(&[&rules[..], &[setting, "run"]].concat());
        assert!(shell.text(&format!("why {target}")).contains("Only the strategy prevents it"));
        shell.ok(&format!("export {} {target}", scratch.path("lazy.proof")));
        let forged = scratch.write("forged.proof", scratch.read("lazy.proof").replace(own, other));
        assert!(shell.holds(&format!("check {}", scratch.path("lazy.proof"))));
        assert!(!shell.holds(&format!("check {forged}")));
    }
}

#[test]
fn files_keep_the_strategy_and_the_frozen_arguments() {
    let scratch = Scratch::new();
    let mut shell = Shell::with(&["rule from(X) -> cons(X,from(s(X)))", "freeze cons 2"]);
    for (strategy, extensions) in
        [("standard", &["ari", "trs", "xml"][..]), ("outermost", &["trs", "xml"])]
    {
        let expected = shell.text(&format!("strategy {strategy}"));
        for extension in extensions {
            let path = scratch.path(&format!("from.{extension}"));
            shell.ok(&format!("export {path}"));
            assert_eq!(
                Shell::with(&[&format!("load {path}")]).text("strategy"),
                expected,
                "{path}"
            );
        }
    }
}
