//! Outputs as Jupyter shows them, and the session as one of its notebooks.

use serde_json::{Map, Value, json};

use super::contents::{Cell, Entry};
use super::notes::tamed;
use super::table::{Part, Pieces, parts};
use crate::report::picture::{escaped, svg};
use crate::report::render::Exhibit;
use crate::report::reply::Reply;
use crate::report::text::{Tag, Text};
use crate::{Budget, Limit};

/// Jupyter's own styles would set a table to the right, in another font.
const CELL_STYLE: &str =
    "text-align:left;white-space:pre-wrap;font-family:monospace;font-size:13px;padding:2px 8px";

type Media = Vec<(&'static str, String)>;

impl Reply {
    /// The output for a notebook, in each of its forms by their MIME types. It may have none.
    pub fn media(&self) -> Vec<(&'static str, String)> {
        media(self.command(), self.text(), self.exhibit.as_ref())
    }
}

fn media(command: &str, output: &Text, exhibit: Option<&Exhibit>) -> Media {
    let plain = output.to_string();
    match exhibit {
        Some(Exhibit::Note(note)) => {
            vec![("text/markdown", tamed(note)), ("text/plain", note.clone())]
        }
        Some(Exhibit::Svg(svg)) => vec![("image/svg+xml", svg.clone()), ("text/plain", plain)],
        None if plain.is_empty() => Vec::new(),
        None => vec![("text/html", html(command, output)), ("text/plain", plain)],
    }
}

/// These colours can be read on a light ground and on a dark one.
fn style(tag: Tag) -> Option<&'static str> {
    Some(match tag {
        Tag::Heading => "font-weight:bold",
        Tag::Term => "color:#1583b0",
        Tag::Redex => "color:#bf3989;font-weight:bold",
        Tag::State => "color:#23913f",
        Tag::Reducible => "color:#d9433a",
        Tag::Answer => "color:#23913f;font-weight:bold",
        Tag::Warning => "color:#b07800;font-weight:bold",
        Tag::Error => "color:#d9433a;font-weight:bold",
        Tag::Faint => "color:#7d8590",
        Tag::Plain | Tag::Note => return None,
    })
}

fn html(command: &str, output: &Text) -> String {
    let spans = |pieces: &Pieces| {
        let span = |(tag, text): &(Tag, String)| match style(*tag) {
            Some(style) => format!("<span style=\"{style}\">{}</span>", escaped(text)),
            None => escaped(text),
        };
        String::from_iter(pieces.iter().map(span))
    };
    let row = |cells: &Vec<Pieces>| {
        let cells =
            cells.iter().map(|cell| format!("<td style=\"{CELL_STYLE}\">{}</td>", spans(cell)));
        format!("<tr>{}</tr>\n", String::from_iter(cells))
    };
    let part = |part: &Part| match part {
        Part::Line(pieces) => {
            format!("<pre style=\"margin:0;word-break:normal\">{}\n</pre>", spans(pieces))
        }
        Part::Table(rows) => {
            format!(
                "<table style=\"margin:2px 0 2px 16px\">\n{}</table>\n",
                String::from_iter(rows.iter().map(row))
            )
        }
    };
    let body = String::from_iter(parts(command, output).iter().map(part));
    // These classes keep MathJax from the `$` in someone's name.
    format!(
        "<div class=\"tex2jax_ignore mathjax_ignore\">{}</div>",
        body.replace("</pre><pre style=\"margin:0;word-break:normal\">", "")
    )
}

/// The notebook of these entries. `sources` has the commands that repeat each of them.
pub(crate) fn ipynb(
    entries: &[Entry],
    sources: impl Iterator<Item = String>,
    budget: &mut Budget,
) -> Result<String, Limit> {
    let mut cells = Vec::new();
    for (nth, (entry, source)) in entries.iter().zip(sources).enumerate() {
        let id = format!("cell-{}", nth + 1);
        cells.push(match entry {
            Entry::Note(note) => json!({"cell_type": "markdown", "id": id, "metadata": {}, "source": lines(&tamed(note))}),
            Entry::Cell(cell) => json!({
                "cell_type": "code",
                "execution_count": cell.number,
                "id": id,
                "metadata": {},
                "outputs": Vec::from_iter(output(cell, budget)?),
                "source": lines(&source),
            }),
        });
    }
    let metadata = json!({
        "kernelspec": {"display_name": "inmost", "language": "inmost", "name": "inmost"},
        "language_info": {"file_extension": ".inm", "mimetype": "text/plain", "name": "inmost"},
    });
    Ok(format!(
        "{:#}\n",
        json!({"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5})
    ))
}

fn output(cell: &Cell, budget: &mut Budget) -> Result<Option<Value>, Limit> {
    budget.tick()?;
    if cell.has_failed {
        let text = cell.output.to_string();
        let (message, traceback) = (text.lines().next(), Vec::from_iter(text.lines()));
        return Ok(Some(
            json!({"output_type": "error", "ename": "error", "evalue": message.unwrap_or(""), "traceback": traceback}),
        ));
    }
    let exhibit = cell.picture.map(|graph| svg(graph, None, budget)).transpose()?.map(Exhibit::Svg);
    let data = media(cell.command, cell.output, exhibit.as_ref()).into_iter();
    let data = Map::from_iter(data.map(|(kind, text)| (kind.into(), lines(&text))));
    Ok((!data.is_empty())
        .then(|| json!({"output_type": "display_data", "data": data, "metadata": {}})))
}

fn lines(text: &str) -> Value {
    text.split_inclusive('\n').collect()
}
