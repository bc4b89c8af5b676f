//! A grammar of values in the notation of sets: `[B*]`, `Some (1..9)`, `S*(Z)`, `Node (_, @L1)`.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::integers::{Integers, Range};
use crate::automaton::{Grammar, Nonterminal};
use crate::id::IdVec;
use crate::ocaml::core::{ConstructorId, DataId};
use crate::ocaml::sorts::SortId;
use crate::ocaml::symbols::Tag;
use crate::ocaml::values::{Layout, Position, Values, character};
use crate::syntax::language::Regex;
use crate::term::{SymbolId, TermId};
use crate::{Budget, Limit};

/// A type of at most so many constants is spelt out, as in `(A|B)`, where another is `_`.
const FEW_CONSTANTS: usize = 4;
const MOST_LIST_STATES: usize = 24;
/// A part that is deeper than this, or is longer and comes again, gets a name.
const DEEPEST: usize = 100;
const LONGEST_REPEATED: usize = 60;

/// How loosely a text is held together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Atom,
    Application,
    Cons,
    Union,
}

#[derive(Clone)]
struct Form(String, Level);

impl Form {
    fn atom(text: impl Into<String>) -> Self {
        Self(text.into(), Level::Atom)
    }

    fn union(mut all: Vec<Self>) -> Self {
        all.dedup_by(|one, other| one.0 == other.0);
        match all.len() {
            1 => all.remove(0),
            _ => Self(Vec::from_iter(all.into_iter().map(|it| it.0)).join(" | "), Level::Union),
        }
    }

    fn within(self, loosest: Level) -> String {
        if self.1 > loosest { format!("({})", self.0) } else { self.0 }
    }
}

