//! Sorts: types without variables, each stored once.
//!
//! `int list` and `bool list` are two sorts, with constructors of their own. So the searches never
//! take a value of one for a value of the other.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::binary::Binary;
use super::core::{DataId, Program, Shape, Type, TypeVariable};
use super::error::Error;
use super::stack::MAX_DEPTH;
use crate::Budget;
use crate::id::{Id, IdVec, id};

id! {
    /// A sort of some [`Sorts`].
    pub(super) SortId
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Data(DataId, Vec<SortId>),
    Tuple(Vec<SortId>),
    Arrow(SortId, SortId),
}

/// The sorts of type variables. One that is not listed is fixed by nothing, and is taken for `int`.
pub(super) type Instance = BTreeMap<TypeVariable, SortId>;

#[derive(Clone, Debug)]
pub(super) struct Sorts {
    sorts: IndexSet<Sort, FxBuildHasher>,
    depths: IdVec<SortId, usize>,
    integer: DataId,
    /// The number by which OCaml orders each polymorphic variant that has been met.
    hashes: BTreeMap<DataId, i32>,
}

impl Sort {
    fn parts(&self) -> Vec<SortId> {
        match self {
            Self::Data(_, parts) | Self::Tuple(parts) => parts.clone(),
            Self::Arrow(from, to) => vec![*from, *to],
        }
    }
}

impl Sorts {
    pub(super) fn new(binary: &Binary) -> Self {
        Self {
            sorts: IndexSet::default(),
            depths: IdVec::default(),
            integer: binary.integer,
            hashes: BTreeMap::new(),
        }
    }

    pub(super) fn get(&self, sort: SortId) -> &Sort {
        &self.sorts[sort.index()]
    }

    /// The named type of a sort, if it has one.
    pub(super) fn data(&self, sort: SortId) -> Option<DataId> {
        match self.get(sort) {
            Sort::Data(data, _) => Some(*data),
            Sort::Tuple(_) | Sort::Arrow(..) => None,
        }
    }

    pub(super) fn add(&mut self, sort: Sort) -> SortId {
        let depth = sort.parts().into_iter().map(|part| self.depths[part] + 1).max().unwrap_or(0);
        let (index, is_new) = self.sorts.insert_full(sort);
        if is_new {
            self.depths.push(depth);
        }
        SortId::new(index)
    }

    /// The sort of a type without parameters.
    pub(super) fn plain(&mut self, data: DataId) -> SortId {
        self.add(Sort::Data(data, Vec::new()))
    }

    /// The sort of a type, with what is hidden revealed.
    pub(super) fn of(
        &mut self,
        ty: &Type,
        instance: &Instance,
        program: &Program,
        budget: &mut Budget,
    ) -> Result<SortId, Error> {
        budget.tick()?;
        let mut all = |parts: &[Type]| -> Result<Vec<_>, Error> {
            parts.iter().map(|part| self.of(part, instance, program, budget)).collect()
        };
        let sort = match ty {
            Type::Variable(variable) => match instance.get(variable) {
                Some(&sort) => return Ok(sort),
                None => Sort::Data(DataId::INT, Vec::new()),
            },
            Type::Arrow(from, to) => Sort::Arrow(
                self.of(from, instance, program, budget)?,
                self.of(to, instance, program, budget)?,
            ),
            Type::Tuple(parts) => Sort::Tuple(all(parts)?),
            Type::Data(data, parts) => match (all(parts)?, &program.data[*data].shape) {
                (parts, Shape::Hidden(hidden)) => {
                    return self.of(hidden, &parameters(&parts), program, budget);
                }
                (parts, _) if *data == self.integer => Sort::Data(DataId::INT, parts),
                (parts, _) => Sort::Data(*data, parts),
            },
        };
        let sort = match sort {
            Sort::Data(tag, parts) if program.data[tag].is_tag() => {
                self.hashes.insert(tag, hash(&program.data[tag].name[1..]));
                let (mut links, end) = self.row(parts[1]);
                links.push((tag, parts[0]));
                self.of_row(links, end)
            }
            _ => self.add(sort),
        };
        if self.depths[sort] > MAX_DEPTH {
            return Err(Error::refused(
                format!("this needs types nested more than {MAX_DEPTH} deep, which is the limit"),
                "a type whose recursion changes its parameters has no `_` and no comparison",
            ));
        }
        Ok(sort)
    }

    /// The tags of a polymorphic variant in OCaml's order, each with the sort of its argument, and the
    /// end of the row. Any other sort has no tags.
    pub(super) fn row(&self, mut sort: SortId) -> (Vec<(DataId, SortId)>, SortId) {
        let mut links = Vec::new();
        while let Sort::Data(tag, parts) = self.get(sort)
            && self.hashes.contains_key(tag)
        {
            links.push((*tag, parts[0]));
            sort = parts[1];
        }
        (links, sort)
    }

    fn of_row(&mut self, mut links: Vec<(DataId, SortId)>, end: SortId) -> SortId {
        links.sort_by_key(|link| self.hashes[&link.0]);
        links
            .into_iter()
            .rfold(end, |rest, (tag, argument)| self.add(Sort::Data(tag, vec![argument, rest])))
    }

    /// Whether a value of a sort may hold one whose type passes a test, which sees only the root.
    pub(super) fn holds(
        &self,
        sort: SortId,
        program: &Program,
        test: &impl Fn(&Type) -> bool,
    ) -> bool {
        let (mut all, mut next) = (IndexSet::<_, FxBuildHasher>::from_iter([sort]), 0);
        while let Some(&sort) = all.get_index(next) {
            let unit = || Type::plain(DataId::UNIT).into();
            let root = match self.get(sort) {
                Sort::Arrow(..) => Type::Arrow(unit(), unit()),
                _ => Type::plain(self.data(sort).unwrap_or(DataId::UNIT)),
            };
            if program.may_hold(&root, test) {
                return true;
            }
            all.extend(self.get(sort).parts());
            next += 1;
        }
        false
    }

    /// Gives the variables of a revealed type the sorts that make it `sort`.
    pub(super) fn bind(&mut self, ty: &Type, sort: SortId, instance: &mut Instance) {
        if let (Type::Data(tag, parts), (mut links, end)) = (ty, self.row(sort))
            && let Some(position) = links.iter().position(|link| link.0 == *tag)
        {
            let (argument, rest) = (links.remove(position).1, self.of_row(links, end));
            self.bind(&parts[0], argument, instance);
            return self.bind(&parts[1], rest, instance);
        }
        let parts = match ty {
            Type::Variable(variable) => {
                instance.insert(*variable, sort);
                return;
            }
            Type::Arrow(from, to) => vec![&**from, &**to],
            Type::Tuple(parts) | Type::Data(_, parts) => parts.iter().collect(),
        };
        for (part, sort) in parts.into_iter().zip(self.get(sort).parts()) {
            self.bind(part, sort, instance);
        }
    }
}

/// The number of a tag, in 31 bits with a sign.
fn hash(name: &str) -> i32 {
    name.bytes().fold(0i32, |sum, byte| sum.wrapping_mul(223).wrapping_add(byte.into())) << 1 >> 1
}

/// The instance in which a declaration's parameters are these sorts.
pub(super) fn parameters(sorts: &[SortId]) -> Instance {
    sorts.iter().enumerate().map(|(nth, &sort)| (TypeVariable::new(nth), sort)).collect()
}
