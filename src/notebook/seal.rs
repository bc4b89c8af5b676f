//! The envelope of a RON file: its kind, its version, and a checksum of the rest.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::format::VERSION;
use crate::Budget;
use crate::report::failure::{Failure, Outcome};
use crate::report::fault::FileFault;

#[derive(Deserialize)]
struct Envelope<T> {
    checksum: u32,
    content: T,
}

pub(crate) fn damaged(path: &str, cause: impl ToString) -> Failure {
    FileFault::Damaged { path, cause: cause.to_string() }.into()
}

/// The CRC of a file's content without blanks, so that other line ends or indents are no damage.
fn checksum(text: &str) -> u32 {
    let content = text.split_once("content:").map_or(text, |(_, content)| content);
    let mut hasher = crc32fast::Hasher::new();
    // A packed table is a few long words, which a search for bytes gets through far sooner.
    for piece in content.split(' ').flat_map(|piece| piece.split('\n')) {
        match piece.bytes().fold(true, |is_word, byte| is_word & byte.is_ascii_graphic()) {
            true => hasher.update(piece.as_bytes()),
            false => piece.split_whitespace().for_each(|word| hasher.update(word.as_bytes())),
        }
    }
    hasher.finalize()
}

pub(crate) fn seal<T: Serialize + Send + 'static>(
    kind: &'static str,
    content: T,
    budget: &Budget,
) -> Outcome<String> {
    let sealed = budget.offload(move || {
        let style =
            ron::ser::PrettyConfig::new().depth_limit(3).indentor(" ").new_line("\n").separator("");
        let rest = format!("content: {},\n)\n", ron::ser::to_string_pretty(&content, style)?);
        Ok::<_, ron::Error>(format!(
            "(\nformat: \"inmost {kind}\",\nversion: {VERSION},\nchecksum: {},\n{rest}",
            checksum(&rest)
        ))
    })?;
    sealed.map_err(|error| FileFault::Unserialisable { kind, cause: error.to_string() }.into())
}

/// What follows the kind at the top of a file, without blanks, if the file is of that kind.
pub(super) fn head_after_kind(kind: &str, text: &str) -> Option<String> {
    let head: String = text.chars().take(4096).filter(|c| !c.is_whitespace()).collect();
    head.split_once(&format!("format:\"inmost{kind}\",")).map(|(_, rest)| rest.into())
}

/// The content, and whether the checksum holds.
pub(crate) fn unseal<T: DeserializeOwned + Send + 'static>(
    kind: &str,
    path: &str,
    text: String,
    budget: &Budget,
) -> Outcome<(T, Outcome)> {
    // The version is read first and by itself: a newer file may have any other form.
    let Some(head) = head_after_kind(kind, &text) else {
        return Err(FileFault::Foreign { path, kind }.into());
    };
    match head.strip_prefix("version:").and_then(|rest| rest.split(',').next()?.parse::<u64>().ok())
    {
        Some(version) if version > VERSION => {
            return Err(FileFault::Newer { path, version, known: VERSION }.into());
        }
        Some(1..) => {}
        _ => return Err(damaged(path, "it has no valid version")),
    }
    // Mail and web pages turn blanks into non-breaking ones, which RON does not take.
    let parse = |text: &str| match ron::from_str::<Envelope<T>>(text) {
        Err(_) if text.contains('\u{a0}') => ron::from_str(&text.replace('\u{a0}', " ")),
        parsed => parsed,
    };
    let (envelope, sum) = budget.offload(move || (parse(&text), checksum(&text)))?;
    let envelope = envelope.map_err(|error| {
        damaged(
            path,
            format!(
                "at line {}, column {}: {}",
                error.span.start.line, error.span.start.col, error.code
            ),
        )
    })?;
    let intact = if envelope.checksum == sum {
        Ok(())
    } else {
        Err(damaged(path, "its checksum does not match its content"))
    };
    Ok((envelope.content, intact))
}
