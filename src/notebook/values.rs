//! Terms, automata and strategies, to their saved form and back. Reading trusts nothing.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::format::{SavedAutomaton, SavedNode, SavedStrategy, SavedTerm, SavedTransition, Symbol};
use crate::automaton::{Automaton, StateId};
use crate::id::Id;
use crate::syntax::{MOST_ARITY, Meaning, Printer};
use crate::term::{Head, Rule, Signature, Strategy, SymbolId, TermId, Terms};

/// A value, or what is wrong with its saved form.
pub(crate) type Decoded<T> = Result<T, String>;

pub(crate) fn number(id: impl Id) -> u32 {
    id.index() as u32
}

pub(crate) fn id<I: Id>(number: u32) -> I {
    I::new(number as usize)
}

/// Numbers the symbols of one table in the order of their first use.
#[derive(Default)]
pub(crate) struct SymbolTable(IndexSet<SymbolId, FxBuildHasher>);

impl SymbolTable {
    pub(crate) fn transition<I: Id>(
        &mut self,
        symbol: SymbolId,
        args: &[I],
        target: I,
    ) -> SavedTransition {
        (
            self.0.insert_full(symbol).0 as u32,
            args.iter().copied().map(number).collect(),
            number(target),
        )
    }

    pub(crate) fn encode(self, signature: &Signature) -> Vec<Symbol> {
        self.0
            .into_iter()
            .map(|symbol| (signature.name(symbol).into(), signature.arity(symbol)))
            .collect()
    }
}

pub(crate) struct SymbolList(Vec<(SymbolId, usize)>);

impl SymbolList {
    pub(crate) fn decode(symbols: &[Symbol], signature: &mut Signature) -> Decoded<Self> {
        symbols
            .iter()
            .map(|(name, arity)| Ok((symbol(name, *arity, signature)?, *arity)))
            .collect::<Decoded<_>>()
            .map(Self)
    }

    pub(crate) fn left_side<I: Id>(
        &self,
        symbol: u32,
        args: &[u32],
    ) -> Decoded<(SymbolId, SmallVec<[I; 4]>)> {
        match self.0.get(symbol as usize) {
            Some(&(symbol, arity)) if arity == args.len() => {
                Ok((symbol, args.iter().copied().map(id).collect()))
            }
            _ => Err("a transition does not fit its symbol".into()),
        }
    }
}

pub(crate) fn symbol(name: &str, arity: usize, signature: &mut Signature) -> Decoded<SymbolId> {
    if arity > MOST_ARITY {
        Err("a symbol has too many arguments".into())
    } else {
        Ok(signature.symbol(name, arity))
    }
}

pub(crate) fn encode_name(meaning: Meaning, signature: &Signature) -> SavedNode {
    match meaning {
        Meaning::Symbol(symbol) => {
            SavedNode::Op(signature.name(symbol).into(), signature.arity(symbol))
        }
        Meaning::Variable(variable) if signature.is_wildcard(variable) => SavedNode::Any,
        Meaning::Variable(variable) => SavedNode::Var(signature.variable_name(variable).into()),
    }
}

pub(crate) fn decode_name(node: &SavedNode, signature: &mut Signature) -> Decoded<Meaning> {
    Ok(match node {
        SavedNode::Op(name, arity) => Meaning::Symbol(symbol(name, *arity, signature)?),
        SavedNode::Var(name) => Meaning::Variable(signature.variable(name)),
        SavedNode::Any => Meaning::Variable(signature.wildcard()),
    })
}

pub(crate) fn encode_term(term: TermId, Printer { signature, terms }: Printer) -> SavedTerm {
    let meaning = |part| match terms.head(part) {
        Head::Symbol(symbol) => Meaning::Symbol(symbol),
        Head::Variable(variable) => Meaning::Variable(variable),
    };
    terms
        .subterms_where(term, |_| true)
        .into_iter()
        .map(|part| encode_name(meaning(part), signature))
        .collect()
}

