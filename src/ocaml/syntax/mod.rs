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
mod sugar;
mod tokens;
pub(super) mod tree;
mod types;

use std::collections::BTreeMap;

use reader::{Read, Reader, Tokens};
pub(super) use sugar::Sugar;
use tree::{Definition, Item, Name, Pattern};

use super::core::SourceId;
use crate::Budget;

/// The items of a file.
pub(super) fn read_file(text: &str, source: SourceId, budget: &mut Budget) -> Read<Vec<Item>> {
    let mut reader = Reader::new(text, source, budget)?;
    let masked = std::mem::take(&mut reader.masked);
    reader.parse(0, ["", &masked, ""], Reader::items)
}

/// A file of a project.
#[derive(Default)]
pub(super) struct Unit {
    pub items: Vec<Item>,
    /// The modules that its paths begin with, each with whether the file has defined one of that name before.
    pub mentions: BTreeMap<Name, bool>,
}

pub(super) fn read_unit(
    text: &str,
    source: SourceId,
    is_interface: bool,
    budget: &mut Budget,
) -> Read<Unit> {
    let mut reader = Reader::new(text, source, budget)?;
    let masked = std::mem::take(&mut reader.masked);
    let [before, after] = if is_interface { ["module type S = sig ", "\nend"] } else { ["", ""] };
    reader.parse(0, [before, &masked, after], |this, root| {
        let body = root
            .descendants(&["signature"])
            .first()
            .copied()
            .filter(|_| is_interface)
            .unwrap_or(root);
        let (mut own, mut mentions) = (BTreeMap::new(), BTreeMap::new());
        for definition in body.descendants(&["module_binding", "module_parameter"]) {
            definition
                .parts()
                .first()
                .iter()
                .for_each(|&&name| _ = own.entry(this.name(name)).or_insert(definition.span().end));
        }
        for path in body.descendants(&["module_path", "extended_module_path"]) {
            if let [name] = path.parts()[..] {
                let is_own = own.get(&this.name(name)).is_some_and(|&end| end <= path.span().start);
                mentions.entry(this.name(name)).or_insert(is_own);
            }
        }
        Ok(Unit { items: this.items(body)?, mentions })
    })
}

/// The files that `#use` and `#mod_use` name in a text.
pub(crate) fn used_files(text: &str) -> Vec<&str> {
    let tokens =
        if text.contains("use") { tokens::read(text).unwrap_or_default() } else { Vec::new() };
    let words = Vec::from_iter(tokens.iter().map(|it| &text[it.span.clone()]));
    let directives = words.windows(3).filter(|it| matches!(it, ["#", "use" | "mod_use", _]));
    directives.filter_map(|it| it[2].strip_prefix('"')?.strip_suffix('"')).collect()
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
