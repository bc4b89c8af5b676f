//! The prompt on a real pseudo-terminal, and what survives a kill.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use rexpect::session::{PtySession, spawn_command};

use crate::support::{Scratch, Shell, strings};

const DIVERGING: [&str; 4] =
    ["load examples/sum.timbuk", "retract all", "set size off", "set time off"];

struct Terminal(PtySession);

impl Terminal {
    fn open(scratch: &Scratch) -> Self {
        let mut command = scratch.inmost();
        command.env("NO_COLOR", "1");
        Self(spawn_command(command, Some(60_000)).unwrap())
    }

    /// A terminal of this size, with these variables set.
    fn sized(scratch: &Scratch, (columns, rows): (usize, usize), set: &[(&str, &str)]) -> Self {
        let (inmost, mut command) = (scratch.inmost(), Command::new("sh"));
        command.arg("-c").arg(format!("stty cols {columns} rows {rows}; exec \"$0\""));
        command.arg(inmost.get_program()).env("NO_COLOR", "1");
        command.envs(inmost.get_envs().filter_map(|(name, value)| Some((name, value?))));
        command.envs(set.iter().copied());
        Self(spawn_command(command, Some(60_000)).unwrap())
    }

    /// The lines of a command's reply. They must be ASCII, for the terminal is read byte by byte.
    #[track_caller]
    fn reply(&mut self, command: &str) -> Vec<String> {
        self.enter(&format!("{command}\r"), "\x1b[?2004l");
        let lines = self.expect("\x1b[?2004h");
        self.answer("\x03", "\n");
        lines
            .lines()
            .map(|line| line.trim_end().into())
            .filter(|line: &String| !line.is_empty())
            .collect()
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
        self.answer(keys, expected)
    }

    /// Types at a prompt that is already there, and waits for a text.
    #[track_caller]
    fn answer(&mut self, keys: &str, expected: &str) -> String {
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
    terminal.enter("member del\t(a,nil) in @Cal\t\r", "yes: delete(a,[]) is in @Calls");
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

#[test]
fn the_prompt_asks_before_replacing_a_file_that_is_not_its_own() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.enter("ops a:0\r", "Declared");
    for (command, name, done) in [("save", "work.ron", "Saved"), ("export", "work.md", "Wrote")] {
        let write = format!("{command} {}\r", scratch.write(name, "precious"));
        for refusal in ["n\r", "\r", "\x03", "\x04", "yesterday\r"] {
            terminal.enter(&write, "Replace it?");
            terminal.answer(refusal, "stays as it was");
            assert_eq!(scratch.read(name), "precious");
        }
        terminal.enter(&write, "Replace it?");
        terminal.answer("y\r", "replaced");
        assert!(scratch.read(name).contains("ops a:0"));
        assert!(!terminal.enter(&write, done).contains("Replace it?"));
        scratch.write(name, "edited since");
        terminal.enter(&write, "Replace it?");
        terminal.answer("\r", "stays as it was");
    }
}

#[test]
fn replies_fit_a_narrow_terminal_and_a_pipe_ignores_its_size() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::sized(&scratch, (50, 500), &[]);
    let problem = ["set ascii on", "load examples/delete.timbuk", "use Bugged", "step", "run"];
    for command in problem.into_iter().chain(["help", "help set", "status", "states", "irr"]) {
        let lines = terminal.reply(command);
        assert!(!lines.is_empty() && lines.iter().all(|line| line.len() <= 50), "{lines:#?}");
    }
    let lines = terminal.reply("rewrite delete(a,[b;b;b;b;a;b])");
    let mut underlined = Vec::new();
    for pair in lines.windows(2).filter(|pair| pair[1].trim_start().starts_with('^')) {
        assert!(pair[0].len() <= 50, "{lines:#?}");
        underlined.push(&pair[0][pair[1].find('^').unwrap()..=pair[1].rfind('^').unwrap()]);
    }
    let is_redex = |text: &&str| ["delete(", "eq(", "ite("].iter().any(|f| text.starts_with(f));
    assert!(underlined.len() > 10 && underlined.iter().all(is_redex), "{lines:#?}");

