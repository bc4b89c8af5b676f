//! The classes of a proof, as sets of OCaml values.

use super::{Described, Describer};
use crate::Limit;
use crate::automaton::Automaton;
use crate::ocaml::texts;

/// The effort to write all the classes: some tens of milliseconds.
const WRITING_TICKS: u64 = 1_000_000;

/// The classes that hold several values of the source.
#[derive(Default)]
pub(crate) struct ValueClasses {
    /// For `let`: the sets that the classes name.
    pub definitions: Vec<(String, String)>,
    pub sets: Vec<String>,
    /// How many more there are, which the notation cannot write, or not in time.
    pub unwritten: usize,
}

impl Describer<'_> {
    /// Each state of the automaton is a class.
    pub(in crate::ocaml) fn classes(&mut self, classes: &Automaton) -> Result<ValueClasses, Limit> {
        let (toplevel, symbols) = (self.toplevel, self.symbols);
        let all = texts::spell_out(classes, symbols, self.terms).with_finals(classes.states());
        let classes = all.without_epsilons(self.budget)?;
        let (sorted, states) = self.by_sort(&classes);
        let mut states = Vec::from_iter(states.into_iter().map(|((_, sort), it)| (it, sort)));
        states.retain(|&(_, sort)| !symbols.is_internal(sort, toplevel.program()));
        states.sort_by_key(|&(state, _)| state);
        let (mut found, mut left) = (ValueClasses::default(), states.len());
        let (terms, free_names) = (&mut *self.terms, &mut *self.free_names);
        self.budget.attempt(WRITING_TICKS, |budget| {
            let mut describer = Describer { toplevel, symbols, terms, budget, free_names };
            for &(state, _) in &states {
                let class = sorted.clone().with_finals([state]).trim(describer.budget)?;
                let is_of_source = |symbol| symbols.is_of_source(symbol, toplevel.program());
                // One transition for each state makes one term.
                if class.transitions().len() > class.states().len()
                    && class.transitions().iter().all(|it| is_of_source(it.symbol))
                {
                    let mut described = Described::default();
                    let set = describer.set(class, None, &mut described)?.join(" | ");
                    if described.is_widened {
                        found.unwritten += 1;
                    } else if !found.sets.contains(&set) {
                        found.sets.push(set);
                        found.definitions.extend(described.definitions);
                    }
                }
                left -= 1;
            }
            Ok(())
        })?;
        found.unwritten += left;
        Ok(found)
    }
}
