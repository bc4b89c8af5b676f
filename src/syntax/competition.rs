//! Writing rules without conditions, and their strategy, in TPDB's text and in its XML format, XTC.

use quick_xml::escape::escape;
use rustc_hash::FxHashSet;

use super::ari::write::active_arguments;
use crate::syntax::timbuk::VariableNames;
use crate::term::{Head, Signature, Strategy, SymbolId, TermId, Terms, Trs};

pub(crate) struct Competition<'a> {
    trs: &'a Trs,
    symbols: &'a [SymbolId],
    signature: &'a Signature,
    terms: &'a Terms,
    variables: VariableNames,
    strategy: &'static str,
}

impl<'a> Competition<'a> {
    /// Fails with a symbol that the formats cannot name. They know `leftmost` and `rightmost` only as
    /// `INNERMOST`.
    pub(crate) fn new(
        (trs, strategy): (&'a Trs, Strategy),
        symbols: &'a [SymbolId],
        signature: &'a Signature,
        terms: &'a Terms,
    ) -> Result<Self, SymbolId> {
        let mut names = FxHashSet::default();
        let is_word = |name: &str| {
            !name.is_empty()
                && !name.contains(|c: char| {
                    c.is_whitespace() || c.is_control() || "()\",|\\".contains(c)
                })
                && !name.contains("->")
                && !name.contains("==")
        };
        if let Some(&symbol) = symbols
            .iter()
            .find(|&&it| !is_word(signature.name(it)) || !names.insert(signature.name(it)))
        {
            return Err(symbol);
        }
        let variables = VariableNames::new(
            trs.rules().flat_map(|(_, rule)| rule.sides(terms)),
            symbols,
            signature,
            terms,
        );
        let strategy = match strategy {
            Strategy::Standard => "FULL",
            Strategy::Outermost => "OUTERMOST",
            Strategy::Innermost | Strategy::Leftmost | Strategy::Rightmost => "INNERMOST",
        };
        Ok(Self { trs, symbols, signature, terms, variables, strategy })
    }

    pub(crate) fn text(&self) -> String {
        let variables =
            self.terms.variables(self.trs.rules().flat_map(|(_, rule)| rule.sides(self.terms)));
        let mut text = format!(
            "(VAR{})\n",
            String::from_iter(
                variables.into_iter().map(|it| format!(" {}", self.variables.of(it)))
            )
        );
        if self.strategy != "FULL" || !self.trs.has_frozen_arguments() {
            text += &format!("(STRATEGY {})\n", self.strategy);
        }
        if self.trs.has_frozen_arguments() {
            let map = |&it: &SymbolId| {
                format!(
                    "  ({})\n",
                    [vec![self.signature.name(it).into()], self.active(it)].concat().join(" ")
                )
            };
            text += &format!(
                "(STRATEGY CONTEXTSENSITIVE\n{})\n",
                String::from_iter(self.symbols.iter().map(map))
            );
        }
        let side = |term| {
            self.term(
                term,
                |name, _, has_args| {
                    (
                        format!("{name}{}", if has_args { "(" } else { "" }),
                        if has_args { ")" } else { "" },
                    )
                },
                ",",
            )
        };
        let rules = self
            .trs
            .rules()
            .map(|(_, it)| format!("  {} -> {}\n", side(it.left()), side(it.right())));
        format!("{text}(RULES\n{})\n", String::from_iter(rules))
    }

    pub(crate) fn xml(&self) -> String {
        let tags = |name: &str, is_variable, has_args| match (escape(name), is_variable, has_args) {
            (name, true, _) => (format!("<var>{name}"), "</var>"),
            (name, _, true) => (format!("<funapp><name>{name}</name><arg>"), "</arg></funapp>"),
            (name, ..) => (format!("<funapp><name>{name}</name>"), "</funapp>"),
        };
        let side = |term| self.term(term, tags, "</arg><arg>");
        let rules = self.trs.rules().map(|(_, it)| {
            format!("<rule><lhs>{}</lhs><rhs>{}</rhs></rule>\n", side(it.left()), side(it.right()))
        });
        let symbol = |&it: &SymbolId| {
            let entries =
                String::from_iter(self.active(it).iter().map(|at| format!("<entry>{at}</entry>")));
            let map = if self.trs.has_frozen_arguments() {
                format!("<replacementmap>{entries}</replacementmap>")
            } else {
                String::new()
            };
            format!(
                "<funcsym><name>{}</name><arity>{}</arity>{map}</funcsym>\n",
                escape(self.signature.name(it)),
                self.signature.arity(it)
            )
        };
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<problem type=\"termination\">\n<trs>\n<rules>\n{}</rules>\n<signature>\n{}</signature>\n</trs>\n<strategy>{}</strategy>\n</problem>\n",
            String::from_iter(rules),
            String::from_iter(self.symbols.iter().map(symbol)),
            self.strategy
        )
    }

    fn active(&self, symbol: SymbolId) -> Vec<String> {
        active_arguments(self.trs, symbol, self.signature.arity(symbol))
    }

    /// `around` gives what begins and ends a node, from its name and whether it is a variable or has arguments.
    fn term(
        &self,
        term: TermId,
        around: impl Fn(&str, bool, bool) -> (String, &'static str),
        between: &'static str,
    ) -> String {
        let (mut text, mut pending) = (String::new(), vec![Ok(term)]);
        while let Some(next) = pending.pop() {
            let term = match next {
                Ok(term) => term,
                Err(end) => {
                    text += end;
                    continue;
                }
            };
            let (begin, end) = match self.terms.head(term) {
                Head::Symbol(symbol) => {
                    around(self.signature.name(symbol), false, !self.terms.args(term).is_empty())
                }
                Head::Variable(variable) => around(self.variables.of(variable), true, false),
            };
            text += &begin;
            pending.push(Err(end));
            pending.extend(
                self.terms.args(term).iter().rev().flat_map(|&arg| [Err(between), Ok(arg)]).skip(1),
            );
        }
        text
    }
}
