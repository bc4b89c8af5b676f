//! What the user must know about the way that an expression was read.

use rustc_hash::FxHashSet;

use super::{COMPUTED, Definitions, Purpose};
use crate::session::call::Call;
use crate::session::reply::{Failure, Outcome};
use crate::syntax::language::{Expression, Reference};
use crate::syntax::quoted;
use crate::term::VariableId;

/// Whether a name or a state stands for a set that the automaton gives.
fn is_computed(reference: &Reference) -> bool {
    match reference {
        Reference::Name(name) => COMPUTED.contains(&name.as_str()),
        Reference::StateOf(..) => false,
        Reference::State(..) => true,
    }
}

impl Call<'_> {
    /// "so far", if the expression speaks of an automaton that is no fixpoint.
    pub(in crate::session) fn so_far(&mut self, expressions: &[&Expression]) -> &'static str {
        let mut references = expressions.iter().flat_map(|expression| expression.references());
        if !self.is_unfinished() || !references.any(|(reference, _)| is_computed(reference)) {
            return "";
        }
        self.field("so_far", true);
        " so far"
    }

    fn is_unfinished(&self) -> bool {
        self.session.state.current_engine().is_some_and(|engine| !engine.completion.is_fixpoint())
    }

    /// `expression` is what the purpose made of the `written` one.
    pub(super) fn note_caveats(
        &mut self,
        written: &Expression,
        expression: &Expression,
        needed: &Definitions,
        purpose: Purpose,
    ) -> Outcome {
        // A `let` is a regular set, whatever it is used for.
        for expression in needed.values().map(|(definition, _)| &definition.expression) {
            self.note_loose_variables(expression);
        }
        if purpose == Purpose::RegularSet {
            self.note_loose_variables(expression);
            return self.guard_normal(expression, needed);
        }
        if let Some(variable) = written.separated_variable() {
            let name = self.variable_name(variable);
            self.note(format!(
                "an operand of `|`, `&` or `\\` is a term of its own, so its `{name}` is not the `{name}` outside it."
            ));
        }
        if purpose.is_about_reachability() {
            self.note_snapshots(expression, needed);
        }
        Ok(())
    }

    /// Says so if a variable is repeated where a regular set is needed.
    pub(in crate::session) fn note_loose_variables(&mut self, expression: &Expression) {
        let (patterns, terms) = (&self.workspace().patterns, &self.session.state.terms);
        let expression = expression.expand(|name, _, span| {
            (name == "patterns").then(|| Expression::of_terms(terms, patterns, span))
        });
        if let Some(variable) = expression.repeated_variable().or(expression.separated_variable()) {
            let name = self.variable_name(variable);
            self.note(format!("each `{name}` stands for any term on its own, like `_`."));
        }
    }

    fn variable_name(&self, variable: VariableId) -> String {
        quoted(self.session.state.signature.variable_name(variable)).into_owned()
    }

    /// Says where a verdict is about what an automaton accepted, and not about what is reached.
    fn note_snapshots(&mut self, expression: &Expression, needed: &Definitions) {
        for (reference, (definition, _)) in needed {
            let Reference::Name(name) = reference else { continue };
            let name = quoted(name);
            if definition.is_partial {
                self.field("so_far", true);
                self.note(format!(
                    "`@{name}` was captured before a fixpoint, so it holds only what was accepted so far."
                ));
            } else if definition.captured.iter().any(|(reference, _)| is_computed(reference)) {
                self.note(format!(
                    "`@{name}` was captured from an automaton, which may accept more than is reached."
                ));
            }
        }
        let of_automaton = |(reference, _): (&Reference, _)| match reference {
            Reference::Name(name) => name == "projection",
            other => is_computed(other),
        };
        if self.is_unfinished() && expression.references().any(of_automaton) {
            self.field("so_far", true);
            self.note("the question names a part of the automaton so far, which is no fixpoint.");
        }
    }

    /// Under rules that are not left-linear `@normal` holds too much, so its complement would hold
    /// too little to prove anything about.
    fn guard_normal(&mut self, expression: &Expression, needed: &Definitions) -> Outcome {
        let normal = Reference::Name("normal".into());
        let all =
            || needed.values().map(|(definition, _)| &definition.expression).chain([expression]);
        let trs = self.workspace().trs();
        if !all().flat_map(Expression::references).any(|(reference, _)| *reference == normal)
            || trs.rules().all(|(_, rule)| rule.is_left_linear())
        {
            return Ok(());
        }
        let (mut pending, mut seen) =
            (Vec::from_iter(all().flat_map(Expression::subtracted)), FxHashSet::default());
        while let Some(reference) = pending.pop() {
            if *reference == normal {
                return Err(Failure::new(
                    "`@normal` cannot be subtracted: with a rule that is not left-linear, it also holds some reducible terms",
                    "write the redexes as patterns; `member`, `reach` and `decide` read `@normal` exactly",
                ));
            }
            if let Some((definition, _)) = needed.get(reference).filter(|_| seen.insert(reference))
            {
                pending.extend(definition.expression.references().map(|(inner, _)| inner));
            }
        }
        self.field("over_approximation", true);
        self.note(
            "`@normal` also holds the terms that only a rule with a repeated variable rewrites.",
        );
        Ok(())
    }
}
