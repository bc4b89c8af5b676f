//! Reads the items of structures and signatures, modules, and module types.

use super::node::Node;
use super::reader::{EXTENSION, Read, Reader};
use super::tree::*;
use super::types::is_substitution;

impl Reader<'_> {
    pub(super) fn items(&mut self, node: Node) -> Read<Vec<Item>> {
        let mut items = Vec::new();
        for node in node.parts() {
            let item = self.item(node)?;
            let derived = match &*item.kind {
                Definition::Types { declarations, .. } => self.derived(node, declarations),
                _ => None,
            };
            let derived = derived.map(|names| Located::new(item.at, names));
            items.extend([item].into_iter().chain(derived));
        }
        Ok(items)
    }

    pub(super) fn item(&mut self, node: Node) -> Read<Item> {
        let item = Located::new(self.at(node), self.definition(node)?);
        Ok(match is_substitution(node) {
            true => Located::new(item.at, Definition::Substitution(item)),
            false => item,
        })
    }

    fn definition(&mut self, node: Node) -> Read<Definition> {
        let names = |space, kind| {
            node.descendants(&[kind]).into_iter().map(|name| (space, self.name(name))).collect()
        };
        let at = self.at(node);
        let unseen = |feature| Definition::Include(Located::new(at, ModuleForm::Unseen(feature)));
        Ok(match node.kind() {
            "value_definition" if node.has("let_operator") => {
                return Err(self.unexpected(self.at(node).end));
            }
            "value_definition" => Definition::Let(self.bindings(node)?),
            "expression_item" => Definition::Expression(self.expression(self.part(node, 0)?)?),
            "value_specification" | "external" => {
                let name = node.parts().into_iter().find(|part| part.kind() != "attribute_id");
                let name = self.name(name.unwrap_or(node));
                let ty = self.ty(self.field(node, "type")?)?;
                let symbols = node.parts_of_kind("string").into_iter();
                let symbols =
                    symbols.map(|it| self.source_of(it).trim_matches('"').into()).collect();
                let mut attributes = node.children().filter(|it| it.kind() == "item_attribute");
                let never_raises = attributes.any(|it| self.source_of(it).contains("noalloc"));
                match node.kind() {
                    "external" => Definition::External(name, ty, Stub { symbols, never_raises }),
                    _ => Definition::Value(name, ty),
                }
            }
            "type_definition" => self.type_definition(node)?,
            "exception_definition" => {
                let declaration =
                    node.parts_of_kind("constructor_declaration").pop().unwrap_or(node);
                match declaration.parts()[..] {
                    [name, other] if declaration.has("=") => {
                        Definition::ExceptionAlias(self.name(name), self.path(other))
                    }
                    _ => Definition::Exception(self.constructor_declaration(declaration)?),
                }
            }
            "module_definition" => match node.parts()[..] {
                [.., binding] if !node.has("rec") => self.module_binding(binding)?,
                _ => {
                    let bindings = node.parts_of_kind("module_binding").into_iter();
                    let modules = bindings.map(|binding| {
                        let signature = self.signature(self.field(binding, "module_type")?)?;
                        Ok((self.name(self.part(binding, 0)?), signature))
                    });
                    Definition::RecursiveModules(modules.collect::<Read<_>>()?)
                }
            },
            "module_type_definition" => {
                let signature = match node.field("body") {
                    Some(body) => self.signature(body)?,
                    None => Located::new(
                        self.at(node),
                        SignatureForm::Outside("an abstract module type"),
                    ),
                };
                Definition::Signature(self.name(self.part(node, 0)?), signature)
            }
            "open_module" | "open_module_signature" => {
                Definition::Open(self.module(self.field(node, "module")?)?)
            }
            "include_module" => Definition::Include(self.module(self.field(node, "module")?)?),
            "include_module_type" => {
                Definition::IncludeSignature(self.signature(self.field(node, "module_type")?)?)
            }
            "class_definition" => Definition::Outside("objects", names(Space::Type, "class_name")),
            "class_type_definition" => {
                Definition::Outside("objects", names(Space::Type, "class_type_name"))
            }
            "item_extension" | "quoted_item_extension" => unseen(EXTENSION),
            "toplevel_directive" => {
                let words = Vec::from_iter(
                    node.parts()
                        .into_iter()
                        .map(|it| self.source_of(it).trim_start_matches('#').trim()),
                );
                match words[..] {
                    [name @ ("use" | "mod_use"), file] => Definition::Use {
                        file: file.trim_matches('"').into(),
                        is_module: name == "mod_use",
                    },
                    ["use_output", ..] => unseen("the output of a command"),
                    _ => Definition::Outside("a directive of the toplevel", Vec::new()),
                }
            }
            _ => Definition::Outside(EXTENSION, Vec::new()),
        })
    }

    /// `module F (X : S) : T = M` is `module F = functor (X : S) -> (M : T)`.
    fn module_binding(&mut self, node: Node) -> Read<Definition> {
        let (name, at) = (self.name(self.part(node, 0)?), self.at(node));
        let Some(body) = node.field("body") else {
            let result = self.field(node, "module_type")?;
            return Ok(Definition::ModuleOfType(
                name,
                self.functor(node, |this| this.signature(result), SignatureForm::Functor)?,
            ));
        };
        let sealed = |this: &mut Self| {
            let signature = node.field("module_type").map(|ty| this.signature(ty)).transpose()?;
            let body = this.module(body)?;
            Ok(match signature {
                Some(signature) => Located::new(at, ModuleForm::Sealed(body, signature)),
                None => body,
            })
        };
        Ok(Definition::Module(name, self.functor(node, sealed, ModuleForm::Functor)?))
    }

    /// A body under the parameters that `node` has, if any.
    fn functor<T>(
        &mut self,
        node: Node,
        body: impl FnOnce(&mut Self) -> Read<Located<T>>,
        wrap: fn(ModuleParameter, Located<T>) -> T,
    ) -> Read<Located<T>> {
        let (nodes, at) = (node.parts_of_kind("module_parameter"), self.at(node));
        self.nested(at, nodes.len(), |this| {
            let parameters = nodes.iter().map(|&parameter| this.module_parameter(parameter));
            let parameters = parameters.collect::<Read<Vec<_>>>()?;
            Ok(parameters
                .into_iter()
                .rfold(body(this)?, |body, parameter| Located::new(at, wrap(parameter, body))))
        })
    }

    fn module_parameter(&mut self, node: Node) -> Read<ModuleParameter> {
        Ok(match node.parts()[..] {
            [name, signature, ..] => ModuleParameter {
                name: Some(self.name(name)),
                signature: self.signature(signature)?,
            },
            _ => ModuleParameter {
                name: None,
                signature: Located::new(self.at(node), SignatureForm::Items(Vec::new())),
            },
        })
    }

    pub(super) fn module(&mut self, node: Node) -> Read<Module> {
        let at = self.at(node);
        self.nested(at, 1, |this| {
            let form = match (node.kind(), &node.parts()[..]) {
                ("parenthesized_module_expression", &[inner]) => return this.module(inner),
                ("functor", &[.., body]) => {
                    return this.functor(node, |this| this.module(body), ModuleForm::Functor);
                }
                ("extended_module_path", &[module, name])
                    if !node.has("(") && this.source_of(module).contains('(') =>
                {
                    ModuleForm::Within(this.module(module)?, this.path(name))
                }
                ("module_path" | "extended_module_path", _) if !node.has("(") => {
                    ModuleForm::Path(this.path(node))
                }
                ("structure", _) => ModuleForm::Structure(this.items(node)?),
                ("module_application" | "extended_module_path", &[functor, argument]) => {
                    ModuleForm::Apply(this.module(functor)?, this.module(argument)?)
                }
                ("module_application", &[functor]) => ModuleForm::Apply(
                    this.module(functor)?,
                    Located::new(at, ModuleForm::Structure(Vec::new())),
                ),
                ("typed_module_expression", &[module, signature]) => {
                    ModuleForm::Sealed(this.module(module)?, this.signature(signature)?)
                }
                ("packed_module", _) => {
                    let packed = ModuleForm::Outside("first-class modules");
                    match node.field("coercion").or(node.field("module_type")) {
                        Some(ty) => {
                            ModuleForm::Sealed(Located::new(at, packed), this.signature(ty)?)
                        }
                        None => packed,
                    }
                }
                _ => ModuleForm::Outside(EXTENSION),
            };
            Ok(Located::new(at, form))
        })
    }

    fn signature(&mut self, node: Node) -> Read<Signature> {
        let at = self.at(node);
        self.nested(at, 1, |this| {
            let form = match (node.kind(), &node.parts()[..]) {
                ("parenthesized_module_type", &[inner]) => return this.signature(inner),
                ("functor_type", &[.., result]) if node.has("module_parameter") => {
                    return this.functor(
                        node,
                        |this| this.signature(result),
                        SignatureForm::Functor,
                    );
                }
                ("functor_type", &[from, result]) => {
                    let parameter = ModuleParameter {
                        name: Some("_".into()),
                        signature: this.signature(from)?,
                    };
                    SignatureForm::Functor(parameter, this.signature(result)?)
                }
                ("module_type_path", &[module, name]) if this.source_of(module).contains('(') => {
                    SignatureForm::Within(this.module(module)?, this.path(name))
                }
                ("module_type_path", _) => SignatureForm::Path(this.path(node)),
                ("signature", _) => SignatureForm::Items(this.items(node)?),
                ("module_type_of", &[module]) => SignatureForm::Of(this.module(module)?),
                ("module_type_constraint", [signature, constraints @ ..])
                    if constraints.iter().all(|part| {
                        matches!(part.kind(), "constrain_type" | "constrain_module")
                    }) =>
                {
                    let signature = this.signature(*signature)?;
                    let constraints = constraints.iter().map(|&part| this.constraint(part));
                    SignatureForm::With(signature, constraints.collect::<Read<_>>()?)
                }
                ("module_type_constraint", _) => SignatureForm::Outside("`with module type`"),
                _ => SignatureForm::Outside(EXTENSION),
            };
            Ok(Located::new(at, form))
        })
    }

    fn constraint(&mut self, node: Node) -> Read<Constraint> {
        let path = node.parts().into_iter().find(|part| part.kind().ends_with("_path"));
        let equal = match node.kind() {
            "constrain_type" => {
                Equal::Type(self.type_parameters(node), self.ty(self.field(node, "equation")?)?)
            }
            _ => Equal::Module(self.module(self.field(node, "constraint")?)?),
        };
        Ok(Constraint { path: self.path(path.unwrap_or(node)), equal, removes: node.has(":=") })
    }
}
