//! A set of outcomes in OCaml's terms: the values as one set, and each exception apart.

mod classes;
mod integers;
mod writer;

use rustc_hash::FxHashMap;

pub(crate) use self::classes::ValueClasses;
use self::writer::Writer;
use super::core::{ConstructorId, Type};
use super::sorts::SortId;
use super::symbols::{Meaning, Symbols, Tag};
use super::texts;
use super::typing::Toplevel;
use super::values::{Position, Values};
use crate::automaton::{Automaton, Grammar, Nonterminal, StateId};
use crate::components::components;
use crate::id::IdVec;
use crate::term::{TermId, Terms};
use crate::{Budget, Limit};

/// A finite set with at most this many members is written out.
const FEW: usize = 12;
/// A set that takes longer to minimise is written as it is.
const MINIMISING_TICKS: u64 = 5_000_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Described {
    /// For `let`: the sets that the others name.
    pub definitions: Vec<(String, String)>,
    /// `empty` if no call returns.
    pub values: String,
    pub raises: Vec<String>,
    /// Whether the texts hold more than the set, which the notation cannot write.
    pub is_widened: bool,
}

pub(super) struct Describer<'a> {
    pub toplevel: &'a Toplevel,
    pub symbols: &'a Symbols,
    pub terms: &'a mut Terms,
    pub budget: &'a mut Budget,
    /// The names that definitions may take.
    pub free_names: &'a mut (dyn Iterator<Item = String> + Send),
}

impl Describer<'_> {
    /// What is no outcome of this sort is left out: only an approximation can hold it.
    pub(super) fn outcomes(
        &mut self,
        outcomes: &Automaton,
        (sort, ty): (SortId, Option<&Type>),
    ) -> Result<Described, Limit> {
        let outcomes =
            texts::spell_out(outcomes, self.symbols, self.terms).without_epsilons(self.budget)?;
        let (sorted, states) = self.by_sort(&outcomes);
        let mut described = Described::default();
        let finals = outcomes.finals().filter_map(|state| states.get(&(state, sort)).copied());
        let values = self.set(sorted.clone().with_finals(finals), ty, &mut described)?;
        described.values = if values.is_empty() { "empty".into() } else { values.join(" | ") };
        let raised = outcomes.transitions().iter().filter(|transition| {
            outcomes.is_final(transition.target)
                && self.symbols.tag(transition.symbol) == Some(Tag::Raised)
        });
        let raised: Vec<_> = raised
            .filter_map(|it| states.get(&(it.args[0], self.symbols[it.symbol].args[0])).copied())
            .collect();
        let mut roots =
            Vec::from_iter(sorted.transitions().iter().filter(|it| raised.contains(&it.target)));
        roots.sort_by_key(|transition| self.symbols.position(transition.symbol));
        for same in roots.chunk_by(|one, other| one.symbol == other.symbol) {
            let mut one = sorted.clone();
            let root = one.add_state();
            same.iter().for_each(|it| one.add_transition(it.symbol, &it.args, root));
            let exceptions = self.set(one.with_finals([root]), None, &mut described)?;
            described.raises.extend(exceptions);
        }
        described.raises.sort();
        Ok(described)
    }

    /// The transitions that build values, with a state for each old one and each sort.
    fn by_sort(&self, outcomes: &Automaton) -> (Automaton, FxHashMap<(StateId, SortId), StateId>) {
        let (mut sorted, mut states) = (Automaton::default(), FxHashMap::default());
        for transition in outcomes.transitions() {
            let Some(symbol) = self.symbols.get(transition.symbol) else { continue };
            if !matches!(symbol.meaning, Meaning::Tag(_) | Meaning::Text(..) | Meaning::Closure)
                || matches!(symbol.meaning, Meaning::Tag(Tag::Raised))
            {
                continue;
            }
            let mut state = |key| *states.entry(key).or_insert_with(|| sorted.add_state());
            let args = transition.args.iter().copied().zip(symbol.args.iter().copied());
            let args = Vec::from_iter(args.map(&mut state));
            let target = state((transition.target, symbol.sort));
            sorted.add_transition(transition.symbol, &args, target);
        }
        (sorted, states)
    }

    /// Texts whose union is the set: its members, if they are few.
    fn set(
        &mut self,
        set: Automaton,
        ty: Option<&Type>,
        described: &mut Described,
    ) -> Result<Vec<String>, Limit> {
        let set = set.trim(self.budget)?;
        if set.finals().next().is_none() {
            return Ok(Vec::new());
        }
        let set =
            self.budget.attempt(MINIMISING_TICKS, |budget| set.minimise(budget))?.unwrap_or(set);
        let is_unmodelled = |tag| {
            matches!(
                tag,
                Tag::Opaque
                    | Tag::Other
                    | Tag::Declared(ConstructorId::ITEMS | ConstructorId::BYTES)
            )
        };
        described.is_widened |= set
            .transitions()
            .iter()
            .any(|it| self.symbols.tag(it.symbol).is_some_and(is_unmodelled));
        let grammar = Grammar::of(&set, self.budget)?;
        let few = self.few_members(&grammar)?;
        let (toplevel, symbols, terms) = (self.toplevel, self.symbols, &*self.terms);
        let values = Values::new(toplevel, symbols, terms);
        let sort = symbols[grammar.productions[Grammar::axiom()][0].0].sort;
        if let Some(members) = few[Grammar::axiom()].as_ref().filter(|_| !symbols.is_scalar(sort)) {
            let shown = |&member| (terms.size(member), values.show(member, ty, Position::Free));
            let mut shown = Vec::from_iter(members.iter().map(shown));
            shown.sort();
            let mut shown = Vec::from_iter(shown.into_iter().map(|(_, text)| text));
            shown.dedup();
            return Ok(shown);
        }
        let mut writer = Writer::new(values, (&grammar, &few), self.free_names, self.budget);
        let text = writer.write(&mut described.definitions)?;
        described.is_widened |= writer.is_widened;
        Ok(vec![text])
    }

    /// The members of each nonterminal that has only a few.
    fn few_members(
        &mut self,
        grammar: &Grammar,
    ) -> Result<IdVec<Nonterminal, Option<Vec<TermId>>>, Limit> {
        let productions = &grammar.productions;
        let parts: IdVec<Nonterminal, Vec<_>> = productions
            .iter()
            .map(|(_, all)| all.iter().flat_map(|(_, args)| args).copied().collect())
            .collect();
        let mut few: IdVec<_, Option<Vec<_>>> = IdVec::filled(productions.len(), None);
        let edge = |set, nth| parts[set].get(nth).copied();
        // A member of a cycle finds `None` at the next member, and so has no list itself.
        components(productions.len(), edge, self.budget, |group: &[Nonterminal]| {
            let mut members = Vec::new();
            for (symbol, args) in &productions[group[0]] {
                let mut tuples = vec![Vec::new()];
                for &arg in args {
                    let Some(all) = few[arg].as_ref().filter(|_| tuples.len() <= FEW) else {
                        return;
                    };
                    let longer = |tuple: &Vec<_>| {
                        Vec::from_iter(all.iter().map(|&it| [&tuple[..], &[it]].concat()))
                    };
                    tuples = tuples.iter().flat_map(longer).collect();
                }
                for member in tuples.iter().map(|args| self.terms.apply(*symbol, args)) {
                    members.extend((!members.contains(&member)).then_some(member));
                }
                if members.len() > FEW {
                    return;
                }
            }
            few[group[0]] = Some(members);
        })?;
        Ok(few)
    }
}
