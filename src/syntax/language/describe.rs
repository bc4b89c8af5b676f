//! A language in the simplest form that reads back: its terms, a regular expression, or a grammar.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::ListSymbols;
use super::known::{Known, cut_known};
use super::regex::{MOST_LIST_STATES, Regex};
use crate::automaton::{Automaton, Grammar, Nonterminal};
use crate::components::components;
use crate::id::IdVec;
use crate::syntax::{Notation, Printer, quoted};
use crate::term::{Signature, SymbolId, Terms};
use crate::{Budget, Limit};

/// A finite language with at most this many terms is written out.
const FEW_TERMS: usize = 12;
/// The largest term that is written out. Beyond it, a grammar shares the subterms.
const LARGEST_TERM: usize = 2_000_000;
/// A nonterminal that is used twice gets a name if its text is longer than this.
const LONGEST_REPEATED: usize = 32;
const MINIMISING_TICKS: u64 = 5_000_000;

/// Definitions for `let`, and an expression over them.
#[derive(Clone, Default)]
pub(crate) struct Description {
    pub definitions: Vec<(String, String)>,
    pub expression: String,
}

#[derive(Clone)]
enum Piece {
    Text(String),
    /// A nonterminal, and whether a union needs brackets here.
    Part(Nonterminal, bool),
}

fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}

#[derive(Clone, Default)]
struct Form {
    pieces: Vec<Piece>,
    is_union: bool,
    is_list: bool,
    is_named: bool,
    /// The unary symbol `f`, if the form is `f*(…)`.
    repeats: Option<SymbolId>,
    length: usize,
}

impl Description {
    /// `is_free` says whether a name may be defined, or used as the word `empty`.
    pub(crate) fn of(
        language: &Automaton,
        symbols: (&Signature, Option<ListSymbols>),
        is_free: impl Fn(&str) -> bool,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        Self::of_both(language, &[], symbols, Notation::Plain, is_free, terms, budget)
            .map(|(plain, _)| plain)
    }

