//! The findings of a cell that the first release saved, read out of its text.
//!
//! That release kept no findings. Its wording is fixed for good, in the files that it wrote, so
//! the phrases here must not follow any rewording. Text that has none of them gives no finding.

use crate::report::answer::verdict::Verdict;
use crate::report::finding::{Digest, Finding, Language};
use crate::report::text::{Tag, Text};
use crate::session::input::first_word;

type Pieces<'t> = Vec<(Tag, &'t str)>;

/// The labels of the lines of a step, in the order of [`Finding::Added`].
const LABELS: [&str; 5] = ["resolved", "normalisation", "R", "supplementary", "E"];

pub(super) fn findings(input: &str, output: &Text) -> Vec<Finding> {
    let lines = Vec::from_iter(output.lines().map(Pieces::from_iter));
    let (text, Some((command, span))) = (output.to_string(), first_word(input)) else {
        return Vec::new();
    };
    let size = || number_after(&text, "a checked fixpoint of ").map(Finding::Count);
    match command {
        "step" | "run" | "resolve" | "apply" => {
            standing(&text).into_iter().chain(added(&lines, &text)).collect()
        }
        "retract" | "drop" | "status" => standing(&text),
        "states" | "transitions" | "pairs" => Vec::from_iter(count(&lines)),
        "results" | "show" => Vec::from_iter(language(&lines)),
        "eval" => language(&lines).into_iter().chain(size()).collect(),
        "solve" | "decide" => Vec::from_iter(size()),
        "terms" => vec![Finding::Terms(Digest::of_terms(lone_terms(&lines)))],
        "rewrite" => rewritten(&lines, &text),
        "assert" => Vec::from_iter(asserted(&input[span.end..])),
        _ => Vec::new(),
    }
}

/// The verdict, or the yes or no, that a line begins with.
pub(super) fn answer_word(output: &Text) -> Option<Finding> {
    output.lines().find_map(|mut line| match line.next()? {
        (Tag::Answer, "yes") => Some(Finding::Holds(true)),
        (Tag::Answer, "no") => Some(Finding::Holds(false)),
        (Tag::Answer | Tag::Warning, word) => verdict(word).map(Finding::Verdict),
        _ => None,
    })
}

fn verdict(word: &str) -> Option<Verdict> {
    match word {
        "reachable" => Some(Verdict::Reachable),
        "unreachable" => Some(Verdict::Unreachable),
        "unknown" => Some(Verdict::Unknown),
        _ => None,
    }
}

/// An assertion that was saved held, so its question says what the answer was.
fn asserted(question: &str) -> Option<Finding> {
    let (word, span) = first_word(question)?;
    let is_denied = word == "not";
    let word = if is_denied { first_word(&question[span.end..])?.0 } else { word };
    match (verdict(word), is_denied) {
        (None, _) => Some(Finding::Holds(!is_denied)),
        (Some(claim), false) => Some(Finding::Verdict(claim)),
        (Some(Verdict::Reachable), true) => Some(Finding::Verdict(Verdict::Unreachable)),
        (Some(Verdict::Unreachable), true) => Some(Finding::Verdict(Verdict::Reachable)),
        (Some(_), true) => None,
    }
}

fn numbers(text: &str) -> impl Iterator<Item = usize> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}

fn number_after(text: &str, phrase: &str) -> Option<usize> {
    numbers(text.split_once(phrase)?.1).next()
}

fn standing(text: &str) -> Vec<Finding> {
    let at = |line: &str| {
        let unfinished = || line.split_once(" is unfinished:")?.0.strip_prefix("Step ");
        match (line.strip_prefix("Fixpoint at step "), line.strip_prefix("At step ")) {
            (Some(rest), _) => Some((numbers(rest).next()?, true)),
            (_, Some(rest)) => Some((numbers(rest).next()?, false)),
            _ => Some((numbers(unfinished()?).next()?.checked_sub(1)?, false)),
        }
    };
    let found = text.lines().find_map(at);
    found.map_or(Vec::new(), |(step, fixpoint)| {
        vec![Finding::Step(step), Finding::Fixpoint(fixpoint)]
    })
}

