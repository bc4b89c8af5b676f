//! What each name stands for.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::spellings::Spellings;
use super::{MOST_ARITY, Span, SyntaxError, closest, counted, quoted};
use crate::term::{Signature, SymbolId, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Symbol(SymbolId),
    Variable(VariableId),
}

impl Meaning {
    pub(crate) fn name(self, signature: &Signature) -> &str {
        match self {
            Self::Symbol(symbol) => signature.name(symbol),
            Self::Variable(variable) => signature.variable_name(variable),
        }
    }
}

/// Names in the order of their declaration. A name has one meaning at a time, unless a file gave
/// it several arities: then each is a symbol, and the number of arguments tells them apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    names: IndexMap<Box<str>, Meaning, FxBuildHasher>,
    /// The other symbols of a name with several arities, keyed by its first symbol.
    overloads: FxHashMap<SymbolId, Vec<SymbolId>>,
    /// An index of the names for finding slips. It lags behind `names` until `near` needs it.
    spellings: Spellings,
}

impl Scope {
    pub(crate) fn get(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).copied()
    }

    pub(crate) fn symbol(&self, name: &str) -> Option<SymbolId> {
        match self.get(name)? {
            Meaning::Symbol(symbol) => Some(symbol),
            Meaning::Variable(_) => None,
        }
    }

    /// What a name means with this many arguments. If nothing fits, its first meaning.
    pub(crate) fn fitting(
        &self,
        signature: &Signature,
        name: &str,
        arity: usize,
    ) -> Option<Meaning> {
        Some(match self.get(name)? {
            Meaning::Symbol(first) => {
                let mut further = self.further(first).iter().copied();
                Meaning::Symbol(further.find(|&f| signature.arity(f) == arity).unwrap_or(first))
            }
            variable => variable,
        })
    }

    /// The symbol of the same name with this many arguments, or else the symbol itself.
    pub(crate) fn at_arity(
        &self,
        signature: &Signature,
        symbol: SymbolId,
        arity: usize,
    ) -> SymbolId {
        match self.fitting(signature, signature.name(symbol), arity) {
            Some(Meaning::Symbol(other)) if signature.arity(other) == arity => other,
            _ => symbol,
        }
    }

    fn further(&self, first: SymbolId) -> &[SymbolId] {
        self.overloads.get(&first).map_or(&[], Vec::as_slice)
    }

    /// Whether this is a meaning of its name.
    pub(crate) fn has(&self, signature: &Signature, meaning: Meaning) -> bool {
        let arity = match meaning {
            Meaning::Symbol(symbol) => signature.arity(symbol),
            Meaning::Variable(_) => 0,
        };
        self.fitting(signature, meaning.name(signature), arity) == Some(meaning)
    }

    /// Gives a name this meaning in place of all others, unless it has it already.
    pub(crate) fn set(&mut self, signature: &Signature, meaning: Meaning) {
        if !self.has(signature, meaning)
            && let Some(Meaning::Symbol(old)) =
                self.names.insert(meaning.name(signature).into(), meaning)
        {
            self.overloads.remove(&old);
        }
    }

    /// Takes all its meanings from a name.
    pub(crate) fn remove(&mut self, name: &str) {
        self.spellings = Spellings::default();
        if let Some(Meaning::Symbol(first)) = self.names.shift_remove(name) {
            self.overloads.remove(&first);
        }
    }

    /// Lets `declare` add names, and takes them out again. Gives its outcome with those names.
    pub(crate) fn on_trial<T>(
        &mut self,
        declare: impl FnOnce(&mut Self) -> T,
    ) -> (T, Vec<Meaning>) {
        let known = self.names.len();
        let outcome = declare(self);
        let new = Vec::from_iter(self.names[known..].values().copied());
        new.iter().for_each(|_| _ = self.names.pop());
        (outcome, new)
    }

    /// At least the meanings whose names are within a letter of this one, in order.
    pub(crate) fn near(&mut self, name: &str) -> Vec<Meaning> {
        self.names[self.spellings.len()..].keys().for_each(|name| self.spellings.push(name));
        let near = self.spellings.near(name).into_iter();
        near.flat_map(|index| self.with_further(self.names[index])).collect()
    }

    /// Gives each name of `other` the meanings that it has there.
    pub(crate) fn adopt(&mut self, signature: &Signature, other: &Self) {
        for &meaning in other.names.values() {
            self.set(signature, meaning);
            if let Meaning::Symbol(first) = meaning {
                other.further(first).iter().for_each(|&symbol| self.overload(signature, symbol));
            }
        }
    }

    /// Adds a symbol to those of its name, which is a symbol already.
    fn overload(&mut self, signature: &Signature, symbol: SymbolId) {
        if !self.has(signature, Meaning::Symbol(symbol))
            && let Some(first) = self.symbol(signature.name(symbol))
        {
            self.overloads.entry(first).or_default().push(symbol);
        }
    }

    /// A name without a meaning: the wish, with primes if it needs them.
    pub(super) fn unused(&self, wish: &str) -> String {
        let mut name = wish.to_owned();
        while self.names.contains_key(&*name) {
            name.push('\'');
        }
        name
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(|name| &**name)
    }

    pub(crate) fn meanings(&self) -> impl Iterator<Item = Meaning> {
        self.names.values().flat_map(|&first| self.with_further(first))
    }

    /// The first meaning of a name, and its others.
    fn with_further(&self, first: Meaning) -> impl Iterator<Item = Meaning> {
        let further = match first {
            Meaning::Symbol(first) => self.further(first),
            Meaning::Variable(_) => &[],
        };
        [first].into_iter().chain(further.iter().copied().map(Meaning::Symbol))
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.meanings().filter_map(|meaning| match meaning {
            Meaning::Symbol(symbol) => Some(symbol),
            Meaning::Variable(_) => None,
        })
    }

    /// Declares a symbol, whatever arities its name has. Says whether that gave it one more.
    pub(super) fn declare_another(
        &mut self,
        signature: &mut Signature,
        name: &str,
        arity: usize,
        span: Span,
    ) -> Result<bool, SyntaxError> {
        match self.fitting(signature, name, arity) {
            Some(Meaning::Symbol(old)) if signature.arity(old) != arity && arity <= MOST_ARITY => {
                let symbol = signature.symbol(name, arity);
                self.overload(signature, symbol);
                Ok(true)
            }
            _ => self.declare(signature, name, Some(arity), span).map(|_| false),
        }
    }

    /// Declares a symbol, or a variable if there is no arity. A name cannot change its meaning.
    pub(crate) fn declare(
        &mut self,
        signature: &mut Signature,
        name: &str,
        arity: Option<usize>,
        span: Span,
    ) -> Result<Meaning, SyntaxError> {
        let clash = |what: String| {
            SyntaxError::new(span.clone(), format!("`{}` is already {what}", quoted(name)))
                .with_help("choose another name")
        };
        let meaning = match (self.fitting(signature, name, arity.unwrap_or(0)), arity) {
            (_, Some(arity)) if arity > MOST_ARITY => {
                let message = format!(
                    "`{}` has more than {MOST_ARITY} arguments, which is the limit",
                    quoted(name)
                );
                return Err(SyntaxError::new(span, message)
                    .with_help("group the arguments in a list or in tuples"));
            }
            (Some(Meaning::Symbol(old)), _) if arity != Some(signature.arity(old)) => {
                return Err(clash(format!(
                    "a symbol with {}",
                    counted(signature.arity(old), "argument")
                )));
            }
            (Some(Meaning::Variable(_)), Some(_)) => return Err(clash("a variable".into())),
            (_, Some(arity)) => Meaning::Symbol(signature.symbol(name, arity)),
            (_, None) => Meaning::Variable(signature.variable(name)),
        };
        self.set(signature, meaning);
        Ok(meaning)
    }

    /// The error for a name without a meaning. `declare` says how to give it one.
    pub(crate) fn unknown(&self, name: &str, span: Span, declare: &str) -> SyntaxError {
        let shown: String = quoted(name).chars().take(60).collect();
        let error = SyntaxError::new(span, format!("unknown symbol `{shown}`"));
        match closest(name, self.names()) {
            Some(other) => {
                error.with_help(format!("did you mean `{}`? Otherwise {declare}", quoted(other)))
            }
            None => error.with_help(declare),
        }
    }

    /// Checks that a name is used with the arguments that it takes.
    pub(crate) fn check_arity(
        signature: &Signature,
        meaning: Meaning,
        given: usize,
        span: Span,
    ) -> Result<(), SyntaxError> {
        match meaning {
            Meaning::Symbol(symbol) if signature.arity(symbol) != given => {
                let (name, arity) = (quoted(signature.name(symbol)), signature.arity(symbol));
                let message =
                    format!("`{name}` takes {}, but has {given} here", counted(arity, "argument"));
                let form = if arity == 0 {
                    name.into_owned()
                } else {
                    format!("{name}({})", vec!["_"; arity].join(","))
                };
                Err(SyntaxError::new(span, message).with_help(format!("its form is `{form}`")))
            }
            Meaning::Variable(variable) if given > 0 => {
                let message = format!(
                    "`{}` is a variable, and takes no arguments",
                    quoted(signature.variable_name(variable))
                );
                Err(SyntaxError::new(span, message).with_help(
                    "apply a function variable through a binary symbol, as in `app(F,X)`",
                ))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_its_arities_until_it_gets_a_new_meaning() {
        let (signature, mut file) = (&mut Signature::default(), Scope::default());
        let added = [0, 2, 2].map(|n| file.declare_another(signature, "a", n, 0..0).unwrap());
        assert_eq!(added, [false, true, false]);
        let [a0, a1, a2] = [0, 1, 2].map(|arity| signature.symbol("a", arity));

        let mut session = Scope::default();
        session.set(signature, Meaning::Symbol(a1));
        session.adopt(signature, &file);
        session.set(signature, Meaning::Symbol(a2));
        assert_eq!(Vec::from_iter(session.symbols()), [a0, a2]);
        assert_eq!(session.at_arity(signature, a0, 2), a2);

        session.set(signature, Meaning::Symbol(a1));
        session.set(signature, Meaning::Symbol(a0));
        assert_eq!(Vec::from_iter(session.symbols()), [a0]);
    }
}
