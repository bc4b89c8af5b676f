//! One small file for each reader, and the ways in which it may be saved.

use super::{load_named, rules};

pub const COPS: &str = "(SIG (o -> Nat) (s Nat -> Nat) (double Nat -> Nat) (yes -> Bool))
(RULES double(o) -> o  double(s(x)) -> s(s(double(x))))
(COMMENT café)";

pub const MSTRS: &str = "(format MSTRS) ; café
(sort Nat) (sort Bool)
(fun o Nat) (fun s (-> Nat Nat)) (fun double (-> Nat Nat)) (fun yes Bool)
(rule (double o) o)
(rule (double (s x)) (s (s (double x))))";

pub const SORTED_XTC: &str = r#"<?xml version="1.0"?>
<problem type="termination"><trs><rules>
<rule><lhs><funapp><name>double</name><arg><funapp><name>o</name></funapp></arg></funapp></lhs>
  <rhs><funapp><name>o</name></funapp></rhs></rule>
<rule><lhs><funapp><name>double</name><arg><funapp><name>s</name><arg><var>x</var></arg></funapp></arg></funapp></lhs>
  <rhs><funapp><name>s</name><arg><funapp><name>s</name><arg>
    <funapp><name>double</name><arg><var>x</var></arg></funapp></arg></funapp></arg></funapp></rhs></rule>
</rules><higherOrderSignature>
<variableTypeInfo><varDeclaration><var>x</var><type><basic>Nat</basic></type></varDeclaration></variableTypeInfo>
<functionSymbolTypeInfo>
<funcDeclaration><name>o</name><typeDeclaration><type><basic>Nat</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>yes</name><typeDeclaration><type><basic>Bool</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>s</name><typeDeclaration><type><basic>Nat</basic></type><type><basic>Nat</basic></type></typeDeclaration></funcDeclaration>
<funcDeclaration><name>double</name><typeDeclaration><type><basic>Nat</basic></type><type><basic>Nat</basic></type></typeDeclaration></funcDeclaration>
</functionSymbolTypeInfo></higherOrderSignature></trs>
<strategy>INNERMOST</strategy></problem>"#;

pub const XTC: &str = r#"<?xml version="1.0"?>
<?xml-stylesheet href="xtc.xsl" type="text/xsl"?>
<problem xmlns:xsi="x" type="complexity">
<trs>
<rules>
<!-- a remark -->
<rule><lhs><funapp><name>&lt;=</name><arg><var>x</var></arg></funapp></lhs><rhs><var>x</var></rhs></rule>
<relrules>
<rule><lhs><funapp><name> é </name></funapp></lhs><rhs><funapp><name><![CDATA[x]]></name></funapp></rhs></rule>
</relrules>
</rules>
<signature>
<funcsym><name>&#60;=</name><arity>1</arity></funcsym>
<funcsym><name>b</name><arity>0</arity></funcsym>
</signature>
<comment author="">any <b>text</b></comment>
</trs>
<strategy>FULL</strategy>
<startterm><constructor-based/></startterm>
<status><maybe/></status>
</problem>"#;

pub const STRINGS: &str = "(RULES\n  é b -> b é ,\n  é é ->\n)";

pub const LIBVATA: &str = "Ops é f\nAutomaton anonymous\nStates\nFinal States [q0_1|p0_2]
Transitions\né -> [[a_1|b_2]_1|c_2]\né([[a_1|b_2]_1|c_2], 0) -> [q0_1|p0_2]\nf -> 0\n";

pub const CLASHES: &str = "Ops %:2 _:0 é:0\nVars Const x\nTRS R\n%(Const,x) -> _ % a remark\n";

pub const JOIN_ARI: &str = "(format CTRS join :problem infeasibility) ; café
(fun f 1) (fun g 1) (fun a 0)
(rule (f x) y (= (g x) y) (= y a))
(rule (g a) a)
(infeasible? (= (f z) z))";

