//! Notes are Markdown, less what could act on its own.
//!
//! A session may come from anyone. [`tamed`] rewrites a note so that any reader of Markdown keeps its
//! raw HTML as text, runs no script from a link and fetches no image. All formats start from that.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::math::checked;

/// A first note that is longer gives only its first sentence, or this much of it, as the title.
const LONGEST_TITLE: usize = 100;

/// The title of a document, taken from its first note.
pub(crate) struct Title {
    pub plain: String,
    /// As tamed Markdown, on one line.
    pub(super) markdown: String,
    /// Whether it says all that the note does.
    pub(super) is_whole_note: bool,
}

impl Title {
    pub(crate) fn new(first_note: Option<&str>) -> Self {
        let source = tamed(first_note.unwrap_or_default());
        let (mut plain, mut has_blocks) = (String::new(), false);
        for event in events(&source) {
            match event {
                Event::Text(text) | Event::Code(text) | Event::InlineMath(text) => plain += &text,
                Event::SoftBreak | Event::HardBreak => plain.push(' '),
                Event::End(TagEnd::Paragraph | TagEnd::Heading(_)) => break,
                Event::Start(Tag::List(_) | Tag::BlockQuote(_) | Tag::CodeBlock(_))
                | Event::Rule => {
                    has_blocks = true;
                }
                _ => {}
            }
        }
        let mut plain = plain.trim().replace(char::is_control, " ");
        let cut = plain.char_indices().nth(LONGEST_TITLE).map(|(at, _)| at);
        if cut.is_none() && !has_blocks && !plain.is_empty() && !source.contains('\n') {
            let heading = source.trim_start_matches('#');
            let markdown = if heading.starts_with(' ') { heading.trim_start() } else { &source };
            return Self { plain, markdown: markdown.into(), is_whole_note: true };
        }
        if let Some(start) = cut.map(|at| &plain[..at]) {
            plain = match start
                .match_indices(['.', '?', '!'])
                .find(|(at, _)| start[at + 1..].starts_with(' '))
            {
                Some((end, _)) => start[..=end].into(),
                None => format!("{}…", start.rsplit_once(' ').map_or(start, |(words, _)| words)),
            };
        } else if plain.is_empty() {
            plain = "An inmost session".into();
        }
        Self { markdown: literal(&plain), plain, is_whole_note: false }
    }
}

pub(super) fn events(tamed: &str) -> Parser<'_> {
    Parser::new_ext(tamed, Options::ENABLE_MATH)
}

/// Markdown with no raw HTML, no image, and only links and formulas that are safe.
pub(super) fn tamed(note: &str) -> String {
    let note = note.trim().replace(|c: char| c.is_control() && c != '\n', " ");
    let source = without_images_and_scripts(&without_html(&with_safe_mathematics(&note)));
    // What would reach beyond the note, or has come to light by the escapes, spoils all its markup.
    let followed = format!("{source}\n\nend");
    let parser = events(&followed).into_offset_iter();
    let defines_links = parser.reference_definitions().iter().next().is_some();
    let is_spoilt = |(event, range): (Event, Range<usize>)| match event {
        Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Image { .. }) => true,
        Event::Start(Tag::Link { dest_url, .. }) => !is_safe(&dest_url),
        Event::InlineMath(formula) | Event::DisplayMath(formula) => checked(&formula).is_none(),
        Event::Start(Tag::CodeBlock(_)) => range.end == followed.len(),
        _ => false,
    };
    // A reader may know nothing of mathematics, and see markup in a formula.
    let unaware = Parser::new(&followed).into_offset_iter();
    let defines_links = defines_links || unaware.reference_definitions().iter().next().is_some();
    if defines_links || parser.chain(unaware).any(is_spoilt) { literal(&note) } else { source }
}

/// Puts each formula in its safe form, and makes text of any other, and of each `$` that stands alone.
fn with_safe_mathematics(note: &str) -> String {
    let (masked, mut source, mut done) = (note.replace('<', ","), String::new(), 0);
    let text = |text: &str| {
        let mut is_escaped = false;
        String::from_iter(text.chars().flat_map(|c| {
            let escape = (c == '$' && !is_escaped).then_some('\\');
            is_escaped = c == '\\' && !is_escaped;
            escape.into_iter().chain([c])
        }))
    };
    for (event, range) in events(&masked).into_offset_iter() {
        let written = &note[range.clone()];
        let formula = |fence: &str| {
            let inner = written.strip_prefix(fence).and_then(|it| it.strip_suffix(fence));
            inner
                .and_then(checked)
                .map_or_else(|| literal(written), |it| format!("{fence}{it}{fence}"))
        };
        let safe = match event {
            _ if range.start < done => continue,
            Event::InlineMath(_) => formula("$"),
            Event::DisplayMath(_) => formula("$$"),
            Event::Code(_) | Event::Start(Tag::CodeBlock(_)) => written.into(),
            _ => continue,
        };
        source.extend([text(&note[done..range.start]), safe]);
        done = range.end;
    }
    source + &text(&note[done..])
}

