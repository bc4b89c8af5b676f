//! Pictures show what the listings say.

use std::collections::BTreeSet;
use std::process::Command;

use quick_xml::events::Event;

use super::{export, is_installed, session};
use crate::support::plain::STRATEGIES;
use crate::support::random::Random;
use crate::support::{Scratch, Shell, assert_file, files, project, seeds, strings};

/// The states and transitions of a DOT file, as `transitions` prints them, and those highlighted.
#[derive(Default)]
struct Drawn {
    states: Vec<String>,
    transitions: Vec<String>,
    highlighted: Vec<String>,
    highlighted_finals: usize,
}

fn drawn(dot: &str) -> Drawn {
    let (mut drawn, mut symbols) = (Drawn::default(), Vec::new());
    let statements = dot.lines().filter_map(|line| line.trim().split_once(" ["));
    let label = |look: &str| look.split('"').nth(1).unwrap().to_owned();
    let index = |name: &str| name[1..].parse::<usize>().unwrap();
    for (subject, look) in statements.clone() {
        match subject.split_once(" -> ") {
            None if subject.starts_with('s') => {
                drawn.states.push(label(look));
                drawn.highlighted_finals +=
                    usize::from(look.contains("#ffdf70") && look.contains("peripheries=2"));
            }
            None if subject.starts_with('t') => symbols.push((subject, label(look))),
            Some((from, to)) if to.starts_with('s') && !look.contains("#8250df") => {
                let left = match symbols.iter().find(|(name, _)| *name == from) {
                    None => drawn.states[index(from)].clone(),
                    Some((_, symbol)) => {
                        let ends = statements.clone().filter_map(|(it, _)| it.split_once(" -> "));
                        let args = ends.filter(|&(_, to)| to == from);
                        let args = Vec::from_iter(args.map(|(arg, _)| &*drawn.states[index(arg)]));
                        format!("{symbol}({})", args.join(",")).replace("()", "")
                    }
                };
                let sign = if look.contains("dir=both") { '↔' } else { '→' };
                let transition = format!("{left} {sign} {}", drawn.states[index(to)]);
                drawn.highlighted.extend(look.contains("penwidth").then(|| transition.clone()));
                drawn.transitions.push(transition);
            }
            _ => {}
        }
    }
    drawn
}

fn listed(shell: &mut Shell, filter: &str) -> Vec<String> {
    let reply = shell.ok(&format!("transitions {filter}"));
    let all = reply["transitions"].as_array().unwrap().iter();
    all.map(|it| it["transition"].as_str().unwrap().into()).collect()
}

/// The width and height of an SVG file, which must be well formed.
fn size(svg: &str) -> (f64, f64) {
    let mut reader = quick_xml::Reader::from_str(svg);
    while reader.read_event().unwrap() != Event::Eof {}
    let number = |name: &str| svg.split(name).nth(1).unwrap().split('"').nth(1).unwrap().parse();
    (number(" width=").unwrap(), number(" height=").unwrap())
}

fn filter() -> Shell {
    Shell::with(&["load examples/filter.timbuk", "run"])
}

#[test]
fn a_filter_draws_what_it_lists() {
    let mut shell = filter();
    for filter in ["", "R", "initial", "normalisation", "supplementary", "E", "new", "c"] {
        let drawn = drawn(&export(&mut shell, "it.dot", filter));
        assert_eq!(drawn.transitions, listed(&mut shell, filter), "{filter}");
    }
    for filter in ["n", "qa", "<qa,p_red>"] {
        let drawn = drawn(&export(&mut shell, "it.dot", &format!("only {filter} plain")));
        assert_eq!(drawn.transitions, listed(&mut shell, filter), "{filter}");
        assert!(drawn.highlighted.is_empty());
    }
    assert_eq!(drawn(&export(&mut shell, "it.dot", "")).highlighted, listed(&mut shell, "new"));
}

#[test]
fn a_keyword_that_is_also_a_name_stays_a_language() {
    let mut shell = Shell::with(&["ops new:0 plain:0 only:0 run:1", "start run(new|plain)"]);
    for (language, transitions) in [("new", 1), ("plain", 1), ("only", 1), ("run(new)", 2)] {
        assert_eq!(drawn(&export(&mut shell, "it.dot", language)).transitions.len(), transitions);
    }
    assert_eq!(
        drawn(&export(&mut shell, "it.dot", "only new")).transitions,
        listed(&mut shell, "new")
    );
    assert_eq!(drawn(&export(&mut shell, "it.dot", "run run(new)")).highlighted.len(), 2);
    assert_eq!(drawn(&export(&mut shell, "it.dot", "run(new) run new")).highlighted.len(), 1);
}

