//! The prelude, and the installed OCaml's own list.ml, set.ml and map.ml, against OCaml.

use std::process::Command;

use fastrand::Rng;

use crate::support::toplevel::{Toplevel, has_ocaml};
use crate::support::{Scratch, Shell, project, seeds};

/// In a call, `$n` is a small integer, `$l` a list of them and `$p` a list of pairs. `$f` and `$t`
/// are a function and a test that raise for one integer, which shows the order of their calls.
const LIST_CALLS: &str = "length $l, compare_lengths $l $l, compare_length_with $l $n, cons $n $l
    hd $l, tl $l
    nth $l $n
    nth_opt $l $n
    rev $l, append $l $l, rev_append $l $l, concat [$l; $l], flatten [$l; []; $l]
    init $n $f
    equal ( = ) $l $l, compare Stdlib.compare $l $l
    iter (fun x -> ignore ($f x)) $l, iteri (fun i x -> ignore ($f (i + x))) $l
    map $f $l
    mapi (fun i x -> $f (i + x)) $l
    rev_map $f $l
    filter_map (fun x -> if $t x then Some (x, x) else None) $l
    concat_map (fun x -> [x; $f x]) $l
    fold_left_map (fun a x -> (a + x, $f x)) 0 $l
    fold_left (fun a x -> a - $f x) 0 $l
    fold_right (fun x a -> $f x - a) $l 0
    let l = $l in map2 ( - ) l (rev l), rev_map2 ( - ) l (rev l), combine l (rev l)
    iter2 (fun x y -> ignore ($f (x + y))) $l $l
    fold_left2 (fun a x y -> a + $f x - y) 0 $l $l
    fold_right2 (fun x y a -> a + $f x - y) $l $l 0
    for_all $t $l
    exists $t $l
    for_all2 ( <= ) $l $l
    exists2 ( < ) $l $l
    mem $n $l, memq $n $l, mem_assoc $n $p, mem_assq $n $p
    find $t $l
    find_opt $t $l, find_map (fun x -> if x > $n then Some [x] else None) $l
    filter $t $l, find_all (( < ) $n) $l, filteri ( < ) $l
    partition $t $l
    partition_map (fun x -> if $t x then Either.Left x else Either.Right [x]) $l
    assoc $n $p, assq $n $p
    assoc_opt $n $p, assq_opt $n $p, remove_assoc $n $p, remove_assq $n $p, split $p
    sort (fun (a, _) (b, _) -> a - b) $p, stable_sort ( - ) $l, fast_sort Stdlib.compare $p
    sort_uniq (fun (a, _) (b, _) -> a - b) $p
    merge ( - ) $l $l
    of_seq (Seq.map $f (to_seq $l))";

/// `$s` is a set, and `show` lists one.
const SET_CALLS: &str = "show (add $n $s), show (remove $n $s), show (singleton $n), is_empty $s, mem $n $s
    show (union $s $s), show (inter $s $s), show (diff $s $s)
    disjoint $s $s, subset $s $s, equal $s $s, compare $s $s, cardinal $s
    let l = $l in of_list l = List.fold_right add l empty
    iter (fun x -> ignore ($f x)) $s, fold (fun x a -> x - a) $s 0
    show (map $f $s), show (filter_map (fun x -> if x > $n then Some (-x) else None) $s)
    for_all $t $s, exists $t $s
    show (filter $t $s), (let a, b = partition (( < ) $n) $s in show a, show b)
    min_elt $s, max_elt $s, choose $s
    min_elt_opt $s, max_elt_opt $s, choose_opt $s, find_opt $n $s
    let a, found, b = split $n $s in show a, found, show b
    find $n $s
    find_first (( < ) $n) $s, find_last (( > ) $n) $s
    find_first_opt (( < ) $n) $s, find_last_opt (( > ) $n) $s
    List.of_seq (to_seq_from $n $s), List.of_seq (to_rev_seq $s), show (add_seq (to_seq $s) (of_seq (to_seq $s)))";

