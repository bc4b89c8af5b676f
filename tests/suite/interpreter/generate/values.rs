//! Constants, patterns, and inputs that come with a set that holds them.

use super::types::{Form, Type};
use super::{Constructor, Generator};

const CHARACTERS: &[&str] = &[
    "'a'", "'a'", "'b'", "'z'", "'A'", "'0'", "' '", r"'\n'", r"'\''", "'\"'", r"'\000'", r"'\233'",
];
const STRINGS: &[&str] =
    &["", "", "a", "a", "b", "ab", "aab", "Az", " a b", "12", "-7", r#"\"%\\"#, r"\t(*", ";;"];

/// A constructor with its arguments, which must need no brackets.
pub fn construct(name: &str, args: &[String]) -> String {
    match (name, args) {
        (_, []) => name.into(),
        ("::", [head, tail]) => format!("({head} :: {tail})"),
        ("", _) => format!("({})", args.join(", ")),
        (_, [arg]) => format!("({name} {arg})"),
        _ if name.starts_with('{') => {
            let fields = name.trim_matches(['{', '}']).split(' ').zip(args);
            let fields = Vec::from_iter(fields.map(|(field, arg)| format!("{field} = {arg}")));
            format!("{{ {} }}", fields.join("; "))
        }
        _ => format!("({name} ({}))", args.join(", ")),
    }
}

fn integer(number: i64) -> String {
    if number < 0 { format!("({number})") } else { number.to_string() }
}

impl Generator {
    fn number(&mut self) -> i64 {
        match self.rng.u8(..12) {
            0 => self.rng.i64(-1_000_000..1_000_000),
            1 | 2 => self.rng.i64(-130..130),
            _ => self.rng.i64(-3..6),
        }
    }

    pub(super) fn constant(&mut self, ty: &Type) -> Option<String> {
        match &*ty.name {
            "int" => Some(integer(self.number())),
            "char" => Some(self.pick(CHARACTERS).into()),
            "string" => Some(format!("\"{}\"", self.pick(STRINGS))),
            _ => None,
        }
    }

    /// At depth 0 it is not a recursive one.
    pub(super) fn constructor(&mut self, ty: &Type, depth: usize) -> Option<Constructor> {
        let mut all = self.constructors(ty);
        if depth == 0 {
            all.retain(|it| !it.args.contains(ty));
        }
        self.rng.choice(all)
    }

    /// A value, and a set that holds it.
    pub(super) fn input(&mut self, ty: &Type, depth: usize) -> (String, String) {
        let (value, set) = self.narrow_input(ty, depth);
        match self.rng.u8(..6) {
            0 => (value, "_".into()),
            1 => (value, format!("({} | {set})", self.narrow_input(ty, 0).0)),
            _ => (value, set),
        }
    }

    fn narrow_input(&mut self, ty: &Type, depth: usize) -> (String, String) {
        if ty.name == "int" {
            let number = self.number();
            let (low, high) = (number - self.rng.i64(0..4), number + self.rng.i64(0..4));
            let sets = [
                format!("({low}..)"),
                format!("(..{high})"),
                format!("({low}..{high})"),
                integer(number),
            ];
            return (integer(number), self.pick(&sets));
        }
        if let Some(constant) = self.constant(ty) {
            return (constant.clone(), constant);
        }
        let inner = depth.saturating_sub(1);
        if ty.name == "list" {
            let count = self.rng.usize(..=2 * depth);
            let (values, sets): (Vec<_>, Vec<_>) =
                (0..count).map(|_| self.input(&ty.args[0], inner)).unzip();
            let is_repeated = count > 0 && self.rng.bool();
            let set =
                if is_repeated { format!("({})*", sets.join(" | ")) } else { sets.join("; ") };
            return (format!("[{}]", values.join("; ")), format!("[{set}]"));
        }
        let Constructor { name, args } = self.constructor(ty, depth).expect("an input is data");
        let (values, sets): (Vec<_>, Vec<_>) =
            args.iter().map(|arg| self.input(arg, inner)).unzip();
        (construct(&name, &values), construct(&name, &sets))
    }

    /// A new variable, which is in scope from now on.
    pub(super) fn bind(&mut self, ty: &Type) -> String {
        let name = self.fresh("x");
        self.scope.push(Form::new(&name, ty));
        name
    }

    /// A pattern that nearly always fits, as in a `let` or a `fun`.
    pub(super) fn parameter(&mut self, ty: &Type) -> String {
        match &self.constructors(ty)[..] {
            _ if self.is_raising && self.one_in(25) => self.pattern(ty, 1, true),
            [Constructor { name, args }] if self.rng.bool() => {
                construct(name, &Vec::from_iter(args.iter().map(|arg| self.parameter(arg))))
            }
            _ => self.bind(ty),
        }
    }

    pub(super) fn pattern(&mut self, ty: &Type, depth: usize, may_bind: bool) -> String {
        match self.rng.u8(..10) {
            0 if may_bind => format!("({} as {})", self.pattern(ty, depth, true), self.bind(ty)),
            1 => format!("({} | {})", self.shape(ty, depth, false), self.shape(ty, depth, false)),
            2 if may_bind => self.binding_alternatives(ty),
            _ => self.shape(ty, depth, may_bind),
        }
    }

    pub(super) fn subpattern(&mut self, ty: &Type, depth: usize, may_bind: bool) -> String {
        match self.rng.u8(..6) {
            0 | 1 if depth > 0 => self.pattern(ty, depth - 1, may_bind),
            1.. if may_bind => self.bind(ty),
            _ => "_".into(),
        }
    }

    /// A pattern that looks at the value, if its type allows.
    fn shape(&mut self, ty: &Type, depth: usize, may_bind: bool) -> String {
        if ty.name == "char" && self.rng.bool() {
            return self.pick(&["('a' .. 'z')", "('0' .. 'Z')", r"('\000' .. 'a')"]).into();
        }
        if ty.name == "list" && self.one_in(3) {
            let count = self.rng.usize(1..3);
            let items =
                Vec::from_iter((0..count).map(|_| self.subpattern(&ty.args[0], depth, may_bind)));
            return format!("[{}]", items.join("; "));
        }
        match self.constructor(ty, 1) {
            Some(Constructor { name, args }) => {
                let args =
                    Vec::from_iter(args.iter().map(|arg| self.subpattern(arg, depth, may_bind)));
                construct(&name, &args)
            }
            None => self.constant(ty).unwrap_or("_".into()),
        }
    }

    /// An or-pattern whose sides bind one variable, often at different places.
    fn binding_alternatives(&mut self, ty: &Type) -> String {
        let parts = Vec::from_iter(self.constructors(ty).into_iter().flat_map(|it| it.args));
        let Some(part) = self.rng.choice(parts) else { return self.bind(ty) };
        let variable = self.bind(&part);
        format!("({} | {})", self.around(ty, &part, &variable), self.around(ty, &part, &variable))
    }

    /// A pattern that binds `variable` to an argument of type `part`.
    fn around(&mut self, ty: &Type, part: &Type, variable: &str) -> String {
        let mut fitting = self.constructors(ty);
        fitting.retain(|it| it.args.contains(part));
        let Constructor { name, args } = self.pick(&fitting);
        let place = self.pick(&Vec::from_iter((0..args.len()).filter(|&at| args[at] == *part)));
        let mut patterns = Vec::from_iter(args.iter().map(|arg| self.subpattern(arg, 1, false)));
        patterns[place] = format!("({} as {variable})", patterns[place]);
        construct(&name, &patterns)
    }
}
