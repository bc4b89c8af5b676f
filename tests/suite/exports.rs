//! What `export` writes.

#[cfg(unix)]
mod browser;
mod documents;
mod pictures;

use crate::support::{Scratch, Shell, is_installed};

const NAME: &str = r#""<script>\"&lt;\\""#;

fn session() -> Shell {
    let (ops, start) =
        (format!("ops {NAME}:1"), format!("start {NAME}(f(c(s(s(0)),c(a(s(0)),n))))"));
    Shell::with(&[
        "load examples/filter.timbuk",
        r#"note <script>alert("1")</script> \ ``` *so*"#,
        &ops,
        &start,
        "equation s(s(X)) = s(X)",
        "step",
        "undo",
        "run",
        "terms @reached",
    ])
}

fn export(shell: &mut Shell, name: &str, what: &str) -> String {
    let scratch = Scratch::new();
    shell.ok(&format!("export {} {what}", scratch.path(name)));
    scratch.read(name)
}

#[test]
fn the_text_of_users_stays_text() {
    let mut shell = session();
    for name in ["page.html", "picture.svg"] {
        let text = export(&mut shell, name, "");
        assert!(
            !text.contains("<script>alert")
                && text.contains(r"&quot;&lt;script&gt;\&quot;&amp;lt;\\&quot;"),
            "{text}"
        );
    }
    assert!(
        export(&mut shell, "graph.dot", "")
            .contains(r#"[label="\"<script>\\\"&amp;lt;\\\\\"", shape"#)
    );
    let markdown = export(&mut shell, "page.md", "");
    let prose: String = markdown.split("\n```").step_by(2).collect();
    assert!(
        !prose.contains('<') && prose.contains(r#"&lt;script>alert("1")&lt;/script> \ ``` *so*"#),
        "{markdown}"
    );
}

#[test]
fn pictures_tell_the_sorts_of_states_and_transitions_apart() {
    let mut shell = session();
    let dot = export(&mut shell, "graph.dot", "apart");
    for look in [
        "p_red⟩\", shape=box, style=filled",
        "label=\"R\", color=\"#0969da\", style=dashed",
        "style=dotted",
        "label=\"E\"",
    ] {
        assert!(dot.contains(look), "{look} is not in {dot}");
    }
    assert!(export(&mut shell, "near.dot", "q0 apart").lines().count() < dot.lines().count());
    assert!(export(&mut shell, "nothing.svg", "@empty").contains("0 states"));
    assert!(export(&mut shell, "page.html", "").matches("<svg").count() > 2);
}

#[test]
fn an_exported_script_rebuilds_the_session_without_its_files() {
    let (mut shell, scratch) = (session(), Scratch::new());
    let script = scratch.write("session.inm", export(&mut shell, "session.inm", ""));
    let output = scratch
        .inmost()
        .current_dir(scratch.0.path())
        .args([&script, "-e", "transitions"])
        .output()
        .unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().ends_with(&shell.text("transitions")));
}

#[test]
fn an_exported_language_loads_as_an_equal_one() {
    let (mut shell, scratch) = (session(), Scratch::new());
    for language in ["@reached", "@normal", "@empty"] {
        let file =
            scratch.write("language.timbuk", export(&mut shell, "language.timbuk", language));
        shell.ok(&format!("load {file} as copy"));
        assert!(shell.holds(&format!("equal @copy, {language}")));
    }
}

#[test]
fn a_name_keeps_all_its_arities() {
    let scratch = Scratch::new();
    let text = "Ops a:0 a:2 Automaton A States p q Final States q Transitions a -> p a(p,p) -> q";
    let mut shell = Shell::with(&[&format!("load {}", scratch.write("in.timbuk", text))]);
    let copy = scratch.write("copy.timbuk", export(&mut shell, "copy.timbuk", ""));
    assert_eq!(Shell::with(&[&format!("load {copy}")]).ok("terms @A")["terms"][0], "a(a,a)");
}
