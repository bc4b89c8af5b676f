//! A proof in a file of its own: the rules, the start terms, the claim and the certificate.

use std::sync::Arc;

use super::format::{SavedProof, SavedRole};
use super::values::{Decoded, decode_automaton, decode_rule, encode_automaton, encode_term};
use super::{damaged, seal};
use crate::Budget;
use crate::analysis::{Certificate, Problem, Role};
use crate::automaton::Automaton;
use crate::session::history::Source;
use crate::session::reply::Outcome;
use crate::syntax::Printer;
use crate::term::{Signature, Strategy, Terms, Trs};

const KIND: &str = "proof";

pub(in crate::session) struct Proof {
    pub signature: Signature,
    pub terms: Terms,
    pub trs: Trs,
    pub start: Automaton,
    pub strategy: Strategy,
    pub certificate: Certificate,
    /// The language that is claimed unreachable, and how it was written.
    pub question: Option<(String, Automaton)>,
}

impl Proof {
    pub(in crate::session) fn text(
        problem: &Problem,
        certificate: &Certificate,
        question: Option<(String, Arc<Automaton>)>,
        printer: Printer,
        budget: &Budget,
    ) -> Outcome<String> {
        let saved = SavedProof {
            rules: problem
                .trs()
                .rules()
                .map(|(_, rule)| {
                    (encode_term(rule.left(), printer), encode_term(rule.right(), printer))
                })
                .collect(),
            strategy: problem.strategy.into(),
            start: encode_automaton(&problem.start, printer.signature),
            unreachable: question
                .map(|(text, language)| (text, encode_automaton(&language, printer.signature))),
            closed_under: certificate.strategy.into(),
            automaton: encode_automaton(&certificate.automaton, printer.signature),
            roles: certificate
                .roles
                .as_slice()
                .iter()
                .map(|&role| [SavedRole::Running, SavedRole::Value, SavedRole::Pool][role as usize])
                .collect(),
            initial: certificate.initial,
        };
        seal::seal(KIND, saved, budget)
    }

    /// The checksum plays no part: a proof stands or falls by the check.
    pub(in crate::session) fn read(source: &Source, budget: &Budget) -> Outcome<Self> {
        let (saved, _) = seal::unseal(KIND, &source.path, source.text.to_string(), budget)?;
        Self::decode(saved).map_err(|cause| damaged(&source.path, cause))
    }

    fn decode(saved: SavedProof) -> Decoded<Self> {
        let (mut signature, mut terms) = (Signature::default(), Terms::default());
        let trs = saved
            .rules
            .iter()
            .map(|(left, right)| decode_rule(left, right, &mut signature, &mut terms))
            .collect::<Decoded<_>>()?;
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
        };
        if certificate.roles.len() != certificate.automaton.states().len() {
            return Err("the roles do not match the states".into());
        }
        let question = saved
            .unreachable
            .as_ref()
            .map(|(text, language)| automaton(language).map(|language| (text.clone(), language)))
            .transpose()?;
        let start = automaton(&saved.start)?;
        Ok(Self {
            signature,
            terms,
            trs,
            start,
            strategy: saved.strategy.into(),
            certificate,
            question,
        })
    }
}
