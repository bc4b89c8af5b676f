//! Random expressions of a given type. Each is written so that it needs no more brackets.

use super::types::{COMPARABLE, Form, Instance, Type, VARIABLES};
use super::values::construct;
use super::{Constructor, Generator};

impl Generator {
    pub(super) fn expression(&mut self, ty: &Type, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else { return self.leaf(ty) };
        let text = self.scoped(|this| match this.rng.u8(..40) {
            0..7 => this.use_one(&this.scope.clone(), ty, inner),
            7..19 => this.use_one(&this.library.clone(), ty, inner),
            19..24 => this.build(ty, depth),
            24..29 => Some(this.matching(ty, inner)),
            29..32 => Some(this.binding(ty, inner)),
            32..34 => this.use_one(
                &[Form::new("if {bool} then {a} else {a}", &Type::named("a"))],
                ty,
                inner,
            ),
            34..36 => Some(format!(
                "(try {} with {})",
                this.expression(ty, inner),
                this.handlers("", ty, inner)
            )),
            36 => Some(format!("({} in {})", this.function(ty, inner), this.use_last(ty, inner))),
            37 => this.field(ty, inner),
            39 => Some(this.local_open(ty, inner)),
            38 if this.is_raising => Some(this.raising(ty)),
            _ => None,
        });
        text.or_else(|| self.build(ty, depth)).unwrap_or_else(|| self.leaf(ty))
    }

    /// Mostly a variable. A value of an abstract type has no other source.
    fn leaf(&mut self, ty: &Type) -> String {
        if self.is_raising && self.one_in(40) {
            return self.raising(ty);
        }
        let variables = self.scope.iter().filter(|form| form.result == *ty && !form.has_holes());
        let variable = self.rng.choice(Vec::from_iter(variables)).map(|form| form.text.clone());
        let built = if variable.is_none() || self.one_in(4) { self.build(ty, 0) } else { None };
        built.or(variable).expect("an abstract type has a value in scope")
    }

    /// Fills the holes of one of the forms that can have this type.
    fn use_one(&mut self, forms: &[Form], ty: &Type, depth: usize) -> Option<String> {
        // Forms that fit any type would crowd out the others, and so would variables.
        let is_choosy = self.rng.bool();
        let fitting = forms.iter().filter_map(|form| {
            let mut instance = Instance::new();
            form.result.fits(ty, &mut instance).then_some((form, instance))
        });
        let (mut fitting, others): (Vec<_>, Vec<_>) = fitting
            .partition(|(form, _)| form.has_holes() && !VARIABLES.contains(&&*form.result.name));
        if !is_choosy || fitting.is_empty() {
            fitting.extend(others);
        }
        let (form, mut instance) = self.rng.choice(fitting)?;
        for variable in VARIABLES {
            let chosen =
                if variable == COMPARABLE { self.nearby_data() } else { self.nearby_type() };
            instance.entry(variable.into()).or_insert(chosen);
        }
        Some(format!("({})", form.fill(|hole| self.expression(&hole.at(&instance), depth))))
    }

    /// An expression that uses what was defined last, whatever its type.
    pub(super) fn use_last(&mut self, ty: &Type, depth: usize) -> String {
        let form = self.scope.last().expect("something was defined").clone();
        self.use_one(std::slice::from_ref(&form), ty, depth).unwrap_or_else(|| {
            let own = form.result.with(COMPARABLE, &self.nearby_data());
            let value = self.use_one(&[form], &own, depth).expect("a form fits its own type");
            self.scoped(|this| {
                format!("(let {} = {value} in {})", this.bind(&own), this.expression(ty, depth))
            })
        })
    }

    /// A constant, a constructor, a function or a suspension.
    fn build(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let inner = depth.saturating_sub(1);
        match (&*ty.name, &ty.args[..]) {
            ("->", [from, to]) if depth > 0 && self.one_in(4) => {
                Some(format!("(function {})", self.cases(from, to, inner)))
            }
            ("->", [from, to]) => Some(self.scoped(|this| {
                format!("(fun {} -> {})", this.parameter(from), this.expression(to, depth))
            })),
            ("Lazy.t", [value]) => Some(format!("(lazy {})", self.expression(value, inner))),
            ("list", [item]) if depth == 0 || self.rng.bool() => {
                let items =
                    Vec::from_iter((0..self.rng.u8(..4)).map(|_| self.expression(item, inner / 2)));
                Some(format!("[{}]", items.join("; ")))
            }
            _ => match self.constructor(ty, depth) {
                Some(record) if record.name.starts_with('{') => {
                    Some(self.record(ty, &record, depth))
                }
                Some(Constructor { name, args }) => Some(construct(
                    &name,
                    &Vec::from_iter(args.iter().map(|arg| self.expression(arg, inner))),
                )),
                None => self.constant(ty),
            },
        }
    }

