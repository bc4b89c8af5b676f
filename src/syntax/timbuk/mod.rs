//! Timbuk's format: the union of versions 2 and 3, the paper's and libvata's.

mod automaton;
mod comments;
mod declarations;
mod equations;
mod keywords;
mod regexp;
mod states;
mod write;

use rustc_hash::FxHashSet;

use self::keywords::{PARTS, SECTIONS, misspelt};
pub(super) use self::write::VariableNames;
pub(crate) use self::write::write;
use super::operators::Operators;
use super::rule::{TIMBUK, is_left_side};
use super::token::Percent;
use super::{
    Edition, Meaning, Named, Reader, Span, Specification, SyntaxError, Token, Tokens, closest,
};
use crate::automaton::Automaton;
use crate::term::{Relation, Trs};

struct File<'t, 'r> {
    tokens: Tokens<'t>,
    reader: Reader<'r>,
    specification: Specification,
    /// The kind and the name of each section so far, so that a repeated name is refused.
    names: FxHashSet<(&'static str, String)>,
    edition: Edition,
    keywords_in_terms: FxHashSet<&'t str>,
    /// The names that `Ops` lists without an arity, as libvata does.
    without_arity: FxHashSet<String>,
    /// The error for the first name without an arity. Only a file of automata alone is spared it.
    missing_arity: Option<SyntaxError>,
}

pub(super) fn read(
    mut tokens: Tokens,
    reader: Reader,
    edition: Edition,
) -> Result<Specification, SyntaxError> {
    if edition != Edition::First {
        tokens.names.percent = Percent::Declarable;
    }
    tokens.operators = (edition >= Edition::Third).then(Operators::default);
    let mut file = File {
        keywords_in_terms: match edition {
            Edition::First => FxHashSet::default(),
            Edition::Second | Edition::Third => keywords::used_as_names(&tokens),
        },
        tokens,
        reader,
        specification: Specification::default(),
        names: FxHashSet::default(),
        edition,
        without_arity: FxHashSet::default(),
        missing_arity: None,
    };
    if file.tokens.next == Token::End {
        return Err(SyntaxError::new(0..0, "there is no specification in this file")
            .with_help("a Timbuk file begins with `Ops`, and an ARI file with `(format TRS)`"));
    }
    while file.tokens.next != Token::End {
        file.section()?;
    }
    match file.missing_arity {
        Some(error) if file.specification.automata.is_empty() => Err(error),
        _ => Ok(file.specification),
    }
}

impl<'t> File<'t, '_> {
    /// The keyword that comes next. A word that is used as a symbol is none.
    fn keyword(&self) -> Option<&'t str> {
        let Token::Word(word) = self.tokens.next else { return None };
        (keywords::is_keyword(word)
            && !matches!(self.tokens.beyond(1), Token::Mark('(' | ':' | '=') | Token::Arrow))
        .then_some(word)
    }

    fn has_item(&self) -> bool {
        self.tokens.next != Token::End && self.keyword().is_none()
    }

    fn section(&mut self) -> Result<(), SyntaxError> {
        let Some(section) = self.keyword().filter(|word| SECTIONS.contains(word)) else {
            let error = self.tokens.unexpected("a section such as `Ops`, `TRS` or `Automaton`");
            return Err(self.with_keyword_hint(
                error,
                "a script of commands must be named *.inm, and a saved session *.ron",
            ));
        };
        if !matches!(section, "Ops" | "Automaton")
            && let Some(error) = self.missing_arity.take()
        {
            return Err(error);
        }
        self.tokens.names.brackets = section == "Automaton";
        self.tokens.names.regexp = section.ends_with("Regexp");
        if let Some(operators) = &mut self.tokens.operators {
            operators.is_declaring = matches!(section, "Ops" | "Const");
        }
        self.tokens.take()?;
        match section {
            "Ops" => self.operators(),
            "Const" => self.constants(),
            "Vars" => self.variables(),
            "TRS" => self.system(),
            "Set" => self.set(),
            "Automaton" => self.automaton(),
            "Equations" => self.equations(),
            "Approximation" => self.approximation(),
            "Regexp" => self.regexp(Syntax::Tata),
            "SRegexp" => self.regexp(Syntax::Simple),
            _ => self.each_term(|file| {
                file.reader
                    .term(&mut file.tokens)
                    .map(|term| file.specification.patterns.push(term))
            }),
        }
    }

    fn each_item(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        self.each_name(|_, _| false, item)
    }

    /// Reads a list of terms, in which a constant that is spelt like a keyword would end the list.
    fn each_term(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        self.each_item(item)?;
        let Some(word) = self.keyword().filter(|_| self.edition != Edition::First) else {
            return Ok(());
        };
        let is_term = match self.reader.scope.fitting(self.reader.signature, word, 0) {
            Some(Meaning::Symbol(symbol)) => self.reader.signature.arity(symbol) == 0,
            meaning => meaning.is_some(),
        };
        let heads_a_section = keywords::begins_its_line(&self.tokens)
            && (word == "Patterns" || !keywords::ends_its_line(&self.tokens));
        if is_term && !heads_a_section {
            return Err(keywords::clash(word, self.tokens.span.clone(), "a term"));
        }
        Ok(())
    }

    /// Reads a list up to the first keyword that `is_name` does not claim for it.
    fn each_name(
        &mut self,
        mut is_name: impl FnMut(&Self, &'t str) -> bool,
        mut item: impl FnMut(&mut Self) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        self.warn_of_rules_in_comments();
        while self.has_item() || self.keyword().is_some_and(|word| is_name(self, word)) {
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
            self.warn_of_rules_in_comments();
        }
        Ok(())
    }

    /// Warns of each comment before the next token that reads as a rule of a symbol `%`.
    fn warn_of_rules_in_comments(&mut self) {
        if self.edition >= Edition::Third {
            self.specification.warnings.extend(comments::like_rules(&self.tokens));
        }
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
        self.claim_name(kind, &name, span).map(|()| name.into_owned())
    }

    fn claim_name(
        &mut self,
        kind: &'static str,
        name: &str,
        span: Span,
    ) -> Result<(), SyntaxError> {
        if self.names.insert((kind, name.into())) {
            return Ok(());
        }
        Err(SyntaxError::new(span, format!("another {kind} is already named `{name}`"))
            .with_help("rename one of them"))
    }

    fn system(&mut self) -> Result<(), SyntaxError> {
        let (name, mut trs) = (self.section_name("TRS")?, Trs::default());
        self.each_item(|file| {
            let mut rule = file.reader.sides(&mut file.tokens)?;
            // `if` may also be a symbol, and then begins the next rule.
            if file.tokens.next == Token::Word("if") && !is_left_side(&file.tokens) {
                rule.conditions = TIMBUK.read(&mut file.tokens)?;
            }
            trs.push(file.reader.rule_of(&rule, Relation::Join, &mut file.tokens.meter)?);
            Ok(())
        })?;
        // Each system has tables over all symbols. Those of the first are as large as `Ops` is.
        if !self.specification.systems.is_empty() {
            self.tokens.meter.hold(self.reader.signature.len(), &self.tokens.span)?;
        }
        self.specification.systems.push(Named::new(name, trs));
        Ok(())
    }

    fn set(&mut self) -> Result<(), SyntaxError> {
        let (name, mut members) = (self.section_name("language")?, Vec::new());
        self.each_term(|file| {
            file.reader
                .ground_term(&mut file.tokens, "terms with variables go under `Patterns`")
                .map(|term| members.push(term))
        })?;
        let automaton =
            Automaton::from_terms(self.reader.signature, &[], self.reader.terms, &members);
        self.tokens.meter.hold(automaton.size(), &self.tokens.span)?;
        self.specification.automata.push(Named::new(name, automaton));
        Ok(())
    }
}

/// The two notations for regular expressions: `Regexp` and `SRegexp`.
#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Tata,
    Simple,
}
