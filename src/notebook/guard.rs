//! What `save` and `export` may write over.
//!
//! A running script is never replaced. A file that this session wrote, and that nobody has touched
//! since, is replaced in silence. For any other the user is asked, if there is a way to ask, and
//! the reply says that it was replaced.

use std::fs;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::disk;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::FileFault;
use crate::syntax::Span;

/// Says whether a file may be replaced. The bounds keep `Session` safe to share and to unwind past.
type Confirm = dyn Fn(&Path) -> bool + Send + Sync + UnwindSafe + RefUnwindSafe;

/// Writes the files of `save` and `export`, and knows which files must not be lost.
#[derive(Default)]
pub(crate) struct Guard {
    pub confirm: Option<Box<Confirm>>,
    /// The script that the running command stands in.
    pub script: Option<PathBuf>,
    /// The scripts that `source` is running, from the outermost.
    pub sourced: Vec<PathBuf>,
    /// The file that commands come from when they stand in no named script.
    pub input: Option<PathBuf>,
    /// The files that this session wrote, by canonical path, as it left them.
    written: FxHashMap<PathBuf, Stamp>,
}

/// What a write did to the file that was there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Written {
    /// There was none, or it was this session's own.
    Harmless,
    Replaced,
}

/// Enough of a file's state to tell that someone has edited it.
#[derive(PartialEq, Eq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
}

/// The canonical path and the stamp of a file that a write would replace.
fn existing(path: &str) -> Option<(PathBuf, Stamp)> {
    let data =
        fs::metadata(path).ok().filter(|data| data.is_file() && !data.permissions().readonly())?;
    Some((
        fs::canonicalize(path).ok()?,
        Stamp { length: data.len(), modified: data.modified().ok() },
    ))
}

/// Whether two paths lead to one file, through links of either kind.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|data| (data.dev(), data.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path| fs::canonicalize(path).ok();
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

impl Guard {
    /// Whether this session has ever written the file.
    pub(crate) fn has_written(&self, path: &str) -> bool {
        fs::canonicalize(path).is_ok_and(|place| self.written.contains_key(&place))
    }

    /// Whether commands are being read from a file.
    pub(crate) fn is_running(&self, path: &Path) -> bool {
        let mut scripts = self.script.iter().chain(&self.input).chain(&self.sourced);
        scripts.any(|script| is_same_file(script, path))
    }

    /// Writes a file, whose name stands at `span` in the command.
    pub(crate) fn write(&mut self, path: &str, span: Span, text: &str) -> Outcome<Written> {
        if self.is_running(path.as_ref()) {
            return Err(Failure::at(span, FileFault::Running(path)));
        }
        let is_foreign =
            existing(path).is_some_and(|(place, stamp)| self.written.get(&place) != Some(&stamp));
        if is_foreign && self.confirm.as_ref().is_some_and(|confirm| !confirm(path.as_ref())) {
            return Err(FileFault::Kept(path).into());
        }
        disk::write(path, text)?;
        self.written.extend(existing(path));
        Ok(if is_foreign { Written::Replaced } else { Written::Harmless })
    }
}
