//! Where a command's files come from.

use std::path::PathBuf;

use super::history::{Cell, Source};
use crate::notebook::{self, LARGEST_SOURCE};
use crate::report::failure::Outcome;
use crate::report::fault::FileFault;
use crate::syntax::Edition;

pub(super) enum Sources<'s> {
    /// Files are read from disk. `folder` is that of the script that the command is in.
    Disk { folder: Option<PathBuf> },
    /// The cell that is being replayed. Its source is the only file there is.
    Recorded(&'s Cell),
}

impl Sources<'_> {
    pub(super) fn recorded(&self) -> Option<&Cell> {
        match self {
            Self::Disk { .. } => None,
            Self::Recorded(cell) => Some(cell),
        }
    }

    /// The edition of the file readers: the recorded one in a replay, and else the default.
    pub(super) fn edition(&self) -> Edition {
        self.recorded().map_or_else(Edition::default, |cell| cell.edition)
    }

    pub(super) fn read(&self, path: &str) -> Outcome<Source> {
        if let Self::Recorded(cell) = self {
            return Ok(cell.source.clone().ok_or(FileFault::NotHeld(path))?);
        }
        let path = self.locate(path);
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
