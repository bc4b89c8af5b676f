//! A proof of infeasibility in words, for a reader who knows rewriting and may check it by hand.
//!
//! A stage remakes the rules, so their variables are shown as x1, x2, … and not by their own names.

use crate::Budget;
use crate::id::Id;
use crate::kernel::refutation::arithmetic::{Function, Interpretation, Trend};
use crate::kernel::refutation::confluence::{Contradiction, contradiction, equated, overlaps};
use crate::kernel::refutation::model::Model;
use crate::kernel::refutation::system::{Condition, Rule, Symbol, System, Term};
use crate::kernel::refutation::{Argument, Exclusion, Refutation, Stage, Weights};
use crate::report::words::at_most;
use crate::syntax::quoted;
use crate::term::{self, Relation, Signature, Terms, Trs};

/// A longer list is cut. The exported proof has it all.
const MOST_ITEMS: usize = 64;

/// The text of a refutation that the checker has passed.
pub(super) fn lines(
    refutation: &Refutation,
    trs: &Trs,
    query: &[term::Condition],
    terms: &Terms,
    signature: &Signature,
) -> Vec<String> {
    let mut writer = Writer { signature, lines: Vec::new(), depth: 0, budget: Budget::default() };
    let mut conditions = trs.rules().flat_map(|(_, rule)| rule.conditions(terms)).chain(query);
    if conditions.any(|condition| condition.relation == Relation::Join) {
        writer.say("Read each s <-> t as s -> x, t -> x, with a new variable.");
    }
    let own = terms.variables(query.iter().flat_map(|condition| condition.sides()));
    let is_confusing = |(place, &it): (usize, _)| {
        let name = signature.variable_name(it);
        name != variable(place)
            && name.strip_prefix('x').is_some_and(|rest| rest.parse::<u32>().is_ok())
    };
    if own.iter().enumerate().any(is_confusing) {
        writer.say("Below, variables are numbered anew, in the order in which they occur.");
    }
    if let Ok(Some(system)) = System::new(trs, query, terms, &mut writer.budget) {
        writer.refutation(refutation, system);
    }
    writer.lines
}

struct Writer<'a> {
    signature: &'a Signature,
    lines: Vec<String>,
    depth: usize,
    budget: Budget,
}

/// Names the symbols of one system.
#[derive(Clone, Copy)]
struct Names<'a> {
    signature: &'a Signature,
    system: &'a System,
}

