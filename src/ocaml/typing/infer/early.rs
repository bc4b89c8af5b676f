//! When the pattern of a `let` is matched, if it is a tuple that may not fit.
//!
//! Where a branch of the value ends in a tuple, OCaml matches each part as soon as it has run, and
//! within any `try` around it. So `let a, 1 = if c then (f (), 2) else …` fails before `f` is called.

use crate::ocaml::core::{Binding, Expression, Kind, Match, Origin, Pattern, Place, Program};
use crate::ocaml::typing::build::{destructure, is_inert, rename};
use crate::ocaml::typing::checker::Checker;

impl Checker<'_> {
    /// Adds those tests to the branches of the value.
    pub(super) fn match_early(&mut self, pattern: &Pattern, value: &mut Expression, place: Place) {
        if !matches!(pattern, Pattern::Tuple(_)) || is_inert(pattern, &self.draft.program) {
            return;
        }
        let ends = ends_of(value, &self.draft.program);
        if !ends.iter().any(|end| matches!(end.kind, Kind::Tuple(_))) {
            return;
        }
        for end in ends {
            let mut tests = Vec::new();
            self.take_tests(pattern, end, &mut tests);
            for (Binding { variable, value }, pattern) in tests.into_iter().rev() {
                let rest = std::mem::replace(end, self.draft.mention(variable));
                *end = destructure(value, Pattern::Bind(variable, pattern.into()), rest, place);
            }
        }
    }

    /// Takes the parts out of a value, from right to left, each with what it must fit.
    fn take_tests(
        &mut self,
        pattern: &Pattern,
        value: &mut Expression,
        tests: &mut Vec<(Binding, Pattern)>,
    ) {
        drop_identities(value, &self.draft.program);
        match (pattern, &mut value.kind) {
            (Pattern::Tuple(patterns), Kind::Tuple(values)) => {
                let pairs = patterns.iter().zip(values).rev();
                pairs.for_each(|(pattern, value)| self.take_tests(pattern, value, tests));
            }
            _ => tests.push((self.draft.take(value), rename(pattern, &|_| None))),
        }
    }
}

/// The expressions whose value may be that of the whole.
fn ends_of<'e>(whole: &'e mut Expression, program: &Program) -> Vec<&'e mut Expression> {
    let (mut ends, mut pending) = (Vec::new(), vec![whole]);
    while let Some(next) = pending.pop() {
        drop_identities(next, program);
        if !matches!(next.kind, Kind::Let(..) | Kind::Match(_)) {
            ends.push(next);
            continue;
        }
        match &mut next.kind {
            Kind::Match(matching) => {
                let Match { subject, cases, handlers, origin } = &mut **matching;
                match origin {
                    Origin::Try => pending.push(subject),
                    _ => pending.extend(cases.iter_mut().map(|case| &mut case.body)),
                }
                pending.extend(handlers.iter_mut().map(|case| &mut case.body));
            }
            Kind::Let(_, body) => pending.push(body),
            _ => {}
        }
    }
    ends
}

/// `Fun.id` is a primitive, of which no trace is left when OCaml looks for tuples.
fn drop_identities(expression: &mut Expression, program: &Program) {
    while let Kind::Apply(function, arguments) = &mut expression.kind
        && let (Kind::Variable(id), 1) = (&function.kind, arguments.len())
        && program.variables[*id].place.is_in_prelude()
        && &*program.variables[*id].name == "Fun.id"
    {
        *expression = arguments.remove(0);
    }
}
