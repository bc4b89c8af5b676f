//! Reading a file, and replacing one atomically.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use crate::session::reply::{Failure, Outcome};
use crate::syntax::{closest, decode};

/// The largest specification or proof, in bytes.
pub(in crate::session) const LARGEST_SOURCE: u64 = 256 << 20;

/// The extension of a path, in lower case.
pub(in crate::session) fn extension(path: &str) -> String {
    Path::new(path)
        .extension()
        .map(|extension| extension.to_string_lossy().to_lowercase())
        .unwrap_or_default()
}

fn cause(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or(&text).into()
}

pub(in crate::session) fn read(path: &str, largest: u64) -> Outcome<String> {
    let too_large = || {
        Failure::new(
            format!("{path} is larger than {} MiB, which is the limit", largest >> 20),
            "split it into several files",
        )
    };
    let mut bytes = Vec::new();
    let length = File::open(path).and_then(|file| match file.metadata()?.len() {
        length if length > largest => Ok(length),
        _ => file.take(largest + 1).read_to_end(&mut bytes).map(|length| length as u64),
    });
    match length {
        Ok(length) if length > largest => Err(too_large()),
        Ok(_) => Ok(decode(&bytes)),
        Err(error) => Err(Failure::new(
            format!("cannot read {path}: {}", cause(&error)),
            advice(Path::new(path), &error),
        )),
    }
}

fn advice(path: &Path, error: &io::Error) -> String {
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
    match longer().or_else(|| closest(&wanted, names.iter().map(String::as_str))) {
        Some(name) if error.kind() == ErrorKind::NotFound => {
            format!("did you mean `{}`?", path.with_file_name(name).display())
        }
        _ => "check the path; one with blanks goes in double quotes".into(),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a file whole or not at all: on any failure, the old one stays.
pub(in crate::session) fn write(path: &str, text: &str) -> Outcome {
    let help = "check that the folder exists and is writable; any old file is unchanged";
    replace(Path::new(path), text)
        .map_err(|error| Failure::new(format!("cannot write {path}: {}", cause(&error)), help))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    // Follow a link, so that it stays one.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is no regular file"));
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    fs::metadata(folder_of(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder
        .prefix(".inmost-")
        .tempfile_in(folder_of(path))
        .map_err(|error| io::Error::from(error.kind()))?;
    file.as_file_mut().write_all(text.as_bytes())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