    let mut piped = scratch.inmost();
    let output = piped.env("COLUMNS", "50").args(["-e", "help languages"]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), Shell::default().text("help languages"));
}

#[test]
fn a_language_that_was_broken_into_lines_can_be_pasted() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::sized(&scratch, (40, 500), &[]);
    for command in ["load examples/delete.timbuk", "run"] {
        terminal.reply(command);
    }
    let mut lines = terminal.reply("show @reached");
    assert!(lines.len() > 3, "{lines:#?}");
    let last = lines.iter().rposition(|line| !line.starts_with(' ')).unwrap();
    lines[last].insert_str(0, "equal @reached, ");
    terminal.enter(&format!("\x1b[200~{}\x1b[201~\r", lines.join("\n")), "yes");
}

#[test]
fn only_long_replies_are_paged_and_a_broken_pager_loses_nothing() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::sized(&scratch, (80, 12), &[("PAGER", "sed 's/^/paged: /'")]);
    assert_eq!(terminal.reply("ops a:0"), ["Declared 1 symbol."]);
    assert!(terminal.reply("help").contains(&"paged: Define".into()));
    for pager in ["no-such-pager", "false", ""] {
        let mut terminal = Terminal::sized(&scratch, (80, 12), &[("PAGER", pager)]);
        assert!(terminal.reply("help").contains(&"Define".into()), "{pager}");
    }
}

#[test]
fn the_line_is_coloured_and_shows_the_matching_bracket() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::sized(&scratch, (80, 24), &[("NO_COLOR", "")]);
    terminal.enter("ops f:1 a:0\r", "Declared");
    let (symbol, bracket) = (|name| format!("\x1b[36m{name}\x1b[0m"), "\x1b[1;4;35m");
    terminal
        .enter("show f(a)", &format!("{}{bracket}(\x1b[0m{}{bracket})", symbol("f"), symbol("a")));
}

/// Leaves a journal with one note behind, as a crash does. If `told`, as leaving the prompt does.
fn leave_journal(scratch: &Scratch, note: &str, told: bool) {
    let mut shell = journalled(scratch).0;
    shell.ok(&format!("note {note}"));
    if told {
        shell.session.close_journal(true);
    }
}

/// A session that keeps a journal, and its banner.
fn journalled(scratch: &Scratch) -> (Shell, String) {
    let mut shell = Shell::default();
    let banner = shell.session.keep_journal(scratch.0.path().into(), false).to_string();
    (shell, banner)
}

#[test]
fn recover_opens_the_journal_that_was_named_and_lists_the_others() {
    let scratch = Scratch::new();
    leave_journal(&scratch, "crashed", false);
    leave_journal(&scratch, "left", true);
    let (mut shell, banner) = journalled(&scratch);
    let named = banner.split_once("open ").unwrap().1.trim();
    leave_journal(&scratch, "left later", true);
    let reply = shell.ok("recover");
    let (text, others) = (reply["text"].as_str().unwrap(), strings(&reply["others"]));
    assert!(text.contains(&format!("Opened {named}")) && shell.text("history").contains("crashed"));
    assert!(others.len() == 2 && others.iter().all(|path| text.contains(&format!("open {path}"))));
    assert!(shell.text(&format!("open {}", others[1])).contains("`recover` brings back"));
    leave_journal(&scratch, "left last", true);
    shell.ok("recover");
    assert!(shell.text("history").contains("crashed"));
}

#[test]
fn recover_follows_a_renamed_journal_and_takes_no_other_for_a_lost_one() {
    let scratch = Scratch::new();
    leave_journal(&scratch, "crashed", false);
    leave_journal(&scratch, "left", true);
    let [mut first, mut second] = [0, 1].map(|_| journalled(&scratch).0);
    Shell::default().session.keep_journal(scratch.0.path().into(), true);
    first.ok("recover");
    assert!(first.text("history").contains("crashed"));
    let refusal = second.error("recover");
    assert!(refusal.contains("is gone") && refusal.contains("  open "), "{refusal}");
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
