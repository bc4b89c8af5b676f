//! A proof with what it proves: as a session keeps it, and in a file of its own.

use std::sync::Arc;

use super::format::{SavedAutomaton, SavedChange, SavedProof, SavedQuery};
use super::seal::{self, damaged};
use super::values::{
    Decoded, SymbolList, decode_arguments, decode_automaton, decode_rule, encode_arguments,
    encode_automaton, encode_rule,
};
use crate::Budget;
use crate::automaton::Automaton;
use crate::kernel::{Claim, Proof, Question, Rewriting};
use crate::report::failure::Outcome;
use crate::syntax::Printer;
use crate::term::{Condition, Restrictions, Signature, Strategy, Terms, Trs};

/// The kinds of file, for a proof about reachability and for one about a query.
const REACHABILITY: &str = "proof";
const QUERY: &str = "query";

/// What a proof is about.
#[derive(Clone)]
pub(crate) enum Subject {
    /// No question: the proof only bounds what is reached.
    Invariant,
    /// A regular set that is unreachable, and how its question was written.
    Unreachable(String, Question),
    /// A query, under rules that have their alphabet.
    Query(Arc<Trs>, Vec<Condition>),
    Termination,
}

impl Subject {
    pub(crate) fn claim<'a>(&'a self, rewriting: Rewriting<'a>) -> Claim<'a> {
        match self {
            Self::Invariant => Claim::Invariant(rewriting),
            Self::Unreachable(_, question) => Claim::Unreachable(rewriting, question),
            Self::Query(trs, query) => Claim::Query(trs, query),
            Self::Termination => Claim::Termination(rewriting),
        }
    }

    fn encode(&self, signature: &Signature) -> Option<(String, SavedAutomaton)> {
        let Self::Unreachable(text, question) = self else { return None };
        Some((text.clone(), encode_automaton(question.upper(), signature)))
    }

    pub(crate) fn decode(
        (text, language): (&str, &SavedAutomaton),
        signature: &mut Signature,
    ) -> Decoded<Self> {
        Ok(Self::Unreachable(text.into(), decode_automaton(language, signature)?.into()))
    }
}

/// A proof that a session keeps. A file may have been altered, so each use checks it again.
#[derive(Clone)]
pub(crate) struct Theorem {
    pub subject: Subject,
    /// A fixpoint that is too large to keep twice is left out. The current automaton stands for it.
    pub proof: Option<Proof>,
}

impl Theorem {
    pub(crate) fn encode(&self, printer: Printer) -> SavedChange {
        let (claim, proof) = (self.subject.encode(printer.signature), self.proof.as_ref());
        match (&self.subject, proof.and_then(|it| SavedProof::new(it, printer))) {
            (Subject::Query(trs, query), _) => SavedChange::Settled(
                proof.and_then(|proof| SavedQuery::new((trs, query), proof, printer)).map(Box::new),
            ),
            (_, Some(saved)) => {
                SavedChange::Proof(Box::new(SavedProof { unreachable: claim, ..saved }))
            }
            (_, None) => {
                claim.map_or(SavedChange::Mark, |(text, set)| SavedChange::Proved(text, set))
            }
        }
    }

    pub(crate) fn of_reachability(
        saved: &SavedProof,
        signature: &mut Signature,
        terms: &mut Terms,
    ) -> Decoded<Self> {
        let proof = Some(saved.decode(signature, terms)?);
        if saved.termination.is_some() {
            return Ok(Self { subject: Subject::Termination, proof });
        }
        let subject =
            saved.unreachable.as_ref().map(|(text, set)| Subject::decode((text, set), signature));
        Ok(Self { subject: subject.unwrap_or(Ok(Subject::Invariant))?, proof })
    }

    pub(crate) fn of_query(
        saved: &SavedQuery,
        signature: &mut Signature,
        terms: &mut Terms,
    ) -> Decoded<Self> {
        let (trs, query, proof) = saved.decode(signature, terms)?;
        Ok(Self { subject: Subject::Query(trs.into(), query), proof: Some(proof) })
    }
}

