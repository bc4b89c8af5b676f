//! The journal: each cell of an unsaved session is appended to a file as soon as it is done.
//!
//! A live session holds a lock on its journal, so one that can be locked was left behind.
//! `recover` opens the journal that a notice last promised it would, which need not be the newest.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::format::{SavedCell, VERSION};
use super::guard::is_same_file;
use super::values::Decoded;
use crate::Budget;
use crate::session::input::quoted_path;
use crate::session::text::{Tag, Text, line_of};
use crate::session::{Session, State};

const HEADER: &str = "// inmost journal, version ";
/// The user has not been told of a journal with the first prefix, and has of one with the second.
const UNTOLD: &str = "unsaved-";
const TOLD: &str = "earlier-";
/// How many journals of the second kind are kept.
const KEPT: usize = 20;

pub(in crate::session) struct Journal {
    folder: PathBuf,
    file: Option<(File, PathBuf)>,
    /// How many cells the file holds.
    written: usize,
    /// The journals that notices have promised to `recover`, the latest promise last.
    promised: Vec<JournalName>,
}

/// A journal's file name without its prefix, which any shell may change.
#[derive(PartialEq, Eq)]
struct JournalName(String);

impl JournalName {
    fn of(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Self(name.strip_prefix(UNTOLD).or(name.strip_prefix(TOLD)).unwrap_or(&name).into())
    }
}

/// The cells of a journal, if the text is one. A last line that a crash cut short is dropped.
pub(super) fn cells(text: &str) -> Option<Decoded<Vec<SavedCell>>> {
    let (version, rest) = text.strip_prefix(HEADER)?.split_once('\n')?;
    if !version.parse().is_ok_and(|version: u64| version <= VERSION) {
        return Some(Err("it is a journal of a newer inmost".into()));
    }
    let whole = rest.rsplit_once('\n').map_or("", |(whole, _)| whole);
    Some(
        whole
            .lines()
            .zip(2..)
            .map(|(line, number)| {
                ron::from_str(line).map_err(|error| format!("at line {number}: {}", error.code))
            })
            .collect(),
    )
}

impl Journal {
    fn append(&mut self, state: &State) -> io::Result<()> {
        let file = match &mut self.file {
            Some((file, _)) => file,
            none => {
                fs::create_dir_all(&self.folder)?;
                let (mut file, path) = tempfile::Builder::new()
                    .prefix(UNTOLD)
                    .suffix(".ron")
                    .tempfile_in(&self.folder)?
                    .keep()?;
                file.lock()?;
                writeln!(file, "{HEADER}{VERSION}")?;
                self.written = 0;
                &mut none.insert((file, path)).0
            }
        };
        for cell in &state.history.cells[self.written..] {
            let saved = super::cells::encode(cell, state.printer(), &mut Budget::default())
                .map_err(io::Error::other)?;
            file.write_all((ron::to_string(&saved).map_err(io::Error::other)? + "\n").as_bytes())?;
            self.written += 1;
        }
        Ok(())
    }

    /// The journals that no session holds, oldest first.
    fn left_behind(&self, prefixes: &[&str]) -> Vec<PathBuf> {
        let is_free = |path: &PathBuf| {
            File::open(path).is_ok_and(|file| {
                file.try_lock().is_ok() && file.metadata().is_ok_and(|data| data.len() > 0)
            })
        };
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let named = entries.filter(|entry| {
            prefixes.iter().any(|prefix| entry.file_name().to_string_lossy().starts_with(prefix))
        });
        let mut paths: Vec<_> = named.map(|entry| entry.path()).filter(is_free).collect();
        paths.sort_by_cached_key(|path| {
            (fs::metadata(path).and_then(|data| data.modified()).ok(), path.clone())
        });
        paths
    }

    /// Marks a journal as told of, and gives its new path. The oldest such journals go, unless
    /// they are promised.
    fn tell(&self, path: PathBuf) -> PathBuf {
        self.left_behind(&[TOLD])
            .into_iter()
            .rev()
            .skip(KEPT)
            .filter(|old| !self.promised.contains(&JournalName::of(old)))
            .for_each(|old| _ = fs::remove_file(old));
        let told = path.with_file_name(
            path.file_name().unwrap_or_default().to_string_lossy().replacen(UNTOLD, TOLD, 1),
        );
        fs::rename(&path, &told).map_or(path, |()| told)
    }

