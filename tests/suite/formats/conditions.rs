//! Conditional rules, extra variables and queries: read, written, and read back.

use fastrand::Rng;
use inmost::session::{Candidates, Tag};

use super::samples::{JOIN_ARI, JOIN_COPS, JOIN_TIMBUK, JOIN_XTC};
use super::{assert_refused, load, load_named, rules};
use crate::support::{Scratch, Shell, seeds};

const JOIN_RULES: [&str; 2] = ["f(x) -> y if g(x) <-> y, y <-> a", "g(a) -> a"];

/// The rules and the query of a file.
fn read(text: &str) -> (Vec<String>, Option<String>) {
    let (scratch, mut shell) = (Scratch::new(), Shell::default());
    let loaded = shell.ok(&format!("load {}", scratch.write("file", text)));
    (rules(&mut shell), loaded["query"].as_str().map(String::from))
}

/// The exported text, and what `export` said.
fn export(shell: &mut Shell, name: &str) -> (String, String) {
    let scratch = Scratch::new();
    let said = shell.text(&format!("export {}", scratch.path(name)));
    (scratch.read(name), said)
}

#[test]
fn every_format_gives_the_same_conditions() {
    for text in [JOIN_ARI, JOIN_COPS, JOIN_XTC, JOIN_TIMBUK] {
        assert_eq!(read(text).0, JOIN_RULES, "{text}");
    }
    for (kind, sign) in [("oriented", "->"), ("join", "<->"), ("semi-equational", "=")] {
        let expected = JOIN_RULES.map(|rule| rule.replace("<->", sign));
        let query = Some(format!("f(z) {sign} z"));
        for text in
            [JOIN_ARI.replace("join", kind), JOIN_COPS.replace("JOIN", &kind.to_uppercase())]
        {
            assert_eq!(read(&text), (expected.to_vec(), query.clone()), "{text}");
        }
        assert_eq!(read(&JOIN_XTC.replace("JOIN", &kind.to_uppercase())).0, expected);
    }
}

