//! The text format of the Termination Problem Database, and its dialects in the confluence
//! problems (COPS): a series of sections such as `(VAR x) (RULES f(x) -> x)`.

mod conditions;
mod sections;
mod strings;

use self::sections::{SECTIONS, Section};
use super::draft::{Draft, Name, arguments, unsupported_strategy};
use super::rule::WrittenRule;
use super::term::{Role, written};
use super::{
    Edition, Reader, Span, Specification, StartTerms, SyntaxError, Token, Tokens, Undeclared,
    quoted,
};
use crate::term::Strategy;

struct File<'t, 'r> {
    tokens: Tokens<'t>,
    draft: Draft<'t, 'r>,
    edition: Edition,
    declares_variables: bool,
    declares_symbols: bool,
    /// Whether the rules rewrite strings. The first `RULES` section decides.
    has_strings: Option<bool>,
    is_infeasibility: bool,
    query_variables: Vec<Name<'t>>,
    /// Where a section such as `(COPS 47)` stands.
    database_number: Option<Span>,
}

/// Reads a file whose name has this extension.
pub(super) fn read(
    mut tokens: Tokens,
    reader: Reader,
    edition: Edition,
    extension: &str,
) -> Result<Specification, SyntaxError> {
    tokens.names.underscore = edition >= Edition::Third;
    let draft = Draft::new(reader);
    let mut file = File {
        tokens,
        draft,
        edition,
        declares_variables: false,
        declares_symbols: false,
        has_strings: None,
        is_infeasibility: false,
        query_variables: Vec::new(),
        database_number: None,
    };
    while file.tokens.next != Token::End {
        file.section(extension)?;
    }
    file.finish()
}

