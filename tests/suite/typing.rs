//! Typing a problem, changing it, and reading it back with sugar.

use std::sync::{Arc, Mutex};

use inmost::session::Candidates;

use crate::support::{Scratch, Shell, seeds, strings};

const ADD: [&str; 3] =
    ["rule add(o,Y) -> Y", "rule add(s(X),Y) -> s(add(X,Y))", "start add(s*(o),o)"];

fn rules(shell: &mut Shell) -> Vec<String> {
    strings(&shell.ok("rules")["rules"]).into_iter().map(String::from).collect()
}

/// Checks that the saved file and the exported script give the same rules and names, in sessions
/// that have no editor.
fn assert_kept(shell: &mut Shell) {
    let scratch = Scratch::new();
    let (saved, script) = (scratch.path("work.ron"), scratch.path("work.inm"));
    let problem = |shell: &mut Shell| ["rules", "ops", "vars"].map(|list| shell.text(list));
    let expected = problem(shell);
    shell.ok(&format!("save {saved}"));
    shell.ok(&format!("export {script}"));
    Shell::default().ok(&format!("replay {saved}"));
    for command in [format!("open {saved}"), format!("source {script}")] {
        assert_eq!(problem(&mut Shell::with(&[&command])), expected, "{command}");
    }
}

/// Gives the session an editor that makes these replacements, one on each call. Returns the texts
/// that it was given.
fn with_editor(shell: &mut Shell, edits: &'static [(&str, &str)]) -> Arc<Mutex<Vec<String>>> {
    let seen = Arc::new(Mutex::new(Vec::<String>::new()));
    let texts = Arc::clone(&seen);
    shell.session.edit_with(move |text| {
        let mut texts = texts.lock().unwrap();
        let (old, new) = edits[texts.len()];
        texts.push(text.into());
        Ok(text.replace(old, new))
    });
    seen
}

#[test]
fn rules_starts_and_equations_declare_what_is_new() {
    let mut shell = Shell::default();
    let mut declared = |command| strings(&shell.ok(command)["declared"]).join(" ");
    assert_eq!(declared("rule len([X]) -> s^2(o)"), "X nil:0 cons:2 len:1 o:0 s:1");
    assert_eq!(declared("rule Pair(X,Ys) -> Ys"), "Ys Pair:2");
    assert_eq!(declared("start len([(a|B)*]) | p+(_)"), "a:0 B:0 p:1");
    assert_eq!(declared("equation g(Z) = Z"), "Z g:1");
    assert_eq!(strings(&shell.ok("vars")["variables"]), ["X", "Ys", "Z"]);
    assert_kept(&mut shell);
    shell.ok("undo");
    assert!(!strings(&shell.ok("ops")["symbols"]).contains(&"g:1"));
}

#[test]
fn a_question_or_a_failure_declares_nothing() {
    let mut shell = Shell::with(&ADD);
    let before = (shell.text("ops"), shell.text("vars"));
    for command in ["reach f(o)", "eval f(o)", "rewrite f(o)", "member b in _", "let L = f(o)"] {
        assert!(shell.error(command).contains("unknown symbol"), "{command}");
    }
    for command in
        ["rule f(Z) -> W if", "rule f(Z) -> f(Z,Z)", "start f(b) | @no", "equation f(Z) ="]
    {
        shell.error(command);
    }
    assert_eq!((shell.text("ops"), shell.text("vars")), before);
}

#[test]
fn a_name_a_letter_away_is_warned_of() {
    let mut shell = Shell::with(&["rule append(nil,Ys) -> Ys"]);
    let text = shell.text("rule append(cons(X,Xs),Ys) -> cons(X,apend(Xs,Ys))");
    assert!(text.contains("`apend` is a letter away from `append`"), "{text}");
    assert_eq!(text.matches("a letter away").count(), 1);
    assert!(shell.text("rule rev(Nil) -> nil").contains("variable `Nil` is a letter away"));
}

