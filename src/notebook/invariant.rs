//! A proof about reachability or termination, to its saved form and back. Its problem is left to
//! the caller, for a session has its own.

use std::sync::Arc;

use super::format::SavedTheory;
use super::format::{SavedAutomaton, SavedLemma, SavedProof, SavedRole, SavedStrategy};
use super::format::{SavedPassage, SavedTermination};
use super::quotient;
use super::theory::encode_numbered;
use super::values::{
    Decoded, decode_arguments, decode_automaton, decode_term, encode_arguments, encode_automaton,
    id, number,
};
use super::values::{SymbolList, decode_step, encode_step, encode_term};
use crate::automaton::Automaton;
use crate::id::Id;
use crate::kernel::termination::{Cut, Descent, Endless, Loop, Marks, Passage};
use crate::kernel::{Call, Certificate, Goal, Induction, Lemma, Proof, Role};
use crate::syntax::Printer;
use crate::term::RuleId;
use crate::term::{Signature, Terms, VariableId};

impl SavedProof {
    /// The proof alone, with no rules, start terms or claim. There is none for that of a query.
    pub(super) fn new(proof: &Proof, printer: Printer) -> Option<Self> {
        let signature = printer.signature;
        let of = |automaton| Self {
            rules: Vec::new(),
            alphabet: Vec::new(),
            strategy: SavedStrategy::Innermost,
            start: SavedAutomaton::default(),
            unreachable: None,
            closed_under: SavedStrategy::Innermost,
            automaton: encode_automaton(automaton, signature),
            roles: Vec::new(),
            initial: 0,
            tested: Vec::new(),
            conversion: None,
            in_any_order: false,
            is_listing: false,
            lemmas: None,
            is_lazy: false,
            frozen: Vec::new(),
            orders: Vec::new(),
            termination: None,
            theory: None,
        };
        let role =
            |&role: &Role| [SavedRole::Running, SavedRole::Value, SavedRole::Pool][role as usize];
        Some(match proof {
            Proof::Fixpoint(certificate) => Self {
                closed_under: certificate.strategy.into(),
                is_lazy: certificate.is_lazy,
                orders: encode_arguments(&certificate.orders, signature),
                roles: certificate.roles.as_slice().iter().map(role).collect(),
                initial: certificate.initial,
                tested: certificate.tested.iter().copied().map(number).collect(),
                conversion: quotient::encode(&certificate.conversion, signature),
                in_any_order: certificate.in_any_order,
                ..of(&certificate.automaton)
            },
            Proof::Listing(listed) => Self { is_listing: true, ..of(listed) },
            Proof::Induction(induction) => {
                let lemmas = induction.lemmas.iter().map(|lemma| encode_lemma(lemma, signature));
                Self { lemmas: Some(lemmas.collect()), ..of(&induction.target) }
            }
            Proof::Theory(theory) => {
                Self { theory: Some(SavedTheory::new(theory, signature)), ..of(&theory.target) }
            }
            Proof::Descent(_) | Proof::Loop(_) => Self {
                termination: Some(SavedTermination::new(proof, printer)?.into()),
                ..of(&Automaton::default())
            },
            Proof::Refutation(_) | Proof::Solution(_) => return None,
        })
    }

    /// The proof, which has yet to be checked.
    pub(super) fn decode(&self, signature: &mut Signature, terms: &mut Terms) -> Decoded<Proof> {
        match &self.termination {
            Some(termination) => termination.decode(signature, terms),
            None => self.decode_invariant(signature),
        }
    }

    fn decode_invariant(&self, signature: &mut Signature) -> Decoded<Proof> {
        let conversion = quotient::decode(self.conversion.as_ref(), signature)?;
        let automaton = decode_automaton(&self.automaton, signature)?;
        if self.is_listing {
            return Ok(Proof::Listing(automaton.into()));
        }
        if let Some(theory) = &self.theory {
            return Ok(Proof::Theory(theory.decode(automaton.into(), signature)?.into()));
        }
        if let Some(lemmas) = &self.lemmas {
            let lemmas = lemmas.iter().map(|lemma| decode_lemma(lemma, signature));
            let (target, lemmas) = (automaton.into(), lemmas.collect::<Decoded<_>>()?);
            return Ok(Proof::Induction(Arc::new(Induction { target, lemmas })));
        }
        let states = automaton.states().len();
        if self.roles.len() != states || self.tested.iter().any(|&state| state as usize >= states) {
            return Err("the roles do not match the states".into());
        }
        let role = |&role: &SavedRole| [Role::Computation, Role::Value, Role::Pool][role as usize];
        Ok(Proof::Fixpoint(Arc::new(Certificate {
            strategy: self.closed_under.into(),
            is_lazy: self.is_lazy,
            orders: decode_arguments(&self.orders, signature)?,
            automaton,
            roles: self.roles.iter().map(role).collect(),
            initial: self.initial,
            tested: self.tested.iter().copied().map(id).collect(),
            in_any_order: self.in_any_order,
            conversion,
        })))
    }
}

