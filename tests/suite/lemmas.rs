//! Proofs by lemmas and arithmetic, and the user's own lemmas.

use fastrand::Rng;

use crate::support::toplevel::{Toplevel, has_ocaml};
use crate::support::{Scratch, Shell, seeds, strings};

fn loaded(file: &str) -> Shell {
    Shell::with(&[&format!("load examples/{file}.ml"), "set time 300"])
}

#[track_caller]
fn assert_proved(file: &str, claims: &[&str]) {
    for claim in claims {
        let reply = loaded(file).ok(&format!("lemma {claim}"));
        let text = reply["text"].as_str().unwrap();
        assert!(
            reply["verdict"] == "proved" && !text.contains("Binary") && !text.contains("X1"),
            "{text}"
        );
    }
}

#[test]
fn sorts_sort_all_integers_and_keep_the_length() {
    assert_proved(
        "sorting",
        &[
            "not (x <= y && y <= z) || x <= z",
            "sorted (insertion_sort l)",
            "length (insertion_sort l) = length l",
            "sorted (merge_sort l)",
            "List.length (merge_sort l) = List.length l",
        ],
    );
}

#[test]
fn functions_equal_their_versions_with_an_accumulator() {
    assert_proved(
        "sorting",
        &[
            "rev l = rev_onto l []",
            "length l = length_from 0 l",
            "sum l = sum_from 0 l",
            "List.length (a @ b) = List.length a + List.length b",
        ],
    );
    let reply = loaded("sorting").ok("lemma rev (rev l) = l");
    assert_eq!(strings(&reply["lemmas"]), ["rev (a @ [x]) = x :: rev a", "rev (rev a) = a"]);
}

#[test]
fn claims_about_arithmetic_are_proved_or_refuted() {
    assert_proved("arithmetic", &["n > 101 || mccarthy n = 91", "eval x (simplify e) = eval x e"]);
    let reply = loaded("arithmetic").ok("lemma n > 102 || mccarthy n = 91");
    assert_eq!(reply["counterexample"], "let n = 102 in n > 102 || mccarthy n = 91");
}

#[test]
fn insertion_keeps_what_each_tree_must() {
    assert_proved(
        "balanced",
        &[
            "Search.(not (ordered t) || ordered (insert x t))",
            "Search.(mem x (insert x t))",
            "Avl.(not (balanced t) || balanced (insert x t))",
            "Red_black.(not (even t) || even (insert x t))",
        ],
    );
}

#[test]
fn lemmas_speak_of_the_sets_of_the_start_and_of_completion() {
    for (start, set) in [
        ("let l = [0*; 1*] in insertion_sort l = l", "in [0*; 1*]"),
        ("let l = [true*] in rev l = l", "in [true*]"),
        ("let l = List.filter Fun.id _ in rev l = l", ""),
    ] {
        let mut shell = loaded("sorting");
        shell.ok(&format!("start {start}"));
        let reply = shell.ok("decide false");
        assert!(
            reply["verdict"] == "unreachable" && reply["text"].as_str().unwrap().contains(set),
            "{reply}"
        );
    }
    let mut shell = loaded("sorting");
    shell.ok("start let l = [0*; 1*] in rev l = l");
    assert_eq!(shell.verdict("decide false"), "reachable");
}

#[test]
fn an_unknown_says_how_far_it_is_sure_and_where_it_stuck() {
    let mut shell = loaded("sorting");
    shell.ok("ocaml let rec power n = function [] -> 1 | _ :: rest -> n * power n rest");
    shell.ok("start let l = _ in power 4 l = power 2 l * power 2 l");
    // The clock decides only how soon the searches give up, so it is raised until they have come far enough.
    let replies = [2, 8, 32, 128].into_iter().map(|seconds| {
        shell.ok(&format!("set time {seconds}"));
        shell.ok("decide false")
    });
    let reply = { replies }.find(|it| it["sure"].is_string() && it["stuck"].is_string()).unwrap();
    assert_eq!(reply["verdict"], "unknown");
    assert!(reply["sure"].as_str().unwrap().starts_with("no list of up to "), "{reply}");
    assert!(reply["stuck"].as_str().unwrap().contains("power"), "{reply}");
}

const LISTS: [&str; 6] = [
    "rule app([],Y) -> Y",
    "rule app(cons(X,L),Y) -> cons(X,app(L,Y))",
    "rule rev([]) -> []",
    "rule rev(cons(X,L)) -> app(rev(L),[X])",
    "start rev([(a|b)*])",
    "set time 300",
];

#[test]
fn a_lemma_about_terms_is_proved_or_gets_a_counterexample() {
    let mut shell = Shell::with(&LISTS);
    assert_eq!(shell.verdict("lemma rev(app(K,L)) = app(rev(L),rev(K))"), "proved");
    assert_eq!(shell.verdict("lemma app(K,L) <> [] if K <> []"), "proved");
    assert_eq!(shell.verdict("lemma K = [] if app(K,L) = []"), "proved");
    let reply = shell.ok("lemma rev(L) = L");
    assert!(
        ["L = [a;b]", "L = [b;a]"].contains(&reply["counterexample"].as_str().unwrap()),
        "{reply}"
    );
    assert_eq!(shell.verdict("lemma app(K,L) = K if K <> L"), "refuted");
    assert_eq!(shell.ok("lemmas")["count"], 3);
    assert!(shell.error("lemma rev(L)").contains("`s = t`"));
    shell.ok("rule rev([a]) -> [b]");
    assert_eq!(strings(&shell.ok("lemmas")["stale"]).len(), 3);
    assert!(shell.error("lemma rev(rev(L)) = L").contains("two rules of `rev` overlap"));
}

