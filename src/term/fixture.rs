//! Terms and rules from text, for the unit tests of the folders that lie below the real readers.

use super::{Condition, Equation, Relation, Rule, Signature, SymbolId, TermId, Terms, Trs};

#[derive(Default)]
pub(crate) struct Fixture {
    pub signature: Signature,
    pub terms: Terms,
}

impl Fixture {
    pub(crate) fn symbol(&mut self, name: &str, arity: usize) -> SymbolId {
        self.signature.symbol(name, arity)
    }

    /// Reads `f(a,X)`. A name with a capital is a variable.
    pub(crate) fn term(&mut self, text: &str) -> TermId {
        self.read(&mut text.trim())
    }

    /// Reads `a -> b; f(X) -> X if X -> a, X <-> b`. Its alphabet is every symbol read so far.
    pub(crate) fn trs(&mut self, text: &str) -> Trs {
        let rules = text.split(';').filter_map(|rule| rule.split_once("->"));
        let trs = Trs::from_iter(rules.map(|(left, rest)| {
            let (right, conditions) = rest.split_once(" if ").unwrap_or((rest, ""));
            let (left, right) = (self.term(left), self.term(right));
            let conditions = self.conditions(conditions);
            Rule::conditional(&mut self.terms, left, right, &conditions).unwrap()
        }));
        let alphabet = self.signature.symbols().map(|f| (f, self.signature.arity(f)));
        if trs.is_plain() { trs } else { trs.with_alphabet(alphabet.collect()) }
    }

    /// Reads `f(X,Y) -> a, X <-> b, Y = c`. Only the commas between conditions have a blank after.
    pub(crate) fn conditions(&mut self, text: &str) -> Vec<Condition> {
        let signs =
            [("<->", Relation::Join), ("->", Relation::Oriented), ("=", Relation::SemiEquational)];
        let split =
            |text| signs.iter().find_map(|&(sign, it)| Some((str::split_once(text, sign)?, it)));
        let conditions = text.split(", ").filter_map(split);
        conditions
            .map(|((left, right), relation)| Condition {
                left: self.term(left),
                relation,
                right: self.term(right),
            })
            .collect()
    }

    /// Reads `s(X) = X`.
    pub(crate) fn equation(&mut self, text: &str) -> Equation {
        let (left, right) = text.split_once('=').unwrap();
        Equation { left: self.term(left), right: self.term(right) }
    }

    fn read(&mut self, text: &mut &str) -> TermId {
        let name;
        (name, *text) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        if name.starts_with(char::is_uppercase) {
            return self.terms.variable(self.signature.variable(name));
        }
        let mut args = Vec::new();
        while let Some(rest) = text.strip_prefix(if args.is_empty() { '(' } else { ',' }) {
            *text = rest;
            args.push(self.read(text));
        }
        if !args.is_empty() {
            *text = text.strip_prefix(')').unwrap();
        }
        self.terms.apply(self.signature.symbol(name, args.len()), &args)
    }
}

impl Fixture {
    /// A random term of at most this depth. The symbols have arguments, and the leaves have none.
    pub(crate) fn random(
        rng: &mut fastrand::Rng,
        symbols: &[(&str, usize)],
        leaves: &[&str],
        depth: usize,
    ) -> String {
        if depth == 0 || rng.usize(..4) == 0 {
            return leaves[rng.usize(..leaves.len())].into();
        }
        let (name, arity) = symbols[rng.usize(..symbols.len())];
        let args =
            Vec::from_iter((0..arity).map(|_| Self::random(rng, symbols, leaves, depth - 1)));
        format!("{name}({})", args.join(","))
    }
}
