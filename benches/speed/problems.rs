//! Problems of any size, for inmost and for Maude.

use fastrand::Rng;

pub struct Problem {
    pub name: String,
    ops: Vec<(String, usize)>,
    rules: Vec<(String, String)>,
    /// Without a start term, completion starts from the basic terms.
    pub start: Option<String>,
    equation: Option<&'static str>,
}

const VARIABLES: &str = "x y z x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12 x13 x14 x15 x16 x17";

fn owned<T: Clone>(pairs: &[(&str, T)]) -> Vec<(String, T)> {
    pairs.iter().map(|(name, rest)| ((*name).into(), rest.clone())).collect()
}

fn rules(rules: &[(&str, &str)]) -> Vec<(String, String)> {
    rules.iter().map(|&(left, right)| (left.into(), right.into())).collect()
}

fn right_nested(symbol: &str, items: Vec<&str>, last: &str) -> String {
    items.iter().map(|item| format!("{symbol}({item},")).collect::<String>()
        + last
        + &")".repeat(items.len())
}

/// A machine with `size` control points and two unbounded counters, which one equation folds.
pub fn counters(size: usize) -> Problem {
    let mut rng = Rng::with_seed(size as u64);
    let mut moves = |at: usize| {
        [
            (format!("p{at}(x,y)"), format!("p{}(s(x),y)", (at + 1) % size)),
            (format!("p{at}(s(x),y)"), format!("p{}(y,x)", rng.usize(..size))),
        ]
    };
    Problem {
        name: format!("counters {size}"),
        ops: (0..size)
            .map(|at| (format!("p{at}"), 2))
            .chain(owned(&[("s", 1), ("bad", 1), ("o", 0)]))
            .collect(),
        rules: (0..size).flat_map(&mut moves).collect(),
        start: Some("p0(o,o)".into()),
        equation: Some("s(s(s(s(x)))) = s(x)"),
    }
}

/// `size` independent countdowns, which reach 5^size terms.
pub fn interleave(size: usize) -> Problem {
    Problem {
        name: format!("interleave {size}"),
        ops: owned(&[("pair", 2), ("down", 1), ("s", 1), ("bad", 1), ("o", 0)]),
        rules: rules(&[("down(s(x))", "down(x)"), ("down(o)", "o")]),
        start: Some(right_nested("pair", vec!["down(s(s(s(o))))"; size], "o")),
        equation: None,
    }
}

/// Naive reversal of one list, in about size²/2 rewrites.
pub fn reverse(size: usize) -> Problem {
    let mut rng = Rng::with_seed(size as u64);
    let elements = (0..size).map(|_| if rng.bool() { "a" } else { "b" }).collect();
    Problem {
        name: format!("reverse {size}"),
        ops: owned(&[("rev", 1), ("app", 2), ("cons", 2), ("nil", 0), ("a", 0), ("b", 0)]),
        rules: rules(&[
            ("app(nil,x)", "x"),
            ("app(cons(x,y),z)", "cons(x,app(y,z))"),
            ("rev(nil)", "nil"),
            ("rev(cons(x,y))", "app(rev(y),cons(x,nil))"),
        ]),
        start: Some(format!("rev({})", right_nested("cons", elements, "nil"))),
        equation: None,
    }
}

