//! The sections of a TPDB file: those that are read, those that are skipped, and those that would
//! change the meaning of the rules and so are refused.

use crate::syntax::{Edition, Span, SyntaxError, Tokens, closest};

pub(super) const SECTIONS: &str = "the sections are `(VAR …)`, `(SIG …)`, `(RULES …)`, \
    `(STRATEGY …)`, `(STARTTERM …)`, `(CONDITIONTYPE …)`, `(PROBLEM …)`, `(CONDITION …)` and \
    `(COMMENT …)`";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Variables,
    Signature,
    Rules,
    Strategy,
    StartTerms,
    ConditionType,
    Problem,
    Query,
}

const READ: [(&str, Section); 5] = [
    ("VAR", Section::Variables),
    ("SIG", Section::Signature),
    ("RULES", Section::Rules),
    ("STRATEGY", Section::Strategy),
    ("STARTTERM", Section::StartTerms),
];

/// These are read too. Only a name that begins like one of them counts as a slip for it.
const OF_CONDITIONS: [(&str, Section); 3] = [
    ("CONDITIONTYPE", Section::ConditionType),
    ("CONDITION", Section::Query),
    ("PROBLEM", Section::Problem),
];

/// Sections of free text, which may say anything.
const REMARKS: [&str; 12] = [
    "COMMENT",
    "COMMENTS",
    "FROM",
    "GOAL",
    "PROOF",
    "NOTE",
    "NOTES",
    "REMARK",
    "AUTHOR",
    "ORIGIN",
    "SOURCE",
    "DESCRIPTION",
];

/// How the names of the sections that change the meaning begin, and what they bring.
const REFUSED: [(&str, &str); 10] = [
    ("THEOR", "rewriting modulo a theory"),
    ("EQUATION", "rewriting modulo equations"),
    ("REPLACEMENT", "context-sensitive rewriting"),
    ("CONTEXT", "context-sensitive rewriting"),
    ("FORBIDDEN", "forbidden patterns"),
    ("FUN", "higher-order rewriting"),
    ("DATATYPE", "types"),
    ("SIGNATURES", "types"),
    ("TYPE", "types"),
    ("SORT", "sorts outside `SIG`"),
];

impl Section {
    pub(super) fn named(name: &str, edition: Edition) -> Option<Self> {
        let (_, section) =
            READ.into_iter().chain(OF_CONDITIONS).find(|&(known, _)| known == name)?;
        match (section, edition) {
            (Self::Signature | Self::StartTerms, Edition::First) => None,
            _ => Some(section),
        }
    }
}

/// Goes from the name of a section that is not read to its closing bracket, and gives the warning.
pub(super) fn skip(
    tokens: &mut Tokens,
    name: &str,
    opening: Span,
) -> Result<Option<SyntaxError>, SyntaxError> {
    let span = tokens.span.clone();
    let unclosed = || {
        SyntaxError::new(opening, "this section is never closed")
            .with_help("its brackets must balance")
    };
    let end = closing(tokens.text(), span.end).ok_or_else(unclosed)?;
    let is_known =
        REMARKS.contains(&&*name.to_uppercase()) || READ.iter().any(|read| read.0 == name);
    if !is_known {
        check_is_harmless(name, &tokens.text()[span.end..end], span.clone())?;
    }
    tokens.skip_to(end)?;
    Ok((name != "COMMENT").then(|| SyntaxError::new(span, format!("skipped the section {name}"))))
}

fn check_is_harmless(name: &str, body: &str, span: Span) -> Result<(), SyntaxError> {
    let upper = name.to_uppercase();
    let read = READ.map(|(known, _)| known);
    let mut all = read.into_iter().chain(OF_CONDITIONS.map(|(known, _)| known));
    let meant = all.find(|known| upper.starts_with(known)).or(closest(name, read));
    let (message, help) = match (REFUSED.iter().find(|(start, _)| upper.starts_with(start)), meant)
    {
        (Some((_, what)), _) => {
            (format!("the section {name} ({what}) is not supported"), SECTIONS.into())
        }
        (None, Some(known)) => {
            (format!("unknown section {name}"), format!("did you mean `{known}`?"))
        }
        (None, None) if ["->", "→", "=="].iter().any(|sign| body.contains(sign)) => (
            format!("the unknown section {name} seems to hold rules or equations"),
            "name it `RULES` to have it read, or `COMMENT` to have it skipped".into(),
        ),
        (None, None) => return Ok(()),
    };
    Err(SyntaxError::new(span, message).with_help(help))
}

/// Where the bracket that is open at `from` closes, in free text.
fn closing(text: &str, from: usize) -> Option<usize> {
    let mut depth = 1;
    let closes = |byte: u8| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    };
    text[from..].bytes().position(closes).map(|offset| from + offset)
}