#[test]
fn bad_arguments_write_nothing() {
    let (mut shell, scratch) = (filter(), Scratch::new());
    for (arguments, expected) in [
        ("only", "a filter must follow"),
        ("only nothing", "no filter"),
        ("run", "expected"),
        ("run f(X)", "no variables"),
        ("run f(n) plain", "the end of the command"),
    ] {
        let error = shell.error(&format!("export {} {arguments}", scratch.path("it.svg")));
        assert!(error.contains(expected), "{error}");
    }
    assert_eq!(scratch.0.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_run_is_highlighted_as_far_as_it_goes() {
    let mut shell = filter();
    let run = drawn(&export(&mut shell, "it.dot", "run f(n)"));
    assert_eq!(
        run.highlighted,
        ["n → ⟨qn,p_n⟩", "f(⟨qn,p_n⟩) → ⟨q6,p_red⟩", "⟨q6,p_red⟩ → ⟨qf,p_red⟩"]
    );
    let dot = export(&mut shell, "it.dot", "run s(s(0))");
    assert!(dot.contains("not accepted"));
    assert_eq!(drawn(&dot).highlighted, ["0 → ⟨q0,p_0⟩", "s(⟨q0,p_0⟩) → ⟨qs,p_s(_)⟩"]);
}

#[test]
fn every_state_is_drawn_and_every_reached_term_has_a_run() {
    let mut runs = 0;
    for seed in seeds(40) {
        let strategy = STRATEGIES[seed as usize % STRATEGIES.len()];
        let values = if seed / 4 % 2 == 0 { "shared" } else { "split" };
        let mut shell = Shell::on(&Random::new(seed).problem(seed % 3 > 0), strategy, values);
        shell.ok("set size 300");
        shell.ok("step 3");
        let dot = export(&mut shell, "it.dot", "apart");
        if dot.contains("left out") {
            continue;
        }
        let whole = drawn(&dot);
        assert_eq!(whole.transitions, listed(&mut shell, ""));
        let states = BTreeSet::from_iter(whole.states);
        for state in shell.ok("states")["states"].as_array().unwrap() {
            let [q, p] = ["q", "p"].map(|field| state[field].as_str().unwrap());
            assert!(states.contains(q) || states.contains(&format!("⟨{q},{p}⟩")), "{state}");
        }
        for term in strings(&shell.ok("terms @reached")["terms"]).into_iter().rev().take(4) {
            let dot = export(&mut shell, "it.dot", &format!("apart run {term}"));
            assert!(dot.contains("the run of") && drawn(&dot).highlighted_finals > 0, "{term}");
            runs += 1;
        }
    }
    assert!(runs > 40);
}

#[test]
fn a_state_with_no_transition_is_drawn() {
    let scratch = Scratch::new();
    let text = "Ops a:0 Automaton A States p lonely Final States p Transitions a -> p";
    let mut shell = Shell::with(&[&format!("load {}", scratch.write("in.timbuk", text))]);
    assert!(export(&mut shell, "it.svg", "@A").contains(">lonely<"));
}

#[test]
fn no_picture_is_a_strip() {
    let mut shells = Vec::from_iter(
        files("examples", "timbuk")
            .iter()
            .map(|file| Shell::with(&[&format!("load {}", file.display()), "step 4"])),
    );
    let constants = Vec::from_iter((0..60).map(|nth| format!("constant{nth}")));
    let calls = Vec::from_iter(constants.iter().map(|name| format!("f({name},{name})")));
    let ops = format!("ops f:2 {}:0", constants.join(":0 "));
    shells.push(Shell::with(&[&ops, &format!("start {}", calls.join("|"))]));
    shells.push(Shell::with(&[
        "ops f:1 s:1 o:0",
        "vars X",
        "rule f(X) -> f(s(X))",
        "start f(o)",
        "step 25",
    ]));
    for shell in &mut shells {
        let (width, height) = size(&export(shell, "it.svg", ""));
        assert!(width < 3.0 * height && height < 3.0 * width, "{width} by {height}");
        assert!(width.max(height) < 2_500.0, "{width} by {height}");
    }
}

#[test]
fn the_picture_in_the_readme_is_real() {
    let svg = export(&mut filter(), "it.svg", "run f(c(0,n))");
    assert_file(&project("docs/filter.svg"), &svg);
}

#[test]
fn graphviz_reads_every_name() {
    if !is_installed("dot", "-V") {
        return;
    }
    let (mut shell, scratch) = (session(), Scratch::new());
    let term = shell.ok("terms @reached")["terms"][0].as_str().unwrap().to_owned();
    let file = scratch.write("it.dot", export(&mut shell, "it.dot", &format!("run {term}")));
    let output = Command::new("dot").args(["-Tsvg", &file]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let svg = String::from_utf8(output.stdout).unwrap();
    assert_eq!(svg.matches(r"&quot;&lt;script&gt;\&quot;&amp;lt;\\&quot;(").count(), 1, "{svg}");
}
