//! The names of product states.

use super::engine::Engine;
use crate::analysis::Holder;
use crate::automaton::StateId;
use crate::completion::{Completion, IrrState, Left, PairId, State, StateKind};
use crate::id::Id;
use crate::report::text::{Line, Tag, line_of};
use crate::report::words::WIDTH;
use crate::syntax::{Notation, Printer, Scope, Sugared, in_quotes, quoted};
use crate::term::{Condition, ConditionId, Head, RuleId, TermId, VariableId};

/// A name of p that would be longer is a number, which `irr` explains.
const LONGEST: usize = 48;

/// How the name of a state ends that stands for several values.
pub(crate) const POOL: &str = ",*⟩";

pub(crate) struct Names<'a> {
    pub completion: &'a Completion,
    pub printer: Printer<'a>,
    pub engine: &'a Engine,
    /// What new states are called, before their number. No initial state has such a name.
    stem: String,
    /// The notation of the rules and terms beside the states. The name of a state is always plain.
    notation: Notation,
    /// Whether listings show the transitions as they are stored.
    pub is_factored: bool,
}

impl<'a> Names<'a> {
    pub(crate) const REDUCIBLE: &'static str = "p_red";

    /// New states avoid the names of the symbols in `scope`, and no others: so `undo` restores theirs.
    pub(crate) fn new(engine: &'a Engine, printer: Printer<'a>, scope: &Scope) -> Self {
        let (completion, mut stem) = (&engine.completion, String::from("q"));
        let start = completion.start();
        let is_unnamed = |index: usize| {
            index >= start.states().len() || start.name(StateId::new(index)).is_none()
        };
        let is_taken = |name: &str, stem: &str| {
            name.strip_prefix(stem)
                .and_then(|rest| rest.parse::<u32>().ok())
                .is_some_and(|index| is_unnamed(index as usize))
        };
        let symbols = || scope.symbols().map(|symbol| printer.signature.name(symbol));
        while start
            .states()
            .filter_map(|state| start.name(state))
            .chain(symbols())
            .any(|name| is_taken(name, &stem))
        {
            stem.push('n');
        }
        Self { completion, printer, engine, stem, notation: Notation::Plain, is_factored: true }
    }

    pub(crate) fn in_notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    pub(crate) fn factored(self, is_factored: bool) -> Self {
        Self { is_factored, ..self }
    }

