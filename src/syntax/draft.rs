//! What the formats of the competitions share: one rewrite system, perhaps with sorts.
//!
//! A declaration may follow the rules that use it, so a reader collects the rules as they are
//! written, and [`Draft::finish`] gives their names a meaning.

use std::borrow::Cow;

use super::meter::Meter;
use super::rule::{WrittenCondition, WrittenRule};
use super::term::Written;
use super::{
    Named, Printer, Reader, Span, Specification, StartTerms, SyntaxError, Tokens, Undeclared,
    counted, quoted,
};
use crate::automaton::Automaton;
use crate::term::{Profile, Relation, Restrictions, Rule, SortClash, Sorts, Strategy, Trs};

/// A name, and where it stands.
pub(super) type Name<'t> = (Cow<'t, str>, Span);

/// How many bytes of a term a message shows: about half a line.
const SHOWN: usize = 40;

const RELATIONS: [Relation; 3] = [Relation::Oriented, Relation::Join, Relation::SemiEquational];

/// What the competitions call a kind of conditions.
pub(super) fn relation_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Oriented => "oriented",
        Relation::Join => "join",
        Relation::SemiEquational => "semi-equational",
    }
}

pub(super) struct Draft<'t, 'r> {
    pub reader: Reader<'r>,
    pub rules: Vec<WrittenRule<'t>>,
    /// The kind of conditions that the file declares. Without one, they are oriented.
    pub relation: Option<Relation>,
    pub query: Option<Vec<WrittenCondition<'t>>>,
    /// All but the rules: the strategy, the start terms, the warnings and the notes.
    pub file: Specification,
    sorts: Sorts,
    /// The symbols that have a replacement map, each with the arguments that may be rewritten.
    maps: Vec<(Name<'t>, Vec<(usize, Span)>)>,
    /// The first symbol that was declared without sorts.
    unsorted: Option<Name<'t>>,
}

/// The error for a feature that would give the rules another meaning if it were skipped.
pub(super) fn unsupported(span: Span, feature: &str) -> SyntaxError {
    SyntaxError::new(span, format!("{feature} are not supported"))
        .with_help("only first-order rules are read, with or without sorts")
}

/// Reads the numbers of a replacement map, and the bracket that ends it.
pub(super) fn arguments(tokens: &mut Tokens) -> Result<Vec<(usize, Span)>, SyntaxError> {
    let mut active = Vec::new();
    while !tokens.accept_mark(')')? {
        let span = tokens.span.clone();
        active.push((tokens.number("the number of an argument, or `)`")?, span));
    }
    Ok(active)
}

pub(super) fn unsupported_strategy((name, span): Name) -> SyntaxError {
    SyntaxError::new(span, format!("the strategy {name} is not supported"))
        .with_help("only INNERMOST, OUTERMOST, CONTEXTSENSITIVE and FULL are read")
}

/// An extra variable stands for any term, and so would not keep to its sort.
fn needs_no_sorts(span: Span, what: &str) -> SyntaxError {
    SyntaxError::new(span, format!("{what} is not supported in a file with sorts"))
        .with_help("declare each symbol by its arity alone")
}

impl<'t, 'r> Draft<'t, 'r> {
    pub(super) fn new(reader: Reader<'r>) -> Self {
        let (rules, file, sorts, maps) = Default::default();
        Self { reader, rules, relation: None, query: None, file, sorts, maps, unsorted: None }
    }

    pub(super) fn has_sorts(&self) -> bool {
        self.sorts.all().next().is_some()
    }

    /// The names in the rules, and then those in the query.
    pub(super) fn names(&mut self) -> impl Iterator<Item = &mut Written<'t>> {
        let query = self.query.iter_mut().flatten().flat_map(WrittenCondition::names);
        self.rules.iter_mut().flat_map(WrittenRule::names).chain(query)
    }

    /// Declares the kind of the conditions by its name. `kinds` are the format's words for them.
    pub(super) fn declare_relation(
        &mut self,
        name: &str,
        span: Span,
        kinds: &str,
    ) -> Result<(), SyntaxError> {
        let Some(relation) = RELATIONS.into_iter().find(|&it| relation_name(it) == name) else {
            return Err(SyntaxError::new(span, "this is no known kind of conditions")
                .with_help(format!("write {kinds}")));
        };
        if *self.relation.get_or_insert(relation) != relation {
            return Err(SyntaxError::new(span, "the conditions already have another kind")
                .with_help("a file has one kind of conditions"));
        }
        Ok(())
    }

    pub(super) fn ask(
        &mut self,
        query: Vec<WrittenCondition<'t>>,
        span: Span,
    ) -> Result<(), SyntaxError> {
        if self.query.replace(query).is_some() {
            return Err(SyntaxError::new(span, "this is a second query")
                .with_help("a file has one, which may have several conditions"));
        }
        Ok(())
    }

