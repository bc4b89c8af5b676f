//! The `Equations` section of version 3, and the `Approximation` section of version 2.

use rustc_hash::FxHashSet;

use super::File;
use crate::syntax::equation::has_context_next;
use crate::syntax::term::written;
use crate::syntax::{Edition, Named, SyntaxError, Token};
use crate::term::{Approximation, Equation};

impl File<'_, '_> {
    pub(super) fn equations(&mut self) -> Result<(), SyntaxError> {
        let is_unnamed =
            !self.has_item() || matches!(self.tokens.beyond(1), Token::Mark('(' | '='));
        let name = if is_unnamed {
            format!("E{}", self.specification.approximations.len() + 1)
        } else {
            self.section_name("set of equations")?
        };
        self.tokens.accept(&Token::Word("Rules"))?;
        let mut equations = Vec::new();
        self.each_item(|file| file.equation(&FxHashSet::default(), &mut equations))?;
        self.specification.approximations.push(Named::new(name, equations));
        Ok(())
    }

    pub(super) fn approximation(&mut self) -> Result<(), SyntaxError> {
        let name = self.section_name("set of equations")?;
        let (mut states, mut equations) = (FxHashSet::default(), Vec::new());
        while let Some(part @ ("Import" | "States" | "Rules" | "Equations")) = self.keyword() {
            // `Equations NAME Rules` begins a section of version 3.
            if part == "Equations" && self.tokens.beyond(2) == Token::Word("Rules") {
                break;
            }
            self.tokens.take()?;
            self.each_item(|file| {
                match (part, &file.tokens.next) {
                    ("Import", Token::Word(name)) => {
                        let imported = file.specification.automata.iter().find(|a| a.name == *name);
                        if let Some(Named { value: automaton, .. }) = imported {
                            for name in automaton.states().filter_map(|q| automaton.name(q)) {
                                file.tokens.meter.tick(&file.tokens.span)?;
                                states.insert(name.to_owned());
                            }
                        }
                    }
                    ("States", Token::Word(name)) => drop(states.insert((*name).to_owned())),
                    ("Import" | "States", _) => {}
                    _ => return file.equation(&states, &mut equations),
                }
                file.tokens.take().map(drop)
            })?;
        }
        if !equations.is_empty() {
            self.specification.approximations.push(Named::new(name, equations));
        }
        Ok(())
    }

    /// Reads an equation, or skips with a warning what only steers Timbuk's approximation.
    fn equation(
        &mut self,
        states: &FxHashSet<String>,
        equations: &mut Vec<Approximation>,
    ) -> Result<(), SyntaxError> {
        let start = self.tokens.span.start;
        if self.edition >= Edition::Third && has_context_next(&self.tokens) {
            let mut ahead = self.tokens.clone();
            // One that may name a state, or has a variable that its context lacks, is skipped below.
            if states.is_empty()
                && let Ok(equation) = self.reader.equation(&mut ahead)
            {
                self.tokens = ahead;
                equations.push(equation);
                return Ok(());
            }
        }
        let skipped = if self.tokens.next == Token::Mark('[') {
            self.skip_brackets()?;
            let is_rule = self.tokens.accept(&Token::Arrow)?;
            if !is_rule {
                self.tokens
                    .expect(&Token::Mark('='), "a contextual equation has the form `[…] => […]`")?;
                self.tokens
                    .expect(&Token::Word(">"), "a contextual equation has the form `[…] => […]`")?;
            }
            self.skip_brackets()?;
            if is_rule { "a normalisation rule" } else { "a contextual equation" }
        } else {
            let left = written(&mut self.tokens)?;
            self.tokens.expect(&Token::Mark('='), "an equation has the form `left = right`")?;
            let right = written(&mut self.tokens)?;
            if !left.iter().chain(&right).any(|name| {
                states.contains(&*name.name) && self.reader.scope.get(&name.name).is_none()
            }) {
                equations.push(
                    Equation {
                        left: self.reader.resolve(&left, &mut self.tokens.meter)?,
                        right: self.reader.resolve(&right, &mut self.tokens.meter)?,
                    }
                    .into(),
                );
                return Ok(());
            }
            "an equation on states"
        };
        let warning = SyntaxError::new(start..self.tokens.taken, format!("skipped {skipped}"));
        self.specification.warnings.push(
            warning
                .with_help("it only steers the approximation, so verdicts stay sound without it"),
        );
        Ok(())
    }

    fn skip_brackets(&mut self) -> Result<(), SyntaxError> {
        let opening = self.tokens.span.clone();
        self.tokens.expect(&Token::Mark('['), "both sides stand in square brackets")?;
        let mut depth = 1;
        while depth > 0 {
            match self.tokens.take()? {
                Token::Mark('[') => depth += 1,
                Token::Mark(']') => depth -= 1,
                Token::End => {
                    return Err(SyntaxError::new(opening, "this bracket is never closed")
                        .with_help("end it with `]`"));
                }
                _ => {}
            }
        }
        Ok(())
    }
}
