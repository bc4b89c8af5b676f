//! Systems of 3,000 random rules, which are the worst for the first step.

use fastrand::Rng;

use crate::problems::Problem;

const RULES: usize = 3000;

type Symbols = Vec<(String, usize)>;

struct Writer {
    rng: Rng,
    functions: Symbols,
    constructors: Symbols,
    /// How many the left side has so far.
    variables: usize,
}

fn applied((name, arity): (String, usize), arg: impl FnMut(usize) -> String) -> String {
    if arity == 0 {
        name
    } else {
        format!("{name}({})", Vec::from_iter((0..arity).map(arg)).join(","))
    }
}

impl Writer {
    fn pick(&mut self, is_function: bool) -> (String, usize) {
        let symbols = if is_function { &self.functions } else { &self.constructors };
        symbols[self.rng.usize(..symbols.len())].clone()
    }

    fn pattern(&mut self, depth: usize) -> String {
        if depth == 0 || self.rng.f64() < 0.3 {
            self.variables += 1;
            return format!("x{}", self.variables - 1);
        }
        applied(self.pick(false), |_| self.pattern(depth - 1))
    }

    fn result(&mut self, depth: usize) -> String {
        if depth == 0 || self.rng.f64() < 0.3 {
            return self.rng.choice(0..self.variables).map_or("c0".into(), |nth| format!("x{nth}"));
        }
        let is_function = self.rng.f64() < 0.4;
        applied(self.pick(is_function), |_| self.result(depth - 1))
    }
}

/// `functions` are so many, of that arity. Their patterns nest `depth` constructors deep.
fn system(
    name: &str,
    (count, arity): (usize, usize),
    constructors: &[usize],
    depth: usize,
) -> Problem {
    let mut writer = Writer {
        rng: Rng::with_seed(1),
        functions: (0..count).map(|nth| (format!("f{nth}"), arity)).collect(),
        constructors: (0..)
            .zip(constructors)
            .map(|(nth, &arity)| (format!("c{nth}"), arity))
            .collect(),
        variables: 0,
    };
    let rule = |_| {
        writer.variables = 0;
        (applied(writer.pick(true), |_| writer.pattern(depth)), writer.result(2))
    };
    let rules = (0..RULES).map(rule).collect();
    Problem::from_basic_terms(name, [writer.functions, writer.constructors].concat(), rules)
}

pub fn systems() -> Vec<Problem> {
    let (few, many) = ([0, 0, 1, 2], [0, 0, 1, 1, 1, 1, 2, 2, 2, 2]);
    vec![
        system("3,000 random rules: 1,000 functions of arity 9", (1000, 9), &few, 1),
        system("3,000 random rules: 100 functions of arity 9", (100, 9), &few, 1),
        system("3,000 random rules: patterns two deep", (1000, 2), &many, 2),
    ]
}
