//! `export FILE for timbuk2`.

use std::path::PathBuf;
use std::process::Command;

use fastrand::Rng;
use inmost::session::Candidates;

use crate::support::{Scratch, Shell, files, project, seeds, strings};

/// The reply, the file, and a session that has loaded it.
fn export(shell: &mut Shell, language: &str) -> (String, String, Shell) {
    let scratch = Scratch::new();
    let path = scratch.path("out.txt");
    let reply = shell.text(&format!("export {path} {language} for timbuk2"));
    (reply, scratch.read("out.txt"), Shell::with(&[&format!("load {path}")]))
}

fn loaded(text: &str) -> Shell {
    let scratch = Scratch::new();
    Shell::with(&[&format!("load {}", scratch.write("in.timbuk", text))])
}

const AWKWARD: &str = r#"Ops 0:0 n0:0 "*)":1 "Set":2 Vars "1" q
TRS "my rules" "Set"("1",q) -> "*)"("1")
Automaton A States q n0 "Final" Description q : "a \"zero\"" Final States "Final"
Transitions 0 -> q  q -> n0  "Set"(q,n0) -> "Final"
Patterns "*)"(_)
Equations E Rules "*)"(q) = q"#;

#[test]
fn names_change_and_a_comment_lists_them() {
    let (reply, text, mut copy) = export(&mut loaded(AWKWARD), "");
    let (table, rest) = text.split_once("\n*)\n\n").unwrap();
    assert_eq!(
        Vec::from_iter(table.lines().map(str::trim)),
        [
            "(* Renamed for Timbuk 2:",
            r#"n0_2 = "0"  (symbol of arity 0)"#,
            r#"times = "*\)"  (symbol of arity 1)"#,
            r#"Set_2 = "Set"  (symbol of arity 2)"#,
            r#"n1 = "1"  (variable)"#,
            r#"my_rules = "my rules"  (TRS)"#,
            r#"q_2 = "q"  (state of A)"#,
            r#"n0_3 = "n0"  (state of A)"#,
            r#"Final_2 = "Final"  (state of A)"#,
        ]
    );
    assert!(rest.starts_with("Ops n0_2:0 n0:0 times:1 Set_2:2\n\nVars n1 q\n\nTRS my_rules\n"));
    assert!(rest.ends_with("Approximation E\nStates qunused\nRules\nEquations\n  times(q) = q\n"));
    assert!(!rest.contains("Patterns") && !rest.contains("q_2 -> "), "{rest}");
    assert!(reply.contains("8 names had to change") && reply.contains("only standard rewriting"));
    assert!(copy.holds("equal @A, Set_2(n0_2,n0_2)") && copy.holds("equal @Forbidden, times(_)"));
    assert_eq!(copy.ok("status")["equations"], 1);
}

#[test]
fn each_arity_of_a_name_gets_a_name() {
    let mut shell =
        loaded("Ops a:0 a:2 Automaton A States p q Final States q Transitions a -> p a(p,p) -> q");
    assert!(export(&mut shell, "").2.holds("equal @A, a_2(a,a)"));
}

#[test]
fn a_file_always_has_a_trs_and_an_automaton() {
    let mut shell = Shell::default();
    assert!(shell.error("export never.txt for timbuk2").contains("no symbols"));
    shell.ok("ops f:1 a:0");
    let (reply, text, mut copy) = export(&mut shell, "@empty");
    assert!(reply.contains("no TRS") && text.contains("\nTRS R\n"), "{reply}{text}");
    assert!(text.contains("Final States q0\nTransitions\n  f(q1) -> q1\n"), "{text}");
    assert!(copy.holds("empty @Language"));
    shell.ok("rule f(a) -> a");
    shell.ok("let other = a");
    let (reply, _, mut copy) = export(&mut shell, "");
    assert!(reply.contains("`@basic`") && copy.holds("equal @reached, f(a)"), "{reply}");
    let (_, text, mut copy) = export(&mut shell, "f*(a)");
    assert!(text.contains("f(a) -> a") && copy.holds("equal @Language, f*(a)"));
}

