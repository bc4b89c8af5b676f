//! Declarations of types and exceptions, in a structure or a signature.

use rustc_hash::FxHashSet;

use crate::id::Id;
use crate::ocaml::core::{Constructor, ConstructorId, DataId, Shape};
use crate::ocaml::syntax::tree::{
    ConstructorDeclaration, Location, Name, PRIVATE_ABBREVIATION, Space, Type, TypeBody,
    TypeDeclaration, TypeParameter,
};
use crate::ocaml::typing::checker::{Annotations, Checker};
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::lower::Lowering;
use crate::ocaml::typing::scope::Entry;
use crate::ocaml::typing::types::{Declaration, DeclarationId, Level, Sort, Ty, Variant};

/// The constructors that literals and conditions are made of.
const BUILT_IN: [&str; 5] = ["[]", "::", "()", "true", "false"];

/// What an item adds to its structure.
pub(super) type Entries = Vec<(Space, Name, Entry)>;

/// Whether an item stands in a structure or in a signature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Defines,
    Specifies,
}

pub(super) fn constructors_of(body: &TypeBody) -> &[ConstructorDeclaration] {
    match body {
        TypeBody::Abstract => &[],
        TypeBody::Variant(constructors) => constructors,
        TypeBody::Record(record) => std::slice::from_ref(record),
    }
}

fn check_distinct<'a>(
    noun: &str,
    names: impl IntoIterator<Item = (&'a Name, Location)>,
) -> Check<()> {
    let mut seen = FxHashSet::default();
    match names.into_iter().find(|(name, _)| &***name != "_" && !seen.insert(*name)) {
        Some((name, at)) => Err(Fault::wrong(at, format!("there are two {noun}s named `{name}`"))),
        None => Ok(()),
    }
}

