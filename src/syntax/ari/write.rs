//! Writing a rewrite system in ARI.

use rustc_hash::FxHashSet;

use crate::syntax::draft::relation_name;
use crate::syntax::timbuk::VariableNames;
use crate::term::{
    Condition, Head, Relation, Signature, SortId, Sorts, SymbolId, TermId, Terms, Trs,
};

/// The words that begin an item of a file.
pub(in crate::syntax) const KEYWORDS: [&str; 8] =
    ["format", "fun", "rule", "sort", "theory", "define-fun", "entrypoint", "meta-info"];

/// What ARI cannot hold.
pub(crate) enum Unwritable {
    /// The name of this symbol.
    Symbol(SymbolId),
    /// Semi-equational conditions beside others.
    MixedConditions,
}

/// The system and its query in ARI, with its sorts if every symbol and rule has kept to them.
///
/// A file has one kind of conditions. Among oriented ones, `s <-> t` becomes `s -> z, t -> z`.
pub(crate) fn write(
    trs: &Trs,
    query: &[Condition],
    symbols: &[SymbolId],
    signature: &Signature,
    terms: &Terms,
) -> Result<String, Unwritable> {
    let mut names = FxHashSet::default();
    if let Some(&symbol) = symbols
        .iter()
        .find(|&&f| signature.name(f).contains('|') || !names.insert(signature.name(f)))
    {
        return Err(Unwritable::Symbol(symbol));
    }
    let conditions = || trs.rules().flat_map(|(_, rule)| rule.conditions(terms)).chain(query);
    let relation = match conditions().next().map(|first| first.relation) {
        Some(first) if conditions().all(|other| other.relation == first) => first,
        _ if conditions().any(|it| it.relation == Relation::SemiEquational) => {
            return Err(Unwritable::MixedConditions);
        }
        _ => Relation::Oriented,
    };
    let sides = trs.rules().flat_map(|(_, rule)| rule.sides(terms));
    let sides = sides.chain(query.iter().flat_map(|condition| condition.sides()));
    let variables = VariableNames::new(sides, symbols, signature, terms);
    let sorts = trs.sorts().filter(|sorts| {
        let mut rules = trs.rules().map(|(_, rule)| rule);
        trs.is_plain()
            && !trs.has_frozen_arguments()
            && symbols.iter().all(|&symbol| sorts.profile(symbol).is_some())
            && sorts.all().all(|sort| !sorts.name(sort).contains('|'))
            && rules.all(|rule| sorts.check(terms, rule.left(), rule.right()).is_ok())
    });
    let is_conditional = trs.rules().any(|(_, rule)| rule.is_conditional());
    let format = match sorts {
        Some(_) => "MSTRS".into(),
        None if !is_conditional && relation == Relation::Oriented => "TRS".into(),
        None => format!("CTRS {}", relation_name(relation)),
    };
    let format = if trs.has_frozen_arguments() { format!("CS{format}") } else { format };
    let problem = if query.is_empty() { "" } else { " :problem infeasibility" };
    let text =
        format!("(format {format}{problem})\n{}", declarations(symbols, (trs, sorts), signature));
    let mut page = Page { signature, terms, variables, relation, text };
    for (_, rule) in trs.rules() {
        page.item("rule", &[rule.left(), rule.right()], rule.conditions(terms));
    }
    if !query.is_empty() {
        page.item("infeasible?", &[], query);
    }
    Ok(page.text)
}

/// A file being written.
struct Page<'a> {
    signature: &'a Signature,
    terms: &'a Terms,
    variables: VariableNames,
    /// The kind of its conditions.
    relation: Relation,
    text: String,
}

impl Page<'_> {
    fn item(&mut self, keyword: &str, sides: &[TermId], conditions: &[Condition]) {
        let mut parts = Vec::from_iter(sides.iter().map(|&side| self.term(side)));
        for condition in conditions {
            let [left, right] = condition.sides().map(|side| self.term(side));
            parts.push(if condition.relation == self.relation {
                format!(" (={left}{right})")
            } else {
                format!(" (={left} {0}) (={right} {0})", self.variables.fresh())
            });
        }
        self.text.extend(["(", keyword, &parts.concat(), ")\n"]);
    }

    /// A term, with a blank before it.
    fn term(&self, term: TermId) -> String {
        let head = |term| match self.terms.head(term) {
            Head::Symbol(symbol) => quoted(self.signature.name(symbol)),
            Head::Variable(variable) => quoted(self.variables.of(variable)),
        };
        // `None` closes a bracket.
        let (mut text, mut pending) = (String::new(), vec![Some(term)]);
        while let Some(next) = pending.pop() {
            match next.map(|term| (term, self.terms.args(term))) {
                None => text.push(')'),
                Some((term, [])) => text.extend([" ", &head(term)]),
                Some((term, args)) => {
                    text.extend([" (", &head(term)]);
                    pending.extend([None].into_iter().chain(args.iter().rev().copied().map(Some)));
                }
            }
        }
        text
    }
}

fn declarations(
    symbols: &[SymbolId],
    (trs, sorts): (&Trs, Option<&Sorts>),
    signature: &Signature,
) -> String {
    let mut text = String::new();
    if let Some(sorts) = sorts {
        text.extend(sorts.all().map(|sort| format!("(sort {})\n", quoted(sorts.name(sort)))));
    }
    for &symbol in symbols {
        let kind = match sorts.and_then(|sorts| Some((sorts, sorts.profile(symbol)?))) {
            None if trs.has_frozen_arguments() => {
                let arity = signature.arity(symbol);
                format!(
                    "{arity} :replacement-map ({})",
                    active_arguments(trs, symbol, arity).join(" ")
                )
            }
            None => signature.arity(symbol).to_string(),
            Some((sorts, profile)) => {
                let name = |&sort: &SortId| quoted(sorts.name(sort));
                let all = Vec::from_iter(profile.args.iter().chain([&profile.result]).map(name));
                if all.len() == 1 { all.concat() } else { format!("(-> {})", all.join(" ")) }
            }
        };
        text.push_str(&format!("(fun {} {kind})\n", quoted(signature.name(symbol))));
    }
    text
}

fn quoted(name: &str) -> String {
    let is_simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let is_plain = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(is_simple)
        && !KEYWORDS.contains(&name);
    if is_plain { name.into() } else { format!("|{name}|") }
}

/// The numbers of the arguments that are not frozen.
pub(in crate::syntax) fn active_arguments(
    trs: &Trs,
    symbol: SymbolId,
    arity: usize,
) -> Vec<String> {
    let active = (0..arity).filter(|&at| !trs.restrictions().is_frozen(symbol, at));
    active.map(|at| (at + 1).to_string()).collect()
}
