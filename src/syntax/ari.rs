//! The ARI format of the termination and confluence competitions.

use rustc_hash::FxHashSet;

use super::term::{Written, check_depth};
use super::timbuk::VariableNames;
use super::{Reader, Specification, SyntaxError, Token, Tokens, Undeclared};
use crate::term::{Head, Signature, SymbolId, TermId, Terms, Trs};

const KEYWORDS: [&str; 8] =
    ["format", "fun", "rule", "sort", "theory", "define-fun", "entrypoint", "meta-info"];

pub(super) fn read(mut tokens: Tokens, mut reader: Reader) -> Result<Specification, SyntaxError> {
    reader.undeclared = Undeclared::Variable;
    let (mut rules, mut warnings) = (Vec::new(), Vec::new());
    while tokens.next != Token::End {
        tokens.expect(
            &Token::Mark('('),
            "an ARI file is a list of `(format TRS)`, `(fun NAME ARITY)` and `(rule LEFT RIGHT)`",
        )?;
        let (keyword, span) = tokens.name("`format`, `fun` or `rule`")?;
        match &*keyword {
            "format" => format(&mut tokens)?,
            "fun" => {
                let (name, span) = tokens.name("the name of a symbol")?;
                let arity = tokens.number("an arity")?;
                reader.scope.declare(reader.signature, &name, Some(arity), span)?;
            }
            "rule" => {
                rules.push((term(&mut tokens)?, term(&mut tokens)?));
                if tokens.accept(&Token::Word(":cost"))? {
                    tokens.number("a cost")?;
                }
            }
            "meta-info" => {
                tokens.skip_to(span.end + remark_length(&tokens.text()[span.end..]))?;
                warnings.push(SyntaxError::new(span, "skipped `meta-info`"));
            }
            _ => {
                return Err(SyntaxError::new(
                    span,
                    format!("`{keyword}` is not part of the ARI format TRS"),
                )
                .with_help("only `format`, `fun` and `rule` are read"));
            }
        }
        let help = if tokens.next == Token::End {
            "a bracket is still open"
        } else {
            "conditions, and attributes other than `:cost`, are not supported"
        };
        tokens.expect(&Token::Mark(')'), help)?;
    }
    // A symbol may be declared after the rule that uses it.
    let trs = rules
        .iter()
        .map(|(left, right)| reader.rule_of(left, right))
        .collect::<Result<Trs, _>>()?;
    Ok(Specification { warnings, ..Specification::of_rules(trs) })
}

/// The length of the text up to the bracket that closes a `meta-info`, which alone has strings.
fn remark_length(text: &str) -> usize {
    let (mut depth, mut skipping_to) = (0_usize, None);
    let closes = |c: char| {
        match (skipping_to, c) {
            (Some(end), _) => skipping_to = Some(end).filter(|&end| end != c),
            (None, '"' | '|') => skipping_to = Some(c),
            (None, ';') => skipping_to = Some('\n'),
            (None, '(') => depth += 1,
            (None, ')') if depth == 0 => return true,
            (None, ')') => depth -= 1,
            (None, _) => {}
        }
        false
    };
    text.find(closes).unwrap_or(text.len())
}

fn format(tokens: &mut Tokens) -> Result<(), SyntaxError> {
    let (name, span) = tokens.name("the name of a format")?;
    let kind = match &*name {
        "TRS" => return Ok(()),
        "CTRS" => " (conditional rules)",
        "CSTRS" => " (context-sensitive rewriting)",
        "CSCTRS" => " (conditional, context-sensitive rewriting)",
        "ETRS" => " (rewriting modulo equations)",
        "MSTRS" => " (many-sorted rewriting)",
        "LCTRS" => " (logically constrained rules)",
        _ => "",
    };
    Err(SyntaxError::new(span, format!("the ARI format {name}{kind} is not supported"))
        .with_help("only `(format TRS)` is read"))
}

fn term<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Written<'a>>, SyntaxError> {
    let (mut done, mut open) = (Vec::new(), Vec::<Written>::new());
    loop {
        if tokens.accept_mark('(')? {
            check_depth(open.len(), &tokens.span)?;
            open.push(Written { is_wildcard: false, ..Written::read(tokens)? });
            continue;
        }
        match open.pop_if(|_| tokens.next == Token::Mark(')')) {
            Some(head) => done.push(tokens.take().map(|_| head)?),
            None => done.push(Written { is_wildcard: false, ..Written::read(tokens)? }),
        }
        match open.last_mut() {
            Some(parent) => parent.arity += 1,
            None => return Ok(done),
        }
    }
}

/// The system in ARI. Fails with a symbol whose name ARI cannot hold.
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
    let mut text = String::from("(format TRS)\n");
    text.extend(
        symbols
            .iter()
            .map(|&f| format!("(fun {} {})\n", quoted(signature.name(f)), signature.arity(f))),
    );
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

fn quoted(name: &str) -> String {
    let is_simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let is_plain = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(is_simple)
        && !KEYWORDS.contains(&name);
    if is_plain { name.into() } else { format!("|{name}|") }
}