pub(crate) fn decode_term(
    nodes: &SavedTerm,
    signature: &mut Signature,
    terms: &mut Terms,
) -> Decoded<TermId> {
    const MALFORMED: &str = "a term is malformed";
    let mut stack = Vec::new();
    for node in nodes {
        let term = match decode_name(node, signature)? {
            Meaning::Variable(variable) => terms.variable(variable),
            Meaning::Symbol(symbol) => terms.apply(
                symbol,
                &stack
                    .split_off(stack.len().checked_sub(signature.arity(symbol)).ok_or(MALFORMED)?),
            ),
        };
        stack.push(term);
    }
    stack.pop().filter(|_| stack.is_empty()).ok_or_else(|| MALFORMED.into())
}

pub(crate) fn decode_rule(
    left: &SavedTerm,
    right: &SavedTerm,
    signature: &mut Signature,
    terms: &mut Terms,
) -> Decoded<Rule> {
    let (left, right) =
        (decode_term(left, signature, terms)?, decode_term(right, signature, terms)?);
    Rule::new(terms, left, right).map_err(|error| error.to_string())
}

pub(crate) fn encode_automaton(automaton: &Automaton, signature: &Signature) -> SavedAutomaton {
    let mut symbols = SymbolTable::default();
    SavedAutomaton {
        states: automaton
            .states()
            .map(|q| {
                (automaton.name(q).map(String::from), automaton.description(q).map(String::from))
            })
            .collect(),
        finals: automaton.finals().map(number).collect(),
        transitions: automaton
            .transitions()
            .iter()
            .map(|t| symbols.transition(t.symbol, &t.args, t.target))
            .collect(),
        epsilons: automaton
            .epsilons()
            .iter()
            .map(|&(source, target)| (number(source), number(target)))
            .collect(),
        symbols: symbols.encode(signature),
    }
}

pub(crate) fn decode_automaton(
    saved: &SavedAutomaton,
    signature: &mut Signature,
) -> Decoded<Automaton> {
    let SavedAutomaton { symbols, states, finals, transitions, epsilons } = saved;
    let read = transitions.iter().flat_map(|(_, args, target)| args.iter().chain([target]));
    if read
        .chain(finals)
        .chain(epsilons.iter().flat_map(|(source, target)| [source, target]))
        .any(|&state| state as usize >= states.len())
    {
        return Err("an automaton names a missing state".into());
    }
    let symbols = SymbolList::decode(symbols, signature)?;
    let mut automaton =
        Automaton::with_states(states.len()).with_finals(finals.iter().copied().map(id));
    for (state, (name, description)) in automaton.states().zip(states) {
        name.iter().for_each(|name| automaton.set_name(state, name));
        description.iter().for_each(|description| automaton.set_description(state, description));
    }
    for (symbol, args, target) in transitions {
        let (symbol, args) = symbols.left_side::<StateId>(*symbol, args)?;
        automaton.add_transition(symbol, &args, id(*target));
    }
    epsilons.iter().for_each(|&(source, target)| automaton.add_epsilon(id(source), id(target)));
    Ok(automaton)
}

impl From<Strategy> for SavedStrategy {
    fn from(strategy: Strategy) -> Self {
        match strategy {
            Strategy::Innermost => Self::Innermost,
            Strategy::Leftmost => Self::Leftmost,
            Strategy::Rightmost => Self::Rightmost,
            Strategy::Standard => Self::Standard,
        }
    }
}

impl From<SavedStrategy> for Strategy {
    fn from(strategy: SavedStrategy) -> Self {
        match strategy {
            SavedStrategy::Innermost => Self::Innermost,
            SavedStrategy::Leftmost => Self::Leftmost,
            SavedStrategy::Rightmost => Self::Rightmost,
            SavedStrategy::Standard => Self::Standard,
        }
    }
}
