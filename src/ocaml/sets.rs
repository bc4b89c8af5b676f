//! From the sets of a query to an automaton over the constructors of their sorts.
//!
//! `_` at `t list` is a state with `nil` and `cons`, over a state with every constructor of `t`. A
//! member that must be computed, such as `succ` in `(succ | pred)`, is left for the rules.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::core::{Constant, ConstructorId, DataId, Elements, Expression, Kind, Set};
use super::error::Error;
use super::recipes::{Universe, recipes};
use super::sorts::{Instance, Sort, SortId};
use super::symbols::{Mint, Tag};
use super::table::Map;
use super::typing::{Query, Toplevel};
use crate::automaton::{Automaton, StateId};
use crate::term::SymbolId;

/// What each `@name` stands for.
pub(super) type Names = Map<Arc<str>, Arc<Query>>;

/// A member that is no constant and no constructor. Its value belongs in the state.
pub(super) struct Computed<'a> {
    pub expression: &'a Expression,
    pub sort: SortId,
    pub state: StateId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The set gives inputs, so `_` ranges over the pure functions, and over what can be built of a hidden type.
    Input,
    /// The set is a pattern about an outcome, so no member may need computing.
    Outcome,
}

pub(super) struct Sets<'a> {
    pub automaton: Automaton,
    pub computed: Vec<Computed<'a>>,
    purpose: Purpose,
    names: &'a Names,
    named: FxHashMap<(&'a str, SortId), StateId>,
    any: FxHashMap<Universe, StateId>,
    /// Where the functions that build hidden types are found. Without it, `_` sees through signatures.
    pub makers: Option<&'a Toplevel>,
    /// The state for each range of positive numbers, by its bounds.
    spans: FxHashMap<(u64, Option<u64>), StateId>,
}

impl<'a> Sets<'a> {
    pub(super) fn new(purpose: Purpose, names: &'a Names) -> Self {
        let (automaton, computed, named, any, spans) = Default::default();
        Self { automaton, computed, purpose, names, named, any, makers: None, spans }
    }

    /// A state that accepts the members of a set, at this sort.
    pub(super) fn state(
        &mut self,
        set: &'a Expression,
        sort: SortId,
        mint: &mut Mint,
    ) -> Result<StateId, Error> {
        mint.budget.tick()?;
        self.unplaced(set, sort, mint).map_err(|error| error.at(set.place))
    }

    /// Like `state`, but a named set is built anew, so its computed members are listed again.
    pub(super) fn separate_state(
        &mut self,
        set: &'a Expression,
        sort: SortId,
        mint: &mut Mint,
    ) -> Result<StateId, Error> {
        self.named.clear();
        self.state(set, sort, mint)
    }

    fn unplaced(
        &mut self,
        set: &'a Expression,
        sort: SortId,
        mint: &mut Mint,
    ) -> Result<StateId, Error> {
        let (symbol, parts) = match &set.kind {
            Kind::Constant(constant) => return self.constant(constant, mint),
            Kind::Set(set) => return self.set(set, sort, mint),
            Kind::Construct(id, _) if let Some(number) = number_among_unnamed(*id, mint) => {
                let number = self.constant(&Constant::Int(number), mint)?;
                return Ok(self.automaton.add_term(mint.tagged(Tag::Unnamed, sort)?, &[number]));
            }
            Kind::Construct(id, parts) => (mint.declared(*id, sort)?, parts),
            Kind::Tuple(parts) => (mint.tagged(Tag::Tuple, sort)?, parts),
            Kind::List(items) => {
                let [cons, nil] = mint.list(sort)?;
                let mut rest = self.automaton.add_term(nil, &[]);
                for item in items.iter().rev() {
                    let item = self.state(item, mint.symbols[cons].args[0], mint)?;
                    rest = self.automaton.add_term(cons, &[item, rest]);
                }
                return Ok(rest);
            }
            _ if self.purpose == Purpose::Outcome => {
                return Err(Error::refused(
                    "a pattern is made of constants, constructors and sets, and this is none",
                    "write the value itself",
                ));
            }
            _ => {
                let state = self.automaton.add_state();
                self.computed.push(Computed { expression: set, sort, state });
                return Ok(state);
            }
        };
        let parts = parts.iter().zip(mint.symbols[symbol].args.clone());
        let args = parts.map(|(part, sort)| self.state(part, sort, mint));
        let args: Vec<_> = args.collect::<Result<_, _>>()?;
        Ok(self.automaton.add_term(symbol, &args))
    }

