//! Saving, opening, replaying and undoing give the same state, whatever the commands were.

mod edits;
mod replay;
mod revisions;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::plain::STRATEGIES;
use crate::support::random::Random;
use crate::support::{Scratch, Shell, seeds};

/// All that can be seen of a session but its history.
fn state(shell: &mut Shell) -> Vec<Value> {
    [
        "status",
        "list",
        "set",
        "equations",
        "states",
        "transitions",
        "pairs",
        "terms @reached",
        "terms @kept",
    ]
    .map(|command| shell.send(command))
    .into()
}

/// A command that changes the session if it succeeds.
fn change(random: &mut Random) -> String {
    match random.rng.usize(..24) {
        0..4 => format!("step {}", random.rng.usize(..3)),
        4 | 5 => "run".into(),
        6 | 7 => format!("resolve {}", random.rng.usize(..3)),
        8..11 => format!("equation {}", random.equation()),
        11 => format!("apply {}", random.pick(&["", "e1", "e2"])),
        12 | 13 => format!("retract {}", random.pick(&["e1", "e2", "all"])),
        14 => format!("strategy {}", random.pick(&STRATEGIES).name()),
        15 => format!("set values {}", random.pick(&["shared", "split", "neither"])),
        16 => format!("set size {}", random.pick(&[5, 30, 400])),
        17 => {
            format!("rule {} -> {}", random.ground(1), random.pick(&["a", "f(b)", "X", "nothing"]))
        }
        18 => {
            format!("start {}", random.pick(&["f(a)", "h(s*(a),b)", "@kept", "@basic", "f(a,a)"]))
        }
        19 => format!("let kept = {}", random.pick(&["@results", "s(@kept) | a", "f(_)"])),
        20 => random
            .pick(&[
                "restart",
                "infer",
                "drop R",
                "drop E",
                "use R",
                "ops z:0 a:1",
                "ops y:0",
                "note so it goes",
            ])
            .into(),
        21 => "solve".into(),
        22 => format!("decide {}", random.ground(1)),
        _ => format!("eval f({})", random.ground(1)),
    }
}

/// Sends a command. Only `decide` can go on for ever, so only that is interrupted after a while.
/// Wherever the interrupt finds it, it must fail cleanly or leave a cell like any other.
fn attempt(shell: &mut Shell, command: &str) -> Value {
    if !command.starts_with("decide") {
        return shell.send(command);
    }
    let (monitor, (done, ended)) = (shell.session.monitor(), mpsc::channel::<()>());
    let watcher = std::thread::spawn(move || {
        while ended.recv_timeout(Duration::from_secs(2)) == Err(RecvTimeoutError::Timeout) {
            monitor.interrupt();
        }
    });
    let reply = shell.send(command);
    drop(done);
    watcher.join().unwrap();
    reply
}

#[test]
fn random_sessions_save_open_replay_and_undo() {
    let scratch = Scratch::new();
    let path = scratch.path("session.ron");
    let (mut failures, mut undos) = (0, 0);
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let mut shell =
            Shell::on(&random.problem(seed % 5 != 0), random.pick(&STRATEGIES), "shared");
        ["set size 400", "set steps 6", "set time off"]
            .into_iter()
            .for_each(|command| _ = shell.ok(command));
        let mut states = vec![state(&mut shell)];
        for _ in 0..10 {
            let is_ok = attempt(&mut shell, &change(&mut random))["ok"] == true;
            let now = state(&mut shell);
            if !is_ok {
                failures += 1;
                assert_eq!(&now, states.last().unwrap());
                continue;
            }
            if random.rng.usize(..3) == 0 {
                undos += 1;
                shell.ok("undo");
                assert_eq!(&state(&mut shell), states.last().unwrap());
                shell.ok("redo");
                assert_eq!(state(&mut shell), now);
            }
            states.push(now);
        }
        shell.ok(&format!("save {path}"));
        let replayed = shell.ok(&format!("replay {path}"));
        assert_eq!((&replayed["reworded"], &replayed["changed"]), (&json!([]), &json!([])));
        let mut opened = Shell::with(&[&format!("open {path}")]);
        assert_eq!(opened.ok("history"), shell.ok("history"));
        let step = opened.send("step");
        assert_eq!(step, shell.send("step"));
        if step["ok"] == true {
            opened.ok("undo");
        }
        while let Some(earlier) = states.pop() {
            assert_eq!(state(&mut opened), earlier);
            opened.ok("undo");
        }
    }
    assert!(failures > 10 && undos > 10);
}

#[test]
fn a_last_step_that_adds_nothing_is_done_again_too() {
    let mut shell = Shell::with(&["ops f:1 s:1 k:2 g:1 h:2 a:0 b:0 c:0", "vars X"]);
    for command in [
        "rule g(X) -> X",
        "rule f(g(a)) -> h(b,b)",
        "rule k(X,c) -> X",
        "start h(s(s(h(c,g(c))) | s(f(a))),h(c,b) | f(k(a,c)))",
        "solve",
        "restart",
        "undo",
    ] {
        shell.ok(command);
    }
    assert_eq!(shell.ok("status")["fixpoint"], true);
}

#[test]
fn a_step_that_step_0_finished_stays_finished_after_undo() {
    let mut shell = Shell::with(&["load examples/delete.timbuk", "set size 30"]);
    assert_eq!(shell.ok("run")["stop"], "size");
    ["set size off", "step 0"].into_iter().for_each(|command| _ = shell.ok(command));
    let finished = state(&mut shell);
    ["step", "undo"].into_iter().for_each(|command| _ = shell.ok(command));
    assert_eq!(state(&mut shell), finished);
}
