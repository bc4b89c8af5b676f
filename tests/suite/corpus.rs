//! Checks over a corpus of real files, which is not part of the project.
//!
//! Run them with `INMOST_CORPUS=/path cargo test --release -- --ignored --nocapture`.
#![expect(clippy::print_stdout, reason = "these checks report their figures")]

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use fastrand::Rng;

use crate::exactness::{assert_derivation, assert_exact};
use crate::support::plain::{Rules, STRATEGIES, Strategy, Term};
use crate::support::{Shell, strings};

pub fn corpus(path: &str) -> PathBuf {
    let path =
        Path::new(&std::env::var_os("INMOST_CORPUS").expect("INMOST_CORPUS names the corpus"))
            .join(path);
    assert!(path.exists(), "{} does not exist", path.display());
    path
}

pub fn files_under(path: PathBuf) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(&path) else { return vec![path] };
    let mut files: Vec<_> = entries.flat_map(|entry| files_under(entry.unwrap().path())).collect();
    files.sort();
    files
}

fn load(path: &Path) -> Shell {
    Shell::with(&[&format!("load {}", path.display())])
}

pub fn all_tpdb() -> Vec<PathBuf> {
    let files =
        [files_under(corpus("tpdb/programs")), files_under(corpus("tpdb/innermost"))].concat();
    assert_eq!(files.len(), 497);
    files
}

/// An ARI file, read without the library.
struct Program {
    rules: Rules,
    defined: Vec<(String, usize)>,
    constructors: Vec<(String, usize)>,
}

