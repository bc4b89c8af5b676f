//! XTC, the XML format of the Termination Problem Database.
//!
//! ```text
//! <problem><trs><rules><rule><lhs>…</lhs><rhs>…</rhs></rule></rules><signature>…</signature></trs>
//! <strategy>INNERMOST</strategy></problem>
//! ```
//!
//! An element that is not known here may change the meaning, so it is refused.

mod elements;

use rustc_hash::FxHashMap;

use self::elements::{Element, Elements};
use super::blank::is_blank;
use super::draft::{Draft, Name, unsupported, unsupported_strategy};
use super::rule::{WrittenCondition, WrittenRule};
use super::term::{Role, Written, check_depth};
use super::{Reader, Span, Specification, StartTerms, SyntaxError, Undeclared};
use crate::Budget;
use crate::term::Strategy;

struct File<'t, 'r> {
    xml: Elements<'t>,
    draft: Draft<'t, 'r>,
}

pub(super) fn read(
    text: &str,
    reader: Reader,
    budget: &Budget,
) -> Result<Specification, SyntaxError> {
    let mut file = File { xml: Elements::new(text, budget), draft: Draft::new(reader) };
    match file.xml.child()? {
        Some(root) if root.name == "problem" => file.problem(&root)?,
        Some(root) => return Err(root.unexpected("`<problem>`")),
        None => return Err(SyntaxError::new(0..0, "there is no `<problem>` in this file")),
    }
    if let Some(more) = file.xml.child()? {
        return Err(more.unexpected("the end").with_help("a file holds one problem"));
    }
    file.declare_the_rest()?;
    let undeclared = Undeclared::Refuse("declare it under `<functionSymbolTypeInfo>`");
    file.draft.finish(undeclared, &mut file.xml.meter)
}

/// The error for an element that is not read, by the name of its feature if it has one.
fn refusal(element: &Element, expected: &str) -> SyntaxError {
    let span = element.span.clone();
    match element.name {
        "theory" => unsupported(span, "equational theories"),
        "lambda" | "application" => unsupported(span, "higher-order terms"),
        "arrow" => unsupported(span, "higher-order types"),
        _ => element.unexpected(expected),
    }
}

