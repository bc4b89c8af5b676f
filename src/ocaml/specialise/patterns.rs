//! Core patterns as flat ones, in which constants are spelt out and nothing is forced.
//!
//! Matching goes from left to right. So from the first `lazy p` on, the parts of a pattern are only
//! named, and become guards: `(lazy Nil, 0)` is `(a, b)` where `force a` fits `Nil`, and `b` fits `0`.

use rustc_hash::FxHashMap;

use super::state::Specialiser;
use crate::ocaml::core::{self, Constant, ConstructorId, DataId, VariableId};
use crate::ocaml::error::Error;
use crate::ocaml::flat::{Expression, Kind, Local, Pattern};
use crate::ocaml::sorts::SortId;
use crate::ocaml::stack::MAX_DEPTH;
use crate::ocaml::symbols::Tag;
use crate::term::SymbolId;

#[derive(Default)]
struct Found<'p> {
    /// The alternatives of an or-pattern bind the same locals.
    bound: FxHashMap<VariableId, Local>,
    /// The parts from the first `lazy` on, each a value and its pattern. They become guards.
    later: Vec<(Expression, &'p core::Pattern)>,
    /// The unknown values by which the parts that are not modelled are matched.
    unknown: Vec<(Expression, Pattern)>,
}

impl Specialiser<'_, '_> {
    /// The pattern and its guards. Its variables are in scope from now on.
    pub(super) fn pattern(
        &mut self,
        source: &core::Pattern,
        sort: SortId,
    ) -> Result<(Pattern, Vec<(Expression, Pattern)>), Error> {
        let (mut found, mut guards) = (Found::default(), Vec::new());
        let pattern = self.part(source, sort, &mut found)?;
        guards.append(&mut found.unknown);
        for (value, source) in found.later {
            let (pattern, more) = self.pattern(source, value.sort)?;
            guards.push((value, pattern));
            guards.extend(more);
        }
        Ok((pattern, guards))
    }

    fn part<'p>(
        &mut self,
        source: &'p core::Pattern,
        sort: SortId,
        found: &mut Found<'p>,
    ) -> Result<Pattern, Error> {
        self.mint.budget.tick()?;
        let (symbol, parts) = match source {
            core::Pattern::Any => return Ok(Pattern::Any),
            core::Pattern::Bind(id, inner) => {
                let local = *found.bound.entry(*id).or_insert_with(|| self.flat.locals.push(sort));
                self.frame.values.insert(*id, Expression::new(Kind::Local(local), sort).into());
                return Ok(Pattern::Bind(local, self.part(inner, sort, found)?.into()));
            }
            core::Pattern::Lazy(inner) => {
                let ((local, value), force) = (self.fresh(sort), self.dispatch(sort));
                let forced = self.havoc_outcome(
                    self.call(force, vec![value]),
                    [self.reads_state(inner), false],
                )?;
                found.later.push((forced, inner));
                return Ok(Pattern::local(local));
            }
            _ if !found.later.is_empty() => {
                let (local, value) = self.fresh(sort);
                found.later.push((value, source));
                return Ok(Pattern::local(local));
            }
            core::Pattern::Unknown { variables, may_fail } => {
                let name = "a pattern on an unknown type".into();
                if *may_fail {
                    let (truth, holds) =
                        (self.mint.plain(DataId::BOOL), self.mint.simple(ConstructorId::TRUE)?);
                    found
                        .unknown
                        .push((self.unknown(&name, truth)?, Pattern::Construct(holds, Vec::new())));
                }
                for &id in variables {
                    let sort = self
                        .mint
                        .sort(&self.mint.program.variables[id].ty, &self.frame.instance)?;
                    let (local, value) = self.fresh(sort);
                    self.frame.values.insert(id, value.into());
                    found.unknown.push((self.unknown(&name, sort)?, Pattern::local(local)));
                }
                return Ok(Pattern::Any);
            }
            core::Pattern::Constant(constant) => return self.constant_pattern(constant),
            core::Pattern::Range(first, last) => {
                let codes = *first.min(last)..=*first.max(last);
                let all = codes.map(|code| self.mint.character(code).map(chain));
                return Ok(Pattern::Or(sort, all.collect::<Result<_, _>>()?));
            }
            core::Pattern::Or(all) if all.iter().any(forces) => {
                return Err(Error::refused(
                    "`lazy` cannot stand in an or-pattern that is nested or has a guard",
                    "write a case for each alternative",
                ));
            }
            core::Pattern::Or(all) => {
                let all = all.iter().map(|one| self.part(one, sort, found));
                return Ok(Pattern::Or(sort, all.collect::<Result<_, _>>()?));
            }
            core::Pattern::Construct(id, parts) => (self.mint.declared(*id, sort)?, parts),
            core::Pattern::Tuple(parts) => (self.mint.tagged(Tag::Tuple, sort)?, parts),
        };
        let sorts = self.mint.symbols[symbol].args.clone();
        let parts = parts.iter().zip(sorts).map(|(part, sort)| self.part(part, sort, found));
        Ok(Pattern::Construct(symbol, parts.collect::<Result<_, _>>()?))
    }

    /// Whether a pattern looks at a mutable field.
    pub(super) fn reads_state(&self, pattern: &core::Pattern) -> bool {
        use core::Pattern::*;
        match pattern {
            Any | Constant(_) | Range(..) | Unknown { .. } | Lazy(_) => false,
            Bind(_, inner) => self.reads_state(inner),
            Tuple(parts) | Or(parts) => parts.iter().any(|it| self.reads_state(it)),
            Construct(id, parts) => {
                let mut fields = parts.iter().zip(&self.mint.program.constructors[*id].is_mutable);
                fields.any(|(part, &is_mutable)| is_mutable && !matches!(part, Any))
                    || parts.iter().any(|it| self.reads_state(it))
            }
        }
    }

    fn constant_pattern(&mut self, constant: &Constant) -> Result<Pattern, Error> {
        match constant {
            Constant::Int(number) => self.mint.number(*number).map(chain),
            Constant::Char(code) => self.mint.character(*code).map(chain),
            Constant::String(text) if text.len() > MAX_DEPTH => Err(Error::refused(
                format!(
                    "a string in a pattern has more than {MAX_DEPTH} bytes, which is the limit"
                ),
                "compare it in a guard, as in `s when s = \"…\"`",
            )),
            Constant::String(text) => {
                let [string, cons, nil] = self.mint.string()?;
                let mut list = Pattern::Construct(nil, Vec::new());
                for &code in text.iter().rev() {
                    list = Pattern::Construct(cons, vec![chain(self.mint.character(code)?), list]);
                }
                Ok(Pattern::Construct(string, vec![list]))
            }
        }
    }
}

/// Whether a pattern has `lazy` in it.
pub(super) fn forces(pattern: &core::Pattern) -> bool {
    use core::Pattern::*;
    match pattern {
        Any | Constant(_) | Range(..) | Unknown { .. } => false,
        Lazy(_) => true,
        Bind(_, inner) => forces(inner),
        Construct(_, parts) | Tuple(parts) | Or(parts) => parts.iter().any(forces),
    }
}

/// A constant under unary symbols, given from the innermost.
fn chain(symbols: Vec<SymbolId>) -> Pattern {
    let wrap = |inner, &symbol| Pattern::Construct(symbol, vec![inner]);
    symbols[1..].iter().fold(Pattern::Construct(symbols[0], Vec::new()), wrap)
}
