//! The proof that a query is feasible or infeasible: the rules, the query, and what settles it.
//!
//! Each term is stored once, in a table, for a solution may be far larger as a tree.
//! Released files must keep opening: add variants and defaulted fields, and change nothing.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::seal::{self, damaged};
use super::values::{self, Decoded, id, number};
use crate::Budget;
use crate::analysis::{Refutation, Settlement, Witness};
use crate::report::failure::Outcome;
use crate::term::{
    Condition, Direction, Evidence, Fold, Head, Instance, Link, Move, Path, Relation, Rule,
    Signature, Substitution, SymbolId, TermId, Terms, Trs,
};

const KIND: &str = "query";
/// The most positions of the rules and the query together. Some checks go through each.
const MOST_POSITIONS: usize = 1 << 24;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SavedQuery {
    /// The alphabet, in its order.
    symbols: Vec<(String, usize)>,
    terms: Vec<SavedPart>,
    rules: Vec<(Place, Place, Vec<SavedCondition>)>,
    query: Vec<SavedCondition>,
    answer: SavedAnswer,
}

/// A term, by its place in the table.
type Place = u32;

#[derive(Clone, Debug, Serialize, Deserialize)]
enum SavedPart {
    /// A symbol by its place in the alphabet, over earlier terms.
    Op(u32, Vec<Place>),
    Var(String),
    Any,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum SavedCondition {
    Oriented(Place, Place),
    Join(Place, Place),
    SemiEquational(Place, Place),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum SavedAnswer {
    Feasible {
        substitution: SavedSubstitution,
        paths: Vec<SavedPath>,
        /// Each has a rule, and a path for each of its conditions.
        instances: Vec<(u32, SavedSubstitution, Vec<SavedPath>)>,
    },
    Infeasible(Refutation),
}

type SavedSubstitution = Vec<(Place, Place)>;
type SavedPath = Vec<SavedLink>;

/// An instance, and the way to it from the last: up to a depth, then down through arguments.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum SavedLink {
    Forwards(u32, usize, Vec<u32>),
    Backwards(u32, usize, Vec<u32>),
}

/// A saved proof as it was read. It has yet to be checked.
pub(crate) struct QueryProof {
    pub signature: Signature,
    pub terms: Terms,
    pub trs: Trs,
    pub query: Vec<Condition>,
    pub settlement: Settlement,
}

impl SavedQuery {
    pub(crate) fn new(
        (trs, query): (&Trs, &[Condition]),
        settlement: &Settlement,
        signature: &Signature,
        terms: &mut Terms,
    ) -> Self {
        let symbols = trs.alphabet().iter().map(|&(symbol, _)| symbol).collect();
        let mut writer =
            Writer { signature, terms, symbols, parts: Vec::new(), places: Fold::default() };
        let rules = Vec::from_iter(trs.rules().map(|(_, rule)| {
            let conditions = rule.conditions(writer.terms).to_vec();
            (writer.term(rule.left()), writer.term(rule.right()), writer.conditions(&conditions))
        }));
        let (query, answer) = (writer.conditions(query), writer.answer(settlement));
        let symbols =
            writer.symbols.iter().map(|&f| (signature.name(f).into(), signature.arity(f)));
        Self { symbols: symbols.collect(), terms: writer.parts, rules, query, answer }
    }

    pub(crate) fn text(self, budget: &Budget) -> Outcome<String> {
        seal::seal(KIND, self, budget)
    }

