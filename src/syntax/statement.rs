//! A lemma as text, in the notation of any front end, and as the prompt reads it for terms.

use super::{Reader, SyntaxError, Token, Tokens};
use crate::automaton::Automaton;
use crate::id::Id;
use crate::kernel::theory::{
    Atom, Classes, Lemma, Linear, Literal, Measure, Statement, Step, Theory,
};
use crate::term::TermId;

pub(crate) trait Wording {
    fn term(&mut self, term: TermId) -> String;

    /// A set that a term may lie in. It may also hold values of other sorts.
    fn set(&mut self, set: Automaton, member: TermId) -> String;

    /// Begins a statement, whose variables are its own.
    fn begin(&mut self, _: &Statement) {}

    /// A term as an operand of a comparison, a sum or a product.
    fn operand(&mut self, term: TermId) -> String {
        self.term(term)
    }

    fn equation(&mut self, one: TermId, other: TermId, holds: bool) -> String {
        format!("{} {} {}", self.operand(one), if holds { "=" } else { "<>" }, self.operand(other))
    }

    fn conjunction(&self) -> &'static str {
        ", "
    }
}

/// A set, with the sets that it names.
pub(crate) fn with_definitions(set: String, definitions: &[(String, String)]) -> String {
    let all = Vec::from_iter(definitions.iter().map(|(name, text)| format!("{name} = {text}")));
    if all.is_empty() { set } else { format!("({set} where {})", all.join(" and ")) }
}

/// A lemma, and how it is proved.
pub(crate) type Worded = (String, String);

pub(crate) fn lemmas(theory: &Theory, wording: &mut impl Wording) -> Vec<Worded> {
    let line = |(nth, lemma): (usize, &Lemma)| {
        let text = statement(&lemma.statement, &theory.classes, wording);
        let mut used = Step::used(&lemma.steps);
        let is_inductive = used.iter().any(|&it| it >= nth) || lemma.is_joined;
        used.retain(|&it| it != nth);
        let how = match lemma.measure {
            Measure::Size(it) | Measure::Call(it) if is_inductive => {
                format!("by induction on {}", wording.term(it))
            }
            _ => "by cases".into(),
        };
        let used = Vec::from_iter(used.iter().map(|it| (it + 1).to_string())).join(", ");
        (text, if used.is_empty() { how } else { format!("{how}, with {used}") })
    };
    theory.lemmas.iter().enumerate().map(line).collect()
}

pub(crate) fn statement(
    statement: &Statement,
    classes: &Automaton,
    wording: &mut impl Wording,
) -> String {
    wording.begin(statement);
    let is_trivial = statement.conclusions.iter().all(Literal::is_trivial);
    let sides = [(&statement.premises, false), (&statement.conclusions, is_trivial)];
    let [premises, conclusions] = sides.map(|(all, is_whole)| {
        let telling = all.iter().filter(|it| is_whole || !it.is_trivial());
        Vec::from_iter(telling.map(|it| literal(it, classes, wording)))
    });
    match [premises, conclusions].map(|it| it.join(wording.conjunction())) {
        [premises, conclusions] if premises.is_empty() => conclusions,
        [premises, conclusions] if conclusions.is_empty() => format!("never {premises}"),
        [premises, conclusions] => format!("{conclusions} if {premises}"),
    }
}

fn literal(
    Literal { atom, holds }: &Literal,
    classes: &Automaton,
    wording: &mut impl Wording,
) -> String {
    match atom {
        Atom::Equal(one, other) => wording.equation(*one, *other, *holds),
        Atom::Returns(it) => {
            format!("{} {}", wording.operand(*it), if *holds { "does not raise" } else { "raises" })
        }
        Atom::In(it, set) => {
            let (language, is_inside) = language(*set, classes);
            let sign = if is_inside == *holds { "in" } else { "not in" };
            format!("{} {sign} {}", wording.operand(*it), wording.set(language, *it))
        }
        Atom::Zero(sum) => comparison(sum, if *holds { ["="; 2] } else { ["<>"; 2] }, wording),
        Atom::AtLeastZero(sum) => {
            comparison(sum, if *holds { [">=", "<="] } else { ["<", ">"] }, wording)
        }
    }
}

/// A sum against zero, with its last term on the left, and no minus sign that can be done without. The
/// second sign is for the sum turned round.
fn comparison(sum: &Linear<TermId>, signs: [&str; 2], wording: &mut impl Wording) -> String {
    let turn = sum.terms.last().map_or(1, |it| it.1.signum());
    let [left, mut right] = [turn, -turn].map(|side| {
        let own = sum.terms.iter().filter(|it| it.1 * side > 0);
        let product = |&(part, times): &(_, i128)| {
            if times.abs() == 1 {
                wording.operand(part)
            } else {
                format!("{} * {}", times.abs(), wording.operand(part))
            }
        };
        Vec::from_iter(own.map(product)).join(" + ")
    });
    match -turn * sum.constant {
        constant if right.is_empty() => right = constant.to_string(),
        0 => {}
        constant => {
            right += &format!(" {} {}", if constant > 0 { '+' } else { '-' }, constant.abs())
        }
    }
    format!(
        "{} {} {right}",
        if left.is_empty() { "0" } else { &left },
        signs[usize::from(turn < 0)]
    )
}

/// The values of some classes. If those that the automaton rejects are among them, it is the values of
/// the other classes that have the same constructors, with `false`.
fn language(set: Classes, classes: &Automaton) -> (Automaton, bool) {
    let is_inside = set.members().all(|it| it.index() < classes.states().len());
    let known = || classes.transitions().iter().filter(|it| it.target.index() < 64);
    let roots = Vec::from_iter(known().filter(|it| set.has(it.target)).map(|it| it.symbol));
    let is_meant = |symbol| is_inside || roots.is_empty() || roots.contains(&symbol);
    let own = known().filter(|it| set.has(it.target) == is_inside && is_meant(it.symbol));
    (classes.clone().with_finals(own.map(|it| it.target)), is_inside)
}

impl Reader<'_> {
    /// Reads `s = t`, and after `if` its premises. Each may have `<>` in the place of `=`.
    pub(crate) fn lemma(&mut self, tokens: &mut Tokens) -> Result<Statement, SyntaxError> {
        let mut statement =
            Statement { conclusions: vec![self.literal(tokens)?], premises: Vec::new() };
        let mut separator = Token::Word("if");
        while tokens.next == separator {
            tokens.take()?;
            statement.premises.push(self.literal(tokens)?);
            separator = Token::Mark(',');
        }
        Ok(statement)
    }

    fn literal(&mut self, tokens: &mut Tokens) -> Result<Literal, SyntaxError> {
        let (left, from) = (self.term(tokens)?, tokens.span.start);
        let holds = !tokens.text()[from..].starts_with("<>");
        if holds {
            tokens.expect(
                &Token::Mark('='),
                "a lemma has the form `s = t`, or `s = t if u = v, x <> y`",
            )?;
        } else {
            tokens.skip_to(from + "<>".len())?;
        }
        Ok(Literal { atom: Atom::Equal(left, self.term(tokens)?), holds })
    }
}
