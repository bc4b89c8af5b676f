//! Writing a specification in Timbuk's format.
//!
//! Names stay as they are, in quotes if need be. [`version2`] writes for the older tool, which
//! knows no quotes. The two choose the names and the sections, and share a [`Page`].

mod genlex;
mod version2;

use std::borrow::Cow;
use std::fmt::Write;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{PARTS, SECTIONS};
use crate::automaton::{Automaton, StateId};
use crate::id::{Id, IdVec};
use crate::syntax::print::{in_quotes, write_equation};
use crate::syntax::rule::TIMBUK;
use crate::syntax::{Printer, Specification, quoted, sign};
use crate::term::{Approximation, Head, Signature, SymbolId, TermId, Terms, Trs, VariableId};

/// A plain name for each variable, unlike that of any symbol or other variable.
pub(in crate::syntax) struct VariableNames {
    names: IndexMap<VariableId, String, FxBuildHasher>,
    taken: FxHashSet<String>,
}

impl VariableNames {
    pub(in crate::syntax) fn new(
        among: impl Iterator<Item = TermId>,
        symbols: &[SymbolId],
        signature: &Signature,
        terms: &Terms,
    ) -> Self {
        let mut taken: FxHashSet<String> =
            symbols.iter().map(|&symbol| signature.name(symbol).into()).collect();
        let mut names = IndexMap::default();
        for variable in among.flat_map(|term| terms.occurrences(term)) {
            let wish = Some(signature.variable_name(variable))
                .filter(|name| *name != "_" && !name.contains('|'));
            names.entry(variable).or_insert_with(|| unused(wish, "X", &mut taken));
        }
        Self { names, taken }
    }

    pub(in crate::syntax) fn of(&self, variable: VariableId) -> &str {
        &self.names[&variable]
    }

    /// The name of one more variable.
    pub(in crate::syntax) fn fresh(&mut self) -> String {
        unused(None, "z", &mut self.taken)
    }
}

/// The wish if it is free, or else the stem with a number.
fn unused(wish: Option<&str>, stem: &str, taken: &mut FxHashSet<String>) -> String {
    let numbered = (taken.len()..).map(|number| format!("{stem}{number}"));
    wish.map(String::from)
        .into_iter()
        .chain(numbered)
        .find(|name| taken.insert(name.clone()))
        .unwrap_or_default()
}

fn name(name: &str) -> Cow<'_, str> {
    if SECTIONS.contains(&name) || PARTS.contains(&name) {
        in_quotes(name).into()
    } else {
        quoted(name)
    }
}

/// Both sides of every rule, condition and equation.
fn sides(specification: &Specification, terms: &Terms) -> impl Iterator<Item = TermId> {
    let rules = specification.systems.iter().flat_map(|trs| trs.value.rules());
    let equations = specification.approximations.iter().flat_map(|set| set.value.iter());
    rules
        .flat_map(|(_, rule)| rule.sides(terms))
        .chain(equations.flat_map(|equation| equation.terms(terms)))
}

/// The specification as text. A name may be declared at several arities.
pub(crate) fn write(specification: &Specification, signature: &Signature, terms: &Terms) -> String {
    let Specification { symbols, systems, automata, approximations, patterns, .. } = specification;
    let taken: FxHashSet<String> = symbols.iter().map(|&f| signature.name(f).into()).collect();
    let among = sides(specification, terms).chain(patterns.iter().copied());
    let variables = VariableNames::new(among, symbols, signature, terms).names;
    let mut page = Page {
        printer: Printer { signature, terms },
        symbols: symbols.iter().map(|&f| (f, name(signature.name(f)).into())).collect(),
        variables: variables.iter().map(|(&x, wish)| (x, name(wish).into())).collect(),
        text: String::new(),
    };
    page.declarations(symbols);
    for trs in systems {
        page.system(&name(&trs.name), &trs.value);
    }
    for automaton in automata {
        let states = state_names(&automaton.value, taken.clone());
        page.automaton(&name(&automaton.name), &automaton.value, &states);
    }
    if !patterns.is_empty() {
        page.text.push_str("\n\nPatterns");
        patterns.iter().for_each(|&pattern| page.item(&page.term(pattern)));
    }
    for set in approximations {
        let _ = write!(page.text, "\n\nEquations {}\nRules", name(&set.name));
        page.equations(&set.value);
    }
    page.text + "\n"
}

