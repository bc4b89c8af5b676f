//! Whether some patterns fit every value, as in Maranget's "Warnings for pattern matching".
//!
//! A match that is complete cannot raise `Match_failure`, so its callers need not look for one.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::error::Error;
use super::flat::Pattern;
use super::symbols::Mint;

/// The most patterns to look at for one match. Each or-pattern in a row may double their number.
const MAX_STEPS: usize = 2_000_000;

/// The patterns of one case that are left to look at, the next one last.
type Row<'a> = Vec<&'a Pattern>;

pub(super) fn is_complete<'a>(
    patterns: impl IntoIterator<Item = &'a Pattern>,
    mint: &mut Mint,
) -> Result<bool, Error> {
    let mut pending: Vec<Vec<Row>> = vec![patterns.into_iter().map(|one| vec![one]).collect()];
    let mut steps = 0;
    while let Some(rows) = pending.pop() {
        let size = rows.iter().map(Vec::len).sum();
        mint.budget.spend(size)?;
        steps += size + rows.len();
        if steps > MAX_STEPS {
            return Err(Error::refused(
                format!(
                    "a match takes more than {MAX_STEPS} steps to check for missing cases, which is the limit"
                ),
                "end it with a case `_`, or write `_` for an or-pattern that fits every value",
            ));
        }
        if rows.is_empty() {
            return Ok(false);
        }
        if rows.iter().any(|row| row.iter().all(|part| matches!(part.unnamed(), Pattern::Any))) {
            continue;
        }
        let rows = heads(rows);
        let roots: IndexSet<_, FxBuildHasher> = rows
            .iter()
            .filter_map(|(head, _)| match head {
                Pattern::Construct(symbol, _) => Some(*symbol),
                _ => None,
            })
            .collect();
        let all = |&root| mint.symbols.tag_count(mint.symbols[root].sort, mint.program);
        if roots.first().map(all) != Some(roots.len()) {
            let open = rows.into_iter().filter(|(head, _)| matches!(head, Pattern::Any));
            pending.push(open.map(|(_, rest)| rest).collect());
            continue;
        }
        for root in roots {
            mint.budget.spend(rows.len())?;
            let arity = mint.symbols[root].args.len();
            let below = rows.iter().filter_map(|(head, rest)| {
                let parts = match head {
                    Pattern::Construct(symbol, _) if *symbol != root => return None,
                    Pattern::Construct(_, parts) => parts.iter().rev().collect(),
                    _ => vec![&Pattern::Any; arity],
                };
                Some([&rest[..], &parts].concat())
            });
            pending.push(below.collect());
        }
    }
    Ok(true)
}

/// Takes the next pattern off each row, with one row for each alternative.
fn heads(mut rows: Vec<Row<'_>>) -> Vec<(&Pattern, Row<'_>)> {
    let mut heads = Vec::new();
    while let Some(mut row) = rows.pop() {
        match row.pop().map(Pattern::unnamed) {
            Some(Pattern::Or(_, all)) => {
                rows.extend(all.iter().map(|one| [&row[..], &[one]].concat()))
            }
            Some(head) => heads.push((head, row)),
            None => {}
        }
    }
    heads
}