#[test]
fn two_calls_that_may_differ_are_not_taken_for_one() {
    let mut shell = Shell::with(&[
        "rule coin -> a",
        "rule coin -> b",
        "rule w(X) -> coin",
        "rule p(a,Y) -> Y",
        "rule p(b,Y) -> a",
        "start w(a)",
    ]);
    for claim in ["w(a) = w(a)", "p(w(X),w(X)) = a", "w(X) = a if w(X) = a"] {
        assert!(shell.error(&format!("lemma {claim}")).contains("the same call of `w`"), "{claim}");
    }
    let mut shell = Shell::with(&["ocaml let toss () = Random.bool ()", "set time 2"]);
    assert_ne!(shell.send("lemma toss () = toss ()")["verdict"], "proved");
}

#[test]
fn equality_has_lemmas_and_a_counterexample_may_be_large() {
    let rules = [
        "eq(o,o) -> true",
        "eq(o,s(X)) -> false",
        "eq(s(X),o) -> false",
        "eq(s(X),s(Y)) -> eq(X,Y)",
    ];
    let mut shell = Shell::with(&["set time 300"]);
    rules.iter().for_each(|it| _ = shell.ok(&format!("rule {it}")));
    shell.ok("start eq(s*(o),s*(o))");
    assert_eq!(shell.ok("lemma eq(X,s^20(o)) = false")["counterexample"], "X = s^20(o)");
    for claim in ["eq(X,X) = true", "eq(X,Y) = eq(Y,X)", "X = Y if eq(X,Y) = true"] {
        assert_eq!(shell.verdict(&format!("lemma {claim}")), "proved", "{claim}");
    }
    assert_eq!(shell.verdict("lemma eq(X,Y) = true"), "refuted");
}

#[test]
fn a_lemma_is_never_assumed() {
    let mut shell =
        Shell::with(&["rule f(a) -> a", "rule f(s(X)) -> f(X)", "start f(s*(a))", "set time 300"]);
    assert_eq!(shell.verdict("lemma f(X) = a"), "proved");
    shell.ok("replace 1 f(a) -> s(a)");
    assert_eq!(shell.verdict("decide s(a)"), "reachable");
}

#[test]
fn two_calls_with_a_choice_in_them_may_differ() {
    let rules = [
        "coin -> a",
        "coin -> b",
        "toss(X) -> coin",
        "same(a,a) -> yes",
        "same(b,b) -> yes",
        "same(a,b) -> no",
        "same(b,a) -> no",
        "first(o) -> second(toss(o))",
        "first(s(N)) -> first(N)",
        "second(X) -> same(X,toss(o))",
    ];
    let mut shell = Shell::with(&["set time 300"]);
    rules.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
    shell.ok("start first(s*(o))");
    shell.ok("set time 2");
    assert_ne!(shell.verdict("lemma first(N) = yes"), "proved");
    assert_ne!(shell.verdict("lemma toss(X) = toss(Y)"), "proved");
}

#[test]
fn a_lemma_is_a_cell() {
    let ocaml = ["load examples/sorting.ml", "set time 300", "start sorted (insertion_sort _)"];
    for (setup, lemma, question) in [
        (&LISTS[..], "rev(rev(L)) = L", "a"),
        (&ocaml[..], "not (sorted l) || sorted (insert x l)", "false"),
    ] {
        let (scratch, mut shell) = (Scratch::new(), Shell::with(setup));
        shell.ok(&format!("lemma {lemma}  % a note"));
        assert_eq!(shell.verdict(&format!("decide {question}")), "unreachable");
        for file in ["s.ron", "s.inm", "p.proof"] {
            shell.ok(&format!(
                "{} {}",
                if file == "s.ron" { "save" } else { "export" },
                scratch.path(file)
            ));
        }
        assert!(Shell::default().holds(&format!("check {}", scratch.path("p.proof"))));
        Shell::with(&[&format!("replay {}", scratch.path("s.ron"))]);
        for again in
            [format!("source {}", scratch.path("s.inm")), format!("open {}", scratch.path("s.ron"))]
        {
            let mut again = Shell::with(&[&again]);
            assert_eq!(strings(&again.ok("lemmas")["lemmas"]), [lemma]);
            again.ok(&format!("assert unreachable {question}"));
            again.ok("undo 2");
            assert_eq!(again.ok("lemmas")["count"], 0);
        }
    }
}

