//! Terms as OCaml values, written as the toplevel writes them: `cons(pos(bit0(1)),nil)` is `[2]`.

use std::fmt::Write;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::core::{ConstructorId, DataId, Type};
use super::symbols::{Argument, Meaning, Symbols, Tag};
use super::typing::Toplevel;
use crate::term::{SymbolId, TermId, Terms};

/// A text is cut at so many bytes.
pub(super) const LONGEST: usize = 4 << 20;
/// A part with fewer symbols is as well written again as named.
const WORTH_A_NAME: usize = 100;

/// What stands for a value that is not modelled.
pub(super) const UNKNOWN: &str = "<unknown>";
pub(super) const ANY_LITERAL: &str = "(Obj.magic 0)";
/// A value for each type of the prelude whose values are not modelled. Any other gets [`ANY_LITERAL`].
const LITERALS: [(&str, &str); 12] = [
    ("float", "0."),
    ("int32", "0l"),
    ("int64", "0L"),
    ("nativeint", "0n"),
    ("in_channel", "stdin"),
    ("out_channel", "stdout"),
    ("Buffer.t", "(Buffer.create 1)"),
    ("Queue.t", "(Queue.create ())"),
    ("Stack.t", "(Stack.create ())"),
    ("Hashtbl.t", "(Hashtbl.create 1)"),
    ("Format.formatter", "Format.std_formatter"),
    ("Lexing.lexbuf", "(Lexing.from_string \"\")"),
];

#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub toplevel: &'a Toplevel,
    pub symbols: &'a Symbols,
    pub terms: &'a Terms,
    /// The computed members of sets are shown as their source text, which this map gives.
    pub written: Option<&'a FxHashMap<TermId, String>>,
    /// A question may name atoms that the start left unnamed. These are the names, in order.
    pub later_atoms: &'a [Arc<str>],
    /// Whether the value is an input, and so must be written as an expression that OCaml takes.
    pub is_input: bool,
    /// Up to this many bytes, a value is written out however much it repeats itself.
    pub plain_bytes: usize,
    /// Where a text is cut, in bytes.
    pub most_bytes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Free,
    /// After a function or a constructor, where `-1` and `Some 1` need brackets.
    Argument,
}

enum Piece {
    Text(String),
    /// With its type as the user sees it, if that is known.
    Value(TermId, Option<Type>, Position),
}

fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}

/// A part of a value, with its type as the user sees it, if that is known.
type Part = (TermId, Option<Type>);

impl<'a> Values<'a> {
    pub(super) fn new(toplevel: &'a Toplevel, symbols: &'a Symbols, terms: &'a Terms) -> Self {
        let (plain_bytes, most_bytes) = (2_000, LONGEST);
        Self {
            toplevel,
            symbols,
            terms,
            written: None,
            later_atoms: &[],
            is_input: false,
            plain_bytes,
            most_bytes,
        }
    }

    /// With a type, what a signature hides is `<abstr>`. A value that sharing makes long is written
    /// with a `let` for each large part that it repeats.
    pub(super) fn show(&self, value: TermId, ty: Option<&Type>, position: Position) -> String {
        let (whole, unnamed) = ((value, ty.cloned()), FxHashMap::default());
        let text = self.write(&whole, position, &unnamed, self.plain_bytes.min(self.most_bytes));
        if text.len() <= self.plain_bytes || self.most_bytes < self.plain_bytes {
            return text;
        }
        let is_swollen = self.terms.is_swollen(value, 0);
        let shared = if is_swollen { self.shared_parts(&whole) } else { Vec::new() };
        let (mut names, mut lets) = (unnamed, String::new());
        for (part, number) in shared.into_iter().zip(1..) {
            let room = self.most_bytes.saturating_sub(lets.len());
            let (name, text) =
                (self.unused("v", number), self.write(&part, Position::Free, &names, room));
            _ = write!(lets, "let {name} = {text} in ");
            names.insert(part, name);
        }
        match self.most_bytes.checked_sub(lets.len()) {
            _ if lets.is_empty() => self.write(&whole, position, &names, self.most_bytes),
            Some(room) => format!("({lets}{})", self.write(&whole, Position::Free, &names, room)),
            None => format!("({lets}..."),
        }
    }

