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

/// More such names, which the editions before the third skip.
const REFUSED_SINCE_THIRD: [(&str, &str); 12] = [
    ("INCLUDE", "rules that are elsewhere"),
    ("IMPORT", "rules that are elsewhere"),
    ("ASSOC", "rewriting modulo a theory"),
    ("COMMUT", "rewriting modulo a theory"),
    ("MODULO", "rewriting modulo a theory"),
    ("AXIOM", "rewriting modulo a theory"),
    ("INNERMOST", "a strategy outside `STRATEGY`"),
    ("OUTERMOST", "a strategy outside `STRATEGY`"),
    ("PRIORIT", "rules with priorities"),
    ("CONSTRAINT", "rules with constraints"),
    ("START", "start terms outside `STARTTERM`"),
    ("INITIAL", "start terms outside `STARTTERM`"),
];

/// The section that gives the number of a problem in the COPS database, in place of its rules or
/// beside them.
pub(super) const DATABASE_NUMBER: &str = "COPS";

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
    edition: Edition,
) -> Result<Option<SyntaxError>, SyntaxError> {
    let span = tokens.span.clone();
    let unclosed = || {
        SyntaxError::new(opening, "this section is never closed")
            .with_help("its brackets must balance")
    };
    let end = closing(tokens.text(), span.end, edition)?.ok_or_else(unclosed)?;
    let is_known =
        REMARKS.contains(&&*name.to_uppercase()) || READ.iter().any(|read| read.0 == name);
    if !is_known {
        check_is_harmless(name, &tokens.text()[span.end..end], span.clone(), edition)?;
    }
    tokens.skip_to(end)?;
    Ok((name != "COMMENT").then(|| SyntaxError::new(span, format!("skipped the section {name}"))))
}

fn check_is_harmless(
    name: &str,
    body: &str,
    span: Span,
    edition: Edition,
) -> Result<(), SyntaxError> {
    let upper = name.to_uppercase();
    let read = READ.map(|(known, _)| known);
    let mut all = read.into_iter().chain(OF_CONDITIONS.map(|(known, _)| known));
    let meant = all.find(|known| upper.starts_with(known)).or(closest(name, read));
    let later = REFUSED_SINCE_THIRD.iter().filter(|_| edition >= Edition::Third && meant.is_none());
    let refused = REFUSED.iter().chain(later).find(|(start, _)| upper.starts_with(start));
    let (message, help) = match (refused, meant) {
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

/// Where the bracket that is open at `from` closes, in free text. One in a string does not count.
fn closing(text: &str, from: usize, edition: Edition) -> Result<Option<usize>, SyntaxError> {
    let (mut depth, mut at) = (1, from);
    while let Some(&byte) = text.as_bytes().get(at) {
        if byte == b'"'
            && edition >= Edition::Third
            && let Some(string) = string_at(text, at)
        {
            check_hides_no_section(text, string.clone(), depth)?;
            at = string.end;
            continue;
        }
        depth += nesting(byte);
        if depth == 0 {
            return Ok(Some(at));
        }
        at += 1;
    }
    Ok(None)
}

fn nesting(byte: u8) -> i64 {
    i64::from(byte == b'(') - i64::from(byte == b')')
}

/// The string that the quote at `start` begins, if it begins one. Free text also has quotes that
/// stand alone, as in `5" disk` or `G\"odel`, so a string neither begins nor ends within a word.
fn string_at(text: &str, start: usize) -> Option<Span> {
    if text[..start].ends_with(|c: char| c.is_alphanumeric() || c == '\\') {
        return None;
    }
    let mut ends = text[start + 1..].match_indices('"').map(|(at, _)| start + at + 2);
    let end = ends.find(|&end| !text[..end].ends_with("\\\""))?;
    (!text[end..].starts_with(char::is_alphanumeric)).then_some(start..end)
}

/// Two stray quotes can look like a string that holds whole sections. Neither reading is safe then.
fn check_hides_no_section(text: &str, string: Span, mut depth: i64) -> Result<(), SyntaxError> {
    for (at, byte) in text[string.clone()].bytes().enumerate() {
        let from = string.start + at + 1;
        let begins_section = || {
            let mut names = READ.iter().chain(&OF_CONDITIONS);
            names.any(|(name, _)| text[from..string.end].trim_start().starts_with(name))
        };
        if depth == 0 && byte == b'(' && begins_section() {
            let message = "this quote may begin a string that holds the next sections, or may not";
            return Err(SyntaxError::new(string.start..string.start + 1, message)
                .with_help("close it within its own section, or remove it"));
        }
        depth += nesting(byte);
    }
    Ok(())
}
