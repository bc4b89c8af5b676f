//! Matching in stages, for a definition whose rules would be too many.
//!
//! Four ranges of letters in one pattern are 26⁴ left sides. Deep left sides also multiply the
//! states of every proof, for the engine tells values apart by each part of a pattern that they fit.
//! So here `Node (Red, l, _, _) -> f l` becomes `if is_red_node t then f (left t) else …`, where
//! each test and each field is a helper that looks one constructor deep.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::clauses::{Clause, Clauses, Definition};
use super::core::{ConstructorId, DataId};
use super::error::Error;
use super::flat::{Local, Pattern};
use super::sorts::SortId;
use super::symbols::{Meaning, Mint, Symbol, Tag};
use crate::id::Id;
use crate::term::{SymbolId, TermId};

/// The rules that a definition may have beyond those for the outermost constructors that it tests.
/// The merging of two lists or heaps fits, and the 58 that balance a red-black tree do not.
const SPARE_RULES: usize = 24;

/// The helper that gives the nth argument of a constructor.
pub(super) type Fields = FxHashMap<(SymbolId, usize), SymbolId>;

/// What each variable of a pattern stands for.
type Bound = BTreeMap<Local, TermId>;

impl Definition {
    /// How many rules it may have. The helpers that stages make never need more.
    pub(super) fn most_rules(&self, draft: &Clauses, mint: &Mint) -> usize {
        let tests = || self.clauses.iter().flat_map(|clause| &clause.tests);
        // The constants and ranges of one integer or character share their digits.
        if let Some(&(first, _)) = tests().next()
            && draft.local(first).is_some_and(|local| mint.symbols.is_scalar(draft.locals[local]))
            && tests().all(|&(term, _)| term == first)
        {
            return usize::MAX;
        }
        let (mut pending, mut count) = (Vec::from_iter(tests().map(|(_, it)| it)), SPARE_RULES);
        while let Some(pattern) = pending.pop() {
            match pattern.unnamed() {
                Pattern::Construct(symbol, parts) => {
                    let sort = mint.symbols[*symbol].sort;
                    let ways = mint.symbols.tag_count(sort, mint.program)
                        + mint.symbols.closures(sort).len();
                    count += ways;
                    if ways == 1 && !mint.symbols.is_scalar(sort) {
                        pending.extend(parts);
                    }
                }
                Pattern::Or(_, all) => pending.extend(all),
                Pattern::Any | Pattern::Bind(..) => {}
            }
        }
        count
    }

    /// The same function with no pattern of its own. Its new helpers join the definitions.
    pub(super) fn staged(
        self,
        fields: &mut Fields,
        draft: &mut Clauses,
        mint: &mut Mint,
    ) -> Result<Self, Error> {
        let (name, sort) = (mint.signature.name(self.symbol), mint.symbols[self.symbol].sort);
        let mut stem = name.split('\'').next().unwrap_or(name).to_owned();
        if let Meaning::Source(source) = &mint.symbols[self.symbol].meaning {
            stem += &source.place.own_line().map_or("_then".into(), |line| format!("_{line}"));
        }
        let mut stages = Stages { stem, fields, draft, mint };
        let mut later: Option<Clause> = None;
        for clause in self.clauses.into_iter().flat_map(by_alternative).rev() {
            let (mut bound, mut tests) = (Bound::default(), Vec::new());
            for (term, pattern) in &clause.tests {
                let term = stages.fill(*term, &bound);
                tests.extend(stages.test(term, pattern)?);
                stages.bind(term, pattern, &mut bound)?;
            }
            let own =
                Clause { tests: Vec::new(), right: stages.fill(clause.right, &bound), ..clause };
            later = Some(match stages.all(tests)? {
                Some(test) => Clause::new(Vec::new(), stages.branch(test, own, later, sort)?),
                None => own,
            });
        }
        Ok(Self { clauses: later.into_iter().collect(), ..self })
    }
}

