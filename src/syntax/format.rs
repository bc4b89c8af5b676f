//! Telling the format of a text, and handing it to its reader.
//!
//! A new format is a folder beside `ari/` with a function `read`, a variant of [`Format`], and a
//! test in [`Format::of`]. If it gives just one rewrite system, its reader fills a `Draft`.

use std::collections::BTreeSet;
use std::path::Path;

use super::{
    Dialect, Edition, Named, Printer, Reader, Scope, Specification, SyntaxError, Token, Tokens,
    Undeclared, ari, timbuk, tpdb, xtc,
};
use crate::Budget;
use crate::term::{Approximation, Signature, Terms, Trs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Timbuk,
    Ari,
    Tpdb,
    Xtc,
}

impl Format {
    fn of(text: &str) -> Self {
        let Ok(tokens) = Tokens::new(text, 0, Dialect::Ari, &Budget::default()) else {
            return Self::Timbuk;
        };
        match (&tokens.next, tokens.beyond(1)) {
            (Token::Word(word), _) if word.starts_with('<') => Self::Xtc,
            (Token::Mark('('), Token::Word(word)) if word.starts_with('*') => Self::Timbuk,
            (Token::Mark('('), Token::Word(word)) if ari::KEYWORDS.contains(&word) => Self::Ari,
            // A TPDB file may begin with a section of any name.
            (Token::Mark('('), Token::Word(word))
                if word.starts_with(char::is_uppercase)
                    || word == "from"
                    || text.contains("RULES") =>
            {
                Self::Tpdb
            }
            (Token::Mark('('), _) => Self::Ari,
            _ => Self::Timbuk,
        }
    }

    /// The advice for a fault that has none of its own.
    fn reminder(self) -> &'static str {
        match self {
            Self::Timbuk => {
                "a term is written `f(a,X)`, a rule `left -> right`, and a symbol is declared as `f:2`"
            }
            Self::Ari => "in ARI a term is written `(f a x)`, and every bracket must close",
            Self::Tpdb => "a term is written `f(a,x)`, and a rule `left -> right`",
            Self::Xtc => "the only XML that is read is XTC, the Termination Problem Database's",
        }
    }
}

impl Specification {
    /// Reads a specification, and tells its format by its content.
    pub fn read(
        text: &str,
        signature: &mut Signature,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Self, SyntaxError> {
        Self::read_file("", text, Edition::default(), signature, terms, budget)
    }

    /// The same, for the text of a file. Its name tells strings from terms where the text cannot.
    pub(crate) fn read_file(
        path: &str,
        text: &str,
        edition: Edition,
        signature: &mut Signature,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Self, SyntaxError> {
        let (format, mut scope) = (Format::of(text), Scope::default());
        let reader = Reader { signature, terms, scope: &mut scope, undeclared: Undeclared::Symbol };
        let tokens = |dialect| Tokens::new(text, 0, dialect, budget);
        let extension = Path::new(path).extension().unwrap_or_default().to_string_lossy();
        let mut file = match format {
            Format::Timbuk => timbuk::read(tokens(Dialect::Timbuk)?, reader, edition),
            Format::Ari => ari::read(tokens(Dialect::Ari)?, reader),
            Format::Tpdb => tpdb::read(tokens(Dialect::Tpdb)?, reader, edition, &extension),
            Format::Xtc => xtc::read(text, reader, budget),
        }
        .map_err(|error| maude_module(text).unwrap_or_else(|| error.or_help(format.reminder())))?;
        let alphabet = || Vec::from_iter(scope.symbols().map(|f| (f, signature.arity(f))));
        for system in file.systems.iter_mut().filter(|system| !system.value.is_plain()) {
            system.value = Trs::clone(&system.value).with_alphabet(alphabet()).into();
        }
        let plain = |set: &Named<Vec<Approximation>>| {
            Named::new(
                &set.name,
                Vec::from_iter(set.value.iter().filter_map(|it| it.as_equation())),
            )
        };
        file.equations = file.approximations.iter().map(plain).collect();
        file.warnings.sort_by_key(|warning| warning.span.start);
        file.warnings.dedup_by_key(|warning| warning.span.start);
        file.notes.sort_by_key(|note| note.span.start);
        Ok(Self { symbols: scope.symbols().collect(), scope, edition, ..file })
    }
}

/// The error for a text that has a line such as `fmod NAT is`.
fn maude_module(text: &str) -> Option<SyntaxError> {
    let is_head = |line: &&str| {
        let words = Vec::from_iter(line.trim_start().trim_start_matches('(').split_whitespace());
        words.first().is_some_and(|it| ["mod", "fmod", "omod", "smod", "th", "fth"].contains(it))
            && words.iter().skip(2).any(|&word| word == "is")
    };
    let line = text.lines().find(is_head)?.trim();
    let start = text.find(line)?;
    Some(SyntaxError::new(start..start + line.len(), "this is a Maude module, which inmost does not read").with_help(
        "write its `eq` and `rl` lines as `rule f(X) -> g(X)` in a script, or as a TRS in Timbuk's format",
    ))
}

/// Whether a text means something else now than it did in an earlier edition.
pub(crate) fn is_read_otherwise(path: &str, text: &str, edition: Edition, budget: &Budget) -> bool {
    // The editions differ only in ways that show in the symbols, the rules or the counts.
    let outline = |edition| {
        let (signature, terms) = (&mut Signature::default(), &mut Terms::default());
        let file = Specification::read_file(path, text, edition, signature, terms, budget)?;
        let printer = Printer { signature, terms };
        let symbols =
            file.symbols.iter().map(|&f| (signature.name(f).to_owned(), signature.arity(f)));
        let systems = file.systems.iter().map(|trs| {
            let rules = trs.value.rules().map(|(_, rule)| printer.rule(rule, usize::MAX));
            (Vec::from_iter(rules), trs.value.sorts().is_some())
        });
        let automata = file.automata.iter().map(|a| (a.value.size(), a.value.epsilons().len()));
        Ok((BTreeSet::from_iter(symbols), Vec::from_iter(systems), Vec::from_iter(automata)))
    };
    edition != Edition::default()
        && match (outline(edition), outline(Edition::default())) {
            (Ok(then), Ok(now)) => then != now,
            (Err(error), _) | (_, Err(error)) => !SyntaxError::is_stop(&error),
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_misread_text_is_read_otherwise() {
        let differs = |text| is_read_otherwise("", text, Edition::First, &Budget::default());
        assert!(differs("(SIG (b 0)) (RULES f(a) -> a)"));
        assert!(differs("Ops Automaton A States Final States 1 Transitions 0 -> 0 s(0) -> 1"));
        assert!(differs("Ops f:1 Vars Const x TRS R f(x) -> x"));
        assert!(!differs("(SIG (a 0)) (RULES f(a) -> a)"));
        assert!(!differs("Ops Automaton A States Final States q Transitions f(p) -> q a -> p"));
    }

    #[test]
    fn the_first_words_tell_the_format() {
        for (text, format) in [
            ("Ops a:0", Format::Timbuk),
            ("(* RULES *) Ops a:0", Format::Timbuk),
            ("; RULES\n(format TRS)", Format::Ari),
            ("(VAR x)", Format::Tpdb),
            ("(comment a) (RULES)", Format::Tpdb),
            ("\n<?xml version=\"1.0\"?><problem/>", Format::Xtc),
        ] {
            assert_eq!(Format::of(text), format, "{text}");
        }
    }
}
