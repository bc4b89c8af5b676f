//! Any text as ASCII that LaTeX prints as that text, with nothing but its standard fonts.

use unicode_normalization::UnicodeNormalization;

/// The combining marks that TeX has an accent for.
const ACCENTS: [(char, char); 13] = [
    ('\u{300}', '`'),
    ('\u{301}', '\''),
    ('\u{302}', '^'),
    ('\u{303}', '~'),
    ('\u{304}', '='),
    ('\u{306}', 'u'),
    ('\u{307}', '.'),
    ('\u{308}', '"'),
    ('\u{30a}', 'r'),
    ('\u{30b}', 'H'),
    ('\u{30c}', 'v'),
    ('\u{323}', 'd'),
    ('\u{327}', 'c'),
];

/// Each entry is a character, and then how text mode writes it.
const TEXT: &str = r#"#\# %\% &\& _\_ ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L ı\i –-- —--- ‘` ’' “`` ”'' …\dots
    $\ascii{36} "\ascii{34} ^\ascii{94} ~\ascii{126} `\ascii{18} \\ascii{92} {\ascii{123} }\ascii{125}"#;

/// The same for mathematics.
const MATHS: &str = r"<< >> || α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota
    κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi
    ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ⟨\langle
    ⟩\rangle →\to ←\gets ↔\leftrightarrow ↦\mapsto ⇒\Rightarrow ⇔\Leftrightarrow ≤\leq ≥\geq ≠\neq
    ≡\equiv ≈\approx ∧\wedge ∨\vee ¬\neg ∀\forall ∃\exists ∈\in ∉\notin ⊂\subset ⊆\subseteq ∪\cup ∩\cap
    ∅\emptyset ⊥\bot ⊤\top ⊢\vdash ∞\infty ×\times ÷\div ±\pm −- ·\cdot ∘\circ •\bullet ●\bullet ⊕\oplus ⊗\otimes
    ′\prime ℕ\mathbb{N} ℤ\mathbb{Z} ℚ\mathbb{Q} ℝ\mathbb{R} ¹^1 ²^2 ³^3 ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7
    ₈_8 ₉_9";

/// How mathematics writes a sign.
pub(super) fn maths(c: char) -> Option<&'static str> {
    MATHS.split_whitespace().find_map(|it| it.strip_prefix(c))
}

/// For text mode. A character that the fonts lack is shown by its code point.
pub(super) fn text(text: &str) -> String {
    let mut tex = String::new();
    for c in text.nfc() {
        if c.is_whitespace() || c.is_control() {
            tex.push(' ');
        } else if c.is_ascii_alphanumeric() {
            tex.push(c);
        } else if let Some(command) = TEXT.split_whitespace().find_map(|it| it.strip_prefix(c)) {
            tex += &format!("{{{command}}}");
        } else if let Some(command) = maths(c) {
            tex += &format!("${{}}{{{command}}}$");
        } else if c.is_ascii() {
            tex.push(c);
        } else {
            tex += &accented(c).unwrap_or_else(|| format!("\\codepoint{{{:04X}}}", u32::from(c)));
        }
    }
    tex
}

fn accented(c: char) -> Option<String> {
    let [letter, mark] = Vec::from_iter([c].into_iter().nfd())[..] else { return None };
    let (_, accent) = ACCENTS.iter().find(|&&(other, _)| other == mark)?;
    match letter {
        'i' if !"cd".contains(*accent) => Some(format!("\\{accent}{{\\i}}")),
        _ => letter.is_ascii_alphabetic().then(|| format!("\\{accent}{{{letter}}}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_and_letters_of_any_script_become_text() {
        assert_eq!(text(r"\end{x}%"), r"{\ascii{92}}end{\ascii{123}}x{\ascii{125}}{\%}");
        assert_eq!(text("çí λ中"), r"\c{c}\'{\i} ${}{\lambda}$\codepoint{4E2D}");
    }
}
