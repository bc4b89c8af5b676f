//! The terminal's size, and the other programs that the shell lends the terminal to.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Write};
use std::process::{Command, Stdio};
use std::{env, fs};

use terminal_size::{Height, Width};

#[derive(Clone, Copy)]
pub struct Size {
    pub columns: usize,
    pub rows: usize,
}

impl Size {
    /// The size now, for the window may have changed. A pipe has none.
    pub fn of_stdout() -> Option<Self> {
        terminal_size::terminal_size_of(io::stdout()).map(Self::new)
    }

    pub fn of_stderr() -> Option<Self> {
        terminal_size::terminal_size_of(io::stderr()).map(Self::new)
    }

    fn new((Width(columns), Height(rows)): (Width, Height)) -> Self {
        Self { columns: columns.into(), rows: rows.into() }
    }
}

/// A command line as the user's settings give it, such as `code --wait`, with a file to work on.
fn program(line: &OsStr, file: Option<&OsStr>) -> Command {
    let (mut command, mut line) =
        (Command::new(if cfg!(unix) { "sh" } else { "cmd" }), line.into());
    if cfg!(unix) && file.is_some() {
        OsString::push(&mut line, " \"$0\"");
    }
    command.arg(if cfg!(unix) { "-c" } else { "/C" }).arg(line).args(file);
    command
}

/// Shows a text through `$PAGER`, or else `less`. Says whether that worked.
pub fn page(text: &str) -> bool {
    let mut pager = match env::var_os("PAGER") {
        Some(line) if line.to_string_lossy().trim().is_empty() => return false,
        Some(line) => program(&line, None),
        None => Command::new("less"),
    };
    // `less` is to show colours. Unless the user has said otherwise, it leaves the text on the screen.
    let mut options = env::var_os("LESS").unwrap_or_else(|| "-FX".into());
    options.push(" -R");
    let Ok(mut pager) = pager.env("LESS", options).stdin(Stdio::piped()).spawn() else {
        return false;
    };
    // The user may leave the pager before it has read everything.
    _ = pager.stdin.take().map(|mut input| input.write_all(text.as_bytes()));
    pager.wait().is_ok_and(|status| status.success())
}

/// Lets the user change a text in `$EDITOR`, or else `$VISUAL` or `vi`.
pub fn edit(text: &str) -> io::Result<String> {
    let named = |variable| env::var_os(variable).filter(|line| !line.is_empty());
    let at_terminal = io::stdin().is_terminal();
    let line = (named("EDITOR").or_else(|| named("VISUAL")))
        .or_else(|| at_terminal.then(|| if cfg!(unix) { "vi" } else { "notepad" }.into()))
        .ok_or_else(|| io::Error::other("$EDITOR is not set"))?;
    let folder = tempfile::Builder::new().prefix("inmost-").tempdir()?;
    let path = folder.path().join("rules.txt");
    fs::write(&path, text)?;
    let mut editor = program(&line, Some(path.as_os_str()));
    // The editor must neither read the commands of a pipe nor write among the replies.
    if !at_terminal {
        editor.stdin(Stdio::null());
    }
    if !io::stdout().is_terminal() {
        editor.stdout(io::stderr());
    }
    match editor.status()? {
        status if status.success() => Ok(inmost::syntax::decode(&fs::read(&path)?)),
        status => Err(io::Error::other(format!("`{}` ended with {status}", line.display()))),
    }
}
