//! Conditions in the text formats, and the query of an infeasibility problem.
//!
//! ```text
//! (PROBLEM INFEASIBILITY) (CONDITIONTYPE ORIENTED) (VAR x y) (RULES f(x) -> y | g(x) == y, y == a)
//! (VAR z) (CONDITION f(z) == b)
//! ```
//!
//! `==` is of the kind that `CONDITIONTYPE` names. The older `->` and `-><-` name their own.

use rustc_hash::FxHashSet;

use super::File;
use crate::syntax::rule::{Spelling, WrittenCondition};
use crate::syntax::{Span, SyntaxError, Token, quoted};
use crate::term::Relation;

const SPELLING: Spelling = Spelling {
    relations: &[("==", None), ("-><-", Some(Relation::Join)), ("->", Some(Relation::Oriented))],
    separator: ",",
    form: "conditions are written `s == t, u == v`, or with `->` or `-><-` for `==`",
};

impl<'t> File<'t, '_> {
    /// Reads the conditions after the next token, which is `|` or `CONDITION`.
    pub(super) fn conditions(&mut self) -> Result<Vec<WrittenCondition<'t>>, SyntaxError> {
        SPELLING.read(&mut self.tokens)
    }

    pub(super) fn condition_type(&mut self) -> Result<(), SyntaxError> {
        let (name, span) = self.tokens.name("a kind of conditions")?;
        self.draft.declare_relation(&name.to_lowercase(), span, "ORIENTED, JOIN or SEMI-EQUATIONAL")
    }

    pub(super) fn problem(&mut self) -> Result<(), SyntaxError> {
        let (name, span) = self.tokens.name("a kind of problem")?;
        if name != "INFEASIBILITY" {
            return Err(SyntaxError::new(span, format!("the problem {name} is not supported"))
                .with_help("only INFEASIBILITY is read"));
        }
        self.is_infeasibility = true;
        Ok(())
    }

    /// Reads a section `CONDITION`, from its name on.
    pub(super) fn query(&mut self) -> Result<(), SyntaxError> {
        let span = self.tokens.span.clone();
        if !self.is_infeasibility {
            return Err(SyntaxError::new(span, "this query belongs to no problem")
                .with_help("begin the file with `(PROBLEM INFEASIBILITY)`"));
        }
        let query = self.conditions()?;
        self.draft.ask(query, span)
    }

    /// Reads a `VAR` that follows the rules, and so is the query's alone.
    pub(super) fn query_variables(&mut self) -> Result<(), SyntaxError> {
        while self.tokens.next != Token::Mark(')') {
            self.query_variables.push(self.tokens.name("a variable or `)`")?);
        }
        Ok(())
    }

    /// Declares the variables of the query. One that has the name of a symbol gets a prime.
    pub(super) fn settle_query_variables(&mut self) -> Result<(), SyntaxError> {
        if self.query_variables.is_empty() {
            return Ok(());
        }
        let draft = &mut self.draft;
        let (scope, signature) = (&mut *draft.reader.scope, &mut *draft.reader.signature);
        let names = draft.rules.iter_mut().flat_map(|rule| rule.names());
        let in_rules = FxHashSet::from_iter(names.map(|written| written.name.clone()));
        let mut in_query =
            Vec::from_iter(draft.query.iter_mut().flatten().flat_map(|it| it.names()));
        let mut taken = in_rules.clone();
        taken.extend(in_query.iter().map(|written| written.name.clone()));
        for (name, span) in &self.query_variables {
            let is_undeclared = in_rules.contains(name) && scope.get(name).is_none();
            if is_undeclared && !self.declares_variables {
                return Err(late_variable(name, span.clone()));
            }
            let mut new = name.clone();
            if is_undeclared || scope.symbol(name).is_some() {
                while scope.get(&new).is_some() || taken.contains(&new) {
                    new.to_mut().push('\'');
                }
                for written in &mut in_query {
                    self.tokens.meter.tick(span)?;
                    if written.name == *name && written.arity == 0 {
                        written.name = new.clone();
                    }
                }
            }
            scope.declare(signature, &new, None, span.clone())?;
        }
        Ok(())
    }

    /// The kind of a condition is never guessed, as a verdict would rest on the guess.
    pub(super) fn check_condition_type(&self) -> Result<(), SyntaxError> {
        let draft = &self.draft;
        let of_rules = || draft.rules.iter().flat_map(|rule| &rule.conditions);
        let is_arrow = |it: &&WrittenCondition| it.relation == Some(Relation::Oriented);
        let (fault, message, help) = match draft.relation {
            None => (
                of_rules().find(|condition| condition.relation.is_none()),
                "the file does not say what `==` means in this condition",
                "add `(CONDITIONTYPE ORIENTED)`, or JOIN, or SEMI-EQUATIONAL",
            ),
            Some(Relation::Oriented) => return Ok(()),
            Some(Relation::Join | Relation::SemiEquational) => (
                of_rules().chain(draft.query.iter().flatten()).find(is_arrow),
                "this condition is oriented, but `CONDITIONTYPE` names another kind",
                "write `==` for that kind, or remove the section",
            ),
        };
        fault.map_or(Ok(()), |it| Err(SyntaxError::new(it.span(), message).with_help(help)))
    }
}

fn late_variable(name: &str, span: Span) -> SyntaxError {
    let message = format!("`{}` is declared for the query, but the rules use it too", quoted(name));
    SyntaxError::new(span, message).with_help("give the rules a `(VAR …)` of their own, above them")
}
