//! The steps of associativity and commutativity that bring the items of a redex together.

use super::clauses::Theory;
use crate::term::{Cursor, Move, Rewriter, RuleId, Step, Strategy, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// A multiset as a term, and the steps that have led to it. It always has an item to spare.
pub(super) struct Arrangement<'a> {
    theory: &'a Theory,
    rewriter: Rewriter<'a>,
    cursor: Cursor,
    pub steps: Vec<Step>,
}

/// A job on the multiset at some depth, which counts steps to the right from the root.
enum Job {
    /// Makes it `u(term, rest)`.
    Gather(TermId, usize),
    /// Turns `u(x,u(y,z))` into `u(u(x,y),z)`.
    Join(usize),
}

impl<'a> Arrangement<'a> {
    pub(super) fn new(theory: &'a Theory, trs: &'a Trs, start: TermId) -> Self {
        let rewriter = Rewriter::new(trs, Strategy::Standard);
        Self { theory, rewriter, cursor: Cursor::new(start), steps: Vec::new() }
    }

    /// Applies a rule to this redex, if its items are there.
    pub(super) fn fire(
        &mut self,
        rule: RuleId,
        redex: TermId,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let is_gathered = self.gather(redex, 0, terms, budget)?;
        if is_gathered {
            self.apply(rule, &[0], terms);
        }
        Ok(is_gathered)
    }

    /// Brings these items to the front, and then the first to the back if that is asked for.
    pub(super) fn show(
        &mut self,
        items: &[TermId],
        is_last: bool,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        for (depth, &item) in items.iter().enumerate() {
            if !self.gather(item, depth, terms, budget)? {
                return Ok(false);
            }
        }
        if is_last {
            self.apply(self.theory.swap, &[], terms);
        }
        Ok(true)
    }

    fn gather(
        &mut self,
        term: TermId,
        depth: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut jobs = vec![Job::Gather(term, depth)];
        while let Some(job) = jobs.pop() {
            match job {
                Job::Join(depth) => self.rotate(false, &vec![1; depth], terms),
                Job::Gather(term, depth) => match self.path_to(term, depth, terms, budget)? {
                    Some(path) => self.pull(path, depth, terms),
                    None if terms.symbol(term) == Some(self.theory.union) => {
                        let (first, second) = (terms.args(term)[0], terms.args(term)[1]);
                        jobs.extend([
                            Job::Join(depth),
                            Job::Gather(second, depth + 1),
                            Job::Gather(first, depth),
                        ]);
                    }
                    None => return Ok(false),
                },
            }
        }
        Ok(true)
    }

    /// The position of the nearest occurrence of `term`, strictly within the multiset at `depth`.
    fn path_to(
        &mut self,
        term: TermId,
        depth: usize,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Vec<u32>>, Limit> {
        let top = vec![1; depth];
        self.cursor.go(&Move { keep: 0, down: top[..].into() }, terms);
        let mut pending = std::collections::VecDeque::from([(self.cursor.focus(), top)]);
        while let Some((part, path)) = pending.pop_front() {
            budget.spend(path.len())?;
            if part == term && path.len() > depth {
                return Ok(Some(path));
            }
            if terms.symbol(part) == Some(self.theory.union) {
                pending.extend(
                    (0..2).map(|side| {
                        (terms.args(part)[side as usize], [&path[..], &[side]].concat())
                    }),
                );
            }
        }
        Ok(None)
    }

    /// Lifts the part at a position, one level at a time, to the left of the multiset at `depth`.
    fn pull(&mut self, mut path: Vec<u32>, depth: usize, terms: &mut Terms) {
        let mut is_nested = false;
        while path.len() > depth {
            if path.pop() == Some(1) {
                self.apply(self.theory.swap, &path, terms);
            }
            if std::mem::replace(&mut is_nested, true) {
                self.rotate(true, &path, terms);
            }
        }
    }

    /// Where the rules associate one way only, two such steps and three swaps go the other way.
    fn rotate(&mut self, to_right: bool, at: &[u32], terms: &mut Terms) {
        let Theory { swap, to_right: right, to_left: left, .. } = *self.theory;
        let rules = match if to_right { (right, left) } else { (left, right) } {
            (Some(direct), _) => vec![direct],
            (None, other) => other.map_or(Vec::new(), |other| vec![swap, other, swap, other, swap]),
        };
        rules.into_iter().for_each(|rule| self.apply(rule, at, terms));
    }

    /// A step that does not apply is recorded all the same, and the derivation is then refused.
    fn apply(&mut self, rule: RuleId, at: &[u32], terms: &mut Terms) {
        let to = Move { keep: 0, down: at.into() };
        self.cursor.go(&to, terms);
        if let Some(contractum) = self.rewriter.contract(rule, self.cursor.focus(), terms) {
            self.cursor.replace(contractum);
        }
        self.steps.push(Step { rule, to, result: None });
    }
}
