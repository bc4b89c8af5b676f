//! What one call into the engine may spend.

use super::policy::Classifier;
use super::product::Product;
use crate::{Budget, Limit};

pub(crate) struct Work<'a> {
    pub budget: &'a mut Budget,
    /// Who to ask for the classes that the table lacks.
    pub classifier: Option<&'a mut dyn Classifier>,
    /// How many critical pairs are open, for they count towards the size limit.
    pub open_pairs: usize,
}

impl<'a> From<&'a mut Budget> for Work<'a> {
    fn from(budget: &'a mut Budget) -> Self {
        Self { budget, classifier: None, open_pairs: 0 }
    }
}

impl Work<'_> {
    /// Counts one unit of work, and checks the size.
    #[inline]
    pub(crate) fn pace(&mut self, product: &Product) -> Result<(), Limit> {
        product.pace(self.open_pairs, self.budget)
    }
}