    /// Its fields are written in any order, which is not that of their evaluation.
    fn record(&mut self, ty: &Type, record: &Constructor, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        let fields =
            record.fields().map(|(field, ty)| format!("{field} = {}", self.expression(ty, inner)));
        let mut fields = Vec::from_iter(fields);
        self.rng.shuffle(&mut fields);
        if depth > 0 && self.rng.bool() {
            format!("{{ ({}) with {} }}", self.expression(ty, inner), fields[1..].join("; "))
        } else {
            format!("{{ {} }}", fields.join("; "))
        }
    }

    fn field(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let owner = self.nearby_type();
        let record = self.constructor(&owner, 1).filter(|it| it.name.starts_with('{'))?;
        let (field, _) = record.fields().find(|(_, own)| *own == ty)?;
        Some(format!("({}).{field}", self.expression(&owner, depth)))
    }

    fn binding(&mut self, ty: &Type, depth: usize) -> String {
        let types = Vec::from_iter((0..self.rng.u8(1..3)).map(|_| self.nearby_type()));
        let values = Vec::from_iter(types.iter().map(|ty| {
            let value = self.expression(ty, depth);
            self.veiled(value, ty)
        }));
        let bindings =
            types.iter().zip(values).map(|(ty, value)| format!("{} = {value}", self.parameter(ty)));
        let bindings = Vec::from_iter(bindings).join(" and ");
        format!("(let {bindings} in {})", self.expression(ty, depth))
    }

    fn matching(&mut self, ty: &Type, depth: usize) -> String {
        let subject = match self.rng.u8(..4) {
            0 => Type::new("*", [self.nearby_type(), self.nearby_type()]),
            _ => self.nearby_type(),
        };
        let (value, mut cases) =
            (self.expression(&subject, depth.min(2)), self.cases(&subject, ty, depth));
        if self.one_in(6) {
            cases = format!("{cases} | {}", self.handlers("exception ", ty, depth));
        }
        format!("(match {} with {cases})", self.veiled(value, &subject))
    }

    fn cases(&mut self, subject: &Type, ty: &Type, depth: usize) -> String {
        let case = |this: &mut Self| {
            let pattern = this.pattern(subject, 2, true);
            this.case(&pattern, ty, depth)
        };
        let mut cases = Vec::from_iter((0..self.rng.u8(1..4)).map(|_| self.scoped(case)));
        if !self.is_raising || !self.one_in(5) {
            cases.push(self.scoped(|this| {
                format!("{} -> {}", this.bind(subject), this.expression(ty, depth))
            }));
        }
        cases.join(" | ")
    }

    fn case(&mut self, pattern: &str, ty: &Type, depth: usize) -> String {
        let guard =
            self.one_in(4).then(|| format!(" when {}", self.expression(&Type::named("bool"), 1)));
        format!("{pattern}{} -> {}", guard.unwrap_or_default(), self.expression(ty, depth))
    }

    fn handlers(&mut self, keyword: &str, ty: &Type, depth: usize) -> String {
        let handler = |this: &mut Self| {
            let pattern = match this.rng.u8(..6) {
                0 => "_".into(),
                1 => "(Division_by_zero | Match_failure _ | Assert_failure _)".into(),
                _ => this.pattern(&Type::named("exn"), 1, true),
            };
            this.case(&format!("{keyword}{pattern}"), ty, depth / 2)
        };
        Vec::from_iter((0..self.rng.u8(1..3)).map(|_| self.scoped(handler))).join(" | ")
    }

    /// Raises, and mostly with a number of its own, which shows the order of evaluation.
    pub(super) fn raising(&mut self, ty: &Type) -> String {
        let text = match self.rng.u8(..8) {
            0 => "assert false".into(),
            1 => format!("invalid_arg \"{}\"", self.fresh("")),
            2..5 => format!("failwith \"{}\"", self.fresh("")),
            _ => format!("raise {}", self.leaf(&Type::named("exn"))),
        };
        format!("({text} : {ty})")
    }

    /// Defines a function, and puts the ways to call it in scope.
    pub(super) fn function(&mut self, result: &Type, depth: usize) -> String {
        match self.rng.u8(..11) {
            0 => self.countdown(result, depth),
            1..4 => self.recursion(result, depth),
            4..7 => self.labelled(result, depth),
            7 | 8 => self.operator(result, depth),
            _ => {
                let types = Vec::from_iter((0..self.rng.u8(1..4)).map(|_| self.nearby_type()));
                let name = self.fresh("f");
                self.plain(&name, &types, result, depth)
            }
        }
    }

    pub(super) fn plain(
        &mut self,
        name: &str,
        types: &[Type],
        result: &Type,
        depth: usize,
    ) -> String {
        let text = self.scoped(|this| {
            let parameters = types.iter().map(|ty| format!("({} : {ty})", this.parameter(ty)));
            let parameters = Vec::from_iter(parameters).join(" ");
            format!("let {name} {parameters} : {result} = {}", this.expression(result, depth))
        });
        let call = |types: &[Type]| {
            types.iter().fold(name.to_string(), |call, ty| format!("{call} {{{ty}}}"))
        };
        let (last, others) = types.split_last().expect("a function has a parameter");
        self.scope.push(Form::new(call(others), &Type::new("->", [last.clone(), result.clone()])));
        self.scope.push(Form::new(call(types), result));
        text
    }