    /// The text of a part, in which other parts have names. It is cut after `most` bytes.
    fn write(
        &self,
        (value, ty): &Part,
        position: Position,
        names: &FxHashMap<Part, String>,
        most: usize,
    ) -> String {
        let (mut shown, mut pending) =
            (String::new(), vec![Piece::Value(*value, ty.clone(), position)]);
        while let Some(piece) = pending.pop() {
            match piece {
                _ if shown.len() > most => return shown + "...",
                Piece::Text(text) => shown.push_str(&text),
                Piece::Value(value, ref ty, _)
                    if let Some(name) = names.get(&(value, ty.clone())) =>
                {
                    shown.push_str(name)
                }
                Piece::Value(value, ty, position) => {
                    let (pieces, is_atom) = self.pieces(value, ty);
                    let has_brackets = !is_atom && position == Position::Argument;
                    pending.extend(has_brackets.then(|| text(")")));
                    pending.extend(pieces.into_iter().rev());
                    pending.extend(has_brackets.then(|| text("(")));
                }
            }
        }
        shown
    }

    /// The large parts that a value has more than once, each after those that are in it.
    fn shared_parts(&self, whole: &Part) -> Vec<Part> {
        let (mut seen, mut again) = (FxHashSet::default(), FxHashSet::default());
        let (mut finished, mut pending) = (Vec::new(), vec![(whole.clone(), false)]);
        // Lists share their tails, but are written in full. So the pieces are counted.
        let mut room = self.most_bytes;
        while let Some((part, is_finished)) = pending.pop().filter(|_| room > 0) {
            if is_finished {
                finished.push(part);
            } else if seen.insert(part.clone()) {
                let (pieces, _) = self.pieces(part.0, part.1.clone());
                room = room.saturating_sub(pieces.len());
                pending.push((part, true));
                pending.extend(pieces.into_iter().rev().filter_map(|piece| match piece {
                    Piece::Value(value, ty, _) if self.terms.size(value) >= WORTH_A_NAME => {
                        Some(((value, ty), false))
                    }
                    _ => None,
                }));
            } else {
                again.insert(part);
            }
        }
        finished.retain(|part| again.contains(part));
        finished
    }

    /// A name such as `v3` that means nothing in the program, and is no atom.
    fn unused(&self, stem: &str, number: impl std::fmt::Display) -> String {
        let (program, mut name) = (self.toplevel.program(), format!("{stem}{number}"));
        let atoms = program.data[DataId::ATOM].constructors();
        while self.toplevel.has_value(&name)
            || atoms.iter().any(|&atom| *program.constructors[atom].name == name)
            || self.later_atoms.iter().any(|atom| **atom == name)
        {
            name.push('\'');
        }
        name
    }

    pub(super) fn exception(&self, exception: TermId) -> String {
        self.show(exception, Some(&Type::plain(DataId::EXN)), Position::Free)
    }

    /// A call of a named function of the source, with the line that defines it.
    pub(super) fn call(&self, call: TermId) -> Option<(String, u32)> {
        let Meaning::Source(source) = &self.symbols.get(self.terms.symbol(call)?)?.meaning else {
            return None;
        };
        if let Some(keyword @ ("while" | "for")) = source.name.as_deref() {
            return Some((
                format!("the `{keyword}` loop of line {}", source.place.line),
                source.place.line,
            ));
        }
        let mut words = vec![source.name.as_deref().map_or("<fun>".into(), value_name)];
        words.extend(source.arguments.iter().map(|it| self.argument(it, call, Position::Argument)));
        Some((words.join(" "), source.place.line))
    }