    /// Freezes all arguments of a symbol but these, which count from 1.
    pub(super) fn replace_only(&mut self, symbol: Name<'t>, active: Vec<(usize, Span)>) {
        self.file.strategy.get_or_insert(Strategy::Standard);
        self.maps.push((symbol, active));
    }

    fn restrictions(&self) -> Result<Restrictions, SyntaxError> {
        let mut restrictions = Restrictions::default();
        for ((name, _), active) in &self.maps {
            // A symbol that no rule has and nothing declares has no arguments to freeze.
            let Some(symbol) = self.reader.scope.symbol(name) else { continue };
            let arity = self.reader.signature.arity(symbol);
            if let Some((_, span)) = active.iter().find(|(at, _)| !(1..=arity).contains(at)) {
                let message = format!("`{}` has {}", quoted(name), counted(arity, "argument"));
                return Err(
                    SyntaxError::new(span.clone(), message).with_help("arguments count from 1")
                );
            }
            let frozen =
                Vec::from_iter((0..arity).filter(|at| active.iter().all(|it| it.0 != at + 1)));
            restrictions.frozen.extend((!frozen.is_empty()).then_some((symbol, frozen)));
        }
        Ok(restrictions)
    }

    /// Declares a symbol by its arity alone.
    pub(super) fn declare(&mut self, name: &Name<'t>, arity: usize) -> Result<(), SyntaxError> {
        self.reader.scope.declare(self.reader.signature, &name.0, Some(arity), name.1.clone())?;
        self.unsorted.get_or_insert_with(|| name.clone());
        Ok(())
    }

    pub(super) fn declare_sorted(
        &mut self,
        (name, span): &Name,
        args: &[Name],
        result: &Name,
    ) -> Result<(), SyntaxError> {
        self.reader.scope.declare(self.reader.signature, name, Some(args.len()), span.clone())?;
        let symbol = self.reader.signature.symbol(name, args.len());
        let args = args.iter().map(|(sort, _)| self.sorts.sort(sort)).collect();
        let profile = Profile { args, result: self.sorts.sort(&result.0) };
        if self.sorts.profile(symbol).is_some_and(|earlier| *earlier != profile) {
            let message = format!("`{}` is already declared with other sorts", quoted(name));
            return Err(SyntaxError::new(span.clone(), message).with_help("rename one of the two"));
        }
        self.sorts.declare(symbol, profile);
        Ok(())
    }

    pub(super) fn finish(
        mut self,
        undeclared: Undeclared,
        meter: &mut Meter,
    ) -> Result<Specification, SyntaxError> {
        self.reader.undeclared = undeclared;
        let has_sorts = self.has_sorts();
        if let Some((name, span)) = self.unsorted.take().filter(|_| has_sorts) {
            return Err(SyntaxError::new(span, format!("`{}` has no sorts", quoted(&name)))
                .with_help("give sorts to every symbol, or to none"));
        }
        let (mut trs, kind) = (Trs::default(), self.relation.unwrap_or(Relation::Oriented));
        for written in &self.rules {
            let rule = self.reader.rule_of(written, kind, meter)?;
            if has_sorts {
                self.check_sorts(rule, written)?;
            }
            trs.push(rule);
        }
        if let Some(query) = &self.query {
            if let Some(first) = query.first().filter(|_| has_sorts) {
                return Err(needs_no_sorts(first.span(), "a query"));
            }
            self.file.query = Some(self.reader.conditions_of(query, kind, meter)?.into());
        }
        trs = trs.with_restrictions(self.restrictions()?);
        if has_sorts {
            trs = trs.with_sorts(self.sorts);
        }
        if self.file.start_terms == Some(StartTerms::All) {
            let symbols = Vec::from_iter(self.reader.scope.symbols());
            let arguments = symbols.iter().map(|&symbol| self.reader.signature.arity(symbol));
            meter.hold(arguments.sum(), &(0..0))?;
            let all = Automaton::well_sorted(self.reader.signature, &symbols, &trs);
            self.file.automata.push(Named::new("Terms", all));
        }
        Ok(Specification { systems: vec![Named::new("R", trs)], ..self.file })
    }

    /// Rewriting keeps a term well-sorted only if each rule is, so no other rule is read.
    fn check_sorts(&self, rule: Rule, written: &WrittenRule) -> Result<(), SyntaxError> {
        if !rule.is_plain() {
            return Err(needs_no_sorts(
                written.span(),
                "a rule with conditions or extra variables",
            ));
        }
        let Reader { signature, terms, .. } = &self.reader;
        let Err(SortClash { term, found, expected }) =
            self.sorts.check(terms, rule.left(), rule.right())
        else {
            return Ok(());
        };
        let message = format!(
            "in this rule `{}` has the sort `{}`, but stands where `{}` is needed",
            Printer { signature, terms }.term(term, SHOWN),
            self.sorts.name(found),
            self.sorts.name(expected),
        );
        Err(SyntaxError::new(written.span(), message)
            .with_help("each argument needs its declared sort, and both sides the same one"))
    }
}