impl<'t> File<'t, '_> {
    fn section(&mut self, extension: &str) -> Result<(), SyntaxError> {
        let opening = self.tokens.span.clone();
        self.tokens.expect(&Token::Mark('('), SECTIONS)?;
        let Token::Word(name) = self.tokens.next else {
            return Err(self.tokens.unexpected("the name of a section").with_help(SECTIONS));
        };
        let Some(section) = Section::named(name, self.edition) else {
            let warning = sections::skip(&mut self.tokens, name, opening, self.edition)?;
            if name.eq_ignore_ascii_case(sections::DATABASE_NUMBER) {
                self.database_number = warning.as_ref().map(|it| it.span.clone());
            }
            self.draft.file.warnings.extend(warning);
            return self.tokens.take().map(drop);
        };
        if section != Section::Query {
            self.tokens.take()?;
        }
        match section {
            Section::Variables if self.is_infeasibility && self.has_strings.is_some() => {
                self.query_variables()?
            }
            Section::Variables => self.declare_variables()?,
            Section::Signature => self.declare_symbols()?,
            Section::Rules => self.rules(extension)?,
            Section::Strategy => self.draft.file.strategy = Some(self.strategy()?),
            Section::StartTerms => self.draft.file.start_terms = Some(self.start_terms()?),
            Section::ConditionType => self.condition_type()?,
            Section::Problem => self.problem()?,
            Section::Query => self.query()?,
        }
        self.tokens.expect(&Token::Mark(')'), "close the section")
    }

    fn declare_variables(&mut self) -> Result<(), SyntaxError> {
        self.declares_variables = true;
        let Reader { scope, signature, .. } = &mut self.draft.reader;
        while self.tokens.next != Token::Mark(')') {
            let (name, span) = self.tokens.name("a variable or `)`")?;
            scope.declare(signature, &name, None, span)?;
        }
        Ok(())
    }

    /// Reads entries such as `(f 2)`, or such as `(cons Nat List -> List)`.
    fn declare_symbols(&mut self) -> Result<(), SyntaxError> {
        const FORM: &str = "a symbol is declared as `(cons 2)` or as `(cons Nat List -> List)`";
        self.declares_symbols = true;
        while self.tokens.next != Token::Mark(')') {
            self.tokens.expect(&Token::Mark('('), FORM)?;
            let name = self.tokens.name("a symbol")?;
            if self.tokens.beyond(1) == Token::Mark(')') {
                let arity =
                    self.tokens.number("an arity").map_err(|error| error.with_help(FORM))?;
                self.draft.declare(&name, arity)?;
            } else {
                let (args, result) = self.profile().map_err(|error| error.with_help(FORM))?;
                self.draft.declare_sorted(&name, &args, &result)?;
            }
            self.tokens.expect(&Token::Mark(')'), FORM)?;
        }
        Ok(())
    }

    fn profile(&mut self) -> Result<(Vec<Name<'t>>, Name<'t>), SyntaxError> {
        let mut args = Vec::new();
        while !self.tokens.accept(&Token::Arrow)? {
            args.push(self.tokens.name("a sort or `->`")?);
        }
        Ok((args, self.tokens.name("a sort")?))
    }

    fn rules(&mut self, extension: &str) -> Result<(), SyntaxError> {
        let may_have_strings = self.edition != Edition::First
            && !self.is_infeasibility
            && self.draft.reader.scope.names().next().is_none();
        let has_strings = match self.has_strings {
            Some(decided) => decided,
            None => may_have_strings && strings::come_next(&self.tokens, extension)?,
        };
        self.has_strings = Some(has_strings);
        while !matches!(self.tokens.next, Token::Mark(')') | Token::End) {
            let rule = if has_strings { strings::rule(&mut self.tokens) } else { self.rule() };
            self.draft.rules.push(rule?);
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<WrittenRule<'t>, SyntaxError> {
        let left = written(&mut self.tokens)?;
        let help = match left[..] {
            [_] => "a rule has the form `left -> right`; strings go in a file named *.srs",
            _ => "a rule has the form `left -> right`",
        };
        strings::arrow(&mut self.tokens, help)?;
        let mut rule = WrittenRule::new(left, written(&mut self.tokens)?);
        if self.tokens.next == Token::Mark('|') {
            rule.conditions = self.conditions()?;
        }
        Ok(rule)
    }

    fn strategy(&mut self) -> Result<Strategy, SyntaxError> {
        let name = self.tokens.name("a strategy")?;
        match &*name.0 {
            "INNERMOST" => Ok(Strategy::Innermost),
            "FULL" => Ok(Strategy::Standard),
            "OUTERMOST" => Ok(Strategy::Outermost),
            "CONTEXTSENSITIVE" => {
                while self.tokens.accept_mark('(')? {
                    let symbol = self.tokens.name("a symbol")?;
                    self.draft.replace_only(symbol, arguments(&mut self.tokens)?);
                }
                Ok(self.draft.file.strategy.unwrap_or(Strategy::Standard))
            }
            _ => Err(unsupported_strategy(name)),
        }
    }

    fn start_terms(&mut self) -> Result<StartTerms, SyntaxError> {
        let (name, span) = self.tokens.name("a kind of start terms")?;
        match &*name.to_uppercase() {
            "CONSTRUCTOR-BASED" | "BASIC" => Ok(StartTerms::Basic),
            "FULL" | "UNRESTRICTED" => Ok(StartTerms::All),
            _ => Err(SyntaxError::new(span, format!("the start terms {name} are not supported"))
                .with_help("only CONSTRUCTOR-BASED and FULL are read; `start L` gives any others")),
        }
    }

    fn finish(mut self) -> Result<Specification, SyntaxError> {
        if self.edition >= Edition::Third {
            self.check_has_rules()?;
        }
        self.check_condition_type()?;
        let mut undeclared = Undeclared::Symbol;
        if self.has_strings == Some(true) {
            strings::close(&mut self.draft, &mut self.tokens.meter)?;
        } else if self.draft.has_sorts() {
            undeclared = Undeclared::Variable(|name, arity| {
                format!("(SIG ({name} {}-> SORT))", "SORT ".repeat(arity))
            });
            self.settle_underscores();
        } else if self.edition != Edition::First {
            self.settle_underscores();
            self.settle_names_outside_the_signature()?;
        }
        self.settle_query_variables()?;
        if self.edition >= Edition::Third && !self.draft.has_sorts() {
            self.note_constant_underscore();
        }
        self.draft.finish(undeclared, &mut self.tokens.meter)
    }

    /// A verdict must not rest on no rules, or on some of them, when the rest are in another file.
    fn check_has_rules(&self) -> Result<(), SyntaxError> {
        let has_rules = self.has_strings.is_some();
        let query = self.draft.query.iter().flatten().next();
        let (span, message, help) = match (&self.database_number, query) {
            (Some(span), _) if !has_rules || self.is_infeasibility => (
                span.clone(),
                "the rules are elsewhere: this section only refers to a problem of the COPS database",
                "put that problem's `(VAR …)` and `(RULES …)` in its place",
            ),
            (_, Some(query)) if !has_rules => (
                query.span(),
                "the rules of this query are elsewhere, for the file has no section `RULES`",
                "add them above the query, or write `(RULES)` if there are none",
            ),
            _ => return Ok(()),
        };
        Err(SyntaxError::new(span, message).with_help(help))
    }

    /// The format has no wildcard, though a `_` that nothing declares may have been meant as one.
    fn note_constant_underscore(&mut self) {
        let is_declared = self.draft.reader.scope.get("_").is_some();
        let first = self.draft.names().find(|it| !is_declared && it.name == "_" && it.arity == 0);
        let message = "`_` is a constant in this format. For any term, use a variable of `(VAR …)`";
        let note = first.map(|written| SyntaxError::new(written.span.clone(), message));
        self.draft.file.notes.extend(note);
    }

    /// Before the third edition, a bare `_` that nothing declares is a wildcard.
    fn settle_underscores(&mut self) {
        let is_name = self.draft.reader.scope.get("_").is_some();
        let mut first = None;
        for written in self.draft.names().filter(|written| written.role == Role::Wildcard) {
            if is_name || written.arity > 0 {
                written.role = Role::Name;
            } else {
                first.get_or_insert(written.span.clone());
            }
        }
        let message = "`_` is read as any term. If it is a constant, declare it with `(SIG (_ 0))`";
        self.draft.file.notes.extend(first.map(|span| SyntaxError::new(span, message)));
    }

    /// With a `SIG` and no `VAR`, a bare name that is not declared may be a variable or a constant.
    fn settle_names_outside_the_signature(&mut self) -> Result<(), SyntaxError> {
        if !self.declares_symbols || self.declares_variables {
            return Ok(());
        }
        let Reader { scope, signature, .. } = &mut self.draft.reader;
        let mut first = None;
        // Only a condition can bind a variable, or a left side below its root.
        let binding = self.draft.rules.iter().flat_map(|rule| {
            let conditions = rule.conditions.iter().flat_map(|it| it.sides.iter().flatten());
            rule.left.iter().rev().skip(1).chain(conditions)
        });
        let query = self.draft.query.iter().flatten().filter(|_| self.query_variables.is_empty());
        for written in binding.chain(query.flat_map(|it| it.sides.iter().flatten())) {
            if written.arity == 0
                && written.role == Role::Name
                && scope.get(&written.name).is_none()
            {
                scope.declare(signature, &written.name, None, written.span.clone())?;
                first.get_or_insert(written);
            }
        }
        self.draft.file.notes.extend(first.map(|written| {
            let name = quoted(&written.name);
            let message = format!(
                "there is no `VAR`, so names outside `SIG`, such as `{name}`, are variables"
            );
            SyntaxError::new(written.span.clone(), message)
        }));
        Ok(())
    }
}