fn state_names(automaton: &Automaton, mut taken: FxHashSet<String>) -> IdVec<StateId, String> {
    let wish = |state: StateId| {
        automaton.name(state).map_or_else(|| format!("q{}", state.index()), String::from)
    };
    automaton
        .states()
        .map(|state| name(&unused(Some(&wish(state)), "q", &mut taken)).into_owned())
        .collect()
}

/// A file being written, with the spelling of each symbol and variable in it.
struct Page<'a> {
    printer: Printer<'a>,
    symbols: FxHashMap<SymbolId, String>,
    variables: IndexMap<VariableId, String, FxBuildHasher>,
    text: String,
}

impl Page<'_> {
    fn term(&self, term: TermId) -> String {
        self.printer.term_with(term, usize::MAX, |part| match self.printer.terms.head(part) {
            Head::Symbol(symbol) => self.symbols[&symbol].as_str().into(),
            Head::Variable(variable) => self.variables[&variable].as_str().into(),
        })
    }

    fn item(&mut self, item: &str) {
        self.text.extend(["\n  ", item]);
    }

    fn declarations(&mut self, symbols: &[SymbolId]) {
        self.text.push_str("Ops");
        for &symbol in symbols {
            let arity = self.printer.signature.arity(symbol);
            let _ = write!(self.text, " {}:{arity}", self.symbols[&symbol]);
        }
        if !self.variables.is_empty() {
            self.text.push_str("\n\nVars");
            self.text.extend(self.variables.values().flat_map(|name| [" ", name]));
        }
    }

    fn system(&mut self, name: &str, trs: &Trs) {
        self.text.extend(["\n\nTRS ", name]);
        for (_, rule) in trs.rules() {
            self.item(&format!("{} -> {}", self.term(rule.left()), self.term(rule.right())));
            for (index, condition) in rule.conditions(self.printer.terms).iter().enumerate() {
                let [left, right] = condition.sides().map(|side| self.term(side));
                let lead = if index == 0 { "if" } else { TIMBUK.separator };
                let _ = write!(self.text, " {lead} {left} {} {right}", sign(condition.relation));
            }
        }
    }

    fn equations(&mut self, equations: &[Approximation]) {
        for &equation in equations {
            self.item(&write_equation(equation, self.printer.terms, |side| self.term(side)));
        }
    }

    fn automaton(&mut self, name: &str, automaton: &Automaton, states: &IdVec<StateId, String>) {
        self.text.extend(["\n\nAutomaton ", name, "\nStates"]);
        self.text.extend(states.as_slice().iter().flat_map(|name| [" ", name]));
        let described =
            || automaton.states().filter_map(|state| Some((state, automaton.description(state)?)));
        self.text.extend(described().take(1).map(|_| "\nDescription"));
        for (state, description) in described() {
            self.item(&format!("{} : {}", states[state], in_quotes(description)));
        }
        self.text.push_str("\nFinal States");
        self.text.extend(automaton.finals().flat_map(|state| [" ", &states[state]]));
        self.text.push_str("\nTransitions");
        for transition in automaton.transitions() {
            let args: Vec<_> = transition.args.iter().map(|&arg| states[arg].as_str()).collect();
            let args =
                if args.is_empty() { String::new() } else { format!("({})", args.join(",")) };
            let (symbol, target) = (&self.symbols[&transition.symbol], &states[transition.target]);
            let _ = write!(self.text, "\n  {symbol}{args} -> {target}");
        }
        for &(source, target) in automaton.epsilons() {
            self.item(&format!("{} -> {}", states[source], states[target]));
        }
    }
}