    fn set(&mut self, set: &'a Set, sort: SortId, mint: &mut Mint) -> Result<StateId, Error> {
        match set {
            Set::Any(ty) => self.any((sort, Some(ty.clone())), mint),
            Set::Named(name) => self.named(name, sort, mint),
            &Set::Range(least, most) => {
                mint.symbols.has_endless_integers |=
                    self.purpose == Purpose::Input && least.and(most).is_none();
                least.into_iter().chain(most).for_each(|bound| mint.note_literal(bound));
                self.range(least, most, mint)
            }
            Set::Union(members) => {
                let union = self.automaton.add_state();
                for member in members {
                    let member = self.state(member, sort, mint)?;
                    self.automaton.add_epsilon(member, union);
                }
                Ok(union)
            }
            Set::Repeat { constructor, at_least_once, base } => {
                let (symbol, base) =
                    (mint.declared(*constructor, sort)?, self.state(base, sort, mint)?);
                let tower = self.automaton.add_state();
                self.automaton.add_epsilon(base, tower);
                self.automaton.add_transition(symbol, &[tower], tower);
                Ok(if *at_least_once { self.automaton.add_term(symbol, &[tower]) } else { tower })
            }
            Set::List(elements) => {
                let [cons, nil] = mint.list(sort)?;
                let end = self.automaton.add_term(nil, &[]);
                self.elements(elements, cons, end, mint)
            }
        }
    }

    /// A state for the lists that are some `elements`, followed by a list of `rest`.
    fn elements(
        &mut self,
        elements: &'a Elements,
        cons: SymbolId,
        rest: StateId,
        mint: &mut Mint,
    ) -> Result<StateId, Error> {
        match elements {
            Elements::One(item) => {
                let item = self.state(item, mint.symbols[cons].args[0], mint)?;
                Ok(self.automaton.add_term(cons, &[item, rest]))
            }
            Elements::Sequence(all) => {
                all.iter().rev().try_fold(rest, |rest, one| self.elements(one, cons, rest, mint))
            }
            Elements::Choice(all) => {
                let choice = self.automaton.add_state();
                for one in all {
                    let one = self.elements(one, cons, rest, mint)?;
                    self.automaton.add_epsilon(one, choice);
                }
                Ok(choice)
            }
            &Elements::Quantified { ref elements, optional, repeated } => {
                let (after, whole) = (self.automaton.add_state(), self.automaton.add_state());
                let once = self.elements(elements, cons, after, mint)?;
                self.automaton.add_epsilon(rest, after);
                self.automaton.add_epsilon(once, whole);
                if repeated {
                    self.automaton.add_epsilon(once, after);
                }
                if optional {
                    self.automaton.add_epsilon(rest, whole);
                }
                Ok(whole)
            }
        }
    }

    fn named(&mut self, name: &'a str, sort: SortId, mint: &mut Mint) -> Result<StateId, Error> {
        if let Some(&state) = self.named.get(&(name, sort)) {
            return Ok(state);
        }
        let Some(set) = self.names.get(name).map(|query| &query.expression) else {
            let help = format!("define it, as in `let {name} = [(A|B)*]`");
            return Err(Error::refused(format!("no set of OCaml values is named `{name}`"), help));
        };
        let mut instance = Instance::new();
        mint.symbols.sorts.bind(&set.ty, sort, &mut instance);
        if mint.sort(&set.ty, &instance)? != sort {
            return Err(Error::refused(
                format!("the values of `@{name}` do not have the type that is needed here"),
                format!("`let {name} = …` gives it others"),
            ));
        }
        let state = self.automaton.add_state();
        self.named.insert((name, sort), state);
        let members = self.state(set, sort, mint)?;
        self.automaton.add_epsilon(members, state);
        Ok(state)
    }

    /// A state for every value of a sort.
    pub(super) fn any(&mut self, universe: Universe, mint: &mut Mint) -> Result<StateId, Error> {
        let mut pending = Vec::new();
        let state = self.state_of(universe, &mut pending, mint);
        while let Some(((sort, ty), state)) = pending.pop() {
            if let Some((toplevel, ty)) =
                self.makers.zip(ty.as_ref()).filter(|it| mint.program.is_hidden(it.1))
            {
                for (symbol, args) in recipes(
                    toplevel,
                    (ty, sort),
                    self.any.keys().filter(|it| it.1.is_some()).count(),
                    mint,
                )? {
                    let args = Vec::from_iter(
                        args.into_iter().map(|it| self.state_of(it, &mut pending, mint)),
                    );
                    self.automaton.add_transition(symbol, &args, state);
                }
                continue;
            }
            match mint.symbols.sorts.get(sort) {
                _ if self.purpose == Purpose::Outcome => {}
                Sort::Data(DataId::INT, _) => mint.symbols.has_endless_integers = true,
                Sort::Data(DataId::ATOM, _) => {
                    mint.symbols.named_atoms =
                        Some(mint.program.data[DataId::ATOM].constructors().len())
                }
                Sort::Arrow(..) => _ = mint.symbols.tables.insert(sort),
                _ => {}
            }
            for symbol in mint.constructors(sort)? {
                let tag = mint.symbols.tag(symbol);
                if self.purpose == Purpose::Input
                    && matches!(tag, Some(Tag::Declared(id)) if mint.program.constructors[id].has_escaped)
                {
                    continue;
                }
                let mut types = tag
                    .zip(ty.as_ref())
                    .and_then(|(tag, ty)| tag.arguments_at(ty, mint.program))
                    .into_iter()
                    .flatten();
                let parts = Vec::from_iter(
                    mint.symbols[symbol].args.iter().map(|&sort| (sort, types.next())),
                );
                let mut args = Vec::from_iter(
                    tag.and_then(Tag::bounds)
                        .map(|(least, most)| self.range(Some(least), most, mint))
                        .transpose()?,
                );
                args.extend(
                    parts
                        .into_iter()
                        .skip(args.len())
                        .map(|it| self.state_of(it, &mut pending, mint)),
                );
                self.automaton.add_transition(symbol, &args, state);
            }
        }
        Ok(state)
    }

