//! Reading the cells of a Jupyter notebook.

use std::io;
use std::path::Path;

use serde::Deserialize;

pub enum Cell {
    Code(String),
    Note(String),
    Other,
}

#[derive(Deserialize)]
struct Notebook {
    cells: Vec<Written>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
struct Written {
    cell_type: String,
    source: Source,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Source {
    Whole(String),
    Lines(Vec<String>),
}

pub fn read(path: &Path) -> io::Result<Vec<Cell>> {
    let text = inmost::syntax::decode(&std::fs::read(path)?);
    let Notebook { cells, metadata } = serde_json::from_str(&text).map_err(|error| {
        io::Error::other(format!(
            "it is no notebook of format 4 ({error}); save it again from Jupyter"
        ))
    })?;
    if let Some(kernel) = metadata["kernelspec"]["name"].as_str().filter(|&name| name != "inmost") {
        return Err(io::Error::other(format!(
            "it is for the kernel {kernel:?}; choose inmost in Jupyter, and save it"
        )));
    }
    let cell = |Written { cell_type, source }| {
        let text = match source {
            Source::Whole(text) => text,
            Source::Lines(lines) => lines.concat(),
        };
        match &*cell_type {
            "code" => Cell::Code(text),
            "markdown" if !text.trim().is_empty() => Cell::Note(text),
            _ => Cell::Other,
        }
    };
    Ok(cells.into_iter().map(cell).collect())
}
