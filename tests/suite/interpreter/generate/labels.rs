//! Functions with labelled and optional parameters, and calls that give the arguments in stages.

use super::Generator;
use super::types::{Form, Type};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Labelled,
    Optional,
}

#[derive(Clone)]
struct Parameter {
    kind: Kind,
    label: String,
    ty: Type,
}

impl Generator {
    /// The last parameter has no label, so that each optional one can be left out.
    pub(super) fn labelled(&mut self, result: &Type, depth: usize) -> String {
        let all = [Kind::Plain, Kind::Labelled, Kind::Optional, Kind::Optional];
        let kinds = Vec::from_iter((0..self.rng.u8(1..5)).map(|_| self.pick(&all)));
        let parameters =
            Vec::from_iter(kinds.into_iter().chain([Kind::Plain]).map(|kind| Parameter {
                kind,
                label: self.fresh("l"),
                ty: self.nearby_type(),
            }));
        let name = self.fresh("f");
        let text = self.scoped(|this| {
            let mut text = format!("let {name} =");
            for parameter in &parameters {
                text += &format!(" fun {} ->{}", this.declared(parameter), this.interlude());
            }
            format!("{text} ({} : {result})", this.expression(result, depth))
        });
        for _ in 0..4 {
            let call = self.staged_call(&name, parameters.clone(), result);
            self.scope.push(call);
        }
        text
    }

    fn declared(&mut self, Parameter { kind, label, ty }: &Parameter) -> String {
        match kind {
            Kind::Plain => format!("({} : {ty})", self.parameter(ty)),
            Kind::Labelled => format!("~{label}:({} : {ty})", self.parameter(ty)),
            Kind::Optional if self.one_in(4) => {
                let option = Type::new("option", [ty.clone()]);
                format!("?{label}:({} : {option})", self.bind(&option))
            }
            Kind::Optional => {
                let is_raising = self.is_raising && self.rng.bool();
                let default = if is_raising { self.raising(ty) } else { self.expression(ty, 1) };
                format!("?{label}:({} : {ty} = {default})", self.parameter(ty))
            }
        }
    }

    /// Mostly nothing, and else something that keeps two parameters apart.
    fn interlude(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => " let open Fun in".into(),
            1 => {
                let ty = self.nearby_data();
                let value = self.expression(&ty, 1);
                format!(" let {} = {value} in", self.bind(&ty))
            }
            _ => String::new(),
        }
    }

    /// Applies the function to some of its arguments at a time, and maybe never to all.
    fn staged_call(&mut self, name: &str, mut left: Vec<Parameter>, result: &Type) -> Form {
        let mut text = format!("(let later = {name} in");
        while let Some((last, others)) = left.split_last() {
            let only_options = others.iter().all(|other| other.kind == Kind::Optional);
            // OCaml leaves the options out only if it knows that no label can follow.
            let is_known = !result.to_string().contains('\'');
            if only_options && last.kind == Kind::Plain && is_known && self.one_in(3) {
                let call = format!("{text} List.map later {{{} list}})", last.ty);
                return Form::new(call, &Type::new("list", [result.clone()]));
            } else if self.one_in(8) {
                return Form::new(format!("{text} {{{result}}})"), result);
            }
            text += &format!(" let later = later {} in", self.stage(&mut left));
        }
        Form::new(format!("{text} later)"), result)
    }

    /// Some arguments, whose parameters are taken from those that are `left`.
    fn stage(&mut self, left: &mut Vec<Parameter>) -> String {
        let (mut plain, mut labelled, mut kept) = (Vec::new(), Vec::new(), Vec::<Parameter>::new());
        while plain.is_empty() && labelled.is_empty() {
            kept.clear();
            for parameter in left.iter() {
                let Parameter { kind, label, ty } = parameter;
                let must_wait =
                    *kind == Kind::Plain && kept.iter().any(|it| it.kind == Kind::Plain);
                match kind {
                    _ if must_wait || self.rng.bool() => kept.push(parameter.clone()),
                    Kind::Plain => {
                        kept.retain(|earlier| earlier.kind != Kind::Optional);
                        plain.push(self.argument(ty));
                    }
                    Kind::Optional if self.one_in(3) => {
                        let option = Type::new("option", [ty.clone()]);
                        labelled.push(format!("?{label}:{}", self.argument(&option)));
                    }
                    _ => labelled.push(format!("~{label}:{}", self.argument(ty))),
                }
            }
        }
        *left = kept;
        for argument in labelled {
            plain.insert(self.rng.usize(..=plain.len()), argument);
        }
        plain.join(" ")
    }

    /// A hole, or else a failure with a number of its own, which shows when the argument runs.
    fn argument(&mut self, ty: &Type) -> String {
        match self.is_raising && self.one_in(4) {
            true => format!("(failwith \"{}\")", self.fresh("")),
            false => format!("({{{ty}}})"),
        }
    }
}
