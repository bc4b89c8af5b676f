//! Words and widths that several answers share.

use super::text::{Line, Tag};
use crate::Limit;
use crate::completion::Stop;
use crate::term::Strategy;

/// About how many bytes of a term are shown where it is not the answer itself.
pub(crate) const WIDTH: usize = 160;

pub(crate) const STRATEGIES: [(&str, Strategy); 4] = [
    ("innermost", Strategy::Innermost),
    ("leftmost", Strategy::Leftmost),
    ("rightmost", Strategy::Rightmost),
    ("standard", Strategy::Standard),
];

pub(crate) fn strategy_name(strategy: Strategy) -> &'static str {
    STRATEGIES.iter().find(|&&(_, other)| other == strategy).map_or("", |(name, _)| name)
}

/// What the user wrote, on one line and cut to a width.
pub(crate) fn echo(text: &str) -> Line {
    let line = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    Tag::Term.of(line
        .char_indices()
        .nth(WIDTH)
        .map_or(line.clone(), |(at, _)| format!("{}...", &line[..at])))
}

pub(crate) fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Fixpoint => "fixpoint",
        Stop::Steps => "steps",
        Stop::Limit(Limit::Size) => "size",
        Stop::Limit(Limit::Time) => "time",
        Stop::Limit(Limit::Interrupted) => "interrupted",
        Stop::Limit(Limit::Refused) => "refused",
    }
}
