//! Derivations s →* t (Definition 2.8), and their check by concrete rewriting.
//!
//! With `a -> b` and `f(X) -> X`, rewriting `f(a)` at the root is a step of standard rewriting.
//! Under an innermost strategy the check refuses it, and names `a` as the redex to take first.

use super::solver::{Ask, Effort, Found, Gathered};
use super::{
    Cursor, Evidence, Fold, Instance, InstanceId, Move, Rewriter, RuleId, Step, TermId, Terms,
};
use crate::id::Id;
use crate::{Budget, Limit};

/// A sequence of rewrite steps, each of which was checked under the strategy.
///
/// The terms in between are not stored, so a step costs little however large they are.
#[derive(Clone, Debug)]
pub struct Derivation {
    start: TermId,
    end: TermId,
    /// Each step with its contractum.
    steps: Vec<(Step, TermId)>,
    evidence: Evidence,
    /// The instance of each step whose rule is not plain, by the number of the step.
    instances: Vec<(usize, InstanceId)>,
}

/// The steps of a derivation that is being made.
#[derive(Default)]
pub(super) struct Record {
    pub steps: Vec<(Step, TermId)>,
    gathered: Gathered,
    /// How many instances of the evidence have been checked.
    checked: usize,
    instances: Vec<(usize, InstanceId)>,
}

impl Record {
    pub(super) fn into_derivation(self, start: TermId, end: TermId) -> Derivation {
        let Self { steps, gathered: Gathered { mut evidence, .. }, checked, instances } = self;
        evidence.instances.truncate(checked);
        Derivation { start, end, steps, evidence, instances }
    }
}

/// Why a sequence of steps is no derivation. Steps count from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The rule does not apply there.
    NoRedex { step: usize },
    /// The strategy rewrites inside `first` before it comes to this redex.
    TooEarly { step: usize, first: TermId },
    /// The redex lies in a frozen argument of this term.
    Frozen { step: usize, term: TermId, argument: usize },
}

impl Derivation {
    /// The derivation of no steps.
    pub(super) fn at(term: TermId) -> Self {
        Record::default().into_derivation(term, term)
    }

    /// The first term.
    pub fn start(&self) -> TermId {
        self.start
    }

    /// The last term.
    pub fn end(&self) -> TermId {
        self.end
    }

    /// The rule of each step.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleId> {
        self.steps.iter().map(|(step, _)| step.rule)
    }

    /// Every term, from the first to the last.
    pub fn terms(&self, terms: &mut Terms, budget: &mut Budget) -> Result<Vec<TermId>, Limit> {
        let mut sequence = Vec::new();
        self.walk(terms, budget, |_, cursor, terms, budget| {
            budget.spend(cursor.depth())?;
            sequence.push(cursor.whole(terms));
            Ok(true)
        })?;
        sequence.push(self.end);
        Ok(sequence)
    }

    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = Step> {
        self.steps.iter().map(|(step, _)| step.clone())
    }

    /// Its start and its steps, copied from its own arena into another. A step may name a term.
    pub(crate) fn imported(&self, own: &Terms, into: &mut Terms) -> (TermId, Vec<Step>) {
        let mut copied = Fold::default();
        let mut copy = |term| into.import_with(own, term, &mut copied);
        let start = copy(self.start);
        let steps = self.steps().map(|step| Step { result: step.result.map(&mut copy), ..step });
        (start, steps.collect())
    }

    /// Why the conditions of its steps hold.
    pub(crate) fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// The instance that a step takes, unless its rule is plain.
    pub(crate) fn instance(&self, step: usize) -> Option<InstanceId> {
        let at = self.instances.binary_search_by_key(&step, |&(step, _)| step).ok()?;
        Some(self.instances[at].1)
    }

    /// Visits each step by number, with the cursor on its redex, until `visit` says to stop.
    pub(crate) fn walk(
        &self,
        terms: &mut Terms,
        budget: &mut Budget,
        mut visit: impl FnMut(usize, &Cursor, &mut Terms, &mut Budget) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        let mut cursor = Cursor::new(self.start);
        for (number, (step, contractum)) in self.steps.iter().enumerate() {
            budget.spend(step.to.down.len())?;
            cursor.go(&step.to, terms);
            if !visit(number, &cursor, terms, budget)? {
                break;
            }
            cursor.replace(*contractum);
        }
        Ok(())
    }
}