impl Program {
    fn read(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let name = |word: &str| {
            let name = word.trim_matches('|');
            if name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'') {
                name.into()
            } else {
                format!("\"{}\"", name.replace('\\', "\\\\"))
            }
        };
        let (mut symbols, mut rules) = (Vec::<(String, usize)>::new(), Rules::default());
        for line in
            text.lines().filter(|line| line.starts_with("(fun ") || line.starts_with("(rule "))
        {
            let spaced = line.replace('(', " ( ").replace(')', " ) ");
            let words: Vec<_> = spaced.split_whitespace().collect();
            if words[1] == "fun" {
                symbols.push((name(words[2]), words[3].parse().unwrap()));
                continue;
            }
            let mut open: Vec<Vec<Term>> = Vec::new();
            for &word in &words[..words.len() - 1] {
                let term = match word {
                    "(" => {
                        open.push(Vec::new());
                        continue;
                    }
                    ")" => open
                        .pop()
                        .map(|parts| Term::apply(parts[0].root(), parts[1..].to_vec()))
                        .unwrap(),
                    _ if symbols.iter().any(|(symbol, _)| *symbol == name(word)) => {
                        Term::apply(&name(word), Vec::new())
                    }
                    _ => Term::Variable(name(word).into()),
                };
                open.last_mut().unwrap().push(term);
            }
            rules.0.push((open[0][1].clone(), open[0][2].clone()));
        }
        let (defined, constructors) = symbols
            .into_iter()
            .partition(|(symbol, _)| rules.0.iter().any(|(left, _)| left.root() == symbol));
        Self { rules, defined, constructors }
    }

    fn has_values(&self) -> bool {
        self.constructors.iter().any(|&(_, arity)| arity == 0)
    }

    fn value(&self, depth: usize, rng: &mut Rng) -> Term {
        let (name, arity) = rng
            .choice(Vec::from_iter(
                self.constructors.iter().filter(|&&(_, arity)| depth > 0 || arity == 0),
            ))
            .unwrap();
        Term::apply(name, (0..*arity).map(|_| self.value(depth - 1, rng)).collect())
    }

    /// A call of `symbol`. It takes its shape from a left side, or few calls would match any rule.
    fn call(&self, symbol: &str, rng: &mut Rng) -> Term {
        let left = &rng
            .choice(Vec::from_iter(self.rules.0.iter().filter(|(left, _)| left.root() == symbol)))
            .unwrap()
            .0;
        Term::apply(symbol, left.args().iter().map(|arg| self.instance(arg, rng)).collect())
    }

    fn instance(&self, pattern: &Term, rng: &mut Rng) -> Term {
        match pattern {
            Term::Apply(name, args)
                if self.constructors.iter().any(|(other, _)| **other == **name) =>
            {
                Term::apply(name, args.iter().map(|arg| self.instance(arg, rng)).collect())
            }
            _ => self.value(rng.usize(..3), rng),
        }
    }

    fn calls(&self, count: usize, rng: &mut Rng) -> Vec<Term> {
        (0..count)
            .filter(|_| self.has_values())
            .map(|_| self.call(&rng.choice(&self.defined).unwrap().0, rng))
            .collect()
    }
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn timbuk_files_give_their_known_answers() {
    let exclusion = "assert unreachable S(Proc(busy,_),Proc(busy,_),_,_)";
    for (file, commands) in [
        ("basic.txt", &["run", "assert unreachable @check1", "assert reachable @check2"][..]),
        ("example.txt", &["run", "assert unreachable @Problem1", "assert unreachable @Problem2"]),
        ("comp.txt", &["assert fixpoint", "assert check", "assert unreachable @Problem1"]),
        (
            "processes.txt",
            &[
                "step 40",
                "assert not fixpoint",
                "restart",
                "equation s(s(x)) = s(x)",
                "run",
                exclusion,
            ],
        ),
        ("processes.txt", &["decide S(Proc(busy,_),Proc(busy,_),_,_)", exclusion, "assert check"]),
        ("example2.txt", &["decide @Problem1", "assert unreachable @Problem1", "assert check"]),
        (
            "example3.txt",
            &["assert equal @A0.qf1, O | square(O) | times(O,O)", "assert not finite @A0.qnew23"],
        ),
        ("example_nspk.txt", &["decide @Problems", "assert unreachable @Problems", "assert check"]),
        ("NSPKFix.tim", &["step 2"]),
        ("Results.tim", &["step 2"]),
    ] {
        let mut shell = load(&corpus("timbuk").join(file));
        ["strategy standard"].iter().chain(commands).for_each(|command| _ = shell.ok(command));
    }
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn inclusions_hold() {
    let table = fs::read_to_string(corpus("automata/inclusion.tsv")).unwrap();
    for row in table.lines().map(|line| Vec::from_iter(line.split('\t'))) {
        let [smaller, bigger] = [("A", row[0]), ("B", row[1])].map(|(name, file)| {
            format!("load {} as {name}", corpus("automata").join(file).display())
        });
        let mut shell = Shell::with(&[&smaller, &bigger]);
        let reply = shell.ok("subset @A, @B");
        assert_eq!(reply["holds"], row[2] == "1", "{row:?}");
        assert!(
            reply["witness"]
                .as_str()
                .is_none_or(|term| shell.holds(&format!("member {term} in @A"))
                    && !shell.holds(&format!("member {term} in @B")))
        );
    }
    assert_eq!(table.lines().count(), 149);
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn properties_are_decided() {
    let files = files_under(corpus("properties"));
    assert_eq!(files.len(), 18);
    files.iter().for_each(|file| crate::proofs::assert_decides(file));
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn first_suggestions_prove_the_properties() {
    let mut proved = 0;
    for file in files_under(corpus("properties")) {
        let (begun, needed) = (Instant::now(), crate::equations::equations_for_bad(&file));
        println!("{}: {needed:?} in {:.1?}", file.display(), begun.elapsed());
        let is_safe = fs::read_to_string(&file).unwrap().contains("is unreachable");
        assert!(is_safe || needed.is_none());
        proved += usize::from(needed.is_some());
    }
    assert!(proved >= 13);
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn many_true_conjectures_are_proved_and_no_false_one() {
    let proved = |folder: &str| {
        let mut scripts = files_under(corpus(folder));
        scripts.retain(|path| path.extension().is_some_and(|extension| extension == "inm"));
        let is_proved = |script: &&PathBuf| {
            let text = fs::read_to_string(script).unwrap();
            let mut shell = Shell::with(&Vec::from_iter(text.lines().chain(["set time 2"])));
            shell.verdict("decide false") == "unreachable"
        };
        scripts.iter().filter(is_proved).count()
    };
    assert_eq!(proved("tip/false"), 0);
    assert!(proved("tip/true") >= 100);
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn tpdb_files_survive_export_or_are_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    for file in all_tpdb() {
        let mut shell = load(&file);
        let rules = shell.ok("show R")["rules"].clone();
        assert_eq!(
            strings(&rules),
            Vec::from_iter(
                Program::read(&file)
                    .rules
                    .0
                    .iter()
                    .map(|(left, right)| format!("{left} -> {right}"))
            )
        );
        for copy in ["copy.ari", "copy.timbuk"].map(|name| folder.path().join(name)) {
            shell.ok(&format!("export {}", copy.display()));
            assert_eq!(load(&copy).ok("show R")["rules"], rules);
        }
    }
    let equational = format!("load {}", corpus("tpdb/other/equational.ari").display());
    assert!(Shell::default().error(&equational).contains("format ETRS"));
    load(&corpus("tpdb/other/contextsensitive.ari")).ok("step");
    assert_eq!(load(&corpus("tpdb/other/relative.ari")).ok("status")["rules"], 2);
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn conditional_files_load_and_read_back() {
    let folders = ["tpdb/conditional", "tpdb/free", "infeasibility", "tpdb/other/conditional.ari"];
    let mut files = Vec::from_iter(folders.into_iter().flat_map(|it| files_under(corpus(it))));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "ari"));
    assert_eq!(files.len(), 190);
    for file in files {
        let (folder, mut shell) = (tempfile::tempdir().unwrap(), Shell::default());
        let query = shell.ok(&format!("load {}", file.display()))["query"].clone();
        let (rules, text) =
            (shell.ok("show R")["rules"].clone(), fs::read_to_string(&file).unwrap());
        let lines = |start| text.lines().filter(move |line| line.starts_with(start));
        assert_eq!(strings(&rules).len(), lines("(rule ").count());
        assert_eq!(query.is_string(), lines("(infeasible? ").count() == 1);
        for (name, query) in [("copy.ari", query), ("copy.timbuk", Default::default())] {
            let (copy, mut again) = (folder.path().join(name), Shell::default());
            shell.ok(&format!("export {}", copy.display()));
            assert_eq!(again.ok(&format!("load {}", copy.display()))["query"], query);
            assert_eq!(again.ok("show R")["rules"], rules);
        }
    }
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn solve_ends_on_every_file_with_conditions_or_free_variables() {
    let files =
        ["tpdb/conditional", "tpdb/free"].map(|folder| files_under(corpus(folder))).concat();
    assert_eq!(files.len(), 116);
    for file in files {
        let mut shell = load(&file);
        assert_eq!(shell.ok("solve")["stop"], "fixpoint", "{}", file.display());
        assert!(shell.holds("check"), "{}", file.display());
    }
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn split_values_are_exact_on_tpdb_programs() {
    let (rng, mut cases) = (&mut Rng::with_seed(1), 0);
    for file in files_under(corpus("tpdb/programs")) {
        let (program, mut shell) = (Program::read(&file), load(&file));
        shell.ok("set values split");
        for (start, strategy) in program
            .calls(5, rng)
            .into_iter()
            .flat_map(|start| STRATEGIES.map(|strategy| ([start.clone()], strategy)))
        {
            let (reached, true) = program.rules.reached(&start, strategy, 300, 120) else {
                continue;
            };
            shell.ok(&format!("strategy {}", strategy.name()));
            shell.ok(&format!("start {}", start[0]));
            assert_exact(&mut shell, &reached);
            reached.iter().for_each(|term| {
                assert_derivation(&mut shell, &program.rules, &start, strategy, term)
            });
            cases += 1;
        }
    }
    println!("exact on {cases} pairs of a start term and a strategy");
    assert!(cases > 3000);
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn solve_ends_on_every_tpdb_file() {
    let (rng, mut times, mut methods) =
        (&mut Rng::with_seed(2), Vec::new(), std::collections::BTreeMap::<_, usize>::new());
    for file in all_tpdb() {
        let (program, mut shell, begun) = (Program::read(&file), load(&file), Instant::now());
        let reply = shell.ok("solve");
        times.push((begun.elapsed(), file));
        assert_eq!(reply["stop"], "fixpoint");
        *methods.entry(reply["method"].to_string()).or_default() += 1;
        assert!(shell.holds("check"));
        shell.assert_accepts(
            &program.rules.reached(&program.calls(8, rng), Strategy::Innermost, 150, 60).0,
            "@reached",
        );
    }
    let mut programs: Vec<_> = times[..318].iter().map(|(time, _)| time).collect();
    programs.sort();
    println!(
        "solve: median {:?} over the programs, slowest {:?}\n{methods:#?}",
        programs[159],
        times.iter().max().unwrap()
    );
}

#[test]
#[ignore = "needs INMOST_CORPUS"]
fn most_questions_on_tpdb_programs_are_decided() {
    let (rng, mut verdicts) = (&mut Rng::with_seed(3), Vec::new());
    for file in files_under(corpus("tpdb/programs")) {
        let (program, mut shell) = (Program::read(&file), load(&file));
        let over = |(name, arity): &(String, usize), arg| {
            Term::apply(name, vec![Term::apply(arg, Vec::new()); *arity]).to_string()
        };
        shell.ok("set time 5");
        shell.ok(&format!(
            "let value = {}",
            program
                .constructors
                .iter()
                .fold("@empty".into(), |all: String, symbol| all + " | " + &over(symbol, "@value"))
        ));
        for _ in (0..3).filter(|_| program.has_values()) {
            let (function, constructor) =
                (rng.choice(&program.defined).unwrap(), rng.choice(&program.constructors).unwrap());
            shell.ok(&format!("start {}", over(function, "@value")));
            let reply = shell.ok(&format!("decide {}", over(constructor, "_")));
            let calls = Vec::from_iter((0..30).map(|_| program.call(&function.0, rng)));
            match reply["verdict"].as_str().unwrap() {
                "reachable" => assert_eq!(
                    program.rules.follow(&reply["derivation"], Strategy::Innermost).1.root(),
                    constructor.0
                ),
                "unreachable" => assert!(
                    program
                        .rules
                        .reached(&calls, Strategy::Innermost, 600, 80)
                        .0
                        .iter()
                        .all(|term| term.root() != constructor.0)
                ),
                _ => {
                    println!("unknown: {} from {} in {}", constructor.0, function.0, file.display())
                }
            }
            verdicts.push(reply["verdict"].to_string());
        }
    }
    let count =
        |verdict: &str| verdicts.iter().filter(|other| other.trim_matches('"') == verdict).count();
    println!(
        "{} reachable, {} unreachable, {} unknown",
        count("reachable"),
        count("unreachable"),
        count("unknown")
    );
    assert!(10 * count("unknown") <= verdicts.len());
}
