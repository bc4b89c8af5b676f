//! The symbols of a translation: their names, their sorts, and what each means in OCaml.
//!
//! A constructor has one symbol for each sort that it is used at: `cons`, then `cons'2`.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::binary::Binary;
use super::core::{ConstructorId, DataId, Place, Program, Shape, Type, VariableId};
use super::error::Error;
use super::sorts::{Instance, Sort, SortId, Sorts, parameters};
use crate::Budget;
use crate::syntax::is_plain;
use crate::term::{Signature, SymbolId, TermId, Terms};

/// Half of `max_int`. Without arithmetic, no program counts from a smaller literal up to the limit.
const EXTREME: u64 = 1 << 61;

/// What stands at the root of a value, or of an outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tag {
    Declared(ConstructorId),
    Tuple,
    /// A character wraps its code, which is an integer.
    Char,
    /// A string wraps the list of its characters.
    String,
    /// A `lazy` that is made with its value already there wraps that value.
    Forced,
    /// An atom that has no name yet wraps its number, counted from one.
    Unnamed,
    /// A raised exception is wrapped in this tag, and stands in the place of a value.
    Raised,
    /// The one value that stands for all of a type of which nothing is known.
    Opaque,
    /// Any other tag, in a polymorphic variant that is open.
    Other,
    /// A function of the input that always gives the same value.
    Constant,
    /// A function of the input that gives a value for one argument, and is another function elsewhere.
    Entry,
}

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Tag(Tag),
    /// A string that nothing looks into, with the term that spells it, and its bytes.
    Text(TermId, Arc<[u8]>),
    /// A function or a `lazy` as a value, around the values that it holds.
    Closure,
    /// A function, a constant or a `lazy` of the source.
    Source(Source),
    /// `false` or `true`, where OCaml leaves the answer of `==` open.
    Choice,
    /// Any value of its sort, in the place of what has this name and is not modelled.
    Unknown(Arc<str>),
    /// Evaluation wraps an unknown in this symbol, and carries it along.
    Carried,
    /// A value of a hidden type, as a function of its module gives it.
    Built(Arc<Recipe>),
    /// A mark on the way of an exception.
    Site(Site),
    Helper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Site {
    /// An exception leaves the expression at this place, which may be one that is there to raise.
    Left {
        place: Place,
        is_on_purpose: bool,
    },
    Caught,
}

/// A function of a module, and where in its result the value is.
#[derive(Debug)]
pub(super) struct Recipe {
    pub name: String,
    pub variable: VariableId,
    /// What stands before each argument, such as `~key:`.
    pub labels: Vec<String>,
    pub result: SortId,
    /// The constructors on the way down, each with the position of the argument.
    pub path: Vec<(SymbolId, usize)>,
}

#[derive(Clone, Debug)]
pub(super) struct Source {
    /// The name of the definition. An anonymous function has none.
    pub name: Option<Arc<str>>,
    pub place: Place,
    pub arguments: Vec<Argument>,
}

/// An argument as the source has it.
#[derive(Clone, Debug)]
pub(super) enum Argument {
    /// The symbol's argument at this position.
    Position(usize),
    Tuple(Vec<Argument>),
    /// A function that the symbol is specialised for, with its name if it has one.
    Function(Option<Arc<str>>),
}

#[derive(Clone, Debug)]
pub(super) struct Symbol {
    pub meaning: Meaning,
    pub args: Vec<SortId>,
    pub sort: SortId,
}

#[derive(Clone, Debug)]
pub(super) struct Symbols {
    pub sorts: Sorts,
    pub binary: Binary,
    /// How many atoms have names, if a `_` of the start holds the others too.
    pub named_atoms: Option<usize>,
    /// Whether a set of the start holds integers beyond 63 bits.
    pub has_endless_integers: bool,
    /// Whether some literal is large enough to tell integers beyond 63 bits from the others.
    pub has_extreme_literal: bool,
    /// The sorts of functions for which a `_` of the start stands.
    pub tables: FxHashSet<SortId>,
    /// The unknowns by their names and sorts, and the symbol that wraps them if there are any.
    pub unknowns: IndexMap<(Arc<str>, SortId), SymbolId, FxBuildHasher>,
    pub carried: Option<SymbolId>,
    symbols: IndexMap<SymbolId, Symbol, FxBuildHasher>,
    tags: FxHashMap<(SortId, Tag), SymbolId>,
    simple: FxHashMap<ConstructorId, SymbolId>,
    closures: FxHashMap<SortId, Vec<SymbolId>>,
    /// How many symbols have asked for each name.
    names: FxHashMap<String, usize>,
}

