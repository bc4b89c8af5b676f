//! The `Automaton` section.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{File, misspelt};
use crate::automaton::{Automaton, StateId};
use crate::syntax::term::{Written, written};
use crate::syntax::{Meaning, Named, Span, SyntaxError, Token, closest};

/// The most states in one range `q[i--j]`.
const MOST_IN_RANGE: usize = 1_000_000;

type Name<'t> = (Cow<'t, str>, Span);

#[derive(Default)]
struct States {
    automaton: Automaton,
    by_name: IndexMap<String, StateId, FxBuildHasher>,
    /// If none are declared, they follow from use.
    are_declared: bool,
}

impl States {
    fn declare(&mut self, name: &str) -> StateId {
        if let Some(&state) = self.by_name.get(name) {
            return state;
        }
        let state = self.automaton.add_state();
        self.automaton.set_name(state, name);
        self.by_name.insert(name.into(), state);
        state
    }

    fn get(&mut self, name: &str, span: &Span) -> Result<StateId, SyntaxError> {
        if self.are_declared && !self.by_name.contains_key(name) {
            let other = closest(name, self.by_name.keys().map(String::as_str));
            let help = other.map_or("declare it under `States`".into(), |other| {
                format!("did you mean `{other}`?")
            });
            return Err(
                SyntaxError::new(span.clone(), format!("unknown state `{name}`")).with_help(help)
            );
        }
        Ok(self.declare(name))
    }
}

impl<'t> File<'t, '_> {
    pub(super) fn automaton(&mut self) -> Result<(), SyntaxError> {
        let (span, name) = (self.tokens.span.clone(), self.section_name("language")?);
        let (mut declared, mut finals, mut descriptions, mut transitions) =
            (Vec::new(), None, Vec::new(), Vec::new());
        while let Some(part @ ("States" | "Description" | "Final" | "Prior" | "Transitions")) =
            self.keyword()
        {
            self.tokens.take()?;
            match part {
                "States" => self.each_item(|file| file.states(&mut declared))?,
                "Final" => {
                    self.tokens.expect(&Token::Word("States"), "the keyword is `Final States`")?;
                    let finals = finals.get_or_insert_default();
                    self.each_item(|file| file.states(finals))?;
                }
                "Description" => self.each_item(|file| {
                    let state = file.tokens.name("a state")?;
                    file.tokens.expect(
                        &Token::Mark(':'),
                        "a description has the form `state : \"text\"`",
                    )?;
                    descriptions.push((state, file.tokens.name("a description in quotes")?.0));
                    Ok(())
                })?,
                _ => self.each_item(|file| {
                    let left = written(&mut file.tokens)?;
                    file.tokens
                        .expect(&Token::Arrow, "a transition has the form `f(q1,q2) -> q`")?;
                    transitions.push((left, file.tokens.name("a state")?));
                    Ok(())
                })?,
            }
        }
        if self.has_item() {
            return Err(self
                .tokens
                .unexpected("`States`, `Final States` or `Transitions`")
                .with_help("these are the parts of an automaton"));
        }
        let no_finals = || {
            SyntaxError::new(span, "this automaton has no `Final States`")
                .with_help("list them after `States`, and check the spelling of the keywords")
        };
        let finals: Vec<Name> = finals.ok_or_else(no_finals)?;
        let mut states = States { are_declared: !declared.is_empty(), ..States::default() };
        for (name, _) in &declared {
            states.declare(name);
        }
        for (name, span) in &finals {
            let state = states.get(name, span)?;
            states.automaton.set_final(state);
        }
        let targets = transitions
            .iter()
            .map(|(_, (name, span))| states.get(name, span))
            .collect::<Result<Vec<_>, _>>()?;
        for ((left, _), target) in transitions.iter().zip(targets) {
            self.transition(left, target, &mut states)?;
        }
        for ((name, span), description) in &descriptions {
            let state = states.get(name, span)?;
            states.automaton.set_description(state, description);
        }
        self.specification.automata.push(Named::new(name, states.automaton));
        Ok(())
    }

    /// Reads `q`, `q:0` or the inclusive range `q[2--5]`.
    fn states(&mut self, states: &mut Vec<Name<'t>>) -> Result<(), SyntaxError> {
        let (name, span) = self.tokens.name("a state")?;
        // A misspelt keyword reads as a state, until the arrow of the first transition.
        if self.tokens.next == Token::Arrow || self.tokens.next == Token::Mark('(') {
            let slip = states.iter().find_map(|(word, span)| {
                Some((word, span, closest(word, ["Transitions", "Description", "Prior"])?))
            });
            return Err(match slip {
                Some((word, span, keyword)) => misspelt(word, span.clone(), keyword),
                None => SyntaxError::new(span, "this transition stands in a list of states")
                    .with_help("put `Transitions` before it"),
            });
        }
        if self.tokens.accept_mark('[')? {
            let from = self.tokens.span.start;
            while let Token::Word(_) = self.tokens.next {
                self.tokens.take()?;
            }
            let inside = from..self.tokens.taken.max(from);
            let bounds = self.tokens.text()[inside.clone()]
                .split_once("--")
                .map(|(low, high)| (low.trim().parse::<usize>(), high.trim().parse::<usize>()));
            match bounds {
                Some((Ok(low), Ok(high))) if high.checked_sub(low).is_some_and(|more| more < MOST_IN_RANGE.saturating_sub(states.len())) => {
                    states.extend((low..=high).map(|number| (format!("{name}{number}").into(), span.clone())));
                }
                _ => return Err(SyntaxError::new(inside, "this is no range of states").with_help(format!("write `q[2--5]`, from low to high, with at most {MOST_IN_RANGE} states in all"))),
            }
            self.tokens.expect(&Token::Mark(']'), "close the range")?;
        } else {
            states.push((name, span));
        }
        if self.tokens.accept_mark(':')? {
            self.tokens.expect(&Token::Word("0"), "a state takes no arguments")?;
        }
        Ok(())
    }

    /// Adds a transition. A nested left side gets states of its own.
    fn transition(
        &mut self,
        left: &[Written],
        target: StateId,
        states: &mut States,
    ) -> Result<(), SyntaxError> {
        let mut stack = Vec::new();
        for (index, written) in left.iter().enumerate() {
            let is_root = index + 1 == left.len();
            let is_symbol = self
                .reader
                .scope
                .symbol(&written.name)
                .is_some_and(|f| self.reader.signature.arity(f) == 0);
            let is_state = states.by_name.contains_key(&*written.name);
            // A name that is both is a constant at the root, and a state below it.
            if written.arity == 0
                && if is_root { is_state && !is_symbol } else { is_state || !is_symbol }
            {
                stack.push(states.get(&written.name, &written.span)?);
                if is_root {
                    states.automaton.add_epsilon(stack[0], target);
                }
                continue;
            }
            let Meaning::Symbol(symbol) = self.reader.meaning(written)? else {
                let message =
                    format!("`{}` is a variable, and cannot stand in a transition", written.name);
                return Err(SyntaxError::new(written.span.clone(), message)
                    .with_help("use a symbol or a state"));
            };
            let state = if is_root { target } else { states.automaton.add_state() };
            states.automaton.add_transition(
                symbol,
                &stack.split_off(stack.len() - written.arity),
                state,
            );
            stack.push(state);
        }
        Ok(())
    }
}
