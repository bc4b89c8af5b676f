//! Polymorphic variants, as rows of tags.
//!
//! A row is open or closed. OCaml's `[< …]`, which may lose tags, is taken for closed, so a few programs
//! that OCaml accepts do not type-check here, and are skipped.

use crate::id::Id;
use crate::ocaml::core::{
    Constructor, ConstructorId, DataId, Expression, Kind, Origin, Pattern, Shape, Type,
    TypeVariable,
};
use crate::ocaml::syntax::tree::{self, Location, Name};
use crate::ocaml::typing::build::{case, is_inert, named, select};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::types::{Declaration, DeclarationId, Level, Ty, Variant};

/// A part of one of the cases of a match, and whether nothing around the part can fail.
type Row<'a> = (&'a Pattern, bool);

impl Checker<'_> {
    /// The declaration of a tag. Its data is made again if the trial of a functor has thrown that away.
    fn tag(&mut self, name: &Name, has_argument: bool) -> DeclarationId {
        self.is_lenient = true;
        let key = (name.clone(), has_argument);
        let id = self.draft.tags.get(&key).copied().unwrap_or_else(|| {
            let parameters =
                Vec::from_iter((0..2).map(|_| self.types.variable(Level::GENERIC, None)));
            let arguments = Vec::from_iter(has_argument.then(|| Ty::Variable(parameters[0])));
            let variant = Variant {
                name: name.clone(),
                id: ConstructorId::UNIT,
                arguments,
                fields: None,
                is_mutable: Vec::new(),
                inline: None,
            };
            self.types.declare(Declaration {
                name: name.clone(),
                parameters,
                is_weak: vec![false; 2],
                constructors: vec![variant],
                ..Declaration::default()
            })
        });
        if self.types[id].data.is_none_or(|data| self.draft.owners.get(data) != Some(&id)) {
            let data = self.draft.data(id, name.clone(), Shape::Variant(Vec::new()));
            let arguments =
                Vec::from_iter(has_argument.then(|| Type::Variable(TypeVariable::new(0))));
            self.types[id].constructors[0].id =
                self.draft.constructor(Constructor::new(name.clone(), data, arguments));
            self.types[id].data = Some(data);
            self.draft.tags.insert_mut(key, id);
        }
        id
    }

    /// The constructor of a tag and the type of its argument, where a row must have that tag.
    pub(super) fn tag_in(
        &mut self,
        name: &Name,
        has_argument: bool,
        expected: &Ty,
        at: Location,
    ) -> Check<(ConstructorId, Ty)> {
        let tag = self.tag(name, has_argument);
        let argument = if has_argument { self.fresh() } else { DeclarationId::UNIT.plain() };
        let row = Ty::row(vec![(tag, argument.clone())], self.fresh());
        self.expect_of("tag", &row, expected, at)?;
        Ok((self.types[tag].constructors[0].id, argument))
    }

    pub(super) fn row_type(
        &mut self,
        tags: &[(Name, Option<tree::Type>)],
        inherited: &[tree::Type],
        is_open: bool,
        at: Location,
    ) -> Check<Ty> {
        let mut links = Vec::new();
        for (name, argument) in tags {
            let ty = self.annotation_list(argument.as_slice())?.pop();
            links.push((
                self.tag(name, ty.is_some()),
                ty.unwrap_or_else(|| DeclarationId::UNIT.plain()),
            ));
        }
        for written in inherited {
            links.extend(self.tags_of(written)?);
        }
        links.sort_by_key(|link| link.0);
        links.dedup_by_key(|link| link.0);
        let end = match self.annotations.level {
            _ if !is_open && !links.is_empty() => self.draft.owners[DataId::CLOSED].plain(),
            Some(level) if !links.is_empty() => self.types.fresh(level.max(self.level)),
            _ => {
                return Err(Fault::uses(
                    at,
                    "a polymorphic variant whose tags are not all declared",
                ));
            }
        };
        Ok(Ty::row(links, end))
    }

    fn tags_of(&mut self, written: &tree::Type) -> Check<Vec<(DeclarationId, Ty)>> {
        let ty = self.annotation(written)?;
        let links = Some(self.types.row(&ty).0).filter(|links| !links.is_empty());
        links.ok_or_else(|| {
            Fault::uses(written.at, "a polymorphic variant whose tags are not known")
        })
    }

    /// A value of a closed row, built again in an open one: ``match e with `A x -> `A x``.
    pub(super) fn widened(
        &mut self,
        value: &Expression,
        ty: &Ty,
        at: Location,
    ) -> Option<(Expression, Ty)> {
        let (links, end) = self.types.row(ty);
        if links.is_empty() || matches!(end, Ty::Variable(_)) {
            return None;
        }
        let open = Ty::row(links.clone(), self.fresh());
        let cases = links.iter().map(|(tag, argument)| {
            let Variant { id, arguments, .. } = self.types[*tag].constructors[0].clone();
            let parts =
                Vec::from_iter(arguments.iter().map(|_| self.draft.variable("_", argument, at)));
            let again =
                Kind::Construct(id, parts.iter().map(|&it| self.draft.mention(it)).collect());
            case(
                Pattern::Construct(id, parts.into_iter().map(named).collect()),
                self.draft.node(again, &open, at),
            )
        });
        Some((select(value.clone(), cases.collect(), Origin::Binding, at.place), open))
    }

    /// `#t`
    pub(super) fn any_tag_of(&mut self, written: &tree::Type, expected: &Ty) -> Check<Pattern> {
        let links = self.tags_of(written)?;
        let variants = links.iter().map(|link| &self.types[link.0].constructors[0]);
        let all = variants
            .map(|it| Pattern::Construct(it.id, vec![Pattern::Any; it.arguments.len()]))
            .collect();
        let row = Ty::row(links, self.fresh());
        self.expect_of("pattern", &row, expected, written.at)?;
        Ok(Pattern::Or(all))
    }

    /// Closes each row at which the cases of a match have tags and nothing else, as OCaml does. Where only
    /// a case that may fail takes the other tags, OCaml's choice is not followed.
    pub(super) fn close_rows(&mut self, cases: Vec<Row>, ty: &Ty, at: Location) -> Check<()> {
        if self.draft.tags.is_empty() {
            return Ok(());
        }
        let (mut rows, mut pending) = (Vec::new(), cases);
        while let Some((pattern, is_sure)) = pending.pop() {
            self.budget.tick()?;
            match pattern {
                Pattern::Bind(_, inner) => pending.push((inner, is_sure)),
                Pattern::Or(all) => pending.extend(all.iter().map(|one| (one, is_sure))),
                _ => rows.push((pattern, is_sure)),
            }
        }
        let (others, mut rows): (Vec<Row>, Vec<Row>) =
            rows.into_iter().partition(|it| matches!(it.0, Pattern::Any));
        let (links, end) = self.types.row(ty);
        if !links.is_empty()
            && !rows.is_empty()
            && matches!(end, Ty::Variable(_))
            && !others.iter().any(|it| it.1)
        {
            if !others.is_empty() {
                return Err(Fault::uses(
                    at,
                    "a match that may or may not close a polymorphic variant",
                ));
            }
            self.expect_of("pattern", &self.draft.owners[DataId::CLOSED].plain(), &end, at)?;
        }
        while let Some(&(first, _)) = rows.first() {
            let root = opened(first).0;
            let same: Vec<Row> = rows.extract_if(.., |it| opened(it.0).0 == root).collect();
            for (nth, part) in self.part_types(root, ty).iter().enumerate() {
                let below = same.iter().filter_map(|&(pattern, is_sure)| {
                    let parts = opened(pattern).1;
                    let mut beside = parts.iter().enumerate().filter(|it| it.0 != nth);
                    Some((
                        parts.get(nth)?,
                        is_sure && beside.all(|it| is_inert(it.1, &self.draft.program)),
                    ))
                });
                let below = Vec::from_iter(below.chain(others.iter().copied()));
                self.close_rows(below, part, at)?;
            }
        }
        Ok(())
    }

    /// The types of the parts of a value that has this constructor, or else is a tuple or `lazy`.
    fn part_types(&self, root: Option<ConstructorId>, ty: &Ty) -> Vec<Ty> {
        let Some(root) = root else { return self.types.head(ty).parts().cloned().collect() };
        let tags = self.types.row(ty).0.into_iter().map(|(tag, argument)| (tag, [argument].into()));
        let found = tags.chain(self.types.definition(ty)).find_map(|(id, arguments)| {
            let variant = self.types[id].constructors.iter().find(|it| it.id == root)?;
            Some(variant.arguments.iter().map(|it| self.types[id].fill(it, &arguments)).collect())
        });
        found.unwrap_or_default()
    }
}

/// The constructor of a pattern if it has one, and its parts.
fn opened(pattern: &Pattern) -> (Option<ConstructorId>, &[Pattern]) {
    match pattern {
        Pattern::Construct(id, parts) => (Some(*id), parts),
        Pattern::Tuple(parts) => (None, parts),
        Pattern::Lazy(inner) => (None, std::slice::from_ref(inner)),
        _ => (None, &[]),
    }
}