impl Symbols {
    pub(super) fn new(program: &Program) -> Self {
        let binary = Binary::of(program);
        let (symbols, tags, simple, closures, names) = Default::default();
        Self {
            sorts: Sorts::new(&binary),
            binary,
            named_atoms: None,
            has_endless_integers: false,
            has_extreme_literal: false,
            tables: Default::default(),
            unknowns: Default::default(),
            carried: None,
            symbols,
            tags,
            simple,
            closures,
            names,
        }
    }

    pub(super) fn get(&self, symbol: SymbolId) -> Option<&Symbol> {
        self.symbols.get(&symbol)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.symbols.iter().map(|(&id, symbol)| (id, symbol))
    }

    /// How many symbols were made before this one.
    pub(super) fn position(&self, symbol: SymbolId) -> Option<usize> {
        self.symbols.get_index_of(&symbol)
    }

    pub(super) fn tag(&self, symbol: SymbolId) -> Option<Tag> {
        match self.get(symbol)?.meaning {
            Meaning::Tag(tag) => Some(tag),
            _ => None,
        }
    }

    /// The exception, if the outcome is one.
    pub(super) fn exception(&self, outcome: TermId, terms: &Terms) -> Option<TermId> {
        (self.tag(terms.symbol(outcome)?)? == Tag::Raised).then(|| terms.args(outcome)[0])
    }

    /// The symbol that has been made for a tag at a sort.
    pub(super) fn made(&self, tag: Tag, sort: SortId) -> SymbolId {
        self.tags[&(sort, tag)]
    }

    /// The first symbol that has been made for a constructor.
    pub(super) fn declared(&self, id: ConstructorId) -> Option<SymbolId> {
        self.all()
            .find(|it| matches!(it.1.meaning, Meaning::Tag(Tag::Declared(own)) if own == id))
            .map(|it| it.0)
    }

    /// Whether a sort is that of integers or of characters.
    pub(super) fn is_scalar(&self, sort: SortId) -> bool {
        matches!(self.sorts.data(sort), Some(DataId::INT | DataId::CHAR))
    }

    /// The functions or the suspended values that the program can make at this sort.
    pub(super) fn closures(&self, sort: SortId) -> &[SymbolId] {
        self.closures.get(&sort).map_or(&[], Vec::as_slice)
    }

    /// All that a value of this sort can have at its root, but for closures and texts.
    pub(super) fn tags(&self, sort: SortId, program: &Program) -> Vec<Tag> {
        let (own, declared) = self.roots(sort, program);
        own.into_iter().chain(declared.iter().copied().map(Tag::Declared)).collect()
    }

    pub(super) fn tag_count(&self, sort: SortId, program: &Program) -> usize {
        let (own, declared) = self.roots(sort, program);
        own.len() + declared.len()
    }

    fn roots<'p>(&self, sort: SortId, program: &'p Program) -> (Vec<Tag>, &'p [ConstructorId]) {
        let data = match self.sorts.get(sort) {
            Sort::Arrow(..) if self.tables.contains(&sort) => {
                return (vec![Tag::Constant, Tag::Entry], &[]);
            }
            Sort::Arrow(..) => return (Vec::new(), &[]),
            Sort::Tuple(_) => return (vec![Tag::Tuple], &[]),
            Sort::Data(DataId::CHAR, _) => return (vec![Tag::Char], &[]),
            Sort::Data(DataId::STRING, _) => return (vec![Tag::String], &[]),
            Sort::Data(DataId::LAZY, _) => return (vec![Tag::Forced], &[]),
            Sort::Data(DataId::INT, _) => self.binary.integer,
            Sort::Data(data, _) if matches!(program.data[*data].shape, Shape::Opaque) => {
                return (vec![Tag::Opaque], &[]);
            }
            Sort::Data(data, _) if program.data[*data].is_tag() => {
                let (links, end) = self.sorts.row(sort);
                let tags =
                    links.iter().map(|link| Tag::Declared(program.data[link.0].constructors()[0]));
                return (
                    tags.chain(
                        (self.sorts.data(end) != Some(DataId::CLOSED)).then_some(Tag::Other),
                    )
                    .collect(),
                    &[],
                );
            }
            Sort::Data(data, _) => *data,
        };
        let all = program.data[data].constructors();
        match self.named_atoms.filter(|_| data == DataId::ATOM) {
            Some(count) => (vec![Tag::Unnamed], &all[..count]),
            None => (Vec::new(), all),
        }
    }

    /// The name of the first unknown that a term carries or is to draw.
    pub(super) fn unknown_in(&self, term: TermId, terms: &Terms) -> Option<Arc<str>> {
        self.carried?;
        terms.subterms(term).into_iter().find_map(|part| {
            match &self.get(terms.symbol(part)?)?.meaning {
                Meaning::Unknown(name) => Some(name.clone()),
                _ => None,
            }
        })
    }

    /// Whether a term is a value or an exception, though it may carry unknowns.
    pub(super) fn is_outcome(&self, term: TermId, terms: &Terms) -> bool {
        let root = terms.symbol(term).and_then(|it| self.get(it));
        root.is_some_and(|it| {
            matches!(
                it.meaning,
                Meaning::Tag(_) | Meaning::Text(..) | Meaning::Closure | Meaning::Carried
            )
        })
    }
}