impl Writer<'_> {
    fn say(&mut self, line: impl AsRef<str>) {
        self.lines.push("  ".repeat(self.depth) + line.as_ref());
    }

    fn list(&mut self, items: impl IntoIterator<Item = String>) {
        items.into_iter().for_each(|item| self.say(format!("  {item}")));
    }

    fn nested(&mut self, refutation: &Refutation, system: System) -> Option<()> {
        self.depth += 1;
        self.refutation(refutation, system)?;
        self.depth -= 1;
        Some(())
    }

    fn refutation(&mut self, refutation: &Refutation, mut system: System) -> Option<()> {
        for stage in &refutation.stages {
            let next = stage.apply(&system, &mut self.budget).ok()??;
            self.stage(stage, &system, &next)?;
            system = next;
        }
        let names = Names { signature: self.signature, system: &system };
        match &refutation.argument {
            Argument::Clash(place) => {
                let [left, right] = system.query.get(*place)?.sides().map(|it| names.term(it));
                self.say(format!("No instance of {left} rewrites to one of {right}."));
                self.say("Their symbols clash, and no rule that may apply leads from the one root to the other.");
            }
            Argument::Model(model) => self.model(model, names),
            Argument::Arithmetic(interpretation) => self.arithmetic(interpretation, names)?,
            Argument::Confluence(exclusions) => self.confluence(exclusions, names)?,
        }
        Some(())
    }

    fn stage(&mut self, stage: &Stage, before: &System, after: &System) -> Option<()> {
        let names = Names { signature: self.signature, system: after };
        let left = format!("{} of the {} rules", after.rules.len(), before.rules.len());
        match stage {
            Stage::Conditions(_) => {
                self.say(format!("It is enough to refute {}.", names.conditions(&after.query)));
            }
            Stage::Usable => self.say(format!("Keep the usable rules: {left}.")),
            Stage::Collapse(symbols) => {
                let constant = names.symbol(after.origins.ids().next_back()?);
                let roots = names.symbols(symbols.iter().copied());
                self.say(format!(
                    "Read each term with one of these roots as the constant {constant}: {roots}."
                ));
                self.say(format!("That leaves {left}."));
            }
            Stage::Unconditional => {
                self.say("Drop the conditions of the rules, which only adds steps.")
            }
            Stage::Removal(place, reason) => {
                let rule = names.rule(before.rules.get(*place)?);
                self.say(format!("Drop {rule}, whose conditions the other rules cannot satisfy:"));
                self.nested(reason, before.without(*place)?)?;
            }
            Stage::Weights(Weights { counted, is_reversed }) => {
                let counted = names.symbols(counted.iter().copied());
                let (verb, fewer) =
                    if *is_reversed { ("lowers", "more") } else { ("raises", "fewer") };
                self.say(format!("Count the occurrences of {counted}. No rule {verb} their number, and the query does not end with {fewer}."));
                self.say("So these rules, which change it, are not used:");
                let dropped = before.rules.iter().filter(|rule| !after.rules.contains(rule));
                self.list(dropped.map(|rule| names.rule(rule)));
            }
        }
        Some(())
    }

    fn model(&mut self, model: &Model, names: Names) {
        let size = model.order.len();
        let pairs = model.pairs().filter(|(x, y)| x != y).map(|(x, y)| format!("{x} >= {y}"));
        let pairs = Vec::from_iter(pairs);
        let algebra = format!("Take this algebra on the numbers 0 to {}", size - 1);
        match pairs.is_empty() {
            true => self.say(format!("{algebra}:")),
            false => {
                self.say(format!("{algebra}, which preserves the order {}:", pairs.join(", ")))
            }
        }
        for (symbol, arity) in names.system.signature() {
            let table = &model.tables[symbol.index()];
            // The commonest value is told last, for all the other arguments.
            let count = |value: &usize| table.iter().filter(|&it| it == value).count();
            let usual = (0..size).rev().max_by_key(count).unwrap_or(0);
            let entry = |(row, value): (usize, _)| {
                let arg = |place: usize| (row / size.pow(place as u32) % size).to_string();
                format!("{} = {value}", names.call(symbol, (0..arity).rev().map(arg)))
            };
            let others = table.iter().enumerate().filter(|&(_, &value)| value != usual);
            let others = Vec::from_iter(others.map(entry));
            self.list([match others.is_empty() {
                true => format!("{} = {usual}", names.call(symbol, (0..arity).map(variable))),
                false => format!("{}, else {usual}", at_most(MOST_ITEMS, others.into_iter())),
            }]);
        }
        self.conclude(if pairs.is_empty() { "=" } else { ">=" }, names);
    }

    fn arithmetic(&mut self, interpretation: &Interpretation, names: Names) -> Option<()> {
        let Interpretation { trend, functions, .. } = interpretation;
        let recursive = interpretation.recursive(names.system, &mut self.budget).ok()?;
        let (kind, sign) = match trend {
            Trend::Keeps => ("functions", "="),
            Trend::NeverRaises => ("weakly monotone functions", ">="),
            Trend::NeverLowers => ("weakly monotone functions", "<="),
        };
        self.say(format!("Take these {kind} on the natural numbers:"));
        let explicit =
            names.system.signature().into_iter().filter(|(it, _)| !recursive.contains(it));
        self.list(explicit.map(|(symbol, arity)| {
            let Function { pieces, otherwise } = &functions[symbol.index()];
            let piece = |(guard, value): &(Vec<i8>, Vec<i8>)| {
                format!("{} if {} >= {}, else ", linear(value), sum(guard, 1), sum(guard, -1))
            };
            let call = names.call(symbol, (0..arity).map(variable));
            format!("{call} = {}{}", String::from_iter(pieces.iter().map(piece)), linear(otherwise))
        }));
        if !recursive.is_empty() {
            let symbols = names.symbols(recursive.into_iter());
            self.say(format!("On these numbers the rules of {symbols} are tail-recursive and give each call at most one way on."));
            self.say("So some total functions satisfy them (Manolios and Moore 2003).");
        }
        self.conclude(sign, names);
        Some(())
    }

    /// What follows from an interpretation.
    fn conclude(&mut self, sign: &str, names: Names) {
        self.say(format!("Each rule has l {sign} r wherever its conditions have s {sign} t. So s ->* t implies s {sign} t."));
        let query = names.system.query.iter().filter(|it| sign == "=" || !it.is_conversion);
        let query =
            query.map(|it| it.sides().map(|side| names.term(side)).join(&format!(" {sign} ")));
        self.say(format!("But no assignment gives {}.", Vec::from_iter(query).join(" and ")));
    }

    fn confluence(&mut self, exclusions: &[Exclusion], names: Names) -> Option<()> {
        let system = names.system;
        self.say("The rules are left-linear, deterministic and right-stable.");
        self.say(match exclusions {
            [] => "They have no overlaps but trivial ones at the root.",
            _ => "Each overlap is trivial and at the root, or is one of these, and infeasible:",
        });
        self.depth += 1;
        for (overlap, exclusion) in
            overlaps(system, &mut self.budget).ok()??.into_iter().zip(exclusions)
        {
            let conditions = names.conditions(&overlap.conditions);
            self.say(format!("{} if {conditions}", names.term(&overlap.source)));
            match exclusion {
                Exclusion::Constructors => {
                    let clash = names.convertible(
                        &equated(system, &overlap.conditions, &mut self.budget).ok()??,
                    );
                    self.list([format!(
                        "By induction the level of the conditions is confluent, yet {clash}."
                    )]);
                }
                Exclusion::Refuted(reason) => {
                    self.nested(reason, system.asking(overlap.conditions))?
                }
            }
        }
        self.depth -= 1;
        self.say("So they are level-confluent (Suzuki, Middeldorp and Ida 1995; Sternagel and Sternagel 2016).");
        let Contradiction { evaluations, equated } =
            contradiction(system, &mut self.budget).ok()??;
        if !evaluations.is_empty() {
            self.say(format!("Rewriting gives {}.", names.conditions(&evaluations)));
        }
        let clash = names.convertible(&equated);
        self.say(format!(
            "But under the query {clash}, and different constructors have no common reduct."
        ));
        Some(())
    }
}

