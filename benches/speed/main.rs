//! Prints the tables of docs/performance.md. Maude and OCaml run beside inmost if they are installed, and
//! the tables of real files need `INMOST_CORPUS`.
#![expect(clippy::print_stdout, reason = "the tables are the product")]

mod commands;
mod measure;
mod problems;
mod projects;
mod prompt;
mod random;
mod searches;

use std::fs;
use std::path::{Path, PathBuf};

use self::measure::{Measurement, command, in_turns, inmost, maude, seconds};
use self::problems::{Problem, counters, interleave, large_systems, reverse};

const RUNS: usize = 9;
const STANDARD: &[&str] = &["strategy standard", "run"];
const SPLIT: &[&str] = &["set values split", "run"];

struct Bench(tempfile::TempDir);

fn milliseconds(seconds: f64) -> String {
    format!("{:.*} ms", usize::from(seconds < 0.02), seconds * 1000.0)
}

fn ratio(ours: f64, theirs: Option<f64>) -> String {
    theirs.map_or("no Maude".into(), |theirs| {
        format!("{:.*}", if ours < theirs / 20.0 { 4 } else { 1 }, ours / theirs)
    })
}

fn table(title: &str, columns: &str) {
    println!("\n### {title}\n\n| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

impl Bench {
    fn file(&self, name: &str, text: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, text).unwrap();
        path
    }

    fn complete(&self, problem: &Problem, commands: &[&str]) -> Measurement {
        let measurement = inmost(&[&self.file("problem", &problem.timbuk())], commands, RUNS);
        assert_eq!(measurement.reply["stop"], "fixpoint");
        measurement
    }

    fn against_search(&self) {
        table("Beside Maude's `search`", "Problem | inmost | Maude | inmost / Maude");
        let problem = interleave(6);
        let ours = self.complete(&problem, STANDARD).seconds;
        let theirs = maude(&self.file("problem.maude", &problem.maude(true)), 1);
        println!(
            "| {}, standard | {} | {} | {} |",
            problem.name,
            milliseconds(ours),
            theirs.map_or("-".into(), milliseconds),
            ratio(ours, theirs)
        );
    }

    fn small_problems(&self) {
        table("Small problems under standard rewriting", "Problem | inmost");
        for problem in [counters(100), interleave(1000), reverse(40)] {
            println!(
                "| {} | {} |",
                problem.name,
                milliseconds(self.complete(&problem, STANDARD).seconds)
            );
        }
    }

    fn scaling(&self) {
        table(
            "Ten times the work",
            "Problems | Time | Ratio | Memory | Ratio | Bytes a transition",
        );
        for (small, large, commands) in [
            (counters(2000), counters(20_000), STANDARD),
            (interleave(10_000), interleave(100_000), SPLIT),
            (reverse(316), reverse(1000), SPLIT),
        ] {
            let files = [&small, &large].map(|problem| self.file(&problem.name, &problem.timbuk()));
            let [mut less, mut more] = files.each_ref().map(|file| inmost(&[file], commands, 1));
            assert!(less.reply["stop"] == "fixpoint" && more.reply["stop"] == "fixpoint");
            let times = in_turns(&mut files.map(|file| command(&[&file], commands)), RUNS, || {});
            [less.seconds, more.seconds] = [0, 1].map(|nth| times[nth].expect("inmost is built"));
            let [low, high] = [&less, &more].map(|run| run.bytes.unwrap_or(f64::NAN));
            let times = format!(
                "{} to {} | {:.1}",
                milliseconds(less.seconds),
                milliseconds(more.seconds),
                more.seconds / less.seconds
            );
            let each = high / more.reply["size"].as_f64().unwrap();
            println!(
                "| {} to {} | {times} | {:.0} to {:.0} MB | {:.1} | {each:.0} |",
                small.name,
                large.name,
                low / 1e6,
                high / 1e6,
                high / low
            );
        }
    }

    fn first_steps(&self, tpdb: &[PathBuf]) {
        let start_up = maude(&self.file("quit.maude", "quit\n"), RUNS);
        table("Loading and the first step", "System | inmost | Times Maude's start-up");
        let mut rows: Vec<_> = large_systems()
            .iter()
            .chain(&random::systems())
            .map(|system| {
                (
                    system.name.clone(),
                    seconds(&[&self.file("system", &system.timbuk())], &["step"], 5),
                )
            })
            .collect();
        let wide = large_systems().into_iter().filter(|system| system.name.starts_with("arity 9"));
        rows.extend(wide.map(|system| {
            let file = self.file("system", &system.timbuk());
            (
                format!("{}, with split values", system.name),
                seconds(&[&file], &[SPLIT[0], "step"], 5),
            )
        }));
        let slowest = tpdb.iter().map(|file| seconds(&[file], &["step"], 3)).max_by(f64::total_cmp);
        rows.extend(
            slowest.map(|time| (format!("the slowest of {} TPDB files", tpdb.len()), time)),
        );
        rows.iter().for_each(|(name, time)| {
            println!("| {name} | {} | {} |", milliseconds(*time), ratio(*time, start_up))
        });
        start_up.iter().for_each(|&time| println!("\nMaude starts in {}.", milliseconds(time)));
    }
}

fn real_files(corpus: &Path, programs: &[PathBuf]) {
    table("Real files", "Task | inmost");
    for (smaller, bigger) in [("A0312", "A0348"), ("A400", "A400"), ("A493", "A494")] {
        let [first, second] = [(smaller, "A"), (bigger, "B")].map(|(file, name)| {
            format!("load {} as {name}", corpus.join("automata").join(file).display())
        });
        println!(
            "| inclusion {smaller} ⊆ {bigger} | {} |",
            milliseconds(seconds(&[], &[&first, &second, "assert subset @A, @B"], RUNS))
        );
    }
    let mut times: Vec<_> = programs.iter().map(|file| seconds(&[file], &["solve"], 1)).collect();
    times.sort_by(f64::total_cmp);
    println!(
        "| `solve` on {} TPDB programs | median {}, slowest {} |",
        times.len(),
        milliseconds(times[times.len() / 2]),
        milliseconds(times[times.len() - 1])
    );
    let run = inmost(&[&corpus.join("timbuk/NSPKFix.tim")], STANDARD, 1);
    println!(
        "| NSPKFix.tim, standard `run` | {}, stop {} at step {} |",
        milliseconds(run.seconds),
        run.reply["stop"],
        run.reply["step"]
    );
}

/// The files in the subfolders of a folder.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = |folder: &Path| {
        fs::read_dir(folder)
            .expect("INMOST_CORPUS names the corpus")
            .map(|entry| entry.unwrap().path())
    };
    entries(folder).filter(|group| group.is_dir()).flat_map(|group| entries(&group)).collect()
}

fn main() {
    let (bench, corpus) =
        (Bench(tempfile::tempdir().unwrap()), std::env::var_os("INMOST_CORPUS").map(PathBuf::from));
    let tpdb = |part: &str| {
        corpus
            .as_ref()
            .map(|corpus| files_under(&corpus.join("tpdb").join(part)))
            .unwrap_or_default()
    };
    bench.after_a_run();
    bench.scaling();
    bench.long_scripts();
    bench.against_search();
    bench.small_problems();
    bench.first_steps(&[tpdb("programs"), tpdb("innermost")].concat());
    bench.beside_the_toplevel();
    bench.audits();
    if let Some(corpus) = &corpus {
        searches::beside_maude(corpus);
        real_files(corpus, &tpdb("programs"));
        searches::on_the_corpus(corpus);
        projects::homework(corpus);
    }
}
