//! The dialects that are read, the faults that are refused, and text as people save it.

mod alphabet;
mod automata;
mod competitions;
mod conditions;
mod operators;
mod samples;
mod saved;

use std::fs;

pub use self::samples::SAMPLES;
use crate::support::{Scratch, Shell, assert_file, project, strings};

fn load(contents: impl AsRef<[u8]>) -> Shell {
    let scratch = Scratch::new();
    Shell::with(&[&format!("load {}", scratch.write("file", contents))])
}

/// Loads a file of this name, and gives what `load` said.
fn load_named(name: &str, contents: impl AsRef<[u8]>) -> (Shell, String) {
    let (scratch, mut shell) = (Scratch::new(), Shell::default());
    let said = shell.text(&format!("load {}", scratch.write(name, contents)));
    (shell, said)
}

#[track_caller]
fn assert_refused(name: &str, contents: &str, cause: &str) {
    let scratch = Scratch::new();
    let error = Shell::default().error(&format!("load {}", scratch.write(name, contents)));
    let message = error.lines().next().unwrap();
    assert!(message.contains(cause) && error.contains("help: "), "{contents}\n{error}");
}

fn rules(shell: &mut Shell) -> Vec<String> {
    strings(&shell.ok("show R")["rules"]).into_iter().map(String::from).collect()
}

const DIALECTS: &str = "(* outer (* inner *) still a comment *)
Ops F:2 s:1 0:0 a':0 if:3  Const k  Vars x y  % both kinds of comment
TRS One F(0,x) -> x  F(s(x),y)->s(F(x,y)) if(k,x,y) -> x
TRS Two a'() -> k
Automaton A States q0:0 q[2--4] Description q2 : \"numbers\" Final States q0
  Prior 0 -> q2  Transitions s(q2) -> q3  q3 -> q2  F(q3,s(0)) -> q0
Set S a' F(k,k)
Patterns F(x,_)
Approximation Old Import A States extra:1 Rules [s(x) -> y] -> [x -> q2]
  Equations s(s(x)) = s(x)
  s(q2) = q2
Equations New Rules 0 = k
  [s(x)] => [x = 0]
";

#[test]
fn the_union_of_the_timbuk_dialects_is_read() {
    let scratch = Scratch::new();
    let mut shell = Shell::default();
    let loaded = shell.ok(&format!("load {}", scratch.write("dialects", DIALECTS)));
    assert_eq!(
        Vec::from_iter(
            loaded["warnings"]
                .as_array()
                .unwrap()
                .iter()
                .map(|warning| warning["line"].as_u64().unwrap())
        ),
        [9, 11]
    );
    assert_eq!(
        strings(&shell.ok("show One")["rules"]),
        ["F(0,x) -> x", "F(s(x),y) -> s(F(x,y))", "if(k,x,y) -> x"]
    );
    for claim in [
        "equal @start, F(s+(0),s(0))",
        "equal @S, a' | F(k,k)",
        "equal @patterns, F(_,_)",
        "equal @A.q2, s*(0)",
        "empty @A.q4",
    ] {
        shell.ok(&format!("assert {claim}"));
    }
    assert!(
        shell.text("states").contains("\"numbers\"")
            && shell.text("equations").contains("e1: s(s(x)) = s(x)")
    );
    shell.ok(&format!("export {}", scratch.path("copy.timbuk")));
    let mut copy = Shell::with(&[
        &format!("load {}", scratch.path("copy.timbuk")),
        "assert equal @start, F(s+(0),s(0))",
        "assert equal @patterns, F(_,_)",
    ]);
    assert_eq!(copy.ok("show One"), shell.ok("show One"));
    assert_eq!(copy.ok("equations")["equations"], shell.ok("equations")["equations"]);
}

#[test]
fn arities_and_states_follow_from_use_where_none_are_declared() {
    load("Ops\nAutomaton aut\nStates\nFinal States q\nTransitions\na(p,s) -> q\nc -> s\ns -> p")
        .ok("assert equal @aut, a(c,c)");
}