impl Checker<'_> {
    /// A declaration with its name and parameters alone.
    pub(super) fn blank(&mut self, name: &Name, parameters: &[TypeParameter]) -> Declaration {
        let variable = |parameter: &TypeParameter| {
            self.types.variable(Level::GENERIC, Some(parameter.name.clone()))
        };
        Declaration {
            name: name.clone(),
            parameters: parameters.iter().map(variable).collect(),
            modules: self.modules.clone(),
            is_weak: parameters.iter().map(|parameter| !parameter.is_covariant).collect(),
            ..Declaration::default()
        }
    }

    /// Types written in a declaration, where only its parameters are variables.
    pub(super) fn declared(
        &mut self,
        id: DeclarationId,
        parameters: &[TypeParameter],
        types: &[Type],
    ) -> Check<Vec<Ty>> {
        let names = parameters.iter().map(|parameter| parameter.name.clone());
        let variables = names.zip(self.types[id].own_arguments().iter().cloned()).collect();
        self.with(
            |this| &mut this.annotations,
            Annotations { variables, level: None },
            |this| this.annotation_list(types),
        )
    }

    pub(super) fn type_definition(
        &mut self,
        group: &[TypeDeclaration],
        is_recursive: bool,
        role: Role,
    ) -> Check<Entries> {
        check_distinct("type", group.iter().map(|written| (&written.name, written.at)))?;
        let mut ids = Vec::new();
        for written in group {
            let keyword = match ids[..] {
                [] if is_recursive => "type",
                [] => "type nonrec",
                _ => "and",
            };
            ids.push(self.announce(written, keyword, role)?);
        }
        let mut entries: Entries = group
            .iter()
            .zip(&ids)
            .map(|(written, id)| (Space::Type, written.name.clone(), Entry::Type(*id)))
            .collect();
        self.scoped(|this| {
            for (space, name, entry) in entries.iter().filter(|_| is_recursive).cloned() {
                this.scope.add(space, name, entry);
            }
            for (written, &id) in group.iter().zip(&ids) {
                this.types[id].manifest =
                    this.declared(id, &written.parameters, written.manifest.as_slice())?.pop();
            }
            group
                .iter()
                .zip(&ids)
                .try_for_each(|(written, &id)| this.check_finite(id, &ids, written.at))?;
            for (written, &id) in group.iter().zip(&ids) {
                for constructor in constructors_of(&written.body) {
                    let arguments =
                        this.declared(id, &written.parameters, &constructor.arguments)?;
                    this.add_constructor(id, constructor, arguments, this.types[id].data)?;
                }
            }
            Check::Ok(())
        })?;
        self.find_weak_parameters(&ids);
        for (written, &id) in group.iter().zip(&ids) {
            self.check_regular(id, &ids, written.at)?;
            let declaration = self.types.declarations[id].clone();
            if let Some(manifest) =
                declaration.manifest.as_ref().filter(|_| declaration.sort != Sort::Abstract)
            {
                let same = self.same_constructors(id, manifest).ok_or_else(|| {
                    Fault::wrong(
                        written.at,
                        "this definition differs from that of the type that it is equal to",
                    )
                })?;
                self.adopt_constructors(id, &same);
            }
            let constructors = declaration
                .constructors
                .iter()
                .enumerate()
                .filter(|_| declaration.sort == Sort::Variant);
            entries.extend(constructors.map(|(position, own)| {
                (Space::Constructor, own.name.clone(), Entry::Constructor(id, position))
            }));
            entries.extend(
                declaration
                    .fields()
                    .iter()
                    .map(|field| (Space::Field, field.clone(), Entry::Field(id))),
            );
        }
        Ok(entries)
    }

    /// Makes a declaration that the others of its group can mention.
    fn announce(
        &mut self,
        written: &TypeDeclaration,
        keyword: &'static str,
        role: Role,
    ) -> Check<DeclarationId> {
        let constructors = constructors_of(&written.body);
        let is_new = written.manifest.is_none();
        if let Some(feature) =
            written.outside.filter(|it| role == Role::Defines || *it != PRIVATE_ABBREVIATION)
        {
            return Err(Fault::uses(written.at, feature));
        } else if is_new
            && !written.at.place.is_in_prelude()
            && constructors.iter().any(|own| BUILT_IN.contains(&&*own.name))
        {
            return Err(Fault::outside(written.at, "it redefines a built-in constructor"));
        }
        check_distinct(
            "parameter",
            written.parameters.iter().map(|parameter| (&parameter.name, written.at)),
        )?;
        check_distinct("constructor", constructors.iter().map(|own| (&own.name, own.at)))?;
        let sort = match written.body {
            TypeBody::Abstract => Sort::Abstract,
            TypeBody::Variant(_) => Sort::Variant,
            TypeBody::Record(_) => Sort::Record,
        };
        let blank = self.blank(&written.name, &written.parameters);
        let id = self.types.declare(Declaration {
            sort,
            keyword,
            is_private: written.is_private,
            ..blank
        });
        if is_new && role == Role::Defines {
            let name = self.qualified(&written.name).into();
            let shape =
                if sort == Sort::Abstract { Shape::Opaque } else { Shape::Variant(Vec::new()) };
            self.types[id].data = Some(self.draft.data(id, name, shape));
        }
        Ok(id)
    }

    /// Adds a constructor to a declaration, and to the program if it has data there.
    fn add_constructor(
        &mut self,
        id: DeclarationId,
        written: &ConstructorDeclaration,
        arguments: Vec<Ty>,
        data: Option<DataId>,
    ) -> Check<()> {
        check_distinct("field", written.fields.iter().flatten().map(|field| (field, written.at)))?;
        let declaration = &self.types[id];
        let is_record = declaration.sort == Sort::Record;
        let (name, fields) = (written.name.clone(), written.fields.clone());
        let mut constructor = ConstructorId::new(declaration.constructors.len());
        if let Some(data) = data {
            // What signatures hide must be within the limits too.
            let lower = |ty| {
                Lowering::revealed(&self.types)
                    .lower(ty)
                    .and(Lowering::shown(&self.types, &declaration.parameters).lower(ty))
            };
            let arguments = arguments.iter().map(lower).collect::<Result<_, _>>()?;
            constructor = self.draft.constructor(Constructor {
                fields: fields.clone(),
                is_record,
                is_mutable: written.is_mutable.clone(),
                ..Constructor::new(name.clone(), data, arguments)
            });
        }
        let mut variant = Variant {
            name,
            id: constructor,
            arguments,
            fields,
            is_mutable: written.is_mutable.clone(),
            inline: None,
        };
        if variant.fields.is_some() && !is_record {
            let record = Declaration {
                name: format!("{}.{}", declaration.name, variant.name).into(),
                parameters: declaration.parameters.clone(),
                is_weak: vec![true; declaration.parameters.len()],
                sort: Sort::Inline,
                constructors: vec![variant.clone()],
                hidden: Some(Ty::Named(id, declaration.own_arguments())),
                ..Declaration::default()
            };
            variant.inline = Some(self.types.declare(record));
        }
        self.types[id].constructors.push(variant);
        Ok(())
    }

    pub(super) fn exception(
        &mut self,
        written: &ConstructorDeclaration,
        role: Role,
    ) -> Check<Entries> {
        if role == Role::Defines && self.level != Level::default() {
            return Err(Fault::uses(
                written.at,
                "an exception of a local module, which is a new one each time",
            ));
        }
        let id = match self.twin_exception(written, role) {
            Some(twin) => twin,
            None => self.declare_exception(written, role)?,
        };
        Ok(vec![(Space::Constructor, written.name.clone(), Entry::Constructor(id, 0))])
    }

    /// Brings the exception of `let exception` into scope. It prints without any module.
    pub(in crate::ocaml::typing) fn local_exception(
        &mut self,
        written: &ConstructorDeclaration,
    ) -> Check<DeclarationId> {
        let id = self.with(
            |this| &mut this.modules,
            Vec::new(),
            |this| this.declare_exception(written, Role::Defines),
        )?;
        self.scope.add(Space::Constructor, written.name.clone(), Entry::Constructor(id, 0));
        Ok(id)
    }

    pub(super) fn declare_exception(
        &mut self,
        written: &ConstructorDeclaration,
        role: Role,
    ) -> Check<DeclarationId> {
        let blank = self.blank(&written.name, &[]);
        let id = self.types.declare(Declaration {
            sort: Sort::Exception,
            manifest: Some(DeclarationId::EXN.plain()),
            ..blank
        });
        let arguments = self.declared(id, &[], &written.arguments)?;
        self.add_constructor(
            id,
            written,
            arguments,
            (role == Role::Defines).then_some(DataId::EXN),
        )?;
        if role == Role::Defines {
            self.draft.homes.insert_mut(self.types[id].constructors[0].id, self.modules.clone());
        }
        Ok(id)
    }

    /// An abbreviation must unfold to a finite type.
    fn check_finite(&self, id: DeclarationId, group: &[DeclarationId], at: Location) -> Check<()> {
        let Some(manifest) = &self.types[id].manifest else { return Ok(()) };
        match Lowering::revealed(&self.types).lower(manifest) {
            Err(_) if manifest.contains(&|part| matches!(part, Ty::Named(tag, _) if self.types[*tag].name.starts_with('`'))) => {
                Err(Fault::uses(at, "a recursive polymorphic variant"))
            }
            Err(_)
                if manifest.contains(
                    &|part| matches!(part, Ty::Named(other, _) if group.contains(other)),
                ) =>
            {
                Err(Fault::wrong(at, "this abbreviation contains itself")
                    .with_help("a recursive type needs a constructor"))
            }
            other => other.map(drop).map_err(|large| Fault::from(large).within(at)),
        }
    }

    /// The values of `type 'a nest = Nil | Cons of 'a * ('a * 'a) nest` have ever new types inside.
    fn check_regular(&self, id: DeclarationId, group: &[DeclarationId], at: Location) -> Check<()> {
        let grows = |argument: &Ty| {
            !matches!(argument, Ty::Variable(_)) && !argument.variables().is_empty()
        };
        let is_nested = |ty: &Ty| match ty {
            Ty::Named(other, arguments) => {
                arguments.iter().any(grows)
                    && group.contains(other)
                    && self.leads_to(*other, id, group)
            }
            _ => false,
        };
        if self.contents(id).any(|ty| ty.contains(&is_nested)) {
            return Err(Fault::outside(
                at,
                "it is a nested data type, which needs polymorphic recursion",
            ));
        }
        Ok(())
    }

    /// Whether one type of a group is another, or holds it at some depth.
    fn leads_to(&self, from: DeclarationId, to: DeclarationId, group: &[DeclarationId]) -> bool {
        let (mut reached, mut next) = (vec![from], 0);
        while let Some(&id) = reached.get(next) {
            let holds = |other| {
                self.contents(id).any(|ty| {
                    ty.contains(&|part| matches!(part, Ty::Named(own, _) if *own == other))
                })
            };
            let new: Vec<_> = group
                .iter()
                .copied()
                .filter(|other| !reached.contains(other) && holds(*other))
                .collect();
            reached.extend(new);
            next += 1;
        }
        reached.contains(&to)
    }

    /// The types that a declaration is made of.
    pub(super) fn contents(&self, id: DeclarationId) -> impl Iterator<Item = &Ty> {
        let declaration = &self.types[id];
        declaration
            .manifest
            .iter()
            .chain(declaration.constructors.iter().flat_map(|variant| &variant.arguments))
    }

    /// The least solution: a parameter is weak if it stands in a weak place of its definition.
    pub(super) fn find_weak_parameters(&mut self, group: &[DeclarationId]) {
        let is_defined = |id: &&DeclarationId| {
            self.types[**id].sort != Sort::Abstract || self.types[**id].manifest.is_some()
        };
        let defined: Vec<_> = group.iter().filter(is_defined).copied().collect();
        defined.iter().for_each(|&id| self.types[id].is_weak.fill(false));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &id in &defined {
                let mut weak: Vec<_> =
                    self.contents(id).flat_map(|ty| self.types.weak_variables(ty)).collect();
                let fields = self.types[id]
                    .constructors
                    .iter()
                    .flat_map(|it| it.arguments.iter().zip(&it.is_mutable));
                weak.extend(fields.filter(|it| *it.1).flat_map(|it| it.0.variables()));
                let is_weak: Vec<_> = self.types[id]
                    .parameters
                    .iter()
                    .map(|parameter| weak.contains(parameter))
                    .collect();
                has_changed |=
                    std::mem::replace(&mut self.types[id].is_weak, is_weak.clone()) != is_weak;
            }
        }
    }

    /// The constructors of `other`, if they are those that a declaration lists.
    pub(super) fn same_constructors(
        &mut self,
        id: DeclarationId,
        other: &Ty,
    ) -> Option<Vec<ConstructorId>> {
        let (other, arguments) = self.types.definition(other)?;
        let [own, other] = [id, other].map(|id| self.types.declarations[id].clone());
        let mut is_same = |(a, b): (&Variant, &Variant)| {
            (a.name == b.name || own.sort != Sort::Variant)
                && a.fields == b.fields
                && a.is_mutable == b.is_mutable
                && a.arguments.len() == b.arguments.len()
                && a.arguments
                    .iter()
                    .zip(&b.arguments)
                    .all(|(a, b)| self.types.unify(a, &other.fill(b, &arguments)).is_ok())
        };
        let fits = own.sort == other.sort
            && own.own_arguments() == arguments
            && (own.is_private || !other.is_private)
            && own.constructors.len() == other.constructors.len()
            && own.constructors.iter().zip(&other.constructors).all(&mut is_same);
        fits.then(|| other.constructors.iter().map(|variant| variant.id).collect())
    }

    /// Makes the constructors of a declaration stand for those of another.
    pub(super) fn adopt_constructors(&mut self, id: DeclarationId, constructors: &[ConstructorId]) {
        for (position, &constructor) in constructors.iter().enumerate() {
            let variant = &mut self.types[id].constructors[position];
            variant.id = constructor;
            if let Some(record) = variant.inline {
                self.types[record].constructors[0].id = constructor;
            }
        }
    }
}
