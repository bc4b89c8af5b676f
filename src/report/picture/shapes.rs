//! The SVG for each part of a picture, and the room that it needs.

use unicode_width::UnicodeWidthStr;

use super::graph::{ArrowKind, Node};
use super::layout::{Place, Point, Size};
use super::look::{FAINT, HIGHLIGHT, INK, REDUCIBLE_FILL, REDUCIBLE_INK, STATE_FILL};

/// The width of a character of the common monospaced fonts, at 12 pixels.
pub(super) const CHARACTER: f64 = 7.25;
/// A longer label is cut, and shown in full under the pointer.
pub(crate) const LONGEST_LABEL: usize = 44;
/// The room between the two borders of a final state.
const RING: f64 = 3.0;
const HEAD_LENGTH: f64 = 7.0;

/// Text as it must stand in HTML or XML. Control characters, which XML forbids, become U+FFFD.
pub(crate) fn escaped(text: &str) -> String {
    text.chars().fold(String::new(), |mut escaped, c| {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(c),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => {
                escaped.push(char::REPLACEMENT_CHARACTER)
            }
            _ => escaped.push(c),
        }
        escaped
    })
}

/// Cuts the middle out, since names that begin alike often differ at the end.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text.into();
    }
    let (start, end) =
        (text.chars().take(most - most / 4), text.chars().skip(length + 1 - most / 4));
    start.chain(['…']).chain(end).collect()
}

fn text_width(text: &str) -> f64 {
    (CHARACTER * shortened(text, LONGEST_LABEL).width() as f64).ceil()
}

pub(super) fn state_size(node: &Node) -> Size {
    let ring = if node.is_final { 2.0 * RING } else { 0.0 };
    Size { width: text_width(&node.label) + 14.0 + ring, height: 21.0 + ring }
}

pub(super) fn echo_size(node: &Node) -> Size {
    Size { width: text_width(&node.label) * 0.85 + 2.0, height: 16.0 }
}

pub(super) fn symbol_size(symbol: &str) -> Size {
    Size { width: text_width(symbol) + 8.0, height: 17.0 }
}

fn rectangle(Place { centre: (x, y), size }: Place, grown: f64, corner: f64, look: &str) -> String {
    let (width, height) = (size.width + 2.0 * grown, size.height + 2.0 * grown);
    let (x, y) = (x - width / 2.0, y - height / 2.0);
    format!(
        r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{corner}" {look}/>"#
    )
}

fn label((x, y): Point, text: &str, look: &str) -> String {
    let shown = shortened(text, LONGEST_LABEL);
    let whole =
        if shown == text { String::new() } else { format!("<title>{}</title>", escaped(text)) };
    format!(r#"<text x="{x:.1}" y="{:.1}" {look}>{}{whole}</text>"#, y + 4.0, escaped(&shown))
}

pub(super) fn state(place: Place, node: &Node) -> String {
    let (fill, ink, corner) = if node.is_reducible {
        (REDUCIBLE_FILL, REDUCIBLE_INK, 0.0)
    } else {
        (STATE_FILL, INK, 9.0)
    };
    let look = format!(r#"fill="{fill}" stroke="{ink}""#);
    let mut shape = rectangle(place, 0.0, if node.is_final { corner * 1.3 } else { corner }, &look);
    if node.is_final {
        shape += &rectangle(place, -RING, corner, &look);
    }
    shape + &label(place.centre, &node.label, &format!(r#"fill="{INK}""#))
}

pub(super) fn echo(place: Place, node: &Node) -> String {
    let ink = if node.is_reducible { REDUCIBLE_INK } else { FAINT };
    label(place.centre, &node.label, &format!(r#"font-size="10" fill="{ink}""#))
}

/// A constant needs no border, since no line ends at it.
pub(super) fn symbol(place: Place, name: &str, kind: ArrowKind, has_arguments: bool) -> String {
    let colour = kind.stroke().colour;
    let border = if has_arguments { colour } else { "none" };
    let look = format!(r#"fill="none" stroke="{border}" stroke-width=".5""#);
    rectangle(place, 0.0, 3.0, &look)
        + &label(place.centre, name, &format!(r#"font-weight="bold" fill="{colour}""#))
}

/// What lies behind a highlighted box.
pub(super) fn glow(place: Place, is_round: bool) -> String {
    rectangle(place, 3.5, if is_round { 12.0 } else { 4.0 }, &format!(r#"fill="{HIGHLIGHT}""#))
}

fn path(route: &[Point]) -> String {
    let point =
        |&(x, y): &Point| format!("{} {}", (x * 10.0).round() / 10.0, (y * 10.0).round() / 10.0);
    format!("M{}C{}", point(&route[0]), Vec::from_iter(route[1..].iter().map(point)).join(" "))
}

pub(super) fn line(route: &[Point], kind: ArrowKind) -> String {
    let stroke = kind.stroke();
    format!(
        r#"<path d="{}" fill="none" stroke="{}" stroke-width="1.2" stroke-dasharray="{}"/>"#,
        path(route),
        stroke.colour,
        stroke.dashes
    )
}

/// What lies behind a highlighted line.
pub(super) fn line_glow(route: &[Point]) -> String {
    format!(r#"<path d="{}" fill="none" stroke="{HIGHLIGHT}" stroke-width="6"/>"#, path(route))
}

/// The point at a distance from `end`, on the straight way to `towards`.
pub(crate) fn along(end: Point, towards: Point, distance: f64) -> Point {
    let (dx, dy) = (towards.0 - end.0, towards.1 - end.1);
    let part = distance / dx.hypot(dy).max(f64::EPSILON);
    (end.0 + part * dx, end.1 + part * dy)
}

/// The head of an arrow that comes from the direction of `from`.
pub(super) fn head(tip: Point, from: Point, kind: ArrowKind) -> String {
    let (x, y) = along(tip, from, HEAD_LENGTH);
    let (dx, dy) = (0.45 * (y - tip.1), 0.45 * (tip.0 - x));
    let corners = [tip, (x + dx, y + dy), (x - dx, y - dy)].map(|(x, y)| format!("{x:.1},{y:.1}"));
    format!(r#"<polygon points="{}" fill="{}"/>"#, corners.join(" "), kind.stroke().colour)
}

/// The number of an argument, on its line just before the symbol.
pub(super) fn number(end: Point, from: Point, number: usize, kind: ArrowKind) -> String {
    let ((x, y), colour) = (along(end, from, 5.0), kind.stroke().colour);
    format!(
        r##"<circle cx="{x:.1}" cy="{y:.1}" r="5.5" fill="#fff" stroke="{colour}" stroke-width=".5"/><text class="argument" x="{x:.1}" y="{:.1}" font-size="8.5" fill="{colour}">{number}</text>"##,
        y + 3.0
    )
}
