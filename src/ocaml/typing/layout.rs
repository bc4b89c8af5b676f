//! Breaks text into lines as OCaml's `Format` does, for the boxes that the toplevel uses.

/// The toplevel's margin: a line is shorter than this.
const MARGIN: usize = 78;

#[derive(Clone, Debug)]
pub(super) enum Layout {
    Text(String),
    /// A blank, or a new line with this much more indentation than its box has.
    Break(isize),
    /// Each break is taken only if what follows does not fit.
    Fill(isize, Vec<Layout>),
    /// All breaks are taken, unless the whole fits.
    Stack(isize, Vec<Layout>),
}

pub(super) fn text(text: impl Into<String>) -> Layout {
    Layout::Text(text.into())
}

/// The parts, with a mark and a break between each two.
pub(super) fn separated(parts: impl IntoIterator<Item = Layout>, mark: &str) -> Vec<Layout> {
    parts.into_iter().flat_map(|part| [text(mark), Layout::Break(0), part]).skip(2).collect()
}

impl Layout {
    fn width(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::Break(_) => 1,
            Self::Fill(_, parts) | Self::Stack(_, parts) => parts.iter().map(Self::width).sum(),
        }
    }

    pub(super) fn on_one_line(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Break(_) => " ".into(),
            Self::Fill(_, parts) | Self::Stack(_, parts) => {
                parts.iter().map(Self::on_one_line).collect()
            }
        }
    }

    pub(super) fn on_lines(&self) -> String {
        let mut out = String::new();
        self.write(&mut out);
        out
    }

    fn write(&self, out: &mut String) {
        let column = |out: &str| out.len() - out.rfind('\n').map_or(0, |newline| newline + 1);
        let start = column(out);
        let (indent, parts) = match self {
            Self::Fill(indent, parts) | Self::Stack(indent, parts)
                if start + self.width() >= MARGIN =>
            {
                (*indent, parts)
            }
            _ => return out.push_str(&self.on_one_line()),
        };
        for (position, part) in parts.iter().enumerate() {
            let Self::Break(extra) = part else {
                part.write(out);
                continue;
            };
            let next =
                parts[position + 1..].iter().take_while(|part| !matches!(part, Self::Break(_)));
            let margin = start.saturating_add_signed(indent + extra).min(MARGIN - 10);
            let line = &out[out.len() - column(out)..];
            // A line that was indented further than this break would be is not continued.
            let is_deeper = line.len() - line.trim_start().len() > margin;
            if matches!(self, Self::Stack(..))
                || is_deeper
                || line.len() + 1 + next.map(Self::width).sum::<usize>() >= MARGIN
            {
                out.push('\n');
                out.push_str(&" ".repeat(margin));
            } else {
                out.push(' ');
            }
        }
    }
}
