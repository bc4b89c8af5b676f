//! Reads the sets in a query, which OCaml's grammar does not know.
//!
//! Each outermost set is cut out, and a `_` with blanks takes its place: tree-sitter reads
//! `f [(A|B)*] 1` as `f  _       1`. When the reader comes to that `_`, it takes the set apart by its
//! tokens, and reads the parts in the same way. Only then is it known whether `(A|B)` was a set
//! or the pattern of a case.

use super::literal::{Number, number, unescape};
use super::node::Node;
use super::reader::{Read, Reader, Tokens};
use super::tokens::{Class, is_word};
use super::tree::*;
use crate::ocaml::core::Constant;

/// After one of these, a `|` belongs to OCaml.
const TAKE_BARS: [&str; 5] = ["match", "function", "try", "type", "struct"];

impl<'a> Reader<'a> {
    /// The text of a token, or nothing past the end.
    pub(super) fn token(&self, position: usize) -> &'a str {
        self.tokens.get(position).map_or("", |token| &self.text[token.span.clone()])
    }

    fn location(&self, run: &Tokens) -> Location {
        self.locate(self.tokens[run.start].span.start..self.tokens[run.end - 1].span.end)
    }

    /// The position after a token, or after the brackets that it opens.
    fn after(&self, position: usize) -> usize {
        match self.tokens[position].class {
            Class::Open(close) => close + 1,
            _ => position + 1,
        }
    }

    /// The positions in a run that are inside none of its brackets.
    fn outermost(&self, run: &Tokens) -> Vec<usize> {
        let next = |&position: &usize| Some(self.after(position)).filter(|&next| next < run.end);
        std::iter::successors(run.clone().next(), next).collect()
    }

    /// Cuts a run at a mark, up to the first keyword that would claim the mark.
    fn split(&self, run: &Tokens, mark: &str) -> Vec<Tokens> {
        let (mut pieces, mut start) = (Vec::new(), run.start);
        for position in self.outermost(run) {
            if TAKE_BARS.contains(&self.token(position)) {
                break;
            } else if self.token(position) == mark {
                pieces.push(start..position);
                start = position + 1;
            }
        }
        pieces.push(start..run.end);
        pieces
    }

    fn touches_next(&self, position: usize) -> bool {
        self.tokens
            .get(position + 1)
            .is_some_and(|next| next.span.start == self.tokens[position].span.end)
    }

    /// What is inside, if the run is one pair of these brackets.
    fn inside(&self, run: &Tokens, bracket: &str) -> Option<Tokens> {
        (!run.is_empty() && self.token(run.start) == bracket && self.after(run.start) == run.end)
            .then(|| run.start + 1..run.end - 1)
    }

    fn is_quantifier(&self, position: usize) -> bool {
        matches!(self.token(position), "*" | "+" | "?")
            && matches!(self.token(position + 1), ";" | "|" | ")" | "]")
            && !matches!(self.token(position - 1), "(" | "[")
    }

    /// Whether the elements of a list have a quantifier, maybe in round brackets.
    fn is_regular(&self, run: &Tokens) -> bool {
        self.outermost(run).into_iter().any(|position| {
            let group = self.inside(&(position..self.after(position)), "(");
            self.is_quantifier(position) || group.is_some_and(|group| self.is_regular(&group))
        })
    }

    fn has_bars(&self, run: &Tokens) -> bool {
        self.token(run.start) != "|" && self.split(run, "|").len() > 1
    }

    /// The two ends of `1..9` or `'a'..'z'`. An end may be missing.
    fn range(&self, run: &Tokens) -> Option<[Option<Constant>; 2]> {
        let text: String =
            (run.len() <= 9).then(|| run.clone().map(|at| self.token(at)).collect())?;
        let (low, high) = text.split_once("..")?;
        let end = |text: &str| match text.strip_prefix('-').unwrap_or(text) {
            "" => text.is_empty().then_some(None),
            digits if digits.starts_with(|c: char| c.is_ascii_digit()) => {
                match number(digits, digits != text) {
                    Number::Int(value) => Some(Some(Constant::Int(value))),
                    _ => None,
                }
            }
            name if extreme(name).is_some() => {
                let value = extreme(name).filter(|&value| name == text || value > 0)?;
                Some(Some(Constant::Int(if name == text { value } else { -value })))
            }
            _ => match unescape(text.strip_prefix('\'')?.strip_suffix('\'')?)?[..] {
                [byte] => Some(Some(Constant::Char(byte))),
                _ => None,
            },
        };
        Some([end(low)?, end(high)?])
    }

    /// The names that stand for the ends of a range.
    fn extremes(&self, run: &Tokens) -> Vec<Path> {
        let path = |position: usize| {
            let module = (self.token(position - 1) == ".").then(|| self.token(position - 2).into());
            let (modules, name) = (Vec::from_iter(module), self.token(position).into());
            Path { modules, name, at: self.location(&(position..position + 1)) }
        };
        run.clone().filter(|&position| extreme(self.token(position)).is_some()).map(path).collect()
    }

    /// The end of the set that starts at a token, if one does.
    fn set_end(&self, start: usize) -> Option<usize> {
        let group = start..self.after(start);
        let inside = start + 1..group.end - 1;
        let is_capital = |at| self.token(at).starts_with(|c: char| c.is_ascii_uppercase());
        match self.token(start) {
            "(" => (self.has_bars(&inside) || self.range(&inside).is_some()).then_some(group.end),
            "[" => (self.has_bars(&inside) || self.is_regular(&inside)).then_some(group.end),
            // `xs@ys` and `xs @ ys` append.
            "@" => {
                let before = self.text[..self.tokens[start].span.start].bytes().next_back();
                let follows_operand =
                    before.is_some_and(|byte| is_word(byte) || b")]}".contains(&byte));
                let is_name =
                    self.touches_next(start) && self.tokens[start + 1].class == Class::Word;
                (is_name && !follows_operand).then_some(start + 2)
            }
            _ if is_capital(start) && (start == 0 || self.token(start - 1) != ".") => {
                let mut last = start;
                while self.token(last + 1) == "." && is_capital(last + 2) {
                    last += 2;
                }
                let repeats =
                    matches!(self.token(last + 1), "*" | "+") && self.token(last + 2) == "(";
                (repeats && self.touches_next(last)).then(|| self.after(last + 2))
            }
            _ => None,
        }
    }

    /// Parses a run with its sets cut out, but for one that starts at `kept`.
    fn parse_run<T>(
        &mut self,
        run: &Tokens,
        kept: Option<usize>,
        [before, after]: [&str; 2],
        read: impl FnOnce(&mut Self, Node) -> Read<T>,
    ) -> Read<T> {
        if run.is_empty() {
            return Err(self.unexpected(
                self.tokens.get(run.start).map_or(self.text.len(), |token| token.span.start),
            ));
        }
        let whole = self.location(run);
        let (mut piece, mut position) = (self.masked[whole.span()].to_owned(), run.start);
        while position < run.end {
            let Some(end) =
                self.set_end(position).filter(|&end| end <= run.end && kept != Some(position))
            else {
                position += 1;
                continue;
            };
            let set = self.location(&(position..end));
            let blank = format!(" _{}", " ".repeat(set.end - set.start - 2));
            piece.replace_range(set.start - whole.start..set.end - whole.start, &blank);
            self.cuts.insert(set.start + 1, position..end);
            position = end;
        }
        self.parse(whole.start, [before, &piece, after], read)
    }

    pub(super) fn items_with_sets(&mut self, run: &Tokens) -> Read<Vec<Item>> {
        if let [calls, condition] = &self.split(run, "when")[..] {
            let whole = Term::Restricted(self.member(calls)?, self.member(condition)?);
            let whole = Located::new(self.location(run), whole);
            return Ok(vec![Located::new(whole.at, Definition::Expression(whole))]);
        } else if self.has_bars(run) {
            let union = self.union(run, self.location(run))?;
            return Ok(vec![Located::new(union.at, Definition::Expression(union))]);
        }
        self.parse_run(run, None, ["", ""], Self::items)
    }

    pub(super) fn pattern_with_sets(&mut self, run: &Tokens, kept: Option<usize>) -> Read<Pattern> {
        self.parse_run(run, kept, ["function ", " -> ()"], |this, root| {
            let case = root.descendants(&["match_case"]).first().copied().unwrap_or(root);
            let pattern = this.pattern(this.field(case, "pattern")?)?;
            let end = this.at(this.field(case, "pattern")?).end;
            // Only the blanks of a set may follow it.
            match case.parts()[..] {
                [_, body] if body.span().end == root.span().end && body.kind() == "unit" => {
                    Ok(pattern)
                }
                _ => Err(this
                    .unexpected(end)
                    .with_help("a pattern about an outcome has no `when` or `->`")),
            }
        })
    }

    /// A part of a set.
    fn member(&mut self, run: &Tokens) -> Read<Expression> {
        if self.is_outcome {
            return self.pattern_with_sets(run, None)?.to_set();
        }
        self.parse_run(run, None, ["(", ")"], |this, root| {
            let brackets = this.part(this.part(root, 0)?, 0)?;
            let inner = brackets
                .field("expression")
                .filter(|_| brackets.kind() == "parenthesized_expression");
            this.expression(inner.unwrap_or(brackets))
        })
    }

    /// What a `_` in an expression stands for.
    pub(super) fn hole(&mut self, at: Location) -> Read<Expression> {
        match self.cuts.remove(&at.start) {
            Some(run) => self.set(&run),
            None => Ok(Located::new(at, Term::Set(Set::Any))),
        }
    }

    /// What a `_` in a pattern stands for.
    pub(super) fn wildcard(&mut self, at: Location) -> Read<Pattern> {
        let Some(run) = self.cuts.remove(&at.start) else { return Ok(Located::new(at, Form::Any)) };
        let is_ocaml = match (self.inside(&run, "("), self.inside(&run, "[")) {
            (Some(inside), _) => !self.is_outcome || self.range(&inside).is_none(),
            (_, inside) => inside.is_some() && !self.is_outcome,
        };
        if is_ocaml {
            return self.pattern_with_sets(&run, Some(run.start));
        }
        Ok(Located::new(self.location(&run), Form::Set(self.set(&run)?)))
    }

    fn union(&mut self, run: &Tokens, at: Location) -> Read<Expression> {
        let members =
            self.split(run, "|").iter().map(|member| self.member(member)).collect::<Read<_>>()?;
        Ok(Located::new(at, Term::Set(Set::Union(members))))
    }

    fn set(&mut self, run: &Tokens) -> Read<Expression> {
        let (at, inside) = (self.location(run), run.start + 1..run.end - 1);
        let set = match self.token(run.start) {
            "@" => Set::Named(self.token(run.start + 1).into()),
            "[" => Set::List(self.elements(&inside, at)?),
            "(" => match self.range(&inside) {
                Some(ends) => range(ends, self.extremes(&inside), at)?,
                None => return self.union(&inside, at),
            },
            _ => {
                let base = *self.outermost(run).last().expect("a set has tokens");
                let mut names: Vec<Name> =
                    (run.start..base - 1).step_by(2).map(|at| self.token(at).into()).collect();
                let name = names.pop().expect("a repetition starts with a constructor");
                let constructor =
                    Path { modules: names, name, at: self.location(&(run.start..base - 1)) };
                let at_least_once = self.token(base - 1) == "+";
                Set::Repeat { constructor, at_least_once, base: self.member(&(base..run.end))? }
            }
        };
        Ok(Located::new(at, Term::Set(set)))
    }

    /// `|` binds tighter than `;`, and a quantifier tighter than both.
    fn elements(&mut self, run: &Tokens, at: Location) -> Read<Elements> {
        self.nested(at, 1, |this| {
            let (mut steps, choices) = (this.split(run, ";"), this.split(run, "|"));
            let mut all = |runs: &[Tokens]| {
                runs.iter().map(|run| this.elements(run, at)).collect::<Read<_>>()
            };
            if steps.len() > 1 {
                steps.pop_if(|last| last.start == last.end);
                return Ok(Elements::Sequence(all(&steps)?));
            } else if choices.len() > 1 {
                return Ok(Elements::Choice(all(&choices)?));
            } else if run.len() > 1 && this.is_quantifier(run.end - 1) {
                let mark = this.token(run.end - 1);
                let elements = Box::new(this.elements(&(run.start..run.end - 1), at)?);
                return Ok(Elements::Quantified {
                    elements,
                    optional: mark != "+",
                    repeated: mark != "?",
                });
            }
            match this.inside(run, "(") {
                Some(group) if this.is_regular(&group) || this.split(&group, ";").len() > 1 => {
                    this.elements(&group, at)
                }
                _ => Ok(Elements::One(this.member(run)?)),
            }
        })
    }
}

