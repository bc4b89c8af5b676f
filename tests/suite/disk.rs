//! Saving and the journal, among links, leftovers, and folders that cannot be written.

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use crate::support::{Scratch, Shell, is_installed};

const BINARY: &str = env!("CARGO_BIN_EXE_inmost");
const NOBODY: u32 = 65534;

fn names_in(folder: &str) -> Vec<String> {
    let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
    let mut names = Vec::from_iter(fs::read_dir(folder).unwrap().flatten().map(name));
    names.sort();
    names
}

fn set_mode(path: &str, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

/// The standard output of a run on this input.
fn output(command: Command, input: &str) -> String {
    let output = assert_cmd::Command::from_std(command).write_stdin(input).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The binary, with a limit on the size of its files. A write past it kills the process, unless
/// `prelude` ignores that signal: then it fails as on a full disk.
fn with_small_files(scratch: &Scratch, prelude: &str) -> Command {
    let mut command = Command::new("sh");
    let script = format!("{prelude} ulimit -c 0; ulimit -S -f 2; exec \"$0\" \"$@\"");
    command.args(["-c", &script, BINARY]).env("XDG_STATE_HOME", scratch.0.path());
    command
}

#[test]
fn save_follows_links_to_a_file_that_is_not_there_yet() {
    let (scratch, mut shell) = (Scratch::new(), Shell::with(&["note kept"]));
    fs::create_dir(scratch.path("below")).unwrap();
    symlink("below/second.ron", scratch.path("first.ron")).unwrap();
    symlink("real.ron", scratch.path("below/second.ron")).unwrap();
    shell.ok(&format!("save {}", scratch.path("first.ron")));
    assert!(scratch.read("below/real.ron").contains("note kept"));
    for (name, target) in [("circle.ron", "circle.ron"), ("astray.ron", "missing/real.ron")] {
        symlink(target, scratch.path(name)).unwrap();
        shell.error(&format!("save {}", scratch.path(name)));
    }
    for name in ["first.ron", "below/second.ron", "circle.ron", "astray.ron"] {
        assert!(fs::read_link(scratch.path(name)).is_ok(), "{name}");
    }
}

#[test]
fn save_clears_what_a_killed_save_left_and_nothing_else() {
    let scratch = Scratch::new();
    let (folder, save) = (scratch.path(""), format!("save {}", scratch.path("work.ron")));
    let note = format!("note {}", "long ".repeat(1000));
    let killed = with_small_files(&scratch, "").args(["-e", &note, "-e", &save]).output().unwrap();
    assert_eq!((killed.status.code(), names_in(&folder).len()), (None, 1));

    scratch.write(".inmost-a1B2c3", "left by an earlier release");
    scratch.write(".inmost-backup", "the user's");
    let busy = File::open(scratch.write(".inmost-active.tmp", "being written")).unwrap();
    busy.lock().unwrap();
    Shell::with(&[&save]);
    assert_eq!(names_in(&folder), [".inmost-active.tmp", ".inmost-backup", "work.ron"]);
}

#[test]
fn the_state_folder_is_closed_to_others() {
    let scratch = Scratch::new();
    let mode = |name| fs::metadata(scratch.path(name)).unwrap().mode() & 0o777;
    for _ in 0..2 {
        output(scratch.inmost(), "note private");
        assert_eq!(mode("inmost"), 0o700);
        set_mode(&scratch.path("inmost"), 0o755);
    }
    let mut shell = Shell::default();
    shell.session.keep_journal(scratch.path("library").into(), false);
    shell.ok("note private");
    assert_eq!(mode("library"), 0o700);
}

#[test]
fn recover_finds_a_journal_in_a_read_only_folder() {
    let scratch = Scratch::new();
    let (folder, mut crashed) = (scratch.path("inmost"), Shell::default());
    crashed.session.keep_journal(folder.clone().into(), false);
    crashed.ok("note precious");
    drop(crashed);
    let mut command = scratch.inmost();
    // Root may write anywhere, so the binary runs as another user, who must be able to reach it.
    if scratch.0.path().metadata().unwrap().uid() == 0 {
        let copy = scratch.path("binary");
        assert!(Command::new("cp").args([BINARY, &copy]).status().unwrap().success());
        for path in
            [&copy, &scratch.path(""), &folder, &format!("{folder}/{}", names_in(&folder)[0])]
        {
            chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
        }
        command = Command::new(copy);
        command.env("XDG_STATE_HOME", scratch.0.path()).uid(NOBODY).gid(NOBODY);
    }
    set_mode(&folder, 0o500);
    let said = output(command, "note first\nrecover\nhistory");
    set_mode(&folder, 0o700);
    assert!(said.contains("will not survive") && said.contains("note precious"), "{said}");
    assert_eq!(names_in(&folder).len(), 1);
}

#[test]
fn a_journal_that_could_not_be_made_is_written_whole_once_it_can() {
    let (scratch, mut shell) = (Scratch::new(), Shell::default());
    let folder = scratch.write("state", "a file stands in the way");
    shell.session.keep_journal(folder.clone().into(), false);
    assert!(shell.text("note one").contains("will not survive"));
    assert_eq!(shell.text("note two"), "");
    fs::remove_file(&folder).unwrap();
    assert!(shell.session.close_journal(true).to_string().contains("was not saved."));
    shell.ok("recover");
    assert!(["note one", "note two"].iter().all(|cell| shell.text("history").contains(cell)));
}

#[test]
#[cfg(target_os = "linux")]
fn the_journal_resumes_when_a_full_disk_has_room_again() {
    if !is_installed("prlimit", "--version") {
        return;
    }
    let scratch = Scratch::new();
    let mut command = with_small_files(&scratch, "trap '' XFSZ;");
    let mut child =
        command.arg("--json").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, replies) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut replies = BufReader::new(replies).lines();
    let mut warns = |number: usize| {
        writeln!(input, "note cell {number} {}", "long ".repeat(60)).unwrap();
        replies.next().unwrap().unwrap().contains("will not survive")
    };
    assert_eq!((0..12).filter(|&number| warns(number)).count(), 1);
    let room = ["--pid", &child.id().to_string(), "--fsize=1000000:"];
    assert!(Command::new("prlimit").args(room).status().unwrap().success());
    assert!(!warns(12));
    child.kill().unwrap();
    child.wait().unwrap();
    let said = output(scratch.inmost(), "recover\nhistory");
    assert!(said.contains("13 cells") && (0..13).all(|n| said.contains(&format!("cell {n} "))));
}