/// A proof file as it was read, with names of its own. It has yet to be checked.
pub(crate) struct ProofFile {
    pub signature: Signature,
    pub terms: Terms,
    /// The rules, the start terms and the strategy. The file of a query has only the rules.
    pub trs: Arc<Trs>,
    pub start: Automaton,
    pub strategy: Strategy,
    pub subject: Subject,
    pub proof: Proof,
}

impl ProofFile {
    pub(crate) fn text(
        Rewriting { trs, start, strategy }: Rewriting,
        theorem: &Theorem,
        printer: Printer,
        budget: &Budget,
    ) -> Outcome<String> {
        let signature = printer.signature;
        match theorem.encode(printer) {
            SavedChange::Settled(Some(saved)) => seal::seal(QUERY, saved, budget),
            SavedChange::Proof(saved) => {
                let alphabet =
                    trs.alphabet().iter().map(|&(it, arity)| (signature.name(it).into(), arity));
                let saved = SavedProof {
                    rules: trs.rules().map(|(_, rule)| encode_rule(rule, printer)).collect(),
                    alphabet: alphabet.collect(),
                    strategy: strategy.into(),
                    frozen: encode_arguments(&trs.restrictions().frozen, signature),
                    orders: encode_arguments(&trs.restrictions().orders, signature),
                    start: encode_automaton(start, signature),
                    ..*saved
                };
                seal::seal(REACHABILITY, saved, budget)
            }
            _ => Err(crate::report::fault::ExportFault::Unchecked.into()),
        }
    }

    /// The checksum plays no part: a proof stands or falls by the check.
    pub(crate) fn read(path: &str, text: &str, budget: &Budget) -> Outcome<Self> {
        let file = match seal::head_after_kind(QUERY, text) {
            Some(_) => Self::of_query(&seal::unseal(QUERY, path, text.into(), budget)?.0),
            None => {
                Self::of_reachability(&seal::unseal(REACHABILITY, path, text.into(), budget)?.0)
            }
        };
        file.map_err(|cause| damaged(path, cause))
    }

    fn of_query(saved: &SavedQuery) -> Decoded<Self> {
        let (mut signature, mut terms, start) = Default::default();
        let (trs, query, proof) = saved.decode(&mut signature, &mut terms)?;
        let (trs, strategy) = (Arc::new(trs), Strategy::Standard);
        let subject = Subject::Query(Arc::clone(&trs), query);
        Ok(Self { signature, terms, trs, start, strategy, subject, proof })
    }

    fn of_reachability(saved: &SavedProof) -> Decoded<Self> {
        let (mut signature, mut terms) = Default::default();
        let rules = saved.rules.iter();
        let rules = rules.map(|(left, right)| decode_rule(left, right, &mut signature, &mut terms));
        let trs = rules.collect::<Decoded<Trs>>()?;
        let trs = trs.with_alphabet(SymbolList::decode(&saved.alphabet, &mut signature)?.0);
        let [frozen, orders] =
            [&saved.frozen, &saved.orders].map(|it| decode_arguments(it, &mut signature));
        let trs = trs.with_restrictions(Restrictions { frozen: frozen?, orders: orders? });
        let Theorem { subject, proof } =
            Theorem::of_reachability(saved, &mut signature, &mut terms)?;
        let (start, proof) =
            (decode_automaton(&saved.start, &mut signature)?, proof.ok_or("it has no proof")?);
        // A claim must not hold just because the alphabet leaves out one of its symbols.
        let claimed = match &subject {
            Subject::Unreachable(_, question) => Vec::from_iter(question.upper().symbols()),
            Subject::Invariant | Subject::Query(..) | Subject::Termination => Vec::new(),
        };
        let trs =
            Arc::new(trs.covering(&terms, claimed.into_iter().chain(start.symbols())).into_owned());
        Ok(Self { signature, terms, trs, start, strategy: saved.strategy.into(), subject, proof })
    }
}
