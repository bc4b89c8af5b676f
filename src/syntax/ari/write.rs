//! Writing a rewrite system in ARI.

use rustc_hash::FxHashSet;

use crate::syntax::timbuk::VariableNames;
use crate::term::{Head, Signature, SortId, Sorts, SymbolId, TermId, Terms, Trs};

/// The words that begin an item of a file.
pub(in crate::syntax) const KEYWORDS: [&str; 8] =
    ["format", "fun", "rule", "sort", "theory", "define-fun", "entrypoint", "meta-info"];

/// The system in ARI, with its sorts if every symbol and rule has kept to them.
/// Fails with a symbol whose name ARI cannot hold.
pub(crate) fn write(
    trs: &Trs,
    symbols: &[SymbolId],
    signature: &Signature,
    terms: &Terms,
) -> Result<String, SymbolId> {
    let mut names = FxHashSet::default();
    if let Some(&symbol) = symbols
        .iter()
        .find(|&&f| signature.name(f).contains('|') || !names.insert(signature.name(f)))
    {
        return Err(symbol);
    }
    let sides = trs.rules().flat_map(|(_, rule)| [rule.left(), rule.right()]);
    let variables = VariableNames::new(sides, symbols, signature, terms);
    let head = |term| match terms.head(term) {
        Head::Symbol(symbol) => quoted(signature.name(symbol)),
        Head::Variable(variable) => quoted(variables.of(variable)),
    };
    let sorts = trs.sorts().filter(|sorts| {
        let mut rules = trs.rules().map(|(_, rule)| rule);
        symbols.iter().all(|&symbol| sorts.profile(symbol).is_some())
            && sorts.all().all(|sort| !sorts.name(sort).contains('|'))
            && rules.all(|rule| sorts.check(terms, rule.left(), rule.right()).is_ok())
    });
    let mut text = declarations(symbols, sorts, signature);
    for (_, rule) in trs.rules() {
        text.push_str("(rule");
        // `None` closes a bracket.
        let mut pending: Vec<Option<TermId>> = vec![None, Some(rule.right()), Some(rule.left())];
        while let Some(next) = pending.pop() {
            match next.map(|term| (term, terms.args(term))) {
                None => text.push(')'),
                Some((term, [])) => text.extend([" ", &head(term)]),
                Some((term, args)) => {
                    text.extend([" (", &head(term)]);
                    pending.extend([None].into_iter().chain(args.iter().rev().copied().map(Some)));
                }
            }
        }
        text.push('\n');
    }
    Ok(text)
}

fn declarations(symbols: &[SymbolId], sorts: Option<&Sorts>, signature: &Signature) -> String {
    let mut text =
        String::from(if sorts.is_some() { "(format MSTRS)\n" } else { "(format TRS)\n" });
    if let Some(sorts) = sorts {
        text.extend(sorts.all().map(|sort| format!("(sort {})\n", quoted(sorts.name(sort)))));
    }
    for &symbol in symbols {
        let kind = match sorts.and_then(|sorts| Some((sorts, sorts.profile(symbol)?))) {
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
