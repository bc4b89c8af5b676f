//! OCaml beside its toplevel, and the searches on the corpus.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

use crate::measure::{command, in_turns};
use crate::{Bench, files_under, milliseconds, table};

const PROGRAM: &str = "
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec rev = function [] -> [] | x :: r -> rev r @ [x]
let rec insert x = function [] -> [x] | y :: r as l -> if x <= y then x :: l else y :: insert x r
let sort l = List.fold_left (fun s x -> insert x s) [] l
let rec safe q d = function
  | [] -> true
  | x :: r -> x <> q && x <> q + d && x <> q - d && safe q (d + 1) r
let rec queens n k qs =
  let add s q = if safe q 1 qs then s + queens n (k + 1) (q :: qs) else s in
  if k = n then 1 else List.fold_left add 0 (range 1 n)
let rec sum n a = if n = 0 then a else sum (n - 1) (a + n * n mod 7)
let rec sieve = function [] -> [] | p :: r -> p :: sieve (List.filter (fun x -> x mod p <> 0) r)
type tree = Leaf | Node of tree * int * tree
let rec add x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) as t -> if x < y then Node (add x l, y, r) else if x > y then Node (l, y, add x r) else t
let rec size = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r
let rec grow n x t = if n = 0 then t else grow (n - 1) ((x * 1103515245 + 12345) land 0xfffffff) (add (x mod 50000) t)
let rec chain n = if n = 0 then fun x -> x else let f = chain (n - 1) in fun x -> f (x + n)
let rec repeat n f x = if n = 0 then x else repeat (n - 1) f (f x)
";

impl Bench {
    pub fn beside_the_toplevel(&self) {
        table("OCaml", "Expression | inmost | `ocaml` | Ratio");
        for expression in [
            "queens 11 0 []",
            "List.hd (rev (range 1 7000))",
            "List.hd (sort (range 1 6000))",
            "List.length (sieve (range 2 30000))",
            "size (grow 700000 1 Leaf)",
            "sum 40000000 0",
            "repeat 80000 (chain 1000) 0",
        ] {
            let script = format!("{PROGRAM}let () = print_int ({expression})\n");
            let (mut theirs, program) = (Command::new("ocaml"), self.file("program.ml", PROGRAM));
            theirs.arg(self.file("script.ml", &script));
            let mut both =
                [command(&[&program], &["set time off", &format!("ocaml {expression}")]), theirs];
            if let Ok(theirs) = both[1].output() {
                let ours = both[0].output().unwrap().stdout;
                assert!(ours.trim_ascii_end().ends_with(&[b"= ", &theirs.stdout[..]].concat()));
            }
            let [Some(ours), theirs] = in_turns(&mut both, 3, || {})[..] else {
                panic!("{expression}")
            };
            let [time, ratio] = theirs.map_or(["-".into(), "no OCaml".into()], |theirs| {
                [milliseconds(theirs), format!("{:.1}", ours / theirs)]
            });
            println!("| `{expression}` | {} | {time} | {ratio} |", milliseconds(ours));
        }
    }
}

/// `rewrite` on the programs of the Rewrite Engines Competition.
pub fn beside_maude(corpus: &Path) {
    table("`rewrite` beside Maude's `reduce`", "Program | inmost | Maude | Ratio");
    let mut scripts =
        Vec::from_iter(fs::read_dir(corpus.join("rec")).unwrap().map(|it| it.unwrap().path()));
    scripts.retain(|it| {
        it.extension().is_some_and(|it| it == "inm")
            && Command::new("maude").arg("--version").output().is_ok()
    });
    scripts.sort();
    let ratios = Vec::from_iter(scripts.iter().filter_map(|script| {
        let mut theirs = Command::new("bash");
        theirs
            .args(["-c", "ulimit -s unlimited; exec maude -no-banner \"$0\""])
            .arg(script.with_extension("maude"));
        let [ours, theirs] =
            <[_; 2]>::try_from(in_turns(&mut [command(&[script], &[]), theirs], 3, || {})).ok()?;
        let (ours, theirs, name) = (ours?, theirs?, script.file_stem()?.display());
        println!(
            "| {name} | {} | {} | {:.2} |",
            milliseconds(ours),
            milliseconds(theirs),
            ours / theirs
        );
        Some(ours / theirs)
    }));
    println!(
        "| geometric mean | | | {:.2} |",
        ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
    );
}

/// One row: how many of the files get each verdict, and how long those take that get one.
fn verdicts(task: &str, files: &[&Path], commands: &[&str]) {
    let (mut counts, mut times) = (BTreeMap::<String, usize>::new(), Vec::new());
    for file in files {
        let begun = Instant::now();
        let output = command(&[file], commands).arg("--json").output().unwrap().stdout;
        let seconds = begun.elapsed().as_secs_f64();
        let last = output.trim_ascii_end().rsplit(|&byte| byte == b'\n').next().unwrap();
        let reply: Value = serde_json::from_slice(last).unwrap();
        let verdict = reply["verdict"].as_str().expect("the last command gives a verdict");
        times.extend((verdict != "unknown").then_some(seconds));
        *counts.entry(verdict.into()).or_default() += 1;
    }
    times.sort_by(f64::total_cmp);
    let counts = Vec::from_iter(counts.iter().map(|(verdict, count)| format!("{count} {verdict}")));
    let [median, slowest] = [times.len() / 2, times.len() - 1].map(|at| milliseconds(times[at]));
    println!("| {task} | {} | {median} | {slowest} |", counts.join(", "));
}

pub fn on_the_corpus(corpus: &Path) {
    table("Searches", "Task | Verdicts | Median answer | Slowest answer");
    let tip = files_under(&corpus.join("tip"));
    for (folder, seconds) in [("false", 10), ("true", 1)] {
        let is_script = |file: &&Path| {
            file.extension().is_some_and(|it| it == "inm")
                && file.parent().unwrap().ends_with(folder)
        };
        let files = Vec::from_iter(tip.iter().map(|file| &**file).filter(is_script));
        let task = format!("`decide false` on the {folder} conjectures of TIP, in {seconds} s");
        verdicts(&task, &files, &[&format!("set time {seconds}"), "decide false"]);
    }
    let problems = fs::read_dir(corpus.join("infeasibility")).unwrap().map(|it| it.unwrap().path());
    let problems =
        Vec::from_iter(problems.filter(|it| it.extension().is_some_and(|it| it == "ari")));
    let files = Vec::from_iter(problems.iter().map(|file| &**file));
    verdicts(
        "`infeasible` on the competition's problems, in 20 s",
        &files,
        &["set time 20", "infeasible"],
    );
}