pub(super) struct Writer<'a> {
    values: Values<'a>,
    grammar: &'a Grammar,
    /// The members of each set that has only a few.
    few: &'a IdVec<Nonterminal, Option<Vec<TermId>>>,
    /// Whether each set holds every value of its type.
    is_whole: IdVec<Nonterminal, bool>,
    forms: FxHashMap<Nonterminal, Form>,
    /// The sets that are being written. One that is met again is recursive, and gets a name.
    open: FxHashSet<Nonterminal>,
    named: IndexMap<Nonterminal, String, FxBuildHasher>,
    free_names: &'a mut dyn Iterator<Item = String>,
    budget: &'a mut Budget,
    pub is_widened: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        values: Values<'a>,
        (grammar, few): (&'a Grammar, &'a IdVec<Nonterminal, Option<Vec<TermId>>>),
        free_names: &'a mut dyn Iterator<Item = String>,
        budget: &'a mut Budget,
    ) -> Self {
        let is_whole = IdVec::filled(grammar.productions.len(), true);
        let (forms, open, named, is_widened) = Default::default();
        Self { values, grammar, few, is_whole, forms, open, named, free_names, budget, is_widened }
    }

    /// The text for the whole grammar. Adds the definitions of the names in it.
    pub(super) fn write(
        &mut self,
        definitions: &mut Vec<(String, String)>,
    ) -> Result<String, Limit> {
        self.find_whole_types()?;
        let whole = self.part(Grammar::axiom())?.0;
        for nth in 0.. {
            let Some((&set, name)) = self.named.get_index(nth) else { break };
            definitions.push((name.clone(), self.form(set)?.0));
        }
        Ok(whole)
    }

    /// Finds the sets that hold every value of their type: each has every constructor over such sets.
    fn find_whole_types(&mut self) -> Result<(), Limit> {
        let (symbols, program) = (self.values.symbols, self.values.toplevel.program());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (set, productions) in self.grammar.productions.iter().rev() {
                self.budget.spend(productions.len())?;
                let mut tags = FxHashSet::default();
                for (symbol, args) in productions {
                    let is_whole = match symbols.tag(*symbol).and_then(Tag::bounds) {
                        Some((least, most)) => {
                            self.integers(args[0])?.ranges
                                == [(Some(least.into()), most.map(i128::from))]
                        }
                        None => args.iter().all(|&arg| self.is_whole[arg]),
                    };
                    tags.extend(symbols.tag(*symbol).filter(|_| is_whole));
                }
                let all = symbols.tag_count(self.sort(set), program);
                if self.is_whole[set] && (tags.len() < all || all == 0) {
                    (self.is_whole[set], has_changed) = (false, true);
                }
            }
        }
        Ok(())
    }

    fn sort(&self, set: Nonterminal) -> SortId {
        self.values.symbols[self.grammar.productions[set][0].0].sort
    }

    fn integers(&mut self, set: Nonterminal) -> Result<Integers, Limit> {
        Integers::of(set, self.grammar, self.values.symbols, self.budget)
    }

    /// A set where it is used: its form, or else a name for it.
    fn part(&mut self, set: Nonterminal) -> Result<Form, Limit> {
        self.budget.tick()?;
        let needs_name = match self.forms.get(&set) {
            Some(form) if form.0.len() <= LONGEST_REPEATED => return Ok(form.clone()),
            Some(_) => true,
            None => self.open.contains(&set) || self.open.len() > DEEPEST,
        };
        if !needs_name && !self.named.contains_key(&set) {
            self.open.insert(set);
            let form = self.form(set)?;
            self.open.remove(&set);
            if !self.named.contains_key(&set) {
                return Ok(self.forms.entry(set).or_insert(form).clone());
            }
        }
        let name =
            self.named.entry(set).or_insert_with(|| self.free_names.next().unwrap_or_default());
        Ok(Form::atom(format!("@{name}")))
    }

    fn form(&mut self, set: Nonterminal) -> Result<Form, Limit> {
        let productions = &self.grammar.productions[set];
        let data = self.values.symbols.sorts.data(self.sort(set));
        let is_short = productions.len() <= FEW_CONSTANTS
            && productions.iter().all(|(_, args)| args.is_empty());
        let is_spelt = is_short || matches!(data, None | Some(DataId::LIST));
        let special = match (data, self.few[set].as_deref()) {
            (_, Some(&[only])) => Some(self.value(only)),
            _ if self.is_whole[set] && !is_spelt => Some(Form::atom("_")),
            (Some(DataId::ATOM), _) => self.atoms(set),
            (Some(DataId::INT), _) => Some(self.numbers(set)?),
            (Some(DataId::STRING), Some(few)) => {
                Some(Form::union(few.iter().map(|&member| self.value(member)).collect()))
            }
            (Some(DataId::LIST), _) => self.list(set)?,
            _ => self.repetition(set)?,
        };
        special.map_or_else(|| self.alternatives(productions.iter()), Ok)
    }

    fn value(&self, value: TermId) -> Form {
        let [free, argument] =
            [Position::Free, Position::Argument].map(|at| self.values.show(value, None, at));
        let level = if free == argument { Level::Atom } else { Level::Application };
        Form(free, level)
    }

    fn alternatives(
        &mut self,
        productions: impl Iterator<Item = &'a (SymbolId, Vec<Nonterminal>)>,
    ) -> Result<Form, Limit> {
        let all = productions.map(|(symbol, args)| self.production(*symbol, args));
        all.collect::<Result<_, _>>().map(Form::union)
    }

    fn production(&mut self, symbol: SymbolId, args: &[Nonterminal]) -> Result<Form, Limit> {
        let symbols = self.values.symbols;
        let layout = match symbols.tag(symbol) {
            None if symbols.sorts.data(symbols[symbol].sort).is_some() => {
                return Ok(Form::atom("<lazy>"));
            }
            None | Some(Tag::Constant | Tag::Entry) => return Ok(Form::atom("<fun>")),
            Some(Tag::Declared(ConstructorId::NO_ITEMS)) => return Ok(Form::atom("[||]")),
            Some(Tag::Char) => return self.characters(args[0]),
            Some(
                Tag::String
                | Tag::Unnamed
                | Tag::Opaque
                | Tag::Other
                | Tag::Declared(ConstructorId::ITEMS | ConstructorId::BYTES),
            ) => {
                self.is_widened = true;
                return Ok(Form::atom("_"));
            }
            Some(Tag::Forced | Tag::Raised) => {
                let inner = self.part(args[0])?.within(Level::Atom);
                return Ok(Form(format!("lazy {inner}"), Level::Application));
            }
            Some(Tag::Tuple) => {
                let parts = args.iter().map(|&arg| Ok(self.part(arg)?.within(Level::Cons)));
                let parts: Vec<_> = parts.collect::<Result<_, Limit>>()?;
                return Ok(Form::atom(format!("({})", parts.join(", "))));
            }
            Some(Tag::Declared(ConstructorId::CONS)) => {
                let head = self.part(args[0])?.within(Level::Application);
                let tail = self.part(args[1])?.within(Level::Cons);
                return Ok(Form(format!("{head} :: {tail}"), Level::Cons));
            }
            Some(Tag::Declared(id)) => Layout::of(id, self.values.toplevel),
        };
        let mut text = layout.before;
        for (&arg, label) in args.iter().zip(&layout.labels) {
            text.push_str(label);
            text += &self.part(arg)?.within(if layout.is_bare { Level::Atom } else { Level::Cons });
        }
        Ok(Form(text + layout.after, if layout.is_atom { Level::Atom } else { Level::Application }))
    }

    fn numbers(&mut self, set: Nonterminal) -> Result<Form, Limit> {
        let Integers { ranges, is_widened, parities } = self.integers(set)?;
        self.is_widened |= is_widened;
        let remark = match parities {
            [true, false] if is_widened => " (* even *)",
            [false, true] if is_widened => " (* odd *)",
            _ => "",
        };
        let end = |bound: Option<i128>| bound.map(|bound| bound.to_string()).unwrap_or_default();
        let form = |range: Range| match range {
            (None, None) => Form::atom(format!("_{remark}")),
            (least, most) if least != most => {
                Form::atom(format!("({}..{}){remark}", end(least), end(most)))
            }
            (only, _) => {
                Form(end(only), if only < Some(0) { Level::Application } else { Level::Atom })
            }
        };
        Ok(Form::union(ranges.into_iter().map(form).collect()))
    }

    fn characters(&mut self, codes: Nonterminal) -> Result<Form, Limit> {
        let Integers { ranges, is_widened, .. } = self.integers(codes)?;
        self.is_widened |= is_widened;
        let end = |bound: Option<i128>, farthest| {
            character(bound.map_or(farthest, |code| code.clamp(0, 255) as u8))
        };
        let form = |(least, most): Range| match least == most && least.is_some() {
            true => Form::atom(end(least, 0)),
            false => Form::atom(format!("({}..{})", end(least, 0), end(most, u8::MAX))),
        };
        Ok(Form::union(ranges.into_iter().map(form).collect()))
    }

    /// `_ (* but a *)`, for a set with the atoms that have no name.
    fn atoms(&mut self, set: Nonterminal) -> Option<Form> {
        let (symbols, program) = (self.values.symbols, self.values.toplevel.program());
        let tags = Vec::from_iter(self.grammar.productions[set].iter().map(|it| symbols.tag(it.0)));
        let count = symbols.named_atoms.filter(|_| tags.contains(&Some(Tag::Unnamed)))?;
        let named = program.data[DataId::ATOM].constructors()[..count].iter();
        let missing = named.filter(|&&atom| !tags.contains(&Some(Tag::Declared(atom))));
        let names = Vec::from_iter(missing.map(|&atom| &*program.constructors[atom].name));
        self.is_widened = true;
        Some(match names[..] {
            [] => Form::atom("_"),
            _ => Form(format!("_ (* but {} *)", names.join(", ")), Level::Application),
        })
    }

    /// `S*(…)`, for a set whose only recursion is one constructor of itself.
    fn repetition(&mut self, set: Nonterminal) -> Result<Option<Form>, Limit> {
        let (recursive, rest): (Vec<_>, Vec<_>) =
            self.grammar.productions[set].iter().partition(|(_, args)| args.contains(&set));
        let [(symbol, args)] = recursive[..] else { return Ok(None) };
        let (Some(Tag::Declared(id)), 1) = (self.values.symbols.tag(*symbol), args.len()) else {
            return Ok(None);
        };
        let (layout, base) =
            (Layout::of(id, self.values.toplevel), self.alternatives(rest.into_iter())?);
        let form = Form(format!("{}*({})", layout.before.trim_end(), base.0), Level::Application);
        Ok(layout.is_bare.then_some(form))
    }

    /// `[…]`, unless the expression would be too long.
    fn list(&mut self, set: Nonterminal) -> Result<Option<Form>, Limit> {
        self.budget.spend(MOST_LIST_STATES * MOST_LIST_STATES)?;
        let Some(regex) = Regex::of_lists(self.grammar, set) else { return Ok(None) };
        Ok(Some(Form::atom(format!("[{}]", self.elements(&regex, false)?))))
    }

    fn elements(&mut self, regex: &Regex, is_operand: bool) -> Result<String, Limit> {
        let (parts, separator, suffix) = match regex {
            Regex::Element(set) => {
                let form = self.part(*set)?;
                let is_tight = form.1 == Level::Union && !form.0.contains(['"', '\'']);
                let text = form.within(if is_operand { Level::Atom } else { Level::Cons });
                return Ok(if is_tight { text.replace(" | ", "|") } else { text });
            }
            Regex::Sequence(parts) => (&parts[..], "; ", ""),
            Regex::Choice(parts) => (&parts[..], "|", ""),
            Regex::Star(inner) => (std::slice::from_ref(&**inner), "", "*"),
            Regex::Plus(inner) => (std::slice::from_ref(&**inner), "", "+"),
            Regex::Optional(inner) => (std::slice::from_ref(&**inner), "", "?"),
        };
        let is_sequence = matches!(regex, Regex::Sequence(_));
        let parts = parts
            .iter()
            .map(|part| self.elements(part, !is_sequence || matches!(part, Regex::Choice(_))));
        let text = parts.collect::<Result<Vec<_>, _>>()?.join(separator);
        Ok(if is_operand && suffix.is_empty() { format!("({text})") } else { text + suffix })
    }
}
