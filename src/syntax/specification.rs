//! What a file holds, whatever its format.

use std::sync::Arc;

use super::{Dialect, Reader, Scope, SyntaxError, Token, Tokens, Undeclared, ari, timbuk, tpdb};
use crate::Budget;
use crate::automaton::Automaton;
use crate::term::{Equation, Signature, Strategy, SymbolId, TermId, Terms, Trs};

/// Something with the name that a file gives it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Named<T> {
    /// The name.
    pub name: String,
    /// The thing itself.
    pub value: Arc<T>,
}

impl<T> Named<T> {
    pub(crate) fn new(name: impl Into<String>, value: impl Into<Arc<T>>) -> Self {
        Self { name: name.into(), value: value.into() }
    }
}

/// The contents of a Timbuk, ARI or TPDB file, each kind in the order of the file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Specification {
    /// The symbols.
    pub symbols: Vec<SymbolId>,
    /// The rewrite systems.
    pub systems: Vec<Named<Trs>>,
    /// The automata and the sets of terms.
    pub automata: Vec<Named<Automaton>>,
    /// The sets of equations.
    pub equations: Vec<Named<Vec<Equation>>>,
    /// The terms of `Patterns`.
    pub patterns: Vec<TermId>,
    /// The strategy that the file asks for.
    pub strategy: Option<Strategy>,
    /// What was skipped, and where.
    pub warnings: Vec<SyntaxError>,
    pub(crate) scope: Scope,
}

/// The automaton that gives the well-typed constructor terms, and so is never the start.
pub(crate) const TYPES: &str = "TC";

impl Specification {
    /// Reads a specification, and tells its format by its content.
    pub fn read(
        text: &str,
        signature: &mut Signature,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Self, SyntaxError> {
        let mut scope = Scope::default();
        let reader = Reader { signature, terms, scope: &mut scope, undeclared: Undeclared::Symbol };
        let dialect = dialect(text);
        let mut specification = match dialect {
            Dialect::Ari => ari::read(Tokens::new(text, 0, Dialect::Ari, budget)?, reader),
            Dialect::Tpdb => tpdb::read(Tokens::new(text, 0, Dialect::Tpdb, budget)?, reader),
            _ => timbuk::read(Tokens::new(text, 0, Dialect::Timbuk, budget)?, reader),
        }
        .map_err(|error| SyntaxError {
            help: error.help.clone().or(Some(reminder(dialect).into())),
            ..error
        })?;
        specification.symbols = scope.symbols().collect();
        Ok(Self { scope, ..specification })
    }

    /// The first automaton that is not the one for types.
    pub(crate) fn start(&self) -> Option<&Named<Automaton>> {
        self.automata.iter().find(|automaton| automaton.name != TYPES)
    }

    /// A file with one system and nothing else.
    pub(super) fn of_rules(trs: Trs) -> Self {
        Self { systems: vec![Named::new("R", trs)], ..Self::default() }
    }
}

/// The advice for a fault that has none of its own.
fn reminder(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Ari => "in ARI a term is written `(f a x)`, and every bracket must close",
        _ => {
            "a term is written `f(a,X)`, a rule `left -> right`, and a symbol is declared as `f:2`"
        }
    }
}

fn dialect(text: &str) -> Dialect {
    let Ok(tokens) = Tokens::new(text, 0, Dialect::Ari, &Budget::default()) else {
        return Dialect::Timbuk;
    };
    match (&tokens.next, tokens.beyond(1)) {
        (Token::Mark('('), Token::Word(word)) if word.starts_with('*') => Dialect::Timbuk,
        (Token::Mark('('), Token::Word(word))
            if word.starts_with(char::is_uppercase) || word == "from" =>
        {
            Dialect::Tpdb
        }
        (Token::Mark('('), _) => Dialect::Ari,
        _ => Dialect::Timbuk,
    }
}
