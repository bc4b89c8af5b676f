//! The searches for a derivation that enumerating start terms would not find.

use crate::support::{Shell, strings};

#[test]
fn narrowing_finds_an_input_behind_a_guard() {
    // One list in 4^24 passes the guard, and the number is never looked at.
    let secret = ["a", "b", "c", "d", "c", "a"].repeat(4).join(";");
    let mut shell = Shell::with(&[
        "ops cons:2 nil:0 a:0 b:0 c:0 d:0 o:0 s:1 true:0 false:0 eq:2 and:2 open:2",
        "vars X Y L M",
        "rule eq(nil,nil) -> true",
        "rule eq(cons(X,L),cons(Y,M)) -> and(eq(X,Y),eq(L,M))",
        "rule and(true,X) -> X",
        "rule and(false,X) -> false",
        &format!("rule open(X,L) -> eq(L,[{secret}])"),
        "start open(s*(o),[(a|b|c|d)*])",
        "set time 120",
    ]);
    for (one, other) in
        ["a", "b", "c", "d"].iter().flat_map(|x| ["a", "b", "c", "d"].map(|y| (*x, y)))
    {
        shell.ok(&format!("rule eq({one},{other}) -> {}", one == other));
    }
    let reply = shell.ok("decide true");
    let first = strings(&reply["derivation"])[0].to_owned();
    assert!(shell.holds(&format!("member {first} in open(o,[{secret}])")));
}

#[test]
fn lowes_attack_is_found_whichever_way_the_rules_associate() {
    let file =
        std::fs::read_to_string(crate::support::project("examples/needham-schroeder.timbuk"));
    let (file, scratch) = (file.unwrap(), crate::support::Scratch::new());
    let mirrored = file.replace("u(u(X,Y),Z) -> u(X,u(Y,Z))", "u(X,u(Y,Z)) -> u(u(X,Y),Z)");
    for (text, question) in [(&file, "u(n(bob,alice),_)"), (&mirrored, "u(_,n(bob,alice))")] {
        let load = format!("load {}", scratch.write("protocol.timbuk", text));
        let mut shell = Shell::with(&[&load, "strategy standard", "set time 120"]);
        let reply = shell.ok(&format!("decide {question}"));
        // Alice takes Bob's nonce for Eve's, and hands it to her.
        let derivation = strings(&reply["derivation"]);
        assert!(derivation.iter().any(|term| term.contains("enc(pk(eve),n(bob,alice))")));
    }
}
