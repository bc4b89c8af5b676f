//! The sections that declare names: `Ops`, `Const` and `Vars`.

use super::{File, keywords};
use crate::syntax::blank::is_blank;
use crate::syntax::draft::Name;
use crate::syntax::token::{Percent, begins_with_arity};
use crate::syntax::{Edition, Span, SyntaxError, Token, Undeclared, closest, counted, quoted};

const ARITY_FORM: &str = "a symbol is declared with its arity, as in `cons:2`";

impl<'t> File<'t, '_> {
    pub(super) fn operators(&mut self) -> Result<(), SyntaxError> {
        let is_name = |file: &Self, word: &str| {
            file.is_new_name(word)
                && !keywords::begins_its_line(&file.tokens)
                && !file.without_arity.contains(word)
        };
        let read = self.each_name(is_name, |file| {
            let (name, span) = file.declared_name("a symbol")?;
            file.reader.undeclared =
                Undeclared::Refuse("declare it under `Ops`, or under `Vars` if it is a variable");
            // libvata writes `-1` for an arity that it was never given.
            if file.tokens.accept_mark(':')? && !file.tokens.accept(&Token::Word("-1"))? {
                let arity = file.tokens.number("an arity")?;
                return file.declare_symbol(&name, arity, span);
            }
            if file.missing_arity.is_none() {
                let keyword = closest(&name, keywords::SECTIONS);
                file.missing_arity = Some(match keyword.filter(|_| name.len() > 2) {
                    Some(keyword) => keywords::misspelt(&name, span, keyword),
                    None => file.tokens.unexpected("`:`").with_help(ARITY_FORM),
                });
            }
            file.without_arity.insert(name.into_owned());
            Ok(())
        });
        // After a misspelt keyword, a whole section reads as names without arities.
        read.map_err(|error| {
            self.missing_arity.take().filter(|_| !error.is_stop()).unwrap_or(error)
        })
    }

    pub(super) fn constants(&mut self) -> Result<(), SyntaxError> {
        self.each_name(Self::is_new_name, |file| {
            let (name, span) = file.declared_name("a symbol")?;
            if file.tokens.accept_mark(':')? {
                let arity = file.tokens.number("an arity")?;
                file.declare_symbol(&name, arity, span)
            } else if file.reader.scope.symbol(&name).is_none() {
                file.declare_symbol(&name, 0, span)
            } else {
                Ok(())
            }
        })
    }

    pub(super) fn variables(&mut self) -> Result<(), SyntaxError> {
        let before = self.tokens.taken;
        self.each_name(Self::is_new_name, |file| {
            let (name, span) = file.declared_name("a variable")?;
            file.reader.scope.declare(file.reader.signature, &name, None, span).map(drop)
        })?;
        // These sections would take the remaining variables for something else, and raise no error.
        let Some(word @ ("Const" | "Set" | "Patterns")) = self.keyword() else { return Ok(()) };
        if self.edition == Edition::First
            || keywords::begins_its_line(&self.tokens)
            || self.reader.scope.get(word).is_some()
        {
            return Ok(());
        }
        let span = self.tokens.span.clone();
        if word == "Const" && self.tokens.taken == before {
            return Err(keywords::clash(word, span, "a variable"));
        }
        // A `Set` with a name and no terms is no likelier than two more variables.
        if word == "Const" || matches!(self.tokens.beyond(2), Token::Word("TRS")) {
            let message =
                format!("`{word}` ends the variables here. If it is one, write `\"{word}\"`");
            self.specification.notes.push(SyntaxError::new(span, message));
        }
        Ok(())
    }

    /// Whether a keyword in a list of declarations is one of the names that it declares.
    fn is_new_name(&self, word: &str) -> bool {
        self.reader.scope.get(word).is_none() && self.keywords_in_terms.contains(word)
    }

    /// Takes a name that is being declared. From here on, a declared `_`, `%` or `<=` is that name.
    fn declared_name(&mut self, what: &str) -> Result<Name<'t>, SyntaxError> {
        let is_bare = matches!(self.tokens.next, Token::Word(_));
        self.tokens.declare_next_operator();
        let (name, span) = self.tokens.name(what)?;
        if self.edition == Edition::First || !is_bare {
            return Ok((name, span));
        }
        let after = &self.tokens.text()[span.end..];
        let rest = after.trim_start_matches(|c| !is_blank(c) && c != ':');
        let has_percent = after.starts_with('%') && begins_with_arity(rest);
        let is_constant_percent =
            name.starts_with('%') && self.tokens.beyond(1) == Token::Word("0");
        if has_percent || is_constant_percent {
            let whole = span.start..self.tokens.text().len() - rest.len();
            let name = quoted(&self.tokens.text()[whole.clone()]);
            return Err(SyntaxError::new(
                whole,
                "`%` begins a comment, and clashes with this name",
            )
            .with_help(format!("write `{name}`, here and wherever it is used")));
        }
        match &*name {
            "_" => self.tokens.names.underscore = true,
            "%" => self.tokens.names.percent = Percent::Declared,
            _ => {}
        }
        Ok((name, span))
    }

    /// Declares a symbol, with a note if its name has another arity already.
    pub(super) fn declare_symbol(
        &mut self,
        name: &str,
        arity: usize,
        span: Span,
    ) -> Result<(), SyntaxError> {
        if self.reader.scope.declare_another(self.reader.signature, name, arity, span.clone())? {
            let message = format!(
                "`{}` also has {} here. Each arity is a symbol of its own",
                quoted(name),
                counted(arity, "argument")
            );
            self.specification.notes.push(SyntaxError::new(span, message));
        }
        Ok(())
    }
}
