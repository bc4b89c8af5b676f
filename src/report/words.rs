//! Words and widths that several answers share.

use std::borrow::Cow;

use super::text::{Line, Tag};
use crate::Limit;
use crate::completion::Stop;
use crate::kernel::lazy::Rest;
use crate::syntax::in_quotes;
use crate::term::Strategy;

/// About how many bytes of a term are shown where it is not the answer itself.
pub(crate) const WIDTH: usize = 160;

/// A longer question would bury the advice that repeats it.
const LONGEST_ADVICE: usize = 4 * WIDTH;

/// The strategies that can be chosen at the prompt.
pub(crate) const STRATEGIES: [(&str, Strategy); 5] = [
    named(Strategy::Innermost),
    named(Strategy::Leftmost),
    named(Strategy::Rightmost),
    named(Strategy::Standard),
    named(Strategy::Outermost),
];

const fn named(strategy: Strategy) -> (&'static str, Strategy) {
    (strategy_name(strategy), strategy)
}

pub(crate) const fn strategy_name(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::Innermost => "innermost",
        Strategy::Leftmost => "leftmost",
        Strategy::Rightmost => "rightmost",
        Strategy::Standard => "standard",
        Strategy::Outermost => "outermost",
    }
}

/// What the user wrote, on one line and cut to a width.
pub(crate) fn echo(text: &str) -> Line {
    let line = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    Tag::Term.of(line
        .char_indices()
        .nth(WIDTH)
        .map_or(line.clone(), |(at, _)| format!("{}...", &line[..at])))
}

/// A command about a question, in backticks and on one line, so that it can be typed as it stands.
pub(crate) fn command(name: &str, question: &str) -> String {
    let has_comment = question.contains('\n') && question.contains('%');
    if has_comment || question.contains('`') || question.len() > LONGEST_ADVICE {
        return format!("`{name}` with the same question");
    }
    format!("`{name} {}`", Vec::from_iter(question.lines().map(str::trim)).join(" "))
}

/// The command that raises a setting, by enough to make a difference.
pub(crate) fn raise(setting: &str, now: usize) -> String {
    format!("`set {setting} {}`", now.max(1).saturating_mul(10))
}

pub(crate) fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Fixpoint => "fixpoint",
        Stop::Steps => "steps",
        Stop::Limit(Limit::Size) => "size",
        Stop::Limit(Limit::Time) => "time",
        Stop::Limit(Limit::Interrupted) => "interrupted",
        Stop::Limit(Limit::Refused) => "refused",
        Stop::Limit(Limit::Undecided) => "undecided",
    }
}

/// A path as a command takes it, in quotes if need be.
pub fn quoted_path(path: &str) -> Cow<'_, str> {
    let is_bare = !path.is_empty()
        && !path.contains(char::is_whitespace)
        && !path.starts_with(['"', '“', '%', '~']);
    if is_bare { path.into() } else { in_quotes(path).into() }
}

/// A list that is cut after `most` items.
pub(crate) fn at_most(most: usize, items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = if items.len() > most { ", …" } else { "" };
    Vec::from_iter(items.take(most)).join(", ") + rest
}

/// The words after an answer about an automaton that is no fixpoint.
pub(crate) fn so_far(is_so_far: bool) -> Line {
    Tag::Warning.of(if is_so_far { " so far" } else { "" })
}

/// Why no step is taken in a state.
pub(crate) fn rest_name(rest: Rest) -> &'static str {
    match rest {
        Rest::Turn => "waits its turn",
        Rest::UnderRedex => "waits under a redex",
        Rest::Frozen => "frozen",
    }
}
