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
        export(&mut shell, "it.md", "").starts_with("# The *real* title\n\n```text\n[4]> load")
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
        // The cells keep their numbers, which count what was undone.
        let unnumbered = |text: String| {
            let parts =
                text.split('[').map(|it| it.trim_start_matches(|c: char| c.is_ascii_digit()));
            String::from_iter(parts)
        };
        for name in ["it.md", "it.html"] {
            let [one, other] = [&mut again, &mut shell].map(|it| unnumbered(export(it, name, "")));
            assert_eq!(one, other, "seed {seed}");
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
        tex.contains(r"\row{$\to_{3}$}") && tex.contains("the strategy forbids this step"),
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
    ["picture irr", "back 0", "pair 1", "picture pair 1"]
        .iter()
        .for_each(|it| _ = odd_names.ok(it));
    let mut saved = Shell::with(&["open sessions/delete-bug.ron"]);
    for shell in [&mut odd_names, &mut saved, &mut Shell::default()] {
        assert_compiles(&export(shell, "it.tex", ""));
    }
    let picture = export(&mut odd_names, "it.tikz", "");
    assert_compiles(&format!(
        r"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{picture}\end{{document}}"
    ));
}

fn assert_compiles(tex: &str) {
    let scratch = Scratch::new();
    assert!(tex.is_ascii());
    let mut latex = Command::new("pdflatex");
    latex.args(["-interaction=nonstopmode", "-halt-on-error", &scratch.write("it.tex", tex)]);
    let status = latex.current_dir(scratch.0.path()).output().unwrap().status;
    let log = String::from_utf8_lossy(&std::fs::read(scratch.path("it.log")).unwrap()).into_owned();
    assert!(status.success() && !log.contains("Missing character"), "{log}");
}

#[test]
fn mathematics_passes_and_no_other_tex_does() {
    let mut shell = Shell::with(&["ops a:0", r"note If $l \to_R r$, $\input{x}$ is text."]);
    let (page, tex) = (export(&mut shell, "it.html", ""), export(&mut shell, "it.tex", ""));
    assert_eq!((page.matches("<math").count(), page.matches(r"$\input{x}$").count()), (1, 2));
    assert!(tex.contains(r"$l\to _{R}r$") && !tex.contains(r"\input"));
    let pieces = r"x 1 ^ _ ' { } { } \frac \sqrt [ ] \text{a} \mathbb \to \not \sum \, \left( \hat < σ \\ & % \end \xrightarrow \operatorname \min \bmod";
    let (pieces, mut random) = (Vec::from_iter(pieces.split(' ')), fastrand::Rng::with_seed(0));
    for _ in 0..3_000 {
        let formula =
            Vec::from_iter((0..random.usize(1..6)).map(|_| pieces[random.usize(..pieces.len())]));
        shell.ok(&format!("note ${}$", formula.join(" ")));
    }
    if is_installed("pdflatex", "--version") {
        assert_compiles(&export(&mut shell, "it.tex", ""));
    }
}

#[test]
fn a_handout_follows_the_cells() {
    let commands = ["load examples/filter.timbuk", "pairs", "pair 1", "note See pair 2.", "step 2"];
    let tex = export(&mut Shell::with(&commands), "it.tex", "");
    let places = [
        r"\cell{2}{pairs}",
        "Blocked by",
        "densely dotted,thick",
        r"\cell{5}",
        "After step 1",
        "After step 2",
    ];
    let places = places.map(|text| tex.find(text).unwrap_or_else(|| panic!("no {text} in {tex}")));
    assert!(places.is_sorted() && tex.matches("See pair 2").count() == 1);
}

#[test]
fn merged_states_are_one_and_pairs_and_normal_forms_have_pictures() {
    let mut shell = Shell::with(&["rule f(X) -> f(s(X))", "start f(o)", "equation s(s(X)) = s(X)"]);
    let pair = export(&mut shell, "it.svg", "pair 1");
    assert!(pair.contains("`resolve 1` would add") && pair.contains(">s<"));
    shell.ok("run");
    let [one, apart] = ["", "apart"].map(|what| export(&mut shell, "it.svg", what));
    assert!(one.contains("⟨q2=q4,") && !one.contains("merged by") && apart.contains("merged by"));
    assert!(export(&mut shell, "it.dot", "irr").contains("p_other"));
    let path = shell.ok("picture apart")["path"].as_str().unwrap().to_owned();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), apart);
    std::fs::remove_file(&path).unwrap();
    shell.ok("insert cell 1 note A title.");
    assert!(!std::fs::exists(path).unwrap());
    assert!(export(&mut shell, "it.html", "").contains("class=\"drawn\""));
}
