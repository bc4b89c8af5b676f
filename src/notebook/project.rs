//! Gathers the files of an OCaml project, or those that a file uses, into one text.

use std::fs;
use std::path::{Path, PathBuf};

use super::disk::{LARGEST_SOURCE, extension, read};
use crate::ocaml::{Project, used_files};
use crate::report::failure::Outcome;
use crate::report::fault::FileFault;

/// A file uses so many others at most. Links can give one file endless names.
const MOST_USED: usize = 1_000;

fn is_dune(path: &Path) -> bool {
    path.ends_with("dune") || path.ends_with("dune-project")
}

/// Whether a path is OCaml: a source file, or a folder of them.
pub(crate) fn is_ocaml(path: &str) -> bool {
    matches!(&*extension(path), "ml" | "mli" | "mll" | "mly")
        || Path::new(path).is_dir()
        || is_dune(path.as_ref())
}

/// The text of a file, together with those that it uses if there are any. A phrase has no path.
pub(crate) fn script(path: &str, text: String) -> Outcome<String> {
    let (mut files, mut next) = (vec![(path.to_owned(), text)], 0);
    while let Some((from, text)) = files.get(next).filter(|_| files.len() < MOST_USED) {
        let found = |written| {
            Project::candidates(from, written).into_iter().find(|it| Path::new(it).is_file())
        };
        for used in Vec::from_iter(used_files(text).into_iter().filter_map(found)) {
            if files.iter().all(|it| it.0 != used) {
                let text = read(&used, LARGEST_SOURCE)?;
                files.push((used, text));
            }
        }
        next += 1;
    }
    let is_alone = files.len() == 1 && used_files(&files[0].1).is_empty();
    Ok(if is_alone { files.remove(0).1 } else { Project::write(true, &[path.into()], &files) })
}

/// The files at some paths, each with its text. A file brings its interface, and a folder all below it.
pub(crate) fn project(roots: &[String]) -> Outcome<Vec<(String, String)>> {
    let mut paths = indexmap::IndexSet::<PathBuf>::new();
    for root in roots.iter().map(Path::new) {
        let root = root.parent().filter(|_| is_dune(root) && root.is_file()).unwrap_or(root);
        if root.is_dir() || root.as_os_str().is_empty() {
            paths.extend(sources_below(root)?);
        } else {
            let interface =
                Some(root.with_extension("mli")).filter(|it| it.is_file() && root.is_file());
            paths.extend([root.into()].into_iter().chain(interface));
        }
    }
    let (mut files, mut room) = (Vec::new(), LARGEST_SOURCE);
    for path in paths.iter().map(|it| it.to_string_lossy()) {
        let text = read(&path, LARGEST_SOURCE)?;
        if !is_ocaml(&path) {
            return Err(FileFault::NoOcaml(&path).into());
        }
        // A parser or a lexer is known only by its name.
        let text = if matches!(&*extension(&path), "mll" | "mly") { String::new() } else { text };
        room = room
            .checked_sub(text.len() as u64)
            .ok_or(FileFault::TooLarge { path: &roots[0], largest: LARGEST_SOURCE })?;
        files.push((path.into_owned(), text));
    }
    if files.iter().all(|it| is_dune(it.0.as_ref())) {
        return Err(FileFault::NoOcaml(roots.first().map_or("", String::as_str)).into());
    }
    Ok(files)
}

/// As dune does, it passes over names that begin with `_` or `.`. It follows no link to a folder.
fn sources_below(root: &Path) -> Outcome<Vec<PathBuf>> {
    let (mut found, mut pending) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = pending.pop() {
        let unreadable = |error| FileFault::Unreadable {
            path: folder.to_str().unwrap_or_default(),
            error,
            near: None,
        };
        for entry in fs::read_dir(Path::new(".").join(&folder)).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let (name, path) =
                (entry.file_name().to_string_lossy().into_owned(), folder.join(entry.file_name()));
            if name.starts_with(['_', '.']) || name == "dune-project" {
                continue;
            } else if entry.file_type().is_ok_and(|it| it.is_dir()) {
                pending.push(path);
            } else if path.is_file() && is_ocaml(&path.to_string_lossy()) {
                found.push(path);
            }
        }
    }
    found.sort();
    Ok(found)
}