#[test]
fn start_leaves_states_and_languages_their_names() {
    let mut shell = Shell::with(&["load examples/delete.timbuk"]);
    assert!(shell.error("start Calls").contains("@Calls"));
    assert!(shell.ok("start delete(b,qlist)")["declared"].is_null());
    assert!(shell.holds("member delete(b,[a;b]) in @start"));
}

#[test]
fn rules_are_replaced_and_dropped_and_that_can_be_undone() {
    let mut shell = Shell::with(&["rule add(o,Y) -> o", ADD[1], ADD[2], "run"]);
    assert_eq!(shell.verdict("decide add(s(o),o)"), "reachable");
    assert!(shell.text("replace 1 add(o,Y) -> s(Y)").contains("back at step 0"));
    shell.ok("run");
    assert!(shell.holds("equal @results, s+(o)"));
    shell.ok("drop rule 1");
    assert_eq!(rules(&mut shell), ["add(s(X),Y) -> s(add(X,Y))"]);
    assert_kept(&mut shell);
    shell.ok("undo");
    assert_eq!(rules(&mut shell)[0], "add(o,Y) -> s(Y)");
    for command in ["drop rule 0", "drop rule 3", "replace 3 o -> o"] {
        assert!(shell.error(command).contains("no such rule"));
    }
}

#[test]
fn a_symbol_of_the_replaced_rule_alone_may_change_its_arity() {
    let mut shell = Shell::with(&["rule f(X) -> g(X)", "rule h(X) -> f(X)"]);
    assert_eq!(strings(&shell.ok("replace 1 f(X) -> g(X,X)")["declared"]), ["g:2"]);
    assert!(shell.error("replace 1 f(X,X) -> X").contains("takes 1 argument"));
    assert!(shell.text("replace 1 f(X) -> X").contains("nothing uses the symbol g:2"));
    assert_kept(&mut shell);
}

#[test]
fn only_an_unused_name_is_dropped() {
    let mut shell = Shell::with(&ADD);
    for command in ["ops a:0 b:0 c:0 d:0", "vars Z W", "let L = a", "equation b = W", "start c"] {
        shell.ok(command);
    }
    for (name, user) in [("X", "rule 2"), ("a", "`L`"), ("W", "e1"), ("c", "start terms")] {
        assert!(shell.error(&format!("drop {name}")).contains(user));
    }
    for command in ["drop d", "drop Z", "use R"] {
        shell.ok(command);
    }
    assert!(shell.holds("equal _, a | b | c | o | s(_) | add(_,_)"));
    shell.ok("ops d:2 Z:0");
    assert_kept(&mut shell);
}

#[test]
fn edit_keeps_a_text_with_an_error_and_replays_without_an_editor() {
    let mut shell = Shell::with(&ADD);
    assert!(shell.error("edit").contains("no editor"));
    let seen = with_editor(&mut shell, &[("-> Y", "-> twice(add)"), ("(add)", "(Y)"), ("%", "%")]);
    let before = rules(&mut shell);
    assert!(shell.error("edit").contains("(edited rules):3:19"));
    assert_eq!(rules(&mut shell), before);
    assert_eq!(strings(&shell.ok("edit")["added"]), ["add(o,Y) -> twice(Y)"]);
    assert!(shell.text("edit").contains("as they were"));
    let seen = seen.lock().unwrap();
    assert!(seen[1].contains("twice(add)") && seen[1].contains("% Error in line 3"));
    assert!(!seen[2].contains("Error"));
    assert_kept(&mut shell);
    shell.ok("undo");
    assert_eq!(rules(&mut shell), before);
}

#[test]
fn a_kept_text_does_not_revert_later_changes() {
    let mut shell = Shell::with(&ADD);
    let seen = with_editor(&mut shell, &[("-> Y", "-> precious("), ("%", "%")]);
    shell.error("edit");
    shell.ok("drop rule 2");
    assert!(shell.text("edit").contains("as they were"));
    assert!(seen.lock().unwrap()[1].contains("% add(o,Y) -> precious("));
}

