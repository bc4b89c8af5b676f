//! OCaml text to a syntax [`tree`], by way of tree-sitter.
//!
//! What parses but is outside the subset stays in the tree as `Outside`, so that typing can skip
//! just the definition around it. No tree is deeper than a few times
//! [`MAX_DEPTH`](super::stack::MAX_DEPTH).

mod deriving;
mod expression;
mod literal;
mod mask;
mod module;
mod node;
mod parse;
mod pattern;
mod reader;
mod sets;
mod tokens;
pub(super) mod tree;
mod types;

use reader::{Read, Reader, Tokens};
use tree::{Definition, Item, Pattern};

use super::core::SourceId;
use crate::Budget;

/// The items of a file.
pub(super) fn read_file(text: &str, source: SourceId, budget: &mut Budget) -> Read<Vec<Item>> {
    let mut reader = Reader::new(text, source, budget)?;
    let masked = std::mem::take(&mut reader.masked);
    reader.parse(0, ["", &masked, ""], Reader::items)
}

/// Definitions, or else one expression with sets in it.
pub(super) fn read_phrase(text: &str, source: SourceId, budget: &mut Budget) -> Read<Vec<Item>> {
    let is_expression =
        |items: &[Item]| matches!(items, [item] if matches!(*item.kind, Definition::Expression(_)));
    let plain = read_file(text, source, budget);
    if plain.as_ref().is_ok_and(|items| !is_expression(items)) {
        return plain;
    }
    let mut reader = Reader::new(text, source, budget)?;
    reader.items_with_sets(&before_terminator(&reader))
}

/// A pattern with sets in it.
pub(super) fn read_outcome(text: &str, source: SourceId, budget: &mut Budget) -> Read<Pattern> {
    let mut reader = Reader::new(text, source, budget)?;
    reader.is_outcome = true;
    reader.pattern_with_sets(&before_terminator(&reader), None)
}

/// All the tokens but a final `;;`.
fn before_terminator(reader: &Reader) -> Tokens {
    0..(0..reader.tokens.len())
        .rfind(|&position| reader.token(position) != ";;")
        .map_or(0, |last| last + 1)
}
