use unicode_width::UnicodeWidthStr;

use crate::report::text::{Line, Tag, Text, line_of};

fn fitted(lines: impl IntoIterator<Item = Line>, width: usize) -> String {
    let mut text = Text::default();
    lines.into_iter().for_each(|line| text.push(line));
    text.fitted(width).to_string()
}

fn step(before: &str, redex: &str, after: &str, label: &str) -> [Line; 2] {
    let carets = " ".repeat(5 + before.width()) + &"^".repeat(redex.width());
    let term = line_of![Tag::Term.of(before), Tag::Redex.of(redex), Tag::Term.of(after)];
    [line_of![Tag::Faint.of("  4  "), term], line_of![Tag::Redex.of(carets), Tag::Faint.of(label)]]
}

/// What stands above the carets of the second line.
fn underlined(text: &str) -> String {
    let (upper, lower) = (text.lines().next().unwrap(), text.lines().nth(1).unwrap());
    let columns = lower.find('^').unwrap()..=lower.rfind('^').unwrap();
    let above = upper.char_indices().filter(|&(at, _)| columns.contains(&upper[..at].width()));
    above.map(|(_, character)| character).collect()
}

fn random_term(random: &mut fastrand::Rng, depth: usize) -> String {
    let name = ["a", "cons", "長さ", "\"x, (y\"", "s^12"][random.usize(..5)];
    let count = if depth == 0 { 0 } else { random.usize(..4) };
    let args = Vec::from_iter((0..count).map(|_| random_term(random, depth - 1)));
    match (count, random.bool()) {
        (0, _) => name.into(),
        (_, true) => format!("[{}]", args.join(";")),
        (_, false) => format!("{name}({})", args.join(",")),
    }
}

#[test]
fn the_brackets_far_from_a_redex_are_emptied_first() {
    let lines = step("if(even(s(s(o))),[a;b;a],f(", "g(a)", ",b))", " g(X) -> X, at 3.1");
    assert_eq!(
        fitted(lines, 38),
        "  4  if(even(...),[a;b;a],f(g(a),b))\n                            ^^^^\n     g(X) -> X, at 3.1\n"
    );
}

#[test]
fn carets_stay_under_their_redex() {
    for seed in 0..500 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (depth, width) = (random.usize(..6), random.usize(20..90));
        let before: String = (0..depth).map(|_| format!("f({},", random_term(random, 2))).collect();
        let after: String = (0..depth).map(|_| format!(",{})", random_term(random, 2))).collect();
        let redex = format!("redex({})", random_term(random, 2));
        let text = fitted(step(&before, &redex, &after, " redex(X) -> f(X,X,X), at 2.2"), width);
        assert!(text.lines().all(|line| line.width() <= width), "{width}:\n{text}");
        let shown = underlined(&text);
        let is_start = shown.strip_suffix("...").is_some_and(|start| redex.starts_with(start));
        assert!(shown == redex || is_start && redex.width() + 21 > width, "{redex}:\n{text}");
    }
}

#[test]
fn an_error_keeps_its_caret_even_past_the_end() {
    let source = " rule append(cons(X,Y),Z) -> cons(X,apend(Y,Z)";
    let error = |column: usize, length: usize| {
        let carets = Tag::Error.of(" ".repeat(column) + &"^".repeat(length));
        let source = line_of![Tag::Faint.of("1 |"), Tag::Note.of(source)];
        fitted([source, line_of![Tag::Faint.of("  |"), carets]], 30)
    };
    assert_eq!(underlined(&error(source.find("apend").unwrap(), 5)), "apend");
    assert_eq!(error(source.len(), 1), "1 |...-> cons(X,apend(Y,Z)\n  |                       ^\n");
}

#[test]
fn prose_hangs_under_its_column_and_keeps_commands_whole() {
    let note = line_of![Tag::Warning.of("note: "), "there are more, and `set show` lists them."];
    assert_eq!(fitted([note], 32), "note: there are more, and\n      `set show` lists them.\n");
    let entry = Line::from("  run    complete until a fixpoint or a limit");
    assert_eq!(fitted([entry], 30), "  run    complete until a\n         fixpoint or a limit\n");
    let paragraph = ["  A run that a limit or Ctrl-C stopped", "  can go on.", "  Example: run"];
    assert_eq!(
        fitted(paragraph.map(Line::from), 32),
        "  A run that a limit or Ctrl-C\n  stopped can go on.\n  Example: run\n"
    );
}

#[test]
fn a_term_breaks_between_its_outermost_arguments() {
    let term = Tag::Term.of("ite(eq(a,b),delete(a,[a;b]),cons(a,delete(a,[b])))");
    assert_eq!(fitted([term], 40), "ite(eq(a,b),delete(a,[a;b]),\n    cons(a,delete(a,[b])))\n");
}

#[test]
fn a_language_breaks_only_while_a_bracket_is_open() {
    for seed in 0..500 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (start, width) = (["", "let L1 = "][random.usize(..2)], random.usize(24..90));
        let terms = Vec::from_iter((0..random.usize(1..5)).map(|_| random_term(random, 4)));
        let language = terms.join(" | ");
        let text = fitted([Tag::Term.of(format!("{start}{language}"))], width);
        assert!(text.lines().all(|line| line.width() <= width), "{width}:\n{text}");

        let squeezed = |text: &str| text.replace("\"x, (y\"", "q").replace([' ', '\n'], "");
        let forms = [format!("{start}{language}"), format!("{start}({language})")];
        assert!(forms.iter().any(|form| squeezed(form) == squeezed(&text)), "{text}");
        for (end, _) in text.trim_end().match_indices('\n') {
            let so_far = squeezed(&text[..end]);
            let count = |marks: [char; 2]| so_far.matches(marks).count();
            assert!(count(['(', '[']) > count([')', ']']), "{text}");
        }
    }
}

#[test]
fn only_names_and_paths_are_left_too_long() {
    let long = "x".repeat(30);
    assert_eq!(fitted([Tag::Term.of(&long)], 20), format!("{long}\n"));
    assert_eq!(fitted([format!("/{long}").into()], 20), format!("/{long}\n"));
    assert_eq!(fitted([Tag::Note.of("字".repeat(12))], 21), "字".repeat(10) + "\n  字字\n");
}

#[test]
fn any_text_is_fitted_and_a_line_without_carets_loses_nothing() {
    let words =
        ["(", ")", "[", "]", " ", "   ", "\"", "`", "^^", "|", "=", "let ", ",", "字", "e\u{301}"];
    let tags = [Tag::Plain, Tag::Term, Tag::Redex, Tag::Faint, Tag::State, Tag::Error];
    for seed in 0..3_000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (width, blanks) = (random.usize(..60), random.usize(..120));
        let mut line = || {
            let pieces = (0..random.usize(..5)).map(|_| {
                let piece = (0..random.usize(..40)).map(|_| words[random.usize(..words.len())]);
                let piece = String::from_iter(piece);
                tags[random.usize(..tags.len())].of(piece)
            });
            Line::join(pieces, "")
        };
        let (upper, label) = (line(), line());
        let ink = |text: &str| text.replace([' ', '\n', '(', ')'], "");
        assert_eq!(ink(&fitted([upper.clone()], width)), ink(&upper.plain()), "seed {seed}");
        let carets = line_of![Tag::Redex.of(" ".repeat(blanks) + "^"), label];
        assert!(
            fitted([upper, carets], width).lines().nth(1).unwrap().contains('^'),
            "seed {seed}"
        );
    }
}