#[test]
fn ari_and_the_older_tpdb_format_give_the_same_rules() {
    let ari = "; comment\n(meta-info (comment \"a; (b\"))\n(format TRS)\n(fun + 2) (fun |0| 0) (fun |::| 2) (fun Set 0)\n(rule (+ |0| y) y :cost 0)\n(rule (+ (|::| x xs) y) (|::| x Set))";
    let older = "(COMMENT any (balanced) text; 50% \"odd)\n(VAR x xs y)\n(STRATEGY INNERMOST)\n(RULES +(0,y) ->= y +(::(x,xs),y) -> ::(x,Set()))";
    let scratch = Scratch::new();
    for text in [ari, older] {
        let mut shell = load(text);
        let copies = ["copy.ari", "copy.timbuk"].map(|name| {
            shell.ok(&format!("export {}", scratch.path(name)));
            load(scratch.read(name))
        });
        for mut shell in [shell].into_iter().chain(copies) {
            assert_eq!(
                strings(&shell.ok("show R")["rules"]),
                [r#""+"(0,y) -> y"#, r#""+"("::"(x,xs),y) -> "::"(x,Set)"#]
            );
            shell.ok("assert equal @start, @basic");
        }
    }
    let mut shell = Shell::default();
    assert!(
        shell
            .text(&format!(
                "load {}",
                scratch.write("none.ari", "(format TRS)(fun f 1)(rule (f x) x)")
            ))
            .contains("for want of a constant")
    );
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let scratch = Scratch::new();
    let specification = fs::read_to_string(project("examples/filter.timbuk")).unwrap();
    Shell::with(&[
        "load examples/filter.timbuk",
        "run",
        &format!("save {}", scratch.path("clean.ron")),
    ]);
    let script = format!(
        "load {}\nrule s(a(\n  X)) -> X  % again\nrun\n",
        project("examples/filter.timbuk").display()
    );
    for (name, text) in
        [("file", specification), ("file.inm", script), ("file.ron", scratch.read("clean.ron"))]
    {
        let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
            Vec::from_iter(format!("{mark}{text}").encode_utf16().flat_map(order))
        };
        let mut variants = vec![
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, "\u{feff}"),
            utf16(u16::to_le_bytes, ""),
        ];
        variants.extend(
            [
                format!("\u{feff}{text}"),
                text.replace('\n', "\r\n"),
                text.replace('\n', "\r"),
                text.trim_end().into(),
                text.replace(' ', "\u{a0}"),
            ]
            .map(String::into_bytes),
        );
        if name != "file.ron" {
            variants.push([b"% caf\xe9\n", text.as_bytes()].concat());
            variants.extend(
                [("  ", "\t"), ("->", "→"), ("->", "↣")]
                    .map(|(from, to)| text.replace(from, to).into_bytes()),
            );
        }
        for (nth, variant) in variants.into_iter().enumerate() {
            let output = scratch
                .inmost()
                .args([
                    &scratch.write(name, variant),
                    "-e",
                    "run",
                    "-e",
                    "assert equal @results, n",
                ])
                .output()
                .unwrap();
            assert!(
                output.status.success(),
                "{name}, variant {nth}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
    }
}

/// Each input of `bad.txt` follows `=== file` or `=== command`, and its message follows `---`.
#[test]
fn bad_input_gets_its_place_and_a_next_step() {
    let (path, mut real) = (project("tests/data/bad.txt"), String::new());
    for case in fs::read_to_string(&path).unwrap().split("=== ").skip(1) {
        let (kind, input) = case.split("---\n").next().unwrap().split_once('\n').unwrap();
        let mut shell = Shell::with(&["load examples/delete.timbuk"]);
        let lines = Vec::from_iter(input.lines().map(|line| format!("{line:?}"))).join(" ");
        let reply = shell.send(&if kind == "file" {
            format!("load bad from ({lines})")
        } else {
            input.trim_end().into()
        });
        assert!(
            reply["ok"] == false
                && reply["error"]["help"].is_string()
                && reply["error"]["line"].is_u64(),
            "{reply}"
        );
        real.push_str(&format!("=== {kind}\n{input}---\n{}\n", reply["text"].as_str().unwrap()));
    }
    assert_file(&path, &real);
}

#[test]
fn the_limits_on_input_are_enforced() {
    let scratch = Scratch::new();
    let mut shell = Shell::with(&["ops s:1 o:0", "set time off"]);
    assert!(shell.error(&format!("terms {}", "s(".repeat(1_000_001))).contains("nested more than"));
    assert!(
        shell
            .error(&format!(
                "load {}",
                scratch.write("deep.ari", format!("(rule {}", "(s ".repeat(1_000_001)))
            ))
            .contains("nested more than")
    );
    fs::File::create(scratch.path("huge")).unwrap().set_len(300 << 20).unwrap();
    assert!(shell.error(&format!("load {}", scratch.path("huge"))).contains("larger than 256 MiB"));
}