#[test]
fn editing_nothing_changes_no_example() {
    for file in crate::support::files("examples/properties", "timbuk") {
        let mut shell = Shell::with(&[&format!("load {}", file.display())]);
        let before = rules(&mut shell);
        // The blanks make each rule be read again.
        with_editor(&mut shell, &[(" -> ", "  ->  ")]);
        shell.ok("edit");
        assert_eq!(rules(&mut shell), before);
    }
}

#[cfg(unix)]
#[test]
fn the_binary_opens_the_editor_that_the_environment_names() {
    let scratch = Scratch::new();
    let run = |editor: &str| {
        let arguments = ["-e", "rule a -> b", "-e", "edit", "-e", "rules"];
        scratch.inmost().env("EDITOR", editor).args(arguments).output().unwrap()
    };
    assert!(String::from_utf8_lossy(&run("echo 'b -> c' >>").stdout).contains("2  b -> c"));
    assert!(String::from_utf8_lossy(&run("false").stderr).contains("the editor failed"));
}

#[test]
fn a_script_runs_in_this_session_and_is_not_needed_afterwards() {
    let (scratch, mut shell) = (Scratch::new(), Shell::with(&[ADD[0]]));
    scratch.write("inner.inm", "start add(s*(o),\n  o)\r\nquit\nnever");
    let outer = scratch.write("outer.inm", format!("{}\nsource inner.inm\n% so\nrun", ADD[1]));
    let reply = shell.ok(&format!("source {outer}"));
    assert_eq!(reply["replies"][2]["stop"], "fixpoint");
    drop(scratch);
    assert_kept(&mut shell);
    shell.ok("undo");
    assert_eq!(shell.ok("status")["step"], 0);
}

#[test]
fn a_script_stops_at_its_first_failure_and_keeps_what_ran() {
    let (scratch, mut shell) = (Scratch::new(), Shell::default());
    let script = scratch.write("bad.inm", "rule f(X) -> a\n\nrule g(b) -> f\nrule c -> d");
    let reply = shell.send(&format!("source {script}"));
    assert_eq!((&reply["error"]["file"], &reply["error"]["line"]), (&script.into(), &3.into()));
    assert_eq!(rules(&mut shell), ["f(X) -> a"]);
    assert_eq!(strings(&shell.ok("ops")["symbols"]), ["f:1", "a:0"]);
}

#[test]
fn a_running_script_is_neither_run_again_nor_overwritten() {
    let (scratch, mut shell) = (Scratch::new(), Shell::default());
    let first = scratch.write("first.inm", "source second.inm");
    scratch.write("second.inm", "source ./first.inm");
    assert!(shell.error(&format!("source {first}")).contains("cycle"));
    scratch.write("second.inm", format!("export {first}"));
    assert!(shell.error(&format!("source {first}")).contains("the script that is running"));
    assert_eq!(scratch.read("first.inm"), "source second.inm");
    shell.ok(&format!("export {first}"));
}

#[test]
fn the_habits_of_maude_work_or_get_a_pointer() {
    let mut shell = Shell::with(&["rule add(o,Y) -> Y .", "start add(o,o). % so", "run ."]);
    for command in ["red add(o,o) .", "rew add(o,o) ."] {
        assert_eq!(shell.ok(command)["normal"], true);
    }
    assert!(shell.error("search add(o,o) =>* X:Nat .").contains("`decide L`"));
    shell.ok("exit .");
}

