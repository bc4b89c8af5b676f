//! A proof about reachability, to its saved form and back. The problem that it is about is left to
//! the caller, for a session has its own.

use std::sync::Arc;

use super::format::{SavedAutomaton, SavedLemma, SavedNode, SavedProof, SavedRole, SavedStrategy};
use super::quotient;
use super::values::{
    Decoded, decode_automaton, decode_term, encode_automaton, encode_name, id, number,
};
use crate::id::Id;
use crate::kernel::{Call, Certificate, Goal, Induction, Lemma, Proof, Role};
use crate::syntax::Meaning;
use crate::term::{Head, Signature, Terms, VariableId};

impl SavedProof {
    /// The proof alone, with no rules, start terms or claim. There is none for that of a query.
    pub(super) fn new(proof: &Proof, signature: &Signature) -> Option<Self> {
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
        };
        let role =
            |&role: &Role| [SavedRole::Running, SavedRole::Value, SavedRole::Pool][role as usize];
        Some(match proof {
            Proof::Fixpoint(certificate) => Self {
                closed_under: certificate.strategy.into(),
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
            Proof::Refutation(_) | Proof::Solution(_) => return None,
        })
    }

    /// The proof, which has yet to be checked.
    pub(super) fn decode(&self, signature: &mut Signature) -> Decoded<Proof> {
        let conversion = quotient::decode(self.conversion.as_ref(), signature)?;
        let automaton = decode_automaton(&self.automaton, signature)?;
        if self.is_listing {
            return Ok(Proof::Listing(automaton.into()));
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
        let node = |part| match terms.head(part) {
            Head::Symbol(symbol) => encode_name(Meaning::Symbol(symbol), signature),
            Head::Variable(variable) => SavedNode::Var(format!("X{}", variable.index() + 1)),
        };
        sides
            .map(|side| terms.subterms_where(side, |_| true).into_iter().map(node).collect())
            .into()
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