    /// A notice that `recover` opens this journal, which is then so.
    fn promise(&mut self, what: &str, path: &Path) -> Text {
        self.promised.push(JournalName::of(path));
        let mut text = Text::default();
        text.push(line_of![Tag::Warning.of(what), " `recover` brings it back, and so does"]);
        text.push(line_of![
            "  ",
            Tag::Note.of(format!("open {}", quoted_path(&path.display().to_string())))
        ]);
        text
    }
}

impl Session {
    /// Keeps unsaved work in `folder` from now on, so that it survives a crash.
    ///
    /// Gives a notice of the work that earlier sessions left there. If `once`, it is not repeated.
    pub fn keep_journal(&mut self, folder: PathBuf, once: bool) -> Text {
        let journal =
            self.journal.insert(Journal { folder, file: None, written: 0, promised: Vec::new() });
        let left = journal
            .left_behind(&[UNTOLD])
            .into_iter()
            .map(|path| if once { journal.tell(path) } else { path });
        left.collect::<Vec<_>>()
            .last()
            .map(|path| journal.promise("An earlier session ended with unsaved work.", path))
            .unwrap_or_default()
    }

    /// Ends the journal. If `keep`, unsaved work stays recoverable, and the notice says how.
    pub fn close_journal(&mut self, keep: bool) -> Text {
        if !keep {
            self.mark_saved();
        }
        self.unsaved = false;
        let Some(journal) = &mut self.journal else { return Text::default() };
        let Some((_, path)) = journal.file.take() else { return Text::default() };
        let path = journal.tell(path);
        journal.promise("That session was not saved.", &path)
    }

    /// Appends the new cells. If that fails, gives a warning and tries no more.
    pub(in crate::session) fn write_journal(&mut self) -> Text {
        let mut warning = Text::default();
        if let Some(Err(error)) = self
            .journal
            .as_mut()
            .filter(|_| self.unsaved)
            .map(|journal| journal.append(&self.state))
        {
            warning.push(line_of![
                Tag::Warning.of("warning: "),
                format!("unsaved work will not survive a crash ({}). Use `save`.", error.kind())
            ]);
            self.journal = None;
        }
        warning
    }

    pub(in crate::session) fn mark_saved(&mut self) {
        self.unsaved = false;
        if let Some((_, path)) = self.journal.as_mut().and_then(|journal| journal.file.take()) {
            _ = fs::remove_file(path);
        }
    }

    /// Puts another state in place. Unsaved work stays recoverable, and the notice says how.
    pub(in crate::session) fn replace(&mut self, state: State) -> Text {
        (self.state, self.to_replay) = (state, Default::default());
        let notice = self.close_journal(true);
        if notice.is_empty() {
            notice
        } else {
            Text::from(line_of![
                "The session before had unsaved work, which `recover` brings back."
            ])
        }
    }

    /// The journal for `recover`, and the others, newest first. It is the promised one, and none
    /// if that is gone. With no promise it is the newest.
    pub(in crate::session) fn to_recover(&self) -> (Option<PathBuf>, Vec<PathBuf>) {
        let mut journals = self.recoverable();
        journals.reverse();
        let promised = self.journal.as_ref().and_then(|journal| journal.promised.last());
        let chosen = journals
            .iter()
            .position(|path| promised.is_none_or(|name| *name == JournalName::of(path)));
        (chosen.map(|index| journals.remove(index)), journals)
    }

    fn recoverable(&self) -> Vec<PathBuf> {
        self.journal
            .as_ref()
            .map(|journal| journal.left_behind(&[UNTOLD, TOLD]))
            .unwrap_or_default()
    }

    /// Carries on the journal that was just opened, which goes once this session's own holds it all.
    pub(in crate::session) fn take_over(&mut self, path: &str) -> Text {
        let is_ours = self.recoverable().iter().any(|ours| is_same_file(ours, path.as_ref()));
        if let Some(journal) = self.journal.as_mut().filter(|_| is_ours) {
            journal.promised.retain(|name| *name != JournalName::of(path.as_ref()));
        }
        self.unsaved = true;
        let warning = self.write_journal();
        if is_ours && warning.is_empty() {
            _ = fs::remove_file(path);
        }
        warning
    }
}
