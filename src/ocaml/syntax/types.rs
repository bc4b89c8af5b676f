//! Reads types and their declarations.

use super::node::Node;
use super::reader::{EXTENSION, Read, Reader};
use super::tree::*;

/// Whether a definition has `:=` in the place of its `=`.
pub(super) fn is_substitution(node: Node) -> bool {
    let is_binding = |part: &Node| matches!(part.kind(), "type_binding" | "module_binding");
    node.has(":=") || node.children().filter(is_binding).any(|binding| binding.has(":="))
}

impl Reader<'_> {
    pub(super) fn ty(&mut self, node: Node) -> Read<Type> {
        let at = self.at(node);
        self.nested(at, 1, |this| match node.kind() {
            "parenthesized_type" => this.ty(this.part(node, 0)?),
            _ => Ok(Located::new(at, this.type_form(node)?)),
        })
    }

    fn types(&mut self, nodes: &[Node]) -> Read<Vec<Type>> {
        nodes.iter().map(|&node| self.ty(node)).collect()
    }

    fn type_variable(&self, node: Node) -> Name {
        self.source_of(node).trim_start_matches('\'').trim_start().into()
    }

    fn type_form(&mut self, node: Node) -> Read<TypeForm> {
        let inner = node.parts();
        Ok(match (node.kind(), &inner[..]) {
            ("any_type", _) => TypeForm::Any,
            ("type_variable", _) if self.source_of(node) == "_" => TypeForm::Any,
            ("type_variable", _) => TypeForm::Variable(self.type_variable(node)),
            ("type_constructor_path", _) => self.named_type(node, Vec::new())?,
            ("constructed_type", [arguments @ .., path]) => {
                let arguments = self.types(arguments)?;
                self.named_type(*path, arguments)?
            }
            ("tuple_type", _) => TypeForm::Tuple(self.types(&inner)?),
            ("function_type", &[from, to]) if from.kind() == "labeled_argument_type" => {
                let name = self.name(self.part(from, 0)?);
                let label =
                    if from.has("?") { Label::Optional(name) } else { Label::Required(name) };
                TypeForm::Arrow(label, self.ty(self.field(from, "type")?)?, self.ty(to)?)
            }
            ("function_type", &[from, to]) => {
                TypeForm::Arrow(Label::None, self.ty(from)?, self.ty(to)?)
            }
            ("aliased_type", &[ty, name]) => {
                TypeForm::Alias(self.ty(ty)?, self.type_variable(name))
            }
            ("polymorphic_type", [names @ .., body]) => {
                let are_types = node.has("abstract_type");
                let names = if are_types { names[0].parts() } else { names.to_vec() };
                let names = names.into_iter().map(|name| self.type_variable(name)).collect();
                TypeForm::Polymorphic { names, are_types, body: self.ty(*body)? }
            }
            ("polymorphic_variant_type", _) => self.tags(node)?,
            ("object_type" | "hash_type", _) => TypeForm::Outside("objects"),
            ("package_type", _) => TypeForm::Outside("first-class modules"),
            _ => TypeForm::Outside(EXTENSION),
        })
    }

    /// `[< …]` is read as if it had all its tags.
    fn tags(&mut self, node: Node) -> Read<TypeForm> {
        let (mut tags, mut inherited) = (Vec::new(), Vec::new());
        for part in node.parts() {
            match (part.kind(), &part.parts()[..]) {
                ("tag", _) => {}
                ("tag_specification", [tag, argument @ ..]) => {
                    tags.push((self.tag(*tag), self.types(argument)?.pop()))
                }
                _ => inherited.push(self.ty(part)?),
            }
        }
        Ok(TypeForm::Tags { tags, inherited, is_open: node.has("[>") })
    }

    fn named_type(&mut self, path: Node, arguments: Vec<Type>) -> Read<TypeForm> {
        Ok(match path.parts()[..] {
            [module, name] if self.source_of(module).contains('(') => {
                TypeForm::Within(self.module(module)?, self.path(name), arguments)
            }
            _ => TypeForm::Named(self.path(path), arguments),
        })
    }

    /// The variables before the name of a type.
    pub(super) fn type_parameters(&self, node: Node) -> Vec<TypeParameter> {
        let (mut parameters, mut is_covariant) = (Vec::new(), false);
        for child in node.children() {
            match child.kind() {
                "+" => is_covariant = true,
                "type_variable" => {
                    let is_covariant = std::mem::take(&mut is_covariant);
                    parameters
                        .push(TypeParameter { name: self.type_variable(child), is_covariant });
                }
                "type_constructor" | "type_constructor_path" => break,
                _ => {}
            }
        }
        parameters
    }

    pub(super) fn type_definition(&mut self, node: Node) -> Read<Definition> {
        let bindings = node.parts_of_kind("type_binding");
        if bindings.iter().any(|&binding| binding.has("+=")) {
            let names = node.descendants(&["constructor_name"]).into_iter();
            let names = names.map(|name| (Space::Constructor, self.name(name)));
            return Ok(Definition::Outside("extensible variants", names.collect()));
        }
        let declarations = bindings.into_iter().map(|binding| self.type_declaration(binding));
        Ok(Definition::Types {
            is_recursive: !node.has("nonrec") && !is_substitution(node),
            declarations: declarations.collect::<Read<_>>()?,
        })
    }

    fn type_declaration(&mut self, node: Node) -> Read<TypeDeclaration> {
        let name = self.field(node, "name")?;
        let mut declaration = TypeDeclaration {
            name: self.name(name),
            at: self.at(name),
            parameters: self.type_parameters(node),
            manifest: node.field("synonym").map(|ty| self.ty(ty)).transpose()?,
            body: TypeBody::Abstract,
            is_private: node.has("private"),
            outside: node.has_any(&["type_constraint", ":"]).then_some("a constraint on a type"),
        };
        let Some(body) = node.field("body") else { return Ok(declaration) };
        match body.kind() {
            "variant_declaration" => {
                let constructors =
                    body.parts().into_iter().map(|part| self.constructor_declaration(part));
                declaration.body = TypeBody::Variant(constructors.collect::<Read<_>>()?);
            }
            "record_declaration" => {
                declaration.body = TypeBody::Record(self.record_declaration(name, body)?)
            }
            ".." => declaration.outside = Some("extensible variants"),
            _ if declaration.is_private => declaration.outside = Some(PRIVATE_ABBREVIATION),
            _ => declaration.manifest = Some(self.ty(body)?),
        }
        Ok(declaration)
    }

    pub(super) fn constructor_declaration(&mut self, node: Node) -> Read<ConstructorDeclaration> {
        let (name, at) = (self.part(node, 0)?, self.at(node));
        let arguments = match node.parts()[1..] {
            _ if node.has(":") => {
                vec![Located::new(at, TypeForm::Outside("a generalised algebraic data type"))]
            }
            [record] if record.kind() == "record_declaration" => {
                return self.record_declaration(name, record);
            }
            ref arguments => self.types(arguments)?,
        };
        Ok(ConstructorDeclaration {
            name: self.name(name),
            at,
            arguments,
            fields: None,
            is_mutable: Vec::new(),
        })
    }

    fn record_declaration(&mut self, name: Node, record: Node) -> Read<ConstructorDeclaration> {
        let (mut fields, mut arguments) = (Vec::new(), Vec::new());
        for field in record.parts() {
            fields.push(self.name(self.part(field, 0)?));
            arguments.push(self.ty(self.field(field, "type")?)?);
        }
        Ok(ConstructorDeclaration {
            name: self.name(name),
            at: self.at(record),
            arguments,
            fields: Some(fields),
            is_mutable: record.parts().iter().map(|field| field.has("mutable")).collect(),
        })
    }
}
