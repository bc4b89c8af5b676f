//! The names of function symbols (Definition 2.1) and of variables.
//!
//! `f:2` and `f:1` are two symbols, each with its own id. All else in the crate deals in ids.

use rustc_hash::FxHashMap;

use crate::id::{IdVec, id};

id! {
    /// A function symbol of a [`Signature`].
    pub SymbolId
}

id! {
    /// A variable of a [`Signature`].
    pub VariableId
}

/// Interns symbols and variables.
///
/// A symbol is a name with an arity: two files may give one name two arities, and then mean
/// two symbols. Which names are in scope is up to the reader of a file, or to the session.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    symbols: IdVec<SymbolId, (Box<str>, usize)>,
    symbols_by_name: FxHashMap<Box<str>, Vec<SymbolId>>,
    variables: IdVec<VariableId, Box<str>>,
    variables_by_name: FxHashMap<Box<str>, VariableId>,
}

impl Signature {
    /// The symbol with this name and arity, added if it is new.
    pub fn symbol(&mut self, name: &str, arity: usize) -> SymbolId {
        self.find_symbol(name, arity).unwrap_or_else(|| {
            let symbol = self.symbols.push((name.into(), arity));
            self.symbols_by_name.entry(name.into()).or_default().push(symbol);
            symbol
        })
    }

    /// The symbol with this name and arity, if there is one.
    pub fn find_symbol(&self, name: &str, arity: usize) -> Option<SymbolId> {
        self.symbols_by_name.get(name)?.iter().copied().find(|&f| self.arity(f) == arity)
    }

    /// The variable with this name, added if it is new.
    pub fn variable(&mut self, name: &str) -> VariableId {
        self.variables_by_name.get(name).copied().unwrap_or_else(|| {
            let variable = self.variables.push(name.into());
            self.variables_by_name.insert(name.into(), variable);
            variable
        })
    }

    /// A new variable that prints as `_` and equals no other.
    pub fn wildcard(&mut self) -> VariableId {
        self.variables.push("_".into())
    }

    /// Whether a variable came from [`wildcard`](Self::wildcard).
    pub(crate) fn is_wildcard(&self, variable: VariableId) -> bool {
        self.variables_by_name.get(&self.variables[variable]) != Some(&variable)
    }

    /// How many symbols there are.
    pub(crate) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Forgets all but the first `count` symbols, so that a failed command leaves no ids behind.
    pub(crate) fn truncate(&mut self, count: usize) {
        while self.symbols.len() > count
            && let Some((name, _)) = self.symbols.pop()
        {
            self.symbols_by_name.entry(name).or_default().pop();
        }
    }

    /// All symbols, oldest first.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        self.symbols.ids()
    }

    /// The name of a symbol, without quotes.
    pub fn name(&self, symbol: SymbolId) -> &str {
        &self.symbols[symbol].0
    }

    /// How many arguments a symbol takes.
    pub fn arity(&self, symbol: SymbolId) -> usize {
        self.symbols[symbol].1
    }

    pub(crate) fn with_arities(&self, symbols: &[SymbolId]) -> Vec<(SymbolId, usize)> {
        symbols.iter().map(|&symbol| (symbol, self.arity(symbol))).collect()
    }

    /// The name of a variable, without quotes.
    pub fn variable_name(&self, variable: VariableId) -> &str {
        &self.variables[variable]
    }
}