    /// An infix or a prefix operator. Each has a spelling of its own, and many have `%` in it.
    fn operator(&mut self, result: &Type, depth: usize) -> String {
        let mut name =
            self.pick(&["%", "%", "%", "+%", "@%", "**%", "<%", "|%", "$", "^", "!%"]).to_owned();
        while name == "^" || self.operators.contains(&name) {
            name.push(self.pick(&['%', '>', '+', '$', '/']));
        }
        self.operators.push(name.clone());
        let (left, right) = (self.nearby_type(), self.nearby_type());
        let (types, call) = match name.starts_with('!') {
            true => (vec![right.clone()], format!("{name} ({{{right}}})")),
            false => (vec![left.clone(), right.clone()], format!("{{{left}}} {name} {{{right}}}")),
        };
        let text = self.plain(&format!("( {name} )"), &types, result, depth);
        self.scope.push(Form::new(call, result));
        text
    }

    /// The expression, now and then inside something that OCaml's compiler may not see through.
    fn veiled(&mut self, text: String, ty: &Type) -> String {
        match self.rng.u8(..12) {
            0 => format!("Fun.({text})"),
            1 => format!("(let open Lazy in {text})"),
            2 => format!("({text} : {ty})"),
            3 => format!("begin {text} [@note] end"),
            _ => text,
        }
    }

    /// A function in a local module, which is opened around its use.
    fn local_open(&mut self, ty: &Type, depth: usize) -> String {
        let (name, function) = (self.fresh("M"), self.function(ty, depth));
        match (self.use_last(ty, depth), self.rng.bool()) {
            (body, true) => {
                format!("(let module {name} = struct {function} end in {name}.({body}))")
            }
            (body, false) => format!("(let open struct {function} end in {body})"),
        }
    }

    /// Two functions that call each other on a smaller number.
    fn countdown(&mut self, result: &Type, depth: usize) -> String {
        let (names, carried) = ([self.fresh("f"), self.fresh("f")], self.nearby_type());
        let [first, second] = [0, 1].map(|own| {
            self.scoped(|this| {
                let (count, other) = (this.bind(&Type::named("int")), this.bind(&carried));
                let base = this.expression(result, depth / 2);
                this.scope.push(Form::new(format!("{} ({count} - 1) {{{carried}}}", names[1 - own]), result));
                let step = this.after_last(result, depth);
                format!("{} {count} ({other} : {carried}) : {result} = if {count} <= 0 then {base} else {step}", names[own])
            })
        });
        self.scope.push(Form::new(format!("{} ({{int}} mod 5) {{{carried}}}", names[0]), result));
        format!("let rec {first} and {second}")
    }

    /// A function that calls itself on the parts of a list or a tree.
    fn recursion(&mut self, result: &Type, depth: usize) -> String {
        let (name, carried, mut subject) =
            (self.fresh("f"), self.nearby_type(), self.nearby_type());
        if !self.constructors(&subject).iter().any(|it| it.args.contains(&subject)) {
            subject = Type::new("list", [subject]);
        }
        let text = self.scoped(|this| {
            let other = this.bind(&carried);
            let mut cases = Vec::new();
            for constructor in this.constructors(&subject) {
                cases.push(this.scoped(|this| {
                    let parts = Vec::from_iter(constructor.args.iter().map(|arg| this.bind(arg)));
                    let smaller =
                        parts.iter().zip(&constructor.args).filter(|(_, ty)| **ty == subject);
                    let mut body = String::new();
                    for (part, _) in smaller {
                        let argument = this.expression(&carried, 1);
                        body +=
                            &format!("let {} = {name} {argument} {part} in ", this.bind(result));
                    }
                    body += &this.expression(result, depth.saturating_sub(1));
                    format!("{} -> ({body})", construct(&constructor.name, &parts))
                }));
            }
            format!(
                "let rec {name} ({other} : {carried}) : {subject} -> {result} = function {}",
                cases.join(" | ")
            )
        });
        self.scope.push(Form::new(format!("{name} {{{carried}}} {{{subject}}}"), result));
        text
    }

    /// Makes the call that was put in scope last, once only, so that the work does not explode.
    fn after_last(&mut self, ty: &Type, depth: usize) -> String {
        let form = self.scope.pop().expect("a call is in scope");
        let call = form.fill(|hole| self.expression(&hole, 1));
        if self.one_in(3) {
            return call;
        }
        format!(
            "(let {} = {call} in {})",
            self.bind(ty),
            self.expression(ty, depth.saturating_sub(1))
        )
    }
}