    pub(crate) fn decode(&self) -> Decoded<QueryProof> {
        let (mut signature, mut terms) = (Signature::default(), Terms::default());
        let mut alphabet = Vec::new();
        for (name, arity) in &self.symbols {
            alphabet.push((values::symbol(name, *arity, &mut signature)?, *arity));
        }
        if signature.len() < alphabet.len() {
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
            admit(&[left, right], &conditions, &terms)?;
            let rule = Rule::conditional(&mut terms, left, right, &conditions);
            trs.push(rule.map_err(|error| error.to_string())?);
        }
        let query = table.conditions(&self.query)?;
        admit(&[], &query, &terms)?;
        if query.is_empty() {
            return Err("its query has no condition".into());
        }
        let settlement = table.settlement(&self.answer, &terms)?;
        Ok(QueryProof { signature, terms, trs, query, settlement })
    }
}

impl QueryProof {
    /// Whether a file says that it is of this kind.
    pub(crate) fn is_in(text: &str) -> bool {
        seal::head_after_kind(KIND, text).is_some()
    }

    /// The checksum plays no part: a proof stands or falls by the check.
    pub(crate) fn read(path: &str, text: &str, budget: &Budget) -> Outcome<Self> {
        let (saved, _) = seal::unseal::<SavedQuery>(KIND, path, text.to_string(), budget)?;
        saved.decode().map_err(|cause| damaged(path, cause))
    }

    pub(crate) fn holds(&mut self, budget: &mut Budget) -> Outcome<bool> {
        Ok(self.settlement.settles(&self.query, &self.trs, &mut self.terms, budget)?)
    }
}

struct Writer<'w> {
    signature: &'w Signature,
    terms: &'w mut Terms,
    symbols: IndexSet<SymbolId, FxBuildHasher>,
    parts: Vec<SavedPart>,
    places: Fold<Place>,
}

impl Writer<'_> {
    fn term(&mut self, term: TermId) -> Place {
        let (signature, terms) = (self.signature, &*self.terms);
        terms.fold(term, &mut self.places, |part, args| {
            self.parts.push(match terms.head(part) {
                Head::Symbol(f) => SavedPart::Op(self.symbols.insert_full(f).0 as u32, args.into()),
                Head::Variable(x) if signature.is_wildcard(x) => SavedPart::Any,
                Head::Variable(x) => SavedPart::Var(signature.variable_name(x).into()),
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
        let saved = |&(variable, value)| {
            let variable = self.terms.variable(variable);
            (self.term(variable), self.term(value))
        };
        substitution.iter().map(saved).collect()
    }

    fn answer(&mut self, settlement: &Settlement) -> SavedAnswer {
        let link = |Link { instance, to, direction }: &Link| match direction {
            Direction::Forwards => {
                SavedLink::Forwards(number(*instance), to.keep, to.down.to_vec())
            }
            Direction::Backwards => {
                SavedLink::Backwards(number(*instance), to.keep, to.down.to_vec())
            }
        };
        let saved = |paths: &[Path]| paths.iter().map(|it| it.iter().map(link).collect()).collect();
        match settlement {
            Settlement::Infeasible(refutation) => SavedAnswer::Infeasible(refutation.clone()),
            Settlement::Feasible(Witness { substitution, paths, evidence }) => {
                SavedAnswer::Feasible {
                    substitution: self.substitution(substitution),
                    paths: saved(paths),
                    instances: Vec::from_iter(evidence.instances.as_slice().iter().map(|it| {
                        (number(it.rule), self.substitution(&it.substitution), saved(&it.paths))
                    })),
                }
            }
        }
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

    fn settlement(&self, saved: &SavedAnswer, terms: &Terms) -> Decoded<Settlement> {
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
            SavedAnswer::Infeasible(refutation) => Settlement::Infeasible(refutation.clone()),
            SavedAnswer::Feasible { substitution, paths, instances } => {
                let instances = instances.iter().map(|(rule, values, paths)| {
                    let substitution = self.substitution(values, terms)?;
                    Ok(Instance { rule: id(*rule), substitution, paths: read(paths) })
                });
                Settlement::Feasible(Witness {
                    substitution: self.substitution(substitution, terms)?,
                    paths: read(paths),
                    evidence: Evidence { instances: instances.collect::<Decoded<_>>()? },
                })
            }
        })
    }
}