impl Tag {
    /// The types of its arguments in a value of this type, as far as the user sees them.
    pub(super) fn arguments_at(self, ty: &Type, program: &Program) -> Option<Vec<Type>> {
        let parts = Vec::from_iter(ty.parts().into_iter().cloned());
        match (self, ty) {
            (Self::Declared(id), _) => program.arguments_at(id, ty),
            (Self::Constant, Type::Arrow(..)) => Some(vec![parts[1].clone()]),
            (Self::Entry, Type::Arrow(..)) => Some([parts, vec![ty.clone()]].concat()),
            (Self::Tuple | Self::Forced, _) => Some(parts),
            _ => None,
        }
    }

    /// The least and the most that its first argument can be, if that is an integer with bounds.
    pub(super) fn bounds(self) -> Option<(i64, Option<i64>)> {
        match self {
            Self::Char => Some((0, Some(u8::MAX.into()))),
            Self::Unnamed | Self::Declared(ConstructorId::ITEMS) => Some((1, None)),
            Self::Declared(ConstructorId::BYTES) => Some((0, None)),
            _ => None,
        }
    }
}

impl std::ops::Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[&symbol]
    }
}

/// A mint makes symbols as they are asked for. The passes of a translation share one.
pub(super) struct Mint<'a> {
    pub symbols: Symbols,
    pub program: &'a Program,
    pub signature: &'a mut Signature,
    pub budget: &'a mut Budget,
}

