//! What a person types after a large run, each against that run or against Maude.

use std::fs;
use std::time::Instant;

use inmost::session::Session;

use crate::measure::{command, in_turns, maude_bytes, maude_command};
use crate::problems::reverse;
use crate::{Bench, RUNS, SPLIT, milliseconds, ratio, table};

const LENGTH: usize = 900;

impl Bench {
    pub fn after_a_run(&self) {
        let problem = reverse(LENGTH);
        let (ours, theirs) = (self.file("problem", &problem.timbuk()), problem.maude(false));
        let run = self.complete(&problem, SPLIT);
        let (saved, copy) = (self.0.path().join("saved.ron"), self.0.path().join("copy.ron"));
        let after_run = |last: &str| command(&[&ours], &[SPLIT, &[last]].concat());
        assert!(after_run(&format!("save {}", saved.display())).output().unwrap().status.success());
        let late = format!("step {}", run.reply["step"].as_u64().unwrap() - 100);
        let undoing = [&[SPLIT[0], &late][..], &["step", "undo"].repeat(10), &["status"]].concat();
        let rewrite = format!("rewrite {}", problem.start.as_ref().unwrap());
        let rows = [
            ("`run`", command(&[&ours], SPLIT)),
            ("`rewrite` of the start term", command(&[&ours], &[&rewrite])),
            ("`run` and `check`", after_run("assert check")),
            ("`run` and `states final`", after_run("states final")),
            ("`run` and `save`", after_run(&format!("save {}", copy.display()))),
            ("`open`", command(&[&saved], &["assert fixpoint"])),
            ("ten times `step` and `undo`, 100 steps before the end", command(&[&ours], &undoing)),
        ];
        let (names, mut commands): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        commands.push(maude_command(&self.file("problem.maude", &theirs)));
        let times = in_turns(&mut commands, RUNS, || _ = fs::remove_file(&copy));
        let (base, maude) = (times[0], times[names.len()]);
        table(&format!("Each command, on {}", problem.name), "What | inmost | Against | Ratio");
        for (nth, (name, time)) in names.iter().zip(times).enumerate() {
            let (time, (other, theirs)) = (
                time.expect("inmost succeeds"),
                if nth < 2 { ("Maude's `reduce`", maude) } else { ("`run`", base) },
            );
            let against = theirs.map_or("-".into(), milliseconds);
            println!(
                "| {name} | {} | {other}, {against} | {} |",
                milliseconds(time),
                ratio(time, theirs)
            );
        }
        let low = maude_bytes(&self.file("open.maude", theirs.trim_end_matches("quit\n")));
        let megabytes =
            |bytes: Option<f64>| bytes.map_or("-".into(), |it| format!("{:.0} MB", it / 1e6));
        println!(
            "| peak memory of `run` | {} | Maude's, {} | {} |\n\nThe saved file has {}.",
            megabytes(run.bytes),
            megabytes(low),
            ratio(run.bytes.unwrap_or(f64::NAN), low),
            megabytes(Some(saved.metadata().unwrap().len() as f64)),
        );
        at_the_prompt(&[&format!("load {}", ours.display()), SPLIT[0], &late]);
    }
}

/// Single commands within one process.
fn at_the_prompt(first: &[&str]) {
    let mut session = Session::new();
    session.set_brief(true);
    let mut time = |command: &str| {
        let begun = Instant::now();
        assert!(session.execute(command).is_some_and(|reply| reply.is_ok()), "{command}");
        begun.elapsed().as_secs_f64()
    };
    first.iter().for_each(|command| _ = time(command));
    table("At the prompt, late in that run", "Commands | The slowest");
    for group in [
        &["step", "undo", "redo", "back", "pairs", "resolve 1", "run"][..],
        &["status", "states", "states red", "transitions", "transitions app"],
        &["show q77", "why q5000", "terms @results"],
        &["member nil in @reached", "reach nil", "why nil", "diff"],
        &["member [[]] in @reached", "reach [[]]", "why [[]]", "diff"],
    ] {
        let slowest = group.iter().map(|command| time(command)).fold(0.0, f64::max);
        println!("| `{}` | {} |", group.join("`, `"), milliseconds(slowest));
    }
}