impl<'t> File<'t, '_> {
    fn problem(&mut self, problem: &Element) -> Result<(), SyntaxError> {
        let mut has_system = false;
        while let Some(part) = self.xml.child()? {
            match part.name {
                "trs" if !has_system => has_system = self.system().map(|()| true)?,
                "strategy" => self.draft.file.strategy = Some(self.strategy(&part)?),
                "startterm" => self.draft.file.start_terms = Some(self.start_terms(&part)?),
                "status" | "metainformation" | "comment" => drop(self.xml.skip()?),
                _ => return Err(refusal(&part, "`<strategy>`, `<startterm>` or one `<trs>`")),
            }
        }
        if has_system { Ok(()) } else { Err(problem.lacks("`<trs>`")) }
    }

    fn strategy(&mut self, element: &Element) -> Result<Strategy, SyntaxError> {
        let name = self.xml.text(element)?;
        match &*name.0 {
            "INNERMOST" => Ok(Strategy::Innermost),
            "FULL" => Ok(Strategy::Standard),
            "OUTERMOST" => Ok(Strategy::Outermost),
            _ => Err(unsupported_strategy(name)),
        }
    }

    fn start_terms(&mut self, element: &Element) -> Result<StartTerms, SyntaxError> {
        let kind = self.xml.child()?.ok_or_else(|| element.lacks("content"))?;
        let start_terms = match kind.name {
            "constructor-based" => StartTerms::Basic,
            "full" => StartTerms::All,
            name => {
                let message = format!("start terms given by `<{name}>` are not supported");
                return Err(SyntaxError::new(kind.span, message)
                    .with_help("remove `<startterm>`, and give them with `start L`"));
            }
        };
        self.xml.leave()?;
        self.xml.leave().map(|()| start_terms)
    }

    fn system(&mut self) -> Result<(), SyntaxError> {
        let mut kinds = Vec::new();
        while let Some(part) = self.xml.child()? {
            match part.name {
                "rules" | "relrules" => self.rules()?,
                "signature" => self.each("funcsym", Self::symbol)?,
                "higherOrderSignature" => self.sorted_signature()?,
                "conditiontype" => kinds.push((self.xml.skip()?, part.span)),
                "comment" => drop(self.xml.skip()?),
                _ => return Err(refusal(&part, "`<rules>` or `<signature>`")),
            }
        }
        self.condition_type(kinds)
    }

    /// The kind of conditions means nothing where no rule has any.
    fn condition_type(&mut self, declared: Vec<(String, Span)>) -> Result<(), SyntaxError> {
        let Some(first) = self.draft.rules.iter().find_map(|rule| rule.conditions.first()) else {
            return Ok(());
        };
        if declared.is_empty() {
            return Err(SyntaxError::new(
                first.span(),
                "the file does not say what kind this condition is",
            )
            .with_help("add `<conditiontype>ORIENTED</conditiontype>`, or JOIN, to `<trs>`"));
        }
        declared.into_iter().try_for_each(|(name, span)| {
            let name = name.trim_matches(is_blank).to_lowercase();
            self.draft.declare_relation(&name, span, "ORIENTED, JOIN or SEMI-EQUATIONAL")
        })
    }

    /// Reads the children of the open element, which must all have this name.
    fn each(
        &mut self,
        name: &str,
        mut read: impl FnMut(&mut Self, &Element) -> Result<(), SyntaxError>,
    ) -> Result<(), SyntaxError> {
        while let Some(child) = self.xml.child()? {
            if child.name != name {
                return Err(refusal(&child, &format!("`<{name}>`")));
            }
            read(self, &child)?;
        }
        Ok(())
    }

    /// The text of the next child of `parent`, which must have this name.
    fn field(&mut self, parent: &Element, name: &str) -> Result<Name<'t>, SyntaxError> {
        let field = self.xml.enter(parent, name)?;
        self.xml.text(&field)
    }

    /// A relative rule rewrites like any other.
    fn rules(&mut self) -> Result<(), SyntaxError> {
        while let Some(child) = self.xml.child()? {
            match child.name {
                "rule" => self.rule(&child)?,
                "relrules" => self.each("rule", Self::rule)?,
                _ => return Err(refusal(&child, "`<rule>`")),
            }
        }
        Ok(())
    }

    fn rule(&mut self, rule: &Element) -> Result<(), SyntaxError> {
        let mut rule = WrittenRule::new(self.side(rule, "lhs")?, self.side(rule, "rhs")?);
        self.each("conditions", |file, _| {
            file.each("condition", |file, condition| {
                let sides = [file.side(condition, "lhs")?, file.side(condition, "rhs")?];
                rule.conditions.push(WrittenCondition { sides, relation: None });
                file.xml.leave()
            })
        })?;
        self.draft.rules.push(rule);
        Ok(())
    }

    /// Reads the term in the next child of a rule or condition, and gives its names in post-order.
    fn side(&mut self, rule: &Element, side: &str) -> Result<Vec<Written<'t>>, SyntaxError> {
        let (mut done, mut open) = (Vec::new(), Vec::<Written>::new());
        // The element that holds the next term: the side, and then an `<arg>`.
        let mut holder = self.xml.enter(rule, side)?;
        loop {
            let term = self.xml.child()?.ok_or_else(|| holder.lacks("term"))?;
            check_depth(open.len(), &term.span)?;
            let ((name, span), role) = match term.name {
                "var" => (self.xml.text(&term)?, Role::Variable),
                "funapp" => (self.field(&term, "name")?, Role::Name),
                _ => return Err(refusal(&term, "`<funapp>` or `<var>`")),
            };
            let head = Written { name, role, span, arity: 0 };
            if role == Role::Variable {
                done.push(head);
                self.xml.leave()?;
            } else {
                open.push(head);
            }
            holder = loop {
                let Some(parent) = open.last_mut() else { return Ok(done) };
                match self.xml.child()? {
                    Some(arg) if arg.name == "arg" => {
                        parent.arity += 1;
                        break arg;
                    }
                    Some(other) => return Err(other.unexpected("`<arg>`")),
                    None => {
                        done.extend(open.pop());
                        self.xml.leave()?;
                    }
                }
            };
        }
    }

    fn symbol(&mut self, symbol: &Element) -> Result<(), SyntaxError> {
        let (name, (digits, span)) = (self.field(symbol, "name")?, self.field(symbol, "arity")?);
        let no_number = |_| SyntaxError::new(span, "this is no arity").with_help("give a number");
        self.draft.declare(&name, digits.parse().map_err(no_number)?)?;
        while let Some(more) = self.xml.child()? {
            if more.name != "replacementmap" {
                return Err(refusal(&more, "`</funcsym>`"));
            }
            let mut active = Vec::new();
            self.each("entry", |file, entry| {
                let (digits, span) = file.xml.text(entry)?;
                let no_number = |_| {
                    SyntaxError::new(span.clone(), "this is no argument").with_help("give a number")
                };
                active.push((digits.parse().map_err(no_number)?, span));
                Ok(())
            })?;
            self.draft.replace_only(name.clone(), active);
        }
        Ok(())
    }

    /// XTC gives sorts as the types of a higher-order signature, all of them basic.
    fn sorted_signature(&mut self) -> Result<(), SyntaxError> {
        while let Some(part) = self.xml.child()? {
            match part.name {
                "functionSymbolTypeInfo" => self.each("funcDeclaration", Self::sorted_symbol)?,
                // The sort of a variable follows from where it stands.
                "variableTypeInfo" => self.each("varDeclaration", |file, variable| {
                    file.field(variable, "var")?;
                    file.sorts().map(drop)
                })?,
                _ => return Err(refusal(&part, "`<functionSymbolTypeInfo>`")),
            }
        }
        Ok(())
    }

    fn sorted_symbol(&mut self, symbol: &Element) -> Result<(), SyntaxError> {
        let name = self.field(symbol, "name")?;
        let declaration = self.xml.enter(symbol, "typeDeclaration")?;
        let mut args = self.sorts()?;
        let result = args.pop().ok_or_else(|| declaration.lacks("`<type>`"))?;
        self.draft.declare_sorted(&name, &args, &result)?;
        self.xml.leave()
    }

    /// Reads the rest of the open element, which is a series of basic types.
    fn sorts(&mut self) -> Result<Vec<Name<'t>>, SyntaxError> {
        let mut sorts = Vec::new();
        while let Some(holder) = self.xml.child()? {
            if holder.name != "type" {
                return Err(holder.unexpected("`<type>`"));
            }
            let basic = self.xml.child()?.ok_or_else(|| holder.lacks("`<basic>`"))?;
            if basic.name != "basic" {
                return Err(refusal(&basic, "`<basic>`"));
            }
            sorts.push(self.xml.text(&basic)?);
            self.xml.leave()?;
        }
        Ok(sorts)
    }

    /// Declares the symbols that an unsorted signature left out, and the variables. XTC keeps the
    /// two apart by their tags, so a variable with the name of a symbol gets another.
    fn declare_the_rest(&mut self) -> Result<(), SyntaxError> {
        let has_sorts = self.draft.has_sorts();
        let Draft { reader: Reader { scope, signature, .. }, rules, .. } = &mut self.draft;
        for written in rules.iter_mut().flat_map(WrittenRule::names) {
            self.xml.meter.tick(&written.span)?;
            if written.role == Role::Name && scope.get(&written.name).is_none() {
                if has_sorts {
                    let help = "declare it under `<functionSymbolTypeInfo>`";
                    return Err(scope.unknown(&written.name, written.span.clone(), help));
                }
                scope.declare(
                    signature,
                    &written.name,
                    Some(written.arity),
                    written.span.clone(),
                )?;
            }
        }
        let mut renamed = FxHashMap::default();
        let all = rules.iter_mut().flat_map(WrittenRule::names);
        for written in all.filter(|written| written.role == Role::Variable) {
            self.xml.meter.tick(&written.span)?;
            let name =
                renamed.entry(written.name.clone()).or_insert_with_key(|name| scope.unused(name));
            scope.declare(signature, name, None, written.span.clone())?;
            written.name = name.clone().into();
        }
        Ok(())
    }
}
