//! Lemmas as OCaml: `app(rev(X2),rev(X1))` is `rev b @ rev a`.

use rustc_hash::FxHashMap;

use super::core::{ConstructorId, DataId};
use super::questions::Started;
use super::sorts::{Sort, SortId};
use super::symbols::{Argument, Meaning, Source, Tag};
use super::values::{Layout, Position, value_name};
use crate::automaton::Automaton;
use crate::kernel::theory::Statement;
use crate::syntax::statement::{Wording, with_definitions};
use crate::term::{Signature, SymbolId, TermId, Terms};
use crate::{Budget, Limit};

/// The effort to write a set in a lemma.
const SET_TICKS: u64 = 1_000_000;

/// The functions of `binary.ml` that are operators.
const OPERATORS: [(&str, &str); 7] = [
    ("add", "+"),
    ("subtract", "-"),
    ("multiply", "*"),
    ("quotient", "/"),
    ("divide", "/"),
    ("remainder", "mod"),
    ("modulo", "mod"),
];

/// How loosely a text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Application,
    Cons,
    Operation,
    Comparison,
}

pub(crate) struct Writer<'a> {
    started: Started<'a>,
    signature: &'a Signature,
    terms: &'a Terms,
    /// The variables of the statement, each with its name and perhaps its sort.
    variables: FxHashMap<TermId, (String, Option<SortId>)>,
    /// Whether the statement has a function that the source has not.
    pub has_helper: bool,
}

impl<'a> Started<'a> {
    pub(crate) fn writer(self, terms: &'a Terms, signature: &'a Signature) -> Writer<'a> {
        Writer { started: self, signature, terms, variables: Default::default(), has_helper: false }
    }

    /// Whether a constructor is `::`.
    pub(crate) fn is_cons(self, symbol: SymbolId) -> bool {
        self.symbols().tag(symbol) == Some(Tag::Declared(ConstructorId::CONS))
    }
}

/// An expression without the `let x = x and y = y in` at its start.
fn without_own_names(text: &str) -> &str {
    let Some((bindings, body)) = text.strip_prefix("let ").and_then(|it| it.split_once(" in "))
    else {
        return text;
    };
    let is_idle =
        |it: &str| it.split_once('=').is_some_and(|(name, value)| name.trim() == value.trim());
    if bindings.split(" and ").all(is_idle) { body } else { text }
}

