//! Writing a specification in Timbuk's format.

use std::borrow::Cow;
use std::fmt::Write;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{PARTS, SECTIONS};
use crate::automaton::{Automaton, StateId};
use crate::id::{Id, IdVec};
use crate::syntax::print::in_quotes;
use crate::syntax::{Printer, Specification, quoted};
use crate::term::{Head, Signature, SymbolId, TermId, Terms, VariableId};

/// A plain name for each variable, unlike that of any symbol or other variable.
pub(in crate::syntax) struct VariableNames(IndexMap<VariableId, String, FxBuildHasher>);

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
        Self(names)
    }

    pub(in crate::syntax) fn of(&self, variable: VariableId) -> &str {
        &self.0[&variable]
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

/// The specification as text. Fails with a symbol that shares its name with another.
pub(crate) fn write(
    specification: &Specification,
    signature: &Signature,
    terms: &Terms,
) -> Result<String, SymbolId> {
    let Specification { symbols, systems, automata, equations, patterns, .. } = specification;
    let mut taken = FxHashSet::default();
    if let Some(&symbol) =
        symbols.iter().find(|&&symbol| !taken.insert(signature.name(symbol).to_owned()))
    {
        return Err(symbol);
    }
    let rules = systems
        .iter()
        .flat_map(|trs| trs.value.rules())
        .flat_map(|(_, rule)| [rule.left(), rule.right()]);
    let sides = equations
        .iter()
        .flat_map(|set| set.value.iter())
        .flat_map(|equation| [equation.left, equation.right]);
    let variables = VariableNames::new(
        rules.chain(sides).chain(patterns.iter().copied()),
        symbols,
        signature,
        terms,
    );
    let term = |term| {
        Printer { signature, terms }.term_with(term, usize::MAX, |part| match terms.head(part) {
            Head::Symbol(symbol) => name(signature.name(symbol)),
            Head::Variable(variable) => name(variables.of(variable)),
        })
    };
    let mut text = String::from("Ops");
    text.extend(
        symbols.iter().map(|&f| format!(" {}:{}", name(signature.name(f)), signature.arity(f))),
    );
    if !variables.0.is_empty() {
        text.push_str("\n\nVars");
        text.extend(variables.0.values().map(|variable| format!(" {}", name(variable))));
    }
    for trs in systems {
        text.push_str(&format!("\n\nTRS {}", name(&trs.name)));
        text.extend(
            trs.value
                .rules()
                .map(|(_, rule)| format!("\n  {} -> {}", term(rule.left()), term(rule.right()))),
        );
    }
    for automaton in automata {
        text.push_str(&format!("\n\nAutomaton {}", name(&automaton.name)));
        write_automaton(&automaton.value, signature, taken.clone(), &mut text);
    }
    if !patterns.is_empty() {
        text.push_str("\n\nPatterns");
        text.extend(patterns.iter().map(|&pattern| format!("\n  {}", term(pattern))));
    }
    for set in equations {
        text.push_str(&format!("\n\nEquations {}\nRules", name(&set.name)));
        text.extend(
            set.value
                .iter()
                .map(|equation| format!("\n  {} = {}", term(equation.left), term(equation.right))),
        );
    }
    Ok(text + "\n")
}

fn write_automaton(
    automaton: &Automaton,
    signature: &Signature,
    mut taken: FxHashSet<String>,
    text: &mut String,
) {
    let wish = |state: StateId| {
        automaton.name(state).map_or_else(|| format!("q{}", state.index()), String::from)
    };
    let names: IdVec<StateId, _> = automaton
        .states()
        .map(|state| name(&unused(Some(&wish(state)), "q", &mut taken)).into_owned())
        .collect();
    text.push_str("\nStates");
    text.extend(names.as_slice().iter().flat_map(|name| [" ", name]));
    let described =
        || automaton.states().filter_map(|state| Some((state, automaton.description(state)?)));
    text.extend(described().take(1).map(|_| "\nDescription"));
    text.extend(
        described().map(|(state, description)| {
            format!("\n  {} : {}", names[state], in_quotes(description))
        }),
    );
    text.push_str("\nFinal States");
    text.extend(automaton.finals().flat_map(|state| [" ", &names[state]]));
    text.push_str("\nTransitions");
    for transition in automaton.transitions() {
        let args: Vec<_> = transition.args.iter().map(|&arg| names[arg].as_str()).collect();
        let args = if args.is_empty() { String::new() } else { format!("({})", args.join(",")) };
        let _ = write!(
            text,
            "\n  {}{args} -> {}",
            name(signature.name(transition.symbol)),
            names[transition.target]
        );
    }
    text.extend(
        automaton
            .epsilons()
            .iter()
            .map(|&(source, target)| format!("\n  {} -> {}", names[source], names[target])),
    );
}
