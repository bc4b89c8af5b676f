//! Lists of states, and the ranges such as `q[2--5]` in them.
//!
//! A dozen bytes can declare a million states. One that nothing else names accepts nothing, so a
//! long range gives only the states that the automaton names.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::File;
use super::keywords::misspelt;
use crate::syntax::draft::Name;
use crate::syntax::{Edition, SyntaxError, Token, closest};

/// The most states that the ranges of one list stand for.
const MOST_IN_RANGES: usize = 1_000_000;
/// A range of up to this many states gives them all: more than anyone writes to look at later.
const SHORT_RANGE: usize = 1_000;

/// A state, or with numbers the stem of a range.
type Entry<'t> = (Name<'t>, Option<RangeInclusive<usize>>);

/// A list of states as it is written.
#[derive(Default)]
pub(super) struct StateList<'t> {
    entries: Vec<Entry<'t>>,
    count: usize,
}

impl StateList<'_> {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The states that are written out.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().filter(|(_, range)| range.is_none()).map(|((name, _), _)| &**name)
    }

    pub(super) fn has_long_range(&self) -> bool {
        self.entries.iter().filter_map(|(_, range)| range.as_ref()).any(is_long)
    }
}

fn is_long(range: &RangeInclusive<usize>) -> bool {
    range.end() - range.start() >= SHORT_RANGE
}

/// Names as a stem and a number. `q12` is there twice: from `q[…]`, and from `q1[…]`.
#[derive(Default)]
pub(super) struct Numbered<'n>(BTreeSet<(&'n str, usize)>);

impl<'n> Numbered<'n> {
    pub(super) fn insert(&mut self, name: &'n str) {
        for digits in 1..=name.bytes().rev().take_while(u8::is_ascii_digit).take(20).count() {
            let (stem, number) = name.split_at(name.len() - digits);
            if digits == 1 || !number.starts_with('0') {
                self.0.extend(number.parse().ok().map(|number| (stem, number)));
            }
        }
    }
}

impl<'t> File<'t, '_> {
    /// Reads a list of `q`, `q:0` and inclusive ranges `q[2--5]`.
    pub(super) fn state_list(&mut self, list: &mut StateList<'t>) -> Result<(), SyntaxError> {
        // A keyword that is a state stands once in the list, and ends it the next time.
        let mut taken = BTreeSet::new();
        let is_state = |file: &Self, word| {
            file.keywords_in_terms.contains(word)
                && file.reader.scope.get(word).is_none()
                && !file.without_arity.contains(word)
                && !(word == "Final" && file.tokens.beyond(1) == Token::Word("States"))
                && taken.insert(word)
        };
        self.each_name(is_state, |file| file.state_entry(list))
    }

    fn state_entry(&mut self, list: &mut StateList<'t>) -> Result<(), SyntaxError> {
        let (name, span) = self.tokens.name("a state")?;
        // A misspelt keyword reads as a state, until the arrow of the first transition.
        if self.tokens.next == Token::Arrow || self.tokens.next == Token::Mark('(') {
            let slip = list.entries.iter().find_map(|((word, span), _)| {
                Some((word, span, closest(word, ["Transitions", "Description", "Prior"])?))
            });
            return Err(match slip {
                Some((word, span, keyword)) if word == keyword => {
                    super::keywords::clash(word, span.clone(), "a state")
                }
                Some((word, span, keyword)) => misspelt(word, span.clone(), keyword),
                None => SyntaxError::new(span, "this transition stands in a list of states")
                    .with_help("put `Transitions` before it"),
            });
        }
        let range = match self.tokens.accept_mark('[')? {
            true => Some(self.range(MOST_IN_RANGES.saturating_sub(list.count))?),
            false => None,
        };
        list.count += 1 + range.as_ref().map_or(0, |range| range.end() - range.start());
        list.entries.push(((name, span), range));
        if self.tokens.accept_mark(':')? {
            self.tokens.expect(&Token::Word("0"), "a state takes no arguments")?;
        }
        Ok(())
    }

    /// Reads the `2--5]` of a range that may have `most` states.
    fn range(&mut self, most: usize) -> Result<RangeInclusive<usize>, SyntaxError> {
        let from = self.tokens.span.start;
        while let Token::Word(_) = self.tokens.next {
            self.tokens.take()?;
        }
        let inside = from..self.tokens.taken.max(from);
        let bounds = self.tokens.text()[inside.clone()]
            .split_once("--")
            .map(|(low, high)| (low.trim().parse::<usize>(), high.trim().parse::<usize>()));
        match bounds {
            Some((Ok(low), Ok(high))) if high.checked_sub(low).is_some_and(|more| more < most) => {
                self.tokens.expect(&Token::Mark(']'), "close the range").map(|()| low..=high)
            }
            _ => Err(SyntaxError::new(inside, "this is no range of states").with_help(format!(
                "write `q[2--5]`, from low to high, with at most {MOST_IN_RANGES} states in all"
            ))),
        }
    }

    /// The states of a list, in its order. Of a long range, only those among `named`.
    pub(super) fn expand(
        &mut self,
        list: &StateList<'t>,
        named: &Numbered,
    ) -> Result<Vec<Name<'t>>, SyntaxError> {
        let mut states = Vec::new();
        for ((stem, span), range) in &list.entries {
            let numbers = match range {
                None => {
                    states.push((stem.clone(), span.clone()));
                    continue;
                }
                Some(range) if is_long(range) && self.edition != Edition::First => {
                    let within = named.0.range((&**stem, *range.start())..=(&**stem, *range.end()));
                    Vec::from_iter(within.map(|&(_, number)| number))
                }
                Some(range) => Vec::from_iter(range.clone()),
            };
            self.tokens.meter.hold(numbers.len(), span)?;
            states.extend(
                numbers.iter().map(|number| (format!("{stem}{number}").into(), span.clone())),
            );
        }
        Ok(states)
    }
}
