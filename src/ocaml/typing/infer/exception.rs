//! Local exceptions.
//!
//! Each evaluation of `let exception E in body` makes a new exception. One constructor stands for them
//! all while they are in scope, and a second once they have left it. That is exact if no code of one
//! evaluation can run within another, which the types of the body and of its free variables must show.

use crate::ocaml::core::{
    Constructor, ConstructorId, DataId, Expression, Kind, Pattern, Primitive, Type, VariableId,
};
use crate::ocaml::syntax::tree::{self, ConstructorDeclaration, Label, Location};
use crate::ocaml::typing::build::{attempt, case, named};
use crate::ocaml::typing::checker::Checker;
use crate::ocaml::typing::fault::{Check, Fault};
use crate::ocaml::typing::lower::Lowering;
use crate::ocaml::typing::types::{DeclarationId, Ty};

impl Checker<'_> {
    pub(super) fn with_exception(
        &mut self,
        written: &ConstructorDeclaration,
        body: &tree::Expression,
        expected: &Ty,
    ) -> Check<Expression> {
        let (at, first) = (written.at, self.draft.program.variables.next_id());
        let (id, body) = self.scoped(|this| {
            Check::Ok((this.local_exception(written)?, this.expression(body, expected)?))
        })?;
        let variant = self.types[id].constructors[0].clone();
        if self.may_leak(&body, first, expected)? {
            return Err(Fault::uses(
                at,
                "a local exception that may meet another of its definition",
            ));
        }
        let twin = Constructor {
            has_escaped: true,
            ..Constructor::clone(&self.draft.program.constructors[variant.id])
        };
        let twin = self.draft.constructor(twin);
        let parts =
            Vec::from_iter(variant.arguments.iter().map(|ty| self.draft.variable("_", ty, at)));
        let escape = self.raising(
            twin,
            parts.iter().map(|&it| self.draft.mention(it)).collect(),
            expected,
            at,
        );
        let handler =
            case(Pattern::Construct(variant.id, parts.into_iter().map(named).collect()), escape);
        let result = self.draft.variable("_", expected, at);
        Ok(attempt(body, vec![case(named(result), self.draft.mention(result))], vec![handler]))
    }

    /// `raise (exception parts)`
    pub(super) fn raising(
        &mut self,
        exception: ConstructorId,
        parts: Vec<Expression>,
        expected: &Ty,
        at: Location,
    ) -> Expression {
        let exn = DeclarationId::EXN.plain();
        let failure = self.draft.node(Kind::Construct(exception, parts), &exn, at);
        let raise = self.draft.node(
            Kind::Primitive(Primitive::Raise),
            &Ty::arrow(Label::None, exn, expected.clone()),
            at,
        );
        self.draft.node(Kind::Apply(Box::new(raise), vec![failure]), expected, at)
    }

    /// Whether the body could hand out the exception, or code that raises it: as its result, in another
    /// exception, or to a variable of the definition around it. Earlier globals cannot call back into that.
    fn may_leak(&mut self, body: &Expression, first: VariableId, result: &Ty) -> Check<bool> {
        let (program, mut given) =
            (&self.draft.program, vec![Lowering::revealed(&self.types).lower(result)?]);
        let is_code = |ty: &Type| ty.is_code() || matches!(ty, Type::Data(DataId::EXN, _));
        for part in body.descendants(self.budget)? {
            if matches!(part.kind, Kind::Variable(id) if (self.first_local..first).contains(&id)) {
                let mut ty = Lowering::revealed(&self.types).lower(self.draft.type_of(&part.ty))?;
                while let Type::Arrow(from, to) = ty {
                    given.push(Type::clone(&from));
                    ty = Type::clone(&to);
                }
                given.push(ty);
            }
        }
        let exceptions =
            program.data[DataId::EXN].constructors().iter().map(|&id| &program.constructors[id]);
        given.extend(
            exceptions
                .filter(|it| &*it.name != "Finally_raised")
                .flat_map(|it| it.arguments.clone()),
        );
        Ok(given.iter().any(|ty| program.may_hold(ty, &is_code)))
    }
}
