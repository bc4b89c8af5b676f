//! Types and definitions as the toplevel prints them.

use std::sync::Arc;

use super::layout::Layout::{self, Break, Fill, Stack};
use super::layout::{separated, text};
use super::scope::{Entry, Module, Scope, Structure};
use super::types::{DeclarationId, Printing, Slot, Sort, Ty, Types, Variant};
use crate::ocaml::core::{DataId, TypeVariable};
use crate::ocaml::syntax::tree::{Label, Name, Space};

/// The most parts of types and modules to print at once. Sharing can make them far larger than their text.
const MAX_PARTS: usize = 100_000;

/// What a type may be without brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Simple,
    Tuple,
    Arrow,
}

/// A name as it is written alone: `( + )`.
pub(super) fn value_name(name: &str) -> String {
    let is_keyword = ["mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "or"].contains(&name);
    let is_word = name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '\''));
    if is_word && !is_keyword { name.into() } else { format!("( {name} )") }
}

pub(super) struct Printer<'a> {
    types: &'a Types,
    scope: Scope,
    /// The types of these modules need no prefix.
    inside: Vec<Name>,
    /// The names given to variables so far, or found on them.
    variables: Vec<(TypeVariable, String)>,
    parts_left: usize,
}

impl<'a> Printer<'a> {
    pub(super) fn new(types: &'a Types, scope: Scope) -> Self {
        Self { types, scope, inside: Vec::new(), variables: Vec::new(), parts_left: MAX_PARTS }
    }

    pub(super) fn inside(self, modules: &[Name]) -> Self {
        Self { inside: modules.to_vec(), ..self }
    }

    /// A type on one line. Its variables keep their names in the types that follow.
    pub(super) fn ty(&mut self, ty: &Ty) -> String {
        self.whole(ty, Room::Arrow).on_one_line()
    }

    /// An entry of a structure, unless it does not show. `after` follows the type of a value.
    pub(super) fn item(
        &mut self,
        name: &str,
        entry: &Entry,
        after: Option<&str>,
    ) -> Option<String> {
        let layout = self.entry(name, entry)?;
        Some(match after {
            Some(after) => Fill(2, vec![layout, text(" ="), Break(0), text(after)]).on_lines(),
            None => layout.on_lines(),
        })
    }

    fn whole(&mut self, ty: &Ty, room: Room) -> Layout {
        let Ok(ty) = self.types.resolve(ty) else { return text("...") };
        for variable in ty.variables() {
            if let Slot::Free(_, Some(name)) = &self.types.slots[variable]
                && self
                    .variables
                    .iter()
                    .all(|(own, taken)| *own != variable && taken[1..] != **name)
                && !self.types.weak.contains(&variable)
            {
                self.variables
                    .push((variable, if &**name == "_" { "_".into() } else { format!("'{name}") }));
            }
        }
        self.part(&ty, room)
    }

    fn variable(&mut self, variable: TypeVariable) -> String {
        if let Some(position) = self.types.weak.iter().position(|weak| *weak == variable) {
            return format!("'_weak{}", position + 1);
        } else if let Some((_, name)) = self.variables.iter().find(|(own, _)| *own == variable) {
            return name.clone();
        }
        let spell = |number: usize| {
            let round = if number < 26 { String::new() } else { (number / 26).to_string() };
            format!("'{}{round}", (b'a' + (number % 26) as u8) as char)
        };
        // Beyond a few, a name that is skipped matters less than the time to search from the start.
        let first = if self.variables.len() < 100 { 0 } else { self.variables.len() };
        let name = (first..)
            .map(spell)
            .find(|name| self.variables.iter().all(|(_, taken)| taken != name))
            .unwrap_or_default();
        self.variables.push((variable, name.clone()));
        name
    }

    fn has_room(&mut self) -> bool {
        self.parts_left = self.parts_left.saturating_sub(1);
        self.parts_left > 0
    }

