//! The session as one self-contained page, with no script in it.

use super::graph::Graph;
use super::svg::svg;
use super::{PICTURE_STATES, escaped, note_of};
use crate::session::call::Call;
use crate::session::change::Change;
use crate::session::engine::Engine;
use crate::session::reply::Outcome;
use crate::session::show::Names;
use crate::session::text::{Tag, Text};

/// The most cells that get a picture of their own, and the effort for each.
const PICTURES: usize = 24;
const PICTURE_TICKS: u64 = 300_000;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>An inmost session</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 68rem; margin: 2rem auto; padding: 0 1rem }
pre { font: 13px/1.45 ui-monospace, "DejaVu Sans Mono", monospace; margin: 0; padding: .5rem .8rem; overflow-x: auto }
section { border: 1px solid #d8dee4; border-radius: 6px; margin: .8rem 0 }
.input { background: #f4f6f8; font-weight: 600; border-radius: 6px 6px 0 0 }
.undone { opacity: .55 }
summary { cursor: pointer; color: #59636e; font-size: 14px; padding: .3rem .8rem }
figure { margin: 0; padding: .5rem; overflow-x: auto; text-align: center }
p { overflow-wrap: anywhere }
.Heading { font-weight: 600 } .Term { color: #0a3069 } .Redex { color: #8250df; font-weight: 600 }
.State { color: #116329 } .Reducible { color: #b3261e } .Answer { color: #116329; font-weight: 600 }
.Warning { color: #8a5a00; font-weight: 600 } .Error { color: #b3261e; font-weight: 600 } .Faint { color: #69727d }
</style>
</head>
<body>
<h1>An inmost session</h1>
"#;

pub(super) fn notebook(call: &mut Call) -> Outcome<String> {
    let (mut page, mut pictures) = (String::from(HEAD), 0);
    for (index, cell) in call.session.state.history.cells.iter().enumerate() {
        call.budget.tick()?;
        let undone = call.session.state.history.is_undone(index);
        if let Some(note) = note_of(&cell.input) {
            page.extend((!undone).then(|| format!("<p>{}</p>\n", escaped(note))));
            continue;
        }
        let (class, remark) = if undone { (" class=\"undone\"", " (undone)") } else { ("", "") };
        page.push_str(&format!("<section{class}>\n<pre class=\"input\"><span class=\"Faint\">[{}]{remark} </span>{}</pre>\n", index + 1, escaped(&cell.input)));
        page.push_str(&output(&cell.output));
        page.extend(cell.source.iter().map(|source| {
            format!(
                "<details><summary>The text of {}</summary><pre>{}</pre></details>\n",
                escaped(&source.path),
                escaped(&source.text)
            )
        }));
        if !undone
            && pictures < PICTURES
            && cell.changes().iter().any(|change| matches!(change, Change::Operate(_)))
        {
            pictures += 1;
            page.extend(picture_after(call, index)?.map(|graph| {
                format!(
                    "<details><summary>A picture of {}</summary><figure>{}</figure></details>\n",
                    graph.summary(),
                    svg(&graph)
                )
            }));
        }
        page.push_str("</section>\n");
    }
    // Step 0 can be too large to build, and the cells are still worth having.
    let engine = if call.workspace().has_progress() { Some(call.engine()?) } else { None };
    let last = match engine {
        Some(engine) => Some(Graph::of_product(
            &Names::new(&engine, call.printer()),
            &[],
            PICTURE_STATES,
            &mut call.budget.limits(),
        )?),
        None => picture_after(call, usize::MAX)?,
    };
    page.extend(last.map(|graph| {
        format!("<h2>At the end: {}</h2>\n<figure>{}</figure>\n", graph.summary(), svg(&graph))
    }));
    Ok(page + "</body>\n</html>\n")
}

fn output(text: &Text) -> String {
    let piece = |(tag, text): (Tag, &str)| {
        if tag == Tag::Plain {
            escaped(text)
        } else {
            format!("<span class=\"{tag:?}\">{}</span>", escaped(text))
        }
    };
    let lines: Vec<String> = text.lines().map(|line| line.map(piece).collect()).collect();
    if lines.is_empty() { String::new() } else { format!("<pre>{}</pre>\n", lines.join("\n")) }
}

/// The automaton after a cell, if it is quickly built again.
fn picture_after(call: &Call, index: usize) -> Outcome<Option<Graph>> {
    let state = &call.session.state;
    let cells =
        &state.history.in_force[..state.history.in_force.partition_point(|&cell| cell <= index)];
    let workspace = state.history.workspace(cells, &state.signature, &state.terms);
    let graph = call.budget.limits().attempt(PICTURE_TICKS, |budget| {
        match Engine::build(&workspace, &state.signature, &state.terms, budget) {
            Ok(engine) => {
                Graph::of_product(&Names::new(&engine, call.printer()), &[], PICTURE_STATES, budget)
                    .map(Some)
            }
            Err(_) => Ok(None),
        }
    });
    Ok(graph?.flatten())
}
