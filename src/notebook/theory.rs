//! A proof by lemmas, to its saved form and back. The variables of a lemma are `X1`, `X2` and so on.

use std::sync::Arc;

use super::format::{
    SavedAtom, SavedInference, SavedNode, SavedStatement, SavedTerm, SavedTheorem, SavedTheory,
};
use super::values::{Decoded, decode_automaton, decode_term, encode_automaton, encode_name};
use crate::automaton::Automaton;
use crate::id::Id;
use crate::kernel::theory::{
    Atom, Classes, Lemma, Linear, Literal, Measure, Statement, Step, Theory,
};
use crate::syntax::Meaning;
use crate::term::{Head, Signature, TermId, Terms, Unifier, VariableId};

/// No lemma has more variables.
const MOST_VARIABLES: usize = 1 << 12;

pub(crate) fn encode_statement(
    statement: &Statement,
    term: impl Fn(TermId) -> SavedTerm,
) -> SavedStatement {
    let sum = |it: &Linear<TermId>| {
        (
            it.terms.iter().map(|&(part, times)| (times.to_string(), term(part))).collect(),
            it.constant.to_string(),
        )
    };
    let literal = |it: &Literal| {
        let atom = match &it.atom {
            Atom::Equal(one, other) => SavedAtom::Equal(term(*one), term(*other)),
            Atom::Returns(it) => SavedAtom::Returns(term(*it)),
            Atom::In(it, set) => SavedAtom::In(term(*it), set.0),
            Atom::AtLeastZero(it) => SavedAtom::AtLeastZero(sum(it).0, sum(it).1),
            Atom::Zero(it) => SavedAtom::Zero(sum(it).0, sum(it).1),
        };
        (it.holds, atom)
    };
    [&statement.premises, &statement.conclusions].map(|all| all.iter().map(literal).collect())
}

pub(crate) fn decode_statement(
    saved: &SavedStatement,
    mut term: impl FnMut(&SavedTerm) -> Decoded<TermId>,
) -> Decoded<Statement> {
    let number = |text: &String| {
        text.parse::<i128>()
            .ok()
            .filter(|it| it.unsigned_abs() < 1 << 100)
            .ok_or("a lemma has a malformed number")
    };
    let mut literal = |(holds, atom): &(bool, SavedAtom)| {
        let atom = match atom {
            SavedAtom::Equal(one, other) => Atom::Equal(term(one)?, term(other)?),
            SavedAtom::Returns(it) => Atom::Returns(term(it)?),
            SavedAtom::In(it, set) => Atom::In(term(it)?, Classes(*set)),
            SavedAtom::AtLeastZero(terms, constant) | SavedAtom::Zero(terms, constant) => {
                let terms = terms
                    .iter()
                    .map(|(times, part)| Ok((term(part)?, number(times)?)))
                    .collect::<Decoded<_>>()?;
                let sum = Linear { terms, constant: number(constant)? };
                if matches!(atom, SavedAtom::Zero(..)) {
                    Atom::Zero(sum)
                } else {
                    Atom::AtLeastZero(sum)
                }
            }
        };
        Ok(Literal { atom, holds: *holds })
    };
    let [premises, conclusions] =
        saved.each_ref().map(|all| all.iter().map(&mut literal).collect::<Decoded<_>>());
    Ok(Statement { premises: premises?, conclusions: conclusions? })
}

/// A term whose variables have numbers, and no names.
pub(super) fn encode_numbered(term: TermId, terms: &Terms, signature: &Signature) -> SavedTerm {
    let node = |part| match terms.head(part) {
        Head::Symbol(symbol) => encode_name(Meaning::Symbol(symbol), signature),
        Head::Variable(variable) => SavedNode::Var(format!("X{}", variable.index() + 1)),
    };
    terms.subterms_where(term, |_| true).into_iter().map(node).collect()
}

fn decode_numbered(
    saved: &SavedTerm,
    signature: &mut Signature,
    terms: &mut Terms,
) -> Decoded<TermId> {
    let (term, mut numbers) = (decode_term(saved, signature, terms)?, Unifier::default());
    for variable in terms.variables([term]) {
        let number = signature
            .variable_name(variable)
            .strip_prefix('X')
            .and_then(|it| it.parse::<usize>().ok());
        let number = number
            .filter(|it| (1..MOST_VARIABLES).contains(it))
            .ok_or("a lemma has a malformed variable")?;
        numbers.insert(variable, terms.variable(VariableId::new(number - 1)));
    }
    Ok(terms.under(term, &numbers))
}

impl SavedTheory {
    pub(super) fn new(theory: &Theory, signature: &Signature) -> Self {
        let term = |term| encode_numbered(term, &theory.terms, signature);
        let step = |step: &Step| match step {
            Step::Cases(call) => SavedInference::Cases(*call),
            Step::Use(lemma, nodes) => SavedInference::Use(*lemma, nodes.clone()),
            Step::Conclude => SavedInference::Conclude,
            Step::Classes(node, set) => SavedInference::Classes(*node, set.0),
        };
        let lemma = |it: &Lemma| SavedTheorem {
            statement: encode_statement(&it.statement, term),
            measure: if let Measure::Size(it) | Measure::Call(it) = it.measure {
                Some(term(it))
            } else {
                None
            },
            is_joined: it.is_joined,
            steps: it.steps.iter().map(step).collect(),
        };
        let given = theory.given.iter().map(|it| encode_statement(it, term)).collect();
        Self {
            classes: encode_automaton(&theory.classes, signature),
            given,
            lemmas: theory.lemmas.iter().map(lemma).collect(),
            steps: theory.steps.iter().map(step).collect(),
        }
    }

    pub(super) fn decode(
        &self,
        target: Arc<Automaton>,
        signature: &mut Signature,
    ) -> Decoded<Theory> {
        let step = |step: &SavedInference| match step {
            SavedInference::Cases(call) => Step::Cases(*call),
            SavedInference::Use(lemma, nodes) => Step::Use(*lemma, nodes.clone()),
            SavedInference::Conclude => Step::Conclude,
            SavedInference::Classes(node, set) => Step::Classes(*node, Classes(*set)),
        };
        let (mut terms, mut lemmas) = (Terms::default(), Vec::new());
        for SavedTheorem { statement, measure, is_joined, steps } in &self.lemmas {
            let statement =
                decode_statement(statement, |it| decode_numbered(it, signature, &mut terms))?;
            let measure = match measure
                .as_ref()
                .map(|it| decode_numbered(it, signature, &mut terms))
                .transpose()?
            {
                None => Measure::None,
                Some(it) if terms.symbol(it).is_some() => Measure::Call(it),
                Some(it) => Measure::Size(it),
            };
            lemmas.push(Lemma {
                statement,
                measure,
                is_joined: *is_joined,
                steps: steps.iter().map(step).collect(),
            });
        }
        let given = self
            .given
            .iter()
            .map(|it| decode_statement(it, |it| decode_numbered(it, signature, &mut terms)))
            .collect::<Decoded<_>>()?;
        let classes = decode_automaton(&self.classes, signature)?.into();
        Ok(Theory {
            target,
            classes,
            terms,
            given,
            lemmas,
            steps: self.steps.iter().map(step).collect(),
        })
    }
}