/// Systems with 3,000 rules or a symbol of arity 9.
pub fn large_systems() -> Vec<Problem> {
    let rng = &mut Rng::with_seed(9);
    let system =
        |name, ops: Vec<Vec<_>>, rules| Problem::from_basic_terms(name, ops.concat(), rules);
    let family = |stem: &str, count: usize, arity| {
        Vec::from_iter((0..count).map(|nth| (format!("{stem}{nth}"), arity)))
    };
    let data = || owned(&[("s", 1), ("o", 0), ("cons", 2), ("nil", 0)]);
    let wide = |at: usize, arg: &str| {
        format!(
            "f({})",
            Vec::from_iter((0..9).map(|nth| if nth == at {
                arg.into()
            } else {
                format!("x{nth}")
            }))
            .join(",")
        )
    };
    let function = |nth| {
        let [next, head, tail] = [0; 3].map(|_| rng.usize(..1000));
        [
            ("o", "y".into()),
            ("s(x)", format!("f{next}(x,s(y))")),
            ("cons(x,z)", format!("cons(f{head}(x,y),f{tail}(z,y))")),
        ]
        .map(|(pattern, right)| (format!("f{nth}({pattern},y)"), right))
    };
    let functions = (0..1000).flat_map(function).collect();
    let cases = (0..3000)
        .map(|nth| (format!("f(c{nth}(x,y),z)"), format!("c{}(f(x,z),f(y,z))", (nth + 1) % 3000)))
        .collect();
    let crossed = (0..3000)
        .map(|nth| (format!("f(c{nth}(x),c{}(y))", rng.usize(..3000)), format!("f(y,c{nth}(x))")))
        .collect();
    let peeling = (0..9)
        .flat_map(|at| [(wide(at, "s(y)"), wide(at, "y")), (wide(at, "cons(y,z)"), wide(at, "z"))])
        .collect();
    let nine =
        |form: fn(usize) -> String| format!("f({})", Vec::from_iter((0..9).map(form)).join(","));
    let all_at_once = (nine(|nth| format!("s(x{nth})")), nine(|nth| format!("x{}", (nth + 1) % 9)));
    vec![
        system("3,000 rules: 1,000 functions", vec![family("f", 1000, 2), data()], functions),
        system(
            "3,000 rules: 3,000 constructors",
            vec![owned(&[("f", 2), ("o", 0)]), family("c", 3000, 2)],
            cases,
        ),
        system(
            "3,000 rules: the same, matched in two arguments",
            vec![owned(&[("f", 2), ("o", 0)]), family("c", 3000, 1)],
            crossed,
        ),
        system("arity 9, each argument matched", vec![owned(&[("f", 9)]), data()], peeling),
        system(
            "arity 9, all matched by one rule",
            vec![owned(&[("f", 9)]), data()],
            vec![all_at_once],
        ),
    ]
}

impl Problem {
    pub fn from_basic_terms(
        name: &str,
        ops: Vec<(String, usize)>,
        rules: Vec<(String, String)>,
    ) -> Self {
        Self { name: name.into(), ops, rules, start: None, equation: None }
    }

    pub fn timbuk(&self) -> String {
        let mut text = self
            .ops
            .iter()
            .fold(String::from("Ops"), |text, (name, arity)| text + &format!(" {name}:{arity}"));
        text.push_str(&format!("\nVars {VARIABLES}\nTRS R\n"));
        text.extend(self.rules.iter().map(|(left, right)| format!("{left} -> {right}\n")));
        text.extend(self.start.iter().map(|start| format!("Set Start {start}\n")));
        text.extend(self.equation.map(|equation| format!("Equations E Rules {equation}\n")));
        text
    }

    /// A module that evaluates the start term, or searches all that it reaches for `bad(o)`.
    pub fn maude(&self, searches: bool) -> String {
        let mut text = format!("mod PROBLEM is\nsort Term .\nvars {VARIABLES} : Term .\n");
        text.extend(
            self.ops
                .iter()
                .map(|(name, arity)| format!("op {name} : {}-> Term .\n", "Term ".repeat(*arity))),
        );
        text.extend(self.rules.iter().map(|(left, right)| {
            if searches {
                format!("rl {left} => {right} .\n")
            } else {
                format!("eq {left} = {right} .\n")
            }
        }));
        let start = self.start.as_deref().unwrap_or("o");
        text + "endm\n"
            + &if searches {
                format!("search {start} =>* bad(o) .\n")
            } else {
                format!("reduce {start} .\n")
            }
            + "quit\n"
    }
}
