//! The values of a type that a signature hides, as the calls that build them.
//!
//! For a stack, `_` is the terms `empty`, `push(x, _)` and `pop(_)`, and completion finds what they come
//! to. If the module may also hand out values in another way, any value of the representation joins them,
//! as an unknown.

use std::collections::BTreeMap;

use super::core::{DataId, Program, Type, TypeVariable};
use super::error::Error;
use super::sorts::{Instance, SortId};
use super::symbols::{Meaning, Mint, Recipe, Tag};
use super::typing::{Maker, Toplevel};
use crate::term::SymbolId;

/// `flatten : 'a t t -> 'a t` asks for ever deeper types. Past so many, their values are unknown.
const MOST_TYPES: usize = 24;
/// How deep in the result of a function a value is looked for.
const DEEPEST: usize = 6;

/// What a `_` ranges over: a sort, with the type that the user sees if parts of that are hidden.
pub(super) type Universe = (SortId, Option<Type>);

/// A part of a result, with the constructors and positions on the way to it.
type Part = (Type, Vec<(Tag, usize)>);

/// The symbols that build values of a hidden type, each with what its arguments range over. `count`
/// types with hidden parts have been met.
pub(super) fn recipes(
    toplevel: &Toplevel,
    (ty, sort): (&Type, SortId),
    count: usize,
    mint: &mut Mint,
) -> Result<Vec<(SymbolId, Vec<Universe>)>, Error> {
    let (Type::Data(data, _), program) = (ty, mint.program) else {
        unreachable!("a hidden type has a name")
    };
    let (makers, mut is_whole) =
        if count <= MOST_TYPES { toplevel.makers(*data) } else { Default::default() };
    let (mut all, mut has_misfit, mut has_guess) = (Vec::new(), false, false);
    for Maker { name, variable, parameters, result } in makers {
        is_whole &= !parameters.iter().any(|it| lends(&it.1, *data, program));
        for (part, way) in parts_of(&result, *data, program, &mut is_whole) {
            mint.budget.tick()?;
            let mut types = BTreeMap::new();
            if !fit(&part, ty, &mut types) {
                has_misfit = true;
                continue;
            }
            let mut fill = |ty: &Type| filled(ty, &types, &mut has_guess);
            let (whole, arguments) =
                (fill(&result), Vec::from_iter(parameters.iter().map(|it| fill(&it.1))));
            let result = mint.sort(&whole, &Instance::new())?;
            let (mut path, mut outer) = (Vec::new(), result);
            for (tag, nth) in way {
                path.push((mint.tagged(tag, outer)?, nth));
                outer = mint.symbols[path[path.len() - 1].0].args[nth];
            }
            let sorts = arguments
                .iter()
                .map(|it| mint.sort(it, &Instance::new()))
                .collect::<Result<Vec<_>, _>>()?;
            let labels = parameters.iter().map(|it| it.0.clone()).collect();
            let meaning = Meaning::Built(
                Recipe { name: name.clone(), variable, labels, result, path }.into(),
            );
            let symbol = mint.fresh(&format!("by_{name}"), meaning, sorts.clone(), sort);
            all.push((symbol, sorts.into_iter().zip(arguments.into_iter().map(Some)).collect()));
        }
    }
    // A type variable is taken for `int`, which may miss what the makers give at another type.
    has_guess |= ty.parts().into_iter().any(|it| program.holds_data(it, DataId::INT));
    if !is_whole || all.is_empty() || has_misfit && has_guess {
        let name =
            format!("a value of `{}` that its module may not build", program.data[*data].name);
        all.push((mint.unknown(&name.into(), sort), Vec::new()));
    }
    Ok(all)
}

/// Whether a function could hand out values through a parameter: to a function, or into a mutable place.
fn lends(parameter: &Type, data: DataId, program: &Program) -> bool {
    program.holds(parameter, |ty| match ty {
        Type::Arrow(from, _) => program.holds_data(from, data),
        Type::Data(own, _) if *own != data => {
            let is_plain = !program.is_mutable(ty)
                && !own.is_sized()
                && !program.data[*own].constructors().is_empty();
            !is_plain && program.holds_data(ty, data)
        }
        _ => false,
    })
}

/// The parts of a result that have the hidden type. If others may lie deeper, the list is not whole.
fn parts_of(result: &Type, data: DataId, program: &Program, is_whole: &mut bool) -> Vec<Part> {
    let (mut found, mut pending) = (Vec::new(), vec![(result.clone(), Vec::new())]);
    while let Some((ty, way)) = pending.pop() {
        let tags = match &ty {
            Type::Data(own, _) if *own == data => {
                found.push((ty, way));
                continue;
            }
            _ if !program.holds_data(&ty, data) => continue,
            Type::Tuple(_) => vec![Tag::Tuple],
            Type::Data(own, _)
                if !own.is_sized() && !program.is_mutable(&ty) && !program.data[*own].is_tag() =>
            {
                program.data[*own].constructors().iter().map(|&id| Tag::Declared(id)).collect()
            }
            _ => Vec::new(),
        };
        *is_whole &= !tags.is_empty();
        for tag in tags {
            for (nth, part) in tag.arguments_at(&ty, program).into_iter().flatten().enumerate() {
                if way.len() < DEEPEST && !way.contains(&(tag, nth)) {
                    pending.push((part, [&way[..], &[(tag, nth)]].concat()));
                } else {
                    *is_whole &= !program.holds_data(&part, data);
                }
            }
        }
    }
    found
}

/// Gives the variables of a type the values that make it another, if there are such.
fn fit(general: &Type, wanted: &Type, types: &mut BTreeMap<TypeVariable, Type>) -> bool {
    let has_same_root = match (general, wanted) {
        (Type::Variable(variable), _) => {
            return types.entry(*variable).or_insert_with(|| wanted.clone()) == wanted;
        }
        (Type::Data(one, _), Type::Data(other, _)) => one == other,
        (Type::Tuple(one), Type::Tuple(other)) => one.len() == other.len(),
        _ => matches!((general, wanted), (Type::Arrow(..), Type::Arrow(..))),
    };
    has_same_root
        && general
            .parts()
            .into_iter()
            .zip(wanted.parts())
            .all(|(one, other)| fit(one, other, types))
}

fn filled(ty: &Type, types: &BTreeMap<TypeVariable, Type>, has_guess: &mut bool) -> Type {
    let Type::Variable(variable) = ty else { return ty.map(|part| filled(part, types, has_guess)) };
    *has_guess |= !types.contains_key(variable);
    types.get(variable).cloned().unwrap_or_else(|| Type::plain(DataId::INT))
}