impl Names<'_> {
    fn symbol(self, symbol: Symbol) -> String {
        match self.system.origins.get(symbol) {
            Some(&Some(origin)) => quoted(self.signature.name(origin)).into_owned(),
            _ => {
                let earlier = self.system.origins.as_slice().iter().take(symbol.index());
                format!("⊥{}", "'".repeat(earlier.filter(|origin| origin.is_none()).count()))
            }
        }
    }

    fn symbols(self, symbols: impl ExactSizeIterator<Item = Symbol>) -> String {
        at_most(MOST_ITEMS, symbols.map(|symbol| self.symbol(symbol)))
    }

    fn call(self, symbol: Symbol, args: impl Iterator<Item = String>) -> String {
        match &Vec::from_iter(args)[..] {
            [] => self.symbol(symbol),
            args => format!("{}({})", self.symbol(symbol), args.join(",")),
        }
    }

    fn term(self, term: &Term) -> String {
        match term {
            Term::Variable(it) => variable(it.index()),
            Term::Apply(symbol, args) => self.call(*symbol, args.iter().map(|arg| self.term(arg))),
        }
    }

    fn convertible(self, [one, other]: &[Term; 2]) -> String {
        format!("{} and {} are convertible", self.term(one), self.term(other))
    }

    fn conditions(self, conditions: &[Condition]) -> String {
        let condition = |it: &Condition| {
            it.sides().map(|side| self.term(side)).join(if it.is_conversion {
                " = "
            } else {
                " -> "
            })
        };
        at_most(MOST_ITEMS, conditions.iter().map(condition))
    }

    fn rule(self, rule: &Rule) -> String {
        let step = [&rule.left, &rule.right].map(|side| self.term(side)).join(" -> ");
        match &rule.conditions[..] {
            [] => step,
            conditions => format!("{step} if {}", self.conditions(conditions)),
        }
    }
}

fn variable(index: usize) -> String {
    format!("x{}", index + 1)
}

fn linear(linear: &[i8]) -> String {
    match sum(linear, -1) {
        negative if negative == "0" => sum(linear, 1),
        negative => format!("{} - {}", sum(linear, 1), negative.replace('+', "-")),
    }
}

/// The parts of a linear function that have one sign, without it.
fn sum(linear: &[i8], sign: i8) -> String {
    let places = (1..linear.len()).chain([0]).filter(|&place| linear[place].signum() == sign);
    let parts = Vec::from_iter(places.map(|place| match (place, linear[place].unsigned_abs()) {
        (0, constant) => constant.to_string(),
        (_, 1) => variable(place - 1),
        (_, factor) => format!("{factor}*{}", variable(place - 1)),
    }));
    if parts.is_empty() { "0".to_owned() } else { parts.join(" + ") }
}
