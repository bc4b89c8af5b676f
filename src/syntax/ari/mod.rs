//! The ARI format of the termination and confluence competitions, with or without sorts.
//!
//! ```text
//! (format MSTRS)  (sort Nat)  (fun o Nat)  (fun pred (-> Nat Nat))  (rule (pred o) o)
//! (format CTRS oriented :problem infeasibility)  …  (rule (f x) y (= (g x) y))  (infeasible? (= x a))
//! ```

pub(super) mod write;

use indexmap::IndexSet;

pub(super) use self::write::KEYWORDS;
pub(crate) use self::write::{Unwritable, write};
use super::draft::{Draft, Name, arguments, unsupported};
use super::rule::{WrittenCondition, WrittenRule};
use super::term::{Written, check_depth};
use super::{Reader, Specification, SyntaxError, Token, Tokens, Undeclared, closest};
use crate::term::Strategy;

#[derive(Clone, Copy, PartialEq, Eq)]
enum SystemKind {
    Unsorted,
    ManySorted,
    Conditional,
}

pub(super) fn read(mut tokens: Tokens, reader: Reader) -> Result<Specification, SyntaxError> {
    tokens.names.underscore = true;
    let (mut draft, mut kind) = (Draft::new(reader), SystemKind::Unsorted);
    let (mut declared_sorts, mut used_sorts) = (IndexSet::new(), Vec::new());
    while tokens.next != Token::End {
        tokens.expect(
            &Token::Mark('('),
            "an ARI file is a list of `(format TRS)`, `(fun NAME ARITY)` and `(rule LEFT RIGHT)`",
        )?;
        let (keyword, span) = tokens.name("`format`, `fun` or `rule`")?;
        match (&*keyword, kind) {
            ("format", _) => kind = format(&mut tokens, &mut draft)?,
            ("sort", SystemKind::ManySorted) => _ = declared_sorts.insert(tokens.name("a sort")?.0),
            ("fun", SystemKind::Unsorted | SystemKind::Conditional) => {
                let name = tokens.name("the name of a symbol")?;
                draft.declare(&name, tokens.number("an arity")?)?;
                if tokens.accept(&Token::Word(":replacement-map"))? {
                    tokens.expect(&Token::Mark('('), "a replacement map is written `(1 3)`")?;
                    draft.replace_only(name, arguments(&mut tokens)?);
                }
            }
            ("fun", SystemKind::ManySorted) => {
                let name = tokens.name("the name of a symbol")?;
                let (args, result) = profile(&mut tokens)?;
                draft.declare_sorted(&name, &args, &result)?;
                used_sorts.extend(args.into_iter().chain([result]));
            }
            ("rule", _) => draft.rules.push(rule(&mut tokens, kind)?),
            ("infeasible?", _) => {
                let mut query = vec![condition(&mut tokens)?];
                query.extend(conditions(&mut tokens)?);
                draft.ask(query, span)?;
            }
            ("meta-info", _) => {
                tokens.skip_to(span.end + remark_length(&tokens.text()[span.end..]))?;
                draft.file.warnings.push(SyntaxError::new(span, "skipped `meta-info`"));
            }
            _ => {
                let format = match kind {
                    SystemKind::Unsorted => "TRS",
                    SystemKind::ManySorted => "MSTRS",
                    SystemKind::Conditional => "CTRS",
                };
                let message = format!("`{keyword}` is not part of the ARI format {format}");
                return Err(SyntaxError::new(span, message).with_help(
                    "only `format`, `fun`, `rule` and `infeasible?` are read, and `sort` after `(format MSTRS)`",
                ));
            }
        }
        let help = if tokens.next == Token::End {
            "a bracket is still open"
        } else {
            "the only attributes that are read are `:cost`, `:replacement-map` and `:problem infeasibility`"
        };
        tokens.expect(&Token::Mark(')'), help)?;
    }
    if let Some((name, span)) = used_sorts.iter().find(|(name, _)| !declared_sorts.contains(name)) {
        let help = match closest(name, declared_sorts.iter().map(|sort| &**sort)) {
            Some(other) => format!("did you mean `{other}`?"),
            None => format!("declare it with `(sort {name})`"),
        };
        return Err(
            SyntaxError::new(span.clone(), format!("unknown sort `{name}`")).with_help(help)
        );
    }
    let undeclared = Undeclared::Variable(match kind {
        SystemKind::Unsorted | SystemKind::Conditional => {
            |name, arity| format!("(fun {name} {arity})")
        }
        SystemKind::ManySorted => {
            |name, arity| format!("(fun {name} (-> {}SORT))", "SORT ".repeat(arity))
        }
    });
    draft.finish(undeclared, &mut tokens.meter)
}

