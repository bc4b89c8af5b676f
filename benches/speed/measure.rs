//! Timing whole processes.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Measurement {
    pub seconds: f64,
    /// The peak resident memory, where the system tells.
    pub bytes: Option<f64>,
    /// The JSON reply to the last command.
    pub reply: serde_json::Value,
}

/// The median of `runs` timings.
fn median(runs: usize, mut run: impl FnMut() -> Option<()>) -> Option<f64> {
    let timed =
        |_| Some(Instant::now()).and_then(|begun| run().map(|()| begun.elapsed().as_secs_f64()));
    let mut times = (0..runs).map(timed).collect::<Option<Vec<_>>>()?;
    times.sort_by(f64::total_cmp);
    Some(times[runs / 2])
}

fn command(files: &[&Path], commands: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_inmost"));
    command.args(files).args(commands.iter().flat_map(|text| ["-e", text]));
    command
}

pub fn seconds(files: &[&Path], commands: &[&str], runs: usize) -> f64 {
    let succeeds =
        || command(files, commands).stdout(Stdio::null()).status().ok()?.success().then_some(());
    median(runs, succeeds).unwrap_or_else(|| panic!("inmost fails on {files:?} with {commands:?}"))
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
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
    });
    child.wait().unwrap();
    Measurement {
        seconds,
        bytes: kibibytes.map(|size| size * 1024.0),
        reply: serde_json::from_str(&reply).unwrap(),
    }
}

/// Maude's time on a file, if it is installed.
pub fn maude(file: &Path, runs: usize) -> Option<f64> {
    let succeeds = || {
        let output =
            Command::new("maude").arg("-no-banner").arg(file).stdin(Stdio::null()).output().ok()?;
        assert!(
            output.stderr.is_empty(),
            "Maude complains: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Some(())
    };
    median(runs, succeeds)
}
