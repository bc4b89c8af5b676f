//! Sessions with several files: nothing is replaced, switched or lost without a word.

use crate::support::{Scratch, Shell, project};

const CHOICE: &str =
    "Ops f:1 a:0 b:0\nVars X\nTRS First f(X) -> a\nTRS Second f(X) -> b\nSet A f(a)\n";

fn load(example: &str) -> String {
    format!("load \"{}\"", project(&format!("examples/{example}.timbuk")).display())
}

#[test]
fn reload_keeps_what_was_chosen() {
    let folder = Scratch::new();
    let load = format!("load \"{}\"", folder.write("choice.timbuk", CHOICE));
    let mut shell = Shell::with(&[&load, "use Second", "start f(b)"]);
    folder.write("choice.timbuk", CHOICE.replace("f(X) -> b", "f(X) -> X"));
    assert!(!shell.text("reload").contains("replaces"));
    shell.ok("run");
    assert!(shell.holds("equal @reached, f(b) | b"));
    folder.write("choice.timbuk", CHOICE.replace("TRS Second f(X) -> b", ""));
    shell.ok("reload");
    shell.ok("run");
    assert!(shell.holds("equal @results, a"));
}

#[test]
fn replacing_an_object_is_said() {
    let mut shell = Shell::with(&[&load("filter"), "rule f(0) -> 0"]);
    assert!(shell.text("reload").contains("replaces `R`."));
    assert!(shell.text(&load("sum")).contains("replaces `R`"));
}

#[test]
fn use_gives_names_their_meaning_back() {
    let mut shell = Shell::with(&[&load("delete")]);
    assert!(shell.text(&load("filter")).contains("`a` another meaning"));
    shell.ok("use Correct");
    shell.ok("eval delete(a,[a;b])");
    assert!(shell.holds("equal @results, [b]"));
}

#[test]
fn list_symbols_do_not_outlive_their_file() {
    let mut shell = Shell::with(&[&load("filter"), "set list c n", &load("delete")]);
    assert!(shell.holds("member cons(a,nil) in [a]"));
}

#[test]
fn dropping_what_is_in_use_is_said() {
    let mut shell = Shell::with(&[&load("delete")]);
    assert!(shell.text("drop Correct").contains("no TRS is active"));
    assert!(shell.text("let Calls = a").contains("the start terms keep"));
    assert!(!shell.text("let Call = a").contains("the start terms keep"));
}

#[test]
fn export_spares_a_file_that_the_user_wrote() {
    let folder = Scratch::new();
    let (source, copy) = (folder.write("choice.timbuk", CHOICE), folder.path("copy.timbuk"));
    let mut shell = Shell::with(&[&format!("load \"{source}\"")]);
    assert!(shell.error(&format!("export \"{source}\"")).contains("was loaded"));
    assert_eq!(folder.read("choice.timbuk"), CHOICE);
    shell.ok(&format!("export \"{copy}\""));
    shell.ok(&format!("load \"{copy}\""));
    shell.ok("rule f(b) -> b");
    shell.ok(&format!("export \"{copy}\""));
    assert!(folder.read("copy.timbuk").contains("f(b) -> b"));
}

#[test]
fn declared_symbols_are_in_every_wildcard() {
    let mut shell = Shell::with(&["ops a:0 f:1", "vars X", "rule f(X) -> X", "start f(_)"]);
    assert!(shell.text("ops c:0").contains("keep to the earlier symbols"));
    shell.ok("start f(a)");
    shell.ok("use R");
    assert!(shell.holds("member c in _"));
    shell.ok(
        r#"load x as B from ("Ops d:0 Automaton B States q Final States q Transitions d -> q")"#,
    );
    assert!(shell.holds("subset @B, @normal"));
}
