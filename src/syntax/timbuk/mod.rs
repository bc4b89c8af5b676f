//! Timbuk's format: the union of versions 2 and 3, the paper's and libvata's.

mod automaton;
mod equations;
mod write;

use rustc_hash::FxHashSet;

pub(super) use self::write::VariableNames;
pub(crate) use self::write::write;
use super::{Named, Reader, Span, Specification, SyntaxError, Token, Tokens, Undeclared, closest};
use crate::automaton::Automaton;
use crate::term::Trs;

const SECTIONS: [&str; 11] = [
    "Ops",
    "Const",
    "Vars",
    "TRS",
    "Set",
    "Automaton",
    "Equations",
    "Approximation",
    "Patterns",
    "Regexp",
    "SRegexp",
];
/// The words that begin a part of a section.
const PARTS: [&str; 7] =
    ["States", "Description", "Final", "Prior", "Transitions", "Rules", "Import"];

struct File<'t, 'r> {
    tokens: Tokens<'t>,
    reader: Reader<'r>,
    specification: Specification,
    names: FxHashSet<(&'static str, String)>,
}

pub(super) fn read(tokens: Tokens, reader: Reader) -> Result<Specification, SyntaxError> {
    let mut file = File {
        tokens,
        reader,
        specification: Specification::default(),
        names: FxHashSet::default(),
    };
    if file.tokens.next == Token::End {
        return Err(SyntaxError::new(0..0, "there is no specification in this file")
            .with_help("a Timbuk file begins with `Ops`, and an ARI file with `(format TRS)`"));
    }
    while file.tokens.next != Token::End {
        file.section()?;
    }
    Ok(file.specification)
}

pub(crate) fn conditional(span: Span) -> SyntaxError {
    SyntaxError::new(span, "conditional rules are not supported")
        .with_help("encode the condition with a helper symbol that takes the test's result")
}

fn misspelt(word: &str, span: Span, keyword: &str) -> SyntaxError {
    SyntaxError::new(span, format!("unknown keyword `{word}`"))
        .with_help(format!("did you mean `{keyword}`?"))
}

impl<'t> File<'t, '_> {
    /// The keyword that comes next. A word that is used as a symbol is none.
    fn keyword(&self) -> Option<&'t str> {
        let Token::Word(word) = self.tokens.next else { return None };
        let is_keyword = SECTIONS.contains(&word) || PARTS.contains(&word);
        (is_keyword
            && !matches!(self.tokens.beyond(1), Token::Mark('(' | ':' | '=') | Token::Arrow))
        .then_some(word)
    }

    fn has_item(&self) -> bool {
        self.tokens.next != Token::End && self.keyword().is_none()
    }

    fn section(&mut self) -> Result<(), SyntaxError> {
        let span = self.tokens.span.clone();
        let Some(section) = self.keyword().filter(|word| SECTIONS.contains(word)) else {
            let error = self.tokens.unexpected("a section such as `Ops`, `TRS` or `Automaton`");
            return Err(self.with_keyword_hint(
                error,
                "a script of commands must be named *.inm, and a saved session *.ron",
            ));
        };
        self.tokens.take()?;
        match section {
            "Ops" | "Const" => self.symbols(section == "Const"),
            "Vars" => self.each_item(|file| {
                let (name, span) = file.tokens.name("a variable")?;
                file.reader.scope.declare(file.reader.signature, &name, None, span).map(drop)
            }),
            "TRS" => self.system(),
            "Set" => self.set(),
            "Automaton" => self.automaton(),
            "Equations" => self.equations(),
            "Approximation" => self.approximation(),
            "Patterns" => self.each_item(|file| {
                file.reader
                    .term(&mut file.tokens)
                    .map(|term| file.specification.patterns.push(term))
            }),
            _ => Err(SyntaxError::new(span, format!("`{section}` sections are not supported"))
                .with_help("write the language as an `Automaton`, or with `start` at the prompt")),
        }
    }

    fn each_item(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        while self.has_item() {
            let (first, span) = (self.tokens.next.clone(), self.tokens.span.clone());
            item(self).map_err(|error| match first {
                // A misspelt keyword reads as a bad item of the section before.
                Token::Word(word) if word.len() > 2 && self.reader.scope.get(word).is_none() => {
                    match closest(word, SECTIONS.into_iter().chain(PARTS)) {
                        Some(keyword) if keyword != word => misspelt(word, span, keyword),
                        _ => error,
                    }
                }
                _ => error,
            })?;
        }
        Ok(())
    }

    fn with_keyword_hint(&self, error: SyntaxError, otherwise: &str) -> SyntaxError {
        let keyword =
            if let Token::Word(word) = self.tokens.next { closest(word, SECTIONS) } else { None };
        error.with_help(
            keyword.map_or(otherwise.into(), |keyword| format!("did you mean `{keyword}`?")),
        )
    }

    /// The name of a section, which no earlier one of its kind may have.
    fn section_name(&mut self, kind: &'static str) -> Result<String, SyntaxError> {
        if self.keyword().is_some_and(|word| PARTS.contains(&word))
            && self.tokens.beyond(1) != self.tokens.next
            || matches!(self.tokens.beyond(1), Token::Mark('(') | Token::Arrow)
        {
            return Err(self
                .tokens
                .unexpected(&format!("a name for this {kind}"))
                .with_help("the name comes right after the keyword"));
        }
        let (name, span) = self.tokens.name(&format!("a name for this {kind}"))?;
        if !self.names.insert((kind, name.to_string())) {
            return Err(SyntaxError::new(
                span,
                format!("another {kind} is already named `{name}`"),
            )
            .with_help("rename one of them"));
        }
        Ok(name.into_owned())
    }

    fn symbols(&mut self, are_constants: bool) -> Result<(), SyntaxError> {
        self.each_item(|file| {
            let (name, span) = file.tokens.name("a symbol")?;
            let arity = if are_constants && file.tokens.next != Token::Mark(':') {
                file.reader
                    .scope
                    .symbol(&name)
                    .map_or(0, |symbol| file.reader.signature.arity(symbol))
            } else {
                file.tokens.expect(
                    &Token::Mark(':'),
                    "a symbol is declared with its arity, as in `cons:2`",
                )?;
                file.tokens.number("an arity")?
            };
            if !are_constants {
                file.reader.undeclared = Undeclared::Refuse(
                    "declare it under `Ops`, or under `Vars` if it is a variable",
                );
            }
            file.reader.scope.declare(file.reader.signature, &name, Some(arity), span).map(drop)
        })
    }

    fn system(&mut self) -> Result<(), SyntaxError> {
        let (name, mut trs) = (self.section_name("TRS")?, Trs::default());
        self.each_item(|file| {
            trs.push(file.reader.rule(&mut file.tokens)?);
            // `if` may also be a symbol, and then begins the next rule.
            let has_condition = file.tokens.next == Token::Word("if")
                && !matches!(file.tokens.beyond(1), Token::Mark('(') | Token::Arrow);
            let is_undeclared = file.tokens.next == Token::Word("if")
                && matches!(file.reader.undeclared, Undeclared::Refuse(_))
                && file.reader.scope.get("if").is_none()
                && !file.tokens.text()[file.tokens.span.end..].starts_with('(');
            if has_condition || is_undeclared {
                Err(conditional(file.tokens.span.clone()))
            } else {
                Ok(())
            }
        })?;
        self.specification.systems.push(Named::new(name, trs));
        Ok(())
    }

    fn set(&mut self) -> Result<(), SyntaxError> {
        let (name, mut members) = (self.section_name("language")?, Vec::new());
        self.each_item(|file| {
            file.reader
                .ground_term(&mut file.tokens, "terms with variables go under `Patterns`")
                .map(|term| members.push(term))
        })?;
        let automaton =
            Automaton::from_terms(self.reader.signature, &[], self.reader.terms, &members);
        self.specification.automata.push(Named::new(name, automaton));
        Ok(())
    }
}