impl Rewriter<'_> {
    /// Performs the steps, and checks each against the rules and the strategy.
    pub(crate) fn check(
        &mut self,
        start: TermId,
        steps: impl IntoIterator<Item = Step>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Result<Derivation, Fault>, Limit> {
        let mut cursor = Cursor::new(start);
        let mut record = Record::default();
        for (number, step) in steps.into_iter().enumerate() {
            budget.spend(2 + step.to.down.len())?;
            // Siblings above the focus cannot change, so each is checked once, on the way down.
            cursor.climb_to(step.to.keep, terms);
            let mut first = None;
            for &argument in &step.to.down {
                let (term, argument) = (cursor.focus(), argument as usize);
                if self.is_frozen(term, argument, terms) {
                    return Ok(Err(Fault::Frozen { step: number, term, argument }));
                }
                let before = self.awaited(term, Some(argument), terms);
                first = first.or(self.first_reducible(&before, terms, budget)?);
                if !cursor.descend(argument, terms) {
                    return Ok(Err(Fault::NoRedex { step: number }));
                }
            }
            let contractum = if self.trs.rule(step.rule).is_plain() {
                self.contract(step.rule, cursor.focus(), terms)
            } else {
                let ask = (cursor.focus(), Ask::Rule(step.rule, step.result));
                let found = self.solver(terms).first_step(ask, Effort::Thorough, terms, budget)?;
                if let Some(found) = &found {
                    self.justify(found, cursor.focus(), &mut record, terms, budget)?;
                }
                found.map(|found| found.contractum)
            };
            let Some(contractum) = contractum else {
                return Ok(Err(Fault::NoRedex { step: number }));
            };
            let args = self.awaited(cursor.focus(), None, terms);
            first = first.or(self.first_reducible(&args, terms, budget)?);
            let above = self.above(&cursor, cursor.focus(), terms);
            first = first.or(self.first_of_redexes(&above, terms, budget)?);
            if let Some(first) = first {
                return Ok(Err(Fault::TooEarly { step: number, first }));
            }
            cursor.replace(contractum);
            self.record(step.rule, step.to, contractum, &mut record, terms);
        }
        Ok(Ok(record.into_derivation(start, cursor.whole(terms))))
    }

    /// Adds a step, which names its contractum only if the redex does not determine that.
    pub(super) fn record(
        &self,
        rule: RuleId,
        to: Move,
        contractum: TermId,
        record: &mut Record,
        terms: &Terms,
    ) {
        let is_open = self.trs.rule(rule).has_open_result(terms);
        record.steps.push((Step { rule, to, result: is_open.then_some(contractum) }, contractum));
    }

    /// Records the evidence for the next step, once plain matching has confirmed it.
    pub(super) fn justify(
        &mut self,
        step: &Found,
        redex: TermId,
        record: &mut Record,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let id = self.solver(terms).gather(step, &mut record.gathered, terms, budget)?;
        let (evidence, rule) = (&record.gathered.evidence, self.trs.rule(step.rule));
        let (instance, count) = (&evidence.instances[id], evidence.instances.len());
        let sides =
            [rule.left(), rule.right()].map(|it| terms.instantiate(it, &instance.substitution));
        let new = (record.checked..count).map(InstanceId::new);
        let mut holds = (instance.rule, sides) == (step.rule, [redex, step.contractum])
            && evidence.first_fault_among(new.clone(), self.trs, terms, budget)?.is_none();
        let is_free = self.strategy.allows_every_redex() && !self.trs.has_frozen_arguments();
        for id in new.filter(|_| !is_free) {
            holds =
                holds && self.keeps_strategy(&evidence.instances[id], evidence, terms, budget)?;
        }
        debug_assert!(holds, "the solver has found a step that is none");
        if !holds {
            return Err(Limit::Undecided);
        }
        record.checked = count;
        record.instances.push((record.steps.len(), id));
        Ok(())
    }

    /// Whether each step in the conditions of an instance is one that the strategy allows.
    fn keeps_strategy(
        &mut self,
        instance: &Instance,
        evidence: &Evidence,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (trs, mut values, mut above, mut is_frozen) = (self.trs, Vec::new(), Vec::new(), false);
        let conditions = trs.rule(instance.rule).conditions(terms).to_vec();
        for (condition, path) in conditions.iter().zip(&instance.paths) {
            let (from, mut links) =
                (terms.instantiate(condition.left, &instance.substitution), path.iter());
            evidence.follow(from, path, trs, terms, budget, |cursor, terms| {
                let Some(link) = links.next() else { return };
                let Instance { rule, substitution, .. } = &evidence.instances[link.instance];
                let redex = terms.instantiate(trs.rule(*rule).left(), substitution);
                values.extend(self.awaited(redex, None, terms));
                above.extend(self.above(cursor, redex, terms));
                for &(parent, at) in cursor.ancestors().iter().skip(link.to.keep) {
                    values.extend(self.awaited(parent, Some(at), terms));
                    is_frozen |= self.is_frozen(parent, at, terms);
                }
            })?;
        }
        Ok(!is_frozen
            && self.first_reducible(&values, terms, budget)?.is_none()
            && self.first_of_redexes(&above, terms, budget)?.is_none())
    }

    /// The terms around a redex at the cursor that must be no redexes themselves, from the root down.
    /// Each step changes them all.
    fn above(&self, cursor: &Cursor, redex: TermId, terms: &mut Terms) -> Vec<TermId> {
        let ancestors = if self.strategy.stops_at_redexes() { cursor.ancestors() } else { &[] };
        let around = |inner: &mut TermId, &(parent, at): &(TermId, usize)| {
            *inner = terms.with_argument(parent, at, *inner);
            Some(*inner)
        };
        let mut above = Vec::from_iter(ancestors.iter().rev().scan(redex, around));
        above.reverse();
        above
    }

    fn first_of_redexes(
        &mut self,
        among: &[TermId],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        budget.spend(among.len())?;
        for &term in among {
            if self.first_rule(term, terms, budget)?.is_some() {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }

    /// The derivation, unless a step is wrong or hangs on a condition that cannot be decided.
    pub(crate) fn confirm(
        &mut self,
        start: TermId,
        steps: impl IntoIterator<Item = Step>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<Derivation>, Limit> {
        match self.check(start, steps, terms, budget) {
            Err(Limit::Undecided) => Ok(None),
            checked => Ok(checked?.ok()),
        }
    }

    fn first_reducible(
        &mut self,
        among: &[TermId],
        terms: &Terms,
        budget: &mut Budget,
    ) -> Result<Option<TermId>, Limit> {
        for &term in among {
            if !self.is_normal_with(Effort::Thorough, term, terms, budget)? {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }
}
