//! The formats of the termination and confluence competitions: TPDB text, COPS, ARI and XTC.

use super::samples::{COPS, MSTRS, SORTED_XTC, XTC};
use super::{assert_refused, load, load_named, rules};
use crate::support::{Scratch, Shell};

#[test]
fn a_many_sorted_file_starts_from_well_sorted_terms() {
    let scratch = Scratch::new();
    for text in [COPS, MSTRS, SORTED_XTC] {
        let mut shell = load(text);
        shell.ok(&format!("export {}", scratch.path("copy.ari")));
        shell.ok(&format!("save {}", scratch.path("copy.ron")));
        let opened = Shell::with(&[&format!("open {}", scratch.path("copy.ron"))]);
        for mut shell in [shell, opened, load(scratch.read("copy.ari"))] {
            assert_eq!(rules(&mut shell), ["double(o) -> o", "double(s(x)) -> s(s(double(x)))"]);
            shell.ok("assert equal @basic, double(s*(o))");
            shell.ok("assert equal @start, @basic");
            assert_eq!(shell.verdict("decide double(yes)"), "unreachable");
            shell.ok("start double(s(o))");
            assert_eq!(shell.verdict("decide s(s(o))"), "reachable");
        }
    }
}

#[test]
fn a_symbol_from_the_prompt_fits_any_sort() {
    let mut shell = load(COPS);
    shell.ok("ops c:0 g:1");
    assert!(shell.holds("subset double(s(c)) | double(g(yes)), @basic"));
    assert!(!shell.holds("member double(s(yes)) in @basic"));
}

#[test]
fn a_signature_keeps_the_symbols_that_no_rule_uses() {
    load("(VAR x) (SIG (f 1) (a 0) (b 0)) (RULES f(a) -> a)")
        .ok("assert equal @basic, f(a) | f(b)");
    let (mut shell, said) = load_named("a.trs", "(RULES f(x) -> a) (SIG (f 1) (a 0))");
    assert!(said.contains("such as `x`, are variables"), "{said}");
    shell.ok("assert equal @basic, f(a)");
    assert_eq!(shell.verdict("decide a"), "reachable");
}