/// The variables of a lemma are its own, and are named `X1`, `X2` and so on.
fn encode_lemma(lemma: &Lemma, signature: &Signature) -> SavedLemma {
    let mut terms = Terms::default();
    let calls = lemma.goal.calls.iter().map(|call| {
        let sides = call.sides(&mut terms, |number, terms| terms.variable(VariableId::new(number)));
        sides.map(|side| encode_numbered(side, &terms, signature)).into()
    });
    SavedLemma { calls: calls.collect(), cases_on: lemma.call, is_hypothesis: lemma.is_hypothesis }
}

fn decode_lemma(saved: &SavedLemma, signature: &mut Signature) -> Decoded<Lemma> {
    let (mut goal, terms) = (Goal::default(), &mut Terms::default());
    for (call, result) in &saved.calls {
        let sides = [decode_term(call, signature, terms)?, decode_term(result, signature, terms)?];
        goal.calls.push(Call::new(sides, terms).ok_or("a lemma has a malformed call")?);
    }
    Ok(Lemma { goal: goal.renumbered(), call: saved.cases_on, is_hypothesis: saved.is_hypothesis })
}

impl SavedTermination {
    fn new(proof: &Proof, printer: Printer) -> Option<Self> {
        let passage = |Passage { start, steps, hole }: &Passage| {
            (
                encode_term(*start, printer),
                steps.iter().map(|it| encode_step(it, printer)).collect(),
                hole.clone(),
            )
        };
        let cut = |Cut { edge, marks, proof }: &Cut| {
            let named =
                |&mark: &_| (printer.signature.name(mark).into(), printer.signature.arity(mark));
            let marks = marks.inert.iter().chain(&marks.roots).map(named).collect();
            Some(((number(edge.0), number(edge.1)), marks, SavedProof::new(proof, printer)?))
        };
        let dead = |(rules, fixpoint): &(Vec<RuleId>, Arc<_>)| {
            let fixpoint = SavedProof::new(&Proof::Fixpoint(Arc::clone(fixpoint)), printer)?;
            Some((rules.iter().copied().map(number).collect(), fixpoint))
        };
        Some(match proof {
            Proof::Descent(it) => Self::Descent {
                dead: it.dead.as_ref().and_then(dead),
                cuts: it.cuts.iter().filter_map(cut).collect(),
            },
            Proof::Loop(it) => match &it.reason {
                Endless::Cycle(cycle) => {
                    Self::Cycle { lead: passage(&it.lead), cycle: passage(cycle) }
                }
                Endless::NoResult(proof) => Self::NoResult {
                    lead: passage(&it.lead),
                    proof: SavedProof::new(proof, printer)?,
                },
            },
            _ => return None,
        })
    }

    fn decode(&self, signature: &mut Signature, terms: &mut Terms) -> Decoded<Proof> {
        let mut passage =
            |(start, steps, hole): &SavedPassage, signature: &mut Signature| -> Decoded<_> {
                let start = decode_term(start, signature, terms)?;
                let steps = steps.iter().map(|step| decode_step(step, signature, terms));
                Ok(Passage { start, steps: steps.collect::<Decoded<_>>()?, hole: hole.clone() })
            };
        let (lead, reason) = match self {
            Self::Cycle { lead, cycle } => (lead, Endless::Cycle(passage(cycle, signature)?)),
            Self::NoResult { lead, proof } => {
                (lead, Endless::NoResult(proof.decode_invariant(signature)?))
            }
            Self::Descent { dead, cuts } => {
                let mut descent = Descent::default();
                if let Some((rules, fixpoint)) = dead
                    && let Proof::Fixpoint(fixpoint) = fixpoint.decode_invariant(signature)?
                {
                    descent.dead = Some((rules.iter().copied().map(id).collect(), fixpoint));
                }
                for ((from, to), marks, proof) in cuts {
                    let [(done, 0), (pair, 2), (first, _), (second, _)] =
                        SymbolList::decode(marks, signature)?.0[..]
                    else {
                        return Err("an edge has malformed marks".into());
                    };
                    let marks = Marks { inert: [done, pair], roots: [first, second] };
                    descent.cuts.push(Cut {
                        edge: (id(*from), id(*to)),
                        marks,
                        proof: proof.decode_invariant(signature)?,
                    });
                }
                return Ok(Proof::Descent(descent.into()));
            }
        };
        Ok(Proof::Loop(Loop { lead: passage(lead, signature)?, reason }.into()))
    }
}
