//! Random OCaml programs. They are well typed because each expression is made for its type, and
//! they end because each recursion is on a part of its argument or on a smaller number.
//!
//! A program is some types and exceptions, some functions and modules, and a function `main`.

mod expressions;
mod labels;
mod types;
mod values;

use std::rc::Rc;

use crate::support::draws::Draws;

use self::types::{COMPARABLE, Form, Type};

/// Enough to take several paths through `main`.
const CALLS: usize = 3;

#[derive(Clone)]
pub struct Program {
    pub source: String,
    /// The source in pieces, each of which is a phrase.
    pub phrases: Vec<String>,
    pub calls: Vec<Call>,
}

#[derive(Clone)]
pub struct Call {
    pub closed: String,
    /// The same call with sets that hold its arguments.
    pub widened: String,
}

impl Program {
    /// A program, and the draws that made it.
    pub fn new(draws: Draws) -> (Self, Vec<usize>) {
        let mut generator = Generator::new(draws);
        // Many programs are small, so that a fault is likely to show in one that is easy to read.
        let (definitions, depth) =
            generator.pick(&[(0, 2), (0, 3), (1, 2), (2, 3), (3, 3), (4, 4)]);
        let mut lines =
            Vec::from_iter((0..generator.rng.usize(..=depth)).map(|_| generator.declaration()));
        let inputs = Vec::from_iter((0..generator.rng.u8(1..4)).map(|_| generator.data(2)));
        let mut parts = Vec::new();
        for _ in 0..definitions {
            lines.push(generator.definition(depth - 1));
            parts.push(generator.scope.last().expect("something was defined").clone());
        }
        lines.push(generator.main(&inputs, &parts, depth));
        let calls = (0..CALLS).map(|_| {
            let (values, sets): (Vec<_>, Vec<_>) =
                inputs.iter().map(|ty| generator.input(ty, 2)).unzip();
            Call {
                closed: format!("main {}", values.join(" ")),
                widened: format!("main {}", sets.join(" ")),
            }
        });
        let program =
            Self { calls: calls.collect(), source: lines.join("\n") + "\n", phrases: lines };
        (program, generator.rng.made)
    }
}

/// That of a tuple has no name, and that of a record is named after its fields: `{r1 r2}`.
#[derive(Clone)]
struct Constructor {
    name: String,
    args: Vec<Type>,
}

impl Constructor {
    fn new(name: &str, args: &[Type]) -> Self {
        Self { name: name.into(), args: args.into() }
    }

    fn fields(&self) -> impl Iterator<Item = (&str, &Type)> {
        self.name.trim_matches(['{', '}']).split(' ').zip(&self.args)
    }
}

struct Generator {
    rng: Draws,
    /// The program's own types. One with a parameter has `'p` as its argument.
    declared: Vec<(Type, Vec<Constructor>)>,
    exceptions: Vec<Constructor>,
    scope: Vec<Form>,
    library: Rc<[Form]>,
    /// Whether `raise` and partial functions are used. With them, few calls return.
    is_raising: bool,
    names: usize,
    operators: Vec<String>,
}

impl Generator {
    fn new(mut rng: Draws) -> Self {
        let message = [Type::named("string")];
        let is_raising = rng.u8(..5) < 2;
        let lines =
            include_str!("forms.txt").lines().take_while(|line| is_raising || !line.is_empty());
        let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
        let library = lines.map(|line| {
            let (result, text) = line.split_once(" : ").expect("a form has a type");
            Form::new(text, &Type::read(result))
        });
        let exceptions = vec![
            Constructor::new("Not_found", &[]),
            Constructor::new("Failure", &message),
            Constructor::new("Invalid_argument", &message),
        ];
        let library = library.collect();
        Self {
            rng,
            declared: Vec::new(),
            exceptions,
            scope: Vec::new(),
            library,
            is_raising,
            names: 0,
            operators: Vec::new(),
        }
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Forgets the names that `write` binds.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let written = write(self);
        self.scope.truncate(outer);
        written
    }

