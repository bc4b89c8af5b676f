//! The mathematics of notes.
//!
//! TeX is a programming language, and a session may come from anyone. So a formula passes only if it
//! is made of the commands below, and is then written out again in a form that every engine accepts.

use std::iter::Peekable;
use std::str::Chars;

use pulldown_latex::config::{DisplayMode, RenderConfig};
use pulldown_latex::{Parser, Storage, push_mathml};

use super::letters::maths;
use crate::report::picture::escaped;

const LONGEST: usize = 1_000;
const DEEPEST: usize = 12;

const SIGNS: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu
    xi pi rho varsigma sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon
    Phi Psi Omega to gets mapsto rightarrow leftarrow leftrightarrow Rightarrow Leftarrow Leftrightarrow
    longrightarrow Longrightarrow twoheadrightarrow rightsquigarrow hookrightarrow nrightarrow uparrow downarrow
    implies iff lt gt le leq ge geq ne neq not equiv approx sim simeq cong prec preceq succ succeq in notin ni
    subset subseteq subsetneq supset supseteq sqsubseteq cup cap bigcup bigcap uplus setminus emptyset
    varnothing wedge vee land lor bigwedge bigvee neg lnot forall exists bot top vdash models infty times div pm
    cdot circ bullet ast star oplus otimes sum prod int partial nabla ell prime langle rangle lfloor rfloor lceil
    rceil mid parallel colon dots ldots cdots quad qquad square triangleright min max sup inf lim log ln exp
    sin cos tan gcd bmod";
const WITH_ONE: &str =
    "mathcal mathbb mathrm mathit mathbf mathsf mathtt mathfrak operatorname overline
    underline hat bar tilde vec dot widehat widetilde sqrt xrightarrow xleftarrow";
const WITH_TWO: &str = "frac binom overset underset stackrel";

struct Writer<'a> {
    rest: Peekable<Chars<'a>>,
    out: String,
}

/// A formula in its safe form, if it has one. That has no `<`, and no Markdown link.
pub(super) fn checked(formula: &str) -> Option<String> {
    let spelt =
        |c: char| maths(c).filter(|_| !c.is_ascii()).map_or(c.into(), |it| format!("{it} "));
    let formula = String::from_iter(formula.chars().map(spelt)) + "}";
    let mut writer = Writer { rest: formula.chars().peekable(), out: String::new() };
    (formula.len() <= LONGEST).then(|| writer.row(0))??;
    let out = writer.out.trim();
    let is_read = Parser::new(out, &Storage::new()).all(|event| event.is_ok());
    (writer.rest.next().is_none() && is_read && !out.is_empty()).then(|| out.into())
}

/// A formula as MathML, or else as the text that was written.
pub(super) fn mathml(formula: &str, is_displayed: bool) -> String {
    let display_mode = if is_displayed { DisplayMode::Block } else { DisplayMode::Inline };
    let (mut html, config) = (String::new(), RenderConfig { display_mode, ..Default::default() });
    let written = checked(formula).and_then(|formula| {
        push_mathml(&mut html, Parser::new(&formula, &Storage::new()), config).ok()
    });
    // The crate leaves these two signs as they are.
    let html = html.replace("><</mo>", ">&lt;</mo>").replace(">></mo>", ">&gt;</mo>");
    written.map_or_else(|| escaped(formula), |()| html)
}

impl Writer<'_> {
    fn next(&mut self) -> Option<char> {
        self.rest.find(|c| !c.is_whitespace())
    }

    /// Up to the closing brace. TeX refuses a second script of one kind, and a prime is one.
    fn row(&mut self, depth: usize) -> Option<()> {
        let mut scripts = String::new();
        loop {
            match self.next()? {
                '}' => return Some(()),
                '\'' if scripts.is_empty() || self.out.ends_with('\'') => {
                    scripts.push('^');
                    self.out.push('\'');
                }
                script @ ('^' | '_') if !scripts.contains(script) => {
                    scripts.push(script);
                    self.out.push(script);
                    self.argument(depth)?;
                }
                first => {
                    scripts.clear();
                    self.atom(first, depth)?;
                }
            }
        }
    }

    fn argument(&mut self, depth: usize) -> Option<()> {
        let first = self.next().filter(|_| depth < DEEPEST)?;
        self.group(|it| if first == '{' { it.row(depth + 1) } else { it.atom(first, depth + 1) })
    }

    fn group(&mut self, inside: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.out.push('{');
        inside(self).map(|()| self.out.push('}'))
    }

    fn atom(&mut self, first: char, depth: usize) -> Option<()> {
        match first {
            '{' if depth < DEEPEST => return self.group(|it| it.row(depth + 1)),
            '\\' => return self.command(depth),
            '<' => self.out += "\\lt ",
            '>' => self.out += "\\gt ",
            ']' => self.out += "] ",
            _ if first.is_ascii_alphanumeric() || "+-*/=()[|,.;:!?@".contains(first) => {
                self.out.push(first)
            }
            _ => return None,
        }
        Some(())
    }

    fn command(&mut self, depth: usize) -> Option<()> {
        let name =
            String::from_iter(std::iter::from_fn(|| self.rest.next_if(char::is_ascii_alphabetic)));
        let is_in = |names: &str| names.split_whitespace().any(|it| it == name);
        match &*name {
            "" => match self.rest.next()? {
                ' ' => self.out += "\\;",
                sign => self.out.extend(['\\', Some(sign).filter(|it| ",;!{}|_".contains(*it))?]),
            },
            // A bracket keeps its size, and so needs no partner.
            "left" | "right" | "big" | "Big" => {}
            "text" => {
                self.next().filter(|&it| it == '{')?;
                let words = String::from_iter(self.rest.by_ref().take_while(|&it| it != '}'));
                let is_plain =
                    words.chars().all(|it| it.is_ascii_alphanumeric() || " ,.;-()".contains(it));
                self.out += &is_plain.then(|| format!("\\text{{{words}}}"))?;
            }
            _ => {
                let arguments = [SIGNS, WITH_ONE, WITH_TWO].into_iter().position(is_in)?;
                self.out += &format!("\\{name}{}", if arguments == 0 { " " } else { "" });
                (0..arguments).try_for_each(|_| self.argument(depth))?;
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_command_passes_and_nothing_else() {
        for (names, arguments) in [(SIGNS, "="), (WITH_ONE, "{A}"), (WITH_TWO, "{a}{b}")] {
            for name in names.split_whitespace() {
                assert!(checked(&format!("\\{name}{arguments}")).is_some(), "{name}");
            }
        }
        assert_eq!(checked(r"lσ →^* q_\alpha' ").as_deref(), None);
        assert_eq!(checked(r"lσ →^* q' < 2").as_deref(), Some(r"l\sigma \to ^{*}q'\lt 2"));
        for formula in
            [r"\input{x}", "^^5cinput", "a^1^2", "{", "}{", r"\text{\x}", "%", r"\frac1", r"\\"]
        {
            assert_eq!(checked(formula), None, "{formula}");
        }
        assert!(mathml("a < b", false).contains("&lt;"));
    }
}