    fn part(&mut self, ty: &Ty, room: Room) -> Layout {
        let (layout, needs) = match ty {
            _ if !self.has_room() => return text("..."),
            Ty::Variable(variable) => return text(self.variable(*variable)),
            Ty::Named(id, _) if self.types[*id].name.starts_with('`') => return self.tags(ty),
            Ty::Named(id, arguments) => match self.types.unfold(ty) {
                Some(unfolded) if self.types[*id].printing == Printing::Expanded => {
                    return self.part(&unfolded, room);
                }
                _ => return self.applied(arguments, self.type_name(*id)),
            },
            Ty::Tuple(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|part| self.part(part, Room::Simple)).collect();
                (Fill(0, separated(parts, " *")), Room::Tuple)
            }
            Ty::Arrow(label, from, to) => {
                let (label, from) = match (label, &**from) {
                    (Label::Optional(name), Ty::Named(DeclarationId::OPTION, inner)) => {
                        (format!("?{name}:"), &inner[0])
                    }
                    (Label::Optional(name) | Label::Required(name), from) => {
                        (format!("{name}:"), from)
                    }
                    (Label::None, from) => (String::new(), from),
                };
                let from = self.part(from, Room::Tuple);
                (
                    Fill(
                        0,
                        vec![text(label), from, text(" ->"), Break(0), self.part(to, Room::Arrow)],
                    ),
                    Room::Arrow,
                )
            }
        };
        if needs <= room { layout } else { Fill(1, vec![text("("), layout, text(")")]) }
    }

    /// ``[> `A | `B of int ]``
    fn tags(&mut self, ty: &Ty) -> Layout {
        let (mut links, end) = self.types.row(ty);
        links.sort_by_key(|link| &self.types[link.0].name);
        let is_closed =
            matches!(end, Ty::Named(id, _) if self.types[id].data == Some(DataId::CLOSED));
        let mut parts = vec![text(if is_closed { "[ " } else { "[> " })];
        for (position, (tag, argument)) in links.iter().enumerate() {
            let variant = &self.types[*tag].constructors[0];
            parts.extend([Break(0), text("| ")].into_iter().filter(|_| position > 0));
            parts.push(text(&*variant.name));
            if !variant.arguments.is_empty() {
                parts.extend([text(" of "), self.whole(argument, Room::Arrow)]);
            }
        }
        Fill(0, [parts, vec![text(" ]")]].concat())
    }

    /// `(int, 'a) name`
    fn applied(&mut self, arguments: &[Ty], name: String) -> Layout {
        let arguments = match arguments {
            [] => return text(name),
            [argument] => self.part(argument, Room::Simple),
            _ => {
                let parts: Vec<_> =
                    arguments.iter().map(|part| self.part(part, Room::Arrow)).collect();
                Fill(1, [vec![text("(")], separated(parts, ","), vec![text(")")]].concat())
            }
        };
        Fill(0, vec![arguments, Break(0), text(name)])
    }

    /// The shortest end of a type's path that leads to it, or else the whole path.
    fn type_name(&self, id: DeclarationId) -> String {
        let (modules, name) = (&self.types[id].modules[..], &self.types[id].name);
        let leads_here = |modules: &&[Name]| matches!(self.scope.get(Space::Type, modules, name), Some(Entry::Type(own)) if *own == id);
        let shortest = (0..=modules.len()).rev().map(|start| &modules[start..]).find(leads_here);
        let modules = shortest.or(modules.strip_prefix(&self.inside[..])).unwrap_or(modules);
        modules.iter().flat_map(|module| [&**module, "."]).chain([&**name]).collect()
    }

    fn entry(&mut self, name: &str, entry: &Entry) -> Option<Layout> {
        self.variables.clear();
        let headed = |head: String, body| Fill(2, vec![text(head), Break(0), body]);
        Some(match entry {
            Entry::Value(value) if name == "_" => {
                headed("- :".into(), self.whole(&value.scheme, Room::Arrow))
            }
            Entry::Value(value) => headed(
                format!("val {} :", value_name(name)),
                self.whole(&value.scheme, Room::Arrow),
            ),
            Entry::Type(id) => self.declaration(name, *id),
            Entry::Constructor(id, _) if self.types[*id].sort == Sort::Exception => Fill(
                2,
                vec![text("exception "), self.constructor(name, &self.types[*id].constructors[0])],
            ),
            Entry::Module(_, Some(alias)) => headed(format!("module {name} ="), text(&**alias)),
            Entry::Module(module, None) => headed(format!("module {name} :"), self.module(module)),
            Entry::Signature(template) => {
                headed(format!("module type {name} ="), self.module(&template.sample))
            }
            Entry::Constructor(..)
            | Entry::Field(_)
            | Entry::TypeVariable(_)
            | Entry::Skipped(_) => return None,
        })
    }

    fn declaration(&mut self, name: &str, id: DeclarationId) -> Layout {
        let declaration = &self.types[id];
        let arguments = declaration.own_arguments();
        self.whole(&Ty::Tuple(arguments.clone()), Room::Arrow);
        let is_opaque = declaration.sort == Sort::Abstract && declaration.manifest.is_none();
        for ((_, variable), is_weak) in self.variables.iter_mut().zip(&declaration.is_weak) {
            if is_opaque
                && !is_weak
                && declaration.modules == self.inside
                && !matches!(declaration.printing, Printing::Applied(_))
            {
                variable.insert(0, '+');
            }
        }
        let mut parts =
            vec![text(format!("{} ", declaration.keyword)), self.applied(&arguments, name.into())];
        let equal = match (&declaration.printing, &declaration.manifest) {
            (Printing::Plain | Printing::Matched, _) if declaration.modules != self.inside => {
                Some(self.applied(&arguments, format!("{}.{name}", declaration.modules.join("."))))
            }
            (Printing::Applied(path), _) => {
                Some(self.applied(&arguments, format!("{path}.{name}")))
            }
            (Printing::Matched, _) | (_, None) => None,
            (_, Some(manifest)) => Some(self.whole(manifest, Room::Arrow)),
        };
        parts.extend(equal.into_iter().flat_map(|equal| [text(" ="), Break(0), equal]));
        let sign = text(if declaration.is_private { " = private" } else { " =" });
        match (declaration.sort, &declaration.constructors[..]) {
            (Sort::Record, [record]) => {
                parts.extend([vec![sign, text(" ")], self.fields(record)].concat())
            }
            (Sort::Variant, []) => parts.extend([sign, text(" |")]),
            (Sort::Variant, constructors) => {
                parts.extend([sign, Break(2)]);
                for (position, variant) in constructors.iter().enumerate() {
                    if position > 0 {
                        parts.extend([Break(0), text("| ")]);
                    }
                    parts.push(self.constructor(&variant.name, variant));
                }
            }
            _ => {}
        }
        Stack(2, parts)
    }

    fn constructor(&mut self, name: &str, variant: &Variant) -> Layout {
        let name = if name == "::" { "(::)" } else { name };
        let arguments = match variant.fields {
            _ if variant.arguments.is_empty() => return text(name),
            Some(_) => self.fields(variant),
            None => separated(
                variant.arguments.iter().map(|ty| self.whole(ty, Room::Simple)).collect::<Vec<_>>(),
                " *",
            ),
        };
        Fill(2, [vec![text(format!("{name} of")), Break(0)], arguments].concat())
    }

    fn fields(&mut self, record: &Variant) -> Vec<Layout> {
        let mut parts = vec![text("{")];
        for ((field, ty), is_mutable) in
            record.fields.iter().flatten().zip(&record.arguments).zip(&record.is_mutable)
        {
            parts.extend([
                Break(0),
                Fill(
                    2,
                    vec![
                        text(format!("{}{field} :", if *is_mutable { "mutable " } else { "" })),
                        Break(0),
                        self.whole(ty, Room::Arrow),
                        text(";"),
                    ],
                ),
            ]);
        }
        parts.extend([Break(-2), text("}")]);
        parts
    }

    fn module(&mut self, module: &Module) -> Layout {
        let depth = self.scope.depth();
        let layout = match module {
            _ if !self.has_room() => text("..."),
            Module::Structure(structure) => self.structure(structure),
            Module::Functor(functor) if functor.signature.is_some() => {
                text(functor.signature.as_deref().unwrap_or_default())
            }
            Module::Functor(_) => {
                let (mut parameters, mut result) = (vec![text("functor")], module);
                self.scope.enter();
                while let Module::Functor(functor) = result {
                    parameters.push(Break(0));
                    parameters.push(match &functor.parameter.name {
                        Some(name) => {
                            let signature = self.module(&functor.sample.0);
                            self.scope.add(
                                Space::Module,
                                name.clone(),
                                Entry::Module(functor.sample.0.clone(), None),
                            );
                            Fill(2, vec![text(format!("({name} : ")), signature, text(")")])
                        }
                        None => text("()"),
                    });
                    result = &functor.sample.1;
                }
                parameters.extend([text(" ->"), Break(0), self.module(result)]);
                Fill(2, parameters)
            }
        };
        self.scope.leave_to(depth);
        layout
    }

    fn structure(&mut self, structure: &Arc<Structure>) -> Layout {
        if let Some(name) = &structure.signature {
            return text(&**name);
        }
        self.scope.open(structure.clone());
        let outer = std::mem::replace(&mut self.inside, structure.modules.clone());
        let mut parts = vec![text("sig")];
        for (_, name, entry) in structure.visible() {
            parts.extend(self.entry(name, entry).into_iter().flat_map(|entry| [Break(0), entry]));
        }
        self.inside = outer;
        parts.extend([Break(-2), text("end")]);
        Stack(2, parts)
    }
}
