//! Terms for people: `s^3(o)` for `s(s(s(o)))`, and `[a;b]` for `cons(a,cons(b,nil))`.
//!
//! Sugar never hides a redex. In an excerpt, a power or a list stops short of the focus: with the
//! focus on the tail of `[a;b]`, the term is written `cons(a,[b])`.

use std::borrow::Cow;

use super::plain::{Excerpt, Printer};
use crate::syntax::sign;
use crate::syntax::token::ListSymbols;
use crate::term::{Approximation, Condition, Cursor, Equation, Rule, SymbolId, TermId, Terms};

/// The least count that is written as a power. `s(s(X))` is as quick to read as `s^2(X)`.
const LEAST_POWER: usize = 3;

/// How terms are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Notation {
    #[default]
    Plain,
    /// With powers, and with lists if there are symbols for them.
    Sugar(Option<ListSymbols>),
}

impl Printer<'_> {
    pub(crate) fn rule(&self, rule: Rule, most: usize) -> String {
        self.in_notation(Notation::Plain).rule(rule, most)
    }
}

impl Notation {
    /// Whether so many of one unary symbol are written as a power.
    pub(in crate::syntax) fn is_power(self, count: usize) -> bool {
        self != Self::Plain && count >= LEAST_POWER
    }

    fn list(self) -> Option<ListSymbols> {
        match self {
            Self::Plain => None,
            Self::Sugar(list) => list,
        }
    }
}

/// A printer with a notation.
#[derive(Clone, Copy)]
pub(crate) struct Sugared<'a> {
    pub plain: Printer<'a>,
    pub notation: Notation,
}

/// `s = t`, or `[s] => [u = v …]`, with this way to write a term.
pub(in crate::syntax) fn write_equation(
    equation: Approximation,
    terms: &Terms,
    term: impl Fn(TermId) -> String,
) -> String {
    let plain = |it: Equation| format!("{} = {}", term(it.left), term(it.right));
    match equation {
        Approximation::Equation(it) | Approximation::Merge(it) => plain(it),
        Approximation::Contextual(it) => {
            format!(
                "[{}] => [{}]",
                term(it.context),
                Vec::from_iter(it.equations(terms).map(plain)).join("  ")
            )
        }
    }
}

/// What is left to write.
enum Task {
    Term(TermId),
    /// The tail of a `cons` that is no list, and so is none itself.
    OpenTail(TermId),
    /// The elements of a list that follow one already written, and its bracket.
    Elements(TermId),
    Mark(char),
}

/// The ancestors of a focus from the root down, each with the argument that leads on.
type Path<'p> = &'p [(TermId, usize)];

impl<'a> Printer<'a> {
    pub(crate) fn in_notation(self, notation: Notation) -> Sugared<'a> {
        Sugared { plain: self, notation }
    }
}

