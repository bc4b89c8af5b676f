//! Notes, from Markdown to LaTeX.

use pulldown_cmark::{Event, Tag, TagEnd};

use crate::report::page::letters::text;
use crate::report::page::math::checked;
use crate::report::page::notes::events;

/// LaTeX refuses lists that nest deeper. The rest are run together.
const DEEPEST: usize = 4;

/// A note that is tamed already.
pub(super) fn prose(markdown: &str) -> String {
    let (mut tex, mut depth, mut urls) = (String::new(), 0, Vec::new());
    for event in events(markdown) {
        tex += &match event {
            Event::Start(tag @ (Tag::List(_) | Tag::BlockQuote(_))) => {
                depth += 1;
                if depth > DEEPEST {
                    String::new()
                } else {
                    format!("\\begin{{{}}}\n", environment(tag.to_end()))
                }
            }
            Event::End(tag @ (TagEnd::List(_) | TagEnd::BlockQuote(_))) => {
                depth -= 1;
                if depth >= DEEPEST {
                    String::new()
                } else {
                    format!("\\end{{{}}}\n", environment(tag))
                }
            }
            // The braces keep a bracket that follows from being read as an option.
            Event::Start(Tag::Item) => "\\item{}".into(),
            Event::Start(Tag::Heading { .. }) => "\\medskip\\noindent{\\bfseries ".into(),
            Event::Start(Tag::CodeBlock(_)) => "{\\ttfamily ".into(),
            Event::Start(Tag::Strong) => "{\\bfseries ".into(),
            Event::Start(Tag::Emphasis) => "{\\em ".into(),
            Event::Start(Tag::Link { dest_url, .. }) => {
                urls.push(dest_url);
                String::new()
            }
            Event::End(TagEnd::Link) => match urls.pop().map(|url| text(&url)) {
                Some(url) if !tex.ends_with(&url) => format!(" (\\texttt{{{url}}})"),
                _ => String::new(),
            },
            Event::End(TagEnd::Strong | TagEnd::Emphasis) => "}".into(),
            Event::End(TagEnd::Heading(_) | TagEnd::CodeBlock) => "}\n\n".into(),
            Event::End(TagEnd::Paragraph | TagEnd::Item) | Event::Rule => "\n\n".into(),
            Event::Code(code) => format!("\\texttt{{{}}}", text(&code)),
            Event::Text(words) | Event::Html(words) | Event::InlineHtml(words) => text(&words),
            Event::InlineMath(formula) => {
                checked(&formula).map_or_else(|| text(&formula), |it| format!("${it}$"))
            }
            Event::DisplayMath(formula) => {
                checked(&formula).map_or_else(|| text(&formula), |it| format!("\\[{it}\\]"))
            }
            Event::SoftBreak | Event::HardBreak => " ".into(),
            _ => String::new(),
        };
    }
    tex
}

fn environment(tag: TagEnd) -> &'static str {
    match tag {
        TagEnd::List(true) => "enumerate",
        TagEnd::List(false) => "itemize",
        _ => "quote",
    }
}