/// A clause for each alternative, if its one pattern is an or-pattern.
fn by_alternative(clause: Clause) -> Vec<Clause> {
    let [(term, Pattern::Or(_, all))] = &clause.tests[..] else { return vec![clause] };
    let with = |one: &Pattern| Clause {
        tests: vec![(*term, one.clone())],
        right: clause.right,
        cases: clause.cases.clone(),
    };
    all.iter().map(with).collect()
}

struct Stages<'a, 'b> {
    stem: String,
    fields: &'a mut Fields,
    draft: &'a mut Clauses,
    mint: &'a mut Mint<'b>,
}

impl Stages<'_, '_> {
    fn fill(&mut self, term: TermId, bound: &Bound) -> TermId {
        self.draft.terms.substitute(term, |it| bound.get(&Local::new(it.index())).copied())
    }

    fn constant(&mut self, id: ConstructorId) -> Result<TermId, Error> {
        Ok(self.draft.terms.apply(self.mint.simple(id)?, &[]))
    }

    /// `match term with pattern -> then | _ -> otherwise`, at these two sorts.
    fn case(
        &mut self,
        (term, pattern): (TermId, Pattern),
        mut then: Clause,
        otherwise: Option<Clause>,
        [from, to]: [SortId; 2],
    ) -> Result<TermId, Error> {
        self.mint.budget.tick()?;
        let local = self.draft.locals.push(from);
        then.tests.push((self.draft.variable(local), pattern));
        let clauses = [then].into_iter().chain(otherwise).collect();
        self.draft.helper(&[(local, term)], clauses, (&self.stem, to), self.mint)
    }

    fn branch(
        &mut self,
        test: TermId,
        then: Clause,
        otherwise: Option<Clause>,
        sort: SortId,
    ) -> Result<TermId, Error> {
        let holds = Pattern::Construct(self.mint.simple(ConstructorId::TRUE)?, Vec::new());
        let sorts = [self.mint.plain(DataId::BOOL), sort];
        self.case((test, holds), then, otherwise, sorts)
    }

    fn choose(
        &mut self,
        test: TermId,
        [then, otherwise]: [TermId; 2],
        sort: SortId,
    ) -> Result<TermId, Error> {
        self.branch(
            test,
            Clause::new(Vec::new(), then),
            Some(Clause::new(Vec::new(), otherwise)),
            sort,
        )
    }

    /// `a && b && …`, or `None` if there is nothing to test.
    fn all(&mut self, mut tests: Vec<TermId>) -> Result<Option<TermId>, Error> {
        let (no, sort) = (self.constant(ConstructorId::FALSE)?, self.mint.plain(DataId::BOOL));
        let Some(last) = tests.pop() else { return Ok(None) };
        tests
            .into_iter()
            .try_rfold(last, |rest, test| self.choose(test, [rest, no], sort))
            .map(Some)
    }

    /// A term that says whether a value fits a pattern, or `None` if it must.
    fn test(&mut self, term: TermId, pattern: &Pattern) -> Result<Option<TermId>, Error> {
        let (yes, no) = (self.constant(ConstructorId::TRUE)?, self.constant(ConstructorId::FALSE)?);
        let truth = self.mint.plain(DataId::BOOL);
        let sort = match pattern {
            Pattern::Any => return Ok(None),
            Pattern::Bind(_, inner) => return self.test(term, inner),
            Pattern::Construct(symbol, _) => self.mint.symbols[*symbol].sort,
            Pattern::Or(sort, _) => *sort,
        };
        let (outer, below) = match pattern {
            Pattern::Construct(symbol, parts) if self.draft.terms.symbol(term) == Some(*symbol) => {
                return self.test_parts(self.draft.terms.args(term).to_vec(), parts);
            }
            Pattern::Construct(symbol, parts) if !self.is_number(*symbol) => {
                let sorts = self.mint.symbols[*symbol].args.iter();
                let locals = Vec::from_iter(sorts.map(|&sort| self.draft.locals.push(sort)));
                let args = locals.iter().map(|&local| self.draft.variable(local)).collect();
                let outer =
                    Pattern::Construct(*symbol, locals.into_iter().map(Pattern::local).collect());
                (outer, self.test_parts(args, parts)?)
            }
            Pattern::Or(_, all) if !self.mint.symbols.is_scalar(sort) => {
                let mut any = no;
                for one in all.iter().rev() {
                    let Some(test) = self.test(term, one)? else { return Ok(None) };
                    any = if any == no { test } else { self.choose(test, [yes, any], truth)? };
                }
                return Ok(Some(any));
            }
            _ => (pattern.clone(), None),
        };
        let [then, otherwise] = [below.unwrap_or(yes), no].map(|it| Clause::new(Vec::new(), it));
        self.case((term, outer), then, Some(otherwise), [sort, truth]).map(Some)
    }

