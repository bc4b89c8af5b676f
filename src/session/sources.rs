//! Where a command's files come from.

use std::path::{Path, PathBuf};

use super::history::{Cell, Source};
use crate::Limit;
use crate::notebook::{self, LARGEST_SOURCE};
use crate::report::answer::rules::EDITED;
use crate::report::failure::Outcome;
use crate::report::fault::FileFault;
use crate::syntax::Edition;

pub(super) enum Sources<'s> {
    /// Files are read from disk. `folder` is that of the script that the command is in.
    Disk { folder: Option<PathBuf> },
    /// The cell that is being replayed. Its source is the only file there is.
    Recorded(&'s Cell),
    /// A cell that runs again after an edit, with the text that it read unless it reads `afresh`.
    Again { cell: &'s Cell, afresh: bool },
}

impl Sources<'_> {
    pub(super) fn recorded(&self) -> Option<&Cell> {
        self.cell().filter(|_| matches!(self, Self::Recorded(_)))
    }

    /// The cell, if the command was not just typed.
    pub(super) fn cell(&self) -> Option<&Cell> {
        match self {
            Self::Disk { .. } => None,
            Self::Recorded(cell) | Self::Again { cell, .. } => Some(cell),
        }
    }

    /// The tick at which to stop. A replay stops where the cell did, and an edit where Ctrl-C came.
    pub(super) fn stop(&self) -> Option<(u64, Limit)> {
        match self {
            Self::Recorded(cell) => cell.stop,
            Self::Again { cell, afresh: false } => {
                cell.stop.filter(|it| it.1 == Limit::Interrupted)
            }
            Self::Again { .. } | Self::Disk { .. } => None,
        }
    }

    /// The edition of the file readers: that of the cell, unless its file is read anew.
    pub(super) fn edition(&self) -> Edition {
        let cell = self.cell().filter(|_| !matches!(self, Self::Again { afresh: true, .. }));
        cell.map_or_else(Edition::default, |cell| cell.edition)
    }

    pub(super) fn read(&self, path: &str) -> Outcome<Source> {
        let held = self.cell().and_then(|cell| cell.source.as_ref());
        let path = match (self, held.filter(|it| Path::new(&it.path).ends_with(path))) {
            (Self::Recorded(_), _) => return Ok(held.cloned().ok_or(FileFault::NotHeld(path))?),
            (Self::Again { afresh: true, .. }, Some(held)) if path != EDITED => held.path.clone(),
            (_, Some(held)) => return Ok(held.clone()),
            (_, None) => self.locate(path),
        };
        Ok(Source { text: notebook::read(&path, LARGEST_SOURCE)?.into(), path })
    }

    /// A file to read: beside the script if it is there, or else as written.
    pub(super) fn locate(&self, path: &str) -> String {
        match self {
            Self::Disk { folder: Some(folder) } if folder.join(path).exists() => {
                folder.join(path).display().to_string()
            }
            _ => path.into(),
        }
    }
}
