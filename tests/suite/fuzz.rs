//! Mutated input never causes a panic, and never a fixpoint that the checker refuses.

use std::fs;

use fastrand::Rng;

use crate::formats::SAMPLES;
use crate::support::{Scratch, Shell, files, project, resealed, seeds};

const FRAGMENTS: [&str; 28] = [
    "(",
    ")",
    "[",
    "]",
    ",",
    "\"",
    "|",
    "->",
    "=",
    "(*",
    "%",
    ";",
    "_",
    "@",
    "<",
    "\\",
    ":",
    "99999999999999999999",
    "\u{0}",
    "é",
    "→",
    "\n",
    "*",
    "States",
    "Const",
    "&",
    "</arg>",
    "<arg/>",
];

fn mutated(text: &str, rng: &mut Rng) -> String {
    let mut pieces: Vec<String> =
        text.split_inclusive(|c: char| !c.is_alphanumeric()).map(String::from).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.usize(..5) {
            0 => pieces[at].clear(),
            1 => pieces[at] = pieces[other].clone(),
            2 => pieces[at].insert_str(0, FRAGMENTS[rng.usize(..FRAGMENTS.len())]),
            3 => pieces.swap(at, other),
            _ => pieces.truncate(at + 1),
        }
    }
    pieces.concat()
}

/// Changes a number or a variant, so that the file still parses and its content is put to the test.
fn with_other_values(text: &str, rng: &mut Rng) -> String {
    const VARIANTS: [&[&str]; 4] = [
        &["Running", "Value", "Pool"],
        &["Pair", "Lifted", "Equation"],
        &["Initial", "Member"],
        &["Mark", "Restart", "Undo", "Redo", "StartBasic"],
    ];
    let mut words: Vec<String> =
        text.split_inclusive(|c: char| !c.is_alphanumeric()).map(String::from).collect();
    let mut changes = rng.usize(1..3);
    while changes > 0 {
        let at = rng.usize(12..words.len());
        let (word, end) =
            words[at].split_at(words[at].trim_end_matches(|c: char| !c.is_alphanumeric()).len());
        let other = match (
            word.parse::<usize>(),
            VARIANTS.iter().find(|variants| variants.contains(&word)),
        ) {
            (Ok(number), _) => {
                [0, number + 1, number.saturating_sub(1), rng.usize(..12), 4_000_000_000]
                    [rng.usize(..5)]
                .to_string()
            }
            (_, Some(variants)) => variants[rng.usize(..variants.len())].into(),
            _ => continue,
        };
        words[at] = other + end;
        changes -= 1;
    }
    words.concat()
}

fn exercise(shell: &mut Shell) {
    shell.ok("set time 0.2");
    for command in [
        "states",
        "transitions",
        "pairs",
        "equations",
        "why _ \\ @start",
        "results",
        "step",
        "why q1",
        "why q7",
    ] {
        shell.send(command);
    }
    if shell.send("status")["fixpoint"] == true && shell.send("check")["holds"] == false {
        assert_ne!(shell.send("reach @empty")["verdict"], "unreachable");
    }
}

#[test]
fn mutated_specifications() {
    let mut texts: Vec<_> =
        files("examples", "timbuk").iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    texts.extend(
        [
            "(format TRS)\n(fun f 2)(fun |0| 0)(rule (f x |0|) (f x x) :cost 0)",
            "(VAR x y)(RULES f(x,0) ->= g(x) g(y) -> y)(COMMENT (a) b)",
        ]
        .map(String::from),
    );
    texts.extend(SAMPLES.map(|(_, text)| text.into()));
    let (scratch, mut loaded) = (Scratch::new(), 0);
    for seed in seeds(2500) {
        let (rng, mut shell) = (&mut Rng::with_seed(seed), Shell::default());
        let text = mutated(&texts[rng.usize(..texts.len())], rng);
        if shell.send(&format!("load {}", scratch.write("file", text)))["ok"] == true {
            exercise(&mut shell);
            loaded += 1;
        }
    }
    assert!(loaded > 20);
}

#[test]
fn mutated_commands() {
    let script = ["delete", "map-even", "rightmost", "sum"]
        .map(|name| fs::read_to_string(project(&format!("examples/{name}.inm"))).unwrap())
        .concat();
    let more = [
        "let x = [a*;(b|@x)+;_?] \\ nil",
        "why <qcall,p_red>",
        "why a -> <qa,p_a>",
        "states <qa,p_a>",
        "equation cons(X,Y) = Y",
        "set list cons nil",
        "show @Calls.qa",
        "rewrite delete(a,[b])",
    ];
    let commands: Vec<_> = script
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("load"))
        .chain(more)
        .chain(more)
        .collect();
    let mut succeeded = 0;
    for seed in seeds(150) {
        let (rng, mut shell) = (
            &mut Rng::with_seed(seed),
            Shell::with(&["load examples/delete.timbuk", "set size 2000", "set time 0.2"]),
        );
        for _ in 0..30 {
            let command = mutated(commands[rng.usize(..commands.len())], rng);
            let words = shell.session.vocabulary();
            assert_eq!(
                words.highlight(&command).into_iter().map(|(_, piece)| piece).collect::<String>(),
                command
            );
            _ = (words.complete(&command), words.hint(&command));
            succeeded +=
                usize::from(shell.session.execute(&command).is_some_and(|reply| reply.is_ok()));
        }
    }
    assert!(succeeded > 50);
}

#[test]
fn mutated_sessions_and_proofs() {
    let scratch = Scratch::new();
    let texts: Vec<_> =
        [files("sessions", "ron"), files("tests/data", "ron"), files("tests/data", "proof")]
            .concat()
            .iter()
            .map(|path| fs::read_to_string(path).unwrap())
            .collect();
    let mut opened = 0;
    for seed in seeds(700) {
        let (rng, mut shell) = (&mut Rng::with_seed(seed), Shell::default());
        let original = &texts[rng.usize(..texts.len())];
        let text = resealed(&if seed % 4 == 0 {
            mutated(original, rng)
        } else {
            with_other_values(original, rng)
        });
        let command = if original.contains("inmost proof") { "check" } else { "open" };
        if shell.send(&format!("{command} {}", scratch.write("file.ron", text)))["ok"] == true {
            exercise(&mut shell);
            opened += 1;
        }
    }
    assert!(opened > 20);
}