fn characters(low: u8, high: u8, at: Location) -> Set {
    Set::Union(
        (low..=high).map(|byte| Located::new(at, Term::Constant(Constant::Char(byte)))).collect(),
    )
}

/// The value of `min_int` or `max_int`.
fn extreme(path: &str) -> Option<i64> {
    match path.strip_prefix("Int.").or(path.strip_prefix("Stdlib.")).unwrap_or(path) {
        "min_int" => Some(i64::MIN / 2),
        "max_int" => Some(i64::MAX / 2),
        _ => None,
    }
}

fn range(ends: [Option<Constant>; 2], names: Vec<Path>, at: Location) -> Read<Set> {
    use Constant::{Char, Int};
    match ends {
        [Some(Char(a)), Some(Char(b))] => Ok(characters(a.min(b), a.max(b), at)),
        [Some(Int(low)), Some(Int(high))] if low > high => {
            Err(at.error("this range is empty").with_help(format!("write `({high}..{low})`")))
        }
        [Some(Int(low)), Some(Int(high))] => Ok(Set::Range(Some(low), Some(high), names)),
        [Some(Int(low)), None] => Ok(Set::Range(Some(low), None, names)),
        [None, Some(Int(high))] => Ok(Set::Range(None, Some(high), names)),
        [None, None] => Ok(Set::Range(None, None, names)),
        _ => Err(at.error("a range of characters has a character at each end")),
    }
}

