//! Terms, automata and strategies, to their saved form and back. Reading trusts nothing.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::format::SavedStep;
use super::format::{
    SavedArguments, SavedAutomaton, SavedNode, SavedRelation, SavedStrategy, SavedTerm,
    SavedTransition, Symbol,
};
use crate::automaton::{Automaton, StateId};
use crate::id::{Id, IdVec};
use crate::syntax::{MOST_ARITY, MOST_CONDITIONS, Meaning, Printer};
use crate::term::{Condition, Head, Relation, Rule, Signature, Strategy, SymbolId, TermId, Terms};
use crate::term::{Move, Step};

const MALFORMED: &str = "a term is malformed";

/// A swollen term with more positions than this is saved with its sharing.
const LARGEST_TREE: usize = 10_000;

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
pub(crate) struct SymbolTable {
    symbols: Vec<SymbolId>,
    places: IdVec<SymbolId, Option<u32>>,
}

impl SymbolTable {
    #[inline]
    pub(crate) fn place(&mut self, symbol: SymbolId) -> u32 {
        let next = self.symbols.len() as u32;
        *self.places.entry(symbol).get_or_insert_with(|| {
            self.symbols.push(symbol);
            next
        })
    }

    pub(crate) fn transition<I: Id>(
        &mut self,
        symbol: SymbolId,
        args: &[I],
        target: I,
    ) -> SavedTransition {
        (self.place(symbol), args.iter().copied().map(number).collect(), number(target))
    }

    pub(crate) fn encode(self, signature: &Signature) -> Vec<Symbol> {
        self.symbols
            .into_iter()
            .map(|symbol| (signature.name(symbol).into(), signature.arity(symbol)))
            .collect()
    }
}

pub(crate) struct SymbolList(pub Vec<(SymbolId, usize)>);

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
        SavedNode::If(_) | SavedNode::Again(_) => return Err(MALFORMED.into()),
    })
}

pub(crate) fn encode_term(term: TermId, Printer { signature, terms }: Printer) -> SavedTerm {
    let meaning = |part| match terms.head(part) {
        Head::Symbol(symbol) => Meaning::Symbol(symbol),
        Head::Variable(variable) => Meaning::Variable(variable),
    };
    let is_swollen = terms.is_swollen(term, LARGEST_TREE);
    let (mut nodes, mut places, mut path) = (Vec::new(), FxHashMap::default(), vec![(term, 0)]);
    while let Some((part, next)) = path.last_mut() {
        let Some(&arg) = terms.args(*part).get(*next) else {
            places.extend(is_swollen.then_some((*part, nodes.len())));
            nodes.push(encode_name(meaning(*part), signature));
            path.pop();
            continue;
        };
        *next += 1;
        match places.get(&arg) {
            Some(place) => nodes.push(SavedNode::Again(nodes.len() - place)),
            None => path.push((arg, 0)),
        }
    }
    nodes
}

pub(crate) fn decode_term(
    nodes: &[SavedNode],
    signature: &mut Signature,
    terms: &mut Terms,
) -> Decoded<TermId> {
    let [term] = decode_terms(nodes, signature, terms)?[..] else { return Err(MALFORMED.into()) };
    Ok(term)
}

/// Terms that follow one another.
fn decode_terms(
    nodes: &[SavedNode],
    signature: &mut Signature,
    terms: &mut Terms,
) -> Decoded<Vec<TermId>> {
    let (mut stack, mut all) = (Vec::new(), Vec::<TermId>::new());
    for node in nodes {
        if let SavedNode::Again(distance) = *node {
            let term = all.len().checked_sub(distance).and_then(|place| all.get(place).copied());
            stack.push(term.ok_or(MALFORMED)?);
            all.extend(term);
            continue;
        }
        let term = match decode_name(node, signature)? {
            Meaning::Variable(variable) => terms.variable(variable),
            Meaning::Symbol(symbol) => terms.apply(
                symbol,
                &stack
                    .split_off(stack.len().checked_sub(signature.arity(symbol)).ok_or(MALFORMED)?),
            ),
        };
        stack.push(term);
        all.push(term);
    }
    Ok(stack)
}