    fn constructors(&self, ty: &Type) -> Vec<Constructor> {
        let (new, args) = (Constructor::new, &ty.args[..]);
        match &*ty.name {
            "unit" => vec![new("()", &[])],
            "bool" => vec![new("false", &[]), new("true", &[])],
            "list" => vec![new("[]", &[]), new("::", &[args[0].clone(), ty.clone()])],
            "option" => vec![new("None", &[]), new("Some", args)],
            "result" => vec![new("Ok", &args[..1]), new("Error", &args[1..])],
            "*" => vec![new("", args)],
            "exn" => self.exceptions.clone(),
            name => {
                let own = self.declared.iter().filter(|(own, _)| own.name == name);
                let at =
                    |part: &Type| args.first().map_or(part.clone(), |arg| part.with("'p", arg));
                own.flat_map(|(_, constructors)| constructors)
                    .map(|it| new(&it.name, &Vec::from_iter(it.args.iter().map(at))))
                    .collect()
            }
        }
    }

    /// A type whose values can be compared and printed.
    fn data(&mut self, depth: usize) -> Type {
        let (name, arity) = match self.rng.u8(..if depth == 0 { 10 } else { 20 }) {
            0..4 => ("int", 0),
            4 | 5 => ("bool", 0),
            6 => ("char", 0),
            7 => ("string", 0),
            8 => (self.pick(&["unit", "int", "bool"]), 0),
            10..13 => ("list", 1),
            13 => ("option", 1),
            14 => self.pick(&[("result", 2), ("*", 3)]),
            15 => ("*", 2),
            _ => {
                let Some((own, _)) = self.rng.choice(&self.declared).cloned() else {
                    return Type::named("int");
                };
                return own.with("'p", &if depth == 0 { Type::named("int") } else { self.data(0) });
            }
        };
        Type::new(name, Vec::from_iter((0..arity).map(|_| self.data(depth - 1))))
    }

    /// Mostly the type of a variable in scope, so that inputs are used.
    fn nearby_type(&mut self) -> Type {
        let variables =
            self.scope.iter().filter(|form| !form.text.contains(' ') && form.text.contains('x'));
        let types =
            Vec::from_iter(variables.map(|form| form.result.clone()).filter(|ty| ty.name != "exn"));
        match self.rng.u8(..16) {
            0 => Type::new("->", [self.data(0), self.data(1)]),
            1 => Type::new("Lazy.t", [self.data(1)]),
            2..12 if !types.is_empty() => self.pick(&types),
            _ => self.data(1),
        }
    }

    fn nearby_data(&mut self) -> Type {
        Some(self.nearby_type()).filter(Type::is_data).unwrap_or_else(|| self.data(1))
    }

    /// An exception, a record or a variant.
    fn declaration(&mut self) -> String {
        let has_parameter = self.one_in(3);
        let ty =
            Type::new(&self.fresh("t"), Vec::from_iter(has_parameter.then(|| Type::named("'p"))));
        let part = |this: &mut Self| {
            if has_parameter && this.rng.bool() { Type::named("'p") } else { this.data(1) }
        };
        let (text, constructors) = match self.rng.u8(..4) {
            0 => {
                let args = Vec::from_iter((0..self.rng.u8(..3)).map(|_| self.data(1)));
                let exception = Constructor::new(&self.fresh("E"), &args);
                self.exceptions.push(exception.clone());
                return format!("exception {}", declare(&exception));
            }
            1 => {
                let fields = (0..self.rng.u8(2..4)).map(|_| (self.fresh("r"), part(self)));
                let (names, args): (Vec<_>, Vec<_>) = fields.unzip();
                let record = Constructor::new(&format!("{{{}}}", names.join(" ")), &args);
                let fields =
                    Vec::from_iter(record.fields().map(|(field, ty)| format!("{field} : {ty}")));
                (format!("{{ {} }}", fields.join("; ")), vec![record])
            }
            _ => {
                let mut constructors = Vec::new();
                for index in 0..self.rng.u8(1..5) {
                    let count = self.pick(&[0, 0, 1, 1, 2, 3]);
                    let args = (0..count)
                        .map(|_| if index > 0 && self.one_in(3) { ty.clone() } else { part(self) });
                    let args = Vec::from_iter(args);
                    // The order of the names is not that of the constructors.
                    let letter = self.pick(&["A", "B", "C"]);
                    constructors.push(Constructor::new(&self.fresh(letter), &args));
                }
                self.rng.shuffle(&mut constructors);
                (Vec::from_iter(constructors.iter().map(declare)).join(" | "), constructors)
            }
        };
        self.declared.push((ty.clone(), constructors));
        format!("type {ty} = {text}")
    }

