//! What the engine sees of a program: rules and start terms, with nothing of OCaml left in them.
//!
//! A saved session holds this, so that it opens with the same rules under any later translation.

use std::sync::Arc;

use crate::automaton::Automaton;
use crate::term::{SymbolId, Trs, VariableId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Translated {
    pub trs: Arc<Trs>,
    /// The symbols of the rules and of the start terms, in the order in which they were made.
    pub symbols: Vec<SymbolId>,
    pub variables: Vec<VariableId>,
    /// The start terms, unless the rules are those of the whole program.
    pub calls: Option<Arc<Automaton>>,
}

/// What came of translating all the definitions at once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Whole {
    /// Why there are no rules, if that is so.
    pub untranslated: Option<String>,
    /// Whether the rules compute with integers, which never overflow there.
    pub may_overflow: bool,
    /// Whether they have a `==` whose answer OCaml leaves open.
    pub has_sharing: bool,
}
