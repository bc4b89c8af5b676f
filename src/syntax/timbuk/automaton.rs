//! The `Automaton` section.
//!
//! States and symbols may share names, above all in libvata's files, where both can be numbers.
//! So `0 -> 1` is a transition that reads the constant `0`, or an ε-transition from the state `0`.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::File;
use super::states::{Numbered, StateList};
use crate::automaton::{Automaton, StateId};
use crate::syntax::draft::Name;
use crate::syntax::term::{Role, Written, written};
use crate::syntax::{
    Edition, Meaning, Named, Span, SyntaxError, Token, Undeclared, closest, quoted,
};

/// The parts of an automaton as they are written.
#[derive(Default)]
struct Parts<'t> {
    declared: StateList<'t>,
    finals: Option<StateList<'t>>,
    descriptions: Vec<(Name<'t>, Name<'t>)>,
    transitions: Vec<(Vec<Written<'t>>, Name<'t>)>,
}

impl Parts<'_> {
    /// Every name that is written out and may be a state.
    fn names(&self) -> impl Iterator<Item = &str> {
        let in_transitions = self.transitions.iter().flat_map(|(left, (target, _))| {
            left.iter().map(|written| &*written.name).chain([&**target])
        });
        let lists = [&self.declared].into_iter().chain(&self.finals).flat_map(StateList::names);
        lists.chain(in_transitions).chain(self.descriptions.iter().map(|((name, _), _)| &**name))
    }
}

fn is_number(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}

