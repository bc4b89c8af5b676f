//! Timbuk 3's two kinds of tree regular expression, each read straight into an automaton.
//!
//! `Regexp` has those of TATA: `(cons(a,c) * c) . c nil` puts `cons(a,c)` for `c` any number of
//! times, and then `nil`. In an `SRegexp` the same lists are `cons(a,*|nil)`: the star stands for the
//! expression in the nearest square brackets, which also holds what follows the bar.

use super::{File, Syntax};
use crate::automaton::{Automaton, StateId};
use crate::syntax::term::{Written, check_depth};
use crate::syntax::{Meaning, Named, SyntaxError, Token};
use crate::term::SymbolId;

/// An expression that has been read: its state, and where its leaves begin.
#[derive(Clone, Copy)]
struct Part {
    state: StateId,
    first_leaf: usize,
}

/// An argument, a bracket or the whole expression, while it is read.
struct Group<'t> {
    end: Option<char>,
    /// The union of its alternatives.
    part: Part,
    /// The state that takes the next alternative. After a star, that is the star's.
    takes: StateId,
    /// What a star stands for here.
    star: StateId,
    /// The symbol that it is an argument of, and the arguments before it.
    call: Option<(Written<'t>, Vec<StateId>, usize)>,
    /// The left operand of a `.`, with its constant.
    product: Option<(Part, SymbolId)>,
}

#[derive(Default)]
struct Builder {
    automaton: Automaton,
    /// The constants so far, each with a state of its own, unless something was put in its place.
    leaves: Vec<Option<(SymbolId, StateId)>>,
}

impl Builder {
    fn part(&mut self) -> Part {
        Part { state: self.automaton.add_state(), first_leaf: self.leaves.len() }
    }

    fn group<'t>(&mut self, end: Option<char>, star: Option<StateId>) -> Group<'t> {
        let part = self.part();
        Group {
            end,
            part,
            takes: part.state,
            star: star.unwrap_or(part.state),
            call: None,
            product: None,
        }
    }

    /// Puts the terms of `state` in the place of a constant, among some leaves.
    fn substitute(&mut self, leaves: std::ops::Range<usize>, constant: SymbolId, state: StateId) {
        for leaf in &mut self.leaves[leaves] {
            if let Some((_, place)) = leaf.take_if(|(symbol, _)| *symbol == constant) {
                self.automaton.add_epsilon(state, place);
            }
        }
    }
}