impl Writer<'_> {
    fn within(&mut self, term: TermId, loosest: Level) -> String {
        let (text, level) = self.text(term);
        if level > loosest { format!("({text})") } else { text }
    }

    fn applied(&mut self, function: &str, args: &[TermId]) -> (String, Level) {
        let words = Vec::from_iter(args.iter().map(|&it| self.within(it, Level::Atom)));
        (format!("{function} {}", words.join(" ")).trim().into(), Level::Application)
    }

    fn infix(&mut self, sign: &str, [one, other]: [TermId; 2]) -> (String, Level) {
        let (level, right) = match sign {
            "@" => (Level::Operation, Level::Cons),
            "=" => (Level::Comparison, Level::Operation),
            _ => (Level::Operation, Level::Application),
        };
        let left = self.within(one, if sign == "=" { right } else { Level::Application });
        (format!("{left} {sign} {}", self.within(other, right)), level)
    }

    /// A lemma has few symbols, which bounds the depth here.
    fn text(&mut self, term: TermId) -> (String, Level) {
        let (started, terms) = (self.started, self.terms);
        let (symbols, args) = (started.symbols(), terms.args(term));
        let Some(symbol) = terms.symbol(term) else {
            return (self.variables.get(&term).map_or("_".into(), |it| it.0.clone()), Level::Atom);
        };
        let (name, binary) = (self.signature.name(symbol), &symbols.binary);
        let orders = [(binary.less, "(-1)"), (binary.same, "0"), (binary.greater, "1")];
        let is_data = |&it: &TermId| {
            let own = terms.symbol(it).and_then(|it| symbols.get(it));
            own.is_some_and(|it| matches!(it.meaning, Meaning::Tag(_) | Meaning::Text(..)))
        };
        match (symbols.get(symbol).map_or(&Meaning::Helper, |it| &it.meaning), args) {
            (Meaning::Tag(Tag::Declared(id)), _)
                if let Some(order) = orders.iter().find(|it| it.0 == *id) =>
            {
                (order.1.into(), Level::Atom)
            }
            _ if terms.subterms(term).iter().all(is_data) => {
                let [free, tight] = [Position::Free, Position::Argument]
                    .map(|it| started.values(terms).show(term, None, it));
                self.has_helper |= !symbols.is_of_source(symbol, started.interpreter.program());
                (free.clone(), if free == tight { Level::Atom } else { Level::Application })
            }
            (Meaning::Tag(Tag::Declared(ConstructorId::CONS)), &[item, rest]) => match self
                .text(rest)
            {
                (rest, _) if rest == "[]" => (format!("[{}]", self.term(item)), Level::Atom),
                (rest, level) => {
                    let rest = if level > Level::Cons { format!("({rest})") } else { rest };
                    (format!("{} :: {rest}", self.within(item, Level::Application)), Level::Cons)
                }
            },
            (Meaning::Tag(Tag::Declared(id)), _) => {
                let layout = Layout::of(*id, &started.interpreter.toplevel);
                self.has_helper |= started.interpreter.program().constructors[*id].data
                    == binary.integer
                    || symbols.is_internal(symbols[symbol].sort, started.interpreter.program());
                let loosest = if layout.is_bare { Level::Atom } else { Level::Comparison };
                let parts = layout
                    .labels
                    .iter()
                    .zip(args)
                    .map(|(label, &it)| format!("{label}{}", self.within(it, loosest)));
                let text = format!("{}{}{}", layout.before, String::from_iter(parts), layout.after);
                (text, if layout.is_atom { Level::Atom } else { Level::Application })
            }
            (Meaning::Tag(Tag::Tuple), _) => (
                format!("({})", Vec::from_iter(args.iter().map(|&it| self.term(it))).join(", ")),
                Level::Atom,
            ),
            (Meaning::Tag(Tag::Raised), _) => self.applied("raise", args),
            (Meaning::Tag(Tag::Char), _) => self.applied("Char.chr", args),
            (Meaning::Source(source), _) => self.call(source, args),
            (Meaning::Helper, &[one, other]) if name.split('\'').next() == Some("equal") => {
                self.infix("=", [one, other])
            }
            (Meaning::Helper, _) if name.split('\'').next() == Some("compare") => {
                self.applied("compare", args)
            }
            (Meaning::Helper, _) if let Some(query) = started.query_of(symbol) => {
                let (mut text, mut names) = (String::new(), args.iter());
                for piece in &query.around_sets {
                    text += piece;
                    text.extend(names.next().map(|&it| self.within(it, Level::Atom)));
                }
                (without_own_names(text.trim()).into(), Level::Comparison)
            }
            _ => {
                self.has_helper = true;
                self.applied(name, args)
            }
        }
    }

    fn call(&mut self, source: &Source, args: &[TermId]) -> (String, Level) {
        let name = source.name.as_deref().unwrap_or("<fun>");
        let own = name.strip_prefix("Binary.").filter(|_| source.place.is_in_prelude());
        let operator = OPERATORS.iter().find(|it| Some(it.0) == own).map(|it| it.1);
        let sign = operator
            .or(Some(name).filter(|it| it.chars().all(|c| "!$%&*+-./:<=>?@^|".contains(c))));
        match (sign, own, &source.arguments[..]) {
            (Some(sign), _, &[Argument::Position(one), Argument::Position(other)]) => {
                return self.infix(sign, [args[one], args[other]]);
            }
            (_, Some("negate"), _) => return self.applied("-", args),
            (_, Some("compare"), _) => return self.applied("compare", args),
            _ => self.has_helper |= own.is_some(),
        }
        let mut unwritten = Vec::from_iter(0..args.len());
        let mut words = vec![value_name(name)];
        words.extend(source.arguments.iter().map(|it| self.argument(it, args, &mut unwritten)));
        // A local function also depends on the variables around it.
        let captured = Vec::from_iter(unwritten.into_iter().map(|at| self.term(args[at])));
        words.extend((!captured.is_empty()).then(|| format!("(* with {} *)", captured.join(", "))));
        (words.join(" "), if words.len() > 1 { Level::Application } else { Level::Atom })
    }

    fn argument(
        &mut self,
        argument: &Argument,
        args: &[TermId],
        unwritten: &mut Vec<usize>,
    ) -> String {
        match argument {
            Argument::Position(at) => {
                unwritten.retain(|it| it != at);
                self.within(args[*at], Level::Atom)
            }
            Argument::Function(name) => name.as_deref().map_or("<fun>".into(), value_name),
            Argument::Tuple(parts) => {
                let parts =
                    Vec::from_iter(parts.iter().map(|it| self.argument(it, args, unwritten)));
                format!("({})", parts.join(", "))
            }
        }
    }
}