/// From the line of totals, or else by counting the lines of each sort.
fn added(lines: &[Pieces], text: &str) -> Option<Finding> {
    if let Some(totals) = text.lines().find(|line| line.contains(" by normalisation, ")) {
        let [_, resolved, _, normalisation, rewrite, supplementary, merges] =
            Vec::from_iter(numbers(totals))[..]
        else {
            return None;
        };
        return Some(Finding::Added([resolved, normalisation, rewrite, supplementary, merges]));
    }
    let (mut counts, mut sort) = ([0usize; 5], None);
    for line in lines {
        let [(Tag::Plain, "  "), (Tag::Faint, label), ..] = line[..] else { continue };
        let more = label.strip_prefix("… and ").and_then(|rest| numbers(rest).next());
        if more.is_none() {
            sort = LABELS.iter().position(|&other| other == label.trim_end());
        }
        // Under `set show 0` no label tells what is left out.
        let count = &mut counts[sort?];
        *count = count.saturating_add(more.unwrap_or(1));
    }
    (counts != [0; 5]).then_some(Finding::Added(counts))
}

/// The number in the heading of a list.
fn count(lines: &[Pieces]) -> Option<Finding> {
    lines.iter().find_map(|line| match line[..] {
        [(Tag::Heading, title), ..] => Some(Finding::Count(title.split_once(' ')?.0.parse().ok()?)),
        _ => None,
    })
}

/// The lines that are a term or an expression, and nothing else.
fn lone_terms<'t>(lines: &[Pieces<'t>]) -> impl Iterator<Item = &'t str> {
    lines.iter().filter_map(|line| match line[..] {
        [(Tag::Term, text)] => Some(text),
        _ => None,
    })
}

fn language(lines: &[Pieces]) -> Option<Finding> {
    let mut parts = Vec::from_iter(lone_terms(lines));
    let expression = parts.pop()?.into();
    let definition = |line: &str| {
        let (name, set) = line.strip_prefix("let ")?.split_once(" = ")?;
        Some((name.into(), set.into()))
    };
    Some(Finding::Language(Language(
        parts.into_iter().map(definition).collect::<Option<_>>()?,
        expression,
    )))
}

/// The last line of the derivation has the number of steps, and the term that they led to.
fn rewritten(lines: &[Pieces], text: &str) -> Vec<Finding> {
    let is_cut = text.contains("\nStopped at the ") || text.contains("\nInterrupted.");
    let end = lines.iter().rev().find_map(|line| match line[..] {
        [(Tag::Faint, number), (Tag::Term, term)] => Some((number.trim().parse().ok()?, term)),
        _ => None,
    });
    let findings =
        |(steps, term)| vec![Finding::Count(steps), Finding::Terms(Digest::of_terms([term]))];
    end.filter(|_| !is_cut).map(findings).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(input: &str, lines: &str) -> Vec<Finding> {
        findings(input, &ron::from_str(&format!("[{lines}]")).unwrap())
    }

    #[test]
    fn the_lines_of_a_step_are_counted_with_those_left_out() {
        let lines = r#"[(Heading,"Step 1")],
            [(Plain,"  "),(Faint,"resolved      "),(Term,"a -> b")],
            [(Plain,"  "),(Faint,"R             "),(State,"q1")],
            [(Plain,"  "),(Faint,"… and 4 more (`set show` lists more)")],
            [(Plain,"Step 2 is unfinished: `step` or `run` goes on from here.")]"#;
        let expected =
            [Finding::Step(1), Finding::Fixpoint(false), Finding::Added([1, 0, 5, 0, 0])];
        assert_eq!(read("step", lines), expected);
    }

    #[test]
    fn an_assertion_gives_the_answer_that_made_it_hold() {
        assert_eq!(read("assert not empty a", ""), [Finding::Holds(false)]);
        assert_eq!(read("assert not reachable(a)", ""), [Finding::Verdict(Verdict::Unreachable)]);
        assert_eq!(read("assert not unknown a", ""), []);
    }

    #[test]
    fn an_object_that_was_shown_is_no_language() {
        assert_eq!(read("show k", r#"[(Heading,"let k =")],[(Plain,"  "),(Term,"a")]"#), []);
    }
}
