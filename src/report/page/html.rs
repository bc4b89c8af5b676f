//! The session as one page that needs no other file.
//!
//! As written, each picture stands folded under the cell that made it. The script in `page.js` then
//! shows one at a time beside the cells. It is the same in every page, and the page's policy allows
//! it by its hash: no other script can run, and nothing can be fetched.

use pulldown_cmark::Event;

use super::contents::{Cell, Entry, File, Frame};
use super::math::mathml;
use super::notes::events;
use crate::report::picture::{escaped, film, svg};
use crate::report::text::{Tag, Text};
use crate::{Budget, Limit};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
/// After a change to the script: `openssl dgst -sha256 -binary page.js | base64`.
const SCRIPT_HASH: &str = "WY+xUS1P2Kny9+dxMbb2+KWuZiooPEeaFQakuobxVgI=";

pub(crate) fn html(entries: &[Entry], budget: &mut Budget) -> Result<String, Limit> {
    let (title, entries) = Entry::titled(entries);
    let (mut pictures, mut body) = (pictures(&entries, budget)?.into_iter(), String::new());
    for group in Entry::groups(&entries) {
        budget.tick()?;
        body += &match group {
            [Entry::Cell(cell)] => {
                let drawn = cell.picture.map(|graph| svg(graph, None, budget)).transpose()?;
                section(cell, drawn, &mut pictures)
            }
            notes => {
                format!("<div class=\"note\">\n{}</div>\n", rendered(events(&Entry::prose(notes))))
            }
        };
    }
    Ok(format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{SCRIPT_HASH}'; base-uri 'none'; form-action 'none'">
<title>{}</title>
<style>
{STYLE}</style>
</head>
<body>
<main>
{}{body}</main>
<aside id="viewer" aria-label="The automaton" hidden>
<nav>
<button id="previous" title="Left arrow">← Previous</button>
<input id="slider" type="range" min="0" value="0" aria-label="Step">
<button id="next" title="Right arrow">Next →</button>
<button id="zoom" aria-pressed="false">Full size</button>
</nav>
<p id="caption" aria-live="polite"></p>
<div id="stage"></div>
</aside>
<script>{SCRIPT}</script>
</body>
</html>
"#,
        escaped(&title.plain),
        rendered(events(&format!("# {}", title.markdown))),
    ))
}

/// The picture of each frame, in order. Those of one completion are laid out together.
fn pictures(entries: &[&Entry], budget: &mut Budget) -> Result<Vec<String>, Limit> {
    let frames = Vec::from_iter(entries.iter().flat_map(|entry| match entry {
        Entry::Cell(cell) => &cell.frames[..],
        Entry::Note(_) => &[],
    }));
    let mut pictures = Vec::new();
    for completion in frames.chunk_by(|_, next| !next.is_new_start) {
        pictures.extend(film(&Vec::from_iter(completion.iter().map(|it| &it.graph)), budget)?);
    }
    Ok(pictures)
}

fn rendered<'a>(events: impl Iterator<Item = Event<'a>>) -> String {
    let as_text = |event| match event {
        Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
        Event::InlineMath(formula) => Event::InlineHtml(mathml(&formula, false).into()),
        Event::DisplayMath(formula) => Event::InlineHtml(mathml(&formula, true).into()),
        other => other,
    };
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events.map(as_text));
    html
}

fn section(
    cell: &Cell,
    drawn: Option<String>,
    pictures: &mut impl ExactSizeIterator<Item = String>,
) -> String {
    let mut html = format!(
        "<section>\n<pre class=\"input\"><span class=\"Faint\">[{}] </span>{}</pre>\n{}",
        cell.number,
        escaped(cell.input),
        output(cell.output)
    );
    html.extend(drawn.map(|svg| format!("<figure class=\"drawn\">\n{svg}</figure>\n")));
    if let Some(File { path, text }) = cell.file {
        let (path, text) = (escaped(path), escaped(text));
        html += &format!(
            "<details><summary>The text of {path}</summary><pre>\n{text}</pre></details>\n"
        );
    }
    for frame in &cell.frames {
        let picture = pictures.next().unwrap_or_default();
        html += &figure(frame, &picture, pictures.len() == 0);
    }
    html + "</section>\n"
}

fn figure(frame: &Frame, picture: &str, is_open: bool) -> String {
    let gap =
        if frame.follows_gap { "<p class=\"gap\">Some steps have no picture.</p>\n" } else { "" };
    format!(
        "{gap}<details class=\"frame\"{}><summary><b>{}</b>{}: {}</summary><figure>\n{picture}</figure></details>\n",
        if is_open { " open" } else { "" },
        escaped(&frame.moment),
        if frame.is_fixpoint { ", a fixpoint" } else { "" },
        frame.graph.summary(),
    )
}

fn output(text: &Text) -> String {
    let piece = |(tag, text): (Tag, &str)| match tag {
        Tag::Plain => escaped(text),
        _ => format!("<span class=\"{tag:?}\">{}</span>", escaped(text)),
    };
    // A line may wrap, unless carets must stay under a redex.
    let line = |pieces: Vec<(Tag, &str)>| {
        let html: String = pieces.iter().copied().map(piece).collect();
        let is_fixed = pieces.iter().any(|&(tag, _)| tag == Tag::Redex);
        if is_fixed { format!("<span class=\"fixed\">{html}</span>") } else { html }
    };
    let lines = Vec::from_iter(text.lines().map(Vec::from_iter).map(line));
    if lines.is_empty() { String::new() } else { format!("<pre>{}</pre>\n", lines.join("\n")) }
}
