//! The types of random programs, and forms: expressions with typed holes, as `List.rev {a list}`.

use std::collections::BTreeMap;
use std::fmt;

/// A type constructor and its arguments. `*` and `->` are constructors like the others.
#[derive(Clone, PartialEq)]
pub struct Type {
    pub name: String,
    pub args: Vec<Type>,
}

/// The types that the variables of a form stand for.
pub type Instance = BTreeMap<String, Type>;

/// The variable that stands only for types whose values can be compared.
pub const COMPARABLE: &str = "k";
pub const VARIABLES: [&str; 4] = ["a", "b", "c", COMPARABLE];

impl Type {
    pub fn new(name: &str, args: impl Into<Vec<Type>>) -> Self {
        Self { name: name.into(), args: args.into() }
    }

    pub fn named(name: &str) -> Self {
        Self::new(name, [])
    }

    /// Reads what `Display` writes, where needless brackets may be left out.
    pub fn read(text: &str) -> Self {
        let text = text.trim();
        let read_all = |parts: Vec<&str>| Vec::from_iter(parts.into_iter().map(Self::read));
        if let [from, _, ..] = split(text, " -> ")[..] {
            return Self::new("->", read_all(vec![from, &text[from.len() + " -> ".len()..]]));
        }
        if let parts @ [_, _, ..] = &split(text, " * ")[..] {
            return Self::new("*", read_all(parts.into()));
        }
        if let [_, .., name] = split(text, " ")[..] {
            let args = &text[..text.len() - name.len() - 1];
            let several = unbracket(args).map(|args| split(args, ", "));
            return Self::new(name, read_all(several.unwrap_or(vec![args])));
        }
        unbracket(text).map_or_else(|| Self::named(text), Self::read)
    }

    /// Whether its values can be compared and printed.
    pub fn is_data(&self) -> bool {
        !["->", "Lazy.t"].contains(&&*self.name) && self.args.iter().all(Self::is_data)
    }

    /// Whether it becomes `target` once its variables are chosen. Adds the choices to `instance`.
    pub fn fits(&self, target: &Self, instance: &mut Instance) -> bool {
        if VARIABLES.contains(&&*self.name) {
            let chosen = instance.entry(self.name.clone()).or_insert_with(|| target.clone());
            return chosen == target && (self.name != COMPARABLE || target.is_data());
        }
        (&self.name, self.args.len()) == (&target.name, target.args.len())
            && self.args.iter().zip(&target.args).all(|(own, other)| own.fits(other, instance))
    }

    pub fn at(&self, instance: &Instance) -> Self {
        let args = Vec::from_iter(self.args.iter().map(|arg| arg.at(instance)));
        instance.get(&self.name).cloned().unwrap_or_else(|| Self::new(&self.name, args))
    }

    pub fn with(&self, name: &str, ty: &Self) -> Self {
        self.at(&Instance::from([(name.into(), ty.clone())]))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let args = Vec::from_iter(self.args.iter().map(Self::to_string));
        match (&*self.name, &args[..]) {
            (name, []) => write!(out, "{name}"),
            (name @ ("*" | "->"), _) => write!(out, "({})", args.join(&format!(" {name} "))),
            (name, [arg]) => write!(out, "{arg} {name}"),
            (name, _) => write!(out, "({}) {name}", args.join(", ")),
        }
    }
}

/// Splits at each separator that is outside all brackets.
fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut from) = (Vec::new(), 0);
    for (at, _) in text.match_indices(separator) {
        if text[..at].matches('(').count() == text[..at].matches(')').count() {
            parts.push(&text[from..at]);
            from = at + separator.len();
        }
    }
    parts.push(&text[from..]);
    parts
}

fn unbracket(text: &str) -> Option<&str> {
    text.strip_prefix('(')?.strip_suffix(')')
}

/// A way to write an expression of some type. A variable is a form without holes.
#[derive(Clone)]
pub struct Form {
    pub result: Type,
    pub text: String,
}

impl Form {
    pub fn new(text: impl Into<String>, result: &Type) -> Self {
        Self { result: result.clone(), text: text.into() }
    }

    /// The same form, with a type in the place of a name.
    pub fn with(&self, name: &str, ty: &Type) -> Self {
        let text = self.fill(|hole| format!("{{{}}}", hole.with(name, ty)));
        Self::new(text, &self.result.with(name, ty))
    }

    pub fn fill(&self, mut filler: impl FnMut(Type) -> String) -> String {
        let pieces = self.text.split(['{', '}']).enumerate();
        pieces
            .map(|(at, piece)| if at % 2 == 0 { piece.into() } else { filler(Type::read(piece)) })
            .collect()
    }

    pub fn has_holes(&self) -> bool {
        self.text.contains('{')
    }
}