    fn state_of(
        &mut self,
        (sort, ty): Universe,
        pending: &mut Vec<(Universe, StateId)>,
        mint: &Mint,
    ) -> StateId {
        let ty = ty.filter(|ty| {
            self.makers.is_some() && mint.program.holds(ty, |it| mint.program.is_hidden(it))
        });
        *self.any.entry((sort, ty)).or_insert_with_key(|universe| {
            let state = self.automaton.add_state();
            pending.push((universe.clone(), state));
            state
        })
    }

    fn constant(&mut self, constant: &Constant, mint: &mut Mint) -> Result<StateId, Error> {
        let chain = match constant {
            Constant::Int(number) => mint.number(*number)?,
            Constant::Char(code) => mint.character(*code)?,
            Constant::String(text) => {
                let [string, cons, nil] = mint.string()?;
                let mut rest = self.automaton.add_term(nil, &[]);
                for &code in text.iter().rev() {
                    let item = self.constant(&Constant::Char(code), mint)?;
                    rest = self.automaton.add_term(cons, &[item, rest]);
                }
                return Ok(self.automaton.add_term(string, &[rest]));
            }
        };
        mint.budget.spend(chain.len())?;
        let innermost = self.automaton.add_term(chain[0], &[]);
        Ok(chain[1..].iter().fold(innermost, |inner, &f| self.automaton.add_term(f, &[inner])))
    }

    /// A state for the integers between two bounds, both included.
    fn range(
        &mut self,
        least: Option<i64>,
        most: Option<i64>,
        mint: &mut Mint,
    ) -> Result<StateId, Error> {
        let (binary, state) = (mint.symbols.binary, self.automaton.add_state());
        if least.is_none_or(|least| least <= 0) && most.is_none_or(|most| most >= 0) {
            self.automaton.add_transition(mint.simple(binary.zero)?, &[], state);
        }
        let negated = |bound: Option<i64>| bound.map(i64::saturating_neg);
        for (sign, least, most) in
            [(binary.plus, least, most), (binary.minus, negated(most), negated(least))]
        {
            let size = |bound: i64| bound.max(0).unsigned_abs();
            if let Some(digits) = self.span(least.map_or(0, size), most.map(size), mint)? {
                self.automaton.add_transition(mint.simple(sign)?, &[digits], state);
            }
        }
        Ok(state)
    }

    /// A state for the positive numbers between two bounds, if there are any. The digits above the
    /// lowest lie between the halves of the bounds, so there are a few states for each digit.
    fn span(
        &mut self,
        least: u64,
        most: Option<u64>,
        mint: &mut Mint,
    ) -> Result<Option<StateId>, Error> {
        let (least, binary) = (least.max(1), mint.symbols.binary);
        if most.is_some_and(|most| most < least) {
            return Ok(None);
        }
        if let Some(&state) = self.spans.get(&(least, most)) {
            return Ok(Some(state));
        }
        let state = self.automaton.add_state();
        self.spans.insert((least, most), state);
        if least == 1 {
            self.automaton.add_transition(mint.simple(binary.one)?, &[], state);
        }
        for (digit, value) in [(binary.even, 0), (binary.odd, 1)] {
            let (least, most) = ((least - value).div_ceil(2), most.map(|most| (most - value) / 2));
            if let Some(higher) = self.span(least, most, mint)? {
                self.automaton.add_transition(mint.simple(digit)?, &[higher], state);
            }
        }
        Ok(Some(state))
    }
}

/// The number of an atom that got its name after the start was read, if the start holds such atoms.
/// Only equality and the order of naming tell those apart, so the next free number will do.
fn number_among_unnamed(id: ConstructorId, mint: &Mint) -> Option<i64> {
    let later = &mint.program.data[DataId::ATOM].constructors()[mint.symbols.named_atoms?..];
    later.iter().zip(1..).find_map(|(&atom, number)| (atom == id).then_some(number))
}
