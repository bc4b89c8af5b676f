//! A lemma as text, in the notation of any front end.

use crate::kernel::theory::{Atom, Linear, Literal, Statement};
use crate::term::TermId;

pub(crate) trait Wording {
    fn term(&mut self, term: TermId) -> String;

    /// Begins a statement, whose variables are its own.
    fn begin(&mut self, _: &Statement) {}

    /// A term as an operand of a comparison, a sum or a product.
    fn operand(&mut self, term: TermId) -> String {
        self.term(term)
    }

    fn equation(&mut self, one: TermId, other: TermId, holds: bool) -> String {
        format!("{} {} {}", self.operand(one), if holds { "=" } else { "<>" }, self.operand(other))
    }

    fn implication(&mut self, premises: &[String], conclusions: &[String]) -> String {
        match (premises.join(", "), conclusions.join(", ")) {
            (premises, conclusions) if premises.is_empty() => conclusions,
            (premises, conclusions) if conclusions.is_empty() => format!("never {premises}"),
            (premises, conclusions) => format!("{conclusions} if {premises}"),
        }
    }
}

pub(crate) fn statement(statement: &Statement, wording: &mut impl Wording) -> String {
    wording.begin(statement);
    let [premises, conclusions] = [&statement.premises, &statement.conclusions].map(|all| {
        let telling = all
            .iter()
            .filter(|it| !matches!(it.atom, Atom::Equal(one, other) if one == other && it.holds));
        Vec::from_iter(telling.map(|it| literal(it, wording)))
    });
    wording.implication(&premises, &conclusions)
}

fn literal(Literal { atom, holds }: &Literal, wording: &mut impl Wording) -> String {
    match atom {
        Atom::Equal(one, other) => wording.equation(*one, *other, *holds),
        Atom::Returns(it) => {
            format!("{} {}", wording.operand(*it), if *holds { "does not raise" } else { "raises" })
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