#[derive(Default)]
struct States {
    automaton: Automaton,
    by_name: IndexMap<String, StateId, FxBuildHasher>,
    /// Whether the file lists the states. If it lists none, they follow from use.
    are_declared: bool,
    /// Whether the target of every transition is a number, as in libvata's files.
    are_numbers: bool,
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
        let parts = self.parts()?;
        let Some(finals) = &parts.finals else {
            return Err(SyntaxError::new(span, "this automaton has no `Final States`")
                .with_help("list them after `States`, and check the spelling of the keywords"));
        };
        let mut states = self.states(&parts, finals)?;
        let mut targets = Vec::new();
        for (_, (name, span)) in &parts.transitions {
            self.tokens.meter.tick(span)?;
            targets.push(states.get(name, span)?);
        }
        if self.edition != Edition::First {
            self.declare_constants(&parts, &states)?;
        }
        for ((left, _), target) in parts.transitions.iter().zip(targets) {
            self.transition(left, target, &mut states)?;
        }
        for ((name, span), (description, _)) in &parts.descriptions {
            let state = states.get(name, span)?;
            states.automaton.set_description(state, description);
        }
        self.specification.automata.push(Named::new(name, states.automaton));
        Ok(())
    }

    fn parts(&mut self) -> Result<Parts<'t>, SyntaxError> {
        let mut parts = Parts::default();
        while let Some(part @ ("States" | "Description" | "Final" | "Prior" | "Transitions")) =
            self.keyword()
        {
            self.tokens.take()?;
            match part {
                "States" => self.state_list(&mut parts.declared)?,
                "Final" => {
                    self.tokens.expect(&Token::Word("States"), "the keyword is `Final States`")?;
                    self.state_list(parts.finals.get_or_insert_default())?;
                }
                "Description" => self.each_item(|file| {
                    let state = file.tokens.name("a state")?;
                    file.tokens.expect(
                        &Token::Mark(':'),
                        "a description has the form `state : \"text\"`",
                    )?;
                    parts.descriptions.push((state, file.tokens.name("a description in quotes")?));
                    Ok(())
                })?,
                _ => self.each_item(|file| {
                    let mut left = written(&mut file.tokens)?;
                    left.iter_mut().for_each(|written| written.role = Role::Name);
                    file.tokens.meter.hold(1, &left[0].span)?;
                    file.tokens
                        .expect(&Token::Arrow, "a transition has the form `f(q1,q2) -> q`")?;
                    parts.transitions.push((left, file.tokens.name("a state")?));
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
        Ok(parts)
    }

    /// An automaton with the declared and the final states.
    fn states(&mut self, parts: &Parts<'t>, finals: &StateList<'t>) -> Result<States, SyntaxError> {
        let mut named = Numbered::default();
        if parts.declared.has_long_range() || finals.has_long_range() {
            for name in parts.names() {
                self.tokens.meter.tick(&self.tokens.span)?;
                named.insert(name);
            }
        }
        let finals = self.expand(finals, &named)?;
        // A short range of final states names them too.
        if parts.declared.has_long_range() {
            finals.iter().for_each(|(name, _)| named.insert(name));
        }
        let mut states = States {
            are_declared: !parts.declared.is_empty(),
            are_numbers: self.edition != Edition::First
                && parts.transitions.iter().all(|(_, (target, _))| is_number(target)),
            ..States::default()
        };
        for (name, span) in self.expand(&parts.declared, &named)? {
            self.tokens.meter.tick(&span)?;
            states.declare(&name);
        }
        for (name, span) in &finals {
            self.tokens.meter.tick(span)?;
            let state = states.get(name, span)?;
            states.automaton.set_final(state);
        }
        Ok(states)
    }

    /// Declares the names that stand alone on the left of a transition and are constants there.
    ///
    /// Such a name that is a state too is the source of an ε-transition. But libvata has none of
    /// those, so all are constants if the automaton shows that it shares names: its states are
    /// numbers, or it has `a -> a`, or it would have no constant at all.
    fn declare_constants(&mut self, parts: &Parts, states: &States) -> Result<(), SyntaxError> {
        let follows_use = matches!(self.reader.undeclared, Undeclared::Symbol);
        let (mut doubtful, mut has_constant) = (Vec::new(), false);
        for (left, (target, _)) in &parts.transitions {
            self.tokens.meter.tick(&left[0].span)?;
            let is_state = |written: &Written| states.by_name.contains_key(&*written.name);
            has_constant |= left.iter().any(|written| self.is_constant(&written.name));
            let [lone] = &left[..] else { continue };
            if self.without_arity.contains(&*lone.name) {
                has_constant = true;
                self.declare_symbol(&lone.name, 0, lone.span.clone())?;
            } else if !self.is_constant(&lone.name)
                && (follows_use || self.reader.scope.symbol(&lone.name).is_some())
            {
                if is_state(lone) {
                    doubtful.push((lone, target));
                } else if self.specification.systems.is_empty()
                    || self.reader.scope.get(&lone.name).is_none()
                {
                    has_constant = true;
                    self.declare_symbol(&lone.name, 0, lone.span.clone())?;
                }
            }
        }
        let Some(&(first, _)) = doubtful.first() else { return Ok(()) };
        let name = quoted(&first.name);
        let message = if states.are_numbers
            || !has_constant
            || doubtful.iter().any(|(lone, target)| lone.name == **target)
        {
            for (lone, _) in doubtful {
                self.declare_symbol(&lone.name, 0, lone.span.clone())?;
            }
            format!("`{name}` is a state too, but alone before `->` it is read as a constant")
        } else {
            format!("`{name}` is read as a state here. If it is a constant, write `Ops {name}:0`")
        };
        self.specification.notes.push(SyntaxError::new(first.span.clone(), message));
        Ok(())
    }

    fn is_constant(&self, name: &str) -> bool {
        let meaning = self.reader.scope.fitting(self.reader.signature, name, 0);
        matches!(meaning, Some(Meaning::Symbol(symbol)) if self.reader.signature.arity(symbol) == 0)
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
            let Written { name, span, arity, .. } = written;
            let is_root = index + 1 == left.len();
            self.tokens.meter.tick(span)?;
            let is_state = states.by_name.contains_key(&**name)
                || !is_root && !states.are_declared && states.are_numbers && is_number(name);
            // A name that is both is a constant at the root, and a state below it.
            let reads_a_state = *arity == 0
                && match is_root {
                    true => is_state && !self.is_constant(name),
                    false => is_state || !self.is_constant(name),
                };
            if reads_a_state {
                stack.push(states.get(name, span)?);
                if is_root {
                    states.automaton.add_epsilon(stack[0], target);
                }
                continue;
            }
            // Beside rules, a wrong number of arguments is a slip. libvata has no rules.
            let is_known =
                self.without_arity.contains(&**name) || self.reader.scope.symbol(name).is_some();
            if is_known && self.specification.systems.is_empty() {
                self.declare_symbol(name, *arity, span.clone())?;
            }
            let Meaning::Symbol(symbol) = self.reader.meaning(written)? else {
                let message = format!("`{name}` is a variable, and cannot stand in a transition");
                return Err(
                    SyntaxError::new(span.clone(), message).with_help("use a symbol or a state")
                );
            };
            let state = if is_root { target } else { states.automaton.add_state() };
            states.automaton.add_transition(symbol, &stack.split_off(stack.len() - arity), state);
            stack.push(state);
        }
        Ok(())
    }
}
