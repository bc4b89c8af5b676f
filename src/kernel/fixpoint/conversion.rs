//! The conditions `s = t`, which can hold only where a model of the rules gives s and t one value.
//!
//! In the model, the sides of each rule agree wherever those of all its conditions do. By induction
//! on the depth of conditions, each step then keeps the value of a term, whichever way it is taken.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::matches::Choices;
use super::tables::Tables;
use crate::automaton::{Element, Elements};
use crate::choices::for_each_choice;
use crate::kernel::flaw::{Flaw, Halt};
use crate::term::{Fold, Head, TermId, Trs};
use crate::{Budget, Limit};

impl Tables<'_> {
    pub(super) fn check_conversion(&mut self, trs: &Trs, budget: &mut Budget) -> Result<(), Halt> {
        let (quotient, terms) = (&self.certificate.conversion, self.terms);
        if quotient.size == 1 {
            return Ok(());
        }
        for (id, rule) in trs.rules() {
            let variables = terms.variables(rule.sides(terms));
            let work = rule.sides(terms).map(|side| terms.subterms(side).len()).sum();
            let mut holds = true;
            for_each_choice(
                &vec![Elements::from_iter(quotient.elements()); variables.len()],
                |choice| {
                    let values = FxHashMap::from_iter(variables.iter().zip(choice));
                    let mut fold = Fold::default();
                    let mut agree = |sides: [TermId; 2]| {
                        let [left, right] = sides.map(|side| {
                            terms.fold(side, &mut fold, |part, args: &[Element]| {
                                match terms.head(part) {
                                    Head::Variable(variable) => *values[&variable],
                                    Head::Symbol(symbol) => quotient.apply(symbol, args),
                                }
                            })
                        });
                        left == right
                    };
                    holds &= agree([rule.left(), rule.right()])
                        || !rule.conditions(terms).iter().all(|condition| agree(condition.sides()));
                    budget.spend(work)
                },
            )?;
            if !holds {
                return Err(Halt::Flaw(Flaw::Conversion(id)));
            }
        }
        self.images = Some(self.certificate.automaton.images(quotient, budget)?);
        Ok(())
    }

    /// False only if, under all the choices, the model keeps the two sides apart.
    pub(super) fn may_convert(
        &self,
        sides: [TermId; 2],
        choices: &Choices,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let (Some(images), quotient) = (&self.images, &self.certificate.conversion) else {
            return Ok(true);
        };
        let mut values: FxHashMap<TermId, FixedBitSet> = FxHashMap::default();
        for part in sides.into_iter().flat_map(|side| self.terms.subterms(side)) {
            let set = match self.terms.head(part) {
                Head::Variable(variable) => {
                    let bound = choices.iter().filter(|(other, _)| *other == variable);
                    let mut set = FixedBitSet::with_capacity(quotient.size);
                    bound
                        .flat_map(|(_, members)| members)
                        .for_each(|&it| set.union_with(&images[it]));
                    set
                }
                Head::Symbol(symbol) => {
                    let args: SmallVec<[_; 4]> =
                        self.terms.args(part).iter().map(|arg| &values[arg]).collect();
                    quotient.apply_to_sets(symbol, &args, budget)?
                }
            };
            values.insert(part, set);
        }
        Ok(!values[&sides[0]].is_disjoint(&values[&sides[1]]))
    }
}
