//! Bytes to text, as editors on any system save it.

use encoding_rs::Encoding;
use quick_xml::events::Event;

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and the encoding that an
/// XML declaration names. Other bytes are read as Latin-1. Every kind of line end becomes `\n`.
pub fn decode(bytes: &[u8]) -> String {
    decode_with(bytes, char::from)
}

/// The last private characters of Unicode stand for the bytes of a program that are not UTF-8.
const RAW_BYTES: u32 = 0x10_ff00;

/// Like [`decode`], but it takes no byte for Latin-1: to OCaml, strings and columns are bytes.
pub(crate) fn decode_program(bytes: &[u8]) -> String {
    decode_with(bytes, |byte| char::from_u32(RAW_BYTES + u32::from(byte)).unwrap_or_default())
}

/// The byte that a character of a program stands for, if it is one that was not UTF-8.
pub(crate) fn raw_byte(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(RAW_BYTES)?).ok().filter(|byte| !byte.is_ascii())
}

fn decode_with(bytes: &[u8], stray: fn(u8) -> char) -> String {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => as_declared(bytes).unwrap_or_else(|| utf8(bytes, stray)),
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if !text.contains('\r') {
        return text.into();
    }
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// The text in the encoding that its XML declaration names. An editor may have saved it in another
/// and left the declaration, so one that does not fit the bytes counts for nothing.
fn as_declared(bytes: &[u8]) -> Option<String> {
    let end = bytes.strip_prefix(b"<?xml").and(bytes.iter().position(|&byte| byte == b'>'))?;
    let mut reader = quick_xml::Reader::from_str(str::from_utf8(&bytes[..=end]).ok()?);
    let Ok(Event::Decl(declaration)) = reader.read_event() else { return None };
    // The declaration was legible as ASCII, so this takes "UTF-16" for UTF-8.
    let encoding = Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())?.output_encoding();
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
}

fn utf8(bytes: &[u8], stray: fn(u8) -> char) -> String {
    bytes.utf8_chunks().fold(String::with_capacity(bytes.len()), |mut text, chunk| {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(stray));
        text
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().map(|&four| unit(four));
    units.map(|c| char::from_u32(c).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
