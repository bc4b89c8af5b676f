//! The proof of a query, with its rules, to its saved form and back.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::format::{
    Place, SavedAnswer, SavedCondition, SavedLink, SavedPart, SavedPath, SavedQuery,
    SavedSubstitution,
};
use super::values::{self, Decoded, id, number};
use crate::kernel::{Proof, Witness};
use crate::syntax::Printer;
use crate::term::{
    Condition, Direction, Evidence, Fold, Head, Instance, Link, Move, Path, Relation, Rule,
    Signature, Substitution, SymbolId, TermId, Terms, Trs, VariableId,
};

/// The most positions of the rules and the query together. Some checks go through each.
const MOST_POSITIONS: usize = 1 << 24;

impl SavedQuery {
    /// The saved form of a query's proof, or `None` if the proof is about reachability.
    pub(super) fn new(
        (trs, query): (&Trs, &[Condition]),
        proof: &Proof,
        Printer { signature, terms }: Printer,
    ) -> Option<Self> {
        let symbols = trs.alphabet().iter().map(|&(symbol, _)| symbol).collect();
        let (parts, places, variables) = Default::default();
        let mut writer = Writer { signature, terms, symbols, parts, places, variables };
        let rules = Vec::from_iter(trs.rules().map(|(_, rule)| {
            let conditions = rule.conditions(writer.terms).to_vec();
            (writer.term(rule.left()), writer.term(rule.right()), writer.conditions(&conditions))
        }));
        let (query, answer) = (writer.conditions(query), writer.answer(proof)?);
        let symbols =
            writer.symbols.iter().map(|&f| (signature.name(f).into(), signature.arity(f)));
        Some(Self { symbols: symbols.collect(), terms: writer.parts, rules, query, answer })
    }

    /// The rules with their alphabet, the query, and a proof that has yet to be checked.
    pub(super) fn decode(
        &self,
        signature: &mut Signature,
        terms: &mut Terms,
    ) -> Decoded<(Trs, Vec<Condition>, Proof)> {
        let mut alphabet = Vec::new();
        for (name, arity) in &self.symbols {
            alphabet.push((values::symbol(name, *arity, signature)?, *arity));
        }
        if IndexSet::<_>::from_iter(&alphabet).len() < alphabet.len() {
            return Err("it lists a symbol twice".into());
        }
        let mut table = Table(Vec::new());
        for part in &self.terms {
            table.0.push(match part {
                SavedPart::Var(name) => terms.variable(signature.variable(name)),
                SavedPart::Any => terms.variable(signature.wildcard()),
                SavedPart::Op(symbol, args) => {
                    let symbol = alphabet.get(*symbol as usize).filter(|it| it.1 == args.len());
                    let args = args.iter().map(|&arg| table.term(arg)).collect::<Decoded<Vec<_>>>();
                    terms.apply(symbol.ok_or("a term does not fit its symbol")?.0, &args?)
                }
            });
        }
        let mut positions = 0;
        let mut admit = |sides: &[TermId], conditions: &[Condition], terms: &Terms| {
            let sides = sides.iter().copied().chain(conditions.iter().flat_map(|it| it.sides()));
            positions = sides.map(|side| terms.size(side)).fold(positions, usize::saturating_add);
            if positions > MOST_POSITIONS {
                Err("its rules or its query are too large")
            } else {
                Ok(())
            }
        };
        let mut trs = Trs::default().with_alphabet(alphabet);
        for (left, right, conditions) in &self.rules {
            let (left, right) = (table.term(*left)?, table.term(*right)?);
            let conditions = table.conditions(conditions)?;
            admit(&[left, right], &conditions, terms)?;
            let rule = Rule::conditional(terms, left, right, &conditions);
            trs.push(rule.map_err(|error| error.to_string())?);
        }
        let query = table.conditions(&self.query)?;
        admit(&[], &query, terms)?;
        if query.is_empty() {
            return Err("its query has no condition".into());
        }
        Ok((trs, query, table.proof(&self.answer, terms)?))
    }
}

struct Writer<'w> {
    signature: &'w Signature,
    terms: &'w Terms,
    symbols: IndexSet<SymbolId, FxBuildHasher>,
    parts: Vec<SavedPart>,
    places: Fold<Place>,
    variables: FxHashMap<VariableId, Place>,
}