impl Wording for Writer<'_> {
    fn term(&mut self, term: TermId) -> String {
        self.text(term).0
    }

    fn set(&mut self, set: Automaton, member: TermId) -> String {
        let own =
            self.terms.symbol(member).and_then(|it| Some(self.started.symbols().get(it)?.sort));
        let sort = own.or_else(|| self.variables.get(&member)?.1);
        let (terms, budget) =
            (&mut Terms::default(), &mut Budget::default().ending_at(SET_TICKS, Limit::Time));
        // The terms that spell strings are in another arena.
        let has_text = set.transitions().iter().any(|it| {
            self.started
                .symbols()
                .get(it.symbol)
                .is_some_and(|it| matches!(it.meaning, Meaning::Text(..)))
        });
        let described = sort.filter(|_| !has_text).and_then(|sort| {
            self.started.with_describer(terms, budget, |it| it.outcomes(&set, (sort, None))).ok()
        });
        described.filter(|it| !it.is_widened).map_or("a regular set".into(), |it| {
            with_definitions(
                if it.values.contains(" | ") { format!("({})", it.values) } else { it.values },
                &it.definitions,
            )
        })
    }

    /// Names the variables: `x`, `y` and `z` are integers, and `a`, `b` and `c` have parts.
    fn begin(&mut self, statement: &Statement) {
        let (symbols, terms) = (self.started.symbols(), self.terms);
        let parts = Vec::from_iter(statement.parts().flat_map(|it| terms.subterms(it)));
        let mut sorts = FxHashMap::default();
        for &part in &parts {
            let own = terms.symbol(part).and_then(|it| symbols.get(it));
            sorts.extend(
                terms
                    .args(part)
                    .iter()
                    .copied()
                    .zip(own.into_iter().flat_map(|it| it.args.iter().copied())),
            );
        }
        let is_free = |name: &String| !self.started.interpreter.toplevel.has_value(name);
        let mut names = ["xyzuvwijknm", "abcdefghlst"].map(|letters| {
            let numbered = (1..).map(move |number| format!("{}{number}", &letters[..1]));
            letters.chars().map(String::from).chain(numbered).filter(is_free)
        });
        (self.variables, self.has_helper) = Default::default();
        for &part in &parts {
            let query = terms.symbol(part).and_then(|it| self.started.query_of(it));
            for (piece, &arg) in query.iter().flat_map(|it| &it.around_sets).zip(terms.args(part)) {
                if let [.., "let" | "and", name, "="] = Vec::from_iter(piece.split_whitespace())[..]
                    && terms.symbol(arg).is_none()
                {
                    self.variables.insert(arg, (name.into(), sorts.get(&arg).copied()));
                }
            }
        }
        let taken = Vec::from_iter(self.variables.values().map(|it| it.0.clone()));
        for part in parts.into_iter().filter(|&it| terms.symbol(it).is_none()) {
            let sort = sorts.get(&part).copied();
            let has_parts = sort.is_some_and(|it| {
                !symbols.is_scalar(it)
                    && !matches!(symbols.sorts.get(it), Sort::Data(DataId::BOOL, _))
            });
            let name = || {
                (
                    names[usize::from(has_parts)]
                        .find(|it| !taken.contains(it))
                        .unwrap_or_default(),
                    sort,
                )
            };
            self.variables.entry(part).or_insert_with(name);
        }
    }

    fn operand(&mut self, term: TermId) -> String {
        self.within(term, Level::Application)
    }

    fn equation(&mut self, one: TermId, other: TermId, holds: bool) -> String {
        let truth = self.terms.symbol(other).and_then(|it| self.started.symbols().tag(it));
        match truth.filter(|_| holds) {
            Some(Tag::Declared(ConstructorId::TRUE)) => self.term(one),
            Some(Tag::Declared(ConstructorId::FALSE)) => self.applied("not", &[one]).0,
            _ => {
                let [one, other] = [one, other].map(|it| self.within(it, Level::Operation));
                format!("{one} {} {other}", if holds { "=" } else { "<>" })
            }
        }
    }

    fn conjunction(&self) -> &'static str {
        " && "
    }
}
