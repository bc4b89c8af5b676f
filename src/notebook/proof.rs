//! A proof in a file of its own: the rules, the start terms, the claim and the certificate.

use std::sync::Arc;

use super::format::{SavedProof, SavedRole};
use super::quotient;
use super::seal::{self, damaged};
use super::values::{
    Decoded, SymbolList, decode_automaton, decode_rule, encode_automaton, encode_rule, id, number,
};
use crate::Budget;
use crate::analysis::{Certificate, Invariant, Problem, Role};
use crate::automaton::Automaton;
use crate::report::failure::Outcome;
use crate::syntax::Printer;
use crate::term::{Signature, Terms, Trs};

const KIND: &str = "proof";

pub(crate) struct Proof {
    pub signature: Signature,
    pub terms: Terms,
    pub problem: Problem,
    pub invariant: Invariant,
    /// The language that is claimed unreachable, and how it was written.
    pub question: Option<(String, Automaton)>,
}

impl Proof {
    pub(crate) fn text(
        problem: &Problem,
        invariant: &Invariant,
        question: Option<(String, Arc<Automaton>)>,
        printer: Printer,
        budget: &Budget,
    ) -> Outcome<String> {
        let certificate = match invariant {
            Invariant::Fixpoint(certificate) => Some(&**certificate),
            Invariant::Listing(_) => None,
        };
        let (automaton, closed_under, roles, initial) = match invariant {
            Invariant::Fixpoint(certificate) => {
                let Certificate { automaton, strategy, roles, initial, .. } = &**certificate;
                (automaton, *strategy, roles.as_slice(), *initial)
            }
            Invariant::Listing(listed) => (&**listed, problem.strategy, &[][..], 0),
        };
        let saved = SavedProof {
            rules: problem.trs().rules().map(|(_, rule)| encode_rule(rule, printer)).collect(),
            alphabet: (problem.trs().alphabet().iter())
                .map(|&(symbol, arity)| (printer.signature.name(symbol).into(), arity))
                .collect(),
            strategy: problem.strategy.into(),
            start: encode_automaton(&problem.start, printer.signature),
            unreachable: question
                .map(|(text, language)| (text, encode_automaton(&language, printer.signature))),
            closed_under: closed_under.into(),
            automaton: encode_automaton(automaton, printer.signature),
            roles: roles
                .iter()
                .map(|&role| [SavedRole::Running, SavedRole::Value, SavedRole::Pool][role as usize])
                .collect(),
            initial,
            tested: certificate.iter().flat_map(|it| &it.tested).copied().map(number).collect(),
            conversion: certificate
                .and_then(|it| quotient::encode(&it.conversion, printer.signature)),
            in_any_order: certificate.is_some_and(|it| it.in_any_order),
            is_listing: certificate.is_none(),
        };
        seal::seal(KIND, saved, budget)
    }

    /// The checksum plays no part: a proof stands or falls by the check.
    pub(crate) fn read(path: &str, text: &str, budget: &Budget) -> Outcome<Self> {
        let (saved, _) = seal::unseal(KIND, path, text.to_string(), budget)?;
        Self::decode(saved).map_err(|cause| damaged(path, cause))
    }

    fn decode(saved: SavedProof) -> Decoded<Self> {
        let (mut signature, mut terms) = (Signature::default(), Terms::default());
        let trs: Trs = saved
            .rules
            .iter()
            .map(|(left, right)| decode_rule(left, right, &mut signature, &mut terms))
            .collect::<Decoded<_>>()?;
        let trs = trs.with_alphabet(SymbolList::decode(&saved.alphabet, &mut signature)?.0);
        let conversion = quotient::decode(saved.conversion.as_ref(), &mut signature)?;
        let mut automaton = |saved| decode_automaton(saved, &mut signature);
        let certificate = Certificate {
            strategy: saved.closed_under.into(),
            automaton: automaton(&saved.automaton)?,
            roles: saved
                .roles
                .iter()
                .map(|&role| [Role::Computation, Role::Value, Role::Pool][role as usize])
                .collect(),
            initial: saved.initial,
            tested: saved.tested.iter().copied().map(id).collect(),
            in_any_order: saved.in_any_order,
            conversion,
        };
        let invariant = if saved.is_listing {
            Invariant::Listing(Arc::new(certificate.automaton))
        } else if certificate.roles.len() == certificate.automaton.states().len()
            && certificate.tested.iter().all(|&state| certificate.roles.get(state).is_some())
        {
            Invariant::Fixpoint(Arc::new(certificate))
        } else {
            return Err("the roles do not match the states".into());
        };
        let question = saved
            .unreachable
            .as_ref()
            .map(|(text, language)| automaton(language).map(|language| (text.clone(), language)))
            .transpose()?;
        let start = automaton(&saved.start)?;
        // A claim must not hold just because the alphabet leaves out one of its symbols.
        let trs = trs.covering(&terms, question.iter().flat_map(|(_, claim)| claim.symbols()));
        let problem = Problem::new(&terms, &trs, start, saved.strategy.into());
        Ok(Self { signature, terms, problem, invariant, question })
    }
}
