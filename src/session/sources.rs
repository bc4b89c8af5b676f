//! Where a command's files come from.

use std::path::{Path, PathBuf};

use super::history::{Cell, Source};
use crate::Limit;
use crate::notebook::{self, LARGEST_SOURCE, project};
use crate::ocaml::{self, Project};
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

    /// An OCaml program: a file with those that it uses, or a project. It is held under its first path.
    pub(super) fn read_program(&self, paths: &[String]) -> Outcome<Source> {
        let held = self
            .cell()
            .and_then(|cell| cell.source.as_ref())
            .filter(|it| Path::new(&it.path).ends_with(&paths[0]));
        let roots = match (self, held) {
            (Self::Again { afresh: true, .. }, Some(held)) => {
                Project::read(&held.text).map_or_else(|| vec![held.path.clone()], |it| it.roots)
            }
            (Self::Recorded(_), _) | (_, Some(_)) => return self.read(&paths[0]),
            _ => paths.iter().map(|it| self.locate(it)).collect(),
        };
        let text = match &roots[..] {
            [only] if notebook::extension(only) == "ml" && !Path::new(only).is_dir() => {
                project::script(only, notebook::read(only, LARGEST_SOURCE)?)?
            }
            _ => Project::write(false, &roots, &project::project(&roots)?),
        };
        Ok(Source { path: roots.into_iter().next().unwrap_or_default(), text: text.into() })
    }

    /// A phrase, with the files that it uses.
    pub(super) fn read_phrase(&self, phrase: &str) -> Outcome<Source> {
        match (self, self.cell().and_then(|cell| cell.source.as_ref())) {
            (Self::Recorded(_) | Self::Again { afresh: false, .. }, Some(held)) => Ok(held.clone()),
            (Self::Recorded(_), None) => Ok(Source { path: String::new(), text: phrase.into() }),
            _ => {
                let folder = if let Self::Disk { folder: Some(folder) } = self {
                    folder.join("_").display().to_string()
                } else {
                    String::new()
                };
                // A file that is missing gets the usual error, with the name that was likely meant.
                ocaml::used_files(phrase).into_iter().try_for_each(|it| {
                    notebook::read(&self.locate(it), LARGEST_SOURCE).map(drop)
                })?;
                Ok(Source {
                    text: project::script(&folder, phrase.into())?.into(),
                    path: String::new(),
                })
            }
        }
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
