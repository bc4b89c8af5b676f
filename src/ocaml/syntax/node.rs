//! tree-sitter's tree, copied to a vector without comments. Its own nodes are slow
//! to ask for their children, and the reader asks each several times.

use crate::syntax::Span;

/// Nodes of these kinds are kept like punctuation: unnamed, and without their children.
const REMARKS: [&str; 4] = ["attribute", "item_attribute", "floating_attribute", "shebang"];

/// The grammar chains the parts of these through hidden nodes, all of which tree-sitter climbs to
/// find the field of a part. No part has one.
const CHAINS: [&str; 5] =
    ["sequence_expression", "tuple_expression", "or_pattern", "tuple_pattern", "tuple_type"];

struct Entry {
    kind: &'static str,
    /// Its role in its parent, if the grammar names one.
    field: Option<&'static str>,
    /// Keywords and marks are not named.
    is_named: bool,
    span: Span,
    /// The position after its last descendant.
    end: usize,
}

/// Each node comes before its children.
pub(super) struct Nodes(Vec<Entry>);

impl Nodes {
    pub(super) fn copy(tree: &tree_sitter::Tree) -> Self {
        let (mut entries, mut ancestors, mut cursor) =
            (Vec::<Entry>::new(), Vec::<usize>::new(), tree.walk());
        loop {
            let node = cursor.node();
            let (kind, position) = (node.kind(), entries.len());
            let is_remark = REMARKS.contains(&kind);
            if is_remark || !node.is_extra() {
                let is_link =
                    ancestors.last().is_some_and(|&it| CHAINS.contains(&entries[it].kind));
                let field = if is_link { None } else { cursor.field_name() };
                let (is_named, span) = (node.is_named() && !is_remark, node.byte_range());
                entries.push(Entry { kind, field, is_named, span, end: position + 1 });
                if !is_remark && cursor.goto_first_child() {
                    ancestors.push(position);
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = ancestors.pop() else { return Self(entries) };
                cursor.goto_parent();
                entries[parent].end = entries.len();
            }
        }
    }

    pub(super) fn root(&self) -> Node<'_> {
        Node { entries: &self.0, position: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'t> {
    entries: &'t [Entry],
    position: usize,
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.entries[self.position]
    }

    /// The name of its rule in the grammar, or the text of a keyword or a mark.
    pub(super) fn kind(self) -> &'static str {
        self.entry().kind
    }

    pub(super) fn span(self) -> Span {
        self.entry().span.clone()
    }

    /// All the children, keywords and punctuation included.
    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        let inside =
            move |position| (position < self.entry().end).then_some(Self { position, ..self });
        std::iter::successors(inside(self.position + 1), move |child| inside(child.entry().end))
    }

    /// The children that are no keywords or marks.
    pub(super) fn parts(self) -> Vec<Self> {
        self.children().filter(|child| child.entry().is_named).collect()
    }

    pub(super) fn parts_of_kind(self, kind: &str) -> Vec<Self> {
        self.children().filter(|child| child.entry().is_named && child.kind() == kind).collect()
    }

    pub(super) fn field(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.entry().field == Some(name))
    }

    /// Whether a child is of this kind.
    pub(super) fn has(self, kind: &str) -> bool {
        self.has_any(&[kind])
    }

    pub(super) fn has_any(self, kinds: &[&str]) -> bool {
        self.children().any(|child| kinds.contains(&child.kind()))
    }

    /// The nodes of some kinds, at any depth.
    pub(super) fn descendants(self, kinds: &[&str]) -> Vec<Self> {
        let all = (self.position..self.entry().end).map(|position| Self { position, ..self });
        all.filter(|node| kinds.contains(&node.kind())).collect()
    }
}
