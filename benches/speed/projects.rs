//! `inmost audit` and `inmost equivalent`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

use crate::measure::{command, in_turns};
use crate::{Bench, milliseconds, table};

const EXERCISES: [(&str, &str); 6] = [
    ("formula", "eval"),
    ("iter", "iter"),
    ("max", "max"),
    ("mem", "mem"),
    ("nat", "natmul"),
    ("uniq", "uniq"),
];

/// Five functions, of which one raises.
const MODULE: &str = "
type t = Leaf | Node of t * int * t
let rec size = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r
let rec mirror = function Leaf -> Leaf | Node (l, x, r) -> Node (mirror r, x, mirror l)
let rec items = function Leaf -> [] | Node (l, x, r) -> items l @ x :: items r
let least t = List.hd (items t)
let show t = Printf.printf \"%d\" (size t)
";

impl Bench {
    pub fn audits(&self) {
        table("Ten times the functions, for `inmost audit`", "Functions | Time | Ratio");
        let mut both = [20, 200].map(|modules| {
            let folder = self.0.path().join(format!("project{modules}"));
            fs::create_dir(&folder).unwrap();
            (0..modules)
                .for_each(|it| fs::write(folder.join(format!("m{it}.ml")), MODULE).unwrap());
            let mut audit = command(&[], &[]);
            audit.args(["audit", "--allow", "Failure"]).arg(folder);
            audit
        });
        let [Some(less), Some(more)] = in_turns(&mut both, 3, || {})[..] else { unreachable!() };
        let times = format!("{} to {}", milliseconds(less), milliseconds(more));
        println!("| 100 to 1,000 | {times} | {:.1} |", more / less);
    }
}

/// One row: how many lines of these runs have each verdict.
fn verdicts(task: &str, runs: impl IntoIterator<Item = Command>) {
    let (mut counts, begun) = (BTreeMap::<String, usize>::new(), Instant::now());
    for mut run in runs {
        let output = run.arg("--json").output().unwrap().stdout;
        for row in serde_json::Deserializer::from_slice(&output).into_iter::<Value>() {
            *counts.entry(row.unwrap()["verdict"].as_str().unwrap().into()).or_default() += 1;
        }
    }
    let counts = Vec::from_iter(counts.iter().map(|(verdict, count)| format!("{count} {verdict}")));
    println!("| {task} | {} | {:.0} s |", counts.join(", "), begun.elapsed().as_secs_f64());
}

pub fn homework(corpus: &Path) {
    table("`inmost equivalent` on students' submissions", "Submissions | Verdicts | Time");
    for (folder, task) in [("wrong", "that fail the course's tests"), ("passing", "that pass them")]
    {
        let runs = EXERCISES.map(|(exercise, function)| {
            let (exercise, mut run) = (corpus.join("students").join(exercise), command(&[], &[]));
            run.args(["equivalent", "--function", function]).arg(exercise.join("reference.ml"));
            run.args(fs::read_dir(exercise.join(folder)).unwrap().map(|it| it.unwrap().path()));
            run
        });
        verdicts(task, runs);
    }
}