#[test]
fn for_is_told_from_a_symbol_and_is_completed() {
    let mut shell = Shell::with(&["ops for:0 timbuk2:0"]);
    assert!(export(&mut shell, "for | timbuk2").2.holds("equal @Language, for | timbuk2"));
    assert!(export(&mut shell, "for").2.holds("equal @Language, for"));
    let mut shell = Shell::with(&["ops a:0"]);
    assert!(shell.error("export never.txt for timbuk3").contains("expected `timbuk2`"));
    assert!(shell.error("export never.txt for").contains("expected `timbuk2`"));
    assert!(shell.error("export never.txt for timbuk2 a").contains("the end of the command"));
    assert!(shell.error("export never.html for timbuk2").contains(".txt"));
    for (line, word) in [("export a.txt fo", "for"), ("export a.txt a for t", "timbuk2")] {
        let from = line.rfind(' ').unwrap() + 1;
        assert_eq!(
            shell.session.vocabulary().complete(line),
            Candidates::Words(from, vec![word.into()])
        );
    }
}

/// One fixed problem, under random names made of the pieces that a lexer could trip on.
fn oddly_named(seed: u64) -> Shell {
    const PIECES: [&str; 18] = [
        "(", "*", ")", "(*", "*)", "0", "n0", "q0", "+", "plus", "_2", "'", "é", "\\\"", "\\\\",
        "\\n", "States", "X",
    ];
    let (mut rng, mut names) = (Rng::with_seed(seed), Vec::new());
    while names.len() < 7 {
        let name: String = (0..rng.usize(1..4)).map(|_| rng.choice(PIECES).unwrap()).collect();
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let [z, s, f, x, y, p, q] = std::array::from_fn(|index| format!("\"{}\"", names[index]));
    loaded(&format!(
        "Ops {z}:0 {s}:1 {f}:2 Vars {x} {y}
         TRS {f} {f}({z},{y}) -> {y}  {f}({s}({x}),{y}) -> {s}({f}({x},{y}))
         Automaton {z} States {p} {q} {x} Description {p} : {s} Final States {x}
         Transitions {z} -> {p}  {s}({p}) -> {q}  {p} -> {q}  {f}({q},{q}) -> {x}"
    ))
}

#[test]
fn odd_names_leave_the_problem_as_it_was() {
    for seed in seeds(100) {
        let (_, text, mut copy) = export(&mut oddly_named(seed), "");
        let declared = text.lines().find_map(|line| line.strip_prefix("Ops ")).unwrap();
        assert!(
            declared.chars().all(|c| c.is_ascii_alphanumeric() || "_': ".contains(c)),
            "{text}"
        );
        let names = Vec::from_iter(declared.split([' ', ':']).step_by(2));
        assert!(names.iter().all(|name| name.starts_with(char::is_alphabetic)), "{text}");
        let (z, s) = (names[0], names[1]);
        copy.ok("set values split");
        assert!(copy.reaches_fixpoint("run"));
        assert_eq!(
            strings(&copy.ok("terms @results")["terms"]),
            [z.into(), format!("{s}({z})"), format!("{s}({s}({z}))")]
        );
    }
}

#[test]
#[ignore = "needs INMOST_CORPUS, and OCaml 4 for its Genlex"]
fn the_lexer_of_timbuk_takes_every_export() {
    let corpus =
        PathBuf::from(std::env::var_os("INMOST_CORPUS").expect("INMOST_CORPUS names the corpus"));
    let real = crate::corpus::all_tpdb()
        .into_iter()
        .chain(files(corpus.join("timbuk").to_str().unwrap(), "txt"));
    let paths =
        real.chain(files("examples", "timbuk")).chain(files("examples/properties", "timbuk"));
    let shells = paths.map(|path| Shell::with(&[&format!("load {}", path.display())]));
    let awkward = [loaded(AWKWARD), Shell::with(&["ops f:1"])];
    let (scratch, mut ocaml) = (Scratch::new(), Command::new("ocaml"));
    ocaml.arg(project("tests/data/timbuk2.ml"));
    for (index, mut shell) in shells.chain(awkward).chain(seeds(300).map(oddly_named)).enumerate() {
        let (_, text, mut copy) = export(&mut shell, "");
        assert_eq!(copy.ok("status")["rules"], shell.ok("status")["rules"]);
        ocaml.arg(scratch.write(&format!("{index}.txt"), text));
    }
    let output = ocaml.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
