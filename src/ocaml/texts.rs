//! String literals as constants, where no rule looks into a string.
//!
//! Most strings are the messages of exceptions. Spelt out, `"hd"` has twenty symbols, and its
//! characters are integers that every proof would have to sort into classes. As `text_hd` it has one.

use rustc_hash::FxHashMap;

use super::symbols::{Meaning, Mint, Symbols, Tag};
use super::values::bytes;
use crate::automaton::{Automaton, Recogniser};
use crate::term::{Fold, Rule, TermId, Terms, Trs};
use crate::{Budget, Limit};

/// How much of a string its name repeats.
const NAMED_BYTES: usize = 20;

/// The same rules, with a constant for each literal unless some left side has a string. The `spare`
/// ones, which only evaluation uses, come back apart.
pub(super) fn fold_up(
    trs: Trs,
    spare: Vec<Rule>,
    mint: &mut Mint,
    terms: &mut Terms,
) -> Result<(Trs, Vec<Rule>), Limit> {
    let is_string =
        |part| terms.symbol(part).and_then(|it| mint.symbols.tag(it)) == Some(Tag::String);
    if trs.rules().any(|(_, rule)| terms.subterms(rule.left()).into_iter().any(is_string)) {
        return Ok((trs, spare));
    }
    // Each part of a right side, with what it becomes and whether it is made of constructors alone.
    let mut done: FxHashMap<TermId, (TermId, bool)> = FxHashMap::default();
    let mut folded = Vec::new();
    for rule in trs.rules().map(|it| it.1).chain(spare) {
        for part in terms.subterms(rule.right()) {
            mint.budget.tick()?;
            let Some(symbol) = terms.symbol(part).filter(|_| !done.contains_key(&part)) else {
                done.entry(part).or_insert((part, false));
                continue;
            };
            let (args, are_data): (Vec<_>, Vec<_>) =
                terms.args(part).iter().map(|arg| done[arg]).unzip();
            let is_data = mint.symbols.tag(symbol).is_some() && !are_data.contains(&false);
            let term = if is_data && mint.symbols.tag(symbol) == Some(Tag::String) {
                let letter =
                    |code: u8| if code.is_ascii_alphanumeric() { code.into() } else { '_' };
                let all = bytes(part, &mint.symbols, terms);
                let text = all.iter().copied().take(NAMED_BYTES);
                let name = format!("text_{}", String::from_iter(text.map(letter)));
                let sort = mint.symbols[symbol].sort;
                terms.apply(
                    mint.fresh(&name, Meaning::Text(part, all.into()), Vec::new(), sort),
                    &[],
                )
            } else {
                terms.apply(symbol, &args)
            };
            done.insert(part, (term, is_data));
        }
        let rule = Rule::new(terms, rule.left(), done[&rule.right()].0);
        folded.push(rule.expect("its variables are as they were"));
    }
    let spare = folded.split_off(trs.rules().len());
    Ok((Trs::from_iter(folded), spare))
}

/// Lets each state that accepts a string accept its constant too.
pub(super) fn admit(
    language: &mut Automaton,
    symbols: &Symbols,
    terms: &Terms,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let (mut recogniser, mut found) = (Recogniser::new(language, budget)?, Vec::new());
    for (constant, symbol) in symbols.all() {
        if let Meaning::Text(spelt, _) = symbol.meaning {
            found.extend(
                recogniser.states(spelt, terms, budget)?.into_iter().map(|it| (constant, it)),
            );
        }
    }
    found.into_iter().for_each(|(constant, state)| language.add_transition(constant, &[], state));
    Ok(())
}

/// The same language, with each constant spelt out.
pub(super) fn spell_out(language: &Automaton, symbols: &Symbols, terms: &Terms) -> Automaton {
    let mut spelt = Automaton::with_states(language.states().len()).with_finals(language.finals());
    let mut fold = Fold::default();
    for transition in language.transitions() {
        match symbols.get(transition.symbol).map(|symbol| &symbol.meaning) {
            Some(&Meaning::Text(string, _)) => {
                let state = terms.fold(string, &mut fold, |part, args| {
                    spelt.add_term(terms.symbol(part).expect("a literal is ground"), args)
                });
                spelt.add_epsilon(state, transition.target);
            }
            _ => spelt.add_transition(transition.symbol, &transition.args, transition.target),
        }
    }
    language.epsilons().iter().for_each(|&(source, target)| spelt.add_epsilon(source, target));
    spelt
}