    fn argument(&self, argument: &Argument, call: TermId, position: Position) -> String {
        match argument {
            Argument::Position(at) => self.show(self.terms.args(call)[*at], None, position),
            Argument::Function(name) => name.as_deref().map_or("<fun>".into(), value_name),
            Argument::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.argument(part, call, Position::Free));
                format!("({})", Vec::from_iter(parts).join(", "))
            }
        }
    }

    /// The pieces of a value, and whether they need no brackets anywhere.
    fn pieces(&self, value: TermId, ty: Option<Type>) -> (Vec<Piece>, bool) {
        let atom = |word: String| (vec![text(word)], true);
        if let Some(source) = self.written.and_then(|written| written.get(&value)) {
            let is_name = source.chars().all(|c| c.is_alphanumeric() || "_.'".contains(c));
            return atom(if is_name { source.clone() } else { format!("({source})") });
        }
        let program = self.toplevel.program();
        if ty.as_ref().is_some_and(|ty| program.is_hidden(ty)) {
            return atom("<abstr>".into());
        } else if let Some(pieces) = self.unmodelled(value) {
            return pieces;
        }
        let parts = match &ty {
            Some(Type::Data(_, parts) | Type::Tuple(parts)) => Some(parts),
            Some(Type::Variable(_) | Type::Arrow(..)) | None => None,
        };
        let part = |nth: usize| parts.as_ref().and_then(|parts| parts.get(nth).cloned());
        let args = self.terms.args(value);
        let Some(tag) = self.tag(value) else {
            let symbol = self.terms.symbol(value).and_then(|symbol| self.symbols.get(symbol));
            if let Some(Meaning::Text(_, bytes)) = symbol.map(|symbol| &symbol.meaning) {
                return atom(string(bytes));
            }
            let is_lazy =
                symbol.is_some_and(|symbol| self.symbols.sorts.data(symbol.sort).is_some());
            return atom(if is_lazy { "<lazy>" } else { "<fun>" }.into());
        };
        let free = |value, ty| vec![Piece::Value(value, ty, Position::Free)];
        let after =
            |word, ty| (vec![text(word), Piece::Value(args[0], ty, Position::Argument)], false);
        let id = match tag {
            Tag::Char => return atom(character(code(value, self.symbols, self.terms))),
            Tag::String => return atom(string(&bytes(value, self.symbols, self.terms))),
            Tag::Unnamed => {
                let number = decimal(&digits(args[0], self.symbols, self.terms));
                let index = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                let name = index.and_then(|index| self.later_atoms.get(index));
                return atom(
                    name.map_or_else(|| self.unused("other", number), |it| it.to_string()),
                );
            }
            Tag::Opaque => return atom(UNKNOWN.into()),
            Tag::Other => return atom("`Other_tag".into()),
            Tag::Constant | Tag::Entry => return atom("<fun>".into()),
            Tag::Forced => return after("lazy ", part(0)),
            Tag::Raised => return after("raise ", None),
            Tag::Tuple => {
                let all = args.iter().enumerate().map(|(nth, &arg)| free(arg, part(nth)));
                return (joined("(", all, ", ", ")"), true);
            }
            Tag::Declared(ConstructorId::NIL | ConstructorId::CONS) => {
                let all = items(value, self.terms).into_iter().map(|item| free(item, part(0)));
                return (joined("[", all, "; ", "]"), true);
            }
            Tag::Declared(id) if program.constructors[id].data == self.symbols.binary.integer => {
                let sign = if id == self.symbols.binary.minus { "-" } else { "" };
                let digits = digits(value, self.symbols, self.terms);
                return (vec![text(sign), text(decimal(&digits))], sign.is_empty());
            }
            Tag::Declared(id) => id,
        };
        let mut types =
            ty.as_ref().and_then(|ty| program.arguments_at(id, ty)).into_iter().flatten();
        let layout = Layout::of(id, self.toplevel);
        let mut pieces = vec![text(layout.before)];
        for (&arg, label) in args.iter().zip(layout.labels) {
            let position = if layout.is_bare { Position::Argument } else { Position::Free };
            pieces.extend([text(label), Piece::Value(arg, types.next(), position)]);
        }
        pieces.push(text(layout.after));
        (pieces, layout.is_atom)
    }

    /// The pieces of what the rules have otherwise than OCaml does, if the value is such.
    fn unmodelled(&self, value: TermId) -> Option<(Vec<Piece>, bool)> {
        let (symbol, args) = (self.symbols.get(self.terms.symbol(value)?)?, self.terms.args(value));
        let [free, tight] = [Position::Free, Position::Argument]
            .map(|at| move |nth: usize| Piece::Value(args[nth], None, at));
        let is_carried =
            |part| self.terms.symbol(part).is_some_and(|it| Some(it) == self.symbols.carried);
        let pieces = match &symbol.meaning {
            Meaning::Unknown(_) | Meaning::Carried => vec![text(UNKNOWN)],
            Meaning::Tag(Tag::Char | Tag::String)
                if self.symbols.unknown_in(value, self.terms).is_some() =>
            {
                vec![text(UNKNOWN)]
            }
            Meaning::Tag(Tag::Declared(ConstructorId::CONS)) if self.symbols.carried.is_some() => {
                let end =
                    std::iter::successors(Some(value), |&it| self.terms.args(it).get(1).copied())
                        .last();
                end.filter(|&it| is_carried(it)).map(|_| vec![text(UNKNOWN)])?
            }
            Meaning::Tag(Tag::Declared(ConstructorId::NO_ITEMS)) => vec![text("[||]")],
            Meaning::Tag(Tag::Declared(ConstructorId::ITEMS)) if self.is_input => {
                return Some((vec![text("Array.make "), tight(0), text(" "), tight(1)], false));
            }
            Meaning::Tag(Tag::Declared(ConstructorId::BYTES)) if self.is_input => {
                return Some((vec![text("Bytes.make "), tight(0), text(" 'a'")], false));
            }
            Meaning::Tag(Tag::Declared(ConstructorId::ITEMS)) => {
                vec![text("<array of length "), free(0), text(">")]
            }
            Meaning::Tag(Tag::Declared(ConstructorId::BYTES)) => {
                vec![text("<bytes of length "), free(0), text(">")]
            }
            _ if !self.is_input => return None,
            Meaning::Tag(Tag::Opaque) => {
                let (data, program) =
                    (self.symbols.sorts.data(symbol.sort)?, self.toplevel.program());
                let literal = LITERALS.iter().find(|it| {
                    *it.0 == *program.data[data].name
                        && data < program.constructors[self.symbols.binary.one].data
                });
                vec![text(literal.map_or(ANY_LITERAL, |it| it.1))]
            }
            Meaning::Tag(Tag::Constant) => vec![text("(fun _ -> "), free(0), text(")")],
            Meaning::Tag(Tag::Entry) => {
                let (mut pieces, mut rest) = (vec![text("(fun x -> ")], value);
                while let &[key, result, later] = self.terms.args(rest) {
                    let [key, result] =
                        [key, result].map(|it| Piece::Value(it, None, Position::Argument));
                    pieces.extend([text("if x = "), key, text(" then "), result, text(" else ")]);
                    rest = later;
                }
                pieces.extend([
                    Piece::Value(*self.terms.args(rest).first()?, None, Position::Argument),
                    text(")"),
                ]);
                pieces
            }
            Meaning::Built(recipe) => {
                let mut pieces = vec![text(&recipe.name)];
                pieces.extend(
                    recipe
                        .labels
                        .iter()
                        .enumerate()
                        .flat_map(|(nth, label)| [text(format!(" {label}")), tight(nth)]),
                );
                if recipe.path.is_empty() {
                    return Some((pieces, args.is_empty()));
                }
                let pattern = recipe
                    .path
                    .iter()
                    .rfold("x".into(), |inner, &(symbol, nth)| self.pattern(symbol, nth, inner));
                pieces.insert(0, text("(match "));
                pieces.push(text(format!(" with {pattern} -> x | _ -> assert false)")));
                pieces
            }
            _ => return None,
        };
        Some((pieces, true))
    }

    /// A constructor with a pattern for one argument, and `_` for the others.
    fn pattern(&self, symbol: SymbolId, position: usize, inner: String) -> String {
        let parts = (0..self.symbols[symbol].args.len())
            .map(|nth| if nth == position { &inner } else { "_" });
        match self.symbols.tag(symbol) {
            Some(Tag::Declared(ConstructorId::CONS)) => {
                format!("({})", Vec::from_iter(parts).join(" :: "))
            }
            Some(Tag::Declared(id)) => {
                let Layout { before, labels, after, .. } = Layout::of(id, self.toplevel);
                format!(
                    "({before}{}{after})",
                    String::from_iter(
                        labels.iter().zip(parts).flat_map(|(label, part)| [label, part])
                    )
                )
            }
            _ => format!("({})", Vec::from_iter(parts).join(", ")),
        }
    }

    fn tag(&self, value: TermId) -> Option<Tag> {
        self.symbols.tag(self.terms.symbol(value)?)
    }
}

