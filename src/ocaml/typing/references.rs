//! References that stay inside their function, as values that are passed along.
//!
//! In the scope of `let r = ref 0`, `!r` becomes a variable, and `r := 1` binds a new one. A local
//! function that uses `r` takes that state as its first argument, and gives it back with its result.
//! If a handler may have to read it, the result is `Ok` or `Error`, so that an exception does not lose it.
//! A reference that is used in any other way is left as it is, and then reading it gives any value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::{attempt, bind, case, destructure, let_in, named, select};
use crate::id::Id;
use crate::ocaml::core::*;
use crate::{Budget, Limit};

/// The most steps that are taken out of expressions, for one reference. Each nests the rest deeper.
const MAX_STEPS: usize = 2_000;

/// The functions that are loops if what they are given uses the reference, each with whether it counts,
/// and with the function that lists the items.
const LOOPS: [(&str, bool, Option<&str>); 6] = [
    ("List.iter", false, None),
    ("List.iteri", true, None),
    ("String.iter", false, Some("String._items")),
    ("String.iteri", true, Some("String._items")),
    ("Array.iter", false, Some("Array.to_list")),
    ("Array.iteri", true, Some("Array.to_list")),
];

/// Why a reference is left as it is.
enum Stop {
    Escapes,
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

type Threaded<T = Expression> = Result<T, Stop>;

pub(super) fn thread_references(
    whole: &mut Expression,
    program: &mut Program,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let mut pending = vec![whole];
    while let Some(next) = pending.pop() {
        budget.tick()?;
        while let Kind::Let(group, body) = &next.kind
            && let Group::Single(Binding { variable, value }) = &**group
            && let Kind::Apply(function, arguments) = &value.kind
            && let (Some("ref"), [first]) = (program.standard_name(function), &arguments[..])
        {
            let (variable, first, mut body) = (*variable, first.clone(), Expression::clone(body));
            let (functions, place) = (FxHashMap::default(), next.place);
            let mut threader = Threader {
                program,
                budget,
                reference: variable,
                ty: first.ty.clone(),
                functions,
                is_guarded: false,
                steps: 0,
                place,
            };
            match threader.fix_types(&mut body).and_then(|()| {
                // The variables have their new types even if the reference is left as it is.
                if let Kind::Let(_, own) = &mut next.kind {
                    Expression::clone_from(own, &body);
                }
                threader.scope(first, body)
            }) {
                Ok(threaded) => *next = threaded,
                Err(Stop::Escapes) => break,
                Err(Stop::Limit(limit)) => return Err(limit),
            }
        }
        pending.extend(next.parts_mut());
    }
    Ok(())
}

/// Where code stands: the present state, and whether that is to be given back with the result.
#[derive(Clone, Copy)]
struct Point {
    state: VariableId,
    gives_state: bool,
}

struct Threader<'a> {
    program: &'a mut Program,
    budget: &'a mut Budget,
    reference: VariableId,
    /// The type of the state.
    ty: Type,
    /// The local functions that use the reference, each with its new variable and its arity.
    functions: FxHashMap<VariableId, (VariableId, usize)>,
    /// Whether the state is needed after an exception.
    is_guarded: bool,
    steps: usize,
    place: Place,
}

fn arrow(from: &Type, to: Type) -> Type {
    Type::Arrow(from.clone().into(), to.into())
}

fn replaced(ty: &Type, chosen: &FxHashMap<TypeVariable, Type>) -> Type {
    match ty {
        Type::Variable(variable) => chosen.get(variable).unwrap_or(ty).clone(),
        _ => ty.map(|part| replaced(part, chosen)),
    }
}