/// An expression of integers over some variables, which may call `call`.
fn integer(rng: &mut Rng, variables: &[&str], call: &str, depth: usize) -> String {
    let mut part = |rng: &mut Rng| integer(rng, variables, call, depth.saturating_sub(1));
    match rng.usize(..if depth == 0 { 4 } else { 13 }) {
        0 => format!("({})", rng.i32(-1..3)),
        1 | 2 => rng.choice(variables).unwrap().to_string(),
        3..6 => call.into(),
        6 | 7 => format!("({} + {})", part(rng), part(rng)),
        8 => format!("({} - {})", part(rng), part(rng)),
        9 => format!("({} {} {})", part(rng), ["*", "/", "mod"][rng.usize(..3)], rng.usize(1..4)),
        10 => format!("(if {} then {} else raise Exit)", test(rng, &mut part), part(rng)),
        11 => format!("(try {} with Exit -> {})", part(rng), part(rng)),
        _ => format!("(if {} then {} else {})", test(rng, &mut part), part(rng), part(rng)),
    }
}

fn test(rng: &mut Rng, part: &mut impl FnMut(&mut Rng) -> String) -> String {
    format!("{} {} {}", part(rng), ["=", "<=", "<", "<>", ">="][rng.usize(..5)], part(rng))
}

/// Three functions, whose recursion may not end, and a claim about them. Each call begins with `tick`.
fn program(rng: &mut Rng, tick: &str) -> (String, String) {
    let next = ["rest", "rest", "rest", "(x :: rest)", "(g rest)"][rng.usize(..5)];
    let step = ["(n - 1)", "(n - 1)", "(n - 2)", "n", "(n + 1)"][rng.usize(..5)];
    let (kept, other) =
        (["x :: g rest", "g rest @ [x]", "abs x :: g rest"], ["g rest", "x :: x :: g rest", "[]"]);
    let keeps = test(rng, &mut |rng| integer(rng, &["x"], "x", 0));
    let (kept, other) = (kept[rng.usize(..3)], other[rng.usize(..3)]);
    let (end, each) =
        (integer(rng, &["a"], "a", 1), integer(rng, &["a", "x"], &format!("(f {next} a)"), 2));
    let (base, count) =
        (integer(rng, &["n"], "0", 1), integer(rng, &["n"], &format!("(h {step})"), 2));
    let source = format!(
        "let rec g l = {tick}match l with [] -> [] | x :: rest -> if {keeps} then {kept} else {other}\n\
         let rec f (l : int list) a = {tick}match l with [] -> {end} | x :: rest -> {each}\n\
         let rec h n = {tick}if n <= 0 then {base} else {count}\n"
    );
    let sides = [
        "f l n",
        "f (g l) n",
        "f l 0 + n",
        "h n",
        "h (n + 1)",
        "List.length l",
        "List.length (g l)",
        "n",
        "0",
    ];
    let mut side = |rng: &mut Rng| rng.choice(sides).unwrap().to_owned();
    let claim = match rng.usize(..4) {
        0 => format!("{} || {}", test(rng, &mut side), test(rng, &mut side)),
        1 => format!("try {} with Exit -> true", test(rng, &mut side)),
        2 => format!("n < 0 || {}", test(rng, &mut side)),
        _ => test(rng, &mut side),
    };
    (source, claim)
}

/// A call that uses up its fuel is taken never to return. `holds` tries all the small inputs.
const ORACLE: &str = "
let fuel = ref 0
let tick () = decr fuel; if !fuel < 0 then raise Stack_overflow
let rec lists n = if n = 0 then [[]] else [] :: List.concat_map (fun l -> List.init 5 (fun x -> x - 2 :: l)) (lists (n - 1))
let is_true claim = fuel := 300; try claim () with Stack_overflow -> true | _ -> false
let holds claim = List.for_all (fun l -> List.for_all (fun n -> is_true (fun () -> claim l n)) (List.init 13 (fun n -> n - 4))) (lists 3)
";

#[test]
fn no_false_claim_about_a_random_program_is_proved() {
    let (scratch, mut toplevel, mut cases) = (Scratch::new(), Toplevel::default(), Vec::new());
    toplevel.load(&scratch.write("oracle.ml", ORACLE));
    for seed in seeds(120) {
        let [(source, claim), (fuelled, _)] =
            ["", "tick (); "].map(|it| program(&mut Rng::with_seed(seed), it));
        let mut shell =
            Shell::with(&[&format!("load {}", scratch.write("p.ml", &source)), "set time 0.5"]);
        let reply = shell.ok(&format!("lemma {claim}"));
        toplevel.load(&scratch.write(&format!("p{seed}.ml"), fuelled));
        match reply["counterexample"].as_str() {
            Some(call) => {
                toplevel.ask(&format!("fuel := max_int; try not ({call}) with Exit -> true"))
            }
            None if reply["verdict"] == "proved" => {
                toplevel.ask(&format!("holds (fun l n -> {claim})"))
            }
            None => continue,
        }
        cases.push((source, reply));
    }
    assert!(cases.iter().any(|it| it.1["verdict"] == "proved"));
    if has_ocaml() {
        for (answer, (source, reply)) in toplevel.answers().into_iter().zip(cases) {
            assert_eq!(answer, "- : bool = true", "{source}{}", reply["text"].as_str().unwrap());
        }
    }
}
