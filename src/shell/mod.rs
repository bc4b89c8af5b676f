//! The shell: where commands come from, and how replies are shown.

mod brackets;
pub mod competition;
mod editor;
mod ipynb;
#[cfg(feature = "jupyter")]
pub mod jupyter;
mod lines;
pub mod manual;
mod output;
mod progress;
pub mod project;
mod screen;

use std::fs::{self, File};
use std::io::{self, BufReader, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use inmost::session::{Session, Text, quoted_path};

use self::lines::Lines;
pub use self::output::{Output, print};
use self::progress::Progress;

struct Shell {
    session: Session,
    output: Output,
    progress: Progress,
    keep_going: bool,
    failed: bool,
}

/// Why no more commands are read.
#[derive(PartialEq)]
enum Stop {
    Quit,
    Failure,
}

/// A command whose argument is a path.
pub fn command_on(name: &str, path: &Path) -> String {
    format!("{name} {}", quoted_path(&path.to_string_lossy()))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Where the history of the prompt and unsaved work are kept. It is made if it can be.
fn state_folder() -> Option<PathBuf> {
    let named =
        |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = named("XDG_STATE_HOME")
        .or_else(|| named("LOCALAPPDATA"))
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")));
    let folder = base?.join("inmost");
    // A folder that cannot be made gets its warning when the journal first needs it.
    _ = make_private(&folder);
    Some(folder)
}

/// Makes a folder that only its owner may enter, or closes one that is there to all others.
#[cfg(unix)]
fn make_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, PermissionsExt};

    fs::DirBuilder::new().mode(0o700).recursive(true).create(folder)?;
    let mode = fs::metadata(folder)?.permissions().mode();
    fs::set_permissions(folder, fs::Permissions::from_mode(mode & 0o700))
}

#[cfg(not(unix))]
fn make_private(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

/// Runs files, commands and standard input, and says whether all went well.
pub fn run(
    files: &[PathBuf],
    commands: &[String],
    interactive: bool,
    keep_going: bool,
    output: Output,
) -> bool {
    let reads_input = interactive
        || commands.is_empty()
            && !files.iter().any(|file| has_extension(file, "inm") || has_extension(file, "ipynb"));
    let at_terminal = reads_input && io::stdin().is_terminal();
    let mut session = Session::new();
    session.set_brief(!output.is_json());
    let progress = Progress::start(session.monitor(), at_terminal, output.shows_progress());
    let paused = progress.clone();
    session.edit_with(move |text| paused.pause(|| screen::edit(text)));
    if at_terminal {
        let progress = progress.clone();
        session.confirm_replacing(move |path| progress.pause(|| editor::may_replace(path)));
    } else if reads_input {
        // `inmost < FILE` runs a script whose name only the system knows.
        session.protect_input("/dev/stdin".into());
    }
    let mut shell = Shell { session, output, progress, keep_going, failed: false };
    if let Some(folder) = reads_input.then(state_folder).flatten() {
        let notice = shell.session.keep_journal(folder, at_terminal);
        shell.output.notice(&notice);
    }
    let stop = shell.arguments(files, commands).break_value();
    if at_terminal && stop != Some(Stop::Quit) {
        // At the prompt the user sees each failure, and deals with it.
        let ended_well = editor::converse(&mut shell);
        if io::stdin().is_terminal() {
            let notice = shell.session.close_journal(true);
            shell.output.notice(&notice);
        }
        shell.leave();
        return ended_well;
    }
    if reads_input && stop.is_none() {
        _ = shell.stream(Lines::new(io::stdin().lock()), None);
    }
    shell.session.close_journal(false);
    let succeeded = !shell.failed;
    shell.leave();
    succeeded
}

impl Shell {
    fn arguments(&mut self, files: &[PathBuf], commands: &[String]) -> ControlFlow<Stop> {
        for path in files {
            if has_extension(path, "ipynb") {
                self.notebook(path)?;
                continue;
            }
            match File::open(path).ok().filter(|_| has_extension(path, "inm") && !path.is_dir()) {
                Some(script) => self.stream(Lines::new(BufReader::new(script)), Some(path))?,
                // `load` also says why a script cannot be read.
                None => self.execute(
                    &command_on(if has_extension(path, "ron") { "open" } else { "load" }, path),
                    None,
                    1,
                )?,
            }
        }
        commands.iter().try_for_each(|command| self.stream(Lines::new(command.as_bytes()), None))
    }

    /// Runs the code cells of a Jupyter notebook, and takes its Markdown cells as notes.
    fn notebook(&mut self, path: &Path) -> ControlFlow<Stop> {
        let cells = match ipynb::read(path) {
            Ok(cells) => cells,
            Err(error) => return self.stream([Err(error)].into_iter(), Some(path)),
        };
        for (cell, number) in cells.iter().zip(1..) {
            let (had_failed, mark) = (
                std::mem::take(&mut self.failed),
                if self.session.is_toplevel() { "#" } else { "" },
            );
            let flow = match cell {
                ipynb::Cell::Code(code) => self.stream(Lines::new(code.as_bytes()), Some(path)),
                ipynb::Cell::Note(note) => {
                    self.execute(&format!("{mark}note {note}"), Some(path), 1)
                }
                ipynb::Cell::Other => continue,
            };
            if self.failed && !self.output.is_json() {
                self.output.notice(&Text::prose(&format!(
                    "That line is in cell {number} of the notebook."
                )));
            }
            self.failed |= had_failed;
            flow?;
        }
        ControlFlow::Continue(())
    }

    fn stream(
        &mut self,
        lines: impl Iterator<Item = io::Result<String>>,
        script: Option<&Path>,
    ) -> ControlFlow<Stop> {
        let mut splitter = self.session.splitter();
        for line in lines {
            let line = match line {
                Ok(line) => line,
                Err(error) => {
                    self.output.unreadable(script, &error);
                    self.failed = true;
                    return ControlFlow::Break(Stop::Failure);
                }
            };
            if let Some((command, number)) = splitter.push(&line) {
                self.execute(&command, script, number)?;
                splitter.follow(&self.session);
            }
        }
        splitter.finish().map_or(ControlFlow::Continue(()), |(command, number)| {
            self.execute(&command, script, number)
        })
    }

    fn execute(&mut self, command: &str, script: Option<&Path>, line: usize) -> ControlFlow<Stop> {
        let session = &mut self.session;
        let Some(reply) = self.progress.watch(|| session.execute_from(command, script, line))
        else {
            return ControlFlow::Continue(());
        };
        let is_read = self.output.reply(&reply, self.session.wants_ascii());
        // In a script, Ctrl-C means the whole run and not one command of it.
        let interrupted = self.progress.was_interrupted() && script.is_some();
        self.failed |= !reply.is_ok() || interrupted;
        if !is_read || reply.is_ok() && ["quit", "exit", "q"].contains(&reply.command()) {
            ControlFlow::Break(Stop::Quit)
        } else if interrupted || !reply.is_ok() && !self.keep_going {
            ControlFlow::Break(Stop::Failure)
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Freeing a large automaton takes time, and the process is about to end.
    fn leave(self) {
        std::mem::forget(self.session);
    }
}
