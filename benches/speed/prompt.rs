//! Long scripts of short commands, which must take time and memory in proportion to their length.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Instant;

use crate::measure::{command, peak_bytes};
use crate::{Bench, RUNS, milliseconds, table};

const COUNTS: [usize; 2] = [1_000, 10_000];

/// What is measured, the commands that come first, and the one that is repeated. In that, `#` is
/// its number and `$` the number before.
const SCRIPTS: [(&str, &str, &str); 6] = [
    ("`rule`, with new symbols", "", "rule f#(X) -> g#(X,c#)"),
    ("`rule`, with start terms", "ops f0:1 a:0\nstart f0(_)", "rule f#(X) -> f$(X)"),
    ("`rule`, with a condition", "start a", "rule f#(X,X) -> Y if g#(X) -> Y"),
    ("`equation`, after a step", "rule a -> b\nstart a\nstep", "equation f#(X) = X"),
    ("`ops`", "rule a -> b\nstart @basic", "ops f#:1"),
    ("`let`, each over the last", "ops s:1 o:0\nlet n0 = o", "let n# = s(@n$)"),
];

impl Bench {
    pub fn long_scripts(&self) {
        let title = "Ten times the commands, from a pipe with its journal";
        table(title, "1,000 to 10,000 times | Time | Ratio | Memory | Ratio");
        for (name, first, repeated) in SCRIPTS {
            let scripts = COUNTS.map(|count| {
                let line = |n: usize| {
                    repeated.replace('#', &n.to_string()).replace('$', &(n - 1).to_string()) + "\n"
                };
                format!("{first}\n{}", String::from_iter((1..=count).map(line)))
            });
            let mut runs = [Vec::new(), Vec::new()];
            for nth in (0..2 * RUNS).map(|turn| turn % 2) {
                runs[nth].push(self.piped(&scripts[nth]));
            }
            let [(less, low), (more, high)] = runs.map(|mut runs| {
                runs.sort_by(|one, other| one.0.total_cmp(&other.0));
                runs[RUNS / 2]
            });
            let [from, to] = [less, more].map(milliseconds);
            let memory = format!("{:.0} to {:.0} MB", low / 1e6, high / 1e6);
            println!(
                "| {name} | {from} to {to} | {:.1} | {memory} | {:.1} |",
                more / less,
                high / low
            );
        }
    }

    /// The seconds until a script has been answered, and the peak memory by then.
    fn piped(&self, script: &str) -> (f64, f64) {
        let begun = Instant::now();
        let mut child = command(&[], &[])
            .env("XDG_STATE_HOME", self.0.path())
            .stdin(Stdio::piped())
            .stdout(File::create(self.0.path().join("replies")).unwrap())
            .stderr(Stdio::piped())
            .arg("--keep-going")
            .spawn()
            .unwrap();
        // The error of the last line tells that all are done, while the process is still there.
        writeln!(child.stdin.as_mut().unwrap(), "{script}done").unwrap();
        let error = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        assert!(error.contains("`done`"), "{error}");
        let measured = (begun.elapsed().as_secs_f64(), peak_bytes(&child).unwrap_or(f64::NAN));
        child.wait().unwrap();
        measured
    }
}
