//! Names made of signs in Timbuk's format, as Timbuk 2 has them.

use super::{assert_refused, load, rules};
use crate::support::{Scratch, Shell};

#[test]
fn a_declared_run_of_signs_is_a_name() {
    for name in ["%", "<=", "::", "==", "=>", ":=", "||", "%%", "<%", "+"] {
        for arity in [" :2", ":2", " : 2"] {
            let mut shell = load(format!(
                "Ops {name}{arity} a:0 b :0 %% a comment\nVars x y\nTRS R\n{name}(x,y) -> b\n\
                 a->{name} (b,b) % :2 is a comment here\nAutomaton A States q Final States q\n\
                 Transitions {name}(q,q) -> q a -> q\nEquations E Rules {name}(x,y) = {name}(y,x)"
            ));
            let expected = [format!("\"{name}\"(x,y) -> b"), format!("a -> \"{name}\"(b,b)")];
            assert_eq!(rules(&mut shell), expected);
            assert!(shell.holds(&format!("member \"{name}\"(a,a) in @start")));
        }
    }
    assert_eq!(rules(&mut load("Ops <=> :0 a:0 TRS R <=>->a")), ["\"<=>\" -> a"]);
    assert_refused("a.timbuk", "Ops % :0\na:0", "begins a comment");
}

#[test]
fn a_comment_that_reads_as_a_rule_gets_a_warning_with_its_line() {
    let text =
        "Ops\nVars x y\nTRS R\n%(x,y) -> b\na -> b\n%f(x) -> b\n% (old) f(x) -> b\n% (x,f(y)) -> a";
    let scratch = Scratch::new();
    let loaded = Shell::default().ok(&format!("load {}", scratch.write("a.timbuk", text)));
    let lines = loaded["warnings"].as_array().unwrap().iter().map(|warning| &warning["line"]);
    assert_eq!(Vec::from_iter(lines), [4, 8]);
}