impl Pattern {
    /// The values that the pattern fits. Its variables stay, for some may be atoms.
    pub(crate) fn to_set(&self) -> Read<Expression> {
        let all = |parts: &[Pattern]| parts.iter().map(Self::to_set).collect::<Read<_>>();
        let term = match &*self.kind {
            Form::Any => Term::Set(Set::Any),
            Form::Variable(name) => Term::Variable(Path::plain(name, self.at)),
            Form::Alias(inner, _) => return inner.to_set(),
            Form::Set(set) => return Ok(set.clone()),
            Form::Constant(constant) => Term::Constant(constant.clone()),
            Form::Range(low, high) => Term::Set(characters(*low, *high, self.at)),
            Form::Construct(path, argument) => {
                Term::Construct(path.clone(), argument.as_ref().map(Self::to_set).transpose()?)
            }
            Form::Tuple(parts) => Term::Tuple(all(parts)?),
            Form::Record(fields) => {
                let fields = fields.iter().map(|(path, part)| Ok((path.clone(), part.to_set()?)));
                Term::Record(fields.collect::<Read<_>>()?, OtherFields::Any)
            }
            Form::Or(alternatives) => Term::Set(Set::Union(all(alternatives)?)),
            Form::Typed(inner, ty) => Term::Typed(inner.to_set()?, ty.clone()),
            Form::Within(module, inner) => {
                Term::Within(Item::open(module.clone()), inner.to_set()?)
            }
            Form::Lazy(_) => {
                return Err(self
                    .at
                    .error("an outcome cannot be forced")
                    .with_help("use `Lazy.force` in the start expression"));
            }
            Form::Exception(_) => {
                return Err(self.at.error("`exception` must start an alternative"));
            }
            Form::Tag(name, argument) => {
                Term::Tag(name.clone(), argument.as_ref().map(Self::to_set).transpose()?)
            }
            Form::Tags(_) | Form::Array(_) | Form::Opaque(_) => {
                return Err(self
                    .at
                    .error("a question cannot have this pattern")
                    .with_help("write `_`, or list the tags"));
            }
            Form::Outside(feature, _) => Term::Outside(feature),
        };
        Ok(Located::new(self.at, term))
    }
}
