//! The journal: each cell of an unsaved session is appended to a file as soon as it is done.
//!
//! A live session holds a lock on its journal, so one that can be locked was left behind.
//! `recover` opens the journal that a notice last promised it would, which need not be the newest.

use std::fs::{self, DirBuilder, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::format::{SavedCell, VERSION};
use super::guard::is_same_file;
use super::values::Decoded;

const HEADER: &str = "// inmost journal, version ";
/// A journal's name begins with `UNTOLD` until the user is told of it, and then with `TOLD`.
const UNTOLD: &str = "unsaved-";
const TOLD: &str = "earlier-";
/// How many journals that the user was told of are kept.
const KEPT: usize = 20;

pub(crate) struct Journal {
    folder: PathBuf,
    file: Option<Log>,
    /// The journals that notices have promised to `recover`, the latest promise last.
    promised: Vec<JournalName>,
}

/// The file of a live session.
struct Log {
    file: File,
    path: PathBuf,
    /// How many cells it holds.
    cells: usize,
    /// Where its last whole line ends.
    length: u64,
}

impl Log {
    fn create(folder: &Path) -> io::Result<Self> {
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(folder)?;
        let mut file =
            tempfile::Builder::new().prefix(UNTOLD).suffix(".ron").tempfile_in(folder)?;
        file.as_file().lock()?;
        let header = format!("{HEADER}{VERSION}\n");
        file.as_file_mut().write_all(header.as_bytes())?;
        let (file, path) = file.keep()?;
        Ok(Self { file, path, cells: 0, length: header.len() as u64 })
    }

    /// Appends a cell. If a full disk takes only part of the line, the next attempt overwrites it.
    fn push(&mut self, cell: &SavedCell) -> io::Result<()> {
        let line = ron::to_string(cell).map_err(io::Error::other)? + "\n";
        self.file.seek(SeekFrom::Start(self.length))?;
        self.file.write_all(line.as_bytes())?;
        self.length += line.len() as u64;
        self.cells += 1;
        Ok(())
    }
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
pub(crate) fn cells(text: &str) -> Option<Decoded<Vec<SavedCell>>> {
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
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, file: None, promised: Vec::new() }
    }

    /// Writes those of a session's cells that the file does not hold yet. After a failure, the next
    /// call goes on from the cell that was not written.
    pub(crate) fn append<Cell>(
        &mut self,
        cells: &[Cell],
        encode: impl Fn(&Cell) -> io::Result<SavedCell>,
    ) -> io::Result<()> {
        let log = match &mut self.file {
            Some(log) => log,
            none => none.insert(Log::create(&self.folder)?),
        };
        cells[log.cells..].iter().try_for_each(|cell| log.push(&encode(cell)?))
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

    fn promise(&mut self, path: PathBuf) -> PathBuf {
        self.promised.push(JournalName::of(&path));
        path
    }

    /// The newest journal that the user has not been told of, which `recover` then opens. If
    /// `once`, the user counts as told of them all.
    pub(crate) fn announce(&mut self, once: bool) -> Option<PathBuf> {
        let left = self.left_behind(&[UNTOLD]).into_iter();
        let newest =
            Vec::from_iter(left.map(|path| if once { self.tell(path) } else { path })).pop()?;
        Some(self.promise(newest))
    }

    /// Leaves this session's file behind, if it has one. `recover` then opens it.
    pub(crate) fn leave(&mut self) -> Option<PathBuf> {
        // A file that never had room for a cell holds no work.
        if self.file.as_ref()?.cells == 0 {
            self.discard();
        }
        let Log { path, file, .. } = self.file.take()?;
        drop(file);
        let path = self.tell(path);
        Some(self.promise(path))
    }

    /// Removes this session's file, whose work is safe or unwanted.
    pub(crate) fn discard(&mut self) {
        if let Some(Log { path, .. }) = self.file.take() {
            _ = fs::remove_file(path);
        }
    }

    /// The journal for `recover`, and the others, newest first. It is the promised one, and none
    /// if that is gone. With no promise it is the newest.
    pub(crate) fn to_recover(&self) -> (Option<PathBuf>, Vec<PathBuf>) {
        let mut journals = self.left_behind(&[UNTOLD, TOLD]);
        journals.reverse();
        let is_promised =
            |path: &PathBuf| self.promised.last().is_none_or(|name| *name == JournalName::of(path));
        let chosen = journals.iter().position(is_promised);
        (chosen.map(|index| journals.remove(index)), journals)
    }

    /// Says whether a file is a journal that was left in this folder, and takes it off the promises.
    pub(crate) fn claim(&mut self, path: &Path) -> bool {
        let is_ours = self.left_behind(&[UNTOLD, TOLD]).iter().any(|ours| is_same_file(ours, path));
        if is_ours {
            self.promised.retain(|name| *name != JournalName::of(path));
        }
        is_ours
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cell(input: &&str) -> io::Result<SavedCell> {
        ron::from_str(&format!("(input: {input:?}, output: [])")).map_err(io::Error::other)
    }

    #[test]
    fn a_journal_is_recoverable_once_it_is_left_and_holds_each_cell_once() {
        let folder = tempfile::tempdir().unwrap();
        let mut journal = Journal::new(folder.path().into());
        journal.append(&["ops a:0"], cell).unwrap();
        journal.append(&["ops a:0", "vars X"], cell).unwrap();
        assert_eq!(journal.to_recover(), (None, Vec::new()));

        let left = journal.leave().unwrap();
        assert_eq!(journal.to_recover().0.as_ref(), Some(&left));
        let text = fs::read_to_string(left).unwrap() + "(input: \"cut sh";
        let inputs = cells(&text).unwrap().unwrap().into_iter().map(|cell| cell.input);
        assert_eq!(Vec::from_iter(inputs), ["ops a:0", "vars X"]);
    }
}
