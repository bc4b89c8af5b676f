//! What the parts of the reader share: the text, and the way from tree-sitter's nodes to it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::literal::{self, MAX_LITERAL, Number};
use super::mask::masked;
use super::node::Node;
use super::parse::{Failure, parse};
use super::tokens::{self, Token, too_deep};
use super::tree::{Feature, Location, Name, Path, Term};
use crate::Budget;
use crate::ocaml::core::{Constant, Place, SourceId};
use crate::ocaml::stack::MAX_DEPTH;
use crate::syntax::{Span, SyntaxError, raw_byte};

pub(super) type Read<T> = Result<T, SyntaxError>;

/// A run of tokens, by their positions.
pub(super) type Tokens = Range<usize>;

/// For syntax that the grammar knows from extensions and dialects of OCaml.
pub(super) const EXTENSION: Feature = "an extension of the syntax";

pub(super) struct Reader<'a> {
    pub(super) text: &'a str,
    /// What tree-sitter gets in place of the text.
    pub(super) masked: String,
    pub(super) tokens: Vec<Token>,
    /// The sets that were cut out, by the byte of the `_` that stands for each.
    pub(super) cuts: FxHashMap<usize, Tokens>,
    /// Whether the parts of sets are patterns, and not expressions.
    pub(super) is_outcome: bool,
    source: SourceId,
    line_starts: Vec<usize>,
    /// Where a character of four bytes stands for one byte of the file.
    raw_bytes: Vec<usize>,
    /// Where the piece that is being read starts: in the text, and in what tree-sitter was given.
    origin: (usize, usize),
    depth: usize,
    budget: &'a mut Budget,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str, source: SourceId, budget: &'a mut Budget) -> Read<Self> {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let tokens = tokens::read(text)?;
        Ok(Self {
            text,
            masked: masked(text, &tokens),
            tokens,
            cuts: FxHashMap::default(),
            is_outcome: false,
            source,
            line_starts: std::iter::once(0).chain(breaks).collect(),
            raw_bytes: text
                .char_indices()
                .filter_map(|(at, c)| raw_byte(c).and(Some(at)))
                .collect(),
            origin: (0, 0),
            depth: 0,
            budget,
        })
    }

    /// Parses `piece`, which stands for the text from byte `start` on, between two other texts.
    pub(super) fn parse<T>(
        &mut self,
        start: usize,
        [before, piece, after]: [&str; 3],
        read: impl FnOnce(&mut Self, Node) -> Read<T>,
    ) -> Read<T> {
        let in_text = |at: usize| start + at.saturating_sub(before.len()).min(piece.len());
        let tree =
            parse(&[before, piece, after].concat(), self.budget).map_err(
                |failure| match failure {
                    Failure::At(at) => self.unexpected(in_text(at)),
                    Failure::Stopped(at, limit) => {
                        SyntaxError::stopped(self.token_from(in_text(at)), limit)
                    }
                },
            )?;
        let outer = std::mem::replace(&mut self.origin, (start, before.len()));
        let result = read(self, tree.root());
        self.origin = outer;
        result
    }

    /// The first token from a byte on, or else the last of all.
    fn token_from(&self, at: usize) -> Span {
        let next = self.tokens.partition_point(|token| token.span.end <= at);
        self.tokens.get(next).or(self.tokens.last()).map_or(0..0, |token| token.span.clone())
    }

    pub(super) fn unexpected(&self, at: usize) -> SyntaxError {
        let span = self.token_from(at);
        let token = &self.text[span.clone()];
        let message = match token.len() {
            0 => "syntax error: there is nothing to read".to_owned(),
            _ if span.end <= at => "syntax error: something must follow this".to_owned(),
            1..=30 if !token.contains(char::is_control) => {
                format!("syntax error: `{token}` cannot come here")
            }
            _ => "syntax error: this cannot come here".to_owned(),
        };
        SyntaxError::new(span, message)
    }

    /// Reads something that puts its parts up to `levels` deeper.
    pub(super) fn nested<T>(
        &mut self,
        at: Location,
        levels: usize,
        read: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        self.budget
            .tick()
            .map_err(|limit| SyntaxError::stopped(self.token_from(at.start), limit))?;
        if self.depth + levels > MAX_DEPTH {
            return Err(too_deep(self.token_from(at.start)));
        }
        self.depth += levels;
        let result = read(self);
        self.depth -= levels;
        result
    }

    pub(super) fn locate(&self, span: Span) -> Location {
        let line = self.line_starts.partition_point(|&start| start <= span.start);
        let in_file = |at: usize| at - 3 * self.raw_bytes.partition_point(|&raw| raw + 4 <= at);
        let column = (in_file(span.start) - in_file(self.line_starts[line - 1])) as u32;
        let place = Place { source: self.source, line: line as u32, column };
        Location { start: span.start, end: span.end, place }
    }

    pub(super) fn at(&self, node: Node) -> Location {
        let in_text =
            |at: usize| (self.origin.0 + at.saturating_sub(self.origin.1)).min(self.text.len());
        self.locate(in_text(node.span().start)..in_text(node.span().end))
    }

    pub(super) fn source_of(&self, node: Node) -> &'a str {
        self.text.get(self.at(node).span()).unwrap_or_default()
    }

    /// A name, without the brackets and blanks of `( + )` and `[ ]`.
    pub(super) fn name(&self, node: Node) -> Name {
        match node.kind() {
            "unit" => "()".into(),
            "empty_list" => "[]".into(),
            "parenthesized_operator" if node.has("indexing_operator") => {
                let marks = Vec::from_iter(node.children().map(|mark| self.source_of(mark)));
                marks[1..marks.len() - 1].concat().into()
            }
            "parenthesized_operator" => {
                self.source_of(node.parts().first().copied().unwrap_or(node)).into()
            }
            _ => self.source_of(node).into(),
        }
    }

    /// A path of any kind, or a lone name.
    pub(super) fn path(&self, node: Node) -> Path {
        let (mut names, mut rest) = (Vec::new(), Some(node));
        while let Some(node) = rest.take() {
            match node.parts()[..] {
                [name] if node.kind().ends_with("_path") => names.push(self.name(name)),
                [modules, name] if node.kind().ends_with("_path") => {
                    names.push(self.name(name));
                    rest = Some(modules);
                }
                _ => names.push(self.name(node)),
            }
        }
        let name = names.remove(0);
        names.reverse();
        Path { modules: names, name, at: self.at(node) }
    }

    /// The child in a field that the grammar always fills.
    pub(super) fn field<'t>(&self, node: Node<'t>, name: &str) -> Read<Node<'t>> {
        node.field(name).ok_or_else(|| self.incomplete(node))
    }

    pub(super) fn part<'t>(&self, node: Node<'t>, position: usize) -> Read<Node<'t>> {
        node.parts().get(position).copied().ok_or_else(|| self.incomplete(node))
    }

    pub(super) fn incomplete(&self, node: Node) -> SyntaxError {
        self.at(node).error("syntax error: this is incomplete")
    }

    /// A number, a character or a string.
    pub(super) fn constant(&self, node: Node, is_negative: bool) -> Read<Term> {
        let (text, at) = (self.source_of(node), self.at(node));
        let inside = || text.get(1..text.len().saturating_sub(1)).unwrap_or_default();
        let unescaped = || {
            literal::unescape(inside()).ok_or_else(|| at.error("an escape here is out of range"))
        };
        let bytes = match node.kind() {
            _ if text.starts_with('#') => return Ok(Term::Outside(EXTENSION)),
            "character" => {
                return match unescaped()?[..] {
                    [byte] => Ok(Term::Constant(Constant::Char(byte))),
                    _ => Err(at.error("a character is one byte").with_help("write it in a string")),
                };
            }
            "string" => unescaped()?,
            "quoted_string" => {
                let tag = text.find('|').map_or(0, |bar| bar + 1);
                literal::bytes_of(text.get(tag..text.len() - tag).unwrap_or_default())
            }
            _ => {
                let digits = text.trim_start_matches(|c: char| !c.is_ascii_digit());
                return match literal::number(digits, is_negative || text.starts_with('-')) {
                    Number::Int(value) => Ok(Term::Constant(Constant::Int(value))),
                    Number::Opaque(name) => Ok(Term::Variable(Path::standard(name, at))),
                    Number::TooLarge => Err(at.error("this integer does not fit OCaml's 63 bits")),
                };
            }
        };
        self.check_length(at, bytes.len(), "bytes")?;
        Ok(Term::Constant(Constant::String(bytes.into())))
    }

    pub(super) fn check_length(&self, at: Location, length: usize, unit: &str) -> Read<()> {
        if length <= MAX_LITERAL {
            return Ok(());
        }
        let message = format!("this literal has more than {MAX_LITERAL} {unit}");
        Err(SyntaxError::new(at.start..at.start + 1, message).with_help("join shorter ones"))
    }
}
