//! Saved sessions: what opens, what is refused, and what a replay may do.

use std::fs;

use crate::support::{Scratch, Shell, files, resealed};

fn saved(scratch: &Scratch, commands: &[&str]) -> String {
    Shell::with(commands).ok(&format!("save {}", scratch.path("saved.ron")));
    scratch.read("saved.ron")
}

/// Each walk-through is saved from the script of the same name.
#[test]
fn the_walk_throughs_replay() {
    for script in files("sessions", "inm") {
        let session = script.with_extension("ron");
        if std::env::var_os("INMOST_BLESS").is_some() {
            let commands =
                fs::read_to_string(&script).unwrap() + &format!("save {}", session.display());
            Shell::with(&Vec::from_iter(commands.lines()));
        }
        let output = Scratch::new()
            .inmost()
            .current_dir(std::env::temp_dir())
            .arg("replay")
            .arg(&session)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

/// These files are never made again: each is what a release wrote.
#[test]
fn every_format_version_opens() {
    let mut shell = Shell::with(&["open tests/data/version-1.ron"]);
    for claim in [
        "fixpoint",
        "check",
        "equal @results, [b*]",
        "equal @first, n",
        "member \"+\"(o,a) in @pair",
    ] {
        shell.ok(&format!("assert {claim}"));
    }
    assert!(shell.text("history").contains("note Every kind of change"));
    let undone = (0..).take_while(|_| shell.send("undo")["ok"] == true).count();
    (0..undone).for_each(|_| _ = shell.ok("redo"));
    assert!(undone > 25 && shell.holds("equal @results, [b*]"));
    assert!(shell.holds("check tests/data/version-1.proof"));
    shell.ok("open tests/data/version-1-packed.ron");
    assert!(shell.holds("check") && shell.holds("equal @results, @reversed"));
}

#[test]
fn a_session_needs_neither_its_files_nor_the_engine_that_made_it() {
    let scratch = Scratch::new();
    let source = scratch.write("sum.timbuk", fs::read("examples/sum.timbuk").unwrap());
    let text = saved(&scratch, &[&format!("load {source}"), "step", "run"]);
    fs::remove_file(source).unwrap();
    let listings = |shell: &mut Shell| {
        ["set show off", "states", "transitions", "status", "why sum(zero)"]
            .map(|command| shell.ok(command))
    };
    let expected = listings(&mut Shell::with(&[&format!("open {}", scratch.path("saved.ron"))]));
    // An engine that made other choices would not get to the saved automaton by the saved steps.
    assert!(text.contains("Steps(2,Fixpoint)"));
    let mut shell = Shell::with(&[&format!(
        "open {}",
        scratch.write("other.ron", resealed(&text.replace("Steps(2,Fixpoint)", "Steps(0,Count)")))
    )]);
    listings(&mut shell).iter().zip(&expected).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
    for command in [
        "assert check",
        "undo",
        "undo",
        "assert not fixpoint",
        "redo",
        "assert fixpoint",
        &format!("save {}", scratch.path("again.ron")),
        "retract e1",
    ] {
        shell.ok(command);
    }
    assert_eq!(
        listings(&mut Shell::with(&[&format!("open {}", scratch.path("again.ron"))])),
        expected
    );
}

#[test]
fn a_damaged_or_newer_file_is_refused_and_the_session_stays() {
    let scratch = Scratch::new();
    let text = saved(&scratch, &["load examples/filter.timbuk", "run"]);
    let mut shell = Shell::with(&["load examples/delete.timbuk", "step"]);
    let before = shell.ok("status");
    for (damaged, cause) in [
        (text[..text.len() / 2].to_owned(), "damaged: at line"),
        (text.replace("f(n) -> n", "f(n) -> 0"), "checksum"),
        (text.replace("version: 1", "version: 2"), "newer"),
        (resealed(&text.replace("Pair(0)", "Pair(9)")), "origin that is missing"),
        (String::new(), "no saved inmost session"),
    ] {
        assert!(
            shell.error(&format!("open {}", scratch.write("damaged.ron", damaged))).contains(cause)
        );
        assert_eq!(shell.ok("status"), before);
    }
}

#[test]
fn a_replay_reports_the_first_difference_and_touches_no_file() {
    let scratch = Scratch::new();
    let text = saved(&scratch, &["load examples/filter.timbuk", "run", "results", "status"]);
    let output = scratch
        .inmost()
        .args([
            "replay",
            &scratch.write("edited.ron", text.replace("(Term,\"n\")", "(Term,\"0\")")),
        ])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("differs at cell 3"));
    for command in [
        format!("save {}", scratch.path("victim.ron")),
        format!("export {}", scratch.path("victim.md")),
        "load examples/sum.timbuk".into(),
    ] {
        let forged = scratch
            .write("forged.ron", resealed(&text.replace("\"status\"", &format!("{command:?}"))));
        let refusal = Shell::default().error(&format!("replay {forged}"));
        assert!(
            refusal.contains("cannot be part of a replay")
                || refusal.contains("does not hold the text"),
            "{refusal}"
        );
        Shell::with(&[&format!("open {forged}")]);
    }
    assert_eq!(fs::read_dir(scratch.0.path()).unwrap().count(), 3);
}

#[test]
fn runs_that_the_clock_or_an_interrupt_stopped_replay_to_the_same_point() {
    let scratch = Scratch::new();
    let mut shell =
        Shell::with(&["load examples/sum.timbuk", "retract all", "set size off", "set time 0.02"]);
    assert_eq!(shell.ok("run")["stop"], "time");
    shell.ok("set time off");
    let monitor = shell.session.monitor();
    let interrupter = std::thread::spawn(move || {
        while monitor.progress().is_none() {
            std::thread::yield_now();
        }
        monitor.interrupt();
    });
    assert_eq!(shell.ok("run")["stop"], "interrupted");
    interrupter.join().unwrap();
    let status = shell.ok("status");
    for command in [
        "undo",
        "redo",
        &format!("save {}", scratch.path("cut.ron")),
        &format!("replay {}", scratch.path("cut.ron")),
        &format!("open {}", scratch.path("cut.ron")),
    ] {
        shell.ok(command);
    }
    assert_eq!(shell.ok("status"), status);
}

#[test]
fn a_replay_can_go_cell_by_cell() {
    let scratch = Scratch::new();
    saved(&scratch, &["load examples/filter.timbuk", "step", "step"]);
    let mut shell =
        Shell::with(&[&format!("replay {} step", scratch.path("saved.ron")), "next", "next"]);
    assert_eq!(shell.ok("status")["step"], 1);
    assert_eq!(shell.ok("next")["same"], true);
    shell.error("next");
}

#[test]
fn a_failed_save_keeps_the_old_file() {
    let scratch = Scratch::new();
    let path = scratch.write("old.ron", "old");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let mut shell = Shell::with(&["load examples/filter.timbuk"]);
    shell.error(&format!("save {path}"));
    shell.error(&format!("save {}", scratch.path("missing/new.ron")));
    assert_eq!(
        (scratch.read("old.ron").as_str(), fs::read_dir(scratch.0.path()).unwrap().count()),
        ("old", 1)
    );
}