impl<'t> File<'t, '_> {
    pub(super) fn regexp(&mut self, syntax: Syntax) -> Result<(), SyntaxError> {
        let (name, span) = self.tokens.name("a name for this language")?;
        self.claim_name("language", &name, span)?;
        let mut builder = Builder::default();
        let mut groups = vec![builder.group(None, None)];
        let whole = groups[0].part.state;
        while !groups.is_empty() {
            if let Some(operand) = self.operand(syntax, &mut groups, &mut builder)? {
                self.after_operand(operand, syntax, &mut groups, &mut builder)?;
            }
        }
        self.tokens.names.regexp = false;
        let Builder { mut automaton, leaves } = builder;
        leaves
            .into_iter()
            .flatten()
            .for_each(|(symbol, state)| automaton.add_transition(symbol, &[], state));
        automaton.set_final(whole);
        self.specification.automata.push(Named::new(name, automaton));
        Ok(())
    }

    /// Reads a constant or a star, or else opens a group.
    fn operand(
        &mut self,
        syntax: Syntax,
        groups: &mut Vec<Group<'t>>,
        builder: &mut Builder,
    ) -> Result<Option<Part>, SyntaxError> {
        self.tokens.meter.hold(2, &self.tokens.span)?;
        check_depth(groups.len(), &self.tokens.span)?;
        let (top, is_simple) = (groups.len() - 1, syntax == Syntax::Simple);
        let star = groups[top].star;
        if is_simple && self.accept_operator('*')? {
            builder.automaton.add_epsilon(star, groups[top].takes);
            groups[top].takes = star;
            return Ok(Some(builder.part()));
        }
        if self.tokens.accept_mark('(')? {
            groups.push(builder.group(Some(')'), Some(star)));
        } else if is_simple && self.tokens.accept_mark('[')? {
            groups.push(builder.group(Some(']'), None));
        } else {
            let head = Written::read(&mut self.tokens)?;
            if !self.tokens.accept_mark('(')? || self.tokens.accept_mark(')')? {
                let (symbol, part) = (self.symbol_of(&head)?, builder.part());
                builder.leaves.push(Some((symbol, part.state)));
                return Ok(Some(part));
            }
            let call = Some((head, Vec::new(), builder.leaves.len()));
            groups.push(Group { call, ..builder.group(Some(')'), Some(star)) });
        }
        Ok(None)
    }

    /// Reads the operators after an operand, and closes the groups that end there.
    fn after_operand(
        &mut self,
        mut operand: Part,
        syntax: Syntax,
        groups: &mut Vec<Group<'t>>,
        builder: &mut Builder,
    ) -> Result<(), SyntaxError> {
        while let Some(mut group) = groups.pop() {
            while syntax == Syntax::Tata && self.accept_operator('*')? {
                let (constant, all, leaf) =
                    (self.constant(builder)?, builder.part().state, builder.part().state);
                builder.substitute(operand.first_leaf..builder.leaves.len(), constant, all);
                builder.leaves.push(Some((constant, leaf)));
                [leaf, operand.state]
                    .into_iter()
                    .for_each(|it| builder.automaton.add_epsilon(it, all));
                operand.state = all;
            }
            if let Some((left, constant)) = group.product.take() {
                builder.substitute(left.first_leaf..operand.first_leaf, constant, operand.state);
                operand = left;
            }
            if syntax == Syntax::Tata && self.accept_operator('.')? {
                groups.push(Group { product: Some((operand, self.constant(builder)?)), ..group });
                return Ok(());
            }
            builder.automaton.add_epsilon(operand.state, group.takes);
            if self.tokens.accept_mark('|')? {
                groups.push(group);
                return Ok(());
            }
            operand = group.part;
            if let Some((_, args, _)) = &mut group.call {
                args.push(operand.state);
                if self.tokens.accept_mark(',')? {
                    groups.push(Group {
                        call: group.call,
                        ..builder.group(group.end, Some(group.star))
                    });
                    return Ok(());
                }
            }
            if let Some(end) = group.end {
                self.tokens
                    .expect(&Token::Mark(end), "a bracket of this expression is still open")?;
            }
            if let Some((head, args, first_leaf)) = group.call {
                let symbol = self.symbol_of(&Written { arity: args.len(), ..head })?;
                operand = Part { state: builder.automaton.add_term(symbol, &args), first_leaf };
            }
        }
        Ok(())
    }

    /// Takes a sign, even if the file has declared it, unless it is a symbol with arguments here.
    fn accept_operator(&mut self, sign: char) -> Result<bool, SyntaxError> {
        let is_next = match self.tokens.next {
            Token::Word(word) => {
                word.chars().eq([sign]) && self.tokens.beyond(1) != Token::Mark('(')
            }
            ref other => *other == Token::Mark(sign),
        };
        Ok(is_next && self.tokens.take().map(|_| true)?)
    }

    /// Reads the constant after `*` or `.`, for which all the leaves so far are then gone through.
    fn constant(&mut self, builder: &Builder) -> Result<SymbolId, SyntaxError> {
        (0..=builder.leaves.len() / 256)
            .try_for_each(|_| self.tokens.meter.tick(&self.tokens.span))?;
        let written = Written::read(&mut self.tokens).map_err(|error| {
            error.with_help("`*` and `.` name a constant, as in `(f(c) * c) . c a`")
        })?;
        self.symbol_of(&written)
    }

    fn symbol_of(&mut self, written: &Written) -> Result<SymbolId, SyntaxError> {
        match self.reader.meaning(written)? {
            Meaning::Symbol(symbol) => Ok(symbol),
            Meaning::Variable(_) => Err(SyntaxError::new(
                written.span.clone(),
                format!("`{}` is a variable, and a regular expression has none", written.name),
            )
            .with_help("declare a constant under `Ops`, or put the term under `Patterns`")),
        }
    }
}
