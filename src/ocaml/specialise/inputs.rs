//! The rules for what a `_` of the start stands for: functions, and the values of hidden types.
//!
//! A run applies a function to finitely many arguments, so tables stand for all the pure ones that return.

use super::state::{Comparison, Operand, Range, Specialiser};
use crate::ocaml::core::{ConstructorId, VariableId};
use crate::ocaml::error::Error;
use crate::ocaml::flat::{Case, Expression, Kind, Match, Pattern};
use crate::ocaml::sorts::{Sort, SortId};
use crate::ocaml::symbols::{Meaning, Recipe, Tag};
use crate::term::SymbolId;

impl Specialiser<'_, '_> {
    /// `constant(y)` gives `y`, and `entry(k, y, rest)` is `fun x -> if x = k then y else rest x`.
    pub(super) fn write_tables(&mut self, sort: SortId) -> Result<(), Error> {
        let (apply, local) = (self.dispatches[&sort].symbol, self.dispatches[&sort].parameters[1]);
        let argument = Expression::new(Kind::Local(local), self.flat.locals[local]);
        let [constant, entry] =
            [self.mint.tagged(Tag::Constant, sort)?, self.mint.tagged(Tag::Entry, sort)?];
        let ((always, mut only), (once, mut parts)) = (self.opened(constant), self.opened(entry));
        let is_key = self.compare(Comparison::Key, vec![argument.clone(), parts.remove(0)])?;
        let (value, rest) = (parts.remove(0), self.call(apply, vec![parts.remove(0), argument]));
        let looked_up = self.branch((is_key, ConstructorId::TRUE), value, rest)?;
        self.dispatches[&sort].tables =
            vec![Case::new(always, only.remove(0)), Case::new(once, looked_up)];
        Ok(())
    }

    /// Writes the unknowns and the recipes that have no body yet. Says whether there were any.
    pub(super) fn write_inputs(&mut self) -> Result<bool, Error> {
        let is_open = |it: &(SymbolId, &_)| !self.flat.functions.contains_key(&it.0);
        let open = self.mint.symbols.all().filter(is_open).filter_map(|(id, symbol)| match &symbol
            .meaning
        {
            Meaning::Unknown(_) => Some((id, None)),
            Meaning::Built(recipe) => Some((id, Some(recipe.clone()))),
            _ => None,
        });
        let open = Vec::from_iter(open);
        for (symbol, recipe) in &open {
            let ((parameters, args), sort) =
                (self.arguments(*symbol), self.mint.symbols[*symbol].sort);
            self.frame = Default::default();
            self.frame.stem = self.mint.signature.name(*symbol).into();
            let body = match recipe {
                Some(recipe) => self.built(recipe, args, sort)?,
                None => self.any(Range::Sort(sort)),
            };
            self.define(*symbol, parameters, body);
        }
        Ok(!open.is_empty())
    }

    /// Calls a function, and takes the value out of its result. If there is none, the input is excluded.
    fn built(
        &mut self,
        recipe: &Recipe,
        args: Vec<Expression>,
        sort: SortId,
    ) -> Result<Expression, Error> {
        let subject = self.applied(recipe.variable, args, recipe.result)?;
        let (local, value) = self.fresh(sort);
        let pattern = recipe.path.iter().rfold(Pattern::local(local), |inner, &(symbol, nth)| {
            let mut parts = vec![Pattern::Any; self.mint.symbols[symbol].args.len()];
            parts[nth] = inner;
            Pattern::Construct(symbol, parts)
        });
        let (excluded, unit) = (self.standard("_excluded"), self.simple(ConstructorId::UNIT)?);
        let excluded = Case::new(Pattern::Any, self.applied(excluded, vec![unit], sort)?);
        let cases = vec![Case::new(pattern, value), excluded.clone()];
        Ok(Expression::new(
            Kind::Match(Match { subject, cases, handlers: vec![excluded] }.into()),
            sort,
        ))
    }

    fn applied(
        &mut self,
        global: VariableId,
        args: Vec<Expression>,
        result: SortId,
    ) -> Result<Expression, Error> {
        let sort = args
            .iter()
            .rfold(result, |to, from| self.mint.symbols.sorts.add(Sort::Arrow(from.sort, to)));
        let function = self.named(global, sort)?;
        let call = args
            .into_iter()
            .try_fold(function, |function, it| self.apply(function, Operand::from(it)))?;
        Ok(self.value(call))
    }
}