/// The left side, and the right side with the conditions after it.
pub(crate) fn encode_rule(rule: Rule, printer: Printer) -> (SavedTerm, SavedTerm) {
    let mut rest = encode_term(rule.right(), printer);
    for condition in rule.conditions(printer.terms) {
        rest.extend(condition.sides().into_iter().flat_map(|side| encode_term(side, printer)));
        rest.push(SavedNode::If(condition.relation.into()));
    }
    (encode_term(rule.left(), printer), rest)
}

pub(crate) fn decode_rule(
    left: &SavedTerm,
    rest: &SavedTerm,
    signature: &mut Signature,
    terms: &mut Terms,
) -> Decoded<Rule> {
    let left = decode_term(left, signature, terms)?;
    let (mut stack, mut conditions) = (Vec::new(), Vec::new());
    for part in rest.split_inclusive(|node| matches!(node, SavedNode::If(_))) {
        let [sides @ .., SavedNode::If(relation)] = part else {
            stack.extend(decode_terms(part, signature, terms)?);
            continue;
        };
        stack.extend(decode_terms(sides, signature, terms)?);
        let (right, left) = stack.pop().zip(stack.pop()).ok_or(MALFORMED)?;
        conditions.push(Condition { left, relation: (*relation).into(), right });
    }
    match stack[..] {
        _ if conditions.len() > MOST_CONDITIONS => Err("a rule has too many conditions".into()),
        [right] => Rule::conditional(terms, left, right, &conditions).map_err(|it| it.to_string()),
        _ => Err(MALFORMED.into()),
    }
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

impl From<Relation> for SavedRelation {
    fn from(relation: Relation) -> Self {
        match relation {
            Relation::Oriented => Self::Oriented,
            Relation::Join => Self::Join,
            Relation::SemiEquational => Self::SemiEquational,
        }
    }
}

impl From<SavedRelation> for Relation {
    fn from(relation: SavedRelation) -> Self {
        match relation {
            SavedRelation::Oriented => Self::Oriented,
            SavedRelation::Join => Self::Join,
            SavedRelation::SemiEquational => Self::SemiEquational,
        }
    }
}

impl From<Strategy> for SavedStrategy {
    fn from(strategy: Strategy) -> Self {
        match strategy {
            Strategy::Innermost => Self::Innermost,
            Strategy::Leftmost => Self::Leftmost,
            Strategy::Rightmost => Self::Rightmost,
            Strategy::Standard => Self::Standard,
            Strategy::Outermost => Self::Outermost,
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
            SavedStrategy::Outermost => Self::Outermost,
        }
    }
}

pub(crate) fn encode_step(step: &Step, printer: Printer) -> (SavedStep, Option<SavedTerm>) {
    let result = step.result.map(|result| encode_term(result, printer));
    ((number(step.rule), step.to.keep, step.to.down.to_vec()), result)
}

pub(crate) fn decode_step(
    ((rule, keep, down), result): &(SavedStep, Option<SavedTerm>),
    signature: &mut Signature,
    terms: &mut Terms,
) -> Decoded<Step> {
    let result = result.as_ref().map(|result| decode_term(result, signature, terms)).transpose()?;
    if result.is_some_and(|result| !terms.is_ground(result)) {
        return Err("a contractum has a variable".into());
    }
    Ok(Step { rule: id(*rule), to: Move { keep: *keep, down: down[..].into() }, result })
}

pub(crate) fn encode_arguments(
    lists: &BTreeMap<SymbolId, Vec<usize>>,
    signature: &Signature,
) -> SavedArguments {
    let named = |(&it, list): (_, &Vec<_>)| {
        ((signature.name(it).into(), signature.arity(it)), list.clone())
    };
    lists.iter().map(named).collect()
}

pub(crate) fn decode_arguments(
    saved: &SavedArguments,
    signature: &mut Signature,
) -> Decoded<BTreeMap<SymbolId, Vec<usize>>> {
    let decode = |((name, arity), list): &((String, usize), Vec<usize>)| {
        let distinct = BTreeSet::from_iter(list);
        let fits =
            distinct.len() == list.len() && distinct.last().is_some_and(|&&last| last < *arity);
        let symbol = SymbolList::decode(&[(name.clone(), *arity)], signature)?.0[0].0;
        if fits {
            Ok((symbol, list.clone()))
        } else {
            Err("a list of arguments does not fit its symbol".into())
        }
    };
    saved.iter().map(decode).collect()
}