pub const JOIN_COPS: &str = "(PROBLEM INFEASIBILITY) (COMMENT café)
(CONDITIONTYPE JOIN)
(VAR x y)
(RULES f(x) -> y | g(x) == y, y == a
  g(a) -> a)
(VAR z)
(CONDITION f(z) == z)";

pub const JOIN_TIMBUK: &str = r"Ops f:1 g:1 a:0 Vars x y % café
TRS R f(x) -> y
  if g(x) <-> y /\ y <-> a
  g(a) -> a";

pub const JOIN_XTC: &str = "<problem><!-- café --><trs><rules>
<rule><lhs><funapp><name>f</name><arg><var>x</var></arg></funapp></lhs><rhs><var>y</var></rhs>
<conditions>
<condition><lhs><funapp><name>g</name><arg><var>x</var></arg></funapp></lhs><rhs><var>y</var></rhs></condition>
<condition><lhs><var>y</var></lhs><rhs><funapp><name>a</name></funapp></rhs></condition>
</conditions></rule>
<rule><lhs><funapp><name>g</name><arg><funapp><name>a</name></funapp></arg></funapp></lhs>
<rhs><funapp><name>a</name></funapp></rhs></rule>
</rules><conditiontype>JOIN</conditiontype></trs></problem>";

/// Each sample, with the name of its file.
pub const SAMPLES: [(&str, &str); 11] = [
    ("cops.trs", COPS),
    ("sorted.ari", MSTRS),
    ("sorted.xml", SORTED_XTC),
    ("plain.xml", XTC),
    ("words.srs", STRINGS),
    ("libvata", LIBVATA),
    ("clashes.timbuk", CLASHES),
    ("join.ari", JOIN_ARI),
    ("join.trs", JOIN_COPS),
    ("join.timbuk", JOIN_TIMBUK),
    ("join.xml", JOIN_XTC),
];

#[test]
fn every_reader_takes_every_encoding_and_line_end() {
    for (name, text) in SAMPLES {
        let meaning = |bytes: Vec<u8>| {
            let (mut shell, _) = load_named(name, bytes);
            (shell.send("show R")["rules"].clone(), shell.text("terms @start"))
        };
        let marked = format!("\u{feff}{text}");
        let mut variants = vec![Vec::from_iter(text.chars().map(|c| u8::try_from(c).unwrap()))];
        for text in [text, &marked] {
            let (units, points) = (text.encode_utf16(), text.chars().map(u32::from));
            variants.push(units.clone().flat_map(u16::to_le_bytes).collect());
            variants.push(units.flat_map(u16::to_be_bytes).collect());
            variants.push(points.clone().flat_map(u32::to_le_bytes).collect());
            variants.push(points.flat_map(u32::to_be_bytes).collect());
        }
        let blanks = [("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u{a0}")];
        variants.extend(blanks.map(|(from, to)| text.replace(from, to).into_bytes()));
        variants.extend([marked, format!("\n {text}\n\u{1a}")].map(String::into_bytes));
        let expected = meaning(text.into());
        for (nth, variant) in variants.into_iter().enumerate() {
            assert_eq!(meaning(variant), expected, "{name}, variant {nth}");
        }
    }
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    for (encoding, bytes, letter) in [
        ("ISO-8859-1", &b"\xe9"[..], "é"),
        ("ISO-8859-15", b"\xbd", "œ"),
        ("windows-1251", b"\xe6", "ж"),
        ("Shift_JIS", b"\x82\xa0", "あ"),
        ("UTF-16", "é".as_bytes(), "é"),
        ("UTF-8", b"\xe9", "é"),
    ] {
        let text = XTC.replacen("?>", &format!(" encoding='{encoding}'?>"), 1);
        let (before, after) = text.split_once('é').unwrap();
        let (mut shell, _) =
            load_named("a.xml", [before.as_bytes(), bytes, after.as_bytes()].concat());
        assert_eq!(rules(&mut shell)[1], format!("{letter} -> x"), "{encoding}");
    }
}