impl Mint<'_> {
    pub(super) fn sort(&mut self, ty: &Type, instance: &Instance) -> Result<SortId, Error> {
        self.symbols.sorts.of(ty, instance, self.program, self.budget)
    }

    pub(super) fn plain(&mut self, data: DataId) -> SortId {
        self.symbols.sorts.plain(data)
    }

    /// A new symbol, named after `stem`.
    pub(super) fn fresh(
        &mut self,
        stem: &str,
        meaning: Meaning,
        args: Vec<SortId>,
        sort: SortId,
    ) -> SymbolId {
        let mut name: String = stem.chars().map(|c| if c == '.' { '_' } else { c }).collect();
        name.retain(is_plain);
        if name.trim_matches('_').is_empty() {
            name = "op".into();
        }
        // The variables of the rules are X1, X2 and so on.
        if name.strip_prefix('X').is_some_and(|rest| rest.parse::<usize>().is_ok()) {
            name.push('\'');
        }
        loop {
            let count = self.symbols.names.entry(name.clone()).or_default();
            *count += 1;
            if *count == 1 {
                break;
            }
            name = format!("{name}'{count}");
        }
        let symbol = self.signature.symbol(&name, args.len());
        if matches!(meaning, Meaning::Closure) {
            self.symbols.closures.entry(sort).or_default().push(symbol);
        }
        self.symbols.symbols.insert(symbol, Symbol { meaning, args, sort });
        symbol
    }

    /// The symbol for a tag at a sort.
    pub(super) fn tagged(&mut self, tag: Tag, sort: SortId) -> Result<SymbolId, Error> {
        if let Some(&symbol) = self.symbols.tags.get(&(sort, tag)) {
            return Ok(symbol);
        }
        self.budget.hold(self.symbols.symbols.len())?;
        let program = self.program;
        let parts = match self.symbols.sorts.get(sort) {
            Sort::Data(_, parts) | Sort::Tuple(parts) => parts.clone(),
            Sort::Arrow(from, to) => vec![*from, *to],
        };
        let (stem, args) = match tag {
            Tag::Declared(id) => {
                let link = self
                    .symbols
                    .sorts
                    .row(sort)
                    .0
                    .into_iter()
                    .find(|link| link.0 == program.constructors[id].data);
                let (instance, types) = (
                    parameters(&link.map_or(parts, |link| vec![link.1])),
                    &program.constructors[id].arguments,
                );
                let args = types.iter().map(|ty| self.sort(ty, &instance));
                let args = args.collect::<Result<_, _>>()?;
                (self.usual_name(id).unwrap_or(&program.constructors[id].name), args)
            }
            Tag::Tuple => (if parts.len() == 2 { "pair" } else { "tuple" }, parts),
            Tag::Char => ("char", vec![self.plain(DataId::INT)]),
            Tag::String => {
                let list = Sort::Data(DataId::LIST, vec![self.plain(DataId::CHAR)]);
                ("string", vec![self.symbols.sorts.add(list)])
            }
            Tag::Unnamed => ("other", vec![self.plain(DataId::INT)]),
            Tag::Opaque => ("opaque", Vec::new()),
            Tag::Other => ("other_tag", Vec::new()),
            Tag::Constant => ("constant", vec![parts[1]]),
            Tag::Entry => ("entry", vec![parts[0], parts[1], sort]),
            Tag::Forced => ("forced", parts),
            Tag::Raised => ("raise", vec![self.plain(DataId::EXN)]),
        };
        let symbol = self.fresh(stem, Meaning::Tag(tag), args, sort);
        self.symbols.tags.insert((sort, tag), symbol);
        Ok(symbol)
    }

    /// The symbol that gives any value of a sort, in the place of something that is not modelled.
    pub(super) fn unknown(&mut self, name: &Arc<str>, sort: SortId) -> SymbolId {
        if self.symbols.carried.is_none() {
            let unit = self.plain(DataId::UNIT);
            self.symbols.carried = Some(self.fresh("carried", Meaning::Carried, vec![unit], unit));
        }
        if let Some(&symbol) = self.symbols.unknowns.get(&(name.clone(), sort)) {
            return symbol;
        }
        let stem = format!("unknown_{}", name.trim_start_matches("the ").replace(' ', "_"));
        let symbol = self.fresh(&stem, Meaning::Unknown(name.clone()), Vec::new(), sort);
        self.symbols.unknowns.insert((name.clone(), sort), symbol);
        symbol
    }

    pub(super) fn declared(&mut self, id: ConstructorId, sort: SortId) -> Result<SymbolId, Error> {
        self.tagged(Tag::Declared(id), sort)
    }

    /// The symbol for a constructor of a type without parameters.
    pub(super) fn simple(&mut self, id: ConstructorId) -> Result<SymbolId, Error> {
        // Each digit of each literal comes here.
        if let Some(&symbol) = self.symbols.simple.get(&id) {
            return Ok(symbol);
        }
        let sort = self.sort(&Type::plain(self.program.constructors[id].data), &Instance::new())?;
        let symbol = self.declared(id, sort)?;
        self.symbols.simple.insert(id, symbol);
        Ok(symbol)
    }

    /// Every symbol that a value of this sort can have at its root.
    pub(super) fn constructors(&mut self, sort: SortId) -> Result<Vec<SymbolId>, Error> {
        let mut all = Vec::new();
        for tag in self.symbols.tags(sort, self.program) {
            self.budget.tick()?;
            all.push(self.tagged(tag, sort)?);
        }
        all.extend(self.symbols.closures(sort));
        Ok(all)
    }

    /// The symbols of a number, from the innermost to the sign.
    pub(super) fn number(&mut self, number: i64) -> Result<Vec<SymbolId>, Error> {
        self.note_literal(number);
        self.symbols.binary.spell(number).into_iter().map(|id| self.simple(id)).collect()
    }

    pub(super) fn note_literal(&mut self, number: i64) {
        self.symbols.has_extreme_literal |= number.unsigned_abs() >= EXTREME;
    }

    /// The symbols of a character, from the innermost.
    pub(super) fn character(&mut self, code: u8) -> Result<Vec<SymbolId>, Error> {
        let (mut symbols, sort) = (self.number(code.into())?, self.plain(DataId::CHAR));
        symbols.push(self.tagged(Tag::Char, sort)?);
        Ok(symbols)
    }

    /// The symbol around a string, then `cons` and `nil` for its characters.
    pub(super) fn string(&mut self) -> Result<[SymbolId; 3], Error> {
        let sort = self.plain(DataId::STRING);
        let string = self.tagged(Tag::String, sort)?;
        let [cons, nil] = self.list(self.symbols[string].args[0])?;
        Ok([string, cons, nil])
    }

    /// `cons` and `nil` at a sort of lists.
    pub(super) fn list(&mut self, sort: SortId) -> Result<[SymbolId; 2], Error> {
        Ok([self.declared(ConstructorId::CONS, sort)?, self.declared(ConstructorId::NIL, sort)?])
    }

    fn usual_name(&self, id: ConstructorId) -> Option<&'static str> {
        let binary = &self.symbols.binary;
        let names = [
            (ConstructorId::UNIT, "unit"),
            (ConstructorId::NIL, "nil"),
            (ConstructorId::CONS, "cons"),
            (ConstructorId::NO_ITEMS, "empty_array"),
            (ConstructorId::ITEMS, "array"),
            (ConstructorId::BYTES, "bytes"),
            (binary.zero, "0"),
            (binary.plus, "pos"),
            (binary.minus, "neg"),
            (binary.one, "1"),
            (binary.even, "bit0"),
            (binary.odd, "bit1"),
        ];
        names.into_iter().find(|&(known, _)| known == id).map(|(_, name)| name)
    }
}
