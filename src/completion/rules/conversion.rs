//! A finite model of the rules read as equations, for the conditions `s = t`.
//!
//! Steps backwards cannot be completed: `f(X) -> X` read backwards applies to every term. But terms
//! that such a model keeps apart are not convertible. It starts with an element for each small term
//! and one for the other terms of each symbol. Where a rule fails, it gets the entry that it lacks,
//! or else two elements merge. The effort is fixed, so the model depends on the rules alone.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::pattern::{Label, Recipe, Variables, recipe};
use crate::automaton::{Element, Elements, Quotient};
use crate::choices::for_each_choice;
use crate::id::Id;
use crate::partition::Partition;
use crate::term::{SymbolId, Terms, Trs};
use crate::{Budget, Limit};

/// At most this many terms other than constants get an element of their own.
const SMALL_TERMS: usize = 48;
/// Fewer do, if the laws would have more instances than this.
const MOST_INSTANCES: usize = 10_000;
/// After this much work, the model with one element must do.
const TICKS: u64 = 1_000_000;

/// A rule, as the equation of its sides given the equations of its conditions.
struct Law {
    variables: usize,
    left: Recipe,
    right: Recipe,
    premises: Vec<Recipe>,
}

struct Builder {
    quotient: Quotient,
    /// Entries are over the names of these classes, except just after a merge.
    classes: Partition<Element>,
}

pub(super) fn model(terms: &Terms, trs: &Trs, alphabet: &[(SymbolId, usize)]) -> Quotient {
    let laws = Vec::from_iter(trs.rules().map(|(_, rule)| {
        let mut variables = Variables::default();
        let mut sides =
            Vec::from_iter(rule.sides(terms).map(|it| recipe(terms, it, &mut variables)));
        let (left, right) = (sides.remove(0), sides.remove(0));
        Law { variables: variables.len(), left, right, premises: sides }
    }));
    let is_affordable = |small_terms: &usize| {
        let elements = 1 + alphabet.len() + small_terms;
        let instances = laws.iter().map(|law| elements.saturating_pow(law.variables as u32));
        instances.fold(0, usize::saturating_add) <= MOST_INSTANCES
    };
    let builder = Builder::new(alphabet, (0..=SMALL_TERMS).rfind(is_affordable).unwrap_or(0));
    let built = Budget::default().attempt(TICKS, |budget| builder.satisfy(&laws, budget));
    built.ok().flatten().unwrap_or_default()
}

impl Builder {
    fn new(alphabet: &[(SymbolId, usize)], small_terms: usize) -> Self {
        let mut new = Self { quotient: Quotient::default(), classes: Partition::new(0) };
        new.classes.fresh();
        let mut small = Elements::new();
        for &(symbol, arity) in alphabet {
            let element = new.classes.fresh();
            new.quotient.defaults.insert(symbol, element);
            small.extend((arity == 0).then_some(element));
        }
        // Two levels of symbols over the constants, for as long as there is room.
        for (symbol, arity) in [alphabet; 2].concat().into_iter().filter(|&(_, arity)| arity > 0) {
            let _ = for_each_choice(&vec![small.clone(); arity], |args| {
                if new.quotient.entries.len() >= small_terms {
                    return Err(Limit::Size);
                }
                if !new.quotient.entries.contains_key(&(symbol, args.into())) {
                    small.push(new.classes.fresh());
                    new.quotient.entries.insert((symbol, args.into()), small[small.len() - 1]);
                }
                Ok(())
            });
        }
        new
    }

    /// Mends the table until a whole pass finds that each law holds.
    fn satisfy(mut self, laws: &[Law], budget: &mut Budget) -> Result<Quotient, Limit> {
        let mut is_mended = true;
        while std::mem::take(&mut is_mended) {
            for law in laws {
                for_each_choice(
                    &vec![Elements::from_iter(self.classes.names()); law.variables],
                    |values| {
                        budget.tick()?;
                        if values.iter().all(|&value| self.classes.find(value) == value) {
                            is_mended |= self.mend(law, values, budget)?;
                        }
                        Ok(())
                    },
                )?;
            }
        }
        let numbers = IndexSet::<_, FxBuildHasher>::from_iter(self.classes.names());
        let number =
            |element| Element::new(numbers.get_index_of(&self.classes.find(element)).unwrap_or(0));
        let entries = self.quotient.entries.iter().map(|((symbol, args), &value)| {
            ((*symbol, args.iter().copied().map(number).collect()), number(value))
        });
        let defaults =
            self.quotient.defaults.iter().map(|(&symbol, &value)| (symbol, number(value)));
        Ok(Quotient {
            size: numbers.len(),
            entries: entries.collect(),
            defaults: defaults.collect(),
        })
    }

    /// Makes one instance of a law hold, and says whether it did not.
    fn mend(&mut self, law: &Law, values: &[Element], budget: &mut Budget) -> Result<bool, Limit> {
        budget.spend(
            law.premises.iter().chain([&law.left, &law.right]).map(Recipe::len).sum::<usize>() / 4,
        )?;
        let value = |recipe: &[Label]| self.evaluate(recipe, values)[0];
        let (left, right) = (value(&law.left), value(&law.right));
        if left == right || law.premises.chunks(2).any(|sides| value(&sides[0]) != value(&sides[1]))
        {
            return Ok(false);
        }
        if let Some((&Label::Symbol { symbol, arity: 1.. }, below)) = law.left.split_last() {
            let key = (symbol, self.evaluate(below, values));
            if !self.quotient.entries.contains_key(&key) {
                self.quotient.entries.insert(key, right);
                return Ok(true);
            }
        }
        let mut merges = vec![(left, right)];
        while let Some((one, other)) = merges.pop() {
            if self.classes.join(one, other).is_none() {
                continue;
            }
            budget.spend(self.quotient.entries.len())?;
            for ((symbol, args), value) in std::mem::take(&mut self.quotient.entries) {
                let args = args.into_iter().map(|arg| self.classes.find(arg)).collect();
                merges.extend(self.quotient.entries.insert((symbol, args), value).zip(Some(value)));
            }
        }
        Ok(true)
    }

    /// What a recipe leaves on the stack.
    fn evaluate(&self, recipe: &[Label], values: &[Element]) -> Elements {
        let mut stack = Elements::new();
        for &label in recipe {
            let value = match label {
                Label::Variable(slot) => values[slot.index()],
                Label::Symbol { symbol, arity } => {
                    let args: Elements = stack.drain(stack.len() - arity as usize..).collect();
                    self.classes.find(self.quotient.apply(symbol, &args))
                }
            };
            stack.push(value);
        }
        stack
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Fixture, Fold};

    #[test]
    fn convertible_terms_agree_and_others_are_kept_apart() {
        let mut fx = Fixture::default();
        let trs = fx.trs("b -> a; b -> c; f(X) -> X; g(X) -> d if X = a; e -> e");
        let quotient = model(&fx.terms, &trs, trs.alphabet());
        let values = ["a", "f(f(c))", "d", "g(f(b))", "e", "f(e)"].map(|text| {
            let term = fx.term(text);
            let apply = |part, args: &[_]| quotient.apply(fx.terms.symbol(part).unwrap(), args);
            fx.terms.fold(term, &mut Fold::default(), apply)
        });
        assert!(values.chunks(2).all(|pair| pair[0] == pair[1]));
        assert!(values[0] != values[2] && values[2] != values[4] && values[0] != values[4]);
    }
}