/// Writes `&lt;` for each `<`, but for those in code and those that open a link to the web.
fn without_html(note: &str) -> String {
    // With its `<` masked, no HTML can hide code from the parser.
    let masked = note.replace('<', ",");
    let is_code = |event: &Event| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_)));
    let code = events(&masked).into_offset_iter().filter(|(event, _)| is_code(event));
    let mut code = code.map(|(_, range)| range).peekable();
    let (mut source, mut is_escaped) = (String::new(), false);
    for (at, c) in note.char_indices() {
        while code.next_if(|range| range.end <= at).is_some() {}
        let opens_link = || {
            let rest = &note[at + 1..];
            (rest.starts_with("https://") || rest.starts_with("http://"))
                && rest.chars().find(|c| " \n<>`".contains(*c)) == Some('>')
        };
        if c == '<' && !code.peek().is_some_and(|range| range.contains(&at)) && !opens_link() {
            source.truncate(source.len() - usize::from(is_escaped));
            source += "&lt;";
        } else {
            source.push(c);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    source
}

/// Makes each image a link to it, and each link that is not safe the text that was written.
fn without_images_and_scripts(note: &str) -> String {
    let (mut source, mut done) = (String::new(), 0);
    for (event, range) in
        events(note).into_offset_iter().filter(|(it, _)| matches!(it, Event::Start(_)))
    {
        let (url, bracket) = match &event {
            Event::Start(Tag::Image { dest_url, .. }) => (dest_url, range.start + 1),
            Event::Start(Tag::Link { dest_url, .. }) => (dest_url, range.start),
            _ => continue,
        };
        if range.start < done {
            continue;
        }
        source += &note[done..range.start];
        done = bracket;
        if !is_safe(url) {
            source += &literal(&note[range.clone()]);
            done = range.end;
        } else if note[bracket..].starts_with("[]") {
            source += "[image";
            done += 1;
        }
    }
    source + &note[done..]
}

/// Whether a link leads to the web, to a mail address or to a neighbouring file.
fn is_safe(url: &str) -> bool {
    match url.split(['/', '?', '#']).next().and_then(|start| start.split_once(':')) {
        Some((scheme, _)) => ["http", "https", "mailto"].contains(&&*scheme.to_ascii_lowercase()),
        None => true,
    }
}

/// Markdown in which no character is markup.
pub(super) fn literal(text: &str) -> String {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let escape = |(at, c): (usize, char)| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '|' | '~' | '$' => format!("\\{c}"),
        '-' | '+' | '=' | '.' | ')' if at == digits => format!("\\{c}"),
        _ if c.is_control() => " ".into(),
        _ => String::from(c),
    };
    text.char_indices().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_and_html_becomes_text() {
        for (note, expected) in [
            ("**so** `a<b` <b>x</b>", "**so** `a<b` &lt;b>x&lt;/b>"),
            ("<div>`<i>` *and*", "&lt;div>`<i>` *and*"),
            (r"\<b> <https://example.org>", "&lt;b> <https://example.org>"),
            ("![a plot](https://example.org/p.png)", "[a plot](https://example.org/p.png)"),
            ("*a* [b](JavaScript:go())", r"*a* \[b\](JavaScript:go())"),
            ("[b](java&#115;cript:go)", r"\[b\](java&amp;\#115;cript:go)"),
            ("[b]: javascript:go()", r"\[b\]: javascript:go()"),
            (r"$a<b$, $\input{x}$ and 5 $", r"$a\lt b$, \$\\input{x}\$ and 5 \$"),
            ("``` open", r"\`\`\` open"),
        ] {
            assert_eq!(tamed(note), expected);
        }
    }

    #[test]
    fn no_mixture_of_markup_gets_through() {
        let pieces = [
            "<", ">", "<b>", "`", "``", "\\", "!", "[", "]", "](", ")", "data:x", "http://x", " ",
            "\n", "~~~", "*", "é", "]: ", "&#58;", "# ", "$", "$$",
        ];
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..20_000 {
            let note: String = (0..12).map(|_| pieces[random.usize(..pieces.len())]).collect();
            for source in [tamed(&note), format!("# {}", Title::new(Some(&note)).markdown)] {
                for event in events(&source).chain(Parser::new(&source)) {
                    match event {
                        Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Image { .. }) => {
                            panic!("{note:?} gives {event:?}")
                        }
                        Event::Start(Tag::Link { dest_url, .. }) => {
                            assert!(!dest_url.starts_with("data:"), "{note:?}")
                        }
                        _ => {}
                    }
                }
            }
        }
    }

    #[test]
    fn a_long_note_gives_its_first_sentence_as_the_title() {
        let title = |note: &str| Title::new(Some(note)).plain;
        assert_eq!(title("## The *first* `f<g`"), "The first f<g");
        assert_eq!(
            title(&format!("Version 1.2 fails. {}", "And so on. ".repeat(20))),
            "Version 1.2 fails."
        );
        assert_eq!(title(&"é ".repeat(200)).chars().count(), LONGEST_TITLE);
        assert_eq!(title("---"), Title::new(None).plain);
    }
}