fn items(mut list: TermId, terms: &Terms) -> Vec<TermId> {
    let mut items = Vec::new();
    while let &[item, rest] = terms.args(list) {
        items.push(item);
        list = rest;
    }
    items
}

/// The binary digits of the size of an integer, the lowest first.
fn digits(integer: TermId, symbols: &Symbols, terms: &Terms) -> Vec<bool> {
    let parts = std::iter::successors(Some(integer), |&part| terms.args(part).first().copied());
    let even = Some(Tag::Declared(symbols.binary.even));
    parts.skip(1).map(|part| terms.symbol(part).and_then(|it| symbols.tag(it)) != even).collect()
}

pub(super) fn code(character: TermId, symbols: &Symbols, terms: &Terms) -> u8 {
    let digits = terms.args(character).iter().flat_map(|&code| digits(code, symbols, terms));
    digits.rev().fold(0, |code, digit| code << 1 | u8::from(digit))
}

pub(super) fn bytes(string: TermId, symbols: &Symbols, terms: &Terms) -> Vec<u8> {
    items(terms.args(string)[0], terms).into_iter().map(|it| code(it, symbols, terms)).collect()
}

/// The text around and between the arguments of a constructor.
pub(super) struct Layout {
    pub before: String,
    /// What stands before each argument.
    pub labels: Vec<String>,
    pub after: &'static str,
    /// Whether the argument follows without brackets, as in `Some x`, and so may need its own.
    pub is_bare: bool,
    pub is_atom: bool,
}

