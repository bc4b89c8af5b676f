//! Random programs of several files, with references, arrays, tables and output, against OCaml.

use fastrand::Rng;

use super::folder;
use crate::support::toplevel::{Toplevel, has_ocaml};
use crate::support::{Shell, seeds};

const STATE: &str = "exception Stop of int
type cell = { mutable now : int; fixed : int }
let counter = ref 0
let cell = { now = 1; fixed = 2 }
let items = Array.make 3 1
let table : (int, int) Hashtbl.t = Hashtbl.create 3
let hook = ref (fun (x : int) -> x)
let log = Buffer.create 1
";
const INPUTS: [&str; 6] = ["0 []", "1 [0]", "2 [1; 0]", "(-1) [2]", "3 [3; 1; 2]", "0 [1]"];

/// In a form, `E` is an integer, `S` a statement and `B` a test. `V` is a variable and `R` a local reference,
/// and `v` and `r` are new ones, which are in scope from the `~` on. `F` is an earlier function.
const PURE: [&str; 18] = [
    "(E + E)",
    "(E - E)",
    "(E / E)",
    "(if B then E else E)",
    "(let v = E in ~E)",
    "(let r = ref E in ~S; S; E + !r)",
    "(let r = ref 0 in ~S; E)",
    "(S; E)",
    "!R",
    "!R",
    "(try E with Stop v -> ~E)",
    "(try E with _ -> E)",
    "(List.nth l E)",
    "(F E l)",
    "(match (if B then `One E else `Two) with `Two -> E | `One v -> ~E)",
    "(let exception Out of int in try (if B then raise (Out E)); E with Out v -> ~E)",
    "(let next () = S; E in next () - next ())",
    "(String.length (Printf.sprintf \"%d%s\" E \"!\"))",
];
const IMPURE: [&str; 10] = [
    "!counter",
    "cell.now",
    "cell.fixed",
    "items.(E)",
    "(Hashtbl.find table E)",
    "(!hook E)",
    "(Array.length [|E; E|])",
    "(match cell with { now = 1; _ } -> E | { now; _ } -> now)",
    "(int_of_float (float E *. 1.5))",
    "(List.fold_left (fun a v -> ~S; a + E) 0 l)",
];
const STEPS: [&str; 9] = [
    "R := E",
    "R := E",
    "incr R",
    "(if B then (S))",
    "(for v = 0 to 2 do ~S done)",
    "List.iter (fun v -> ~S) l",
    "(if B then raise (Stop E))",
    "(try S; S with Stop _ | Division_by_zero -> S)",
    "(let fuel = ref 2 in while !fuel > 0 && B do decr fuel; S done)",
];
const EFFECTS: [&str; 8] = [
    "counter := E",
    "cell.now <- E",
    "items.(E) <- E",
    "Hashtbl.replace table E E",
    "hook := (fun v -> ~E)",
    "Printf.bprintf log \"%d\" E",
    "print_string \"\"",
    "assert B",
];

struct Writer {
    rng: Rng,
    functions: Vec<String>,
    names: usize,
}

impl Writer {
    fn pick(&mut self, all: &[impl ToString]) -> String {
        all[self.rng.usize(..all.len())].to_string()
    }

    /// `scope` has the variables and the references.
    fn fill(&mut self, form: &str, depth: usize, mut scope: [Vec<String>; 2]) -> String {
        self.names += 1;
        let (own, mut text) =
            ([format!("v{}", self.names), format!("r{}", self.names)], String::new());
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let words = Vec::from_iter(form.split(|c| !is_word(c)));
        for piece in form.split_inclusive(|c| !is_word(c)) {
            let (word, mark) = piece.split_at(piece.find(|c| !is_word(c)).unwrap_or(piece.len()));
            let is_impure = self.rng.u8(..5) == 0;
            let inner = match word {
                "E" if depth == 0 => self.pick(&[
                    "0",
                    "1",
                    "2",
                    "V",
                    "V",
                    if scope[1].is_empty() { "V" } else { "!R" },
                ]),
                "E" => self.pick(if is_impure { &IMPURE } else { &PURE }),
                "S" if depth == 0 => self.pick(&["incr R", "R := E"]),
                "S" => self.pick(if is_impure { &EFFECTS } else { &STEPS }),
                "B" => self.pick(&["(E < E)", "(E = E)"]),
                _ => String::new(),
            };
            text += &match word {
                _ if !inner.is_empty() => {
                    format!("({})", self.fill(&inner, depth.saturating_sub(1), scope.clone()))
                }
                "V" => self.pick(&scope[0]),
                "R" if scope[1].is_empty() => "(ref 1)".into(),
                "R" => self.pick(&scope[1]),
                "F" => self.pick(&self.functions.clone()),
                "v" | "r" => own[usize::from(word == "r")].clone(),
                _ => word.into(),
            };
            if mark == "~" {
                let kind = usize::from(words.contains(&"r"));
                scope[kind].push(own[kind].clone());
            } else {
                text += mark;
            }
        }
        text
    }
}

