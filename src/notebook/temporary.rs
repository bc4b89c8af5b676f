//! The file that a new text is written to before it takes its place.
//!
//! Its writer holds a lock on it, so one that can be locked was left by a process that was killed.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::{Builder, NamedTempFile};

const PREFIX: &str = ".inmost-";
const SUFFIX: &str = ".tmp";
/// How many random letters and digits stand between the prefix and the suffix.
const RANDOM: usize = 6;

pub(super) fn create(folder: &Path) -> io::Result<NamedTempFile> {
    let mut builder = Builder::new();
    builder.prefix(PREFIX).rand_bytes(RANDOM).suffix(SUFFIX);
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    loop {
        let file = builder.tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?;
        // Where there are no locks, nothing is cleared either.
        _ = file.as_file().lock();
        // Another process may have cleared the file before the lock was taken.
        if file.path().try_exists()? {
            return Ok(file);
        }
    }
}

/// Removes the temporary files in a folder that nobody is writing.
pub(super) fn clear_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_temporary)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::open(entry.path())
            && file.try_lock().is_ok()
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// Earlier releases used no suffix. Such a name is ours unless a person may have chosen it, as one
/// may `.inmost-backup`: a person puts no capital within a word.
fn is_temporary(name: &str) -> bool {
    let Some(rest) = name.strip_prefix(PREFIX) else { return false };
    let random = rest.strip_suffix(SUFFIX).unwrap_or(rest).as_bytes();
    random.len() == RANDOM
        && random.iter().all(u8::is_ascii_alphanumeric)
        && (rest.ends_with(SUFFIX)
            || random[1..].iter().any(u8::is_ascii_uppercase)
                && random.iter().any(u8::is_ascii_lowercase))
}