impl Writer<'_> {
    fn term(&mut self, term: TermId) -> Place {
        let (terms, mut places) = (self.terms, std::mem::take(&mut self.places));
        let place = terms.fold(term, &mut places, |part, args| match terms.head(part) {
            Head::Variable(variable) => self.variable(variable),
            Head::Symbol(symbol) => {
                self.parts
                    .push(SavedPart::Op(self.symbols.insert_full(symbol).0 as u32, args.into()));
                self.parts.len() as Place - 1
            }
        });
        self.places = places;
        place
    }

    fn variable(&mut self, variable: VariableId) -> Place {
        *self.variables.entry(variable).or_insert_with(|| {
            self.parts.push(match self.signature.is_wildcard(variable) {
                true => SavedPart::Any,
                false => SavedPart::Var(self.signature.variable_name(variable).into()),
            });
            self.parts.len() as Place - 1
        })
    }

    fn conditions(&mut self, conditions: &[Condition]) -> Vec<SavedCondition> {
        let saved = |condition: &Condition| {
            let [left, right] = condition.sides().map(|side| self.term(side));
            match condition.relation {
                Relation::Oriented => SavedCondition::Oriented(left, right),
                Relation::Join => SavedCondition::Join(left, right),
                Relation::SemiEquational => SavedCondition::SemiEquational(left, right),
            }
        };
        conditions.iter().map(saved).collect()
    }

    fn substitution(&mut self, substitution: &Substitution) -> SavedSubstitution {
        let saved = |&(variable, value)| (self.variable(variable), self.term(value));
        substitution.iter().map(saved).collect()
    }

    fn answer(&mut self, proof: &Proof) -> Option<SavedAnswer> {
        let link = |Link { instance, to, direction }: &Link| match direction {
            Direction::Forwards => {
                SavedLink::Forwards(number(*instance), to.keep, to.down.to_vec())
            }
            Direction::Backwards => {
                SavedLink::Backwards(number(*instance), to.keep, to.down.to_vec())
            }
        };
        let saved = |paths: &[Path]| paths.iter().map(|it| it.iter().map(link).collect()).collect();
        Some(match proof {
            Proof::Fixpoint(_)
            | Proof::Listing(_)
            | Proof::Induction(_)
            | Proof::Theory(_)
            | Proof::Descent(_)
            | Proof::Loop(_) => return None,
            Proof::Refutation(refutation) => SavedAnswer::Infeasible((**refutation).clone()),
            Proof::Solution(witness) => {
                let Witness { substitution, paths, evidence } = &**witness;
                SavedAnswer::Feasible {
                    substitution: self.substitution(substitution),
                    paths: saved(paths),
                    instances: Vec::from_iter(evidence.instances.as_slice().iter().map(|it| {
                        (number(it.rule), self.substitution(&it.substitution), saved(&it.paths))
                    })),
                }
            }
        })
    }
}

/// The terms that have been read.
struct Table(Vec<TermId>);

impl Table {
    fn term(&self, place: Place) -> Decoded<TermId> {
        self.0.get(place as usize).copied().ok_or_else(|| "it names a missing term".into())
    }

    fn conditions(&self, saved: &[SavedCondition]) -> Decoded<Vec<Condition>> {
        let condition = |saved: &SavedCondition| {
            let (left, relation, right) = match *saved {
                SavedCondition::Oriented(left, right) => (left, Relation::Oriented, right),
                SavedCondition::Join(left, right) => (left, Relation::Join, right),
                SavedCondition::SemiEquational(left, right) => {
                    (left, Relation::SemiEquational, right)
                }
            };
            Ok(Condition { left: self.term(left)?, relation, right: self.term(right)? })
        };
        saved.iter().map(condition).collect()
    }

    fn substitution(&self, saved: &SavedSubstitution, terms: &Terms) -> Decoded<Substitution> {
        let mut seen = IndexSet::<_, FxBuildHasher>::default();
        let binding = |&(variable, value)| match terms.head(self.term(variable)?) {
            Head::Variable(variable) if seen.insert(variable) => Ok((variable, self.term(value)?)),
            _ => Err("a substitution is malformed".into()),
        };
        saved.iter().map(binding).collect()
    }

    fn proof(&self, saved: &SavedAnswer, terms: &Terms) -> Decoded<Proof> {
        let link = |saved: &SavedLink| {
            let (direction, instance, keep, down) = match saved {
                SavedLink::Forwards(instance, keep, down) => {
                    (Direction::Forwards, instance, keep, down)
                }
                SavedLink::Backwards(instance, keep, down) => {
                    (Direction::Backwards, instance, keep, down)
                }
            };
            Link {
                instance: id(*instance),
                to: Move { keep: *keep, down: down[..].into() },
                direction,
            }
        };
        let read =
            |paths: &[SavedPath]| paths.iter().map(|it| it.iter().map(link).collect()).collect();
        Ok(match saved {
            SavedAnswer::Infeasible(refutation) => Proof::Refutation(refutation.clone().into()),
            SavedAnswer::Feasible { substitution, paths, instances } => {
                let instances = instances.iter().map(|(rule, values, paths)| {
                    let substitution = self.substitution(values, terms)?;
                    Ok(Instance { rule: id(*rule), substitution, paths: read(paths) })
                });
                Proof::Solution(Arc::new(Witness {
                    substitution: self.substitution(substitution, terms)?,
                    paths: read(paths),
                    evidence: Evidence { instances: instances.collect::<Decoded<_>>()? },
                }))
            }
        })
    }
}