#[test]
fn tab_offers_a_rule_to_change_in_place() {
    let vocabulary = Shell::with(&ADD).session.vocabulary();
    let words = |from, word: &str| Candidates::Words(from, vec![word.into()]);
    assert_eq!(vocabulary.complete("replace 1 "), words(10, "add(o,Y) -> Y"));
    assert_eq!(vocabulary.complete("drop ru"), words(5, "rule"));
    assert_eq!(vocabulary.complete("set sugar of"), words(10, "off"));
    assert_eq!(vocabulary.complete("source ex"), Candidates::Path);
}

#[test]
fn sugar_is_for_text_and_json_keeps_plain_terms() {
    let mut shell = Shell::with(&["rule f(X) -> [s^3(X);X]"]);
    let reply = shell.ok("show f(s^3(f(_))) & f(s^3(f([]))) | [[]]");
    assert_eq!(reply["text"], "[[]] | f(s^3(f([])))\n");
    assert_eq!(reply["language"], "cons(nil,nil) | f(s(s(s(f(nil)))))");
    assert_eq!(rules(&mut shell), ["f(X) -> cons(s(s(s(X))),cons(X,nil))"]);
    let text = shell.text("rewrite s^4([[];f([])])");
    assert!(text.starts_with("  0  s^4([[];f([])])\n             ^^^^^ "), "{text}");
    shell.ok("set sugar off");
    assert!(shell.text("rules").contains("cons(s(s(s(X))),cons(X,nil))"));
    assert_kept(&mut shell);
}

fn random_language(random: &mut fastrand::Rng, depth: usize) -> String {
    let (choice, count) = (random.usize(..if depth == 0 { 3 } else { 11 }), random.usize(..7));
    let mut part = || random_language(random, depth - 1);
    match choice {
        0..3 => ["o", "a", "[]"][choice].into(),
        3 | 4 => format!("s^{count}({})", part()),
        5 => format!("s*({})", part()),
        6 => format!("({} | {})", part(), part()),
        7 => format!("[{};{}]", part(), part()),
        8 => format!("[({})*]", part()),
        9 => format!("cons({},{})", part(), part()),
        _ => format!("f({},{})", part(), part()),
    }
}

#[test]
fn a_language_with_sugar_can_be_typed_back() {
    for seed in seeds(150) {
        let mut shell = Shell::with(&["ops o:0 a:0 s:1 f:2 cons:2 nil:0"]);
        let language = random_language(&mut fastrand::Rng::with_seed(seed), 3);
        let text = shell.text(&format!("show {language}"));
        let lines = Vec::from_iter(text.lines());
        let (shown, lets) = lines.split_last().unwrap();
        lets.iter().for_each(|line| _ = shell.ok(line));
        assert!(shell.holds(&format!("equal {language}, {shown}")));
    }
}

#[test]
fn random_changes_to_the_rules_agree_with_a_list_and_are_kept() {
    let sides = ["f(X)", "f(X,X)", "g(s^3(X))", "g([X;a])", "h(X,b)", "h(_,X)", "X", "a", "Y"];
    let (mut changes, mut failures) = (0, 0);
    for seed in seeds(25) {
        let (mut random, mut shell) = (fastrand::Rng::with_seed(seed), Shell::default());
        let mut expected: Vec<String> = Vec::new();
        for _ in 0..25 {
            let [left, right] = [6, sides.len()].map(|count| sides[random.usize(..count)]);
            let (rule, number) = (format!("{left} -> {right}"), random.usize(1..4));
            let mut next = expected.clone();
            let place = (number - 1).min(next.len())..number.min(next.len());
            let (command, place, new) = match random.usize(..6) {
                0 | 1 => (format!("rule {rule}"), next.len()..next.len(), Some(rule)),
                2 => (format!("replace {number} {rule}"), place, Some(rule)),
                3 => (format!("drop rule {number}"), place, None),
                4 => (format!("edit from (\"{rule}\")"), 0..next.len(), Some(rule)),
                _ => (format!("drop {}", ["f", "a", "X", "s"][random.usize(..4)]), 0..0, None),
            };
            next.splice(place, new);
            let names = (shell.text("ops"), shell.text("vars"));
            if shell.send(&command)["ok"] == true {
                (expected, changes) = (next, changes + 1);
            } else {
                assert_eq!((shell.text("ops"), shell.text("vars")), names);
                failures += 1;
            }
            let listing = shell.text("rules");
            let listed = listing.lines().skip(1).filter_map(|line| line.trim().split_once("  "));
            assert_eq!(Vec::from_iter(listed.map(|(_, rule)| rule)), expected);
        }
        assert_kept(&mut shell);
    }
    assert!(changes > 25 && failures > 25);
}

