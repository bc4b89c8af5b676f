//! The prompt on a real pseudo-terminal, and what survives a kill.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use rexpect::session::{PtySession, spawn_command};

use crate::support::{Scratch, Shell};

const DIVERGING: [&str; 4] =
    ["load examples/sum.timbuk", "retract all", "set size off", "set time off"];

struct Terminal(PtySession);

impl Terminal {
    fn open(scratch: &Scratch) -> Self {
        let mut command = scratch.inmost();
        command.env("NO_COLOR", "1");
        Self(spawn_command(command, Some(60_000)).unwrap())
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// Types at the next prompt, and waits for a text.
    #[track_caller]
    fn enter(&mut self, keys: &str, expected: &str) -> String {
        // The editor turns bracketed paste on once the terminal is ready for keys.
        self.expect("\x1b[?2004h");
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self.expect(expected)
    }
}

#[test]
fn tab_completes_commands_paths_symbols_names_states_and_equations() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.enter("loa\t examples/dele\tt\t\r", "Loaded examples/delete.timbuk");
    terminal.enter("member del\t(a,nil) in @Cal\t\r", "yes: delete(a,nil) is in @Calls");
    terminal.enter("equation true = false\r", "e1: ");
    terminal.enter("retract e\t\r", "Retracted e1");
    let output = terminal.enter("step\r", "At step 1");
    assert!(!output.contains("\x1b[3"), "NO_COLOR was ignored: {output:?}");
    assert!(
        terminal.enter("why qca\t\r", "comes from the start automaton").contains("innermost 1> ")
    );
}

#[test]
fn a_paste_runs_every_line_and_a_bracket_continues_one() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.enter(
        "\x1b[200~ops f:2 a:0 b:0\nrule a -> b\nstart f(a,\n  a)\nrun\x1b[201~\r",
        "Fixpoint",
    );
    terminal.enter("reach f(b,\rb)\r", "reachable: f(b,b)");
    terminal.enter("note one\rnote two\rhistory\r", "7  note two");
}

#[test]
fn ctrl_c_stops_a_diverging_run_and_keeps_the_session() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.enter(&format!("\x1b[200~{}\nrun\x1b[201~\r", DIVERGING.join("\n")), "Ctrl-C stops");
    terminal.0.send_control('c').unwrap();
    terminal.expect("Interrupted.");
    terminal.enter("half a line\x03", "\n");
    terminal.enter("history\r", "5  run");
}

#[test]
fn two_shells_share_the_history_and_a_closed_terminal_loses_nothing() {
    let scratch = Scratch::new();
    let [mut first, mut second] = [0, 1].map(|_| Terminal::open(&scratch));
    first.enter("ops a:0\r", "Declared");
    second.enter("vars X\r", "Declared");
    first.enter("ops b:0\r", "Declared");
    first.enter("quit\r", "not saved");
    assert!(scratch.read("inmost/history").ends_with("ops a:0\nvars X\nops b:0\nquit\n"));
    second.enter("note last words\r", "innermost 0> ");
    second.enter("history\r", "2  note last words");
    drop(second);
    let mut third = Terminal::open(&scratch);
    third.expect("unsaved work");
    third.enter("recover\r", "2 cells");
}

/// Starts a shell on a pipe, and waits for the replies to `done`. `then` is left running.
fn piped(scratch: &Scratch, done: &[&str], then: &str) -> Child {
    let mut child = scratch
        .inmost()
        .arg("--json")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    writeln!(child.stdin.as_mut().unwrap(), "{}\n{then}", done.join("\n")).unwrap();
    assert_eq!(
        BufReader::new(child.stdout.as_mut().unwrap()).lines().take(done.len()).count(),
        done.len()
    );
    child
}

/// Kills a shell, and gives the status of the session that the next start recovers.
fn recovered(scratch: &Scratch, mut child: Child) -> serde_json::Value {
    child.kill().unwrap();
    child.wait().unwrap();
    let output = assert_cmd::Command::from_std(scratch.inmost())
        .arg("--json")
        .write_stdin("recover\nstatus")
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("`recover`"));
    serde_json::from_str(String::from_utf8_lossy(&output.stdout).lines().last().unwrap()).unwrap()
}

#[test]
fn a_kill_during_work_loses_only_that_command() {
    let scratch = Scratch::new();
    let child = piped(&scratch, &[&DIVERGING[..], &["step 7"]].concat(), "run");
    assert_eq!(recovered(&scratch, child)["step"], 7);
}

#[test]
fn a_kill_during_a_save_keeps_the_old_file_and_the_work() {
    let scratch = Scratch::new();
    let save = format!("save {}", scratch.path("work.ron"));
    let commands = [&DIVERGING[..], &["step 2", &save, "step 60000"]].concat();
    // Try until the kill lands between the first byte of the new file and its taking the old one's place.
    let is_writing = || {
        fs::read_dir(scratch.0.path())
            .unwrap()
            .flatten()
            .any(|entry| entry.file_name().to_string_lossy().starts_with(".inmost-"))
    };
    let is_replaced = || fs::metadata(scratch.path("work.ron")).unwrap().len() > 100_000;
    for _ in 0..10 {
        let mut child = piped(&scratch, &commands, &save);
        while !is_writing() && !is_replaced() {}
        child.kill().unwrap();
        child.wait().unwrap();
        if !is_replaced() {
            assert_eq!(
                Shell::with(&[&format!("open {}", scratch.path("work.ron"))]).ok("status")["step"],
                2
            );
            return assert_eq!(recovered(&scratch, child)["step"], 60_002);
        }
    }
    panic!("no kill landed during a save");
}
