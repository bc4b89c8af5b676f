//! Scripts, Markdown and LaTeX hold the session as it stands.

use std::process::Command;

use super::{export, is_installed};
use crate::support::{Scratch, Shell, seeds};

#[test]
fn what_was_undone_is_left_out() {
    let mut shell = Shell::with(&[
        "note A false start",
        "undo",
        "note The *real* title",
        "load examples/filter.timbuk",
        "ops mistake:0",
        "member mistake in @start",
        "undo",
        "step",
        "undo",
        "redo",
    ]);
    for name in ["it.inm", "it.md", "it.html", "it.tex"] {
        let text = export(&mut shell, name, "");
        for word in ["false start", "mistake", "undo", "redo", "Undid"] {
            assert!(!text.contains(word), "{word} is in {text}");
        }
    }
    assert!(
        export(&mut shell, "it.md", "").starts_with("# The *real* title\n\n```text\n[1]> load")
    );
    assert!(export(&mut shell, "it.html", "").contains("<title>The real title</title>"));
    assert!(export(&mut shell, "it.tex", "").contains(r"\Large The {\em real} title"));
}

#[test]
fn a_script_gives_each_cell_the_output_that_it_had() {
    let commands = [
        "step",
        "undo",
        "undo",
        "redo",
        "note so",
        "transitions",
        "ops z:0",
        "terms z",
        "resolve 1",
        "equation s(s(X)) = s(X)",
        "retract e1",
        "strategy standard",
        "assert fixpoint",
        "run",
    ];
    for seed in seeds(12) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut shell = Shell::with(&[
            "ops f:1 s:1 o:0",
            "vars X",
            "rule f(s(X)) -> s(f(X))",
            "start f(s(s(o)))",
        ]);
        (0..25).for_each(|_| _ = shell.send(commands[random.usize(..commands.len())]));
        let script = export(&mut shell, "it.inm", "");
        let mut again = Shell::with(&Vec::from_iter(script.lines().skip(1)));
        for name in ["it.md", "it.html"] {
            assert_eq!(export(&mut again, name, ""), export(&mut shell, name, ""), "seed {seed}");
        }
        assert_eq!(again.send("transitions")["text"], shell.send("transitions")["text"]);
    }
}

#[test]
fn a_page_has_the_automaton_of_every_step() {
    let problem = ["load examples/delete.timbuk", "use Bugged"];
    let page = export(&mut Shell::with(&[problem[0], problem[1], "run"]), "it.html", "");
    let mut stepped = Shell::with(&problem);
    for step in 1..=3 {
        stepped.ok("step");
        let frame = page.split(&format!("<b>step {step}</b>")).nth(1).unwrap();
        let summary = frame.split("</summary>").next().unwrap();
        let count = &stepped.ok("transitions")["count"];
        assert!(summary.ends_with(&format!(" {count} transitions")), "{summary}");
    }
}

#[test]
fn a_long_run_says_that_it_has_steps_with_no_picture() {
    let mut shell = Shell::with(&["ops f:1 o:0", "rule f(o) -> f(o)", "start f(o)", "step 100000"]);
    assert!(!export(&mut shell, "it.html", "").contains("no picture"));
    let names = Vec::from_iter((0..70).map(|nth| format!("c{nth}")));
    let mut shell = Shell::with(&[&format!("ops {}:0", names.join(":0 "))]);
    names.windows(2).for_each(|pair| _ = shell.ok(&format!("rule {} -> {}", pair[0], pair[1])));
    shell.ok("start c0");
    shell.ok("run");
    let page = export(&mut shell, "it.html", "");
    let (_, end) = page.split_once("Some steps have no picture").unwrap();
    assert!(end.contains("<b>step 69</b>, a fixpoint"));
}

#[test]
fn a_paper_has_the_derivations_even_of_an_opened_session() {
    let tex = export(&mut Shell::with(&["open sessions/first-example.ron"]), "it.tex", "");
    assert!(
        tex.contains("standard rewriting, of which innermost rewriting forbids step 1"),
        "{tex}"
    );
    let mut shell = Shell::with(&["load examples/filter.timbuk", "rewrite f(a(s(n)))"]);
    let expected = r"\row{}{\sym{f}(\redex{\sym{a}(\sym{s}(\sym{n}))})}
\row{$\to_{5}$}{\redex{\sym{f}(\sym{n})}}
\row{$\to_{1}$}{\sym{n}}";
    let tex = export(&mut shell, "it.tex", "");
    assert!(tex.contains(expected), "{tex}");
}

#[test]
fn a_paper_compiles_whatever_the_names() {
    if !is_installed("pdflatex", "--version") {
        return;
    }
    let all: String =
        (' '..='\u{3ff}').chain("→⟨ℕ₁中😀".chars()).filter(|c| !c.is_control()).collect();
    let odd = format!("\"{}\"", all.replace('\\', "\\\\").replace('"', "\\\""));
    let deep = format!("{}été{}", "λ(".repeat(300), ")".repeat(300));
    let mut odd_names = Shell::with(&[
        r"note # 100% of \end{document} & $x^2$",
        &format!("note {all}"),
        "note > > > > > - - - - - [deep] **and *nested*** <https://example.org/a_b#c%20>",
        &format!(r#"ops {odd}:2 λ:1 été:0 "^":1 " ":0 a_b':0"#),
        "vars α",
        &format!(r#"rule λ(α) -> "^"({odd}(α," "))"#),
        r#"rule "^"("^"(a_b')) -> été"#,
        "equation λ(λ(α)) = λ(α)",
        "start λ(λ(été|a_b'))",
        "step 2",
        &format!("rewrite {deep}"),
    ]);
    let mut saved = Shell::with(&["open sessions/delete-bug.ron"]);
    for shell in [&mut odd_names, &mut saved, &mut Shell::default()] {
        let (tex, scratch) = (export(shell, "it.tex", ""), Scratch::new());
        assert!(tex.is_ascii());
        scratch.write("it.tex", tex);
        let mut latex = Command::new("pdflatex");
        latex.args(["-interaction=nonstopmode", "-halt-on-error", "it.tex"]);
        let status = latex.current_dir(scratch.0.path()).output().unwrap().status;
        let log =
            String::from_utf8_lossy(&std::fs::read(scratch.path("it.log")).unwrap()).into_owned();
        assert!(status.success() && !log.contains("Missing character"), "{log}");
    }
}
