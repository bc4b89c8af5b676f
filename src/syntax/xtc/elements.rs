//! XML as a stream of elements. No tree is built, so depth costs no stack.

use quick_xml::escape::unescape;
use quick_xml::events::Event;

use crate::Budget;
use crate::syntax::blank::is_blank;
use crate::syntax::draft::Name;
use crate::syntax::meter::Meter;
use crate::syntax::{Span, SyntaxError};

/// The opening tag of an element.
#[derive(Clone)]
pub(super) struct Element<'t> {
    pub name: &'t str,
    pub span: Span,
}

impl Element<'_> {
    /// The error for an element that does not belong where it stands.
    pub(super) fn unexpected(&self, expected: &str) -> SyntaxError {
        SyntaxError::new(self.span.clone(), format!("expected {expected}, found `<{}>`", self.name))
    }

    /// The error for an element that lacks a part.
    pub(super) fn lacks(&self, part: &str) -> SyntaxError {
        SyntaxError::new(self.span.clone(), format!("this `<{}>` has no {part}", self.name))
            .with_help("add it")
    }
}

enum Piece<'t> {
    Open(Element<'t>),
    /// The end of the innermost open element, or of the text if none is open.
    Close,
    Text(Name<'t>),
}

pub(super) struct Elements<'t> {
    text: &'t str,
    reader: quick_xml::Reader<&'t [u8]>,
    /// Where the reader began in the text.
    offset: usize,
    open: Vec<Element<'t>>,
    pub meter: Meter,
}

impl<'t> Elements<'t> {
    pub(super) fn new(text: &'t str, budget: &Budget) -> Self {
        let rest = text.trim_start_matches(is_blank);
        let mut reader = quick_xml::Reader::from_str(rest);
        reader.config_mut().expand_empty_elements = true;
        // `piece` checks them, and knows a non-breaking space for a blank.
        reader.config_mut().check_end_names = false;
        let offset = text.len() - rest.len();
        Self { text, reader, offset, open: Vec::new(), meter: Meter::new(budget) }
    }

    /// Enters the next child of the open element. If there is none, leaves that element.
    pub(super) fn child(&mut self) -> Result<Option<Element<'t>>, SyntaxError> {
        loop {
            match self.piece()? {
                Piece::Open(element) => return Ok(Some(element)),
                Piece::Close => return Ok(None),
                Piece::Text((text, _)) if text.chars().all(is_blank) => {}
                Piece::Text((_, span)) => {
                    return Err(SyntaxError::new(span, "expected an element, found text"));
                }
            }
        }
    }

    /// Enters the next child of `parent`, which must have this name.
    pub(super) fn enter(
        &mut self,
        parent: &Element,
        name: &str,
    ) -> Result<Element<'t>, SyntaxError> {
        match self.child()? {
            Some(child) if child.name == name => Ok(child),
            Some(child) => Err(child.unexpected(&format!("`<{name}>`"))),
            None => Err(parent.lacks(&format!("`<{name}>`"))),
        }
    }

    /// Leaves the open element, which must have no more children.
    pub(super) fn leave(&mut self) -> Result<(), SyntaxError> {
        self.child()?.map_or(Ok(()), |child| Err(child.unexpected("a closing tag")))
    }

    /// Leaves the open element, and gives its text without the blanks around it.
    pub(super) fn text(&mut self, element: &Element) -> Result<Name<'t>, SyntaxError> {
        let (mut text, mut span) = (String::new(), element.span.end..element.span.end);
        loop {
            match self.piece()? {
                Piece::Open(child) => return Err(child.unexpected("text")),
                Piece::Text((more, place)) => {
                    text.push_str(&more);
                    span.end = place.end;
                }
                Piece::Close => break,
            }
        }
        match text.trim_matches(is_blank) {
            "" => Err(element.lacks("text")),
            trimmed => Ok((trimmed.to_owned().into(), span)),
        }
    }

    /// Leaves the open element, whatever it holds, and gives the text within it.
    pub(super) fn skip(&mut self) -> Result<String, SyntaxError> {
        let (depth, mut text) = (self.open.len(), String::new());
        while self.open.len() >= depth {
            if let Piece::Text((more, _)) = self.piece()? {
                text.push_str(&more);
            }
        }
        Ok(text)
    }

    fn position(&self, in_reader: u64) -> usize {
        let at = (self.offset + in_reader as usize).min(self.text.len());
        (0..=at).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }

    fn piece(&mut self) -> Result<Piece<'t>, SyntaxError> {
        loop {
            let start = self.position(self.reader.buffer_position());
            let event = self.reader.read_event().map_err(|error| {
                let at = self.position(self.reader.error_position());
                SyntaxError::new(at..at, format!("this is no well-formed XML: {error}"))
            })?;
            let span = start..self.position(self.reader.buffer_position());
            self.meter.tick(&span)?;
            let source = &self.text[span.clone()];
            return Ok(match event {
                Event::Start(_) | Event::Empty(_) => {
                    let element = Element { name: tag_name(source), span };
                    self.open.push(element.clone());
                    Piece::Open(element)
                }
                Event::End(_) | Event::Eof => match self.open.pop() {
                    // The end of `<a/>` has no text of its own.
                    Some(open)
                        if event == Event::Eof
                            || !source.is_empty() && tag_name(source) != open.name =>
                    {
                        let message = format!("this `<{}>` is never closed", open.name);
                        return Err(SyntaxError::new(open.span, message)
                            .with_help(format!("end it with `</{}>`", open.name)));
                    }
                    _ => Piece::Close,
                },
                Event::Text(_) => Piece::Text((source.into(), span)),
                Event::CData(data) => Piece::Text((data.into_inner(), span)),
                Event::GeneralRef(_) => match unescape(source) {
                    Ok(character) => Piece::Text((character, span)),
                    Err(_) => {
                        return Err(SyntaxError::new(span, "unknown entity").with_help(
                            "write the character itself, or its number as in `&#233;`",
                        ));
                    }
                },
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => continue,
            });
        }
    }
}

/// The name in an opening or closing tag, without the prefix of its namespace.
fn tag_name(tag: &str) -> &str {
    let inside = tag.trim_start_matches(['<', '/']);
    let name = inside.split(|c| is_blank(c) || c == '/' || c == '>').next().unwrap_or(inside);
    name.rsplit(':').next().unwrap_or(name)
}