impl Threader<'_> {
    /// Gives each polymorphic function that uses the reference the type of its uses, if they agree.
    fn fix_types(&mut self, body: &mut Expression) -> Threaded<()> {
        self.find_functions(body)?;
        let mut functions = Vec::from_iter(self.functions.keys().copied());
        functions.sort_unstable();
        for function in functions.into_iter().rev() {
            let own = self.program.variables[function].ty.clone();
            let uses = body.descendants(self.budget)?.into_iter();
            let uses = uses.filter(|it| matches!(it.kind, Kind::Variable(id) if id == function));
            let types = FxHashSet::from_iter(uses.map(|it| it.ty.clone()).filter(|it| *it != own));
            let [instance] = &Vec::from_iter(types)[..] else { continue };
            let (mut chosen, mut pairs) = (FxHashMap::default(), vec![(&own, instance)]);
            while let Some((general, special)) = pairs.pop() {
                match general {
                    Type::Variable(variable) => _ = chosen.insert(*variable, special.clone()),
                    _ => pairs.extend(general.parts().into_iter().zip(special.parts())),
                }
            }
            // Another function of the same `let rec` may share a type variable, and be used at other types.
            let is_spoilt = |part: &&Expression| {
                let Kind::Variable(id) = part.kind else { return false };
                let old = &self.program.variables[id].ty;
                let new = replaced(old, &chosen);
                new != *old && new != replaced(&part.ty, &chosen)
            };
            if body.descendants(self.budget)?.iter().any(is_spoilt) {
                continue;
            }
            for id in self.program.variables.ids_from(self.reference.index()) {
                self.budget.tick()?;
                self.program.variables[id].ty = replaced(&self.program.variables[id].ty, &chosen);
            }
            let mut pending = vec![&mut *body];
            while let Some(part) = pending.pop() {
                part.ty = replaced(&part.ty, &chosen);
                pending.extend(part.parts_mut());
            }
        }
        Ok(())
    }

    fn scope(&mut self, first: Expression, mut body: Expression) -> Threaded {
        self.write_out_loops(&mut body)?;
        self.find_functions(&body)?;
        for part in body.descendants(self.budget)? {
            if let Kind::Match(matching) = &part.kind {
                self.is_guarded |=
                    !matching.handlers.is_empty() && self.writes(&matching.subject)?;
            }
        }
        let state = self.fresh(self.ty.clone());
        Ok(bind(state, first, self.thread(body, Point { state, gives_state: false })?))
    }

    fn node(&self, kind: Kind, ty: Type) -> Expression {
        Expression { kind, ty, place: self.place }
    }

    fn fresh(&mut self, ty: Type) -> VariableId {
        self.program.variables.push(Variable { name: "_".into(), ty, place: self.place })
    }

    fn mention(&self, variable: VariableId) -> Expression {
        self.node(Kind::Variable(variable), self.program.variables[variable].ty.clone())
    }

    fn unit(&self) -> Expression {
        self.node(Kind::Construct(ConstructorId::UNIT, Vec::new()), Type::plain(DataId::UNIT))
    }

    fn call(&self, function: Kind, arguments: Vec<Expression>, result: Type) -> Expression {
        let ty = arguments.iter().rfold(result.clone(), |to, from| arrow(&from.ty, to));
        self.node(Kind::Apply(self.node(function, ty).into(), arguments), result)
    }

    fn step(&self, number: Expression, operation: Primitive) -> Expression {
        let (ty, one) = (number.ty.clone(), Kind::Constant(Constant::Int(1)));
        self.call(Kind::Primitive(operation), vec![number, self.node(one, ty.clone())], ty)
    }

    /// How many uses of the reference and of its functions an expression has, and how many are `!r`.
    fn uses(&mut self, expression: &Expression) -> Threaded<[usize; 2]> {
        let parts = expression.descendants(self.budget)?;
        let is_use = |it: &&&Expression| matches!(it.kind, Kind::Variable(id) if id == self.reference || self.functions.contains_key(&id));
        Ok([
            parts.iter().filter(is_use).count(),
            parts.iter().filter(|it| self.operation(it) == Some("!")).count(),
        ])
    }

    fn writes(&mut self, expression: &Expression) -> Threaded<bool> {
        self.uses(expression).map(|[all, reads]| all > reads)
    }

    /// The function of the prelude that an expression applies to the reference, if it does.
    fn operation(&self, expression: &Expression) -> Option<&'static str> {
        let Kind::Apply(function, arguments) = &expression.kind else { return None };
        let is_ours = matches!(arguments[0].kind, Kind::Variable(id) if id == self.reference);
        let all = [("!", 1), ("incr", 1), ("decr", 1), (":=", 2)].into_iter().filter(|_| is_ours);
        all.filter(|it| it.1 == arguments.len())
            .map(|it| it.0)
            .find(|&it| self.program.standard_name(function) == Some(it))
    }

    /// Finds the local functions that use the reference, themselves or through others.
    fn find_functions(&mut self, body: &Expression) -> Threaded<()> {
        let groups = body.descendants(self.budget)?.into_iter().filter_map(|it| match &it.kind {
            Kind::Let(group, _) => Some(group.bindings()),
            _ => None,
        });
        let (bindings, mut count) = (Vec::from_iter(groups.flatten()), usize::MAX);
        while std::mem::replace(&mut count, self.functions.len()) != self.functions.len() {
            for Binding { variable, value } in &bindings {
                if let Kind::Function(parameters, _) = &value.kind
                    && !self.functions.contains_key(variable)
                    && self.uses(value)?[0] > 0
                {
                    let twin =
                        self.program.variables.push(self.program.variables[*variable].clone());
                    self.functions.insert(*variable, (twin, parameters.len()));
                }
            }
        }
        Ok(())
    }

    /// `List.iter f l` is `let rec for l = match l with [] -> () | x :: l -> f x; for l in for l`.
    fn write_out_loops(&mut self, body: &mut Expression) -> Threaded<()> {
        let mut pending = vec![body];
        while let Some(next) = pending.pop() {
            if let Kind::Apply(function, arguments) = &next.kind
                && let Some(&(_, counts, lister)) =
                    LOOPS.iter().find(|it| Some(it.0) == self.program.standard_name(function))
                && let [each, items] = &arguments[..]
                && self.writes(each)?
            {
                *next = self.loop_over(each.clone(), items.clone(), counts, lister)?;
            }
            pending.extend(next.parts_mut());
        }
        Ok(())
    }

    fn loop_over(
        &mut self,
        each: Expression,
        mut items: Expression,
        counts: bool,
        lister: Option<&str>,
    ) -> Threaded {
        let (unit, int) = (Type::plain(DataId::UNIT), Type::plain(DataId::INT));
        let item_type =
            if counts { each.ty.parts()[1].parts()[0] } else { each.ty.parts()[0] }.clone();
        let list_type = Type::Data(DataId::LIST, [item_type.clone()].into());
        let [item, list, rest, done] =
            [&item_type, &list_type, &list_type, &unit].map(|ty| self.fresh(ty.clone()));
        let index = counts.then(|| self.fresh(int.clone()));
        let given = Vec::from_iter(index.into_iter().chain([item]).map(|it| self.mention(it)));
        let round = match each.kind {
            Kind::Function(parameters, body) if parameters.len() == given.len() => parameters
                .into_iter()
                .zip(given)
                .rfold(*body, |rest, (name, value)| bind(name, value, rest)),
            Kind::Variable(_) => self.call(each.kind, given, unit.clone()),
            _ => return Err(Stop::Escapes),
        };
        if let Some(lister) = lister {
            items = self.call(
                Kind::Variable(self.program.standard(lister)),
                vec![items],
                list_type.clone(),
            );
        }
        let ty = index.iter().fold(arrow(&list_type, unit.clone()), |to, _| arrow(&int, to));
        let name = self.program.variables.push(Variable {
            name: "for".into(),
            ty: ty.clone(),
            place: self.place,
        });
        let again = |index: Option<Expression>, list| {
            self.call(Kind::Variable(name), index.into_iter().chain([list]).collect(), unit.clone())
        };
        let round = bind(
            done,
            round,
            again(index.map(|it| self.step(self.mention(it), Primitive::Add)), self.mention(rest)),
        );
        let more = Pattern::Construct(ConstructorId::CONS, vec![named(item), named(rest)]);
        let body = select(
            self.mention(list),
            vec![case(more, round), case(Pattern::Any, self.unit())],
            Origin::Binding,
            self.place,
        );
        let value =
            self.node(Kind::Function(index.into_iter().chain([list]).collect(), body.into()), ty);
        let first = index.map(|_| self.node(Kind::Constant(Constant::Int(0)), int.clone()));
        Ok(let_in(Group::Recursive(vec![Binding { variable: name, value }]), again(first, items)))
    }

    /// The type in which a result is given with the state. That of a `unit` is the state's alone.
    fn packed(&self, ty: &Type) -> Type {
        match ty {
            _ if self.is_guarded => {
                let outcome =
                    Type::Data(DataId::RESULT, [ty.clone(), Type::plain(DataId::EXN)].into());
                Type::Tuple([outcome, self.ty.clone()].into())
            }
            Type::Data(DataId::UNIT, _) => self.ty.clone(),
            _ => Type::Tuple([ty.clone(), self.ty.clone()].into()),
        }
    }

    /// A value, or with `Error` an exception, together with the state.
    fn pack(
        &mut self,
        mut value: Expression,
        (side, ty): (ConstructorId, &Type),
        state: VariableId,
    ) -> Expression {
        let whole = self.packed(ty);
        if self.is_guarded {
            value = self.node(Kind::Construct(side, vec![value]), whole.parts()[0].clone());
        } else if matches!(ty, Type::Data(DataId::UNIT, _)) {
            let is_idle = matches!(value.kind, Kind::Construct(..) | Kind::Variable(_));
            return if is_idle {
                self.mention(state)
            } else {
                bind(self.fresh(ty.clone()), value, self.mention(state))
            };
        }
        self.node(Kind::Tuple(vec![value, self.mention(state)]), whole)
    }

    /// Threads code that begins with a new state. An exception that comes before the next one leaves with it.
    fn begin(&mut self, code: Expression, point: Point) -> Threaded {
        let (ty, code) = (code.ty.clone(), self.thread(code, point)?);
        if !(self.is_guarded && point.gives_state) {
            return Ok(code);
        }
        let [result, exception] =
            [code.ty.clone(), Type::plain(DataId::EXN)].map(|ty| self.fresh(ty));
        let failure = self.pack(self.mention(exception), (ConstructorId::ERROR, &ty), point.state);
        Ok(attempt(
            code,
            vec![case(named(result), self.mention(result))],
            vec![case(named(exception), failure)],
        ))
    }

    /// Takes apart what gave a result of this type with the state, and goes on with the code that `rest`
    /// makes of the result.
    fn unpack(
        &mut self,
        packed: Expression,
        ty: &Type,
        point: Point,
        rest: impl FnOnce(Expression) -> Expression,
    ) -> Threaded {
        let state = self.fresh(self.ty.clone());
        let (mut result, mut pattern) = (self.unit(), named(state));
        if self.is_guarded || !matches!(ty, Type::Data(DataId::UNIT, _)) {
            let first = self.fresh(packed.ty.parts()[0].clone());
            (result, pattern) = (self.mention(first), Pattern::Tuple(vec![named(first), pattern]));
        }
        if self.is_guarded {
            result = self.call(
                Kind::Variable(self.program.standard("_outcome")),
                vec![result],
                ty.clone(),
            );
        }
        Ok(destructure(
            packed,
            pattern,
            self.begin(rest(result), Point { state, ..point })?,
            self.place,
        ))
    }

    /// An expression that only reads the reference, with the state in its place. A closure might read
    /// later, unless it is handed straight to a function such as `List.exists`, which keeps nothing.
    fn read(&mut self, mut whole: Expression, state: VariableId) -> Threaded {
        let ([all, reads], mut used_up) = (self.uses(&whole)?, FxHashSet::default());
        for part in whole.descendants(self.budget)?.into_iter().filter(|_| all > 0) {
            match &part.kind {
                Kind::Apply(function, arguments) => {
                    let module =
                        self.program.standard_name(function).and_then(|it| it.split_once('.'));
                    if matches!(module, Some(("List" | "String" | "Array" | "Option", _)))
                        && !self.program.may_hold(&part.ty, &Type::is_code)
                    {
                        used_up.extend(arguments.iter().map(std::ptr::from_ref));
                    }
                }
                Kind::Function(..) | Kind::Lazy(_)
                    if !used_up.contains(&std::ptr::from_ref(part)) && self.uses(part)?[0] > 0 =>
                {
                    return Err(Stop::Escapes);
                }
                _ => {}
            }
        }
        if all > reads {
            return Err(Stop::Escapes);
        }
        let mut pending = Vec::from_iter((all > 0).then_some(&mut whole));
        while let Some(part) = pending.pop() {
            if self.operation(part).is_some() {
                part.kind = Kind::Variable(state);
            }
            pending.extend(part.parts_mut());
        }
        Ok(whole)
    }

    fn thread(&mut self, mut code: Expression, point: Point) -> Threaded {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(Stop::Escapes);
        }
        let defines = matches!(&code.kind, Kind::Let(group, _) if group.bindings().iter().any(|it| self.functions.contains_key(&it.variable)));
        let has_scope =
            matches!(code.kind, Kind::Let(..) | Kind::Match(_)) && self.uses(&code)?[0] > 0;
        let (ty, place) = (code.ty.clone(), code.place);
        if !defines && !has_scope && !self.writes(&code)? {
            let value = self.read(code, point.state)?;
            return Ok(if point.gives_state {
                self.pack(value, (ConstructorId::OK, &ty), point.state)
            } else {
                value
            });
        }
        match code.kind {
            Kind::Let(group, body) => return self.binding(*group, *body, point),
            Kind::Match(matching) => return self.matching(*matching, (ty, place), point),
            Kind::Construct(..) | Kind::Tuple(_) | Kind::List(_) | Kind::Apply(..) => {}
            _ => return Err(Stop::Escapes),
        }
        let (is_ours, is_call) =
            (self.operation(&code).is_some(), matches!(code.kind, Kind::Apply(..)));
        let mut operands = code.parts_mut();
        // The function of a call is evaluated last, so it counts as the leftmost operand.
        operands.rotate_right(usize::from(is_call));
        operands.retain(|it| {
            !matches!(
                it.kind,
                Kind::Variable(_) | Kind::Constant(_) | Kind::Primitive(_) | Kind::Unknown(_)
            )
        });
        let mut any_writes = false;
        for operand in &operands {
            any_writes |= self.writes(operand)?;
        }
        if let Some(last) = operands.pop().filter(|_| any_writes) {
            let variable = self.fresh(last.ty.clone());
            let value = std::mem::replace(last, self.mention(variable));
            return self.binding(Group::Single(Binding { variable, value }), code, point);
        }
        if is_ours {
            let unit = self.unit();
            return self.assign(code, unit, point);
        }
        let Kind::Apply(function, arguments) = code.kind else { return Err(Stop::Escapes) };
        let Kind::Variable(id) = function.kind else { return Err(Stop::Escapes) };
        let fits = |it: &&(_, usize)| {
            it.1 == arguments.len() && function.ty == self.program.variables[id].ty
        };
        let &(twin, _) = self.functions.get(&id).filter(fits).ok_or(Stop::Escapes)?;
        let mut given = vec![self.mention(point.state)];
        for argument in arguments {
            given.push(self.read(argument, point.state)?);
        }
        let call = Expression { place, ..self.call(Kind::Variable(twin), given, self.packed(&ty)) };
        if point.gives_state { Ok(call) } else { self.unpack(call, &ty, point, |result| result) }
    }

    /// `r := v`, `incr r` or `decr r`, where `v` only reads, and then the rest.
    fn assign(&mut self, assignment: Expression, rest: Expression, point: Point) -> Threaded {
        let value = match (self.operation(&assignment), assignment.kind) {
            (Some(":="), Kind::Apply(_, mut arguments)) => {
                self.read(arguments.remove(1), point.state)?
            }
            (name, _) => self.step(
                self.mention(point.state),
                if name == Some("incr") { Primitive::Add } else { Primitive::Subtract },
            ),
        };
        let state = self.fresh(self.ty.clone());
        Ok(bind(state, value, self.begin(rest, Point { state, ..point })?))
    }

    fn binding(&mut self, mut group: Group, body: Expression, point: Point) -> Threaded {
        if let Group::Single(Binding { variable, value }) = &group
            && !self.functions.contains_key(variable)
            && self.writes(value)?
        {
            let (variable, value) = (*variable, value.clone());
            // A definition that is used at several types is evaluated again for each.
            let uses = body
                .descendants(self.budget)?
                .into_iter()
                .filter(|it| matches!(it.kind, Kind::Variable(id) if id == variable));
            let types = FxHashSet::from_iter(uses.map(|it| it.ty.clone()));
            let is_used = !types.is_empty();
            if types.iter().any(|ty| *ty != value.ty) {
                return Err(Stop::Escapes);
            }
            let is_simple = self.operation(&value).is_some()
                && matches!(self.uses(&value)?, [all, reads] if all == reads + 1);
            if is_simple {
                let rest = if is_used { bind(variable, self.unit(), body) } else { body };
                return self.assign(value, rest, point);
            }
            let (ty, is_kept) = (value.ty.clone(), is_used || self.is_guarded);
            let packed = self.begin(value, Point { gives_state: true, ..point })?;
            return self.unpack(packed, &ty, point, |result| {
                if is_kept { bind(variable, result, body) } else { body }
            });
        }
        for binding in group.bindings_mut() {
            let value = std::mem::replace(&mut binding.value, self.unit());
            *binding = match (self.functions.get(&binding.variable), value.kind) {
                (Some(&(variable, _)), Kind::Function(parameters, body)) => {
                    let state = self.fresh(self.ty.clone());
                    let (body, parameters) = (
                        self.begin(*body, Point { state, gives_state: true })?,
                        [vec![state], parameters].concat(),
                    );
                    let ty = parameters.iter().rfold(body.ty.clone(), |to, &from| {
                        arrow(&self.program.variables[from].ty, to)
                    });
                    self.program.variables[variable].ty = ty.clone();
                    Binding {
                        variable,
                        value: Expression {
                            kind: Kind::Function(parameters, body.into()),
                            ty,
                            place: value.place,
                        },
                    }
                }
                (_, kind) => Binding {
                    variable: binding.variable,
                    value: self.read(Expression { kind, ..value }, point.state)?,
                },
            };
        }
        Ok(let_in(group, self.thread(body, point)?))
    }

    fn matching(
        &mut self,
        mut matching: Match,
        (ty, place): (Type, Place),
        point: Point,
    ) -> Threaded {
        let subject = std::mem::replace(&mut matching.subject, self.unit());
        if self.writes(&subject)? {
            let (own, packed) =
                (subject.ty.clone(), self.begin(subject, Point { gives_state: true, ..point })?);
            let rest = |subject| Expression {
                kind: Kind::Match(Match { subject, ..matching }.into()),
                ty,
                place,
            };
            return self.unpack(packed, &own, point, rest);
        }
        matching.subject = self.read(subject, point.state)?;
        for Case { guard, body, .. } in matching.cases.iter_mut().chain(&mut matching.handlers) {
            *guard = guard.take().map(|it| self.read(it, point.state)).transpose()?;
            *body = self.thread(std::mem::replace(body, self.unit()), point)?;
        }
        let ty = if point.gives_state { self.packed(&ty) } else { ty };
        Ok(Expression { kind: Kind::Match(matching.into()), ty, place })
    }
}
