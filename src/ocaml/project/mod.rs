//! The files of a project, in one text.
//!
//! That text is the source of the `load`, so it is saved, replayed and exported like a single file's.
//!
//! ```text
//! # inmost project
//! # root "lib"
//! # file 2 "lib/stack.ml"
//! let empty = []
//! let top = List.hd
//! ```
//!
//! With `script` in the place of `project`, the first file is read as the toplevel reads it, and the
//! others are those that `#use` names.

mod dune;
mod layout;

use std::path::{Path, PathBuf};

pub(super) use self::layout::{Layout, Target, UnitId, module_name};
use crate::syntax::SyntaxError;

const HEADS: [&str; 2] = ["# inmost project\n", "# inmost script\n"];

pub(crate) struct Project<'a> {
    pub is_script: bool,
    /// The paths that the user gave.
    pub roots: Vec<String>,
    pub files: Vec<File<'a>>,
}

pub(crate) struct File<'a> {
    pub path: String,
    pub text: &'a str,
    /// The byte of the whole text at which it begins.
    pub start: usize,
}

impl<'a> Project<'a> {
    /// The text for some files, each with its path.
    pub(crate) fn write(is_script: bool, roots: &[String], files: &[(String, String)]) -> String {
        let (mut whole, quoted) = (String::from(HEADS[usize::from(is_script)]), |path: &str| {
            serde_json::Value::from(path)
        });
        roots.iter().for_each(|root| whole += &format!("# root {}\n", quoted(root)));
        for (path, text) in files {
            let end = if text.is_empty() || text.ends_with('\n') { "" } else { "\n" };
            whole += &format!("# file {} {}\n{text}{end}", text.lines().count(), quoted(path));
        }
        whole
    }

    /// The project that a text holds, unless it is a plain file.
    pub(crate) fn read(whole: &'a str) -> Option<Self> {
        let kind = HEADS.iter().position(|head| whole.starts_with(head))?;
        let (mut project, mut rest) = (
            Self { is_script: kind == 1, roots: Vec::new(), files: Vec::new() },
            &whole[HEADS[kind].len()..],
        );
        while let Some((line, after)) = rest.split_once('\n') {
            rest = after;
            if let Some(root) = line.strip_prefix("# root ") {
                project.roots.push(serde_json::from_str(root).ok()?);
                continue;
            }
            let (count, path) = line.strip_prefix("# file ")?.split_once(' ')?;
            let (text, after) = rest
                .split_at(rest.split_inclusive('\n').take(count.parse().ok()?).map(str::len).sum());
            project.files.push(File {
                path: serde_json::from_str(path).ok()?,
                text,
                start: whole.len() - rest.len(),
            });
            rest = after;
        }
        Some(project).filter(|it| !it.files.is_empty())
    }

    /// An error in the whole text, as one in its file.
    pub(crate) fn locate(&self, mut error: SyntaxError) -> (SyntaxError, &File<'a>) {
        let file =
            self.files.iter().rfind(|it| it.start <= error.span.start).unwrap_or(&self.files[0]);
        let [start, end] = [error.span.start, error.span.end]
            .map(|at| at.saturating_sub(file.start).min(file.text.len()));
        error.span = start..end;
        (error, file)
    }

    /// Where `#use` looks for a file: beside the one that it stands in, and then as it is written.
    pub(crate) fn candidates(from: &str, written: &str) -> [String; 2] {
        let beside = Path::new(from).parent().unwrap_or(Path::new("")).join(written);
        [PathBuf::from_iter(beside.components()).display().to_string(), written.into()]
    }
}
