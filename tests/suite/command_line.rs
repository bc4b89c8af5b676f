//! Flags, pipes and exit status.

use std::process::Stdio;

use assert_cmd::Command;
use serde_json::Value;

use crate::support::Scratch;

/// The exit status, and what was written to standard output and standard error.
fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    let scratch = Scratch::new();
    let output =
        Command::from_std(scratch.inmost()).args(arguments).write_stdin(input).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn objects(output: &str) -> Vec<Value> {
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn json_has_one_object_for_each_command_with_the_fixed_fields() {
    let (status, output, errors) = run(
        &["--json", "examples/filter.timbuk"],
        "pairs\n\n% comment\nstates\nstep\nrun\nterms (\n @reached)\nreach n\nempty @results\n",
    );
    let replies = objects(&output);
    assert_eq!((status, errors.as_str()), (0, ""));
    assert_eq!(
        Vec::from_iter(replies.iter().map(|reply| reply["command"].as_str().unwrap())),
        ["load", "pairs", "states", "step", "run", "terms", "reach", "empty"]
    );
    assert_eq!(replies[1]["pairs"].as_array().unwrap().len(), 1);
    assert_eq!(
        ["q", "p", "reducible"].map(|field| replies[2]["states"][5][field].to_string()),
        ["\"qf\"", "\"p_red\"", "true"]
    );
    assert!(
        replies[3]["stop"] == "steps"
            && replies[4]["stop"] == "fixpoint"
            && replies[4]["step"] == 3
    );
    assert!(replies[5]["all"] == true && replies[5]["terms"][0] == "n");
    assert!(
        replies[6]["verdict"] == "reachable" && replies[6]["derivation"][0] == "f(c(a(s(0)),n))"
    );
    assert!(replies[7]["holds"] == false && replies[7]["witness"] == "n");
}

#[test]
fn the_first_failure_ends_the_run_unless_told_otherwise() {
    let input = "ops a:0\n\nterms  b\nterms a\n";
    let (status, output, _) = run(&["--json"], input);
    let replies = objects(&output);
    assert_eq!((status, replies.len()), (1, 2));
    assert!(
        replies[1]["ok"] == false
            && replies[1]["error"]["line"] == 3
            && replies[1]["error"]["column"] == 8
    );
    let (status, output, _) = run(&["--json", "--keep-going"], input);
    assert_eq!((status, objects(&output).len()), (1, 3));
    assert_eq!(run(&["--no-such-flag"], "").0, 2);
    assert_eq!(run(&["missing.inm"], "").0, 1);
    assert_eq!(run(&["examples/filter.timbuk", "-e", "reach 0"], "").0, 0);
}

#[test]
fn input_is_read_only_without_a_script_or_with_the_flag() {
    assert_eq!(run(&["-e", "ops a:0"], "nonsense").0, 0);
    assert_eq!(run(&["-e", "ops a:0", "-i"], "nonsense").0, 1);
    assert_eq!(run(&[], "quit\nnonsense").0, 0);
}

#[test]
fn colour_and_ascii_are_as_asked() {
    let steps = ["examples/filter.inm", "-e", "help languages", "-e", "states"];
    assert!(!run(&steps, "").1.contains('\x1b'));
    assert!(run(&[&steps[..], &["--color", "always"]].concat(), "").1.contains('\x1b'));
    assert!(run(&[&steps[..], &["--ascii"]].concat(), "").1.is_ascii());
    assert!(run(&["examples/filter.timbuk"], "set ascii on\nstep\nstates").1.is_ascii());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let scratch = Scratch::new();
    let arguments = ["-e", "ops s:1 o:0", "-e", "set show 2000", "-e", "terms s*(o)"];
    let mut child = scratch
        .inmost()
        .args(arguments)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(unix)]
#[test]
fn a_script_never_writes_over_itself() {
    let scratch = Scratch::new();
    let script = scratch.write("self.inm", "");
    std::os::unix::fs::symlink("self.inm", scratch.path("soft.ron")).unwrap();
    std::os::unix::fs::symlink(".", scratch.path("here")).unwrap();
    std::fs::hard_link(&script, scratch.path("hard.md")).unwrap();
    let absolute = format!("export {script}");
    for command in
        ["export self.inm", "export ./here/self.inm", &absolute, "save soft.ron", "export hard.md"]
    {
        let text = format!("% precious\nops a:0\n{command}\n");
        scratch.write("self.inm", &text);
        let (mut named, mut redirected) = (scratch.inmost(), scratch.inmost());
        named.arg("here/self.inm");
        redirected.stdin(std::fs::File::open(&script).unwrap());
        for mut inmost in [named, redirected] {
            let output = inmost.current_dir(scratch.0.path()).output().unwrap();
            assert_eq!(output.status.code(), Some(1));
            assert!(String::from_utf8_lossy(&output.stderr).contains("the script that is running"));
            assert_eq!(scratch.read("self.inm"), text);
        }
    }
}

#[test]
fn away_from_a_terminal_a_replaced_file_is_mentioned() {
    for (command, name) in [("save", "work.ron"), ("export", "work.md")] {
        let scratch = Scratch::new();
        let write = format!("{command} {}\n", scratch.path(name));
        for is_there in [false, true] {
            let replies = objects(&run(&["--json"], &format!("ops a:0\n{write}{write}")).1);
            assert!(replies[1]["replaced"] == is_there && replies[2]["replaced"] == false);
            assert_eq!(replies[1]["text"].as_str().unwrap().contains("replaced"), is_there);
        }
    }
}

#[test]
fn completions_and_the_man_page_have_every_flag() {
    let help = run(&["--help"], "").1;
    let flags = Vec::from_iter(help.split_whitespace().filter_map(|word| word.strip_prefix("--")));
    assert!(flags.contains(&"keep-going"));
    let shells =
        ["bash", "zsh", "fish", "elvish", "powershell"].map(|shell| vec!["completions", shell]);
    for arguments in shells.into_iter().chain([vec!["man"]]) {
        let (status, text, errors) = run(&arguments, "nonsense");
        assert_eq!((status, errors.as_str()), (0, ""));
        let text = text.replace(r"\-", "-");
        for word in flags.iter().chain(&["replay", "completions"]) {
            assert!(text.contains(word), "{arguments:?} lacks {word}");
        }
    }
    let page = run(&["man"], "").1;
    assert!(
        page.contains(".TH inmost 1") && page.contains("EXIT STATUS") && page.contains("rewrite")
    );
    assert_eq!(run(&["completions", "nosuchshell"], "").0, 2);
}