/// The outcome in an answer of the toplevel, as a pattern.
fn outcome(answer: &str) -> String {
    match answer.strip_prefix("Exception: ") {
        Some(exception) => format!("exception {}", exception.trim_end_matches('.')),
        None => answer.strip_prefix("- : int = ").expect(answer).into(),
    }
}

#[test]
fn no_proof_is_false_and_no_reachable_is_only_possible() {
    if !has_ocaml() {
        return;
    }
    // How many runs were exact and unknown, and how many verdicts were proofs and certain calls.
    let mut counts = [0; 4];
    for seed in seeds(12) {
        let mut writer = Writer {
            rng: Rng::with_seed(seed),
            functions: vec!["(fun x _ -> x)".into()],
            names: 0,
        };
        let texts = ["One", "Two", "Three"].map(|module| {
            let form = if writer.rng.bool() { "let r = ref E in ~S; E" } else { "E" };
            let body = writer.fill(form, 2 + seed as usize % 2, [vec!["x".into()], Vec::new()]);
            writer.functions.push(format!("{module}.f"));
            format!("open State\nlet f (x : int) (l : int list) : int = {body}\n")
        });
        let files = [
            ("state.ml", STATE),
            ("one.ml", &texts[0]),
            ("two.ml", &texts[1]),
            ("three.ml", &texts[2]),
        ];
        let scratch = folder(&files);
        let script = scratch.write(
            "all.txt",
            String::from_iter(files.map(|it| format!("#mod_use {:?};;\n", scratch.path(it.0)))),
        );
        let ask = |calls: &[String]| {
            let mut toplevel = Toplevel::default();
            toplevel.load(&script);
            calls.iter().for_each(|call| toplevel.ask(call));
            Vec::from_iter(toplevel.answers().iter().map(|it| outcome(it)))
        };
        let mut shell = Shell::with(&[&format!("load {}", scratch.path("")), "set time 0.5"]);
        let calls = Vec::from_iter(writer.functions[1..].iter().flat_map(|name| {
            [INPUTS; 2].concat().into_iter().map(move |it| format!("{name} {it}"))
        }));
        let (theirs, mut claims) = (ask(&calls), Vec::new());
        let context = format!("seed {seed}:\n{}", texts.concat());
        for (call, theirs) in calls.iter().zip(&theirs) {
            let reply = shell.send(&format!("ocaml {call}"));
            let ours = reply["value"]
                .as_str()
                .map(String::from)
                .or(reply["exception"].as_str().map(|it| format!("exception {it}")));
            let ours = ours.filter(|it| !it.contains("<unknown>"));
            assert!(
                ours.as_ref().is_none_or(|ours| ours == theirs),
                "{call} gives {ours:?}, and not {theirs}, in {context}"
            );
            counts[usize::from(ours.is_none())] += 1;
        }
        let audit = shell.ok("audit");
        for (name, seen) in
            writer.functions.clone()[1..].iter().zip(theirs.chunks(2 * INPUTS.len()))
        {
            let row = audit["functions"]
                .as_array()
                .unwrap()
                .iter()
                .find(|it| it["function"] == **name)
                .unwrap();
            assert!(row["verdict"] != "skipped" && row["verdict"] != "loops", "{row} in {context}");
            assert!(
                row["verdict"] != "safe" || seen.iter().all(|it| !it.starts_with("exception")),
                "{row} in {context}"
            );
            let certain =
                row["findings"].as_array().unwrap().iter().filter(|it| it["kind"] != "possible");
            claims.extend(certain.map(|it| {
                (
                    it["call"].as_str().unwrap().to_owned(),
                    format!("exception {}", it["exception"].as_str().unwrap()),
                )
            }));
            counts[2] += usize::from(row["verdict"] == "safe");
            shell.send(&format!("start {name} (-1..3) [(0..3)*]"));
            let pattern = writer.pick(seen);
            let reply = shell.send(&format!("decide {pattern}"));
            assert_ne!(reply["verdict"], "unreachable", "{name} has {pattern} in {context}");
            claims.extend(
                (reply["verdict"] == "reachable")
                    .then(|| (reply["call"].as_str().unwrap().to_owned(), pattern)),
            );
        }
        // A certain call ends so in any state, and here it comes after all the others.
        let (again, claimed): (Vec<_>, Vec<_>) = claims.into_iter().unzip();
        for ((call, theirs), claimed) in
            again.iter().zip(&ask(&[&calls[..], &again].concat())[calls.len()..]).zip(claimed)
        {
            assert!(
                theirs.starts_with(claimed.split("<unknown>").next().unwrap()),
                "{call} gives {theirs}, and not {claimed}, in {context}"
            );
            counts[3] += 1;
        }
    }
    assert!(counts.iter().all(|&it| it > 0) && 2 * counts[0] > counts[1], "{counts:?}");
}
