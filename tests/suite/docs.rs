//! The docs show real output.

use std::fs;
use std::process::Command;
use std::sync::Mutex;

use crate::support::{Shell, assert_file, files, project, strings};

/// Both tests rewrite one page under `INMOST_BLESS`, and neither may read it half written.
static PAGES: Mutex<()> = Mutex::new(());

/// The command on a line of a transcript, such as `innermost 3*> run`.
fn command(line: &str) -> Option<&str> {
    let (prompt, command) = line.split_once("> ")?;
    let (strategy, step) = prompt.split_once(' ')?;
    (["innermost", "leftmost", "rightmost", "standard", "outermost"].contains(&strategy)
        && step.trim_end_matches(['*', '+']).parse::<usize>().is_ok())
    .then_some(command)
}

/// Each page is one session, which runs through its `console` blocks. A line with `$` runs the program.
#[test]
fn transcripts_are_real() {
    let _pages = PAGES.lock();
    let mut commands = 0;
    for page in files("docs", "md").into_iter().chain([project("README.md")]) {
        let (mut shell, mut real, mut in_transcript) = (Shell::default(), String::new(), false);
        for line in fs::read_to_string(&page).unwrap().lines() {
            if line.starts_with("```") || !in_transcript {
                in_transcript = line == "```console";
                real.extend([line, "\n"]);
            } else if let Some(command) = command(line) {
                real.push_str(&format!("{}> {command}\n", shell.session.prompt()));
                real.push_str(shell.send(command)["text"].as_str().unwrap());
                commands += 1;
            } else if let Some(arguments) = line.strip_prefix("$ inmost ") {
                let mut program = Command::new(env!("CARGO_BIN_EXE_inmost"));
                let output = program.current_dir(project("")).args(arguments.split(' ')).output();
                real.extend([line, "\n", str::from_utf8(&output.unwrap().stdout).unwrap()]);
            }
        }
        assert_file(&page, &real);
    }
    assert!(commands > 40);
}

#[test]
fn the_command_reference_is_the_help() {
    const MARKER: &str = "<!-- The rest of this page is generated from the help. -->\n";
    let _pages = PAGES.lock();
    let (page, mut shell) = (project("docs/commands.md"), Shell::default());
    let mut text =
        fs::read_to_string(&page).unwrap().split(MARKER).next().unwrap().to_owned() + MARKER;
    for group in shell.ok("help")["groups"].as_array().unwrap() {
        text.push_str(&format!(
            "\n## {}\n\n| Command | Does | Example |\n|---|---|---|\n",
            group["title"].as_str().unwrap()
        ));
        for name in strings(&group["commands"]) {
            let help = shell.ok(&format!("help {name}"));
            let [syntax, description, example] = ["syntax", "description", "example"]
                .map(|field| help[field].as_str().unwrap().replace('|', "\\|"));
            assert!(example.starts_with(name));
            text.push_str(&format!("| `{syntax}` | {description} | `{example}` |\n"));
        }
    }
    assert_file(&page, &text);
}

#[test]
fn the_promised_version_of_rust_builds_every_locked_crate() {
    let promised = env!("CARGO_PKG_RUST_VERSION");
    let readme = fs::read_to_string(project("README.md")).unwrap();
    assert!(readme.contains(&format!("With Rust {promised} or later")));
    let metadata = std::process::Command::new(env!("CARGO"))
        .args(["metadata", "--format-version=1", "--frozen", "--filter-platform=host-tuple"])
        .output()
        .unwrap();
    assert!(metadata.status.success(), "{}", String::from_utf8_lossy(&metadata.stderr));
    let metadata: serde_json::Value = serde_json::from_slice(&metadata.stdout).unwrap();
    let numbers =
        |version: &str| Vec::from_iter(version.split('.').take(2).flat_map(str::parse::<u32>));
    for package in metadata["packages"].as_array().unwrap() {
        let needed = package["rust_version"].as_str().unwrap_or("1");
        assert!(numbers(needed) <= numbers(promised), "{} needs Rust {needed}", package["name"]);
    }
}
