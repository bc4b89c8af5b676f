//! Reads patterns.

use super::node::Node;
use super::reader::{EXTENSION, Read, Reader};
use super::tree::{Feature, Form, Located, Location, Path, Pattern, Term};
use crate::ocaml::core::Constant;

/// `head :: tail`
fn cons(at: Location, head: Pattern, tail: Pattern) -> Form {
    Form::Construct(Path::plain("::", at), Some(Located::new(at, Form::Tuple(vec![head, tail]))))
}

impl Reader<'_> {
    pub(super) fn pattern(&mut self, node: Node) -> Read<Pattern> {
        let at = self.at(node);
        self.nested(at, 1, |this| match node.kind() {
            "any_pattern" => this.wildcard(at),
            "parenthesized_pattern" => Ok(Located { at, ..this.pattern(this.part(node, 0)?)? }),
            _ => Ok(Located::new(at, this.form(node, at)?)),
        })
    }

    /// A pattern under the annotation that `node` has, if any.
    pub(super) fn annotated_pattern(&mut self, node: Node, pattern: Pattern) -> Read<Pattern> {
        Ok(match node.field("type") {
            Some(ty) => Located::new(pattern.at, Form::Typed(pattern, self.ty(ty)?)),
            None => pattern,
        })
    }

    fn inner(&mut self, node: Node, field: &str) -> Read<Pattern> {
        self.pattern(self.field(node, field)?)
    }

    fn patterns(&mut self, node: Node) -> Read<Vec<Pattern>> {
        node.parts().into_iter().map(|part| self.pattern(part)).collect()
    }

    fn form(&mut self, node: Node, at: Location) -> Read<Form> {
        Ok(match node.kind() {
            _ if node.has_any(&["attribute_id", "abstract_type", "#("]) => {
                self.outside(node, EXTENSION)
            }
            "value_name" | "value_pattern" | "parenthesized_operator" => {
                Form::Variable(self.name(node))
            }
            "number" | "signed_number" | "character" | "string" | "quoted_string" => {
                match self.constant(node, false)? {
                    Term::Constant(constant) => Form::Constant(constant),
                    other => Form::Opaque(Located::new(at, other)),
                }
            }
            "range_pattern" => {
                let end = |field| self.constant(self.field(node, field)?, false);
                match (end("left")?, end("right")?) {
                    (Term::Constant(Constant::Char(a)), Term::Constant(Constant::Char(b))) => {
                        Form::Range(a.min(b), a.max(b))
                    }
                    _ => {
                        return Err(at.error("a range in a pattern is of characters").with_help(
                            "in a query, a range of integers stands in brackets: `(1..9)`",
                        ));
                    }
                }
            }
            "constructor_path" | "unit" | "boolean" | "empty_list" => {
                Form::Construct(self.path(node), None)
            }
            "constructor_pattern" => {
                Form::Construct(self.path(self.part(node, 0)?), Some(self.inner(node, "pattern")?))
            }
            "cons_pattern" => cons(at, self.inner(node, "left")?, self.inner(node, "right")?),
            "list_pattern" => {
                let items = self.nested(at, node.parts().len(), |this| this.patterns(node))?;
                let nil = Form::Construct(Path::plain("[]", at), None);
                items.into_iter().rfold(nil, |tail, head| cons(at, head, Located::new(at, tail)))
            }
            "tuple_pattern" if !node.has("..") => Form::Tuple(self.patterns(node)?),
            "or_pattern" => Form::Or(self.patterns(node)?),
            "alias_pattern" => {
                Form::Alias(self.inner(node, "pattern")?, self.name(self.field(node, "alias")?))
            }
            "typed_pattern" => {
                Form::Typed(self.inner(node, "pattern")?, self.ty(self.field(node, "type")?)?)
            }
            "record_pattern" => {
                let fields = node.parts_of_kind("field_pattern").into_iter();
                Form::Record(fields.map(|field| self.field_pattern(field)).collect::<Read<_>>()?)
            }
            "lazy_pattern" => Form::Lazy(self.inner(node, "pattern")?),
            "exception_pattern" => Form::Exception(self.inner(node, "pattern")?),
            "local_open_pattern" => {
                let mut inner = self.field(node, "pattern")?;
                if inner.kind() == "parenthesized_pattern" {
                    inner = self.part(inner, 0)?;
                }
                Form::Within(self.path(self.part(node, 0)?), self.pattern(inner)?)
            }
            "array_pattern" => Form::Array(self.patterns(node)?),
            "tag" => Form::Tag(self.tag(node), None),
            "tag_pattern" => {
                Form::Tag(self.tag(self.part(node, 0)?), Some(self.inner(node, "pattern")?))
            }
            "polymorphic_variant_pattern" => Form::Tags(self.ty(self.part(node, 0)?)?),
            "package_pattern" => self.outside(node, "first-class modules"),
            "effect_pattern" => self.outside(node, "effects"),
            _ => self.outside(node, EXTENSION),
        })
    }

    fn field_pattern(&mut self, node: Node) -> Read<(Path, Pattern)> {
        let path = self.path(self.part(node, 0)?);
        let pattern = match node.field("pattern") {
            Some(pattern) => self.pattern(pattern)?,
            None => Located::new(path.at, Form::Variable(path.name.clone())),
        };
        Ok((path, self.annotated_pattern(node, pattern)?))
    }

    fn outside(&self, node: Node, feature: Feature) -> Form {
        let binders = node.descendants(&[
            "value_name",
            "value_pattern",
            "parenthesized_operator",
            "field_pattern",
        ]);
        let name = |binder: Node| match binder.kind() {
            "field_pattern" if binder.has("=") => None,
            "field_pattern" => Some(self.path(*binder.parts().first()?).name),
            _ => Some(self.name(binder)),
        };
        Form::Outside(feature, binders.into_iter().filter_map(name).collect())
    }
}