    /// The plain description, and the same in a notation. The second costs no ticks, so the
    /// notation never decides where a limit falls. A part that is `known` is written by its name.
    pub(crate) fn of_both(
        language: &Automaton,
        known: &[Known],
        (signature, list): (&Signature, Option<ListSymbols>),
        notation: Notation,
        is_free: impl Fn(&str) -> bool,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(Self, Self), Limit> {
        if language.is_finite(budget)? {
            let mut few = language.smallest_terms(FEW_TERMS + 1, terms, budget)?;
            if few.len() <= FEW_TERMS && few.iter().all(|&term| terms.size(term) <= LARGEST_TERM) {
                let printer = Printer { signature, terms };
                printer.sort(&mut few);
                let written = |notation| {
                    let text = |&term| printer.in_notation(notation).term(term, usize::MAX);
                    let expression = match &few[..] {
                        [] if is_free("empty") => "empty".into(),
                        [] => "@empty".into(),
                        _ => Vec::from_iter(few.iter().map(text)).join(" | "),
                    };
                    Self { expression, ..Self::default() }
                };
                return Ok((written(Notation::Plain), written(notation)));
            }
        }
        let automaton =
            match budget.attempt(MINIMISING_TICKS, |budget| language.minimise(budget))? {
                Some(minimal) => minimal,
                None => {
                    let plain = language.without_epsilons(budget)?;
                    budget
                        .attempt(MINIMISING_TICKS, |budget| plain.without_twins(budget))?
                        .unwrap_or(plain)
                }
            };
        let mut grammar = Grammar::of(&automaton, budget)?;
        let names = cut_known(&mut grammar, known, list, terms, budget)?;
        let mut writer = Writer {
            forms: IdVec::filled(grammar.productions.len(), Form::default()),
            grammar: &grammar,
            signature,
            list,
        };
        writer.choose_forms(&names, budget)?;
        let plain = writer.write(Notation::Plain, &is_free, budget)?;
        let shown = match notation {
            Notation::Plain => plain.clone(),
            Notation::Sugar(_) => writer.write(notation, &is_free, &mut Budget::default())?,
        };
        Ok((plain, shown))
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    signature: &'a Signature,
    list: Option<ListSymbols>,
    forms: IdVec<Nonterminal, Form>,
}

impl Writer<'_> {
    fn choose_forms(
        &mut self,
        names: &IdVec<Nonterminal, Option<&str>>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let productions = &self.grammar.productions;
        let parts: IdVec<Nonterminal, Vec<_>> = productions
            .iter()
            .map(|(_, all)| all.iter().flat_map(|(_, args)| args).copied().collect())
            .collect();
        let mut uses = IdVec::filled(productions.len(), 0);
        parts
            .as_slice()
            .iter()
            .flatten()
            .chain([&Grammar::axiom()])
            .for_each(|&part| uses[part] += 1);
        let mut groups = Vec::new();
        components(
            productions.len(),
            |of, nth| parts[of].get(nth).copied(),
            budget,
            |group| groups.push(group.to_vec()),
        )?;
        for group in groups {
            if let Some(name) = names[group[0]] {
                let name = format!("@{}", quoted(name));
                self.forms[group[0]] =
                    Form { length: name.len(), pieces: vec![text(name)], ..Form::default() };
                continue;
            }
            budget.spend(group.iter().map(|&member| parts[member].len()).sum())?;
            let is_recursive = group.len() > 1 || parts[group[0]].contains(&group[0]);
            let special =
                self.as_lists(&group, budget)?.or_else(|| Some(vec![self.as_repetition(&group)?]));
            let needs_names = is_recursive && special.is_none();
            let forms = special.unwrap_or_else(|| {
                group.iter().map(|&member| self.as_union(&productions[member])).collect()
            });
            for (&member, form) in group.iter().zip(forms) {
                let length = |piece: &Piece| match piece {
                    Piece::Text(text) => text.len(),
                    Piece::Part(part, _) => {
                        if self.forms[*part].is_named {
                            3
                        } else {
                            self.forms[*part].length
                        }
                    }
                };
                let length = form.pieces.iter().map(length).fold(0, usize::saturating_add);
                // Every cycle has a member that is used twice: the one by which it is entered.
                let is_named =
                    uses[member] > 1 && (needs_names || length > LONGEST_REPEATED && !form.is_list);
                self.forms[member] = Form {
                    length,
                    is_named: is_named || form.is_list && length > 16 * LONGEST_REPEATED,
                    ..form
                };
            }
        }
        Ok(())
    }

    fn as_union(&self, productions: &[(SymbolId, Vec<Nonterminal>)]) -> Form {
        let mut pieces = Vec::new();
        for (symbol, args) in productions {
            pieces.extend((!pieces.is_empty()).then(|| text(" | ")));
            pieces.push(text(quoted(self.signature.name(*symbol))));
            if let [arg] = args[..]
                && self.forms[arg].repeats == Some(*symbol)
                && !self.forms[arg].is_named
            {
                pieces.push(text("+"));
                pieces.extend_from_slice(&self.forms[arg].pieces[2..]);
                continue;
            }
            for (position, &arg) in args.iter().enumerate() {
                pieces
                    .extend([text(if position == 0 { "(" } else { "," }), Piece::Part(arg, false)]);
            }
            pieces.extend((!args.is_empty()).then(|| text(")")));
        }
        Form { pieces, is_union: productions.len() > 1, ..Form::default() }
    }

    /// `f*(…)`, for a nonterminal whose only recursion is `f` of itself.
    fn as_repetition(&self, group: &[Nonterminal]) -> Option<Form> {
        let [only] = *group else { return None };
        let (recursive, rest): (Vec<_>, Vec<_>) = self.grammar.productions[only]
            .iter()
            .cloned()
            .partition(|(_, args)| args.contains(&only));
        let [(symbol, ref args)] = recursive[..] else { return None };
        let mut pieces = vec![text(quoted(self.signature.name(symbol))), text("*"), text("(")];
        pieces.extend(self.as_union(&rest).pieces.into_iter().chain([text(")")]));
        (args.len() == 1).then_some(Form { pieces, repeats: Some(symbol), ..Form::default() })
    }

    /// `[…]` for each member, if all are lists whose elements lie outside the group.
    fn as_lists(
        &self,
        group: &[Nonterminal],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Form>>, Limit> {
        let Some(list) = self.list.filter(|_| group.len() <= MOST_LIST_STATES) else {
            return Ok(None);
        };
        let is_list_production = |(symbol, args): &(SymbolId, Vec<Nonterminal>)| {
            *symbol == list.nil
                || *symbol == list.cons
                    && !group.contains(&args[0])
                    && (group.contains(&args[1]) || self.forms[args[1]].is_list)
        };
        if !group
            .iter()
            .flat_map(|&member| &self.grammar.productions[member])
            .all(is_list_production)
        {
            return Ok(None);
        }
        budget.spend(group.len() * MOST_LIST_STATES * 8)?;
        let form = |&member: &Nonterminal| {
            let regex = Regex::of_lists(self.grammar, member)?;
            let mut pieces = vec![text("[")];
            write_regex(&regex, false, &mut pieces);
            pieces.push(text("]"));
            Some(Form { pieces, is_list: true, ..Form::default() })
        };
        Ok(group.iter().map(form).collect())
    }

    /// The symbol and the argument of a form that is just `f(…)`.
    fn as_unary(&self, form: Nonterminal) -> Option<(SymbolId, Nonterminal)> {
        let [(symbol, ref args)] = self.grammar.productions[form][..] else { return None };
        let [_, _, Piece::Part(arg, _), _] = self.forms[form].pieces[..] else { return None };
        (args[..] == [arg]).then_some((symbol, arg))
    }

    /// The pieces of a form, as `f^N(…)` if it begins a long enough chain of forms `f(…)`.
    fn pieces(&self, form: Nonterminal, notation: Notation) -> Cow<'_, [Piece]> {
        if let (Notation::Sugar(_), Some((symbol, mut inner))) = (notation, self.as_unary(form)) {
            let mut count = 1;
            while let Some((next, arg)) = self.as_unary(inner)
                && next == symbol
                && !self.forms[inner].is_named
            {
                (count, inner) = (count + 1, arg);
            }
            if notation.is_power(count) {
                let head = format!("{}^{count}(", quoted(self.signature.name(symbol)));
                return vec![text(head), Piece::Part(inner, false), text(")")].into();
            }
        }
        self.forms[form].pieces[..].into()
    }

    fn write(
        &self,
        notation: Notation,
        is_free: impl Fn(&str) -> bool,
        budget: &mut Budget,
    ) -> Result<Description, Limit> {
        let mut free_names = (1..).map(|number| format!("L{number}")).filter(|name| is_free(name));
        let mut named: IndexMap<Nonterminal, String, FxBuildHasher> = IndexMap::default();
        let mut lines = Vec::new();
        let root = [Piece::Part(Grammar::axiom(), false)];
        let mut next = Some(Cow::from(&root[..]));
        while let Some(pieces) = next {
            let mut line = String::new();
            let mut pending: Vec<_> = pieces.iter().rev().cloned().collect();
            while let Some(piece) = pending.pop() {
                budget.tick()?;
                budget.hold(line.len() / 64)?;
                match piece {
                    Piece::Text(text) => line.push_str(&text),
                    Piece::Part(part, _) if self.forms[part].is_named => {
                        line.extend([
                            "@",
                            named
                                .entry(part)
                                .or_insert_with(|| free_names.next().unwrap_or_default()),
                        ]);
                    }
                    Piece::Part(part, tight) => {
                        let brackets = tight && self.forms[part].is_union;
                        let squeezed = |piece: &Piece| {
                            if tight && matches!(piece, Piece::Text(text) if text == " | ") {
                                text("|")
                            } else {
                                piece.clone()
                            }
                        };
                        pending.extend(brackets.then(|| text(")")));
                        pending.extend(self.pieces(part, notation).iter().rev().map(squeezed));
                        pending.extend(brackets.then(|| text("(")));
                    }
                }
            }
            next = named.get_index(lines.len()).map(|(&part, _)| self.pieces(part, notation));
            lines.push(line);
        }
        let expression = lines.remove(0);
        Ok(Description { definitions: named.into_values().zip(lines).collect(), expression })
    }
}

/// Writes an expression, in brackets if it is an operand and has parts.
fn write_regex(regex: &Regex, is_operand: bool, pieces: &mut Vec<Piece>) {
    let (parts, separator, suffix) = match regex {
        Regex::Element(element) => return pieces.push(Piece::Part(*element, true)),
        Regex::Sequence(parts) => (&parts[..], ";", ""),
        Regex::Choice(parts) => (&parts[..], "|", ""),
        Regex::Star(inner) => (std::slice::from_ref(&**inner), "", "*"),
        Regex::Plus(inner) => (std::slice::from_ref(&**inner), "", "+"),
        Regex::Optional(inner) => (std::slice::from_ref(&**inner), "", "?"),
    };
    let brackets = is_operand && suffix.is_empty();
    pieces.extend(brackets.then(|| text("(")));
    for (index, part) in parts.iter().enumerate() {
        pieces.extend((index > 0).then(|| text(separator)));
        write_regex(part, true, pieces);
    }
    pieces.push(text(if brackets { ")" } else { suffix }));
}