/// `$m` is a map.
const MAP_CALLS: &str =
    "show (add $n $n $m), show (remove $n $m), show (singleton $n 0), is_empty $m, mem $n $m
    show (update $n (function None -> Some 0 | Some v -> if v > 2 then None else Some (v + 1)) $m)
    show (merge (fun k a b -> if $t k then a else b) $m $m)
    show (union (fun k a b -> if a < b then Some (k + a) else None) $m $m)
    compare ( - ) $m $m, equal ( = ) $m $m, cardinal $m
    iter (fun k _ -> ignore ($f k)) $m, fold (fun k v a -> (k * v) - a) $m 0
    for_all (fun k _ -> $t k) $m, exists (fun _ -> $t) $m
    show (filter ( < ) $m), (let a, b = partition ( < ) $m in show a, show b)
    show (filter_map (fun k v -> if $t k then Some (v + 1) else None) $m)
    min_binding $m, max_binding $m, choose $m
    min_binding_opt $m, max_binding_opt $m, choose_opt $m, find_opt $n $m
    let a, found, b = split $n $m in show a, found, show b
    find $n $m
    find_first (( < ) $n) $m, find_last (( > ) $n) $m
    find_first_opt (( < ) $n) $m, find_last_opt (( > ) $n) $m
    show (map $f $m), show (mapi ( + ) $m)
    List.of_seq (to_seq_from $n $m), List.of_seq (to_rev_seq $m), show (add_seq (to_seq $m) $m)";

fn fill(template: &str, rng: &mut Rng) -> String {
    let mut pieces = template.trim().split('$');
    let mut call = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let mut list = |item| Vec::from_iter((0..rng.usize(..9)).map(|_| item)).join("; ");
        let value = match &piece[..1] {
            "l" => format!("[{}]", list("$n")),
            "p" => format!("[{}]", list("($n, $n)")),
            "s" => "(of_list $l)".into(),
            "m" => "(of_seq (List.to_seq $p))".into(),
            "f" => "(fun x -> if x > $n + 6 then failwith (string_of_int x) else x * x)".into(),
            "t" => "(fun x -> $f x mod 3 > 0)".into(),
            _ => format!("({})", rng.i32(-1..9)),
        };
        call += &(fill(&value, rng) + &piece[1..]);
    }
    call
}

/// Each call must have the outcome that it has in OCaml, where `theirs` has come before it.
fn assert_agrees(shell: &mut Shell, theirs: &str, templates: &str) {
    let mut calls = Vec::new();
    for mut rng in seeds(2).map(Rng::with_seed) {
        calls.extend(templates.lines().map(|template| fill(template, &mut rng)));
    }
    let (scratch, mut toplevel) = (Scratch::new(), Toplevel::default());
    toplevel.load(&scratch.write("before.ml", theirs));
    calls.iter().for_each(|call| toplevel.ask(call));
    for (call, answer) in calls.iter().zip(toplevel.answers()) {
        let reply = shell.ok(&format!("ocaml {call}"));
        let ours = match reply["exception"].as_str() {
            Some(exception) => format!("Exception: {exception}."),
            None => reply["value"].as_str().unwrap().into(),
        };
        assert_eq!(ours, answer.split_once(" = ").map_or(&*answer, |(_, value)| value), "{call}");
    }
}

/// Loads a file of the installed standard library, of which nothing may be skipped.
fn with_library_file(name: &str) -> Shell {
    let folder = Command::new("ocamlc").arg("-where").output().unwrap().stdout;
    let mut shell = Shell::default();
    let reply = shell.ok(&format!("load {}/{name}", String::from_utf8(folder).unwrap().trim()));
    assert_eq!(reply["skipped"], serde_json::json!([]));
    shell
}

