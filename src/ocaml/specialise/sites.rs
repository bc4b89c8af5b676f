//! Marks on the way of an exception, for a run that is to show where it was raised.
//!
//! Each call of the source becomes `try call with e -> site (); raise e`, and each handler begins with a
//! mark of its own. So the first site after the last handler is where the escaping exception began.

use super::state::{Helper, Operand, Slot, Specialiser};
use crate::ocaml::core::{self, DataId, Place};
use crate::ocaml::error::Error;
use crate::ocaml::flat::{Case, Expression, Kind, Pattern};
use crate::ocaml::symbols::Site;

impl Specialiser<'_, '_> {
    /// `function` is what the expression at this place calls, if it is a call.
    pub(super) fn with_site(
        &mut self,
        operand: Operand,
        place: Place,
        function: Option<&core::Expression>,
    ) -> Result<Operand, Error> {
        if !self.marks_sites || place.is_in_prelude() || matches!(operand.slot, Slot::Known(_)) {
            return Ok(operand);
        }
        let is_on_purpose = function.is_some_and(|it| self.mint.program.only_raises(it));
        let (subject, exceptions) = (self.value(operand), self.mint.plain(DataId::EXN));
        let (local, raised) = self.fresh(exceptions);
        let again = self.marked(
            Site::Left { place, is_on_purpose },
            Expression::new(Kind::Raise(raised.into()), subject.sort),
        );
        Ok(self.handled(subject, Case::new(Pattern::local(local), again)).into())
    }

    pub(super) fn mark_caught(&mut self, handlers: &mut [Case]) -> Result<(), Error> {
        for handler in handlers.iter_mut().filter(|_| self.marks_sites).collect::<Vec<_>>() {
            handler.body = self.marked(Site::Caught, handler.body.clone());
        }
        Ok(())
    }

    fn marked(&mut self, site: Site, then: Expression) -> Expression {
        Expression::matching(
            self.helper(Helper::Site(site), Vec::new()),
            vec![Case::new(Pattern::Any, then)],
        )
    }
}