    /// Whether a symbol begins an integer or a character, which one helper tests whole.
    fn is_number(&self, symbol: SymbolId) -> bool {
        let symbols = &self.mint.symbols;
        symbols.is_scalar(symbols[symbol].sort) && symbols.tag(symbol) != Some(Tag::Raised)
    }

    fn test_parts(
        &mut self,
        terms: Vec<TermId>,
        parts: &[Pattern],
    ) -> Result<Option<TermId>, Error> {
        let mut tests = Vec::new();
        for (term, part) in terms.into_iter().zip(parts) {
            tests.extend(self.test(term, part)?);
        }
        self.all(tests)
    }

    /// Adds a term for each variable of a pattern that a value is known to fit.
    fn bind(&mut self, term: TermId, pattern: &Pattern, bound: &mut Bound) -> Result<(), Error> {
        let mut locals = Vec::new();
        pattern.locals(&mut locals);
        match pattern {
            Pattern::Bind(local, inner) => {
                bound.insert(*local, term);
                self.bind(term, inner, bound)?;
            }
            Pattern::Construct(symbol, parts) if !locals.is_empty() => {
                for (nth, part) in parts.iter().enumerate() {
                    if !matches!(part, Pattern::Any) {
                        let field = self.field(term, *symbol, nth);
                        self.bind(field, part, bound)?;
                    }
                }
            }
            Pattern::Or(_, all) if !locals.is_empty() => {
                let mut later = Bound::default();
                for one in all.iter().rev() {
                    let mut own = Bound::default();
                    self.bind(term, one, &mut own)?;
                    if let Some(test) = self.test(term, one)?.filter(|_| !later.is_empty()) {
                        for (local, value) in own.iter_mut() {
                            *value = self.choose(
                                test,
                                [*value, later[local]],
                                self.draft.locals[*local],
                            )?;
                        }
                    }
                    later = own;
                }
                bound.extend(later);
            }
            _ => {}
        }
        Ok(())
    }

    /// The nth argument of a value that has this constructor.
    fn field(&mut self, term: TermId, constructor: SymbolId, nth: usize) -> TermId {
        if self.draft.terms.symbol(term) == Some(constructor) {
            return self.draft.terms.args(term)[nth];
        }
        let symbol = *self.fields.entry((constructor, nth)).or_insert_with(|| {
            let Symbol { args, sort, .. } = self.mint.symbols[constructor].clone();
            let stem = format!("field{}_{}", nth + 1, self.mint.signature.name(constructor));
            let symbol = self.mint.fresh(&stem, Meaning::Helper, vec![sort], args[nth]);
            let (whole, part) = (self.draft.locals.push(sort), self.draft.locals.push(args[nth]));
            let mut parts = vec![Pattern::Any; args.len()];
            parts[nth] = Pattern::local(part);
            let (value, pattern) =
                (self.draft.variable(whole), Pattern::Construct(constructor, parts));
            let taken = Clause::new(vec![(value, pattern)], self.draft.variable(part));
            // Only an approximation brings another value here. A loop lets nothing come of that.
            let other = Clause::new(Vec::new(), self.draft.terms.apply(symbol, &[value]));
            self.draft.definitions.push(Definition {
                symbol,
                parameters: vec![whole],
                clauses: vec![taken, other],
            });
            symbol
        });
        self.draft.terms.apply(symbol, &[term])
    }
}
