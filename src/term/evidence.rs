//! Why conditions hold: a path of steps for each, and for each step the paths of its own conditions.
//!
//! With `le(o,X) -> true` and `max(X,Y) -> Y if le(X,Y) -> true`, the step from `max(o,a)` to `a` is
//! an instance of the second rule. Its one path has one link, from `le(o,a)` to `true`. Instances
//! refer to earlier ones by id, so nothing is circular, and nothing nests in memory.
//!
//! The check here is plain matching. It trusts no search, and knows of no strategy.

use super::{Condition, Cursor, Move, Relation, RuleId, TermId, Terms, Trs, VariableId};
use crate::id::{IdVec, id};
use crate::{Budget, Limit};

id! {
    /// An instance of an [`Evidence`].
    pub(crate) InstanceId
}

/// A value for each of some variables.
pub(crate) type Substitution = Vec<(VariableId, TermId)>;

/// A rule, a value for each of its variables, and a path for each of its conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Instance {
    pub rule: RuleId,
    pub substitution: Substitution,
    pub paths: Vec<Path>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Direction {
    Forwards,
    /// From the right side of the instance to its left side.
    Backwards,
}

/// One step of a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub instance: InstanceId,
    /// The move to this step's position, from that of the link before.
    pub to: Move,
    pub direction: Direction,
}

/// The steps from the left side of a condition to its right side. Those of an oriented condition
/// all go forwards, and those of a join go forwards and then backwards.
pub(crate) type Path = Vec<Link>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Evidence {
    pub instances: IdVec<InstanceId, Instance>,
}

impl Terms {
    /// The term under a substitution. A variable that has no value stays.
    pub(crate) fn instantiate(&mut self, term: TermId, values: &[(VariableId, TermId)]) -> TermId {
        self.substitute(term, |x| values.iter().find(|&&(y, _)| x == y).map(|&(_, value)| value))
    }
}

impl Evidence {
    /// The first instance that is no step of the rules, given that those before it are.
    pub(crate) fn first_fault(
        &self,
        trs: &Trs,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<InstanceId>, Limit> {
        self.first_fault_among(self.instances.ids(), trs, terms, budget)
    }

    /// The same among some instances, given that those before them have no fault.
    pub(super) fn first_fault_among(
        &self,
        ids: impl Iterator<Item = InstanceId>,
        trs: &Trs,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<Option<InstanceId>, Limit> {
        for id in ids {
            budget.tick()?;
            let Instance { rule, substitution, paths } = &self.instances[id];
            let Some(rule) = trs.get(*rule) else { return Ok(Some(id)) };
            let conditions = rule.conditions(terms).to_vec();
            let is_founded = paths.iter().flatten().all(|link| link.instance < id);
            if !is_founded || !self.shows(&conditions, substitution, paths, trs, terms, budget)? {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// Whether the paths show that the conditions hold under the substitution, given that the
    /// instances which they use have no fault.
    pub(crate) fn shows(
        &self,
        conditions: &[Condition],
        substitution: &[(VariableId, TermId)],
        paths: &[Path],
        trs: &Trs,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        for (condition, path) in conditions.iter().zip(paths) {
            let mut directions = path.iter().map(|link| link.direction);
            let has_shape = match condition.relation {
                Relation::Oriented => directions.all(|way| way == Direction::Forwards),
                Relation::Join => directions.is_sorted(),
                Relation::SemiEquational => true,
            };
            let [from, to] = condition.sides().map(|side| terms.instantiate(side, substitution));
            if !has_shape || self.follow(from, path, trs, terms, budget, |_, _| {})? != Some(to) {
                return Ok(false);
            }
        }
        Ok(conditions.len() == paths.len())
    }

    /// The term in which a path ends, if each link fits. `visit` has the cursor on what each leaves.
    pub(crate) fn follow(
        &self,
        from: TermId,
        path: &[Link],
        trs: &Trs,
        terms: &mut Terms,
        budget: &mut Budget,
        mut visit: impl FnMut(&Cursor, &mut Terms),
    ) -> Result<Option<TermId>, Limit> {
        let mut cursor = Cursor::new(from);
        for link in path {
            let Some(instance) = self.instances.get(link.instance) else { return Ok(None) };
            budget.spend(4 + link.to.down.len() + instance.substitution.len())?;
            let rule = trs.rule(instance.rule);
            let [before, after] = match link.direction {
                Direction::Forwards => [rule.left(), rule.right()],
                Direction::Backwards => [rule.right(), rule.left()],
            }
            .map(|side| terms.instantiate(side, &instance.substitution));
            if !cursor.go(&link.to, terms) || cursor.focus() != before {
                return Ok(None);
            }
            cursor.replace(after);
            visit(&cursor, terms);
        }
        Ok(Some(cursor.whole(terms)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::id::Id;
    use crate::term::Fixture;

    fn link(instance: usize, direction: Direction) -> Link {
        Link { instance: InstanceId::new(instance), to: Move::default(), direction }
    }

    fn fault(rules: &str, paths: Vec<Path>) -> Option<usize> {
        let mut fx = Fixture::default();
        let trs = fx.trs(rules);
        let instances = [Vec::new(), paths].into_iter().enumerate().map(|(rule, paths)| Instance {
            rule: RuleId::new(rule),
            substitution: Vec::new(),
            paths,
        });
        let evidence = Evidence { instances: instances.collect() };
        evidence.first_fault(&trs, &mut fx.terms, &mut Budget::default()).unwrap().map(Id::index)
    }

    #[test]
    fn each_relation_allows_its_own_directions() {
        let back = || vec![vec![link(0, Direction::Backwards)]];
        let peak = || vec![vec![link(0, Direction::Backwards), link(0, Direction::Forwards)]];
        assert_eq!(fault("a -> b; c -> d if b -> a", back()), Some(1));
        assert_eq!(fault("a -> b; c -> d if b <-> a", back()), None);
        assert_eq!(fault("a -> b; c -> d if b <-> b", peak()), Some(1));
        assert_eq!(fault("a -> b; c -> d if b = b", peak()), None);
    }

    #[test]
    fn a_step_cannot_rest_on_itself_or_on_nothing() {
        let rules = "a -> b; c -> d if c -> d";
        assert_eq!(fault(rules, vec![vec![link(1, Direction::Forwards)]]), Some(1));
        assert_eq!(fault(rules, vec![vec![link(0, Direction::Forwards)]]), Some(1));
        assert_eq!(fault(rules, Vec::new()), Some(1));
    }
}