    fn definition(&mut self, depth: usize) -> String {
        let result = self.nearby_type();
        match self.rng.u8(..8) {
            0 => self.polymorphic(depth),
            1 => self.functor(depth),
            2 => self.module(&result, depth),
            _ => self.function(&result, depth),
        }
    }

    /// The abstract type, or one that is built from it.
    fn over(&mut self, ty: &Type) -> Type {
        let other = self.data(0);
        let text = self.pick(&["a", "a", "a list", "a option", "a * b", "b"]);
        Type::read(text).with("a", ty).with("b", &other)
    }

    fn polymorphic(&mut self, depth: usize) -> String {
        let (name, variable) = (self.fresh("f"), Type::named("'v"));
        let (other, result) = (self.over(&variable), self.over(&variable));
        let text = self.scoped(|this| {
            let (first, second) = (this.bind(&variable), this.bind(&other));
            format!(
                "let {name} ({first} : 'v) ({second} : {other}) : {result} = {}",
                this.expression(&result, depth)
            )
        });
        let call = Form::new(format!("{name} {{'v}} {{{other}}}"), &result);
        self.scope.push(call.with("'v", &Type::named(COMPARABLE)));
        text
    }

    /// A function in a module, which is then named in full, opened or included.
    fn module(&mut self, result: &Type, depth: usize) -> String {
        let (name, outer) = (self.fresh("M"), self.scope.len());
        let text = format!("module {name} = struct {} end", self.function(result, depth));
        match self.rng.u8(..4) {
            0 => format!("{text}\nopen {name}"),
            1 => format!("{text}\ninclude {name}"),
            _ => {
                self.scope[outer..]
                    .iter_mut()
                    .for_each(|form| form.text = format!("{name}.({})", form.text));
                text
            }
        }
    }

    /// A functor behind a signature, and two modules made with it.
    fn functor(&mut self, depth: usize) -> String {
        let (name, element) = (self.fresh("F"), Type::named("X.t"));
        let (from, to) = (self.over(&element), self.over(&element));
        let body = self.scoped(|this| {
            this.scope.push(Form::new("X.x", &element));
            this.scope.push(Form::new("X.join {X.t} {X.t}", &element));
            let helper = this.function(&element, depth - 1);
            format!("{helper} {}", this.plain("run", std::slice::from_ref(&from), &to, depth))
        });
        let run = Type::new("->", [from.clone(), to.clone()]).with("X.t", &Type::named("t"));
        let mut lines = vec![
            format!("module {name} (X : sig type t val x : t val join : t -> t -> t end)"),
            format!(
                "  : sig type t val run : {run} end with type t = X.t = struct type t = X.t {body} end"
            ),
        ];
        for _ in 0..2 {
            let (module, ty) = (self.fresh("M"), self.data(1));
            let join =
                self.scoped(|this| this.plain("join", &[ty.clone(), ty.clone()], &ty, depth - 1));
            let value = self.input(&ty, 1).0;
            lines.push(format!(
                "module {module} = {name} (struct type t = {ty} let x : t = {value} {join} end)"
            ));
            self.scope.push(Form::new(format!("{module}.run {{{from}}}"), &to).with("X.t", &ty));
        }
        lines.join("\n")
    }

    /// It uses each of `parts`, and returns what they give if that can be printed.
    fn main(&mut self, inputs: &[Type], parts: &[Form], depth: usize) -> String {
        let parameters =
            Vec::from_iter(inputs.iter().map(|ty| format!("({} : {ty})", self.bind(ty))));
        let (mut lines, mut results) = (String::new(), Vec::new());
        for part in parts {
            let own = part.result.with(COMPARABLE, &self.nearby_data());
            let ty = if own.is_data() { own } else { self.nearby_data() };
            let value = self.scoped(|this| {
                this.scope.push(part.clone());
                this.use_last(&ty, 1)
            });
            let name = self.bind(&ty);
            lines += &format!("  let {name} : {ty} = {value} in\n");
            results.push(name);
        }
        while results.len() < parts.len().max(1) + 1 {
            let ty = self.nearby_data();
            results.push(format!("({} : {ty})", self.expression(&ty, depth)));
        }
        format!("let main {} =\n{lines}  {}", parameters.join(" "), results.join(", "))
    }
}

fn declare(Constructor { name, args }: &Constructor) -> String {
    let args = Vec::from_iter(args.iter().map(Type::to_string));
    if args.is_empty() { name.clone() } else { format!("{name} of {}", args.join(" * ")) }
}
