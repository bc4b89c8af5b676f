//! The derivations in the output of a cell.
//!
//! A saved session keeps only the tagged text of each answer, so that is what is read. A step is a
//! numbered line with a redex in it, and a line under that which names the rule. The first numbered
//! line without a redex ends the derivation. Steps that `set show` folded stay folded. The
//! indented lines after a step say why its conditions hold.

use std::ops::Range;

use crate::report::text::{Tag, Text};

pub(super) struct Derivation {
    /// The lines of the output that it takes.
    pub(super) lines: Range<usize>,
    pub(super) steps: Vec<Rewrite>,
    pub(super) length: usize,
    pub(super) end: String,
    /// The number of a step that the strategy does not allow.
    pub(super) forbidden: Option<usize>,
}

/// A term with its redex, and the rule that rewrites it.
pub(super) struct Rewrite {
    /// How many steps come before it.
    pub number: usize,
    pub before: String,
    pub redex: String,
    pub after: String,
    pub rule: String,
    pub grounds: Vec<Ground>,
}

/// A line under a step: a condition, one of its steps, or word that some are left out.
pub(super) struct Ground {
    pub indent: usize,
    /// A word or an arrow.
    pub lead: String,
    pub term: String,
    pub remark: String,
}

pub(super) fn derivations(output: &Text) -> Vec<Derivation> {
    let (mut found, mut steps, mut forbidden) = (Vec::new(), Vec::<Rewrite>::new(), None);
    let joined = |pieces: &[(Tag, &str)]| pieces.iter().map(|&(_, text)| text).collect::<String>();
    let mut first = 0;
    for (nth, line) in output.lines().map(Vec::from_iter).enumerate() {
        first = if steps.is_empty() { nth } else { first };
        match (&line[..], steps.last_mut()) {
            ([(Tag::Redex, _), (Tag::Faint, remark), rest @ ..], Some(step)) => {
                step.rule =
                    remark.rsplit_once(", at ").map_or(*remark, |(rule, _)| rule).trim().into();
                if rest.iter().any(|&(tag, _)| tag == Tag::Warning) {
                    forbidden = Some(step.number);
                }
            }
            ([(Tag::Faint, number), term @ ..], _) => {
                let Ok(number) = number.trim().parse() else { continue };
                match term.iter().position(|&(tag, _)| tag == Tag::Redex) {
                    Some(at) => steps.push(Rewrite {
                        number,
                        before: joined(&term[..at]),
                        redex: term[at].1.into(),
                        after: joined(&term[at + 1..]),
                        rule: String::new(),
                        grounds: Vec::new(),
                    }),
                    None if steps.is_empty() => {}
                    None => found.push(Derivation {
                        lines: first..nth + 1,
                        steps: std::mem::take(&mut steps),
                        length: number,
                        end: joined(term),
                        forbidden: forbidden.take(),
                    }),
                }
            }
            ([(Tag::Plain, lead), rest @ ..], Some(step)) if lead.starts_with(' ') => {
                let terms = rest.iter().take_while(|&&(tag, _)| tag == Tag::Term).count();
                step.grounds.push(Ground {
                    indent: lead.len() - lead.trim_start().len(),
                    lead: lead.trim().into(),
                    term: joined(&rest[..terms]),
                    remark: joined(&rest[terms..]),
                });
            }
            _ => {}
        }
    }
    found
}