#[test]
fn the_name_of_a_state_is_declared_only_by_ops() {
    let mut shell = Shell::with(&["load examples/filter.timbuk", "step 2"]);
    let states = shell.text("states");
    assert!(states.contains("⟨q6,"), "{states}");
    for command in
        ["equation q6 = 0", "equation qa = qn", "rule f(q6) -> n", "replace 1 f(X) -> qf"]
    {
        let error = shell.error(command);
        assert!(error.contains("is a state") && error.contains("`ops q"), "{error}");
        assert_eq!(shell.text("states"), states);
    }
    shell.ok("equation q99 = 0");
    let mut shell = Shell::with(&["rule f(X) -> X", "start @basic"]);
    assert!(shell.error("equation qvalue = a").contains("is a state"));
    ["ops q1:0", "rule q1 -> q2"].iter().for_each(|command| _ = shell.ok(command));
}

#[test]
fn undo_gives_the_states_their_names_back() {
    let mut shell = Shell::with(&["load examples/filter.timbuk", "step 2"]);
    let states = shell.text("states");
    shell.ok("ops q6:0");
    assert!(shell.text("states").contains("⟨qn6,"));
    shell.ok("undo");
    assert_eq!(shell.text("states"), states);
    shell.ok("why q6");
    assert_kept(&mut shell);
    shell.ok("redo");
    shell.ok("why qn6");
    assert_kept(&mut shell);
}

#[test]
fn a_slip_is_found_among_many_names_and_only_among_those_in_force() {
    let mut shell = Shell::default();
    (0..300).for_each(|n| _ = shell.ok(&format!("rule function{n}x{n}(X) -> X")));
    for slip in ["fucntion7x7", "function7x", "function7x7a", "Function7y7"] {
        let reply = shell.ok(&format!("rule {slip}(X) -> X"));
        assert_eq!(
            reply["near_misses"],
            serde_json::json!([[format!("{slip}:1"), "function7x7:1"]])
        );
        shell.ok("undo");
    }
    shell.error("rule other(X) -> X X");
    ["ops spare:0", "ops last:0", "drop spare"].iter().for_each(|command| _ = shell.ok(command));
    let reply = shell.ok("rule others(spar) -> lost");
    assert_eq!(reply["near_misses"], serde_json::json!([["lost:0", "last:0"]]));
}

#[test]
fn undo_takes_back_one_of_a_series_of_equations() {
    let first = ["rule f(X) -> f(s(X))", "start f(o)", "step 3", "equation s(s(X)) = s(X)"];
    let mut shell = Shell::with(&first);
    ["equation s(X) = X", "equation f(X) = X", "undo", "undo"]
        .iter()
        .for_each(|it| _ = shell.ok(it));
    assert_eq!(shell.text("step"), Shell::with(&first).text("step"));
}

#[test]
fn a_let_names_what_is_missing_at_the_end_of_its_chain() {
    let mut shell = Shell::with(&["ops s:1 o:0", "let a = o", "let b = s(@a)", "drop a"]);
    assert!(shell.text("let c = s(@b)").contains("@a"));
    shell.ok("let a = s(@z)");
    assert!(shell.text("let d = s(@c)").contains("@z"));
    shell.ok("let z = o");
    assert!(!shell.text("let e = s(@d)").contains("note"));
}