#[test]
fn an_underscore_is_a_name_once_it_is_declared() {
    assert_eq!(rules(&mut load("(VAR _) (RULES f(_) -> _)")), [r#"f("_") -> "_""#]);
    assert_eq!(rules(&mut load("(SIG (_ 0)) (RULES f(_) -> a)")), [r#"f("_") -> a"#]);
    assert_eq!(rules(&mut load("(VAR x) (RULES _(x) -> x)")), [r#""_"(x) -> x"#]);
}

#[test]
fn a_name_that_is_special_at_the_prompt_is_a_constant_in_cops() {
    for name in ["_", "X", "%", "[]", "@all", "if", "nil", "*", "s^2", "=", "q0", "empty", "a;b"] {
        let text = |term| {
            format!("(PROBLEM INFEASIBILITY) (RULES f({name}) -> b) (CONDITION f({term}) == b)")
        };
        let (mut shell, said) = load_named("a.trs", text("a"));
        assert_eq!(said.contains("`_` is a constant"), name == "_", "{said}");
        assert_eq!(shell.verdict("infeasible"), "infeasible", "{name}");
        assert_eq!(load(text(name)).verdict("infeasible"), "feasible", "{name}");
    }
    let query = "(PROBLEM INFEASIBILITY) (RULES f(a) -> b) (CONDITION f(_) == b)";
    assert_eq!(load(query).verdict("infeasible"), "infeasible");
}

#[test]
fn a_problem_whose_rules_are_elsewhere_is_refused() {
    for rules in
        ["(COPS 47)", "(cops 47) (RULES a -> b)", "", "(SYSTEM 47)", "(INCLUDE a.trs) (RULES)"]
    {
        let text = format!("(PROBLEM INFEASIBILITY) {rules} (CONDITION G(C) == A)");
        assert_refused("a.trs", &text, "elsewhere");
    }
    assert_refused("a.trs", "(COPS 47)", "elsewhere");
    assert_eq!(rules(&mut load("(COPS 47) (RULES f(a) -> b)")), ["f(a) -> b"]);
    let without_rules = "(PROBLEM INFEASIBILITY) (RULES) (CONDITION G(C) == A)";
    assert_eq!(load(without_rules).verdict("infeasible"), "infeasible");
}

#[test]
fn a_bracket_in_a_string_does_not_count_and_a_stray_quote_begins_no_string() {
    for (before, after) in [
        (r#"":-(""#, r#"":-)""#),
        (r#""a ) b""#, ""),
        ("\"one (\ntwo\"", r#""a \" ) b""#),
        (r#"a 5" disk"#, r#"a 3" disk"#),
        (r#"G\"odel"#, r#"Sch\"onfinkel"#),
        (r#""unclosed"#, r#"by "Someone""#),
        (r#""see (RULES c -> d)""#, "\""),
    ] {
        for section in ["COMMENT", "from"] {
            let text = format!("({section} {before})\n(RULES f(a) -> b)\n({section} {after})");
            assert_eq!(rules(&mut load(&text)), ["f(a) -> b"], "{text}");
        }
    }
    assert_refused("a.trs", r#"(COMMENT "a) (RULES f(a) -> b) (COMMENT b")"#, "this quote");
}

#[test]
fn a_string_system_has_unary_symbols_over_the_end_of_the_word() {
    for name in ["a.srs", "no-extension"] {
        let (mut shell, said) = load_named(name, "(RULES a b -> b a , a a -> )");
        assert!(said.contains("rewrite strings"), "{said}");
        assert_eq!(rules(&mut shell), ["a(b(x)) -> b(a(x))", "a(a(x)) -> x"]);
        shell.ok("assert equal @start, a(b*(end))");
        shell.ok("start a(b(a(end)))");
        assert_eq!(shell.verdict("decide b(end)"), "reachable");
    }
    let mut shell = load_named("A.SRS", "(RULES end x ->= 0,)").0;
    assert_eq!(rules(&mut shell), ["end(x(x')) -> 0(x')"]);
    assert!(shell.holds("member end(end') in @start"));
}

#[test]
fn the_name_of_a_file_tells_strings_from_constants() {
    let scratch = Scratch::new();
    let mut shell = load_named("a.srs", "(RULES a -> b)").0;
    shell.ok(&format!("save {}", scratch.path("a.ron")));
    shell.ok(&format!("open {}", scratch.path("a.ron")));
    assert_eq!(rules(&mut shell), ["a(x) -> b(x)"]);
    assert_eq!(rules(&mut load("(RULES a -> b c ->= d)")), ["a -> b", "c -> d"]);
    assert_eq!(rules(&mut load_named("a.srs", "(VAR y) (RULES a(y) -> y)").0), ["a(y) -> y"]);
    assert_refused("a.trs", "(RULES a b -> b a)", "expected `->`");
    assert_refused("a.srs", "(RULES a -> b  b -> c)", "expected `,`");
    assert_refused("a.srs", "(RULES -> a)", "expected a letter");
}

#[test]
fn a_section_is_skipped_only_if_it_leaves_the_meaning_alone() {
    let text = "(comment f(x) -> y)\n(VAR x)\n(from a/b.trs)\n(RULES f(x) -> a)\n(Whatever (1) 2)";
    let (scratch, mut shell) = (Scratch::new(), Shell::default());
    let loaded = shell.ok(&format!("load {}", scratch.write("a.trs", text)));
    let lines = loaded["warnings"].as_array().unwrap().iter().map(|warning| &warning["line"]);
    assert_eq!(Vec::from_iter(lines), [1, 3, 5]);
    assert_eq!(rules(&mut shell), ["f(x) -> a"]);
    for (section, cause) in [
        ("(THEORY (AC f))", "modulo a theory"),
        ("(EQUATIONS a == b)", "modulo equations"),
        ("(CONDITION-TYPE ORIENTED)", "unknown section CONDITION-TYPE"),
        ("(REPLACEMENT-MAP (f 1))", "context-sensitive"),
        ("(FUN f : a -> a)", "higher-order"),
        ("(STRATEGY LAZY)", "LAZY"),
        ("(STARTTERM AUTOMATON (a))", "AUTOMATON"),
        ("(VARS x)", "unknown section VARS"),
        ("(strategy FULL)", "unknown section strategy"),
        ("(RLUES)", "unknown section RLUES"),
        ("(COMMUTATIVE f)", "modulo a theory"),
        ("(OUTERMOST)", "a strategy"),
        ("(WEAK a -> b)", "seems to hold rules"),
    ] {
        assert_refused("a.trs", &format!("{section} (RULES f(a) -> a)"), cause);
    }
}

#[test]
fn declared_start_terms_are_the_start() {
    let (mut shell, said) = load_named("a.trs", "(RULES f(a) -> a) (STARTTERM CONSTRUCTOR-BASED)");
    assert!(said.contains("The file starts from @basic"), "{said}");
    shell.ok("assert equal @start, f(a)");
    load("(STARTTERM BASIC) (RULES f(a) -> a)").ok("assert equal @start, f(a)");
    load("(STARTTERM FULL) (RULES f(a) -> a)").ok("assert equal @start, f*(a)");
    load(XTC.replace("constructor-based", "full")).ok("assert equal @start, _");
    let mut sorted = load(format!("{COPS} (STARTTERM FULL)"));
    assert!(sorted.holds("subset yes | s(double(double(o))), @start"));
    assert!(!sorted.holds("member s(yes) in @start"));
}

#[test]
fn a_file_of_rules_is_named_as_a_system_whatever_its_start_terms() {
    let scratch = Scratch::new();
    let file = scratch.write("a.trs", "(STARTTERM FULL) (RULES f(a) -> a)");
    let saved = scratch.path("a.ron");
    let mut shell = Shell::with(&[&format!("load {file} as R"), &format!("save {saved}")]);
    shell.ok(&format!("open {saved}"));
    assert_eq!(rules(&mut shell), ["f(a) -> a"]);
}

#[test]
fn load_says_which_strategy_is_in_force() {
    let (scratch, mut shell) = (Scratch::new(), Shell::default());
    let mut load = |text| shell.text(&format!("load {}", scratch.write("file", text)));
    assert!(load(MSTRS).contains("names no strategy, so innermost is in force"));
    assert!(load(XTC).contains("sets the strategy to standard"));
    assert!(load("Ops a:0 TRS R a -> a").contains("names no strategy, so standard is in force"));
    assert!(load(SORTED_XTC).contains("sets the strategy to innermost"));
}

#[test]
fn xtc_is_read_with_its_relative_rules_and_unused_symbols() {
    let mut shell = load(XTC);
    assert_eq!(rules(&mut shell), [r#""<="(x') -> x'"#, "é -> x"]);
    shell.ok(r#"assert equal @start, é | "<="(b | x)"#);
}

#[test]
fn xtc_that_means_something_else_is_refused_by_name() {
    for (from, to, cause) in [
        ("FULL", "LAZY", "LAZY"),
        ("1</arity>", "1</arity><theory>AC</theory>", "theories"),
        ("</var></rhs>", "</var></rhs><conditions><condition/></conditions>", "has no `<lhs>`"),
        ("<rhs><var>x</var>", "<rhs><lambda/>", "higher-order"),
        ("<constructor-based/>", "<automaton/>", "<automaton>"),
        ("<status>", "<probabilistic/><status>", "<probabilistic>"),
        ("<rhs><var>x</var>", "<rhs><var>x</var><var>x</var>", "a closing tag"),
        ("<arity>1", "<arity>2", "takes 2 arguments"),
        ("</problem>", "", "never closed"),
        ("</signature>", "</rules>", "never closed"),
        ("&lt;", "&less;", "unknown entity"),
        ("problem", "html", "<html>"),
    ] {
        assert!(XTC.contains(from));
        assert_refused("a.xml", &XTC.replace(from, to), cause);
    }
    assert_refused("a.xml", &SORTED_XTC.replace("<basic>Bool</basic>", "<arrow/>"), "higher-order");
}

#[test]
fn rules_must_keep_to_their_sorts() {
    assert_refused("a.trs", &COPS.replace("-> o ", "-> yes "), "`yes` has the sort `Bool`");
    assert_refused("a.trs", &COPS.replace("(yes -> Bool)", "(yes 0)"), "`yes` has no sorts");
    assert_refused("a.trs", &COPS.replace("(yes ", "(o "), "other sorts");
    assert_refused("a.trs", &COPS.replace("-> o ", "-> g(o) "), "unknown symbol `g`");
    assert_refused("a.ari", &MSTRS.replace("(sort Bool)", ""), "unknown sort `Bool`");
    assert_refused("a.ari", &MSTRS.replace("yes Bool", "m (-> (-> Nat Nat) Nat)"), "higher-order");
}

#[test]
fn deep_xml_and_long_words_cost_no_stack() {
    let depth = 100_000;
    let (open, close) =
        ("<funapp><name>&lt;=</name><arg>".repeat(depth), "</arg></funapp>".repeat(depth));
    let deep = XTC.replace("<rhs><var>x</var>", &format!("<rhs>{open}<var>x</var>{close}"));
    for text in [deep, format!("(RULES a -> {}, b -> )", "b ".repeat(depth))] {
        assert_eq!(rules(&mut load(text)).len(), 2);
    }
}
