//! What the tests share: a session that answers in JSON, plain rewriting, and random problems.

pub mod conditional;
pub mod draws;
pub mod plain;
pub mod random;
pub mod section3;
pub mod toplevel;

use std::path::{Path, PathBuf};

use inmost::session::Session;
use serde_json::Value;

use self::plain::{Strategy, Term};
use self::random::Problem;

/// The seeds of a property test.
pub fn seeds(quick: u64) -> std::ops::Range<u64> {
    0..std::env::var("INMOST_SEEDS")
        .map_or(quick, |count| count.parse().expect("INMOST_SEEDS is a number"))
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in a folder of the project that have this extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    paths.sort();
    assert!(!paths.is_empty(), "there is no .{extension} file in {folder}");
    paths
}

/// Checks that a file holds `actual`, or rewrites it under `INMOST_BLESS`.
#[track_caller]
pub fn assert_file(path: &Path, actual: &str) {
    if std::env::var_os("INMOST_BLESS").is_some() {
        std::fs::write(path, actual).unwrap();
    }
    let expected = std::fs::read_to_string(path).unwrap();
    expected
        .lines()
        .zip(actual.lines())
        .for_each(|(expected, actual)| assert_eq!(expected, actual, "in {}", path.display()));
    assert_eq!(expected.lines().count(), actual.lines().count(), "in {}", path.display());
}

/// Whether a program that only tests need can be run. `.ci/run` installs them all, and insists.
pub fn is_installed(program: &str, version_flag: &str) -> bool {
    is_at_hand(program, std::process::Command::new(program).arg(version_flag).output().is_ok())
}

/// Says that a test is skipped, unless what it needs is there.
pub fn is_at_hand(program: &str, is_there: bool) -> bool {
    use std::io::Write;

    if !is_there {
        assert!(std::env::var_os("INMOST_ALL_TOOLS").is_none(), "{program} is not installed");
        // Unlike `eprintln!`, this is seen even though the test passes.
        let mut errors = std::io::stderr();
        writeln!(errors, "skipped a test: {program} is not installed").unwrap();
    }
    is_there
}

/// A folder that goes when the test ends.
pub struct Scratch(pub tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary, with its state kept here.
    pub fn inmost(&self) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_inmost"));
        command.env("XDG_STATE_HOME", self.0.path()).env("TERM", "xterm").env_remove("NO_COLOR");
        command
    }
}

/// A saved file with its checksum made right again.
pub fn resealed(text: &str) -> String {
    let content = text.split_once("content:").map_or("", |(_, content)| content);
    let checksum = crc32fast::hash(content.split_whitespace().collect::<String>().as_bytes());
    let line = |line: &str| {
        if line.starts_with("checksum:") {
            format!("checksum: {checksum},\n")
        } else {
            format!("{line}\n")
        }
    };
    text.lines().map(line).collect()
}

/// A session that remembers its commands, to show them when a test fails.
#[derive(Default)]
pub struct Shell {
    pub session: Session,
    commands: Vec<String>,
}

impl Shell {
    pub fn with(commands: &[&str]) -> Self {
        let mut shell = Self::default();
        commands.iter().for_each(|command| _ = shell.ok(command));
        shell
    }

    pub fn on(problem: &Problem, strategy: Strategy, values: &str) -> Self {
        let mut shell = Self::default();
        problem.commands().iter().for_each(|command| _ = shell.ok(command));
        shell.ok(&format!("strategy {}", strategy.name()));
        shell.ok(&format!("set values {values}"));
        shell.ok("set time off");
        shell
    }

    pub fn send(&mut self, command: &str) -> Value {
        self.commands.push(command.chars().take(2000).collect());
        let reply = self.session.execute(command).expect("a command has a reply");
        let reply: Value = serde_json::from_str(&reply.to_json()).expect("a reply is JSON");
        let text = reply["text"].as_str().expect("a reply has text");
        assert!(reply["fault"].is_null() && !text.contains("a fault of inmost"), "{text}");
        reply
    }

    #[track_caller]
    pub fn ok(&mut self, command: &str) -> Value {
        let reply = self.send(command);
        assert_eq!(reply["ok"], true, "{}", reply["text"].as_str().unwrap());
        reply
    }

    #[track_caller]
    pub fn text(&mut self, command: &str) -> String {
        self.ok(command)["text"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn error(&mut self, command: &str) -> String {
        let reply = self.send(command);
        assert_eq!(reply["ok"], false, "{}", reply["text"].as_str().unwrap());
        reply["text"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn holds(&mut self, question: &str) -> bool {
        self.ok(question)["holds"].as_bool().unwrap()
    }

    #[track_caller]
    pub fn verdict(&mut self, command: &str) -> String {
        self.ok(command)["verdict"].as_str().unwrap().into()
    }

    #[track_caller]
    pub fn reaches_fixpoint(&mut self, command: &str) -> bool {
        self.ok(command)["stop"] == "fixpoint"
    }

    #[track_caller]
    pub fn assert_accepts<'a>(
        &mut self,
        terms: impl IntoIterator<Item = &'a Term>,
        language: &str,
    ) {
        let reply = self.ok(&format!("subset {}, {language}", union(terms)));
        assert_eq!(reply["holds"], true, "{} is missing from {language}", reply["witness"]);
    }
}

impl Drop for Shell {
    #[expect(clippy::print_stderr, reason = "this is the input that reproduces a failure")]
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("--- commands ---\n{}", self.commands.join("\n"));
        }
    }
}

pub fn union<'a>(terms: impl IntoIterator<Item = &'a Term>) -> String {
    terms
        .into_iter()
        .map(Term::to_string)
        .reduce(|all, term| all + " | " + &term)
        .unwrap_or_else(|| "@empty".into())
}

pub fn strings(list: &Value) -> Vec<&str> {
    list.as_array().expect("a list").iter().map(|item| item.as_str().expect("a string")).collect()
}