/// Reads `SORT` or `(-> SORT … SORT)`, and gives the sorts of the arguments and of the result.
fn profile<'t>(tokens: &mut Tokens<'t>) -> Result<(Vec<Name<'t>>, Name<'t>), SyntaxError> {
    if !tokens.accept_mark('(')? {
        return Ok((Vec::new(), tokens.name("a sort")?));
    }
    tokens.expect(&Token::Word("->"), "the sorts of a symbol are written `(-> Nat List List)`")?;
    let (mut args, mut last) = (Vec::new(), None);
    loop {
        if tokens.next == Token::Mark('(') {
            return Err(unsupported(tokens.span.clone(), "higher-order sorts"));
        }
        args.extend(last.take());
        let sort = tokens.name("a sort")?;
        if tokens.accept_mark(')')? {
            return Ok((args, sort));
        }
        last = Some(sort);
    }
}

fn rule<'t>(tokens: &mut Tokens<'t>, kind: SystemKind) -> Result<WrittenRule<'t>, SyntaxError> {
    let mut rule = WrittenRule::new(term(tokens)?, term(tokens)?);
    if kind == SystemKind::Conditional {
        rule.conditions = conditions(tokens)?;
    } else if tokens.next == Token::Mark('(') {
        return Err(tokens.unexpected("`)`").with_help(
            "a rule has two sides, and conditions only after a line such as `(format CTRS oriented)`",
        ));
    }
    if tokens.accept(&Token::Word(":cost"))? {
        tokens.number("a cost")?;
    }
    Ok(rule)
}

fn conditions<'t>(tokens: &mut Tokens<'t>) -> Result<Vec<WrittenCondition<'t>>, SyntaxError> {
    let mut conditions = Vec::new();
    while tokens.next == Token::Mark('(') {
        conditions.push(condition(tokens)?);
    }
    Ok(conditions)
}

fn condition<'t>(tokens: &mut Tokens<'t>) -> Result<WrittenCondition<'t>, SyntaxError> {
    const FORM: &str = "a condition is written `(= LEFT RIGHT)`";
    tokens.expect(&Token::Mark('('), FORM)?;
    tokens.expect(&Token::Word("="), FORM)?;
    let mut side = || term(tokens).map_err(|error| error.or_help(FORM));
    let sides = [side()?, side()?];
    tokens.expect(&Token::Mark(')'), FORM).map(|()| WrittenCondition { sides, relation: None })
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

fn format(tokens: &mut Tokens, draft: &mut Draft) -> Result<SystemKind, SyntaxError> {
    let name = tokens.name("the name of a format")?;
    let kind = match &*name.0 {
        "TRS" | "CSTRS" => SystemKind::Unsorted,
        "MSTRS" => SystemKind::ManySorted,
        "CTRS" | "CSCTRS" => SystemKind::Conditional,
        _ => return Err(unsupported_format(name)),
    };
    if name.0.starts_with("CS") {
        draft.file.strategy = Some(Strategy::Standard);
    }
    if kind == SystemKind::Conditional {
        const KINDS: &str = "`oriented`, `join` or `semi-equational`";
        let (name, span) = tokens.name(KINDS)?;
        draft.declare_relation(&name, span, KINDS)?;
    }
    if tokens.accept(&Token::Word(":problem"))? {
        tokens.expect(&Token::Word("infeasibility"), "no other kind of problem is read")?;
    }
    Ok(kind)
}

fn unsupported_format((name, span): Name) -> SyntaxError {
    let kind = match &*name {
        "ETRS" => " (rewriting modulo equations)",
        "LCTRS" => " (logically constrained rules)",
        _ => "",
    };
    SyntaxError::new(span, format!("the ARI format {name}{kind} is not supported"))
        .with_help("only the formats TRS, MSTRS, CTRS, CSTRS and CSCTRS are read")
}

fn term<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Written<'a>>, SyntaxError> {
    let (mut done, mut open) = (Vec::new(), Vec::<Written>::new());
    loop {
        if tokens.accept_mark('(')? {
            check_depth(open.len(), &tokens.span)?;
            open.push(Written::read(tokens)?);
            continue;
        }
        match open.pop_if(|_| tokens.next == Token::Mark(')')) {
            Some(head) => done.push(tokens.take().map(|_| head)?),
            None => done.push(Written::read(tokens)?),
        }
        match open.last_mut() {
            Some(parent) => parent.arity += 1,
            None => return Ok(done),
        }
    }
}
