//! Reading a file, and replacing one atomically.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::temporary;
use crate::report::failure::Outcome;
use crate::report::fault::FileFault;
use crate::syntax::{closest, decode, decode_program};

/// The largest specification or proof, in bytes.
pub(crate) const LARGEST_SOURCE: u64 = 256 << 20;
/// The longest chain of links that Linux follows.
const MOST_LINKS: usize = 40;

/// The extension of a path, in lower case.
pub(crate) fn extension(path: &str) -> String {
    Path::new(path)
        .extension()
        .map(|extension| extension.to_string_lossy().to_lowercase())
        .unwrap_or_default()
}

pub(crate) fn read(path: &str, largest: u64) -> Outcome<String> {
    let mut bytes = Vec::new();
    let length = File::open(path).and_then(|file| match file.metadata()?.len() {
        length if length > largest => Ok(length),
        _ => file.take(largest + 1).read_to_end(&mut bytes).map(|length| length as u64),
    });
    match length {
        Ok(length) if length > largest => Err(FileFault::TooLarge { path, largest }.into()),
        Ok(_) if matches!(&*extension(path), "ml" | "mli") => Ok(decode_program(&bytes)),
        Ok(_) => Ok(decode(&bytes)),
        Err(error) => {
            let near = (error.kind() == ErrorKind::NotFound).then(|| near(path.as_ref())).flatten();
            Err(FileFault::Unreadable { path, error, near }.into())
        }
    }
}

/// The file that was likely meant, if there is none at this path.
fn near(path: &Path) -> Option<PathBuf> {
    let entries = fs::read_dir(folder_of(path)).into_iter().flatten().flatten().take(1000);
    let mut names: Vec<_> =
        entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let longer = || {
        names
            .iter()
            .map(String::as_str)
            .find(|name| name.strip_prefix(&*wanted).is_some_and(|rest| rest.starts_with('.')))
    };
    let name = longer().or_else(|| closest(&wanted, names.iter().map(String::as_str)))?;
    Some(path.with_file_name(name))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a file whole or not at all: on any failure, the old one stays.
pub(crate) fn write(path: &str, text: &str) -> Outcome {
    replace(Path::new(path), text).map_err(|error| FileFault::Unwritable { path, error }.into())
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = &end_of_links(path)?;
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is no regular file"));
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    fs::metadata(folder_of(path))?;
    temporary::clear_abandoned(folder_of(path));
    let mut file = temporary::create(folder_of(path))?;
    file.as_file_mut().write_all(text.as_bytes())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Where a path leads, whether or not a file is there. Writing there lets a link stay one.
fn end_of_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = folder_of(&path).join(target);
    }
    Err(io::Error::other("its links go round in a circle"))
}
