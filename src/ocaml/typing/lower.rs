//! From the types of inference to those of the core language.

use super::types::{Gauge, TooLarge, Ty, Types};
use crate::id::Id;
use crate::ocaml::core::{DataId, Type, TypeVariable};

pub(super) struct Lowering<'a> {
    types: &'a Types,
    /// These variables become their positions.
    parameters: &'a [TypeVariable],
    keeps_hidden: bool,
    pub(super) gauge: Gauge,
}

impl<'a> Lowering<'a> {
    /// Sees through signatures.
    pub(super) fn revealed(types: &'a Types) -> Self {
        Self { keeps_hidden: false, ..Self::shown(types, &[]) }
    }

    /// As the user sees it.
    pub(super) fn shown(types: &'a Types, parameters: &'a [TypeVariable]) -> Self {
        Self { types, parameters, keeps_hidden: true, gauge: Gauge::default() }
    }

    pub(super) fn lower(&mut self, ty: &Ty) -> Result<Type, TooLarge> {
        self.within(ty, 0)
    }

    fn all(&mut self, parts: &[Ty], depth: usize) -> Result<std::sync::Arc<[Type]>, TooLarge> {
        parts.iter().map(|part| self.within(part, depth + 1)).collect()
    }

    fn within(&mut self, ty: &Ty, depth: usize) -> Result<Type, TooLarge> {
        self.gauge.visit(depth)?;
        Ok(match self.types.follow(ty) {
            Ty::Variable(variable) => {
                let position = self.parameters.iter().position(|parameter| parameter == variable);
                Type::Variable(position.map_or(*variable, TypeVariable::new))
            }
            Ty::Arrow(_, from, to) => Type::Arrow(
                self.within(from, depth + 1)?.into(),
                self.within(to, depth + 1)?.into(),
            ),
            Ty::Tuple(parts) => Type::Tuple(self.all(parts, depth)?),
            Ty::Named(id, arguments) => {
                let declaration = &self.types[*id];
                match (
                    declaration.data,
                    declaration.hidden.as_ref().or(declaration.manifest.as_ref()),
                ) {
                    (Some(data), None) => Type::Data(data, self.all(arguments, depth)?),
                    (Some(data), _) if self.keeps_hidden => {
                        Type::Data(data, self.all(arguments, depth)?)
                    }
                    (_, Some(meaning)) => {
                        self.within(&declaration.fill(meaning, arguments), depth + 1)?
                    }
                    // It is only specified, so this is the trial of a functor, and will be thrown away.
                    (None, None) => Type::plain(DataId::UNIT),
                }
            }
        })
    }
}
