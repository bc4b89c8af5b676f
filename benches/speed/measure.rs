//! Timing whole processes.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

pub struct Measurement {
    pub seconds: f64,
    /// The peak resident memory, where the system tells.
    pub bytes: Option<f64>,
    /// The JSON reply to the last command.
    pub reply: serde_json::Value,
}

/// The median time of each command, unless its program is not installed. They take turns, so that a
/// slow spell of the machine falls on all alike.
pub fn in_turns(commands: &mut [Command], runs: usize, before_each: impl Fn()) -> Vec<Option<f64>> {
    let mut times = vec![Vec::new(); commands.len()];
    for _ in 0..runs {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            before_each();
            let begun = Instant::now();
            let Ok(output) = command.stdin(Stdio::null()).stdout(Stdio::null()).output() else {
                continue;
            };
            times.push(begun.elapsed().as_secs_f64());
            let complaint = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success() && complaint.is_empty(), "{command:?}: {complaint}");
        }
    }
    times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
    times.iter().map(|times| times.get(runs / 2).copied()).collect()
}

pub fn command(files: &[&Path], commands: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_inmost"));
    command.args(files).args(commands.iter().flat_map(|text| ["-e", text]));
    command
}

pub fn seconds(files: &[&Path], commands: &[&str], runs: usize) -> f64 {
    in_turns(&mut [command(files, commands)], runs, || {})[0].expect("inmost is built")
}

/// The peak resident memory of a process that is still there.
pub fn peak_bytes(child: &Child) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024.0 * line.split_whitespace().next()?.parse::<f64>().ok()?)
}

/// One more run, untimed, gives the memory and the reply.
pub fn inmost(files: &[&Path], commands: &[&str], runs: usize) -> Measurement {
    let (seconds, state) = (seconds(files, commands, runs), tempfile::tempdir().unwrap());
    let mut command = command(files, commands);
    let mut child = command
        .args(["--json", "-i"])
        .env("XDG_STATE_HOME", state.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let reply = BufReader::new(child.stdout.as_mut().unwrap())
        .lines()
        .nth(files.len() + commands.len() - 1)
        .unwrap()
        .unwrap();
    let bytes = peak_bytes(&child);
    child.wait().unwrap();
    Measurement { seconds, bytes, reply: serde_json::from_str(&reply).unwrap() }
}

pub fn maude_command(file: &Path) -> Command {
    let mut command = Command::new("maude");
    command.arg("-no-banner").arg(file);
    command
}

/// Maude's time on a file, if it is installed.
pub fn maude(file: &Path, runs: usize) -> Option<f64> {
    in_turns(&mut [maude_command(file)], runs, || {})[0]
}

/// Its peak memory on a file that reduces one term, and does not quit.
pub fn maude_bytes(file: &Path) -> Option<f64> {
    let mut child =
        maude_command(file).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    let mut lines = BufReader::new(child.stdout.take()?).lines().map_while(Result::ok);
    let bytes = lines.find(|line| line.starts_with("result")).and_then(|_| peak_bytes(&child));
    drop(child.stdin.take());
    lines.for_each(drop);
    child.wait().ok().and(bytes)
}