#[test]
fn signs_need_no_blanks_and_may_be_names() {
    for (text, expected) in [
        (
            "(VAR x) (RULES f(x)->x|x->a,g(x)-><-x a->b)",
            &["f(x) -> x if x -> a, g(x) <-> x", "a -> b"][..],
        ),
        (
            "(CONDITIONTYPE JOIN) (RULES a -> b | a==b,==(a,b)==a a==b -> a)",
            &[r#"a -> b if a <-> b, "=="(a,b) <-> a"#, r#""a==b" -> a"#],
        ),
        (
            "(CONDITIONTYPE JOIN) (SIG (f 1)) (RULES f(x) -> y | f(y) == x)",
            &["f(x) -> y if f(y) <-> x"],
        ),
        (
            r"Ops a:0 /\:1 TRS R a->a if a<->a/\a<->/\(a) /\(a) -> a",
            &[r#"a -> a if a <-> a, a <-> "/\\"(a)"#, r#""/\\"(a) -> a"#],
        ),
        (
            "Ops if:1 a:0 TRS R a -> a if(a) -> a if if(a) <-> a if (a) -> a",
            &["a -> a", "if(a) -> a if if(a) <-> a", "if(a) -> a"],
        ),
        ("Ops if:0 a:0 TRS R a -> if if -> a if if <-> if", &["a -> if", "if -> a if if <-> if"]),
    ] {
        assert_eq!(read(text).0, expected);
    }
    for rule in
        ["if(true,X,Y) -> X", "f(X) -> if", "if -> if if if -> if", "f(X) -> X if if(X) = X"]
    {
        assert_eq!(rules(&mut Shell::with(&[&format!("rule {rule}")])), [rule]);
    }
}

#[test]
fn the_variables_of_a_query_are_its_own() {
    let text = "(PROBLEM INFEASIBILITY) (VAR x) (RULES f(x) -> c) (VAR c x) (CONDITION f(c) == x)";
    assert_eq!(read(text).1.unwrap(), "f(c') -> x");
    load(text).ok("assert member c in @normal");
    assert_refused("a.trs", &text.replace("(VAR x)", ""), "the rules use it too");
}

#[test]
fn a_condition_of_unknown_kind_is_refused() {
    for (text, from, to, cause) in [
        (JOIN_COPS, "(CONDITIONTYPE JOIN)", "", "what `==` means"),
        (JOIN_COPS, "JOIN", "NORMAL", "no known kind"),
        (JOIN_COPS, "y == a", "y -> a", "another kind"),
        (JOIN_COPS, "(VAR z)", "(CONDITIONTYPE ORIENTED)", "another kind"),
        (JOIN_COPS, "(PROBLEM INFEASIBILITY)", "", "no problem"),
        (JOIN_COPS, "INFEASIBILITY", "COMMUTATION", "COMMUTATION"),
        (JOIN_COPS, "(VAR z)", "(CONDITION a == a)", "second query"),
        (JOIN_ARI, " join", "", "no known kind"),
        (JOIN_ARI, "CTRS join", "TRS", "expected `)`"),
        (JOIN_ARI, "(= y a)", "(== y a)", "expected `=`"),
        (JOIN_XTC, "JOIN", "OTHER", "no known kind"),
        (JOIN_XTC, "<conditiontype>JOIN</conditiontype>", "", "what kind"),
        (JOIN_TIMBUK, "y <-> a", "y a", "the sign of a condition"),
        ("(SIG (f N -> N)) (RULES f(x) -> x)", "-> x", "-> y", "a file with sorts"),
    ] {
        assert!(text.contains(from));
        assert_refused("file", &text.replace(from, to), cause);
    }
}

#[test]
fn a_rule_has_at_most_a_thousand_conditions() {
    let rule = |count| format!("rule a -> b if {}", vec!["a -> b"; count].join(", "));
    assert!(Shell::with(&[&rule(1000)]).error(&rule(1001)).contains("more than 1000 conditions"));
    let file = JOIN_ARI.replace("(= y a)", &"(= y a)".repeat(1000));
    assert_refused("a.ari", &file, "more than 1000 conditions");
}

fn random_term(rng: &mut Rng, depth: usize) -> String {
    match rng.usize(..if depth == 0 { 6 } else { 9 }) {
        leaf @ 0..6 => ["X", "Y", "Z", "a", "if", "\"/\\\\\""][leaf].into(),
        6 => format!("f({})", random_term(rng, depth - 1)),
        _ => format!("\"=\"({},{})", random_term(rng, depth - 1), random_term(rng, depth - 1)),
    }
}

fn random_rule(rng: &mut Rng, signs: &[&str]) -> String {
    let mut rule = format!("f({}) -> {}", random_term(rng, 1), random_term(rng, 2));
    for lead in [" if", ",", ","].into_iter().take(rng.usize(..4)) {
        let sign = signs[rng.usize(..signs.len())];
        rule += &format!("{lead} {} {sign} {}", random_term(rng, 1), random_term(rng, 1));
    }
    rule
}

#[test]
fn random_rules_come_back_from_every_file() {
    const SIGNS: [&str; 3] = ["->", "<->", "="];
    for seed in seeds(60) {
        let (rng, scratch) = (&mut Rng::with_seed(seed), Scratch::new());
        let signs = SIGNS.get(rng.usize(..4)).map_or(&SIGNS[..], std::slice::from_ref);
        let mut typed = [(); 3].map(|()| random_rule(rng, signs));
        let mut shell = Shell::default();
        typed.iter().for_each(|rule| _ = shell.ok(&format!("rule {rule}")));
        typed[1] = random_rule(rng, signs);
        shell.ok(&format!("replace 2 {}", typed[1]));
        shell.ok("set sugar off");
        assert_eq!(rules(&mut shell), typed);
        let ways =
            [("save", "ron", "open"), ("export", "inm", "source"), ("export", "timbuk", "load")];
        let ari = (signs.len() == 1).then_some(("export", "ari", "load"));
        for (write, extension, read) in ways.into_iter().chain(ari) {
            let path = scratch.path(&format!("copy.{extension}"));
            shell.ok(&format!("{write} {path}"));
            assert_eq!(rules(&mut Shell::with(&[&format!("{read} {path}")])), typed, "{extension}");
        }
    }
}

#[test]
fn an_export_keeps_a_condition_or_says_why_not() {
    let mut shell = load(JOIN_COPS);
    assert_eq!(read(&export(&mut shell, "a.ari").0), read(JOIN_COPS));
    let said = export(&mut shell, "a.timbuk").1;
    assert!(said.contains("no place for the query") && !said.contains("Timbuk 3"), "{said}");

    shell.ok("rule g(x) -> a if x -> a");
    let (rules, query) = read(&export(&mut shell, "a.ari").0);
    assert_eq!(rules[0], "f(x) -> y if g(x) -> z6, y -> z6, y -> z7, a -> z7");
    assert_eq!(query.unwrap(), "f(z) -> z8, z -> z8");
    assert!(export(&mut shell, "a.timbuk").1.contains("Timbuk 3 has only"));

    shell.ok("rule g(x) -> a if x = a");
    let scratch = Scratch::new();
    assert!(shell.error(&format!("export {}", scratch.path("a.ari"))).contains("one kind"));
    assert!(
        shell.error(&format!("export {} for timbuk2", scratch.path("a.txt"))).contains("rule 1")
    );

    let tex = export(&mut Shell::with(&["rule if -> if if if <-> a, a -> a"]), "a.tex").0;
    let rule = r"\sym{if}\to \sym{if}\quad\text{if }\allowbreak \sym{if}\downarrow \sym{a},\sym{a}\to \sym{a}";
    assert!(tex.contains(rule), "{tex}");
}

#[test]
fn a_name_in_a_condition_or_a_query_is_in_use() {
    let (mut shell, said) = load_named("a.ari", JOIN_ARI);
    assert!(said.contains("nothing binds `y`") && said.contains("is conditional"), "{said}");
    assert!(shell.error("drop z").contains("the file's query"));
    assert!(!shell.text("rule g(x) -> y if h(x) -> y").contains("nothing binds"));
    assert!(shell.error("drop h").contains("rule 3"));
    assert!(shell.text("drop rule 3").contains("nothing uses"));
    assert!(shell.error(r"terms _ \ @normal").contains("a rule that is conditional"));
}

#[test]
fn an_edited_rule_may_go_on_in_the_next_line() {
    let mut shell = Shell::with(&["rule a -> b", "rule b -> c"]);
    shell.ok(r#"edit from ("a -> b" "  if b -> c" "b -> c" "if(a) -> a")"#);
    assert_eq!(rules(&mut shell), ["a -> b if b -> c", "b -> c", "if(a) -> a"]);
}

#[test]
fn the_editor_knows_the_keyword_from_the_symbol() {
    let words = Shell::with(&["ops if:0 it:0"]).session.vocabulary();
    let pieces = words.highlight("rule if -> if if if -> it").into_iter();
    let tags = Vec::from_iter(pieces.filter(|&(_, piece)| piece == "if").map(|(tag, _)| tag));
    assert_eq!(tags, [Tag::Term, Tag::Term, Tag::Heading, Tag::Term]);
    assert_eq!(words.complete("rule it -> it i"), Candidates::Words(14, vec!["if".into()]));
}