#[test]
fn lists_agree_with_ocaml() {
    if has_ocaml() {
        // After `open List`, the toplevel would print `[1]` as `(::) (1, [])`.
        let theirs = "include (List : module type of List with type 'a t := 'a list)";
        assert_agrees(&mut with_library_file("list.ml"), theirs, LIST_CALLS);
        assert_agrees(&mut Shell::with(&["ocaml open List"]), theirs, LIST_CALLS);
    }
}

#[test]
fn sets_and_maps_agree_with_ocaml() {
    if !has_ocaml() {
        return;
    }
    for (module, show, calls) in [("Set", "elements", SET_CALLS), ("Map", "bindings", MAP_CALLS)] {
        let opening =
            |functor: &str| format!("module M = {functor} (Int) open M let show = {show}");
        let theirs = opening(&format!("{module}.Make"));
        let mut shell = with_library_file(&format!("{}.ml", module.to_lowercase()));
        shell.ok(&format!("ocaml {}", opening("Make")));
        assert_agrees(&mut shell, &theirs, calls);
        assert_agrees(&mut Shell::with(&[&format!("ocaml {theirs}")]), &theirs, calls);
    }
}

/// OCaml runs the prelude beside its own library, and sees each call that either makes of an argument.
#[test]
fn the_prelude_calls_its_arguments_as_the_standard_library_does() {
    if !has_ocaml() {
        return;
    }
    let read = |path: &str| std::fs::read_to_string(project(path)).unwrap();
    let files = ["stdlib", "seq", "list", "small", "string", "trees"];
    let prelude = files.map(|name| read(&format!("src/ocaml/prelude/{name}.ml"))).concat();
    let plain = prelude.split_once("(* From here on it is plain OCaml. *)").unwrap().1;
    let plain = plain
        .replace("t = Left of", "t = ('a, 'b) Either.t = Left of")
        .replace("node = Nil", "node = 'a Seq.node = Nil");
    let script = format!(
        "let _force = Lazy.force and _character = Char.chr
        let _explode text = List.of_seq (String.to_seq text) and _implode list = String.of_seq (List.to_seq list)
        let _any () = assert false
        type model = Bytes_ of {{ length_ : int; mutable bytes_ : unit }}
        module Ours = struct {plain} end\n{}",
        read("tests/data/ocaml/against-stdlib.ml")
    );
    let scratch = Scratch::new();
    let output = Command::new("ocaml")
        .args(["-w", "-a", &scratch.write("script.ml", script)])
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat()),
        "134 checks agree\n"
    );
}

/// Each line of the file is a call and what OCaml 5.3 prints for it. `INMOST_OCAML5` names a toplevel of
/// that release, which is then asked again.
#[test]
fn the_newer_functions_agree_with_ocaml_5() {
    let text = std::fs::read_to_string(project("tests/data/ocaml/newer.txt")).unwrap();
    let (opening, lines) = text.split_once("\n\n").unwrap();
    let (mut shell, cases) = (
        Shell::with(&[&format!("ocaml {opening}")]),
        Vec::from_iter(lines.lines().map(|it| it.split_once("  ==>  ").unwrap())),
    );
    for (call, answer) in &cases {
        assert_eq!(
            crate::interpreter::as_toplevel(&shell.ok(&format!("ocaml {call}"))),
            *answer,
            "{call}"
        );
    }
    if let Some(toplevel) = std::env::var_os("INMOST_OCAML5") {
        let script = String::from_iter(cases.iter().map(|it| format!("{};;\n", it.0)));
        let (scratch, script) = (
            Scratch::new(),
            format!("Format.set_geometry ~max_indent:999 ~margin:1000;; {opening};;\n{script}"),
        );
        let input = std::fs::File::open(scratch.write("script.ml", script)).unwrap();
        let output = String::from_utf8(
            Command::new(toplevel)
                .args(["-noinit", "-noprompt"])
                .stdin(input)
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap();
        assert!(
            output.trim_end().ends_with(&Vec::from_iter(cases.iter().map(|it| it.1)).join("\n")),
            "{output}"
        );
    }
}