impl<'a> Sugared<'a> {
    pub(crate) fn symbol(&self, symbol: SymbolId) -> Cow<'a, str> {
        self.plain.symbol(symbol)
    }

    /// The term, cut with `...` after about `most` bytes.
    pub(crate) fn term(&self, term: TermId, most: usize) -> String {
        match self.notation {
            Notation::Plain => self.plain.term(term, most),
            Notation::Sugar(_) => self.write(Task::Term(term), most),
        }
    }

    pub(crate) fn rule(&self, rule: Rule, most: usize) -> String {
        let [left, right] = [rule.left(), rule.right()].map(|side| self.term(side, most));
        match rule.conditions(self.plain.terms) {
            [] => format!("{left} -> {right}"),
            conditions => format!("{left} -> {right} if {}", self.conditions(conditions, most)),
        }
    }

    pub(crate) fn condition(&self, condition: Condition, most: usize) -> String {
        let [left, right] = condition.sides().map(|side| self.term(side, most));
        format!("{left} {} {right}", sign(condition.relation))
    }

    /// The conditions with commas between them, cut with `...` where they fill several times `most`.
    pub(crate) fn conditions(&self, conditions: &[Condition], most: usize) -> String {
        let mut text = String::new();
        for &condition in conditions {
            text.push_str(if text.is_empty() { "" } else { ", " });
            if text.len() > most.saturating_mul(4) {
                return text + "...";
            }
            text.push_str(&self.condition(condition, most));
        }
        text
    }

    pub(crate) fn equation(&self, equation: impl Into<Approximation>, most: usize) -> String {
        let (equation, term) = (equation.into(), |term| self.term(term, most));
        match equation {
            Approximation::Merge(it) => {
                format!("the states of {} and {}", term(it.left), term(it.right))
            }
            _ => write_equation(equation, self.plain.terms, term),
        }
    }

    fn write(&self, first: Task, most: usize) -> String {
        let (mut text, mut tasks) = (String::new(), vec![first]);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Mark(mark) => text.push(mark),
                Task::Elements(rest) => match self.as_cons(rest) {
                    Some((element, rest)) => {
                        text.push(';');
                        tasks.extend([Task::Elements(rest), Task::Term(element)]);
                    }
                    None => text.push(']'),
                },
                _ if !text.is_empty() && text.len() >= most => return text + "...",
                Task::Term(term) if self.is_list(term) => match self.as_cons(term) {
                    Some((element, rest)) => {
                        text.push('[');
                        tasks.extend([Task::Elements(rest), Task::Term(element)]);
                    }
                    None => text.push_str("[]"),
                },
                Task::Term(term) | Task::OpenTail(term) => self.begin(term, &mut text, &mut tasks),
            }
        }
        text
    }

    /// Writes the root of a term that is no list, and leaves its arguments as tasks.
    fn begin(&self, term: TermId, text: &mut String, tasks: &mut Vec<Task>) {
        let terms = self.plain.terms;
        let (mut count, mut inner) = (0, term);
        while let [arg] = *terms.args(inner)
            && terms.head(inner) == terms.head(term)
        {
            (count, inner) = (count + 1, arg);
        }
        text.push_str(&self.plain.head(term));
        if self.notation.is_power(count) {
            text.push_str(&format!("^{count}("));
            tasks.extend([Task::Mark(')'), Task::Term(inner)]);
        } else if let Some((element, tail)) = self.as_cons(term) {
            text.push('(');
            tasks.extend([Task::Mark(')'), Task::OpenTail(tail)]);
            tasks.extend([Task::Mark(','), Task::Term(element)]);
        } else if let [first, ref others @ ..] = *terms.args(term) {
            text.push('(');
            tasks.push(Task::Mark(')'));
            tasks.extend(others.iter().rev().flat_map(|&arg| [Task::Term(arg), Task::Mark(',')]));
            tasks.push(Task::Term(first));
        }
    }

    fn as_cons(&self, term: TermId) -> Option<(TermId, TermId)> {
        let [element, tail] = *self.plain.terms.args(term) else { return None };
        (self.plain.terms.symbol(term)? == self.notation.list()?.cons).then_some((element, tail))
    }

    /// Whether the tails of a term end in `nil`.
    fn is_list(&self, mut term: TermId) -> bool {
        while let Some((_, tail)) = self.as_cons(term) {
            term = tail;
        }
        self.notation.list().is_some_and(|list| self.plain.terms.symbol(term) == Some(list.nil))
    }

    /// The focus of a cursor, with about `most` bytes of the term on each side.
    pub(crate) fn excerpt(&self, cursor: &Cursor, most: usize) -> Excerpt {
        let (mut before, mut after) = (String::new(), String::new());
        let mut path = cursor.ancestors();
        while !path.is_empty() {
            if before.len() + after.len() > 2 * most {
                (before, after) = (format!("...{before}"), after + "...");
                break;
            }
            let (levels, left, right) = self
                .power_around(path)
                .or_else(|| self.list_around(path, most))
                .unwrap_or_else(|| self.symbol_around(path[path.len() - 1], most));
            (before, after) = (left + &before, after + &right);
            path = &path[..path.len() - levels];
        }
        Excerpt { before, focus: self.term(cursor.focus(), 2 * most), after }
    }

    /// How many ancestors at the end of a path make a power, and its text on each side.
    fn power_around(&self, path: Path) -> Option<(usize, String, String)> {
        let (terms, &(parent, _)) = (self.plain.terms, path.last()?);
        if self.notation == Notation::Plain || terms.args(parent).len() != 1 {
            return None;
        }
        let is_same = |&&(other, _): &&(TermId, usize)| terms.head(other) == terms.head(parent);
        let count = path.iter().rev().take_while(is_same).count();
        let left = format!("{}^{count}(", self.plain.head(parent));
        self.notation.is_power(count).then(|| (count, left, ")".into()))
    }

    /// The same for a list, if the path ends at one of its elements.
    fn list_around(&self, path: Path, most: usize) -> Option<(usize, String, String)> {
        let (&(parent, position), above) = path.split_last()?;
        let (_, rest) =
            self.as_cons(parent).filter(|&(_, rest)| position == 0 && self.is_list(rest))?;
        let earlier = Vec::from_iter(above.iter().rev().map_while(|&(cell, position)| {
            self.as_cons(cell).filter(|_| position == 1).map(|(element, _)| element)
        }));
        let mut left = String::new();
        for &element in &earlier {
            if left.len() > most {
                left.insert_str(0, "...;");
                break;
            }
            left.insert_str(0, &(self.term(element, most) + ";"));
        }
        Some((earlier.len() + 1, format!("[{left}"), self.write(Task::Elements(rest), most)))
    }

    fn symbol_around(
        &self,
        (parent, position): (TermId, usize),
        most: usize,
    ) -> (usize, String, String) {
        let args = self.plain.terms.args(parent);
        let left: String = args[..position].iter().map(|&arg| self.term(arg, most) + ",").collect();
        let right: String =
            args[position + 1..].iter().map(|&arg| format!(",{}", self.term(arg, most))).collect();
        (1, format!("{}({left}", self.plain.head(parent)), right + ")")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::read_term;
    use crate::term::{Signature, Terms};

    #[derive(Default)]
    struct Arena {
        signature: Signature,
        terms: Terms,
    }

    impl Arena {
        fn read(&mut self, text: &str) -> TermId {
            read_term(text, &["X"], &mut self.signature, &mut self.terms).unwrap()
        }

        fn printer(&mut self) -> Sugared<'_> {
            let (cons, nil) = (self.signature.symbol("cons", 2), self.signature.symbol("nil", 0));
            Printer { signature: &self.signature, terms: &self.terms }
                .in_notation(Notation::Sugar(Some(ListSymbols { cons, nil })))
        }

        fn excerpt(&mut self, text: &str, position: &[usize]) -> String {
            let mut cursor = Cursor::new(self.read(text));
            assert!(position.iter().all(|&argument| cursor.descend(argument, &self.terms)));
            let Excerpt { before, focus, after } = self.printer().excerpt(&cursor, 80);
            format!("{before}<{focus}>{after}")
        }
    }

    fn random_term(random: &mut fastrand::Rng, depth: usize) -> String {
        let choice = random.usize(..if depth == 0 { 3 } else { 10 });
        let count = random.usize(1..5);
        let mut part = || random_term(random, depth - 1);
        match choice {
            0..3 => ["nil", "X", "\"[a;\""][choice].into(),
            3 | 4 => {
                let head = ["s(", "\"^\"("][choice - 3];
                head.repeat(count) + &part() + &")".repeat(count)
            }
            5 => format!("f({},{})", part(), part()),
            6 | 7 => format!("cons({},{})", part(), part()),
            _ => (0..count).fold("nil".into(), |tail, _| format!("cons({},{tail})", part())),
        }
    }

    #[test]
    fn powers_and_whole_lists_are_sugared() {
        let arena = &mut Arena::default();
        for (plain, sugared) in [
            ("f(s(s(o)),s(s(s(o))))", "f(s(s(o)),s^3(o))"),
            ("cons(nil,cons(cons(a,nil),nil))", "[[];[a]]"),
            ("cons(cons(a,nil),cons(b,X))", "cons([a],cons(b,X))"),
        ] {
            let term = arena.read(plain);
            assert_eq!(arena.printer().term(term, usize::MAX), sugared);
        }
        let long = arena.read("[s^900000(o);a;a;a]");
        assert_eq!(arena.printer().term(long, 14), "[s^900000(o);a;...");
    }

    #[test]
    fn sugar_stops_short_of_the_focus() {
        let arena = &mut Arena::default();
        assert_eq!(arena.excerpt("s^7(o)", &[0; 4]), "s^4(<s^3(o)>)");
        assert_eq!(arena.excerpt("[a;g(b);c]", &[1, 0, 0]), "[a;g(<b>);c]");
        assert_eq!(arena.excerpt("[a;b;c]", &[1]), "cons(a,<[b;c]>)");
    }

    #[test]
    fn terms_and_excerpts_read_back() {
        for seed in 0..500 {
            let (random, arena) = (&mut fastrand::Rng::with_seed(seed), &mut Arena::default());
            let term = arena.read(&random_term(random, 4));
            let text = arena.printer().term(term, usize::MAX);
            assert_eq!(arena.read(&text), term, "{text}");

            let mut cursor = Cursor::new(term);
            while let arity @ 1.. = arena.terms.args(cursor.focus()).len()
                && random.usize(..8) > 0
            {
                cursor.descend(random.usize(..arity), &arena.terms);
            }
            // An ancestor still holds the old focus, which must not show.
            let (old, hole) = (cursor.focus(), arena.read("hole"));
            let Excerpt { before, focus, after } = arena.printer().excerpt(&cursor, 1 << 20);
            assert_eq!(arena.read(&focus), old, "{text}");
            let expected = cursor.whole_with(hole, &mut arena.terms);
            assert_eq!(arena.read(&format!("{before}hole{after}")), expected, "{text}");
        }
    }

    #[test]
    fn a_power_meets_the_limit_on_depth() {
        let Arena { signature, terms } = &mut Arena::default();
        for text in ["s^1000001(o)", "s^99999999999999999999999(o)", "s^600000(s^600000(o))"] {
            let error = read_term(text, &[], signature, terms).unwrap_err();
            assert!(error.to_string().contains("1000000 deep"), "{error}");
        }
    }
}
