//! The values of integers, characters, strings and formats.

use crate::syntax::raw_byte;

/// The most items of a list literal, and bytes of a string. Each becomes a few symbols of a rule.
pub(super) const MAX_LITERAL: usize = 100_000;

/// OCaml's integers have 63 bits.
const HALF_RANGE: i128 = 1 << 62;

pub(super) enum Number {
    Int(i64),
    /// A number that is not modelled, such as `1.5` or `1L`, with the name that the prelude has for it.
    Opaque(&'static str),
    TooLarge,
}

pub(super) fn number(text: &str, is_negative: bool) -> Number {
    let (suffix, text) = (text.chars().next_back(), text.replace('_', "").to_ascii_lowercase());
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, &*text),
    };
    if !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Number::Opaque(match suffix {
            Some('l') => "_int32",
            Some('L') => "_int64",
            Some('n') => "_nativeint",
            _ => "_float",
        });
    }
    // As in OCaml, the upper half of the range wraps round, but in decimal only its first number.
    let largest = if radix == 10 { HALF_RANGE } else { 2 * HALF_RANGE - 1 };
    match i128::from_str_radix(digits, radix) {
        Ok(size) if size <= largest => {
            let value = if is_negative { -size } else { size };
            Number::Int(((value + HALF_RANGE).rem_euclid(2 * HALF_RANGE) - HALF_RANGE) as i64)
        }
        _ => Number::TooLarge,
    }
}

/// A piece of a program, as the bytes that its file has.
pub(super) fn bytes_of(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for c in text.chars() {
        match raw_byte(c) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// The bytes that the text between quotes stands for, unless an escape is out of range.
pub(super) fn unescape(text: &str) -> Option<Vec<u8>> {
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(bytes_of(plain));
        let code = |start: usize, end: usize, radix| {
            let digits =
                escape.get(start..end).filter(|all| all.chars().all(|c| c.is_digit(radix)))?;
            Some((u32::from_str_radix(digits, radix).ok()?, end))
        };
        let known = match *escape.as_bytes().first()? {
            b'n' => Some((10, 1)),
            b't' => Some((9, 1)),
            b'b' => Some((8, 1)),
            b'r' => Some((13, 1)),
            byte @ (b'\\' | b'"' | b'\'' | b' ') => Some((byte.into(), 1)),
            b'x' => code(1, 3, 16),
            b'o' => code(1, 4, 8),
            b'u' if code_point_end(escape).is_some() => {
                let (point, end) = code(2, code_point_end(escape)?, 16)?;
                bytes.extend(char::from_u32(point)?.to_string().bytes());
                rest = &escape[end + 1..];
                continue;
            }
            b'\r' | b'\n' => {
                let line = escape.trim_start_matches('\r').strip_prefix('\n')?;
                rest = line.trim_start_matches([' ', '\t']);
                continue;
            }
            _ => code(0, 3, 10),
        };
        let (byte, length) = known.unwrap_or((b'\\'.into(), 0));
        bytes.push(u8::try_from(byte).ok()?);
        rest = &escape[length..];
    }
    bytes.extend(bytes_of(rest));
    Some(bytes)
}

/// The most conversions of a format. Each nests the later ones a level deeper.
const MAX_CONVERSIONS: usize = 200;

/// A part of a format.
pub(super) enum Conversion {
    Text(Vec<u8>),
    /// A value with the function of the prelude that writes it, after so many `*` for its width.
    Value {
        writer: &'static str,
        stars: usize,
        is_exact: bool,
    },
    /// `%a`, or else `%t`.
    Printer {
        takes_value: bool,
    },
}

/// The parts of a format, unless it has a rare conversion such as `%(…%)`.
pub(super) fn conversions(mut rest: &[u8]) -> Option<Vec<Conversion>> {
    let mut all = Vec::new();
    while !rest.is_empty() && all.len() < MAX_CONVERSIONS {
        let plain = rest.iter().position(|&byte| byte == b'%').unwrap_or(rest.len());
        if plain > 0 {
            all.push(Conversion::Text(rest[..plain].into()));
            rest = &rest[plain..];
            continue;
        }
        let flags = &rest[1..]
            [..rest[1..].iter().take_while(|it| b"-+ #.*0123456789".contains(it)).count()];
        rest = &rest[1 + flags.len()..];
        let is_sized =
            matches!(rest, [b'l' | b'L' | b'n', b'd' | b'i' | b'u' | b'x' | b'X' | b'o', ..]);
        let letter = *rest.first()?;
        rest = &rest[1 + usize::from(is_sized)..];
        let writer = match letter {
            b'!' | b',' => continue,
            b'%' | b'@' | b'a' | b't' => {
                let is_text = matches!(letter, b'%' | b'@');
                all.push(if is_text {
                    Conversion::Text(vec![letter])
                } else {
                    Conversion::Printer { takes_value: letter == b'a' }
                });
                continue;
            }
            b'l' if is_sized => "Int32.to_string",
            b'L' if is_sized => "Int64.to_string",
            b'n' if is_sized => "Nativeint.to_string",
            b'd' | b'i' | b'u' | b'x' | b'X' | b'o' => "string_of_int",
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => "string_of_float",
            b's' => "String._itself",
            b'S' => "String._quoted",
            b'c' => "Char._alone",
            b'C' => "Char._quoted",
            b'b' | b'B' => "string_of_bool",
            _ => return None,
        };
        let stars = flags.iter().filter(|&&flag| flag == b'*').count();
        all.push(Conversion::Value {
            writer,
            stars,
            is_exact: flags.is_empty() && !b"uxXo".contains(&letter),
        });
    }
    rest.is_empty().then_some(all)
}

/// The position of the `}`, if the text starts like `u{e9}`.
fn code_point_end(escape: &str) -> Option<usize> {
    let digits = escape.strip_prefix("u{")?.bytes().take_while(u8::is_ascii_hexdigit).count();
    (digits > 0 && escape[2 + digits..].starts_with('}')).then_some(2 + digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_ocamls() {
        assert_eq!(unescape("a\\n\\065\\x41\\o101\\u{e9}\\\n  b").unwrap(), "a\nAAAéb".as_bytes());
        assert_eq!(unescape("\\256"), None);
    }

    #[test]
    fn integers_have_63_bits() {
        assert!(matches!(number("1_000", true), Number::Int(-1000)));
        assert!(matches!(number("0x7fff_ffff_ffff_ffff", false), Number::Int(-1)));
        assert!(matches!(number("4611686018427387905", false), Number::TooLarge));
        assert!(matches!(number("1e3", false), Number::Opaque(_)));
    }
}
