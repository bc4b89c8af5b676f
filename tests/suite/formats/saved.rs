//! A session keeps the reading that its files had when it was saved.

use crate::support::{Scratch, Shell, strings};

/// Release 0.1 wrote this session, from files that it misread. It is never made again.
const MISREAD: &str = "tests/data/version-1-misread.ron";

#[test]
fn a_session_of_misread_files_opens_as_it_was_saved() {
    let scratch = Scratch::new();
    let again = scratch.path("again.ron");
    Shell::with(&[&format!("open {MISREAD}"), &format!("save {again}")]);
    for path in [MISREAD, &again] {
        let mut shell = Shell::default();
        let said = shell.text(&format!("open {path}"));
        assert!(said.contains("misread double.trs") && !said.contains("ranges"), "{said}");
        for claim in [
            "fixpoint",
            "check",
            "equal @reached, double(s(o))",
            "empty @numbers",
            "equal @clashes, f(x)",
            "empty @ranges.q1500",
            "empty @constant & s(o)",
        ] {
            shell.ok(&format!("assert {claim}"));
        }
        assert_eq!(strings(&shell.ok("show words")["rules"]), ["a -> b", "c -> d"]);
        let undone = (0..).take_while(|_| shell.send("undo")["ok"] == true).count();
        (0..undone).for_each(|_| _ = shell.ok("redo"));
        assert!(undone > 7 && shell.holds("equal @reached, double(s(o))"));
    }
}

/// The second release wrote this session. It is never made again.
const SECOND_EDITION: &str = "tests/data/version-1-second-edition.ron";

#[test]
fn a_session_of_the_second_edition_opens_and_replays_with_its_own_reading() {
    let scratch = Scratch::new();
    let again = scratch.path("again.ron");
    Shell::with(&[&format!("open {SECOND_EDITION}"), &format!("save {again}")]);
    for path in [SECOND_EDITION, &again] {
        let mut shell = Shell::with(&[&format!("replay {path}")]);
        let said = shell.text(&format!("open {path}"));
        for file in ["elsewhere.trs", "underscore.trs", "string.trs", "percent.timbuk"] {
            assert!(said.contains(&format!("misread {file}")), "{said}");
        }
        assert_eq!(strings(&shell.ok("rules")["rules"]), ["a -> b"]);
        assert!(shell.holds("check") && shell.holds("equal @reached, a | b"));
    }
}
