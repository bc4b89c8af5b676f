//! What each name stands for.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{MOST_ARITY, Span, SyntaxError, closest, counted, quoted};
use crate::term::{Signature, SymbolId, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Symbol(SymbolId),
    Variable(VariableId),
}

/// Names in the order of their declaration. A name has one meaning at a time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    names: IndexMap<Box<str>, Meaning, FxBuildHasher>,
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

    /// Gives a name this meaning, whatever it had.
    pub(crate) fn set(&mut self, signature: &Signature, meaning: Meaning) {
        let name = match meaning {
            Meaning::Symbol(symbol) => signature.name(symbol),
            Meaning::Variable(variable) => signature.variable_name(variable),
        };
        self.names.insert(name.into(), meaning);
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(|name| &**name)
    }

    pub(crate) fn meanings(&self) -> impl Iterator<Item = Meaning> {
        self.names.values().copied()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.names().filter_map(|name| self.symbol(name))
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
        let meaning = match (self.get(name), arity) {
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
