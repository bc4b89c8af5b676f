//! The real OCaml toplevel, as an oracle. It starts slowly, so it takes many phrases at once.

use std::process::Command;

use super::{Scratch, is_installed};

/// Has each answer printed whole, on one line.
const SETTINGS: &str = "#print_length 1000000;;\n#print_depth 1000000;;\n\
    Format.set_geometry ~max_indent:999999 ~margin:1000000;;\n";

/// Printed between two answers.
const SEPARATOR: &str = "=== next phrase ===";

pub fn has_ocaml() -> bool {
    is_installed("ocaml", "-version")
}

/// The toplevel prints any byte of a string as it is. One that is no UTF-8 gets its escape here.
fn as_text(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("\\{byte}")));
    }
    text
}

/// Phrases that wait to be evaluated.
#[derive(Default)]
pub struct Toplevel {
    phrases: Vec<Phrase>,
}

enum Phrase {
    Use(String),
    Expression(String),
}

impl Toplevel {
    pub fn load(&mut self, path: &str) {
        self.phrases.push(Phrase::Use(path.into()));
    }

    pub fn ask(&mut self, expression: &str) {
        self.phrases.push(Phrase::Expression(expression.into()));
    }

    /// What OCaml prints for each expression: `- : int = 3`, or `Exception: Not_found.`
    /// It must accept every file and every expression.
    pub fn answers(self) -> Vec<String> {
        self.answers_unless_it_crashes().expect("OCaml does not crash")
    }

    /// OCaml 4.13 fails to compile a few matches that have unused or-patterns, and then exits.
    pub fn answers_unless_it_crashes(self) -> Option<Vec<String>> {
        let (scratch, mut script) = (Scratch::new(), SETTINGS.to_string());
        for phrase in &self.phrases {
            script += &format!("let () = Format.printf \"{SEPARATOR}@.\";;\n");
            script += &match phrase {
                Phrase::Use(path) => format!("#use {path:?};;\n"),
                Phrase::Expression(text) => format!("{text};;\n"),
            };
        }
        let output = Command::new("ocaml")
            .args(["-noinit", "-noprompt", "-color", "never", "-w", "-a", "-alert", "-all"])
            .stdin(std::fs::File::open(scratch.write("script.ml", script)).unwrap())
            .output()
            .unwrap();
        if String::from_utf8_lossy(&output.stderr).contains("Fatal error") {
            return None;
        }
        let output = as_text(&output.stdout);
        let printed = Vec::from_iter(output.split(SEPARATOR).skip(1).map(str::trim));
        assert_eq!(printed.len(), self.phrases.len(), "OCaml stopped after {:?}", printed.last());
        let mut answers = Vec::new();
        for (phrase, printed) in self.phrases.iter().zip(printed) {
            let (Phrase::Use(text) | Phrase::Expression(text)) = phrase;
            let has = |start| printed.lines().any(|line| line.starts_with(start));
            assert!(!has("Error") && !has("Cannot find"), "OCaml refuses {text}:\n{printed}");
            match phrase {
                Phrase::Use(_) => assert!(!has("Exception"), "{text} raises:\n{printed}"),
                Phrase::Expression(_) => answers.push(printed.into()),
            }
        }
        Some(answers)
    }
}

/// What OCaml prints for some expressions after one file.
pub fn answers(path: &str, expressions: &[&str]) -> Vec<String> {
    let mut toplevel = Toplevel::default();
    toplevel.load(path);
    expressions.iter().for_each(|expression| toplevel.ask(expression));
    toplevel.answers()
}