impl Layout {
    pub(super) fn of(id: ConstructorId, toplevel: &Toplevel) -> Self {
        let (constructor, modules) = (&toplevel.program().constructors[id], toplevel.qualifier(id));
        let name = match &*constructor.name {
            "::" => format!("{modules}(::)"),
            name => format!("{modules}{name}"),
        };
        let count = constructor.arguments.len();
        let (before, after) = match (&constructor.fields, count) {
            (Some(_), _) if constructor.is_record => (format!("{{{modules}"), "}"),
            (Some(_), _) => (format!("{name} {{{modules}"), "}"),
            (None, 0) => (name, ""),
            (None, 1) => (format!("{name} "), ""),
            (None, _) => (format!("{name} ("), ")"),
        };
        let label = |nth: usize| match &constructor.fields {
            Some(fields) => format!("{}{} = ", if nth > 0 { "; " } else { "" }, fields[nth]),
            None => if nth > 0 { ", " } else { "" }.into(),
        };
        let (labels, is_atom) =
            ((0..count).map(label).collect(), constructor.is_record || count == 0);
        Self { before, labels, after, is_bare: after.is_empty(), is_atom }
    }
}

fn joined(
    open: &str,
    parts: impl Iterator<Item = Vec<Piece>>,
    separator: &str,
    close: &str,
) -> Vec<Piece> {
    let mut pieces = vec![text(open)];
    for (nth, part) in parts.enumerate() {
        pieces.extend((nth > 0).then(|| text(separator)));
        pieces.extend(part);
    }
    pieces.push(text(close));
    pieces
}

/// A name as an expression: `f`, `List.map` or `( + )`.
pub(super) fn value_name(name: &str) -> String {
    let modules = name.split_inclusive('.').take_while(|part| part.starts_with(char::is_uppercase));
    let (modules, last) = name.split_at(modules.map(str::len).sum());
    match last.starts_with(|c: char| c.is_alphabetic() || "_(".contains(c)) {
        true => name.into(),
        false => format!("{modules}( {last} )"),
    }
}

/// A number in decimal, from its binary digits, the lowest first. It may have any size.
fn decimal(digits: &[bool]) -> String {
    const BASE: u128 = 10u128.pow(18);
    let mut groups = vec![0];
    for chunk in digits.rchunks(60) {
        let mut carry = chunk.iter().rev().fold(0, |value, &digit| value << 1 | u128::from(digit));
        for group in &mut groups {
            carry += *group << chunk.len();
            (*group, carry) = (carry % BASE, carry / BASE);
        }
        while carry > 0 {
            groups.push(carry % BASE);
            carry /= BASE;
        }
    }
    let highest = groups.pop().unwrap_or(0).to_string();
    groups.iter().rev().fold(highest, |text, group| format!("{text}{group:018}"))
}

fn escape(code: u8, quote: u8, text: &mut String) {
    match code {
        b'\n' => text.push_str("\\n"),
        b'\t' => text.push_str("\\t"),
        b'\r' => text.push_str("\\r"),
        8 => text.push_str("\\b"),
        _ if code == quote || code == b'\\' => text.extend(['\\', code.into()]),
        b' '..=b'~' => text.push(code.into()),
        _ => _ = write!(text, "\\{code:03}"),
    }
}

pub(super) fn character(code: u8) -> String {
    let mut text = String::from("'");
    escape(code, b'\'', &mut text);
    text + "'"
}

/// The toplevel leaves bytes above 127 as they are. Here only whole printable characters stay.
fn string(bytes: &[u8]) -> String {
    let mut text = String::from("\"");
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c.is_ascii() || c.is_control() {
                true => c.to_string().bytes().for_each(|code| escape(code, b'"', &mut text)),
                false => text.push(c),
            }
        }
        chunk.invalid().iter().for_each(|&code| escape(code, b'"', &mut text));
    }
    text + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_any_size_are_written_in_decimal() {
        let mut rng = fastrand::Rng::with_seed(1);
        for number in (0..128).map(|shift| rng.u128(..) >> shift).chain([0, 10u128.pow(18)]) {
            let digits = Vec::from_iter((0..128).map(|nth| number >> nth & 1 == 1));
            assert_eq!(decimal(&digits), number.to_string());
        }
    }

    #[test]
    fn strings_are_escaped() {
        assert_eq!(string(b"a\"'\\\n\x01\xc3\xa9\xff"), "\"a\\\"'\\\\\\n\\001é\\255\"");
        assert_eq!(character(b'\''), "'\\''");
    }
}
