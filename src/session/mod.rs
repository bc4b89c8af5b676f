//! Named objects, commands in and replies out, history, and the saved file.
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
mod call;
mod change;
mod commands;
mod engine;
mod export;
mod file;
mod history;
mod input;
mod language;
mod reply;
mod show;
mod workspace;

use std::collections::VecDeque;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

pub use self::assist::{Candidates, Vocabulary};
use self::call::Call;
use self::engine::Engine;
use self::file::{Guard, Journal};
use self::history::{Cell, History};
pub use self::input::{Splitter, quoted_path};
use self::reply::Origin;
pub use self::reply::Reply;
pub use self::text::{Tag, Text};
use self::workspace::{Version, Workspace};
use crate::report::text;
use crate::term::{Signature, Terms};

/// A handle on a session's running command, for another thread.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    interrupt: Arc<AtomicBool>,
    step: Arc<AtomicUsize>,
    size: Arc<AtomicUsize>,
}

impl Monitor {
    /// Stops the running command, as Ctrl-C does. The session stays.
    pub fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// The step and the number of transitions, if the running command is completing.
    pub fn progress(&self) -> Option<(usize, usize)> {
        Some((self.step.load(Ordering::Relaxed), self.size.load(Ordering::Relaxed)))
            .filter(|&(_, size)| size > 0)
    }
}

/// A notebook of commands, and the objects that they have built.
#[derive(Default)]
pub struct Session {
    state: State,
    monitor: Monitor,
    /// Whether JSON replies leave out the lists that can be long.
    brief: bool,
    journal: Option<Journal>,
    /// Whether a cell has changed something since the last `save` or `open`.
    unsaved: bool,
    /// The cells that a replay has yet to go through.
    to_replay: VecDeque<Cell>,
    guard: Guard,
}

/// All that `open` replaces.
#[derive(Default)]
struct State {
    signature: Signature,
    terms: Terms,
    history: History,
    workspace: Workspace,
    /// Valid while that version is the workspace's.
    engine: Option<(Version, Arc<Engine>)>,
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
        self.monitor.interrupt.store(false, Ordering::Relaxed);
        self.monitor.size.store(0, Ordering::Relaxed);
        self.guard.script = script.map(PathBuf::from);
        let origin = Origin { file: script.map(|path| path.display().to_string()), line };
        Call::new(self, script.and_then(Path::parent).map(PathBuf::from), None)
            .perform(command, &origin)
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

impl State {
    /// Builds the workspace again from the changes in force.
    fn refold(&mut self) {
        self.workspace =
            self.history.workspace(&self.history.in_force, &self.signature, &self.terms);
    }

    fn current_engine(&self) -> Option<&Arc<Engine>> {
        let (version, engine) = self.engine.as_ref()?;
        (*version == self.workspace.version).then_some(engine)
    }

    /// Keeps an engine that stands where the workspace now does.
    fn keep_engine(&mut self, engine: Engine) -> Arc<Engine> {
        Arc::clone(&self.engine.insert((self.workspace.version, Arc::new(engine))).1)
    }
}
