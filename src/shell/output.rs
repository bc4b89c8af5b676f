//! Replies on the screen or in a pipe: as JSON, or as text that is fitted, coloured and paged.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::ColorChoice;
use inmost::session::{Reply, Tag, Text};
use nu_ansi_term::{Color, Style};

use super::screen::{self, Size};

const ASCII: [(char, &str); 12] = [
    ('⟨', "<"),
    ('⟩', ">"),
    ('→', "->"),
    ('↔', "<->"),
    ('↦', ":="),
    ('←', "<-"),
    ('σ', "sigma"),
    ('ε', "epsilon"),
    ('Π', "Pi"),
    ('●', "*"),
    ('…', "..."),
    ('−', "-"),
];

pub struct Output {
    json: bool,
    ascii: bool,
    pub colours_stdout: bool,
    colours_stderr: bool,
    /// Whether long replies are paged: only at the prompt, since a script must not wait for a key.
    pages: bool,
}

fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb")
}

pub fn style(tag: Tag) -> Style {
    match tag {
        Tag::Heading => Style::new().bold(),
        Tag::Term => Color::Cyan.normal(),
        Tag::Redex => Color::Magenta.bold(),
        Tag::State => Color::Green.normal(),
        Tag::Reducible => Color::Red.normal(),
        Tag::Answer => Color::Green.bold(),
        Tag::Warning => Color::Yellow.bold(),
        Tag::Error => Color::Red.bold(),
        Tag::Faint => Style::new().dimmed(),
        _ => Style::new(),
    }
}

impl Output {
    pub fn new(json: bool, colour: ColorChoice, ascii: bool) -> Self {
        let is_wanted =
            std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && !is_dumb();
        let colours = |is_terminal: bool| {
            colour == ColorChoice::Always || colour == ColorChoice::Auto && is_wanted && is_terminal
        };
        Self {
            json,
            ascii,
            colours_stdout: colours(io::stdout().is_terminal()),
            colours_stderr: colours(io::stderr().is_terminal()),
            pages: false,
        }
    }

    pub fn is_json(&self) -> bool {
        self.json
    }

    pub fn shows_progress(&self) -> bool {
        io::stderr().is_terminal() && !is_dumb()
    }

    /// Greets the user at the prompt. From here on, long replies are paged.
    pub fn begin_conversation(&mut self) {
        self.pages = !is_dumb();
        if !self.json {
            let name = concat!("inmost ", env!("CARGO_PKG_VERSION"), ".");
            let keys = "`help` lists the commands, Tab completes, and Ctrl-D leaves.";
            let greeting = Text::prose(&format!("{name} {keys}"));
            _ = self.show(&greeting, self.ascii);
        }
    }

    /// Shows a reply, and says whether anyone is still reading.
    pub fn reply(&self, reply: &Reply, ascii: bool) -> bool {
        is_read(match (self.json, reply.is_ok()) {
            (true, _) => writeln!(io::stdout(), "{}", reply.to_json()),
            (false, true) => self.show(reply.text(), self.ascii || ascii),
            (false, false) => self.complain(reply.text(), self.ascii || ascii),
        })
    }

    /// Shows a report, which stands in the place of replies.
    pub fn tell(&self, text: &Text) {
        is_read(self.show(text, self.ascii));
    }

    /// Shows something that is no reply to a command.
    pub fn notice(&self, text: &Text) {
        _ = self.complain(text, self.ascii);
    }

    fn show(&self, text: &Text, ascii: bool) -> io::Result<()> {
        let size = Size::of_stdout();
        let page = rendered(text, self.colours_stdout, ascii, size);
        // The next prompt takes a row too.
        let is_long = size.is_some_and(|size| page.lines().count() >= size.rows);
        if self.pages && is_long && screen::page(&page) {
            return Ok(());
        }
        io::stdout().write_all(page.as_bytes())
    }

    fn complain(&self, text: &Text, ascii: bool) -> io::Result<()> {
        let page = rendered(text, self.colours_stderr, ascii, Size::of_stderr());
        io::stderr().write_all(page.as_bytes())
    }

    pub fn unreadable(&self, script: Option<&Path>, error: &io::Error) {
        let message = format!(
            "cannot read {}: {error}",
            script.map_or("the input".into(), Path::to_string_lossy)
        );
        _ = if self.json {
            writeln!(
                io::stdout(),
                "{}",
                serde_json::json!({ "command": "", "ok": false, "error": { "message": message, "line": 1, "column": 1 } })
            )
        } else {
            writeln!(io::stderr(), "error: {message}")
        };
    }
}

/// Writes a whole document to standard output.
pub fn print(document: io::Result<Vec<u8>>) {
    is_read(document.and_then(|bytes| io::stdout().write_all(&bytes)));
}

/// Whether anyone is still reading. A fault other than a closed pipe ends the process.
fn is_read(written: io::Result<()>) -> bool {
    match written.and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            std::process::exit(1)
        }
        written => written.is_ok(),
    }
}

/// A piece of text that is safe for a terminal, and in ASCII if that is wanted.
fn printable(tag: Tag, piece: &str, ascii: bool) -> String {
    // A control character in someone's file must not reach the terminal.
    let piece =
        piece.replace(|c: char| c.is_control() && c != '\t', if ascii { "?" } else { "\u{fffd}" });
    if !ascii || matches!(tag, Tag::Term | Tag::Redex | Tag::Note) || piece.is_ascii() {
        return piece;
    }
    ASCII.iter().fold(piece, |piece, &(symbol, plain)| piece.replace(symbol, plain))
}

pub fn rendered(text: &Text, colours: bool, ascii: bool, size: Option<Size>) -> String {
    // Spelling in ASCII changes widths, so it comes before fitting.
    let text = text.map(|tag, piece| printable(tag, piece, ascii));
    let text = match size {
        Some(size) => text.fitted(size.columns),
        None => text,
    };
    let mut page = String::new();
    for line in text.lines() {
        for (tag, piece) in line {
            page += &if colours { style(tag) } else { Style::new() }.paint(piece).to_string();
        }
        page.push('\n');
    }
    page
}