    /// The printer of the rules and terms beside the states.
    pub(crate) fn sugared(&self) -> Sugared<'a> {
        self.printer.in_notation(self.notation)
    }

    /// Whether a word has the form of the name of a new state.
    pub(crate) fn may_be_fresh(name: &str) -> bool {
        name.strip_prefix('q')
            .is_some_and(|rest| rest.trim_start_matches('n').parse::<usize>().is_ok())
    }

    pub(crate) fn is_standard(&self) -> bool {
        !self.completion.policy().has_right_components()
    }

    pub(crate) fn q(&self, q: Left) -> String {
        let given = self.completion.start().name(StateId::new(q.index()));
        given
            .map_or_else(|| format!("{}{}", self.stem, q.index()), |name| quoted(name).into_owned())
    }

    /// The description that the start automaton gives a left component.
    pub(crate) fn description(&self, q: Left) -> Option<&'a str> {
        self.completion.start().description(StateId::new(q.index()))
    }

    pub(crate) fn is_final(&self, q: Left) -> bool {
        self.completion.start().is_final(StateId::new(q.index()))
    }

    /// The most specific patterns that the terms of `p` fit, with `_` for each variable.
    pub(crate) fn patterns(&self, p: IrrState, most: usize) -> Vec<String> {
        let terms = self.printer.terms;
        let mut patterns = self.completion.patterns_of(p);
        patterns.sort_by_key(|&pattern| std::cmp::Reverse(terms.size(pattern)));
        let generalises = |general: TermId, specific: TermId| {
            let mut pending = vec![(general, specific)];
            while let Some((general, specific)) = pending.pop() {
                if terms
                    .symbol(general)
                    .is_some_and(|symbol| terms.symbol(specific) != Some(symbol))
                {
                    return false;
                }
                pending.extend(
                    terms.args(general).iter().copied().zip(terms.args(specific).iter().copied()),
                );
            }
            true
        };
        patterns.truncate(32);
        let specific = patterns.iter().filter(|&&ours| {
            !patterns.iter().any(|&theirs| ours != theirs && generalises(ours, theirs))
        });
        let name =
            |part| terms.symbol(part).map_or("_".into(), |symbol| self.printer.symbol(symbol));
        specific.map(|&pattern| self.printer.term_with(pattern, most, name)).collect()
    }

    pub(crate) fn p(&self, p: IrrState) -> String {
        if self.is_standard() {
            return "p_any".into();
        }
        match self.patterns(p, LONGEST).join("&") {
            _ if p == IrrState::reducible() => Self::REDUCIBLE.into(),
            patterns if patterns.is_empty() => "p_other".into(),
            patterns if patterns == "red" || patterns == "other" => {
                format!("p_{}", in_quotes(&patterns))
            }
            patterns if patterns.len() >= LONGEST => format!("p{}", p.index()),
            patterns => format!("p_{patterns}"),
        }
    }

    pub(crate) fn pair(&self, q: Left, p: IrrState) -> Line {
        match p == IrrState::reducible() {
            _ if self.is_standard() => Tag::State.of(self.q(q)),
            true => Tag::Reducible.of(format!("⟨{},{}⟩", self.q(q), Self::REDUCIBLE)),
            false => Tag::State.of(format!("⟨{},{}⟩", self.q(q), self.p(p))),
        }
    }

    pub(crate) fn holder(&self, holder: Holder) -> Line {
        holder.p.map_or_else(|| Tag::State.of(self.q(holder.q)), |p| self.pair(holder.q, p))
    }

    /// A state as it was made. One that holds only values is `⟨q,*⟩`: any of them.
    pub(crate) fn state(&self, state: State) -> Line {
        let product = self.completion.product();
        let q = product.q(state);
        if product.is_pair(product.find(state)) || self.is_standard() {
            return self.pair(q, product.p(state));
        }
        match self.completion.values_of(state)[..] {
            [only] if product.kind(state) == StateKind::Running => self.pair(q, product.p(only)),
            _ => Tag::State.of(format!("⟨{}{}", self.q(q), POOL)),
        }
    }

    /// The states that `q` or `⟨q,p⟩` names.
    pub(crate) fn find(&self, q: &str, p: Option<&str>) -> Vec<State> {
        let (product, start) = (self.completion.product(), self.completion.start());
        let given = start.states().find(|&state| start.name(state) == Some(q)).map(Id::index);
        let Some(left) = given.or_else(|| q.strip_prefix(&self.stem)?.parse().ok()) else {
            return Vec::new();
        };
        let named = product.states().filter(|&state| product.q(state).index() == left);
        let Some(p) = p.filter(|&p| p != "*") else { return named.collect() };
        let with_values =
            |state: State| [state].into_iter().chain(self.completion.values_of(state));
        let fits =
            |&state: &State| product.is_pair(product.find(state)) && self.p(product.p(state)) == p;
        let mut states: Vec<_> = named.flat_map(with_values).filter(fits).collect();
        states.dedup();
        states
    }

    /// Whether values have states of their own, so that ⟨q,p⟩ is a set of them.
    pub(crate) fn is_split(&self) -> bool {
        !self.completion.policy().shares_values()
    }

    /// A critical pair that has been resolved.
    pub(crate) fn solved_pair(&self, id: PairId) -> Line {
        let (pair, product) = (self.completion.solved(id), self.completion.product());
        self.critical_pair(pair.rule, self.completion.bindings(pair), product[pair.call].target)
    }

    /// `l -> r  σ = {X ↦ …}  at ⟨q,p⟩`
    pub(crate) fn critical_pair(&self, rule: RuleId, bindings: &[State], at: State) -> Line {
        let sides = self.sugared().rule(self.engine.problem.trs().rule(rule), WIDTH);
        let sigma = self.substitution(rule, bindings);
        line_of![Tag::Term.of(sides), "   ", sigma, "   at ", self.state(at)]
    }

    pub(crate) fn condition(&self, rule: RuleId, id: ConditionId) -> Condition {
        self.engine.problem.trs().rule(rule).conditions(self.printer.terms)[id.index()]
    }

    /// A part of a rule, with its state for each variable that has one.
    pub(crate) fn under_sigma(&self, side: TermId, rule: RuleId, bindings: &[State]) -> Line {
        let printer = self.printer;
        Tag::Term.of(printer.term_with(side, 4 * WIDTH, |part| match printer.terms.head(part) {
            Head::Symbol(symbol) => printer.symbol(symbol),
            Head::Variable(variable) => {
                let mut sigma = self.completion.variables(rule).zip(bindings);
                let bound = sigma.find(|&(other, _)| other == variable);
                bound.map_or("_".into(), |(_, &state)| self.state(state).plain().into())
            }
        }))
    }

    /// `σ = {X ↦ …}`
    pub(crate) fn substitution(&self, rule: RuleId, bindings: &[State]) -> Line {
        line_of![
            "σ = ",
            self.bindings(self.completion.variables(rule).zip(bindings.iter().copied()))
        ]
    }

    /// `{X ↦ …}`
    pub(crate) fn bindings(&self, bindings: impl Iterator<Item = (VariableId, State)>) -> Line {
        let binding = |(variable, state)| {
            line_of![
                Tag::Term.of(quoted(self.printer.signature.variable_name(variable))),
                " ↦ ",
                self.state(state)
            ]
        };
        line_of!["{", Line::join(bindings.map(binding), ", "), "}"]
    }
}
