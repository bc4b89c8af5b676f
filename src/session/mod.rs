//! Named objects, commands in and replies out, and their history.
//!
//! A command reads its arguments, changes the workspace through its `Call`, and gives a typed
//! answer. The workspace is nothing but the changes in force, so undo, the saved file and the
//! journal all keep changes, and the automaton is built from those when it is needed.
//!
//! ```
//! let mut session = inmost::session::Session::new();
//! for command in ["ops f:1 a:0 b:0", "vars X", "rule f(X) -> X", "rule a -> b", "start f(a)", "run"] {
//!     assert!(session.execute(command).is_some_and(|reply| reply.is_ok()));
//! }
//! let reply = session.execute("reach a").unwrap();
//! assert!(reply.to_json().contains(r#""verdict":"unreachable""#));
//! ```

mod assist;
mod blocks;
mod call;
mod change;
mod commands;
mod dependencies;
mod engine;
mod export;
mod file;
mod filter;
mod history;
mod input;
mod irr;
mod language;
mod live;
mod monitor;
mod order;
mod pairs;
mod perform;
mod replay;
mod revision;
mod rewind;
mod sources;
mod splitter;
mod state;
mod toplevel;
mod usage;
mod workspace;

use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

pub use self::assist::{Candidates, Vocabulary};
use self::call::Call;
use self::commands::COMMANDS;
pub use self::live::Session;
pub use self::monitor::Monitor;
use self::perform::Performed;
use self::sources::Sources;
pub use self::splitter::Splitter;
use crate::report::diagnostic::Origin;
use crate::report::failure::Outcome;
pub use crate::report::reply::Reply;
pub use crate::report::text::{Tag, Text};
pub use crate::report::words::quoted_path;
use crate::term::{Signature, Terms};

impl Splitter {
    /// Adds a line, without its end. Gives the command that it completes, with the number of
    /// that command's first line.
    pub fn push(&mut self, line: &str) -> Option<(String, usize)> {
        self.push_among(COMMANDS, line)
    }
}

impl Session {
    /// An empty session.
    pub fn new() -> Self {
        Self::default()
    }

    /// Performs one command. A blank line or a comment has no reply.
    pub fn execute(&mut self, command: &str) -> Option<Reply> {
        self.execute_from(command, None, 1)
    }

    /// Performs a command that begins on this line of the input, or of a script. Errors name the
    /// place, and files to read are looked for beside the script first.
    pub fn execute_from(
        &mut self,
        command: &str,
        script: Option<&Path>,
        line: usize,
    ) -> Option<Reply> {
        self.perform(command, script, line).map(|performed| performed.reply)
    }

    fn perform(&mut self, command: &str, script: Option<&Path>, line: usize) -> Option<Performed> {
        self.monitor.reset();
        self.guard.script = script.map(PathBuf::from);
        let origin = Origin { file: script.map(|path| path.display().to_string()), line };
        let sources = Sources::Disk { folder: script.and_then(Path::parent).map(PathBuf::from) };
        perform::perform(Call::new(self, COMMANDS, sources), command, &origin)
    }

    /// Performs a command, and gives its typed answer too. The long fields of its JSON are not made.
    pub(crate) fn ask(&mut self, command: &str) -> Option<(Reply, Option<perform::Answered>)> {
        let was_brief = std::mem::replace(&mut self.brief, true);
        let performed = self.perform(command, None, 1);
        self.brief = was_brief;
        performed.map(|Performed { reply, basis, .. }| (reply, basis.answer))
    }

    /// The names and the terms behind the ids of an answer.
    pub(crate) fn arena(&mut self) -> (&Signature, &mut Terms) {
        (&self.state.signature, &mut self.state.terms)
    }

    /// The text of the proof that a search last found. No time limit can lose it.
    pub(crate) fn proof(&mut self) -> Outcome<String> {
        let mut call = Call::new(self, COMMANDS, Sources::Disk { folder: None });
        call.budget = call.untimed();
        commands::last_proof(&mut call).map(|(_, text)| text)
    }

    /// A splitter for the input that comes next. After `ocaml` alone, that is phrases up to `;;`.
    pub fn splitter(&self) -> Splitter {
        let mut splitter = Splitter::default();
        splitter.follow(self);
        splitter
    }

    /// A handle to watch and interrupt commands with.
    pub fn monitor(&self) -> Monitor {
        self.monitor.clone()
    }

    /// Leaves the full lists and derivations out of JSON replies, where only the text is wanted.
    pub fn set_brief(&mut self, brief: bool) {
        self.brief = brief;
    }

    /// Has `save` and `export` call `confirm` before they replace a file that this session did not
    /// write. If it says no, the command fails. Without it they go ahead, and say so.
    pub fn confirm_replacing(
        &mut self,
        confirm: impl Fn(&Path) -> bool + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) {
        self.guard.confirm = Some(Box::new(confirm));
    }

    /// Has `edit` call `editor` with the text of the rules, to get the text that the user made of
    /// it. Without one, `edit` fails.
    pub fn edit_with(
        &mut self,
        editor: impl Fn(&str) -> io::Result<String> + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) {
        self.editor = Some(Box::new(editor));
    }

    /// Names the file that commands are read from, so that none of them writes over it. The script
    /// given to [`execute_from`](Self::execute_from) is safe without this.
    pub fn protect_input(&mut self, path: PathBuf) {
        self.guard.input = Some(path);
    }

    /// Whether `set ascii on` is in force.
    pub fn wants_ascii(&self) -> bool {
        self.state.workspace.settings.ascii
    }
}
